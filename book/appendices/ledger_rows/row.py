"""One row of the ledger, and the three ways to make one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

AGREES = "agrees"
IN_KIND = "agrees in kind"
DIFFERS = "differs"
UNCHECKED = "cannot be checked"


@dataclass(frozen=True)
class Row:
    """A published result beside ours. The tests hold ``verdict`` to ``expected``."""

    source: str
    printed: str
    computed: str
    tolerance: str
    chapter: int
    verdict: str
    expected: str
    note: str

    def markdown(self) -> str:
        """Write the row as an item of a list, which fits a phone where a table would not."""
        facts = {
            "Printed": self.printed,
            "Ours": self.computed,
            "Test": self.tolerance,
            "Why" if self.verdict in (DIFFERS, UNCHECKED) else "Note": self.note,
        }
        lines = [f"  - *{name}:* {text}" for name, text in facts.items() if text]
        title = f"- {self.source} (chapter {self.chapter}): **{self.verdict}**"
        return "\n".join([title, *lines])


def number(
    source: str,
    printed: str,
    computed: float | Sequence[float],
    *,
    chapter: int,
    within: float | None = None,
    because: str = "",
    differs: str = "",
    note: str = "",
) -> Row:
    """Compare printed numbers, such as ``"0.88; 0.71"``, with computed ones.

    The tolerance is half a unit of each last printed digit, unless ``within`` gives
    another and ``because`` its reason. ``differs`` explains an expected disagreement.
    """
    texts = [text.strip().replace(",", "") for text in printed.split(";")]
    places = [len(text.partition(".")[2]) for text in texts]
    values = np.atleast_1d(np.asarray(computed, dtype=float))
    if within is not None and not because:
        raise ValueError(f"{source}: a tolerance needs its reason")
    close = all(
        abs(value - float(text)) <= (0.5 * 10.0**-digits if within is None else within)
        for text, digits, value in zip(texts, places, values, strict=True)
    )
    shown = "; ".join(f"{v:z.{d + 1}f}" for v, d in zip(values, places, strict=True))
    tolerance = "rounding" if within is None else f"± {within:.2g}: {because}"
    verdict, expected = AGREES if close else DIFFERS, DIFFERS if differs else AGREES
    return Row(
        source, printed, shown, tolerance, chapter, verdict, expected, differs or note
    )


def claim(
    source: str,
    printed: str,
    computed: str,
    *,
    holds: bool,
    test: str,
    chapter: int,
    exact: bool = False,
    differs: str = "",
    note: str = "",
) -> Row:
    """Compare a pattern, or with ``exact`` a formula. ``test`` words ``holds``."""
    success = AGREES if exact else IN_KIND
    verdict, expected = success if holds else DIFFERS, DIFFERS if differs else success
    return Row(
        source, printed, computed, test, chapter, verdict, expected, differs or note
    )


def unchecked(source: str, printed: str, *, why: str, chapter: int) -> Row:
    """Record a result that the paper gives too little to recompute."""
    return Row(source, printed, "", "", chapter, UNCHECKED, UNCHECKED, why)
