"""Which of a user's own columns move with the geometry. It is decided once, on all the rows of a layer.

1. Columns move only if together they are a whole position: east and north, latitude and longitude, or X, Y and Z.
2. They must equal the geometry, to the coarser rounding of the two, in every row that they fill. A line or a polygon
   stands for its first vertex.
3. A heading that adds a word of the user's to a coordinate, as "E projeto" does, names another quantity.
4. A height moves if it equals Z, and its heading says what it is or it belongs to such a position.
5. The columns that the user names in POSITION_FIELDS move in any case.
"""

from __future__ import annotations

from ..base.messages import tr
from .column_matches import EXACT, REACH, Match, Positions
from .components import COARSEST
from .headings import Heading
from .near_columns import adds_a_word, heading_of, in_whole_positions, near_columns
from .notation import figures
from .reading import Fit, PositionColumn
from .roles import find_column
from .worksheet import Worksheet

MILLIMETRE_ROUNDING = EXACT * 1.1
"""Metres. It gives 3 decimals of a metre, and 8 of a degree: `EXACT` is just under 1e-8°, and would give 9."""
CHECKED_CELLS = 10
"""Enough to see whether a column has several numbers in a cell."""


def position_columns(sheet: Worksheet, positions: Positions, near: list[Match]) -> list[PositionColumn]:
    """Return the columns that move: those that the user named, and those of `near` that the rules above allow."""
    named = _named_by_user(sheet, positions)
    taken = {column for match in named for column in match.columns}
    equal = [match for match in near if _equals_geometry(sheet, match) and taken.isdisjoint(match.columns)]
    plainly_headed = [match for match in equal if not adds_a_word(sheet, match)]
    moving = in_whole_positions(sheet, plainly_headed)
    heights = [match for match in equal if match.axis == "height" and _is_height(sheet, match, moving)]

    columns = [_position_column(sheet, match, Fit.NAMED) for match in named]
    for match in moving + heights:
        fit = Fit.EXACT if match.gap <= EXACT else Fit.ROUNDED
        columns.append(_position_column(sheet, match, fit))
    return columns


def _equals_geometry(sheet: Worksheet, match: Match) -> bool:
    """Return whether a column equals the geometry (rule 2).

    A number that is rounded to many metres may do so by chance. It must be exact, or headed as a coordinate.
    """
    if match.differing:
        return False
    if match.rounding <= COARSEST:
        return True
    if not heading_of(sheet, match.column).is_whole:
        return match.gap <= EXACT
    # More numbers in the cell may be minutes and seconds behind a sign that we do not know.
    first_cells = sheet.cells.sample(match.column)[:CHECKED_CELLS]
    return all(len(figures(text)) == 1 for text in first_cells)


def _is_height(sheet: Worksheet, match: Match, moving: list[Match]) -> bool:
    """Return whether a column that equals Z is the height of the position whose coordinates are `moving` (rule 4)."""
    is_in_metres = match.unit.size == 1

    # In a cell that holds the position, such as "POINT Z (x y z)", the height is the number after it.
    places_in_same_cell = [other.place for other in moving if other.columns == match.columns]
    if places_in_same_cell:
        return is_in_metres and match.place == max(places_in_same_cell) + 1

    # The column that the reading took as the height must equal Z in the unit that it was read in.
    height_column = sheet.taken.get("height")
    if height_column and match.column == height_column.number:
        return match.unit.size == height_column.factor

    heading = heading_of(sheet, match.column)
    if not is_in_metres and not heading.length_unit:
        return False
    if heading.role == "elevation":  # A "cota" counts only beside a position that has no other height.
        has_other_height = bool(sheet.understood("height", "z"))
        return heading.is_whole and bool(moving) and not has_other_height
    if heading.is_whole:
        return heading.role in ("height", "z")
    return _is_next_numbered_column(sheet, match.column, moving)


def _is_next_numbered_column(sheet: Worksheet, column: int, moving: list[Match]) -> bool:
    """Return whether a column follows a position as "field_4" follows one in "field_2" and "field_3"."""
    previous = column - 1
    follows_position = any(match.columns[-1] == previous for match in moving)
    return follows_position and _is_numbered(heading_of(sheet, column)) and _is_numbered(heading_of(sheet, previous))


def _is_numbered(heading: Heading) -> bool:
    """Return whether a heading is only a numbered name, such as "field_4"."""
    return not heading.role and heading.text[-1:].isdigit()


def _named_by_user(sheet: Worksheet, positions: Positions) -> list[Match]:
    """Return the matches of the columns in POSITION_FIELDS (rule 5), and stop for a name that has none."""
    column_by_name = {name: find_column(sheet.cells.headings, name) for name in sheet.options.position_fields}
    columns = {column for column in column_by_name.values() if column is not None}
    matches = _best_for_each_number(sheet, near_columns(sheet, positions, columns))
    for name, column in column_by_name.items():
        if not any(column in match.columns for match in matches):
            text = tr(
                '"{name}", in Fields that must move (POSITION_FIELDS), is no field that holds a coordinate near the '
                "geometry in every row.",
                name=name,
            )
            sheet.stop(text)
    return matches


def _best_for_each_number(sheet: Worksheet, matches: list[Match]) -> list[Match]:
    """Return one match for each number that is within reach of the geometry."""

    def rank(match: Match) -> tuple[int, bool, float]:
        """Put first an angle in several columns, then a match that fits its heading, and then the nearest."""
        says_height = heading_of(sheet, match.column).role in ("height", "elevation")
        contradicts_heading = says_height != (match.axis == "height")
        return -len(match.columns), contradicts_heading, match.gap

    best: list[Match] = []
    for match in sorted(matches, key=rank):
        is_taken = any(_share_a_number(match, other) for other in best)
        if match.gap <= REACH and not is_taken:
            best.append(match)
    return best


def _share_a_number(first: Match, second: Match) -> bool:
    """Return whether two matches are readings of the same number in the same column."""
    return first.place == second.place and not set(first.columns).isdisjoint(second.columns)


def _position_column(sheet: Worksheet, match: Match, fit: Fit) -> PositionColumn:
    """Describe a column that moves. A rounded one keeps its decimals, and any other gets at least millimetres."""
    names = tuple(sheet.cells.headings[column] for column in match.columns)
    rounding = match.rounding if fit is Fit.ROUNDED else min(match.rounding, MILLIMETRE_ROUNDING)
    return PositionColumn(names, match.place, match.axis, match.grid, match.unit, fit, rounding)
