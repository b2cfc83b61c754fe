"""What carries a survey's points to the target epoch: velocities, and a tie where an earthquake lies between."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ...base.messages import Message, SirgasError, tr
from ...fit.correction import Correction, Route
from ...geodesy.epochs import NO_TIME
from ...geodesy.frames import Frame
from ...motion.models import VelocityModel
from ...table.source_frame import Frames
from ...table.table import Table
from ...transformation.crossing import Crossing, find_crossing, how_to_get_velar, how_to_tie, velar_would_serve
from ...transformation.national import best_velocity
from .data_files import DataFiles
from .target import Target
from .weekly_tie import FIRST_WEEKLY_EPOCH, find_weeks, weekly_tie

IBGE_VELOCITY = "VEMOS2009"
WEAK_TIE = 0.05
"""Metres. A tie whose horizontal sigma is larger at the survey has too few stations near it."""


class Start(NamedTuple):
    """The frame and the epoch of each row before it moves."""

    frames: Frames
    epochs: Array


class Motion(NamedTuple):
    """The velocities, the correction and the Helmert parameters that `transform` is to use."""

    velocity: str | VelocityModel
    correction: Correction | None = None
    parameters: str = "IERS"
    is_tied_by_weeks: bool = False
    """The correction is our own, between two weekly solutions."""


def given_motion(procedure: str, velocity: str | VelocityModel, correction: Correction | None) -> Motion | None:
    """Return the motion that the user's choices imply, or None where they leave it to us."""
    if procedure == "IBGE":
        if velocity != "auto":
            raise SirgasError(
                tr("IBGE's procedure has its own velocities. Leave them automatic, or choose the other procedure.")
            )
        return Motion(IBGE_VELOCITY, correction, parameters="IBGE")
    if velocity != "auto":
        return Motion(velocity, correction)
    if correction:
        # A correction holds only with the velocities that it was fitted for, if it had any.
        if correction.route.velocity == "none":
            return Motion("auto", correction)
        return Motion(correction.route.velocity, correction)
    return None


def best_motion(table: Table, start: Start, target: Target, data: DataFiles) -> Motion:
    """Return the best velocities at hand. For a national frame, add a tie where an earthquake calls for one.

    Where that tie cannot be made, the rows that the earthquake has moved are rejected.
    """
    if target.epoch is None or not _changes_epoch(start, target.epoch):
        return Motion("auto")  # No velocity is needed, so no file is asked for.
    nation = target.nation
    velocity = best_velocity(table, nation, data.folder)
    if not nation:
        return Motion(velocity)
    crossing = find_crossing(table, start.epochs, target.epoch, velocity, data.folder)
    if not crossing:
        return Motion(velocity)

    # The tie's stations need velocities off the rigid plate too, so it is fitted with the nation's model.
    # It holds only with that model, which therefore takes the place of `velocity` for the points as well.
    source = _commonest_frame(start, default=target.frame)
    route = Route(source.name, target.frame.name, target.epoch, parameters="IERS", velocity=nation.velocities)
    tie, how_to_get_weeks = _tie_across(crossing, route, data)
    if tie:
        _report_weekly_tie(table, tie, crossing)
        return Motion(route.velocity, tie, is_tied_by_weeks=True)

    if velar_would_serve(crossing, nation):
        advice = how_to_get_velar(data.folder)
    else:
        advice = how_to_get_weeks or how_to_tie(nation)
    _reject_crossing(table, crossing, reason=f"{crossing.problem(target.epoch)} {advice}")
    return Motion(velocity)


def _changes_epoch(start: Start, target_epoch: float) -> bool:
    """Return whether any row is at another epoch than the target's."""
    years = np.abs(start.epochs - target_epoch)
    return bool((years > NO_TIME).any())


class _TieAttempt(NamedTuple):
    """What came of trying to tie a survey across an earthquake."""

    tie: Correction | None
    how_to_get_weeks: str = ""
    """Advice for the user, if there is no tie because a weekly solution is missing."""


def _tie_across(crossing: Crossing, route: Route, data: DataFiles) -> _TieAttempt:
    """Try to fit the weekly tie that removes the earthquake."""
    is_before_first_week = min(route.target_epoch, crossing.survey_epoch) < FIRST_WEEKLY_EPOCH
    if is_before_first_week:
        return _TieAttempt(tie=None)
    try:
        weeks = find_weeks(crossing.survey_epoch, route.target_epoch, data)
    except SirgasError as error:
        return _TieAttempt(tie=None, how_to_get_weeks=str(error))
    tie = weekly_tie(weeks, route, data.folder)
    if not tie.earthquakes:  # No station of both weeks felt the earthquake, so this tie cannot remove it.
        return _TieAttempt(tie=None)
    return _TieAttempt(tie)


def _reject_crossing(table: Table, crossing: Crossing, reason: str) -> None:
    """Reject the rows that the earthquake has moved, or stop if that is all of them."""
    if crossing.rows[table.usable].all():
        raise SirgasError(reason)
    table.reject_where(crossing.rows, reason)


def _commonest_frame(start: Start, default: Frame) -> Frame:
    """Return the frame that most rows are in, or `default` if none has a frame."""
    counts = Counter(frame for frame in start.frames if frame)
    return max(counts, key=lambda frame: counts[frame], default=default)


def _report_weekly_tie(table: Table, tie: Correction, crossing: Crossing) -> None:
    """Note that the tie removes the earthquake, and warn if it is weak at any point that the earthquake has moved."""
    table.note(
        Message(
            "The earthquake of {earthquake} lies between the two epochs. It is removed by a tie between two of "
            "SIRGAS's weekly solutions, of which the second stands in for the official coordinates: {name}.",
            earthquake=crossing.earthquake,
            name=tie.name,
        )
    )
    is_moved_vertex = crossing.rows[table.row_of_vertex]
    _, sigmas, distances_to_station = tie.predict(table.geodetic[is_moved_vertex])
    horizontal_sigmas = sigmas[:, :2].max(axis=1)
    weakest = horizontal_sigmas.argmax()
    if horizontal_sigmas[weakest] > WEAK_TIE:
        table.warn(
            Message(
                "The tie across the earthquake is weak here: its sigma reaches {sigma:.2f} m, and its nearest station "
                "is {distance:.0f} km away. Check the result on an official mark.",
                sigma=float(horizontal_sigmas[weakest]),
                distance=float(distances_to_station[weakest]) / 1e3,
            )
        )
