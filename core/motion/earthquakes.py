"""How far earthquakes may have moved a place between two epochs. It is a scale, not a prediction.

docs/reference/earthquakes.md gives the formulas and their sources.
"""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array, Mask, blocks, dot, length
from ..base.document import Document
from ..base.files import cached_until_changed, data_file
from ..base.messages import tr
from ..geodesy.ellipsoid import on_ellipsoid
from ..geodesy.epochs import parse_epoch
from .usgs import read_events

CATALOGUE = "usgs_earthquakes.csv"
NOTICEABLE = 0.02
"""Metres of exposure from which there is a warning."""
DANGEROUS = 0.1
"""Metres of exposure over which a survey is refused."""
LINEAR_SIGMA = 1.5
"""The sigma that a metre of exposure adds to a point that is moved by a velocity alone."""
MODELLED_SIGMA = 0.5
"""The same for a point that is moved by a model that holds the earthquake."""

# The constants of our own rule of thumb, in `_Sources.sizes`.
SIZE_AT_RADIUS = 0.002
"""Metres that the ground moves at an earthquake's radius of influence."""
CREEP_SHARE = 0.3
RELAXATION_YEARS = 0.5

# Two records this close in place and time are of one earthquake.
SAME_PLACE_DEG = 2
SAME_TIME = 1e-5
"""Years: five minutes."""


class Earthquake(NamedTuple):
    name: str
    epoch: float
    lon_deg: float
    lat_deg: float
    depth_km: float
    magnitude: float

    @property
    def rupture_length(self) -> float:
        """L = 10^(0.59 M − 2.44) km, in metres (Wells and Coppersmith 1994; model-recalled)."""
        return 1e3 * 10 ** (0.59 * self.magnitude - 2.44)

    @property
    def radius_of_influence(self) -> float:
        """R = 10^(0.5261 M − 1.1478) km, in metres (Gómez et al. 2024)."""
        return 1e3 * 10 ** (0.5261 * self.magnitude - 1.1478)

    def __str__(self) -> str:
        return tr("{name} ({year}, magnitude {size:.1f})", name=self.name, year=int(self.epoch), size=self.magnitude)


# Latin America's earthquakes of magnitude 7.5 and over, less than 150 km deep, by the U.S. Geological Survey.
GREAT = tuple(
    Earthquake(name, parse_epoch(time), lon_deg, lat_deg, depth_km, magnitude)
    for name, time, lon_deg, lat_deg, depth_km, magnitude in (
        ("Antofagasta", "1995-07-30 05:11", -70.29, -23.34, 46, 8.0),
        ("Colima", "1995-10-09 15:36", -104.21, 19.06, 33, 8.0),
        ("Chimbote", "1996-02-21 12:51", -79.59, -9.59, 10, 7.5),
        ("Nazca", "1996-11-12 17:00", -75.68, -14.99, 33, 7.7),
        ("Oaxaca", "1999-09-30 16:31", -96.93, 16.06, 61, 7.5),
        ("El Salvador", "2001-01-13 17:34", -88.66, 13.05, 60, 7.7),
        ("Arequipa", "2001-06-23 20:33", -73.64, -16.27, 33, 8.4),
        ("Arequipa", "2001-07-07 09:39", -72.08, -17.54, 33, 7.6),
        ("Tecomán", "2003-01-22 02:07", -104.10, 18.77, 24, 7.6),
        ("Tarapacá", "2005-06-13 22:45", -69.20, -19.99, 116, 7.8),
        ("Lamas", "2005-09-26 01:56", -76.40, -5.68, 115, 7.5),
        ("Pisco", "2007-08-15 23:41", -76.60, -13.39, 39, 8.0),
        ("Tocopilla", "2007-11-14 15:41", -69.89, -22.25, 40, 7.7),
        ("Maule", "2010-02-27 06:34", -72.898, -36.122, 23, 8.8),
        ("Nicoya", "2012-09-05 14:42", -85.32, 10.09, 35, 7.6),
        ("Iquique", "2014-04-01 23:47", -70.77, -19.61, 25, 8.2),
        ("Iquique", "2014-04-03 02:43", -70.49, -20.57, 22, 7.7),
        ("Illapel", "2015-09-16 22:55", -71.67, -31.57, 22, 8.3),
        ("Pedernales", "2016-04-16 23:59", -79.92, 0.38, 21, 7.8),
        ("Chiloé", "2016-12-25 14:22", -73.94, -43.41, 38, 7.6),
        ("Chiapas", "2017-09-08 04:49", -93.90, 15.02, 47, 8.2),
        ("Islas del Cisne", "2018-01-10 02:52", -83.52, 17.48, 19, 7.5),
        ("Pastaza", "2019-02-22 10:17", -77.05, -2.19, 145, 7.5),
        ("Loreto", "2019-05-26 07:41", -75.27, -5.81, 123, 8.0),
        ("Cuba–Jamaica", "2020-01-28 19:10", -78.76, 19.42, 15, 7.7),
        ("Barranca", "2021-11-28 10:52", -76.81, -4.47, 126, 7.5),
        ("Michoacán", "2022-09-19 18:05", -102.96, 18.46, 27, 7.6),
        # From here on, those of magnitude 7 and over, model-transcribed from public copies of the Survey's records.
        ("Atiquipa", "2024-06-28 05:37", -74.45, -15.83, 24, 7.2),
        ("San Pedro de Atacama", "2024-07-19 01:51", -67.84, -23.08, 127, 7.4),  # us7000n05d
        ("Cayman", "2025-02-08 23:23", -82.40, 17.65, 14, 7.6),  # us7000pcdl
        ("Drake", "2025-05-02 12:58", -68.10, -56.81, 10, 7.4),  # us7000pwkn
        ("Drake", "2025-08-22 02:16", -61.92, -60.32, 10, 7.5),  # us6000r2xq; its depth is model-recalled.
        ("Drake", "2025-10-10 20:29", -61.82, -60.19, 6, 7.6),  # us6000rgf4
        ("Venezuela", "2026-06-24 22:04:31", -68.56, 10.37, 10, 7.2),  # us6000t7zc
        ("Venezuela", "2026-06-24 22:05:04", -67.22, 10.60, 10, 7.5),  # us6000t7zp, as relocated.
        ("Puerto Madero", "2026-07-17 14:49", -92.95, 14.60, 22, 7.3),  # us7000t1bu
        ("Chocó", "2026-08-10 12:34", -76.26, 4.86, 116, 7.4),  # us6000tjl2
        ("Azuero", "2026-10-09 17:56", -80.77, 7.59, 13, 7.7),  # us6000u18k
    )
)
GREAT_UNTIL = parse_epoch("2026-10-19")
"""The day of the latest whole list that GREAT was checked against."""


class Catalogue(NamedTuple):
    """The earthquakes that we know, and the epoch up to which the list is complete."""

    earthquakes: tuple[Earthquake, ...] = GREAT
    known_until: float = GREAT_UNTIL


def load_catalogue(data_folder: str | Path | None) -> Catalogue:
    """Return the great earthquakes, and the others of the USGS catalogue if the data folder has it."""
    path = data_file(CATALOGUE, data_folder)
    return _read_catalogue(path) if path else Catalogue()


@cached_until_changed
def _read_catalogue(path: Path) -> Catalogue:
    listed = [Earthquake(*event) for event in read_events(Document.at(path))]
    latest = max(earthquake.epoch for earthquake in listed)
    return Catalogue(earthquakes=(*GREAT, *excluding(listed, GREAT)), known_until=max(GREAT_UNTIL, latest))


def excluding(earthquakes: Sequence[Earthquake], others: Sequence[Earthquake]) -> list[Earthquake]:
    """Return the earthquakes that are not among the others, whichever catalogue describes them."""
    return [earthquake for earthquake in earthquakes if not any(_is_same(earthquake, other) for other in others)]


def main_shock(earthquake: Earthquake, earthquakes: Sequence[Earthquake]) -> Earthquake:
    """Return the largest shock of the same place and minutes, by which people know a double earthquake."""
    shocks = [shock for shock in earthquakes if _is_same(shock, earthquake)]
    return max([earthquake, *shocks], key=lambda shock: shock.magnitude)


def _is_same(first: Earthquake, second: Earthquake) -> bool:
    apart_deg = abs(first.lon_deg - second.lon_deg) + abs(first.lat_deg - second.lat_deg)
    return apart_deg < SAME_PLACE_DEG and abs(first.epoch - second.epoch) < SAME_TIME


class Exposure(NamedTuple):
    """How far some earthquakes may have moved each place."""

    metres: Array
    """For each place, the root sum of squares over the earthquakes."""
    strongest: Any
    """For each place, the earthquake that adds most."""
    strongest_metres: Array
    """What that one adds."""

    def plus(self, other: Exposure) -> Exposure:
        """Return the exposure to the earthquakes of both."""
        return Exposure(
            metres=np.hypot(self.metres, other.metres),
            strongest=np.where(other.strongest_metres > self.strongest_metres, other.strongest, self.strongest),
            strongest_metres=np.maximum(self.strongest_metres, other.strongest_metres),
        )

    def where(self, places: Mask) -> Exposure:
        """Return this exposure at some places, and zero at the others."""
        return Exposure(
            metres=np.where(places, self.metres, 0.0),
            strongest=self.strongest,
            strongest_metres=np.where(places, self.strongest_metres, 0.0),
        )


def exposure(earthquakes: Sequence[Earthquake], xyz: Array, start: ArrayLike, end: ArrayLike) -> Exposure:
    """Return the root sum of squares of the `displacement_sizes`, for places on the ellipsoid and their two epochs."""
    count = len(xyz)
    total = Exposure(metres=np.zeros(count), strongest=np.full(count, None), strongest_metres=np.zeros(count))
    if not earthquakes:
        return total
    starts = np.broadcast_to(start, count)
    ends = np.broadcast_to(end, count)
    sources = _Sources(earthquakes)
    choices = _object_array(earthquakes)
    for places in blocks(count, size=400):  # Each place has a value for every earthquake.
        metres = sources.sizes(xyz[places], starts[places], ends[places])
        metres[np.isnan(metres)] = 0
        total.metres[places] = length(metres.T)
        total.strongest[places] = choices[metres.argmax(axis=0)]
        total.strongest_metres[places] = metres.max(axis=0)
    return total


def _object_array(earthquakes: Sequence[Earthquake]) -> np.ndarray:
    """Return an array with an earthquake in each cell. np.array would take each, which is a tuple, for a row."""
    array = np.empty(len(earthquakes), dtype=object)
    for index, earthquake in enumerate(earthquakes):
        array[index] = earthquake
    return array


def displacement_sizes(earthquakes: Sequence[Earthquake], xyz: Array, start: ArrayLike, end: ArrayLike) -> Array:
    """Return how far each earthquake (a column) may have moved each place (a row) between two epochs."""
    return _Sources(earthquakes).sizes(xyz, start, end).T


class _Sources:
    """Some earthquakes as arrays. Each has a row, so that arithmetic with places gives a column for each place."""

    def __init__(self, earthquakes: Sequence[Earthquake]) -> None:
        epicentres = [(quake.lon_deg, quake.lat_deg, 0.0) for quake in earthquakes]
        self.xyz = on_ellipsoid(np.reshape(epicentres, (-1, 3)))
        self.epoch = _column([quake.epoch for quake in earthquakes])
        self.depth = _column([1e3 * quake.depth_km for quake in earthquakes])
        self.rupture_length = _column([quake.rupture_length for quake in earthquakes])
        self.radius = _column([quake.radius_of_influence for quake in earthquakes])

    def sizes(self, xyz: Array, start: ArrayLike, end: ArrayLike) -> Array:
        """Return how far each earthquake may have moved each place between two epochs.

        size = |H(t1) − H(t0)| × 0.002 m × R² / (r² + z² + (L/4)²), where r is the chord to the epicentre, z the depth,
        L the rupture length, R the radius of influence, and H the `_history` of the displacement.
        """
        share = np.abs(self._history(end) - self._history(start))
        spread = self._squared_chords(xyz)
        spread += self.depth**2 + (self.rupture_length / 4) ** 2
        return share * (SIZE_AT_RADIUS * self.radius**2) / spread

    def _squared_chords(self, places: Array) -> Array:
        """Return |p − e|² = p·p + e·e − 2 p·e for each epicentre e and each place p."""
        squares = np.einsum("ik,jk", -2 * self.xyz, places)  # The same as −2 epicentres @ places.T.
        squares += dot(places, places)
        squares += _column(dot(self.xyz, self.xyz))
        return squares

    def _history(self, epochs: ArrayLike) -> Array:
        """Return each earthquake's displacement up to each epoch, as a multiple of its jump.

        H(t) = 0 before the earthquake at tq, and then 1 + 0.3 log10(1 + (t − tq) / 0.5).
        """
        epochs = np.ravel(epochs)
        if (epochs == epochs[:1]).all():  # As in most layers. One column then serves them all.
            epochs = epochs[:1]
        years_after = epochs - self.epoch
        jump = years_after > 0  # It counts as 0 or 1.
        creep = CREEP_SHARE * np.log10(1 + np.fmax(years_after, 0) / RELAXATION_YEARS)
        return jump + creep


def _column(values: ArrayLike) -> Array:
    return np.reshape(values, (-1, 1))
