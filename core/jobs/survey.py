"""The job of sirgas:survey, which chooses the frame, the velocities and the projection. Its steps are in surveys/."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np

from ..base.choices import PROCEDURES
from ..base.files import Fetch
from ..base.messages import Level, SirgasError, choice, tr
from ..base.repeats import array_of
from ..comparison.residuals import differences
from ..fit.correction import Correction
from ..geodesy.countries import get_country
from ..geodesy.epochs import parse_epoch
from ..geodesy.frames import Frame, get_frame
from ..geodesy.projection import CoordinateSystem
from ..grids.sea_level import add_sea_level_heights
from ..motion.earthquakes import DANGEROUS
from ..motion.models import VelocityModel
from ..table.file_frames import frame_question
from ..table.options import Options, Purpose, Roles
from ..table.our_fields import FROM_CRS, SHIFT, named_columns
from ..table.paths import has_paths, paths_of
from ..table.read_fields import is_taken_as_file, read_fields
from ..table.sigma_coverage import give_sigmas
from ..table.source_frame import frames_and_epochs, source_options
from ..table.table import Table
from ..transformation.lineage import nothing_changed
from ..writers.vertices import vertex_table
from .surveys.data_files import DataFiles
from .surveys.motion import Motion, Start, best_motion, given_motion
from .surveys.result import Survey
from .surveys.target import check_national_target, choose_target, output_crs
from .transform import Transformed, transform

__all__ = ["Survey", "source_epoch_for", "survey", "survey_options"]


def source_epoch_for(frame: str | None, epoch: str | None, target_epoch: object) -> str | None:
    """Return the source epoch of points in `frame`. For most frames that is `epoch`, as given.

    A national frame whose epoch we do not know, such as REGPMOC, always needs a target epoch: that of the official
    coordinates. Points in it are official already, so they are at that epoch too, unless `epoch` says otherwise.
    """
    if not frame or not get_frame(frame).asks_for_epoch:
        return epoch
    if not target_epoch:
        raise SirgasError(get_frame(frame).epoch_question())
    return epoch or str(parse_epoch(target_epoch))


def survey_options(frame: str | None, epoch: str | None, procedure: str, roles: Roles = ()) -> Options:
    """Return how a survey's file or layer is to be read. The epoch may also be the heading of a column."""
    options = source_options(Purpose.SURVEY, frame, epoch)
    if epoch and options.epoch is None:  # The text is no year and no date, so it is a heading.
        _refuse_mistyped_date(epoch)
        # Other jobs read such a column themselves (`has_row_epochs`). A survey leaves it to the reader, by its role.
        roles = (*roles, (epoch, "epoch"))
        options = replace(options, has_row_epochs=False)
    is_ibge = choice("procedure", procedure, PROCEDURES) == "IBGE"
    return replace(options, roles=roles, static_at_date=is_ibge)


def _refuse_mistyped_date(text: str) -> None:
    """Raise the error of `parse_epoch` for a text that starts with a digit, since that was not meant as a heading."""
    if text[0].isdigit():
        parse_epoch(text)


def survey(
    stations: Table,
    source_frame: str | None = None,
    source_epoch: str | None = None,
    target_frame: str = "SIRGAS2000",
    procedure: str = "closest",
    crs: str | None = None,
    velocity: str | VelocityModel = "auto",
    correction: Correction | None = None,
    data_folder: str | Path | None = None,
    position_fields: tuple[str, ...] = (),
    sigma_h: float = 0.0,
    sigma_v: float = 0.0,
    country: str | None = None,
    target_epoch: object = None,
    fetch: Fetch | None = None,
) -> Survey:
    """Return the points in the target frame, with heights above sea level where a model is at hand.

    The target "national" is the frame of `country`, a code such as "CO". `crs` gives points in degrees a map
    projection. `sigma_h` and `sigma_v` are for points with no sigma. `fetch` may download grids and weekly solutions.
    """
    procedure = choice("procedure", procedure, PROCEDURES)
    source_epoch = source_epoch_for(source_frame, source_epoch, target_epoch)
    options = replace(survey_options(source_frame, source_epoch, procedure), position_fields=position_fields)
    table = _read_points(stations, options, is_frame_given=bool(source_frame))
    if table.reading and is_taken_as_file(table.reading):
        # The reading has put each row's frame and epoch in its fields, and the user's choice must not override them.
        source_frame = None
        source_epoch = None
    give_sigmas(table, sigma_h, sigma_v)
    # A copy takes the rejections and warnings of this first look, since `transform` gives them again.
    frames, epochs = frames_and_epochs(table.draft(), source_frame, source_epoch)
    start = Start(frames, epochs)

    data = DataFiles(data_folder, fetch)
    survey_country = get_country(country) if country else None
    chosen_crs = CoordinateSystem.of(crs) if crs else None
    crs_in_use = chosen_crs or table.crs
    frames_in_use = {*start.frames, crs_in_use.frame}
    target = choose_target(table, target_frame, target_epoch, survey_country, frames_in_use)
    check_national_target(table, start.frames, target, data)
    motion = given_motion(procedure, velocity, correction) or best_motion(table, start, target, data)

    moved = transform(
        table,
        source_frame,
        source_epoch,
        target.frame.name,
        target.epoch,
        velocity=motion.velocity,
        parameters=motion.parameters,
        correction=motion.correction,
        target_crs=output_crs(table, target, chosen_crs),
        add_coordinates=True,
        data_folder=data_folder,
        largest_exposure=DANGEROUS,
    )
    _stop_on_alarm(moved)

    result = _as_survey(table, moved, target.frame)
    result.country = survey_country
    result.procedure = procedure
    result.sigma_h = sigma_h
    result.sigma_v = sigma_v
    _record_correction(result, motion)
    _add_heights_and_vertices(result, data)
    return result


def _read_points(stations: Table, options: Options, is_frame_given: bool) -> Table:
    """Return the working table. Stop and ask for the frame if only a CRS's label tells it.

    Where some rows state a frame, the label is no better for the others, and they are rejected.
    """
    table = read_fields(stations, options)
    if is_frame_given:
        return table
    has_frame = array_of(bool, table.values("frame"), bool)
    if not has_frame.any() or any(table.values(FROM_CRS)):
        raise SirgasError(frame_question())
    table.reject_where(~has_frame, tr("The frame is missing. Choose the source frame."))
    return table


def _record_correction(result: Survey, motion: Motion) -> None:
    """Keep the correction that was applied, if any, for the calculation record."""
    result.tie = motion.correction
    result.is_tied_by_weeks = motion.is_tied_by_weeks
    if motion.correction:
        result.correction = motion.correction.name


def _add_heights_and_vertices(result: Survey, data: DataFiles) -> None:
    """Add heights above sea level, and for lines and polygons a second survey with a row for each vertex."""
    result.computed_heights = add_sea_level_heights(result, data.folder, data.fetch)
    if has_paths(result):
        result.vertices = _by_vertex(result, data)
        result.say(*result.vertices.messages)


def _by_vertex(features: Survey, data: DataFiles) -> Survey:
    """Return the survey of the features' vertices, each with its own shift and height above sea level."""
    paths = paths_of(features)
    vertices = vertex_table(features, paths)
    vertices.before = vertex_table(features.before, paths)
    shifts = differences(vertices.geodetic, vertices.before.geodetic)
    vertices.put(named_columns(SHIFT, shifts))
    vertices.messages = []  # Those so far are the features' own.
    vertices.computed_heights = add_sea_level_heights(vertices, data.folder, data.fetch)
    return vertices


def _stop_on_alarm(moved: Transformed) -> None:
    """Raise an error if the transformation says that its result is probably wrong, since a survey goes to a client."""
    alarms = [str(message) for message in moved.messages if message.level is Level.ALARM]
    if alarms:
        raise SirgasError(" ".join([*alarms, tr("Nothing was written.")]))


def _as_survey(table: Table, moved: Transformed, target: Frame) -> Survey:
    """Return the moved points with the same rows as they were in `table`, and with the messages of both tables."""
    was_moved = np.isin(table.row_numbers, moved.row_numbers)
    before = table.take(was_moved)
    result = moved.as_a(Survey, before=before, lineages=moved.lineages, messages=list(table.messages))
    for message in moved.messages:
        if message.template == nothing_changed(target).template:
            # Points that are official already are an ordinary thing to deliver, and need no warning.
            result.say(message.at(Level.STEP))
        else:
            result.say(message)
    return result
