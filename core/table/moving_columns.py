"""Moving a user's own columns of coordinates with the geometry, in the notation that they have."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..base.arrays import Array, Mask, are_equal, length, vectors
from ..base.messages import Level, Message
from ..geodesy.ellipsoid import horizontal_offsets
from ..geodesy.frames import find_frame
from ..geodesy.projection import CoordinateSystem
from .column_matches import EXACT, REACH, REACH_IN_HEIGHT, written_numbers
from .components import COARSEST, component
from .headings import folded, understand
from .notation import MOST_DECIMALS, figures, rewritten
from .reading import Fit, PositionColumn, Reading
from .table import Table

SHORTEST_LIST = 16
"""Characters. A shorter cell has no room for two positions, and is not searched for them."""
FLOAT_NOISE = 1e-11
"""Degrees or metres, allowed beyond half of the last digit."""


def move_position_columns(table: Table, geodetic: Array, system: CoordinateSystem, frame: str | None) -> None:
    """Update a draft's columns for vertices that go to `geodetic`, in `system` and `frame`."""
    reading = table.reading
    if not reading or not (reading.position_columns or reading.left_behind):
        return
    if are_equal(geodetic, table.geodetic):
        return
    for column in reading.position_columns:
        name = column.names[0]
        user_says_it_moves = column.fit is Fit.NAMED
        if not user_says_it_moves and names_other_frame(name, frame):
            table.note(Message('The field "{name}" keeps the old position, as its name says.', name=name))
        elif table.has(*column.names):
            _move_column(table, column, geodetic, system)
    if reading.left_behind:
        _report_left_behind(table, reading, geodetic)


def _report_left_behind(table: Table, reading: Reading, geodetic: Array) -> None:
    """Name the columns of coordinates that stay. It is a warning if they are in doubt, or the move is large."""
    distances = length(horizontal_offsets(table.geodetic, geodetic)[:, :2])
    is_large_move = (distances > COARSEST).any()
    for name, reason, is_doubt in reading.left_behind:
        message = Message(
            'The field "{name}" holds a coordinate, but was not moved: {reason}. If it must move, name it in Fields '
            "that must move (POSITION_FIELDS).",
            name=name,
            reason=reason,
        )
        level = Level.WARNING if is_doubt or is_large_move else Level.STEP
        table.say(message.at(level))


def names_other_frame(name: str, frame: str | None) -> bool:
    """Return whether a heading such as "E_SAD69" says that its column is in another frame than this one."""
    in_heading = understand(name).frame
    if not in_heading:
        return False
    if found := find_frame(in_heading):
        return found.name != frame
    if folded(in_heading) == "itrf":  # It does not say which.
        return True
    # A part of a name, such as "SIRGAS", stands for any frame that starts so.
    start = folded(in_heading).replace(" ", "")
    whole_name = folded(frame or "").replace(" ", "")
    return not whole_name.startswith(start)


def _move_column(table: Table, column: PositionColumn, geodetic: Array, system: CoordinateSystem) -> None:
    """Rewrite the field that holds one coordinate, or the fields of its degrees, minutes and seconds."""
    old_by_vertex = component(column.axis, column.grid, table.geodetic, table.crs)
    new_by_vertex = component(column.axis, column.grid, geodetic, system)
    if column.axis.startswith("unsigned"):  # Its hemisphere is written elsewhere, and would be left behind.
        changes_hemisphere = _changes_hemisphere(column.axis, table.geodetic, geodetic)
        new_by_vertex = np.where(changes_hemisphere, np.nan, new_by_vertex)
        if changes_hemisphere.any():
            _warn_of_unmoved_cells(table, column.names[0])
    has_old_and_new = np.isfinite(new_by_vertex - old_by_vertex)
    if not has_old_and_new.any():  # As for a column of heights, where the geometry has none.
        return

    old_fields = [table.values(name) for name in column.names]
    values = written_numbers(old_fields, column.place).values
    old_by_row = _at_first_vertices(table, old_by_vertex)
    new_by_row = _at_first_vertices(table, new_by_vertex)
    moved = _moved_values(column, values, old_by_row, new_by_row)
    is_split_angle = len(old_fields) > 1
    if is_split_angle:
        new_fields = _moved_angle_parts(old_fields, moved, _last_digit(column))
    else:
        new_fields = [_moved_cells(table, column, moved, old_by_vertex, new_by_vertex)]
    for name, cells in zip(column.names, new_fields):
        table.rewrite(name, cells)
        table.note(Message('The field "{name}" holds the position, and was moved with it.', name=name))


def _changes_hemisphere(axis: str, old_geodetic: Array, new_geodetic: Array) -> Mask:
    """Return the vertices whose longitude or latitude, whichever `axis` is, changes its sign."""
    index = 0 if axis.endswith("lon") else 1
    return old_geodetic[:, index] * new_geodetic[:, index] < 0


def _at_first_vertices(table: Table, by_vertex: Array) -> Array:
    """Return one coordinate of each row's first vertex."""
    as_vector = vectors(by_vertex, by_vertex, by_vertex)  # `first_vertices` takes only three columns.
    return table.first_vertices(as_vector)[:, 0]


def _moved_values(column: PositionColumn, values: Array, old: Array, new: Array) -> Array:
    """Return a column's values after the geometry goes from `old` to `new`, and NaN where they stay.

    `values` and the result are in the column's own unit, and `old` and `new` in metres or degrees. A rounded copy of
    the geometry becomes the new geometry, so that it is not rounded twice. Any other number moves by the same shift,
    and so does every number of a column that the user named, which may hold another point close by.
    """
    decoded = column.unit.decode(values)
    half_digit = _last_digit(column) * column.unit.size / 2
    with np.errstate(invalid="ignore"):
        moved = decoded + new - old
        if column.fit is not Fit.NAMED:
            is_rounded_copy = np.abs(decoded - old) <= half_digit + FLOAT_NOISE
            moved = np.where(is_rounded_copy, new, moved)
        stays = new == old  # Its cell is then left exactly as the user wrote it.
        return np.where(stays, np.nan, column.unit.encode(moved))


def _last_digit(column: PositionColumn) -> float:
    """Return what the column's last digit is worth, in its own unit."""
    return _in_own_unit(column, metres=column.rounding)


def _in_own_unit(column: PositionColumn, metres: float) -> float:
    """Return a distance on the ground as a difference between two of the column's numbers: 1 m is 0.001 in km."""
    metres_or_degrees = metres / column.unit.metres_per_decoded
    return metres_or_degrees / column.unit.size


def _moved_cells(
    table: Table, column: PositionColumn, moved: Array, old_by_vertex: Array, new_by_vertex: Array
) -> list[Any]:
    """Return a field's cells with the `moved` value of each row, and warn of those that cannot take it.

    In a cell that lists all the vertices of a shape, each number moves with its own vertex.
    """
    cells = list(table.values(column.names[0]))
    vertex_ends = np.cumsum(table.vertex_counts)
    vertex_starts = vertex_ends - table.vertex_counts
    last_digit = _last_digit(column)
    rows = np.flatnonzero(np.isfinite(moved)).tolist()
    for row, value in zip(rows, moved[rows].tolist()):
        cell = cells[row]
        if isinstance(cell, str) and _lists_positions(cell, column):
            vertices = slice(vertex_starts[row], vertex_ends[row])
            new_cell = _moved_vertex_list(cell, column, old_by_vertex[vertices], new_by_vertex[vertices])
        else:
            new_cell = _with_numbers(cell, {column.place: value}, last_digit)
        if new_cell is None:
            _warn_of_unmoved_cells(table, column.names[0])
        else:
            cells[row] = new_cell
    return cells


def _lists_positions(cell: str, column: PositionColumn) -> bool:
    """Return whether a cell has several pairs of coordinates, as the WKT of a line has.

    It does if a later or an earlier number is near enough to the column's to be the same coordinate of another point.
    """
    if len(cell) < SHORTEST_LIST:
        return False
    numbers = figures(cell)
    if len(numbers) < 4:  # Two pairs.
        return False
    own = numbers[column.place]
    reach = _in_own_unit(column, metres=REACH_IN_HEIGHT if column.axis == "height" else REACH)
    # The numbers next to it may be the other coordinates of its own position.
    others = [number for place, number in enumerate(numbers) if abs(place - column.place) > 1]
    return any(abs(other.value - own.value) <= reach for other in others)


def _moved_vertex_list(cell: str, column: PositionColumn, old: Array, new: Array) -> Any:
    """Return a cell that lists a shape's vertices, with one coordinate of each moved from `old` to `new`.

    Return None if its numbers are not those vertices, or cannot be rewritten.
    """
    numbers = np.array([figure.value for figure in figures(cell)])
    for numbers_in_vertex in (2, 3, 4):  # XY, XYZ or XYZM
        places = np.arange(column.place, len(numbers), numbers_in_vertex)
        if len(places) != len(old):
            continue
        values = numbers[places]
        gaps = np.abs(column.unit.decode(values) - old) * column.unit.metres_per_decoded
        if (gaps <= max(column.rounding, EXACT)).all():
            moved = _moved_values(column, values, old, new)
            new_values = np.where(np.isnan(moved), values, moved)
            value_by_place = dict(zip(places.tolist(), new_values.tolist()))
            return _with_numbers(cell, value_by_place, _last_digit(column))
    return None


def _warn_of_unmoved_cells(table: Table, name: str) -> None:
    table.warn(Message('Some cells of the field "{name}" could not be moved, and are as they were.', name=name))


def _with_numbers(cell: Any, value_by_place: dict[int, float], last_digit: float) -> Any:
    """Return the cell with some numbers replaced, or None if its notation cannot show them.

    With {1: 8.25} and a `last_digit` of 0.01, "E 3,1 N 8,2" becomes "E 3,1 N 8,25". A text keeps at least its decimals.
    """
    if isinstance(cell, float):  # The usual case needs no parsing.
        return round(value_by_place[0], _decimals(last_digit))
    found = figures(cell)
    replacements = []
    for place, value in value_by_place.items():
        figure = found[place]
        decimals = max(figure.decimals, _decimals(last_digit / figure.last_part))
        replacements.append((figure, value, decimals))
    return rewritten(cell, replacements)


def _decimals(last_digit: float) -> int:
    """Return how many decimals show a digit of this worth: 3 for 0.001."""
    if not last_digit:
        return MOST_DECIMALS
    decimals = math.ceil(-math.log10(last_digit) - 1e-6)  # Lest noise in a power of ten add a decimal.
    return min(max(decimals, 0), MOST_DECIMALS)


def _moved_angle_parts(old_columns: list[list[Any]], degrees: Array, last_digit_deg: float) -> list[list[Any]]:
    """Return the columns of degrees, minutes and perhaps seconds with new angles. A row of NaN stays as it is.

    `degrees` are unsigned, and each cell keeps its own sign. Only the last column has decimals.
    """
    columns = [list(cells) for cells in old_columns]
    *whole_columns, last_column = columns
    last_parts_in_degree = 60 if len(columns) == 2 else 3600
    usual_decimals = _decimals(last_digit_deg * last_parts_in_degree)
    for row in np.flatnonzero(np.isfinite(degrees)).tolist():
        decimals = 0 if isinstance(last_column[row], int) else usual_decimals
        *whole_parts, last_part = _split_angle(float(degrees[row]), len(columns), decimals)
        for cells, whole_part in zip(whole_columns, whole_parts):
            cells[row] = _with_size(cells[row], whole_part, last_digit=1.0)
        last_column[row] = _with_size(last_column[row], last_part, last_digit=10.0**-decimals)
        minus_may_be_lost = 0 in whole_parts and any(_has_minus(cells[row]) for cells in old_columns)
        if minus_may_be_lost:
            _restore_minus(columns, row)
    return columns


def _restore_minus(columns: list[list[Any]], row: int) -> None:
    """Put the minus of a negative angle on its first part that is not 0, if the part that had it has become 0.

    A field of numbers cannot be trusted to hold −0, so −1, 0, 0.1 becomes 0, −59, 59.9.
    """
    cells = [column[row] for column in columns]
    if any(_keeps_minus(cell) for cell in cells):
        return
    for column, cell in zip(columns, cells):
        found = figures(cell)
        if found and found[0].value != 0:
            column[row] = "-" + cell.lstrip(" +") if isinstance(cell, str) else -cell
            return


def _keeps_minus(cell: object) -> bool:
    """Return whether a cell has a minus that any format will store. The text "-0" has, and the number −0.0 has not."""
    if isinstance(cell, str):
        return _has_minus(cell)
    return _has_minus(cell) and cell != 0


def _has_minus(cell: object) -> bool:
    """Return whether a cell starts with a minus. It is read from the text, so that −0 has one."""
    return str(cell).lstrip().startswith(("-", "−"))


def _with_size(cell: Any, size: float, last_digit: float) -> Any:
    """Return a cell with another number of the same sign."""
    value = -size if _has_minus(cell) else size
    return _with_numbers(cell, {0: value}, last_digit)


def _split_angle(degrees: float, part_count: int, decimals: int) -> list[float]:
    """Return degrees and minutes, and seconds if there are three parts. Rounding comes first, so none reaches 60."""
    if part_count == 2:
        return list(divmod(round(degrees * 60, decimals), 60))
    all_minutes, seconds = divmod(round(degrees * 3600, decimals), 60)
    whole_degrees, minutes = divmod(all_minutes, 60)
    return [whole_degrees, minutes, seconds]
