"""The working state of `read_table`: a table's cells, the columns taken so far, and the doubts."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Sequence

import numpy as np

from ..base.arrays import Array, Indices
from ..base.messages import Names, tr
from ..base.patterns import regex
from .cells import Cells
from .headings import METRES_IN, Heading, folded
from .options import Options
from .our_fields import ECEF
from .reading import Column, Doubt, Geometry, Lack, Source
from .roles import given_columns, headings_in_context
from .summary import role_name

_WORD = regex(r"[^\W_]+")  # Letters and digits: "Cota" and "média" in "Cota_média".


class Worksheet:
    """The cells of a table, with the columns that are taken so far and the doubts that have come up.

    A column is known by its number, from 0.
    """

    def __init__(self, cells: Cells, options: Options, geometry: Geometry | None) -> None:
        self.cells = cells
        self.options = options
        self.geometry = geometry
        self.headings: list[Heading] = headings_in_context(cells.headings, options.roles)
        self.given = set(given_columns(cells.headings, options.roles))
        """The columns to which the user gave a role."""
        self.taken: dict[str, Column] = {}
        """The column that is used for each role."""
        self.doubts: list[Doubt] = []

    def trial(self) -> Worksheet:
        """Return a copy with no column taken and no doubt, to try a reading on."""
        trial = copy.copy(self)
        trial.taken = {}
        trial.doubts = []
        return trial

    def field(self, name: str) -> int | None:
        """Return the number of the column headed `name`, in any letter case, or None. Give `name` in lower case."""
        names = [heading.lower() for heading in self.cells.headings]
        return names.index(name) if name in names else None

    def is_field(self, column: int | None, name: str) -> bool:
        """Whether the table is a layer, and this column is its field of this name."""
        return bool(self.geometry) and column is not None and column == self.field(name)

    @property
    def was_read_before(self) -> bool:
        """Whether it is a layer that we wrote, whose own fields hold what was settled then."""
        if not self.geometry or self.field("frame") is None:
            return False
        return self.has_ecef_fields or self.field("src_frame") is not None

    @property
    def has_ecef_fields(self) -> bool:
        """Whether it has all of ecef_x, ecef_y and ecef_z. Fewer are a user's own."""
        return all(self.field(name) is not None for name in ECEF)

    @property
    def taken_numbers(self) -> set[int]:
        return {column.number for column in self.taken.values()}

    def with_role(self, *roles: str) -> list[int]:
        """Return the columns that are not empty and whose headings have one of these roles, wholly or in part."""
        return [
            column
            for column, heading in enumerate(self.headings)
            if heading.role in roles and not heading.has_wrong_unit and self.cells.sample(column)
        ]

    def chosen(self, *roles: str) -> list[int]:
        """Return the columns to which the user gave one of these roles."""
        return [column for column in sorted(self.given) if self.headings[column].role in roles]

    def understood(self, *roles: str) -> list[int]:
        """Return the user's columns for these roles, or else those whose headings are wholly understood."""
        return self.chosen(*roles) or [column for column in self.with_role(*roles) if self.headings[column].is_whole]

    def partly_understood(self, *roles: str) -> list[int]:
        """Return the columns whose headings have one of these roles, with words left over."""
        return [column for column in self.with_role(*roles) if not self.headings[column].is_whole]

    def numbers(self, column: int) -> Array:
        """Return a column's numbers as they are written, with NaN for a cell that holds none."""
        return self.cells.numbers(column).values

    def metres(self, column: int) -> Array:
        """Return a column's numbers in metres, converted from the unit in its heading if it has one."""
        return self.numbers(column) * METRES_IN[self.headings[column].length_unit or "m"]

    def holds_numbers(self, column: int) -> bool:
        return bool(np.isfinite(self.numbers(column)).any())

    def with_numbers(self, columns: Iterable[int]) -> list[int]:
        """Return those of these columns that hold any number."""
        return [column for column in columns if self.holds_numbers(column)]

    def column(self, column: int, role: str, source: Source = Source.HEADING, unit: str = "") -> Column:
        """Return the description of a column in a role, for `take`. `source` is what showed that it has this role."""
        if column in self.given:
            source = Source.PARAMETER
        return Column(column, self.cells.headings[column], role, source, unit)

    def length(self, column: int, role: str, source: Source = Source.HEADING) -> Column:
        """Return the description of a column of lengths, in metres unless its heading says otherwise."""
        unit = self.headings[column].length_unit or "m"
        found = self.column(column, role, source, unit)
        return found._replace(factor=METRES_IN[unit], marks=self.cells.marks(column))

    def take(self, *columns: Column) -> None:
        """Record these columns in `taken`, each under its role. Warn of any whose heading has words left over."""
        for column in columns:
            self.taken[column.role or ""] = column
            heading = self.headings[column.number]
            if heading.role and heading.left_over:
                text = tr(
                    'The column "{name}" is taken as the {role}, though "{words}" in its heading is not understood.',
                    name=column.heading,
                    role=role_name(column.role or ""),
                    words=self._left_over_as_written(heading),
                )
                self.warn(text, self.choices([column.number], column.role or "", "other"))

    def warn(self, text: str, choices: Iterable[str] = ()) -> None:
        """Note a doubt that lets the run go on. `choices` are the values of COLUMN_ROLES that would settle it."""
        self._add(Doubt(text, stops=False, choices=tuple(choices)))

    def stop(self, text: str, choices: Iterable[str] = (), lack: Lack | None = None) -> None:
        """Note a doubt that will stop the run. The reading goes on, so that the user learns of all at once."""
        self._add(Doubt(text, stops=True, choices=tuple(choices), lack=lack))

    def stop_for_rivals(self, columns: list[int], role: str) -> None:
        """Note that the run must stop because several columns could have one role, and their values differ."""
        text = tr(
            "The columns {names} could each be the {role}, and they differ.",
            names=self.names(columns),
            role=role_name(role),
        )
        self.stop(text, self.choices(columns, role))

    def names(self, columns: Iterable[int]) -> str:
        """Return the columns' headings for a message, with a column's number where it has none."""
        return ", ".join(f'"{self.cells.headings[column] or column + 1}"' for column in columns)

    def row_names(self, rows: Sequence[int] | Indices) -> str:
        """Return the names of the first few of these rows, for a message."""
        station = self.taken.get("station")
        names = self.cells.texts(station.number) if station else []

        def name_of(row: int) -> str:
            if names and names[row]:
                return names[row]
            return tr("row {number}", number=row + 1)

        return str(Names(name_of(row) for row in rows))

    def setting(self, column: int, role: str) -> str:
        """Return the text that gives a column a role in COLUMN_ROLES, such as "Cota=height".

        The column's number stands for a heading that could not be typed there, or that is not unique.
        """
        heading = self.cells.headings[column]
        can_be_typed = heading != "" and heading.strip() == heading and ";" not in heading
        if can_be_typed and self.cells.headings.count(heading) == 1:
            return f"{heading}={role}"
        return f"{column + 1}={role}"

    def choices(self, columns: Iterable[int], *roles: str) -> list[str]:
        """Return the `setting` of each of these columns in each of these roles: ["Cota=height", "Cota=other"]."""
        return [self.setting(column, role) for column in columns for role in roles]

    def _add(self, doubt: Doubt) -> None:
        if doubt not in self.doubts:
            self.doubts.append(doubt)

    def _left_over_as_written(self, heading: Heading) -> str:
        """Return the words that are left over, with the accents and the case that the user gave them."""
        written = {folded(word): word for word in _WORD.findall(heading.text)}
        return " ".join(written.get(word, word) for word in heading.left_over)


def are_equal(first: Array, second: Array, tolerance: float) -> bool:
    """Whether two columns agree in every row that both fill. Without such a row, they do not."""
    gaps = np.abs(first - second)
    share_a_row = np.isfinite(gaps).any()
    differ = (gaps > tolerance).any()
    return bool(share_a_row and not differ)
