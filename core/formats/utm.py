"""Projected coordinates in a table, whose zone comes from the CRS or from a column."""

from __future__ import annotations

import re

import numpy as np

from ..arrays import Array
from ..messages import tr
from ..projection import CoordinateSystem
from .sheet import Sheet


def to_geodetic(
    grid: Array, zones: list[str] | None, system: CoordinateSystem | None, sheet: Sheet
) -> tuple[Array, CoordinateSystem | None]:
    """Longitude, latitude and height, and the projection if all rows share one."""
    if system and system.kind != "projected":
        system = None
    if system and not system.utm_zone:
        zones = None  # Beside another projection, a "zone" is not UTM's.
    if not (system or zones):
        raise sheet.document.error(
            tr("its coordinates are projected. Choose their CRS, such as EPSG:31983 for UTM 23S.")
        )
    texts = np.array(zones or [""] * len(grid))
    geodetic, used = np.full_like(grid, np.nan), set()
    for text in np.unique(texts):
        rows = np.flatnonzero(texts == text)
        if own := _zone(text, system):
            used.add(own)
            geodetic[rows] = own.to_geodetic(grid[rows])
            if own.utm_zone:
                # An easting this far out is a northing, or has lost or gained a digit.
                for row in rows[(np.abs(grid[rows, 0] - 500e3) > 1000e3) | (np.abs(grid[rows, 1] - 5e6) > 6e6)]:
                    sheet.reject(int(row), tr("this is far outside the UTM zone. Are east and north swapped?"))
        else:
            for row in rows:
                sheet.reject(
                    int(row), tr('the zone "{zone}" is not clear. Write it as 23S, or choose the CRS.', zone=text)
                )
    return geodetic, used.pop() if len(used) == 1 else None


def _zone(text: str, default: CoordinateSystem | None) -> CoordinateSystem | None:
    """S is south, as in all of Latin America, and not the band of that letter. Bands C to M are south too."""
    match = re.fullmatch(r"(\d\d?)\s*([C-X]|SUL|SUR|SOUTH|NORTE|NORTH)?", text.upper())
    if not match or not 1 <= int(match[1]) <= 60:
        return None if text else default
    default_zone = (default and default.utm_zone) or " "
    letter = (match[2] or default_zone[-1])[0]
    if letter == " ":
        return None
    south = letter < "N" or letter == "S"
    if f"{int(match[1])}{'S' if south else 'N'}" == default_zone:
        return default
    return CoordinateSystem.of(f"EPSG:{(32700 if south else 32600) + int(match[1])}")
