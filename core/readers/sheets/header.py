"""Finding a table's header, and saying what is missing where there is none."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ...base.document import LONGEST_RECORD, Document
from ...base.messages import SirgasError, abridge, tr
from ...base.patterns import regex
from ...table.headings import understand
from ...table.options import Options, Roles
from ...table.position import KINDS
from ...table.roles import find_column, headings_in_context, role_in
from ...table.title import stated_system
from .header_rows import has_groups_of_coordinates, is_lower_row, is_upper_row, joined
from .implied_header import implied_headings
from .sheet import Row

HEADER_WITHIN = 50
"""How many lines of titles may stand above the header."""
_AXES = {"x": ("x", "lon", "east"), "y": ("y", "lat", "north")}
ROWS_START_WITHIN = 3
"""In a table without a header, the first point is in one of so many rows."""
MOST_LOWER_ROWS = 2
"""Rows below the headings that can belong to them, such as a row of units."""
MOST_QUOTED = 30
"""Cells of a row, and characters of a cell, that an error shows."""
_STARTS_WITH_DIGIT = regex(r"\W*\d")  # The start of "15.9", "-15.9" or "(1)".


class Header(NamedTuple):
    line: int
    """Its last line. The rows come after it."""
    headings: list[str]
    title: str
    implied: bool = False
    """The table has none, and the headings are made up."""
    cells_on_second_line: int = 0
    """How many cells each row has on a second line, as its sigmas."""
    first_line: int = 0
    """The line of its main row, or of the first point if it is made up."""
    lines_of_title: int = 0
    """How many lines at the top of the file hold the title."""


def is_header(cells: list[str], given: Roles, next_row: Sequence[str] = ()) -> bool:
    """Whether these cells are headings that include those of a whole position, and all that the user has `given`.

    A heading that is only partly understood, such as "E projeto", counts only above a number in `next_row`.
    """
    if _is_mostly_numbers(cells):
        return False
    if not _has_all_given(cells, given):
        return False
    # Where the user gives numbers, any line of words would pass for a header.
    is_given_by_number = any(name.isdigit() for name, _ in given)
    if is_given_by_number and not any(understand(cell).is_whole for cell in cells):
        return False
    roles = _roles_of(cells, given, next_row)
    return any(roles.issuperset(position_roles) for position_roles in KINDS)


def _has_all_given(cells: list[str], given: Roles) -> bool:
    """Whether a row has each column that the user has given a role, by its heading or by its number."""
    return all(find_column(cells, name) is not None for name, _ in given)


def _roles_of(cells: list[str], given: Roles, next_row: Sequence[str]) -> set[str | None]:
    """Return the roles of the headings that are wholly understood, or that stand above a number in `next_row`."""
    above_numbers = {column for column, cell in enumerate(next_row) if _STARTS_WITH_DIGIT.match(cell)}
    headings = headings_in_context(cells, given)
    roles = {heading.role for column, heading in enumerate(headings) if heading.is_whole or column in above_numbers}
    one_axis_is_given = len({"x", "y"} & _given_roles(given)) == 1
    if one_axis_is_given:  # Then a heading such as "Norte" or "Latitude" can be the other.
        for axis, axis_roles in _AXES.items():
            if roles.intersection(axis_roles):
                roles.add(axis)
    return roles


def find_header(rows: list[Row], options: Options) -> Header | None:
    """Return the header, which is made up if the table has none. One that is wholly understood goes first."""
    rows = [(line, cells) for line, cells in rows if any(cells)]
    return (
        _understood_header(rows, options.roles)
        or _header_above_numbers(rows, options.roles)
        or _implied_header(rows, options)
    )


def _understood_header(rows: list[Row], given: Roles) -> Header | None:
    """Return the first header whose headings of a position are wholly understood, or None."""
    for index, (_, cells) in enumerate(rows):
        if is_header(cells, given):
            return _whole_header(rows, index)
        # A heading that the user gave, such as "Campo › E", may appear only once the rows around are joined to this.
        if not _is_mostly_numbers(cells) and not _has_all_given(cells, given):
            header = _whole_header(rows, index)
            if is_header(header.headings, given):
                return header
    return None


def _header_above_numbers(rows: list[Row], given: Roles) -> Header | None:
    """Return the first header whose partly understood headings, such as "E projeto", stand above numbers, or None."""
    for index in range(len(rows) - 1):
        _, cells = rows[index]
        _, next_row = rows[index + 1]
        if is_header(cells, given, next_row):
            return _whole_header(rows, index)
    return None


def _implied_header(rows: list[Row], options: Options) -> Header | None:
    """Return a made-up header above the first row that starts a list of points, or None if no row near the top does."""
    cells_by_row = [cells for _, cells in rows]
    width = max(map(len, cells_by_row), default=0)
    for index, (line, _) in enumerate(rows[:ROWS_START_WITHIN]):
        above = cells_by_row[:index]
        title = _as_title(above)
        # Headings that we do not understand may say what no value shows, such as that a height is above the geoid.
        # So under such a row, the user's CRS is not enough to tell the columns by their values.
        is_under_headings = above and len(above[-1]) == width and not stated_system(title)
        usable_options = replace(options, system=None) if is_under_headings else options
        if headings := implied_headings(cells_by_row[index:], width, usable_options, title):
            return Header(line - 1, headings, title, implied=True, first_line=line, lines_of_title=line - 1)
    return None


def _as_title(cells_by_row: list[list[str]]) -> str:
    return "\n".join(" ".join(cells)[:LONGEST_RECORD] for cells in cells_by_row)


def _whole_header(rows: list[Row], index: int) -> Header:
    """Return a row of headings, joined with the rows above and below that belong to it."""
    _, main_row = rows[index]
    header = _with_upper_row(rows, index)
    below = rows[index + 1 :]
    for line, lower in below[:MOST_LOWER_ROWS]:
        if _is_second_line_of_sigmas(lower, header.headings):
            return header._replace(line=line, headings=header.headings + lower, cells_on_second_line=len(lower))
        if not is_lower_row(lower, main_row):
            break
        header = header._replace(line=line, headings=joined(header.headings, lower))
    return header


def _with_upper_row(rows: list[Row], index: int) -> Header:
    """Return a row of headings with the title above it, and joined with the row above if that groups them."""
    line, headings = rows[index]
    title_rows = [cells for _, cells in rows[:index]]
    lines_of_title = line - 1
    if title_rows and is_upper_row(title_rows[-1]):
        upper_line, upper_row = rows[index - 1]
        headings = joined(upper_row[: len(headings)], headings)
        # What the upper row says of one group of coordinates is not said of the table.
        if has_groups_of_coordinates(headings):
            title_rows = title_rows[:-1]
            lines_of_title = upper_line - 1
    return Header(line, headings, _as_title(title_rows), first_line=line, lines_of_title=lines_of_title)


def _is_second_line_of_sigmas(cells: list[str], headings: list[str]) -> bool:
    """Whether a row below the headings names only sigmas, which each point then has on a second line."""
    return len(cells) < len(headings) and all(cell.lower().startswith("sigma") for cell in cells)


def _is_mostly_numbers(cells: list[str]) -> bool:
    numbers = [cell for cell in cells if _STARTS_WITH_DIGIT.match(cell)]
    return len(numbers) > len(cells) / 2


def _given_roles(given: Roles) -> set[str | None]:
    return {role_in(role).role for _, role in given}


def no_table_error(document: Document, options: Options, rows: Sequence[list[str]] = ()) -> SirgasError:
    """Return the error for a file with no header. `rows` are the first of what looks like a table."""
    if not rows:
        return document.not_stations(
            tr(
                "it is no station file that we know. A table needs X, Y, Z, or latitude and longitude, or east and "
                "north."
            )
        )
    error = document.not_stations(_why_not_understood(rows[0], options))
    error.rows = rows
    return error


def _why_not_understood(first_row: list[str], options: Options) -> str:
    """Return which columns of a table are recognised, which are missing, and what the user can do."""
    numbered_cells = [f"{number}: {cell[:MOST_QUOTED]}" for number, cell in enumerate(first_row, start=1)]
    headings = headings_in_context(first_row)
    number_of_role = {heading.role: number for number, heading in enumerate(headings, start=1) if heading.is_whole}
    recognised = ", ".join(f"{number} → {role}" for role, number in number_of_role.items())
    missing = _missing_axes({*number_of_role, *_given_roles(options.roles)})
    problem = tr(
        "its columns are not understood. Its first row is {columns}. Recognised: {recognised}. Missing: {missing}. "
        "Under the advanced parameters, give their headings or numbers in {parameters}, and the height's in Z_COLUMN.",
        columns=abridge(numbered_cells, MOST_QUOTED),
        recognised=recognised or tr("nothing"),
        missing="; ".join(missing.values()),
        parameters=", ".join(missing),
    )
    if options.roles:
        given_names = dict(options.roles).keys()
        not_found = tr("no header near its top has the columns {names}.", names=", ".join(given_names))
        as_second_sentence = problem[0].upper() + problem[1:]
        return f"{not_found} {as_second_sentence}"
    if not number_of_role and not options.system:
        return problem + " " + tr("For a list without a header, choosing its CRS may be enough.")
    return problem


def _missing_axes(roles: set[str | None]) -> dict[str, str]:
    """Return the parameter and the description of the axis that these roles lack, or else of both axes."""
    x = {"X_COLUMN": tr("longitude, east or X")}
    y = {"Y_COLUMN": tr("latitude, north or Y")}
    has_x = not roles.isdisjoint(_AXES["x"])
    has_y = not roles.isdisjoint(_AXES["y"])
    if has_x == has_y:
        return x | y
    return y if has_x else x
