"""A table's cells: found in delimited text, and read as numbers with the right decimal mark."""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from ...arrays import Array
from ...messages import SirgasError, tr
from ...numbers import decimal_mark, not_a_number
from ..document import Document
from ..records import MAX_COLUMNS, too_wide
from .formulas import unguarded

Row = tuple[int, list[str]]
"""A line's number and its cells."""

EMPTY = frozenset(("", "-", "na", "n/a", "#n/a", "#n/d", "nan", "null", "none"))
MOST_PADDING = 1_000_000
"""Cells that short rows may lack, beyond nine for each that they have. More would let a small file fill the memory."""
# A unit in brackets belongs to the heading before it, and the parts of an angle belong together.
_WORD = r'"[^"]*"|\S+(?: [(\[][^)\]]{0,30}[)\]])?'
_ANGLE_OR_WORD = r"-?\d{1,3} +\d\d? +\d\d?[.,]\d+(?: [NSEWLO]\b)?|" + _WORD
_SUMMARY = re.compile(r"(total|soma|suma|sum|m[eé]dia|promedio|mean|average):?", re.IGNORECASE)


@dataclass
class Sheet:
    document: Document
    headings: list[str]
    lines: list[int]
    columns: list[list[str]]
    reasons: dict[int, str] = field(default_factory=dict)
    typed: bool = False
    """From a spreadsheet, whose own numbers arrive with a decimal point whatever its text cells use."""
    title: str = ""

    @staticmethod
    def below(
        header_line: int, headings: list[str], rows: Iterable[Row], document: Document, by_blanks: bool = False
    ) -> Sheet:
        """The rows under a header, less the empty ones and any repeat of the header.

        Where blanks separate the cells, a short row does not show which cell it lacks.
        """
        width, headings = len(headings), list(map(unguarded, headings))
        if width > MAX_COLUMNS:
            raise too_wide(document.name)
        sheet, surplus = Sheet(document, headings, [], [[] for _ in headings]), MOST_PADDING
        cells_by_row: list[tuple[str, ...]] = []
        short = []
        for line, cells in rows:
            if line <= header_line or not any(cells) or cells == headings:
                continue
            if cells[0].startswith("#") and not any(cells[1:]):  # A comment.
                continue
            sheet.lines.append(line)
            if any(cells[width:]) or (by_blanks and len(cells) < width):
                problem = tr("it has {count:# cell|# cells} under {width} headings.", count=len(cells), width=width)
                sheet.reject(len(cells_by_row), problem)
            elif _SUMMARY.fullmatch(cells[0]):
                sheet.reject(len(cells_by_row), tr('"{value}" marks a summary, not a point.', value=cells[0]))
            elif len(cells) < width:
                short.append(line)
            surplus += 10 * len(cells) - width
            if surplus < 0:
                raise document.error(
                    tr("it has {count:# cell|# cells} under {width} headings.", count=len(cells), width=width), line
                )
            cells_by_row.append((*cells[:width], *[""] * (width - len(cells))))
        if not cells_by_row:
            raise document.not_stations(tr("it holds no stations."))
        if document.ends_mid_line and short == sheet.lines[-1:]:
            raise document.error(tr("the file ends in the middle of this row."), short[0])
        sheet.columns = [[cells[column] for cells in cells_by_row] for column in range(width)]
        sheet.columns = [list(map(unguarded, cells)) if "'" in "".join(cells) else cells for cells in sheet.columns]
        return sheet

    def ends_in_a_cut_number(self) -> bool:
        """The file stops without a line end, in a number or date that is shorter than all those above it."""
        cells = [
            cell.replace(",", ".").partition(".")[2] if "/" not in cell else cell for cell in self.columns[-1][-100:]
        ]
        *above, last = map(len, cells)
        return self.document.ends_mid_line and len(above) > 1 and last < min(above)

    def reject(self, row: int, problem: str) -> None:
        self.reasons.setdefault(row, self.document.about(problem, self.lines[row]))

    def marks(self, column: int) -> set[str]:
        """The decimal marks that the cells of a column prove."""
        cells = self.columns[column]
        text = "".join(cells)
        present = {mark for mark in ".," if mark in text}
        proven = filter(None, map(decimal_mark, cells))
        if len(present) < 2:
            return set(islice(proven, 1 if present else 0))
        return set(proven)

    def parse(self, column: int, parse: Callable[[str], float], required: bool = False) -> Array:
        """A column through `parse`. Empty cells are NaN, and a cell that `parse` refuses rejects its row."""
        heading, values = self.headings[column], []
        for row, text in enumerate(self.columns[column]):
            if row % 65536 == 0:
                self.document.tick()
            try:
                values.append(parse(text))
            except (ValueError, SirgasError) as error:
                values.append(math.nan)
                if text.lower() in EMPTY:
                    if required:
                        self.reject(row, tr("{name} is empty.", name=heading))
                elif isinstance(error, SirgasError):
                    self.reject(row, str(error))
                else:
                    self.reject(row, not_a_number(heading, text))
        return np.array(values)


def split_lines(lines: Iterable[tuple[int, str]], separator: str, document: Document, width: int = 0) -> Iterator[Row]:
    """Lines as cells. One space as `separator` stands for any run of blanks, and two for a longer run.

    A row under a header of `width` cells is split in whichever way gives that many.
    """
    if separator in (" ", "  "):
        for number, line in lines:
            narrow, angles = ([cell.strip('"') for cell in re.findall(each, line)] for each in (_WORD, _ANGLE_OR_WORD))
            wide = [cell.strip('"') for cell in re.split(r"\s{2,}|\t", line.strip())]
            fitting = next((cells for cells in (wide, narrow, angles) if len(cells) == width), narrow)
            yield number, wide if separator == "  " and not width else fitting
        return
    reader = csv.reader((line + "\n" for _, line in lines), delimiter=separator, skipinitialspace=True)
    start = 1
    try:
        for cells in reader:
            # A quoted cell may hold line breaks, but a quote left open swallows the rows after it.
            if reader.line_num > start and any(cell.count(separator) > max(2, len(cells)) for cell in cells):
                raise csv.Error
            yield start, [cell.strip() for cell in cells]
            start = reader.line_num + 1
    except csv.Error:
        raise document.error(tr("a quotation mark is opened here and not closed."), start) from None
