"""The frame and epoch of a file's rows, where the file and the user may each state them.

A receiver's status bears on the frame too: a solution without a base is never in a static one.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from datetime import date, timedelta

import numpy as np

from ..base.arrays import Array, Mask
from ..base.messages import Count, Message, tr
from ..base.patterns import regex
from ..geodesy.epochs import SAME_EPOCH, Span, decimal_year
from ..geodesy.frames import Frame, find_frame, get_frame, has_fixed_epoch
from .frame_precedence import StatedBy, decide_frame, file_prevails
from .headings import folded
from .labelled_cells import labelled_values
from .options import Options
from .our_fields import FROM_CRS
from .roles import headings_in_context
from .table import Table

MOST_STATUSES = 8
"""A column with more distinct values holds something else."""
NO_BASE = regex(r"\b(single|autonom|sbas|rtx|terrastar)")
"""What receivers call a solution that had no base. PPP is not here, since IBGE's gives its results in SIRGAS2000."""
FIXED = regex(r"\b(rtk)?(fi[xj](ed|[oa]|ad[oa])?|(narrow|wide|l1) int)\b")
"""What receivers call a solution whose ambiguities were fixed."""
NOT_FIXED = regex(r"\b(rtk)?(float|flot|flut|dgps|dgnss|rtd\b|dif+eren[ct]ial|(no|not|nao|sem|sin) fi[xj])")
"""What receivers call a solution from a base whose ambiguities were not fixed."""


def frame_question() -> str:
    """Return the question to ask when nothing states the frame."""
    return tr(
        "Which frame are your points in? Neither they nor you state it, and a CRS gives only the map projection. "
        "For PPP or RTX, choose the ITRF of the report or of the receiver: today, ITRF2020. For RTK, choose the "
        "frame of the base's coordinates."
    )


def static_frame_at_date(frame: Frame) -> str:
    """Return the question to ask when a date comes with a static frame."""
    return tr(
        "You gave a date, but {frame} is frozen at {epoch}. Which is it? Points from RTK on an official base are "
        "official already: leave the date empty. For PPP or RTX, choose their ITRF as the frame. For IBGE-PPP's values "
        "at the date of the survey, choose IBGE's procedure.",
        frame=frame.name,
        epoch=frame.epoch,
    )


def no_base_reason(frame: Frame) -> str:
    """Return the reason why a solution without a base is not in this static frame."""
    return tr(
        "a solution without a base, such as PPP or a single point, is in the frame of its orbits, such as IGS20, at "
        "the time of the survey. It is not in {frame}: choose that ITRF as the frame.",
        frame=frame.name,
    )


def not_from_base_reason() -> str:
    """Return the reason why a rover's solution without a base is not shifted."""
    return tr("its solution had no base (single, autonomous or PPP), so the base's shift does not apply to it.")


def settle_frames(stations: Table, options: Options) -> None:
    """Give each row a frame: the file's own, else the user's, else the one that the user's CRS names."""
    stated = stations.columns.get("frame", [None] * len(stations))
    crs_frame = options.system.frame if options.system else None

    def frame_name(text: str | None) -> str | None:
        """Return the frame of the rows that state `text`, and tell the user what there is to say of it."""
        chosen = options.frame
        if options.is_series and text and find_frame(text):
            chosen = None  # The rows of a series may differ in frame, so another than the user's needs no warning.
        decision = decide_frame(text, StatedBy.FILE, chosen, crs_frame)
        if decision.message:
            stations.say(decision.message)
        return decision.frame.name if decision.frame else None

    names = stations.map_unique(frame_name, stated)
    stations.columns["frame"] = names
    if any(value not in (None, "", "CRS") for value in stations.values(FROM_CRS)):
        stations.set_aside(FROM_CRS)  # It is the user's own.
    some_are_from_crs = crs_frame and not options.frame and not all(stated)
    if some_are_from_crs:
        stations.columns[FROM_CRS] = [None if text else "CRS" for text in stated]
    if options.stated_frame or any(stated):
        is_missing = np.array([not name for name in names])
        stations.reject_where(is_missing, tr("The frame is missing."))
    else:
        stations.warn(Message("The frame is not known. It must be chosen when the layer is transformed."))


def settle_epochs(stations: Table, options: Options) -> None:
    """Give each row an epoch: the file's own, else the user's, else that of its static frame."""
    epochs = _stated_epochs(stations)
    static_epochs = _static_epochs(stations.columns["frame"])
    if options.epoch is not None:
        _warn_of_chosen_epoch(stations, options.epoch, epochs, static_epochs)
        epochs[np.isnan(epochs)] = options.epoch
    epochs = np.where(np.isnan(epochs), static_epochs, epochs)

    stations.columns["epoch"] = epochs
    if np.isnan(epochs).all():
        stations.warn(Message("The epoch is not known. It must be given when the layer is transformed."))
    else:
        stations.reject_where(np.isnan(epochs), tr("The epoch is missing."))


def _stated_epochs(stations: Table) -> Array:
    """Return the file's own epoch of each row, or NaN. In a static frame, a date of the survey does not count."""
    if "epoch" in stations.columns:
        epochs = np.array(stations.columns["epoch"], dtype=float)
    else:
        epochs = np.full(len(stations), np.nan)
    frame_names = stations.columns["frame"]
    static_names = {name for name in set(frame_names) if name and get_frame(name).is_static}
    if stations.dates and static_names:
        is_static = np.array([name in static_names for name in frame_names], dtype=bool)
        epochs[is_static] = np.nan
        stations.note(Message("Coordinates in a static frame are at its own epoch, whatever the date of the survey."))
    return epochs


def _warn_of_chosen_epoch(stations: Table, chosen: float, stated_epochs: Array, static_epochs: Array) -> None:
    """Warn where the user's epoch is not that of a static frame that only the CRS gave, or not the file's own."""
    is_frame_from_crs = FROM_CRS in stations.columns
    if is_frame_from_crs and (np.abs(static_epochs - chosen) > SAME_EPOCH).any():
        stations.warn(
            Message(
                "Only the CRS gives the frame, and the epoch that you gave is not that frame's own. If the points "
                "come from PPP or RTX, choose their frame."
            )
        )
    stated = stated_epochs[~np.isnan(stated_epochs)]
    if (np.abs(stated - chosen) > SAME_EPOCH).any():
        stations.warn(file_prevails(Span.of(stated), chosen))


def _static_epochs(frame_names: list[str | None]) -> Array:
    """Return the epoch at which each of these frames is frozen, or NaN if it is not static."""
    epoch_of = {name: get_frame(name).epoch if name else None for name in set(frame_names)}
    return np.array([epoch_of[name] or np.nan for name in frame_names])


def reject_baseless(
    stations: Table, frames: Sequence[Frame | None], options: Options, about: Callable[[str], str] = str
) -> None:
    """Reject the rows in a static frame for which a receiver's status column says that it had no base.

    `about` words the reason, for instance by adding the name of the file.
    """
    was_transformed = stations.is_ours("src_frame")
    if was_transformed or not any(has_fixed_epoch(frame) for frame in frames):
        return
    for row in np.flatnonzero(rows_with_status(stations, options, NO_BASE)).tolist():
        frame = frames[row]
        if frame and has_fixed_epoch(frame):
            stations.reasons.setdefault(row, about(no_base_reason(frame)))


def rows_with_status(stations: Table, options: Options, status: re.Pattern[str]) -> Mask:
    """Return the rows in which a receiver has written a status such as `FIXED`, `NOT_FIXED` or `NO_BASE`."""
    has_status = np.zeros(len(stations), dtype=bool)
    roles = tuple((name, role) for name, role in options.roles if stations.has(name))
    for heading in headings_in_context(list(stations.columns), roles):
        is_headed_status = heading.role == "status" or heading.says("status")
        has_other_role = heading.role and not is_headed_status
        cells = stations.columns[heading.text]
        holds_numbers = isinstance(cells, np.ndarray)
        if holds_numbers or has_other_role:
            continue
        texts = {cell for cell in set(cells) if isinstance(cell, str)}
        if is_headed_status or are_statuses(texts):
            matching = {text for text in texts if status.search(folded(text))}
        else:
            matching = {text for text in texts if status.search(_labelled_status(text))}
        if matching:
            has_status |= np.array([cell in matching for cell in cells])
    return has_status


def are_statuses(texts: set[str]) -> bool:
    """Return whether a column's distinct values show by themselves that they are statuses, whatever its heading.

    They do if one is a fixed solution's, and each of the others is a solution's too.
    """
    if len(texts) > MOST_STATUSES:
        return False
    words = [folded(text).strip() for text in texts if text.strip()]
    if not any(FIXED.fullmatch(word.removeprefix("rtk ")) for word in words):
        return False
    return all(FIXED.search(word) or NOT_FIXED.search(word) or NO_BASE.search(word) for word in words)


def _labelled_status(cell: str) -> str:
    """Return the status that has a label in a cell: "single" for "HRMS:1.2, STATUS:SINGLE", and "" if none has."""
    if ":" not in cell and "=" not in cell:
        return ""  # This spares searching most cells.
    return folded(" ".join(labelled_values(cell, "status")))


def warn_of_unfixed(table: Table, is_unfixed: Mask) -> None:
    """Warn of the rows with a float or DGPS solution."""
    rows = np.flatnonzero(is_unfixed & table.usable)
    if len(rows):
        table.warn(
            Message(
                "{count:# row has|# rows have} a float or DGPS solution, which can be decimetres or metres off: "
                "{rows}. The base's shift does not mend that.",
                count=Count(len(rows)),
                rows=table.names_of(rows),
            )
        )


def warn_of_future(table: Table, epochs: Array) -> None:
    """Warn of the rows whose epoch is after today."""
    latest = decimal_year(date.today() + timedelta(days=2))  # It is tomorrow already somewhere.
    rows = np.flatnonzero((epochs > latest) & table.usable)
    was_transformed = table.is_ours("src_frame")  # Its epoch is then the target, which may lie ahead.
    if len(rows) and not was_transformed:
        table.warn(
            Message(
                "The date of the survey is after today, at {epoch}, in {count:# row|# rows}: {rows}. Check the year.",
                epoch=Span.of(epochs[rows]),
                count=Count(len(rows)),
                rows=table.names_of(rows),
            )
        )


def warn_of_no_data(table: Table, vertices: Mask) -> None:
    """Warn that the heights of these vertices were a no-data value."""
    rows = np.unique(table.row_of_vertex[vertices])
    if len(rows):
        table.warn(
            Message(
                "A height such as −9999 stands for no data, so {count:# row has|# rows have} no height: {rows}.",
                count=Count(len(rows)),
                rows=table.names_of(rows),
            )
        )
