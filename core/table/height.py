"""Which column of a table, if any, holds the ellipsoidal height."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Array
from ..base.messages import tr
from ..geodesy.ellipsoid import geocentric_to_geodetic
from .headings import understand
from .height_kinds import (
    LARGEST_HEIGHT,
    LARGEST_SEPARATION,
    OTHER_KINDS,
    SAME_HEIGHT,
    HeightLabel,
    columns_about_geoid,
    could_be_other_height,
    height_candidates,
    height_label,
    is_all_zeros,
    is_headed_ellipsoidal,
    is_pole_beside,
    is_same_height,
    looks_like_object,
    looks_like_pole,
)
from .options import Purpose
from .our_fields import ECEF
from .reading import Source, Statement
from .roles import HEIGHT_ROLES
from .title import has_word
from .worksheet import Worksheet, are_equal

MOST_LISTED = 5
"""Columns that a warning names."""
SMALLEST_SEPARATION = 1.0
"""Metres by which two heights must differ to be of different kinds."""
FAR_FROM_ZERO = LARGEST_SEPARATION / 2
"""Metres. Among heights that are all beyond this, one of exactly 0 was hardly measured."""


def choose_height(sheet: Worksheet) -> Statement:
    """Take the column of ellipsoidal heights in a table without geometry.

    The statement says why there are no heights. It is empty if a column, or X, Y and Z, give them.
    """
    if "ecef_x" in sheet.taken:
        _compare_with_geocentric(sheet)
        return Statement()
    doubts_before = len(sheet.doubts)
    column = height_column(sheet)
    if column is None:
        is_explained = len(sheet.doubts) > doubts_before
        if not is_explained:
            doubt_missing_height(sheet)
        return Statement(tr("none"), Source.HEADING)
    if is_all_zeros(sheet, column):
        return Statement(tr("none, since all are 0"), Source.VALUES)
    take_height(sheet, column)
    return Statement()


def height_column(sheet: Worksheet) -> int | None:
    """Return the column of ellipsoidal heights, if there is a clear one, and note the doubts about it."""
    if given := sheet.chosen("height", "z"):
        return given[0]
    candidates = height_candidates(sheet)
    if not candidates:
        return _sole_partly_understood_height(sheet)
    best, *others = candidates
    label = height_label(sheet, best)
    heights = sheet.metres(best)
    rivals = [column for column in others if not are_equal(sheet.metres(column), heights, SAME_HEIGHT)]
    if equally_clear := [column for column in rivals if height_label(sheet, column) is label]:
        sheet.stop_for_rivals([best, *equally_clear], "height")
        return None
    if label is not HeightLabel.ELLIPSOIDAL and not check_unstated_height(sheet, best, rivals):
        return None
    _warn_of_rivals(sheet, best, rivals)
    return best


def _warn_of_rivals(sheet: Worksheet, column: int, rivals: list[int]) -> None:
    """Warn of each rival of the chosen column that passes neither for a height above the geoid nor for a pole's."""
    heights = sheet.metres(column)
    for rival in rivals:
        is_plain = height_label(sheet, rival) is HeightLabel.PLAIN
        is_above_geoid = is_plain and could_be_other_height(sheet.metres(rival), heights)
        if not (is_above_geoid or is_pole_beside(sheet, rival, heights)):
            _warn_of_second_height(sheet, column, [rival])


def check_unstated_height(sheet: Worksheet, column: int, rivals: list[int]) -> bool:
    """Note the doubts about a height whose heading does not state its kind, and return whether it can be ellipsoidal.

    It cannot if it equals a height above the geoid or a pole's, or looks like a pole's beside a likelier height.
    `rivals` are the other columns that could be the ellipsoidal height.
    """
    heights = sheet.metres(column)
    other_kinds = heights_above_geoid(sheet) + sheet.with_role("pole")
    if equal_columns := _columns_equal_to(sheet, heights, other_kinds):
        _warn_of_equal_height(sheet, column, equal_columns)
        return False
    _doubt_equal_elevation(sheet, column)

    for rival in _columns_different_from(sheet, heights, rivals):
        if _may_be_pole_beside(sheet, column, rival):
            _stop_for_pole(sheet, column, rival)
            return False

    perhaps_above_geoid = _elevations(sheet) + heights_above_geoid(sheet)
    for other in _columns_different_from(sheet, heights, perhaps_above_geoid):
        if _may_be_pole_beside(sheet, column, other):
            _stop_for_pole(sheet, column, other)
            return False
        _doubt_different_height(sheet, column, other)

    _doubt_accepted_height(sheet, column)
    return True


def _elevations(sheet: Worksheet) -> list[int]:
    """Return the columns of numbers under a heading such as "Cota", which may mean either kind of height."""
    return sheet.with_numbers(sheet.understood("elevation"))


def _doubt_equal_elevation(sheet: Worksheet, column: int) -> None:
    """Warn where a plain height equals an elevation, and no other column is the height above the geoid."""
    is_plain = height_label(sheet, column) is HeightLabel.PLAIN
    equal_elevations = _columns_equal_to(sheet, sheet.metres(column), _elevations(sheet))
    if equal_elevations and is_plain and not heights_above_geoid(sheet):
        warn_of_elevation(sheet, sheet.names([column]), equal_elevations[0])


def _may_be_pole_beside(sheet: Worksheet, column: int, other: int) -> bool:
    """Whether a height is as low as a pole's, and the different height `other` suggests that it is one.

    It does if the two are too far apart to be heights of one point, or if `other` may as well be the ellipsoidal one.
    """
    heights = sheet.metres(column)
    if not looks_like_pole(heights):
        return False
    if _are_too_far_apart(sheet.metres(other), heights):
        return True
    is_plain = height_label(sheet, column) is HeightLabel.PLAIN
    return is_plain and other not in heights_above_geoid(sheet)


def _doubt_different_height(sheet: Worksheet, column: int, other: int) -> None:
    """Warn of a height that differs by more than the geoid explains, or that is as likely to be the ellipsoidal one."""
    is_too_far = _are_too_far_apart(sheet.metres(other), sheet.metres(column))
    is_plain = height_label(sheet, column) is HeightLabel.PLAIN
    is_as_likely = is_plain and other in _elevations(sheet)
    if is_too_far or is_as_likely:
        _warn_of_second_height(sheet, column, [other])


def heights_above_geoid(sheet: Worksheet) -> list[int]:
    """Return the columns of numbers that are headed as heights above the geoid."""
    return sheet.with_numbers(sheet.with_role("sea_height"))


def _doubt_accepted_height(sheet: Worksheet, column: int) -> None:
    """Note the doubts that remain about a height of no stated kind that equals no height above the geoid."""
    is_plain = height_label(sheet, column) is HeightLabel.PLAIN
    if is_plain and not heights_above_geoid(sheet):  # Beside one of those, it can only be the other kind.
        doubt_plain_height(sheet, sheet.names([column]), sheet.choices([column], "height", "other"))
    may_be_of_object = is_plain or sheet.geometry  # A file's "h" is the geodetic symbol, but a layer's may be a tree's.
    if may_be_of_object:
        _doubt_height_of_object(sheet, column)
    if likelier := _partly_understood_ellipsoidal(sheet):
        _warn_of_second_height(sheet, column, likelier)


def _partly_understood_ellipsoidal(sheet: Worksheet) -> list[int]:
    """Return the heights that are headed as ellipsoidal with a word left over, as "Altura elipsoidal média" is.

    That of a rover's base is left out, since it is another point's.
    """
    columns = [column for column in sheet.partly_understood("height") if not sheet.headings[column].says("base")]
    return [column for column in columns if height_label(sheet, column) is HeightLabel.ELLIPSOIDAL]


def _are_too_far_apart(first: Array, second: Array) -> bool:
    """Whether two heights mostly differ by more than the geoid and the ellipsoid do."""
    return bool(np.nanmedian(np.abs(first - second)) > LARGEST_SEPARATION)


def _columns_equal_to(sheet: Worksheet, heights: Array, columns: list[int]) -> list[int]:
    return [column for column in columns if is_same_height(sheet.metres(column), heights)]


def _columns_different_from(sheet: Worksheet, heights: Array, columns: list[int]) -> list[int]:
    return [column for column in columns if not is_same_height(sheet.metres(column), heights)]


def _warn_of_equal_height(sheet: Worksheet, column: int, equal_columns: list[int]) -> None:
    text = tr(
        'The column "{name}" equals {other}, so it is not taken as the ellipsoidal height.',
        name=sheet.cells.headings[column],
        other=sheet.names(equal_columns),
    )
    sheet.warn(text, sheet.choices([column], "height"))


def _stop_for_pole(sheet: Worksheet, column: int, other: int) -> None:
    text = tr(
        'The column "{name}" may be the height of the pole, beside {other}. Which is the ellipsoidal height?',
        name=sheet.cells.headings[column],
        other=sheet.names([other]),
    )
    sheet.stop(text, [*sheet.choices([other, column], "height"), sheet.setting(column, "other")])


def _doubt_height_of_object(sheet: Worksheet, column: int) -> None:
    if sheet.headings[column].says("height", "h") and looks_like_object(sheet, column):
        text = tr(
            'The column "{name}" is taken as the ellipsoidal height, but looks like that of a pole or a tree.',
            name=sheet.cells.headings[column],
        )
        sheet.warn(text, sheet.choices([column], "height", "other"))


def doubt_plain_height(sheet: Worksheet, name: str, choices: list[str]) -> None:
    """Doubt a height of no stated kind in a table that speaks of the geoid, since it may be above that.

    `name` is the height as a message calls it. With no `choices`, the user is offered to ignore the columns that speak
    of the geoid.
    """
    if geoids := columns_about_geoid(sheet):
        text = tr(
            "{name} may be a height above the geoid, since the table has {geoid}. Is it the ellipsoidal height?",
            name=name,
            geoid=sheet.names(geoids),
        )
        ignore_the_geoids = "; ".join(sheet.choices(geoids, "other"))
        sheet.stop(text, choices or [ignore_the_geoids])
    if has_word(sheet.cells.title, "sea", "geoid") and not has_word(sheet.cells.title, "ellipsoidal"):
        text = tr(
            "{name} is taken as the ellipsoidal height, but the title speaks of heights above the geoid.", name=name
        )
        sheet.warn(text, choices)


def _sole_partly_understood_height(sheet: Worksheet) -> int | None:
    """Return the height whose heading has words left over, where it has no rival."""
    columns = sheet.with_numbers(sheet.partly_understood("height", "z"))
    columns = [column for column in columns if not looks_like_pole(sheet.metres(column))]
    if explicit := [column for column in columns if height_label(sheet, column) is HeightLabel.ELLIPSOIDAL]:
        columns = explicit
    elif sheet.with_role("elevation", "geoid"):
        return None  # The table's heights may be above the geoid.
    if len(columns) == 1 and _belongs_to_position(sheet, columns[0]):
        return columns[0]
    return None


def _belongs_to_position(sheet: Worksheet, column: int) -> bool:
    """Whether a height is not that of another position, as "Base height" is beside an unused "Base latitude"."""
    words = sheet.headings[column].left_over
    unused = set(sheet.partly_understood("lat", "north", "y")) - sheet.taken_numbers
    return not any(sheet.headings[other].left_over == words for other in unused)


def take_height(sheet: Worksheet, column: int) -> None:
    """Use a column as the ellipsoidal height, and note the doubts about its name, unit and values."""
    heading = sheet.headings[column]
    sheet.take(sheet.length(column, "height"))
    is_named_as_other_kind = understand(heading.text).role in OTHER_KINDS  # By its name alone, whatever the user says.
    if sheet.geometry and column in sheet.given and is_named_as_other_kind:
        text = tr(
            'The name of the height field, "{name}", says that it holds no ellipsoidal heights. It is used as '
            "if it did.",
            name=heading.text,
        )
        sheet.warn(text)
    if not heading.length_unit:
        _doubt_unit(sheet, column)
    doubt_zeros(sheet, sheet.metres(column))
    doubt_mixed_heights(sheet, sheet.metres(column), sheet.names([column]))


def doubt_mixed_heights(sheet: Worksheet, heights: Array, name: str) -> None:
    """Warn of heights that equal those above the geoid in some rows, and are far from them in others."""
    for column in sheet.with_role("sea_height"):
        gaps = np.abs(sheet.metres(column) - heights)
        is_equal = (gaps < SAME_HEIGHT) & (heights != 0)
        if is_equal.any() and (gaps > SMALLEST_SEPARATION).any():
            text = tr(
                "{name} is taken as the ellipsoidal height, but it equals {twin}, which is above the geoid, in: "
                "{rows}.",
                name=name,
                twin=sheet.names([column]),
                rows=sheet.row_names(np.flatnonzero(is_equal)),
            )
            sheet.warn(text)


def _doubt_unit(sheet: Worksheet, column: int) -> None:
    """Doubt a height with no unit, which is taken as metres, where the table has other lengths in feet."""
    choices = sheet.choices([column], "height (m)", "height (ft)", "height (ftUS)")
    text = tr('The table has lengths in feet, and "{name}" states no unit.', name=sheet.cells.headings[column])
    for unit_column in sheet.with_role("unit"):
        if any(_is_feet(understand(cell).length_unit) for cell in sheet.cells.distinct(unit_column)):
            sheet.stop(text, choices)
            return
    lengths = sheet.with_role("east", "x", *HEIGHT_ROLES)
    if any(_is_feet(sheet.headings[other].length_unit) for other in lengths):
        sheet.warn(text + " " + tr("It is taken as metres."), choices)


def _is_feet(unit: str) -> bool:
    return unit in ("ft", "us_ft", "international_ft")


def doubt_zeros(sheet: Worksheet, heights: Array) -> None:
    """Warn of heights of exactly 0, where all others are far from 0."""
    if sheet.options.purpose is Purpose.ROVER:
        return  # Its job warns of every such height, in a geometry too.
    is_zero = heights == 0
    measured = np.abs(heights[np.isfinite(heights) & ~is_zero])
    others_are_far_from_zero = len(measured) > 0 and measured.min() > FAR_FROM_ZERO
    if is_zero.any() and others_are_far_from_zero:
        text = tr(
            "A height of exactly 0 is taken as measured, in: {rows}. Leave a height empty if it is unknown.",
            rows=sheet.row_names(np.flatnonzero(is_zero)),
        )
        sheet.warn(text)


def doubt_missing_height(sheet: Worksheet) -> None:
    """Warn that the points have no height, where a column that is not used might be it."""
    columns = sheet.with_numbers(sheet.with_role("height", "z", "elevation", "sea_height"))
    if not columns and not sheet.geometry:
        for column, heading in enumerate(sheet.headings):
            if not heading.role and not heading.says("measure") and _looks_like_heights(sheet, column):
                columns.append(column)
    used = sheet.taken_numbers | sheet.given
    unused = [column for column in columns if column not in used][:MOST_LISTED]
    if unused:
        text = tr(
            "No column of ellipsoidal heights was found, so the points have no height. Not taken for one: {names}.",
            names=sheet.names(unused),
        )
        possible = [column for column in unused if sheet.headings[column].role != "sea_height"]
        sheet.warn(text, sheet.choices(possible, "height", "other"))


def _looks_like_heights(sheet: Worksheet, column: int) -> bool:
    """Whether at least half of a column's cells are numbers with decimals, of a height's size."""
    sample = sheet.cells.sample(column)
    starts_with_number = sample and sample[0].lstrip("-")[:1].isdigit()
    if not starts_with_number:
        return False  # This spares parsing a long column of text.
    values = sheet.numbers(column)
    has_decimals = values % 1 > 0
    could_be_height = has_decimals & (np.abs(values) < LARGEST_HEIGHT)
    return bool(could_be_height.mean() >= 0.5)


def _compare_with_geocentric(sheet: Worksheet) -> None:
    """Warn where a column of ellipsoidal heights differs from the height that X, Y and Z give."""
    stated = [column for column in sheet.understood("height") if is_headed_ellipsoidal(sheet, column)]
    if not stated:
        return
    xyz = np.column_stack([sheet.metres(sheet.taken[role].number) for role in ECEF])
    rounding = sheet.cells.rounding(stated[0]) + sheet.cells.rounding(sheet.taken["ecef_x"].number)
    heights = geocentric_to_geodetic(xyz)[:, 2]
    differs = np.abs(heights - sheet.metres(stated[0])) > rounding + SAME_HEIGHT
    if differs.any():
        text = tr(
            'The column "{name}" differs from the height that X, Y and Z give, which is used, in: {rows}.',
            name=sheet.cells.headings[stated[0]],
            rows=sheet.row_names(np.flatnonzero(differs)),
        )
        sheet.warn(text)


def _warn_of_second_height(sheet: Worksheet, column: int, others: list[int]) -> None:
    text = tr(
        'The column "{name}" is taken as the ellipsoidal height, but there is a second height, {other}.',
        name=sheet.cells.headings[column],
        other=sheet.names(others),
    )
    sheet.warn(text, sheet.choices([column, *others], "height"))


def warn_of_elevation(sheet: Worksheet, name: str, elevation: int) -> None:
    """Warn that the height called `name` equals the column `elevation`, whose heading may mean either kind."""
    text = tr(
        "{name} is taken as the ellipsoidal height, but it equals {twin}, which may be above the geoid.",
        name=name,
        twin=sheet.names([elevation]),
    )
    sheet.warn(text, sheet.choices([elevation], "height", "orthometric height"))
