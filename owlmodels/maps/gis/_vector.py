"""The suitable share of each hexagon, from polygons."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from owlmodels._optional import require
from owlmodels.maps.gis._grid import Grid, lay_grid
from owlmodels.maps.gis._rule import Rule, as_class, listing
from owlmodels.maps.gis._text import clean_geojson

MAX_FEATURES = 500_000


def read_vector(
    path: Path,
    driver: str,
    rule: Rule,
    field: str | None,
    layer: str | None,
    crs: Any,
    territory_ha: float,
) -> tuple[NDArray[np.float64], Grid, NDArray[np.bool_]]:
    """Return the shares, the grid, and the hexagons that are off the map."""
    shapely = require("shapely", extra="gis")
    meta, shapes, columns = _features(path, driver, layer)
    polygons, owner = _polygons(shapes)
    if not len(polygons):
        raise ValueError(f"{path.name} holds no polygons; habitat must have an area")
    if ignored := len(shapes) - len(np.unique(owner)):
        warnings.warn(
            f"{path.name}: {ignored:,} of {len(shapes):,} features are points, lines, "
            "empty or damaged, and are left out",
            stacklevel=3,
        )
    west, south, east, north = shapely.total_bounds(polygons)
    frame = np.array([(west, south), (east, south), (east, north), (west, north)])
    grid, off_map = lay_grid(
        frame, meta["crs"] if crs is None else crs, territory_ha, name=path.name
    )
    if rule.parts or field is not None:
        fields = dict(zip(meta["fields"], columns, strict=True))
        polygons = polygons[_chosen(fields, field, owner, rule, path.name)]

    polygons = _polygons(shapely.make_valid(polygons))[0]
    # A straight side in the map's coordinates is a curve on the plane.
    step = min((east - west) / grid.shape[1], (north - south) / grid.shape[0]) / 2
    polygons = shapely.transform(shapely.segmentize(polygons, step), grid.to_plane)
    habitat = shapely.union_all(_polygons(shapely.make_valid(polygons))[0])
    return _overlap(habitat, grid.corners()) / (territory_ha * 1e4), grid, off_map


def _overlap(habitat: Any, corners: NDArray[np.float64]) -> NDArray[np.float64]:
    """Area of habitat in each hexagon. Halving the map keeps every overlay small."""
    shapely = require("shapely", extra="gis")
    rows, columns = corners.shape[:2]
    box = shapely.box(*corners.min(axis=(0, 1, 2)), *corners.max(axis=(0, 1, 2)))
    habitat = shapely.multipolygons(_polygons([habitat & box])[0])
    if habitat is None or habitat.is_empty:
        return np.zeros((rows, columns))
    if rows * columns <= 16:
        return shapely.area(shapely.intersection(habitat, shapely.polygons(corners)))
    axis = int(columns > rows)
    halves = np.array_split(corners, 2, axis=axis)
    return np.concatenate([_overlap(habitat, half) for half in halves], axis=axis)


def _polygons(shapes: Any) -> tuple[NDArray[Any], NDArray[np.intp]]:
    """The simple polygons in ``shapes``, and the place of the shape that each is from."""
    shapely = require("shapely", extra="gis")
    parts, owner = np.asarray(shapes, dtype=object), np.arange(len(shapes))
    while (shapely.get_type_id(parts) > shapely.GeometryType.POLYGON).any():
        parts, index = shapely.get_parts(parts, return_index=True)
        owner = owner[index]
    keep = shapely.get_type_id(parts) == shapely.GeometryType.POLYGON
    keep &= ~shapely.is_empty(parts)
    return parts[keep], owner[keep]


def _chosen(
    fields: dict[str, Any], field: str | None, owner: Any, rule: Rule, name: str
) -> NDArray[np.bool_]:
    """Which polygons the rule calls habitat."""
    if not fields:
        raise ValueError(
            f"{name} has no fields to choose by. Leave out suitable, at_least and "
            "field, and every polygon counts as habitat"
        )
    if field is None:
        field = _evident_field(fields, rule)
    if field is None or field not in fields:
        raise ValueError(
            f"field is {field!r}; it must be the one of {name}'s fields that holds the "
            f"classes or ages: {listing(fields)}"
        )
    column = fields[field][owner]
    if column.dtype == np.float32:
        column = column.astype(str)
    values = np.array([as_class(value) for value in column], dtype=object)
    held, where = set(values) - {None}, f"field {field!r} of {name}"
    if rule.at_least is not None:
        if words := [value for value in held if isinstance(value, str)]:
            raise ValueError(
                f"at_least needs numbers, but {where} holds {listing(words)}"
            )
        values = values.astype(float)
    matches = rule.matches(values)
    if not (matches and all(found := [bool(match.any()) for match in matches])):
        raise rule.refusal(where, found if matches else [], held)
    return np.asarray(np.any(matches, axis=0))


def _evident_field(fields: dict[str, Any], rule: Rule) -> str | None:
    """The only field, or else the only one that holds any of the classes."""
    names = [
        name
        for name, column in fields.items()
        if len(fields) == 1 or set(rule.classes) & set(map(as_class, column))
    ]
    if not names and rule.classes:
        held = {name: set(map(as_class, fields[name])) - {None} for name in fields}
        raise ValueError(
            f"No field has class {listing(rule.classes)}. "
            + ". ".join(f"{name!r} holds {listing(held[name])}" for name in held)
        )
    return names[0] if len(names) == 1 else None


def _features(path: Path, driver: str, layer: str | None) -> tuple[Any, Any, Any]:
    """The layer's description, its shapes and its columns of attributes."""
    pyogrio, shapely = require("pyogrio", extra="gis"), require("shapely", extra="gis")
    source = clean_geojson(path) if driver == "GeoJSON" else path
    try:
        listed = enumerate(pyogrio.list_layers(source))
        layers = {name: place for place, (name, kind) in listed if kind}
        if layer is None and len(layers) == 1:
            (layer,) = layers
        if not layers:
            raise ValueError(
                f"{path.name} holds no polygons; habitat must have an area"
            )
        if layer not in layers:
            raise ValueError(
                f"layer is {layer!r}; it must be one of {path.name}'s: {listing(layers)}"
            )
        place = layers[layer]
        if (count := pyogrio.read_info(source, layer=place)["features"]) > MAX_FEATURES:
            raise ValueError(
                f"{path.name} has {count:,} features; the limit is {MAX_FEATURES:,}. "
                "Dissolve them by class, or convert the map to a GeoTIFF"
            )
        meta, _, shapes, columns = pyogrio.raw.read(source, layer=place, force_2d=True)
        return meta, shapely.from_wkb(shapes, on_invalid="fix"), columns
    except (
        pyogrio.errors.DataSourceError,
        pyogrio.errors.DataLayerError,
        shapely.errors.GEOSException,
    ) as error:
        needs = {
            "ESRI Shapefile": "a shapefile, which needs its .shx and .dbf beside it",
            "GPKG": "a GeoPackage of polygons (export a raster as a GeoTIFF)",
        }
        raise ValueError(
            f"{path.name} cannot be read as {needs.get(driver, driver)}"
        ) from error
