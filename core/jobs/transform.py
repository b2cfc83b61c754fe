"""The jobs of sirgas:transform and sirgas:velocities."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..arrays import known
from ..fit.correction import Correction, read_correction
from ..geodesy.frames import Frame, NotItrfError, classical_advice, get_frame
from ..geodesy.parameters import PARAMETER_SETS
from ..geodesy.projection import CoordinateSystem
from ..lineage import Lineage, moved_sentence, nothing_changed
from ..messages import Count, SirgasError, choice, figure, tr
from ..motion.earthquakes import load_catalogue
from ..motion.models import VelocityModel, velocity_source
from ..table.coverage import has_own_sigmas
from ..table.derived import relocate
from ..table.fields import read_fields
from ..table.options import Purpose
from ..table.places import warn_if_outside
from ..table.source_frame import EACH_ROW, Frames, chosen_epochs, frames_and_epochs, source_options
from ..table.stations import LOCAL_VELOCITY, SHIFT, VELOCITY, Stations
from ..transformation import Transformation
from .displacement import Displacement, displace, position_columns, shift_columns, sigma_columns, velocity_columns
from .exposure import exposed
from .tie import tied


@dataclass(repr=False, eq=False)
class Transformed(Stations):
    """Moved points, with what was done to the rows of each source frame."""

    lineages: Sequence[Lineage] = ()


def transform(
    stations: Stations,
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
    """The stations in another frame and at another epoch, with their shifts and sigmas.

    An epoch is a decimal year, a date, the name of a column, or a list with one for each row. `velocity` is as for
    `Transformation`, and `correction` is from `fit_correction`, or its file. A row is rejected if more than
    `largest_exposure`, in metres, of its exposure to earthquakes is not removed. The columns in
    `position_fields` move with the points, whatever their headings.
    """
    options = source_options(Purpose.TRANSFORM, source_frame, source_epoch, height_field)
    table = read_fields(stations, replace(options, position_fields=tuple(position_fields)))
    target = get_frame(target_frame)
    velocity, parameters = velocity_source(velocity, data_folder), choice("parameters", parameters, PARAMETER_SETS)
    tie = read_correction(correction) if isinstance(correction, (str, Path)) else correction
    system = _output_system(table, target, target_crs)

    if not isinstance(velocity, str) and not table.has("ecef_x"):
        for name in VELOCITY:  # They may be speeds, and the model's are about to take their place.
            table.set_aside(name)
    target_epochs = chosen_epochs(table, target_epoch)
    frames, epochs = frames_and_epochs(table, source_frame, source_epoch)
    if target_epochs is None:
        target_epochs = np.full(len(table), target.epoch) if target.epoch else epochs

    def route_from(frame: Frame) -> Transformation:
        return Transformation(frame, target, velocity, parameters, data_folder)

    moved = displace(table, frames, epochs, target_epochs, route_from)
    if tie:
        moved = tied(table, moved, parameters, tie)
    elif all(lineage.changes_nothing for lineage in moved.lineages):
        table.warn(nothing_changed(target))
    _check_earlier_tie(table, moved, bool(tie))
    moved, exposures = exposed(table, moved, load_catalogue(data_folder), tie, largest_exposure)

    adds_sigma = not all(lineage.changes_nothing for lineage in moved.lineages)
    if without_sigma := Count((table.usable & ~has_own_sigmas(table)[0] & adds_sigma).sum()):
        table.steps.append(
            tr(
                "{count:# row had no sigma of its|# rows had no sigma of their} own, so there the sigmas cover only "
                "the transformation.",
                count=without_sigma,
            )
        )
    if not table.has_heights and np.isnan(table.geodetic[:, 2]).all():
        table.steps.append(tr("The input has no heights, so the output has none."))
    columns = position_columns(table, moved) | velocity_columns(table, moved, local=table.has(*LOCAL_VELOCITY[:2]))
    columns |= sigma_columns(table, moved)
    if tie:
        columns["tied_by"] = [f"{name}, {tie.name}" if name else tie.name for name in table.values("tied_by")]
    columns |= shift_columns(table, moved) | {"params": [parameters] * len(table)} | exposures
    relocate(table, moved.geodetic, system, columns, add_coordinates)
    if target_crs:
        warn_if_outside(table)
    shifts = table.vectors(SHIFT)[table.usable]
    table.conclusion = moved_sentence(shifts, target.name, target_epochs[table.usable], table.is_points)
    is_one_epoch = not isinstance(target_epoch, EACH_ROW) and target_epoch and not stations.has(str(target_epoch))
    table.crs_epoch = float(target_epochs[0]) if is_one_epoch and len(table) and not target.epoch else None
    return table.finished(stations).as_a(Transformed, lineages=moved.lineages)


def attach_velocities(
    stations: Stations,
    source_frame: str | None = None,
    source_epoch: object = None,
    velocity: str | VelocityModel = "auto",
    target_frame: str | None = None,
    height_field: str | None = None,
    data_folder: str | Path | None = None,
) -> Stations:
    """The stations with a velocity each. With `target_frame`, positions and velocities both change to it."""
    table = read_fields(stations, source_options(Purpose.VELOCITIES, source_frame, source_epoch, height_field))
    target = get_frame(target_frame) if target_frame else None
    velocity = velocity_source(velocity, data_folder)
    table.points()

    def changes_frame(frames: Frames) -> bool:
        return any(target and frame and frame.itrf != target.itrf for frame in frames)

    def route_from(frame: Frame) -> Transformation:
        return Transformation(frame, target or frame, velocity, data_folder=data_folder)

    frames, epochs = frames_and_epochs(table, source_frame, source_epoch, needs_epoch=changes_frame)
    moved = displace(table, frames, epochs, epochs, route_from, Transformation.attach)
    _check_earlier_tie(table, moved, False)
    columns = {**position_columns(table, moved), **velocity_columns(table, moved, local=True)}
    system = table.crs.for_maps()
    if name := target_frame or source_frame:
        system, table.crs_epoch = _output_system(table, get_frame(name)), None
    relocate(table, moved.geodetic, system, columns | (sigma_columns(table, moved) if target else {}))
    table.conclusion = tr("{count:# point has|# points have} a velocity.", count=Count(table.usable.sum()))
    return table.finished(stations)


def _check_earlier_tie(table: Stations, moved: Displacement, ties_again: bool) -> None:
    if any(table.values("tied_by")) and (ties_again or moved.shifts[known(moved.geodetic[:, :2])].any()):
        table.warn(
            tr(
                "The input already holds a correction, which this run does not undo. Check that it is not being "
                "corrected twice."
            )
        )


def _output_system(table: Stations, target: Frame, crs: str | None = None) -> CoordinateSystem:
    if not crs:
        return table.crs.in_frame(target)
    try:
        system = CoordinateSystem.of(crs)
    except NotItrfError as error:
        problem = tr(
            'The output CRS, "{crs}", is not based on an ITRF: it has a datum shift, or another ellipsoid than '
            "GRS80, such as a raised one. Leave it unset, and convert the result afterwards.",
            crs=error.name,
        )
        raise SirgasError(f"{problem} {classical_advice()}") from None
    named = system.frame
    if not (system.neutral or (named and named.itrf == target.itrf and named.epoch in (None, target.epoch))):
        frozen = f" ({figure(named.epoch)})" if named and named.epoch else ""
        raise SirgasError(
            tr(
                "The output CRS, {crs}, is not in the target frame {frame}: it stands for {own}. Leave it unset, "
                "choose one in the target frame or in plain WGS 84, or change the target frame.",
                crs=system.name,
                frame=target.name,
                own=named.name + frozen if named else tr("a datum that we do not know"),
            )
        )
    if system.kind == "geocentric" and not table.has_heights:
        raise SirgasError(tr("Geocentric coordinates need heights, and the input has none."))
    return system
