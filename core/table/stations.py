"""The one table, which a file, a chunk of a layer and every job's result all are, and the names of its fields."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from itertools import count, filterfalse
from typing import Any, TypeVar

import numpy as np

from ..arrays import Array, Indices, Mask, as_vectors, unknown, vectors
from ..geodesy.ellipsoid import geodetic_to_geocentric
from ..geodesy.projection import CoordinateSystem
from ..messages import Count, Names, SirgasError, tr
from ..numbers import not_a_number, to_number
from .headings import name_field
from .reading import Reading
from .rejections import Rejections

ECEF = ("ecef_x", "ecef_y", "ecef_z")
VELOCITY = ("vel_x", "vel_y", "vel_z")
LOCAL_VELOCITY = ("vel_e", "vel_n", "vel_u")
SIGMA = ("sigma_e", "sigma_n", "sigma_u")
VELOCITY_SIGMA = ("vsigma_e", "vsigma_n", "vsigma_u")
SHIFT = ("shift_e", "shift_n", "shift_u")
DIFFERENCE = ("diff_e", "diff_n", "diff_u")
NORMALISED = ("norm_e", "norm_n", "norm_u")

FROM_CRS = "frame_from"
"""The field in which import says "CRS" where nothing but the CRS gave the frame."""
SIGMA_OF = "sigma_of"
"""The field that says what the sigmas cover."""
OTHER_Z = "z_other"
"""The field for a Z that is no ellipsoidal height, where no geometry keeps it."""
NORMAL_HEIGHT = ("msl_height", "msl_factor", "msl_sigma", "msl_model")
COORDINATES = ("lat_deg", "lon_deg", "lat_dms", "lon_dms", "easting", "northing", "utm_zone", "ell_height")

# Our fields, each with those that stand beside it if it is ours and not a user's own of the same name.
OUR_FIELDS = {
    name: beside
    for names, beside in (
        (("frame", "epoch", "tied_by", SIGMA_OF, *ECEF, *VELOCITY, *SIGMA, *VELOCITY_SIGMA), ()),
        ((*LOCAL_VELOCITY, "vel_source"), ("vel_x",)),
        (("src_frame", "src_epoch", "params", *SHIFT), ("src_frame", "src_epoch", "params")),
        (("quake_m",), ("src_frame", "src_epoch", "params")),
        (COORDINATES, ("lat_dms", "easting", "lat_deg")),
        (NORMAL_HEIGHT, ("msl_height", "msl_factor", "msl_model")),
        (("ref_id", "diff_2d", "diff_3d", *DIFFERENCE, *NORMALISED), ("diff_e", "diff_2d", "diff_3d")),
        (("before_e", "before_n", "before_u", "outlier"), ("before_e", "diff_2d")),
        (("experiment", "rank"), ("experiment", "rank", "diff_2d")),
    )
    for name in names
}

Columns = dict[str, Any]
"""Field names to equally long lists, with None for unknown, or to arrays of floats, with NaN."""
Result = TypeVar("Result", bound="Stations")


def is_our_field(name: str, names: Iterable[str]) -> bool:
    """Whether a field is ours, in a table that has these fields."""
    present = {each.lower() for each in names} if name in OUR_FIELDS else set()
    return name in present and present.issuperset(OUR_FIELDS[name])


def named(names: Sequence[str], rows: Array) -> Columns:
    """The columns of an array under their field names."""
    return dict(zip(names, rows.T))


def geocentric_columns(geodetic: Array) -> Columns:
    return named(ECEF, geodetic_to_geocentric(geodetic))


@dataclass(repr=False, eq=False)
class Stations:
    """Positions with their fields.

    A job works on a `draft` of its input, where it lists the rows that it cannot use in `reasons`. The table that it
    returns is `finished`: those rows have gone to `rejected`, a table with the field `reason`.
    """

    geodetic: Array
    """Longitude and latitude in degrees, and ellipsoidal height or NaN, of each vertex. A point has one."""
    columns: Columns = field(default_factory=dict)
    reasons: dict[int, str] = field(default_factory=dict)
    steps: list[str] = field(default_factory=list)
    """What the reader or the job that made this table did."""
    warnings: list[str] = field(default_factory=list)
    system: CoordinateSystem | None = None
    """The CRS that the positions are written in."""
    crs_epoch: float | None = None
    owners: Indices = None  # type: ignore[assignment]
    """The row of each vertex."""
    row_numbers: Indices = None  # type: ignore[assignment]
    """Where each row stands in its file or layer, from 0."""
    shapes: list[bytes] | None = None
    """A layer's geometries as it stores them. The core only carries them along."""
    is_points: bool = True
    has_heights: bool = True
    is_part: bool = False
    """One chunk of a layer, in which no row may be usable though the run goes on."""
    dates: set[str] = field(default_factory=set)
    """The columns of survey dates that the epochs are from, which do not apply to coordinates in a static frame."""
    label: CoordinateSystem | None = None
    """The CRS that a file gives itself."""
    conclusion: str = ""
    """The result in a sentence."""
    written: frozenset[str] = frozenset()
    """The columns that a job has put here, as opposed to the input's own."""
    renamed: dict[str, str] = field(default_factory=dict)
    """The input's columns that made way for ours: each one's name here, and in the input."""
    rejected: Stations = None  # type: ignore[assignment]
    readings: tuple[Reading, ...] = ()
    """How each table of the file that these rows came from was understood."""
    reading: Reading | None = None
    """How a job is to take the columns. A chunk of a layer has that of its whole layer."""
    is_read: bool = False
    """That reading has been applied."""

    def __post_init__(self) -> None:
        self.geodetic = as_vectors(self.geodetic)
        if self.owners is None:
            self.owners = np.arange(len(self.geodetic))
        if self.row_numbers is None:
            self.row_numbers = np.arange(len(self.geodetic))

    def __len__(self) -> int:
        return len(self.row_numbers)

    def __repr__(self) -> str:
        return f"<{len(self)} stations: {', '.join(self.columns)}>"

    @property
    def crs(self) -> CoordinateSystem:
        """`system`, or plain degrees where there is none."""
        return self.system or CoordinateSystem.of("EPSG:4326")

    def spelling(self, name: str) -> str | None:
        """A field's name as this table has it, in whichever letter case."""
        if name in self.columns:
            return name
        return next((own for own in self.columns if own.lower() == name.lower()), None)

    def has(self, *names: str) -> bool:
        return all(map(self.spelling, names))

    def require(self, name: str, title: str = "INPUT") -> str:
        """A field that the user has named."""
        if not self.has(name):
            names = ", ".join(self.columns)
            raise SirgasError(
                tr('{name} has no field "{field}". It has: {names}.', name=title, field=name, names=names)
            )
        return name

    def values(self, name: str) -> list[Any]:
        """A field's values, all None if there is no such field."""
        values = self.columns[own] if (own := self.spelling(name)) else [None] * len(self)
        return plain(values) if isinstance(values, np.ndarray) else values

    def numbers(self, name: str) -> Array:
        """A field as numbers, NaN where it is empty. Text that is no number rejects its row."""
        if not (own := self.spelling(name)):
            return np.full(len(self), np.nan)
        values = self.columns[own]
        if isinstance(values, np.ndarray) or set(map(type, values)) <= {float, int, type(None)}:
            return np.array(values, dtype=float)

        def parse(value: object) -> float:
            try:
                return to_number(value)
            except ValueError:
                raise SirgasError(not_a_number(name, value)) from None

        return np.array(self.parse(values, parse), dtype=float)

    def vectors(self, names: Sequence[str]) -> Array:
        return vectors(*map(self.numbers, names))

    def parse(self, values: Sequence[object], parse: Callable[[Any], Any]) -> list[Any]:
        """Like `judge`, for each value as text."""
        return self.judge(parse, [None if value is None else str(value) for value in values])

    def judge(self, function: Callable[..., Any], *columns: Sequence[Hashable]) -> list[Any]:
        """What the function makes of each row, asked once for equal rows. One that it refuses is None, and rejected."""
        is_uniform = len(self) > 1 and all(list(column).count(column[0]) == len(self) for column in columns)
        if is_uniform:
            with contextlib.suppress(SirgasError):
                return [function(*(column[0] for column in columns))] * len(self)
        cases, results, problems = list(zip(*columns)), {}, {}
        for case in dict.fromkeys(cases):
            try:
                results[case] = function(*case)
            except SirgasError as error:
                problems[case] = str(error)
        if problems:
            self.reject({row: problems[case] for row, case in enumerate(cases) if case in problems})
        return list(map(results.get, cases))

    def labels(self, name: str = "station") -> list[str]:
        """What to call each row in a message."""
        pairs = zip(self.values(name), self.row_numbers.tolist())
        return [tr("row {number}", number=row + 1) if label in (None, "") else str(label) for label, row in pairs]

    def names_of(self, rows: Sequence[int] | Indices) -> Names:
        """What to call some rows in a warning."""
        return Names(self.take(rows[: Names.MOST + 1]).labels(name_field(self.columns)))

    @property
    def vertex_counts(self) -> Indices:
        return np.bincount(self.owners, minlength=len(self))

    def of_points(self, by_vertex: Array) -> Array:
        """Vectors for each vertex as vectors for each row, NaN unless the row is a single point."""
        by_row, is_single = unknown(len(self)), self.vertex_counts[self.owners] == 1
        by_row[self.owners[is_single]] = by_vertex[is_single]
        return by_row

    def first_vertices(self, by_vertex: Array) -> Array:
        """Vectors for each vertex as that of each row's first vertex, NaN for a row that has none."""
        counts = self.vertex_counts
        by_row = unknown(len(self))
        by_row[counts > 0] = by_vertex[(np.cumsum(counts) - counts)[counts > 0]]
        return by_row

    def mean(self, by_vertex: Array) -> Array:
        """Vectors for each vertex as their mean for each row."""
        if len(by_vertex) == len(self) and self.vertex_counts.all():
            return by_vertex.copy(order="K")
        sums = [np.bincount(self.owners, column, len(self)) for column in by_vertex.T]
        return (np.array(sums, dtype=float) / np.maximum(self.vertex_counts, 1)).T

    def points(self) -> Array:
        """The position of each row. One with several vertices is rejected, and rejected ones are NaN."""
        self.reject_where(self.vertex_counts > 1, tr("It is not a single point."))
        return np.where(self.usable[:, None], self.of_points(self.geodetic), np.nan)

    @property
    def usable(self) -> Mask:
        rows = np.ones(len(self), dtype=bool)
        rows[list(self.reasons)] = False
        return rows

    def count_rows(self, vertices: Mask | Indices) -> Count:
        """How many usable rows these vertices belong to."""
        return Count(self.usable[np.unique(self.owners[vertices])].sum())

    def reject(self, reasons: dict[int, str]) -> None:
        """A row keeps its first reason."""
        self.reasons = {**reasons, **self.reasons}

    def reject_where(self, rows: Mask, reason: str) -> None:
        self.reject(dict.fromkeys(np.flatnonzero(rows).tolist(), reason))

    def reject_vertices(self, reasons: dict[int, str]) -> None:
        self.reject({int(self.owners[vertex]): reasons[vertex] for vertex in sorted(reasons, reverse=True)})

    def note(self, line: str) -> None:
        if line and line not in self.steps:
            self.steps.append(line)

    def warn(self, line: str) -> None:
        if line and line not in self.warnings:
            self.warnings.append(line)

    def is_ours(self, name: str) -> bool:
        return is_our_field(name, self.columns)

    def set_aside(self, name: str) -> None:
        """Keep a user's column, if there is one of this name, under another."""
        if old := self.spelling(name):
            new = next(filterfalse(self.has, (f"{old[:8]}_{number}" for number in count(2))))
            self.columns = {new if each == old else each: values for each, values in self.columns.items()}
            self.renamed = {**self.renamed, new: self.renamed.get(old, old)}
            if old in self.written:
                self.written = self.written - {old} | {new}
            else:
                self.steps.append(kept_as(old, new))

    def put(self, columns: Columns) -> None:
        """Each column takes the place of our own of its name, in any letter case, or else goes last."""
        for name in [name for name in columns if not self.is_ours(name)]:
            self.set_aside(name)
        ours = {self.spelling(name): name for name in columns}
        self.columns = {ours.get(name, name): values for name, values in self.columns.items()} | columns
        self.written = self.written.union(columns)

    def rewrite(self, name: str, values: Any) -> None:
        """New values for one of the input's own columns."""
        self.columns[name], self.written = values, self.written | {name}

    def take(self: Result, rows: Sequence[int] | Indices) -> Result:
        """These rows, in this order."""
        rows = np.asarray(rows, dtype=np.intp)
        counts, indices = self.vertex_counts, rows.tolist()
        owners = np.repeat(np.arange(len(rows)), counts[rows])
        old_starts, new_starts = np.cumsum(counts) - counts, np.cumsum(counts[rows]) - counts[rows]
        vertices = np.arange(len(owners)) + (old_starts[rows] - new_starts)[owners]

        def taken(values: Any) -> Any:
            return values[rows] if isinstance(values, np.ndarray) else [values[row] for row in indices]

        return replace(
            self,
            geodetic=self.geodetic[vertices],
            columns={name: taken(values) for name, values in self.columns.items()},
            reasons={new: self.reasons[old] for new, old in enumerate(indices) if old in self.reasons},
            owners=owners,
            row_numbers=self.row_numbers[rows],
            shapes=self.shapes and taken(self.shapes),
        )

    def draft(self, height_field: str | None = None) -> Stations:
        """A copy for a job to work on. It shares the values, which no job changes in place."""
        for name, values in self.columns.items():
            if len(values) != len(self):
                sizes = {"given": len(values), "count": len(self)}
                raise SirgasError(tr("The column {name} has {given} values for {count} rows.", name=name, **sizes))
        table = self.as_a(Stations, columns=dict(self.columns), reasons=dict(self.reasons), steps=[], warnings=[])
        table.conclusion = ""
        if height_field:
            heights = table.numbers(table.require(height_field))[table.owners]
            table.geodetic, table.has_heights = np.column_stack([table.geodetic[:, :2], heights]), True
        return table

    def finished(self, original: Stations, id_field: str = "station") -> Stations:
        """The usable rows. The others are rejected as they stand in `original`, and at least one must remain."""
        left_out = sorted(self.reasons)
        rejected = original.as_a(Stations, reasons={}, steps=[], warnings=[], reading=None, is_read=False).take(
            left_out
        )
        rejected.put({"reason": [self.reasons[row] for row in left_out]})
        if len(left_out) == len(self) and not self.is_part:
            raise Rejections().add(rejected, id_field).none_usable(self.warnings)
        return replace(
            self.take(np.flatnonzero(self.usable)) if left_out else self, rejected=rejected, reading=None, is_read=False
        )

    def as_a(self, kind: type[Result], **more: Any) -> Result:
        """The same table as a job's own kind of result, which has more to say."""
        return kind(**{each.name: getattr(self, each.name) for each in fields(Stations)} | more)


def plain(values: Array) -> list[Any]:
    """Python's own values, with None for NaN."""
    if values.dtype.kind == "f" and (missing := ~np.isfinite(values)).any():
        values = np.where(missing, np.array(None), values)
    return values.tolist()


def kept_as(old: str, new: str) -> str:
    return tr('Your field "{old}" is kept as "{new}", since the result has one of that name.', old=old, new=new)
