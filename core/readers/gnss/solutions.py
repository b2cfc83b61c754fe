"""The choice among a station's several solutions, as it has after an earthquake or a change of antenna."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ...base.messages import Message, tr
from ...geodesy.epochs import calendar_date
from ...table.table import Table

_NO_START = ""
_NO_END = "9999"
"""These sort before and after every ISO date."""


class _Span(NamedTuple):
    """The first and the last day on which a solution is valid, as ISO dates."""

    start: str
    end: str

    def holds(self, day: str) -> bool:
        return self.start <= day <= self.end


def choose_solutions(stations: Table, which: str, epoch: float | None, marks: list[str] | None = None) -> Table:
    """Keep one solution for each station, by its dates: solution numbers are not in time order.

    `which` is one of `SOLUTIONS`, and `epoch` is the date for "date". `marks` tell apart the monuments that share a
    station's name, where the DOMES numbers do not.
    """
    if which == "all":
        return stations
    spans = [
        _Span(start or _NO_START, end or _NO_END)
        for start, end in zip(stations.columns["valid_from"], stations.columns["valid_to"])
    ]
    day = calendar_date(epoch).isoformat() if epoch else ""
    monuments = zip(stations.columns["station"], marks or stations.columns["domes"])
    rows_by_monument = defaultdict(list)
    for row, monument in enumerate(monuments):
        rows_by_monument[monument].append(row)
    kept_rows = sorted(_best_row(rows, spans, which, day) for rows in rows_by_monument.values())

    note = Message(
        "Kept {kept} of {count:# solution|# solutions}: {which}.",
        which=day or which,
        kept=len(kept_rows),
        count=len(stations),
    )
    stations.note(note)
    kept = stations.take(kept_rows)
    if which == "date":
        is_valid = np.array([spans[row].holds(day) for row in kept_rows])
        kept.reject_where(~is_valid, tr("None of its solutions is valid on {day}.", day=day))
    return kept


def _best_row(rows: list[int], spans: list[_Span], which: str, day: str) -> int:
    """Return the one of a monument's rows whose solution suits `which` best. Of equals, it is the last in the file."""
    last_first = reversed(rows)  # `max` and `min` take the first of equals.
    if which == "latest":
        return max(last_first, key=lambda row: (spans[row].end, spans[row].start))
    if which == "earliest":
        return min(last_first, key=lambda row: (spans[row].start, spans[row].end))
    # The best for a date is valid on it. Of two that are, it is the one that starts later.
    return max(last_first, key=lambda row: (spans[row].holds(day), spans[row].start))
