"""Which column of a table has which role, and its numbers with the right decimal mark."""

from __future__ import annotations

import re
from functools import partial

from ...arrays import Array
from ...messages import SirgasError, tr
from ...numbers import decimal_mark, parse_number
from ...table.headings import metres_in, plain, roles_of
from ...table.stations import OUR_FIELDS
from .sheet import Sheet


class Roles:
    def __init__(self, sheet: Sheet, names: dict[str, str]) -> None:
        """`names` are the headings, or the columns' numbers, that the user gave for some roles."""
        self.sheet = sheet
        headings = list(map(plain, sheet.headings))
        self.named = {
            role: headings.index(plain(name)) if plain(name) in headings else int(name) - 1
            for role, name in names.items()
        }
        self.used: dict[int, str] = {}
        self.marks: set[str] = set()
        """The decimal marks that the coordinates prove."""
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.candidates: dict[str | None, list[int]] = {role: [column] for role, column in self.named.items()}
        for column, role in enumerate(roles_of(sheet.headings)):
            if column not in self.named.values() and role not in self.named:
                self.candidates.setdefault(role, []).append(column)
        for named, other, kinds in (("x", "y", ("north", "lat")), ("y", "x", ("east", "lon"))):
            if named in self.named and other not in self.candidates and (kind := next(filter(self.has, kinds), None)):
                self.named[other] = self.column(kind)
                self.candidates[other] = [self.named[other]]

    def has(self, *roles: str) -> bool:
        return all(role in self.candidates for role in roles)

    def column(self, role: str) -> int:
        """The column of a role: among several, the one whose heading says it most exactly."""
        headings = self.sheet.headings

        def exactness(column: int) -> tuple[bool, ...]:
            text = plain(headings[column])
            is_ours = text in OUR_FIELDS and not text.endswith("dms") and "lat_dms" in headings
            is_specific = bool(re.search("el+ip|geo|epoc", text))
            return is_ours, is_specific, text == role, text != "id", headings[column].startswith("h")

        first, *others = sorted(self.candidates[role], key=exactness, reverse=True)
        may_repeat = role in ("station", "crs") or role.startswith("sigma")
        if others and not may_repeat and exactness(first) == exactness(others[0]):
            pair = {"first": headings[first], "second": headings[others[0]]}
            is_same_angle_twice = re.search("gms|dms", plain("".join(pair.values())))
            if self.sheet.columns[first] != self.sheet.columns[others[0]] and not is_same_angle_twice:
                raise self.sheet.document.error(
                    tr(
                        'the columns "{first}" and "{second}" could both be {role}. Rename one, or name the right one '
                        "under the advanced parameters.",
                        role=role,
                        **pair,
                    )
                )
        self.used[first] = role
        return first

    def heading(self, role: str) -> str:
        return self.sheet.headings[self.column(role)]

    def cells(self, role: str) -> list[str]:
        return self.sheet.columns[self.column(role)]

    def peek(self, role: str) -> list[str]:
        """The cells of the first column that may have this role, without taking it for that."""
        return self.sheet.columns[self.candidates[role][0]]

    def numbers(self, role: str, required: bool = False) -> Array:
        column, heading = self.column(role), self.heading(role)
        marks = self.sheet.marks(column)
        if len(marks) == 1:
            parse = partial(parse_number, decimal=marks.pop())
        else:
            parse = partial(self._unproven_number, marks=marks or self.marks, heading=heading)
        return self.sheet.parse(column, lambda text: parse(text.removesuffix("m")), required) * metres_in(heading)

    def _unproven_number(self, text: str, marks: set[str], heading: str) -> float:
        """A number in a column that does not prove one decimal mark."""
        mark = decimal_mark(text) or next((mark for mark in ".," if mark in text), None)
        if mark and not decimal_mark(text) and marks - {mark} and not (self.sheet.typed and mark == "."):
            raise SirgasError(
                tr(
                    '{name} "{value}" could have a decimal mark or a thousands mark. Write it without a thousands '
                    "mark, and with the decimal mark of the other numbers.",
                    name=heading,
                    value=text,
                )
            )
        return parse_number(text, mark or ".")
