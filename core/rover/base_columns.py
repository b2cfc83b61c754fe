"""The columns in which a rover's file gives its base, as Emlid Flow and Hi-Target write them."""

from __future__ import annotations

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, Mask, finite_rows, nan_vectors, vectors
from ..base.messages import SirgasError, tr
from ..base.numbers import number_or_nan, parse_angle
from ..base.patterns import regex
from ..geodesy.projection import CoordinateSystem
from ..table.headings import METRES_IN, Heading, folded, understand
from ..table.options import Roles
from ..table.table import Table
from ..table.values import is_no_data_value

_PHASE_CENTRE = regex(r"(centro|center|centre)\W*(de\W*)?fase|phase\W*(center|centre)|\b(apc|arp)\b")
"""Matches "centro de fase", "phase center", "APC" and "ARP"."""
_LETTERS = {"b": "latitude", "l": "longitude"}
"""Hi-Target's names for the angles."""


class BaseColumns(NamedTuple):
    """What a file says of each row's base."""

    geodetic: Array
    """Longitude, latitude and ellipsoidal height. NaN where the file gives none, or zeros."""
    names: tuple[str, ...] = ()
    """The columns that they were read from."""
    phase_centre: str = ""
    """The heading of the height, if it says that it is the antenna's."""

    @property
    def has_position(self) -> Mask:
        """Which rows have their base's longitude and latitude."""
        return finite_rows(self.geodetic[:, :2])


def base_columns(table: Table, grid: CoordinateSystem | None, roles: Roles) -> BaseColumns:
    """Return the base of each row, from latitude and longitude, or else from east and north in `grid`."""
    columns = _columns_by_role(table, roles)
    heights: Array = np.full(len(table), np.nan)
    if "height" in columns:
        heights = _metres(table, columns["height"])
        heights[is_no_data_value(heights) | (heights == 0)] = np.nan

    if "lat" in columns and "lon" in columns:
        names = (columns["lat"], columns["lon"])
        written = vectors(_angles(table, columns["lon"], "lon"), _angles(table, columns["lat"], "lat"), heights)
        geodetic = written.copy()
    elif "east" in columns and "north" in columns and grid:
        names = (columns["east"], columns["north"])
        written = vectors(_metres(table, columns["east"]), _metres(table, columns["north"]), heights)
        geodetic = grid.to_geodetic(written)
    else:
        return BaseColumns(nan_vectors(len(table)))
    is_zero = (written[:, :2] == 0).all(axis=1)
    geodetic[is_zero | ~finite_rows(geodetic[:, :2])] = np.nan

    if "height" not in columns:
        return BaseColumns(geodetic, names)
    height = columns["height"]
    is_phase_centre = _PHASE_CENTRE.search(folded(height).replace("_", " "))
    return BaseColumns(geodetic, (*names, height), phase_centre=height if is_phase_centre else "")


def _columns_by_role(table: Table, roles: Roles) -> dict[str, str]:
    """Return the names of the base's columns, as in {"lat": "Base latitude"}, less those that the user gave a role.

    Of several in one role, the first that says "ellipsoidal" is taken, or else the first.
    """
    given = {folded(name) for name, _ in roles}
    first: dict[str, str] = {}
    first_ellipsoidal: dict[str, str] = {}
    for name in table.columns:
        heading = without_base(name)
        if heading.role and heading.is_whole and folded(name) not in given:
            first.setdefault(heading.role, name)
            if heading.says("ellipsoidal"):
                first_ellipsoidal.setdefault(heading.role, name)
    return first | first_ellipsoidal


def _metres(table: Table, name: str) -> Array:
    numbers = np.array([number_or_nan(cell) for cell in table.values(name)])
    return numbers * METRES_IN[without_base(name).length_unit or "m"]


def missing_base_error(columns: BaseColumns) -> SirgasError:
    """Return the question for the coordinates that the base used."""
    question = tr(
        "Which coordinates did the base use during the survey? Copy them from the controller into BASE_USED: latitude, "
        "longitude and height, or east, north and height. If a row of the file holds them, give its name."
    )
    if not columns.names:
        return SirgasError(question)
    problem = tr("The base's columns {names} hold only zeros, or no position.", names=quoted(columns.names))
    return SirgasError(f"{problem} {question}")


def quoted(names: tuple[str, ...]) -> str:
    return ", ".join(f'"{name}"' for name in names)


def without_base(name: str) -> Heading:
    """Return the meaning of a heading such as "Base latitude" without its "base". Any other heading has no role.

    >>> [without_base(name).role for name in ("Base latitude", "Base_B", "Latitude")]
    ['lat', 'lat', None]
    """
    heading = understand(name)
    if not heading.says("base"):
        return Heading(name)
    if heading.left_over == ("base",):
        # Every other word is understood, so the heading is not read again without "base". That would shorten it,
        # and `understand` completes a word that a Shapefile has cut only in a name of exactly 10 characters.
        return Heading(name, heading.role, heading.meanings, left_over=())
    # Headings such as "Base_B" and "Base height (APC)" are understood only once those words are gone.
    rest = folded(name).replace("_", " ").replace("base", " ")
    rest = _PHASE_CENTRE.sub(" ", rest).strip(" ().-")
    return understand(_LETTERS.get(rest, rest))


def _angles(table: Table, name: str, axis: str) -> Array:
    return np.array(table.map_unique(partial(_angle_or_nan, axis=axis), table.values(name)), dtype=float)


def _angle_or_nan(cell: object, axis: str) -> float:
    if isinstance(cell, (int, float)):
        return float(cell)
    try:
        return parse_angle(str(cell), axis)
    except ValueError:
        return math.nan
