"""Values on a regular grid of longitude and latitude, and two ways to interpolate them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..base.arrays import Array, Indices, blocks

SPLINE_NODES = 8
SPLINE_MARGIN = 3
"""The nodes that the spline needs beyond each side of a cell."""


def _spline_matrix() -> Array:
    """Return the matrix from eight nodes to the coefficients of their natural cubic spline between the middle two.

    With nodes one unit apart, the second derivatives m solve m[i−1] + 4 m[i] + m[i+1] = 6 (y[i−1] − 2 y[i] + y[i+1]),
    and are zero at both ends. Then y(t) = y0 + (y1 − y0 − m0/3 − m1/6) t + m0/2 t² + (m1 − m0)/6 t³.
    """
    # The spline is linear in the nodes. So it is solved for eight sets of values at once, a column for each, with 1 at
    # one node and 0 at the others. Each solution is that node's row of the matrix.
    y = np.eye(SPLINE_NODES)
    inner = SPLINE_NODES - 2
    system = 4 * np.eye(inner) + np.eye(inner, k=1) + np.eye(inner, k=-1)
    m = np.zeros_like(y)
    m[1:-1] = np.linalg.solve(system, 6 * np.diff(y, 2, axis=0))
    middle = slice(SPLINE_MARGIN, SPLINE_MARGIN + 2)
    y0, y1 = y[middle]
    m0, m1 = m[middle]
    return np.column_stack([y0, y1 - y0 - m0 / 3 - m1 / 6, m0 / 2, (m1 - m0) / 6])


def _cubic(coefficients: Iterable[Array], t: Array) -> Array:
    """Return a + b t + c t² + d t³ by Horner's rule, in place to spare new arrays."""
    a, b, c, d = coefficients
    value = d * t
    value += c
    value *= t
    value += b
    value *= t
    value += a
    return value


class Cells(NamedTuple):
    """Where some points lie in a lattice."""

    number: Indices
    """Of each point's cell, counted row by row from the north-west."""
    south: Array
    east: Array
    """From 0 to 1 across the cell."""


@dataclass(frozen=True, eq=False)
class Lattice:
    values: Array
    """By row from the north, and by column from the west."""
    west_deg: float
    north_deg: float
    step_deg: float

    def bilinear(self, lon_deg: Array, lat_deg: Array) -> Array:
        """Interpolate between the four nodes around each point. A point beyond the edge gets the edge's value."""
        return bilinear([self], lon_deg, lat_deg)[0]

    def spline(self, lon_deg: Array, lat_deg: Array) -> Array:
        """Interpolate by a natural cubic spline through the 8 × 8 nodes around each point inside the grid."""
        interpolated = np.empty(len(lon_deg))
        for block in blocks(len(lon_deg)):
            cells = self.cells(lon_deg[block], lat_deg[block], margin=SPLINE_MARGIN)
            bicubics = self._bicubics.take(cells.number, axis=0)  # By point, power of `east` and power of `south`.
            cubics_along_parallel = [_cubic(bicubics[:, power].T, cells.south) for power in range(4)]
            interpolated[block] = _cubic(cubics_along_parallel, cells.east)
        return interpolated

    @cached_property
    def _bicubics(self) -> Array:
        """Sixteen coefficients for each cell. That of eastⁱ southʲ is at [cell, i, j]."""
        matrix = _spline_matrix()
        # Each line turns every run of eight values along one axis into four coefficients, on a new last axis.
        southwards = sliding_window_view(self.values, SPLINE_NODES, axis=0) @ matrix
        both_ways = sliding_window_view(southwards, SPLINE_NODES, axis=1) @ matrix
        return np.ascontiguousarray(both_ways.swapaxes(2, 3)).reshape(-1, 4, 4)

    def cells(self, lon_deg: Array, lat_deg: Array, margin: int) -> Cells:
        """Locate points among the cells that remain when `margin` cells are cut from every edge."""
        rows = self.values.shape[0] - 1 - 2 * margin
        columns = self.values.shape[1] - 1 - 2 * margin
        south = _clamped((self.north_deg - lat_deg) / self.step_deg - margin, rows)
        east = _clamped((lon_deg - self.west_deg) / self.step_deg - margin, columns)
        row = south.astype(np.intp)
        column = east.astype(np.intp)
        return Cells(number=row * columns + column, south=south - row, east=east - column)


def _clamped(position: Array, cell_count: int) -> Array:
    """Bring positions along an axis, in cells, to between 0 and just short of the far edge. NaN becomes 0."""
    return np.fmin(np.fmax(position, 0), cell_count - 1e-9)


def bilinear(bands: Sequence[Lattice], lon_deg: Array, lat_deg: Array) -> Array:
    """Interpolate bands that share their nodes. The result has a row for each band and a column for each point."""
    interpolated = np.empty((len(bands), len(lon_deg)))
    width = bands[0].values.shape[1]
    for block in blocks(len(lon_deg)):
        cell, south, east = bands[0].cells(lon_deg[block], lat_deg[block], margin=0)
        row = cell // (width - 1)
        north_west = cell + row  # Each row has one node more than it has cells.
        north_east = north_west + 1
        south_west = north_west + width
        south_east = south_west + 1
        west = 1 - east
        for index, band in enumerate(bands):
            northern = band.values.take(north_west) * west + band.values.take(north_east) * east
            southern = band.values.take(south_west) * west + band.values.take(south_east) * east
            interpolated[index, block] = northern + south * (southern - northern)
    return interpolated
