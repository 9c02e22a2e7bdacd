"""The appendix's own rows. A verdict that changes, in either direction, fails."""

import pytest
from ledger_rows import PAPERS
from ledger_rows.row import AGREES, DIFFERS, claim, number

MODULES = [module for modules in PAPERS.values() for module in modules]


@pytest.mark.parametrize("module", MODULES, ids=lambda module: module.__name__)
def test_verdicts_stand(module):
    rows = list(module.rows())
    assert rows
    assert not [row for row in rows if row.verdict != row.expected]


def test_a_verdict_follows_the_numbers():
    assert number("", "0.96; 1,200", [0.9551, 1200.4], chapter=1).verdict == AGREES
    assert number("", "0.96; 1,200", [0.9549, 1200.4], chapter=1).verdict == DIFFERS
    assert number("", "0.96", float("nan"), chapter=1).verdict == DIFFERS
    assert claim("", "", "", holds=False, test="", chapter=1).verdict == DIFFERS
