"""Lines and polygons as they are, in a DXF or a KML."""

from __future__ import annotations

from itertools import groupby
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.messages import Message, tr
from ..geodesy.projection import CoordinateSystem
from ..table.paths import Path, in_segments, other_z, paths_of
from ..table.table import Table
from . import formats
from .client_table import feature_columns
from .columns import Column, names_of
from .dxf import for_cad
from .gdal_file import written_by_gdal
from .layouts import cad_coordinates
from .vertices import vertex_table

GRID_DECIMALS = 4
DEGREE_DECIMALS = 10
"""Either keeps a vertex to a tenth of a millimetre or better."""


def polylines(table: Table, drawn_in: CoordinateSystem) -> bytes:
    """Return a DXF with a polyline for each line and ring, and the names of the features and of their vertices.

    The arcs are circular in `drawn_in`.
    """
    paths = paths_of(table)
    # The stored vertices choose the projection, and get the labels.
    vertices = vertex_table(table, paths)
    vertex_places, system = cad_coordinates(vertices)
    table.say(*vertices.messages)  # What `cad_coordinates` said of the projection and the heights is for the user.

    # An arc is drawn as short segments, so `lines` can have more vertices than are stored.
    _note_arcs(table, paths)
    positions = _with_any_z(table)
    lines = [_in_drawing(in_segments(path, positions, drawn_in), system) for path in paths]

    text_height = formats.text_height_for(np.concatenate(lines))
    entities = [_line_entity(path, line) for path, line in zip(paths, lines)]
    entities += _feature_labels(names_of(table), paths, lines, text_height)
    for name, place in zip(names_of(vertices), np.nan_to_num(vertex_places)):
        entities.append(_label(tr("VERTICES"), name, place, text_height / 2))

    content = written_by_gdal(
        ".dxf",
        [Column("Layer", [entity.layer for entity in entities])],
        shapes_wkt=[entity.wkt for entity in entities],
        styles=[entity.style for entity in entities],
    )
    # A path of one vertex is written as a point, and so is not among the polylines.
    closed = [path.is_closed for path, line in zip(paths, lines) if len(line) > 1]
    return for_cad(content, system, closed)


class _Entity(NamedTuple):
    """One thing in a DXF."""

    layer: str
    wkt: str
    style: str = ""


def _line_entity(path: Path, line: Array) -> _Entity:
    if len(line) == 1:
        return _Entity(tr("POINTS"), f"POINT Z {_wkt_vertices(line, GRID_DECIMALS)}")
    layer = tr("OUTLINES") if path.kind == "ring" else tr("LINES")
    return _Entity(layer, f"LINESTRING Z {_wkt_vertices(line, GRID_DECIMALS)}")


def _feature_labels(names: list[str], paths: list[Path], lines: list[Array], text_height: float) -> list[_Entity]:
    """Return a label with its feature's name for each path that is not a hole. `lines` are the paths as drawn."""
    labels = []
    for path, line in zip(paths, lines):
        is_hole = path.ring > 0
        if not is_hole:
            labels.append(_label(tr("NAMES"), names[path.row], _place_of_name(path, line), text_height))
    return labels


def _label(layer: str, text: str, place: Array, height: float) -> _Entity:
    return _Entity(layer, f"POINT Z {_wkt_vertices(place[None, :], GRID_DECIMALS)}", formats.label_style(text, height))


def _with_any_z(table: Table) -> Array:
    """Return the positions with their ellipsoidal heights, or with the layer's own Z if they have none."""
    if np.isnan(table.geodetic[:, 2]).all():
        return np.column_stack([table.geodetic[:, :2], other_z(table)])
    return table.geodetic


def _in_drawing(geodetic: Array, system: CoordinateSystem) -> Array:
    """Return east, north and height, all in the unit of the projection, with 0 for no height."""
    coordinates = np.nan_to_num(system.from_geodetic(geodetic))
    coordinates[:, 2] /= system.metres_per_unit
    return coordinates


def _place_of_name(path: Path, line: Array) -> Array:
    """Return the middle of a ring's extent, or of a line's middle segment."""
    if path.kind == "ring":
        return (line.min(axis=0) + line.max(axis=0)) / 2
    middle = len(line) // 2
    return (line[middle - 1] + line[middle]) / 2


def shaped_placemarks(table: Table, drawn_in: CoordinateSystem) -> bytes:
    """Return a KML with a placemark for each feature. The arcs are circular in `drawn_in`."""
    paths = paths_of(table)
    _note_arcs(table, paths)
    shapes = []
    for _, paths_of_row in groupby(paths, key=lambda path: path.row):
        shapes.append(_feature_as_wkt(list(paths_of_row), table.geodetic, drawn_in))
    return formats.named_placemarks(feature_columns(table), shapes)


def _feature_as_wkt(paths: list[Path], geodetic: Array, drawn_in: CoordinateSystem) -> str:
    """Return the paths of one feature as WKT: its only part, or a collection of its parts."""
    parts = []
    for _, paths_of_part in groupby(paths, key=lambda path: path.part):
        parts.append(_part_as_wkt(list(paths_of_part), geodetic, drawn_in))
    if len(parts) == 1:
        return parts[0]
    return f"GEOMETRYCOLLECTION ({', '.join(parts)})"


def _part_as_wkt(paths: list[Path], geodetic: Array, drawn_in: CoordinateSystem) -> str:
    """Return a point, a line, or the rings of one polygon as WKT, in longitude and latitude."""
    vertex_lists = []
    for path in paths:
        line = in_segments(path, geodetic, drawn_in)[:, :2]
        if path.is_closed:
            line = np.vstack([line, line[0]])
        vertex_lists.append(_wkt_vertices(line, DEGREE_DECIMALS))
    kind = paths[0].kind
    if kind == "ring":
        return f"POLYGON ({', '.join(vertex_lists)})"
    if kind == "line":
        return f"LINESTRING {vertex_lists[0]}"
    return f"POINT {vertex_lists[0]}"


def _wkt_vertices(coordinates: Array, decimals: int) -> str:
    """Return vertices as WKT lists them.

    >>> _wkt_vertices(np.array([[1.0, 2.0], [3.0, 4.0]]), decimals=1)
    '(1.0 2.0, 3.0 4.0)'
    """
    number_format = f".{decimals}f"
    vertices = []
    for vertex in coordinates.tolist():
        vertices.append(" ".join(format(value, number_format) for value in vertex))
    return f"({', '.join(vertices)})"


def _note_arcs(table: Table, paths: list[Path]) -> None:
    if any(path.is_mid_arc.any() for path in paths):
        table.note(Message("The arcs are written as short segments, within 1 mm."))
