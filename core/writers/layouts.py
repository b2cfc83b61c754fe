"""The layouts that others have laid down: SIGEF's columns, and PNEZD and coordinates for CAD."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from ..base.arrays import Array, Mask
from ..base.messages import Message, SirgasError, abridge, tr
from ..base.numbers import format_angle
from ..base.patterns import regex
from ..geodesy.projection import CoordinateSystem, utm_system
from ..table.derived import coordinate_columns
from ..table.our_fields import OTHER_Z, SIGMA
from ..table.sigma_coverage import has_own_sigmas, is_coverage_unknown
from ..table.source_frame import is_official
from ..table.table import Table
from .columns import Column, names_of, number_column, own_fields, unit_name

SIGEF_LIMIT = 0.5
"""Metres: √(σlat² + σlong²) on an artificial limit, by secondary sources on INCRA's manual."""
SIGEF_SMALLEST_SIGMA = 0.01
"""Metres. The sheet has two decimals, and no measurement has a sigma of 0,00."""
_DESCRIPTION = regex("desc|obs|c[oó]d|not[ae]")
"""How the name of a field of descriptions starts, in our three languages."""
_FILLED_BY_IMPORT = ("file", "domes")
"""The fields of a point's file and of its DOMES number. They are text, but describe nothing."""


def sigef_columns(table: Table) -> list[Column]:
    """Return the first seven columns of the perimeter sheet, as text in INCRA's own notation."""
    if not is_official(table).all():
        raise SirgasError(tr("SIGEF takes only SIRGAS2000 at 2000.4. Transform the layer first."))
    lon_deg, lat_deg, heights = table.geodetic.T
    has_horizontal, has_vertical = has_own_sigmas(table)
    has_own = np.column_stack([has_horizontal, has_horizontal, has_vertical])
    sigmas = np.where(has_own, table.vectors(SIGMA), np.nan)
    _warn_of_what_sigef_refuses(table, sigmas)
    sigma_east, sigma_north, sigma_up = np.maximum(sigmas, SIGEF_SMALLEST_SIGMA).T
    return [
        Column("Vértice", names_of(table)),
        Column("E/Long", _sigef_angles(lon_deg, "lon")),
        Column("Sigma long", _sigef_metres(sigma_east)),
        Column("N/Lat", _sigef_angles(lat_deg, "lat")),
        Column("Sigma lat", _sigef_metres(sigma_north)),
        Column("h", _sigef_metres(heights)),
        Column("Sigma h", _sigef_metres(sigma_up)),
    ]


def _warn_of_what_sigef_refuses(table: Table, sigmas: Array) -> None:
    """Warn of vertices that lack a height or a sigma, or whose horizontal sigma is over the limit."""
    has_height = np.isfinite(table.geodetic[:, 2])
    has_horizontal, has_vertical = has_own_sigmas(table)
    if not has_height.all():
        table.warn(Message("SIGEF needs an ellipsoidal height for each vertex. Fill in the empty cells."))
    lacks_vertical = ~has_vertical & has_height
    _warn_of_missing_sigmas(table, ~has_horizontal, lacks_vertical)
    if is_coverage_unknown(table).any():
        table.warn(
            Message(
                "This layer is from an earlier release, and does not say whether its sigmas include the survey's. If "
                "they do not, give that in SIGMA_H and SIGMA_V."
            )
        )
    sigma_east, sigma_north, _ = sigmas.T
    is_over_limit = np.hypot(sigma_east, sigma_north) > SIGEF_LIMIT
    if is_over_limit.any():
        table.warn(
            Message(
                "The horizontal sigma of {count:# vertex|# vertices} is over SIGEF's {limit:.2f} m for an artificial "
                "limit.",
                count=int(is_over_limit.sum()),
                limit=SIGEF_LIMIT,
            )
        )


def _warn_of_missing_sigmas(table: Table, lacks_horizontal: Mask, lacks_vertical: Mask) -> None:
    """Warn apart of the rows that lack both sigmas, only the horizontal one, and only the vertical one."""
    rows = np.flatnonzero(lacks_horizontal & lacks_vertical)
    if len(rows):
        table.warn(
            Message(
                "SIGEF needs the precision of each vertex, and that of the survey is not known for: {rows}. Those "
                "cells are empty. Give it in SIGMA_H and SIGMA_V, the sigmas for points that have none.",
                rows=table.names_of(rows),
            )
        )
    rows = np.flatnonzero(lacks_horizontal & ~lacks_vertical)
    if len(rows):
        table.warn(
            Message(
                "SIGEF needs the precision of each vertex, and the horizontal one is not known for: {rows}. Those "
                "cells are empty. Give it in SIGMA_H.",
                rows=table.names_of(rows),
            )
        )
    rows = np.flatnonzero(lacks_vertical & ~lacks_horizontal)
    if len(rows):
        table.warn(
            Message(
                "SIGEF needs the precision of each vertex, and that of the height is not known for: {rows}. Those "
                "cells are empty. Give it in SIGMA_V.",
                rows=table.names_of(rows),
            )
        )


def _sigef_angles(degrees: Array, axis: str) -> list[str]:
    """Return angles such as 47 52 40,328 W."""
    decimals = 3
    after_parts = (" ", " ", "")  # What follows the degrees, the minutes and the seconds.
    texts = [str(format_angle(angle, axis, decimals, after_parts)) for angle in degrees.tolist()]
    return [text.replace(".", ",") for text in texts]


def _sigef_metres(values: Array) -> list[str | None]:
    """Return lengths such as 1106,02, with None for NaN."""
    return [None if math.isnan(value) else f"{value:.2f}".replace(".", ",") for value in values.tolist()]


def pnezd_columns(table: Table, numbered: bool = False) -> list[Column]:
    """Return point, north, east, height and description, all in one projection.

    If `numbered`, the points are counted from 1, and their names are their descriptions.
    """
    coordinates, system = cad_coordinates(table)
    east, north, heights = coordinates.T
    if numbered:
        names = [str(row + 1) for row in range(len(table))]
        descriptions = names_of(table)
    else:
        names = names_of(table)
        descriptions = _descriptions(table, system)
    if not_numbers := [name for name in names if not name.isdigit()]:
        table.warn(
            Message(
                "Civil 3D and some field controllers take only whole numbers as the P of PNEZD, and these are none: "
                "{names}. There, import that column as the point's name.",
                names=abridge(not_numbers),
            )
        )
    return [
        Column("P", names),
        number_column("N", north),
        number_column("E", east),
        number_column("Z", heights),
        Column("D", descriptions),
    ]


def _descriptions(table: Table, system: CoordinateSystem) -> list[Any]:
    """Return the user's first field that is named like a description, or else their first field of text."""
    fields = own_fields(table, coordinate_columns(table.geodetic, system))
    for name in fields:
        if _DESCRIPTION.match(name.lower()):
            return table.values(name)
    for name in fields:
        has_text = any(isinstance(value, str) for value in table.values(name))
        if has_text and name not in _FILLED_BY_IMPORT:
            return table.values(name)
    return [None] * len(table)


def cad_coordinates(table: Table) -> tuple[Array, CoordinateSystem]:
    """Return east, north and height in one projection and its unit, and that projection.

    Without ellipsoidal heights, the layer's own Z serves. A file for CAD states neither its projection nor its kind of
    height, so this adds messages to `table` that do.
    """
    system = one_projection(table)
    coordinates = system.from_geodetic(table.geodetic).copy()
    lacks_all_heights = np.isnan(coordinates[:, 2]).all()
    if lacks_all_heights and OTHER_Z in table.written:
        coordinates[:, 2] = table.numbers(OTHER_Z)
        table.note(
            Message("The coordinates are in {crs}, and the heights are the layer's Z as it is.", crs=system.name)
        )
    else:
        table.note(Message("The coordinates are in {crs}, and the heights are ellipsoidal.", crs=system.name))
    if np.isnan(coordinates[:, 2]).any():
        table.warn(Message("Some points have no height. CAD takes that for a height of 0."))
    if system.metres_per_unit != 1:
        coordinates[:, 2] /= system.metres_per_unit
        table.note(Message("East, north and height are all in {unit}.", unit=unit_name(system)))
    return coordinates, system


def one_projection(table: Table) -> CoordinateSystem:
    """Return the table's own projection, or else the UTM zone that holds most of its points."""
    if table.crs.kind == "projected":
        return table.crs
    zones: Counter[str] = Counter(coordinate_columns(table.geodetic, table.crs)["utm_zone"])
    [(zone, _)] = zones.most_common(1)
    if len(zones) > 1:
        table.warn(
            Message(
                "The points lie in several UTM zones, and all are written in {zone}. You can choose another CRS.",
                zone=zone,
            )
        )
    system = utm_system(int(zone[:-1]), south=zone.endswith("S"))
    return replace(system, name=f"UTM {zone}")
