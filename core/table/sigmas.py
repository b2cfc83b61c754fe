"""Which columns hold the sigmas."""

from __future__ import annotations

import numpy as np

from ..base.messages import tr
from ..geodesy.projection import CoordinateSystem
from .headings import Heading, understand
from .our_fields import LOCAL_VELOCITY, SIGMA, VELOCITY
from .position import Position, kinds_of_position, position_of_kind
from .reading import Column
from .roles import ADDED_SIGMA_ROLES, SIGMA_ROLES
from .title import has_word
from .values import SIGMA_BY_AXIS
from .worksheet import Worksheet, are_equal

SIGMAS_IN_95_PERCENT = 1.96
"""Standard deviations in the 95% interval of a normal distribution, along one axis."""
SMALLEST_SIGMA = 5e-5
LARGEST_SIGMA = 1000.0
"""Metres. Outside these, a column holds something else, such as cofactors or serial numbers."""
SAME_SIGMA = 1e-3
"""Metres."""


def choose_sigmas(sheet: Worksheet, system: CoordinateSystem | None) -> None:
    """Take the columns of sigmas. A layer that we wrote has its own fields for them, unless the user names others."""
    for role in ADDED_SIGMA_ROLES:
        for number in sheet.understood(role):
            sheet.take(sheet.length(number, role))
    if sheet.was_read_before and not sheet.chosen(*SIGMA_ROLES):
        return
    found = {}
    for role in SIGMA_ROLES:
        if column := _sigma_column(sheet, role):
            found[role] = column
    if any(role in found for role in SIGMA_BY_AXIS):
        found = _with_axes_settled(sheet, system, found)
    if "sigma_e" in found and "sigma_n" in found:
        found.pop("sigma_2d", None)
    sheet.take(*found.values())
    _doubt_unit(sheet, list(found.values()))
    _doubt_axes(sheet, found)
    _doubt_velocity_sigmas(sheet, found)
    _doubt_unused(sheet, found)


def _with_axes_settled(
    sheet: Worksheet, system: CoordinateSystem | None, found: dict[str, Column]
) -> dict[str, Column]:
    """Return the sigmas to use, where some are headed X, Y or Z.

    These are the axes of the coordinates: geocentric ones, or else east, north and up. Sigmas that are headed
    east, north and up go before them.
    """
    position = _position_in_columns(sheet, system)
    is_geocentric_layer = bool(sheet.geometry and system and system.kind == "geocentric")
    by_xyz = {role: found[role] for role in SIGMA_BY_AXIS if role in found}
    local = {role: column for role, column in found.items() if role not in by_xyz}
    if is_geocentric_layer or "ecef_x" in position:
        has_xyz = len(by_xyz) == 3  # Fewer cannot be turned to east, north and up.
        has_enu = all(role in local for role in SIGMA)
        return by_xyz if has_xyz and not has_enu else local
    local_role_of = _local_roles_of_xyz(position)
    for role, column in by_xyz.items():
        local_role = local_role_of[role]
        local.setdefault(local_role, column._replace(role=local_role))
    return local


def _local_roles_of_xyz(position: Position) -> dict[str, str]:
    """Return what the sigmas of X, Y and Z are beside a horizontal position. X is north if it heads the northing."""
    # The heading is taken by itself, since a role that the user gives its column hides the X in it.
    x_is_north = "north" in position and understand(position["north"].heading).says("x")
    if x_is_north:
        return {"sigma_x": "sigma_n", "sigma_y": "sigma_e", "sigma_z": "sigma_u"}
    return {"sigma_x": "sigma_e", "sigma_y": "sigma_n", "sigma_z": "sigma_u"}


def _doubt_unused(sheet: Worksheet, found: dict[str, Column]) -> None:
    """Warn of columns that look like sigmas and are not used, where an axis is left without one."""
    has_east_and_north = "sigma_e" in found and "sigma_n" in found
    has_horizontal = has_east_and_north or "sigma_2d" in found or "sigma_x" in found
    has_vertical = "sigma_u" in found or "sigma_z" in found
    if has_horizontal and has_vertical:
        return
    unused = _unused_sigma_columns(sheet, found)
    if has_horizontal:  # Only the vertical sigma is missing, so only a column that is headed as one is of interest.
        unused = [column for column in unused if sheet.headings[column].role in ("sigma_u", "sigma_z")]
    if unused:
        text = tr(
            "The columns {names} are not taken as sigmas, since their axis, their unit or their values are not those "
            "of a position's sigma in metres.",
            names=sheet.names(unused),
        )
        first = unused[0]
        sheet.warn(text, sheet.choices([first], *_roles_to_offer(sheet.headings[first]), "other"))


def _unused_sigma_columns(sheet: Worksheet, found: dict[str, Column]) -> list[int]:
    """Return the columns of numbers whose headings could be a sigma's, and that are not among those `found`."""
    used = {column.number for column in found.values()}
    headed_as_sigmas = [
        column for column, heading in enumerate(sheet.headings) if _may_be_sigma(heading, table_has_sigmas=bool(found))
    ]
    return sheet.with_numbers(column for column in headed_as_sigmas if column not in used)


def _roles_to_offer(heading: Heading) -> list[str]:
    """Return the roles that a user may give a column of sigmas, each with its unit, such as "sigma_n (mm 95%)"."""
    unit = heading.length_unit or "m"
    if heading.says("95"):
        unit += " 95%"
    if heading.role in SIGMA_ROLES:
        return [f"{heading.role} ({unit})"]
    return [f"{role} ({unit})" for role in ("sigma_2d", "sigma_n", "sigma_e", "sigma_u")]


def _doubt_axes(sheet: Worksheet, found: dict[str, Column]) -> None:
    """Warn of a horizontal sigma without its partner, in the whole table or in some rows."""
    horizontal = [found[role].number for role in ("sigma_e", "sigma_n") if role in found]
    if len(horizontal) == 1 and "sigma_2d" not in found:
        text = tr("{name} is the sigma of only one horizontal axis.", name=sheet.names(horizontal))
        sheet.warn(text, sheet.choices(horizontal, "sigma_2d", "other"))
    if len(horizontal) == 2:
        has_east = sheet.numbers(found["sigma_e"].number) > 0
        has_north = sheet.numbers(found["sigma_n"].number) > 0
        rows = np.flatnonzero(has_east != has_north)
        if len(rows):
            text = tr(
                "Only one of the two horizontal sigmas is given in: {rows}. Unless SIGMA_H gives the other, "
                "neither counts as the survey's.",
                rows=sheet.row_names(rows),
            )
            sheet.warn(text)


def _doubt_velocity_sigmas(sheet: Worksheet, found: dict[str, Column]) -> None:
    """Warn of sigmas with no unit that stand after velocities, since they may be theirs."""
    velocities = sheet.understood(*VELOCITY, *LOCAL_VELOCITY)
    without_unit = [column.number for column in found.values() if not _is_surely_of_position(sheet, column)]
    if not (velocities and without_unit):
        return
    stand_after_velocities = min(without_unit) > min(velocities)
    if stand_after_velocities:
        text = tr(
            "The columns {names} are taken as sigmas of the position in metres, but may be those of the velocities.",
            names=sheet.names(without_unit),
        )
        sheet.warn(text, ["; ".join(sheet.choices(without_unit, "other"))])


def _is_surely_of_position(sheet: Worksheet, column: Column) -> bool:
    """Whether a sigma is shown to be no velocity's: by our own name for it, by a unit of length, or by the user."""
    has_our_name = column.heading.lower() in SIGMA
    has_length_unit = bool(sheet.headings[column.number].length_unit)
    return has_our_name or has_length_unit or column.number in sheet.given


def _may_be_sigma(heading: Heading, table_has_sigmas: bool) -> bool:
    """Whether a heading could be a sigma's."""
    if heading.says("measure"):
        return False
    # A Shapefile cuts "Horizontal Accuracy" down to its first word.
    is_cut = table_has_sigmas and not heading.role and heading.says("horizontal")
    # Leica calls a sigma a quality.
    is_quality = heading.says("status") and heading.says("coordinate", "horizontal", "up", "height")
    return is_cut or is_quality or heading.role in (*SIGMA_ROLES, "sigma")


def _position_in_columns(sheet: Worksheet, system: CoordinateSystem | None) -> Position:
    """Return columns by role, among them those of the coordinates. In a layer, these are not taken but only tried."""
    if not sheet.geometry:
        return sheet.taken
    kinds = kinds_of_position(sheet)
    if not kinds:
        return {}
    return position_of_kind(sheet.trial(), kinds[0], system)


def _sigma_column(sheet: Worksheet, role: str) -> Column | None:
    """Return the column for one sigma, and warn if another that could be it differs."""
    columns = _candidates(sheet, role)
    if not columns:
        return None
    first, *others = columns
    rivals = [other for other in others if not are_equal(sheet.metres(first), sheet.metres(other), SAME_SIGMA)]
    if rivals:
        text = tr(
            "The sigmas are from {name}, and not from {others}.", name=sheet.names([first]), others=sheet.names(rivals)
        )
        sheet.warn(text, sheet.choices([first, *rivals], role))
    column = sheet.length(first, role)
    if sheet.headings[first].says("95"):
        return column._replace(unit=f"{column.unit}, 95%", factor=column.factor / SIGMAS_IN_95_PERCENT)
    return column


def _candidates(sheet: Worksheet, role: str) -> list[int]:
    """Return the columns that could hold one sigma. Any with our own name for it come first.

    A heading with words left over counts only if it has no rival, and no sigma's heading is wholly understood.
    """
    columns = [column for column in sheet.understood(role) if _holds_sigmas(sheet, column)]
    if columns:
        with_our_name = [column for column in columns if sheet.cells.headings[column].lower() == role]
        return with_our_name + [column for column in columns if column not in with_our_name]
    columns = [column for column in sheet.partly_understood(role) if _holds_sigmas(sheet, column)]
    if len(columns) == 1 and not sheet.understood(*SIGMA_ROLES):
        return columns
    return []


def _holds_sigmas(sheet: Worksheet, column: int) -> bool:
    """Whether a column's values can be sigmas in metres."""
    if column in sheet.given:
        return True
    if sheet.cells.headings[column].lower() in SIGMA:
        return bool(sheet.cells.sample(column))  # An empty one must not hide another that is filled.
    are_cofactors = bool(sheet.understood("variance_factor"))
    if are_cofactors or sheet.headings[column].says("measure") or not sheet.holds_numbers(column):
        return False
    sigmas = np.abs(sheet.metres(column))
    positive = sigmas[sigmas > 0]
    if not len(positive):
        return True
    return bool(SMALLEST_SIGMA <= np.median(positive) <= LARGEST_SIGMA)


def _doubt_unit(sheet: Worksheet, columns: list[Column]) -> None:
    """Warn where the title or a column of units gives the sigmas a unit or a confidence that is not used."""
    title_lines = [line for line in sheet.cells.title.splitlines() if has_word(line, "sigma")]
    unit_cells = [sheet.cells.sample(column)[0] for column in sheet.with_role("unit")]
    for text in title_lines + unit_cells:
        setting_by_column = {}
        for column in columns:
            if role := _role_by_text(sheet, column, text):
                setting_by_column[column.number] = sheet.setting(column.number, role)
        if setting_by_column:
            doubt = tr(
                "The sigmas in {names} are taken by their headings, or as one standard deviation in metres. But the "
                'table says "{text}".',
                names=sheet.names(setting_by_column),
                text=text.strip(";,\t "),
            )
            sheet.warn(doubt, ["; ".join(setting_by_column.values())])


def _role_by_text(sheet: Worksheet, column: Column, text: str) -> str | None:
    """Return a column's role with the unit or the 95% that a text adds to its heading, or None if it adds neither.

    For the heading "SN" and the text "Sigmas in mm", that is "sigma_n (mm)".
    """
    heading = sheet.headings[column.number]
    added_unit = ""
    if not heading.length_unit:
        added_unit = next((unit for unit in ("cm", "mm") if has_word(text, unit)), "")
    adds_confidence = has_word(text, "95") and not heading.says("95") and column.number not in sheet.given
    if not (added_unit or adds_confidence):
        return None
    unit = heading.length_unit or added_unit or "m"
    if adds_confidence or heading.says("95"):
        unit += " 95"
    return f"{column.role} ({unit})"
