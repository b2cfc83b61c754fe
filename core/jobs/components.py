"""Every way that we know to write a component of a row's position, before and after a move."""

from __future__ import annotations

import contextlib
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, known
from ..geodesy.ellipsoid import Points, geocentric_to_geodetic
from ..geodesy.projection import CoordinateSystem, utm_system
from ..messages import SirgasError
from ..table.notation import first_values
from ..table.stations import Stations

METRES_PER_DEGREE = 111_320.0
ROUNDED_GEOMETRY = 0.07
"""Metres. A geometry may have been made from rounded figures, such as degrees with six decimals."""
LARGEST_SHAPE = 20e3
# Besides UTM: Brazil's polyconic, Colombia's, Argentina's strips, Costa Rica's, Mexico's, and the web's.
NATIONAL_GRIDS = (5880, 9377, *range(3114, 3119), *range(5343, 5350), 5367, 6372, 3857)


class Components(NamedTuple):
    """By way of writing, and by row. In metres or degrees."""

    old: Array
    new: Array
    slack: Array
    """How far a copy may lie from `old`, if the other axes have copies too."""
    axes: Any
    """One of lon, lat, east, north, x, y, z and height."""


def components(
    table: Stations, geodetic: Array, system: CoordinateSystem, rows: list[int], columns: dict[str, list[Any]]
) -> Components:
    """A line or polygon stands for its first and last vertex, and for any point within its extent."""
    counts, middle = table.vertex_counts, table.mean(table.geodetic)
    anchors: list[tuple[Array, Array, Array]] = [
        (middle[rows], table.mean(geodetic)[rows], np.full(len(rows), ROUNDED_GEOMETRY))
    ]
    if (counts[rows] > 1).any():
        reach, spread = np.zeros(len(table)), np.abs(table.geodetic - middle[table.owners])[:, :2].sum(axis=1)
        np.fmax.at(reach, table.owners, spread * METRES_PER_DEGREE)
        last = np.cumsum(counts)[rows] - 1
        ends = [(table.geodetic[at], geodetic[at], anchors[0][2]) for at in (last + 1 - counts[rows], last)]
        anchors = [*ends, (*anchors[0][:2], np.where(reach < LARGEST_SHAPE, reach, 0)[rows])]

    ways = []
    for old, new, slack in anchors:
        pairs = [
            (name, old[:, axis] * sign, new[:, axis] * sign)
            for axis, name in enumerate(("lon", "lat"))
            for sign in (1, -1)
        ]
        pairs.append(("lon", old[:, 0] % 360, new[:, 0] % 360))
        for grid in _grids(table.crs, old):
            before, after = grid.beside(table.crs).from_geodetic(old), grid.beside(system).from_geodetic(new)
            pairs += zip(("east", "north"), before.T, after.T)
        heights = _heights_in_geocentric(old, columns, rows) if np.isnan(old[:, 2]).all() else old[:, 2]
        lifted = (
            np.column_stack([each[:, :2], np.where(np.isnan(each[:, 2]), heights, each[:, 2])]) for each in (old, new)
        )
        pairs += zip("xyz", *(Points(each).measured_xyz.T for each in lifted))
        ways += [(*pair, slack) for pair in pairs] + [("height", old[:, 2], new[:, 2], 0 * slack)]
    axes, olds, news, slacks = map(np.array, zip(*ways))
    return Components(olds, news, slacks, axes)


def _grids(own: CoordinateSystem, geodetic: Array) -> list[CoordinateSystem]:
    """The layer's projection, the points' UTM zones and their neighbours, and the national grids of the place."""
    lon_deg, lat_deg, _ = geodetic.T
    zones = {int(zone + step) % 60 + 1 for zone in np.unique((lon_deg + 180) // 6) for step in (-1, 0, 1)}
    hemispheres = {True, bool(lat_deg.max() < 0)} if lat_deg.min() < 6 else {False}
    grids = [own] * (own.kind == "projected") + [utm_system(zone, south) for zone in zones for south in hemispheres]
    for grid in _national_grids():
        west, south, east, north = grid.area_deg
        if west - 2 < lon_deg[0] < east + 2 and south - 2 < lat_deg[0] < north + 2:
            grids.append(grid)
    return grids


def _national_grids() -> list[CoordinateSystem]:
    grids = []
    for code in NATIONAL_GRIDS:
        with contextlib.suppress(SirgasError):
            grids.append(CoordinateSystem.of(f"EPSG:{code}"))
    return grids


def _heights_in_geocentric(geodetic: Array, columns: dict[str, list[Any]], rows: list[int]) -> Array:
    """Where the geometry has no height, three neighbouring columns may still be its X, Y and Z."""
    large = [cells for cells in columns.values() if (np.abs(first_values(cells, rows[:7])) > 1e4).any()]
    for trio in zip(large, large[1:], large[2:]):
        found = geocentric_to_geodetic(np.column_stack([first_values(cells, rows) for cells in trio]))
        if (known(found) & (np.abs(found - geodetic)[:, :2].max(axis=1) < 1e-5)).any():
            return found[:, 2]
    return geodetic[:, 2]
