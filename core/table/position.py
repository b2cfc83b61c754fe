"""Which columns of a table are its position."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Array, length, vectors
from ..base.messages import tr
from ..geodesy.ellipsoid import SEMI_MAJOR_AXIS
from ..geodesy.frames import CLASSICAL_DATUM, find_frame
from ..geodesy.projection import CoordinateSystem
from .angles import angle_columns, degrees_of
from .cells import SAMPLE
from .crs import projection_columns
from .headings import GROUP_MARK, folded
from .height_kinds import LARGEST_HEIGHT
from .notation import PACKED_DMS
from .our_fields import ECEF
from .reading import Column, Lack, Source
from .roles import COORDINATE_ROLES
from .worksheet import Worksheet, are_equal
from .zones import EAST_FIRST, NORTH_FIRST, could_be_northings, is_in_zone, orders_in_area

Kind = tuple[str, ...]
"""A kind of coordinates, as the roles of its headings."""
LON_LAT = ("lon", "lat")
XY = ("x", "y")
"""East and north in either order, or longitude and latitude: only their values tell."""
XYZ = ("x", "y", "z")
"""Geocentric coordinates whose headings do not say so."""
KINDS: tuple[Kind, ...] = (ECEF, LON_LAT, ("east", "north"), XY)
"""Where a table has more than one kind of coordinates, the first of these is used."""
Position = dict[str, Column]
"""The columns of one position, by their roles."""
_STAND_INS = {"x": ("east", "lon"), "y": ("north", "lat")}
"""The headings that can serve as X or as Y, where the user has named only the other of the two."""
SMALLEST_GRID_COORDINATE = 1000
"""Numbers from here up are lengths, and no degrees."""
NEAR_SURFACE = 1e5
"""Metres by which a point's distance from the geocentre may differ from the semi-major axis."""
FLOAT_NOISE = 1e-6
"""Metres by which equal coordinates may differ as floats."""


def kinds_of_position(sheet: Worksheet) -> list[Kind]:
    """Return the kinds of coordinates that a table has, the one to use first. The user's choice goes before all."""
    present = _kinds_present(sheet)
    # Headings with words left over count only where no kind is wholly understood, and then only for the first.
    kinds = [kind for kind in present if _is_wholly_understood(sheet, kind)] or present[:1]
    chosen = []
    for kind in kinds:
        horizontal_roles = kind[:2]
        if sheet.chosen(*horizontal_roles):
            chosen.append(kind)
    return chosen + [kind for kind in kinds if kind not in chosen]


def _kinds_present(sheet: Worksheet) -> list[Kind]:
    """Return the kinds of coordinates that have a column for each axis, in our order of preference.

    ECEF is left out if it has gaps and a horizontal kind can serve instead: a point without a height has no X, Y and Z.
    """
    kinds = [kind for kind in KINDS if _has_all_axes(sheet, kind)]
    has_plain_xyz = _is_geocentric(sheet)
    if has_plain_xyz:
        kinds.remove(XY)  # Those columns are a part of XYZ, and no position by themselves.
    has_horizontal_kind = any(kind != ECEF for kind in kinds)
    if ECEF in kinds and has_horizontal_kind and _ecef_has_gaps(sheet):
        kinds.remove(ECEF)
    return [XYZ, *kinds] if has_plain_xyz else kinds


def _ecef_has_gaps(sheet: Worksheet) -> bool:
    x = sheet.numbers(_first_candidate(sheet, "ecef_x"))
    return bool(np.isnan(x).any())


def _has_all_axes(sheet: Worksheet, kind: Kind) -> bool:
    return all(_candidates(sheet, role) for role in kind)


def _is_wholly_understood(sheet: Worksheet, kind: Kind) -> bool:
    columns = [_first_candidate(sheet, role) for role in kind]
    return all(sheet.headings[column].is_whole for column in columns)


def position_of_kind(sheet: Worksheet, kind: Kind, system: CoordinateSystem | None) -> Position:
    """Return the columns of one kind of coordinates, and note the doubts about them."""
    if kind in (ECEF, XYZ):
        return {role: _length_column(sheet, heading_role, role) for heading_role, role in zip(kind, ECEF)}
    if kind == LON_LAT:
        if system and system.kind == "projected":
            _doubt_metres_as_degrees(sheet)
        return _angle(sheet, "lon", "lon") | _angle(sheet, "lat", "lat")
    if kind == XY and _holds_degrees(sheet, _first_candidate(sheet, "y")):
        return _angle(sheet, "x", "lon") | _angle(sheet, "y", "lat")
    return _grid_position(sheet, kind, system)


def _grid_position(sheet: Worksheet, kind: Kind, system: CoordinateSystem | None) -> Position:
    """Return the columns of east and north, which may be headed X and Y in either order, and of their projection."""
    east_or_x, north_or_y = kind
    east = _length_column(sheet, east_or_x, "east")
    north = _length_column(sheet, north_or_y, "north")
    projection = projection_columns(sheet, system)
    position = {"east": east, "north": north, **projection}

    if not system or system.kind != "projected":
        rows_name_their_projection = any(role in projection for role in ("zone", "meridian", "crs"))
        if not rows_name_their_projection:
            text = tr("Its coordinates are projected. Choose their CRS: the UTM zone, the faja or the national grid.")
            sheet.stop(text, lack=Lack.CRS)
        return position

    order_is_open = kind == XY and not sheet.chosen("x", "y")
    if order_is_open and _settle_order_of_xy(sheet, east, north, system) == NORTH_FIRST:
        position["east"] = north._replace(role="east", source=Source.VALUES)
        position["north"] = east._replace(role="north", source=Source.VALUES)
    return position


def _candidates(sheet: Worksheet, role: str) -> list[int]:
    """Return the columns that could have a role. A heading with words left over counts only where no other does."""
    if whole := sheet.understood(role):
        return whole
    if role in _STAND_INS and sheet.chosen("x", "y"):  # After "Abscissa=x", the column "Norte" serves as Y.
        grid_role, angle_role = _STAND_INS[role]
        return sheet.understood(grid_role) or sheet.understood(angle_role)
    return [column for column in sheet.partly_understood(role) if _holds_coordinates(sheet, column)]


def _first_candidate(sheet: Worksheet, role: str) -> int:
    return _candidates(sheet, role)[0]


def _holds_coordinates(sheet: Worksheet, column: int) -> bool:
    """Whether any cell of a column is an angle, for a latitude or a longitude, or else a number."""
    role = sheet.headings[column].role
    if role in ("lat", "lon"):
        return bool(np.isfinite(sheet.cells.angles(column, role).values).any())
    return sheet.holds_numbers(column)


def _holds_degrees(sheet: Worksheet, column: int) -> bool:
    """Whether fewer than half of a column's first cells are too large for degrees."""
    is_large = np.abs(sheet.numbers(column)[:SAMPLE]) >= SMALLEST_GRID_COORDINATE
    half = max(len(sheet.cells.sample(column)) / 2, 1)
    return bool(is_large.sum() < half)


def _doubt_metres_as_degrees(sheet: Worksheet) -> None:
    """Stop if the columns headed as longitude and latitude both hold numbers as large as east and north."""
    lon = _first_candidate(sheet, "lon")
    lat = _first_candidate(sheet, "lat")
    if not (_holds_degrees(sheet, lon) or _holds_degrees(sheet, lat)):
        text = tr("The numbers in {names} are too large for degrees.", names=sheet.names([lon, lat]))
        sheet.stop(text, [f"{sheet.setting(lon, 'east')}; {sheet.setting(lat, 'north')}"])


def _is_geocentric(sheet: Worksheet) -> bool:
    """Whether the columns X, Y and Z are geocentric, by their values or by the user's CRS."""
    if not _has_all_axes(sheet, XYZ):
        return False
    system = sheet.options.system
    if system and system.kind == "geocentric":
        return True
    x, y, z = (sheet.metres(_first_candidate(sheet, role))[:SAMPLE] for role in XYZ)
    on_surface = np.abs(length(vectors(x, y, z)) - SEMI_MAJOR_AXIS) < NEAR_SURFACE
    # UTM coordinates near 33° S are as far from their origin as the surface is from the geocentre.
    like_utm = (x > 0) & (y > 0) & (np.abs(z) < LARGEST_HEIGHT)
    return bool((on_surface & ~like_utm).any())


def _competing_columns(sheet: Worksheet, role: str) -> list[int]:
    """Return the columns that must agree for a role to be clear: the best candidates, and then their rivals.

    A column that is headed as corrected, and is not among the best, gets a warning.
    """
    best = _best_candidates(sheet, role)
    if sheet.chosen(role):
        return best
    others = [column for column in sheet.with_role(role) if column not in best and _holds_coordinates(sheet, column)]
    _warn_of_amended(sheet, role, best, others)
    return best + [column for column in others if _is_always_a_rival(sheet, column)]


def _best_candidates(sheet: Worksheet, role: str) -> list[int]:
    """Return the candidates for a role that have the least against them."""
    columns = _candidates(sheet, role)
    if len(columns) > 1:
        columns = [column for column in columns if _holds_coordinates(sheet, column)] or columns

    def drawbacks(column: int) -> tuple[bool, bool, bool]:
        """Return what speaks against a column, the gravest first."""
        heading = sheet.headings[column]
        is_too_small_for_grid = role in ("east", "north") and not _holds_grid_coordinates(sheet, column)
        names_classical_datum = bool(CLASSICAL_DATUM.search(heading.frame))
        names_frame = bool(heading.frame)
        return is_too_small_for_grid, names_classical_datum, names_frame

    least = min(map(drawbacks, columns), default=None)
    return [column for column in columns if drawbacks(column) == least]


def _holds_grid_coordinates(sheet: Worksheet, column: int) -> bool:
    return bool((np.abs(sheet.numbers(column)) >= SMALLEST_GRID_COORDINATE).any())


def _warn_of_amended(sheet: Worksheet, role: str, best: list[int], others: list[int]) -> None:
    """Warn of each of the `others` that is headed as corrected or adjusted, since it is not used."""
    for column in others:
        if sheet.headings[column].says("amended"):
            text = tr(
                "The position is from {name}, and not from {other}.",
                name=sheet.names(best[:1]),
                other=sheet.names([column]),
            )
            sheet.warn(text, sheet.choices([best[0], column], role))


def _is_always_a_rival(sheet: Worksheet, column: int) -> bool:
    """Whether a column may be the position, even though another has a plainer heading.

    That is so under a group's heading, as in "Projeto › E", and where its heading names an epoch or the user's frame.
    """
    heading = sheet.headings[column]
    named = find_frame(heading.frame) if heading.frame else None
    chosen = sheet.options.frame
    is_in_chosen_frame = bool(named and chosen and named.itrf == chosen.itrf)
    return GROUP_MARK in heading.text or heading.says("epoch") or is_in_chosen_frame


def _length_column(sheet: Worksheet, heading_role: str, role: str) -> Column:
    """Return the column of a geocentric or projected coordinate, and stop if another that could be it differs.

    `heading_role` is what its heading says, such as "x", and `role` what it is taken as, such as "east". Of several
    equal columns, that with most decimals is used.
    """
    columns = _competing_columns(sheet, heading_role)
    finest, *rivals = sorted(columns, key=sheet.cells.rounding)
    if not all(_is_same_length(sheet, finest, rival) for rival in rivals):
        sheet.stop_for_rivals(columns, role)
    column = sheet.length(finest, role)
    if role in ECEF:
        return column
    return column._replace(unit=sheet.headings[finest].length_unit)  # With no unit, it is in that of the CRS.


def _is_same_length(sheet: Worksheet, finest: int, rival: int) -> bool:
    """Whether a rival column is `finest` with fewer decimals.

    One whose heading has words left over must be exactly equal, since it may hold another point close by.
    """
    tolerance = 0.0
    if sheet.headings[rival].is_whole:
        tolerance = sheet.cells.rounding(rival) / 2 + FLOAT_NOISE
    return are_equal(sheet.metres(finest), sheet.metres(rival), tolerance)


def _angle(sheet: Worksheet, heading_role: str, axis: str) -> Position:
    """Return the columns of a latitude or a longitude, and stop if another that could be it differs.

    `heading_role` is what its heading says, such as "x", and `axis` is "lon" or "lat". Of several equal angles, that
    in decimal degrees is used.
    """

    def drawbacks(column: int) -> tuple[bool, bool]:
        heading = sheet.headings[column]
        has_other_notation = heading.says("dms", "not_degrees")
        has_plain_name = folded(heading.text) in (axis, f"{axis}_deg")
        return has_other_notation, not has_plain_name

    columns = sorted(_competing_columns(sheet, heading_role), key=drawbacks)
    angle, *rivals = (angle_columns(sheet, column, axis) for column in columns)
    for rival in rivals:
        if _is_radians_or_packed(sheet, rival[axis].number):
            continue  # It cannot be compared.
        if not _is_same_angle(sheet, angle, rival, axis):
            sheet.stop_for_rivals(columns, axis)

    best = columns[0]
    has_minutes_column = f"{axis}_minutes" in angle
    if _is_radians_or_packed(sheet, best) and not has_minutes_column:
        text = tr(
            'The column "{name}" is not in degrees, or in degrees, minutes and seconds with signs or blanks between '
            "them, by its heading. Convert it, unless it holds decimal degrees.",
            name=sheet.cells.headings[best],
        )
        sheet.stop(text, sheet.choices([best], f"{axis} (degrees)"))
    return angle


def _is_same_angle(sheet: Worksheet, first: Position, rival: Position, axis: str) -> bool:
    """Whether two angles agree to the coarser rounding, or exactly if the rival's heading has words left over."""
    tolerance_deg = 0.0
    if sheet.headings[rival[axis].number].is_whole:
        tolerance_deg = max(angle_rounding(sheet, first, axis), angle_rounding(sheet, rival, axis))
    first_deg = degrees_of(sheet.cells, first, axis).values
    rival_deg = degrees_of(sheet.cells, rival, axis).values
    return are_equal(first_deg, rival_deg, tolerance_deg)


def angle_rounding(sheet: Worksheet, position: Position, axis: str) -> float:
    """Return what the last digit of an angle is worth, in degrees."""
    for role, in_a_degree in ((f"{axis}_seconds", 3600), (f"{axis}_minutes", 60)):
        if role in position:
            return sheet.cells.rounding(position[role].number) / in_a_degree
    return sheet.cells.rounding(position[axis].number)


def _is_radians_or_packed(sheet: Worksheet, column: int) -> bool:
    """Whether a column holds radians, or angles such as 15°56′50.91″ written as 15.565091."""
    numbers = sheet.numbers(column)
    numbers = numbers[np.isfinite(numbers)]
    has_decimals = (numbers % 1).any()
    if not has_decimals:
        return False
    could_be_packed = np.isfinite(PACKED_DMS.decode(numbers)).all()
    heading = sheet.headings[column]
    return heading.says("not_degrees") or (heading.says("dms") and bool(could_be_packed))


def _settle_order_of_xy(sheet: Worksheet, x: Column, y: Column, system: CoordinateSystem) -> str:
    """Return whether X and Y are EAST_FIRST or NORTH_FIRST, and note the doubts about that.

    X is north, as in Argentina and Colombia, if only that order puts the points in the CRS's area.
    """
    if sheet.headings[x.number].says("x_or_lon"):  # SIGEF's "E/Long"
        return EAST_FIRST
    x_values = sheet.numbers(x.number)[:SAMPLE]
    y_values = sheet.numbers(y.number)[:SAMPLE]
    is_filled = np.isfinite(x_values + y_values)
    x_values = x_values[is_filled]
    y_values = y_values[is_filled]
    fitting_orders = orders_in_area(x_values, y_values, system) if is_filled.any() else []
    x_as_east = f"{sheet.setting(x.number, 'east')}; {sheet.setting(y.number, 'north')}"
    x_as_north = f"{sheet.setting(x.number, 'north')}; {sheet.setting(y.number, 'east')}"

    if fitting_orders == [NORTH_FIRST]:
        if not system.north_first:
            text = tr(
                "X is taken as north and Y as east, since only that order lies in the area of {crs}.", crs=system.name
            )
            sheet.warn(text, [x_as_north])
        return NORTH_FIRST
    if not system.north_first:
        return EAST_FIRST

    # The CRS has X to the north, and the points do not bear that out.
    if fitting_orders == [EAST_FIRST, NORTH_FIRST]:
        text = tr(
            "In {crs} X is north, but many programs write east as X. Both orders lie in its area.", crs=system.name
        )
        sheet.stop(text, [x_as_north, x_as_east])
    elif could_be_northings(x_values, system):  # If it cannot be north, X is east beyond doubt.
        _doubt_zone(sheet, system, x_as_east, fits_with_x_as_east=is_in_zone(x_values, y_values, system))
    return EAST_FIRST


def _doubt_zone(sheet: Worksheet, system: CoordinateSystem, x_as_east: str, fits_with_x_as_east: bool) -> None:
    """Doubt the zone of a CRS whose X is north, where X passes for a northing but Y is no easting of that zone.

    The points may be in another zone, or have X to the east. The run goes on only if they fit the zone that way.
    `x_as_east` is the value of COLUMN_ROLES that says so.
    """
    text = tr(
        "In {crs} X is north, and that puts the points outside its zone. Check the zone or faja: in Argentina, the "
        "first digit of Y is the number of the faja.",
        crs=system.name,
    )
    if fits_with_x_as_east:
        sheet.warn(f"{text} {tr('X is taken as east, since the points fit the zone that way.')}", [x_as_east])
    else:
        sheet.stop(text)


def user_named_position(sheet: Worksheet) -> bool:
    """Whether the user has said which columns are the position."""
    roles = [role for role in COORDINATE_ROLES if role != "z"]  # Z alone may be a height.
    return bool(sheet.chosen(*roles))


def raw_coordinates(sheet: Worksheet, position: Position) -> Array:
    """Return a position's two main columns as plain numbers, as QGIS takes them to load a sheet as points."""
    roles = ("lon", "lat") if "lon" in position else ("east", "north")
    return np.column_stack([sheet.numbers(position[role].number) for role in roles])
