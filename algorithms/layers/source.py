"""An input layer as tables."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingFeatureSource, QgsProcessingParameters, QgsWkbTypes

from ...core.base.arrays import Array
from ...core.base.messages import SirgasError, tr
from ...core.geodesy.ellipsoid import position_problems
from ...core.geodesy.projection import CoordinateSystem
from ...core.table.cells import Cells, as_numbers
from ...core.table.options import Options, Purpose, height_role, roles_in_text
from ...core.table.our_fields import OUR_FIELDS, to_list
from ...core.table.read_fields import cells_of, geometry_of, undecided_columns
from ...core.table.read_table import read_table
from ...core.table.reading import Geometry, Reading, Source
from ...core.table.source_frame import source_options
from ...core.table.summary import summary_lines
from ...core.table.table import Table
from ...core.table.wkb import Shapes
from ..framework.compat import kind_of_field
from ..framework.crs import definition_of, may_have_borrowed_epoch, qgis_crs
from ..framework.run import Run
from .features import Chunk, read_chunks
from .heights import is_above_geoid, is_flat
from .metadata import REJECTS
from .shapes import is_point_type

PERCENT_FOR_READING = 60
"""Of the progress bar, where the input is read whole before anything is written."""


class Layer:
    """The source parameter `name` of a run.

    `options` say how to read its fields; without them they are only carried along. `crs` serves a layer that has
    none, and `describe` turns the definition of its CRS into a `CoordinateSystem`.
    """

    def __init__(
        self,
        run: Run,
        name: str = "INPUT",
        options: Options | None = None,
        crs: str | None = None,
        describe: Callable[[str], CoordinateSystem] = CoordinateSystem.of,
    ) -> None:
        self.run = run
        self.name = name
        self.source = _source_with_geometry(run, name)
        self.fields = self.source.fields()
        self.wkb_type = self.source.wkbType()

        self.crs = self.source.sourceCrs()
        if crs and not self.crs.isValid():
            self.crs = qgis_crs(crs)
        self.crs_epoch = _coordinate_epoch(self.crs)
        self.system = describe(definition_of(self.crs)) if self.crs.isValid() else None
        """None where the layer has no CRS. The reading asks for it, together with all else that is missing."""

        self._options = options
        self._z_field = ""
        """The field that holds the Z of a geocentric layer."""
        if self.system and self.system.kind == "geocentric":
            self._find_geocentric_z()

        self.reading: Reading | None = None
        """How its fields are understood, once it has been read."""
        self._parameter_values: dict[str, list[Any]] = {}

    def _find_geocentric_z(self) -> None:
        """Take the user's height field for a geocentric layer's Z, and stop if the layer has neither."""
        if self._options:
            self._z_field, self._options = _split_off_height_field(self._options)
        if not self._has_z:
            raise SirgasError(
                tr("{name} is geocentric but has no Z. Choose the field of Z as the height field.", name=self.name)
            )

    @property
    def _has_z(self) -> bool:
        return bool(self._z_field) or QgsWkbTypes.hasZ(self.wkb_type)

    @property
    def keeps_z(self) -> bool:
        """Whether a Z that is no ellipsoidal height stays in the geometry."""
        if self._z_field:
            return False
        return not (self.reading and self.reading.replaces_z)

    def can_be_key(self, name: str) -> bool:
        """Whether a field holds a different whole number in every row."""
        if name == self.run.files[self.name].key:
            return True
        index = self.fields.indexOf(name)
        if index < 0 or kind_of_field(self.fields[index]) is not int:
            return False
        values = self.source.uniqueValues(index)
        if len(values) != self.source.featureCount():
            return False
        return all(isinstance(value, int) and value >= 0 for value in values)

    def chunks(self) -> Iterator[Table]:
        """Yield the features as tables of a few thousand rows, which all have the reading of the whole layer."""
        for chunk in self._chunks_with_progress(0, 100):
            table = self._table(chunk, is_part=True)
            self._parameter_values = chunk.parameter_values
            if not self.reading:
                self._decide_reading(table, is_whole=len(table) == self.source.featureCount())
            yield replace(table, reading=self.reading)

    def whole(self, progress: tuple[float, float] = (0, PERCENT_FOR_READING)) -> Table:
        """Return all the features as one table, while the progress bar goes from one percentage to the other."""
        chunks = self._chunks_with_progress(*progress)
        features = next(chunks)
        for chunk in chunks:
            features.extend(chunk)
        table = self._table(features, is_part=False)
        self._parameter_values = features.parameter_values
        self._decide_reading(table, is_whole=True)
        return replace(table, reading=self.reading)

    def epoch(self, parameter: str) -> object:
        """Return an epoch parameter for the table that was read last: its text, or a value for each row."""
        if parameter in self._parameter_values:
            return self._parameter_values[parameter]
        return self.run.text(parameter)

    def _chunks_with_progress(self, start_percent: float, end_percent: float) -> Iterator[Chunk]:
        total = max(self.source.featureCount(), 1)
        done = 0
        for chunk in read_chunks(self.run, self.source):
            done += len(chunk)
            self.run.tick(start_percent + (end_percent - start_percent) * min(done / total, 1))
            yield chunk
        if not done:
            raise SirgasError(tr("{name} has no features, or none is selected.", name=self.name))
        self.run.tick(end_percent)

    def _table(self, chunk: Chunk, is_part: bool) -> Table:
        """Return features as a draft, in which those without a possible position are rejected."""
        columns = {name: _quickest_form(name, cells) for name, cells in chunk.columns.items()}
        # Our own reasons are out of date once their rows are tried again; a user's field of that name stays.
        if REJECTS in self.run.files[self.name].metadata.keywords("sirgas"):
            columns.pop("reason", None)
        shapes = Shapes(chunk.shapes)
        coordinates = shapes.coordinates()
        table = Table(
            np.full_like(coordinates, np.nan),
            columns,
            system=self.system,
            crs_epoch=self.crs_epoch,
            row_of_vertex=shapes.row_of_vertex,
            row_numbers=chunk.first_row + np.arange(len(chunk)),
            shapes=chunk.shapes,
            is_points=is_point_type(self.wkb_type),
            has_heights=self._has_z,
            is_part=is_part,
        )
        table.reject_where(table.vertex_counts == 0, tr("It has no geometry."))
        if self._z_field:
            z_of_row = table.numbers(table.require(self._z_field, self.name))
            coordinates[:, 2] = z_of_row[table.row_of_vertex]
        if self.system:
            table.geodetic = self.system.to_geodetic(coordinates)
        positions = table.geodetic.copy(order="K")
        if self._options:
            positions[:, 2] = np.nan  # The heights are checked once the reading has said which they are.
        table.reject_vertices(position_problems(positions))
        return table

    def _decide_reading(self, first_rows: Table, is_whole: bool) -> None:
        """Decide the reading, once for the whole layer, and tell the user of it."""
        if not self._options:
            if not self.system:
                raise SirgasError(tr("The layer has no CRS. Assign the one that its coordinates are written in."))
            return
        cells, first_vertices = self._rows_that_decide(first_rows, is_whole, self._options)
        cells.tick = self.run.tick
        geometry = self._geometry_facts(first_rows, first_vertices)
        title = self.run.files[self.name].name or self.name
        self.reading = read_table(title, cells, self._options, geometry)
        self.run.log(*summary_lines(self.reading))
        self.reading.check()
        self.run.warn(*self.reading.warnings)
        if self.reading.epoch.source is Source.CRS:
            self._warn_of_borrowed_epoch()

    def _warn_of_borrowed_epoch(self) -> None:
        if may_have_borrowed_epoch(self.crs):
            self.run.warn(
                tr(
                    "The epoch {epoch} is from the layer's CRS, and QGIS may have copied it from another layer. Check "
                    "it, and give it as the source epoch.",
                    epoch=self.crs_epoch,
                )
            )

    def _rows_that_decide(self, first_rows: Table, is_whole: bool, options: Options) -> tuple[Cells, Array]:
        """Return the cells and first vertices of the first rows, or of all if later rows can change the reading."""
        undecided = [] if is_whole else undecided_columns(first_rows, options)
        if undecided:
            return self._all_rows(list(first_rows.columns), undecided)
        return cells_of(first_rows), geometry_of(first_rows).geodetic

    def _geometry_facts(self, first_rows: Table, first_vertices: Array) -> Geometry:
        """Return what the layer's geometries, CRS and format tell the reading."""
        input_file = self.run.files[self.name]
        starts_flat = self._has_z and not first_rows.geodetic[:, 2].any()
        return Geometry(
            first_vertices,
            self.system,
            self.crs_epoch,
            is_points=first_rows.is_points,
            z_is_zero=starts_flat and is_flat(self.run, self.source),
            z_is_above_geoid=self._has_z and is_above_geoid(input_file, list(first_rows.columns)),
            is_file=bool(input_file.path),
        )

    def _all_rows(self, headings: list[str], wanted: list[str]) -> tuple[Cells, Array]:
        """Return the cells of the `wanted` fields with the others empty, and each row's first vertex."""
        only_fields = [*wanted, self._z_field] if self._z_field else wanted
        parts: dict[str, list[Any]] = {name: [] for name in wanted}
        vertices = []
        for chunk in read_chunks(self.run, self.source, only_fields):
            self.run.tick(0)
            table = self._table(chunk, is_part=True)
            vertices.append(geometry_of(table).geodetic)
            for name in wanted:
                numbers = as_numbers(table.columns[name])  # An array takes less memory than a list.
                parts[name].append(table.columns[name] if numbers is None else numbers)
        first_vertices = np.concatenate(vertices)
        empty = np.broadcast_to(np.nan, len(first_vertices))
        columns = [_joined(parts[name]) if name in parts else empty for name in headings]
        return Cells(headings, columns, is_typed=True), first_vertices


def _quickest_form(name: str, cells: list[Any]) -> Any:
    """Return a field named like ours as an array if it is full of floats, since jobs read it many times."""
    if name not in OUR_FIELDS or type(cells[0]) is not float or set(map(type, cells)) != {float}:
        return cells
    numbers = np.fromiter(cells, float, len(cells))
    return numbers if np.isfinite(numbers).all() else cells


def _source_with_geometry(run: Run, name: str) -> QgsProcessingFeatureSource:
    source = run.get("Source", name)
    if source is None:
        raise SirgasError(run.algorithm.invalidSourceError(run.parameters, name))
    if source.wkbType() == QgsWkbTypes.Type.NoGeometry:
        raise SirgasError(tr("{name} has no geometry. Turn a table into points with Import stations.", name=name))
    return source


def _coordinate_epoch(crs: QgsCoordinateReferenceSystem) -> float | None:
    epoch = crs.coordinateEpoch()
    return epoch if math.isfinite(epoch) else None


def _split_off_height_field(options: Options) -> tuple[str, Options]:
    """Return the field that has the role of height, if any, and the options without that role."""
    height_field = next((name for name, role in options.roles if role == "height"), "")
    other_roles = tuple((name, role) for name, role in options.roles if role != "height")
    return height_field, replace(options, roles=other_roles)


def _joined(parts: list[Any]) -> Any:
    """Return the parts of a column as one array if they all are arrays, or else as one list."""
    if all(isinstance(part, np.ndarray) for part in parts):
        return np.concatenate(parts)
    cells: list[Any] = []
    for part in parts:
        cells += to_list(part) if isinstance(part, np.ndarray) else part
    return cells


def read_source_options(run: Run, purpose: Purpose) -> Options:
    """Return what SOURCE_FRAME and SOURCE_EPOCH tell the reading of a layer."""
    epoch: object = run.text("SOURCE_EPOCH")
    if QgsProcessingParameters.isDynamic(run.parameters, "SOURCE_EPOCH"):
        epoch = []  # A list says that each row will bring its own.
    return source_options(purpose, run.choice("SOURCE_FRAME"), epoch)


def layer_options(run: Run, options: Options | None = None, prefix: str = "") -> Options:
    """Return `options` with what the parameters HEIGHT_FIELD, COLUMN_ROLES and POSITION_FIELDS add."""
    options = options or Options(purpose=Purpose.OTHER)
    roles = list(options.roles)
    if not options.any_z:  # The role "height" means ellipsoidal, and such a job's field may hold another kind.
        roles += height_role(run.text(f"{prefix}HEIGHT_FIELD"))
    roles += roles_in_text(run.text(f"{prefix}COLUMN_ROLES"))
    return replace(options, roles=tuple(roles), position_fields=run.fields(f"{prefix}POSITION_FIELDS"))
