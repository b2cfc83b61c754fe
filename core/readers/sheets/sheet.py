"""A table's cells as text: split from lines, and gathered into columns under their headings."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from ...base.document import LONGEST_RECORD, Document
from ...base.messages import Message, tr
from ...base.patterns import regex
from ..limits import MAX_COLUMNS, too_wide
from .formulas import unguarded

Row = tuple[int, list[str]]
"""A line's number and its cells."""

ANY_BLANKS = " "
WIDE_GAPS = "  "
"""As separators, these stand for any run of blanks, and for a tab or a run of two blanks or more."""

FREE_PADDING = 1_000_000
PADDING_PER_CELL = 9
"""Short rows are padded to the header's width, so a small file could fill the memory. All rows together may therefore
lack only `FREE_PADDING` cells, and `PADDING_PER_CELL` more for each cell that they have."""

# A cell between blanks: "Marco 1" in quotes, or a word with any unit in brackets after it, as in Este (m).
_WORD = regex(r'"[^"]*"|\S+(?: [(\[][^)\]]{0,30}[)\]])?')
# The same, but an angle such as 15 56 50.91 S is one cell.
_ANGLE_OR_WORD = regex(r"-?\d{1,3} +\d\d? +\d\d?[.,]\d+(?: [NSEWLO]\b)?|" + _WORD.pattern)
_WIDE_GAP = regex(r"\s{2,}|\t")
LAST_ROWS = 100
"""Rows that show how long the last column's numbers should be."""
MOST_IN_NOTE = 4
"""Cells, as in "Datum:", "SIRGAS2000", "Fuso:", "23"."""
_NUMBER = regex(r"[-+−NSEWLO ]*\d")  # The start of "-15.9" or "S 15°56′".
_SUMMARY = regex(r"(total|soma|suma|sum|m[eé]dia|promedio|mean|average):?", re.IGNORECASE)


@dataclass
class Sheet:
    """A table's cells as text, by column, with what else its file says of them."""

    document: Document
    headings: list[str]
    lines: list[int]
    """The line of the file that each row is on."""
    columns: list[list[str]]
    reasons: dict[int, str] = field(default_factory=dict)
    """Why each rejected row cannot be used."""
    is_typed: bool = False
    """From a spreadsheet, whose own numbers arrive with a decimal point whatever its text cells use."""
    text_numbers: frozenset[str] | None = None
    """In a workbook, the cells that look like decimal numbers and are text."""
    title: str = ""
    notes: list[tuple[int, str]] = field(default_factory=list)
    """The lines among its rows that hold text and no position, with their numbers."""
    steps: list[Message] = field(default_factory=list)
    """How its cells were found."""
    has_header: bool = True
    """False where its headings are made up."""

    @staticmethod
    def below(
        header_line: int, headings: list[str], rows: Iterable[Row], document: Document, by_blanks: bool = False
    ) -> Sheet:
        """Return the sheet of the rows under a header, less the empty ones and any repeat of the header.

        Where blanks separate the cells, a short row does not show which cell it lacks, and is rejected.
        """
        if len(headings) > MAX_COLUMNS:
            raise too_wide(document.name)
        sheet = Sheet(document, [unguarded(heading) for heading in headings], lines=[], columns=[])
        cells_by_row = sheet._take_rows(sheet._rows_of_data(header_line, rows), by_blanks)
        for column in range(len(headings)):
            document.tick()
            cells = [row[column] for row in cells_by_row]
            if "'" in "".join(cells):  # One search spares most columns a call for each cell.
                cells = [unguarded(cell) for cell in cells]
            sheet.columns.append(cells)
        return sheet

    def _rows_of_data(self, header_line: int, rows: Iterable[Row]) -> Iterator[Row]:
        """Yield the rows below the header, less empty ones, its repeats and comments. Those of text go to `notes`."""
        for row in rows:
            line, cells = row
            if line <= header_line or not any(cells) or cells == self.headings:
                continue
            if _is_note(cells):
                self._add_note(line, cells)
                # Any other note stays a row too, since it may be a point that lacks its coordinates.
                is_comment = cells[0].startswith("#") and not any(cells[1:])
                if is_comment:
                    continue
            yield row

    def _take_rows(self, rows: Iterable[Row], by_blanks: bool) -> list[tuple[str, ...]]:
        """Return the cells of each row, cut or padded to the header's width.

        Each row's line goes to `lines`. One of the wrong width, or a summary, also gets its entry in `reasons`.
        """
        width = len(self.headings)
        cells_read = 0
        cells_missing = 0
        cells_by_row: list[tuple[str, ...]] = []
        short_lines = []  # Of rows that lack cells and are not rejected for it: the file may be cut in one.
        for line, cells in rows:
            self.lines.append(line)
            missing = width - len(cells)  # Negative for a long row, which gets no padding.
            has_extra_cells = any(cells[width:])
            if has_extra_cells or (by_blanks and missing > 0):
                self._reject_last_row(_wrong_width(len(cells), width))
            elif _SUMMARY.fullmatch(cells[0]):
                self._reject_last_row(tr('"{value}" marks a summary, not a point.', value=cells[0]))
            elif missing > 0:
                short_lines.append(line)

            # Rejected rows are kept and padded too, so they count towards the limit that guards the memory.
            cells_read += len(cells)
            cells_missing += missing
            if cells_missing > FREE_PADDING + PADDING_PER_CELL * cells_read:
                raise self.document.error(_wrong_width(len(cells), width), line)
            cells_by_row.append(tuple(cells[:width]) + ("",) * missing)
        self._refuse_if_empty_or_cut(short_lines)
        return cells_by_row

    def _add_note(self, line: int, cells: list[str]) -> None:
        text = " ".join(cell for cell in cells if cell)
        self.notes.append((line, text[:LONGEST_RECORD]))

    def _reject_last_row(self, problem: str) -> None:
        self.reject(len(self.lines) - 1, problem)

    def _refuse_if_empty_or_cut(self, short_lines: list[int]) -> None:
        """Raise if there are no rows, or if the file stops without a line end in the only row that lacks cells."""
        if not self.lines:
            raise self.document.not_stations(tr("it holds no stations."))
        last_line = self.lines[-1]
        if self.document.ends_mid_line and short_lines == [last_line]:
            raise self.document.error(tr("the file ends in the middle of this row."), last_line)

    def ends_in_a_cut_number(self) -> bool:
        """Whether the file stops without a line end, in a number or date that is shorter than all those above it."""
        last_column = self.columns[-1]
        *above, last = [_length_of_ending(cell) for cell in last_column[-LAST_ROWS:]]
        return self.document.ends_mid_line and len(above) > 1 and last < min(above)

    def reject(self, row: int, problem: str) -> None:
        self.reasons.setdefault(row, self.document.about(problem, self.lines[row]))


def _is_note(cells: list[str]) -> bool:
    """Whether a row has few cells, and not the two numbers of a position."""
    filled = len(cells) - cells.count("")
    if filled > MOST_IN_NOTE:
        return False
    numbers = list(filter(_NUMBER.match, cells))
    return len(numbers) < 2


def _wrong_width(count: int, width: int) -> str:
    return tr("it has {count:# cell|# cells} under {width} headings.", count=count, width=width)


def _length_of_ending(cell: str) -> int:
    """Return how many characters a date has, or how many decimals a number has."""
    if "/" in cell:
        return len(cell)
    decimals = cell.replace(",", ".").partition(".")[2]
    return len(decimals)


def split_lines(lines: Iterable[tuple[int, str]], separator: str, document: Document, width: int = 0) -> Iterator[Row]:
    """Split numbered lines into cells, at a character as in a CSV file, or at `ANY_BLANKS` or `WIDE_GAPS`.

    `width` is the header's number of cells, once that is known. Blanks then split a row in whichever way fits it.
    """
    if separator not in (ANY_BLANKS, WIDE_GAPS):
        return _split_as_csv(lines, separator, document)
    if width:
        return ((number, _split_to_width(line, width)) for number, line in lines)
    split = _split_at_wide_gaps if separator == WIDE_GAPS else _split_into_words
    return ((number, split(line)) for number, line in lines)


def _split_to_width(line: str, width: int) -> list[str]:
    """Split at wide gaps, into words, or around whole angles: the first that gives `width` cells, or else words."""
    at_wide_gaps = _split_at_wide_gaps(line)
    if len(at_wide_gaps) == width:
        return at_wide_gaps
    words = _split_into_words(line)
    if len(words) == width:
        return words
    angles_and_words = [cell.strip('"') for cell in _ANGLE_OR_WORD.findall(line)]
    return angles_and_words if len(angles_and_words) == width else words


def _split_at_wide_gaps(line: str) -> list[str]:
    return [cell.strip('"') for cell in _WIDE_GAP.split(line.strip())]


def _split_into_words(line: str) -> list[str]:
    return [cell.strip('"') for cell in _WORD.findall(line)]


def _split_as_csv(lines: Iterable[tuple[int, str]], separator: str, document: Document) -> Iterator[Row]:
    """Yield the cells of each row, with its first line, counted from 1 among `lines`."""
    reader = csv.reader((line + "\n" for _, line in lines), delimiter=separator, skipinitialspace=True)
    first_line = 1
    try:
        for cells in reader:
            spans_lines = reader.line_num > first_line
            if spans_lines and _has_swallowed_rows(cells, separator):
                raise csv.Error
            yield first_line, [cell.strip() for cell in cells]
            first_line = reader.line_num + 1
    except csv.Error:
        raise document.error(tr("a quotation mark is opened here and not closed."), first_line) from None


def _has_swallowed_rows(cells: list[str], separator: str) -> bool:
    """Whether a cell has more separators than a row should, as after a quote that was left open."""
    most_separators = max(2, len(cells))
    return any(cell.count(separator) > most_separators for cell in cells)
