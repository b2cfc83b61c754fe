"""Stations as read from a file, and the names of the fields that describe them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .arrays import Array
from .messages import SirgasError, tr
from .projection import CoordinateSystem

ECEF = ("ecef_x", "ecef_y", "ecef_z")
VELOCITY = ("vel_x", "vel_y", "vel_z")
LOCAL_VELOCITY = ("vel_e", "vel_n", "vel_u")
SIGMA = ("sigma_e", "sigma_n", "sigma_u")
SHIFT = ("shift_e", "shift_n", "shift_u")
DIFFERENCE = ("diff_e", "diff_n", "diff_u")

SOLUTIONS = ("latest", "earliest", "all")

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

    def __len__(self) -> int:
        return len(self.geodetic)

    def keep(self, rows: Sequence[int]) -> None:
        self.geodetic = self.geodetic[list(rows)]
        self.columns = take(self.columns, list(rows))
        self.reasons = {new: self.reasons[old] for new, old in enumerate(rows) if old in self.reasons}

    def choose_solutions(self, which: str) -> None:
        """Keep one solution for each station, by its dates: solution numbers are not in time order."""
        if which not in SOLUTIONS:
            raise SirgasError(
                tr('The solution "{name}" is unknown. Use one of: {names}.', name=which, names=", ".join(SOLUTIONS))
            )
        if which == "all":
            return
        starts = [start or "" for start in self.columns["valid_from"]]
        ends = [end or "9999" for end in self.columns["valid_to"]]
        rows: Iterable[int] = sorted(range(len(self)), key=lambda row: (ends[row], starts[row]))
        if which == "earliest":
            rows = sorted(range(len(self)), key=lambda row: (starts[row], ends[row]), reverse=True)
        chosen = {(self.columns["station"][row], self.columns["domes"][row]): row for row in rows}
        self.notes.append(
            tr("Kept {kept} of {count} solutions: {which}.", kept=len(chosen), count=len(self), which=which)
        )
        self.keep(sorted(chosen.values()))
