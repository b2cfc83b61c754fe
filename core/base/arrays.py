"""The array types of the core. Vectors are the rows of an (n, 3) array, and NaN means unknown."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .messages import SirgasError, tr

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Array = NDArray[np.float64]
    Mask = NDArray[np.bool_]
    Indices = NDArray[np.intp]
else:  # numpy 1.20, which QGIS's installers ship, has no NDArray.
    Array = Mask = Indices = np.ndarray


def vectors(first: ArrayLike, second: ArrayLike, third: ArrayLike) -> Array:
    """Return three columns as an (n, 3) array. Each column stays contiguous, which numpy works on fastest."""
    return np.array([first, second, third], dtype=float).T


def as_vectors(values: ArrayLike) -> Array:
    """Return a caller's vector, or list of vectors, as an (n, 3) array."""
    array = np.asarray(masked_as_nan(values), dtype=float)
    has_three_columns = array.ndim in (1, 2) and array.shape[-1] == 3
    if array.size and not has_three_columns:
        raise SirgasError(tr("Expected an array of shape (n, 3), not {shape}.", shape=array.shape))
    return array.reshape(-1, 3)


def masked_as_nan(values: Any) -> Any:
    """Return a masked array with NaN where it is masked. One of dates cannot hold NaN, and stays, as all else does."""
    if isinstance(values, np.ma.MaskedArray) and not np.issubdtype(values.dtype, np.datetime64):
        return np.where(values.mask, np.nan, values.data)
    return values


def dot(first: Array, second: Array) -> Array:
    """Return the scalar product of each pair of rows."""
    return np.einsum("ij,ij->i", first, second)


def length(rows: Array) -> Array:
    """Return the length of each row."""
    return np.sqrt(dot(rows, rows))


def within(values: Array, low: float, high: float) -> bool:
    """Return whether all values are in the range. NaN is in no range."""
    if values.strides == (0,):  # One value, repeated.
        values = values[:1]
    return bool(values.min(initial=high) >= low and values.max(initial=low) <= high)


def finite_rows(rows: Array) -> Mask:
    """Return which rows hold finite numbers only."""
    return np.isfinite(rows.sum(axis=1))


def are_equal(first: Array, second: Array) -> bool:
    """Return whether two arrays of one shape hold the same numbers, and NaN in the same places."""
    differs = first != second  # As NaN does from itself.
    return bool(np.isnan(first[differs]).all() and np.isnan(second[differs]).all())


def nan_vectors(count: int) -> Array:
    """Return that many vectors of NaN."""
    return np.full((3, count), np.nan).T


def repeated(value: float | None, shape: int | tuple[int, int]) -> Array:
    """Return an array of one number, or of NaN for None. It is read-only, and takes no memory."""
    return np.broadcast_to(np.array(value, dtype=float), shape)


def blocks(count: int, size: int = 8192) -> list[slice]:
    """Return slices that take rows a few at a time, so that the work on them stays in the processor's cache."""
    return [slice(first, first + size) for first in range(0, count, size)]
