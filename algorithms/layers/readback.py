"""Reading a written file back, before it replaces anything, to see that it holds what it was given."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal
from qgis.core import QgsGeometry, QgsVectorLayer, QgsWkbTypes

from ...core.base.arrays import Array
from ...core.base.document import Document
from ...core.base.messages import SirgasError, tr
from ...core.geodesy.projection import CoordinateSystem
from ...core.readers import markup
from ...core.table.wkb import Shapes
from ..framework.crs import definition_of
from ..framework.input_files import with_table_name
from .formats import format_of
from .shapes import geometry_of, m_is_lost, shape_of, unit_in_metres

TOLERANCE = 0.001
"""Metres."""
FIRST_ROWS = 50
ROWS_OF_EACH_CHUNK = 5
"""The sample also takes these from each later chunk: the longest geometries, which hold the holes."""
MOST_ROWS = 500
SEARCH_MARGIN = 1e-6
"""In the units of the CRS. Around a geometry, where it must be found again by its place."""
WIDEST_ZONE_DEG = 90
"""A projection for a wider area is probed in South America, not at the middle of its area."""
SOUTH_AMERICA_LON_DEG = -55.0


class UnsoundFile(Exception):
    """The file is not fit to be delivered."""


@dataclass
class Sample:
    """Some of the geometries that were written, by their rows in the file, counted from 0."""

    system: CoordinateSystem
    shapes: dict[int, bytes] = field(default_factory=dict)
    count: int = 0
    """Of all the rows written so far, sampled or not."""

    def add(self, shapes: list[bytes], keys: list[int] | None = None) -> None:
        """Sample the next chunk. `keys` are its rows' keys in a database, where they are not simply 1, 2, 3."""
        for row in self._rows_to_sample(shapes):
            if shapes[row]:
                # `_feature_at` asks a database for row n by the key n + 1.
                row_in_file = keys[row] - 1 if keys else self.count + row
                self.shapes[row_in_file] = shapes[row]
        self.count += len(shapes)

    def _rows_to_sample(self, shapes: list[bytes]) -> list[int]:
        """Return the chunk's rows that are among the file's first, and its longest while the sample has room."""
        first_rows_missing = max(FIRST_ROWS - self.count, 0)
        rows = list(range(min(first_rows_missing, len(shapes))))
        if len(self.shapes) < MOST_ROWS:
            rows_by_length = np.argsort(np.fromiter(map(len, shapes), int), kind="stable")
            rows += rows_by_length[-ROWS_OF_EACH_CHUNK:].tolist()
        return rows


def losses(source: str, count: int, sample: Sample | None) -> list[str]:
    """Return a warning for each thing that a file of `count` features has lost.

    Raises UnsoundFile where it does not parse, or has lost rows or geometries.
    """
    path = Path(source.partition("|")[0])
    file_format = format_of(path.suffix)
    is_drawing = file_format.name == "DXF"  # It has no CRS, and its entities need not be as many as the features.
    if file_format.is_xml:
        _check_xml(path)
    layer = written_layer(source)
    count_read = layer.featureCount()  # Negative where QGIS cannot tell.
    has_too_few_rows = 0 <= count_read < count and not is_drawing
    # A full disk shows only when the file is closed, where QGIS reports nothing.
    if not layer.isValid() or has_too_few_rows:
        raise UnsoundFile(tr("rows are missing from the file."))
    if not sample or not sample.shapes:
        return []
    warnings: list[str] = []
    if not is_drawing:
        warnings += _crs_losses(layer, sample.system)
    keeps_rows = count_read == count and file_format.keeps_row_order
    for written, read in _written_and_read(layer.source(), sample, keeps_rows):
        warnings += _shape_losses(written, read, sample.system, has_z_field=file_format.name == "GPX")
    return list(dict.fromkeys(warnings))


def written_layer(source: str) -> QgsVectorLayer:
    """Open an output. A GPX file always has five layers, of which the one with features is ours."""
    if not source.lower().endswith(".gpx"):
        return QgsVectorLayer(with_table_name(source), "", "ogr")
    for name in ("waypoints", "routes"):
        layer = QgsVectorLayer(f"{source}|layername={name}", "", "ogr")
        if any(layer.getFeatures()):
            return layer
    return QgsVectorLayer(f"{source}|layername=tracks", "", "ogr")


def _check_xml(path: Path) -> None:
    try:
        markup.parse(Document.at(path))
    except SirgasError:
        raise UnsoundFile(tr("it would not be valid XML.")) from None


def _crs_losses(layer: QgsVectorLayer, written: CoordinateSystem) -> list[str]:
    try:
        read = CoordinateSystem.of_any_datum(definition_of(layer.crs()))
    except SirgasError:
        return [tr("The file has lost its CRS, which is {crs}. A GeoPackage keeps it.", crs=written.name)]
    # A neutral CRS, such as plain WGS 84, states no frame, so a frame that is read back does not contradict it.
    frames_agree = read.frame == written.frame or (written.neutral and read.frame is not None)
    if frames_agree and _gives_same_coordinates(read, written):
        return []
    return [tr("The file says that its CRS is {read}, but it is {crs}.", read=read.name, crs=written.name)]


def _gives_same_coordinates(read: CoordinateSystem, written: CoordinateSystem) -> bool:
    if read.kind != written.kind or not math.isclose(read.metres_per_unit, written.metres_per_unit):
        return False
    if written.kind != "projected":
        return True
    west, south, east, north = written.area_deg
    lon_deg = (west + east) / 2 if east - west < WIDEST_ZONE_DEG else SOUTH_AMERICA_LON_DEG
    place = np.array([[lon_deg, (south + north) / 2, 0.0]])
    differences = np.abs(read.from_geodetic(place) - written.from_geodetic(place))
    return not (differences > TOLERANCE).any()


def _written_and_read(source: str, sample: Sample, keeps_rows: bool) -> Iterator[tuple[QgsGeometry, QgsGeometry]]:
    """Yield each sampled geometry with the one that GDAL reads for it: in its row, or else at its place."""
    path, _, table = source.partition("|layername=")
    dataset = gdal.OpenEx(path, gdal.OF_VECTOR)
    layer = dataset.GetLayerByName(table) if table else dataset.GetLayer(0)
    next_row = 0
    for row in sorted(sample.shapes):
        written = geometry_of(sample.shapes[row])
        if keeps_rows:
            yield written, _read_geometry(_feature_at(layer, row, next_row))
            next_row = row + 1
        else:
            yield written, _geometry_near(layer, written)


def _feature_at(layer: Any, row: int, next_row: int) -> Any:
    """Return the feature in `row`, of a layer that stands before `next_row`."""
    if layer.GetFIDColumn():
        return layer.GetFeature(row + 1)
    if row > next_row and layer.TestCapability("FastSetNextByIndex"):
        layer.SetNextByIndex(row)
    else:
        # A format without random access would start again from its first row for each jump.
        for _ in range(row - next_row):
            layer.GetNextFeature()
    return layer.GetNextFeature()


def _geometry_near(layer: Any, written: QgsGeometry) -> QgsGeometry:
    """Return the layer's geometry that equals `written`, or else the first at its place, or else an empty one."""
    box = written.boundingBox().buffered(SEARCH_MARGIN)
    layer.SetSpatialFilterRect(box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum())
    candidates = [_read_geometry(feature) for feature in layer]
    for candidate in candidates:
        if candidate.equals(written):
            return candidate
    return candidates[0] if candidates else QgsGeometry()


def _read_geometry(feature: Any) -> QgsGeometry:
    geometry = feature.GetGeometryRef() if feature else None
    if not geometry:
        return QgsGeometry()
    return geometry_of(bytes(geometry.ExportToIsoWkb()))


def _shape_losses(
    written: QgsGeometry, read: QgsGeometry, system: CoordinateSystem, has_z_field: bool
) -> Iterator[str]:
    if written.isEmpty() or shape_of(written) == shape_of(read):
        return
    if read.isEmpty():
        raise UnsoundFile(tr("this format would lose a geometry. A GeoPackage keeps it."))
    metres_per_unit = unit_in_metres(system)
    written_vertices = Shapes([shape_of(written)]).coordinates()
    read_vertices = Shapes([shape_of(read)]).coordinates()

    # A format may start a ring elsewhere, or run it the other way, so the first vertex is held against the nearest.
    dx, dy, _ = (read_vertices - written_vertices[0]).T
    gap = float(np.hypot(dx, dy).min()) * metres_per_unit
    if gap > TOLERANCE:
        yield tr("Read back, the file's positions are off: the format rounds or shifts them. A GeoPackage does not.")

    # Rounding can change an area by a strip along its outline.
    strip_width = 2 * max(gap, TOLERANCE) / metres_per_unit
    if written.type() != read.type() or _ring_counts(written) != _ring_counts(read):
        yield tr("This format changes the kind of some geometries, their parts or their holes. A GeoPackage does not.")
    elif abs(written.area() - read.area()) > written.length() * strip_width:
        yield tr("Read back, the area of some polygons has changed. A GeoPackage keeps it.")

    if not has_z_field and _loses_heights(written_vertices[:, 2], read_vertices[:, 2]):
        yield tr("This format does not keep the heights. A GeoPackage does.")
    if QgsWkbTypes.hasM(written.wkbType()) and not QgsWkbTypes.hasM(read.wkbType()):
        yield m_is_lost()


def _loses_heights(written_z: Array, read_z: Array) -> bool:
    """Whether the lowest or the highest Z has changed. NaN stands for no Z.

    Only the extremes are compared, since a format may put the vertices in another order.
    """
    is_known = np.isfinite(written_z)
    if not is_known.all() and np.isfinite(read_z).any():
        return False  # Missing heights that a format fills in have a warning of their own.
    heights = written_z[is_known]
    if (heights == 0).all():
        return False  # No Z was written, or only zeros, so there was no height to lose.
    read_heights = np.nan_to_num(read_z)  # A Z that the format has dropped counts as 0.
    change_of_lowest = abs(heights.min() - read_heights.min())
    change_of_highest = abs(heights.max() - read_heights.max())
    return bool(max(change_of_lowest, change_of_highest) > TOLERANCE)


def _ring_counts(geometry: QgsGeometry) -> list[int]:
    """Return how many rings each part has, in ascending order."""
    return sorted(part.ringCount() for part in geometry.constParts())
