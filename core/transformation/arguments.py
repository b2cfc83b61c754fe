"""A caller's epochs and velocities, as arrays with one for each point."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from numbers import Real
from typing import Union

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array, as_vectors, masked_as_nan
from ..base.messages import SirgasError, tr
from ..geodesy.epochs import decimal_year, decimal_years, parse_epoch

Epochs = Union[ArrayLike, date, Sequence[date]]
"""One epoch, or one for each point. A `datetime` and a pandas `Timestamp` are dates too."""


def epoch_for_each(epoch: Epochs, count: int) -> Array:
    """Return a decimal year for each of `count` points.

    A single epoch must be right. Among many, one that is missing or out of range fails only its own point, later.
    """
    values = np.asarray(masked_as_nan(epoch))
    if values.ndim == 0:
        years = np.array(parse_epoch(_single_value(values)))
    elif np.issubdtype(values.dtype, np.datetime64):
        years = decimal_years(values)
    elif values.dtype == object:  # A list of dates, or a pandas Series with a time zone.
        years = np.array([_as_decimal_year(value) for value in values], dtype=float)
    elif np.can_cast(values.dtype, float, casting="same_kind"):
        years = values.astype(float, copy=False)
    else:
        raise _not_epochs()
    return _one_each(years, (count,))


def velocity_for_each(velocities: ArrayLike, count: int) -> Array:
    """Return a velocity for each of `count` points, from one for all or one for each."""
    return _one_each(as_vectors(velocities), (count, 3))


def _single_value(values: np.ndarray) -> object:
    """Return the one value in an array of no dimensions."""
    if np.issubdtype(values.dtype, np.datetime64):
        return values[()]  # `item` would turn a date in nanoseconds into an integer.
    return values.item()


def _as_decimal_year(value: object) -> float:
    """Return a date or a number as a decimal year, and a missing one as NaN."""
    if value is None:
        return np.nan
    if isinstance(value, np.datetime64):
        return float(decimal_years(np.array(value)))
    if isinstance(value, date):
        is_missing = value != value  # pandas's NaT is a date that, like NaN, differs from itself.
        return np.nan if is_missing else decimal_year(value)
    if isinstance(value, Real):
        return float(value)
    raise _not_epochs()


def _not_epochs() -> SirgasError:
    return SirgasError(tr("An epoch for each point must be a decimal year or a date; parse_epoch converts text."))


def _one_each(values: Array, shape: tuple[int, ...]) -> Array:
    """Return the values with a row for each point: as they are, or a single one repeated."""
    try:
        return np.broadcast_to(values, shape)
    except ValueError:
        raise SirgasError(
            tr("There are {count} points but {given} epochs or velocities.", count=shape[0], given=len(values))
        ) from None
