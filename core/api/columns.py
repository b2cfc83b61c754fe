"""The columns that a user gives to `Stations`, with one value for each row."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..base.messages import SirgasError, tr
from .row_order import index_columns, shared_index
from .values import is_single, plain_column, plain_value, unwrapped


def given_index(coordinates: Any, columns: Any) -> Any:
    """Return the index that the constructor's pandas objects share, or None if it got none."""
    given = []
    if getattr(coordinates, "ndim", 0) == 2:  # A Series is one point, and its index names the axes.
        given.append(("geodetic=", coordinates))
    if isinstance(columns, Mapping):
        given.extend(columns.items())
    else:
        given.append(("columns=", columns))
    return shared_index(given)


def both_have_index(coordinates: Any, columns: Any) -> bool:
    """Return whether the coordinates bring a pandas index, and so do the columns."""
    of_coordinates = given_index(coordinates, columns=None)
    of_columns = given_index(coordinates=None, columns=columns)
    return of_coordinates is not None and of_columns is not None


def given_columns(columns: Any, index: Any, count: int) -> dict[str, Any]:
    """Return the constructor's columns for `count` rows, after any that the named levels of `index` give.

    A dict of lists and arrays is returned itself and not a copy, since the user may still fill it.
    """
    if columns is None:
        columns = {}
    if not hasattr(columns, "items"):
        raise SirgasError(tr("The columns must be a dict or a DataFrame, not {kind}.", kind=type(columns).__name__))
    _refuse_repeated_names(columns)
    from_index = _columns_only_in_index(index, columns)
    if not from_index and _is_dict_of_lists_and_arrays(columns):
        _check_filled_lengths(columns, count)
        return columns
    all_columns = [*from_index.items(), *columns.items()]
    return {str(name): sized_column(name, values, count) for name, values in all_columns}


def _columns_only_in_index(index: Any, columns: Any) -> dict[str, Any]:
    """Return the named levels of an index as columns, less those whose name a column has, in any letter case."""
    column_names = {str(name).lower() for name, _ in columns.items()}
    return {name: values for name, values in index_columns(index).items() if name.lower() not in column_names}


def _check_filled_lengths(columns: dict[str, Any], count: int) -> None:
    """Raise unless each column has `count` values, or one for all rows, or is empty and still to be filled."""
    for name, values in columns.items():
        if not is_single(values) and len(values):
            _check_length(name, values, count)


def _refuse_repeated_names(columns: Any) -> None:
    """Raise for two columns of one name, which a DataFrame can have. One would be lost."""
    counts = Counter(str(name) for name, _ in columns.items())
    for name, count in counts.items():
        if count > 1:
            raise SirgasError(tr('Several columns are named "{name}". Give each a name of its own.', name=name))


def _is_dict_of_lists_and_arrays(columns: Any) -> bool:
    return isinstance(columns, dict) and all(isinstance(values, (list, np.ndarray)) for values in columns.values())


def sized_column(name: str, values: Any, count: int) -> Any:
    """Return a plain column with a value for each of `count` rows. A single value is repeated."""
    values = unwrapped(values)
    if is_single(values):
        return [plain_value(values)] * count
    column = plain_column(values)
    _check_length(name, column, count)
    return column


def _check_length(name: str, column: Any, count: int) -> None:
    if len(column) != count:
        raise SirgasError(
            tr("The column {name} has {given} values for {count} rows.", name=name, given=len(column), count=count)
        )
