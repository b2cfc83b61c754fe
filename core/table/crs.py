"""The CRS of a table's east and north: what its title, its headings, a column or the user says."""

from __future__ import annotations

from ..base.messages import SirgasError, tr
from ..geodesy.frames import CLASSICAL_DATUM, NotItrfError
from ..geodesy.projection import CoordinateSystem
from .angles import holds_sides
from .frame_precedence import file_prevails
from .options import Purpose
from .reading import Column, Lack, Source, Statement
from .title import stated_system, stated_zone, system_in_cell
from .worksheet import Worksheet
from .zones import ZONE, is_same_projection, projection_of

MOST_CRS_NAMES = 100
"""Different cells of a column that are looked up, since each takes a search in PROJ's database."""


def choose_crs(sheet: Worksheet) -> tuple[CoordinateSystem | None, Statement]:
    """Return the CRS of the coordinates, and where it came from.

    A layer has its own. A file has the user's, unless the user chose none or the file states another projection.
    """
    if sheet.geometry:
        _in_column(sheet)  # Only for its doubts: a classical datum in such a column stops a layer too.
        if not sheet.geometry.system:
            sheet.stop(tr("The layer has no CRS. Assign the one that its coordinates are written in."), lack=Lack.CRS)
        return _with_statement(sheet.geometry.system, Source.GEOMETRY)

    chosen = sheet.options.system
    stated, source = _stated_by_table(sheet)
    if not stated or _choice_prevails(chosen, stated):
        return _with_statement(chosen, Source.PARAMETER)

    is_bare_zone = stated.neutral and stated.utm_zone  # Its datum, such as WGS 84, says nothing of the frame.
    name = f"UTM {stated.utm_zone}" if is_bare_zone else stated.name
    if chosen and chosen.kind == "projected":
        sheet.warn(str(file_prevails(name, chosen.name)))
    return stated, Statement(name, source)


def _choice_prevails(chosen: CoordinateSystem | None, stated: CoordinateSystem) -> bool:
    """Whether the user's CRS goes before the one that the table states. It does unless that is another projection."""
    if not chosen:
        return False
    return stated.kind != "projected" or is_same_projection(stated, chosen)


def _stated_by_table(sheet: Worksheet) -> tuple[CoordinateSystem | None, Source]:
    """Return the CRS in the title, or else in the headings, or else in a column. The doubts about all are noted."""
    in_column = _in_column(sheet)
    in_title = _in_title(sheet)
    in_headings = _in_headings(sheet)
    if in_title:
        return in_title, Source.TITLE
    if in_headings:
        return in_headings, Source.HEADING
    if in_column:
        return in_column, Source.COLUMN
    return None, Source.NOWHERE


def projection_columns(sheet: Worksheet, system: CoordinateSystem | None) -> dict[str, Column]:
    """Return the columns that give each row its own projection, by their roles.

    They are a UTM "zone" or "meridian" with its "hemisphere", or else a "crs" that differs from row to row. Where
    `system` is another projection than UTM, a column headed "zone" means something else.
    """
    is_other_projection = system and system.kind == "projected" and not system.utm_zone
    found = {} if is_other_projection else _utm_columns(sheet)
    crs_columns = sheet.understood("crs")
    if not crs_columns:
        return found
    column = crs_columns[0]
    names = sheet.cells.distinct(column)
    if len(names) > 1 and not found:
        found["crs"] = sheet.column(column, "crs")
    elif len(names) == 1:
        _doubt_unknown_crs(sheet, column, names.pop(), system)
    return found


def _utm_columns(sheet: Worksheet) -> dict[str, Column]:
    """Return the columns of the zone or else the central meridian, and of the hemisphere."""
    found = {}
    zone_column = _zone_column(sheet)
    if zone_column is not None:
        found["zone"] = sheet.column(zone_column, "zone")
    elif meridians := sheet.understood("meridian"):
        found["meridian"] = sheet.column(meridians[0], "meridian")
    for column in sheet.understood("hemisphere", "lat_hemisphere"):
        if holds_sides(sheet, column, "lat"):
            found["hemisphere"] = sheet.column(column, "hemisphere")
            break
    return found


def _zone_column(sheet: Worksheet) -> int | None:
    """Return the column of UTM zones, if there is one. Several that differ stop the run."""
    columns = [column for column in sheet.understood("zone") if column in sheet.given or _holds_zones(sheet, column)]
    if not columns:
        columns = [column for column in sheet.partly_understood("zone") if _holds_zones(sheet, column)]
    if not columns:
        return None
    different_contents = {tuple(sheet.cells.texts(column)) for column in columns}
    if len(different_contents) > 1:
        sheet.stop_for_rivals(columns, "zone")
    return columns[0]


def _doubt_unknown_crs(sheet: Worksheet, column: int, name: str, system: CoordinateSystem | None) -> None:
    """Warn if `name`, which a column gives as the CRS of all rows, is no projection that we know."""
    if projection_of(name, system) or sheet.headings[column].says("ours"):
        return
    text = tr(
        'The column "{name}" gives the CRS as "{value}", which we do not know. Check that it is the one that is used.',
        name=sheet.cells.headings[column],
        value=name,
    )
    sheet.warn(text, sheet.choices([column], "other"))


def _with_statement(system: CoordinateSystem | None, source: Source) -> tuple[CoordinateSystem | None, Statement]:
    if not system:
        return None, Statement()
    return system, Statement(system.name, source)


def _holds_zones(sheet: Worksheet, column: int) -> bool:
    return any(ZONE.fullmatch(text.upper()) for text in sheet.cells.sample(column))


def _in_title(sheet: Worksheet) -> CoordinateSystem | None:
    """Return the CRS that the title states. A zone without a hemisphere takes that of the user's CRS."""
    chosen = sheet.options.system
    zone = stated_zone(sheet.cells.title)
    try:
        if system := stated_system(sheet.cells.title):
            return system
        if zone and chosen and chosen.utm_zone:
            return projection_of(zone, chosen)
    except SirgasError as error:
        sheet.stop(str(error))
    return None


def _in_headings(sheet: Worksheet) -> CoordinateSystem | None:
    """Return the CRS of a heading such as "E (UTM 23S)", where that is the table's only east."""
    eastings = sheet.understood("east", "x")
    if len(eastings) != 1:
        return None
    zone = sheet.headings[eastings[0]].zone
    if not zone:
        return None
    chosen = sheet.options.system
    if chosen and chosen.utm_zone:  # It gives the hemisphere, if the heading does not.
        return projection_of(zone, chosen)
    return projection_of(zone, None)


def _in_column(sheet: Worksheet) -> CoordinateSystem | None:
    """Return the one CRS that a column gives all rows. One on a classical datum stops the run."""
    if sheet.was_read_before or sheet.options.purpose is Purpose.CLASSICAL:
        return None
    columns = sheet.understood("crs")
    if not columns:
        return None
    column = columns[0]
    systems = set()
    for name in sorted(sheet.cells.distinct(column))[:MOST_CRS_NAMES]:
        try:
            if CLASSICAL_DATUM.search(name):
                raise NotItrfError(name)
            systems.add(system_in_cell(name))
        except SirgasError as error:
            # A layer has its own CRS, so a name that is merely unknown does it no harm.
            if isinstance(error, NotItrfError) or not sheet.geometry:
                sheet.stop(f"{sheet.names([column])}: {error}", sheet.choices([column], "other"))
    return systems.pop() if len(systems) == 1 else None
