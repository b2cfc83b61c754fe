"""A velocity that a table gives twice: in X, Y and Z, and in east, north and up."""

from __future__ import annotations

import numpy as np

from ..base.arrays import finite_rows
from ..base.messages import Count, Message
from ..geodesy.ellipsoid import Points
from .our_fields import LOCAL_VELOCITY, VELOCITY
from .table import Table

ROUNDING = 2e-4
"""Metres a year: the most that the two forms differ by when each is printed to 0.1 mm."""


def warn_of_edited_velocities(table: Table, falls_back_on_local: bool = False) -> None:
    """Warn of the points whose vel_e, vel_n or vel_u is not what vel_x, vel_y and vel_z give. Jobs take the latter.

    A row that has only vel_e and vel_n gets the warning too, since they are passed over. With `falls_back_on_local`
    the job does use them in such a row, as a comparison does, and there is nothing to warn of.
    """
    if not table.has(*VELOCITY, "vel_e", "vel_n"):
        return
    points = table.of_points(table.geodetic)
    geocentric = table.vectors(VELOCITY)
    stated = table.vectors(LOCAL_VELOCITY)
    gaps = np.abs(Points(points).to_local(geocentric) - stated)
    differs = (gaps > ROUNDING).any(axis=1)
    if not falls_back_on_local:
        has_only_local = finite_rows(stated[:, :2]) & ~finite_rows(geocentric)
        differs |= has_only_local
    differs &= table.usable
    if differs.any():
        table.warn(
            Message(
                "In {count:# row|# rows}, vel_e, vel_n and vel_u disagree with vel_x, vel_y and vel_z: {rows}. They "
                "are not used. To use them, delete the fields vel_x, vel_y and vel_z.",
                count=Count(differs.sum()),
                rows=table.names_of(np.flatnonzero(differs)),
            )
        )
