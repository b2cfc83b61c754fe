"""XLSX and ODS workbooks, whose cells GDAL reads."""

from __future__ import annotations

import io
import re
import uuid
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from ...messages import abridge, tr
from ...table.stations import Stations
from .. import markup
from ..document import Document, NotStationsError
from ..options import Options
from ..records import MAX_COLUMNS, merged, too_wide
from . import table
from .header import no_table
from .sheet import Row

_MARKERS = {"xl/workbook.xml": "XLSX", "content.xml": "ODS"}
_BLANKS = (
    (re.compile(rb"<(?:\w{1,9}:)?c [^<>]*/>"), b""),
    (re.compile(rb"<(?:\w{1,9}:)?row [^<>]*(?:/>|>\s*</(?:\w{1,9}:)?row>)"), b""),
    (re.compile(rb'(number-rows-repeated=")\d{4,}'), rb"\g<1>1"),
)


def recognises(document: Document) -> bool:
    return bool(_driver(document))


def _driver(document: Document) -> str | None:
    names = {member.name for member in document.members} if document.is_archive else ()
    return next((driver for marker, driver in _MARKERS.items() if f"{document.name}/{marker}" in names), None)


def read(document: Document, options: Options) -> Stations:
    members = document.members
    # GDAL can return the rows before a flaw as if they were all.
    for member in members:
        if member.size and member.name.endswith((".xml", ".rels")):
            markup.parse(member)
    parts, others, hidden, errors = {}, [], _hidden_sheets(members), []
    with _workbook(document) as workbook:
        for layer in (layer for layer in workbook if layer.GetName() not in hidden):
            name, rows = f"{document.name} [{layer.GetName()}]", _rows(layer, document)
            try:
                parts[name] = table.read_rows(rows, replace(document, name=name), options)
            except NotStationsError as error:
                if sum(bool(re.match(r"\W?\d+\W\d", cell)) for _, cells in rows[:100] for cell in cells) > 1:
                    others.append(name)
                    errors.append(error)
            else:
                parts[name].steps.insert(0, tr('Read the sheet "{name}".', name=layer.GetName()))
    if not parts:
        raise errors[0] if errors else no_table(document, options)
    stations = merged(parts)
    settings = "".join(member.start for member in members if member.name.endswith(("workbook.xml", "styles.xml")))
    if "epoch" in stations.columns and re.search('date1904="(1|true)"', settings):
        raise document.error(
            tr("its dates count from 1904, and would be read four years early. Save it as CSV instead.")
        )
    if re.search(r'formatCode="[^"]*\[h+\][^"]*[°º]', settings):
        raise document.error(
            tr("it keeps angles as times, which would be read 24 times too small. Save it as CSV instead.")
        )
    if hidden:
        stations.steps.append(tr("Passed over, as they are hidden: {names}.", names=abridge(sorted(hidden))))
    if others:
        stations.warnings.append(tr("Passed over, as they are no station files: {names}.", names=abridge(others)))
    return stations


def _hidden_sheets(members: list[Document]) -> set[str]:
    """XLSX marks a sheet as hidden, and ODS gives it a style that is."""
    hidden, hidden_styles, style = set(), set(), [""]

    def start(parser: object, tag: str, attributes: dict[str, str]) -> None:
        kind, values = tag.rpartition(" ")[2], {name.rpartition(" ")[2]: value for name, value in attributes.items()}
        is_hidden = values.get("state", "visible") != "visible" or values.get("style-name") in hidden_styles
        if kind == "style":
            style[0] = values.get("name", "")
        elif kind == "table-properties" and values.get("display") == "false":
            hidden_styles.add(style[0])
        elif kind in ("sheet", "table") and is_hidden:
            hidden.add(values.get("name", ""))

    for member in members:
        if member.name.endswith(tuple(_MARKERS)):
            markup.parse(member, start)
    return hidden


def _without_blanks(document: Document) -> bytes:
    """The workbook less its formatted empty cells, which reach a million rows down and make GDAL give up."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for member in {member.name: member for member in document.members}.values():
            with member.open() as stream:
                content = stream.read()
            if re.search(r"worksheets/[^/]*\.xml$|content\.xml$", member.name):
                for pattern, replacement in _BLANKS:
                    content = pattern.sub(replacement, content)
            archive.writestr(member.name.removeprefix(f"{document.name}/"), content)
    return packed.getvalue()


def _rows(layer: Any, document: Document) -> list[Row]:
    """A template may keep a few cells far to the right. The empty columns before them do not count."""
    width, filled = layer.GetLayerDefn().GetFieldCount(), []
    for feature in layer:
        if feature.GetFID() % 256 == 0:
            document.tick()
        cells = enumerate(map(feature.GetFieldAsString, range(width)))
        filled.append((feature.GetFID(), {column: text.strip() for column, text in cells if text}))
    columns = range(width) if width <= MAX_COLUMNS else sorted(set().union(*(cells for _, cells in filled)))
    if len(columns) > MAX_COLUMNS:
        raise too_wide(document.name)
    return [(line, [cells.get(column, "") for column in columns]) for line, cells in filled]


@contextmanager
def _workbook(document: Document) -> Iterator[Any]:
    """Opened from memory, since GDAL knows these formats only by their extension."""
    try:
        from osgeo import gdal
    except ImportError:
        raise document.error(tr("reading it needs GDAL's Python bindings. Save it as CSV instead.")) from None
    driver = _driver(document)
    path, errors = f"/vsimem/{uuid.uuid4().hex}.{driver}".lower(), []
    settings = {f"OGR_{driver}_HEADERS": "DISABLE", f"OGR_{driver}_FIELD_TYPES": "STRING"}
    gdal.FileFromMemBuffer(path, _without_blanks(document))
    for name, value in settings.items():
        gdal.SetThreadLocalConfigOption(name, value)
    gdal.PushErrorHandler(lambda level, _, message: errors.append(message) if level >= gdal.CE_Failure else None)
    try:
        workbook = gdal.OpenEx(path, gdal.OF_VECTOR, [driver])
        yield [workbook.GetLayer(index) for index in range(workbook.GetLayerCount())] if workbook else []
    except (RuntimeError, UnicodeError) as error:  # GDAL raises or reports, as the program around us has set it.
        errors.append(str(error))
    finally:
        workbook = None
        gdal.PopErrorHandler()
        gdal.Unlink(path)
        for name in settings:
            gdal.SetThreadLocalConfigOption(name, None)
    if errors:
        raise document.error(tr("it is damaged, cut short or unreadable ({cause}).", cause=errors[0]))
