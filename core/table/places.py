"""Checks of where points lie: at sea, outside their frame's country, or with a sign or an axis wrong."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, Mask, finite_rows
from ..base.messages import Count, Message, tr
from ..geodesy.frames import Frame, has_fixed_epoch
from ..geodesy.outlines import signed_longitude
from ..geodesy.projection import CoordinateSystem
from ..geodesy.region import at_sea, in_region
from .position import user_named_position
from .table import Table
from .worksheet import Worksheet
from .zones import is_near_area

FIRST_ROWS = 1000
"""Enough to tell where most of a table lies."""
MARGIN_DEG = 1.0
"""Around the area that EPSG gives a frame."""
PROJECTION_MARGIN_DEG = 3.0
"""Half a UTM zone. A neighbouring zone is often used, but one farther off is a mistake."""


class _Mistake(NamedTuple):
    """A common mistake in latitude and longitude."""

    explanation: str
    setting: str
    """The value of COLUMN_ROLES that undoes it."""


def doubt_place(sheet: Worksheet, geodetic: Array, frames: set[Frame | None], is_in_degrees: bool) -> None:
    """Warn or stop if most points fall outside Latin America, and name the common mistakes that would explain it."""
    places = _first_valid_places(geodetic)
    lon_deg, lat_deg, _ = places.T
    if not len(places) or in_region(lon_deg, lat_deg).mean() >= 0.5:
        return

    from_west_to_east = np.argsort(lon_deg)
    middle = places[from_west_to_east[len(places) // 2]]
    text = tr("The points fall near {place}, outside Latin America or in its open sea.", place=place_name(middle))
    mistakes = _likely_mistakes(sheet, lon_deg, lat_deg) if is_in_degrees else []
    is_national = all(has_fixed_epoch(frame) for frame in frames)
    if mistakes:
        _doubt_mistakes(sheet, text, mistakes, is_national)
    elif sheet.options.is_survey:  # Other inputs, such as a network of stations, may well lie on another continent.
        # `warn_of_strays` names the rows that are outside a national frame's country, or at sea.
        is_warned_of_later = is_national or at_sea(lon_deg, lat_deg).any()
        if not is_warned_of_later:
            sheet.warn(text)


def _doubt_mistakes(sheet: Worksheet, opening: str, mistakes: list[_Mistake], is_national: bool) -> None:
    """Name the likely mistakes after the sentence `opening`, and stop if the points must be in Latin America.

    They must in a survey, and in a national frame that the job uses. The user goes on by naming the position's columns.
    """
    text = " ".join([opening, *(mistake.explanation for mistake in mistakes)])
    # No role of a column can change a layer's geometry.
    choices = [] if sheet.geometry else [mistake.setting for mistake in mistakes]
    is_surely_wrong = sheet.options.is_survey or (is_national and sheet.options.needs_frame)
    if is_surely_wrong and not user_named_position(sheet):
        sheet.stop(text, choices)
    else:
        sheet.warn(text, choices)


def _first_valid_places(geodetic: Array) -> Array:
    """Return those of the first rows whose longitude and latitude can be degrees, in either order."""
    places = geodetic[:FIRST_ROWS]
    angles_deg = places[:, :2]
    is_valid = finite_rows(angles_deg) & (np.abs(angles_deg) <= 360).all(axis=1)
    return places[is_valid]


def warn_of_strays(table: Table, frames: Sequence[Frame | None]) -> None:
    """Warn of the rows that lie in the open sea, or outside the country of their static frame."""
    lon_deg, lat_deg, _ = table.geodetic.T
    if rows := _usable_rows(table, at_sea(lon_deg, lat_deg)):
        table.warn(
            Message(
                "{count:# row lies|# rows lie} in the open sea: {rows}. Check the signs, and the UTM zone.",
                count=Count(len(rows)),
                rows=table.names_of(rows),
            )
        )
    distinct_frames = {frame.name: frame for frame in frames if frame}
    for frame in distinct_frames.values():
        has_own_area = has_fixed_epoch(frame) and frame.epsg is not None
        if not has_own_area:
            continue
        is_near = is_near_area(table.geodetic, CoordinateSystem.of_frame(frame), MARGIN_DEG)
        is_abroad = ~is_near & np.isfinite(lon_deg)
        rows = [row for row in _usable_rows(table, is_abroad) if frames[row] == frame]
        if rows:
            table.warn(
                Message(
                    "{count:# row lies|# rows lie} outside the area of {frame}: {rows}. Check the frame, the signs "
                    "and the order of the coordinates.",
                    count=Count(len(rows)),
                    frame=frame.name,
                    rows=table.names_of(rows),
                )
            )


def place_name(geodetic: Array) -> str:
    """Return one position in words, such as "latitude 15.79° S, longitude 47.88° W"."""
    lon_deg = float(signed_longitude(geodetic[:1])[0])
    lat_deg = float(geodetic[1])
    return tr(
        "latitude {lat:.2f}° {north}, longitude {lon:.2f}° {east}",
        lat=abs(lat_deg),
        north="S" if lat_deg < 0 else "N",
        lon=abs(lon_deg),
        east="W" if lon_deg < 0 else "E",
    )


def _usable_rows(table: Table, vertices: Mask) -> list[int]:
    """Return the usable rows that these vertices belong to."""
    rows = np.unique(table.row_of_vertex[vertices])
    return rows[table.usable[rows]].tolist()


def _likely_mistakes(sheet: Worksheet, lon_deg: Array, lat_deg: Array) -> list[_Mistake]:
    """Return each mistake without which most of the points would lie in Latin America."""

    def setting(lon_role: str, lat_role: str) -> str:
        if "lon" not in sheet.taken:
            return ""
        for_lon = sheet.setting(sheet.taken["lon"].number, lon_role)
        for_lat = sheet.setting(sheet.taken["lat"].number, lat_role)
        return f"{for_lon}; {for_lat}"

    mistakes = []
    west_deg = -np.abs(lon_deg)
    south_deg = -np.abs(lat_deg)
    if _are_mostly_in_region(lon_deg=lat_deg, lat_deg=lon_deg):
        mistakes.append(_Mistake(tr("Latitude and longitude look swapped."), setting("lat", "lon")))
    if _are_mostly_in_region(west_deg, lat_deg):
        mistakes.append(_Mistake(tr("The sign of west may be missing."), setting("lon (west)", "lat")))
    if (lat_deg > 0).any() and _are_mostly_in_region(west_deg, south_deg):
        mistakes.append(
            _Mistake(tr("The signs of south and west may be missing."), setting("lon (west)", "lat (south)"))
        )
    return mistakes


def _are_mostly_in_region(lon_deg: Array, lat_deg: Array) -> bool:
    return bool(in_region(lon_deg, lat_deg).mean() > 0.5)


def warn_if_outside(table: Table) -> None:
    """Warn of the rows that lie far outside the area of the projection that the user chose."""
    if table.crs.kind != "projected":
        return
    is_outside = ~is_near_area(table.geodetic, table.crs, PROJECTION_MARGIN_DEG) & finite_rows(table.geodetic[:, :2])
    if rows := _usable_rows(table, is_outside):
        table.warn(
            Message(
                "{count:# row lies|# rows lie} far outside the zone or area of {crs}, where its scale is wrong: "
                "{rows}. Check the CRS.",
                count=Count(len(rows)),
                crs=table.crs.name,
                rows=table.names_of(rows),
            )
        )
