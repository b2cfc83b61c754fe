"""Reading a written file back, to see that it holds what it was given."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from qgis.core import QgsVectorLayer

from ...core.arrays import length
from ...core.geodesy.projection import CoordinateSystem
from ...core.messages import SirgasError, tr
from ...core.residuals import differences
from ...core.table.stations import Stations
from ..framework.crs import definition_of
from .wkb import Shapes

TOLERANCE = 0.001


def losses(layer: QgsVectorLayer, first: Stations, checks_crs: bool) -> Iterator[str]:
    """What the file lost, judged by `first`, which is the first row that was written."""
    system = written = first.crs
    if checks_crs:
        try:
            system = CoordinateSystem.of_any_datum(definition_of(layer.crs()))
        except SirgasError:
            yield tr("The file has lost its CRS, which is {crs}. A GeoPackage keeps it.", crs=written.name)
        if system.frame != written.frame and not (system.frame and written.neutral):
            names = {"read": system.name, "crs": written.name}
            yield tr("The file says that its CRS is {read}, but it is {crs}. A GeoPackage keeps it.", **names)
    feature = next(layer.getFeatures(), None)
    # FlatGeobuf sorts its rows, and keeps their numbers whole.
    if feature is None or not len(first.geodetic) or layer.storageType() == "FlatGeobuf":
        return
    vertices = system.to_geodetic(Shapes([feature.geometry().asWkb().data()]).coordinates())
    # A format may start a ring elsewhere, or run it the other way.
    gaps = differences(np.broadcast_to(first.geodetic[0], vertices.shape), vertices)
    horizontal = np.nan_to_num(length(gaps[:, :2]), nan=np.inf)
    had_height = first.has_heights and np.isfinite(first.geodetic[0, 2]) and not first.has("ele")
    if (nearest := horizontal.min(initial=np.inf)) > TOLERANCE:
        yield tr(
            "Read back, the file's first position is {metres:.3f} m off: the format rounds or shifts it. A "
            "GeoPackage does not.",
            metres=nearest,
        )
    elif had_height and not abs(gaps[horizontal.argmin(), 2]) <= TOLERANCE:
        yield tr("This format does not keep the heights. A GeoPackage does.")
