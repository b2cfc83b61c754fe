"""The cells of a table, as text from a file or as a layer's values, read as numbers, angles and dates."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Array, within
from ..base.messages import SirgasError, tr
from ..base.numbers import decimal_mark, likely_decimal_mark, not_a_number, parse_angle, parse_number
from ..base.patterns import regex
from ..base.repeats import is_uniform
from ..geodesy.epochs import FIRST_EPOCH, LAST_EPOCH, parse_date
from .notation import figures

EMPTY = frozenset(("", "-", "?", "na", "n/a", "#n/a", "#n/d", "nan", "null", "none"))
SAMPLE = 200
"""Filled cells that show what a column holds."""
ROWS_PER_TICK = 65536
_DECIMAL_YEAR = regex(r"\d{4}([.,]\d*)?")  # 2015 or 2015,37

Marks = frozenset[str]
"""The decimal marks that some cells use: ".", ",", both or neither."""
Problems = dict[int, str]
"""Why a cell cannot be read, by row."""


class Parsed(NamedTuple):
    """A column as numbers, with the reason for each cell that could not be read."""

    values: Array
    """NaN where a cell is empty or has a problem."""
    problems: Problems


@dataclass
class Cells:
    """The columns of a table, each parsed only once however often it is asked for."""

    headings: list[str]
    columns: list[Any]
    """For each heading, a list of texts or of values, or an array of numbers."""
    title: str = ""
    """The lines above the headings."""
    is_typed: bool = False
    """From a spreadsheet or a layer, whose own numbers have a decimal point whatever its texts use."""
    tick: Callable[[], None] = lambda: None
    """Called now and then during long work, so that the user can cancel it."""
    _samples: dict[int, list[str]] = field(default_factory=dict)
    _marks: dict[int, Marks] = field(default_factory=dict)
    _parsed: dict[tuple[object, ...], Parsed] = field(default_factory=dict)

    def texts(self, column: int) -> list[str]:
        """Return all the cells of a column as stripped texts, with "" for a missing value."""
        self.tick()
        cells = self.columns[column]
        if isinstance(cells, list) and set(map(type, cells)) <= {str}:
            return cells  # A file's cells are stripped texts already.
        return list(map(_text, cells))

    def sample(self, column: int) -> list[str]:
        """Return the first cells that are not empty."""
        if column not in self._samples:
            filled = (text for text in map(_text, self.columns[column]) if text.lower() not in EMPTY)
            self._samples[column] = list(islice(filled, SAMPLE))
        return self._samples[column]

    def distinct(self, column: int) -> set[str]:
        """Return all the different texts in a column that are not empty."""
        cells = self.columns[column]
        distinct_cells = cells[:1] if is_uniform(cells) else set(cells)
        return {text for text in map(_text, distinct_cells) if text.lower() not in EMPTY}

    def rounding(self, column: int) -> float:
        """Return what the last digit of a column's finest number or angle is worth: 0.001 for 12.5 and 12.345."""
        roundings = []
        for text in self.sample(column):
            if found := figures(text):
                roundings.append(found[0].rounding)
        return min(roundings, default=0.0)

    def marks(self, column: int) -> Marks:
        """Return the marks that a column's texts show to be decimal marks, as 1,5 does and 1,500 does not."""
        if column not in self._marks:
            is_text = as_numbers(self.columns[column]) is None
            self._marks[column] = _proven_marks(self.texts(column)) if is_text else frozenset()
        return self._marks[column]

    def numbers(self, column: int, marks: Marks | None = None) -> Parsed:
        """Parse a column as numbers. `marks` are those of the whole column, where these cells are a part of it."""
        if marks is None:
            marks = self.marks(column)
        mark = next(iter(marks)) if len(marks) == 1 else None  # With both marks or neither, each cell decides.
        key = (column, "number", mark)
        if key not in self._parsed:
            plain = self._all_at_once(column, marks=mark or ".,")
            self._parsed[key] = plain or self._cell_by_cell(column, partial(_number, mark=mark))
        return self._parsed[key]

    def angles(self, column: int, axis: str) -> Parsed:
        """Parse a column as angles in degrees. `axis` is "lat" or "lon"."""
        key = (column, "angle", axis)
        if key not in self._parsed:
            plain = self._all_at_once(column, marks=".,")
            self._parsed[key] = plain or self._cell_by_cell(column, partial(_angle, axis=axis))
        return self._parsed[key]

    def epochs(self, column: int, order: str) -> Parsed:
        """Parse a column of years or dates as decimal years. `order` is as in `parse_date`, such as "day_first"."""
        sample = self.sample(column)
        starts_with_year = sample and _DECIMAL_YEAR.fullmatch(sample[0])
        if starts_with_year:  # A column of nothing but valid years is much faster to parse as numbers.
            years = self.numbers(column)
            if within(years.values, FIRST_EPOCH, LAST_EPOCH):
                return years
        key = (column, "epoch", order)
        if key not in self._parsed:
            self._parsed[key] = self._cell_by_cell(column, partial(parse_date, order=order))
        return self._parsed[key]

    def ambiguous(self, column: int, marks: Marks) -> Problems:
        """Return a problem for each cell whose mark may part either decimals or thousands.

        `marks` are the decimal marks of the table's other numbers. Where they use a comma, 1.106 may mean 1106.
        """
        thousands_marks = set()
        if "." in marks:
            thousands_marks.add(",")
        if "," in marks and not self.is_typed:
            thousands_marks.add(".")
        if not thousands_marks or as_numbers(self.columns[column]) is not None:
            return {}
        texts = self.texts(column)
        joined = "".join(texts)
        if not any(mark in joined for mark in thousands_marks):
            return {}  # This spares the loop over a long column.
        problems = {}
        for row, text in enumerate(texts):
            has_thousands_mark = not thousands_marks.isdisjoint(text)
            if has_thousands_mark and not decimal_mark(text):
                problems[row] = tr(
                    '{name} "{value}" could have a decimal mark or a thousands mark. Write it without a thousands '
                    "mark, and with the decimal mark of the other numbers.",
                    name=self.headings[column],
                    value=text,
                )
        return problems

    def _all_at_once(self, column: int, marks: str) -> Parsed | None:
        """Parse a column quickly if it holds only plain numbers with one of these decimal marks. Else return None."""
        values = as_numbers(self.columns[column])
        if values is None:
            values = _plain_numbers(self.texts(column), marks)
        return None if values is None else Parsed(values, {})

    def _cell_by_cell(self, column: int, parse: Callable[[str], float]) -> Parsed:
        values = []
        problems = {}
        for row, text in enumerate(self.texts(column)):
            if row % ROWS_PER_TICK == 0:
                self.tick()
            try:
                values.append(parse(text))
            except (ValueError, SirgasError) as error:
                values.append(math.nan)
                if text.lower() in EMPTY:
                    continue
                if isinstance(error, SirgasError):
                    problems[row] = str(error)
                else:
                    problems[row] = not_a_number(self.headings[column], text)
        return Parsed(np.array(values), problems)


def as_numbers(cells: Any) -> Array | None:
    """Return a column as an array, or None if it holds anything but numbers and empty cells."""
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "fiu":
        return cells.astype(float)
    if len(cells) == 0 or isinstance(cells[0], str):
        return None  # This spares a look at every cell of a column of text.
    if set(map(type, cells)) <= {float, int, type(None)}:
        return np.array(cells, dtype=float)
    return None


def _text(cell: object) -> str:
    if cell is None or cell != cell:  # Only NaN differs from itself.
        return ""
    return str(cell).strip()


def _proven_marks(texts: list[str]) -> Marks:
    """Return the marks that some text shows to be decimal marks, as 1.5 does and 1.500 does not."""
    joined = "".join(texts)
    marks_present = [mark for mark in ".," if mark in joined]
    if not marks_present:
        return frozenset()
    proven = set()
    for text in texts:
        if mark := decimal_mark(text):
            proven.add(mark)
            if len(marks_present) == 1:
                break  # With only one mark in use the first proof is enough, which spares a long column.
    return frozenset(proven)


def _plain_numbers(texts: list[str], marks: str) -> Array | None:
    """Return texts as numbers, or None unless each has only digits, a minus sign and one of `marks`."""
    joined = "\n".join(texts)  # One search and one replacement are much faster than one for each cell.
    if not re.fullmatch(rf"[-0-9{marks}\n]*", joined):
        return None
    try:
        values = np.array(list(map(float, joined.replace(",", ".").split("\n"))))
    except ValueError:
        return None
    has_one_for_each_cell = len(values) == len(texts)  # A cell with a line break gives two.
    return values if has_one_for_each_cell and np.isfinite(values).all() else None


def _number(text: str, mark: str | None) -> float:
    """Parse a number, which may end in "m". Where its column proves no mark, a lone one is a decimal mark."""
    text = text.removesuffix("m")
    return parse_number(text, mark or likely_decimal_mark(text))


def _angle(text: str, axis: str) -> float:
    """Parse an angle in degrees, written as "-15,5", "15 30 00 S" or "15°30′S"."""
    if " " in text:  # Blanks part degrees from minutes, and never thousands.
        return parse_angle(text, axis)
    try:
        return parse_number(text.replace(",", "."))
    except ValueError:
        return parse_angle(text, axis)
