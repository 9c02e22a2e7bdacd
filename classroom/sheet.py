"""Read and write a CSV file that people also edit in a spreadsheet."""

import codecs
import csv
import io
import re
import warnings
from dataclasses import dataclass, field
from pathlib import Path

_FORMULA = ("=", "+", "-", "@", "\t", "\r")
# What a spreadsheet would turn into another number: 007, 12E3, or more than 11 digits.
_ALTERED = re.compile(r"0\d+|\d+e\d+|\d{12,}", re.I)
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)")


@dataclass
class Sheet:
    """Rows of text under their headings, and how the file was laid out."""

    columns: list[str] = field(default_factory=list)
    rows: list[dict[str, str]] = field(default_factory=list)
    delimiter: str = ","
    title: list[list[str]] = field(default_factory=list)


def read_sheet(path: Path, headings: list[str], encoding: str | None = None) -> Sheet:
    """Read from the row that holds most of ``headings``, whatever their case or order."""
    text = _decode(path, encoding)
    text = re.sub(r"\Asep=.\r?\n", "", text)
    spelling = {heading.lower(): heading for heading in headings}
    readings = []
    for delimiter in ",;\t|":
        stream = io.StringIO(text, newline="")
        try:
            table = list(
                csv.reader(
                    stream, delimiter=delimiter, skipinitialspace=delimiter != "\t"
                )
            )
        except csv.Error:
            continue
        for top, row in enumerate(table[:20]):
            found = len(spelling.keys() & {cell.strip().lower() for cell in row})
            readings.append((found, -top, delimiter, table))
    found, top, delimiter, table = max(readings, default=(0, 0, ",", []))
    if found < 2:
        raise ValueError(
            f"{path} has no row of headings such as {', '.join(headings[:3])}; "
            "save it as CSV, with the headings that marking gave it"
        )
    header, body = table[-top], table[1 - top :]
    header = header + [""] * (max(map(len, table[-top:])) - len(header))
    places: dict[str, int] = {}
    for place, cell in enumerate(header):
        name = spelling.get(cell.strip().lower(), _unguarded(cell))
        if name in spelling.values() and name in places:
            raise ValueError(f"{path} has two columns called {name}; rename one")
        if name and name not in places:
            places[name] = place
        elif any("".join(row[place : place + 1]).strip() for row in body):
            places[f"{name or 'column'} {place + 1}"] = place
    rows = [
        {name: _unguarded("".join(row[at : at + 1])) for name, at in places.items()}
        for row in body
        if "".join(row).strip()
    ]
    return Sheet(list(places), rows, delimiter, table[:-top] if top else [])


def write_sheet(path: Path, sheet: Sheet) -> None:
    """Replace the file in one step, in UTF-8 with the mark by which Excel knows it."""
    body = [[row.get(column, "") for column in sheet.columns] for row in sheet.rows]
    draft = path.with_name(f".{path.name}.new")
    with draft.open("w", encoding="utf-8-sig", newline="") as stream:
        writer = csv.writer(stream, delimiter=sheet.delimiter, quoting=csv.QUOTE_ALL)
        writer.writerows(
            map(_guarded, row) for row in [*sheet.title, sheet.columns, *body]
        )
    try:
        draft.replace(path)
    except PermissionError:
        draft.unlink()
        raise ValueError(
            f"{path} cannot be replaced; close it and mark again"
        ) from None


def to_number(text: str) -> float | None:
    """Read 2.5 or 2,5. Marks are too small for a comma to separate thousands."""
    text = text.replace("\N{MINUS SIGN}", "-")
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def _decode(path: Path, encoding: str | None) -> str:
    data = path.read_bytes()
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif data.startswith(codecs.BOM_UTF8):
        encoding = "utf-8"
    elif b"\0" in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8").lstrip("\ufeff")
    except (UnicodeError, LookupError) as error:
        if encoding:
            raise ValueError(f"{path} cannot be read as {encoding}: {error}") from None
    warnings.warn(
        f"{path} is not UTF-8, and was read as Western European (cp1252). Marks are not "
        "affected. If accents in your comments look wrong, put back the newest file in "
        "backups/ and mark again with --encoding, such as cp1250 or mac_roman.",
        stacklevel=2,
    )
    return data.decode("cp1252", errors="replace")


def _guarded(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from computing or reformatting text."""
    formula = text.lstrip(" ").startswith(_FORMULA) and to_number(text) is None
    return f"'{text}" if formula or _ALTERED.fullmatch(text) else text


def _unguarded(text: str) -> str:
    text = text.strip()
    return text[1:] if text == _guarded(text[1:]) else text
