"""What the checks expect, one module a chapter. Reading these spoils the exercises."""
