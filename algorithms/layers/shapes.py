"""Geometries made to fit a file format, with a warning for what each loses."""

from __future__ import annotations

import math
from collections.abc import Callable

from qgis.core import QgsAbstractGeometry, QgsGeometry, QgsWkbTypes

from ...core.messages import tr

WITH_CURVES = ("", ".gpkg", ".gml", ".fgb", ".sqlite", ".csv", ".xlsx", ".ods")
WITH_MISSING_HEIGHTS = ("", ".gpkg")
ARC_TOLERANCE = 0.001
"""Metres. How far a segment may lie from the arc that it stands for."""


def geometry_of(shape: bytes) -> QgsGeometry:
    geometry = QgsGeometry()
    geometry.fromWkb(shape)
    return geometry


def with_z(shape: bytes) -> bytes:
    geometry = geometry_of(shape)
    if shape:
        geometry.get().addZValue()
    return geometry.asWkb().data()


def fitted_type(wkb_type: object, extension: str) -> object:
    return wkb_type if extension in WITH_CURVES else QgsWkbTypes.linearType(wkb_type)


def in_segments(shapes: list[bytes], metres_per_unit: float, warn: Callable[[str], None]) -> list[bytes]:
    """QGIS would cut arcs by the degree, and GDAL writes some curves as no geometry at all."""
    fitted = []
    for shape in shapes:
        geometry = geometry_of(shape)
        if shape and QgsWkbTypes.isCurvedType(geometry.wkbType()):
            if geometry.constGet().hasCurvedSegments():
                warn(
                    tr("This format has no arcs, so they are written as segments, within 1 mm. A GeoPackage has them.")
                )
            kind = QgsAbstractGeometry.SegmentationToleranceType.MaximumDifference
            geometry.convertToStraightSegment(ARC_TOLERANCE / metres_per_unit, kind)
        fitted.append(geometry.asWkb().data())
    return fitted


def with_every_z(shapes: list[bytes], warn: Callable[[str], None]) -> list[bytes]:
    """Among files only a GeoPackage holds a Z of NaN. Elsewhere a point's empty ecef_x marks the zero as none.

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
        fitted.append(geometry.asWkb().data())
    return fitted


def in_shapefile_order(shapes: list[bytes]) -> list[bytes]:
    """Outer rings clockwise, and holes the other way."""
    return [geometry_of(shape).forceRHR().asWkb().data() if shape else shape for shape in shapes]
