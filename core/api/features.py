"""GeoJSON's features as a table, and a table's lines and polygons as GeoJSON's geometries."""

from __future__ import annotations

import struct
from itertools import chain, groupby
from typing import Any

import numpy as np

from ..base.messages import SirgasError, tr
from ..geodesy.projection import CoordinateSystem
from ..table.paths import Path, paths_of
from ..table.table import Table
from ..table.wkb import Shapes
from .values import plain_column

CODES = {"Point": 1001, "LineString": 1002, "Polygon": 1003}
MULTI_CODES = {"MultiPoint": 1004, "MultiLineString": 1005, "MultiPolygon": 1006}
"""The codes by which well-known binary (WKB) names the geometries with Z."""
LITTLE_ENDIAN = 1


def table_of_features(collection: Any, crs: str | None) -> Table:
    """Return a table with a row for each feature. Its coordinates are in `crs`, or else in the collection's own."""
    features = _features_of(collection)
    shapes = [_shape_of(feature, number) for number, feature in enumerate(features, start=1)]
    crs = crs or _crs_of_features(collection)
    system = CoordinateSystem.of_any_datum(str(crs)) if crs else None
    vertices = Shapes(shapes)
    coordinates = vertices.coordinates()
    geodetic = system.to_geodetic(coordinates) if system else coordinates
    geometries = [feature["geometry"] for feature in features if feature["geometry"]]
    table = Table(
        geodetic,
        _property_columns(features),
        system=system,
        row_of_vertex=vertices.row_of_vertex,
        row_numbers=np.arange(len(shapes)),
        shapes=shapes,
        is_points=all(geometry["type"] in ("Point", "MultiPoint") for geometry in geometries),
        has_heights=bool(np.isfinite(coordinates[:, 2]).any()),
    )
    table.reject_where(table.vertex_counts == 0, tr("It has no geometry."))
    return table


def _features_of(collection: Any) -> list[Any]:
    """Return the features of a FeatureCollection, or of an object that offers one. Raise if there are none."""
    mapping = getattr(collection, "__geo_interface__", collection)
    features = mapping.get("features") if isinstance(mapping, dict) else None
    if not features:
        raise SirgasError(tr("Expected a GeoDataFrame or a GeoJSON FeatureCollection, with at least one feature."))
    return features


def _crs_of_features(collection: Any) -> Any:
    """Return the CRS that a collection gives its features in, as a GeoDataFrame does, or None for plain degrees."""
    crs = getattr(collection, "crs", None)
    is_our_table = isinstance(crs, CoordinateSystem)
    return None if is_our_table else crs  # `Stations` gives its features in degrees, whatever its `crs`.


def _property_columns(features: list[Any]) -> dict[str, Any]:
    """Return a column for each property that any feature has, empty for the features that lack it."""
    properties_by_row = [feature.get("properties") or {} for feature in features]
    names = dict.fromkeys(chain.from_iterable(properties_by_row))
    columns = {}
    for name in names:
        columns[str(name)] = plain_column([properties.get(name) for properties in properties_by_row])
    return columns


def _shape_of(feature: Any, number: int) -> bytes:
    """Return a feature's geometry as WKB, or no bytes if it has none. An error calls the feature by `number`."""
    try:
        geometry = feature["geometry"]
        return _wkb(geometry["type"], geometry["coordinates"]) if geometry else b""
    except (KeyError, TypeError, struct.error):
        raise SirgasError(
            tr("The geometry of feature {number} is no point, line or polygon in GeoJSON's form.", number=number)
        ) from None


def _wkb(kind: str, coordinates: Any) -> bytes:
    if kind in MULTI_CODES:
        parts = [_wkb(kind.removeprefix("Multi"), part) for part in coordinates]
        return struct.pack("<BI", LITTLE_ENDIAN, MULTI_CODES[kind]) + _counted(parts)
    header = struct.pack("<BI", LITTLE_ENDIAN, CODES[kind])
    if kind == "Point":
        return header + _vertex(coordinates)
    if kind == "LineString":
        return header + _vertex_list(coordinates)
    return header + _counted([_vertex_list(ring) for ring in coordinates])


def _vertex_list(positions: Any) -> bytes:
    return _counted([_vertex(position) for position in positions])


def _vertex(position: Any) -> bytes:
    """Return X, Y and Z as three doubles. A missing Z is NaN, and a fourth number is dropped."""
    with_height = [*position, np.nan]
    return struct.pack("<3d", *with_height[:3])


def _counted(items: list[bytes]) -> bytes:
    """Return a list as WKB has it: the number of its items, and then the items."""
    return struct.pack("<I", len(items)) + b"".join(items)


def geometries_of(table: Table, positions: list[list[float]]) -> list[dict[str, Any] | None]:
    """Return each row's geometry, from the `positions` of all the vertices."""
    geometries: list[dict[str, Any] | None] = [None] * len(table)
    for row, paths in groupby(paths_of(table), key=lambda path: path.row):
        geometries[row] = _geometry(list(paths), positions)
    return geometries


def _geometry(paths: list[Path], positions: list[list[float]]) -> dict[str, Any]:
    """Return the geometry of one row's paths."""
    lines_of_part: dict[int, list[Any]] = {}
    for path in paths:
        line = [positions[vertex] for vertex in path.vertices]
        if path.is_closed:
            line.append(line[0])
        lines_of_part.setdefault(path.part, []).append(line)

    # A polygon's part is all its rings, a line's part is its one line, and a point's is that line's one position.
    if paths[0].kind == "ring":
        kind = "Polygon"
        parts = list(lines_of_part.values())
    elif paths[0].kind == "line":
        kind = "LineString"
        parts = [lines[0] for lines in lines_of_part.values()]
    else:
        kind = "Point"
        parts = [lines[0][0] for lines in lines_of_part.values()]

    if len(parts) == 1:
        return {"type": kind, "coordinates": parts[0]}
    return {"type": f"Multi{kind}", "coordinates": parts}
