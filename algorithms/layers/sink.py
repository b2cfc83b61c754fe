"""A Processing sink that changes nothing of the user's until its run has succeeded.

A file is written aside, in a thread of its own. Rows for a database or for an existing layer wait in memory.
"""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator
from concurrent.futures import Future, wait
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsDataSourceUri,
    QgsFeature,
    QgsFeatureSink,
    QgsFields,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
)

from ...core.base.files import cannot_write
from ...core.base.messages import SirgasError, abridge, tr
from ..framework.run import Run
from ..framework.tables import tables_in
from ..framework.threads import LASTING
from .destination import destination_of

CANCEL_CHECK_SECONDS = 0.1
GDAL_SETTINGS = {
    # With SQLite's small default cache, a GeoPackage's spatial index gets slower for each row as it grows.
    "OGR_SQLITE_CACHE": "48",
    # GDAL would take the hole of a 3D polygon for an outer ring. The rings come in a Shapefile's order already.
    "SHAPE_REWIND_ON_WRITE": "NO",
}


class Sink:
    def __init__(self, run: Run, name: str) -> None:
        self.run = run
        self.name = name
        self.target = destination_of(run, name)
        self.is_open = False
        self.keeps_ids = False
        """Whether the field "fid" is fit to be a GeoPackage's key. Repeated values would lose rows."""
        self.staged = ""
        """The file that is written in place of the target, if there is one."""
        self.source = ""
        """What opens the layer: where it is being written, and after `arrive` where it belongs."""
        self.fields = QgsFields()
        self.wkb_type: object = None
        self.crs = QgsCoordinateReferenceSystem()
        self.feature_count = 0
        self._waiting: list[QgsFeature] = []
        self._sink: Any = None
        self._pending: Future[None] | None = None

    @property
    def is_deferred(self) -> bool:
        """Whether the features wait until the run has succeeded, since writing them cannot be undone."""
        is_on_server = not self.target.path and not self.target.is_in_memory
        return self.target.appends or is_on_server

    def open(self, fields: QgsFields, wkb_type: object, crs: QgsCoordinateReferenceSystem) -> None:
        self.is_open = True
        self.fields = fields
        self.wkb_type = wkb_type
        self.crs = crs
        if self.target.is_in_memory:
            self._create(self.run.parameters)
            # QGIS takes a temporary layer's CRS from its cache, perhaps with another layer's epoch.
            self.run.context.temporaryLayerStore().mapLayer(self.source).setCrs(crs)
        elif not self.is_deferred:
            self.staged = self._stage()
            self._create({self.name: self._staged_value()})

    def failure(self, cause: str) -> SirgasError:
        """Return the error for a failed write. It names the user's folder, not the one for staging."""
        if self.staged:
            cause = cause.replace(os.path.dirname(self.staged), os.path.dirname(self.target.path))
        return cannot_write(self.target.path or self.name, cause)

    def add(self, features: list[QgsFeature]) -> None:
        """Write the features, to a file while the caller goes on. Leave them alone until the next `add` returns."""
        self.wait()
        self.feature_count += len(features)
        if self.is_deferred:
            self._waiting += [QgsFeature(feature) for feature in features]
        elif self.staged:
            self._pending = LASTING.submit(self._add, features)
        else:
            self._add(features)

    def wait(self) -> None:
        """Wait for the writing thread, and raise its error if it had one. The user can cancel meanwhile."""
        while self._pending and wait([self._pending], CANCEL_CHECK_SECONDS).not_done:
            self.run.tick()
        pending = self._pending
        self._pending = None
        if pending:
            pending.result()

    def close(self) -> None:
        """Finish writing, and close the layer if it is open."""
        self.wait()
        if self._sink is None:
            return
        if not self._sink.flushBuffer():
            raise self.failure(self._sink.lastError())
        if self.staged:
            # Closing a large GeoPackage builds its index. Another thread does it, so that the user can cancel.
            self._pending = LASTING.submit(self._release)
            self.wait()
        else:
            self._release()

    def write_deferred(self) -> None:
        if self.is_open and self.is_deferred:
            self._create(self.run.parameters)
            self._add(self._waiting)
            self.close()

    def arrive(self) -> None:
        """Once the staged file is in place: point to it, and have it loaded if the user asked for that."""
        if not self.staged:
            return
        self.source = self.target.path + self.source.removeprefix(self.staged)
        value = self.run.parameters.get(self.name)
        if isinstance(value, QgsProcessingOutputLayerDefinition) and value.destinationProject:
            title = value.destinationName or self.run.algorithm.parameterDefinition(self.name).description()
            hint = QgsProcessingUtils.LayerHint.Vector
            details = QgsProcessingContext.LayerDetails(title, value.destinationProject, self.name, hint)
            self.run.context.addLayerToLoadOnCompletion(self.source, details)

    def discard(self) -> Future[None]:
        """Give the layer up, and return a future that is done once the layer is closed.

        A staged file is closed by another thread, since closing a large GeoPackage builds its index.
        """
        loading = self.run.context.layersToLoadOnCompletion()
        loading.pop(self.source, None)
        self.run.context.setLayersToLoadOnCompletion(loading)
        if not self.staged:
            self._release()  # Any other layer is closed in the run's own thread, which leaves the other nothing to do.
        return LASTING.submit(self._release_when_idle)

    def _stage(self) -> str:
        """Return the path of a file to write in place of the target, which the run's delivery will put in place."""
        path = Path(self.target.path)
        if self.target.table and path.is_file():
            return self._stage_table(path)
        return self._stage_file(path)

    def _stage_table(self, path: Path) -> str:
        """Return a scratch file whose one table will be copied into the existing file, beside its other tables."""
        delivery = self.run.delivery
        staged = str(delivery.staging.scratch_folder(path) / path.name)
        delivery.tables.setdefault(os.path.realpath(path), []).append(staged)
        return staged

    def _stage_file(self, path: Path) -> str:
        """Return a file that will replace the whole target, and warn if several tables go with that."""
        staged = str(self.run.delivery.staging.aside(path))
        if self.target.format.name == "GeoPackage":
            tables = tables_in(path)
            if len(tables) > 1:
                text = tr("{path} is replaced as a whole, with its tables {names}.", path=path, names=abridge(tables))
                self.run.warn(text)
        return staged

    def _staged_value(self) -> QgsProcessingOutputLayerDefinition:
        """Return the parameter's value with the staged file in place of the target."""
        destination = self.staged
        if self.target.table:
            uri = QgsDataSourceUri(self.run.destination(self.name).removeprefix("ogr:"))
            uri.setDatabase(self.staged)
            destination = f"ogr:{uri.uri()}"
        value = self.run.parameters.get(self.name)
        options = dict(value.createOptions) if isinstance(value, QgsProcessingOutputLayerDefinition) else {}
        # The system's encoding loses letters, and a Shapefile does not say which it was.
        if str(options.get("fileEncoding", "")).lower() in ("", "system"):
            options["fileEncoding"] = "UTF-8"
        staged_value = QgsProcessingOutputLayerDefinition(destination)
        staged_value.createOptions = options
        return staged_value

    def _create(self, parameters: dict[str, Any]) -> None:
        run = self.run
        arguments = [parameters, self.name, run.context, self.fields, self.wkb_type, self.crs]
        if not self.keeps_ids:
            arguments.append(QgsFeatureSink.SinkFlag.RegeneratePrimaryKey)
        try:
            with _gdal_settings():
                self._sink, self.source = run.algorithm.parameterAsSink(*arguments)
        except QgsProcessingException as error:
            raise self.failure(str(error)) from None
        if self._sink is None:
            raise self.failure(run.algorithm.invalidSinkError(run.parameters, self.name))

    def _add(self, features: list[QgsFeature]) -> None:
        if not self._sink.addFeatures(features, QgsFeatureSink.Flag.FastInsert):
            raise self.failure(self._sink.lastError())

    def _release(self) -> None:
        """Close the file, which QGIS does when the last reference to the sink goes."""
        self._sink = None

    def _release_when_idle(self) -> None:
        if self._pending:
            wait([self._pending])
        self._release()


@contextlib.contextmanager
def _gdal_settings() -> Iterator[None]:
    """Apply GDAL_SETTINGS for this thread, and only where the user has set no other."""
    ours = {name: value for name, value in GDAL_SETTINGS.items() if gdal.GetConfigOption(name) is None}
    for name, value in ours.items():
        gdal.SetThreadLocalConfigOption(name, value)
    try:
        yield
    finally:
        for name in ours:
            gdal.SetThreadLocalConfigOption(name, None)
