"""Horizontal velocities on a regular grid of latitude and longitude."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, Indices, nan_vectors, vectors
from ..base.messages import SirgasError, tr
from ..geodesy.ellipsoid import Points
from ..geodesy.frames import Frame

FASTEST = 1.0
"""Metres a year. No ground moves this fast, so a larger velocity is in another unit."""
MAX_CELLS = 25_000_000
NODE_AGREEMENT = 0.005
"""Metres a year. Repeated nodes that differ by more do not describe one model."""
OFF_NODE = 0.01
"""Steps. A coordinate that is farther than this from a node is not on the grid."""
SMALLEST_WEIGHT = 1e-9
"""A point whose corners weigh less than this together is outside the model."""

# A grid is kept as three planes, each with a row for each latitude and a column for each longitude.
EAST_PLANE = 0
NORTH_PLANE = 1
WEIGHT_PLANE = 2
"""1 at a node that has values, and 0 at the others."""


class _Axis(NamedTuple):
    first_deg: float
    step_deg: float
    indices: Indices
    """Of each node along the axis."""


class VelocityGrid:
    """Horizontal velocities on a regular grid, as `read_velocity_grid` returns them.

    The interpolation is bilinear. Where a cell lacks corners, as on the coast, the others' weights are rescaled.

    Parameters
    ----------
    nodes : array of shape (n, 4) or (n, 6)
        Latitude and longitude in degrees, north and east velocity in metres a year, and perhaps their two sigmas.
    frame : Frame
        The frame of the velocities.
    name, citation : str
        What the log calls the grid, and its source.

    Attributes
    ----------
    name, frame, citation
        As given.
    south_deg, west_deg : float
        The latitude and the longitude of the south-west node, in degrees.
    lat_step_deg, lon_step_deg : float
        The spacing of the nodes, in degrees.
    shape : (int, int)
        The number of latitudes and of longitudes.
    node_count : int
        How many nodes have a velocity.

    Examples
    --------
    >>> from sirgas_transform.core import read_velocity_grid
    >>> import pathlib, tempfile
    >>> rows = ["-16 -48 0.012 -0.004", "-16 -47 0.012 -0.004", "-15.5 -48 0.013 -0.003"]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "velocities.txt")
    ...     _ = path.write_text("\\n".join(rows))
    ...     grid = read_velocity_grid(path, frame="ITRF2020")
    >>> grid.shape, grid.node_count, grid.lat_step_deg
    ((2, 2), 3, 0.5)
    """

    def __init__(self, nodes: Array, frame: Frame, name: str, citation: str) -> None:
        self.name = name
        self.frame = frame
        self.citation = citation
        lat_deg, lon_deg, north, east = nodes.T[:4]
        if np.abs(lat_deg).max() > 90 or np.abs(lon_deg).max() > 360:
            raise SirgasError(tr("{file}: its first two columns are not latitude and longitude.", file=name))
        if np.abs([north, east]).max() > FASTEST:
            raise SirgasError(tr("{file}: its velocities are not in metres a year.", file=name))
        self.south_deg, self.lat_step_deg, rows = self._axis(lat_deg)
        self.west_deg, self.lon_step_deg, columns = self._axis(lon_deg)
        self.shape = (int(rows.max()) + 1, int(columns.max()) + 1)
        if self.shape[0] * self.shape[1] > MAX_CELLS:
            raise self._irregular()

        self._velocity_planes = self._lay_out_velocities(east, north, rows, columns)
        self._sigma_planes = self._lay_out_sigmas(nodes[:, 4:], rows, columns)
        self.node_count = int(np.count_nonzero(self._velocity_planes[WEIGHT_PLANE]))

    def velocities(self, points: Points) -> Array:
        """Return geocentric velocities in `frame`, in metres a year. They are NaN outside the model."""
        return points.from_local(self._interpolate(self._velocity_planes, points))

    def sigmas(self, points: Points) -> Array:
        """Return the file's own sigmas in east, north and up, in metres a year, or NaN if it has none."""
        if self._sigma_planes is None:
            return nan_vectors(len(points))
        return self._interpolate(self._sigma_planes, points)

    def _irregular(self) -> SirgasError:
        return SirgasError(tr("{file}: its nodes do not form a regular grid.", file=self.name))

    def _axis(self, degrees: Array) -> _Axis:
        """Find the regular axis that the nodes' latitudes, or their longitudes, lie on."""
        offsets = degrees - degrees.min()
        gaps = np.diff(np.unique(offsets.round(6)))
        if len(gaps) == 0:
            raise self._irregular()
        # Steps such as 1/3° are written rounded, so the whole span gives the step more exactly than a gap does.
        step_count = np.rint(gaps / gaps.min()).sum()
        step = offsets.max() / step_count
        indices = np.rint(offsets / step)
        is_on_node = np.abs(offsets / step - indices) < OFF_NODE
        if not is_on_node.all():
            raise self._irregular()
        return _Axis(float(degrees.min()), float(step), indices.astype(np.intp))

    def _empty_planes(self) -> Array:
        """Return the three planes, filled with zeros.

        A margin of one node before the grid and two after it stays empty, so a point outside has four corners too.
        """
        return np.zeros((3, self.shape[0] + 3, self.shape[1] + 3))

    def _lay_out_velocities(self, east: Array, north: Array, rows: Indices, columns: Indices) -> Array:
        """Return the planes of the velocities. A node that is given more than once gets their mean."""
        planes = self._empty_planes()
        at_nodes = (rows + 1, columns + 1)  # After the margin.
        np.add.at(planes[EAST_PLANE], at_nodes, east)
        np.add.at(planes[NORTH_PLANE], at_nodes, north)
        np.add.at(planes[WEIGHT_PLANE], at_nodes, 1.0)
        planes /= np.maximum(planes[WEIGHT_PLANE], 1)  # From sums and counts to means and weights.
        from_mean = [planes[EAST_PLANE][at_nodes] - east, planes[NORTH_PLANE][at_nodes] - north]
        if np.abs(from_mean).max() > NODE_AGREEMENT / 2:
            raise SirgasError(tr("{file}: it gives different velocities for the same node.", file=self.name))
        return planes

    def _lay_out_sigmas(self, last_columns: Array, rows: Indices, columns: Indices) -> Array | None:
        """Return the planes of the sigmas, or None if the columns after the velocities cannot be sigmas."""
        is_plausible = (last_columns >= 0) & (last_columns < FASTEST)
        if last_columns.shape[1] != 2 or not is_plausible.all():
            return None
        north, east = last_columns.T
        planes = self._empty_planes()
        at_nodes = (rows + 1, columns + 1)  # After the margin.
        planes[EAST_PLANE][at_nodes] = east
        planes[NORTH_PLANE][at_nodes] = north
        planes[WEIGHT_PLANE][at_nodes] = 1.0
        return planes

    def _interpolate(self, planes: Array, points: Points) -> Array:
        """Return east, north and an up of zero at each point, or NaN where its cell has no node.

        The weights are interpolated like the values. Dividing by the result makes up for a cell's missing corners.
        """
        steps_north, steps_east = self._steps_from_margin(points)
        row, north_fraction = _cell(steps_north, self.shape[0])
        column, east_fraction = _cell(steps_east, self.shape[1])

        # The nodes are numbered row after row, since one index is quicker to look up than two.
        width = planes.shape[2]
        by_node = planes.reshape(3, -1)
        node = row * width + column
        south_west = by_node.take(node, axis=1)
        south_east = by_node.take(node + 1, axis=1)
        north_west = by_node.take(node + width, axis=1)
        north_east = by_node.take(node + width + 1, axis=1)

        southern = south_west + east_fraction * (south_east - south_west)
        northern = north_west + east_fraction * (north_east - north_west)
        east, north, weight = southern + north_fraction * (northern - southern)
        weight[weight < SMALLEST_WEIGHT] = np.nan
        up = 0 * weight  # NaN outside the model, like east and north.
        return vectors(east / weight, north / weight, up)

    def _steps_from_margin(self, points: Points) -> tuple[Array, Array]:
        """Return how many steps each point lies north and east of the margin, which is one step before the grid.

        Longitudes are wrapped into 0 to 360, so the file and the points may each write 48°W as −48 or as 312.
        """
        steps_north = (points.lat_deg - self.south_deg) / self.lat_step_deg + 1
        # The margin's step is added before the wrap. Otherwise a point just west of the grid would get almost 360.
        east_deg = points.lon_deg - self.west_deg + self.lon_step_deg
        east_deg -= 360 * np.floor(east_deg / 360)  # Faster than % 360.
        return steps_north, east_deg / self.lon_step_deg


def _cell(position: Array, node_count: int) -> tuple[Indices, Array]:
    """Split positions on an axis, in steps, into the node before and the fraction of a step from there.

    A position outside the grid, or NaN, falls on the empty margin.
    """
    position = np.fmin(np.fmax(position, 0), node_count + 1)
    node = position.astype(np.intp)
    return node, position - node
