"""The six variants of the study by Ferreira et al., and the consistent routes to set beside them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.messages import SirgasError, tr
from ..geodesy.ellipsoid import Points
from ..geodesy.frames import Frame, get_frame
from ..geodesy.helmert import (
    Helmert,
    Parameters,
    change_epoch,
    parameters_at,
    transform_positions,
    transform_velocities,
)
from ..geodesy.parameters import PARAMETER_SETS, helmert_between
from ..motion.models import VelocityModel
from ..motion.plate import PlateModel
from .route import Transformation

# IGS14 to SIRGAS2000 before IBGE's change of 17 May 2020. UNCONFIRMED: a model recalled these values, and we found
# them in no document. Their only evidence is that they reproduce the study's tables, so they serve nothing else.
IBGE_BEFORE_2020 = Helmert(
    parameters=Parameters(tx_mm=2.6, ty_mm=1.8, tz_mm=-6.1, scale_ppb=-0.05, rx_mas=0.308, ry_mas=0.106, rz_mas=-0.096),
    rates=Parameters(),
    epoch=2000.4,
    citation="unconfirmed",
)


class Variant(NamedTuple):
    """One way to change frame and epoch: a choice of parameters and of velocities."""

    name: str
    parameters: str
    """Whose they are: "IERS" or "IBGE"."""
    velocity: str
    """A model's name, or "fields" for the stations' own."""
    changes_velocity_frame: bool
    of_study: bool = True
    """It is one of the study's six, which take the IERS parameters at the target epoch, or IBGE's older ones."""

    def describe(self) -> str:
        """Return its parameters and velocities in words, as in "IBGE; VEMOS2009 as published"."""
        if self.parameters == "IBGE":
            parameters = tr("IBGE before 2020 (unconfirmed)") if self.of_study else "IBGE"
        else:
            parameters = tr("IERS at the target epoch") if self.of_study else tr("IERS at the source epoch")
        velocity = tr("own velocities") if self.velocity == "fields" else self.velocity
        if self.changes_velocity_frame:
            return tr("{parameters}; {velocity} changed to the target frame", parameters=parameters, velocity=velocity)
        return tr("{parameters}; {velocity} as published", parameters=parameters, velocity=velocity)


STUDY = (
    Variant("1-IBGE", "IBGE", "VEMOS2009", changes_velocity_frame=False),
    Variant("1-ITRF", "IERS", "VEMOS2009", changes_velocity_frame=False),
    Variant("2-IBGE", "IBGE", "fields", changes_velocity_frame=False),
    Variant("2-ITRF", "IERS", "fields", changes_velocity_frame=False),
    Variant("3", "IERS", "VEMOS2009", changes_velocity_frame=True),
    Variant("4", "IERS", "fields", changes_velocity_frame=True),
)
# The study's tables as its slides give them: (minima, maxima, means), each in (east, north, up).
PUBLISHED_MM = {
    "1-IBGE": ((-28, -22, -47), (23, 16, 24), (-5, -1, -15)),
    "1-ITRF": ((-28, -14, -39), (22, 23, 31), (-6, 6, -8)),
    "2-IBGE": ((-28, -46, -88), (27, 16, 67), (-1, -11, -13)),
    "2-ITRF": ((-29, -40, -81), (26, 24, 74), (-2, -4, -7)),
    "3": ((-22, 10, -48), (28, 48, 30), (-2, 32, -14)),
    "4": ((-31, -9, -94), (24, 53, 54), (-3, 26, -24)),
}


def consistent_routes(velocities: list[str]) -> list[Variant]:
    """Return the variants that move as `Transformation` does: each parameter set with each of these velocities."""
    variants = []
    for parameters in PARAMETER_SETS:
        for velocity in velocities:
            name = f"{parameters}+{velocity}"
            is_iers = parameters == "IERS"
            variants.append(Variant(name, parameters, velocity, changes_velocity_frame=is_iers, of_study=False))
    return variants


def plain_name(name: str) -> str:
    """Return what legends and reports call a variant, whose name in the field `experiment` is a code."""
    if name in PUBLISHED_MM:
        return tr("Experiment {name} of the study", name=name)
    parameters, _, velocity = name.partition("+")
    if parameters not in PARAMETER_SETS or not velocity:
        return name
    velocities = {
        "fields": tr("own velocities"),
        "file": tr("your velocity file"),
        PlateModel.name: tr("the plate model"),
    }
    return tr(
        "{parameters} parameters and {velocity}", parameters=parameters, velocity=velocities.get(velocity, velocity)
    )


class Leg(NamedTuple):
    """Stations that share a source and a target frame."""

    source: Frame
    target: Frame
    geodetic: Array
    velocities: Array
    epochs: Array
    target_epochs: Array


def move(variant: Variant, leg: Leg, models: Mapping[str, VelocityModel]) -> Array:
    """Return longitude, latitude and height by a variant, NaN where it has no velocity."""
    model = models.get(variant.velocity)
    if variant.of_study:
        return _move_as_in_study(variant, leg, model)
    route = Transformation(leg.source, leg.target, velocity=model or "fields", parameters=variant.parameters)
    return route.geodetic(leg.geodetic, leg.epochs, leg.target_epochs, leg.velocities).points


def _move_as_in_study(variant: Variant, leg: Leg, model: VelocityModel | None) -> Array:
    """Return the positions after the four steps as Ferreira et al. do them, with the parameters at the target epoch."""
    points = Points(leg.geodetic)
    if variant.parameters == "IBGE":
        if leg.target != get_frame("SIRGAS2000"):
            raise SirgasError(tr("IBGE's parameters lead only to SIRGAS2000."))
        helmert = IBGE_BEFORE_2020
        xyz, velocities = _in_igs14(leg, points.xyz)
        velocity_frame = get_frame("IGS14")
    else:
        helmert = helmert_between(leg.source, leg.target)
        xyz = points.xyz
        velocities = leg.velocities
        velocity_frame = leg.source
    if model:  # Its velocities take the place of the stations' own.
        velocities = model.velocities(points)
        velocity_frame = model.frame

    if variant.changes_velocity_frame:
        velocities = transform_velocities(velocities, xyz, helmert_between(velocity_frame, leg.target).rates)
    xyz = transform_positions(xyz, parameters_at(helmert, leg.target_epochs))
    xyz = change_epoch(xyz, velocities, leg.epochs, leg.target_epochs)
    with np.errstate(invalid="ignore"):
        shifts = points.to_local(xyz - points.xyz)
        return points.shifted(shifts)  # Unlike a conversion of X, Y and Z, this keeps a missing height missing.


def _in_igs14(leg: Leg, xyz: Array) -> tuple[Array, Array]:
    """Return the stations' positions and own velocities in IGS14, where IBGE's older parameters start."""
    helmert = helmert_between(leg.source, "IGS14")
    positions = transform_positions(xyz, parameters_at(helmert, leg.epochs))
    return positions, transform_velocities(leg.velocities, positions, helmert.rates)


def place_in_study(row: dict[str, Any]) -> int:
    """Return a key that sorts the study's variants in its own order, and all others after them."""
    names = [variant.name for variant in STUDY]
    if row["experiment"] in names:
        return names.index(row["experiment"])
    return len(names)
