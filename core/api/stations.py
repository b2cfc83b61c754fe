"""The public table."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from dataclasses import MISSING, dataclass, field, fields, replace
from typing import Any, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array, Indices
from ..base.messages import SirgasError, abridge, tr
from ..base.numbers import to_number
from ..geodesy.projection import CoordinateSystem
from ..table.our_fields import to_list
from ..table.reading import Reading
from ..table.table import Table
from . import old_names, views
from .columns import both_have_index, given_columns, given_index, sized_column
from .coordinates import table_of_coordinates, warn_if_outside_projection
from .features import table_of_features
from .row_order import check_order, index_of, numbers_of_labels, placed_at
from .values import as_array, is_single, plain_column
from .warning import warn
from .wording import for_python, python_wording

Kind = TypeVar("Kind", bound="Stations")


@dataclass(init=False, repr=False, eq=False)
class Stations(old_names.OldFields):
    """A table of points with their columns, which every job takes and returns. Reading it changes nothing.

    Parameters
    ----------
    geodetic : array of shape (n, 3) or (n, 2)
        Longitude and latitude in degrees, and ellipsoidal height in metres. With a projected `crs`, east and north
        in its unit, and that height. With a geocentric one, X, Y and Z. As with `numpy.asarray`, an (n, 3) array of
        floats in degrees is not copied, and neither is a dict of lists and arrays.
    columns : dict or pandas.DataFrame, optional
        Each column is a list, an array, a Series, or one value for all rows. Jobs take the frame from the column
        "frame", the epoch from "epoch" and the names from "station". pandas objects must list their rows in one
        order. An index that has a name becomes a column.
    crs : str, optional
        The CRS of the coordinates, such as "EPSG:31983".

    Examples
    --------
    >>> points = [[191676.777, 8234464.621, 1106.0], [191700.0, 8234500.0, 1107.5]]
    >>> stations = Stations(points, {"station": ["M1", "M2"], "frame": "ITRF2020", "epoch": 2025.5}, crs="EPSG:32723")
    >>> stations["station"].tolist()
    ['M1', 'M2']
    >>> stations[stations.geodetic[:, 2] > 1107]
    <Stations: 1 row, frame ITRF2020, epoch 2025.5>
    station        lon_deg        lat_deg  ell_height
    M2       -47.879778707  -15.949683463   1107.5000
    Columns: station, frame, epoch
    """

    geodetic: Array
    """Longitude and latitude in degrees, and ellipsoidal height in metres or NaN, whatever the CRS."""
    columns: dict[str, Any] = field(default_factory=dict)
    """Each column by its name, as a list or an array."""
    steps: list[str] = field(default_factory=list)
    """What the job that made this table did, with its parameters and their sources."""
    warnings: list[str] = field(default_factory=list)
    """What that job found to be probably wrong."""
    conclusion: str = ""
    """Its result in a sentence. A selection of rows has none."""
    rejected: Stations = None  # type: ignore[assignment]
    """The rows that it left out, with the column "reason". None in a table that no job made."""
    _table: Table = None  # type: ignore[assignment]
    """All else that jobs know of these rows. Its own positions and columns may be out of date."""
    _index: Any = None
    """The pandas index that the constructor got, if any.

    Selections and results keep all of it, and `_table.row_numbers` says which of its labels are theirs.
    """
    readings: tuple[Reading, ...] = ()
    """How each table of the file that the rows came from was understood."""

    def __init__(
        self, geodetic: ArrayLike, columns: Any = None, *old_arguments: Any, crs: str | None = None, **attributes: Any
    ) -> None:
        """Make a table from coordinates and columns.

        Two kinds of caller give more. A script for release 1.1.0 may give any attribute of that release, by place or
        by name. `dataclasses.replace` gives every field of the original by name, its `_table` and `_index` too.
        """
        self._set_defaults()
        with python_wording():
            other_arguments = old_names.arguments_by_name(type(self), old_arguments, attributes)
            # This passes by `__setattr__`, so that the attributes of release 1.1.0 wait on the instance even in a
            # copy, which brings a `_table`. `_set_rows` moves them there.
            vars(self).update(other_arguments)
            self._set_rows(geodetic, columns, crs)
        # A script's subclass expects its `__post_init__` to be called. Ours would only set the rows a second time.
        subclass_has_post_init = type(self).__post_init__ is not Stations.__post_init__
        if subclass_has_post_init:
            self.__post_init__()

    def __post_init__(self) -> None:
        """Finish a script's own dataclass that extends this one. Its constructor replaces ours, and only assigns."""
        with python_wording():
            self._set_rows(self.geodetic, self.columns, crs=None)

    def _set_defaults(self) -> None:
        """Give each field that is a list or a dict an empty one of its own. The other defaults are the class's."""
        for member in fields(self):
            # An attribute of release 1.1.0 has a factory only as a placeholder: its default comes from `_table`.
            is_kept_in_table = member.name in old_names.ATTRIBUTES
            if member.default_factory is not MISSING and not is_kept_in_table:
                setattr(self, member.name, member.default_factory())

    def _set_rows(self, geodetic: Any, columns: Any, crs: str | None) -> None:
        """Set the positions, the columns, the pandas labels and the CRS from a constructor's arguments."""
        positions = table_of_coordinates(geodetic, crs)
        self.geodetic = positions.geodetic
        is_new = self._table is None  # A copy by `dataclasses.replace` has its original's, and keeps it.
        if is_new:
            self._table = positions
        # Release 1.1.0's arguments can group the vertices into fewer rows. So they come before the columns, which
        # must have a value for each row.
        old_names.move_to_table(self)
        self._set_columns_and_labels(geodetic, columns)
        if crs:
            # The CRS that was given prevails over that of a copy's original, and over the old argument `system`.
            self._table = replace(self._table, system=positions.system)
            warn_if_outside_projection(positions, self.values("station"))

    def _set_columns_and_labels(self, geodetic: Any, columns: Any) -> None:
        """Set the columns, and label the rows with the index of the constructor's pandas objects, if it got any.

        A copy by `dataclasses.replace` may have its original's labels already. It gets new ones only if both its
        positions and its columns bring an index.
        """
        index = given_index(geodetic, columns)
        self.columns = given_columns(columns, index, len(self))
        if index is None:
            return
        labels_of_original = self._own_index()
        if labels_of_original is None or both_have_index(geodetic, columns):
            self._label_rows(index)
        else:
            # As in `replace(stations, columns=data_frame)`: the positions are still in the original's order, so the
            # new columns must be too. The same holds for new positions beside the old columns.
            check_order("replace()", index, labels_of_original)

    def _label_rows(self, index: Any) -> None:
        """Give the rows these pandas labels, in place of any that they have."""
        if not self._has_original_vertex_count():
            # The labels are kept by the row numbers of `_table`, so it must first be renewed for the new positions.
            self._table = self._table_with(columns={})
        self._set_own_index(index)

    @staticmethod
    def from_features(features: Any, crs: str | None = None) -> Stations:
        """Return a table with a row for each point, line or polygon. `geodetic` then has a row for each vertex.

        Parameters
        ----------
        features : GeoDataFrame or dict
            A GeoJSON FeatureCollection, or anything whose `__geo_interface__` is one. The properties become columns.
        crs : str, optional
            The CRS of the coordinates. Without it, a GeoDataFrame's own, or else degrees.

        Examples
        --------
        >>> fence = {"type": "LineString", "coordinates": [[-47.88, -15.95], [-47.87, -15.95]]}
        >>> features = {"features": [{"geometry": fence, "properties": {"name": "Fence", "frame": "SIRGAS2000"}}]}
        >>> stations = Stations.from_features(features)
        >>> len(stations), len(stations.geodetic)
        (1, 2)
        """
        with python_wording():
            return Stations._from_table(table_of_features(features, crs))

    @property
    def crs(self) -> CoordinateSystem:
        """The CRS that the points are written in, with its `name` and its `definition`."""
        return self._table.crs

    def __len__(self) -> int:
        """Return the number of rows. A line or a polygon is one row, with several vertices in `geodetic`."""
        if self._has_original_vertex_count():
            return len(self._table)
        return len(self.geodetic)

    def __contains__(self, name: str) -> bool:
        """Return whether there is a column of this name, in any letter case."""
        return self._spelling(name) is not None or str(name).lower() in views.POSITION

    # Python would else loop over the rows by their numbers, until that fails.
    __iter__ = None

    @overload
    def __getitem__(self, key: str) -> Any: ...
    @overload
    def __getitem__(self: Kind, key: int | slice | Sequence[int] | np.ndarray) -> Kind: ...
    def __getitem__(self, key: Any) -> Any:
        """Return a column as a read-only array, for a name. For anything else, return the rows that `take` does.

        lon_deg, lat_deg and ell_height give the position, where no column has that name.
        """
        if isinstance(key, tuple):
            raise SirgasError(
                tr('Brackets take rows or a column, not both: [[0, 1]] for rows, ["station"][0] for a cell.')
            )
        if isinstance(key, str):
            column = as_array(self._column(key))
            column.flags.writeable = False  # It is a copy, so a change to it would be lost without a word.
            return column
        return self.take(key)

    def take(self: Kind, rows: ArrayLike | slice) -> Kind:
        """Return some rows, as a table of the same kind.

        Parameters
        ----------
        rows : mask, row numbers, slice or pandas.Index
            A mask has a True or False for each row. Numbers count from 0, or from the end if negative. A pandas
            mask whose index shows another order than the rows' is an error. In a table that was made of pandas
            objects, an Index chooses rows by their labels.

        Examples
        --------
        >>> stations = Stations([[-48, -16], [-47, -15], [-46, -14]], {"station": ["A", "B", "C"]})
        >>> stations.take([True, False, True]).values("station"), stations.take([2, 1]).values("station")
        (['A', 'C'], ['C', 'B'])
        """
        rows_by_place = numbers_of_labels(rows, self._own_index())  # This changes only a pandas Index.
        numbers = _row_numbers(rows_by_place, len(self))
        is_pandas_mask = index_of(rows) is not None and as_array(plain_column(rows)).dtype == bool
        if is_pandas_mask:
            self._check_order("rows=", rows)
        return self._selection(numbers)

    def values(self, name: str) -> list[Any]:
        """Return a column as a list of Python's own values, with None where it is empty.

        Parameters
        ----------
        name : str
            In any letter case. Like `dict.get`, this serves a column that may be absent: it is then all None.

        Examples
        --------
        >>> stations = Stations([[-48, -16]], {"station": ["A"]})
        >>> stations.values("station"), stations.values("tied_by")
        (['A'], [None])
        """
        if name not in self:
            return [None] * len(self)
        column = self._column(name)
        return to_list(column) if isinstance(column, np.ndarray) else list(column)

    def numbers(self, name: str) -> Array:
        """Return a column as an array of floats, with NaN where it is empty.

        Parameters
        ----------
        name : str
            In any letter case. A column that is absent is an error. Text that is no number gives NaN, with a warning.

        Examples
        --------
        >>> Stations([[-48, -16], [-47, -15]], {"pole": ["1,80", None]}).numbers("pole").tolist()
        [1.8, nan]
        """
        column = as_array(self._column(name))
        if column.dtype != object:
            return column.astype(float, copy=False)
        numbers = []
        texts = []
        for value in column:
            try:
                numbers.append(to_number(None if value is None else str(value)))
            except ValueError:
                numbers.append(np.nan)
                texts.append(f'"{value}"')
        if texts:
            warn(
                tr("The column {name} gives NaN for text that is no number: {texts}.", name=name, texts=abridge(texts))
            )
        return np.array(numbers, dtype=float)

    def to_pandas(self) -> Any:
        """Return a pandas DataFrame of the columns, with the position in lon_deg, lat_deg and ell_height.

        Its index is the one that the rows came with, or else their numbers.

        Examples
        --------
        >>> list(Stations([[-48, -16, 1100]], {"station": ["A"]}).to_pandas().columns)
        ['station', 'lon_deg', 'lat_deg', 'ell_height']
        """
        frame = views.as_data_frame(self._working_table())
        index = self._own_index()
        if index is not None:
            frame.index = index.set_names([None] * index.nlevels)  # The names are those of columns by now.
        return frame

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """A GeoJSON FeatureCollection. Its coordinates are in the table's own frame, not shifted to WGS 84."""
        return views.as_geojson(self._working_table())

    def __repr__(self) -> str:
        try:
            return views.as_text(self._working_table(), type(self).__name__)
        except SirgasError as error:
            return f"<{type(self).__name__}: {error}>"

    def __getattr__(self, name: str) -> Any:
        """Return a member that release 1.1.0 had. Python asks here only for a name that it has not found."""
        return old_names.get(self, name)

    def __setattr__(self, name: str, value: Any) -> None:
        """Put in `_table` what release 1.1.0 had here. Until a constructor has made that, it waits on the instance."""
        if name in old_names.ATTRIBUTES and self._table is not None:
            old_names.assign(self, name, value)
        else:
            super().__setattr__(name, value)

    @classmethod
    def _from_table(cls: type[Kind], table: Table) -> Kind:
        """Return a job's result as a public table. It shares no values with the job's input."""
        stations = cls.__new__(cls)  # The constructor is for a user's input, which a job's result is not.
        stations._set_defaults()
        stations._table = table.as_a(Table, columns={}, messages=[], conclusion=None, rejected=None)
        stations.geodetic = table.geodetic.copy(order="K")
        stations.columns = {name: copy.copy(values) for name, values in table.columns.items()}
        stations.steps = list(table.steps)
        stations.warnings = list(table.warnings)
        stations.conclusion = str(table.conclusion or "")
        stations.readings = tuple(map(for_python, table.readings))
        if table.rejected is not None:
            stations.rejected = Stations._from_table(table.rejected)
        for name in cls._added_fields():
            value = getattr(table, name)
            setattr(stations, name, Stations._from_table(value) if isinstance(value, Table) else value)
        return stations

    def _working_table(self) -> Table:
        """Return a `Table` for a job, with the positions and columns as the user has left them."""
        columns = {str(name): self._column(name) for name in self.columns}
        return self._table_with(columns)

    def _table_with(self, columns: dict[str, Any]) -> Table:
        """Return a copy of `_table` with these columns and the present positions."""
        positions = table_of_coordinates(self.geodetic, crs=None)
        table = replace(self._table, geodetic=positions.geodetic, columns=columns, readings=self.readings)
        if not self._has_original_vertex_count():
            table.row_of_vertex = positions.row_of_vertex
            table.row_numbers = positions.row_numbers
        return table

    def _selection(self: Kind, rows: Indices) -> Kind:
        """Return the rows of these numbers. A subclass whose members depend on the rows must update them too."""
        columns = self._working_table().columns
        # The working table has arrays of texts and dates as lists. In a selection they must stay the user's arrays.
        for name, values in self.columns.items():
            if isinstance(values, np.ndarray) and not is_single(values):
                columns[str(name)] = values
        table = self._table_with(columns).take(rows)
        selection = copy.copy(self)
        selection._table = table
        selection.geodetic = table.geodetic
        selection.columns = table.columns
        selection.steps = list(self.steps)
        selection.warnings = list(self.warnings)
        selection.conclusion = ""
        return selection

    def _own_index(self) -> Any:
        """Return the pandas labels of these rows, or None if they have only their numbers."""
        if self._index is None or not self._has_original_vertex_count():
            return None
        return self._index[self._table.row_numbers]

    def _set_own_index(self, labels: Any) -> None:
        """Keep each row's pandas label in `_index` at the row's number, where `_own_index` looks it up.

        The rows get no labels unless there is one for each. The counts can differ in a script for release 1.1.0, which
        may group labelled vertices into fewer rows, or assign another count of `row_numbers`.
        """
        if labels is None or len(labels) != len(self._table):
            self._index = None
        else:
            self._index = placed_at(labels, self._table.row_numbers)

    def _check_order(self, name: str, values: object) -> None:
        """Raise if `values` is a pandas object in another order than the rows. The error calls it `name`."""
        index = index_of(values)
        if index is None:
            return
        # An index that lists the stations' names in their order, as `set_index("station")` gives, needs no other check.
        names = self.columns.get("station", ())
        is_indexed_by_station = not is_single(names) and list(index) == list(names)
        if not is_indexed_by_station:
            check_order(name, index, self._own_index())

    def _has_original_vertex_count(self) -> bool:
        """Return whether `geodetic` has as many vertices as `_table`.

        A user may assign more or fewer. What `_table` knows of the rows then no longer holds, and each vertex is a row.
        """
        return len(self.geodetic) == len(self._table.row_of_vertex)

    def _spelling(self, name: str) -> str | None:
        """Return a column's name in the letter case that this table has it in, or None if there is no such column."""
        if name in self.columns:
            return name
        return next((own for own in self.columns if str(own).lower() == str(name).lower()), None)

    def _column(self, name: str) -> Any:
        """Return the column of this name with a plain value for each row, or else the coordinate of this name."""
        spelling = self._spelling(name)
        if spelling is not None:
            self._check_order(spelling, self.columns[spelling])
            return sized_column(spelling, self.columns[spelling], len(self))
        if str(name).lower() in views.POSITION:
            axis = views.POSITION.index(name.lower())
            table = self._table_with(columns={})
            return table.first_vertices(table.geodetic)[:, axis]
        names = ", ".join(map(str, self.columns)) or tr("nothing")
        raise SirgasError(tr('The table has no column "{name}". It has: {names}.', name=name, names=names))

    @staticmethod
    def _base_class() -> type[Stations]:
        """Return `Stations` itself. It is for `old_names`, which this module imports and which cannot import it."""
        return Stations

    @classmethod
    def _added_fields(cls) -> list[str]:
        """Return the names of the fields that a subclass adds, such as `tolerance` of `Residuals`."""
        inherited = {member.name for member in fields(Stations)}
        return [member.name for member in fields(cls) if member.name not in inherited]


def _row_numbers(rows: Any, count: int) -> Indices:
    """Return the numbers, from 0, of the rows that a mask, some numbers or a slice choose among `count`."""
    every_row = np.arange(count)
    if isinstance(rows, slice):
        return every_row[rows]
    is_one_row = is_single(rows)
    if is_one_row:
        rows = [rows]
    chosen = as_array(plain_column(rows))
    is_mask = chosen.dtype == bool and not is_one_row
    if is_mask:
        if len(chosen) != count:
            raise SirgasError(tr("The mask has {given} values for {count} rows.", given=len(chosen), count=count))
        return every_row[chosen]
    if not len(chosen):
        return every_row[:0]
    are_numbers = chosen.dtype.kind in "iuf"  # Signed integers, unsigned integers or floats.
    if not are_numbers or (chosen != np.floor(chosen)).any():
        raise SirgasError(tr("Rows are taken by their numbers, by a slice, or by a mask of only True and False."))
    is_outside = (chosen < -count) | (chosen >= count)
    if is_outside.any():
        raise SirgasError(
            tr(
                "There is no row {number}: the table has {count:# row|# rows}, numbered from 0.",
                number=chosen[is_outside][0].item(),
                count=count,
            )
        )
    return every_row[chosen.astype(np.intp)]
