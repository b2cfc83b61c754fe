"""A survey's points, from a file, a folder, a sheet that is open, or a layer."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from qgis.core import QgsWkbTypes

from ...core.base.messages import SirgasError, tr
from ...core.geodesy.projection import CoordinateSystem
from ...core.jobs.read import Source, read_draft
from ...core.table.options import Options
from ...core.table.reading import Reading
from ...core.table.table import Table
from ..framework.input_path import own_outputs, read_path
from ..framework.run import Run
from ..layers.features import rows_of
from ..layers.source import PERCENT_FOR_READING, Layer, layer_options


class SurveyInput(NamedTuple):
    name: str
    table: Table
    readings: Sequence[Reading]
    layer: Layer | None = None
    """Where the positions come from a layer's geometry."""


def read_input(run: Run, options: Options) -> SurveyInput:
    """Read INPUT or LAYER, whichever is given. A file's unusable rows are in the table's `rejected`."""
    source = read_every_row(run, options)
    if source.layer:
        return source  # Its unusable rows stay in the table, marked, until the job sets them apart.
    draft = source.table
    usable_rows = draft.finished(original=draft)  # No job has changed it, so it is its own original.
    return source._replace(table=usable_rows)


def read_every_row(run: Run, options: Options, end_percent: float = PERCENT_FOR_READING) -> SurveyInput:
    """Read INPUT or LAYER with its unusable rows too, while the progress bar goes up to `end_percent`."""
    if run.is_given("INPUT") == run.is_given("LAYER"):
        raise SirgasError(tr("Choose either a file or a layer."))
    options = layer_options(run, options)
    if run.dry:
        options = replace(options, most_rows=run.dry.most_rows)
    if run.is_given("INPUT"):
        path = read_path(run)
        name = path.name.rpartition(".")[0] or path.name  # Without its extension, if it has one.
        options = replace(options, passed_over=own_outputs(run, path))
        return _read_rows(run, name, path, options, end_percent)

    name = run.files["LAYER"].name
    features = run.get("Source", "LAYER")
    if features is not None and features.wkbType() == QgsWkbTypes.Type.NoGeometry:
        return _read_rows(run, name, rows_of(features), options, end_percent)
    layer = Layer(run, "LAYER", options, run.crs("CRS"))
    table = layer.whole(progress=(0, end_percent))
    readings = [layer.reading] if layer.reading else []
    return SurveyInput(name, table, readings, layer)


def _read_rows(run: Run, name: str, source: Source, options: Options, end_percent: float) -> SurveyInput:
    """Read a file, a folder or a table without geometry, whose east and north are in the run's CRS."""
    if crs := run.crs("CRS"):
        options = replace(options, system=CoordinateSystem.of(crs))
    table = read_draft(source, options, run.tick, run.data_folder, progress=lambda share: run.tick(share * end_percent))
    run.show(table.messages)
    return SurveyInput(name, table, table.readings)
