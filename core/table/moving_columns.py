"""A user's own columns after a move: those that hold the position, in their notation, and the frame and the epoch."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..arrays import Array
from ..geodesy.ellipsoid import METRES_PER_DEGREE
from ..geodesy.epochs import SAME_EPOCH
from ..geodesy.frames import find_frame
from ..geodesy.projection import CoordinateSystem
from ..messages import tr
from .cells import as_numbers
from .components import component
from .frame_column import frame_in_cell
from .headings import plain, role_of, understand
from .notation import MOST_DECIMALS, figures, rewritten
from .reading import Fit, PositionColumn
from .stations import Columns, Stations
from .written import written


def move_position_columns(table: Stations, geodetic: Array, system: CoordinateSystem, frame: str | None) -> None:
    """Update a draft's columns for vertices that go to `geodetic`, in `system` and `frame`."""
    reading = table.reading
    if not reading or np.array_equal(geodetic, table.geodetic, equal_nan=True):
        return
    old_places = table.first_vertices(table.geodetic)
    new_places = table.first_vertices(geodetic)
    for column in reading.position_columns:
        name = column.names[0]
        if not table.has(*column.names):
            continue
        if column.fit is not Fit.NAMED and names_other_frame(name, frame):
            table.note(tr('The field "{name}" keeps the old position, as its name says.', name=name))
            continue
        old = component(column.axis, column.grid, old_places, table.crs)
        new = component(column.axis, column.grid, new_places, system)
        if column.axis.startswith("unsigned"):  # Its hemisphere is written elsewhere, and would be left behind.
            axis = 0 if column.axis.endswith("lon") else 1
            has_crossed = old_places[:, axis] * new_places[:, axis] < 0
            new = np.where(has_crossed, np.nan, new)
            if has_crossed.any():
                _warn_of_unmoved_cells(table, name)
        if np.isfinite(new - old).any():
            _move(table, column, old, new)
            for name in column.names:
                table.note(tr('The field "{name}" holds the position, and was moved with it.', name=name))

    for name in reading.left_behind:
        if names_other_frame(name, frame) or understand(name).says("former"):
            table.note(tr('The field "{name}" keeps the old position, as its name says.', name=name))
        else:
            table.warn(
                tr(
                    'The field "{name}" looks like a coordinate, but was not moved: it is not the position in every '
                    "row, or its heading names another quantity. To move it, name it in Fields that must move "
                    "(POSITION_FIELDS), in Transform frame and epoch.",
                    name=name,
                )
            )


def names_other_frame(name: str, frame: str | None) -> bool:
    """Whether a heading such as "E_SAD69" says that its column is in another frame than this one."""
    named = understand(name).frame
    if not named:
        return False
    if found := find_frame(named):
        return found.name != frame
    return not plain(frame or "").replace(" ", "").startswith(plain(named).replace(" ", "")) or plain(named) == "itrf"


def update_frame_columns(table: Stations, columns: Columns) -> None:
    """A user's "Referencial" and "Época" must not go on naming the old ones. `columns` are about to be put."""
    used = {column.heading for column in table.reading.columns if column.role} if table.reading else set()
    for name in [name for name in table.columns if not table.is_ours(name.lower()) and name not in table.renamed]:
        role = role_of(name)
        cells: Array | list[Any] | None
        if role == "frame" and "frame" in columns:
            cells = _new_frames(table, name, columns["frame"], is_used=name in used)
        elif role == "epoch" and "epoch" in columns:
            cells = _new_epochs(table, name, columns["epoch"], is_used=name in used)
        else:
            continue
        if cells is not None:
            table.rewrite(name, cells)
            table.note(tr('The field "{name}" now gives the new frame or epoch.', name=name))


def _new_frames(table: Stations, name: str, frames: list[str | None], is_used: bool) -> list[Any] | None:
    old_cells = table.values(name)
    cells = list(old_cells)
    for row, (cell, old, new) in enumerate(zip(old_cells, table.values("frame"), frames)):
        if isinstance(cell, str) and cell.strip() and new:
            stated = frame_in_cell(cell)
            frame = find_frame(stated)
            if (is_used or stated == old or (frame and frame.name == old)) and not (frame and frame.name == new):
                cells[row] = cell.replace(stated, new, 1)
    return cells if is_used or cells != old_cells else None


def _new_epochs(table: Stations, name: str, epochs: Array, is_used: bool) -> Array | None:
    if is_used:
        return epochs
    own = as_numbers(table.columns[name])
    old = as_numbers(table.columns.get("epoch", []))
    if own is None or old is None or not (is_same := np.abs(own - old) <= SAME_EPOCH).any():
        return None
    return np.where(is_same, epochs, own)


def _move(table: Stations, column: PositionColumn, old: Array, new: Array) -> None:
    """A rounded copy of the geometry becomes the new geometry, rounded. Any other number moves by the same shift."""
    cells = [table.values(name) for name in column.names]
    values = column.unit.decode(written(cells, column.place).values)
    metres = METRES_PER_DEGREE if column.unit.is_angle else 1.0
    with np.errstate(invalid="ignore"):
        is_rounded_copy = (np.abs(values - old) * metres <= column.rounding / 2 + 1e-6) & (column.fit is not Fit.NAMED)
        moved = column.unit.encode(np.where(is_rounded_copy, new, values + new - old))
    rows = np.flatnonzero(np.isfinite(moved) & (new != old)).tolist()
    last_digit = column.rounding / (metres * column.unit.size)
    if len(cells) > 1:
        for name, part in zip(column.names, _split_angles(cells, moved, rows, last_digit)):
            table.rewrite(name, part)
        return

    own = list(cells[0])
    for row, value in zip(rows, moved[rows].tolist()):
        cell = _with_number(own[row], column.place, value, last_digit)
        if cell is None:
            _warn_of_unmoved_cells(table, column.names[0])
        else:
            own[row] = cell
    table.rewrite(column.names[0], own)


def _warn_of_unmoved_cells(table: Stations, name: str) -> None:
    table.warn(tr('Some cells of the field "{name}" could not be moved, and are as they were.', name=name))


def _with_number(cell: Any, place: int, value: float, last_digit: float) -> Any:
    """The cell with one of its numbers replaced, and with enough decimals to show `last_digit`."""
    if isinstance(cell, float):
        return round(value, _decimals(last_digit))
    figure = figures(cell)[place]
    return rewritten(cell, [(figure, value, max(figure.decimals, _decimals(last_digit / figure.last_part)))])


def _decimals(last_digit: float) -> int:
    return min(max(math.ceil(-math.log10(last_digit) - 1e-6), 0), MOST_DECIMALS) if last_digit else MOST_DECIMALS


def _split_angles(cells: list[list[Any]], degrees: Array, rows: list[int], last_digit: float) -> list[list[Any]]:
    """Each part keeps its sign. Rounding comes first, so that no part reaches 60."""
    columns = [list(part) for part in cells]
    in_a_degree = 60 ** (len(columns) - 1)
    for row in rows:
        decimals = 0 if isinstance(columns[-1][row], int) else _decimals(last_digit * in_a_degree)
        rest = round(float(degrees[row]) * in_a_degree, decimals)
        is_negative = [str(part[row]).lstrip().startswith(("-", "−")) for part in columns]
        for index in reversed(range(len(columns))):
            rest, value = divmod(rest, 60) if index else (0, rest)
            digit = 10.0**-decimals if index == len(columns) - 1 else 1.0
            columns[index][row] = _with_number(columns[index][row], 0, -value if is_negative[index] else value, digit)
    return columns
