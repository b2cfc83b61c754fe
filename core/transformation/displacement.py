"""A table through `Transformation`, each row from its own frame, and the fields that tell what happened to it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Optional

import numpy as np

from ..base.arrays import Array, Indices, Mask, finite_rows, length, nan_vectors
from ..base.messages import Message, SirgasError, tr
from ..base.repeats import array_of
from ..geodesy.ellipsoid import Points
from ..geodesy.epochs import NO_TIME, Span
from ..geodesy.frames import Frame, get_frame
from ..motion import velar
from ..motion.plate import PlateModel
from ..motion.uncertainty import combined, route_sigmas, velocity_sigmas
from ..table.our_fields import (
    JUMPS,
    LOCAL_VELOCITY,
    SHIFT,
    SIGMA,
    VELOCITY,
    VELOCITY_SIGMA,
    Columns,
    geocentric_columns,
    named_columns,
)
from ..table.sigma_coverage import carried_coverage
from ..table.source_frame import Frames
from ..table.table import Table
from ..table.velocity_fields import warn_of_edited_velocities
from .lineage import Lineage
from .route import Move, Transformation, Velocities

FASTEST_GROUND = 0.3
"""Metres a year. The fastest plate, at Tonga, moves by about 0.24."""
ODD_ON_PLATE = 0.01
"""Metres a year from the plate model: twice what any station of SIRGAS2022 on the rigid plate shows."""
ODD_UP_ON_PLATE = 3 * ODD_ON_PLATE

MoveMethod = Callable[[Transformation, Points, Array, Array, Optional[Array]], Move]
"""`Transformation.move` or `Transformation.attach`."""


@dataclass(frozen=True)
class Displacement:
    """What a transformation did to a table. Shifts and sigmas are in east, north and up; velocities are geocentric."""

    lineages: list[Lineage]
    # For each row:
    sources: Any
    """An array of the names of the source frames, with None for a row that has none."""
    targets: Any
    """Likewise of the target frames."""
    velocity_sources: Any
    """Likewise of the models that gave the velocities, with None for a row's own."""
    epochs: Array
    target_epochs: Array
    # For each vertex:
    geodetic: Array
    shifts: Array
    velocities: Array
    sigmas: Array
    """What the displacement adds to a point's own."""
    velocity_sigmas: Array

    @property
    def years(self) -> Array:
        """How far each row moves in time, forwards or back."""
        return np.abs(self.target_epochs - self.epochs)


def own_velocities(table: Table) -> Array | None:
    """Return each vertex's geocentric velocity from its row's fields: X, Y and Z, or else east, north and up."""
    if any(table.has(name) for name in VELOCITY):
        warn_of_edited_velocities(table)
        return table.vectors(VELOCITY)[table.row_of_vertex]
    if not table.has("vel_e", "vel_n"):
        return None
    local = table.vectors(LOCAL_VELOCITY)[table.row_of_vertex]
    local[_lacks_only_up(local), 2] = 0.0
    return Points(table.geodetic).from_local(local)


def _lacks_only_up(east_north_up: Array) -> Mask:
    return finite_rows(east_north_up[:, :2]) & np.isnan(east_north_up[:, 2])


def _check_own_velocities(table: Table, own: Array, vertices: Indices, is_forced: bool) -> None:
    """Reject the rows whose own velocity is impossible, and warn of those where it is zero or odd.

    A column named like a velocity may hold a vehicle's speed, or another unit. `own` has a velocity for each of
    `vertices`. `is_forced` says that the user chose "fields", so that an impossible one only gets the warning.
    """
    points = Points(table.geodetic[vertices])
    local = points.to_local(own)
    is_impossible = length(local) > FASTEST_GROUND
    if not is_forced:
        reason = tr(
            "Its own velocity is faster than any ground moves, so it may be a speed or not in metres a year. Choose a "
            'velocity model, or "fields" if it is true.'
        )
        table.reject_vertices(dict.fromkeys(vertices[is_impossible].tolist(), reason))
    is_zero = (own == 0).all(axis=1)
    if is_zero.any():
        table.warn(
            Message(
                "Some rows have a velocity of exactly zero, which is taken as measured. Leave it empty if it is "
                "unknown."
            )
        )
    is_odd = is_impossible | _differs_from_plate(points, local)
    _warn_of_odd_velocities(table, vertices[is_odd & ~is_zero])


def _differs_from_plate(points: Points, velocities: Array) -> Mask:
    """Return which velocities, in east, north and up, are far from the plate model's. Off the plate none is."""
    against_plate = velocities - points.to_local(PlateModel().velocities(points))
    is_odd_horizontally = length(against_plate[:, :2]) > ODD_ON_PLATE
    is_odd_vertically = np.abs(against_plate[:, 2]) > ODD_UP_ON_PLATE
    return is_odd_horizontally | is_odd_vertically


def _warn_of_odd_velocities(table: Table, odd_vertices: Indices) -> None:
    if count := table.count_rows(odd_vertices):
        odd_rows = np.unique(table.row_of_vertex[odd_vertices])
        table.warn(
            Message(
                "{count:# row was moved by its|# rows were moved by their} own velocity, which is not how the ground "
                "moves there: {names}. If it is a speed or not in metres a year, the result is wrong: choose a "
                "velocity model.",
                count=count,
                names=table.names_of(odd_rows[table.usable[odd_rows]]),
            )
        )


def _warn_of_jumps(table: Table, moved: Displacement, rows: Indices) -> None:
    """Warn of those of these rows that cross a step which sirgas:series found in their station's series."""
    if not table.is_ours(JUMPS[0]):
        return
    crosses = np.zeros(len(table), dtype=bool)
    for name in JUMPS:
        jump_epochs = table.numbers(name)
        starts_after = moved.epochs >= jump_epochs
        ends_after = moved.target_epochs >= jump_epochs
        crosses |= starts_after != ends_after
    crossing_rows = np.unique(rows[crosses[rows] & table.usable[rows]])
    if len(crossing_rows):
        table.warn(
            Message(
                "The series of these stations have a step of centimetres or more between the two epochs (see prev_jump "
                'and next_jump). Their own velocities leave it out. Run "Velocities and positions from time series" '
                'with the target epoch as "Epoch of the positions": {names}.',
                names=table.names_of(crossing_rows),
            )
        )


def displace(
    table: Table,
    frames: Frames,
    epochs: Array,
    target_epochs: Array,
    route_from: Callable[[Frame], Transformation],
    move: MoveMethod = Transformation.move,
) -> Displacement:
    """Move each usable row by the route from its frame. A row with a vertex that cannot be moved is rejected whole."""
    own = own_velocities(table)
    moved = _blank_displacement(table, frames, epochs, target_epochs)
    source_names = [name for name in dict.fromkeys(moved.sources) if name]
    for name in source_names:
        in_frame = (moved.sources == name) & table.usable
        try:
            route = route_from(get_frame(name))
        except SirgasError as error:
            table.reject_where(in_frame, str(error))
            continue
        moved.targets[in_frame] = route.target.name
        vertices = np.flatnonzero(in_frame[table.row_of_vertex])
        own_in_frame = None if own is None else own[vertices]
        _displace_one_frame(moved, table, route, move, vertices, own_in_frame)

    is_rejected = ~table.usable[table.row_of_vertex]
    moved.geodetic[is_rejected] = np.nan
    for lineage in moved.lineages:
        table.note(*lineage.steps())
        table.warn(*lineage.warnings())
    return moved


def _blank_displacement(table: Table, frames: Frames, epochs: Array, target_epochs: Array) -> Displacement:
    """Return a displacement that knows where the rows start, for `_displace_one_frame` to fill in."""
    vertex_count = len(table.geodetic)
    return Displacement(
        lineages=[],
        sources=array_of(lambda frame: frame.name if frame else None, frames, object),
        targets=np.full(len(table), None),
        velocity_sources=_sources_of_velocity_fields(table, epochs, target_epochs),
        epochs=epochs,
        target_epochs=target_epochs,
        geodetic=nan_vectors(vertex_count),
        shifts=nan_vectors(vertex_count),
        velocities=nan_vectors(vertex_count),
        sigmas=nan_vectors(vertex_count),
        velocity_sigmas=nan_vectors(vertex_count),
    )


def _sources_of_velocity_fields(table: Table, epochs: Array, target_epochs: Array) -> np.ndarray:
    """Return the name of the model from which an earlier run filled each row's velocity fields, or None.

    Fields from VEL-Ar hold its velocity and not its earthquakes, so a row that they move has only its linear part.
    """
    if not table.has("vel_source"):
        return np.full(len(table), None)
    sources = np.array(table.values("vel_source"), dtype=object)
    changes_epoch = np.abs(target_epochs - epochs) > NO_TIME
    sources[(sources == velar.NAME) & changes_epoch] = velar.LINEAR_PART
    return sources


def _displace_one_frame(
    moved: Displacement, table: Table, route: Transformation, move: MoveMethod, vertices: Indices, own: Array | None
) -> None:
    """Move the vertices of one source frame, check their `own` velocities, and add their sigmas and lineage."""
    rows = table.row_of_vertex[vertices]
    velocities = _move_vertices(moved, table, route, move, vertices, own)

    has_own = finite_rows(velocities.in_target) & ~velocities.modelled
    moves_by_own = has_own & (moved.years[rows] > NO_TIME)
    if own is not None and moves_by_own.any():
        is_forced = route.model is None  # Only the choice "fields" has no model.
        _check_own_velocities(table, own[moves_by_own], vertices[moves_by_own], is_forced)
        _warn_of_jumps(table, moved, rows[moves_by_own])

    # Both the move and the check reject rows, so only now is it known which are left.
    is_usable = table.usable[rows]
    if is_usable.any():
        _add_sigmas(moved, table, route, vertices[is_usable])
        moved.lineages.append(_lineage(moved, table, route, vertices[is_usable], velocities.modelled[is_usable]))


def _move_vertices(
    moved: Displacement, table: Table, route: Transformation, move: MoveMethod, vertices: Indices, own: Array | None
) -> Velocities:
    """Put these vertices' new positions in `moved`, reject the rows that fail, and return the velocities taken."""
    rows = table.row_of_vertex[vertices]
    points = Points(table.geodetic[vertices])
    with np.errstate(all="ignore"):  # Bad rows turn into NaN, and have their reasons.
        shifts, velocities, reasons = move(route, points, moved.epochs[rows], moved.target_epochs[rows], own)
        moved.geodetic[vertices] = points.shifted(shifts)
    moved.shifts[vertices] = shifts
    moved.velocities[vertices] = velocities.in_target
    if route.model:
        moved.velocity_sources[rows[velocities.modelled]] = route.model.name
    table.reject_vertices({int(vertices[index]): reason for index, reason in reasons.items()})
    return velocities


def _add_sigmas(moved: Displacement, table: Table, route: Transformation, vertices: Indices) -> None:
    """Fill in the sigmas of these vertices and of their velocities, for one source of velocities at a time."""
    velocity_sources = moved.velocity_sources[table.row_of_vertex[vertices]]
    for model_name in set(velocity_sources):
        group = vertices[velocity_sources == model_name]
        rows = table.row_of_vertex[group]
        places = moved.geodetic[group]
        published = _published_velocity_sigmas(table, route, model_name, rows, places)
        per_year = np.nan_to_num(velocity_sigmas(model_name or "fields", places, published))
        years = np.nan_to_num(moved.years[rows])
        moved.velocity_sigmas[group] = per_year
        moved.sigmas[group] = route_sigmas(route.source, route.target, model_name, places, per_year, years)


def _published_velocity_sigmas(
    table: Table, route: Transformation, model_name: str | None, rows: Indices, places: Array
) -> Array:
    """Return the sigmas that came with some vertices' velocities: in their rows' fields, or with the route's model.

    They are NaN if there are none, as for the velocities that an earlier run took from another model.
    """
    if not model_name and table.has(*VELOCITY_SIGMA):
        return table.vectors(VELOCITY_SIGMA)[rows]
    if route.model and route.model.name == model_name:
        return route.model.sigmas(Points(places))
    return nan_vectors(len(places))


def _lineage(moved: Displacement, table: Table, route: Transformation, vertices: Indices, modelled: Mask) -> Lineage:
    """Return what the route did to these vertices. `modelled` says which of them took the model's velocity."""
    rows = table.row_of_vertex[vertices]
    has_own = finite_rows(moved.velocities[vertices]) & ~modelled
    return Lineage(
        route=route,
        epochs=Span.of(moved.epochs[rows]),
        target_epochs=Span.of(moved.target_epochs[rows]),
        changes_epoch=bool((moved.years[rows] > NO_TIME).any()),
        count=len(vertices),
        own=int(has_own.sum()),
        modelled=int(modelled.sum()),
    )


def position_columns(table: Table, moved: Displacement) -> Columns:
    """Return the fields of the new frame and epoch, and for points those of X, Y and Z."""
    columns: Columns = {"frame": moved.targets.tolist(), "epoch": moved.target_epochs}
    if table.is_points:
        columns |= geocentric_columns(table.of_points(moved.geodetic))
    return columns


def velocity_columns(table: Table, moved: Displacement, local: bool) -> Columns:
    """Return the fields of the velocities in X, Y and Z, of their sigmas and of their source.

    With `local` they are in east, north and up too. Lines and polygons get no fields unless they came with some.
    """
    if not (table.is_points or table.has("vel_x") or local):
        return {}
    is_modelled = moved.velocity_sources.astype(bool)  # The source of a row's own velocity is None.
    velocities = table.mean(moved.velocities)
    velocities[(table.vertex_counts > 1) & is_modelled] = np.nan  # A model gives each vertex another velocity.
    columns = named_columns(VELOCITY, velocities)
    if local:
        columns |= named_columns(LOCAL_VELOCITY, _local_velocities(table, moved, velocities, is_modelled))
    if table.has(*VELOCITY_SIGMA):  # They belong to a row's own velocity.
        sigmas = np.where(is_modelled[:, None], np.nan, table.vectors(VELOCITY_SIGMA))
        columns |= named_columns(VELOCITY_SIGMA, sigmas)
    sources = moved.velocity_sources.copy()
    sources[~finite_rows(velocities)] = None
    columns["vel_source"] = sources.tolist()
    return columns


def _local_velocities(table: Table, moved: Displacement, velocities: Array, is_modelled: Mask) -> Array:
    """Return each row's geocentric velocity in east, north and up."""
    by_vertex = Points(moved.geodetic).to_local(velocities[table.row_of_vertex])
    east_north_up = table.mean(by_vertex)
    if table.has(*LOCAL_VELOCITY):  # An empty vel_u is unknown, and a change of frame must not make one up.
        came_without_up = _lacks_only_up(table.vectors(LOCAL_VELOCITY)) & ~is_modelled
        east_north_up[came_without_up, 2] = np.nan
    return east_north_up


def sigma_columns(table: Table, moved: Displacement) -> Columns:
    """Return the fields of each row's own sigmas together with those that the displacement adds."""
    own = np.abs(table.vectors(SIGMA))
    added = table.mean(_where_position_is_known(moved.sigmas, moved))
    return named_columns(SIGMA, combined(own, added)) | carried_coverage(table)


def shift_columns(table: Table, moved: Displacement) -> Columns:
    """Return the fields of the frame and epoch that each row came from, and of how far it moved."""
    shifts = table.mean(_where_position_is_known(moved.shifts, moved))
    return {"src_frame": moved.sources.tolist(), "src_epoch": moved.epochs, **named_columns(SHIFT, shifts)}


def _where_position_is_known(local: Array, moved: Displacement) -> Array:
    """Return east, north and up with NaN where the coordinate is NaN, so that a point without a height has no up."""
    return np.where(np.isnan(moved.geodetic), np.nan, local)
