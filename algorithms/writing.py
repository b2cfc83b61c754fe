"""Output layers, written in chunks, and the count of rejected rows."""

from __future__ import annotations

import contextlib
import math
import os
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import compress, repeat
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsDataSourceUri,
    QgsFeature,
    QgsFeatureSink,
    QgsFields,
    QgsGeometry,
    QgsProcessingException,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ..core.arrays import Mask
from ..core.messages import SirgasError, tr
from ..core.projection import CoordinateSystem
from ..core.stations import Columns
from .compat import make_field
from .dressing import REJECTS, dress
from .reading import Chunk, Layer
from .run import Run


def qgis_crs(system: CoordinateSystem) -> QgsCoordinateReferenceSystem:
    definition = system.definition
    return QgsCoordinateReferenceSystem(definition if definition.startswith("EPSG:") else f"WKT:{definition}")


class Output:
    """An output layer: the fields of `layer`, if any, updated and extended by the columns that are written.

    The sink is opened by the first write, so a run that fails before then leaves an existing file alone.
    """

    def __init__(
        self,
        run: Run,
        name: str,
        wkb_type: object = QgsWkbTypes.Type.NoGeometry,
        crs: QgsCoordinateReferenceSystem | None = None,
        layer: Layer | None = None,
    ) -> None:
        self.run, self.name, self.wkb_type, self.layer = run, name, wkb_type, layer
        self.crs = QgsCoordinateReferenceSystem() if crs is None else crs
        definition = run.algorithm.parameterDefinition(name)
        self.wanted = run.is_given(name) or not definition.flags() & definition.Flag.FlagOptional
        self.count = 0
        self.style: Callable[[QgsVectorLayer], None] | None = None
        self.title = ""
        """A name for a temporary layer, where the parameter's label would not tell it from others."""
        self._sink: Any = None
        self._writer = ThreadPoolExecutor(max_workers=1)
        self._pending: Future[bool] | None = None
        self._destination = ""
        self._path, self._table = _file_of(run.destination(name), run)
        self._extension = os.path.splitext(self._path)[1].lower()
        if self.wanted:
            run.claim(name, self._path, self._table)
            run.on_success.append(self._finish)
            run.on_failure.append(self._discard)

    def _open(self, columns: Columns, kinds: dict[str, type]) -> None:
        fields = list(self.layer.fields) if self.layer else []
        # Our own reasons are out of date once their rows are tried again; a user's field of that name stays.
        retried = self.layer and REJECTS in self.run.origins[self.layer.name].metadata.keywords("sirgas")
        self._kept = [index for index, field in enumerate(fields) if not (retried and field.name() == "reason")]
        by_name = {fields[index].name(): fields[index] for index in self._kept}
        self._places = {}
        for name, values in columns.items():
            old = next((other for other in by_name if other.lower() == name.lower()), name)
            by_name[old] = make_field(name, kinds.get(name) or kind_of(values), self._extension == ".shp")
            self._places[name] = list(by_name).index(old)
        self._fields = QgsFields()
        for field in by_name.values():
            self._fields.append(field)
        try:
            # Repeated values in a field named fid would lose rows in a GeoPackage.
            self._sink, self._destination = self.run.algorithm.parameterAsSink(
                self.run.parameters, self.name, self.run.context, self._fields, self.wkb_type, self.crs,
                QgsFeatureSink.SinkFlag.RegeneratePrimaryKey,
            )  # fmt: skip
        except QgsProcessingException as error:
            raise self._failure(str(error)) from None
        if self._sink is None:
            raise self._failure(self.run.algorithm.invalidSinkError(self.run.parameters, self.name))

    def write(
        self,
        columns: Columns,
        shapes: Sequence[bytes] | None = None,
        kinds: dict[str, type] | None = None,
        old: Callable[[int], list[Any]] | None = None,
        features: list[QgsFeature] | None = None,
        wanted_rows: Mask | None = None,
    ) -> None:
        """Write columns with their geometries as WKB. `old` gives the input's columns by index.

        `features` are overwritten and used for writing, which is much faster than making new ones.
        """
        if not self.wanted:
            return
        if self._sink is None:
            self._open(columns, kinds or {})
        table = {self._places[name]: _plain(values) for name, values in columns.items()}
        table.update({place: old(index) for place, index in enumerate(self._kept) if old and place not in table})
        records = zip(*(table.get(place, ()) for place in range(len(self._fields))))
        rows = zip(features or iter(QgsFeature, None), records, shapes or repeat(b""))
        self._wait()
        written, geometry, fields = [], QgsGeometry(), self._fields
        zero_heights = QgsWkbTypes.hasZ(self.wkb_type) and self._extension not in ("", ".gpkg")
        for feature, record, wkb in rows if wanted_rows is None else compress(rows, wanted_rows.tolist()):
            feature.setFields(fields, False)
            feature.setAttributes(list(record))
            if wkb:
                geometry.fromWkb(wkb)
                feature.setGeometry(_with_zero_for_no_height(geometry) if zero_heights else geometry)
            written.append(feature)
        self.count += len(written)
        # A file is written while the next chunk is read and computed.
        self._pending = self._writer.submit(self._sink.addFeatures, written, QgsFeatureSink.Flag.FastInsert)
        if not self._path:
            self._wait()

    def write_chunk(self, chunk: Chunk, columns: Columns, shapes: Sequence[bytes], all_rows: bool = False) -> None:
        """Write the rows of a chunk that were not rejected."""
        if self.wanted and (all_rows or len(chunk.reasons) < len(chunk)):
            self.write(columns, shapes, None, chunk.attributes, chunk.features, None if all_rows else chunk.usable)

    def _wait(self) -> None:
        pending, self._pending = self._pending, None
        if pending and not pending.result():
            raise self._failure(self._sink.lastError())

    def _failure(self, cause: str) -> SirgasError:
        return SirgasError(tr("{name} cannot be written: {cause}", name=self._path or self.name, cause=cause))

    def close(self) -> None:
        self._wait()
        self._writer.shutdown()
        if self._sink is not None and not self._sink.flushBuffer():
            raise self._failure(self._sink.lastError())
        self._sink = None

    def _finish(self) -> None:
        self.close()
        if self._destination:
            dress(self.run, self._destination, self.count, self.style, "reason" in self._places)
            self.run.results[self.name] = self._destination
            if self.title and self.run.context.willLoadLayerOnCompletion(self._destination):
                self.run.context.layerToLoadOnCompletionDetails(self._destination).name = self.title

    def _discard(self) -> None:
        """Half a file must not pass for a result."""
        self._writer.shutdown()
        self._sink = None
        if self._destination and not self._table and os.path.isfile(self._destination):
            if self._extension == ".shp":
                QgsVectorFileWriter.deleteShapeFile(self._destination)
            with contextlib.suppress(OSError):
                os.remove(self._destination)
        loading = self.run.context.layersToLoadOnCompletion()
        loading.pop(self._destination, None)
        self.run.context.setLayersToLoadOnCompletion(loading)


def _file_of(text: str, run: Run) -> tuple[str, str | None]:
    """The file that a sink's value names, if it names one, and the table within it."""
    if text.startswith("ogr:"):
        uri = QgsDataSourceUri(text.removeprefix("ogr:"))
        return uri.database() or uri.uri(), uri.table() or None
    if text in ("", "TEMPORARY_OUTPUT") or text.startswith(("memory:", "postgis:", "postgres:")):
        return "", None
    extension = run.algorithm.provider().defaultVectorFileExtension() if run.algorithm.provider() else "gpkg"
    return text if os.path.splitext(text)[1] else f"{text}.{extension}", None


def _with_zero_for_no_height(geometry: QgsGeometry) -> QgsGeometry:
    """Among files only a GeoPackage holds a Z of NaN. Elsewhere the empty geocentric fields mark the zero as none."""
    if math.isnan(geometry.vertexAt(0).z()) and all(math.isnan(each.z()) for each in geometry.vertices()):
        geometry.get().dropZValue()
        geometry.get().addZValue(0)
    return geometry


def kind_of(values: Any) -> type:
    if isinstance(values, np.ndarray):
        return float
    return next((type(value) for value in values if value is not None), str)


def _plain(values: Any) -> Any:
    """Python's own values, with NULL for NaN: a sink writes nothing when it is given a numpy scalar."""
    if not isinstance(values, np.ndarray):
        return values
    missing = ~np.isfinite(values)
    return (np.where(missing, np.array(None), values) if missing.any() else values).tolist()
