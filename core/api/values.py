"""A user's arrays, pandas objects and dates, as the plain values that jobs take."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterable
from datetime import date
from typing import Any

import numpy as np

from ..base.arrays import Array, masked_as_nan
from ..base.messages import SirgasError, tr

_PLAIN_NUMBERS = {float, int, bool, type(None)}
_PLAIN_TEXTS = {str, type(None)}
# numpy's letters for the kinds of array.
_FLOAT_KIND = "f"
_INTEGER_AND_BOOLEAN_KINDS = "iub"
_DATE_KIND = "M"
_BYTES_KIND = "S"
_LARGEST_EXACT_FLOAT = 2**53
"""A larger whole number, such as a long code, would be rounded as a float."""
_CALENDAR_UNITS = ("Y", "M", "W", "D")


def is_single(value: object) -> bool:
    """Return whether this is one value, and not one for each row."""
    if isinstance(value, np.ndarray):
        return value.ndim == 0
    return isinstance(value, (str, bytes)) or not isinstance(value, Iterable)


def unwrapped(value: Any) -> Any:
    """Return the one value in an array of no dimensions, such as `np.array(2025.5)`, and anything else as it is."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        return value[()]
    return value


def plain_value(value: Any) -> Any:
    """Return Python's own number, text or date for one of numpy's or pandas', and None for an empty one."""
    pandas = sys.modules.get("pandas")  # If nobody has imported it, the value is none of its own.
    if pandas and (value is pandas.NA or value is pandas.NaT):
        return None
    if pandas and isinstance(value, pandas.Timestamp):
        return value.to_pydatetime(warn=False)
    if isinstance(value, np.datetime64):
        return _dates(np.array([value]))[0]
    if isinstance(value, np.timedelta64):  # numpy would give nanoseconds as a bare integer.
        value = value.astype("timedelta64[us]")
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and math.isnan(value):
        return None
    return value


def plain_column(values: Any) -> Any:
    """Return a column as an array of numbers or a list of plain values. One that is so already is not copied."""
    if hasattr(values, "to_numpy"):
        values = _from_pandas(values)
    if isinstance(values, np.ma.MaskedArray):
        values = values.tolist()  # A masked value becomes None.
    if isinstance(values, np.ndarray) and values.ndim == 1:
        if values.dtype.kind == _FLOAT_KIND:
            return values.astype(float, copy=False)
        if values.dtype.kind in _INTEGER_AND_BOOLEAN_KINDS:
            return values
        if values.dtype.kind == _DATE_KIND:
            return _dates(values)
        if values.dtype.kind == _BYTES_KIND:
            return [text.decode(errors="replace") for text in values.tolist()]
    if isinstance(values, list):
        types = set(map(type, values))
        if types <= _PLAIN_NUMBERS or types <= _PLAIN_TEXTS:
            return values
    return [plain_value(value) for value in values]


def _from_pandas(series: Any) -> Any:
    if isinstance(series.dtype, np.dtype):
        return series.to_numpy()
    return series.to_numpy(dtype=object)  # A nullable integer would else become a float.


def _dates(moments: Any) -> list[Any]:
    """Return dates, or dates with times. numpy would give nanoseconds as bare integers."""
    unit, _ = np.datetime_data(moments.dtype)
    if unit in _CALENDAR_UNITS:
        return moments.astype("datetime64[D]").tolist()
    return moments.astype("datetime64[us]").tolist()


def plain_epoch(epoch: Any) -> Any:
    """Return an epoch argument as a job takes it: one value, or a list with one for each row."""
    if epoch is None:
        return None
    if not is_single(epoch):
        column = plain_column(epoch)
        return column.tolist() if isinstance(column, np.ndarray) else column
    value = plain_value(unwrapped(epoch))
    if value is None:  # NaN or NaT must not pass for an argument that was left out.
        raise SirgasError(tr("The epoch is missing."))
    return value


def as_array(column: Any) -> Any:
    """Return a plain column as a new array: of numbers if it holds only numbers, and else of objects."""
    if isinstance(column, np.ndarray):
        return column.copy()
    types = set(map(type, column))
    if types == {int} or types == {bool}:
        return np.array(column)
    filled_types = types - {type(None)}
    has_long_integers = int in types and any(type(cell) is int and abs(cell) > _LARGEST_EXACT_FLOAT for cell in column)
    if filled_types and filled_types <= {float, int} and not has_long_integers:
        return np.array(column, dtype=float)  # None becomes NaN.
    # Given the column itself, numpy would make a second dimension of cells that are lists.
    array = np.empty(len(column), dtype=object)
    array[:] = column
    return array


def coordinate_rows(coordinates: Any) -> Array:
    """Return one point or many as an (n, 2) or (n, 3) array."""
    try:
        if hasattr(coordinates, "to_numpy"):  # By way of pandas' nullable floats, every empty value becomes NaN.
            coordinates = coordinates.astype("Float64").to_numpy(dtype=float, na_value=np.nan)
        rows = np.asarray(masked_as_nan(coordinates), dtype=float)
    except (TypeError, ValueError) as error:
        raise SirgasError(tr("The coordinates must be numbers: {cause}", cause=error)) from None
    if not rows.size:
        return rows.reshape(0, 3)
    if rows.ndim not in (1, 2) or rows.shape[-1] not in (2, 3):
        raise SirgasError(tr("Expected an array of shape (n, 2) or (n, 3), not {shape}.", shape=rows.shape))
    return np.atleast_2d(rows)


def json_value(value: Any) -> Any:
    """Return a plain value as JSON can hold it."""
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, date):
        return value.isoformat()
    if value is None or isinstance(value, (str, int)):
        return value
    return str(value)
