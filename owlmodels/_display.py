"""Markdown tables, so that results display well in a notebook, the site and the PDF."""

from collections.abc import Iterable, Sequence
from numbers import Integral, Real


def markdown_table(
    headers: Sequence[str],
    rows: Iterable[Iterable[object]],
    digits: int | Sequence[int] = 3,
) -> str:
    """Lay ``rows`` out under ``headers``, with ``digits`` decimals (or one a column)."""
    places = [digits] * len(headers) if isinstance(digits, int) else digits
    body = [list(row) for row in rows]
    rules = [
        "--:" if any(isinstance(row[column], Real) for row in body) else ":--"
        for column in range(len(headers))
    ]
    cells = [[_cell(*pair) for pair in zip(row, places, strict=True)] for row in body]
    return "\n".join(f"| {' | '.join(line)} |" for line in [headers, rules, *cells])


def _cell(value: object, digits: int) -> str:
    if isinstance(value, Real) and not isinstance(value, Integral):
        return f"{float(value):z.{digits}f}"
    return "" if value is None else str(value).replace("|", r"\|")
