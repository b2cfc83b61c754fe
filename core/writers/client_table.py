"""The layout "table": a short table for a client, with headings in the user's language."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..base.messages import Message, language, tr
from ..table.derived import coordinate_columns
from ..table.our_fields import SIGMA_OF, Columns, to_list
from ..table.sigma_coverage import has_own_sigmas
from ..table.source_frame import stated_epochs, stated_frames
from ..table.table import Table
from .axes import x_is_north
from .columns import Column, names_of, number_column, own_fields, unit_name

DIFFERENCE_DECIMALS = 4
"""Residuals are a few millimetres."""


def table_columns(table: Table, decimal_comma: bool = False) -> list[Column]:
    """Return the position, what jobs found, and the user's own fields. Columns of ours that are empty are left out."""
    coordinates = coordinate_columns(table.geodetic, table.crs)
    results = _result_columns(table)
    ours = [*_position_columns(table, coordinates, decimal_comma), *results]
    table = _without_earlier_results(table, results)
    return _with_own_fields(table, ours, coordinates)


def feature_columns(table: Table) -> list[Column]:
    """Return the columns of lines and polygons, which have no one position."""
    ours = [Column(tr("Feature"), names_of(table)), *_sigma_columns(table), *_frame_columns(table)]
    coordinates = coordinate_columns(table.first_vertices(table.geodetic), table.crs)
    return _with_own_fields(table, ours, coordinates)


def _with_own_fields(table: Table, ours: list[Column], coordinates: Columns) -> list[Column]:
    """Return those of `ours` that have values, and then the user's fields. A repeated heading gets "_2"."""
    columns = [column for column in ours if _has_values(column)]
    names = own_fields(table, coordinates)
    for name in names:
        heading = _free_heading(name, columns, names)
        values = [value if value == value else None for value in table.values(name)]  # Only NaN differs from itself.
        columns.append(Column(heading, values))
    return columns


def _free_heading(name: str, columns_so_far: list[Column], field_names: list[str]) -> str:
    """Return a field's name, or if a column has that heading already, the name with "_2" as often as it takes.

    Letter case is ignored, since GDAL would write two columns as one if their headings differ only in that.
    """
    taken = {column.heading.lower() for column in columns_so_far}
    if name.lower() not in taken:
        return name
    taken.update(other.lower() for other in field_names)  # A later field that is called "Zone_2" keeps its name.
    heading = name
    while heading.lower() in taken:
        heading += "_2"
    return heading


def _has_values(column: Column) -> bool:
    return any(value is not None for value in column.values)


def _result_columns(table: Table) -> list[Column]:
    """Return what jobs found. To deliver one more column, add its row here, with a field's values or any others."""
    return [
        Column(tr("Experiment"), _our_values(table, "experiment")),
        Column(tr("Rank"), _our_values(table, "rank")),
        Column(tr("Compared with"), _our_values(table, "ref_id")),
        _difference(tr("Difference {axis} (m)", axis="E"), _our_numbers(table, "diff_e")),
        _difference(tr("Difference {axis} (m)", axis="N"), _our_numbers(table, "diff_n")),
        _difference(tr("Difference {axis} (m)", axis="h"), _our_numbers(table, "diff_u")),
        _difference(tr("Difference {axis} (m)", axis="2D"), _our_numbers(table, "diff_2d")),
        _difference(tr("Difference {axis} (m)", axis="3D"), _our_numbers(table, "diff_3d")),
        _difference(tr("Difference {axis} before the correction (m)", axis="E"), _our_numbers(table, "before_e")),
        _difference(tr("Difference {axis} before the correction (m)", axis="N"), _our_numbers(table, "before_n")),
        _difference(tr("Difference {axis} before the correction (m)", axis="h"), _our_numbers(table, "before_u")),
        Column(tr("Outlier"), _our_values(table, "outlier")),
    ]


def _our_values(table: Table, field: str) -> list[Any]:
    """Return a field that a job wrote. It is all None if the table lacks it, or has a user's field of that name."""
    return table.values(field) if table.is_ours(field) else [None] * len(table)


def _our_numbers(table: Table, field: str) -> Array:
    return table.numbers(field) if table.is_ours(field) else np.full(len(table), np.nan)


def _difference(heading: str, metres: Array) -> Column:
    return number_column(heading, metres, DIFFERENCE_DECIMALS)


def _is_difference(result: Column) -> bool:
    """Whether one of `_result_columns` is a measure, as the differences are, and not a name, a rank or a flag."""
    return result.decimals is not None


def _without_earlier_results(table: Table, results: list[Column]) -> Table:
    """Return the table less the fields of an earlier export that `results` renew, and note which they are.

    A client's table that was imported and compared again has the old "Difference E (m)" among the user's fields. It
    would be delivered beside the new one.
    """
    results_with_namesake = [result for result in results if result.heading in table.columns]
    # A field such as "Rank" may be the user's own. Only one that is headed as our differences shows an earlier export.
    is_earlier_export = any(_is_difference(result) for result in results_with_namesake)
    if not is_earlier_export:
        return table
    # An old field stays where this time there is no value to take its place.
    outdated = [result.heading for result in results_with_namesake if _has_values(result)]
    if outdated:
        table.note(Message("These columns of an earlier export have new values: {names}.", names=", ".join(outdated)))
    kept = {name: values for name, values in table.columns.items() if name not in outdated}
    return replace(table, columns=kept)


def _position_columns(table: Table, coordinates: Columns, decimal_comma: bool) -> list[Column]:
    """Return the name, the position, the sigmas and the frame.

    Import knows our table by these headings, in this order, so a new column belongs in `_result_columns`.
    """
    decimal_mark = "," if decimal_comma or language() != "en" else "."
    return [
        Column(tr("Point"), names_of(table)),
        *_grid_columns(table, coordinates),
        Column(tr("Latitude"), [angle.replace(".", decimal_mark) for angle in coordinates["lat_dms"]]),
        Column(tr("Longitude"), [angle.replace(".", decimal_mark) for angle in coordinates["lon_dms"]]),
        number_column(tr("Ellipsoidal height (m)"), coordinates["ell_height"]),
        number_column(f"{sea_level_heading(table)} (m)", table.numbers("msl_height")),
        *_sigma_columns(table),
        number_column(tr("Sigma of the height model (m)"), table.numbers("msl_sigma")),
        Column(tr("Height model"), table.values("msl_model")),
        *_frame_columns(table),
    ]


def _grid_columns(table: Table, coordinates: Columns) -> list[Column]:
    """Return north, east, and their UTM zone or the name of their projection. Points in degrees get UTM."""
    is_projected = table.crs.kind == "projected"
    unit = unit_name(table.crs) if is_projected else "m"
    north_heading = tr("Northing ({unit})", unit=unit)
    east_heading = tr("Easting ({unit})", unit=unit)
    if x_is_north(table, table.crs):
        north_heading = f"X {north_heading}"
        east_heading = f"Y {east_heading}"
    if is_projected and not table.crs.utm_zone:
        projection = Column(tr("Projection"), [table.crs.name] * len(table))
    else:
        projection = Column(tr("Zone"), coordinates["utm_zone"])
    return [
        number_column(north_heading, coordinates["northing"]),
        number_column(east_heading, coordinates["easting"]),
        projection,
    ]


def _frame_columns(table: Table) -> list[Column]:
    frames = stated_frames(table)
    return [
        Column(tr("Frame"), [frame.name if frame else None for frame in frames]),
        Column(tr("Epoch"), to_list(stated_epochs(table, frames).round(4))),
    ]


def sea_level_heading(table: Table) -> str:
    """Return what to call the heights above sea level. Only hgeoHNOR2020 is known to give normal heights."""
    are_normal = all(str(model).startswith("hgeoHNOR") for model in table.values("msl_model") if model)
    return tr("Normal height") if are_normal else tr("Height above sea level")


def _sigma_columns(table: Table) -> list[Column]:
    """Return the whole sigmas, and then those that leave out the survey's own, under headings that say so."""
    has_horizontal, has_vertical = has_own_sigmas(table)
    axes = (("N", "sigma_n", has_horizontal), ("E", "sigma_e", has_horizontal), ("h", "sigma_u", has_vertical))
    whole = []
    partial = []
    for axis, field, has_own in axes:
        sigmas = table.numbers(field)
        # A table that does not say what its sigmas cover has only the user's own.
        is_whole = has_own if table.is_ours(SIGMA_OF) else np.full(len(table), True)
        whole.append(number_column(f"Sigma {axis} (m)", np.where(is_whole, sigmas, np.nan)))
        heading = tr("Sigma {axis}, without the survey's own (m)", axis=axis)
        partial.append(number_column(heading, np.where(is_whole, np.nan, sigmas)))
    return whole + partial
