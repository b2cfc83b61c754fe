"""Latitude and longitude, in one column or with their minutes, seconds and hemisphere in others."""

from __future__ import annotations

import re

import numpy as np

from ..base.arrays import Array, Mask
from ..base.messages import tr
from ..base.patterns import regex
from .cells import Cells, Parsed
from .headings import folded
from .reading import Column, Source
from .worksheet import Worksheet

# The words for each hemisphere, by the sign that it gives an angle.
_SIDES = {
    "lat": {1: "n north norte +", -1: "s south sul sur -"},
    "lon": {1: "e l east este leste +", -1: "w o west oeste -"},
}
# What programs call a column that has no heading: "", "7", "field_7", "Unnamed: 7".
_NO_HEADING = regex(r"(field|column|unnamed)?[\W_]*\d*", re.IGNORECASE)
# The sign or the hemisphere in "-15.9" and "15.9 S". A small s stands for seconds.
_SIGN_OR_HEMISPHERE = regex("^[-+−]|[NSEWLOnewlo]")


def angle_columns(sheet: Worksheet, column: int, axis: str) -> dict[str, Column]:
    """Return the columns of the angle whose degrees are in `column`, by their roles.

    For the axis "lat" they are "lat" and, where the table has them, "lat_minutes", "lat_seconds" and "lat_hemisphere".
    """
    degrees = sheet.column(column, axis, unit="°")
    if sheet.headings[column].says("south", "s", "west"):
        negative_side = "south" if axis == "lat" else "west"
        degrees = degrees._replace(unit=negative_side, factor=-1.0)
    columns = {axis: degrees}

    last_part_column = column
    for part in ("minutes", "seconds"):
        role = f"{axis}_{part}"
        candidates = sheet.chosen(role)
        if not candidates and has_whole_degrees(sheet, column, axis):
            candidates = sheet.understood(role) or _next_if_part(sheet, last_part_column, part)
        if candidates:
            last_part_column = _nearest_after(candidates, column)
            columns[role] = sheet.column(last_part_column, role)
    if candidates := _hemisphere_columns(sheet, axis, last_part_column):
        role = f"{axis}_hemisphere"
        columns[role] = sheet.column(_nearest_after(candidates, column), role, Source.HEADING)
    return columns


def has_whole_degrees(sheet: Worksheet, column: int, axis: str) -> bool:
    """Whether at least half of a column's angles have no fraction."""
    degrees = sheet.cells.angles(column, axis).values
    degrees = degrees[np.isfinite(degrees)]
    return bool(len(degrees) and (degrees % 1 == 0).mean() >= 0.5)


def could_be_minutes(sheet: Worksheet, column: int) -> bool:
    """Whether a column exists, and at least half of its numbers are no more than 60."""
    if column >= len(sheet.headings):
        return False
    values = np.abs(_minutes_or_seconds(sheet.cells, column).values)
    half = max(np.isfinite(values).sum() / 2, 1)
    return bool((values <= 60).sum() >= half)


def _minutes_or_seconds(cells: Cells, column: int) -> Parsed:
    """Parse a column of minutes or seconds. It is read as angles, whose parser takes signs such as the ′ of 56′."""
    return cells.angles(column, "lat")


def holds_sides(sheet: Worksheet, column: int, axis: str) -> bool:
    """Whether a column exists, and most of its cells name a hemisphere of this axis."""
    if column >= len(sheet.headings):
        return False
    texts = sheet.cells.sample(column)
    hemispheres = [text for text in texts if side_of(text, axis)]
    return len(hemispheres) > len(texts) / 2


def side_of(text: str, axis: str) -> int:
    """Return 1 for north or east, −1 for south or west, and 0 for any other text."""
    word = folded(text).strip(".")
    for side, words in _SIDES[axis].items():
        if word in words.split():
            return side
    return 0


def degrees_of(cells: Cells, roles: dict[str, Column], axis: str) -> Parsed:
    """Return each row's latitude or longitude in signed decimal degrees, from the columns of `angle_columns`."""
    degrees_column = roles[axis]
    angles = _sum_of_parts(cells, roles, axis)
    heading_says_south_or_west = degrees_column.factor < 0
    if heading_says_south_or_west:  # A cell's own sign or letter goes before the heading.
        has_own_side = _has_sign_or_hemisphere(cells, degrees_column)
        signed_deg = np.where(has_own_side, angles.values, -np.abs(angles.values))
        angles = Parsed(signed_deg, angles.problems)
    if hemisphere_column := roles.get(f"{axis}_hemisphere"):
        return _with_hemispheres(cells, angles, degrees_column, hemisphere_column, axis)
    return angles


def _sum_of_parts(cells: Cells, roles: dict[str, Column], axis: str) -> Parsed:
    """Return degrees + minutes / 60 + seconds / 3600. It is negative if any of its parts is, as in 0, −30, 10.5."""
    degrees = cells.angles(roles[axis].number, axis)
    problems = dict(degrees.problems)
    size_deg = np.abs(degrees.values)
    is_negative = np.signbit(degrees.values)  # Unlike "< 0", this sees the sign of −0.

    for part, in_a_degree in _minutes_and_seconds(cells, roles, axis, degrees.values):
        size_deg = size_deg + np.abs(part.values) / in_a_degree
        is_negative = is_negative | np.signbit(part.values)
        for row, problem in part.problems.items():
            problems.setdefault(row, problem)
    return Parsed(np.where(is_negative, -size_deg, size_deg), problems)


def _minutes_and_seconds(cells: Cells, roles: dict[str, Column], axis: str, degrees: Array) -> list[tuple[Parsed, int]]:
    """Return those of an angle's minutes and seconds that have a column, each with how many make a degree."""
    parts = []
    has_degrees = np.isfinite(degrees)  # Any other row has its problem already.
    # An angle such as 15.5° ends at its degrees, and one such as 15° 30.5′ at its minutes.
    follows_decimals = degrees % 1 > 0
    if minutes_column := roles.get(f"{axis}_minutes"):
        minutes = _part_of_angle(cells, minutes_column, follows_decimals, is_checked=has_degrees)
        parts.append((minutes, 60))
        follows_decimals = follows_decimals | (minutes.values % 1 > 0)
    if seconds_column := roles.get(f"{axis}_seconds"):
        seconds = _part_of_angle(cells, seconds_column, follows_decimals, is_checked=has_degrees)
        parts.append((seconds, 3600))
    return parts


def _with_hemispheres(
    cells: Cells, angles: Parsed, degrees_column: Column, hemisphere_column: Column, axis: str
) -> Parsed:
    """Return the angles with the signs that a column of hemispheres gives them.

    A row gets a problem where that contradicts the angle's own sign or letter, or where neither gives a side.
    """
    texts = cells.texts(hemisphere_column.number)
    side_by_text = {text: side_of(text, axis) for text in set(texts)}
    sides = np.array([side_by_text[text] for text in texts])
    is_negative = np.signbit(angles.values)
    has_own_side = is_negative | _has_sign_or_hemisphere(cells, degrees_column)
    own_sides = np.where(is_negative, -1, 1)
    size_deg = np.abs(angles.values)

    contradicts = has_own_side & (sides == -own_sides)
    is_missing = ~has_own_side & (sides == 0)
    is_unclear = (contradicts | is_missing) & (size_deg > 0)
    problems = dict(angles.problems)
    for row in np.flatnonzero(is_unclear).tolist():
        problem = tr(
            '{name} "{value}" is no hemisphere, or not the one that {angle} has.',
            name=hemisphere_column.heading,
            value=texts[row],
            angle=degrees_column.heading,
        )
        problems.setdefault(row, problem)
    return Parsed(np.where(sides < 0, -size_deg, angles.values), problems)


def _part_of_angle(cells: Cells, column: Column, follows_decimals: Mask, is_checked: Mask) -> Parsed:
    """Return a column's minutes or seconds, with a problem for each checked row in which they do not fit the angle.

    After whole numbers they must be there, and no more than 60. After a part with decimals they must be empty or 0.
    """
    values, unreadable = _minutes_or_seconds(cells, column.number)
    values = np.where(follows_decimals & np.isnan(values), 0.0, values)
    is_in_range = np.abs(values) <= 60
    is_surplus = follows_decimals & (values != 0)
    is_wrong = (~is_in_range | is_surplus) & is_checked
    if not is_wrong.any():
        return Parsed(values, {})

    texts = cells.texts(column.number)
    problems = {}
    for row in np.flatnonzero(is_wrong).tolist():
        misfit = tr('{name} "{value}" does not fit the rest of its angle.', name=column.heading, value=texts[row])
        problems[row] = unreadable.get(row, misfit)
    return Parsed(values, problems)


def _has_sign_or_hemisphere(cells: Cells, column: Column) -> Mask:
    """Return which cells have a sign or the letter of a hemisphere."""
    return np.array([bool(_SIGN_OR_HEMISPHERE.search(text)) for text in cells.texts(column.number)], dtype=bool)


def _next_if_part(sheet: Worksheet, column: int, part: str) -> list[int]:
    """Return a list of the next column if it can hold this part, "minutes" or "seconds", and else an empty one."""
    following = column + 1
    if following >= len(sheet.headings):
        return []
    heading = sheet.headings[following]
    is_headed_as_part = heading.role == part and heading.is_whole
    heading_fits = is_headed_as_part or _has_no_heading(sheet, following)
    return [following] if heading_fits and could_be_minutes(sheet, following) else []


def _hemisphere_columns(sheet: Worksheet, axis: str, last: int) -> list[int]:
    """Return the columns that may hold the hemisphere of an angle whose last part is in the column `last`."""
    if named := sheet.understood(f"{axis}_hemisphere"):
        return named
    candidates = sheet.understood("hemisphere")
    following = last + 1
    if following < len(sheet.headings) and _has_no_heading(sheet, following):
        candidates.append(following)
    return [column for column in candidates if holds_sides(sheet, column, axis)]


def _has_no_heading(sheet: Worksheet, column: int) -> bool:
    return column not in sheet.given and bool(_NO_HEADING.fullmatch(sheet.headings[column].text))


def _nearest_after(columns: list[int], column: int) -> int:
    """Return the nearest of `columns` to the right of `column`, or else the nearest to its left."""
    to_the_right = [other for other in columns if other >= column]
    return min(to_the_right) if to_the_right else max(columns)


def doubt_unused_parts(sheet: Worksheet, position: dict[str, Column]) -> None:
    """Stop for columns that may hold minutes, seconds or a hemisphere, and that were not tied to an angle."""
    for axis in ("lat", "lon"):
        _doubt_unused_minutes(sheet, position, axis)
        _doubt_unused_hemisphere(sheet, position, axis)


def _doubt_unused_minutes(sheet: Worksheet, position: dict[str, Column], axis: str) -> None:
    """Stop where an angle is in whole degrees, and a column that is not used may hold its minutes or seconds."""
    missing_parts = [part for part in ("minutes", "seconds") if f"{axis}_{part}" not in position]
    if not missing_parts or not has_whole_degrees(sheet, position[axis].number, axis):
        return
    missing_roles = [f"{axis}_{part}" for part in missing_parts]
    by_heading = sheet.with_role(*missing_parts, *missing_roles)
    suspects = [column for column in by_heading if not sheet.headings[column].says("m")]  # It may mean metres.
    suspects += _minutes_by_place(sheet, position, axis)
    suspects = [column for column in suspects if could_be_minutes(sheet, column)]
    _stop_if_unused(sheet, position, suspects, missing_roles)


def _minutes_by_place(sheet: Worksheet, position: dict[str, Column], axis: str) -> list[int]:
    """Return the unknown column after this angle, if each angle is followed by one that could hold minutes."""
    following = _unknown_columns_after(sheet, position)
    if not following or not all(could_be_minutes(sheet, column) for column in following.values()):
        return []
    ends_in_whole_number = has_whole_degrees(sheet, _last_column(position, axis), axis)
    return [following[axis]] if ends_in_whole_number else []


def _doubt_unused_hemisphere(sheet: Worksheet, position: dict[str, Column], axis: str) -> None:
    """Stop where no angle of this axis is negative, and a column that is not used may hold its hemisphere."""
    role = f"{axis}_hemisphere"
    is_signed = (degrees_of(sheet.cells, position, axis).values < 0).any()
    if is_signed or role in position:
        return
    suspects = sheet.with_role("hemisphere", role)
    following = _unknown_columns_after(sheet, position)
    if following and holds_sides(sheet, following["lat"], "lat") and holds_sides(sheet, following["lon"], "lon"):
        suspects.append(following[axis])
    other_axis = "lon" if axis == "lat" else "lat"
    suspects = [column for column in suspects if not holds_sides(sheet, column, other_axis)]
    _stop_if_unused(sheet, position, suspects, [role])


def _last_column(position: dict[str, Column], axis: str) -> int:
    """Return the rightmost of the columns that hold the parts of one angle."""
    return max(column.number for role, column in position.items() if role.startswith(axis))


def _unknown_columns_after(sheet: Worksheet, position: dict[str, Column]) -> dict[str, int]:
    """Return the column after each angle, by axis. It is empty unless both have headings that are not understood."""
    following = {axis: _last_column(position, axis) + 1 for axis in ("lat", "lon")}
    for column in following.values():
        if column >= len(sheet.headings) or sheet.headings[column].is_whole:
            return {}
    return following


def _stop_if_unused(sheet: Worksheet, position: dict[str, Column], columns: list[int], roles: list[str]) -> None:
    """Stop for those of `columns` that have no role yet, and offer the user these `roles` for them."""
    used = {column.number for column in position.values()} | sheet.given
    if unused := sorted(set(columns) - used):
        text = tr("A part of the latitude or the longitude may be in {names}.", names=sheet.names(unused))
        sheet.stop(text, sheet.choices(unused, *roles, "other"))
