"""The vertices of geometries, given as WKB, as one array, and back.

Coordinates are read and replaced in place, so every other byte, M values included, stays as it was.
The layout is that of OGC's Simple Feature Access, part 1, section 8.2, in the machine's byte order.
"""

from __future__ import annotations

import struct
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, Indices, vectors
from .values import is_no_data_value

POINT = 1
_LINE_STRING = 2
CIRCULAR_STRING = 8
_COMPOUND_CURVE = 9
_CURVE_POLYGON = 10
_VERTEX_LISTS = (_LINE_STRING, CIRCULAR_STRING)
_RING_LISTS = (3, 17)
"""Polygon and Triangle. Every other kind is a list of whole geometries."""
CURVES = (*_VERTEX_LISTS, _COMPOUND_CURVE)
SURFACES = (*_RING_LISTS, _CURVE_POLYGON)
_Z_CODE = 1000
"""Added to the code of a kind: once for Z, twice for M, and three times for both."""
_OLD_Z_FLAG = 0x80000000

_LITTLE_ENDIAN = 1
_HEADER_BYTES = 5
"""One for the byte order, and four for the code of the type."""
_COUNT_BYTES = 4
_DOUBLE_BYTES = 8
_read_integer = struct.Struct("=I").unpack_from


_VertexRun = tuple[int, int, int, bool, int]
"""The vertices of a point, a line or a ring: their offset, their count, the bytes of each, whether they have Z, and
their row. It is a bare tuple for speed, since a layer has one for every ring."""


class Shapes:
    """A copy of some geometries in one buffer, with the place in it of each vertex's x, y and z.

    numpy then reads or writes all the vertices at once. An offset counts bytes from the start of the buffer.
    """

    def __init__(self, shapes: list[bytes]) -> None:
        # The padding lets `coordinates` read a Z after the last vertex, whether it has one or not.
        self._bytes = bytearray().join([*shapes, bytes(_DOUBLE_BYTES)])
        # WKB does not align its doubles. In this view of the same memory, item i is the double that starts at byte i.
        double_count = len(self._bytes) - _DOUBLE_BYTES + 1
        self._doubles: Array = np.ndarray((double_count,), np.float64, self._bytes, strides=(1,))
        self._lengths = np.fromiter(map(len, shapes), np.intp, len(shapes))
        self._starts = np.cumsum(self._lengths) - self._lengths

        # Each of these has one value for each run, which np.repeat gives to all the vertices of that run.
        offsets, counts, vertex_bytes, has_z, rows = self._vertex_runs().T
        first_vertex_of_run = np.cumsum(counts) - counts
        place_in_run = np.arange(counts.sum()) - np.repeat(first_vertex_of_run, counts)
        self._x_offsets = np.repeat(offsets, counts) + place_in_run * np.repeat(vertex_bytes, counts)
        self._y_offsets = self._x_offsets + _DOUBLE_BYTES
        self._z_offsets = self._y_offsets + _DOUBLE_BYTES
        self._has_z = np.repeat(has_z, counts).astype(bool)
        self.row_of_vertex = np.repeat(rows, counts)

    @property
    def all_have_z(self) -> bool:
        """Whether every vertex has a place for Z."""
        return bool(self._has_z.all())

    def coordinates(self) -> Array:
        """Return x, y and z of each vertex. z is NaN where there is none."""
        x = self._doubles[self._x_offsets]
        y = self._doubles[self._y_offsets]
        z = np.where(self._has_z, self._doubles[self._z_offsets], np.nan)
        return vectors(x, y, z)

    def moved(self, coordinates: Array, keeps_z: bool) -> list[bytes]:
        """Return the shapes with their vertices at `coordinates`. This object's own copy moves too.

        With `keeps_z`, a Z that has no new value stays, unless it is a point's 0 or −9999, which stands for no height.
        """
        x, y, z = coordinates.T
        if keeps_z:
            old_z = self.coordinates()[:, 2]
            is_single_point = np.bincount(self.row_of_vertex)[self.row_of_vertex] == 1
            stands_for_none = is_single_point & ((old_z == 0) | is_no_data_value(old_z))
            z = np.where(np.isnan(z) & ~stands_for_none, old_z, z)
        self._doubles[self._x_offsets] = x
        self._doubles[self._y_offsets] = y
        self._doubles[self._z_offsets[self._has_z]] = z[self._has_z]
        return _split(bytes(self._bytes), self._starts, self._starts + self._lengths)

    def _vertex_runs(self) -> Indices:
        """Return the `_VertexRun`s of all the shapes, as the rows of an array."""
        runs: list[_VertexRun] = []
        if self._are_uniform_points():
            # Walking through each would be slow, and they differ from the first only in their offset and row.
            self._walk(0, 0, runs)
            offset, count, vertex_bytes, has_z, _ = runs[0]
            rows = np.arange(len(self._starts))
            return np.column_stack(np.broadcast_arrays(self._starts + offset, count, vertex_bytes, has_z, rows))
        for row, (start, length) in enumerate(zip(self._starts.tolist(), self._lengths.tolist())):
            if length:
                self._walk(start, row, runs)
        return np.array(runs, dtype=np.intp).reshape(-1, 5)

    def _are_uniform_points(self) -> bool:
        """Whether every shape is a single point, and all have the same dimensions."""
        if not len(self._lengths) or not self._lengths.all():
            return False
        header_offsets = self._starts[:, None] + np.arange(_HEADER_BYTES)
        headers = np.frombuffer(self._bytes, np.uint8)[header_offsets]
        kind, _, _ = _type_at(self._bytes, 0)
        return kind == POINT and bool((headers == headers[0]).all())

    def _walk(self, offset: int, row: int, runs: list[_VertexRun]) -> int:
        """Add the runs of the geometry at this offset to `runs`, and return where the geometry ends."""
        kind, has_z, has_m = _type_at(self._bytes, offset)
        vertex_bytes = _DOUBLE_BYTES * (2 + has_z + has_m)
        offset += _HEADER_BYTES
        if kind == POINT:
            runs.append((offset, 1, vertex_bytes, has_z, row))
            return offset + vertex_bytes

        [count] = _read_integer(self._bytes, offset)
        offset += _COUNT_BYTES
        if kind in _VERTEX_LISTS:
            runs.append((offset, count, vertex_bytes, has_z, row))
            return offset + count * vertex_bytes
        if kind in _RING_LISTS:
            for _ in range(count):
                [vertex_count] = _read_integer(self._bytes, offset)
                offset += _COUNT_BYTES
                runs.append((offset, vertex_count, vertex_bytes, has_z, row))
                offset += vertex_count * vertex_bytes
            return offset
        for _ in range(count):
            offset = self._walk(offset, row, runs)
        return offset


def _type_at(wkb: bytes | bytearray, offset: int) -> tuple[int, bool, bool]:
    """Return the kind of the geometry at this offset, and whether it has Z and M."""
    [code] = _read_integer(wkb, offset + 1)
    dimensions, kind = divmod(code & ~_OLD_Z_FLAG, _Z_CODE)
    has_z = dimensions in (1, 3) or code >= _OLD_Z_FLAG
    has_m = dimensions >= 2
    return kind, has_z, has_m


class Outline(NamedTuple):
    """How a geometry is built, without its coordinates."""

    kind: int
    vertex_count: int
    members: list[Outline]
    """Its parts, its rings, or the pieces of a compound curve."""
    end: int
    """The offset of the first byte after it."""


def outline_of(shape: bytes, offset: int = 0) -> Outline:
    kind, has_z, has_m = _type_at(shape, offset)
    vertex_bytes = _DOUBLE_BYTES * (2 + has_z + has_m)
    offset += _HEADER_BYTES
    if kind == POINT:
        return Outline(kind, 1, [], offset + vertex_bytes)
    if kind in _VERTEX_LISTS:
        return _vertex_list(kind, shape, offset, vertex_bytes)

    [member_count] = _read_integer(shape, offset)
    offset += _COUNT_BYTES
    members = []
    for _ in range(member_count):
        if kind in _RING_LISTS:
            members.append(_vertex_list(_LINE_STRING, shape, offset, vertex_bytes))
        else:
            members.append(outline_of(shape, offset))
        offset = members[-1].end
    return Outline(kind, sum(member.vertex_count for member in members), members, offset)


def _vertex_list(kind: int, shape: bytes, offset: int, vertex_bytes: int) -> Outline:
    [count] = _read_integer(shape, offset)
    return Outline(kind, count, [], offset + _COUNT_BYTES + count * vertex_bytes)


def points(coordinates: Array, with_z: bool) -> list[bytes]:
    """Return a point for each row, or an empty geometry where the row is no position."""
    axes = 3 if with_z else 2
    records = np.zeros(len(coordinates), [("order", "u1"), ("type", "<u4"), ("values", "<f8", (axes,))])
    records["order"] = _LITTLE_ENDIAN
    records["type"] = POINT + _Z_CODE if with_z else POINT
    records["values"] = coordinates[:, :axes]
    starts = np.arange(len(records)) * records.itemsize
    is_position = np.isfinite(coordinates[:, :2]).all(axis=1)
    ends = np.where(is_position, starts + records.itemsize, starts)
    return _split(records.tobytes(), starts, ends)


def _split(wkb: bytes, starts: Indices, ends: Indices) -> list[bytes]:
    return [wkb[start:end] for start, end in zip(starts.tolist(), ends.tolist())]
