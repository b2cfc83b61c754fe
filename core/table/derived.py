"""Keeping the fields that are derived from a position, such as easting or ecef_x, in step with the geometry."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Array, Mask, finite_rows, length, vectors
from ..base.messages import Count, Message, tr
from ..base.numbers import format_angle, number_or_nan
from ..geodesy.ellipsoid import METRES_PER_DEGREE, Points
from ..geodesy.projection import CoordinateSystem
from .cells import as_numbers
from .components import in_own_zones
from .moving_columns import move_position_columns
from .moving_frames import update_frame_columns
from .notation import figures
from .our_fields import DIFFERENCE, ECEF, NORMALISED, SHIFT, Columns, geocentric_columns, to_list
from .table import Table
from .zones import projection_of

MOVED = 0.005
"""Metres: more than the rounding of any format."""
PRINTED_HEIGHTS = 0.0151
"""Metres. IBGE-PPP rounds each of h, η and H to the centimetre."""
SAME_HEIGHT = 1e-5
"""Metres. A height that changed by less has only been through the arithmetic."""
_OFFSET_FIELDS = (*SHIFT, *DIFFERENCE, "diff_2d", "diff_3d", *NORMALISED)
"""The fields that say how far a position is from another, and so no longer hold once it moves."""


def relocate(
    table: Table, geodetic: Array, system: CoordinateSystem, columns: Columns, add_coordinates: bool = False
) -> None:
    """Move a draft's vertices to `geodetic` in `system`, add `columns`, and update all that follows from a position.

    Points get the fields of `coordinate_columns` if they have them already, or with `add_coordinates`.
    """
    _reject_unwritable(table, geodetic, system)
    if table.is_points and (add_coordinates or table.is_ours("easting")):
        columns = {**columns, **coordinate_columns(table.of_points(geodetic), system)}

    # These steps compare the new with what the table still holds, so the table takes the new values last.
    _empty_outdated_fields(table, geodetic, columns)
    move_position_columns(table, geodetic, system, _frame_after_move(table, columns))
    update_frame_columns(table, columns, system)

    table.put(columns)
    table.geodetic = geodetic
    table.system = system


def _empty_outdated_fields(table: Table, geodetic: Array, columns: Columns) -> None:
    """Empty our offsets and normal heights that do not hold at `geodetic`, unless `columns` has new ones."""
    for name in _OFFSET_FIELDS:
        own_name = table.spelling(name)
        if own_name and table.is_ours(name) and name not in columns:
            _empty_where_moved(table, own_name, geodetic)
    if "msl_height" not in columns:
        drop_stale_heights(table, geodetic)


def _frame_after_move(table: Table, columns: Columns) -> str | None:
    """Return the first frame that the new `columns` name, or the table's own first if they bring no frames."""
    frame_names = columns.get("frame") or table.values("frame")
    return next((name for name in frame_names if name), None)


def _reject_unwritable(table: Table, geodetic: Array, system: CoordinateSystem) -> None:
    """Reject the rows with a vertex that has no coordinates in `system`."""
    is_writable = finite_rows(system.from_geodetic(geodetic)[:, :2])
    vertices = np.flatnonzero(~is_writable).tolist()
    reason = tr("It cannot be written in {crs}.", crs=system.name)
    table.reject_vertices(dict.fromkeys(vertices, reason))


def follow_geometry(table: Table, heights_are_chosen: bool) -> None:
    """Correct the fields that we derived where they disagree with the geometry, and warn that one was edited.

    If the user has chosen other heights, a difference in height is expected, and gets no warning.
    """
    if not (table.has(*ECEF) or table.is_ours("easting") or table.is_ours("msl_height")):
        return
    points = table.of_points(table.geodetic)
    if table.has(*ECEF):
        _correct_ecef_fields(table, points, heights_are_chosen)
    if table.is_ours("easting"):
        _correct_coordinate_fields(table, points, heights_are_chosen)
    if table.is_ours("msl_height") and not heights_are_chosen:
        normal_heights = points[:, 2] - _numbers_or_nan(table, "msl_factor")  # H = h − η
        misfit = normal_heights - _numbers_or_nan(table, "msl_height")
        _warn_of_edit(table, "msl_height", np.abs(misfit) > PRINTED_HEIGHTS)


def _correct_ecef_fields(table: Table, points: Array, heights_are_chosen: bool) -> None:
    """Rewrite ecef_x, ecef_y and ecef_z in the rows where they are not at the geodetic `points`, and warn of it."""
    places = Points(points)
    stated_xyz = vectors(*(_numbers_or_nan(table, name) for name in ECEF))
    offsets_enu = places.to_local(stated_xyz - places.xyz)
    has_moved = length(offsets_enu[:, :2]) > MOVED
    if table.has("frame") and has_moved.any():
        table.warn(
            Message(
                "The geometry of {count:# row|# rows} is no longer where the fields ecef_x, ecef_y and ecef_z "
                "say: {rows}. The geometry is used. If another tool has reprojected the layer to another datum, "
                "the fields frame and epoch are out of date.",
                count=Count(has_moved.sum()),
                rows=table.names_of(np.flatnonzero(has_moved)),
            )
        )
    has_height = np.isfinite(points[:, 2])
    height_differs = has_height & (np.abs(offsets_enu[:, 2]) > MOVED)
    only_height_differs = height_differs & ~has_moved
    if not heights_are_chosen:
        _warn_of_edit(table, ", ".join(ECEF), only_height_differs)
    is_stale = has_moved | only_height_differs
    if is_stale.any():
        replace_rows(table, geocentric_columns(points), is_stale)


def _correct_coordinate_fields(table: Table, points: Array, heights_are_chosen: bool) -> None:
    """Rewrite the fields of `coordinate_columns` in the rows where one is not at `points`, and warn of it."""
    any_differs = np.zeros(len(table), dtype=bool)
    for name, gaps in _coordinate_gaps(table, points).items():
        differs = np.abs(gaps) > MOVED
        any_differs |= differs
        is_expected = name == "ell_height" and heights_are_chosen
        if not is_expected:
            _warn_of_edit(table, name, differs)
    if any_differs.any():
        replace_rows(table, coordinate_columns(points, table.crs), any_differs)


def _coordinate_gaps(table: Table, points: Array) -> dict[str, Array]:
    """Return how far each of our coordinate fields is from the points, in metres."""
    gaps = {"ell_height": _numbers_or_nan(table, "ell_height") - points[:, 2]}
    for axis, degrees in zip(("lon", "lat"), points.T):
        gaps[f"{axis}_deg"] = (_numbers_or_nan(table, f"{axis}_deg") - degrees) * METRES_PER_DEGREE
        stated_deg = np.array([_unsigned_degrees(cell) for cell in table.values(f"{axis}_dms")])
        unsigned_deg = np.abs((degrees + 180) % 360 - 180)  # A longitude of 313° is written as 47° W.
        gaps[f"{axis}_dms"] = (stated_deg - unsigned_deg) * METRES_PER_DEGREE
    grid = _in_stated_zones(table, points)
    gaps["easting"] = _numbers_or_nan(table, "easting") - grid[:, 0]
    gaps["northing"] = _numbers_or_nan(table, "northing") - grid[:, 1]
    return gaps


def _unsigned_degrees(dms_cell: object) -> float:
    found = figures(dms_cell)
    return found[0].value if found else np.nan


def _in_stated_zones(table: Table, points: Array) -> Array:
    """Return each point's east, north and height in the zone that its field utm_zone names.

    That need not be the layer's CRS, since the layer may have been reprojected after the fields were written.
    """
    zones = np.array([str(zone or "") for zone in table.values("utm_zone")])
    grid = np.full_like(points, np.nan)
    for zone in np.unique(zones).tolist():
        system = _projection_of_zone(zone, table.crs)
        if system:
            is_in_zone = zones == zone
            grid[is_in_zone] = system.beside(table.crs).from_geodetic(points[is_in_zone])
    return grid


def _projection_of_zone(zone: str, layer_crs: CoordinateSystem) -> CoordinateSystem | None:
    """Return the projection of the easting and northing beside this cell of utm_zone, or None if it is not known."""
    if not zone:  # We leave the cell empty in a projection other than UTM.
        is_other_projection = layer_crs.kind == "projected" and not layer_crs.utm_zone
        return layer_crs if is_other_projection else None
    if zone == layer_crs.utm_zone:
        return layer_crs  # It may count that zone in feet.
    return projection_of(zone, default=None)


def _numbers_or_nan(table: Table, name: str) -> Array:
    """Return a field's numbers, with NaN for any other cell. Unlike `Table.numbers`, it rejects no row."""
    if own_name := table.spelling(name):
        numbers = as_numbers(table.columns[own_name])  # Much faster than cell by cell.
        if numbers is not None:
            return numbers
    return np.array([number_or_nan(cell) for cell in table.values(name)])


def _warn_of_edit(table: Table, name: str, rows: Mask) -> None:
    if rows.any():
        table.warn(
            Message(
                "{name} and the geometry disagree in {count:# row|# rows}: {rows}. One of the two was edited. The "
                "geometry is used, and the field follows it.",
                name=name,
                count=Count(rows.sum()),
                rows=table.names_of(np.flatnonzero(rows)),
            )
        )


def replace_rows(table: Table, columns: Columns, rows: Mask) -> None:
    """Copy these rows of `columns` into the table's fields of the same names, where it has them."""
    if not rows.any():
        return
    for name, values in columns.items():
        own_name = table.spelling(name)
        if not own_name:
            continue
        new_cells = to_list(values) if isinstance(values, np.ndarray) else values
        cells = list(table.values(own_name))
        for row in np.flatnonzero(rows).tolist():
            cells[row] = new_cells[row]
        was_array = isinstance(table.columns[own_name], np.ndarray)
        table.columns[own_name] = np.array(cells, dtype=float) if was_array else cells


def _empty_where_moved(table: Table, name: str, geodetic: Array) -> None:
    """Empty a field of numbers in the rows that move horizontally. A field with text is the user's, and stays."""
    if any(isinstance(value, str) for value in table.values(name)):
        return
    vertex_has_moved = (geodetic[:, :2] != table.geodetic[:, :2]).any(axis=1)
    moved_vertices_in_row = np.bincount(table.row_of_vertex, weights=vertex_has_moved, minlength=len(table))
    has_moved = moved_vertices_in_row > 0
    table.columns[name] = np.where(has_moved, np.nan, table.numbers(name))


def drop_stale_heights(table: Table, geodetic: Array) -> None:
    """Empty a draft's msl_ fields where they do not belong to the ellipsoidal heights of these vertices."""
    if not table.is_ours("msl_height"):
        return
    old_heights = table.of_points(table.geodetic)[:, 2]
    new_heights = table.of_points(geodetic)[:, 2]
    factors = table.numbers("msl_factor")
    normal_heights = table.numbers("msl_height")
    has_changed = np.abs(new_heights - old_heights) > SAME_HEIGHT
    disagrees = np.abs(new_heights - factors - normal_heights) > PRINTED_HEIGHTS  # H = h − η
    is_stale = has_changed | disagrees
    if not (is_stale & np.isfinite(normal_heights)).any():
        return

    columns: Columns = {}
    for name in ("msl_height", "msl_factor", "msl_sigma"):
        columns[name] = np.where(is_stale, np.nan, table.numbers(name))
    columns["msl_model"] = np.where(is_stale, np.array(None), table.values("msl_model")).tolist()
    table.put(columns)
    table.note(
        Message("The ellipsoidal heights have changed, so the normal heights that came from the old ones were emptied.")
    )


def coordinate_columns(geodetic: Array, system: CoordinateSystem) -> Columns:
    """Return our fields of latitude, longitude, easting, northing, zone and height for these positions.

    Easting and northing are in `system` if it is projected, and else in each point's own UTM zone.
    """
    zones: Array
    if system.kind == "projected":
        grid = system.from_geodetic(geodetic)
        zones = np.full(len(geodetic), None)
        has_position = finite_rows(geodetic[:, :2])
        zones[has_position] = system.utm_zone
    else:
        grid, zones = in_own_zones(geodetic, system)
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
