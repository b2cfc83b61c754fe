"""The job of sirgas:transform."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..base.arrays import Array
from ..base.messages import Count, Message, SirgasError, choice
from ..fit.correction import Correction, read_correction
from ..geodesy.frames import Frame, get_frame
from ..geodesy.parameters import PARAMETER_SETS
from ..motion.earthquakes import load_catalogue
from ..motion.models import VelocityModel, velocity_source
from ..table.derived import relocate
from ..table.options import Purpose
from ..table.our_fields import SHIFT, VELOCITY, Columns
from ..table.places import warn_if_outside
from ..table.read_fields import read_fields
from ..table.sigma_coverage import has_own_sigmas
from ..table.source_frame import PER_ROW_TYPES, Frames, chosen_epochs, frames_and_epochs, source_options
from ..table.table import Table
from ..transformation.displacement import (
    Displacement,
    displace,
    position_columns,
    shift_columns,
    sigma_columns,
    velocity_columns,
)
from ..transformation.exposure import with_earthquakes
from ..transformation.lineage import Lineage, moved_sentence, nothing_changed
from ..transformation.output_crs import output_system
from ..transformation.route import Transformation
from ..transformation.tie import check_earlier_tie, with_correction


@dataclass(repr=False, eq=False)
class Transformed(Table):
    """Moved points, with what was done to the rows of each source frame."""

    lineages: Sequence[Lineage] = ()


def transform(
    stations: Table,
    source_frame: str | None = None,
    source_epoch: object = None,
    target_frame: str = "SIRGAS2000",
    target_epoch: object = None,
    velocity: str | VelocityModel = "auto",
    parameters: str = "IERS",
    correction: Correction | str | Path | None = None,
    target_crs: str | None = None,
    add_coordinates: bool = False,
    height_field: str | None = None,
    data_folder: str | Path | None = None,
    largest_exposure: float = np.inf,
    position_fields: Sequence[str] = (),
) -> Transformed:
    """Return the stations in another frame and at another epoch, with their shifts and sigmas.

    An epoch is a decimal year, a date, the name of a column, or a list with one for each row. `velocity` is as for
    `Transformation`, and `correction` is from `fit_correction`, or its file. A row is rejected if more than
    `largest_exposure`, in metres, of its exposure to earthquakes is not removed. The columns in
    `position_fields` move with the points, whatever their headings.
    """
    options = source_options(Purpose.TRANSFORM, source_frame, source_epoch, height_field)
    table = read_fields(stations, replace(options, position_fields=tuple(position_fields)))
    target = get_frame(target_frame)
    velocity = velocity_source(velocity, data_folder)
    parameters = choice("parameters", parameters, PARAMETER_SETS)
    tie = read_correction(correction) if isinstance(correction, (str, Path)) else correction
    system = output_system(table, target, target_crs)

    _set_aside_users_velocities(table, velocity)
    given_target_epochs = chosen_epochs(table, target_epoch)
    frames, epochs = frames_and_epochs(table, source_frame, source_epoch)
    target_epochs = _target_epochs(given_target_epochs, target, frames, epochs)

    def route_from(frame: Frame) -> Transformation:
        return Transformation(frame, target, velocity, parameters, data_folder)

    moved = displace(table, frames, epochs, target_epochs, route_from)
    if tie:
        moved = with_correction(table, moved, parameters, tie)
    elif _changes_nothing(moved):
        table.warn(nothing_changed(target))
    check_earlier_tie(table, moved, bool(tie))
    moved, exposure_columns = with_earthquakes(table, moved, load_catalogue(data_folder), tie, largest_exposure)

    _note_what_the_input_lacks(table, moved)
    columns = _result_columns(table, moved, parameters, tie) | exposure_columns
    relocate(table, moved.geodetic, system, columns, add_coordinates)
    if target_crs:
        warn_if_outside(table)
    table.conclusion = _conclusion(table, target, target_epochs)
    table.crs_epoch = _crs_epoch(stations, target, target_epoch, target_epochs)
    return table.finished(stations).as_a(Transformed, lineages=moved.lineages)


def _set_aside_users_velocities(table: Table, velocity: str | VelocityModel) -> None:
    """Keep a user's vel_ columns under other names where a model's will take their place. They may be speeds."""
    is_from_model = not isinstance(velocity, str)
    is_our_table = table.is_ours("ecef_x")
    if is_from_model and not is_our_table:
        for name in VELOCITY:
            table.set_aside(name)


def _target_epochs(given: Array | None, target: Frame, frames: Frames, source_epochs: Array) -> Array:
    """Return each row's target epoch: the given one, or else a static frame's own, or else its source epoch."""
    if given is not None:
        return given
    if target.asks_for_epoch and any(frame not in (target, None) for frame in frames):
        raise SirgasError(target.epoch_question())
    if target.epoch:
        return np.full(len(source_epochs), target.epoch)
    return source_epochs


def _changes_nothing(moved: Displacement) -> bool:
    return all(lineage.changes_nothing for lineage in moved.lineages)


def _note_what_the_input_lacks(table: Table, moved: Displacement) -> None:
    """Note the rows without sigmas of their own, and an input without heights."""
    usable = table.usable
    has_horizontal_sigmas, _ = has_own_sigmas(table)
    without_sigmas = Count((usable & ~has_horizontal_sigmas).sum())
    if without_sigmas and not _changes_nothing(moved):
        table.note(
            Message(
                "{count:# row had no sigma of its|# rows had no sigma of their} own, so there the sigmas leave out "
                "the survey's precision.",
                count=without_sigmas,
            )
        )
    if not table.has_heights and np.isnan(table.geodetic[:, 2]).all():
        table.note(Message("The input has no heights, so the output has none."))


def _result_columns(table: Table, moved: Displacement, parameters: str, tie: Correction | None) -> Columns:
    """Return our fields for the moved rows, in the order of the output."""
    columns = position_columns(table, moved)
    columns |= velocity_columns(table, moved, local=table.has("vel_e", "vel_n"))
    columns |= sigma_columns(table, moved)
    if tie:
        columns["tied_by"] = [f"{earlier}, {tie.name}" if earlier else tie.name for earlier in table.values("tied_by")]
    columns |= shift_columns(table, moved)
    columns["params"] = [parameters] * len(table)
    return columns


def _conclusion(table: Table, target: Frame, target_epochs: Array) -> Message:
    shifts = table.vectors(SHIFT)[table.usable]
    return moved_sentence(shifts, target.name, target_epochs[table.usable], table.is_points)


def _crs_epoch(stations: Table, target: Frame, chosen_epoch: object, target_epochs: Array) -> float | None:
    """Return the coordinate epoch of the output's CRS. It has one if one epoch was chosen in a dynamic frame."""
    if target.epoch or len(stations) == 0:
        return None
    is_list = isinstance(chosen_epoch, PER_ROW_TYPES)
    if is_list or not chosen_epoch:
        return None
    is_column = stations.has(str(chosen_epoch))
    return None if is_column else float(target_epochs[0])
