"""Geometries made to fit a file format, with a warning for what each loses. A shape is a geometry as WKB."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from qgis.core import QgsAbstractGeometry, QgsGeometry, QgsWkbTypes

from ...core.base.messages import tr
from ...core.geodesy.arcs import ARC_TOLERANCE
from ...core.geodesy.ellipsoid import METRES_PER_DEGREE
from ...core.geodesy.projection import CoordinateSystem
from ...core.table.table import Table
from .formats import Format

Warn = Callable[[str], None]


def geometry_of(shape: bytes) -> QgsGeometry:
    geometry = QgsGeometry()
    geometry.fromWkb(shape)
    return geometry


def shape_of(geometry: QgsGeometry) -> bytes:
    return geometry.asWkb().data()


def with_z(shape: bytes) -> bytes:
    """Return the shape with a Z of NaN, if it has no Z."""
    geometry = geometry_of(shape)
    if shape:
        geometry.get().addZValue(math.nan)
    return shape_of(geometry)


def unit_in_metres(system: CoordinateSystem) -> float:
    """Return the length of one unit of the coordinates, roughly so for degrees."""
    return METRES_PER_DEGREE if system.kind == "geographic" else system.metres_per_unit


def is_point_type(wkb_type: object) -> bool:
    return bool(QgsWkbTypes.geometryType(wkb_type) == QgsWkbTypes.GeometryType.PointGeometry)


def _is_polygon_type(wkb_type: object) -> bool:
    return bool(QgsWkbTypes.geometryType(wkb_type) == QgsWkbTypes.GeometryType.PolygonGeometry)


def m_is_lost() -> str:
    return tr("This format does not keep the M values. A GeoPackage does.")


def fitted_type(wkb_type: object, file_format: Format) -> object:
    """Return the type that geometries of this type have in the format."""
    if not file_format.has_geometry:
        return QgsWkbTypes.Type.NoGeometry
    if not file_format.has_curves:
        wkb_type = QgsWkbTypes.linearType(wkb_type)
    if not file_format.has_m:
        wkb_type = QgsWkbTypes.dropM(wkb_type)
    if splits_parts(wkb_type, file_format):
        wkb_type = QgsWkbTypes.singleType(wkb_type)
    if not file_format.has_areas and _is_polygon_type(wkb_type):
        has_z = QgsWkbTypes.hasZ(wkb_type)
        return QgsWkbTypes.Type.MultiLineStringZ if has_z else QgsWkbTypes.Type.MultiLineString
    return wkb_type


def fitted_shapes(shapes: list[bytes], table: Table, file_format: Format, has_m: bool, warn: Warn) -> list[bytes]:
    """Return the shapes of a table's rows as the format can hold them."""
    if not file_format.has_curves and not table.is_points:
        shapes = _in_segments(shapes, unit_in_metres(table.crs), warn)
    if not file_format.has_missing_heights and table.has_heights and np.isnan(table.geodetic[:, 2]).any():
        shapes = _with_every_z(shapes, warn)
    if file_format.needs_clockwise_rings and not table.is_points:
        shapes = _with_clockwise_rings(shapes)
    if not file_format.has_m and has_m:
        shapes = _without_m(shapes, warn)
    if not file_format.has_areas and not table.is_points:
        shapes = _as_outlines(shapes, warn)
    return shapes


def splits_parts(wkb_type: object, file_format: Format) -> bool:
    """Whether each part of a geometry must be a row of its own."""
    if not QgsWkbTypes.isMultiType(wkb_type):
        return False
    if not file_format.has_multiple_parts:
        return True
    return is_point_type(wkb_type) and not file_format.has_multipoints


def in_parts(shapes: list[bytes], warn: Warn) -> tuple[list[int], list[bytes]]:
    """Return the row that each part comes from, and each part as a shape. A row without geometry stays."""
    row_of_part = []
    parts = []
    for row, shape in enumerate(shapes):
        for part in geometry_of(shape).asGeometryCollection() or [QgsGeometry()]:
            row_of_part.append(row)
            parts.append(shape_of(part))
    if len(parts) > len(shapes):
        warn(tr("This format has no geometries of several parts, so each part is a row. A GeoPackage has them."))
    return row_of_part, parts


def _in_segments(shapes: list[bytes], metres_per_unit: float, warn: Warn) -> list[bytes]:
    """Cut arcs into segments. QGIS would cut them by the degree, and GDAL writes some curves as no geometry at all."""
    fitted = []
    for shape in shapes:
        geometry = geometry_of(shape)
        if shape and QgsWkbTypes.isCurvedType(geometry.wkbType()):
            if geometry.constGet().hasCurvedSegments():
                warn(
                    tr("This format has no arcs, so they are written as segments, within 1 mm. A GeoPackage has them.")
                )
            by_distance = QgsAbstractGeometry.SegmentationToleranceType.MaximumDifference
            geometry.convertToStraightSegment(ARC_TOLERANCE / metres_per_unit, by_distance)
        fitted.append(shape_of(geometry))
    return fitted


def _with_every_z(shapes: list[bytes], warn: Warn) -> list[bytes]:
    """Write 0 for a missing Z. A point's empty ecef_x then marks that zero as no height.

    A line or polygon that lacks some of its Zs loses all, since a 0 among them would pass for a height.
    """
    fitted = []
    for shape in shapes:
        geometry = geometry_of(shape)
        is_missing = [math.isnan(vertex.z()) for vertex in geometry.vertices()]
        if any(is_missing) and geometry.constGet().is3D():
            geometry.get().dropZValue()
            geometry.get().addZValue(0)
            if all(is_missing):
                warn(tr("Some features have no height. This format cannot say so, and gives them a Z of 0."))
            else:
                warn(
                    tr(
                        "Some features lack the Z of a vertex. This format cannot say so, and they lose all their "
                        "heights: every Z of theirs is 0. A GeoPackage keeps them."
                    )
                )
        fitted.append(shape_of(geometry))
    return fitted


def _with_clockwise_rings(shapes: list[bytes]) -> list[bytes]:
    """Run outer rings clockwise, and holes the other way."""
    return [shape_of(geometry_of(shape).forceRHR()) if shape else shape for shape in shapes]


def _without_m(shapes: list[bytes], warn: Warn) -> list[bytes]:
    warn(m_is_lost())
    fitted = []
    for shape in shapes:
        geometry = geometry_of(shape)
        if not geometry.isNull():
            geometry.get().dropMValue()
        fitted.append(shape_of(geometry))
    return fitted


def _as_outlines(shapes: list[bytes], warn: Warn) -> list[bytes]:
    fitted = []
    for shape in shapes:
        geometry = geometry_of(shape)
        if shape and _is_polygon_type(geometry.wkbType()):
            warn(tr("This format has no areas, so the outlines and the holes are lines. A GeoPackage has them."))
            geometry = QgsGeometry(geometry.constGet().boundary())
            geometry.convertToMultiType()
        fitted.append(shape_of(geometry))
    return fitted
