"""Statistics in the log and as a table."""

from __future__ import annotations

import numpy as np

from ..core.messages import tr
from ..core.residuals import AXES, MEASURES
from .run import Run
from .writing import Output


def log_statistics(run: Run, statistics: dict[str, float]) -> None:
    run.log(tr("Differences of {count} points, in millimetres:", count=statistics["count"]))
    for axis, name in zip(AXES, (tr("east"), tr("north"), tr("up"))):
        values = {measure: statistics[f"{measure}_{axis}"] * 1e3 for measure in MEASURES}
        if not np.isnan(values["mean"]):
            line = tr("{axis}: mean {mean:.1f}, RMS {rms:.1f}, from {min:.1f} to {max:.1f}", axis=name, **values)
            run.log(line)


def write_statistics(output: Output, group_field: str, groups: dict[str, dict[str, float]]) -> None:
    columns: dict[str, object] = {group_field: list(groups)}
    for name in next(iter(groups.values())):
        values = [row[name] for row in groups.values()]
        columns[name] = values if isinstance(values[0], (int, str)) else np.array(values)
    output.write(columns)
