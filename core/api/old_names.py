"""The members that `Stations` had in release 1.1.0 for the jobs' sake. Scripts may use them; the docs do not."""

from __future__ import annotations

import copy
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import partial
from typing import Any

from ..base.messages import Level, Message, SirgasError, tr
from ..table.table import Table

ATTRIBUTES = (
    *("reasons", "system", "crs_epoch", "owners", "row_numbers", "shapes", "is_points", "has_heights", "is_part"),
    *("dates", "label", "written", "renamed"),
)
"""The attributes that `Stations` keeps in its `_table`."""
_TABLE_PROPERTIES = ("vertex_counts", "usable")
_TABLE_METHODS = (
    *("spelling", "has", "require", "vectors", "parse", "judge", "labels", "of_points", "mean", "points"),
    *("count_rows", "reject", "reject_where", "reject_vertices", "is_ours", "set_aside", "put", "rewrite"),
)
_NAME_IN_TABLE = {"owners": "row_of_vertex", "judge": "map_unique"}
"""The names that `Table` has changed."""
_NEWER_FIELDS = ("readings", "_table", "_index")
"""The fields that `Stations` has gained since. Its constructor takes them only by name, for `dataclasses.replace`."""


class _NotGiven:
    """The default of a field whose value `Table` chooses. As a factory it leaves no attribute on the class."""


@dataclass(init=False, repr=False, eq=False)
class OldFields:
    """The fields of release 1.1.0, in their order. A script's own dataclass makes its constructor from them.

    `Stations` declares anew those that it still has. The others are the `ATTRIBUTES`.
    """

    geodetic: Any
    columns: Any = field(default_factory=_NotGiven)
    reasons: Any = field(default_factory=_NotGiven)
    steps: Any = field(default_factory=_NotGiven)
    warnings: Any = field(default_factory=_NotGiven)
    system: Any = field(default_factory=_NotGiven)
    crs_epoch: Any = field(default_factory=_NotGiven)
    owners: Any = field(default_factory=_NotGiven)
    row_numbers: Any = field(default_factory=_NotGiven)
    shapes: Any = field(default_factory=_NotGiven)
    is_points: Any = field(default_factory=_NotGiven)
    has_heights: Any = field(default_factory=_NotGiven)
    is_part: Any = field(default_factory=_NotGiven)
    dates: Any = field(default_factory=_NotGiven)
    label: Any = field(default_factory=_NotGiven)
    conclusion: Any = field(default_factory=_NotGiven)
    written: Any = field(default_factory=_NotGiven)
    renamed: Any = field(default_factory=_NotGiven)
    rejected: Any = field(default_factory=_NotGiven)


def arguments_by_name(kind: Any, by_place: tuple[Any, ...], by_name: dict[str, Any]) -> dict[str, Any]:
    """Return the arguments that the constructor of `kind` got after `geodetic` and `columns`, all by their names.

    `kind` is `Stations` or a subclass. An argument that it does not take is a TypeError, as with any function.
    """
    if by_place and not isinstance(by_place[0], Mapping):  # That place is for the dict `reasons`, so this is a CRS.
        raise SirgasError(tr('Give the CRS by its name, as in crs="EPSG:31983".'))
    after_columns = [member.name for member in fields(OldFields)[2:]]
    names = [*after_columns, *kind._added_fields()]
    if len(by_place) > len(names):
        raise TypeError(f"{kind.__name__}() got too many positional arguments")
    for name in by_name:
        if name not in (*names, *_NEWER_FIELDS):
            raise TypeError(f"{kind.__name__}() got an unexpected keyword argument '{name}'")
    return dict(zip(names, by_place)) | by_name


def get(stations: Any, name: str) -> Any:
    """Return the attribute, property or method of this name that `Stations` had in release 1.1.0."""
    if name in ATTRIBUTES:
        return getattr(stations._table, _NAME_IN_TABLE.get(name, name))
    if name in _TABLE_PROPERTIES:
        return getattr(_table_of(stations), name)
    if name in _TABLE_METHODS:
        return partial(_call_table_method, stations, _NAME_IN_TABLE.get(name, name))
    if name in _METHODS_KEPT_HERE:
        return partial(_METHODS_KEPT_HERE[name], stations)
    raise AttributeError(f"'{type(stations).__name__}' object has no attribute '{name}'")


def assign(stations: Any, name: str, value: Any) -> None:
    """Set one of the `ATTRIBUTES`, in a new table, since copies of the stations share the present one."""
    if name == "row_numbers":
        _renumber_rows(stations, value)
    else:
        stations._table = replace(stations._table, **{_NAME_IN_TABLE.get(name, name): value})
    if hasattr(type(stations), name):  # A script's subclass has a default of its own, which would hide the table's.
        vars(stations)[name] = value


def _renumber_rows(stations: Any, row_numbers: Any) -> None:
    """Give the rows new numbers. Their pandas labels are found by those numbers, so they are stored anew."""
    labels = stations._own_index()
    stations._table = replace(stations._table, row_numbers=row_numbers)
    stations._set_own_index(labels)


def move_to_table(stations: Any) -> None:
    """Move the `ATTRIBUTES` that a constructor has left on the instance to its table."""
    # A script's dataclass may get its own first field by place. That place now belongs to `_table`, which release
    # 1.1.0 did not have, so the value has landed there.
    if not isinstance(stations._table, Table):
        raise TypeError(f"{type(stations).__name__}() takes its own fields only by their names")
    for name in ATTRIBUTES:
        value = vars(stations).pop(name, _NotGiven())
        if not isinstance(value, _NotGiven):
            assign(stations, name, value)


def _table_of(stations: Any) -> Table:
    """Return a `Table` that shares the positions and the columns of the stations, and has no messages yet."""
    return replace(stations._table, geodetic=stations.geodetic, columns=stations.columns, messages=[])


def _call_table_method(stations: Any, method: str, /, *arguments: Any, **keywords: Any) -> Any:
    """Call a method of `Table`, and copy what it changed back to the stations."""
    table = _table_of(stations)
    result = getattr(table, method)(*arguments, **keywords)
    stations._table = table
    stations.columns = table.columns
    stations.steps.extend(table.steps)
    return result


def _note(stations: Any, line: str) -> None:
    if line and line not in stations.steps:
        stations.steps.append(line)


def _warn(stations: Any, line: str) -> None:
    if line and line not in stations.warnings:
        stations.warnings.append(line)


def _draft(stations: Any, height_field: str | None = None) -> Any:
    """Return a working copy of the stations, in which a script can reject rows."""
    draft = stations._base_class()._from_table(_table_of(stations).draft(height_field))
    draft.rejected = stations.rejected
    draft._index = stations._index
    return draft


def _finished(stations: Any, original: Any, id_field: str = "station") -> Any:
    """Return the usable rows of a draft. The others go to `rejected`, as they stand in `original`."""
    table = _table_of(stations)
    # If no row is usable, `Table.finished` raises an error that must carry the draft's warnings.
    table.messages = [Message.quoting(line).at(Level.WARNING) for line in stations.warnings]
    table = table.finished(_table_of(original), id_field)
    finished = copy.copy(stations)
    finished._table = table
    finished.geodetic = table.geodetic
    finished.columns = table.columns
    finished.rejected = stations._base_class()._from_table(table.rejected)
    return finished


def _as_a(stations: Any, kind: type, **more: Any) -> Any:
    """Return the same table as a `kind`, which is a script's own subclass, with `more` attributes set."""
    members = {member.name: getattr(stations, member.name) for member in fields(stations._base_class())}
    return kind(**(members | more))


_METHODS_KEPT_HERE: dict[str, Any] = {
    "note": _note,
    "warn": _warn,
    "draft": _draft,
    "finished": _finished,
    "as_a": _as_a,
}
