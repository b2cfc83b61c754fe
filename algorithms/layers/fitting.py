"""A table's columns and CRS made to fit a file format, with a warning for each thing that is lost."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core.base.messages import Message, SirgasError, tr
from ...core.geodesy.projection import CoordinateSystem
from ...core.table.derived import coordinate_columns
from ...core.table.headings import SHAPEFILE_NAME, name_field, understand
from ...core.table.moving_columns import names_other_frame
from ...core.table.our_fields import OTHER_Z, OUR_FIELDS, Columns, geocentric_columns
from ...core.table.table import Table
from ...core.writers.gdal_file import LONG_INTEGER
from .formats import Format, KnownCrs

KML_ELEMENTS = ("icon", "timestamp", "begin", "end")
"""GDAL takes fields of these names for a placemark's own, and drops what does not fit."""


def fitted_table(table: Table, file_format: Format, adds_ecef: bool) -> Table:
    """Return a copy of the table as this format can hold it.

    With `adds_ecef`, a format that writes a missing Z as 0 gets ecef_x, ecef_y and ecef_z. They are empty for
    such a point, which tells its 0 from a height.
    """
    table = table.draft()
    frame = _frame_name(table)
    is_sheet = not file_format.has_geometry
    has_coordinate_columns = table.is_ours("easting")
    if is_sheet and table.is_points and not has_coordinate_columns:
        _add_coordinate_columns(table)
    writes_missing_z_as_zero = table.has_heights and not file_format.has_missing_heights
    if adds_ecef and table.is_points and writes_missing_z_as_zero:
        table.put(geocentric_columns(table.of_points(table.geodetic)))
    if is_sheet and not table.has("frame") and table.crs.frame:
        _add_crs_column(table)

    _fit_crs(table, file_format.known_crs, frame)
    if not file_format.has_empty_geometry:
        _warn_of_missing_positions(table)

    if file_format.name == "GPX":
        table = _as_gpx(table)
    elif file_format.name == "DXF":
        _fit_dxf(table, frame)
    elif file_format.name == "Shapefile":
        _fit_shapefile(table, file_format, frame)
    elif file_format.name == "KML":
        _fit_kml(table)
    elif file_format.name == "MapInfo":
        _fit_mapinfo(table, file_format)
    if not file_format.has_long_integers:
        _warn_of_long_integers(table)
    return table


def _frame_name(table: Table) -> str:
    """Return the first frame that a row states, or else that of the CRS."""
    for name in table.values("frame"):
        if name:
            return name
    return table.crs.frame.name if table.crs.frame else "?"


def _has_epsg_code(table: Table) -> bool:
    return table.crs.definition.startswith("EPSG:")


def _add_coordinate_columns(table: Table) -> None:
    """Put each point's position in columns. A Z that is no ellipsoidal height gets a column of its own."""
    points = table.of_points(table.geodetic)
    # A job leaves ecef_x empty for a point without an ellipsoidal height. If the points have a Z all the same, it is
    # another kind of height, such as one above sea level, and must not be written under ell_height.
    job_found_no_heights = "ecef_x" in table.written and np.isnan(table.numbers("ecef_x")).all()
    if job_found_no_heights and np.isfinite(points[:, 2]).any():
        table.put({OTHER_Z: points[:, 2].copy()})
        points[:, 2] = np.nan
    table.put(coordinate_columns(points, table.crs))


def _add_crs_column(table: Table) -> None:
    """Name the CRS in each row, since nothing else in a sheet without the field frame says what its frame is."""
    crs = table.crs.definition if _has_epsg_code(table) else table.crs.name
    table.put({"crs": [crs] * len(table)})


def _fit_crs(table: Table, known_crs: KnownCrs, frame: str) -> None:
    """Fall back on longitude and latitude where the format does not know the table's CRS."""
    needs_wgs84 = known_crs is KnownCrs.WGS84
    lacks_code = known_crs is KnownCrs.EPSG_CODES and not _has_epsg_code(table)
    holds_rejects = "reason" in table.written
    # Only an ITRF is near enough to WGS 84 to take its label. Rejected rows are no result, and do not stop the run.
    if (needs_wgs84 or lacks_code) and not table.crs.is_itrf and not holds_rejects:
        raise SirgasError(tr("This format cannot hold {crs}. Choose a GeoPackage or a Shapefile.", crs=table.crs.name))
    if needs_wgs84 and table.crs.definition != "EPSG:4326":
        table.warn(
            Message(
                "This format knows only WGS 84, so it holds the longitude and latitude of {frame} under that label. "
                "A program that shifts it from WGS 84 will misplace it. A GeoPackage keeps the CRS.",
                frame=frame,
            )
        )
        table.system = CoordinateSystem.of("EPSG:4326")
        table.crs_epoch = None
    elif lacks_code:
        table.warn(
            Message(
                "This format cannot hold {crs}, which has no EPSG code, so it holds longitude and latitude. A "
                "GeoPackage or a Shapefile keeps the CRS.",
                crs=table.crs.name,
            )
        )
        table.system = CoordinateSystem.of_frame(table.crs.frame)


def _warn_of_missing_positions(table: Table) -> None:
    if np.isnan(table.geodetic[:, 0]).any() or (table.vertex_counts == 0).any():
        table.warn(Message("Some rows have no position, and this format may show them at latitude 0 and longitude 0."))


def _as_gpx(table: Table) -> Table:
    """Return the table with only the fields that GPX has: a name, and a point's height."""
    columns: Columns = {}
    if table.is_points:
        columns["ele"] = table.of_points(table.geodetic)[:, 2]
    columns["name"] = table.labels(name_field(table.columns))
    table.warn(
        Message(
            "A GPX file keeps no fields, so it does not say its frame and epoch, and programs take its ellipsoidal "
            "heights for heights above sea level. A GeoPackage keeps all."
        )
    )
    return replace(table, columns=columns, written=frozenset(columns))


def _fit_dxf(table: Table, frame: str) -> None:
    table.columns = {}
    table.warn(
        Message(
            "A DXF file keeps no fields and no CRS. Its coordinates are in {crs}, in the frame {frame}. A "
            "GeoPackage keeps all.",
            crs=table.crs.name,
            frame=frame,
        )
    )


def _fit_shapefile(table: Table, file_format: Format, frame: str) -> None:
    long_names = [name for name in table.columns if len(name) > SHAPEFILE_NAME]
    for name in long_names:
        if names_other_frame(name, frame) or understand(name).says("former"):
            table.warn(
                Message(
                    'A Shapefile cuts the name of the field "{name}" short, and with it what it says of its frame.',
                    name=name,
                )
            )
        if name[:SHAPEFILE_NAME].lower() in OUR_FIELDS:  # Cut short, it would pass for a field of ours.
            table.set_aside(name)
    for name in _fields_with_long_texts(table, file_format):
        table.warn(
            Message('A Shapefile cuts the long texts in the field "{name}" short. A GeoPackage keeps them.', name=name)
        )


def _fit_kml(table: Table) -> None:
    for name in KML_ELEMENTS:
        # A date or a time is a subclass of str here, and does fit the placemark's own element.
        if any(type(value) is str and value for value in table.values(name)):
            table.set_aside(name)


def _fit_mapinfo(table: Table, file_format: Format) -> None:
    for name in _fields_with_long_texts(table, file_format):
        table.warn(
            Message('MapInfo cuts the long texts in the field "{name}" short. A GeoPackage keeps them.', name=name)
        )
    for name in table.columns:
        if not all(text.isascii() for text in [name, *_texts(table, name)]):
            table.warn(
                Message('MapInfo may garble the accents in the field "{name}". A GeoPackage keeps them.', name=name)
            )


def _texts(table: Table, name: str) -> list[str]:
    values = table.columns[name]
    if not isinstance(values, list):
        return []
    return [value for value in values if isinstance(value, str)]


def _fields_with_long_texts(table: Table, file_format: Format) -> list[str]:
    limit = file_format.longest_text_bytes
    if limit is None:
        return []
    return [name for name in table.columns if any(len(text.encode()) > limit for text in _texts(table, name))]


def _warn_of_long_integers(table: Table) -> None:
    for name, values in table.columns.items():
        if not isinstance(values, list):
            continue
        if any(isinstance(value, int) and abs(value) >= LONG_INTEGER for value in values):
            table.warn(
                Message(
                    'This format rounds the long numbers in the field "{name}". A GeoPackage keeps them.', name=name
                )
            )
