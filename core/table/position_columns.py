"""Which of a user's own columns move with the geometry. It is decided once, on all the rows of a layer.

1. Columns move only if together they are a whole position: east and north, latitude and longitude, or X, Y and Z.
2. They must equal the geometry, to the coarser rounding of the two, in every row that they fill. A line or a polygon
   stands for its first vertex.
3. A heading that adds a word of the user's to a coordinate, as "E projeto" does, names another quantity.
4. A height moves if it equals Z, and its heading says what it is or it belongs to such a position.
5. The columns that the user names in POSITION_FIELDS move in any case.
"""

from __future__ import annotations

from collections.abc import Iterator

from ..messages import tr
from .components import COARSEST
from .headings import MEANINGS, Heading, plain, understand
from .reading import Fit, PositionColumn
from .roles import ANGLE_PARTS, COORDINATE_ROLES, find_column
from .stations import is_our_field
from .worksheet import Worksheet
from .written import EXACT, Match, Positions

WHOLE_POSITIONS = ({"east", "north"}, {"lon", "lat"}, {"x", "y", "z"})
REACH = 50e3
"""Metres. How far from the geometry a column that the user names may lie."""
_AXIS_WORDS = {"east": ("east", "x"), "north": ("north", "y"), "lon": ("lon", "x"), "lat": ("lat", "y")}
_AXIS_MEANINGS = ("lat", "lon", "east", "north", "x", "y", "z", "h")

Group = tuple[int, ...]
"""One column, or the two or three of an angle."""
Found = tuple[Group, Match]


def find_position_columns(sheet: Worksheet, positions: Positions) -> tuple[list[PositionColumn], list[str]]:
    """The columns that move, and those that equal the position but stay because of their headings."""
    named = _named_by_user(sheet, positions)
    taken = {column for group, _ in named for column in group}
    equal = [each for each in equal_columns(sheet, positions) if taken.isdisjoint(each[0])]
    moving = _in_whole_positions([each for each in equal if not _is_another_quantity(sheet, each, equal)])
    moving += _heights(sheet, equal, moving)
    staying = [
        group
        for group, _ in _in_whole_positions([each for each in equal if each not in moving and each[1].gap <= EXACT])
    ]

    columns = [_position_column(sheet, *each, Fit.NAMED) for each in named]
    columns += [
        _position_column(sheet, group, match, Fit.EXACT if match.gap <= EXACT else Fit.ROUNDED)
        for group, match in moving
    ]
    moved = {name for column in columns for name in column.names}
    names = dict.fromkeys(sheet.cells.headings[group[0]] for group in staying)
    return columns, [name for name in names if name not in moved]


def equal_columns(sheet: Worksheet, positions: Positions) -> Iterator[Found]:
    """Rule 2. Only a heading can vouch for a number that is rounded to many metres."""
    for group in _groups(sheet, [column for column in range(len(sheet.headings)) if may_hold_position(sheet, column)]):
        is_vouched_for = _heading(sheet, group[0]).is_whole
        for match in positions.matches([sheet.cells.columns[column] for column in group], reach=0):
            if is_vouched_for or match.rounding <= COARSEST or match.gap <= EXACT:
                yield group, match


def may_hold_position(sheet: Worksheet, column: int) -> bool:
    """Not our own fields, nor a column that has another role."""
    name = sheet.cells.headings[column]
    heading = _heading(sheet, column)
    if name.lower() == "fid" or is_our_field(name.lower(), sheet.cells.headings):
        return False
    if heading.is_whole or column in sheet.given:
        return heading.role in (*COORDINATE_ROLES, *ANGLE_PARTS, "minutes", "seconds", "height", "elevation")
    return True


def _in_whole_positions(equal: list[Found]) -> list[Found]:
    """Rule 1. The columns of a position share their grid and their unit."""
    axes: dict[object, set[str]] = {}
    for _, match in equal:
        axes.setdefault((match.grid, match.unit), set()).add(_axis(match))
    found: dict[object, Found] = {}
    for group, match in equal:
        together = axes[match.grid, match.unit]
        is_whole = any(_axis(match) in whole and whole <= together for whole in WHOLE_POSITIONS)
        if is_whole:
            found.setdefault((group[0], match.place), (group, match))
    return list(found.values())


def _is_another_quantity(sheet: Worksheet, found: Found, equal: list[Found]) -> bool:
    """Rule 3. The word may also be run together with the axis, as in "xold"."""
    (column, *_), match = found
    heading = _heading(sheet, column)
    if heading.is_whole:
        return False
    words = [word for word in heading.left_over if MEANINGS.get(word) not in (*_AXIS_MEANINGS, "coordinate", "of")]
    if heading.role in COORDINATE_ROLES or heading.says("former"):
        return bool(words)
    if heading.says("coordinate"):
        return not all(map(str.isdigit, words))
    holds_one_number = all(other.place == match.place for group, other in equal if group[0] == column)
    meanings = _AXIS_WORDS.get(_axis(match), (_axis(match),))
    spellings = tuple(word for word, meaning in MEANINGS.items() if meaning in meanings)
    name = plain(heading.text)
    return holds_one_number and (name.startswith(spellings) or name.endswith(spellings))


def _heights(sheet: Worksheet, equal: list[Found], moving: list[Found]) -> list[Found]:
    """Rule 4."""
    found: dict[object, Found] = {}
    for group, match in equal:
        if match.axis == "height" and _is_height(sheet, group[0], match, moving):
            found.setdefault((group[0], match.place), (group, match))
    return list(found.values())


def _is_height(sheet: Worksheet, column: int, match: Match, moving: list[Found]) -> bool:
    """A position's own height is in its cell, or a "cota", or the next column where none of them has a heading."""
    used = sheet.taken.get("height")
    heading = _heading(sheet, column)
    places = {group[-1]: [each.place for other, each in moving if other == group] for group, _ in moving}
    if column in places:
        return match.place not in places[column]
    if used and column == used.number:
        return match.unit.size == used.factor
    if heading.is_whole:
        return heading.role in ("height", "z") or (heading.role == "elevation" and bool(moving))
    return column - 1 in places and _is_numbered(heading) and _is_numbered(_heading(sheet, column - 1))


def _is_numbered(heading: Heading) -> bool:
    """As "field_4" is."""
    return not heading.role and heading.text[-1:].isdigit() and not heading.says("measure")


def _named_by_user(sheet: Worksheet, positions: Positions) -> list[Found]:
    """Rule 5. Each number is taken for the coordinate that it lies nearest to."""
    numbers = {name: find_column(sheet.cells.headings, name) for name in sheet.options.position_fields}
    named = sorted({column for column in numbers.values() if column is not None})
    found: list[Found] = []
    for group in _groups(sheet, named):
        if any(set(group) & set(other) for other, _ in found):
            continue
        matches = positions.matches(
            [sheet.cells.columns[column] for column in group], REACH if len(group) == 1 else 1e3
        )
        nearest: dict[int, Match] = {}
        for match in sorted(matches, key=lambda match: (not _fits_heading(sheet, group[0], match), match.gap)):
            if match.axis != "height" or match.gap <= 200:
                nearest.setdefault(match.place, match)
        found += [(group, match) for match in nearest.values()]
    for name, column in numbers.items():
        if not any(column in group for group, _ in found):
            text = tr(
                '"{name}", in Fields that must move (POSITION_FIELDS), is no field that holds a coordinate near the '
                "geometry in every row.",
                name=name,
            )
            sheet.stop(text)
    return found


def _fits_heading(sheet: Worksheet, column: int, match: Match) -> bool:
    is_height = _heading(sheet, column).role in ("height", "elevation")
    return match.unit.size == 1 and is_height == (match.axis == "height")


def _groups(sheet: Worksheet, columns: list[int]) -> list[Group]:
    """Three or two neighbours, which may be one angle, and then each column alone."""
    present = set(columns)
    runs = [tuple(range(column, column + size)) for size in (3, 2) for column in columns]
    return [run for run in runs if present.issuperset(run)] + [(column,) for column in columns]


def _heading(sheet: Worksheet, column: int) -> Heading:
    return sheet.headings[column] if column in sheet.given else understand(sheet.cells.headings[column])


def _axis(match: Match) -> str:
    return match.axis.split()[-1]


def _position_column(sheet: Worksheet, group: Group, match: Match, fit: Fit) -> PositionColumn:
    names = tuple(sheet.cells.headings[column] for column in group)
    rounding = match.rounding if fit is Fit.ROUNDED else min(match.rounding, EXACT * 1.1)
    return PositionColumn(names, match.place, match.axis, match.grid, match.unit, fit, rounding)
