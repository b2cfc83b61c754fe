"""The numbers that a user's columns hold, and whether they equal a coordinate of the geometry."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, known
from ..geodesy.ellipsoid import METRES_PER_DEGREE
from ..geodesy.projection import CoordinateSystem
from .cells import as_numbers
from .components import ANGLES, component, components_at, rounding_of_geometry
from .notation import UNITS, Figure, Unit, figures, last_digit

EXACT = 0.0011
"""Metres. Two numbers this close are the same, however they were rounded."""
MOST_NUMBERS = 12
"""In one cell."""


class Written(NamedTuple):
    values: Array
    """As they are written, and NaN in a row that has none."""
    rounding: float
    """What the last digit is worth."""


class Match(NamedTuple):
    """How one number of some columns can be read as a coordinate."""

    place: int
    axis: str
    grid: CoordinateSystem | None
    unit: Unit
    gap: float
    """The largest over all rows, in metres."""
    rounding: float
    """The column's, in metres."""
    tolerance: float
    """What the rounding of the column and of the geometry can explain."""


def written(columns: Sequence[Any], place: int) -> Written:
    """One number of each cell, or the angle in two or three columns. A lone 0 stands for no position."""
    if len(columns) == 1:
        values, rounding = _numbers(columns[0], place)
        return Written(np.where(values == 0, np.nan, values), rounding)
    parts = [_numbers(cells, 0) for cells in columns]
    degrees = np.sum([np.abs(part.values) / 60**index for index, part in enumerate(parts)], axis=0)
    return Written(np.where(degrees == 0, np.nan, degrees), parts[-1].rounding / 60 ** (len(parts) - 1))


class Positions:
    """The positions that columns are held against."""

    def __init__(self, geodetic: Array, system: CoordinateSystem) -> None:
        self.geodetic = geodetic
        self.system = system
        self._placed = np.flatnonzero(known(geodetic[:, :2]))
        self._components: dict[object, Array] = {}
        self._rounding: float | None = None

    def matches(self, columns: Sequence[Any], reach: float) -> Iterator[Match]:
        """The coordinates that these columns come within `reach` of, beyond their rounding, in every row."""
        row = next((row for row in self._placed if any(each.value for each in figures(columns[0][row]))), None)
        if row is None:
            return
        first_cells = [[cells[row]] for cells in columns]
        count = min(len(figures(columns[0][row])), MOST_NUMBERS) if len(columns) == 1 else 1
        for place in range(count):
            # Most columns are no coordinates, and one row shows that.
            ways = list(self._ways(written(first_cells, place), row, reach, is_split=len(columns) > 1))
            whole = written(columns, place) if ways else None
            for axis, grid, unit in ways:
                if whole and (match := self._match(whole, place, axis, grid, unit)).gap <= match.tolerance + reach:
                    yield match

    def _ways(
        self, first: Written, row: int, reach: float, is_split: bool
    ) -> Iterator[tuple[str, CoordinateSystem | None, Unit]]:
        size = abs(first.values[0])
        if not size > 0:
            return
        for axis, grid in components_at(self.geodetic[row], self.system, with_grids=size > 100 and not is_split):
            if is_split and not axis.startswith("unsigned"):
                continue
            expected = self._component(axis, grid, row)[0]
            for unit in UNITS:
                if unit.is_angle != (axis in ANGLES) or (is_split and unit.size != 1):
                    continue
                gap = abs(unit.decode(first.values)[0] - expected) * _metres_in(axis)
                if gap <= first.rounding * unit.size * _metres_in(axis) + 2 + reach:
                    yield axis, grid, unit

    def _match(self, whole: Written, place: int, axis: str, grid: CoordinateSystem | None, unit: Unit) -> Match:
        expected = self._component(axis, grid)
        is_compared = np.isfinite(whole.values) & np.isfinite(expected)
        gaps = np.abs(unit.decode(whole.values[is_compared]) - expected[is_compared]) * _metres_in(axis)
        gap = float(np.nan_to_num(gaps, nan=np.inf).max()) if len(gaps) else np.inf
        rounding = whole.rounding * unit.size * _metres_in(axis)
        tolerance = max((rounding + self._rounding_of(axis)) / 2 + 1e-6, EXACT)
        return Match(place, axis, grid, unit, gap, rounding, tolerance)

    def _component(self, axis: str, grid: CoordinateSystem | None, row: int | None = None) -> Array:
        if (axis, grid, row) not in self._components:
            geodetic = self.geodetic if row is None else self.geodetic[[row]]
            with np.errstate(invalid="ignore"):
                self._components[axis, grid, row] = component(axis, grid, geodetic, self.system)
        return self._components[axis, grid, row]

    def _rounding_of(self, axis: str) -> float:
        if self._rounding is None:
            self._rounding = rounding_of_geometry(self.geodetic[self._placed], self.system)
        of_heights = min(last_digit(self.geodetic[:, 2], 1e-6), 0.01) if axis in ("x", "y", "z", "height") else 0.0
        return of_heights if axis == "height" else self._rounding + of_heights


def _metres_in(axis: str) -> float:
    return METRES_PER_DEGREE if axis in ANGLES else 1.0


def _numbers(cells: Any, place: int) -> Written:
    numbers = as_numbers(cells)
    if numbers is not None:
        return Written(numbers, last_digit(numbers, 1e-15 * np.abs(np.nan_to_num(numbers)).max()))
    found: list[Figure | None] = [next(iter(figures(cell)[place:]), None) for cell in cells]
    values = np.array([figure.value if figure else np.nan for figure in found], dtype=float)
    return Written(values, min((figure.rounding for figure in found if figure), default=0.0))
