"""The one function that reads a table: a file's, a loaded sheet's, or the fields of a layer."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Array, vectors
from ..base.messages import tr
from ..geodesy.frames import Frame
from ..geodesy.projection import CoordinateSystem
from .agreement import compare_positions, compare_with_geometry
from .angles import doubt_unused_parts
from .cells import Cells
from .column_matches import Positions
from .crs import choose_crs
from .epoch_column import choose_epoch
from .frame_column import choose_frame, marks_that_are_frames
from .headings import rank_as_name
from .height import choose_height
from .labelled_cells import doubt_labelled_cells
from .layer_height import choose_layer_height
from .left_behind import left_behind
from .near_columns import near_columns, possible_columns
from .options import Options
from .our_fields import ECEF
from .places import doubt_place
from .position import kinds_of_position, position_of_kind
from .position_columns import position_columns
from .reading import Column, Geometry, LeftBehind, PositionColumn, Reading, Source, Statement
from .sigmas import choose_sigmas
from .values import Values, layer_heights
from .velocity_columns import choose_velocities
from .worksheet import Worksheet


def read_table(name: str, cells: Cells, options: Options, geometry: Geometry | None = None) -> Reading:
    """Return the reading of a table, from all its rows or, for a quick look, from only the first ones.

    For a layer the geometry is the position, and all else is read alike. A doubt raises nothing here: it is a part
    of the reading, whose `check` stops a run that cannot go on.
    """
    sheet = Worksheet(cells, options, geometry)
    _choose_names(sheet)
    _choose_normal_heights(sheet)
    system, crs = choose_crs(sheet)
    with np.errstate(all="ignore"):  # Absurd numbers end as doubts or as rejected rows.
        if geometry:
            geodetic = geometry.geodetic
            if not sheet.was_read_before:
                compare_with_geometry(sheet)
            height = choose_layer_height(sheet, geometry)
        else:
            geodetic = _choose_position(sheet, system)
            height = choose_height(sheet)
        choose_sigmas(sheet, system)
        choose_velocities(sheet)
        doubt_labelled_cells(sheet)
        frames, frame = choose_frame(sheet, system)
        epoch = choose_epoch(sheet, frames)
        _check_place(sheet, system, geodetic, frames)
        moving, staying = _moving_and_staying_columns(sheet, height)

    return Reading(
        name=name,
        columns=_all_columns(sheet),
        frame=frame,
        epoch=epoch,
        crs=crs,
        height=height,
        doubts=tuple(sheet.doubts),
        options=options,
        system=system,
        marks=_decimal_marks(sheet),
        position_columns=tuple(moving),
        left_behind=tuple(staying),
        is_ours=any(heading.says("ours") for heading in sheet.headings),
    )


def _all_columns(sheet: Worksheet) -> tuple[Column, ...]:
    """Return every column in the table's order. One that was not taken has no role."""
    columns = [Column(number, heading) for number, heading in enumerate(sheet.cells.headings)]
    for column in sheet.taken.values():
        columns[column.number] = column
    return tuple(columns)


def _check_place(sheet: Worksheet, system: CoordinateSystem | None, geodetic: Array, frames: set[Frame | None]) -> None:
    """Doubt points that lie in an unlikely place, unless they are geocentric or from a layer that we wrote."""
    if sheet.was_read_before or "ecef_x" in sheet.taken:
        return
    is_in_degrees = "lon" in sheet.taken
    if sheet.geometry and system:
        if system.kind == "geocentric":
            return
        is_in_degrees = system.kind == "geographic"
    doubt_place(sheet, geodetic, frames, is_in_degrees)


def _choose_names(sheet: Worksheet) -> None:
    """Take the columns of the points' names and of their DOMES numbers."""
    frame_columns = marks_that_are_frames(sheet)  # "Marco" may head names or frames.
    stations = [column for column in _headed_as(sheet, "station") if column not in frame_columns]
    if stations:
        sheet.take(sheet.column(_best_column(sheet, stations), "station"))
    if domes := _headed_as(sheet, "domes"):
        sheet.take(sheet.column(_best_column(sheet, domes), "domes"))


def _choose_normal_heights(sheet: Worksheet) -> None:
    """Take the columns of the normal heights, of their sigmas and of their model's name."""
    for role in ("msl_height", "msl_sigma"):
        if lengths := _headed_as(sheet, role):
            sheet.take(sheet.length(_best_column(sheet, lengths), role))
    if models := _headed_as(sheet, "msl_model"):
        sheet.take(sheet.column(_best_column(sheet, models), "msl_model"))


def _headed_as(sheet: Worksheet, role: str) -> list[int]:
    """Return what `sheet.understood` does, but with the empty columns too."""
    headed = [column for column, heading in enumerate(sheet.headings) if heading.role == role and heading.is_whole]
    return sheet.chosen(role) or headed


def _best_column(sheet: Worksheet, columns: list[int]) -> int:
    """Return the first of several columns for one role, by `rank_as_name`. In a sheet, empty ones come last."""
    if not sheet.geometry:
        columns = [column for column in columns if sheet.cells.sample(column)] or columns
    return min(columns, key=lambda column: rank_as_name(sheet.cells.headings[column].lower()))


def _choose_position(sheet: Worksheet, system: CoordinateSystem | None) -> Array:
    """Take the columns of the position, and return each row's longitude, latitude and height.

    A row that cannot be read is NaN. The result has no rows if a doubt about the position stops the run.
    """
    no_points = np.empty((0, 3))
    kinds = kinds_of_position(sheet)
    if not kinds:
        sheet.stop(tr("It has no position. A table needs X, Y, Z, or latitude and longitude, or east and north."))
        return no_points
    kind = kinds[0]

    earlier_doubt_count = len(sheet.doubts)
    position = position_of_kind(sheet, kind, system)
    if "lon" in position:
        doubt_unused_parts(sheet, position)
    position_doubts = sheet.doubts[earlier_doubt_count:]
    sheet.take(*position.values())
    if any(doubt.stops for doubt in position_doubts):
        return no_points

    values = Values(sheet.cells, position)
    geodetic = values.position(system)
    unreadable_rows = list(values.problems)
    geodetic[unreadable_rows] = np.nan
    horizontal_roles = kind[:2]
    if not sheet.chosen(*horizontal_roles):
        compare_positions(sheet, position, geodetic, system)
    return geodetic


def _decimal_marks(sheet: Worksheet) -> frozenset[str]:
    """Return the decimal marks of the coordinates, or in a layer of the fields that are named like coordinates."""
    roles = ("lon", "lat", "lon_seconds", "lat_seconds", "east", "north", *ECEF)
    columns = [column.number for role, column in sheet.taken.items() if role in roles]
    if not columns:
        columns = sheet.understood("lon", "lat", "east", "north", "x", "y")
    marks: set[str] = set()
    for column in columns:
        is_angle = "lon" in sheet.taken or sheet.headings[column].role in ("lon", "lat")
        first_filled_cell = next(filter(None, sheet.cells.columns[column]), None)
        is_text = isinstance(first_filled_cell, str)
        if is_angle and is_text:
            # An angle has no thousands, so any mark in it is a decimal mark.
            sample = "".join(sheet.cells.sample(column))
            marks |= {mark for mark in ".," if mark in sample}
        else:
            marks |= sheet.cells.marks(column)
    return frozenset(marks)


def _moving_and_staying_columns(sheet: Worksheet, height: Statement) -> tuple[list[PositionColumn], list[LeftBehind]]:
    """Return a layer's columns of coordinates: those that move with it, and those that stay."""
    geometry = sheet.geometry
    if not (geometry and geometry.system):
        return [], []
    possible = possible_columns(sheet)
    if not (possible or sheet.options.position_fields):
        return [], []
    takes_z = height.source is Source.GEOMETRY
    lon_deg, lat_deg, z = geometry.geodetic.T
    heights, _ = layer_heights(Values(sheet.cells, sheet.taken), takes_z, z)
    positions = Positions(vectors(lon_deg, lat_deg, heights), geometry.system)
    near = near_columns(sheet, positions, possible)
    moving = position_columns(sheet, positions, near)
    return moving, left_behind(sheet, near, moving)
