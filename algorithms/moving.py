"""A chunk of features through the core, row by row in its own frame, and back as geometries and fields."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..core.arrays import Array, Indices, known
from ..core.ellipsoid import Points
from ..core.frames import Frame
from ..core.lineage import Lineage
from ..core.messages import SirgasError, tr
from ..core.stations import ECEF, LOCAL_VELOCITY, SHIFT, VELOCITY, VELOCITY_SIGMA, Columns, named
from ..core.transformation import Move, Transformation
from .reading import Chunk

Mover = Callable[[Transformation, Points, Array, Array, "Array | None"], Move]
"""Takes a transformation, positions, epochs, target epochs and own velocities."""


def own_velocities(chunk: Chunk) -> Array | None:
    """For each vertex, its row's geocentric velocity, or else its row's east, north and up one."""
    layer = chunk.layer
    if any(map(layer.has, VELOCITY)):
        own = chunk.vectors(VELOCITY)[chunk.owners]
    elif layer.has(*LOCAL_VELOCITY[:2]):
        local = chunk.vectors(LOCAL_VELOCITY)[chunk.owners]
        local[known(local[:, :2]) & np.isnan(local[:, 2]), 2] = 0.0
        own = Points(chunk.vertices).from_local(local)
    else:
        return None
    if (own == 0).all(axis=1).any():
        layer.run.warn(
            tr(
                "Some rows have a velocity of exactly zero, which is taken as measured. Leave it empty if it is "
                "unknown."
            )
        )
    return own


class Moved:
    """The result for each vertex of a chunk. A feature with a vertex that cannot be moved is rejected whole."""

    def __init__(
        self,
        chunk: Chunk,
        frames: list[Frame | None],
        epochs: Array,
        target_epochs: Array,
        route_from: Callable[[Frame], Lineage],
        move: Mover = Transformation.move,
    ) -> None:
        self.chunk, self.epochs, self.target_epochs = chunk, epochs, target_epochs
        self.source_names = [frame and frame.name for frame in frames]
        self.target_names = np.full(len(chunk), None)
        self.velocity_sources = np.array(chunk.values("vel_source"), dtype=object)
        self.vertices, self.velocities, self.shifts = np.full((3, len(chunk.vertices), 3), np.nan)
        own = own_velocities(chunk)

        self.groups: list[tuple[Transformation, Indices]] = []
        """Each transformation with the vertices that it moved."""
        names = np.array(self.source_names, dtype=object)
        for frame in filter(None, dict.fromkeys(frames)):
            group = (names == frame.name) & chunk.usable
            try:
                lineage = route_from(frame)
            except SirgasError as error:
                chunk.reject(dict.fromkeys(np.flatnonzero(group).tolist(), str(error)))
                continue
            route, vertices = lineage.transformation, np.flatnonzero(group[chunk.owners])
            rows = chunk.owners[vertices]
            points = Points(chunk.vertices[vertices])
            with np.errstate(all="ignore"):  # Bad rows turn into NaN, and have their reasons.
                shifts, velocities, reasons = move(
                    route, points, epochs[rows], target_epochs[rows], None if own is None else own[vertices]
                )
                moved = points.shifted(shifts)
            chunk.reject_vertices({int(vertices[index]): reason for index, reason in reasons.items()})
            kept = chunk.usable[rows]
            vertices, rows, modelled = vertices[kept], rows[kept], velocities.modelled[kept]
            self.vertices[vertices], self.shifts[vertices] = moved[kept], shifts[kept]
            self.velocities[vertices] = velocities.in_target[kept]
            self.target_names[group] = route.target.name
            self.velocity_sources[rows[modelled]] = route.model and route.model.name
            self.groups.append((route, vertices))
            lineage.add(moved[kept], epochs[rows], target_epochs[rows], self.velocities[vertices], modelled)

    def position_columns(self) -> Columns:
        columns: Columns = {"frame": self.target_names.tolist(), "epoch": self.target_epochs}
        if self.chunk.layer.is_points:
            columns.update(named(ECEF, self.chunk.of_points(Points(self.vertices).measured_xyz)))
        return columns

    def velocity_columns(self, local: bool) -> Columns:
        """A feature of several vertices has no one velocity to keep, unless it brought its own."""
        chunk = self.chunk
        if not (chunk.layer.is_points or chunk.layer.has("vel_x") or local):
            return {}
        velocities = self.mean(self.velocities)
        velocities[(chunk.vertex_counts > 1) & self.velocity_sources.astype(bool)] = np.nan
        columns = named(VELOCITY, velocities)
        if local:
            columns.update(named(LOCAL_VELOCITY, self.mean(Points(self.vertices).to_local(velocities[chunk.owners]))))
        if chunk.layer.has(*VELOCITY_SIGMA):  # They belong to a row's own velocity.
            sigmas = np.where(self.velocity_sources.astype(bool)[:, None], np.nan, chunk.vectors(VELOCITY_SIGMA))
            columns.update(named(VELOCITY_SIGMA, sigmas))
        return {**columns, "vel_source": np.where(known(velocities), self.velocity_sources, np.array(None)).tolist()}

    def shift_columns(self) -> Columns:
        shifts = self.shifts.copy()
        shifts[np.isnan(self.vertices[:, 2]), 2] = np.nan
        return {"src_frame": self.source_names, "src_epoch": self.epochs, **named(SHIFT, self.mean(shifts))}

    def mean(self, vectors: Array) -> Array:
        """Vectors for each vertex as their mean for each feature."""
        sums = [np.bincount(self.chunk.owners, column, len(self.chunk)) for column in vectors.T]
        return (np.array(sums, dtype=float) / np.maximum(self.chunk.vertex_counts, 1)).T
