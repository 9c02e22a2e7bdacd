"""Read a stage matrix from a table: find it among titles and names, and never guess."""

import os
import re
from pathlib import Path

from numpy.typing import ArrayLike

from owlmodels.demography._cells import read_cells
from owlmodels.demography.stage_matrix import StageMatrix

_NUMBER = re.compile(r"[-+−]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?\s?%?")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


def read_matrix(
    path: str | os.PathLike[str],
    *,
    fertility: ArrayLike | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> StageMatrix:
    """Read a matrix from a CSV, TSV or xlsx file of up to 10 MB.

    Rows are destinations. Stage names may stand above the columns, left of the rows,
    both or neither. A title, empty rows and notes below are passed over, a blank cell
    is zero, and the decimal mark may be a comma. A file that could be read in two
    ways is refused, with the cause.

    Parameters
    ----------
    path : path
        The file. Workbooks need the ``excel`` extra.
    fertility : (n, n) array_like, optional
        As for ``StageMatrix``.
    sheet : str, optional
        Which sheet to read, if the workbook uses several.
    encoding : str, optional
        For text that is neither Unicode nor Western European, such as ``"cp1250"``.
    """
    try:
        stages, cells = _find_matrix(read_cells(Path(path), sheet, encoding))
        return StageMatrix(_numbers(cells), stages, fertility)
    except ValueError as error:
        raise ValueError(f"{Path(path).name}: {error}") from None


def _find_matrix(rows: list[list[str]]) -> tuple[list[str] | None, list[list[str]]]:
    """Return the stage names, if there are any, and the square block of cells."""
    header, rest = _split_header(rows)
    names = [cell for cell in header if cell]
    body = [row for row in rest if _count(row) or _first(row) in names]
    if not (size := len(body)):
        raise ValueError("it holds no rows of numbers")
    used = [
        j for j in range(max(map(len, body))) if any(any(r[j : j + 1]) for r in body)
    ]
    left = [row[used[0]] if used[0] < len(row) else "" for row in body]
    named = all(cell and not _NUMBER.fullmatch(cell) for cell in left)
    numbered = bool(names) and _counts_up(left) and used[-1] - used[0] >= size
    labels = left if named or numbered else None

    if labels:
        start = used[0] + 1
    elif len(names) == size:
        start = header.index(names[0])
    else:
        start = 0 if used[-1] < size else used[0]
    if used[-1] >= start + size or (not labels and used[0] < start):
        raise ValueError(
            f"it has {size} rows of numbers and {used[-1] - start + 1} columns; a stage "
            "matrix is square. Write 0s in any row that is wholly blank"
        )
    cells = [row[start : start + size] for row in body]
    if len(names) not in (size, size + 1):
        if len(names) > 2 and labels:
            raise ValueError(f"the header, {names}, does not fit the {size} rows below")
        names = []  # a title with a comma in it
        _refuse_hidden_stage(rows, body, cells, start + size, bool(labels))

    names = names[-size:]
    if labels and sorted(labels) == sorted(names) and labels != names:
        raise ValueError(
            f"the rows are {labels} and the columns {names}; put them in the same order"
        )
    return (labels if named else names or None), cells


def _split_header(rows: list[list[str]]) -> tuple[list[str], list[list[str]]]:
    """Return the row of column names, or an empty one, and the rows after it."""
    numeric = [i for i, row in enumerate(rows) if _count(row)]
    for place, i in enumerate(numeric[:2]):
        ages = [cell for cell in rows[i] if _NUMBER.fullmatch(cell)]
        below = [_first(rows[j]) for j in numeric[place + 1 :]]
        named = below == ages or not any(map(_NUMBER.fullmatch, below))
        if _counts_up(ages) and len(ages) == len(below) and (named or all(rows[i])):
            return rows[i], rows[i + 1 :]
    for i in reversed(range(numeric[-1] if numeric else 0)):
        if sum(map(bool, rows[i])) >= 2 and not _count(rows[i]):
            if any(_count(row) >= 2 for row in rows[:i]):
                raise ValueError(
                    f"line {i + 1}, {rows[i]}, has numbers both above and below it; "
                    "keep one matrix to a file, with a number or a blank in each cell"
                )
            return rows[i], rows[i + 1 :]
    return [], rows


def _refuse_hidden_stage(
    rows: list[list[str]],
    body: list[list[str]],
    cells: list[list[str]],
    end: int,
    labelled: bool,
) -> None:
    """Without a header, a row of blank zeros looks just like an empty row."""
    spare_rows = [
        r for r in rows if len(r) > 1 and r not in body and (labelled or not any(r))
    ]
    spare_column = any(
        len(row) > len(cells) + labelled or len(row) > end for row in body
    )
    blank_column = any(not any(column) for column in zip(*cells, strict=False))
    if blank_column or (spare_rows and spare_column and not all(map(all, cells))):
        raise ValueError(
            "its blank cells leave the number of stages unclear; "
            "write 0 in them, or put stage names above the columns"
        )


def _numbers(cells: list[list[str]]) -> list[list[float]]:
    everything = [cell for row in cells for cell in row]
    sure = "".join(cell for cell in everything if not _THOUSANDS.fullmatch(cell))
    mark = "," if "," in sure and "." not in sure else "."

    def number(i: int, j: int, cell: str) -> float:
        where = f"row {i + 1}, column {j + 1} of the matrix is {cell!r}"
        if not _NUMBER.fullmatch(cell):
            raise ValueError(f"{where}; it must be a number, or blank for zero")
        if {".", ","} & set(cell) - {mark}:
            raise ValueError(
                f"{where}, which could be read in two ways; "
                "use one decimal mark throughout, and no thousands separator"
            )
        value = float(cell.replace(",", ".").replace("−", "-").rstrip("%"))
        return value / 100 if cell.endswith("%") else value

    return [
        [number(i, j, cell or "0") for j, cell in enumerate(row)]
        for i, row in enumerate(cells)
    ]


def _count(row: list[str]) -> int:
    return sum(bool(_NUMBER.fullmatch(cell)) for cell in row)


def _first(row: list[str]) -> str:
    return next(filter(None, row), "")


def _counts_up(cells: list[str]) -> bool:
    """Tell whether the cells are 0, 1, 2, ... or 1, 2, 3, ..., as R and pandas write."""
    runs = ([str(first + i) for i in range(len(cells))] for first in (0, 1))
    return len(cells) > 1 and cells in runs
