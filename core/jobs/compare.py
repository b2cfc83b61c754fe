"""The job of sirgas:compare, and the kind of table that it shares with fit and experiments."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..arrays import Array, Mask, length
from ..messages import abridge, tr
from ..motion.uncertainty import ELLIPSE_95
from ..residuals import AXES, MEASURES, axis_names, differences, outliers, statistics
from ..table.stations import DIFFERENCE, NORMALISED, SIGMA, Columns, Stations, named
from .pairs import check_frames, pair, read_both


@dataclass(repr=False, eq=False)
class Residuals(Stations):
    """Points with their differences from a reference."""

    id_field: str = "station"
    unused: list[str] = field(default_factory=list)
    """The ids of the reference points that nothing matched."""
    tolerance: float = 0.0
    has_sigmas: bool = False

    @cached_property
    def differences(self) -> Array:
        return self.vectors(DIFFERENCE)

    @cached_property
    def statistics(self) -> dict[str, float]:
        return statistics(self.differences)

    @cached_property
    def outliers(self) -> Mask:
        return outliers(self.differences)

    @property
    def passed(self) -> int:
        return int((self.columns["diff_2d"] <= self.tolerance).sum())

    def statistics_by(self, name: str | None) -> list[dict[str, object]]:
        """A row for each value of a field, or one for all."""
        members: dict[str, list[int]] = {}
        for row, group in enumerate(self.values(name) if name else ["all"] * len(self)):
            members.setdefault("" if group is None else str(group), []).append(row)
        return [{"group": group, **statistics(self.differences[members[group]])} for group in sorted(members)]

    def verdicts(self) -> Iterator[str]:
        yield tr("The horizontal RMS is {rms:.1f} mm.", rms=self.statistics["rms_2d"] * 1e3)
        if self.tolerance:
            yield tr(
                "{passed} of {count:# point|# points} {passed:is|are} within the horizontal tolerance of "
                "{tolerance:g} mm.",
                passed=self.passed,
                count=len(self),
                tolerance=self.tolerance * 1e3,
            )
        sizes = length(self.vectors(NORMALISED)[:, :2]) if self.has_sigmas else np.array([])
        inside, count = int((sizes <= ELLIPSE_95).sum()), int(np.isfinite(sizes).sum())
        if count:
            yield tr("Within the 95% error ellipse: {inside} of {count:# point|# points}.", inside=inside, count=count)


def difference_columns(values: Array, sigmas: Array | None = None) -> Columns:
    columns = {**named(DIFFERENCE, values), "diff_2d": length(values[:, :2]), "diff_3d": length(values)}
    return columns if sigmas is None else columns | named(NORMALISED, values / np.where(sigmas > 0, sigmas, np.nan))


def compare(
    stations: Stations,
    reference: Stations,
    match: str = "id",
    input_id: str | None = None,
    reference_id: str | None = None,
    max_distance: float = 100.0,
    tolerance: float = 0.0,
    tick: Callable[[], None] = lambda: None,
) -> Residuals:
    """The stations that have a reference point, with input minus reference in `diff_e`, `diff_n` and `diff_u`."""
    table, reference = read_both(stations, reference)
    pairs = pair(table, reference, match, input_id, reference_id, max_distance, tick)
    check_frames(table, reference, pairs)
    tick()
    has_sigmas = table.has(*SIGMA[:2])
    sigmas = np.hypot(table.vectors(SIGMA), np.nan_to_num(reference.draft().vectors(SIGMA)[pairs.rows]))
    values = differences(table.points(), pairs.points)
    table.put({"ref_id": pairs.ids, **difference_columns(values, sigmas if has_sigmas else None)})
    table.system = table.crs.for_maps()
    residuals = table.finished(stations, pairs.id_field).as_a(
        Residuals, id_field=pairs.id_field, unused=pairs.unused, tolerance=tolerance, has_sigmas=has_sigmas
    )
    residuals.steps += _summary(residuals)
    residuals.conclusion = tr(
        "{count:# point lies|# points lie} {rms:.1f} mm from the reference (horizontal RMS).",
        count=len(residuals),
        rms=residuals.statistics["rms_2d"] * 1e3,
    )
    return residuals


def _summary(residuals: Residuals) -> Iterator[str]:
    yield tr("Differences of {count:# point|# points}, in millimetres:", count=len(residuals))
    for axis, name in zip(AXES, axis_names()):
        values = {measure: residuals.statistics[f"{measure}_{axis}"] * 1e3 for measure in MEASURES}
        if not np.isnan(values["mean"]):
            yield tr("{axis}: mean {mean:.1f}, RMS {rms:.1f}, from {min:.1f} to {max:.1f}", axis=name, **values)
    yield from residuals.verdicts()
    if flagged := residuals.take(np.flatnonzero(residuals.outliers)[:11]).labels(residuals.id_field):
        yield tr("Outliers, which remain in the statistics: {names}.", names=abridge(flagged))
