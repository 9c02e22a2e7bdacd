"""Write a simulation's occupancy as hexagons that a GIS can open."""

import warnings
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from owlmodels import _validate
from owlmodels._optional import require
from owlmodels.maps.gis._grid import LONGITUDE_LATITUDE, project
from owlmodels.maps.gis.read import HabitatMap
from owlmodels.maps.landscape import LandscapeRuns

_FORMATS = {
    ".gpkg": {"driver": "GPKG", "dataset_options": {"VERSION": "1.2"}},
    ".geojson": {"driver": "GeoJSON", "layer_options": {"RFC7946": "YES"}},
}


def write_occupancy(
    path: str | PathLike[str],
    runs: LandscapeRuns,
    *,
    year: int | None = None,
    overwrite: bool = False,
) -> Path:
    """Save one polygon for each hexagon that is not a barrier, and return the path.

    A ``.gpkg`` file is in the habitat map's own coordinate system, and a ``.geojson``
    file in longitude and latitude. The layer is called ``occupancy``. Its fields are:

    ``row``, ``col``
        The hexagon's place in ``land.quality``.
    ``quality``
        Its suitable share at the start.
    ``year``, ``occupancy``
        The year, by default the last, and the share of runs with a pair there then.
    ``mean_occupancy``
        That share, averaged over years 0 to ``year``.

    An existing file is replaced, whole, only with ``overwrite=True``.
    """
    if not isinstance(runs, LandscapeRuns) or not isinstance(runs.land, HabitatMap):
        raise ValueError(
            f"runs is {runs!r}; it must be the result of simulate_landscape on a map "
            "from read_habitat, which knows its place on the ground"
        )
    land, last = runs.land, runs.pairs.shape[1] - 1
    grid = runs.land._grid
    year = _validate.whole("year", last if year is None else year, 0, last)
    file = Path(path).expanduser()
    if (suffix := file.suffix.lower()) not in _FORMATS:
        raise ValueError(f"{file.name} must end in {' or '.join(_FORMATS)}")
    if suffix == ".geojson" and grid.crs is None:
        raise ValueError(
            "GeoJSON is in longitude and latitude, and the habitat map had no coordinate "
            "system. Write a .gpkg file, or pass crs to read_habitat"
        )
    if not file.parent.is_dir():
        raise FileNotFoundError(f"There is no folder {file.parent}")
    _check_free(file, overwrite)

    pyogrio, shapely = require("pyogrio", extra="gis"), require("shapely", extra="gis")
    kept = ~land.barrier
    if suffix == ".geojson":
        crs: str | None = LONGITUDE_LATITUDE
        corners = project(grid.corners()[kept], grid.plane, crs)
    else:
        crs, corners = grid.crs, grid.to_map(grid.corners()[kept])
    row, column = np.nonzero(kept)
    history = runs.occupancy[: year + 1]
    fields = {
        "row": row.astype(np.int32),
        "col": column.astype(np.int32),
        "quality": land.quality[kept].round(6),
        "year": np.full(len(row), year, np.int32),
        "occupancy": history[-1][kept].astype(float).round(6),
        "mean_occupancy": history.mean(axis=0, dtype=float)[kept].round(6),
    }
    # The file takes its name only when whole, so a failure leaves an old one as it was.
    with TemporaryDirectory(dir=file.parent) as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        draft = Path(folder, f"occupancy{suffix}")
        pyogrio.raw.write(
            str(draft),
            shapely.to_wkb(shapely.polygons(corners)),
            list(fields.values()),
            list(fields),
            layer="occupancy",
            geometry_type="Polygon",
            crs=crs,
            **_FORMATS[suffix],
        )
        _check_free(file, overwrite)
        draft.replace(file)
    return file


def _check_free(file: Path, overwrite: bool) -> None:
    if overwrite is not True and (file.exists() or file.is_symlink()):
        raise FileExistsError(
            f"{file} already exists. Choose another name, or pass overwrite=True"
        )
