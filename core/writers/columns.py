"""What the layouts share: a column of a file, the points' names, and the user's own fields."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..base.numbers import number_or_nan
from ..base.patterns import regex
from ..geodesy.frames import find_frame
from ..geodesy.projection import CoordinateSystem
from ..table.headings import name_field, role_of, understand
from ..table.our_fields import FROM_CRS, SIGMA, SOLUTION, Columns, to_list
from ..table.reading import Fit, PositionColumn
from ..table.source_frame import stated_epochs, stated_frames
from ..table.table import Table

_KEYS = ("fid", "ogc_fid")
_DELIVERED_HEIGHTS = ("msl_height", "msl_sigma", "msl_model")
_GML_ID = regex(r"\D.*\.\d+")  # points.17
_EPSG_CODE = regex(r"EPSG:\d+")
_METRES_PER_UNIT = {"m": 1.0, "ft": 0.3048, "ftUS": 1200 / 3937}


class Column(NamedTuple):
    """One column of a file that is written."""

    heading: str
    values: list[Any]
    """One for each row, with None for an empty cell."""
    decimals: int | None = None
    """How many a measure is shown with. None for values that are written as they are."""


def number_column(heading: str, values: Any, decimals: int = 3) -> Column:
    """Return a column of rounded numbers, with an empty cell for each NaN."""
    rounded = np.round(values, decimals) + 0.0  # Adding zero turns −0.0 into 0.0.
    return Column(heading, to_list(rounded), decimals)


def names_of(table: Table) -> list[str]:
    """Return each point's name, or its number if it has none."""
    names = []
    for name, row in zip(table.values(name_field(table.columns)), table.row_numbers.tolist()):
        if name in (None, ""):
            names.append(str(row + 1))
        elif isinstance(name, float):
            names.append(str(name).removesuffix(".0"))
        else:
            names.append(str(name))
    return names


def unit_name(system: CoordinateSystem) -> str:
    """Return "m", "ft" or "ftUS" for the unit of a CRS, or else its length, such as "0.201168 m"."""
    for name, metres in _METRES_PER_UNIT.items():
        if math.isclose(metres, system.metres_per_unit):
            return name
    return f"{system.metres_per_unit:g} m"


def own_fields(table: Table, coordinates: Columns) -> list[str]:
    """Return the fields that a file carries beside its layout's own columns, so that none of the user's is lost.

    Those are all that have values and do not just repeat the zone or the projection, less the `_covered_fields`.
    """
    covered = _covered_fields(table, coordinates)
    kept = []
    for name in table.columns:
        if name in covered:
            continue
        values = table.values(name)
        is_zone = role_of(name) == "zone" and values == coordinates["utm_zone"]
        is_projection = role_of(name) == "crs" and set(values) == {table.crs.name}
        is_empty = all(value in (None, "") for value in values)
        if not (is_zone or is_projection or is_empty):
            kept.append(name)
    return kept


def _covered_fields(table: Table, coordinates: Columns) -> set[str]:
    """Return the fields that a layout shows in its own way or has no use for: ours, the name and the position."""
    has_heights = bool(np.isfinite(coordinates["ell_height"]).any())
    covered = {name for name in table.columns if table.is_ours(name)}
    covered.update([FROM_CRS, *_DELIVERED_HEIGHTS, name_field(table.columns)])
    covered.update(_bookkeeping_fields(table))
    covered.update(_fields_of_the_position(table, has_heights))
    return covered.difference(_unreadable_fields(table))


def _unreadable_fields(table: Table) -> list[str]:
    """Return the fields of our names that hold what our columns cannot show, such as an unknown frame or "5 cm"."""
    names = []
    if not all(find_frame(str(value)) for value in set(_filled(table, "frame"))):
        names.append("frame")
    is_filled = np.array([value not in (None, "") for value in table.values("epoch")], dtype=bool)
    if np.isnan(stated_epochs(table, stated_frames(table))[is_filled]).any():
        names.append("epoch")
    for name in (*SIGMA, "msl_height", "msl_sigma"):
        if any(math.isnan(number_or_nan(value)) for value in _filled(table, name)):
            names.append(name)
    return names


def _bookkeeping_fields(table: Table) -> list[str]:
    """Return the fields that a format or an import added. Their values tell them from a user's of the same names."""
    names = [name for name in _KEYS if _is_key(table, name)]
    if all(_GML_ID.fullmatch(str(value)) for value in _filled(table, "gml_id")):
        names.append("gml_id")
    if all(value == table.crs.name or _EPSG_CODE.fullmatch(str(value)) for value in _filled(table, "crs")):
        names.append("crs")
    # A publisher's list has DOMES numbers, and numbers its solutions. A user's may say FIX or FLOAT.
    if table.has(*SOLUTION, "domes") and _holds_only(table, "solution", int, float):
        names += SOLUTION
    return names


def _is_key(table: Table, name: str) -> bool:
    """Return whether a field such as fid is only a format's key to its rows, and so means nothing to a client."""
    is_from_layer = bool(table.shapes)
    if is_from_layer:  # Its keys may have gaps, where features were deleted.
        return _holds_only(table, name, int)
    # A sheet needs no key. Its numbers are the user's own, unless they only count the rows.
    return table.values(name) == (table.row_numbers + 1).tolist()


def _filled(table: Table, name: str) -> list[Any]:
    return [value for value in table.values(name) if value not in (None, "")]


def _holds_only(table: Table, name: str, *kinds: type) -> bool:
    return all(isinstance(value, kinds) for value in _filled(table, name))


def _fields_of_the_position(table: Table, has_heights: bool) -> set[str]:
    """Return the user's fields that only repeat the position: they equal it, and their headings say no more.

    A field of heights does so only if the file has our own heights, as `has_heights` says.
    """
    if not table.reading:
        return set()
    columns = table.reading.position_columns
    names: set[str] = set()
    for column in columns:
        heading = understand(column.names[0])
        says_only_its_axis = heading.is_whole and not heading.frame
        if column.axis == "height":
            is_repeated = has_heights and column.fit is Fit.EXACT
        else:
            is_repeated = _is_exact_pair(column, columns)
        if is_repeated and says_only_its_axis:
            names.update(column.names)
    return names


def _is_exact_pair(column: PositionColumn, columns: Sequence[PositionColumn]) -> bool:
    """Return whether a coordinate equals the position, as do all others of its grid and unit.

    East and north stay or go together: if one differs from the position, the other is kept too.
    """
    for other in columns:
        is_same_grid = other.axis != "height" and (other.grid, other.unit) == (column.grid, column.unit)
        if is_same_grid and other.fit is not Fit.EXACT:
            return False
    return True
