"""A table's columns by their roles, read as stations."""

from __future__ import annotations

import re
from functools import partial

import numpy as np

from ..arrays import Array, length, vectors
from ..ellipsoid import SEMI_MAJOR_AXIS, geocentric_to_geodetic
from ..epochs import leading_parts, parse_epoch
from ..messages import SirgasError, tr
from ..numbers import decimal_mark, parse_angle, parse_number
from ..stations import ECEF, LOCAL_VELOCITY, SIGMA, VELOCITY, Columns, Stations
from . import utm
from .headings import metres_in, plain, role_of
from .options import Options
from .sheet import Sheet

# Where a table has more than one kind of coordinates, the first kind here is used.
POSITIONS = (ECEF, ("lon", "lat"), ("east", "north"), ("x", "y"))
_OURS = (
    "station",
    "domes",
    "frame",
    "epoch",
    "reason",
    "fid",
    "file",
    "geom",
    *ECEF,
    *VELOCITY,
    *LOCAL_VELOCITY,
    *SIGMA,
)


class Roles:
    """A sheet whose columns have been given their roles."""

    def __init__(self, sheet: Sheet, options: Options) -> None:
        self.sheet, self.options = sheet, options
        self.used: dict[int, str] = {}
        self.notes: list[str] = []
        self.warnings: list[str] = []
        named = {
            role: [plain(name) for name in sheet.headings].index(plain(name)) for role, name in options.columns.items()
        }
        self.candidates: dict[str | None, list[int]] = {}
        for column, heading in enumerate(sheet.headings):
            if column not in named.values():
                self.candidates.setdefault(role_of(heading), []).append(column)
        self.candidates.update({role: [column] for role, column in named.items()})
        if "z" in named:
            self.candidates.pop("height", None)
        self.position = next(
            roles for roles in POSITIONS[-1 if {"x", "y"} <= set(named) else 0 :] if all(map(self.has, roles))
        )
        proven = [sheet.marks(self.candidates[role][0]) for role in self.position]
        self.file_marks: set[str] = set().union(*proven)

    def has(self, role: str) -> bool:
        return role in self.candidates

    def column(self, role: str) -> int:
        """The column of a role: among several, the one whose heading says it most exactly."""
        headings = self.sheet.headings

        def exactness(column: int) -> tuple[bool, ...]:
            text = plain(headings[column])
            return bool(re.search("el+ip|geo|epoc", text)), text == role, text != "id", headings[column].startswith("h")

        ranked = sorted(self.candidates[role], key=exactness, reverse=True)
        if len(ranked) > 1 and role != "station" and exactness(ranked[0]) == exactness(ranked[1]):
            first, second = (self.sheet.columns[column] for column in ranked[:2])
            # Degrees beside their DMS form are the same angle twice.
            if first != second and not re.search("gms|dms", plain(headings[ranked[0]] + headings[ranked[1]])):
                problem = tr(
                    'the columns "{first}" and "{second}" could both be {role}. Rename one, or name the right one '
                    "under the advanced parameters.",
                    first=headings[ranked[0]],
                    second=headings[ranked[1]],
                    role=role,
                )
                raise self.sheet.document.error(problem)
        self.used[ranked[0]] = role
        return ranked[0]

    def numbers(self, role: str, required: bool = False) -> Array:
        column = self.column(role)
        marks = self.sheet.marks(column)
        if len(marks) == 1:
            parse = partial(parse_number, decimal=marks.pop())
        else:
            parse = partial(self._unproven_number, marks=marks or self.file_marks, heading=self.sheet.headings[column])
        return self.sheet.parse(column, parse, required) * metres_in(self.sheet.headings[column])

    def _unproven_number(self, text: str, marks: set[str], heading: str) -> float:
        """A number in a column that does not prove one decimal mark."""
        mark = decimal_mark(text) or next((mark for mark in ".," if mark in text), None)
        if mark and not decimal_mark(text) and marks - {mark} and not (self.sheet.typed and mark == "."):
            problem = tr(
                '{name} "{value}" could have a decimal mark or a thousands mark. Write it without a thousands mark, '
                "and with the decimal mark of the other numbers.",
                name=heading,
                value=text,
            )
            raise SirgasError(problem)
        return parse_number(text, mark or ".")

    def angles(self, role: str, axis: str) -> Array:
        column = self.column(role)
        self.file_marks |= {mark for mark in ".," if any(mark in cell for cell in self.sheet.columns[column])}

        def parse(text: str) -> float:
            try:
                return parse_number(text.replace(",", ".").replace(" ", "x"))
            except ValueError:
                return parse_angle(text, axis)

        degrees = self.sheet.parse(column, parse, required=True)
        if re.search(r"\((s|w|o)\)|\b(sul|sur|south|oeste|west)\b", plain(self.sheet.headings[column])):
            unsigned = [not re.search("[-+−A-Za-z]", cell) for cell in self.sheet.columns[column]]
            degrees[unsigned] *= -1
        return degrees

    def heights(self) -> Array:
        role = next((role for role in ("height", "z") if self.has(role)), None)
        if role:
            return self.numbers(role)
        self.warnings.append(tr("No column of ellipsoidal heights was found, so the points have no height."))
        return np.full(len(self.sheet.lines), np.nan)

    def kind(self) -> str:
        """X and Y can be anything, so their values decide, together with the CRS."""
        if self.position != ("x", "y"):
            return {"ecef_x": "geocentric", "lon": "geographic", "east": "projected"}[self.position[0]]
        cells = [cell for role in "xy" for cell in self.sheet.columns[self.column(role)][:200] if cell]
        if sum(not re.search(r"^\W*\d{4}|\d[.,' ]\d{3}[.,' ]\d", cell) for cell in cells) > len(cells) / 2:
            return "geographic"
        third = next((role for role in ("z", "height") if self.has(role)), None)
        if not third:
            return "projected"
        xyz = vectors(self.numbers("x", True), self.numbers("y", True), self.numbers(third))
        on_surface = np.abs(length(xyz) - SEMI_MAJOR_AXIS) < 1e5
        # UTM coordinates near 33° S are as far from their origin as the surface is from the geocentre.
        like_utm = (np.abs(xyz[:, 2]) < 1e4) & (xyz[:, :2] > 0).all(axis=1)
        if (on_surface & ~like_utm).any() or (self.options.system and self.options.system.kind == "geocentric"):
            self.position = ("x", "y", third)
            return "geocentric"
        return "projected"

    def stations(self) -> Stations:
        kind, system = self.kind(), None
        first, second = self.position[:2]
        if kind == "geocentric":
            geodetic = geocentric_to_geodetic(vectors(*(self.numbers(role, True) for role in self.position)))
        elif kind == "geographic":
            geodetic = vectors(self.angles(first, "lon"), self.angles(second, "lat"), self.heights())
        else:
            grid = vectors(self.numbers(first, True), self.numbers(second, True), self.heights())
            zones = self.sheet.columns[self.column("zone")] if self.has("zone") else None
            geodetic, system = utm.to_geodetic(grid, zones, self.options.system, self.sheet)

        columns: Columns = {}
        for role in filter(self.has, ("station", "domes", "frame")):
            columns[role] = [cell or None for cell in self.sheet.columns[self.column(role)]]
        if self.has("epoch"):
            columns["epoch"] = self.epochs()
        columns.update({role: self.numbers(role) for role in filter(self.has, (*VELOCITY, *SIGMA))})
        self.add_other_columns(columns)
        if self.sheet.ends_in_a_cut_number():
            self.warnings.append(
                str(self.sheet.document.error(tr("the last number looks cut short; check it."), self.sheet.lines[-1]))
            )
        meanings = ", ".join(f"{self.sheet.headings[column]} → {role}" for column, role in sorted(self.used.items()))
        kinds = {"geocentric": tr("geocentric"), "geographic": tr("geographic"), "projected": tr("projected")}
        self.notes.insert(0, tr("Coordinates are {kind}. Columns: {meanings}.", kind=kinds[kind], meanings=meanings))
        if len(self.file_marks) == 1:
            self.notes.append(tr("The decimal mark is {mark!r}.", mark=min(self.file_marks)))
        return Stations(geodetic, columns, self.sheet.reasons, self.notes, self.warnings, system)

    def epochs(self) -> Array:
        column = self.column("epoch")
        dates = leading_parts(set(self.sheet.columns[column]))
        day_first = any(first > 12 >= second for first, second in dates)
        month_first = any(second > 12 >= first for first, second in dates)
        if day_first and month_first:
            raise self.sheet.document.error(
                tr("some dates have the day first and others the month. Write them as 2022-07-03.")
            )
        if month_first:
            self.warnings.append(tr("Dates are read month first, as some of them are impossible day first."))
        elif dates:
            self.notes.append(tr("Dates are read day first: 03/07/2022 is 3 July."))
        return self.sheet.parse(column, partial(parse_epoch, month_first=month_first))

    def add_other_columns(self, columns: Columns) -> None:
        taken = set(_OURS)
        for column, (heading, cells) in enumerate(zip(self.sheet.headings, self.sheet.columns)):
            if column not in self.used and (heading or any(cells)):
                name = heading or f"column_{column + 1}"
                while name.lower() in taken:
                    name += "_2"
                taken.add(name.lower())
                columns[name] = _typed(cells, min(self.file_marks, default=".") if len(self.file_marks) < 2 else ".")


def _typed(cells: list[str], mark: str) -> object:
    """Numbers where nothing is lost by it. Codes such as 007, and 1.10 beside 1.1, stay text."""
    filled = set(cells) - {""}
    if filled and all(re.fullmatch(r"0|-?[1-9]\d{0,14}", cell, re.ASCII) for cell in filled):
        return [int(cell) if cell else None for cell in cells]
    if filled and all(re.fullmatch(rf"-?(0|[1-9]\d{{0,8}})([{mark}]\d{{1,9}})?", cell, re.ASCII) for cell in filled):
        numbers = {cell: parse_number(cell, mark) for cell in filled}
        if len(set(numbers.values())) == len(filled):
            return np.array([numbers.get(cell, np.nan) for cell in cells])
    return [cell or None for cell in cells]
