"""The members that `Stations` had in release 1.1.0 for the jobs' sake. Scripts may use them; the docs do not."""

from __future__ import annotations

import copy
from collections.abc import Mapping
from dataclasses import fields, replace
from functools import partial
from typing import Any

from ..base.messages import Level, Message, SirgasError, tr
from ..table.table import Table

_ARGUMENTS = (
    *("reasons", "steps", "warnings", "system", "crs_epoch", "owners", "row_numbers", "shapes", "is_points"),
    *("has_heights", "is_part", "dates", "label", "conclusion", "written", "renamed", "rejected"),
)
"""The constructor's arguments in release 1.1.0, in their order after `geodetic` and `columns`."""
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


def arguments_by_name(kind: Any, by_place: tuple[Any, ...], by_name: dict[str, Any]) -> dict[str, Any]:
    """Return the arguments that the constructor of `kind` got after `geodetic` and `columns`, all by their names.

    `kind` is `Stations` or a subclass. An argument that it does not take is a TypeError, as with any function.
    """
    if by_place and not isinstance(by_place[0], Mapping):  # That place is for the dict `reasons`, so this is a CRS.
        raise SirgasError(tr('Give the CRS by its name, as in crs="EPSG:31983".'))
    names = [*_ARGUMENTS, *kind._added_fields(), "readings"]
    if len(by_place) > len(names):
        raise TypeError(f"{kind.__name__}() got too many positional arguments")
    for name in by_name:
        if name not in names:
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
    stations._table = replace(stations._table, **{_NAME_IN_TABLE.get(name, name): value})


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
