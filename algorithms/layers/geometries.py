"""The geometries that a table's rows have in an output: new points, or the input's own, moved or as they are."""

from __future__ import annotations

from typing import NamedTuple

from qgis.core import QgsCoordinateReferenceSystem, QgsWkbTypes

from ...core.table import wkb
from ...core.table.table import Table
from ..framework.crs import qgis_crs
from .shapes import with_z
from .source import Layer


class Geometries(NamedTuple):
    layer: Layer | None
    """Where the rows came from. Rows from a file become points."""
    as_stored: bool
    """Whether the rows keep the layer's geometries and CRS untouched, as rejected rows do."""

    @property
    def has_m(self) -> bool:
        return bool(self.layer and QgsWkbTypes.hasM(self.layer.wkb_type))

    def wkb_type(self, table: Table) -> object:
        wkb_type = self.layer.wkb_type if self.layer else QgsWkbTypes.Type.Point
        if table.has_heights and not self._are_untouched(table):
            return QgsWkbTypes.addZ(wkb_type)
        return wkb_type

    def crs(self, table: Table) -> QgsCoordinateReferenceSystem:
        """Return the layer's own CRS, unless the table has another system or a job has changed its epoch."""
        if self.layer and table.system == self.layer.system:
            keeps_epoch = self.as_stored or table.crs_epoch == self.layer.crs_epoch
            if keeps_epoch:
                return self.layer.crs
        return qgis_crs(table.crs.definition, table.crs_epoch)

    def shapes(self, table: Table) -> list[bytes]:
        """Return each row's geometry as WKB."""
        shapes = table.shapes or []
        if self._are_untouched(table):
            return shapes
        coordinates = table.crs.from_geodetic(table.geodetic)
        if not self.layer:
            return wkb.points(coordinates, with_z=table.has_heights)
        vertices = wkb.Shapes(shapes)
        if table.has_heights and not vertices.all_have_z:  # Even a layer with Z may hold a flat geometry.
            vertices = wkb.Shapes([with_z(shape) for shape in shapes])
        return vertices.moved(coordinates, keeps_z=self.layer.keeps_z)

    def _are_untouched(self, table: Table) -> bool:
        """Whether the layer's own geometries are written.

        Even rows `as_stored` are converted where the format cannot hold their CRS, as KML holds only WGS 84.
        `fitted_table` has then given the table another system.
        """
        return bool(self.layer and self.as_stored and table.system == self.layer.system)
