"""Whether a layer's Z is an ellipsoidal height."""

from __future__ import annotations

import contextlib
import os

import numpy as np
from osgeo import gdal
from qgis.core import QgsFeatureRequest, QgsProcessingFeatureSource

from ...core.geodesy.ellipsoid import geocentric_to_geodetic
from ...core.messages import tr
from ...core.numbers import number_or_nan
from ...core.table.headings import is_other_height
from ...core.table.stations import ECEF, OTHER_Z, Stations
from ..framework.run import Origin, Run
from .wkb import Shapes

# The fields by which GDAL's KML and GPX layers are known, also after they were saved in another format.
_ABOVE_SEA_LEVEL = (("tessellate", "extrude"), ("ele", "geoidheigh"), ("ele", "geoidheight"))


def has_other_heights(run: Run, name: str, source: QgsProcessingFeatureSource, first: Stations) -> bool:
    """Whether a layer's Z is no ellipsoidal height. `first` is its first chunk."""
    origin, z = run.origins[name], first.geodetic[:, 2]
    if first.has("ecef_x") or np.isnan(z).all():
        return False
    extension = os.path.splitext(origin.path)[1].lower()
    is_kml_or_gpx = extension in (".kml", ".kmz", ".gpx") or any(first.has(*names) for names in _ABOVE_SEA_LEVEL)
    if not z.any() and _is_flat(run, source):
        if origin.path or is_kml_or_gpx:
            run.log(tr("Every Z is 0, which is taken to mean that there are no heights."))
            return True
        run.warn(
            tr(
                "Every Z is 0, and is taken as an ellipsoidal height of 0. If there are no heights, drop the Z values "
                "first."
            )
        )
    twins = (name for name in first.columns if is_other_height(name) and _equals_z(first, name))
    if is_kml_or_gpx or _has_vertical_datum(origin) or any(twins):
        run.warn(
            tr(
                "The layer's Z is a height above the geoid, by its CRS, its format or a field that equals it. It is "
                "left as it is, and is not used as an ellipsoidal height. If it is one, name it as the height field."
            )
        )
        return True
    return False


def follow_our_fields(table: Stations) -> None:
    """Our geocentric fields are empty where Z is no ellipsoidal height, and hold the height of a table without Z."""
    heights = geocentric_to_geodetic(table.vectors(ECEF))[table.owners, 2]
    is_point = table.vertex_counts[table.owners] == 1
    if table.has_heights:
        table.geodetic[is_point & np.isnan(heights), 2] = np.nan
    else:
        table.geodetic[is_point, 2] = heights[is_point]


def keep_other_z(table: Stations) -> Stations:
    """For a file without geometry: give points whose Z is no ellipsoidal height a field for it."""
    z = table.of_points(Shapes(table.shapes or []).coordinates())[:, 2]
    is_other = np.isnan(table.of_points(table.geodetic)[:, 2]) & (np.nan_to_num(z) != 0)
    if is_other.any():
        table.put({OTHER_Z: np.where(is_other, z, np.nan)})
    return table


def _is_flat(run: Run, source: QgsProcessingFeatureSource) -> bool:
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


def _equals_z(table: Stations, name: str) -> bool:
    values = np.array([number_or_nan(str(value)) for value in table.values(name)])
    z = table.of_points(table.geodetic)[:, 2]
    return bool(((np.abs(values - z) < 0.006) & (z != 0)).mean() > 0.9)
