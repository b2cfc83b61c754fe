"""Input layers, read in chunks as arrays."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import compress, cycle, takewhile
from typing import Any, TypeVar

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureIterator,
    QgsFeatureRequest,
    QgsGeometry,
    QgsProcessingFeatureSource,
    QgsWkbTypes,
)

from ..core.arrays import Array, vectors
from ..core.ellipsoid import Points
from ..core.messages import SirgasError, tr
from ..core.numbers import to_number
from ..core.projection import CoordinateSystem
from .compat import plain_value
from .run import Run
from .shapes import Shapes

T = TypeVar("T")

CHUNK_FEATURES = 2000
CHUNK_VERTICES = 200_000


def coordinate_system(crs: QgsCoordinateReferenceSystem) -> CoordinateSystem:
    """By its code where it has one, since QGIS 3.22 leaves the vertical part out of a compound CRS's WKT."""
    if crs.authid().startswith("EPSG:"):
        return CoordinateSystem.of(crs.authid())
    return CoordinateSystem.of(crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT2_2019))


class Layer:
    def __init__(self, run: Run, name: str = "INPUT", height_parameter: str = "HEIGHT_FIELD") -> None:
        self.run, self.name = run, name
        self.source = run.get("Source", name)
        if self.source is None:
            raise SirgasError(run.algorithm.invalidSourceError(run.parameters, name))
        self.fields, self.crs, self.wkb_type = self.source.fields(), self.source.sourceCrs(), self.source.wkbType()
        if self.wkb_type == QgsWkbTypes.Type.NoGeometry:
            raise SirgasError(tr("{name} has no geometry. Turn a table into points with Import stations.", name=name))
        if not self.crs.isValid():
            raise SirgasError(tr("{name} has no CRS. Assign the one that its coordinates are written in.", name=name))
        self.system = coordinate_system(self.crs)
        self.height_field = self.chosen_field(height_parameter)
        self.has_height = bool(self.height_field) or QgsWkbTypes.hasZ(self.wkb_type)
        self.is_points = QgsWkbTypes.geometryType(self.wkb_type) == QgsWkbTypes.GeometryType.PointGeometry
        if self.system.kind == "geocentric" and not self.has_height:
            raise SirgasError(
                tr("{name} is geocentric but has no Z. Choose the field of Z as the height field.", name=name)
            )

    def index(self, field: str) -> int:
        """Like QGIS's lookup, in any letter case, but never by alias."""
        names = self.fields.names()
        return int(
            names.index(field)
            if field in names
            else next((i for i, name in enumerate(names) if name.lower() == field.lower()), -1)
        )

    def has(self, *fields: str) -> bool:
        return all(self.index(field) >= 0 for field in fields)

    def chosen_field(self, parameter: str) -> str:
        """The field that a parameter names, if it names one."""
        field = self.run.text(parameter)
        if field and not self.has(field):
            names = ", ".join(self.fields.names())
            raise SirgasError(
                tr('{name} has no field "{field}". It has: {names}.', name=self.name, field=field, names=names)
            )
        return field

    def chunks(self, progress: tuple[float, float] = (0, 100), keep: bool = False) -> Iterator[Chunk]:
        """The features, a chunk at a time, while the progress bar moves through the given range.

        Making features is slow, so unless the caller is to `keep` the chunks, two sets take turns: one is filled
        while the other is being written.
        """
        flags = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        features = self.source.getFeatures(QgsFeatureRequest(), flags)
        total, done, size = max(self.source.featureCount(), 1), 0, CHUNK_FEATURES if self.is_points else 16
        sets: Iterator[list[QgsFeature]] = iter(list, None) if keep else cycle(([], []))
        try:
            while batch := _fill(next(sets), features, size):
                self.run.tick(progress[0] + (progress[1] - progress[0]) * min(done / total, 1))
                chunk = Chunk(self, batch, done)
                yield chunk
                done += len(batch)
                size = min(CHUNK_FEATURES, 1 + CHUNK_VERTICES * len(batch) // (len(chunk.vertices) + 1))
        finally:
            features.close()
        self.run.tick(progress[1])
        if not done:
            raise SirgasError(tr("{name} has no features, or none is selected.", name=self.name))


def _fill(blanks: list[QgsFeature], features: QgsFeatureIterator, size: int) -> list[QgsFeature]:
    blanks += (QgsFeature() for _ in range(size - len(blanks)))
    return list(takewhile(features.nextFeature, blanks[:size]))


class Chunk:
    """Some features with their vertices as longitude, latitude and height. A row in `reasons` cannot be used."""

    def __init__(self, layer: Layer, features: list[QgsFeature], first_row: int) -> None:
        self.layer, self.features, self.first_row = layer, features, first_row
        self.reasons: dict[int, str] = {}
        self._columns: dict[int, list[Any]] = {}
        geometries = map(QgsFeature.geometry, features)
        self.wkb = [geometry.asWkb().data() for geometry in geometries]
        self.shapes = Shapes([_with_z(feature.geometry()) for feature in features] if layer.height_field else self.wkb)
        self.owners = self.shapes.owners
        self.vertex_counts = np.bincount(self.owners, minlength=len(features))
        self.reject(dict.fromkeys(np.flatnonzero(self.vertex_counts == 0).tolist(), tr("It has no geometry.")))

        coordinates = self.shapes.coordinates()
        if layer.height_field:
            coordinates[:, 2] = self.numbers(layer.height_field)[self.owners]
        elif layer.has("ecef_x") and (zero := (coordinates[:, 2] == 0) & (self.vertex_counts[self.owners] == 1)).any():
            # A Shapefile stores a missing height as 0; the empty geocentric field tells the two apart.
            coordinates[zero & np.isnan(self.numbers("ecef_x"))[self.owners], 2] = np.nan
        self.vertices = layer.system.to_geodetic(coordinates)
        self.reject_vertices(Points(self.vertices).problems())

    def __len__(self) -> int:
        return len(self.features)

    def reject(self, reasons: dict[int, str]) -> None:
        """A row keeps its first reason."""
        self.reasons = {**reasons, **self.reasons}

    def reject_vertices(self, reasons: dict[int, str]) -> None:
        self.reject({int(self.owners[vertex]): reasons[vertex] for vertex in sorted(reasons, reverse=True)})

    @property
    def usable(self) -> np.ndarray:
        rows = np.ones(len(self), dtype=bool)
        rows[list(self.reasons)] = False
        return rows

    def keep(self, values: list[T]) -> list[T]:
        """Of a value for each row, those of the usable rows."""
        return list(compress(values, self.usable))

    def of_points(self, values: Array) -> Array:
        """Vectors for each vertex as vectors for each feature, NaN unless the feature is a single point."""
        rows = np.full((len(self), 3), np.nan)
        single = self.vertex_counts[self.owners] == 1
        rows[self.owners[single]] = values[single]
        return rows

    def points(self) -> Array:
        """The position of each feature. One with several vertices is rejected, and rejected ones are NaN."""
        self.reject(dict.fromkeys(np.flatnonzero(self.vertex_counts > 1).tolist(), tr("It is not a single point.")))
        return np.where(self.usable[:, None], self.of_points(self.vertices), np.nan)

    def labels(self, field: str = "station") -> list[str]:
        """What to call each row in a message."""
        names = enumerate(self.values(field), self.first_row + 1)
        return [tr("row {number}", number=number) if name in (None, "") else str(name) for number, name in names]

    def values(self, field: str) -> list[Any]:
        """A field's values, all None if there is no such field."""
        index = self.layer.index(field)
        if index < 0:
            return [None] * len(self)
        values = self.attributes(index)
        return values if set(map(type, values)) <= {float, int, str} else list(map(plain_value, values))

    def attributes(self, index: int) -> list[Any]:
        """A field's values as QGIS gives them. Fetching is slow, so it is done on demand and once."""
        if index not in self._columns:
            self._columns[index] = [feature[index] for feature in self.features]
        return self._columns[index]

    def numbers(self, field: str) -> Array:
        if not self.layer.has(field):
            return np.full(len(self), np.nan)
        values = self.values(field)
        if set(map(type, values)) <= {float, int, type(None)}:
            return np.array(values, dtype=float)

        def parse(value: object) -> float:
            try:
                return to_number(value)
            except ValueError:
                raise SirgasError(tr('{name} "{value}" is not a number.', name=field, value=value)) from None

        return np.array(self.parse(values, parse), dtype=float)

    def vectors(self, fields: Sequence[str]) -> Array:
        return vectors(*map(self.numbers, fields))

    def parse(self, values: list[Any], parse: Callable[[Any], Any]) -> list[Any]:
        """Each value, as text, through `parse`. One that it refuses becomes None and rejects its row."""
        parsed, problems, texts = {}, {}, [None if value is None else str(value) for value in values]
        for text in set(texts):
            try:
                parsed[text] = parse(text)
            except SirgasError as error:
                problems[text] = str(error)
        if problems:
            self.reject({row: problems[text] for row, text in enumerate(texts) if text in problems})
        return list(map(parsed.get, texts))


def _with_z(geometry: QgsGeometry) -> bytes:
    if geometry:
        geometry.get().addZValue()
    return geometry.asWkb().data()
