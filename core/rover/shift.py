"""The shift of a rover's rows by what their base was off, and the fields that record it."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Array, Mask, length, nan_vectors
from ..base.messages import Message
from ..geodesy.ellipsoid import Points, on_ellipsoid
from ..geodesy.frames import get_frame
from ..geodesy.projection import CoordinateSystem
from ..motion.uncertainty import combined
from ..table.derived import relocate
from ..table.headings import understand
from ..table.our_fields import BASE_SHIFT, ECEF, FROM_CRS, OTHER_Z, SIGMA, Columns, geocentric_columns, named_columns
from ..table.reading import Fit, Reading
from ..table.sigma_coverage import carried_coverage
from ..table.table import Table
from ..transformation.lineage import moved_sentence
from .base import Base
from .pairing import Pairing


@dataclass(frozen=True)
class Setup:
    """A base, with what was measured from it."""

    base: Base
    longest_baseline: float
    rover_sigmas: Array
    """The largest of its rows, in east, north and up. NaN where no row has any."""


def baselines_of(table: Table, pairing: Pairing) -> Array:
    """Return the horizontal distance from each row's base to its farthest vertex."""
    used_by_vertex = pairing.used_by_row[table.row_of_vertex]
    by_vertex = length(on_ellipsoid(table.geodetic) - on_ellipsoid(used_by_vertex))
    baselines = np.zeros(len(table))
    np.fmax.at(baselines, table.row_of_vertex, by_vertex)
    return baselines


def setups_of(table: Table, pairing: Pairing, baselines: Array) -> list[Setup]:
    """Return each base with the longest baseline and the largest sigmas among its usable rows."""
    setups = []
    for index, base in enumerate(pairing.bases):
        rows = pairing.rows_of(index, table)
        sigmas = np.abs(table.vectors(SIGMA)[rows])
        largest_sigmas = np.fmax.reduce(sigmas, axis=0, initial=0)
        largest_sigmas[largest_sigmas == 0] = np.nan
        setups.append(Setup(base, longest_baseline=float(baselines[rows].max(initial=0)), rover_sigmas=largest_sigmas))
    return setups


def apply_shift(table: Table, pairing: Pairing, baselines: Array) -> None:
    """Move the rows of a draft to the frame and epoch of their base's result, and give it its fields and conclusion."""
    geodetic, shifts = _shifted_vertices(table, pairing)
    _report_missing_heights(table, geodetic)
    _set_aside_lost_heights(table, geodetic)
    columns = _result_columns(table, pairing, geodetic)
    columns["rtk_dist"] = baselines
    columns |= named_columns(BASE_SHIFT, table.mean(shifts))
    _forget_rover_frame(table)
    relocate(table, geodetic, _system_in_frame(table, pairing.bases), columns)

    usable = table.usable
    frames = ", ".join(dict.fromkeys(base.mark.frame for base in pairing.bases))
    row_shifts = table.vectors(BASE_SHIFT)[usable]
    table.conclusion = moved_sentence(row_shifts, frames, columns["epoch"][usable], table.is_points)


def _shifted_vertices(table: Table, pairing: Pairing) -> tuple[Array, Array]:
    """Return each vertex after its base's shift, and that shift in east, north and up at the vertex.

    A vertex loses its height where the shift is horizontal, since that height is still metres off.
    """
    usable = table.usable[table.row_of_vertex]
    points = Points(table.geodetic[usable])
    shift_of_base = np.array([base.geocentric_shift for base in pairing.bases])
    base_of_point = pairing.base_of_row[table.row_of_vertex[usable]]

    shifts = nan_vectors(len(usable))
    shifts[usable] = points.to_local(shift_of_base[base_of_point])
    geodetic = nan_vectors(len(usable))
    geodetic[usable] = points.shifted(shifts[usable])

    is_horizontal = ~pairing.has_vertical_shift[table.row_of_vertex]
    geodetic[is_horizontal, 2] = np.nan
    shifts[np.isnan(geodetic)] = np.nan  # A vertex without a height has no shift in up.
    return geodetic, shifts


def _had_height(table: Table) -> Mask:
    """Return which vertices are usable, and have a height before the shift."""
    return np.isfinite(table.geodetic[:, 2]) & table.usable[table.row_of_vertex]


def _report_missing_heights(table: Table, shifted: Array) -> None:
    """Say so if the points have no heights, and warn if some lose theirs by a horizontal shift."""
    had_height = _had_height(table)
    if not had_height.any():
        table.note(Message("The points have no ellipsoidal heights, so the shift is horizontal."))
    loses_height = had_height & np.isnan(shifted[:, 2])
    if loses_height.any():
        table.warn(
            Message(
                "The base or its result has no ellipsoidal height, so the shift of {count:# row|# rows} is horizontal. "
                "The measured heights may be metres off: they are kept in z_other or in Z, and are not delivered as "
                "ellipsoidal heights.",
                count=table.count_rows(loses_height),
            )
        )


def _set_aside_lost_heights(table: Table, shifted: Array) -> None:
    """Keep in z_other the heights that points lose by the shift. If no height is left, the table becomes flat."""
    lacks_height = np.isnan(shifted[:, 2])
    loses_height = _had_height(table) & lacks_height
    if not loses_height.any():
        return
    measured_by_vertex = np.where(loses_height[:, None], table.geodetic, np.nan)
    lost_heights = table.of_points(measured_by_vertex)[:, 2]  # NaN for a line or a polygon, which has many.
    _add_to_other_z(table, lost_heights)
    if lacks_height.all() and not _geometry_keeps_z(table):
        table.has_heights = False


def _geometry_keeps_z(table: Table) -> bool:
    """Return whether the table is a layer whose Z stays as it came, since no column of heights takes its place."""
    if not table.shapes or not table.reading:
        return False
    return not table.reading.replaces_z


def _add_to_other_z(table: Table, heights: Array) -> None:
    """Put a height for each row in z_other. A row whose height is NaN keeps what the reading put there."""
    if OTHER_Z in table.written:
        earlier = table.columns.pop(OTHER_Z)  # Else `put` would keep it beside the new one, under another name.
        heights = np.where(np.isnan(heights), earlier, heights)
    table.put({OTHER_Z: heights})


def _result_columns(table: Table, pairing: Pairing, geodetic: Array) -> Columns:
    """Return the fields of the result's frame and epoch, of X, Y and Z, of the sigmas, and of the base's name."""
    marks = [pairing.bases[index].mark for index in pairing.base_of_row.tolist()]
    columns: Columns = {"frame": [mark.frame for mark in marks], "epoch": np.array([mark.epoch for mark in marks])}
    if table.is_points:
        columns |= geocentric_columns(table.of_points(geodetic))
    columns |= named_columns(SIGMA, _sigmas_with_base(table, pairing, geodetic))
    columns |= carried_coverage(table)
    columns["rtk_base"] = [mark.name for mark in marks]
    return columns


def _sigmas_with_base(table: Table, pairing: Pairing, geodetic: Array) -> Array:
    """Return each row's sigmas and those of its base's result, added in quadrature."""
    sigmas_of_base = np.nan_to_num([base.mark.sigmas for base in pairing.bases])
    sigmas = combined(np.abs(table.vectors(SIGMA)), sigmas_of_base[pairing.base_of_row])
    sigmas[np.isnan(table.first_vertices(geodetic))] = np.nan  # A row without a height has no sigma in up.
    return sigmas


def _forget_rover_frame(table: Table) -> None:
    """Drop what the rover's table says of its frame and epoch: from now on they are those of the base's result.

    A user's fields "frame" and "epoch" are kept under other names.
    """
    table.columns.pop(FROM_CRS, None)
    table.crs_epoch = None
    table.dates = set()  # The epochs no longer come from a column of survey dates.
    # A "frame" beside ecef_x was written by our readers, so it and its epoch may be overwritten.
    frame_field_is_ours = table.has("frame", *ECEF)
    if not frame_field_is_ours:
        table.set_aside("frame")
        table.set_aside("epoch")
    if table.reading:
        table.reading = _with_frame_columns_moving(table.reading)


def _with_frame_columns_moving(reading: Reading) -> Reading:
    """Return a reading in which a column that names a frame, such as "E SIRGAS2000", moves with the point.

    `relocate` leaves such a column as it is when the point goes to another frame, unless the user has named it as a
    coordinate. So it is marked as if the user had, with `Fit.NAMED`.
    """
    columns = []
    for column in reading.position_columns:
        names_frame = understand(column.names[0]).frame
        columns.append(column._replace(fit=Fit.NAMED) if names_frame else column)
    return replace(reading, position_columns=tuple(columns))


def _system_in_frame(table: Table, bases: list[Base]) -> CoordinateSystem:
    """Return the points' projection in the frame of the results. If they have several, it is on plain WGS 84."""
    frames = {base.mark.frame for base in bases}
    if len(frames) == 1:
        return table.crs.in_frame(get_frame(frames.pop()))
    return table.crs.on_datum_of(CoordinateSystem.of_frame(None))
