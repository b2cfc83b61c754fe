"""What a layer's format and file say of its Z."""

from __future__ import annotations

import contextlib
import os

from osgeo import gdal
from qgis.core import QgsFeatureRequest, QgsProcessingFeatureSource

from ..framework.run import Origin, Run

# The fields by which GDAL's KML and GPX layers are known, also after they were saved in another format.
_ABOVE_SEA_LEVEL = ({"tessellate", "extrude"}, {"ele", "geoidheigh"}, {"ele", "geoidheight"})


def is_above_geoid(origin: Origin, field_names: list[str]) -> bool:
    """The heights of a KML or a GPX are, and those of a CRS with a vertical datum."""
    extension = os.path.splitext(origin.path)[1].lower()
    names = {name.lower() for name in field_names}
    is_kml_or_gpx = extension in (".kml", ".kmz", ".gpx") or any(map(names.issuperset, _ABOVE_SEA_LEVEL))
    return is_kml_or_gpx or _has_vertical_datum(origin)


def is_flat(run: Run, source: QgsProcessingFeatureSource) -> bool:
    """Whether every Z is 0."""
    flags = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    for feature in source.getFeatures(QgsFeatureRequest().setNoAttributes(), flags):
        run.tick()
        if any(vertex.z() for vertex in feature.geometry().vertices()):
            return False
    return True


def _has_vertical_datum(origin: Origin) -> bool:
    """QGIS 3.22 drops the vertical part of a file's compound CRS."""
    with contextlib.suppress(RuntimeError, AttributeError):
        if origin.path.lower().endswith((".gpkg", ".shp", ".fgb", ".sqlite", "json", ".gml")):
            dataset = gdal.OpenEx(origin.path, gdal.OF_VECTOR)
            layer = dataset.GetLayerByName(origin.table) if origin.table else dataset.GetLayer(0)
            return bool(layer.GetSpatialRef().IsCompound())
    return False
