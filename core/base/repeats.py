"""Quick work on lists that repeat one value, as the frames of a layer's rows nearly always do."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np


def is_uniform(values: Sequence[Any] | np.ndarray) -> bool:
    """Return whether there are values, and all are equal."""
    if len(values) == 0 or values[0] != values[-1]:
        return False
    cells = values if isinstance(values, list) else list(values)
    return cells.count(values[0]) == len(values)


def array_of(function: Callable[[Any], Any], values: Sequence[Any], dtype: type) -> np.ndarray:
    """Return the function of each value, as an array. It is called only once if all the values are equal."""
    if is_uniform(values):
        return np.array([function(values[0])], dtype=dtype).repeat(len(values))
    return np.array([function(value) for value in values], dtype=dtype)


def list_of(function: Callable[[Any], Any], values: Sequence[Any]) -> list[Any]:
    """Return the function of each value. It is called only once if all the values are equal."""
    if is_uniform(values):
        return [function(values[0])] * len(values)
    return [function(value) for value in values]
