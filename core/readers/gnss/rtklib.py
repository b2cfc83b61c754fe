"""RTKLIB solutions (.pos). They say WGS84 whatever the frame of the base, so the user must state it."""

from __future__ import annotations

import re
from datetime import datetime, timedelta

import numpy as np

from ...base.arrays import Array, vectors
from ...base.document import Document
from ...base.messages import Message, tr
from ...base.numbers import parse_angle
from ...base.patterns import regex
from ...geodesy.ellipsoid import Points, geocentric_to_geodetic
from ...geodesy.epochs import GPS_EPOCH, decimal_year
from ...table.options import Options, Purpose
from ...table.our_fields import SIGMA, named_columns
from ...table.table import Table
from ..records import matching_rows
from .rover import as_rover

WITHOUT_BASE = (3, 5, 6)
"""The values of Q for SBAS, single point and PPP."""
UNFIXED = (2, 4)
"""The values of Q for float and DGPS."""
# "%  GPST  latitude(deg) longitude(deg) ...". Its group is the start of the first heading after the time.
_HEADING = regex(r"^% *(?:GPST|UTC|JST)[\s,;]+(latitude\(d'|latitude|x-ecef|e-baseline).*", re.MULTILINE)
_SEPARATOR = r"[\s,;]+"
_CELL = r"[^\s,;]+"
# The numbers of a row after its time. The position and its sigmas are north, east, up or else X, Y, Z.
_POSITION = slice(0, 3)
_QUALITY = 3
_SIGMAS = slice(5, 8)
_COVARIANCE_ROOTS = slice(8, 11)
"""The square roots of the covariances XY, YZ and ZX, with their signs."""
_NUMBER_COUNT = 11
_EXTRA_CELLS_IN_DMS = 4
"""The minutes and seconds of two angles."""
_DMS_HEADING = "latitude(d'"


def recognises(document: Document) -> bool:
    return bool(_HEADING.search(document.head))


def read(document: Document, options: Options) -> Table:
    heading = next(_HEADING.finditer(document.head))
    first_column = heading[1]
    _check_usable(document, first_column)
    times, numbers = _rows(document, heading[0], in_dms=first_column == _DMS_HEADING)
    if first_column == "x-ecef":
        geodetic, sigmas = _from_geocentric(numbers)
    else:
        geodetic, sigmas = _from_geographic(numbers)
    quality = numbers[:, _QUALITY]
    columns = {
        "epoch": np.array([decimal_year(time) for time in times]),
        "time": [time.isoformat(" ", "milliseconds") for time in times],
        "quality": [int(value) if 0 <= value < 10 else None for value in quality],  # Q is one digit.
        **named_columns(SIGMA, sigmas),
    }
    if not options.stated_frame and options.purpose is not Purpose.ROVER:
        raise document.error(
            tr("RTKLIB says WGS84 for any frame. Choose the frame of the base's coordinates, or of the orbits for PPP.")
        )
    stations = Table(geodetic, columns, messages=[Message("Read as an RTKLIB solution.")])
    is_ppp = bool(re.search(r"pos mode *: *ppp", document.head, re.IGNORECASE))
    has_no_base = np.isin(quality, WITHOUT_BASE) | is_ppp
    return as_rover(stations, has_no_base, np.isin(quality, UNFIXED), options, document)


def _check_usable(document: Document, first_column: str) -> None:
    """Raise unless the file holds positions with ellipsoidal heights."""
    if first_column == "e-baseline":
        raise document.error(
            tr("it holds a baseline, not positions. Have RTKLIB write latitude and longitude, or X, Y, Z.")
        )
    if re.search(r"height=(Tokyo|\w+/geodetic)", document.head):
        raise document.error(
            tr("its heights are above the geoid, or its datum is Tokyo. Have RTKLIB write ellipsoidal WGS84.")
        )


def _rows(document: Document, header: str, in_dms: bool) -> tuple[list[datetime], Array]:
    """Return the time of each row, and the numbers after it. An infinite number becomes NaN."""
    cell_count = len(re.findall(r"[^\s,;%]+", header)) + 1  # The time has one heading and two cells.
    if in_dms:
        cell_count += _EXTRA_CELLS_IN_DMS
    # So many cells, of which the first starts with a digit.
    row_pattern = rf"(\d[^\s,;]*(?:{_SEPARATOR}{_CELL}){{{cell_count - 1}}})"

    times = []
    numbers = []
    for line, match in matching_rows(document, row_pattern, like_a_row=r"[^%\s]"):
        date_or_week, time_or_seconds, *cells = re.split(_SEPARATOR, match[1])
        try:
            times.append(_time(date_or_week, time_or_seconds))
            numbers.append(_numbers(cells, in_dms))
        except (ValueError, OverflowError):
            raise document.damaged_row(line) from None
    return times, np.nan_to_num(numbers, nan=np.nan, posinf=np.nan, neginf=np.nan)


def _time(date_or_week: str, time_or_seconds: str) -> datetime:
    """Return a time that is written as 2020/07/02 12:00:00.000, or as a GPS week and its second."""
    if "/" not in date_or_week:
        return GPS_EPOCH + timedelta(weeks=int(date_or_week), seconds=float(time_or_seconds))
    year, month, day = map(int, date_or_week.split("/"))
    hours, minutes, seconds = map(float, time_or_seconds.split(":"))
    return datetime(year, month, day) + timedelta(hours=hours, minutes=minutes, seconds=seconds)


def _numbers(cells: list[str], in_dms: bool) -> list[float]:
    """Return the numbers that we use of a row, with angles in decimal degrees. Raise ValueError if it is damaged."""
    if in_dms:
        lat_deg = parse_angle(" ".join(cells[0:3]), "lat")
        lon_deg = parse_angle(" ".join(cells[3:6]), "lon")
        after_angles = cells[6 : _NUMBER_COUNT + _EXTRA_CELLS_IN_DMS]
        numbers = [lat_deg, lon_deg, *map(float, after_angles)]
    else:
        numbers = list(map(float, cells[:_NUMBER_COUNT]))
    if len(numbers) < _NUMBER_COUNT:
        raise ValueError(cells)
    return numbers


def _from_geocentric(numbers: Array) -> tuple[Array, Array]:
    """Return longitude, latitude and height, and the sigmas in east, north and up."""
    geodetic = geocentric_to_geodetic(numbers[:, _POSITION])
    roots = numbers[:, _COVARIANCE_ROOTS]
    covariances = roots * np.abs(roots)  # Squared, with their signs.
    return geodetic, Points(geodetic).local_sigmas(numbers[:, _SIGMAS], covariances)


def _from_geographic(numbers: Array) -> tuple[Array, Array]:
    """Return longitude, latitude and height, and the sigmas in east, north and up."""
    lat_deg, lon_deg, height = numbers[:, _POSITION].T
    sigma_north, sigma_east, sigma_up = numbers[:, _SIGMAS].T
    return vectors(lon_deg, lat_deg, height), vectors(sigma_east, sigma_north, sigma_up)
