"""Stations as read from a file, and the names of the fields that describe them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .arrays import Array
from .epochs import calendar_date
from .messages import tr
from .projection import CoordinateSystem

ECEF = ("ecef_x", "ecef_y", "ecef_z")
VELOCITY = ("vel_x", "vel_y", "vel_z")
LOCAL_VELOCITY = ("vel_e", "vel_n", "vel_u")
SIGMA = ("sigma_e", "sigma_n", "sigma_u")
VELOCITY_SIGMA = ("vsigma_e", "vsigma_n", "vsigma_u")
SHIFT = ("shift_e", "shift_n", "shift_u")
DIFFERENCE = ("diff_e", "diff_n", "diff_u")
NORMALISED = ("norm_e", "norm_n", "norm_u")

SOLUTIONS = ("latest", "earliest", "all", "date")

Columns = dict[str, Any]
"""Field names to equally long lists, with None for unknown, or to arrays of floats, with NaN."""


def named(names: Sequence[str], rows: Array) -> Columns:
    """The columns of an array under their field names."""
    return dict(zip(names, rows.T))


def take(columns: Columns, rows: Sequence[int]) -> Columns:
    return {
        name: values[rows] if isinstance(values, np.ndarray) else [values[row] for row in rows]
        for name, values in columns.items()
    }


@dataclass
class Stations:
    """Positions with their fields. A row listed in `reasons` could not be used."""

    geodetic: Array
    columns: Columns
    reasons: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    """How the file was understood."""
    warnings: list[str] = field(default_factory=list)
    system: CoordinateSystem | None = None
    """The map projection that the file was in, if it was in one."""
    dates: set[str] = field(default_factory=set)
    """The columns of survey dates that the epochs are from, which do not apply to coordinates in a static frame."""

    def __len__(self) -> int:
        return len(self.geodetic)

    def keep(self, rows: Sequence[int]) -> None:
        self.geodetic = self.geodetic[list(rows)]
        self.columns = take(self.columns, list(rows))
        self.reasons = {new: self.reasons[old] for new, old in enumerate(rows) if old in self.reasons}

    def choose_solutions(self, which: str, epoch: float | None = None) -> None:
        """Keep one solution for each station, by its dates: solution numbers are not in time order."""
        if which == "all":
            return
        starts = [start or "" for start in self.columns["valid_from"]]
        ends = [end or "9999" for end in self.columns["valid_to"]]
        day = calendar_date(epoch).isoformat() if epoch else ""
        valid = [start <= day <= end for start, end in zip(starts, ends)]
        keys = {"latest": zip(ends, starts), "earliest": zip(starts, ends), "date": zip(valid, starts)}
        ranks = list(keys[which])
        worst_first = sorted(range(len(self)), key=ranks.__getitem__, reverse=which == "earliest")
        chosen = {(self.columns["station"][row], self.columns["domes"][row]): row for row in worst_first}
        if which == "date":
            self.reasons.update(
                {
                    row: tr("None of its solutions is valid on {day}.", day=day)
                    for row in chosen.values()
                    if not valid[row]
                }
            )
        self.notes.append(
            tr("Kept {kept} of {count} solutions: {which}.", kept=len(chosen), count=len(self), which=day or which)
        )
        self.keep(sorted(chosen.values()))


def merged(parts: dict[str, Stations]) -> Stations:
    """The stations of several files as one table, with each file's name in the field `file`."""
    if len(parts) == 1:
        return next(iter(parts.values()))
    systems = {part.system for part in parts.values()}
    whole = Stations(
        np.concatenate([part.geodetic for part in parts.values()]),
        {},
        system=systems.pop() if len(systems) == 1 else None,
        dates=set().union(*(part.dates for part in parts.values())),
    )
    spelling: dict[str, str] = {}
    first = 0
    for file, part in parts.items():
        for name, values in {"file": [file] * len(part), **part.columns}.items():
            column = whole.columns.setdefault(spelling.setdefault(name.lower(), name), [None] * len(whole))
            column[first : first + len(part)] = values.tolist() if isinstance(values, np.ndarray) else values
        whole.reasons.update({first + row: reason for row, reason in part.reasons.items()})
        whole.notes += [f"{file}: {note}" for note in part.notes]
        whole.warnings += [f"{file}: {warning}" for warning in part.warnings]
        first += len(part)
    for name, column in whole.columns.items():
        kinds = set(map(type, column))
        if str in kinds:
            whole.columns[name] = [None if value is None or value != value else str(value) for value in column]
        elif float in kinds:
            whole.columns[name] = np.array(column, dtype=float)
    return whole
