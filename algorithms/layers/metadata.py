"""Metadata and style for a finished output, in memory, in its file, and when it is loaded into the project."""

from __future__ import annotations

import os
from pathlib import Path

from qgis.core import QgsVectorLayer

from ...core.base.messages import tr
from ..framework.compat import save_default_style
from ..framework.crs import with_epoch
from ..framework.input_files import with_table_name
from ..framework.run import Run
from .arrival import Styler, WhenLoaded
from .formats import FORMATS, format_of
from .readback import written_layer

REJECTS = "rejected rows"
"""The metadata keyword of a layer whose field `reason` is ours."""
TITLE_ENDING = "sirgas title ending"
"""The vocabulary of the keyword that says what a run put in brackets after the layer's name."""


def add_metadata_and_style(
    run: Run, destination: str, style: Styler, keywords: dict[str, list[str]], *, has_rows: bool, has_own_style: bool
) -> None:
    """Give a finished output the run's history, its keywords by vocabulary, and its style.

    `style` gives every output our aliases, number formats and labels. With `has_own_style` it also draws the
    algorithm's arrows or colours. It is then saved whatever the format, and the layer is loaded above the others.
    """
    history = run.history()

    def set_metadata(layer: QgsVectorLayer) -> None:
        metadata = layer.metadata()
        metadata.setHistory(history)
        # When QGIS reads a CRS with an epoch from metadata, every later layer in that CRS gets the epoch too.
        metadata.setCrs(with_epoch(layer.crs(), None))
        for vocabulary, words in keywords.items():
            metadata.addKeywords(vocabulary, words)
        layer.setMetadata(metadata)

    def set_metadata_and_style(layer: QgsVectorLayer) -> None:
        set_metadata(layer)
        style(layer)

    if temporary_layer := run.context.temporaryLayerStore().mapLayer(destination):
        set_metadata_and_style(temporary_layer)  # QGIS loads this very layer, so once is enough.
        _when_loaded(run, destination, None, on_top=has_own_style)
        return
    if has_rows:
        _save_with_file(run, destination, set_metadata, style, has_own_style)
        _renew_connection(destination)
    _when_loaded(run, destination, set_metadata_and_style, on_top=has_own_style)


def _save_with_file(run: Run, destination: str, set_metadata: Styler, style: Styler, has_own_style: bool) -> None:
    """Save the metadata and the style in the output's file or beside it, if it has a file."""
    path = destination.partition("|")[0]
    if _shares_sidecars(path):
        run.log(tr("{path} keeps no history or style, since another layer beside it has its name.", path=path))
        return
    if not os.path.isfile(path):
        return
    for sidecar in (".qmd", ".qml"):  # A model whose later step fails brings the earlier ones back.
        run.delivery.staging.remember(Path(path).with_suffix(sidecar))
    layer = written_layer(destination)
    if layer.isSpatial():
        set_metadata(layer)
        _save_metadata(run, layer, path)
    if has_own_style or format_of(Path(path).suffix).always_gets_style:
        save_style(run, layer.source(), style)


def _renew_connection(destination: str) -> None:
    """Open a GeoPackage once by its table's name, after our own layers on it are closed.

    Saving a style marks QGIS's connection to the file as outdated. QGIS 3.22 reads freed memory, and can crash, if it
    renews that for a layer that is opened by the file's name alone.
    """
    if destination.partition("|")[0].lower().endswith(".gpkg"):
        written_layer(destination)


def _when_loaded(run: Run, destination: str, apply: Styler | None, on_top: bool) -> None:
    if run.context.willLoadLayerOnCompletion(destination):
        run.context.layerToLoadOnCompletionDetails(destination).setPostProcessor(WhenLoaded(apply, on_top))


def _shares_sidecars(path: str) -> bool:
    """Whether another layer has this one's .qmd and .qml files, as a.shp has those of a.geojson."""
    stem, extension = os.path.splitext(path)
    if not format_of(extension).has_sidecars:
        return False
    other_extensions: set[str] = set()
    for file_format in FORMATS:
        if file_format.has_sidecars:
            other_extensions.update(file_format.extensions)
    other_extensions -= {extension.lower(), ".dxf"}  # A drawing of the same name yields to the layer.
    return any(os.path.exists(stem + other) for other in other_extensions)


def _save_metadata(run: Run, layer: QgsVectorLayer, path: str) -> None:
    problem, saved = layer.saveDefaultMetadata()
    if not saved:
        run.warn(tr("The lineage was not saved with {path}: {cause}", path=path, cause=problem))


def save_style(run: Run, source: str, style: Styler) -> None:
    """Make the style the file's default: inside a GeoPackage, and beside any other file."""
    layer = QgsVectorLayer(source, "", "ogr")
    if not layer.isSpatial():
        return
    style(layer)
    if layer.dataProvider().storageType() != "GPKG":
        message, saved = layer.saveNamedStyle(layer.styleURI())
        problem = "" if saved else message
    else:
        problem = save_default_style(layer, _unused_style_name(layer))
    if problem:
        run.warn(tr("The style was not saved with {path}: {cause}", path=source, cause=problem))


def _unused_style_name(layer: QgsVectorLayer) -> str:
    """Return a name that no style in the layer's database has. Before QGIS 3.24 a repeated name opens a dialog."""
    _count, _ids, names, *_ = layer.listStylesInDatabase()
    number = 1
    while f"sirgas {number}" in names:
        number += 1
    return f"sirgas {number}"


def style_in_place(run: Run, style: Styler) -> None:
    """Style the layer INPUT itself, and make it the run's result."""
    layer = run.get("VectorLayer", "INPUT")
    project = run.context.project()
    style(layer)
    layer.emitStyleChanged()
    run.results["OUTPUT"] = layer.id()
    # A file that is not open in the project, as under qgis_process, has nowhere else to keep its style.
    if layer.providerType() == "ogr" and not (project and project.mapLayer(layer.id())):
        save_style(run, with_table_name(layer.source()), style)
        run.results["OUTPUT"] = layer.source()
