"""The columns that follow from a position, and must not stay behind when it moves."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, known, unknown
from ..geodesy.projection import CoordinateSystem, utm_system
from ..jobs.copies import move_copies
from ..messages import tr
from ..numbers import format_angle
from .stations import DIFFERENCE, NORMAL_HEIGHT, NORMALISED, SHIFT, Columns, Stations

PRINTED_HEIGHTS = 0.0151
"""Metres. IBGE-PPP rounds each of h, η and H to the centimetre."""


def relocate(
    table: Stations, geodetic: Array, system: CoordinateSystem, columns: Columns, add_coordinates: bool = False
) -> None:
    """Put a draft's vertices at these positions, to be written in `system`, with these new columns."""
    lost = np.flatnonzero(~known(system.from_geodetic(geodetic)[:, :2])).tolist()
    table.reject_vertices(dict.fromkeys(lost, tr("It cannot be written in {crs}.", crs=system.name)))
    if table.is_points and (add_coordinates or table.is_ours("easting")):
        columns = {**columns, **coordinate_columns(table.of_points(geodetic), system)}
    for name in filter(None, map(table.spelling, (*SHIFT, *DIFFERENCE, "diff_2d", "diff_3d", *NORMALISED))):
        if name.lower() not in columns and not any(isinstance(value, str) for value in table.values(name)):
            _empty_where_moved(table, name, geodetic)
    if "msl_height" not in columns:
        drop_stale_heights(table, geodetic)
    frame = next(filter(None, columns.get("frame") or table.values("frame")), None)
    move_copies(table, geodetic, system, frame, spared=set(filter(table.is_ours, columns)))
    table.put(columns)
    table.geodetic, table.system = geodetic, system


def _empty_where_moved(table: Stations, name: str, geodetic: Array) -> None:
    has_moved = np.bincount(table.owners, (geodetic[:, :2] != table.geodetic[:, :2]).any(axis=1), len(table)) > 0
    if has_moved.any() and not table.is_ours(name.lower()):
        table.note(tr('The field "{name}" was emptied, as it no longer holds after the move.', name=name))
    table.columns[name] = np.where(has_moved, np.nan, table.numbers(name))


def drop_stale_heights(table: Stations, geodetic: Array) -> None:
    """Empty a draft's msl_ fields where they do not belong to the ellipsoidal heights of these vertices."""
    if not table.is_ours("msl_height"):
        return
    old, new = (table.of_points(each)[:, 2] for each in (table.geodetic, geodetic))
    misfit = np.abs(new - table.numbers("msl_factor") - table.numbers("msl_height"))
    is_stale = (np.abs(new - old) > 1e-5) | (misfit > PRINTED_HEIGHTS)
    if (is_stale & np.isfinite(table.numbers("msl_height"))).any():
        kept = {name: np.where(is_stale, np.nan, table.numbers(name)) for name in NORMAL_HEIGHT[:3]}
        table.put({**kept, "msl_model": np.where(is_stale, np.array(None), table.values("msl_model")).tolist()})
        table.steps.append(
            tr("The ellipsoidal heights have changed, so the normal heights that came from the old ones were emptied.")
        )


def coordinate_columns(geodetic: Array, system: CoordinateSystem) -> Columns:
    """Easting and northing are in `system` if it is projected, and else in each point's own UTM zone."""
    placed = known(geodetic[:, :2])
    grid, zones = unknown(len(geodetic)), np.full(len(geodetic), None)
    lon_deg, lat_deg, height = geodetic.T
    numbers = np.copysign((np.nan_to_num(lon_deg) + 180) % 360 // 6 + 1, lat_deg + 0)  # Negative in the south.
    for number in np.unique(numbers[placed]):
        rows = numbers == number
        projected = system if system.kind == "projected" else utm_system(int(abs(number)), number < 0).beside(system)
        grid[rows], zones[rows] = projected.from_geodetic(geodetic[rows]), projected.utm_zone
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
