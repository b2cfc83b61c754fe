"""Tables of geocentric, geographic or projected coordinates, in text or in a spreadsheet's rows."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice

from ...base.document import LONGEST_RECORD, MAX_LINE_LENGTH, Document
from ...base.messages import Message, Names, tr
from ...table.options import Options
from ...table.table import Table
from ..limits import MAX_COLUMNS, has_long_line, has_too_many_columns, too_wide
from ..settle import settled
from .header import HEADER_WITHIN, Header, find_header, is_header, no_table_error
from .notes import title_with_notes
from .sheet import ANY_BLANKS, WIDE_GAPS, Row, Sheet, split_lines
from .stations import stations_of

SEPARATORS = (";", "\t", ",", "|", WIDE_GAPS, ANY_BLANKS)
MOST_REJECTED_SEARCHED = 1000
"""Rejected rows that are searched for the header of a second table."""


def recognises(document: Document) -> bool:
    """Whether a file is text and no markup. Almost any text might be a table, so this reader comes last.

    A text with too many columns raises here, since it would otherwise be called a file that we do not know.
    """
    start = document.start.lstrip()
    first_line = start[:MAX_LINE_LENGTH].partition("\n")[0]
    is_xml_or_json = start.startswith(("<", "{"))
    may_be_json_list = start.startswith("[")  # A title or a heading can start so too.
    if has_too_many_columns(first_line) and not (is_xml_or_json or may_be_json_list):
        raise too_wide(document.name)
    is_binary = start.count("\0") > 1  # A single NUL is left for `Document.lines`, whose error names its line.
    return not (is_binary or is_xml_or_json or has_long_line(start))


def read(document: Document, options: Options) -> Table:
    return read_sheet(sheet_of_text(document, options, options.most_rows), options)


def sheet_of_text(document: Document, options: Options, most_rows: int | None = None) -> Sheet:
    """Return the sheet in a text file, with all its rows or only `most_rows` of them."""
    top = list(islice(document.lines(), HEADER_WITHIN))
    separator, header = _separator_and_header(top, document, options)
    sheet, comments = _sheet_and_comments(document, separator, header, most_rows)
    # The title is taken as written: in `header.title`, a comma as separator has cut "Época: 2000,4" in two.
    title_lines = [line[:LONGEST_RECORD] for _, line in top[: header.lines_of_title]]
    sheet.title = title_with_notes("\n".join(title_lines), sheet, comments)
    sheet.has_header = not header.implied
    sheet.steps = _steps_of_text(document, separator, comments)
    return sheet


def _sheet_and_comments(
    document: Document, separator: str, header: Header, most_rows: int | None
) -> tuple[Sheet, list[tuple[int, str]]]:
    """Return the sheet of the rows below a header, and the numbered comments among them.

    A file may be large, so it is read once, through a chain of iterators: lines, their cells, and whole rows. Nothing
    is read, and `comments` stays empty, until `Sheet.below` runs through the chain.
    """
    comments: list[tuple[int, str]] = []
    lines = _lines_of_rows(document, separator, header, comments)
    cells_on_first_line = len(header.headings) - header.cells_on_second_line
    rows = split_lines(lines, separator, document, width=cells_on_first_line)
    if most_rows is not None:
        rows = islice(rows, header.line + most_rows)  # The lines down to the header are there too, as empty rows.
    whole_rows = _with_second_lines(rows, header)

    # Made-up headings are as many as the longest row has cells, so a shorter row under them need not lack any.
    by_blanks = separator in (ANY_BLANKS, WIDE_GAPS) and not header.implied
    sheet = Sheet.below(header.line, header.headings, whole_rows, document, by_blanks=by_blanks)
    return sheet, comments


def _lines_of_rows(
    document: Document, separator: str, header: Header, comments: list[tuple[int, str]]
) -> Iterator[tuple[int, str]]:
    """Yield every line with its number, and append those that are comments to `comments`.

    A line that is no row is yielded empty, so that the CSV reader's count of lines stays right. A comment that is
    the header of a second table is an error.
    """
    for number, line in document.lines():
        is_blank_or_rule = not line.strip("-=_ ")
        if number <= header.line or is_blank_or_rule:
            yield number, ""
        elif line.startswith(("# ", "#\t")):  # Without the blank, it may be the name of a point, such as "#12".
            cells = _cells(line, separator, document)  # A header may stand behind the sign of a comment.
            repeats_header = cells == header.headings
            if not repeats_header:
                _refuse_second_table(cells, document, number)
                comments.append((number, line[:LONGEST_RECORD]))
            yield number, ""
        else:
            yield number, line


def _steps_of_text(document: Document, separator: str, comments: list[tuple[int, str]]) -> list[Message]:
    """Return the messages that say how a text was split, and which of its lines were taken for comments."""
    encoding = "Windows-1252" if document.legacy_encoding else "Unicode"
    shown = ANY_BLANKS if separator == WIDE_GAPS else separator
    steps = [Message("Read as {encoding} text separated by {separator!r}.", encoding=encoding, separator=shown)]
    if comments:
        numbers = Names(str(number) for number, _ in comments)
        steps.append(Message("Passed over as comments: lines {names}.", names=str(numbers)))
    return steps


def _separator_and_header(top: list[tuple[int, str]], document: Document, options: Options) -> tuple[str, Header]:
    """Return the separator of a text's cells, and its header, from its `top` lines.

    The separator that finds a header nearest the top wins. If none finds one, the first that lets one be made up does.
    """
    rows_by_separator = {}
    headers = {}
    for separator in SEPARATORS:
        document.tick()
        rows = [(number, _cells(line, separator, document)) for number, line in top]
        rows_by_separator[separator] = rows
        if header := find_header(rows, options):
            headers[separator] = header
    if not headers:
        raise no_table_error(document, options, _table_rows(rows_by_separator.values()))
    if with_real_header := [separator for separator, header in headers.items() if not header.implied]:
        best = min(with_real_header, key=lambda separator: headers[separator].first_line)
    else:
        best = next(iter(headers))
    return best, headers[best]


def sheet_of_rows(rows: list[Row], document: Document, options: Options, name: str = "") -> Sheet:
    """Return the sheet in a spreadsheet's rows. The `name` of the sheet is a part of its title."""
    header = find_header(rows[:HEADER_WITHIN], options)
    if not header:
        raise no_table_error(document, options, _table_rows([rows[:HEADER_WITHIN]]))
    sheet = Sheet.below(header.line, header.headings, _with_second_lines(rows, header), document)
    sheet.is_typed = True
    sheet.has_header = not header.implied
    sheet.title = title_with_notes(f"{header.title}\n{name}", sheet, comments=[])
    return sheet


def _cells(line: str, separator: str, document: Document) -> list[str]:
    """Split one line, which may be a header behind the sign of a comment."""
    _, cells = next(split_lines([(1, line.lstrip("#%"))], separator, document))
    return cells[: MAX_COLUMNS + 1]  # One over the limit is enough to show that a table is too wide.


def _table_rows(rows_by_separator: Iterable[list[Row]]) -> list[list[str]]:
    """Return the rows of what looks like a table though it has no header that we know, for an error to quote.

    They are those of the first separator under which most rows have one width, and the last of these has two numbers.
    """
    for rows in rows_by_separator:
        filled = [cells for _, cells in rows if any(cells)]
        widths = [len(cells) for cells in filled]
        usual_width = max(widths, key=widths.count, default=0)
        usual_rows = [cells for cells in filled if len(cells) == usual_width]
        if usual_width < 2 or len(usual_rows) < len(filled) / 2:
            continue
        numbers = [cell for cell in usual_rows[-1] if cell[-1:].isdigit()]
        if len(numbers) > 1:
            return usual_rows
    return []


def _with_second_lines(rows: Iterable[Row], header: Header) -> Iterator[Row]:
    """Yield the rows, each joined with its second line if the header has one."""
    if not header.cells_on_second_line:
        yield from rows
        return
    held_back: Row | None = None  # A row, until the next line shows whether it goes on there.
    for line, cells in rows:
        if not any(cells):
            continue
        if held_back is None:
            held_back = (line, cells)
        elif len(cells) == header.cells_on_second_line:
            first_line, first_cells = held_back
            yield first_line, first_cells + cells
            held_back = None
        else:
            yield held_back
            held_back = (line, cells)
    if held_back is not None:
        yield held_back


def read_sheet(sheet: Sheet, options: Options) -> Table:
    """Return a sheet's stations, with their frames and epochs. Raise if a rejected row is a second table's header."""
    stations = stations_of(sheet, options)
    for row in sorted(stations.reasons)[:MOST_REJECTED_SEARCHED]:
        _refuse_second_table([column[row] for column in sheet.columns], sheet.document, sheet.lines[row])
    stations.messages = sheet.steps + stations.messages
    sheet.document.tick()
    return settled(stations, sheet.document, options)


def _refuse_second_table(cells: list[str], document: Document, line: int) -> None:
    if is_header(cells, given=()):
        problem = tr("a second table, with other columns, starts here. Put it in a file or sheet of its own.")
        raise document.error(problem, line)
