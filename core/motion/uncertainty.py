"""Standard deviations in east, north and up that a transformation adds to a point's own.

The measured figures are from `make figures`; docs/reference/uncertainty.md gives their method.
"""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, vectors
from ..geodesy.frames import Frame
from ..geodesy.helmert import MM
from .plate import on_stable_plate

ELLIPSE_95 = (-2 * np.log(0.05)) ** 0.5
"""The half axes of a 95% error ellipse, in standard deviations."""


class Scatter(NamedTuple):
    """How far a source's velocities lie from the stations' own, as (each horizontal component, up) in mm/yr."""

    on_plate: tuple[float, float]
    elsewhere: tuple[float, float]


# Each source against the station velocities of SIRGAS2022. "fields" is SIR17P01's own velocities against them.
VELOCITY_SCATTER_MM = {
    "ITRF2020-PMM": Scatter((0.59, 1.00), (np.nan, np.nan)),
    "VEMOS2009": Scatter((0.90, 1.24), (4.12, 3.41)),
    "VEMOS2015": Scatter((0.81, 1.14), (4.18, 5.38)),
    "VEMOS2017": Scatter((1.36, 1.02), (4.83, 5.40)),
    "VEMOS2022": Scatter((0.39, 1.00), (2.20, 3.61)),
    "fields": Scatter((0.58, 2.23), (2.53, 4.41)),
}
UNMEASURED = "VEMOS2017"
"""A user's grid is taken to be as good as the poorest model that we measured."""

# From the RBMC stations, for the routes other than the default one. Up is assumed to be twice the horizontal.
STATIC_FRAME_TIE_MM = (4.0, 4.0, 8.0)
# The accuracies of EPSG operation 9991, and of those from the older ITRFs to ITRF2020, spread over three axes.
LATEST_TIE_MM = 1 / 3**0.5
OLDER_TIE_MM = 10 / 3**0.5
VEL_AR_MM = 25.0
"""Horizontal, against the official coordinates of Argentina away from the ruptures."""


class Brazil(NamedTuple):
    """The terms of the default route's sigmas, as measured against RBMC."""

    horizontal: float
    """Millimetres, without any change of epoch."""
    rate: float
    """Millimetres a year, horizontally."""
    northern_rate: float
    """Millimetres a year more at the equator. Its share falls to nothing at 15°S."""
    up_rate: float
    """Millimetres a year."""


BRAZIL_MM = Brazil(horizontal=8.0, rate=0.1, northern_rate=0.65, up_rate=1.35)


def velocity_sigmas(source: str, geodetic: Array, published: Array) -> Array:
    """Return the source's published sigmas in metres a year, but no less than its measured scatter.

    Published sigmas are formal errors of an adjustment, which leave out what a straight line does not describe.
    """
    if source.startswith("VEL-Ar"):  # Whole or only its linear part, it has no scatter of its own in the table.
        source = "VEMOS2022"
    scatter = VELOCITY_SCATTER_MM.get(source, VELOCITY_SCATTER_MM[UNMEASURED])
    is_on_plate = on_stable_plate(geodetic[:, 0], geodetic[:, 1])
    horizontal_mm, up_mm = np.where(is_on_plate[:, None], scatter.on_plate, scatter.elsewhere).T
    return np.fmax(vectors(horizontal_mm, horizontal_mm, up_mm) * MM, published)


def route_sigmas(
    source: Frame, target: Frame, velocity: str | None, geodetic: Array, sigmas_per_year: Array, years: Array
) -> Array:
    """Return the sigmas that the frames and the velocities add, without the earthquakes.

    `velocity` is the name of the velocities' source, `sigmas_per_year` are their `velocity_sigmas`, and `years` is
    how far each point is moved in time.
    """
    if is_calibrated(source, target, velocity):
        return brazil_sigmas(geodetic[:, 1], years)
    motion = sigmas_per_year * years[:, None]
    if velocity == "VEL-Ar":  # The whole model has one measured figure, whatever the years. Its linear part has none.
        motion[:, :2] = VEL_AR_MM * MM
    return np.hypot(tie_sigmas(source, target), motion)


def is_calibrated(source: Frame, target: Frame, velocity: str | None) -> bool:
    """Return whether this is the default route in Brazil, either way, whose sigmas were measured at RBMC."""
    starts_in_sirgas2000 = source.name == "SIRGAS2000"
    ends_in_sirgas2000 = target.name == "SIRGAS2000"
    return velocity == "ITRF2020-PMM" and starts_in_sirgas2000 != ends_in_sirgas2000


def brazil_sigmas(lat_deg: Array, years: Array, figures: Brazil = BRAZIL_MM) -> Array:
    """Return the sigmas of the default route: σ² = σ0² + (rate × years)² in each component."""
    northness = np.clip((lat_deg + 15) / 15, 0, 1)  # 0 from 15°S southwards, and 1 from the equator northwards.
    horizontal_rate_mm = np.hypot(figures.rate, figures.northern_rate * northness)
    horizontal_mm = np.hypot(figures.horizontal, horizontal_rate_mm * years)
    _, _, up_tie_mm = STATIC_FRAME_TIE_MM
    up_mm = np.hypot(up_tie_mm, figures.up_rate * years)
    return vectors(horizontal_mm, horizontal_mm, up_mm) * MM


def tie_sigmas(source: Frame, target: Frame) -> Array:
    """Return how well the two frames are known to agree once the parameters are applied."""
    if source != target and (_is_national(source) or _is_national(target)):
        return np.array(STATIC_FRAME_TIE_MM) * MM
    if source.itrf == target.itrf:
        return np.zeros(3)
    if {source.itrf, target.itrf} == {"ITRF2014", "ITRF2020"}:
        return np.full(3, LATEST_TIE_MM * MM)
    return np.full(3, OLDER_TIE_MM * MM)


def _is_national(frame: Frame) -> bool:
    """Return whether a frame is static, and not one of the multi-year solutions, which are the ITRF itself."""
    if not frame.is_static:
        return False
    is_multi_year_solution = re.fullmatch(r"(SIR|DGF)\d\dP\d\d|SIRGAS2022", frame.name)  # Such as SIR17P01.
    return not is_multi_year_solution


def combined(own: Array, added: Array) -> Array:
    """Return √(own² + added²). An own sigma is NaN where a point has none, and then counts as 0.

    Where `added` is 0 or NaN, the own sigma stays as it is. So a point without one is not made to look exact.
    """
    total = np.hypot(np.nan_to_num(own), added)
    return np.where(total > 0, total, own)
