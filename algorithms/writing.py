"""Output layers, written in chunks."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import compress, repeat
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFields,
    QgsGeometry,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ..core.arrays import Array, Mask, known
from ..core.ellipsoid import Points
from ..core.messages import tr
from ..core.projection import CoordinateSystem
from ..core.stations import DIFFERENCE, ECEF, NORMALISED, SHIFT, Columns, named
from .compat import make_field
from .coordinates import coordinate_columns
from .dressing import REJECTS, dress
from .reading import Chunk, Layer
from .run import Run
from .sink import Sink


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
        self.sink = Sink(run, name)
        self._zeroes_heights = QgsWkbTypes.hasZ(wkb_type) and self.sink.extension not in ("", ".gpkg")
        if self.wanted:
            run.claim(name, self.sink.path, self.sink.table)
            run.on_success.append(self._finish)
            run.on_failure.append(self.sink.discard)

    def _open(self, columns: Columns, kinds: dict[str, type]) -> None:
        fields = list(self.layer.fields) if self.layer else []
        # Our own reasons are out of date once their rows are tried again; a user's field of that name stays.
        retried = self.layer and REJECTS in self.run.origins[self.layer.name].metadata.keywords("sirgas")
        self._kept = [index for index, field in enumerate(fields) if not (retried and field.name() == "reason")]
        by_name = {fields[index].name(): fields[index] for index in self._kept}
        self._places = {}
        for name, values in columns.items():
            old = next((other for other in by_name if other.lower() == name.lower()), name)
            by_name[old] = make_field(name, kinds.get(name) or kind_of(values), self.sink.extension == ".shp")
            self._places[name] = list(by_name).index(old)
        self._fields = QgsFields()
        for field in by_name.values():
            if self.sink.extension == ".gpkg" and field.name().lower() == "fid" and not field.isNumeric():
                field.setName("fid_2")  # A GeoPackage keeps that name for its row numbers.
            self._fields.append(field)
        self.sink.open(self._fields, self.wkb_type, self.crs)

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
        if not self.sink.destination:
            self._open(columns, kinds or {})
        table = {self._places[name]: _plain(values) for name, values in columns.items()}
        if self.sink.extension == ".gpkg" and (fid := self._fields.indexOf("fid")) >= 0:
            table[fid] = repeat(None)  # The sink numbers the rows itself, so fetching the old numbers would be wasted.
        table.update({place: old(index) for place, index in enumerate(self._kept) if old and place not in table})
        records = zip(*(table.get(place, ()) for place in range(len(self._fields))))
        rows = zip(features or iter(QgsFeature, None), records, shapes or repeat(b""))
        self.sink.wait()
        written, geometry = [], QgsGeometry()
        for feature, record, wkb in rows if wanted_rows is None else compress(rows, wanted_rows.tolist()):
            if self.sink.appends:  # Only then are values found by name.
                feature.setFields(self._fields, False)
            feature.setAttributes(list(record))
            if wkb:
                geometry.fromWkb(wkb)
                if self._zeroes_heights and _zero_for_no_height(geometry):
                    self.run.warn(
                        tr("Some features have no height. This format cannot say so, and gives them a Z of 0.")
                    )
                feature.setGeometry(geometry)
            written.append(feature)
        self.count += len(written)
        self.sink.add(written)

    def write_chunk(self, chunk: Chunk, columns: Columns, shapes: Sequence[bytes], all_rows: bool = False) -> None:
        """Write the rows of a chunk that were not rejected."""
        self.sink.wait()  # The features of the chunk before this one are about to be filled again.
        if self.wanted and (all_rows or len(chunk.reasons) < len(chunk)):
            self.write(columns, shapes, None, chunk.attributes, chunk.features, None if all_rows else chunk.usable)

    def _finish(self) -> None:
        self.sink.close()
        destination, context = self.sink.destination, self.run.context
        if not destination:
            return
        self.run.results[self.name] = destination
        if not self.sink.appends:
            dress(self.run, destination, self.count, self.style, "reason" in self._places)
        if self.title and context.willLoadLayerOnCompletion(destination):
            context.layerToLoadOnCompletionDetails(destination).name = self.title


def _zero_for_no_height(geometry: QgsGeometry) -> bool:
    """Among files only a GeoPackage holds a Z of NaN. Elsewhere a point's empty ecef_x marks the zero as none."""
    missing = math.isnan(geometry.vertexAt(0).z()) and all(math.isnan(each.z()) for each in geometry.vertices())
    if missing:
        geometry.get().dropZValue()
        geometry.get().addZValue(0)
    return missing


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


class PlacedOutput(Output):
    """The main output: the input's features in `system`, by default their own unless that is geocentric."""

    def __init__(self, layer: Layer, system: CoordinateSystem | None = None) -> None:
        self.with_coordinates = False
        self.system = system or layer.system.for_maps()
        wkb_type = QgsWkbTypes.addZ(layer.wkb_type) if layer.has_height else layer.wkb_type
        super().__init__(
            layer.run,
            "OUTPUT",
            wkb_type,
            qgis_crs(self.system) if system or self.system != layer.system else layer.crs,
            layer,
        )

    def place(self, chunk: Chunk, vertices: Array, columns: Columns) -> None:
        """Write the usable rows of a chunk with their vertices at these longitudes, latitudes and heights."""
        coordinates = self.system.from_geodetic(vertices)
        lost = np.flatnonzero(~known(coordinates[:, :2])).tolist()
        chunk.reject_vertices(dict.fromkeys(lost, tr("It cannot be written in {crs}.", crs=self.system.name)))
        self.write_chunk(
            chunk, {**columns, **self._dependent_columns(chunk, vertices, columns)}, chunk.shapes.moved(coordinates)
        )

    def _dependent_columns(self, chunk: Chunk, vertices: Array, written: Columns) -> Columns:
        """Fields that follow from the position must not stay behind when it moves."""
        layer, columns = chunk.layer, {}
        if layer.is_points and (self.with_coordinates or layer.has("lat_dms", "easting")):
            columns.update(coordinate_columns(chunk.of_points(vertices), self.system))
        if layer.is_points and self._zeroes_heights and "ecef_x" not in written:
            columns.update(named(ECEF, chunk.of_points(Points(vertices).measured_xyz)))
        moved = np.bincount(chunk.owners, (vertices[:, :2] != chunk.vertices[:, :2]).any(axis=1), len(chunk)) > 0
        for name in filter(layer.has, (*SHIFT, *DIFFERENCE, "diff_2d", "diff_3d", *NORMALISED)):
            if name not in written and layer.fields[layer.index(name)].isNumeric():
                columns[name] = np.where(moved, np.nan, chunk.numbers(name))
        return columns
