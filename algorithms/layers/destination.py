"""Where a sink's value says that its layer goes."""

from __future__ import annotations

import os
import re
from typing import NamedTuple

from qgis.core import QgsDataSourceUri, QgsProcessingOutputLayerDefinition, QgsVectorFileWriter

from ..framework.run import Run


class Destination(NamedTuple):
    path: str = ""
    """Empty for memory, and for a database server."""
    table: str | None = None
    """Within a file that may hold others."""
    is_in_memory: bool = False
    appends: bool = False

    @property
    def extension(self) -> str:
        return os.path.splitext(self.path)[1].lower()


def destination_of(run: Run, name: str) -> Destination:
    value = run.parameters.get(name)
    appends = isinstance(value, QgsProcessingOutputLayerDefinition) and value.useRemapping()
    text = run.destination(name)
    if text.startswith("ogr:"):
        uri = QgsDataSourceUri(text.removeprefix("ogr:"))
        return Destination(uri.database() or uri.uri(), uri.table() or None, appends=appends)
    if text in ("", "TEMPORARY_OUTPUT") or text.startswith("memory:"):
        return Destination(is_in_memory=not appends, appends=appends)
    if re.match(r"\w\w+:|/vsi", text):  # A database or one of GDAL's own places, not a drive's letter.
        return Destination(appends=appends)
    # QGIS adds its own extension to a name whose last part it does not know.
    if not QgsVectorFileWriter.driverForExtension(os.path.splitext(text)[1][1:]):
        default = run.algorithm.parameterDefinition(name).defaultFileExtension()
        text += ".gpkg" if "." in os.path.basename(text) else f".{default}"
    return Destination(text, appends=appends)
