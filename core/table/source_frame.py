"""The frame and epoch that each row of a table starts from."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any, NamedTuple, cast

import numpy as np

from ..base.arrays import Array, Mask
from ..base.messages import Count, Level, Message, SirgasError, tr
from ..base.repeats import array_of, list_of
from ..geodesy.epochs import SAME_EPOCH, day_month_pairs, parse_date, parse_epoch
from ..geodesy.frames import Frame, find_frame, get_frame
from .file_frames import warn_of_future
from .frame_precedence import FrameDecision, StatedBy, decide_frame, no_epoch_for
from .headings import role_of, understand
from .options import Options, Purpose, height_role
from .our_fields import FROM_CRS
from .table import Table

Frames = Sequence["Frame | None"]
PER_ROW_TYPES = (list, tuple, np.ndarray)
"""The types of an option that has a value for each row."""
LONG_CHUNK = 1000
"""Rows. A chunk with more is probably not the whole layer."""


# What the user chose


def is_unset(choice: Any) -> bool:
    """Return whether an option was left empty."""
    return not isinstance(choice, PER_ROW_TYPES) and choice in (None, "")


def source_options(purpose: Purpose, frame: str | None, epoch: Any, height_field: str | None = None) -> Options:
    """Return the options with which to read a job's input, from the source frame and epoch that the user gave."""
    options = Options(frame=get_frame(frame) if frame else None, roles=height_role(height_field), purpose=purpose)
    if is_unset(epoch):
        return options
    if isinstance(epoch, PER_ROW_TYPES):
        return replace(options, has_row_epochs=True)
    try:
        return replace(options, epoch=parse_epoch(epoch))
    except SirgasError:  # It may be the name of a field.
        return replace(options, has_row_epochs=True)


def chosen_epochs(table: Table, choice: Any) -> Array | None:
    """Return each row's epoch by an option: a year, a date, a field's name or a value for each row. None if unset."""
    if isinstance(choice, PER_ROW_TYPES):
        if len(choice) != len(table):
            raise SirgasError(
                tr("There are {count} points but {given} epochs or velocities.", count=len(table), given=len(choice))
            )
        return _parse_epochs(table, list(choice))
    if is_unset(choice):
        return None
    is_field_name = isinstance(choice, str) and table.has(choice) and not choice[:1].isdigit()
    if is_field_name:
        cells = table.values(choice)
        if order := understand(choice).date_order:
            return np.array(table.parse(cells, partial(parse_date, order=order)), dtype=float)
        return _parse_epochs(table, cells)
    _note_date_order(table, [choice])
    return np.full(len(table), parse_epoch(choice))


def _parse_epochs(table: Table, values: list[Any]) -> Array:
    """Return years and dates as decimal years, and reject the rows that have neither."""
    if _are_all_numbers(values):
        return np.array(values)  # Parsing is slow, and the transformation checks their range.
    _note_date_order(table, values)
    return np.array(table.parse(values, parse_epoch), dtype=float)


def _are_all_numbers(cells: list[Any]) -> bool:
    """Return whether each cell is a finite float, as in most layers' epochs. That spares a look at each one."""
    return set(map(type, cells)) == {float} and math.isfinite(sum(cells))


def _note_date_order(table: Table, values: list[Any]) -> None:
    """Say that dates such as 03/07/2022 are read day first, and warn if one can only have the month first."""
    dates = day_month_pairs(values)
    if dates:
        table.note(Message("Dates are read day first: 03/07/2022 is 3 July."))
    if any(first <= 12 and second > 12 for first, second in dates):
        table.warn(Message("Some dates have the month first, so the others may be misread. Write them as 2022-07-03."))


# What the table states


def stated_frames(table: Table) -> Frames:
    """Return each row's frame by its field, or else by the CRS. None where we do not know that frame."""
    return table.map_unique(partial(_stated_frame, table), _frame_names(table))


def _stated_frame(table: Table, name: object) -> Frame | None:
    """Return the frame that a cell names, or that of the CRS if the cell is empty."""
    return find_frame(str(name)) if name else table.crs.frame


def _frame_names(table: Table) -> list[str | None]:
    return list_of(lambda name: str(name) if name else None, table.values("frame"))


def stated_epochs(table: Table, frames: Frames) -> Array:
    """Return each row's epoch as the table states it, NaN where that is nothing or nonsense. No row is rejected."""
    if (years := _column_of_years(table)) is not None:
        return years
    cells = _epoch_cells(table, frames)
    if set(map(type, cells)) <= {float, type(None)}:
        return np.array(cells, dtype=float)  # Parsing is slow, and most layers need none.
    texts = {str(cell) for cell in cells if cell and not isinstance(cell, float)}
    parsed = {}
    for text in texts:
        with contextlib.suppress(SirgasError):
            parsed[text] = parse_epoch(text)
    epochs = [cell if isinstance(cell, float) else parsed.get(str(cell)) for cell in cells]
    return np.array(epochs, dtype=float)


def _column_of_years(table: Table) -> Array | None:
    """Return the field epoch if it is an array with a number in every row, which needs no look at each cell."""
    column = table.columns.get("epoch")
    if isinstance(column, np.ndarray) and np.isfinite(column).all():
        return column.astype(float)
    return None


def _static_epochs(frames: Frames) -> Array:
    """Return the epoch at which each frame is frozen, and NaN for any other."""
    return array_of(lambda frame: frame.epoch if frame and frame.epoch else np.nan, frames, float)


def _epoch_cells(table: Table, frames: Frames) -> list[Any]:
    """Return the field epoch, or else the CRS's epoch. An empty cell gets the epoch of its row's static frame."""
    if table.crs_epoch and not table.has("epoch"):
        return [table.crs_epoch] * len(table)
    if not table.has("epoch"):
        return list_of(lambda frame: frame.epoch if frame else None, frames)
    cells = list(table.values("epoch"))
    if _are_all_numbers(cells):
        return cells
    # Only NaN differs from itself.
    empty_rows = [row for row, cell in enumerate(cells) if cell is None or cell == "" or cell != cell]
    for row in empty_rows:
        frame = frames[row]
        cells[row] = frame.epoch if frame else None
    return cells


def is_official(table: Table) -> Mask:
    """Return which rows say that they are in SIRGAS2000, at 2000.4 or at no stated epoch."""
    return is_in_frame(table, get_frame("SIRGAS2000"))


def is_in_frame(table: Table, frame: Frame) -> Mask:
    """Return which rows say that they are in `frame`, at its epoch or at no stated one.

    `frame` must be static, as SIRGAS2000 and the frame of each national geoid are.
    """
    frame_epoch = cast(float, frame.epoch)
    is_at_other_epoch = np.abs(_explicit_epochs(table) - frame_epoch) > SAME_EPOCH  # False for NaN.
    return _states_frame(table, frame) & ~is_at_other_epoch


def _explicit_epochs(table: Table) -> Array | float:
    """Return the field epoch as years, or else the CRS's one epoch. NaN stands for none, even in a static frame."""
    if not table.has("epoch"):
        return table.crs_epoch or np.nan
    column = table.columns.get("epoch")
    if isinstance(column, np.ndarray):  # A job's own column of years needs no parsing.
        return column
    return stated_epochs(table, frames=[None] * len(table))


def _states_frame(table: Table, frame: Frame) -> Mask:
    """Return which rows are in this frame by their field, or else by the CRS."""
    is_frame = cache(lambda name: _stated_frame(table, name) == frame)
    return array_of(is_frame, table.values("frame"), bool)


def date_fields(table: Table) -> list[str]:
    """Return the user's fields whose names say that they hold the day of the survey."""
    return [name for name in table.columns if role_of(name) in ("date", "epoch") and name.lower() != "epoch"]


# The two together


def frames_and_epochs(
    table: Table, frame_choice: str | None, epoch_choice: Any, needs_epoch: Callable[[Frames], bool] = lambda _: True
) -> tuple[Frames, Array]:
    """Return the frame and the epoch of each row of a draft, from what it states and what the user chose.

    A row without a frame is rejected. So is one without an epoch, if `needs_epoch` says so of these frames. The user's
    own fields frame and epoch are renamed where the job's would overwrite them with something else.
    """
    chosen_frame = get_frame(frame_choice) if frame_choice else None
    epochs = chosen_epochs(table, epoch_choice)
    stated = _what_rows_state(table)
    frames, is_overruled = _decide_frames(table, chosen_frame, stated)
    if not chosen_frame:
        _warn_of_frames_left_empty(table, stated)

    if epochs is not None:
        _check_chosen_epochs(table, epochs, chosen_frame, stated, is_overruled)
    elif chosen_frame and (has_lost_epoch := _has_lost_epoch(table, stated, is_overruled)).any():
        replacements = _replacement_epochs(table, chosen_frame, stated, has_lost_epoch)
        # Not `stated.epochs`, in which an empty cell has the epoch of the frame that was overruled.
        epochs = np.where(has_lost_epoch, replacements, stated_epochs(table, frames))
    elif needs_epoch(frames):
        epochs = _required_epochs(table, frames)
    else:
        epochs = _optional_epochs(table, frames)

    warn_of_future(table, epochs)
    table.columns.pop(FROM_CRS, None)  # It has served, now that the frames are decided.
    _set_aside_own_fields(table, frame_is_chosen=bool(chosen_frame), epoch_is_chosen=not is_unset(epoch_choice))
    return frames, epochs


class _Stated(NamedTuple):
    """What each row of a table says of itself, before the user's choices."""

    frame_names: list[str | None]
    frames: Frames
    epochs: Array
    is_from_crs: Mask
    """Only a CRS gave the row its frame: the layer's, or the one that it was imported with."""
    is_at_static_epoch: Mask
    """The row is in a static frame, and at the epoch at which that is frozen."""


def _what_rows_state(table: Table) -> _Stated:
    names = _frame_names(table)
    frames = table.map_unique(partial(_stated_frame, table), names)
    epochs = stated_epochs(table, frames)
    is_from_crs = ~array_of(bool, names, bool) | array_of(bool, table.values(FROM_CRS), bool)
    is_at_static_epoch = np.abs(epochs - _static_epochs(frames)) <= SAME_EPOCH
    return _Stated(names, frames, epochs, is_from_crs, is_at_static_epoch)


def _has_lost_epoch(table: Table, stated: _Stated, is_overruled: Mask) -> Mask:
    """Return which rows are at the epoch of a static frame that the user has overruled, so that it no longer holds.

    A row that says SIRGAS2000 at 2000.4 has lost its epoch if the user chose ITRF2014, and needs another.
    """
    has_lost_epoch = is_overruled & stated.is_at_static_epoch
    epochs_are_from_users_column = "epoch" in table.written  # As `read_fields` copies them from a column of dates.
    if not epochs_are_from_users_column:
        return has_lost_epoch
    # An empty cell is then one missing date. Its row had no epoch to lose, and must not stop the whole run.
    had_epoch = np.isfinite(_explicit_epochs(table))
    return has_lost_epoch & had_epoch


def _decide_frames(table: Table, chosen: Frame | None, stated: _Stated) -> tuple[Frames, Mask]:
    """Return each row's frame, and in which rows the user's choice overrules another.

    A row that has no frame gets None, and is rejected.
    """
    system = table.crs
    if not (system.frame or system.neutral):
        table.warn(
            Message("The datum of {crs} is no frame that we know. Only its map projection is used.", crs=system.name)
        )
    by_field = StatedBy.TRANSFORMED if table.is_ours("src_frame") else StatedBy.FIELD

    def decide(name: str | None, from_crs: bool) -> FrameDecision:
        stated_by = StatedBy.LABEL if from_crs else by_field
        decision = decide_frame(name, stated_by, chosen, system.frame)
        if decision.message:
            table.say(decision.message)
        if not decision.frame:
            raise SirgasError(tr("The frame is missing. Choose the source frame."))
        return decision

    decisions = table.map_unique(decide, stated.frame_names, stated.is_from_crs.tolist())
    frames = list_of(lambda decision: decision.frame if decision else None, decisions)
    is_overruled = array_of(lambda decision: bool(decision and decision.is_overruled), decisions, bool)
    return frames, is_overruled


def _warn_of_frames_left_empty(table: Table, stated: _Stated) -> None:
    """Warn of the rows that take the frame of the CRS, where other rows show that it is only a label."""
    crs_frame = table.crs.frame
    takes_crs_frame = stated.is_from_crs & table.usable
    if not crs_frame or not takes_crs_frame.any():
        return
    states_other_frame = array_of(lambda frame: frame not in (crs_frame, None), stated.frames, bool)
    if (states_other_frame & ~stated.is_from_crs).any():
        table.warn(
            Message(
                "The frame is empty in {count:# row|# rows}: {rows}. The CRS's, {frame}, is taken there, though other "
                "rows state another.",
                count=Count(takes_crs_frame.sum()),
                rows=table.names_of(np.flatnonzero(takes_crs_frame)),
                frame=crs_frame.name,
            )
        )


def _check_chosen_epochs(
    table: Table, epochs: Array, chosen_frame: Frame | None, stated: _Stated, is_overruled: Mask
) -> None:
    """Warn where the user's `epochs` differ from the rows' own.

    An epoch that is only assumed from a static CRS is no statement of the row's, and gets no warning. Another epoch
    then puts the CRS's frame in doubt, so the run stops unless the user has chosen the frame too.
    """
    # A row whose frame is overruled has had its message about that.
    differs = (np.abs(stated.epochs - epochs) > SAME_EPOCH) & ~is_overruled
    is_assumed = stated.is_at_static_epoch & stated.is_from_crs
    rows_in_doubt = np.flatnonzero(differs & is_assumed)
    if len(rows_in_doubt) and not chosen_frame:
        crs_frame = stated.frames[rows_in_doubt[0]]
        if crs_frame:
            raise SirgasError(
                tr(
                    "Only the CRS says that the points are in {frame}, which is frozen at {epoch}, and you gave "
                    "another epoch. Which frame are they in? Choose it as the source frame: for PPP or RTX, an ITRF.",
                    frame=crs_frame.name,
                    epoch=crs_frame.epoch,
                )
            )
    if (differs & ~is_assumed).any():
        warning = Message(
            "The layer states another epoch than the source epoch that was given and is used. "
            "Check that it is not being corrected twice."
        )
        level = Level.ALARM if table.is_ours("src_frame") else Level.WARNING
        table.say(warning.at(level))


def _replacement_epochs(table: Table, chosen: Frame, stated: _Stated, has_lost_epoch: Mask) -> Array:
    """Return epochs for rows whose static frame was overruled, or stop if there are none.

    They are the chosen frame's own, or the dates of a sheet to which import gave the frame of its CRS.
    """
    if chosen.epoch:
        return np.full(len(table), chosen.epoch)
    rows = np.flatnonzero(has_lost_epoch).tolist()
    if table.has(FROM_CRS) and stated.is_from_crs[rows].all():
        names = date_fields(table)
        if len(names) == 1:
            table.note(Message('The epochs are the dates in the field "{name}".', name=names[0]))
            return _parse_epochs(table, table.values(names[0]))
    static_frame = stated.frames[rows[0]]
    raise SirgasError(no_epoch_for(chosen, static_frame or chosen) + _date_field_hint(table))


def _required_epochs(table: Table, frames: Frames) -> Array:
    """Return the table's own epochs. A row without one is rejected, and a layer without any stops the run."""
    years = _column_of_years(table)
    if years is not None and years.any():  # A field that is all 0 counts as empty.
        return years
    cells = _epoch_cells(table, frames)
    other_chunks_may_have_some = table.has("epoch") and table.is_part
    layer_has_no_epoch = not any(cells) and not other_chunks_may_have_some
    all_lack_frame = not any(frames)  # They are rejected for that already, which is the first thing to mend.
    if layer_has_no_epoch and not all_lack_frame:
        problem = tr("The layer does not say the epoch of its coordinates. Give the source epoch.")
        raise SirgasError(problem + _date_field_hint(table))
    return _parse_epochs(table, cells)


def _optional_epochs(table: Table, frames: Frames) -> Array:
    """Return the table's own epochs, with NaN for a row without one."""
    epochs = table.parse(_epoch_cells(table, frames), lambda text: parse_epoch(text) if text else None)
    return np.array(epochs, dtype=float)


def _date_field_hint(table: Table) -> str:
    """Return a sentence to append to an error, which suggests a field of dates as the epoch, or "" if there is none."""
    names = date_fields(table)
    if not names:
        return ""
    return " " + tr('It may be the name of a field, such as "{name}".', name=names[0])


def _set_aside_own_fields(table: Table, frame_is_chosen: bool, epoch_is_chosen: bool) -> None:
    """Rename a user's own fields frame and epoch where ours would not say the same, or not in the same type."""
    is_our_output = table.is_ours("ecef_x") or table.is_ours("src_frame")
    if is_our_output:
        return
    is_users_frame = "frame" not in table.written
    is_users_epoch = "epoch" not in table.written
    if is_users_frame and frame_is_chosen:
        table.set_aside("frame")
    if is_users_epoch and (epoch_is_chosen or _epochs_may_be_text(table)):
        table.set_aside("epoch")


def _epochs_may_be_text(table: Table) -> bool:
    """Return whether the field epoch holds text, or may in a later chunk. Ours holds numbers."""
    cells = table.values("epoch")
    has_text = any(issubclass(kind, str) for kind in set(map(type, cells)))
    # All chunks must get the same fields, and one that is empty in this chunk may hold text in the next.
    text_may_follow = table.is_part and len(cells) > LONG_CHUNK and not any(cells)
    return has_text or text_may_follow
