"""Check the two text formats, and hand them on in the form that GDAL expects.

Left to itself, GDAL reads a mistyped cell of an ASCII grid as 0, and after one cell too
many it shifts the rest of the map. Neither should pass in silence.
"""

import json
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TextIO

import numpy as np

from owlmodels._encoding import marked_encoding
from owlmodels.maps.gis._grid import check_cells

_NEEDED = (
    ("ncols",),
    ("nrows",),
    ("xllcorner", "xllcenter"),
    ("yllcorner", "yllcenter"),
    ("cellsize", "dx"),
    ("cellsize", "dy"),
)
_KEYS = {"nodata_value", *chain(*_NEEDED)}
_NUMBER = re.compile(r"[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|nan|inf)", re.ASCII | re.I)
_GAP = re.compile(r"[-+]?(nan|inf)", re.I)


def clean_geojson(path: Path) -> bytes:
    """The file as UTF-8, whichever Unicode encoding it was saved in."""
    try:
        content = json.loads(path.read_bytes(), object_hook=_without_crs_link)
        return json.dumps(content).encode()
    except UnicodeDecodeError:
        raise ValueError(
            f"{path.name} is not Unicode text, as GeoJSON must be. Save it as UTF-8"
        ) from None
    except json.JSONDecodeError as error:
        raise ValueError(
            f"{path.name} is not valid JSON at line {error.lineno}, column "
            f"{error.colno} ({error.msg}). Export it again as GeoJSON"
        ) from None


def _without_crs_link(members: dict[str, Any]) -> dict[str, Any]:
    """Old GeoJSON may give an address for its coordinate system, which GDAL would fetch."""
    return {
        key: value
        for key, value in members.items()
        if not (
            key.lower() == "crs"
            and isinstance(value, dict)
            and str(value.get("type")).lower() not in ("name", "epsg", "ogc")
        )
    }


@contextmanager
def clean_ascii_grid(path: Path) -> Iterator[Path]:
    """A checked copy of the grid, with its ``.prj``, in a temporary folder."""
    with path.open("rb") as raw:
        start = raw.read(4)
    encoding = marked_encoding(start) or "utf-8-sig"
    with TemporaryDirectory() as folder:
        copy = Path(folder, "grid.asc")
        with (
            path.open(encoding=encoding, errors="replace") as source,
            copy.open("w", encoding="ascii") as target,
        ):
            _copy_grid(source, target, path.name)
        for suffix in ".prj", ".PRJ":
            if path.with_suffix(suffix).is_file():
                shutil.copyfile(path.with_suffix(suffix), copy.with_suffix(".prj"))
        yield copy


def _copy_grid(source: TextIO, target: TextIO, name: str) -> None:
    lines = (
        (f"{name}, line {number}", words)
        for number, line in enumerate(source, start=1)
        if (words := line.replace("\x1a", "").split())
    )
    header: dict[str, float] = {}
    for place, words in lines:
        key = words[0].lower().replace("centre", "center")
        if key not in _KEYS:
            body = chain([(place, words)], lines)
            break
        if len(words) != 2 or key in header:
            raise ValueError(f"{place}: {key} must be given once, with one number")
        _check_numbers(words[1:], place)
        header[key] = float(words[1])
    else:
        body = chain()
    rows, columns = _checked_shape(header, name)
    check_cells(name, rows, columns)

    target.writelines(f"{key} {value:.17g}\n" for key, value in header.items())
    cells, uneven = 0, ""
    for place, words in body:
        _check_numbers(words, place)
        cells += len(words)
        if len(words) != columns and not uneven:
            uneven = f" ({place} has {len(words):,})"
        target.write(_GAP.sub("-1e38", " ".join(words)) + "\n")
    if cells != rows * columns:
        raise ValueError(
            f"{name} holds {cells:,} values, but its header promises {rows:,} rows of "
            f"{columns:,}{uneven}. Mend the header or export the grid again"
        )


def _checked_shape(header: dict[str, float], name: str) -> tuple[int, int]:
    for choices in _NEEDED:
        key = next((key for key in choices if key in header), None)
        if key is None:
            raise ValueError(
                f"{name} has no {' or '.join(choices)} in its header. An ASCII grid "
                "starts with lines for ncols, nrows, xllcorner, yllcorner and cellsize"
            )
        value = header[key]
        if not np.isfinite(value) or (key[1:3] != "ll" and value <= 0):
            raise ValueError(f"{name} has {key} {value:g}, which no grid can have")
        if key in ("ncols", "nrows") and not value.is_integer():
            raise ValueError(f"{name} has {key} {value:g}; it must be a whole number")
    if ("xllcenter" in header) != ("yllcenter" in header):
        raise ValueError(f"{name} mixes a corner with a centre in its header; use one")
    return int(header["nrows"]), int(header["ncols"])


def _check_numbers(words: list[str], place: str) -> None:
    for word in dict.fromkeys(words):
        if not _NUMBER.fullmatch(word):
            raise ValueError(
                f"{place}: {word[:30]!r} is not a number. Separate values with spaces, "
                "write decimals with a point, and mark gaps with the NODATA_value"
            )
