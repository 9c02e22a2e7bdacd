"""Turn a text file or a workbook into rows of text cells, however it was saved."""

import csv
import io
import re
import warnings
import zipfile
from pathlib import Path
from typing import Any

from owlmodels._encoding import marked_encoding
from owlmodels._optional import require

_MOST_BYTES = 10_000_000
_MOST_LINES = 2000
_NUMBER_CELL = re.compile(r'(^|[\s,;|"])[.,]?\d[\d.,eE%+-]*($|[\s,;|"])')


def read_cells(path: Path, sheet: str | None, encoding: str | None) -> list[list[str]]:
    """Read the file's rows, with each cell trimmed and a blank one as ``""``."""
    if not path.is_file():
        raise ValueError("there is no such file")
    if path.stat().st_size > _MOST_BYTES:
        raise ValueError(f"the file is past the limit of {_MOST_BYTES:,} bytes")
    data = path.read_bytes()
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("this is an old or locked Excel file; save it as .xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        rows = _workbook_rows(data, sheet)
    else:
        rows = _text_rows(_decode(data, encoding))
    return [[cell.strip().strip("\u200b\ufeff") for cell in row] for row in rows]


def _decode(data: bytes, encoding: str | None) -> str:
    encoding = encoding or marked_encoding(data)
    if encoding is None and b"\0" in data:
        little = data[1::2].count(0) > data[::2].count(0)
        encoding = "utf-16-le" if little else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8")
    except (UnicodeDecodeError, LookupError) as error:
        if encoding:
            raise ValueError(f"it cannot be read as {encoding} text: {error}") from None
    warnings.warn(
        "the file is not UTF-8, so it was read as Western European Windows text; "
        'if the stage names look wrong, name its encoding, as in encoding="cp1250"',
        stacklevel=4,
    )
    return data.decode("cp1252", errors="replace")


def _text_rows(text: str) -> list[list[str]]:
    lines = re.split(r"\r\n|\r|\n", text.rstrip("\x1a"))
    if stated := re.fullmatch(r'"?sep=(.)"?', lines[0], re.IGNORECASE):
        lines[0] = ""
    # A title may hold any punctuation, so only lines that hold data get a vote.
    data = [line for line in lines if _NUMBER_CELL.search(line)]
    votes = {mark: sum(mark in line for line in data) for mark in "\t;|,"}
    if all(re.search(r"\d +\d", line) for line in data):
        votes[","] = 0  # spaces separate the numbers, so a comma is a decimal mark
    found = next((mark for mark in votes if 2 * votes[mark] > len(data)), " ")
    delimiter = stated[1] if stated else found
    if delimiter == " ":
        lines = [line.strip() for line in lines]
    try:
        return list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise ValueError(f"it is not a table of text: {error}") from None


def _workbook_rows(data: bytes, sheet: str | None) -> list[list[str]]:
    openpyxl = require("openpyxl", extra="excel")
    try:
        if sum(i.file_size for i in zipfile.ZipFile(io.BytesIO(data)).infolist()) > (
            5 * _MOST_BYTES
        ):
            raise ValueError(f"it unpacks to over {5 * _MOST_BYTES:,} bytes")
        values = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
        formulas = openpyxl.load_workbook(io.BytesIO(data))
    except Exception as error:  # openpyxl raises whatever its XML parser meets
        raise ValueError(f"it cannot be read as an .xlsx workbook: {error}") from None
    for page in formulas:
        if max(page.max_row, page.max_column) > _MOST_LINES:
            raise ValueError(f"sheet {page.title!r} runs past {_MOST_LINES:,} lines")
    used = [
        p.title for p in formulas if any(c is not None for r in p.values for c in r)
    ]
    if not used:
        return []
    if sheet not in used and (sheet is not None or len(used) > 1):
        raise ValueError(f"its sheets are {used}; choose one with sheet=")
    name = sheet or used[0]
    # A sheet has no right-hand edge, and the blank cell that ends each row says so.
    return [
        [*(_text(cell, values[name][cell.coordinate].value) for cell in row), ""]
        for row in formulas[name].iter_rows()
    ]


def _text(cell: Any, value: Any) -> str:
    if value is None and cell.data_type == "f":
        raise ValueError(
            f"the formula in {cell.coordinate} has no stored result; "
            "open the workbook in a spreadsheet program and save it again"
        )
    if isinstance(value, float) and not value.is_integer():
        return f"{value:.17e}"
    return "" if value is None else str(value)
