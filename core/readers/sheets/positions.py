"""A table's coordinates, of whichever kind, as longitude, latitude and height."""

from __future__ import annotations

import re

import numpy as np

from ...arrays import Array, length, vectors
from ...geodesy.ellipsoid import SEMI_MAJOR_AXIS, geocentric_to_geodetic
from ...geodesy.projection import CoordinateSystem
from ...messages import tr
from ...numbers import number_or_nan, parse_angle, parse_number
from ...table.headings import plain, says_south_or_west
from ...table.stations import ECEF
from . import projected
from .roles import Roles
from .sheet import Sheet

# Where a table has more than one kind of coordinates, geocentric ones are used, and else the first kind here.
POSITIONS = (ECEF, ("lon", "lat"), ("east", "north"), ("x", "y"))
SAMPLE = 200
_MINUTES = ("m|mm|min|minutos?|minutes?", r"[0-5]?\d([.,]\d*)?\W?")
_SECONDS = ("s|ss|se[gc]|segundos?|seconds?", _MINUTES[1])
_HEMISPHERE = ("ns|[el][wo]|[wo][el]|hem\\w*", "[NSEWLO]")


def read_positions(roles: Roles, system: CoordinateSystem | None) -> tuple[Array, str, CoordinateSystem | None]:
    """The positions, a word for their kind, and their projection if they share one."""
    kinds = [axes for axes in POSITIONS[-1 if {"x", "y"} <= roles.named.keys() else 0 :] if roles.has(*axes)]
    if kinds[0] == ECEF and kinds[1:] and not all(roles.peek("ecef_x")):
        del kinds[0]  # A point without height has no geocentric coordinates.
    axes = _geocentric_axes(roles, system) or kinds[0]
    roles.marks = set().union(*(roles.sheet.marks(roles.column(axis)) for axis in axes))
    if len(axes) == 3:
        return geocentric_to_geodetic(vectors(*(roles.numbers(axis, True) for axis in axes))), tr("geocentric"), None
    first, second = axes
    if first == "lon" or (first == "x" and not _mostly(r"\W*\d{4}.*|.*\d[.,' ]\d{3}[.,' ]\d.*", roles.cells("y"))):
        geodetic = vectors(_angles(roles, first, "lon"), _angles(roles, second, "lat"), _heights(roles))
        return geodetic, tr("geographic"), None
    if first == "x" and system and system.north_first and "x" not in roles.named:
        roles.warnings.append(
            tr("X is taken as east and Y as north, though {crs} has them the other way round.", crs=system.name)
        )
    grid = vectors(roles.numbers(first, True), roles.numbers(second, True), _heights(roles))
    geodetic, shared = projected.to_geodetic(grid, roles, system)
    return geodetic, tr("projected"), shared


def _mostly(pattern: str, cells: list[str]) -> bool:
    filled = [cell[:100] for cell in cells[:SAMPLE] if cell]
    return bool(filled) and sum(bool(re.fullmatch(pattern, cell, re.IGNORECASE)) for cell in filled) >= len(filled) / 2


def _geocentric_axes(roles: Roles, system: CoordinateSystem | None) -> tuple[str, ...] | None:
    """X, Y and Z can be anything, so their values decide, together with the CRS."""
    if not roles.has("x", "y", "z") or (roles.has(*ECEF) and "x" not in roles.named):
        return None
    xyz = vectors(*(list(map(number_or_nan, roles.peek(axis)[:SAMPLE])) for axis in "xyz"))
    on_surface = np.abs(length(xyz) - SEMI_MAJOR_AXIS) < 1e5
    # UTM coordinates near 33° S are as far from their origin as the surface is from the geocentre.
    like_utm = (np.abs(xyz[:, 2]) < 1e4) & (xyz[:, :2] > 0).all(axis=1)
    return ("x", "y", "z") if (on_surface & ~like_utm).any() or (system and system.kind == "geocentric") else None


def _angles(roles: Roles, role: str, axis: str) -> Array:
    sheet, column, heading = roles.sheet, roles.column(role), roles.heading(role)
    if re.search(r"\brad|mmss", plain(heading)):
        raise sheet.document.error(
            tr('the column "{name}" is not in degrees, or in degrees, minutes and seconds.', name=heading)
        )
    for following in _parts_after(sheet, column):
        sheet.columns[column] = [
            f"{own} {more}".strip() for own, more in zip(sheet.columns[column], sheet.columns[following])
        ]
        roles.used[following] = role
    cells = sheet.columns[column]
    roles.marks |= set(".,") & set("".join(cells))

    def parse(text: str) -> float:
        try:
            return parse_number(text.replace(",", ".").replace(" ", "x"))
        except ValueError:
            return parse_angle(text, axis)

    degrees = sheet.parse(column, parse, required=True)
    if says_south_or_west(heading):
        degrees[[not re.search("^[-+−]|[A-Za-z]", cell) for cell in cells]] *= -1
    return degrees


def _parts_after(sheet: Sheet, column: int) -> list[int]:
    """The columns right after an angle's that hold its minutes, seconds and hemisphere, by heading and by content."""
    parts = [_MINUTES, _SECONDS] if _mostly(r"\W?\d+\W?", sheet.columns[column]) else []
    following, found = list(range(column + 1, len(sheet.columns))), []
    for heading, content in (*parts, _HEMISPHERE):
        if following:
            letters = re.sub(r"[\W_]", "", plain(sheet.headings[following[0]]))
            heading_fits = re.fullmatch(f"((lat|lon)?({heading})(lat|lon)?)?", letters)
            if heading_fits and _mostly(content, sheet.columns[following[0]]):
                found.append(following.pop(0))
    return found


def _heights(roles: Roles) -> Array:
    if roles.has("z", "height") and "z" not in roles.named:
        z_columns = roles.candidates.pop("z")
        # Where grid coordinates stand beside degrees, Z goes with the grid.
        roles.candidates["height"] += [] if roles.has("lat", "east") else z_columns
    if role := next(filter(roles.has, ("z", "height")), None):
        heights = roles.numbers(role)
        if len(heights) < 2 or heights.any():
            return heights
        roles.notes.append(tr("All heights are 0, which is taken to mean that there are none."))
        return heights * np.nan
    unread = [cells for column, cells in enumerate(roles.sheet.columns) if column in roles.candidates.get(None, ())]
    (roles.warnings if any(_mostly(r"-?\d{1,4}[.,]\d+", cells) for cells in unread) else roles.notes).append(
        tr(
            "No column of ellipsoidal heights was found, so the points have no height. One can be named under the "
            "advanced parameters."
        )
    )
    return np.full(len(roles.sheet.lines), np.nan)
