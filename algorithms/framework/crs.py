"""Between QGIS's CRSs and the core's definitions."""

from __future__ import annotations

import math

from qgis.core import QgsCoordinateReferenceSystem


def definition_of(crs: QgsCoordinateReferenceSystem) -> str:
    """Return its EPSG code, or else WKT. QGIS 3.22 leaves the vertical part out of a compound CRS's WKT."""
    if crs.authid().startswith("EPSG:"):
        return crs.authid()
    return crs.toWkt(crs.WktVariant.WKT2_2019)


def qgis_crs(definition: str, epoch: float | None = None) -> QgsCoordinateReferenceSystem:
    return with_epoch(_cached_crs(definition), epoch)


def may_have_borrowed_epoch(crs: QgsCoordinateReferenceSystem) -> bool:
    """Return whether the coordinate epoch of this CRS may be another layer's.

    A CRS made from the bare definition should have no epoch. If it has this very one, QGIS's cache is handing it out.
    """
    epoch_from_cache = _cached_crs(definition_of(crs)).coordinateEpoch()  # NaN for none, which equals nothing.
    return bool(epoch_from_cache == crs.coordinateEpoch())


def _cached_crs(definition: str) -> QgsCoordinateReferenceSystem:
    """Return QGIS's CRS. Once QGIS has read it with an epoch from a project, it gives that epoch to every new copy."""
    return QgsCoordinateReferenceSystem(definition if definition.startswith("EPSG:") else f"WKT:{definition}")


def with_epoch(crs: QgsCoordinateReferenceSystem, epoch: float | None) -> QgsCoordinateReferenceSystem:
    """Return a copy of a CRS with this coordinate epoch, or with none."""
    copy = QgsCoordinateReferenceSystem(crs)
    copy.setCoordinateEpoch(epoch or math.nan)
    return copy
