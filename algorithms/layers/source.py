"""An input layer as tables."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from qgis.core import (
    QgsFeature,
    QgsFeatureRequest,
    QgsProcessingFeatureSource,
    QgsProcessingParameters,
    QgsProperty,
    QgsWkbTypes,
)

from ...core.geodesy.ellipsoid import Points
from ...core.geodesy.projection import CoordinateSystem
from ...core.messages import SirgasError, tr
from ...core.table.headings import is_other_height
from ...core.table.stations import ECEF, Stations
from ..framework.compat import plain_value
from ..framework.crs import definition_of, qgis_crs
from ..framework.run import Run
from .heights import follow_our_fields, has_other_heights
from .metadata import REJECTS
from .wkb import Shapes

CHUNK_FEATURES = 4000
CHUNK_BYTES = 5_000_000
"""Of geometry."""


class Layer:
    def __init__(
        self,
        run: Run,
        name: str = "INPUT",
        height_parameter: str = "HEIGHT_FIELD",
        crs: str | None = None,
        describe: Callable[[str], CoordinateSystem] = CoordinateSystem.of,
        any_z: bool = False,
    ) -> None:
        """`crs` serves a layer that has none. With `any_z`, Z is read even if it is no ellipsoidal height."""
        self.run, self.name, self._any_z = run, name, any_z
        self.source = run.get("Source", name)
        if self.source is None:
            raise SirgasError(run.algorithm.invalidSourceError(run.parameters, name))
        self.fields, self.crs, self.wkb_type = self.source.fields(), self.source.sourceCrs(), self.source.wkbType()
        if self.wkb_type == QgsWkbTypes.Type.NoGeometry:
            raise SirgasError(tr("{name} has no geometry. Turn a table into points with Import stations.", name=name))
        if crs and not self.crs.isValid():
            self.crs = qgis_crs(crs)
        if not self.crs.isValid():
            raise SirgasError(tr("{name} has no CRS. Assign the one that its coordinates are written in.", name=name))
        self.system = describe(definition_of(self.crs))
        self.crs_epoch = self.crs.coordinateEpoch() if math.isfinite(self.crs.coordinateEpoch()) else None
        self.height_field = run.text(height_parameter)
        self.has_height = bool(self.height_field) or QgsWkbTypes.hasZ(self.wkb_type)
        if self.system.kind == "geocentric" and not self.has_height:
            raise SirgasError(
                tr("{name} is geocentric but has no Z. Choose the field of Z as the height field.", name=name)
            )

        if is_other_height(self.height_field):
            run.warn(
                tr(
                    'The name of the height field, "{name}", says that it holds no ellipsoidal heights. It is used as '
                    "if it did.",
                    name=self.height_field,
                )
            )
        self.defined: dict[str, list[Any]] = {}
        """For each data-defined parameter, its value for each row of the table that was read last."""

    def chunks(self) -> Iterator[Stations]:
        """The features, a few at a time."""
        return self._tables((0, 100), in_parts=True)

    def whole(self, progress: tuple[float, float] = (0, 60)) -> Stations:
        [table] = self._tables(progress, in_parts=False)
        return table

    def epoch(self, parameter: str) -> object:
        """An epoch parameter for the table that was read last: its text, or a data-defined value for each row."""
        return self.defined[parameter] if parameter in self.defined else self.run.text(parameter)

    def _tables(self, progress: tuple[float, float], in_parts: bool) -> Iterator[Stations]:
        run, (start, end), total = self.run, progress, max(self.source.featureCount(), 1)
        names = [
            name for name in ("SOURCE_EPOCH", "TARGET_EPOCH") if QgsProcessingParameters.isDynamic(run.parameters, name)
        ]
        properties = {name: QgsProperty(run.parameters[name]) for name in names}
        context = run.algorithm.createExpressionContext(run.parameters, run.context, self.source) if names else None
        flags = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        features, feature = self.source.getFeatures(QgsFeatureRequest(), flags), QgsFeature()
        records, shapes, size, done, self.defined = [], [], 0, 0, {name: [] for name in names}
        try:
            while features.nextFeature(feature):
                records.append(feature.attributes())
                shapes.append(wkb := feature.geometry().asWkb().data())
                size += len(wkb)
                if context:
                    context.setFeature(feature)
                    for name, each in properties.items():
                        self.defined[name].append(plain_value(each.value(context, None)[0]))
                if size > CHUNK_BYTES or not len(records) % CHUNK_FEATURES:
                    run.tick(start + (end - start) * min((done + len(records)) / total, 1))
                    size = 0
                    if in_parts:
                        yield self._table(records, shapes, done, in_parts)
                        records, shapes, done, self.defined = [], [], done + len(records), {name: [] for name in names}
        finally:
            features.close()
        if records:
            yield self._table(records, shapes, done, in_parts)
        elif not done:
            raise SirgasError(tr("{name} has no features, or none is selected.", name=self.name))
        run.tick(end)

    def _table(self, records: list[list[Any]], wkb: list[bytes], first_row: int, is_part: bool) -> Stations:
        columns = {}
        for index, name in enumerate(self.fields.names()):
            self.run.tick()
            values = [record[index] for record in records]
            columns[name] = values if set(map(type, values)) <= {float, int, str} else list(map(plain_value, values))
        # Our own reasons are out of date once their rows are tried again; a user's field of that name stays.
        if REJECTS in self.run.origins[self.name].metadata.keywords("sirgas"):
            columns.pop("reason", None)
        shapes = Shapes(wkb)
        coordinates = shapes.coordinates()
        table = Stations(
            coordinates,
            columns,
            system=self.system,
            crs_epoch=self.crs_epoch,
            owners=shapes.owners,
            row_numbers=np.arange(first_row, first_row + len(records)),
            shapes=wkb,
            is_points=QgsWkbTypes.geometryType(self.wkb_type) == QgsWkbTypes.GeometryType.PointGeometry,
            has_heights=self.has_height,
            is_part=is_part,
        )
        table.reject_where(table.vertex_counts == 0, tr("It has no geometry."))
        if self.height_field:
            coordinates[:, 2] = table.numbers(table.require(self.height_field, self.name))[table.owners]
        elif self.system.kind != "geocentric" and not self._any_z:
            if not first_row:
                self._has_other_heights = has_other_heights(self.run, self.name, self.source, table)
            if self._has_other_heights:
                coordinates[:, 2] = np.nan
            elif table.has(*ECEF):
                follow_our_fields(table)
        table.geodetic = self.system.to_geodetic(coordinates)
        table.reject_vertices(Points(table.geodetic).problems())
        return table


def read_pair(run: Run) -> tuple[Layer, Stations, Stations]:
    """The input layer, its table, and the reference's table."""
    layer = Layer(run)
    reference = Layer(run, "REFERENCE", "REFERENCE_HEIGHT_FIELD").whole((0, 30))
    return layer, layer.whole((30, 60)), reference


def cells_of(source: QgsProcessingFeatureSource) -> list[list[str]]:
    """A layer without geometry, such as a loaded spreadsheet, as rows of text under its header."""
    names = source.fields().names()
    rows = [[plain_value(value) for value in feature.attributes()] for feature in source.getFeatures()]
    # Where QGIS found no header it numbers the columns, and the header is among the rows.
    header = [] if all(re.fullmatch(r"[Ff]ield_?\d+", name) for name in names) else [names]
    return [*header, *(["" if value is None else str(value).strip() for value in row] for row in rows)]
