"""Changes of reference frame and epoch, without QGIS. Units are metres, years and, where named, degrees."""

from .ellipsoid import geocentric_to_geodetic, geocentric_to_local, geodetic_to_geocentric, local_to_geocentric
from .epochs import parse_epoch
from .frames import FRAME_NAMES
from .helmert import change_epoch, parameters_at, transform_positions, transform_velocities
from .messages import SirgasError
from .parameters import helmert_between
from .residuals import differences, statistics
from .transformation import Result, Transformation
from .velocities import read_velocity_grid

__all__ = [
    "FRAME_NAMES",
    "Result",
    "SirgasError",
    "Transformation",
    "change_epoch",
    "differences",
    "geocentric_to_geodetic",
    "geocentric_to_local",
    "geodetic_to_geocentric",
    "helmert_between",
    "local_to_geocentric",
    "parameters_at",
    "parse_epoch",
    "read_velocity_grid",
    "statistics",
    "transform_positions",
    "transform_velocities",
]
