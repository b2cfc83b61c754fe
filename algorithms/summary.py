"""A run's residuals, and their statistics in the log and as a table."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..core.arrays import Array, Mask, length
from ..core.messages import abridge, tr
from ..core.residuals import AXES, MEASURES, outliers, statistics
from ..core.stations import DIFFERENCE, NORMALISED, Columns, named
from ..core.uncertainty import ELLIPSE_95
from .run import Run
from .writing import Output


def axis_names() -> list[str]:
    return [tr("East"), tr("North"), tr("Up")]


def difference_columns(values: Array, sigmas: Array | None = None) -> Columns:
    columns = {**named(DIFFERENCE, values), "diff_2d": length(values[:, :2]), "diff_3d": length(values)}
    return columns if sigmas is None else {**columns, **named(NORMALISED, normalised(values, sigmas))}


def normalised(values: Array, sigmas: Array) -> Array:
    return values / np.where(sigmas > 0, sigmas, np.nan)


@dataclass
class Residuals:
    labels: list[str]
    geodetic: Array
    values: Array
    tolerance: float = 0.0
    sigmas: Array | None = None

    @cached_property
    def statistics(self) -> dict[str, float]:
        return statistics(self.values)

    @cached_property
    def outliers(self) -> Mask:
        return outliers(self.values)

    @property
    def passed(self) -> int:
        return int((length(self.values[:, :2]) <= self.tolerance).sum())

    def verdicts(self) -> list[str]:
        lines = [tr("The horizontal RMS is {rms:.1f} mm.", rms=self.statistics["rms_2d"] * 1e3)]
        if self.tolerance:
            lines.append(
                tr(
                    "{passed} of {count} points are within the horizontal tolerance of {tolerance:g} mm.",
                    passed=self.passed,
                    count=len(self.labels),
                    tolerance=self.tolerance * 1e3,
                )
            )
        sizes = length(normalised(self.values, self.sigmas)[:, :2]) if self.sigmas is not None else np.array([])
        if count := int(np.isfinite(sizes).sum()):
            lines.append(
                tr(
                    "{inside} of {count} points lie within their 95% error ellipse.",
                    inside=int((sizes <= ELLIPSE_95).sum()),
                    count=count,
                )
            )
        return lines

    def log(self, run: Run) -> None:
        run.log(tr("Differences of {count} points, in millimetres:", count=len(self.labels)))
        for axis, name in zip(AXES, axis_names()):
            values = {measure: self.statistics[f"{measure}_{axis}"] * 1e3 for measure in MEASURES}
            if not np.isnan(values["mean"]):
                run.log(tr("{axis}: mean {mean:.1f}, RMS {rms:.1f}, from {min:.1f} to {max:.1f}", axis=name, **values))
        run.log(*self.verdicts())
        if flagged := [self.labels[row] for row in np.flatnonzero(self.outliers)]:
            run.log(tr("Outliers, which remain in the statistics: {names}.", names=abridge(flagged)))


def write_table(output: Output, rows: list[dict[str, Any]]) -> None:
    columns = {name: [row[name] for row in rows] for name in rows[0]}
    output.write(
        {name: np.array(values) if isinstance(values[0], float) else values for name, values in columns.items()}
    )
