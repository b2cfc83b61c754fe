"""The job of sirgas:export, and the GeoPackage that Python's `export` also writes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from ..base.choices import EXTENSIONS, LAYOUTS
from ..base.files import replacing
from ..base.messages import Message, SirgasError, choice, tr
from ..geodesy.frames import Frame
from ..geodesy.projection import CoordinateSystem
from ..grids.sea_level import add_sea_level_heights
from ..table.options import Options, Purpose
from ..table.our_fields import FROM_CRS
from ..table.paths import has_paths, paths_of
from ..table.places import warn_if_outside
from ..table.read_fields import read_fields
from ..table.sigma_coverage import give_sigmas
from ..table.source_frame import stated_frames
from ..table.table import Table
from ..writers import formats
from ..writers.axes import client_system
from ..writers.client_table import table_columns
from ..writers.columns import Column, names_of
from ..writers.drawings import polylines, shaped_placemarks
from ..writers.geopackage import write_geopackage
from ..writers.layouts import cad_coordinates, pnezd_columns, sigef_columns
from ..writers.vertices import vertex_table
from ..writers.workbook import workbook


def check_extension(path: Path, extensions: Sequence[str] = EXTENSIONS) -> str:
    """Return the file's extension in lower case, if it is one of these."""
    extension = path.suffix.lower()
    if extension not in extensions:
        raise SirgasError(tr("{name} must end in one of: {names}.", name=path.name, names=", ".join(extensions)))
    return extension


def export(
    stations: Table,
    path: str | Path,
    layout: str = "table",
    crs: str | None = None,
    data_folder: str | Path | None = None,
    sigma_h: float = 0.0,
    sigma_v: float = 0.0,
    before_replacing: Callable[[Table], None] = lambda table: None,
) -> Table:
    """Write a file for a client, and return the rows that it holds.

    `crs` gives only the map projection. `sigma_h` and `sigma_v` are for points with no sigma of their own.
    `before_replacing` gets the rows with their warnings, and may raise to keep an earlier file.
    """
    path = Path(path)
    layout = choice("layout", layout, LAYOUTS)
    extension = check_extension(path)
    table = _rows_to_write(stations, sigma_h, sigma_v)
    conclusion = _conclusion(table, path)
    drawn_in = table.crs
    _warn_of_chosen_crs(table, crs)
    table.system = _map_projection(crs) or client_system(table)  # The points do not move, whatever its datum.
    if extension in (".dxf", ".kml"):
        content = _drawing(table, extension, drawn_in, data_folder)
    else:
        content = _sheet(table, extension, layout, data_folder)
    with replacing(path) as unfinished:
        unfinished.write_bytes(content)
        before_replacing(table)
    return replace(table, conclusion=conclusion, reading=None)


def export_geopackage(
    stations: Table,
    path: Path,
    crs: str | None = None,
    sigma_h: float = 0.0,
    sigma_v: float = 0.0,
    before_replacing: Callable[[Table], None] = lambda table: None,
) -> Table:
    """Write a layer of points with all their columns, and return the rows that it holds."""
    if has_paths(stations):
        raise SirgasError(
            tr(
                "From Python, a GeoPackage takes only points. For lines and polygons, write another format or "
                "use __geo_interface__."
            )
        )
    table = _rows_to_write(stations, sigma_h, sigma_v)
    conclusion = _conclusion(table, path)
    _warn_of_chosen_crs(table, crs)
    table.system = _layer_crs(table, crs)
    before_replacing(table)
    write_geopackage(path, table)
    return replace(table, conclusion=conclusion, reading=None)


def _layer_crs(table: Table, crs: str | None) -> CoordinateSystem:
    """Return the chosen projection, or else the table's own, on the datum of its points.

    Unlike a client's table, a layer states a datum. Where the points share no frame, it keeps the one that it had.
    A `crs` that is no map projection gives way to the table's own, which may be geographic or geocentric too.
    """
    chosen_projection = _map_projection(crs)
    if frame := _shared_frame(table):
        system = chosen_projection or table.crs
        return system.in_frame(frame)

    own_system = table.crs.for_maps()
    if chosen_projection:
        return chosen_projection.on_datum_of(own_system)
    return own_system


def _shared_frame(table: Table) -> Frame | None:
    """Return the frame that all rows are in, or None if they differ or it is not known."""
    frames = set(stated_frames(table))
    return frames.pop() if len(frames) == 1 else None


def _rows_to_write(stations: Table, sigma_h: float, sigma_v: float) -> Table:
    """Return the single points, or the lines and polygons, with the reading of their columns."""
    draft = read_fields(stations, Options(purpose=Purpose.EXPORT))
    if not has_paths(draft):
        draft.reject_multipoints()
    give_sigmas(draft, sigma_h, sigma_v)
    table = replace(draft.finished(stations), reading=draft.reading)
    if not all(table.values("frame")) or any(table.values(FROM_CRS)):
        table.warn(
            Message(
                "The layer does not state its frame, so the file has at most what its CRS says. Points from PPP or "
                "RTX must be transformed first."
            )
        )
    return table


def _conclusion(table: Table, path: Path) -> Message:
    """Return the sentence that says what was written, and in which frame.

    Call it while the table has its own CRS, or the datum of a chosen projection would pass for the points' frame.
    """
    frames = sorted({frame.name for frame in stated_frames(table) if frame})
    frame_names = ", ".join(frames) or tr("an unknown frame")
    if has_paths(table):
        return Message(
            "{count:# feature|# features} in {frame} {count:was|were} written to {name}.",
            count=len(table),
            frame=frame_names,
            name=path.name,
        )
    return Message(
        "{count:# point|# points} in {frame} {count:was|were} written to {name}.",
        count=len(table),
        frame=frame_names,
        name=path.name,
    )


def _map_projection(crs: str | None) -> CoordinateSystem | None:
    """Return the chosen CRS if it is a map projection, and else None."""
    if not crs:
        return None
    system = CoordinateSystem.of(crs)
    return system if system.kind == "projected" else None


def _warn_of_chosen_crs(table: Table, crs: str | None) -> None:
    """Warn if `crs` is of another frame than the points, or if they lie far outside its area."""
    if not crs:
        return
    system = CoordinateSystem.of(crs)
    _warn_of_other_frame(table, system)
    # `warn_if_outside` judges by a table's own CRS. So it gets a copy in the chosen one, whose warning is passed on.
    in_chosen_crs = replace(table, system=system, messages=[])
    warn_if_outside(in_chosen_crs)
    table.say(*in_chosen_crs.messages)


def _warn_of_other_frame(table: Table, system: CoordinateSystem) -> None:
    others = sorted({frame.name for frame in stated_frames(table) if frame and frame != system.frame})
    if system.frame and others:
        table.warn(
            Message(
                "{crs} is a CRS of {named}, but the coordinates are in {frame} and stay in it: only the map projection "
                "is used. To deliver them in {named}, transform them first.",
                crs=system.name,
                named=system.frame.name,
                frame=", ".join(others),
            )
        )


def _drawing(table: Table, extension: str, drawn_in: CoordinateSystem, data_folder: str | Path | None) -> bytes:
    """Return the bytes of a DXF or a KML. `drawn_in` is the layer's own CRS, in which its arcs are circular."""
    if extension == ".dxf":
        if has_paths(table):
            return polylines(table, drawn_in)
        coordinates, system = cad_coordinates(table)
        return formats.drawing(names_of(table), coordinates, system)

    add_sea_level_heights(table, data_folder)
    table.note(Message("A KML says WGS 84. Its coordinates are those of the layer's own frame, unshifted."))
    if has_paths(table):
        return shaped_placemarks(table, drawn_in)
    return formats.placemarks(table_columns(table), table.geodetic)


def _sheet(table: Table, extension: str, layout: str, data_folder: str | Path | None) -> bytes:
    """Return the bytes of a spreadsheet or a text file, with a row for each point or vertex."""
    is_text = extension in (".csv", ".txt")
    paths = paths_of(table) if has_paths(table) else []
    points = vertex_table(table, paths, from_north=layout == "sigef") if paths else table
    columns = _layout_columns(points, layout, len(paths), is_text, data_folder)
    if paths:
        table.say(*points.messages)
        table.note(Message("The table has a row for each vertex: {count} in all.", count=len(points)))
    if layout != "table" and any(path.is_mid_arc.any() for path in paths):
        table.warn(
            Message(
                "This layout has no arcs. Each is given by three vertices only: its ends and one between. For more, "
                "first use QGIS's tool Segmentize by maximum distance."
            )
        )
    if is_text:
        return formats.delimited(columns, for_excel=layout != "pnezd")
    return workbook(columns, extension)


def _layout_columns(
    points: Table, layout: str, path_count: int, is_text: bool, data_folder: str | Path | None
) -> list[Column]:
    """Return a layout's columns. `path_count` is of the lines and rings whose vertices the points are, or 0."""
    if layout == "pnezd":
        return pnezd_columns(points, numbered=path_count > 0)
    if layout == "sigef":
        columns = sigef_columns(points)
        if path_count > 1:
            columns += [Column(heading, points.values(heading)) for heading in points.place_columns]
        return columns
    add_sea_level_heights(points, data_folder)
    return table_columns(points, decimal_comma=is_text)
