"""A sheet as stations: its positions, the fields that we know, and the user's other columns."""

from __future__ import annotations

import re

import numpy as np

from ...base.arrays import Array, Mask
from ...base.messages import Message, tr
from ...base.numbers import parse_number
from ...base.patterns import regex
from ...table.cells import Cells
from ...table.file_frames import warn_of_no_data
from ...table.frame_column import frames_in_cells
from ...table.headings import understand
from ...table.options import Options
from ...table.our_fields import ECEF, LOCAL_VELOCITY, NORMAL_HEIGHT, OUR_FIELDS, SIGMA, VELOCITY, Columns
from ...table.read_table import read_table
from ...table.reading import Column, Reading, Source
from ...table.roles import COORDINATE_ROLES, HEIGHT_ROLES, NORMAL_HEIGHT_ROLES, SIGMA_ROLES, headings_in_context
from ...table.summary import summary_lines
from ...table.table import Table
from ...table.title import stated_epoch, stated_frame
from ...table.values import Values
from ..records import epoch_at
from .sheet import Sheet

_RESERVED_NAMES = ("station", "domes", "frame", "epoch", "reason", "fid", "file", "geom", *ECEF, *VELOCITY, *SIGMA)
"""No column of the user's may keep one of these names."""
_KEPT_ROLES = ("date", "crs", *SIGMA_ROLES, *VELOCITY, *LOCAL_VELOCITY)
"""These columns stay beside our fields. The others that have a role become the geometry or our field."""
# Numbers with no leading zero, and short enough to be stored exactly: -12, and -12.50 or -12,50.
_WHOLE_NUMBER = regex(r"0|-?[1-9]\d{0,14}", re.ASCII)
_DECIMAL_NUMBER = {
    ".": regex(r"-?(0|[1-9]\d{0,8})(\.\d{1,20})?", re.ASCII),
    ",": regex(r"-?(0|[1-9]\d{0,8})(,\d{1,20})?", re.ASCII),
}


def reading_of(sheet: Sheet, options: Options) -> tuple[Reading, Cells]:
    """Return how a sheet is understood, and its cells, which keep what was parsed on the way."""
    cells = Cells(sheet.headings, sheet.columns, title=sheet.title, is_typed=sheet.is_typed, tick=sheet.document.tick)
    return read_table(sheet.document.name, cells, options), cells


def stations_of(sheet: Sheet, options: Options) -> Table:
    """Read a sheet into a table, in which each row that cannot be read has its reason."""
    reading, cells = reading_of(sheet, options)
    reading.check()
    # Each column that `values` reads adds its bad cells to `values.problems`. A row keeps its first problem, so the
    # position is read first, and the rows are rejected last.
    values = Values(cells, reading.roles, reading.marks)
    geodetic = values.position(reading.system)
    is_no_data: Mask = np.zeros(len(geodetic), dtype=bool)
    if "height" in reading.roles:
        geodetic[:, 2], is_no_data = values.heights()

    cells.tick()
    columns = _names_frames_and_epochs(sheet, reading, values)
    columns |= values.velocities()
    columns |= _normal_heights(values, geodetic)
    columns |= values.sigmas(geodetic)
    columns |= _users_columns(cells, reading, columns, sheet)
    for row, problem in values.problems.items():
        sheet.reject(row, problem)

    stations = Table(geodetic, columns, sheet.reasons, system=values.projection)
    _record_reading(stations, reading)
    stations.warn(*values.warnings)
    warn_of_no_data(stations, is_no_data)
    if sheet.ends_in_a_cut_number():
        problem = sheet.document.about(tr("the last number looks cut short; check it."), sheet.lines[-1])
        stations.warn(Message.quoting(problem))
    return stations


def _record_reading(stations: Table, reading: Reading) -> None:
    """Give a table its reading, that reading's summary and warnings, and what later steps need to know of it."""
    stations.note(*summary_lines(reading))
    stations.warn(*map(Message.quoting, reading.warnings))
    stations.readings = (reading,)
    is_users_crs = reading.crs.source is Source.PARAMETER
    if not is_users_crs:  # A table's `label` is the CRS that its file gives itself, which goes before the user's.
        stations.label = reading.system
    if "date" in reading.roles:  # Its epochs are then days of survey, which do not apply to rows in a static frame.
        stations.dates = {reading.roles["date"].heading}


def _names_frames_and_epochs(sheet: Sheet, reading: Reading, values: Values) -> Columns:
    """Return those of our fields station, domes, frame and epoch that the columns give, or else the title."""
    roles = reading.roles
    count = len(sheet.lines)
    columns: Columns = {}
    for role in ("station", "domes"):
        if role in roles:
            columns[role] = _as_texts(sheet.columns[roles[role].number])
    if "frame" in roles:
        columns["frame"] = frames_in_cells(sheet.columns[roles["frame"].number])
    elif frame := stated_frame(sheet.title):
        columns["frame"] = [frame] * count
    if "epoch" in roles or "date" in roles:
        columns["epoch"] = values.epochs()
    elif epoch := stated_epoch(sheet.title):
        columns["epoch"] = np.full(count, epoch_at(sheet.document, epoch))
    return columns


def _normal_heights(values: Values, geodetic: Array) -> Columns:
    """Return our fields of normal heights, where the table has both the heights and their model."""
    if "msl_height" not in values.roles or "msl_model" not in values.roles:
        return {}
    normal = values.metres("msl_height")
    separations = geodetic[:, 2] - normal
    sigmas = values.metres("msl_sigma") if "msl_sigma" in values.roles else np.full(len(normal), np.nan)
    models = _as_texts(values.cells.texts(values.roles["msl_model"].number))
    return dict(zip(NORMAL_HEIGHT, (normal, separations, sigmas, models)))


def _users_columns(cells: Cells, reading: Reading, our_columns: Columns, sheet: Sheet) -> Columns:
    """Return the user's columns that stay beside ours, each under a free name, as numbers or as text.

    `our_columns` are the fields that have been made from the sheet so far. A column that only repeats one is dropped.
    """
    headings = headings_in_context(cells.headings)
    names_in_use = {*_RESERVED_NAMES, *our_columns}
    decimal_mark = "," if reading.marks == {","} else "."
    columns = {}
    for column, texts in zip(reading.columns, cells.columns):
        was_written_by_us = headings[column.number].says("ours")
        is_named_as_its_role = column.heading.lower() == column.role
        has_our_heading = was_written_by_us or is_named_as_its_role
        is_blank = not column.heading and not any(texts)
        if is_blank or not _is_kept(column, has_our_heading, our_columns):
            continue
        cells.tick()
        name = _free_name(column, names_in_use)
        names_in_use.add(name.lower())
        columns[name] = _column_values(column, texts, decimal_mark, sheet.text_numbers)
    return columns


def _column_values(column: Column, texts: list[str], decimal_mark: str, text_numbers: frozenset[str] | None) -> object:
    """Return a user's column as numbers or as text. `text_numbers` is that of its sheet: None outside a workbook."""
    if text_numbers is None:
        return _numbers_or_texts(texts, decimal_mark, can_hold_codes=not _is_measure(column))
    # A workbook says which of its cells are numbers, and those arrive with a decimal point.
    holds_numbers_as_text = not text_numbers.isdisjoint(texts)
    if not holds_numbers_as_text:
        return _numbers_or_texts(texts, ".", can_hold_codes=False)
    # Numbers that were typed as text have the user's own decimal mark. They may be codes, unless they are a measure.
    if _is_measure(column):
        return _numbers_or_texts(texts, decimal_mark, can_hold_codes=False)
    return _as_texts(texts)


def _free_name(column: Column, names_in_use: set[str]) -> str:
    """Return a column's heading, or "column_3" for one that has only a number, with "_2" added while it is in use."""
    name = column.heading
    if not name:
        name = f"column_{column.number + 1}"
    elif name.isdigit():
        name = f"column_{name}"
    while name.lower() in names_in_use:
        name += "_2"
    return name


def _is_kept(column: Column, has_our_heading: bool, our_columns: Columns) -> bool:
    """Whether a column stays, since neither the geometry nor one of our fields says all that it does.

    `has_our_heading` means that we wrote it, or that it has our name for its role.
    """
    if not column.role:
        # Our own ecef_x, ecef_y and ecef_z have no role where the position is read from other columns.
        repeats_geometry = has_our_heading and column.heading in ECEF
        return not repeats_geometry
    if column.role in NORMAL_HEIGHT_ROLES:  # They become our fields only where the heights come with their model.
        return column.role not in our_columns
    if column.role == "date":  # The day of the survey is not always the epoch, and the record shows it.
        return True
    if column.role == "epoch":  # Our field replaces a column "Epoch", but not one whose heading says something else.
        return understand(column.heading).role != "epoch"
    if column.role not in _KEPT_ROLES:
        return False
    repeats_our_field = has_our_heading and column.role in our_columns
    return not repeats_our_field


def _is_measure(column: Column) -> bool:
    """Whether its heading says that it holds a quantity, whose trailing zeros mean nothing."""
    heading = understand(column.heading)
    has_role = heading.role in (*COORDINATE_ROLES, *HEIGHT_ROLES, *SIGMA_ROLES, *VELOCITY, "sigma")
    return has_role or bool(heading.length_unit) or heading.says("measure") or column.heading in OUR_FIELDS


def _as_texts(cells: list[str]) -> list[str | None]:
    return [cell or None for cell in cells]


def _numbers_or_texts(cells: list[str], mark: str, can_hold_codes: bool) -> object:
    """Return a column as numbers where nothing is lost by it. 007 stays text, and 1,10 too if it may be a code."""
    filled = set(cells) - {""}
    if not filled:
        return _as_texts(cells)
    if all(map(_WHOLE_NUMBER.fullmatch, filled)):
        return [int(cell) if cell else None for cell in cells]
    are_numbers = all(map(_DECIMAL_NUMBER[mark].fullmatch, filled))
    if are_numbers and not (can_hold_codes and _may_be_codes(filled, mark)):
        numbers = {cell: parse_number(cell, mark) for cell in filled}
        return np.array([numbers.get(cell, np.nan) for cell in cells])
    return _as_texts(cells)


def _may_be_codes(cells: set[str], mark: str) -> bool:
    """Whether a last 0 may mean something, as in 1,10, and does not merely fill a fixed number of decimals."""
    decimals = [cell.partition(mark)[2] for cell in cells]
    if not any(digits.endswith("0") for digits in decimals):
        return False
    decimal_counts = set(map(len, decimals))
    if len(decimal_counts) > 1:
        return True
    # All have as many decimals. Only short ones with two, such as 12,10, still look like codes.
    return decimal_counts == {2} and max(map(len, cells)) <= len("12,10")
