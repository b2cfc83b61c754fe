"""What a table says of its epoch, and whether the user must still say it."""

from __future__ import annotations

import contextlib

import numpy as np

from ..base.arrays import Array
from ..base.messages import SirgasError, format_number, tr
from ..base.patterns import regex
from ..geodesy.epochs import SAME_EPOCH, day_month_pairs, parse_epoch
from ..geodesy.frames import Frame, has_fixed_epoch
from .file_frames import static_frame_at_date
from .headings import folded
from .options import Purpose
from .reading import Column, Lack, Source, Statement
from .title import stated_epoch
from .worksheet import Worksheet, are_equal

SAME_DATE = 0.02
"""Years. The start and the end of a session, say, move a point alike."""
_TIME_OF_DAY = regex(r"\d\d?:\d\d[\d:.,]*")  # 9:05 or 14:05:33.2
_PLAIN_NUMBER = regex(r"\d+[.,]?\d*")  # 2015 or 2015,37


def choose_epoch(sheet: Worksheet, frames: set[Frame | None]) -> Statement:
    """Take the column of epochs or dates if there is one, and return where the rows' epoch comes from.

    A column has the role "epoch" if it says when the coordinates hold, and "date" if it says when they were measured.
    In an ITRF the two are the same. In a static frame, the date says nothing of the epoch.
    """
    options = sheet.options
    if options.purpose is Purpose.ROVER:
        return Statement()
    in_title = stated_epoch(sheet.cells.title)
    column = _epoch_column(sheet)
    if not column and _needs_dates(sheet, frames, in_title):
        column = _best_candidate(sheet, "date")
    if column:
        sheet.take(column)
    if options.purpose is Purpose.SURVEY and not options.static_at_date:
        _doubt_static_frame_at_date(sheet, frames, column, in_title)

    statement = _prevailing_epoch(sheet, column, in_title)
    if statement.source is Source.NOWHERE:
        _ask_for_epoch(sheet, frames)
    elif column and statement.source is Source.COLUMN:
        _doubt_dates_over_choice(sheet, column)
    return statement


def _prevailing_epoch(sheet: Worksheet, column: Column | None, in_title: str | None) -> Statement:
    """Return the first that there is of the user's epoch, the column's, the title's and that of the layer's CRS.

    The user's epoch is passed over where the table overrides it.
    """
    options = sheet.options
    table_states_epoch = bool(column or in_title)
    is_overridden = table_states_epoch and _table_overrides_user(sheet)
    if _user_gave_epoch(sheet) and not is_overridden:
        text = format_number(round(options.epoch, 4)) if options.epoch else ""  # Else there is one for each row.
        return Statement(text, Source.PARAMETER)
    if column:
        return Statement("", Source.COLUMN)
    if in_title:
        return Statement(in_title, Source.TITLE)
    if sheet.geometry and sheet.geometry.epoch:
        return Statement(format_number(sheet.geometry.epoch), Source.CRS)
    return Statement()


def _table_overrides_user(sheet: Worksheet) -> bool:
    """Whether an epoch in a column or in the title goes before the user's, as it does in a survey or an import.

    A layer with our field frame or epoch is the exception: the user's choice overrides it, as in every other job.
    """
    is_layer = bool(sheet.geometry)
    has_our_field = sheet.field("frame") is not None or sheet.field("epoch") is not None
    if is_layer and has_our_field:
        return False
    return sheet.options.table_prevails


def _user_gave_epoch(sheet: Worksheet) -> bool:
    return sheet.options.epoch is not None or sheet.options.has_row_epochs


def _needs_dates(sheet: Worksheet, frames: set[Frame | None], in_title: str | None) -> bool:
    """Whether to look for a column of dates: the user named one, or the job needs an epoch that it would give."""
    if sheet.chosen("date"):
        return True
    if not sheet.options.needs_frame:
        return False  # Such a job needs no epoch either.
    if all(frame and frame.is_static for frame in frames):
        return False  # A static frame has its own epoch.
    if in_title or sheet.was_read_before:
        return False  # The epoch is stated, or was settled when we wrote the layer.
    if sheet.options.table_prevails:
        return True  # A survey or an import reads the dates even beside the user's epoch, and warns if they differ.
    return not _user_gave_epoch(sheet)


def _doubt_dates_over_choice(sheet: Worksheet, column: Column) -> None:
    """Warn where a column's dates replace another epoch that the user chose."""
    chosen = sheet.options.epoch
    if chosen is None or column.role != "date" or column.number in sheet.given:
        return
    if (np.abs(_epochs(sheet, column) - chosen) > SAME_DATE).any():
        text = tr('The column "{name}" is taken as the date of the survey, in place of yours.', name=column.heading)
        sheet.warn(text, sheet.choices([column.number], "date", "other"))


def _epoch_column(sheet: Worksheet) -> Column | None:
    """Return the column of epochs, as opposed to dates: the user's, else a layer's field epoch, else the best one."""
    if sheet.chosen("date"):
        return None  # The dates that the user named go before any column of epochs.
    if sheet.chosen("epoch"):
        return _best_candidate(sheet, "epoch")  # Only the user's columns are then candidates.
    return _our_epoch_field(sheet) or _best_candidate(sheet, "epoch")


def _our_epoch_field(sheet: Worksheet) -> Column | None:
    """Return a layer's field named epoch, unless the user gave it another role. A file has no fields of ours."""
    number = sheet.field("epoch")
    if not sheet.geometry or number is None or sheet.headings[number].role != "epoch":
        return None
    return sheet.column(number, "epoch")


def _best_candidate(sheet: Worksheet, role: str) -> Column | None:
    """Return the column for the role "epoch" or "date".

    Several that differ stop the run, unless the user gave an epoch: then none is taken.
    """
    columns = _candidates(sheet, role)
    if not columns:
        return None
    named_as_role = [column for column in columns if folded(column.heading) == role]
    named_otherwise = [column for column in columns if column not in named_as_role]
    best, *others = named_as_role + named_otherwise
    rivals = [other for other in others if not are_equal(_epochs(sheet, best), _epochs(sheet, other), SAME_DATE)]
    if rivals and _user_gave_epoch(sheet):
        return None
    if rivals:
        sheet.stop_for_rivals([column.number for column in (best, *rivals)], role)
    _doubt_order_of_dates(sheet, best)
    return best


def _candidates(sheet: Worksheet, role: str) -> list[Column]:
    """Return the columns that could have the role "epoch" or "date".

    They are the columns with such a heading that hold an epoch or that the user named. If there is none, a doubtful
    column is tried, but not where the user's epoch or a column of dates can serve instead.
    """
    headed = [_date_column(sheet, column, role) for column in sheet.understood(role)]
    readable = [column for column in headed if column.number in sheet.given or _holds_epochs(sheet, column)]
    if readable:
        return readable
    # `choose_epoch` looks for the role "date" only after "epoch" has found nothing, so a guess here would hide dates.
    dates_can_serve = role == "epoch" and bool(sheet.understood("date"))
    if _user_gave_epoch(sheet) or dates_can_serve:
        return []
    return _last_resorts(sheet, role, unreadable=headed)


def _last_resorts(sheet: Worksheet, role: str, unreadable: list[Column]) -> list[Column]:
    """Return the first that there is of: times with dates, a file's unreadable column, and a partly understood one.

    `unreadable` are the columns that are headed for the role, but hold no epoch.
    """
    if role == "date" and (times := _times_with_dates(sheet)):
        return times
    is_file = not sheet.geometry
    if is_file and unreadable and not _is_time_of_day(sheet, unreadable[0]):
        return unreadable[:1]  # It is taken so that each row will say why it cannot be read.
    return _sole_partly_understood(sheet, role)


def _times_with_dates(sheet: Worksheet) -> list[Column]:
    """Return the columns that are headed as times, but whose cells hold dates too."""
    times = [_date_column(sheet, column, "date") for column in sheet.understood("time")]
    return [column for column in times if _holds_dates(sheet, column)]


def _sole_partly_understood(sheet: Worksheet, role: str) -> list[Column]:
    """Return the readable column whose heading names the role among other words, if it has no rival."""
    if sheet.was_read_before:
        return []
    columns = [_date_column(sheet, column, role) for column in sheet.partly_understood(role)]
    readable = [column for column in columns if _holds_epochs(sheet, column)]
    return readable if len(readable) == 1 else []


def _holds_dates(sheet: Worksheet, column: Column) -> bool:
    """Whether a column headed "time" holds dates, and not times of day or counts of seconds."""
    return not sheet.holds_numbers(column.number) and _holds_epochs(sheet, column)


def _is_time_of_day(sheet: Worksheet, column: Column) -> bool:
    return bool(_TIME_OF_DAY.fullmatch(sheet.cells.sample(column.number)[0]))


def _epochs(sheet: Worksheet, column: Column) -> Array:
    return sheet.cells.epochs(column.number, column.unit).values


def _date_column(sheet: Worksheet, column: int, role: str) -> Column:
    """Return the description of a column of dates or epochs. Its `unit` is their order, such as "day_first"."""
    order = sheet.headings[column].date_order or _order_by_values(sheet, column)
    return sheet.column(column, role, unit=order)


def _order_by_values(sheet: Worksheet, column: int) -> str:
    """Return "day_first", unless some dates are possible only month first, or "" where no order is needed."""
    if all(_PLAIN_NUMBER.fullmatch(text) for text in sheet.cells.sample(column)):
        return ""
    dates = day_month_pairs(sheet.cells.distinct(column))
    if not dates:
        return ""
    if any(first <= 12 and second > 12 for first, second in dates):
        return "month_first"
    return "day_first"


def _holds_epochs(sheet: Worksheet, column: Column) -> bool:
    return bool(np.isfinite(_epochs(sheet, column)).any())


def _doubt_order_of_dates(sheet: Worksheet, column: Column) -> None:
    """Warn where only the values say that the month comes first, and stop if others say that the day does."""
    if column.unit != "month_first" or sheet.headings[column.number].says("month_first"):
        return
    dates = day_month_pairs(sheet.cells.distinct(column.number))
    if any(first > 12 and second <= 12 for first, second in dates):
        sheet.stop(tr("Some dates have the day first and others the month. Write them as 2022-07-03."))
    else:
        text = tr("Dates are read month first, as some of them are impossible day first.")
        sheet.warn(text, sheet.choices([column.number], f"{column.role} (mm/dd/yyyy)"))


def _doubt_static_frame_at_date(
    sheet: Worksheet, frames: set[Frame | None], column: Column | None, in_title: str | None
) -> None:
    """Stop where the user gives an epoch for a frame that is frozen at another."""
    epochs = _epochs_from_user(sheet, column, in_title)
    for frame in frames:
        if frame and frame.epoch and any(abs(epoch - frame.epoch) > SAME_EPOCH for epoch in epochs):
            sheet.stop(static_frame_at_date(frame))


def _epochs_from_user(sheet: Worksheet, column: Column | None, in_title: str | None) -> list[float]:
    """Return the epochs that the user gave: those in a column of epochs that the user named, or else the typed one."""
    if column and column.role == "epoch" and column.number in sheet.given:
        epochs: list[float] = _epochs(sheet, column).tolist()
        return epochs
    if sheet.options.epoch and not _file_states_epoch(sheet, column, in_title):
        return [sheet.options.epoch]
    return []


def _file_states_epoch(sheet: Worksheet, column: Column | None, in_title: str | None) -> bool:
    """Whether a file's title or its column of epochs replaces the typed epoch, which then needs no question.

    A column of dates does not, since a static frame ignores it. Nor does any field of a layer count here, since the
    typed epoch may override it.
    """
    is_file = not sheet.geometry
    has_epoch_column = column is not None and column.role == "epoch"
    return bool(in_title) or (is_file and has_epoch_column)


def _ask_for_epoch(sheet: Worksheet, frames: set[Frame | None]) -> None:
    """Stop a job that needs the epoch, where nothing has given it."""
    if sheet.options.purpose not in (Purpose.SURVEY, Purpose.TRANSFORM):
        return
    if any(has_fixed_epoch(frame) for frame in frames):
        return  # A static frame has its own epoch. The rows in other frames are rejected later.
    text = tr("When were the points measured? Give the source epoch: a date, a year or the name of a column.")
    if frames == {None}:
        text += " " + tr("Points in a static frame, such as SIRGAS2000, need none.")
    elif sheet.was_read_before:
        text += " " + tr("If they are in the layer's frame already, leave the source frame unset.")
    dates = [column for column in sheet.with_role("date", "epoch") if _starts_with_date(sheet, column)]
    sheet.stop(text, sheet.choices(dates, "date"), lack=Lack.EPOCH)


def _starts_with_date(sheet: Worksheet, column: int) -> bool:
    with contextlib.suppress(SirgasError):
        return bool(parse_epoch(sheet.cells.sample(column)[0]))
    return False
