"""Projected coordinates in a table, whose UTM zone comes from the CRS or from a column."""

from __future__ import annotations

import re

import numpy as np

from ...arrays import Array
from ...geodesy.projection import CoordinateSystem
from ...messages import tr
from ...numbers import number_or_nan
from ...table.frame_precedence import file_prevails
from .roles import Roles

MARGIN_DEG = 6.0
"""How far beyond its area a CRS is still believed. Farther out, east and north are swapped or a digit is lost."""
MOST_ZONES_APART = 3


def to_geodetic(grid: Array, roles: Roles, system: CoordinateSystem | None) -> tuple[Array, CoordinateSystem | None]:
    """Longitude, latitude and height, and the projection if all rows share one."""
    sheet, system = roles.sheet, system if system and system.kind == "projected" else None
    # Beside another projection, a "zone" is not UTM's.
    zones = None if system and not system.utm_zone else _zone_texts(roles)
    if not (system or zones):
        raise sheet.document.error(
            tr("its coordinates are projected. Choose their CRS, such as EPSG:31983 for UTM 23S.")
        )
    texts = np.array(zones or [""] * len(grid))
    geodetic, used = np.full_like(grid, np.nan), set()
    for text in np.unique(texts):
        rows, own = np.flatnonzero(texts == text), _zone(text, system)
        problem = tr('the zone "{zone}" is not clear, or far from that of the CRS. Write it as 23S.', zone=text)
        if own:
            used.add(own)
            geodetic[rows] = own.to_geodetic(grid[rows])
            rows = rows[~is_near_area(geodetic[rows], own)]
            problem = tr("this is far outside the area of {crs}. Are east and north swapped?", crs=own.name)
            if system and own != system:
                roles.warnings.append(file_prevails(own.utm_zone, system.utm_zone))
        for row in rows.tolist():
            sheet.reject(row, problem)
    return geodetic, used.pop() if len(used) == 1 else None


def is_near_area(geodetic: Array, system: CoordinateSystem, margin_deg: float = MARGIN_DEG) -> np.ndarray:
    west, south, east, north = system.area_deg
    lon_deg, lat_deg, _ = geodetic.T
    if system.utm_zone and margin_deg > 1:  # Zones are used across the equator, but not near the poles.
        south, north = -80 + margin_deg, 84 - margin_deg
    with np.errstate(invalid="ignore"):
        across = (lon_deg - west + margin_deg) % 360 <= ((east - west) % 360 or 360) + 2 * margin_deg
    return across & (lat_deg >= south - margin_deg) & (lat_deg <= north + margin_deg)


def _zone_texts(roles: Roles) -> list[str] | None:
    if roles.has("zone"):
        zones = roles.cells("zone")
    elif roles.has("meridian"):
        meridians = (number_or_nan(cell.upper().rstrip("°º WO")) for cell in roles.cells("meridian"))
        zones = [f"{(183 - abs(west)) / 6:g}".replace("nan", "") for west in meridians]
    else:
        return None
    if not roles.has("hemisphere"):
        return zones
    return [zone + side[:1] if zone.isdigit() else zone for zone, side in zip(zones, roles.cells("hemisphere"))]


def _zone(text: str, default: CoordinateSystem | None) -> CoordinateSystem | None:
    """S is south, as in all of Latin America, and not the band of that letter. Bands C to M are south too."""
    match = re.fullmatch(r"(?:UTM)?\s*(\d\d?)[\s°º-]*([C-NP-V]|SUL|SUR|SOUTH|NORTE|NORTH)?", text.upper(), re.ASCII)
    if not match or not 1 <= int(match[1]) <= 60:
        return None if text else default
    number, default_zone = int(match[1]), default.utm_zone if default else None
    letter = (match[2] or (default_zone or "")[-1:])[:1]
    if not letter or (default_zone and abs(number - int(default_zone[:-1])) > MOST_ZONES_APART):
        return None
    south = letter < "N" or letter == "S"
    if f"{number}{'S' if south else 'N'}" == default_zone:
        return default
    return CoordinateSystem.of(f"EPSG:{(32700 if south else 32600) + number}")
