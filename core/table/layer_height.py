"""What a layer's Z is, and which field holds the ellipsoidal height where Z does not."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Array, finite_rows
from ..base.messages import tr
from ..geodesy.ellipsoid import geocentric_to_geodetic
from .headings import SHAPEFILE_NAME
from .height import (
    check_unstated_height,
    doubt_missing_height,
    doubt_mixed_heights,
    doubt_plain_height,
    doubt_zeros,
    height_column,
    heights_above_geoid,
    take_height,
    warn_of_elevation,
)
from .height_kinds import (
    OTHER_KINDS,
    SAME_HEIGHT,
    HeightLabel,
    could_be_other_height,
    height_candidates,
    height_label,
    is_all_zeros,
    is_headed_ellipsoidal,
    is_pole_beside,
    is_same_height,
    looks_like_pole,
)
from .near_columns import is_users_field
from .our_fields import ECEF
from .reading import Geometry, Source, Statement
from .roles import HEIGHT_ROLES
from .values import is_no_data_value
from .worksheet import Worksheet

SAME_PLACE_DEG = 1e-5
"""About a metre."""
LARGE_COORDINATE = 1e3
"""Metres. A column of geocentric coordinates has some beyond this."""

_FROM_GEOMETRY = Statement("", Source.GEOMETRY)
"""The heights are the geometry's Z, if it has any, and there is nothing to say of them."""
_FROM_TAKEN_FIELD = Statement()
"""The heights are in a field that was taken. `Reading.replaces_z` decides whether they become the layer's Z."""
_FIELD_REPLACES_Z = Statement("", Source.COLUMN)
"""The heights are in a field that was taken, and take the place of the Z that the layer has."""


def choose_layer_height(sheet: Worksheet, geometry: Geometry) -> Statement:
    """Return where a layer's ellipsoidal heights come from, and take their field if they come from one.

    They are its Z, unless the layer says otherwise.
    """
    if sheet.options.any_z:
        return _FROM_GEOMETRY
    if given := sheet.chosen("height", "z"):
        take_height(sheet, given[0])
        return _FROM_TAKEN_FIELD
    if geometry.system and geometry.system.kind == "geocentric":
        return _FROM_GEOMETRY

    z = geometry.geodetic[:, 2]
    z = np.where(is_no_data_value(z), np.nan, z)
    has_z = bool(np.isfinite(z).any())
    is_our_layer = sheet.has_ecef_fields or sheet.was_read_before
    if is_our_layer and has_z:
        added_heights = sheet.field("ell_height")
        if added_heights is not None and is_users_field(sheet, added_heights):
            _warn_of_edited_heights(sheet, added_heights, z)
        return Statement(tr("Z, where an earlier step took it as ellipsoidal"), Source.GEOMETRY)
    if is_our_layer:
        return _FROM_GEOMETRY
    if not has_z:
        if _take_heights_from_fields(sheet, geometry):
            return _FROM_TAKEN_FIELD
        return _FROM_GEOMETRY
    if geometry.z_is_zero:
        return _height_for_zero_z(sheet, geometry)
    return _height_for_measured_z(sheet, geometry, z)


def _z_as_ellipsoidal() -> Statement:
    return Statement(tr("Z, as ellipsoidal"), Source.GEOMETRY)


def _height_for_zero_z(sheet: Worksheet, geometry: Geometry) -> Statement:
    """Return where the heights come from if every Z is 0: from a field, from nowhere, or from those zeros."""
    if _take_heights_from_fields(sheet, geometry):
        return _FIELD_REPLACES_Z
    # Many file formats write 0 for a missing Z. A Z above the geoid is no ellipsoidal height in any case.
    if geometry.is_file or geometry.z_is_above_geoid:
        return Statement(tr("none, since all are 0"), Source.VALUES)
    text = tr(
        "Every Z is 0, and is taken as an ellipsoidal height of 0. If there are no heights, drop the Z values first."
    )
    sheet.warn(text)
    return _z_as_ellipsoidal()


def _height_for_measured_z(sheet: Worksheet, geometry: Geometry, z: Array) -> Statement:
    """Return where the heights come from if Z has values. The fields that equal Z show what kind of height it is."""
    equal_to_z = [column for column in sheet.with_role(*HEIGHT_ROLES) if is_same_height(sheet.numbers(column), z)]
    ellipsoidal = _ellipsoidal_field(sheet, z)
    if ellipsoidal is not None and is_same_height(sheet.metres(ellipsoidal), z):
        _warn_of_edited_heights(sheet, ellipsoidal, z)
        return _z_as_ellipsoidal()
    if ellipsoidal is not None and geometry.is_points:  # One cell cannot give the heights of a line's vertices.
        return _choose_z_or_field(sheet, ellipsoidal, equal_to_z)

    other_kinds = [column for column in equal_to_z if sheet.headings[column].role in OTHER_KINDS]
    if geometry.z_is_above_geoid or other_kinds:
        user_named_the_kind = any(column in sheet.given for column in other_kinds)
        if not user_named_the_kind:
            _warn_of_other_z(sheet, other_kinds)
        return Statement(tr("none: Z is another height"), Source.VALUES)
    _doubt_z(sheet, z, equal_to_z)
    return _z_as_ellipsoidal()


def _ellipsoidal_field(sheet: Worksheet, z: Array) -> int | None:
    """Return the field that is most clearly headed as the ellipsoidal height, and does not look like a pole's."""
    for column in height_candidates(sheet):
        if is_headed_ellipsoidal(sheet, column) and not is_pole_beside(sheet, column, z):
            return column
    return None


def _warn_of_other_z(sheet: Worksheet, equal_to_z: list[int]) -> None:
    """Warn that Z is not ellipsoidal: by the fields that equal it, or with none by the layer's CRS or format."""
    if equal_to_z:
        reason = tr("The layer's Z equals {twin}, a height above the geoid or of a pole.", twin=sheet.names(equal_to_z))
    else:
        reason = tr("The layer's Z is a height above the geoid, by its CRS or its format.")
    result = tr(
        "It is left as it is, and is not used as an ellipsoidal height. If it is one, put it in a field and name that "
        "as the height field."
    )
    sheet.warn(f"{reason} {result}")


def _warn_of_edited_heights(sheet: Worksheet, column: int, z: Array) -> None:
    rows = np.flatnonzero(np.abs(sheet.metres(column) - z) >= SAME_HEIGHT)
    if len(rows):
        text = tr(
            'The field "{name}" differs from Z in: {rows}. Z is used, and the field stays as it is.',
            name=sheet.cells.headings[column],
            rows=sheet.row_names(rows),
        )
        sheet.warn(text, sheet.choices([column], "height", "other"))


def _choose_z_or_field(sheet: Worksheet, column: int, equal_to_z: list[int]) -> Statement:
    """Choose between Z and a field that differs from it and is headed as the ellipsoidal height.

    The field is taken if Z equals some other height, which keeps its values. Else Z is, with a doubt.
    """
    choices = sheet.choices([column], "height", "other")
    if other_heights := [other for other in equal_to_z if not _is_vague_height(sheet, other)]:
        text = tr(
            'The ellipsoidal heights are from the field "{name}". They replace Z, which stays in {twins}.',
            name=sheet.cells.headings[column],
            twins=sheet.names(other_heights),
        )
        sheet.warn(text, choices)
        take_height(sheet, column)
        return _FIELD_REPLACES_Z
    text = _question_of_z_or_field(sheet, column)
    if height_label(sheet, column) is HeightLabel.ELLIPSOIDAL:
        sheet.stop(text, choices)
    else:
        sheet.warn(text + " " + tr("Z is used."), choices)
    return _z_as_ellipsoidal()


def _is_vague_height(sheet: Worksheet, column: int) -> bool:
    """Whether a heading is a height with words left over, as "h ajustada" is, and so may be ellipsoidal too."""
    heading = sheet.headings[column]
    return heading.role in ("height", "z") and not heading.is_whole


def _doubt_z(sheet: Worksheet, z: Array, equal_to_z: list[int]) -> None:
    """Note the doubts about a Z that is taken as the ellipsoidal height."""
    above_geoid = heights_above_geoid(sheet)
    if not above_geoid:
        doubt_plain_height(sheet, "Z", choices=[])
    for column in equal_to_z:
        heading = sheet.headings[column]
        if heading.role == "elevation" and not above_geoid:
            warn_of_elevation(sheet, "Z", column)
        elif heading.length_unit not in ("", "m"):
            text = tr('Z equals the field "{name}", which is not in metres.', name=sheet.cells.headings[column])
            sheet.stop(text, sheet.choices([column], "height", "other"))
        elif heading.role in ("height", "z") and looks_like_pole(z):
            check_unstated_height(sheet, column, rivals=[])  # The doubts about this field hold for Z too.
    doubt_zeros(sheet, z)
    doubt_mixed_heights(sheet, z, "Z")
    if sheet.geometry and sheet.geometry.is_points:
        _doubt_second_heights(sheet, z, equal_to_z)


def _doubt_second_heights(sheet: Worksheet, z: Array, equal_to_z: list[int]) -> None:
    """Warn of a height of no stated kind that differs from Z as the geoid does from the ellipsoid."""
    columns = [column for column in height_candidates(sheet) if height_label(sheet, column) is HeightLabel.PLAIN]
    for column in columns + _cut_gnss_fields(sheet):
        heights = sheet.metres(column)
        is_other = heights.any() and column not in equal_to_z and not is_same_height(heights, z)
        if is_other and could_be_other_height(heights, z) and not is_pole_beside(sheet, column, z):
            text = _question_of_z_or_field(sheet, column) + " " + tr("Z is used.")
            sheet.warn(text, sheet.choices([column], "height", "other"))


def _cut_gnss_fields(sheet: Worksheet) -> list[int]:
    """Return the fields that may be a receiver's height under a name that a Shapefile cut, as "ESRIGNSS_A" is."""
    columns = []
    for column, heading in enumerate(sheet.headings):
        is_cut = heading.says("gnss") and not heading.role and len(heading.text) == SHAPEFILE_NAME
        if not is_cut:
            continue
        has_decimals = (sheet.numbers(column) % 1 > 0).any()  # A count, such as that of the satellites, has none.
        if has_decimals:
            columns.append(column)
    return columns


def _question_of_z_or_field(sheet: Worksheet, column: int) -> str:
    name = sheet.cells.headings[column]
    return tr('The field "{name}" differs from Z. Which of the two is the ellipsoidal height?', name=name)


def _take_heights_from_fields(sheet: Worksheet, geometry: Geometry) -> bool:
    """Take a point layer's field of heights, or else its fields of X, Y and Z. Return whether any was taken.

    A survey or a series finds the height as in a file. In other layers the heading must say "ellipsoidal", since a
    plain "altura" may be that of a tree.
    """
    if not geometry.is_points:
        return False
    if sheet.options.is_survey or sheet.options.is_series:
        return _take_heights_as_in_file(sheet, geometry)
    column = _sole_ellipsoidal_field(sheet)
    if column is None:
        return _take_geocentric_fields(sheet, geometry)
    return _take_unless_all_zeros(sheet, column)


def _take_heights_as_in_file(sheet: Worksheet, geometry: Geometry) -> bool:
    """Take the field that `height_column` finds, or else those of X, Y and Z. Return whether any was taken."""
    trial = sheet.trial()  # It holds back the doubts about the heights, which do not matter if X, Y and Z serve.
    column = height_column(trial)
    if column is None and _take_geocentric_fields(sheet, geometry):
        return True
    sheet.doubts += trial.doubts
    if column is not None:
        return _take_unless_all_zeros(sheet, column)
    if not trial.doubts:  # Any of them tells the user already why there is no height.
        doubt_missing_height(sheet)
    return False


def _take_unless_all_zeros(sheet: Worksheet, column: int) -> bool:
    """Take a field as the height, unless its zeros stand for no heights. Return whether it was taken."""
    if is_all_zeros(sheet, column):
        return False
    take_height(sheet, column)
    return True


def _sole_ellipsoidal_field(sheet: Worksheet) -> int | None:
    """Return the field whose heading says in words that it is the ellipsoidal height, if only one does."""
    columns = [column for column in height_candidates(sheet) if height_label(sheet, column) is HeightLabel.ELLIPSOIDAL]
    return columns[0] if len(columns) == 1 else None


def _take_geocentric_fields(sheet: Worksheet, geometry: Geometry) -> bool:
    """Take the fields that are the points' X, Y and Z, and return whether the layer has them."""
    columns = _geocentric_fields(sheet, geometry)
    for column, role in zip(columns, ECEF):
        # `sheet.take` would warn of unknown words in a heading, but here the values prove the role.
        sheet.taken[role] = sheet.length(column, role, Source.VALUES)
    return bool(columns)


def _geocentric_fields(sheet: Worksheet, geometry: Geometry) -> list[int]:
    """Return three fields of large numbers in a row that are the points' X, Y and Z by their values, or none."""
    columns = []
    for column, heading in enumerate(sheet.headings):
        may_be_geocentric = heading.role in (None, "x", "y", "z", *ECEF) and column not in sheet.given
        if may_be_geocentric and _holds_large_numbers(sheet, column):
            columns.append(column)
    for first in range(len(columns) - 2):
        xyz_columns = columns[first : first + 3]
        xyz = np.column_stack([sheet.metres(column) for column in xyz_columns])
        places = geocentric_to_geodetic(xyz)
        is_filled = finite_rows(places)
        gaps_deg = np.abs(places[is_filled, :2] - geometry.geodetic[is_filled, :2])
        if is_filled.any() and not (gaps_deg > SAME_PLACE_DEG).any():
            return xyz_columns
    return []


def _holds_large_numbers(sheet: Worksheet, column: int) -> bool:
    sample = sheet.cells.sample(column)
    starts_with_long_number = sample and len(sample[0]) > 4 and sample[0][-1].isdigit()
    if not starts_with_long_number:
        return False  # This spares parsing a long column of text.
    return bool((np.abs(sheet.numbers(column)) > LARGE_COORDINATE).any())
