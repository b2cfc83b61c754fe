"""The table that readers and jobs work on. Python's users get it as `Stations`."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, TypeVar

import numpy as np

from ..base.arrays import Array, Indices, Mask, as_vectors, nan_vectors, vectors
from ..base.messages import Count, Level, Message, Names, SirgasError, tr
from ..base.numbers import not_a_number, to_number
from ..base.repeats import is_uniform
from ..geodesy.projection import CoordinateSystem
from .headings import name_field
from .our_fields import Columns, is_our_field, to_list
from .reading import Reading
from .rejections import Rejections

Result = TypeVar("Result", bound="Table")


@dataclass(repr=False, eq=False)
class Table:
    """Positions with their fields.

    A job works on a `draft` of its input, where it lists the rows that it cannot use in `reasons`. The table that it
    returns is `finished`: those rows have gone to `rejected`, a table with the field `reason`.
    """

    geodetic: Array
    """Longitude and latitude in degrees, and ellipsoidal height or NaN, of each vertex. A point has one."""
    columns: Columns = field(default_factory=dict)
    """The fields, in their order, each with one value for each row."""
    reasons: dict[int, str] = field(default_factory=dict)
    """Why each rejected row of a draft cannot be used."""
    messages: list[Message] = field(default_factory=list)
    """The steps and warnings of the reader or the job that made this table."""
    system: CoordinateSystem | None = None
    """The CRS that the positions are written in."""
    crs_epoch: float | None = None
    """The coordinate epoch that a layer's CRS carries."""
    row_of_vertex: Indices = None  # type: ignore[assignment]
    """The row of each vertex."""
    row_numbers: Indices = None  # type: ignore[assignment]
    """Where each row stands in its file or layer, from 0."""
    shapes: list[bytes] | None = None
    """A layer's geometries as it stores them. They say how the vertices join, and `geodetic` where they are."""
    is_points: bool = True
    """The geometries are points, and not lines or polygons."""
    has_heights: bool = True
    """The geometries have a Z, or a field has given them heights."""
    is_part: bool = False
    """One chunk of a layer, in which no row may be usable though the run goes on."""
    dates: set[str] = field(default_factory=set)
    """The columns of survey dates that the epochs are from, which do not apply to coordinates in a static frame."""
    sessions: tuple[float, ...] = ()
    """When the points were observed, where a file says so beside coordinates at another epoch."""
    label: CoordinateSystem | None = None
    """The CRS that a file gives itself."""
    conclusion: Message | None = None
    """The result in a sentence."""
    written: frozenset[str] = frozenset()
    """The columns that a job has put here, as opposed to the input's own."""
    renamed: dict[str, str] = field(default_factory=dict)
    """The input's columns that made way for ours: each one's name here, and in the input."""
    rejected: Table = None  # type: ignore[assignment]
    """The rows that were left out of a finished table, with the field `reason`."""
    readings: tuple[Reading, ...] = ()
    """How each table of the file that these rows came from was understood."""
    reading: Reading | None = None
    """How a job is to take the columns. A chunk of a layer has that of its whole layer."""
    place_columns: tuple[str, ...] = ()
    """In a table of vertices: the columns of each one's feature and then, where they differ, part, ring and arc."""
    is_read: bool = False
    """That reading has been applied."""

    def __post_init__(self) -> None:
        self.geodetic = as_vectors(self.geodetic)
        if self.row_of_vertex is None:
            self.row_of_vertex = np.arange(len(self.geodetic))
        if self.row_numbers is None:
            self.row_numbers = np.arange(len(self.geodetic))

    def __len__(self) -> int:
        return len(self.row_numbers)

    def __repr__(self) -> str:
        return f"<{len(self)} stations: {', '.join(self.columns)}>"

    # Columns

    def spelling(self, name: str) -> str | None:
        """Return a field's name in the letter case that this table has it in, or None if there is no such field."""
        if name in self.columns:
            return name
        for own_name in self.columns:
            if own_name.lower() == name.lower():
                return own_name
        return None

    def has(self, *names: str) -> bool:
        """Return whether the table has all these fields, in any letter case."""
        return all(self.spelling(name) for name in names)

    def is_ours(self, name: str) -> bool:
        """Return whether the table has this field, and it is the plugin's and not a user's of the same name."""
        return is_our_field(name, self.columns)

    def require(self, name: str, title: str = "INPUT") -> str:
        """Return the name of a field that the user chose, or stop if the layer called `title` lacks it."""
        if not self.has(name):
            names = ", ".join(self.columns)
            raise SirgasError(
                tr('{name} has no field "{field}". It has: {names}.', name=title, field=name, names=names)
            )
        return name

    def values(self, name: str) -> list[Any]:
        """Return a field as a list, with None where it is empty. All are None if there is no such field."""
        own_name = self.spelling(name)
        if not own_name:
            return [None] * len(self)
        values = self.columns[own_name]
        return to_list(values) if isinstance(values, np.ndarray) else values

    def numbers(self, name: str) -> Array:
        """Return a field as numbers, NaN where it is empty or missing. Text that is no number rejects its row."""
        own_name = self.spelling(name)
        if not own_name:
            return np.full(len(self), np.nan)
        values = self.columns[own_name]
        # Parsing is slow, and most columns need none.
        if isinstance(values, np.ndarray) or set(map(type, values)) <= {float, int, type(None)}:
            return np.array(values, dtype=float)

        def parse(value: object) -> float:
            try:
                return to_number(value)
            except ValueError:
                raise SirgasError(not_a_number(name, value)) from None

        return np.array(self.parse(values, parse), dtype=float)

    def vectors(self, names: Sequence[str]) -> Array:
        """Return the `numbers` of three fields as an (n, 3) array."""
        return vectors(*(self.numbers(name) for name in names))

    def put(self, columns: Columns) -> None:
        """Add columns of ours. Each takes the place of our own of its name, or else goes last.

        A user's column of that name is set aside. So is one that would pass for ours beside the new columns.
        """
        not_ours = [name for name in columns if not self.is_ours(name)]
        for name in [*not_ours, *self._mistakable_beside(list(columns))]:
            self.set_aside(name)
        self._respell(list(columns))
        self.columns = self.columns | columns
        self.written = self.written.union(columns)

    def _mistakable_beside(self, new_names: list[str]) -> list[str]:
        """Return the user's columns that `is_ours` would take for ours, once the table has these fields too."""
        all_names = [*self.columns, *new_names]
        users_names = [name for name in self.columns if name not in self.written and not self.is_ours(name)]
        return [name for name in users_names if is_our_field(name, all_names)]

    def _respell(self, names: list[str]) -> None:
        """Give the columns that have these names in another letter case this spelling, each in its place."""
        new_names = {self.spelling(name): name for name in names}
        self.columns = {new_names.get(old, old): values for old, values in self.columns.items()}

    def rewrite(self, name: str, values: Any) -> None:
        """Give new values to one of the input's own columns."""
        self.columns[name] = values
        self.written = self.written | {name}

    def set_aside(self, name: str) -> None:
        """Rename the column of this name, if there is one, so that ours can take the name: "frame" to "frame_2"."""
        old = self.spelling(name)
        if not old:
            return
        new = self._free_name(old)
        self.columns = {new if own_name == old else own_name: values for own_name, values in self.columns.items()}
        name_in_input = self.renamed.get(old, old)
        self.renamed = {**self.renamed, new: name_in_input}
        if old in self.written:
            self.written = (self.written - {old}) | {new}
        else:
            self.note(kept_as(old, new))

    def _free_name(self, name: str) -> str:
        stem = name[:8]  # With "_2", that fills a Shapefile's 10 characters.
        number = 2
        while self.has(f"{stem}_{number}"):
            number += 1
        return f"{stem}_{number}"

    # Vertices

    @property
    def crs(self) -> CoordinateSystem:
        """The CRS of the positions: `system`, or plain degrees where there is none."""
        return self.system or CoordinateSystem.of("EPSG:4326")

    @property
    def vertex_counts(self) -> Indices:
        """How many vertices each row has."""
        return np.bincount(self.row_of_vertex, minlength=len(self))

    @property
    def is_lone_vertex(self) -> Mask:
        """Which vertices are the only one of their row, as a point's is."""
        return self.vertex_counts[self.row_of_vertex] == 1

    @property
    def _has_one_vertex_a_row(self) -> bool:
        """Whether the vectors of the vertices are those of the rows already. Picking them out would be slow."""
        starts_next_row = self.row_of_vertex[1:] > self.row_of_vertex[:-1]
        return len(self.row_of_vertex) == len(self) and bool(starts_next_row.all())

    def of_points(self, by_vertex: Array) -> Array:
        """Return for each row the vector of its only vertex, or NaN unless the row is a single point."""
        if self._has_one_vertex_a_row:
            return by_vertex.astype(float, order="F")
        is_single = self.is_lone_vertex
        by_row = nan_vectors(len(self))
        by_row[self.row_of_vertex[is_single]] = by_vertex[is_single]
        return by_row

    def first_vertices(self, by_vertex: Array) -> Array:
        """Return for each row the vector of its first vertex, or NaN if it has none."""
        if self._has_one_vertex_a_row:
            return by_vertex.astype(float, order="F")
        counts = self.vertex_counts
        has_vertices = counts > 0
        by_row = nan_vectors(len(self))
        by_row[has_vertices] = by_vertex[_starts(counts)[has_vertices]]
        return by_row

    def mean(self, by_vertex: Array) -> Array:
        """Return for each row the mean of its vertices' vectors, or 0 if it has none."""
        if self._has_one_vertex_a_row:
            return by_vertex.copy(order="K")
        sums = [np.bincount(self.row_of_vertex, weights=column, minlength=len(self)) for column in by_vertex.T]
        return (np.array(sums, dtype=float) / np.maximum(self.vertex_counts, 1)).T

    def points(self) -> Array:
        """Return the position of each row, NaN if it is rejected. A row with several vertices is rejected here."""
        self.reject_multipoints()
        points = self.of_points(self.geodetic)
        points[list(self.reasons)] = np.nan
        return points

    # Rejecting rows

    @property
    def usable(self) -> Mask:
        """Which rows have not been rejected."""
        is_usable = np.ones(len(self), dtype=bool)
        is_usable[list(self.reasons)] = False
        return is_usable

    def count_rows(self, vertices: Mask | Indices) -> Count:
        """Return how many usable rows these vertices belong to."""
        rows = np.unique(self.row_of_vertex[vertices])
        return Count(self.usable[rows].sum())

    def reject(self, reasons: dict[int, str]) -> None:
        """Reject these rows, each for its reason. A row that is rejected already keeps its first reason."""
        self.reasons = {**reasons, **self.reasons}

    def reject_where(self, rows: Mask, reason: str) -> None:
        """Reject the rows that are True, all for one reason."""
        self.reject(dict.fromkeys(np.flatnonzero(rows).tolist(), reason))

    def reject_multipoints(self) -> None:
        """Reject the rows that have several vertices."""
        reason = tr("It is not a single point. Make points of it first, with QGIS's tool Extract vertices.")
        self.reject_where(self.vertex_counts > 1, reason)

    def reject_vertices(self, reasons: dict[int, str]) -> None:
        """Reject the rows of these vertices. A row gets the reason of the first of its vertices that has one."""
        last_to_first = sorted(reasons, reverse=True)  # So that an earlier vertex overwrites a later one of its row.
        self.reject({int(self.row_of_vertex[vertex]): reasons[vertex] for vertex in last_to_first})

    def map_unique(self, function: Callable[..., Any], *columns: Sequence[Hashable]) -> list[Any]:
        """Return the function of each row's cells in these columns. It is called only once for equal rows.

        A row for which it raises `SirgasError` gets None, and is rejected with that error as its reason.
        """
        # Most layers have one frame and one epoch, and counting is much faster than hashing each row.
        if len(self) > 1 and all(is_uniform(column) for column in columns):
            first_row = [column[0] for column in columns]
            with contextlib.suppress(SirgasError):  # After an error, the general way below rejects the rows.
                return [function(*first_row)] * len(self)

        cells_by_row = list(zip(*columns))
        results = {}
        problems = {}
        for cells in dict.fromkeys(cells_by_row):
            try:
                results[cells] = function(*cells)
            except SirgasError as error:
                problems[cells] = str(error)
        if problems:
            self.reject({row: problems[cells] for row, cells in enumerate(cells_by_row) if cells in problems})
        return list(map(results.get, cells_by_row))

    def parse(self, values: Sequence[object], parse: Callable[[Any], Any]) -> list[Any]:
        """Return `parse` of each value as text, or of None. As in `map_unique`, a row that fails is rejected."""
        texts = [None if value is None else str(value) for value in values]
        return self.map_unique(parse, texts)

    # Messages

    @property
    def steps(self) -> Sequence[str]:
        """The steps of the work, as translated text."""
        return [str(message) for message in self.messages if message.level is Level.STEP]

    @property
    def warnings(self) -> Sequence[str]:
        """The warnings and alarms, as translated text."""
        return [str(message) for message in self.messages if message.level is not Level.STEP]

    def say(self, *messages: Message) -> None:
        """Add messages at their own levels, each only once."""
        for message in messages:
            if message not in self.messages:
                self.messages.append(message)

    def note(self, *messages: Message) -> None:
        """Add messages as steps of the work."""
        self.say(*(message.at(Level.STEP) for message in messages))

    def warn(self, *messages: Message) -> None:
        """Add messages as warnings."""
        self.say(*(message.at(Level.WARNING) for message in messages))

    def labels(self, name: str = "station") -> list[str]:
        """Return what to call each row in a message: its value in this field, or else its number."""
        return [
            tr("row {number}", number=row + 1) if label in (None, "") else str(label)
            for label, row in zip(self.values(name), self.row_numbers.tolist())
        ]

    def labelled_reasons(self, id_field: str = "station") -> list[tuple[str, str]]:
        """Return the label and the reason of each row, in a table of rejected rows."""
        if not self.has(id_field):
            id_field = name_field(self.columns)
        return list(zip(self.labels(id_field), self.columns["reason"]))

    def names_of(self, rows: Sequence[int] | Indices) -> Names:
        """Return the labels of the first few of these rows, for a warning."""
        first_rows = self.take(rows[: Names.MOST + 1])
        return Names(first_rows.labels(name_field(self.columns)))

    # Copies

    def take(self: Result, rows: Sequence[int] | Indices | Mask) -> Result:
        """Return a table of some rows: those with these numbers, in this order, or those that are True in a mask."""
        indices = self._row_indices(rows)
        index_list = indices.tolist()
        vertices, row_of_vertex = self._vertices_of(indices)

        def taken(values: Any) -> Any:
            if isinstance(values, np.ndarray):
                return values[indices]
            return [values[row] for row in index_list]

        return replace(
            self,
            geodetic=self.geodetic[vertices],
            columns={name: taken(values) for name, values in self.columns.items()},
            reasons={new: self.reasons[old] for new, old in enumerate(index_list) if old in self.reasons},
            row_of_vertex=row_of_vertex,
            row_numbers=self.row_numbers[indices],
            shapes=taken(self.shapes) if self.shapes else self.shapes,
        )

    def _vertices_of(self, rows: Indices) -> tuple[Indices, Indices]:
        """Return the indices of these rows' vertices, and the row of each in a table of only these rows.

        If the rows have 2, 1 and 3 vertices, then rows [2, 0] give vertices [3, 4, 5, 0, 1] in rows [0, 0, 0, 1, 1].
        """
        if self._has_one_vertex_a_row:
            return rows, np.arange(len(rows))
        old_counts = self.vertex_counts
        new_counts = old_counts[rows]
        new_row_of_vertex = np.repeat(np.arange(len(rows)), new_counts)
        place_in_row = np.arange(len(new_row_of_vertex)) - _starts(new_counts)[new_row_of_vertex]
        old_starts = _starts(old_counts)[rows]
        return old_starts[new_row_of_vertex] + place_in_row, new_row_of_vertex

    def _row_indices(self, rows: Sequence[int] | Indices | Mask) -> Indices:
        given = np.asarray(rows)
        if given.dtype == object:  # As pandas gives its nullable booleans.
            given = np.array(given.tolist())
        if given.dtype != bool:
            return np.asarray(given, dtype=np.intp)
        if given.shape != (len(self),):
            raise SirgasError(tr("The mask has {given} values for {count} rows.", given=given.size, count=len(self)))
        return np.flatnonzero(given)

    def draft(self, height_field: str | None = None) -> Table:
        """Return a copy for a job to work on, with no messages, and with the heights of `height_field` if given.

        It shares the columns' values, which no job changes in place.
        """
        for name, values in self.columns.items():
            if len(values) != len(self):
                raise SirgasError(
                    tr(
                        "The column {name} has {given} values for {count} rows.",
                        name=name,
                        given=len(values),
                        count=len(self),
                    )
                )
        table = self.as_a(Table, columns=dict(self.columns), reasons=dict(self.reasons), messages=[], conclusion=None)
        if height_field:
            heights = table.numbers(table.require(height_field))
            table.geodetic = np.column_stack([table.geodetic[:, :2], heights[table.row_of_vertex]])
            table.has_heights = True
        return table

    def finished(self, original: Table, id_field: str = "station") -> Table:
        """Return the usable rows of a draft. The others go to `rejected`, as they stand in `original`.

        It stops if no row is usable, unless the table is only one chunk of a layer.
        """
        left_out = sorted(self.reasons)
        untouched = original.as_a(Table, reasons={}, messages=[], reading=None, is_read=False)
        rejected = untouched.take(left_out)
        rejected.put({"reason": [self.reasons[row] for row in left_out]})
        if len(left_out) == len(self) and not self.is_part:
            rejections = Rejections().add(rejected.labelled_reasons(id_field))
            raise rejections.none_usable(self.messages)
        kept = self.take(self.usable) if left_out else self
        return replace(kept, rejected=rejected, reading=None, is_read=False)

    def as_a(self, kind: type[Result], **more: Any) -> Result:
        """Return the same table as a `kind`, such as a job's own class of result, with `more` attributes set."""
        attributes = {attribute.name: getattr(self, attribute.name) for attribute in fields(Table)}
        attributes.update(more)
        return kind(**attributes)


def kept_as(old: str, new: str) -> Message:
    """Return the message that a user's field was renamed."""
    return Message('Your field "{old}" is kept as "{new}", since the result has one of that name.', old=old, new=new)


def _starts(vertex_counts: Indices) -> Indices:
    """Return the index of each row's first vertex."""
    return np.cumsum(vertex_counts) - vertex_counts
