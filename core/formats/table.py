"""Tables of geocentric, geographic or projected coordinates: finding the separator and the header."""

from __future__ import annotations

import re
from itertools import islice

import numpy as np

from ..ellipsoid import SEMI_MAJOR_AXIS
from ..epochs import parse_epoch
from ..messages import SirgasError, tr
from ..numbers import to_number
from ..stations import Stations
from .document import Document
from .headings import plain, role_of
from .options import Options
from .roles import POSITIONS, Roles
from .sheet import Row, Sheet, split_lines

SEPARATORS = (";", "\t", ",", "|", " ")
HEADER_WITHIN = 50
"""How many lines of titles may stand above the header."""


def recognises(document: Document) -> bool:
    """Any text might be a table, so this reader comes last."""
    return document.head.count("\0") < 2 and not document.head.startswith("%PDF")


def read(document: Document, options: Options) -> Stations:
    top = [
        (separator, next(split_lines([(number, line.lstrip("#%"))], separator, document)))
        for number, line in list(islice(document.lines(), HEADER_WITHIN))
        for separator in SEPARATORS
    ]
    found = _find_header([row for _, row in top], options)
    if not found:
        raise no_header(document, options)
    separator, header = top[found[0]][0], found[1]
    below = ((number, line if number > header[0] else "") for number, line in document.lines())
    stations = Roles(Sheet.below(header, split_lines(below, separator, document), document), options).stations()
    encoding = "Windows-1252" if document.legacy_encoding else "Unicode"
    stations.notes.insert(
        0, tr("Read as {encoding} text separated by {separator!r}.", encoding=encoding, separator=separator)
    )
    return stations


def read_rows(rows: list[Row], document: Document, options: Options) -> Stations | None:
    """The stations in a spreadsheet's rows, or None if they have no header."""
    found = _find_header(rows[:HEADER_WITHIN], options)
    if not found:
        return None
    sheet = Sheet.below(found[1], rows, document)
    sheet.typed = True
    return Roles(sheet, options).stations()


def no_header(document: Document, options: Options) -> SirgasError:
    if options.columns:
        return document.not_stations(
            tr("no header near its top has the columns {names}.", names=", ".join(options.columns.values()))
        )
    return document.not_stations(
        tr(
            "it is no station file that we know. A table (CSV, XLSX or ODS) needs a header with X, Y, Z, or latitude "
            "and longitude, or east and north; other columns can be named under the advanced parameters."
        )
    )


def _find_header(rows: list[Row], options: Options) -> tuple[int, Row] | None:
    """Which of the rows starts the table, and the header, which is made up if the table has none."""
    for index, (line, cells) in enumerate(rows):
        roles = {*map(role_of, cells), *options.columns}
        named = {plain(name) for name in options.columns.values()} <= set(map(plain, cells))
        if named and any(roles.issuperset(position) for position in POSITIONS) and not _is_data(cells):
            return index, (line, cells)
    for index, (line, cells) in enumerate(rows):
        if headings := _is_data(cells) and _implied_headings(cells, options):
            return index, (line - 1, headings)
    return None


def _number(cell: str) -> float:
    try:
        return to_number(cell)
    except ValueError:
        return np.nan


def _is_data(cells: list[str]) -> bool:
    return sum(bool(re.match(r"\W*\d.*[.,]\d|\W*\d{6}", cell)) for cell in cells) >= 2


def _implied_headings(cells: list[str], options: Options) -> list[str] | None:
    """Without a header, columns go by number. Only geocentric coordinates need no telling: nothing else fits them."""
    headings = [str(number) for number in range(1, len(cells) + 1)]
    if options.columns:
        return headings if {"x", "y"} <= options.columns.keys() and {*options.columns.values()} <= {*headings} else None
    for first in (1, 0):
        xyz = np.array([_number(cell) for cell in cells[first : first + 3]])
        if len(xyz) == 3 and abs(np.hypot(np.hypot(*xyz[:2]), xyz[2]) - SEMI_MAJOR_AXIS) < 3e4 and (xyz < -1e4).any():
            headings[: first + 3] = ["station", "x", "y", "z"][1 - first :]
            try:
                parse_epoch(cells[first + 3])
            except (SirgasError, IndexError):
                return headings
            headings[first + 3] = "epoch"
            return headings
    return None
