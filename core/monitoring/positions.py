"""The dated positions of a series: the frame and the epoch of each row, and checks of the user's steps."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.messages import Message, Names, SirgasError, tr
from ..geodesy.epochs import SAME_EPOCH, Span, epoch_problems
from ..geodesy.frames import get_frame
from ..motion.steps import GivenStep, Step
from ..table.frame_precedence import file_prevails
from ..table.our_fields import FILE_STEPS, FROM_CRS, SIGMA
from ..table.series_rows import StationRows
from ..table.source_frame import Frames, frames_and_epochs, stated_frames
from ..table.table import Table


class DatedPositions(NamedTuple):
    """The input's columns that a series needs. Each has a value for every row."""

    geodetic: Array
    frame_names: np.ndarray
    epochs: Array
    sigmas: Array
    """East, north and up, or NaN."""
    step_cells: list[object]
    """The text of the steps that the row's file lists."""


def dated_positions(table: Table, frame: str | None) -> DatedPositions:
    """Return the columns of a draft, and reject its rows that are not at the date of their survey.

    `frame` serves the rows that state none.
    """
    if not any(table.values("epoch")):
        raise SirgasError(
            tr(
                "A series needs a column of dates, and positions in an ITRF at those dates. Check the column and "
                "the frame."
            )
        )
    frames, epochs = _frames_and_epochs(table, frame)
    frame_names = np.array([own.name if own else None for own in frames], dtype=object)
    table.reject(epoch_problems(epochs))
    _reject_official_coordinates(table, frames, frame_names, epochs)
    return DatedPositions(
        geodetic=table.points(),
        frame_names=frame_names,
        epochs=epochs,
        sigmas=np.abs(table.vectors(SIGMA)),
        step_cells=table.values(FILE_STEPS),
    )


def _frames_and_epochs(table: Table, chosen_frame: str | None) -> tuple[Frames, Array]:
    """Return each row's frame and epoch. A frame that the row states prevails over the chosen one."""
    if chosen_frame and _states_frames(table):
        # As `frame_choice` it would overrule the rows, so it goes into the empty cells instead.
        _fill_empty_frames(table, chosen_frame)
        return frames_and_epochs(table, frame_choice=None, epoch_choice=None)
    return frames_and_epochs(table, frame_choice=chosen_frame, epoch_choice=None)


def _states_frames(table: Table) -> bool:
    """Return whether some rows name a frame, and import took none of those names from a CRS, which is only a label."""
    return any(table.values("frame")) and not any(table.values(FROM_CRS))


def _fill_empty_frames(table: Table, frame: str) -> None:
    """Write the chosen frame into the draft's empty cells of the field "frame"."""
    stated = table.values("frame")
    if all(stated):
        _warn_of_unused_frame(table, frame)
    table.rewrite("frame", [name or frame for name in stated])


def _warn_of_unused_frame(table: Table, frame: str) -> None:
    """Warn if no row is in the chosen frame. If some are, it may have served the files that state none."""
    chosen = get_frame(frame)
    stated = {own for own in stated_frames(table) if own}
    if any(own.itrf == chosen.itrf for own in stated):
        return
    for name in sorted(own.name for own in stated):
        warning = file_prevails(name, chosen.name)
        if str(warning) not in table.warnings:  # The reader of tables says it too.
            table.warn(warning)


def _reject_official_coordinates(table: Table, frames: Frames, frame_names: np.ndarray, epochs: Array) -> None:
    """Reject the rows that are at the reference epoch of a static frame, such as SIRGAS2000 at 2000.4."""
    for frame in set(frames):
        if not (frame and frame.epoch):
            continue
        reason = tr(
            "It is in {frame} at {epoch}, and not at the date of its survey. A series needs positions in an ITRF "
            "at their own dates: for IBGE-PPP, the .sum files.",
            frame=frame.name,
            epoch=frame.epoch,
        )
        is_at_reference_epoch = np.abs(epochs - frame.epoch) <= SAME_EPOCH
        table.reject_where((frame_names == frame.name) & is_at_reference_epoch, reason)


def check_given_steps(
    table: Table, given: list[GivenStep], groups: list[StationRows], epochs: Array, wanted_epoch: float | None
) -> None:
    """Raise for a step of a station that the input lacks, and warn of the steps that lie outside their series."""
    if not groups:
        return
    names = {group.name.upper() for group in groups}
    outside = []
    for entry in given:
        station, step = entry
        if station and station.upper() not in names:
            raise SirgasError(tr('A step is given for "{name}", but the input has no such station.', name=station))
        own_groups = [group for group in groups if entry.is_of(group.name)]
        if not any(_is_within(step, group, epochs, wanted_epoch) for group in own_groups):
            outside.append(f"{station}={step.day}" if station else step.day)
    if outside:
        table.warn(
            Message(
                "These steps lie outside the series, so they change nothing. Check their dates: {steps}.",
                steps=Names(outside),
            )
        )


def _is_within(step: Step, group: StationRows, epochs: Array, wanted_epoch: float | None) -> bool:
    """Return whether a step lies between two rows of a station, or between its rows and the wanted epoch."""
    first = epochs[group.rows[0]]
    last = epochs[group.rows[-1]]
    span = Span.of([first, last, wanted_epoch or last])
    return span.first < step.epoch <= span.last
