"""Lines and polygons as a table of their vertices."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

import numpy as np

from ..base.arrays import Array, Indices
from ..base.messages import tr
from ..table.headings import name_field
from ..table.our_fields import OTHER_Z, Columns
from ..table.paths import Path, other_z, paths_of
from ..table.table import Result, Table
from .columns import names_of

SAME_LATITUDE_DEG = 0.001 / 3600
"""SIGEF writes a thousandth of a second."""


def vertex_table(table: Result, paths: list[Path] | None = None, from_north: bool = False) -> Result:
    """Return a row for each vertex of a table's lines and polygons, with its feature's fields.

    Vertices are named as they are stored: "Lot 7-V1" is the first of Lot 7. With `from_north` they keep those names,
    and each ring starts at its northernmost vertex and runs clockwise. `paths` are the table's own, if at hand.
    """
    paths = paths or paths_of(table)
    points = _as_points(table, np.concatenate([path.vertices for path in paths]))
    places = _place_columns(paths, names_of(table), _distinct_names(table))
    points.put(places)  # It sets aside a user's field of the same name, and adds these last.
    feature_fields = {name: values for name, values in points.columns.items() if name not in places}
    points.columns = places | feature_fields
    points.place_columns = tuple(name for name in places if name != "station")
    if from_north:
        return points.take(_order_from_north(paths, table.geodetic))
    return points


def _as_points(table: Result, vertices: Indices) -> Result:
    """Return a table with a point for each of these vertices, which has its feature's fields but not its name."""
    points = replace(
        _repeated_rows(table, table.row_of_vertex[vertices]),
        geodetic=table.geodetic[vertices],
        row_numbers=np.arange(len(vertices)),
        shapes=None,
        is_points=True,
        messages=list(table.messages),
    )
    points.columns.pop(name_field(table.columns), None)
    if OTHER_Z in table.written:
        points.columns[OTHER_Z] = other_z(table)[vertices]
    return points


def _repeated_rows(table: Result, rows: Indices) -> Result:
    """Return these rows, which may repeat, each with its fields and only its first vertex.

    `take` alone would copy all of a feature's vertices for each repeat: a million for a ring of a thousand.
    """
    one_vertex_a_row = replace(
        table, geodetic=table.first_vertices(table.geodetic), row_of_vertex=np.arange(len(table))
    )
    return one_vertex_a_row.take(rows)


def _distinct_names(table: Table) -> list[str]:
    """Return the features' names, each with its row in the layer if another feature has the same."""
    names = names_of(table)
    counts = Counter(names)
    distinct = []
    for name, row in zip(names, table.row_numbers.tolist()):
        place = tr("row {number}", number=row + 1)
        distinct.append(f"{name} ({place})" if counts[name] > 1 else name)
    return distinct


def _place_columns(paths: list[Path], feature_names: list[str], distinct_names: list[str]) -> Columns:
    """Return each vertex's name and feature, and its part, its ring and its place on an arc where those differ."""
    path_of_vertex = [path for path in paths for _ in path.vertices]
    columns: Columns = {
        "station": _vertex_names(path_of_vertex, feature_names),
        tr("Feature"): [distinct_names[path.row] for path in path_of_vertex],
    }
    if any(path.part for path in paths):
        columns[tr("Part")] = [path.part + 1 for path in path_of_vertex]
    if any(path.ring for path in paths):
        columns[tr("Ring")] = [_ring_name(path) for path in path_of_vertex]
    is_mid_arc = np.concatenate([path.is_mid_arc for path in paths])
    if is_mid_arc.any():
        columns[tr("Curve")] = [tr("on an arc") if is_on_arc else None for is_on_arc in is_mid_arc]
    return columns


def _vertex_names(path_of_vertex: list[Path], feature_names: list[str]) -> list[str]:
    """Return names such as "Lot 7-V1". The count runs on through all features of one name, so that none repeats."""
    counts: Counter[str] = Counter()
    names = []
    for path in path_of_vertex:
        feature = feature_names[path.row]
        counts[feature] += 1
        names.append(f"{feature}-V{counts[feature]}")
    return names


def _ring_name(path: Path) -> str | None:
    if path.kind != "ring":
        return None
    return tr("hole {number}", number=path.ring) if path.ring else tr("outer")


def _order_from_north(paths: list[Path], geodetic: Array) -> Indices:
    """Return the order of the vertex table's rows in which each closed path runs clockwise from its north.

    An open line stays as it was drawn.
    """
    order = []
    first_row = 0
    for path in paths:
        places: Indices = np.arange(len(path.vertices))
        if path.is_closed:
            places = _clockwise_from_north(geodetic[path.vertices])
        order.append(first_row + places)
        first_row += len(places)
    return np.concatenate(order)


def _clockwise_from_north(ring: Array) -> Indices:
    """Return the order of a ring's vertices, clockwise from the northernmost. Of several, that is the western one."""
    east, north = (ring[:, :2] - ring[0, :2]).T  # From the first vertex, so that the area keeps its digits.
    rounded_latitudes = np.round(ring[:, 1] / SAME_LATITUDE_DEG)
    north_to_south = np.lexsort((east, -rounded_latitudes))  # By the last key, and then from west to east.
    start = north_to_south[0]

    # The shoelace formula, 2 A = Σ (Eᵢ Nᵢ₊₁ − Eᵢ₊₁ Nᵢ), is positive for a ring that runs anticlockwise.
    twice_area = np.sum(east * np.roll(north, -1) - np.roll(east, -1) * north)
    step = -1 if twice_area > 0 else 1
    return (start + step * np.arange(len(ring))) % len(ring)
