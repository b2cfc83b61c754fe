"""The job of sirgas:classical."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, finite_rows, nan_vectors, repeated, vectors
from ..base.messages import Count, Message, SirgasError, choice, format_number, listed, tr
from ..base.parallel import for_each_block
from ..geodesy.brazil import in_brazil
from ..geodesy.ellipsoid import horizontal_offsets, without_heights
from ..geodesy.frames import find_frame, get_frame
from ..geodesy.outlines import signed_longitude
from ..geodesy.projection import CoordinateSystem
from ..grids import progrid
from ..grids.progrid import DATUMS, Datum
from ..table.derived import relocate
from ..table.frame_column import frame_in_cell
from ..table.options import Options, Purpose
from ..table.our_fields import ECEF, FROM_CRS, LOCAL_VELOCITY, OTHER_Z, SHIFT, SIGMA, VELOCITY, Columns, named_columns
from ..table.read_fields import read_fields
from ..table.sigma_coverage import carried_coverage
from ..table.source_frame import is_official
from ..table.table import Table
from ..transformation.lineage import Shift

OPEN_SEA_DEG = -51.5
"""East of this longitude, what is not Brazil is its sea."""


def classical_options(reverse: bool) -> Options:
    """Return how this job reads a layer's fields."""
    purpose = Purpose.OTHER if reverse else Purpose.CLASSICAL
    return Options(purpose=purpose, any_z=True)


def classical(stations: Table, datum: str, reverse: bool = False, data_folder: str | Path | None = None) -> Table:
    """Move the stations from a classical datum to SIRGAS2000 as IBGE's ProGriD does, or with `reverse` back.

    Heights do not become ellipsoidal ones. A layer's stay in its geometry, and a table's go to the column z_other.
    """
    old_datum = DATUMS[choice("datum", datum, tuple(DATUMS))]
    sirgas2000 = get_frame("SIRGAS2000")
    if reverse:
        table = _read_in_sirgas2000(stations)
        output_system = table.crs.on_datum_of(old_datum.geographic)
        source = _End(sirgas2000.name, sirgas2000.epoch)
        target = _End(old_datum.name, np.nan)
    else:
        input_system = stations.system or old_datum.geographic
        table = _read_in_classical_datum(stations, input_system, old_datum)
        output_system = input_system.in_frame(sirgas2000)
        source = _End(old_datum.name, np.nan)
        target = _End(sirgas2000.name, sirgas2000.epoch)

    grid = progrid.grid_path(old_datum, data_folder)
    after, vertex_shifts, grid_sigmas = _shift_vertices(table.geodetic, grid, reverse)
    _reject_outside(table, after, old_datum)
    _note_method(table, source.frame, target.frame, grid, grid_sigmas)
    _warn_if_abroad(table)

    shifts = table.mean(vertex_shifts)
    table.columns.pop(FROM_CRS, None)  # The frame is now the chosen one, whatever the CRS said.
    columns = _result_columns(table, source, target, table.mean(grid_sigmas), shifts)
    columns["params"] = [old_datum.grid or "IBGE R.PR 1/2005"] * len(table)
    _move_horizontally(table, after, output_system, columns)
    table.crs_epoch = None
    table.conclusion = _conclusion(table, shifts, source.frame, target.frame)
    return table.finished(stations)


class _End(NamedTuple):
    """Where the shift starts or ends. A classical datum's epoch is NaN."""

    frame: str
    epoch: float | None


def _read_in_sirgas2000(stations: Table) -> Table:
    """Return the working table for the way back, with the rows rejected that are not official."""
    table = read_fields(stations, classical_options(reverse=True))
    if not table.crs.is_itrf:
        raise SirgasError(tr("The layer is in {crs} already. Untick the way back.", crs=table.crs.name))
    table.reject_where(
        ~is_official(table), tr("It does not say that it is in SIRGAS2000 at 2000.4. Transform it first.")
    )
    return table


def _read_in_classical_datum(stations: Table, system: CoordinateSystem, datum: Datum) -> Table:
    """Return the working table, taken to be in `datum`, with a warning for each other datum or frame that it states."""
    on_datum = replace(stations, system=progrid.system_on(datum, system))
    table = read_fields(on_datum, classical_options(reverse=False))
    other_names = _other_datums_of_crs(table.crs, datum)
    has_our_frame_field = table.is_ours("src_frame") or table.has("frame", *ECEF)
    if has_our_frame_field:
        other_names |= {name for name in table.values("frame") if name and name != datum.name}
    else:
        other_names |= _frames_in_users_column(table)
        # Columns of these names are the user's own. They are renamed, or the result's would overwrite them.
        table.set_aside("frame")
        table.set_aside("epoch")
    for name in sorted(other_names):
        table.warn(
            Message("The layer says {stated}, but it is taken as {datum}, as chosen.", stated=name, datum=datum.name)
        )
    return table


def _other_datums_of_crs(system: CoordinateSystem, chosen: Datum) -> set[str]:
    """Return the name of the CRS's datum if it contradicts the chosen one, and else an empty set.

    The usual CRSs, of SAD69 and of Córrego Alegre 1970-72, label data of any realisation, and so contradict none.
    One of SAD69(96) or of Córrego Alegre 1961 was picked on purpose.
    """
    names = set()
    for datum in (DATUMS["SAD69/96"], DATUMS["CA61"]):
        if datum != chosen and datum.geographic.datum == system.datum:
            names.add(datum.name)
    return names


def _frames_in_users_column(table: Table) -> set[str]:
    """Return the cells of the user's frame column that name a frame which we know."""
    if not table.reading:
        return set()
    column = table.reading.roles.get("frame")
    if not column:
        return set()
    cells = {str(value) for value in set(table.values(column.heading))}
    return {cell for cell in cells if find_frame(frame_in_cell(cell))}


def _shift_vertices(before: Array, grid: Path | None, reverse: bool) -> tuple[Array, Array, Array]:
    """Return each vertex's new position without a height, its shift in east and north, and the grid's sigmas there."""
    after = nan_vectors(len(before))
    shifts = nan_vectors(len(before))
    sigmas = nan_vectors(len(before))

    def shift_block(rows: slice) -> None:
        after[rows, :2] = progrid.shifted(grid, before[rows], reverse)
        shifts[rows] = horizontal_offsets(before[rows], after[rows])
        on_old_datum = after if reverse else before
        sigmas[rows] = progrid.sigmas(grid, on_old_datum[rows])

    for_each_block(shift_block, len(before))
    return after, shifts, sigmas


def _reject_outside(table: Table, after: Array, datum: Datum) -> None:
    """Reject the rows with a vertex that got no new position."""
    reason = tr("It is outside the area of ProGriD's {datum}. No other shift takes its place.", datum=datum.name)
    outside = np.flatnonzero(~finite_rows(after[:, :2]))
    table.reject_vertices(dict.fromkeys(outside.tolist(), reason))


def _note_method(table: Table, source: str, target: str, grid: Path | None, grid_sigmas: Array) -> None:
    if grid:
        how = Message("IBGE's grid {name}, interpolated bilinearly by PROJ", name=grid.name)
    else:
        how = Message(
            "the translation ({metres}) m of IBGE's resolution R.PR 1/2005, which has no sigmas",
            metres=listed(format_number(metres) for metres in progrid.TRANSLATION_M),
        )
    table.note(Message("From {source} to {target} by {how}.", source=source, target=target, how=how))
    if grid and np.isnan(grid_sigmas).all():
        table.warn(Message("The grid's sigmas are left out, since reading them needs GDAL."))
    if table.has_heights:
        table.note(Message("Z is left as it is. It does not become an ellipsoidal height."))


def _warn_if_abroad(table: Table) -> None:
    lon_deg, lat_deg, _ = table.geodetic.T
    western = np.flatnonzero(signed_longitude(lon_deg) < OPEN_SEA_DEG)
    is_abroad = ~in_brazil(lon_deg[western], lat_deg[western])
    if count := table.count_rows(western[is_abroad]):
        table.warn(
            Message(
                "{count:# feature lies|# features lie} outside Brazil, where IBGE's shift may be wrong.", count=count
            )
        )


def _result_columns(table: Table, source: _End, target: _End, grid_sigmas: Array, shifts: Array) -> Columns:
    """Return our fields for the moved rows, in the order of the output."""
    count = len(table)
    sigmas = _with_own_sigmas(table, grid_sigmas)
    return {
        "frame": [target.frame] * count,
        "epoch": repeated(target.epoch, count),
        **_emptied_itrf_columns(table),
        **named_columns(SIGMA, sigmas),
        **carried_coverage(table),
        "src_frame": [source.frame] * count,
        "src_epoch": repeated(source.epoch, count),
        **named_columns(SHIFT, shifts),
    }


def _with_own_sigmas(table: Table, grid_sigmas: Array) -> Array:
    """Return the root sum of squares of the rows' own sigmas and the grid's, or whichever of the two is known."""
    if not any(table.has(name) for name in SIGMA):
        return grid_sigmas
    own = np.abs(table.vectors(SIGMA))
    combined = np.hypot(np.nan_to_num(own), grid_sigmas)
    return np.where(np.isnan(grid_sigmas), own, combined)


def _emptied_itrf_columns(table: Table) -> Columns:
    """Return empty columns for the geocentric position and our velocities, which hold only in an ITRF."""
    names: list[str] = []
    if table.is_points:
        names += ECEF
    if table.has("vel_source"):
        names += [name for name in (*VELOCITY, *LOCAL_VELOCITY) if table.has(name)]
    return {name: repeated(np.nan, len(table)) for name in names}


def _move_horizontally(table: Table, after: Array, system: CoordinateSystem, columns: Columns) -> None:
    """Move the vertices to `after`, which has no heights, and add `columns`.

    `relocate` would take Z for an ellipsoidal height, and rewrite the columns that repeat it. So Z is taken out for
    the move, and put back afterwards.
    """
    before = table.geodetic
    table.geodetic = without_heights(before)
    relocate(table, after, system, columns)
    _put_z_back(table, before)


def _put_z_back(table: Table, before: Array) -> None:
    """Give moved rows the Z that they had before: a layer in its geometry, and any other table in z_other."""
    z = before[:, 2]
    is_layer = bool(table.shapes)
    if is_layer:
        table.geodetic = vectors(table.geodetic[:, 0], table.geodetic[:, 1], z)
    elif np.isfinite(z).any():
        table.put({OTHER_Z: table.of_points(before)[:, 2]})


def _conclusion(table: Table, shifts: Array, source: str, target: str) -> Message:
    if table.reasons:  # Otherwise a long layer is spared the copy.
        shifts = shifts[table.usable]
    return Message(
        "{count:# feature|# features} moved {shift}, from {source} to {target}.",
        count=Count(table.usable.sum()),
        shift=Shift.of(shifts),
        source=source,
        target=target,
    )
