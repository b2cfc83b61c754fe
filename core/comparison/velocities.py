"""Stations' velocities minus those of a model or of other stations."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..base.arrays import Array, finite_rows, length, nan_vectors
from ..base.messages import Message, SirgasError, tr
from ..geodesy.ellipsoid import Points
from ..geodesy.helmert import transform_velocities
from ..geodesy.parameters import helmert_between
from ..table.our_fields import LOCAL_VELOCITY, VELOCITY, VELOCITY_DIFFERENCE, Columns, named_columns
from ..table.source_frame import Frames
from ..table.table import Table
from ..table.velocity_fields import warn_of_edited_velocities
from .result import Residuals


@dataclass(repr=False, eq=False)
class VelocityResiduals(Residuals):
    """Stations with their velocities' differences from a reference. These and the tolerance are in metres a year."""

    @cached_property
    def differences(self) -> Array:
        return self.vectors(VELOCITY_DIFFERENCE)

    @property
    def passed(self) -> int:
        return int((self.columns["vdiff_2d"] <= self.tolerance).sum())

    def verdicts(self) -> Iterator[Message]:
        yield Message("The horizontal RMS is {rms:.2f} mm a year.", rms=self.statistics["rms_2d"] * 1e3)
        if self.tolerance:
            yield Message(
                "Within the horizontal tolerance of {tolerance:g} mm a year: {passed} of {count}.",
                tolerance=self.tolerance * 1e3,
                passed=self.passed,
                count=len(self),
            )


def local_velocities(table: Table, title: str) -> Array:
    """Return each row's velocity in east, north and up, NaN where it has none. `title` names the layer in an error."""
    if not (table.has(*VELOCITY) or table.has(*LOCAL_VELOCITY[:2])):
        raise SirgasError(
            tr("{name} has no velocities: it needs the fields vel_x, vel_y and vel_z, or vel_e and vel_n.", name=title)
        )
    warn_of_edited_velocities(table, falls_back_on_local=True)
    stated = table.vectors(LOCAL_VELOCITY)
    geocentric = table.vectors(VELOCITY)
    from_geocentric = Points(table.points()).to_local(geocentric)
    has_geocentric = finite_rows(geocentric)
    local = np.where(has_geocentric[:, None], from_geocentric, stated)
    # A row that states east and north but no up has no vertical velocity, whatever its vel_x, vel_y and vel_z give.
    is_horizontal = finite_rows(stated[:, :2]) & np.isnan(stated[:, 2])
    local[is_horizontal, 2] = np.nan
    return local


def in_frames(table: Table, velocities: Array, sources: Frames, targets: Frames) -> Array:
    """Return velocities in east, north and up at a draft's rows, each changed from its source frame to its target.

    It rejects the rows that lack either frame, and notes each change of frame on the draft.
    """
    changed = nan_vectors(len(table))
    geodetic = table.points()
    routes = list(zip(sources, targets))
    for source, target in dict.fromkeys(routes):  # Each route once, in order.
        has_this_route = np.array([route == (source, target) for route in routes])
        rows = has_this_route & table.usable
        if not (source and target):
            table.reject_where(rows, tr("The frame of its velocity, or of the reference's, is not known."))
            continue
        points = Points(geodetic[rows])
        helmert = helmert_between(source, target)
        # The change does not depend on the velocity. Adding it in east, north and up keeps an unknown up apart.
        change = transform_velocities(np.zeros(3), points.xyz, helmert.rates)
        changed[rows] = velocities[rows] + points.to_local(change)
        if source.itrf != target.itrf and rows.any():
            table.note(
                Message(
                    "The reference's velocities were changed from {source} to {target} ({citation}).",
                    source=source.name,
                    target=target.name,
                    citation=helmert.citation,
                )
            )
    return changed


def velocity_difference_columns(values: Array) -> Columns:
    """Return the vdiff_ fields of differences in east, north and up."""
    return {**named_columns(VELOCITY_DIFFERENCE, values), "vdiff_2d": length(values[:, :2])}
