"""Which questions some points leave open, and which of them still lack an answer."""

from __future__ import annotations

import contextlib
import math
from dataclasses import replace

import numpy as np
from qgis.PyQt.QtCore import QLocale

from ...core.base.messages import SirgasError, language, tr
from ...core.base.numbers import number_or_nan
from ...core.geodesy.countries import NATIONAL
from ...core.geodesy.epochs import parse_epoch
from ...core.geodesy.frames import find_frame
from ...core.geodesy.projection import CoordinateSystem, utm_system
from ...core.rover.base_columns import base_columns
from ...core.table.file_frames import FIXED, rows_with_status
from ...core.table.options import Options
from ...core.table.reading import Lack, Source
from ...core.table.table import Table
from .answers import AS_STATED, LENGTHS, OFFICIAL_BASE, OWN_BASE, SERVICE, Answers, Option, Question
from .notes import Note
from .places import Place, Zone, zone_name
from .preview import ANY_FRAME, Preview

DATES = (Question.DATE, Question.RESULT_DATE, Question.TARGET_EPOCH)
SAME_REGION = 100e3
"""Metres from the last survey. Farther off it is another job, whose zone and method are asked for again."""
METRES_PER_DEGREE = 111e3


def method_for(preview: Preview, answers: Answers) -> str:
    """Return how the points were measured. What they state goes before what is remembered."""
    states_frame = preview.is_understood and Lack.FRAME not in preview.lacks
    if states_frame:
        # Points from an own base are only as right as the coordinates that it used, whatever frame they state.
        has_chosen_own_base = answers.method == OWN_BASE and Question.METHOD in answers.given
        return OWN_BASE if has_chosen_own_base else AS_STATED
    if answers.method == AS_STATED:  # It was chosen while they still stated a frame.
        return ""
    return answers.method


def open_questions(preview: Preview, method: str) -> set[Question]:
    """Return the questions to ask. `preview` is that of the points before any answer but the roles of columns."""
    if not preview.is_understood:
        return {Question.TARGET_FRAME}
    asked = {Question.TARGET_FRAME}
    may_be_from_own_base = bool(preview.readings)  # Any table or layer may be, even one that states its frame.
    if Lack.FRAME in preview.lacks or may_be_from_own_base:
        asked.add(Question.METHOD)
    if method == SERVICE:
        asked.add(Question.SERVICE_FRAME)
    elif method == OFFICIAL_BASE:
        asked.add(Question.BASE_FRAME)
    elif method == OWN_BASE:
        asked |= {Question.BASE_RESULT, Question.BASE_USED, Question.BASE_ANTENNA}
    if Lack.EPOCH in preview.lacks and method not in (OFFICIAL_BASE, OWN_BASE):
        asked.add(Question.DATE)
    if Lack.CRS in preview.lacks or _has_zone_column(preview):
        asked.add(Question.ZONE)
    if not preview.has_sigmas:
        asked |= {Question.SIGMA_H, Question.SIGMA_V}
    return asked


def questions_of_result(result: Preview, answers: Answers) -> set[Question]:
    """Return the questions to ask about the file with the base's result."""
    asked = set()
    if Lack.FRAME in result.lacks:
        asked.add(Question.RESULT_FRAME)
        frame = find_frame(answers.result_frame)
    else:
        frame = find_frame(result.frame)
    if Lack.EPOCH in result.lacks and frame and not frame.epoch:
        asked.add(Question.RESULT_DATE)
    if len(result.point_names) > 1:
        asked.add(Question.BASE_MARK)
    return asked


def _has_zone_column(preview: Preview) -> bool:
    """Return whether a column gives the zones. It may lack their hemisphere, which the user's zone then gives."""
    for reading in preview.readings:
        has_column = "zone" in reading.roles or "meridian" in reading.roles
        if has_column and reading.crs.source is Source.NOWHERE:
            return True
    return False


def answers_in_effect(answers: Answers, preview: Preview, asked: set[Question], zones: tuple[Zone, ...]) -> Answers:
    """Return only the answers to what is asked, so that none acts unseen. An unchosen frame gets its default."""
    asked_later = {Question.COUNTRY, Question.TARGET_EPOCH}  # By `settle_target`, once the points are located.
    dropped = set(Question) - asked - asked_later
    if answers.is_remembered(Question.ZONE) and not _last_zone_fits(answers, preview, zones):
        dropped.add(Question.ZONE)
    if answers.target_frame != NATIONAL:
        dropped.add(Question.COUNTRY)

    kept = replace(answers.without(dropped), method=method_for(preview, answers))
    if Question.SERVICE_FRAME in asked and not kept.service_frame:
        kept = replace(kept, service_frame=ANY_FRAME)
    if Question.BASE_FRAME in asked and not kept.base_frame:
        kept = replace(kept, base_frame=NATIONAL)
    return kept


def _last_zone_fits(answers: Answers, preview: Preview, zones: tuple[Zone, ...]) -> bool:
    """Return whether the points need a zone, and the remembered one is a likely one near the last survey."""
    is_likely = any(zone.definition == answers.zone for zone in zones)
    if Lack.CRS not in preview.lacks or not is_likely:
        return False
    if not (answers.last_grid_point and preview.grid_point):
        return False
    return math.dist(answers.last_grid_point, preview.grid_point) <= SAME_REGION


def zone_options(zones: tuple[Zone, ...], answers: Answers, preview: Preview) -> list[Option]:
    """Return the list of zones: the remembered one, those of the user's country, then the other likely ones.

    A zone that was answered but is not likely comes last.
    """
    remembered = answers.zone if answers.is_remembered(Question.ZONE) else ""
    home = _home_country()
    home_first = sorted(zones, key=lambda zone: zone.country != home)
    remembered_first = sorted(home_first, key=lambda zone: zone.definition != remembered)
    labels = {}
    if Lack.CRS not in preview.lacks:
        labels[""] = tr("As the file says")
    for zone in remembered_first:
        labels[zone.definition] = zone.label
    if answers.zone and answers.zone not in labels:
        with contextlib.suppress(SirgasError):  # A CRS that cannot be read is not offered.
            name = zone_name(CoordinateSystem.of_any_datum(answers.zone))
            labels[answers.zone] = f"{name} – {tr('as last time')}" if remembered else name
    return [Option(definition, label) for definition, label in labels.items()]


def _home_country() -> str:
    """Return the code of the user's country: Brazil if QGIS is in Portuguese, or else that of the system's locale."""
    if language() == "pt":
        return "BR"
    return QLocale.system().name()[-2:]  # As in "es_AR".


def is_near_last_method(answers: Answers, place: Place) -> bool:
    """Return whether the points lie where the remembered method was used."""
    if not (answers.last_place and place.middle):
        return False
    lon_deg, lat_deg = place.middle
    last_lon_deg, last_lat_deg = answers.last_place
    east_deg = (lon_deg - last_lon_deg) * math.cos(math.radians(lat_deg))
    return math.hypot(east_deg, lat_deg - last_lat_deg) * METRES_PER_DEGREE <= SAME_REGION


def shows_rtk(points: Table, options: Options) -> bool:
    """Return whether the points have a fixed status, or the columns of a base."""
    return bool(rows_with_status(points, options, FIXED).any()) or _names_a_base(points)


def missing_answers(answers: Answers, preview: Preview, asked: set[Question]) -> list[Note]:
    """Return a note for each answer that is needed and not given, or that cannot be read."""
    if not preview.is_understood:
        return [Note(tr("Which columns hold the coordinates? Choose their roles in the lists above them."))]
    needed = {
        Question.METHOD: tr("How were the points measured?"),
        Question.DATE: tr("On which day were they measured?"),
        Question.BASE_RESULT: tr("Which file has the right coordinates of the base?"),
        Question.RESULT_FRAME: tr("In which frame are the coordinates of the base?"),
        Question.RESULT_DATE: tr("For which day do the coordinates of the base hold?"),
    }
    if Question.BASE_USED in asked and preview.readings and not _has_base_columns(preview):
        needed[Question.BASE_USED] = tr("Which coordinates did the base use in the field? The controller shows them.")
    if Lack.CRS in preview.lacks:
        needed[Question.ZONE] = tr("In which zone or projection are east and north?")
    notes = []
    for question, text in needed.items():
        if question in asked and not answers.to(question):
            notes.append(Note(text, question=question))
    for question in (*DATES, *LENGTHS):
        if problem := _problem_with(question, answers.to(question)):
            notes.append(Note(problem, question=question))
    return notes


def _has_base_columns(preview: Preview) -> bool:
    """Return whether the rows shown have columns for the coordinates that the base used."""
    cells_by_column = zip(*preview.rows)
    columns = {heading: list(cells) for heading, cells in zip(preview.headings, cells_by_column)}
    any_positions = np.zeros((len(preview.rows), 3))
    return _names_a_base(Table(any_positions, columns))


def _names_a_base(table: Table) -> bool:
    any_grid = utm_system(1, south=False)  # Only the headings matter here.
    return bool(base_columns(table, any_grid, roles=()).names)


def _problem_with(question: Question, text: str) -> str:
    """Return why an answer is no date or no length, or "" if it is empty or can be read."""
    if not text:
        return ""
    if question in DATES:
        try:
            parse_epoch(text)
        except SirgasError:
            return tr('"{text}" is no date. Write it as 31/12/2025, or as a year with decimals.', text=text)
        return ""
    metres = number_or_nan(text)
    may_be_negative = question is Question.BASE_ANTENNA
    if not math.isnan(metres) and (metres >= 0 or may_be_negative):
        return ""
    return tr('"{text}" is no length. Write it in metres, as 0.02.', text=text)
