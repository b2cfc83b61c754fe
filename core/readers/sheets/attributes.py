"""A table as stations: its positions, the fields that we know, and the user's other columns."""

from __future__ import annotations

import re
from functools import partial

import numpy as np

from ...arrays import Array, vectors
from ...geodesy.ellipsoid import Points
from ...geodesy.epochs import leading_parts, parse_epoch
from ...geodesy.frames import CLASSICAL_DATUM, classical_advice
from ...geodesy.projection import CoordinateSystem
from ...messages import tr
from ...numbers import parse_number
from ...table.frame_precedence import file_prevails
from ...table.headings import plain
from ...table.stations import ECEF, NORMAL_HEIGHT, SIGMA, VELOCITY, Columns, Stations, named
from ...table.title import stated_epoch, stated_frame, stated_system
from ..options import Options
from ..records import SIGMAS_IN_95_PERCENT, epoch_at
from .positions import read_positions
from .roles import Roles
from .sheet import Sheet

_OURS = ("station", "domes", "frame", "epoch", "reason", "fid", "file", "geom", *ECEF, *VELOCITY, *SIGMA)


def read_sheet(sheet: Sheet, options: Options) -> Stations:
    roles = Roles(sheet, options.columns)
    for heading, cells in zip(sheet.headings, sheet.columns):
        if plain(heading) == "antenna height units" and "ft" in cells:  # Emlid Flow says it nowhere else.
            raise sheet.document.error(tr("its lengths are in feet. Export it in metres."))
    own_system = _own_system(roles, options)
    geodetic, kind, system = read_positions(roles, own_system or options.system)
    columns = _from_title(sheet)
    for role in filter(roles.has, ("station", "domes", "frame")):
        columns[role] = [cell or None for cell in roles.cells(role)]
    if roles.has("epoch") and not ("epoch" in columns and _is_survey_date(roles)):
        columns["epoch"] = _epochs(roles)
    columns |= {role: roles.numbers(role) for role in filter(roles.has, VELOCITY)}
    if roles.has("msl_height", "msl_model"):
        normal = roles.numbers("msl_height")
        sigmas = roles.numbers("msl_sigma") if roles.has("msl_sigma") else normal * np.nan
        models = [cell or None for cell in roles.cells("msl_model")]
        columns |= dict(zip(NORMAL_HEIGHT, (normal, geodetic[:, 2] - normal, sigmas, models)))
    columns |= _sigmas(roles, geodetic, is_geocentric=kind == tr("geocentric"))

    meanings = ", ".join(f"{sheet.headings[column]} → {role}" for column, role in sorted(roles.used.items()))
    notes = [tr("Coordinates are {kind}. Columns: {meanings}.", kind=kind, meanings=meanings), *roles.notes]
    if len(roles.marks) == 1:
        notes.append(tr("The decimal mark is {mark!r}.", mark=min(roles.marks)))
    if datum := CLASSICAL_DATUM.search(plain(f"{sheet.title} {meanings}")):
        roles.warnings.append(
            tr("The file mentions {datum}, which is no ITRF.", datum=datum[0].upper()) + " " + classical_advice()
        )
    if sheet.ends_in_a_cut_number():
        roles.warnings.append(sheet.document.about(tr("the last number looks cut short; check it."), sheet.lines[-1]))
    dates = {roles.heading("epoch")} if "epoch" in roles.used.values() and _is_survey_date(roles) else set()
    if dates:
        del roles.used[roles.column("epoch")]
    columns |= _other_columns(roles)
    return Stations(geodetic, columns, sheet.reasons, notes, roles.warnings, system, dates=dates, label=own_system)


def _own_system(roles: Roles, options: Options) -> CoordinateSystem | None:
    """The CRS that the title or a column states, where it adds to the user's or contradicts it."""
    own, chosen = stated_system(roles.sheet.title), options.system
    names = set(roles.peek("crs")) - {""} if roles.has("crs") else ()
    if not own and len(names) == 1:
        own = CoordinateSystem.named(min(names))
    if not own or (chosen and (own.kind != "projected" or own.utm_zone == chosen.utm_zone is not None)):
        return None
    if chosen and chosen.kind == "projected" and own != chosen:
        roles.warnings.append(file_prevails(own.name, chosen.name))
    return own


def _from_title(sheet: Sheet) -> Columns:
    frame, epoch, count = stated_frame(sheet.title), stated_epoch(sheet.title), len(sheet.lines)
    columns = {"frame": [frame] * count} if frame else {}
    return {**columns, "epoch": np.full(count, epoch_at(sheet.document, epoch))} if epoch else columns


def _sigmas(roles: Roles, geodetic: Array, is_geocentric: bool) -> Columns:
    """X, Y and Z mean east, north and up unless the coordinates are geocentric."""

    def read(role: str) -> Array:
        return roles.numbers(role) / (SIGMAS_IN_95_PERCENT if "95" in roles.heading(role) else 1)

    by_axis = ("sigma_x", "sigma_y", "sigma_z")
    if is_geocentric and roles.has(*by_axis) and not roles.has(*SIGMA):
        return named(SIGMA, Points(geodetic).local_sigmas(vectors(*map(read, by_axis))))
    columns = {}
    for name, other in zip(SIGMA, by_axis):
        if roles.has(name) or (roles.has(other) and not is_geocentric):
            columns[name] = read(name if roles.has(name) else other)
    if roles.has("sigma_2d") and not columns.keys() & SIGMA[:2]:
        columns = dict.fromkeys(SIGMA[:2], read("sigma_2d") / 2**0.5) | columns
    return columns


def _is_survey_date(roles: Roles) -> bool:
    headings = (plain(roles.sheet.headings[column]) for column in roles.candidates["epoch"])
    return "epoch" not in roles.named and not any("epoc" in heading for heading in headings)


def _epochs(roles: Roles) -> Array:
    dates = leading_parts(set(roles.cells("epoch")))
    day_first = any(first > 12 >= second for first, second in dates)
    month_first = any(second > 12 >= first for first, second in dates)
    if day_first and month_first:
        raise roles.sheet.document.error(
            tr("some dates have the day first and others the month. Write them as 2022-07-03.")
        )
    if month_first:
        roles.warnings.append(tr("Dates are read month first, as some of them are impossible day first."))
    elif dates:
        roles.notes.append(tr("Dates are read day first: 03/07/2022 is 3 July."))
    return roles.sheet.parse(roles.column("epoch"), partial(parse_epoch, month_first=month_first))


def _other_columns(roles: Roles) -> Columns:
    taken, columns = set(_OURS), {}
    for column, (heading, cells) in enumerate(zip(roles.sheet.headings, roles.sheet.columns)):
        if column not in roles.used and (heading or any(cells)) and not (heading in ECEF and not all(cells)):
            name = heading if heading and not heading.isdigit() else f"column_{heading or column + 1}"
            while name.lower() in taken:
                name += "_2"
            taken.add(name.lower())
            columns[name] = _typed(cells, "," if roles.marks == {","} else ".")
    return columns


def _typed(cells: list[str], mark: str) -> object:
    """Numbers where nothing is lost by it. Codes such as 007, and 1.10 beside 1.1, stay text."""
    filled = set(cells) - {""}
    if filled and all(re.fullmatch(r"0|-?[1-9]\d{0,14}", cell, re.ASCII) for cell in filled):
        return [int(cell) if cell else None for cell in cells]
    if filled and all(re.fullmatch(rf"-?(0|[1-9]\d{{0,8}})([{mark}]\d{{1,20}})?", cell, re.ASCII) for cell in filled):
        numbers = {cell: parse_number(cell, mark) for cell in filled}
        if len(set(numbers.values())) == len(filled):
            return np.array([numbers.get(cell, np.nan) for cell in cells])
    return [cell or None for cell in cells]
