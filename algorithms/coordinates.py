"""A point's coordinates as columns, for the tables that surveyors deliver."""

from __future__ import annotations

import numpy as np

from ..core.arrays import Array, known, unknown
from ..core.numbers import format_angle
from ..core.projection import CoordinateSystem, utm_system
from ..core.stations import Columns


def coordinate_columns(geodetic: Array, system: CoordinateSystem) -> Columns:
    """Easting and northing are in `system` if it is projected, and else in each point's own UTM zone."""
    placed = known(geodetic[:, :2])
    grid, zones = unknown(len(geodetic)), np.full(len(geodetic), None)
    numbers = np.where(placed, (np.nan_to_num(geodetic[:, 0]) + 180) % 360 // 6 + 1, 0) * np.where(
        geodetic[:, 1] < 0, -1, 1
    )
    for number in np.unique(numbers[placed]):
        rows = numbers == number
        projected = system if system.kind == "projected" else utm_system(int(abs(number)), south=number < 0)
        grid[rows], zones[rows] = projected.from_geodetic(geodetic[rows]), projected.utm_zone
    lon_deg, lat_deg, height = geodetic.T
    return {
        "lat_deg": lat_deg,
        "lon_deg": lon_deg,
        "lat_dms": [format_angle(value, "lat") for value in lat_deg.tolist()],
        "lon_dms": [format_angle(value, "lon") for value in lon_deg.tolist()],
        "easting": grid[:, 0],
        "northing": grid[:, 1],
        "utm_zone": zones.tolist(),
        "ell_height": height,
    }
