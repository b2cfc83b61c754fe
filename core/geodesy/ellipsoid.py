"""Geodetic, geocentric and local east-north-up coordinates on GRS80."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array, Mask, as_vectors, dot, length, vectors
from ..base.messages import tr

# GRS80: Moritz (2000), Journal of Geodesy 74, 128-133; EPSG ellipsoid 7019.
SEMI_MAJOR_AXIS = 6378137.0
INVERSE_FLATTENING = 298.257222101

SEMI_MINOR_AXIS = SEMI_MAJOR_AXIS * (1 - 1 / INVERSE_FLATTENING)
ECCENTRICITY_SQUARED = 1 - (SEMI_MINOR_AXIS / SEMI_MAJOR_AXIS) ** 2
METRES_PER_DEGREE = 111_320.0
"""Along the equator, for tolerances."""
DEGREES = 180 / np.pi
"""In one radian."""

# Nothing surveyed lies below the deepest trench or above the atmosphere; wrong units and swapped columns do.
LOWEST_HEIGHT = -12e3
HIGHEST_HEIGHT = 100e3
_SHORT_MOVE_SQUARED = 10.0
"""Square metres, at the equator. Up to here a move along the radii of curvature errs by less than 0.002 mm."""


def _sine_and_cosine(angle_deg: Array) -> tuple[Array, Array]:
    """Return the sine and the cosine from t, the tangent of half the angle.

    With s = 2 / (1 + t²), the sine is t s and the cosine is s − 1. That calls one slow function instead of two, and
    working in place saves three new arrays.
    """
    tangent = np.tan(angle_deg * (0.5 / DEGREES))
    scale = tangent * tangent
    scale += 1
    np.divide(2, scale, out=scale)
    sine = np.multiply(tangent, scale, out=tangent)
    cosine = np.subtract(scale, 1, out=scale)
    return sine, cosine


class Points:
    """Positions, from longitude and latitude in degrees and height, each with its local frame.

    A point with no height (NaN) is placed on the ellipsoid, which keeps horizontal results right.
    """

    def __init__(self, lon_lat_height: ArrayLike) -> None:
        self.geodetic = as_vectors(lon_lat_height)
        self.lon_deg, self.lat_deg, height = np.ascontiguousarray(self.geodetic.T)
        self.has_height = ~np.isnan(height)
        self.height = height if self.has_height.all() else np.where(self.has_height, height, 0.0)
        with np.errstate(invalid="ignore"):
            self._sin_lon, self._cos_lon = _sine_and_cosine(self.lon_deg)
            self._sin_lat, self._cos_lat = _sine_and_cosine(self.lat_deg)

    def __len__(self) -> int:
        return len(self.geodetic)

    @cached_property
    def _normal_radius(self) -> Array:
        """N, the radius of curvature in the prime vertical."""
        return SEMI_MAJOR_AXIS / np.sqrt(1 - ECCENTRICITY_SQUARED * self._sin_lat**2)

    @cached_property
    def up(self) -> Array:
        """The unit normals of the ellipsoid."""
        return vectors(self._cos_lat * self._cos_lon, self._cos_lat * self._sin_lon, self._sin_lat)

    @cached_property
    def xyz(self) -> Array:
        """Geocentric X, Y, Z."""
        xyz = self.up * (self._normal_radius + self.height)[:, None]
        xyz[:, 2] -= ECCENTRICITY_SQUARED * self._normal_radius * self._sin_lat
        return xyz

    @property
    def measured_xyz(self) -> Array:
        """Geocentric X, Y, Z, or NaN where they would rest on a made-up height."""
        return np.where(self.has_height[:, None], self.xyz, np.nan)

    def to_local(self, geocentric: Array) -> Array:
        """Return geocentric vectors as east, north, up at each point."""
        x, y, z = geocentric.T
        outward = self._cos_lon * x + self._sin_lon * y
        return vectors(
            self._cos_lon * y - self._sin_lon * x,
            self._cos_lat * z - self._sin_lat * outward,
            self._sin_lat * z + self._cos_lat * outward,
        )

    def from_local(self, local: Array) -> Array:
        """Return east, north, up vectors at each point as geocentric ones."""
        east, north, up = local.T
        outward = self._cos_lat * up - self._sin_lat * north
        return vectors(
            self._cos_lon * outward - self._sin_lon * east,
            self._sin_lon * outward + self._cos_lon * east,
            self._cos_lat * north + self._sin_lat * up,
        )

    def shifted(self, local: Array) -> Array:
        """Return longitude, latitude and height after a move in east, north and up.

        A short move is added along the radii of curvature, which is quick. That errs by about s² / (R cos φ), so
        wherever this could pass 0.002 mm the move goes through geocentric coordinates instead.
        """
        moved = self._shifted_along_radii(local)
        is_long = dot(local, local) >= _SHORT_MOVE_SQUARED * self._cos_lat
        if is_long.any():
            moved[is_long] = self._shifted_exactly(local, is_long)
        return moved

    def _shifted_along_radii(self, local: Array) -> Array:
        east, north, up = local.T
        normal_radius = self._normal_radius
        cubed = normal_radius * normal_radius * normal_radius  # Much quicker than a power.
        meridian_radius = cubed * ((1 - ECCENTRICITY_SQUARED) / SEMI_MAJOR_AXIS**2)
        with np.errstate(divide="ignore", invalid="ignore"):  # At a pole.
            lon_deg = self.lon_deg + DEGREES * east / ((normal_radius + self.height) * self._cos_lat)
        lat_deg = self.lat_deg + DEGREES * north / (meridian_radius + self.height)
        return vectors(lon_deg, lat_deg, self.geodetic[:, 2] + up)

    def _shifted_exactly(self, local: Array, rows: Mask) -> Array:
        """Return these rows after the move. Longitudes from 0 to 360 stay so, and a missing height stays missing."""
        xyz = self.xyz + self.from_local(local)
        moved = geocentric_to_geodetic(xyz[rows])
        whole_turns = np.rint((self.lon_deg[rows] - moved[:, 0]) / 360)
        moved[:, 0] += 360 * whole_turns
        lacks_height = ~self.has_height[rows]
        moved[lacks_height, 2] = np.nan
        return moved

    def local_sigmas(self, sigma_xyz: Array, covariances: Array | None = None) -> Array:
        """Return the sigmas in east, north, up from those in X, Y, Z, and the covariances XY, YZ, ZX if known."""
        # The unit vector of each geocentric axis, as east, north, up: the columns of the rotation R in R C Rᵀ.
        x, y, z = (self.to_local(np.broadcast_to(axis, (len(self), 3))) for axis in np.eye(3))
        variance_x, variance_y, variance_z = np.hsplit(sigma_xyz**2, 3)
        variances = x * x * variance_x + y * y * variance_y + z * z * variance_z
        if covariances is not None:
            covariance_xy, covariance_yz, covariance_zx = np.hsplit(covariances, 3)
            variances += 2 * x * y * covariance_xy
            variances += 2 * y * z * covariance_yz
            variances += 2 * z * x * covariance_zx
        return np.sqrt(np.maximum(variances, 0))


def position_problems(geodetic: Array) -> dict[int, str]:
    """Return the reason, by row, for each position that is no place on Earth. A height may be missing."""
    lon_deg, lat_deg, height = geodetic.T
    has_valid_angles = (np.abs(lat_deg) <= 90) & (np.abs(lon_deg) <= 360)
    is_far_from_surface = (height < LOWEST_HEIGHT) | (height > HIGHEST_HEIGHT)
    reasons = {}
    for row in np.flatnonzero(~has_valid_angles | is_far_from_surface).tolist():
        lon, lat, metres = geodetic[row]
        if not np.isfinite([lon, lat]).all():
            reasons[row] = tr("The position is missing, or impossible in its coordinate system.")
        elif not has_valid_angles[row]:
            reasons[row] = tr("Latitude {lat:.6f}, longitude {lon:.6f} is no place on Earth.", lat=lat, lon=lon)
        else:
            reasons[row] = tr("The height of {height:.0f} m is far from the Earth's surface.", height=metres)
    return reasons


def horizontal_offsets(start: Array, end: Array) -> Array:
    """Return east and north between places up to some hundred metres apart, along the radii of curvature. Up is NaN."""
    east_deg = end[:, 0] - start[:, 0]
    east_deg = east_deg - 360 * np.rint(east_deg / 360)  # The short way round.
    north_deg = end[:, 1] - start[:, 1]

    middle_lat = (start[:, 1] + end[:, 1]) / (2 * DEGREES)
    cos_lat = np.cos(middle_lat)
    # The radii of curvature are N = a / W and M = N (1 − e²) / W².
    w_squared = 1 - ECCENTRICITY_SQUARED * (1 - cos_lat**2)
    normal_per_degree = SEMI_MAJOR_AXIS / DEGREES / np.sqrt(w_squared)

    east = east_deg * normal_per_degree * cos_lat
    north = north_deg * normal_per_degree * (1 - ECCENTRICITY_SQUARED) / w_squared
    return vectors(east, north, np.full_like(east, np.nan))


def without_heights(geodetic: Array) -> Array:
    """Return a copy of the positions with NaN for every height."""
    places = np.array(geodetic, dtype=float)
    places[..., 2] = np.nan
    return places


def on_ellipsoid(geodetic: Array) -> Array:
    """Return X, Y, Z below the points, for horizontal distances that a missing or wrong height does not change."""
    return Points(without_heights(geodetic)).xyz


def horizontal_distances(first: Array, second: Array) -> Array:
    """Return the chord between each pair of geodetic positions, whatever their heights."""
    return length(on_ellipsoid(first) - on_ellipsoid(second))


def geodetic_to_geocentric(lon_lat_height: ArrayLike) -> Array:
    """Return the geocentric X, Y, Z of geodetic positions on GRS80.

    Parameters
    ----------
    lon_lat_height : array_like, shape (3,) or (n, 3)
        Longitude and latitude in degrees, and ellipsoidal height in metres.

    Returns
    -------
    numpy.ndarray, shape (n, 3)
        X, Y, Z in metres. A row whose height is NaN is all NaN.

    Examples
    --------
    >>> from sirgas_transform.core import geodetic_to_geocentric
    >>> geodetic_to_geocentric([-47.9, -15.9, 1100.0]).round(3).tolist()
    [[4114218.653, -4553296.004, -1736389.556]]
    """
    with np.errstate(invalid="ignore"):  # An infinite height.
        return Points(lon_lat_height).measured_xyz


def geocentric_to_geodetic(xyz: ArrayLike) -> Array:
    """Return the longitude, latitude and height on GRS80 of geocentric positions.

    It takes two rounds of Bowring's (1976) formula.

    Parameters
    ----------
    xyz : array_like, shape (3,) or (n, 3)
        X, Y, Z in metres.

    Returns
    -------
    numpy.ndarray, shape (n, 3)
        Longitude and latitude in degrees, and ellipsoidal height in metres.

    Examples
    --------
    >>> from sirgas_transform.core import geocentric_to_geodetic
    >>> geocentric_to_geodetic([4115014.0, -4550641.0, -1741444.0]).round(4).tolist()
    [[-47.8779, -15.9475, 1105.5688]]
    """
    # Contiguous copies: on strided columns the last bit of numpy's arctan2 depends on where they lie in memory.
    x, y, z = as_vectors(xyz).T.copy()
    a = SEMI_MAJOR_AXIS
    b = SEMI_MINOR_AXIS
    e2 = ECCENTRICITY_SQUARED
    from_axis = np.hypot(x, y)
    with np.errstate(invalid="ignore", over="ignore"):
        lat = np.arctan2(z, from_axis * (1 - e2))
        for _ in range(2):
            reduced_lat = np.arctan2(b * np.sin(lat), a * np.cos(lat))
            numerator = z + e2 * a**2 / b * np.sin(reduced_lat) ** 3
            denominator = from_axis - e2 * a * np.cos(reduced_lat) ** 3
            lat = np.arctan2(numerator, denominator)
        height = from_axis * np.cos(lat) + z * np.sin(lat) - a * np.sqrt(1 - e2 * np.sin(lat) ** 2)
    return vectors(np.degrees(np.arctan2(y, x)), np.degrees(lat), height)


def geocentric_to_local(geocentric: ArrayLike, lon_lat_height: ArrayLike) -> Array:
    """Return geocentric vectors, such as differences or velocities, as east, north, up.

    Parameters
    ----------
    geocentric : array_like, shape (3,) or (n, 3)
        The X, Y, Z components, in any one unit, such as metres or metres a year.
    lon_lat_height : array_like, shape (3,) or (n, 3)
        One place for all vectors, or one for each: longitude and latitude in degrees, and a height in metres, which
        has no effect.

    Returns
    -------
    numpy.ndarray, shape (n, 3)
        East, north, up, in the unit of `geocentric`.

    Examples
    --------
    >>> from sirgas_transform.core import geocentric_to_local
    >>> geocentric_to_local([0.010, -0.020, 0.030], [-47.9, -15.9, 1100.0]).round(4).tolist()
    [[-0.006, 0.0348, 0.0125]]
    """
    return Points(lon_lat_height).to_local(as_vectors(geocentric))


def local_to_geocentric(east_north_up: ArrayLike, lon_lat_height: ArrayLike) -> Array:
    """Return east, north, up vectors, such as differences or velocities, as geocentric ones.

    Parameters
    ----------
    east_north_up : array_like, shape (3,) or (n, 3)
        The local components, in any one unit, such as metres or metres a year.
    lon_lat_height : array_like, shape (3,) or (n, 3)
        One place for all vectors, or one for each: longitude and latitude in degrees, and a height in metres, which
        has no effect.

    Returns
    -------
    numpy.ndarray, shape (n, 3)
        The X, Y, Z components, in the unit of `east_north_up`.

    Examples
    --------
    >>> from sirgas_transform.core import local_to_geocentric
    >>> local_to_geocentric([-0.004, 0.012, 0.0], [-47.9, -15.9, 1100.0]).round(4).tolist()
    [[-0.0008, -0.0051, 0.0115]]
    """
    return Points(lon_lat_height).from_local(as_vectors(east_north_up))
