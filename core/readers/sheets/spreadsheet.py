"""XLSX and ODS workbooks, whose cells GDAL reads."""

from __future__ import annotations

import io
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

from ...base.document import Budget, Document, NotStationsError
from ...base.messages import Message, abridge, tr
from ...base.patterns import regex
from ...table.options import Options
from ...table.table import Table
from .. import markup
from ..limits import MAX_COLUMNS, too_wide
from ..merging import merged
from . import table
from .header import HEADER_WITHIN, is_header, no_table_error
from .sheet import Row, Sheet
from .workbook_xml import rewritten_workbook, text_numbers, without_namespace

_MARKERS = {"xl/workbook.xml": "XLSX", "content.xml": "ODS"}
"""The file in the archive that shows each format, with GDAL's driver for it."""
_DECIMAL_NUMBER = regex(r"\W?\d+\W\d")  # The start of "-15.9", "8200000,5" or "15°56′".
ROWS_SEARCHED = 100
ROWS_PER_TICK = 256


class Workbook(NamedTuple):
    sheets: list[Sheet]
    """Those that hold a table of points."""
    others: list[str]
    """The names of those that hold numbers, but no table that we understand."""
    hidden: list[str]


def recognises(document: Document) -> bool:
    return bool(_driver(document))


def _driver(document: Document) -> str | None:
    """Return GDAL's driver for a workbook, or None for any other file."""
    if not document.is_archive:
        return None
    names = {member.name for member in document.members}
    for marker, driver in _MARKERS.items():
        if f"{document.name}/{marker}" in names:
            return driver
    return None


def read(document: Document, options: Options) -> Table:
    workbook = sheets_of(document, options, options.most_rows)
    stations = merged({sheet.document.name: table.read_sheet(sheet, options) for sheet in workbook.sheets})
    if workbook.hidden:
        stations.note(Message("Passed over, as they are hidden: {names}.", names=abridge(workbook.hidden)))
    if workbook.others:
        names = abridge(workbook.others)
        stations.warn(Message("Passed over, as they are no station files: {names}.", names=names))
    return stations


def sheets_of(document: Document, options: Options, most_rows: int | None = None) -> Workbook:
    """Return a workbook's sheets, with all their rows or only about `most_rows` of each."""
    rows_with_header = most_rows + HEADER_WITHIN if most_rows else None
    content = rewritten_workbook(document, rows_with_header)
    members = _checked_members(document, content)
    hidden = _hidden_sheets(members)
    numbers_held_as_text = text_numbers(members)
    sheets = []
    errors = []
    with _workbook(document, content) as layers:
        for layer in layers:
            name = layer.GetName()
            if name in hidden:
                continue
            rows = _rows(layer, document)
            sheet_document = replace(document, name=f"{document.name} [{name}]")
            try:
                sheet = table.sheet_of_rows(rows, sheet_document, options, name)
                sheets.append(replace(sheet, text_numbers=numbers_held_as_text))
            except NotStationsError as error:
                if _may_hold_coordinates(rows):  # A cover or a sheet of notes is passed over in silence.
                    errors.append(error.with_traceback(None))  # It would keep the callers' files open.
    if not sheets:
        raise errors[0] if errors else no_table_error(document, options)
    clear, unclear = _clear_and_unclear(sheets, options)
    others = [error.name for error in errors] + [sheet.document.name for sheet in unclear]
    return Workbook(clear, others, sorted(hidden))


def _checked_members(document: Document, content: bytes) -> list[Document]:
    """Return the files in a workbook, and refuse flawed XML: GDAL can return the rows before a flaw as if all."""
    archive = Document(document.name, lambda: io.BytesIO(content), len(content), Budget(len(content)))
    members = archive.members
    for member in members:
        if member.size and member.name.endswith((".xml", ".rels")):
            markup.parse(replace(member, tick=document.tick))
    return members


def _may_hold_coordinates(rows: list[Row]) -> bool:
    """Whether the first rows hold at least two decimal numbers or angles."""
    numbers: list[str] = []
    for _, cells in rows[:ROWS_SEARCHED]:
        numbers += filter(_DECIMAL_NUMBER.match, cells)
    return len(numbers) >= 2


def _clear_and_unclear(sheets: list[Sheet], options: Options) -> tuple[list[Sheet], list[Sheet]]:
    """Return the sheets whose headings clearly name a position, and the others. If none does, all count as clear.

    So a sheet with only "Base E" and "Base N" is set apart where another is a table of points.
    """
    clear = []
    unclear = []
    for sheet in sheets:
        if is_header(sheet.headings, options.roles):
            clear.append(sheet)
        else:
            unclear.append(sheet)
    if not clear:
        return sheets, []
    return clear, unclear


def _hidden_sheets(members: list[Document]) -> set[str]:
    """Return the names of the hidden sheets. XLSX marks a sheet as hidden, and ODS gives it a style that is."""
    hidden = set()
    hidden_styles = set()
    current_style = ""

    def start(parser: object, tag: str, attributes: dict[str, str]) -> None:
        nonlocal current_style
        kind = without_namespace(tag)
        if kind not in ("style", "table-properties", "sheet", "table"):
            return
        values = {without_namespace(name): value for name, value in attributes.items()}
        if kind == "style":  # In an ODS: <style name="ta2"><table-properties display="false"/></style>
            current_style = values.get("name", "")
        elif kind == "table-properties":
            if values.get("display") == "false":
                hidden_styles.add(current_style)
        else:
            is_marked_hidden = values.get("state", "visible") != "visible"  # In an XLSX: <sheet state="hidden">
            has_hidden_style = values.get("style-name") in hidden_styles  # In an ODS: <table style-name="ta2">
            if is_marked_hidden or has_hidden_style:
                hidden.add(values.get("name", ""))

    for member in members:
        if member.name.endswith(tuple(_MARKERS)):
            markup.parse(member, start)
    return hidden


def _rows(layer: Any, document: Document) -> list[Row]:
    """Return a sheet's rows. A template may keep a few cells far to the right: the empty columns are then dropped."""
    width = layer.GetLayerDefn().GetFieldCount()
    filled_by_line = list(_filled_cells(layer, width, document))
    columns = list(range(width))
    if width > MAX_COLUMNS:
        filled_columns: set[int] = set()
        for _, filled in filled_by_line:
            filled_columns.update(filled)
        columns = sorted(filled_columns)
    if len(columns) > MAX_COLUMNS:
        raise too_wide(document.name)
    rows = []
    for line, filled in filled_by_line:
        rows.append((line, [filled.get(column, "") for column in columns]))
    return rows


def _filled_cells(layer: Any, width: int, document: Document) -> Iterator[tuple[int, dict[int, str]]]:
    """Yield the number of each row, and its cells that are not empty, by their columns."""
    for feature in layer:
        line = feature.GetFID()
        if line % ROWS_PER_TICK == 0:
            document.tick()
        texts = map(feature.GetFieldAsString, range(width))
        yield line, {column: text.strip() for column, text in enumerate(texts) if text}


@contextmanager
def _workbook(document: Document, content: bytes) -> Iterator[Any]:
    """Open a workbook and yield its layers. It is put in memory, since GDAL knows it only by its extension.

    GDAL reads a sheet only when its rows are asked for, which is in the caller's `with` block. So its failures there
    are collected too, and the first is raised as our error when the block ends.
    """
    try:
        from osgeo import gdal
    except ImportError:
        raise document.error(tr("reading it needs GDAL's Python bindings. Save it as CSV instead.")) from None
    driver = _driver(document)
    path = f"/vsimem/{uuid.uuid4().hex}.{driver}".lower()
    errors = []

    def note_failure(level: int, number: int, message: str) -> None:
        if level >= gdal.CE_Failure:
            errors.append(message)

    gdal.FileFromMemBuffer(path, content)
    gdal.PushErrorHandler(note_failure)
    try:
        with _every_cell_as_text(gdal, driver):
            workbook = gdal.OpenEx(path, gdal.OF_VECTOR, [driver])
            count = workbook.GetLayerCount() if workbook else 0
            yield [workbook.GetLayer(index) for index in range(count)]
    except (RuntimeError, UnicodeError) as error:  # GDAL raises or reports, as the program around us has set it.
        errors.append(str(error))
    finally:
        workbook = None  # This closes it.
        gdal.PopErrorHandler()
        gdal.Unlink(path)
    if errors:
        raise document.error(tr("it is damaged, cut short or unreadable ({cause}).", cause=errors[0]))


@contextmanager
def _every_cell_as_text(gdal: Any, driver: str | None) -> Iterator[None]:
    """Within this block, and in this thread, GDAL takes no row for a header and guesses no column's type."""
    settings = {f"OGR_{driver}_HEADERS": "DISABLE", f"OGR_{driver}_FIELD_TYPES": "STRING"}
    for name, value in settings.items():
        gdal.SetThreadLocalConfigOption(name, value)
    try:
        yield
    finally:
        for name in settings:
            gdal.SetThreadLocalConfigOption(name, None)
