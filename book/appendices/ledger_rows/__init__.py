"""The rows of the reproduction ledger, one module for each part of a paper."""
