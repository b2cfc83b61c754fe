"""The head and the signature of a calculation record: whose job it is, and when it was surveyed."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, Mask
from ..base.messages import format_day, tr
from ..geodesy.brazil import in_brazil
from ..geodesy.epochs import Span, calendar_date
from ..geodesy.frames import get_frame
from ..jobs.survey import Survey
from ..jobs.surveys.after_rtk import RtkSurvey
from ..table.cells import Cells
from ..table.headings import understand
from ..table.reading import Reading
from .page import Page

TIME_OF_DAY = r"[ T]\d\d?:\d\d.*"
"""Matches what follows the day in "03/07/2025 14:05:09" or "2025-07-03T14:05"."""


class Details(NamedTuple):
    """Whose job it is, as the user typed it. Each may be empty."""

    job: str = ""
    client: str = ""
    place: str = ""
    responsible: str = ""
    registration: str = ""
    art: str = ""
    """The number under which the job is filed with the professional's council: in Brazil the ART or TRT."""


def add_head(page: Page, details: Details, survey: Survey, readings: Sequence[Reading]) -> None:
    rows = [
        (tr("Job"), details.job),
        (tr("Client"), details.client),
        (tr("Place"), details.place),
        (tr("The person responsible"), details.responsible),
        *_registration_numbers(details, survey),
        _when_surveyed(survey, readings),
        (tr("Frame"), frame_and_epoch(survey)),
    ]
    page.facts([(label, text) for label, text in rows if text])


def add_signature(page: Page, details: Details, survey: Survey) -> None:
    lines = [details.responsible, tr("The person responsible")]
    lines += [f"{label}: {number}" for label, number in _registration_numbers(details, survey) if number]
    page.signature(tr("Place and date"), [line for line in lines if line])


def frame_and_epoch(survey: Survey) -> str:
    target = survey.lineages[0].route.target
    return tr("{frame}, epoch {epoch}", frame=target.name, epoch=Span.of(survey.numbers("epoch")))


def is_in_brazil(survey: Survey) -> bool:
    if survey.country:
        return survey.country.code == "BR"
    return bool(in_brazil(survey.geodetic[:, 0], survey.geodetic[:, 1]).any())


def _registration_numbers(details: Details, survey: Survey) -> list[tuple[str, str]]:
    """Return the professional's number and the job's, each with its label."""
    filing = "ART/TRT" if is_in_brazil(survey) else tr("Filing number of the job")
    return [(tr("Professional registration"), details.registration), (filing, details.art)]


def _when_surveyed(survey: Survey, readings: Sequence[Reading]) -> tuple[str, str]:
    """Return the label and the text that say when the points were surveyed. The text is empty if nothing tells it.

    A point's day is that in its column of dates, or else that of its source epoch. A round epoch tells no day, so an
    input with such an epoch and no dates is described by its epochs instead.
    """
    dates = _dates_in_columns(survey, readings)
    lacks_date = np.isnan(dates)
    if lacks_date.any():
        source_epochs = _epochs_of_measurement(survey)
        is_round = _is_round_year(source_epochs)
        if lacks_date.all() and is_round.any():
            return tr("Epoch of the input"), str(Span.of(source_epochs))
        is_dated_by_epoch = lacks_date & ~is_round
        dates = np.where(is_dated_by_epoch, source_epochs, dates)
    dates = np.append(dates, survey.sessions)  # An official PPP result is at 2000.4, but has the day of its session.

    days = _days_of(dates) or _days_in_unused_column(survey)
    if not days:
        return tr("Date of the survey"), ""
    if days.first == days.last:
        return tr("Date of the survey"), days.first
    return tr("Dates of the survey"), tr("{first} to {last}", first=days.first, last=days.last)


class _Days(NamedTuple):
    """The first and the last day of a survey, as the record prints them."""

    first: str
    last: str


def _days_of(dates: Array) -> _Days | None:
    """Return the first and the last of these decimal years as days, or None if all are NaN."""
    if np.isnan(dates).all():
        return None
    first = calendar_date(np.nanmin(dates))
    last = calendar_date(np.nanmax(dates))
    return _Days(format_day(first), format_day(last))


def _cells_of(survey: Survey, name: str) -> Cells:
    """Return one of the input's columns for parsing, as the column 0 of a table of its own."""
    return Cells([name], [survey.before.values(name)], is_typed=True)


def _is_round_year(epochs: Array) -> Mask:
    """Return which epochs are like 2025.5, and so may be a receiver's fixed epoch and not the day of a survey."""
    return np.abs(epochs - epochs.round(2)) < 1e-9


def _dates_in_columns(survey: Survey, readings: Sequence[Reading]) -> Array:
    """Return each row's date by the input's own columns, as a decimal year or NaN."""
    epochs: Array = np.full(len(survey), np.nan)
    for reading in readings:
        column = reading.roles.get("date")
        if column and survey.before.has(column.heading):
            found, _ = _cells_of(survey, column.heading).epochs(0, column.unit)
            epochs = np.where(np.isnan(epochs), found, epochs)
    return epochs


def _days_in_unused_column(survey: Survey) -> _Days | None:
    """Return the first and last day in a column of dates that a static frame had no use for, or None.

    They stay as written, since the reading has not settled whether the day or the month comes first.
    """
    for name in survey.before.columns:
        heading = understand(name)
        if heading.role != "date" or not heading.is_whole:
            continue
        cells = _cells_of(survey, name)
        epochs, problems = cells.epochs(0, "day_first")
        if not problems and np.isfinite(epochs).any():
            days = [re.sub(TIME_OF_DAY, "", text) for text in cells.texts(0)]
            return _Days(days[np.nanargmin(epochs)], days[np.nanargmax(epochs)])
    return None


def _epochs_of_measurement(survey: Survey) -> Array:
    """Return the source epochs, with NaN for a row in a static frame, whose epoch says nothing of the survey."""
    if isinstance(survey, RtkSurvey):  # Its epoch is that of the base's result, which may be of another day.
        return np.full(len(survey), np.nan)
    frame_names = survey.values("src_frame")
    static_names = {name for name in set(frame_names) if get_frame(name).is_static}
    is_static = [name in static_names for name in frame_names]
    return np.where(is_static, np.nan, survey.numbers("src_epoch"))
