"""East and north in a table, whose projection comes from the CRS or, row by row, from a column."""

from __future__ import annotations

import re

import numpy as np

from ..base.arrays import Array, Mask
from ..base.messages import SirgasError
from ..base.numbers import number_or_nan
from ..base.patterns import regex
from ..geodesy.projection import CoordinateSystem, wgs84_utm_system
from .cells import Cells
from .reading import Column
from .title import system_in_cell, zone_number_at

MARGIN_DEG = 6.0
"""How far beyond its area a CRS is still believed. Farther out, east and north are swapped or a digit is lost."""
ORDER_MARGINS_DEG = (0.5, 4.0)
"""For telling east from north. The wider is tried only if neither order lies within the narrower."""
MOST_ZONES_APART = 3
"""From the zone of the CRS. A number that is farther off is probably no UTM zone."""
UTM_SOUTH_DEG = -80
UTM_NORTH_DEG = 84
"""The latitudes at which UTM ends."""
NARROW_MARGIN_DEG = 1.0
"""With a wider margin than this, a UTM zone counts on both sides of the equator."""
EAST_FIRST = "east first"
NORTH_FIRST = "north first"
# A cell in capitals, such as "23", "23.0", "23K" or "FUSO 23 SUL". The groups are the number, and the band or side.
ZONE = regex(r"(?:UTM|FUSO|HUSO|ZON[AE])?\s*(\d\d?)(?:[.,]0)?[\s°º-]*([C-NP-V]|SUL|SUR|SOUTH|NORTE|NORTH)?", re.ASCII)


def is_near_area(geodetic: Array, system: CoordinateSystem, margin_deg: float = MARGIN_DEG) -> Mask:
    """Return which positions lie in a CRS's area of use, or within a margin around it."""
    west, south, east, north = system.area_deg
    lon_deg, lat_deg, _ = geodetic.T
    if system.utm_zone and margin_deg > NARROW_MARGIN_DEG:
        # Zones are used across the equator, but not near the poles: with the margin, the area ends where UTM does.
        south = UTM_SOUTH_DEG + margin_deg
        north = UTM_NORTH_DEG - margin_deg
    width_deg = (east - west) % 360
    if width_deg == 0:  # The area goes round the world.
        width_deg = 360
    with np.errstate(invalid="ignore"):
        from_western_edge_deg = (lon_deg - west + margin_deg) % 360
        is_near_in_lon = from_western_edge_deg <= width_deg + 2 * margin_deg
    is_near_in_lat = (lat_deg >= south - margin_deg) & (lat_deg <= north + margin_deg)
    return is_near_in_lon & is_near_in_lat


def orders_in_area(first: Array, second: Array, system: CoordinateSystem) -> list[str]:
    """Return which of EAST_FIRST and NORTH_FIRST put most of these pairs of coordinates in the CRS's area."""
    heights = np.zeros(len(first))
    places = {
        EAST_FIRST: system.to_geodetic(np.column_stack([first, second, heights])),
        NORTH_FIRST: system.to_geodetic(np.column_stack([second, first, heights])),
    }
    for margin_deg in ORDER_MARGINS_DEG:
        orders = [order for order in places if is_near_area(places[order], system, margin_deg).mean() > 0.5]
        if orders:
            return orders
    return []


def is_in_zone(eastings: Array, northings: Array, system: CoordinateSystem) -> bool:
    """Return whether most of these points lie in the CRS's area, or just beyond its edge."""
    places = system.to_geodetic(np.column_stack([eastings, northings, np.zeros(len(eastings))]))
    return bool(is_near_area(places, system, ORDER_MARGINS_DEG[0]).mean() > 0.5)


def could_be_northings(values: Array, system: CoordinateSystem) -> bool:
    """Return whether most of these numbers, taken as northings, lie at the latitudes of the CRS's area."""
    west, south, east, north = system.area_deg
    middle_lon_deg = (west + east) / 2
    ends = system.from_geodetic(np.array([[middle_lon_deg, south, 0], [middle_lon_deg, north, 0]]))
    lowest_northing, highest_northing = ends[:, 1]
    is_between = (values >= lowest_northing) & (values <= highest_northing)
    return bool(len(values) and is_between.mean() > 0.5)


def projection_texts(cells: Cells, roles: dict[str, Column], system: CoordinateSystem | None) -> list[str] | None:
    """Return what each row says of its projection, such as "23S" or "EPSG:31983". None if no column says it."""
    if "zone" in roles:
        zones = cells.texts(roles["zone"].number)
    elif "meridian" in roles:
        zones = [_zone_of_meridian(text) for text in cells.texts(roles["meridian"].number)]
    elif "crs" in roles:
        return cells.texts(roles["crs"].number)
    elif "hemisphere" in roles and system and system.utm_zone:
        zone_number = system.utm_zone[:-1]
        row_count = len(cells.columns[0])
        zones = [zone_number] * row_count
    else:
        return None
    if "hemisphere" not in roles:
        return zones
    hemispheres = cells.texts(roles["hemisphere"].number)
    # A bare number takes the initial of its hemisphere: "23" and "Sul" give "23S".
    bare_zones = {zone for zone in set(zones) if _is_bare_number(zone)}
    return [zone + hemisphere[:1] if zone in bare_zones else zone for zone, hemisphere in zip(zones, hemispheres)]


def _is_bare_number(zone: str) -> bool:
    """Return whether a cell gives a zone with no band or side, as "23", "23.0" and "Fuso 23" do."""
    match = ZONE.fullmatch(zone.upper())
    return bool(match and not match[2])


def projection_of(text: str, default: CoordinateSystem | None) -> CoordinateSystem | None:
    """Return the projection that a cell names, or `default` if it names none or the same. None if it is not clear."""
    if not text:
        return default
    if match := ZONE.fullmatch(text.upper()):
        return _utm_zone(number=int(match[1]), band=match[2] or "", default=default)
    try:
        named = system_in_cell(text)
    except SirgasError:  # Such as an EPSG code that does not exist.
        return None
    if not named:
        return None
    if named.kind != "projected":
        return default
    if default and is_same_projection(named, default):
        return default
    return named


def is_same_projection(first: CoordinateSystem, second: CoordinateSystem) -> bool:
    """Return whether two CRSs are equal, or are the same UTM zone on any datums."""
    return first == second or (first.utm_zone is not None and first.utm_zone == second.utm_zone)


def _zone_of_meridian(text: str) -> str:
    """Return the UTM zone of a central meridian, taken as west whatever its sign. Other text is returned as it is."""
    west_deg = abs(number_or_nan(text.upper().rstrip("°º WOGR")))  # As in "45° W", "45 O" and "45 WGr".
    if np.isnan(west_deg):
        return text
    return f"{zone_number_at(west_deg):g}"


def _utm_zone(number: int, band: str, default: CoordinateSystem | None) -> CoordinateSystem | None:
    """Return the CRS of a UTM zone, in the hemisphere of `default` if there is no band. None if it is not clear.

    S is south, as in all of Latin America, and not the band of that letter. Bands C to M are south too.
    """
    default_zone = default.utm_zone if default else None
    if band:
        letter = band[0]
    elif default_zone:
        letter = default_zone[-1]
    else:
        return None
    if not 1 <= number <= 60:
        return None
    if default_zone and abs(number - int(default_zone[:-1])) > MOST_ZONES_APART:
        return None

    is_south = letter < "N" or letter == "S"
    hemisphere = "S" if is_south else "N"
    if f"{number}{hemisphere}" == default_zone:
        return default
    return wgs84_utm_system(number, south=is_south)
