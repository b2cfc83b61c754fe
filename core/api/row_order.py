"""Values go to rows by their places, so a pandas index that shows another order is refused.

Aligning would be a guess: an index of 2, 0, 1 may be that of a sorted `to_pandas()`, or the rows' own.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..base.arrays import Indices
from ..base.messages import SirgasError, tr


def index_of(values: object) -> Any:
    """Return the index of a Series or a DataFrame, and None for anything else."""
    pandas = sys.modules.get("pandas")  # If nobody has imported it, the values are none of its own.
    if pandas and isinstance(values, (pandas.Series, pandas.DataFrame)):
        return values.index
    return None


def shared_index(named_values: Iterable[tuple[str, object]]) -> Any:
    """Return the index of the pandas objects among these, or None if there are none. All must be in one order."""
    shared = None
    for name, values in named_values:
        index = index_of(values)
        if index is None:
            continue
        if shared is not None:
            check_order(name, index, shared)
        if shared is None or is_row_numbers(shared):  # Labels say more than a count of the rows.
            shared = index
    return shared


def check_order(name: str, index: Any, own_index: Any) -> None:
    """Raise unless `index` lists the same rows as `own_index`, which is None for rows that have only their numbers.

    Two indexes of labels must be equal. Where either only counts 0, 1, 2, the other need only rise: 0, 2, 5 is what
    filtering leaves, in the same order, while 2, 0, 1 has been sorted and "A", "B", "C" cannot be checked.
    """
    if own_index is None or is_row_numbers(own_index):
        is_in_order = _is_rising(index)
    elif is_row_numbers(index):
        is_in_order = _is_rising(own_index)
    else:
        is_in_order = index.equals(own_index)
    if not is_in_order:
        raise SirgasError(
            tr(
                "The pandas index of {name} is not that of the rows, so its values could go to the wrong points. Put "
                "it in their order, as with .sort_index(). If it is in their order already, give its .to_numpy().",
                name=name,
            )
        )


def is_row_numbers(index: Any) -> bool:
    """Return whether an index counts from 0, as pandas' default does."""
    return index.equals(sys.modules["pandas"].RangeIndex(len(index)))


def _is_rising(index: Any) -> bool:
    """Return whether an index is of whole numbers that never fall, as a default one is after rows were dropped."""
    return len(index) < 2 or (index.dtype.kind in "iu" and index.is_monotonic_increasing)


def numbers_of_labels(rows: Any, own_index: Any) -> Any:
    """Return the numbers of the rows that a pandas Index chooses by their labels. Any other `rows` stays as it is.

    Among rows labelled "A", "B" and "C", the Index of "C" and "A" gives 2 and 0.
    """
    if own_index is None or not isinstance(rows, sys.modules["pandas"].Index):
        return rows
    if not own_index.is_unique or not rows.isin(own_index).all():
        raise SirgasError(tr("Rows are taken by their numbers, by a slice, or by a mask of only True and False."))
    return own_index.get_indexer(rows)


def placed_at(labels: Any, row_numbers: Indices) -> Any:
    """Return an index that has each label at its row's number. The places between repeat the first label.

    "A" and "B" at 3 and 1 give "A", "B", "A", "A".
    """
    in_order = np.arange(len(labels))
    if np.array_equal(row_numbers, in_order):
        return labels
    label_at_place = np.zeros(np.max(row_numbers) + 1, dtype=np.intp)
    label_at_place[row_numbers] = in_order
    return labels[label_at_place]


def index_columns(index: Any) -> dict[str, Any]:
    """Return the levels of an index that have a name, such as "station", as columns."""
    if index is None:
        return {}
    return {str(name): index.get_level_values(level) for level, name in enumerate(index.names) if name is not None}
