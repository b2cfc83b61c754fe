"""One station's series: its velocity, its trajectory, and what is doubtful about them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..base.arrays import Array, Indices, length
from ..geodesy.ellipsoid import Points
from ..geodesy.epochs import NO_TIME, Span
from .earthquakes import CREEP_SHARE
from .midas import Velocity, midas, one_year_pairs
from .series_noise import NEAREST_EPOCHS, beyond_noise, largest_jump, least_velocity_sigmas, pair_sigmas, position_noise
from .steps import Cause, Step, stretch_numbers
from .trajectory import Trajectory, creep, creep_rate, fit_trajectory

MOST_FAR_EPOCHS = 0.1
"""The share of epochs that may be blunders. More of them are another mark, or follow a missing step."""
SAME_VELOCITY = (0.005, 0.005, 0.015)
"""Metres a year east, north and up, by which creep may change a velocity unremarked."""
VELOCITY_LIMIT = 2
"""Sigmas, beyond which two velocities differ."""
CREEP_PER_JUMP = CREEP_SHARE / np.log(10)
"""The size of a creep term that could not be fitted, as a share of its earthquake's jump. It is only a scale."""
SAME_CREEP = 1.0
"""Years between earthquakes, within which one creep term serves both."""
LONG_GAP = 1.0
"""Years without a row, in which a jump cannot be told from the velocity."""
BETWEEN_VISITS = 0.5
"""Years without a row, which part two visits of a campaign."""
FEWEST_VISITS = 3
"""A line passes through any two visits, so only a third can show a jump."""
LONGEST_CAMPAIGN_GAP = 0.75
"""The share of a campaign's years that one gap may take. With more, the other visits are too close to check it."""
AROUND_EPOCH = 0.25
"""Years from the row nearest to the wanted epoch, within which rows show where the station was then."""
FEWEST_AROUND = 3
MOST_AROUND = 9
"""The number of rows that check the position."""
MISFIT_LIMIT = 2
"""Sigmas of the position, beyond which the rows around it lie to one side of the trajectory."""
LARGEST_MISFIT = 0.01
"""Metres, horizontally, that get no warning."""
LARGEST_MISFIT_UP = 0.025
"""The same in height. The Amazon's floods put a sound station almost so far from its trajectory."""


@dataclass(frozen=True)
class StationSeries:
    """A solved station, as `solve` returns it. docs/reference/series.md gives the rules behind its properties.

    Vectors are in metres east, north and up from `origin`. For a station without heights, up is 0.
    Here a row is one of `epochs`, with its position.
    """

    name: str
    frame: str
    origin: Points
    epochs: Array
    """Rising, and each only once."""
    positions: Array
    steps: Sequence[Step]
    velocity: Velocity
    """Of the whole series, or only of its rows before an earthquake: see `solve`."""
    trajectory: Trajectory
    noise: Array
    """The sigmas of one position."""
    epoch: float
    """The wanted epoch: that of the position to report."""

    @property
    def years(self) -> float:
        return float(self.epochs[-1] - self.epochs[0])

    @property
    def years_outside(self) -> float:
        """How far the wanted epoch lies before or after the series."""
        return float(max(self.epochs[0] - self.epoch, self.epoch - self.epochs[-1], 0))

    @property
    def has_height(self) -> bool:
        return bool(self.origin.has_height[0])

    def without_unknown_up(self, east_north_up: Array) -> Array:
        """Return vectors with NaN for up if the station has no heights."""
        return east_north_up if self.has_height else east_north_up * [1, 1, np.nan]

    # The position at the wanted epoch

    @property
    def geodetic(self) -> Array:
        """The position at the wanted epoch, without the seasonal waves."""
        return self.origin.shifted(self.trajectory.at(np.array([self.epoch]), with_waves=False))[0]

    @property
    def sigmas(self) -> Array:
        """The sigmas of `geodetic`: those of the model, together with the misfit of the rows around it."""
        return np.hypot(self._model_sigmas, self._misfit)

    @cached_property
    def _model_sigmas(self) -> Array:
        """The trajectory's sigmas. They grow by the velocity's outside the series, and by creep that is not fitted."""
        sigmas = np.hypot(self.trajectory.sigmas_at(self.epoch, self.noise), self._extrapolation_sigmas)
        for earthquake_epoch, size in self._unfitted_creeps():
            if earthquake_epoch <= self.epoch:
                sigmas = np.hypot(sigmas, size * self._creep_beyond_jump(earthquake_epoch))
        return sigmas

    @property
    def _extrapolation_sigmas(self) -> Array:
        """What the velocity's sigmas come to over the years between the series and a wanted epoch outside it."""
        if self.is_in_unseen_creep:  # No row checks the creep there, so it counts as an error of the velocity.
            return self.velocity_sigmas * self.years_outside
        # Any other creep is in the trajectory, or `_model_sigmas` adds it by itself.
        return self._steady_velocity_sigmas * self.years_outside

    def _creep_beyond_jump(self, earthquake_epoch: float) -> Array:
        """Return the `creep` at the wanted epoch, less its mean over the later rows, which the fitted jump took up."""
        later_epochs = self.epochs[self.epochs >= earthquake_epoch]
        mean_creep = creep(later_epochs, earthquake_epoch).mean()
        return creep(np.array([self.epoch]), earthquake_epoch) - mean_creep

    @cached_property
    def _misfit(self) -> Array:
        """How far the rows around the wanted epoch lie to one side of the trajectory, or 0 if that is not clear."""
        rows = self._rows_around()
        two_nearest = rows[:2]
        if self._are_agreeing_outliers(two_nearest):
            # The station may have just moved, and in a median the other rows would outvote these two.
            rows = two_nearest
        elif len(rows) < FEWEST_AROUND:  # The median of fewer would follow a single blunder.
            return np.zeros(3)
        misfit = np.abs(np.median(self.trajectory.residuals[rows], axis=0))
        return np.where(misfit > MISFIT_LIMIT * self._model_sigmas, misfit, 0.0)

    def _rows_around(self) -> Indices:
        """Return the rows around the wanted epoch with no jump in between, outliers too, and the nearest first.

        They are those within AROUND_EPOCH of the nearest, up to MOST_AROUND. Farther rows make up FEWEST_AROUND,
        if the stretch has so many.
        """
        jump_epochs = self.trajectory.terms.jump_epochs
        is_in_same_stretch = stretch_numbers(jump_epochs, self.epochs) == stretch_numbers(jump_epochs, self.epoch)
        rows = np.flatnonzero(is_in_same_stretch)
        years_away = np.abs(self.epochs[rows] - self.epoch)
        is_around = years_away <= years_away.min() + AROUND_EPOCH
        count = np.clip(is_around.sum(), FEWEST_AROUND, MOST_AROUND)
        nearest_first = rows[np.argsort(years_away)]
        return nearest_first[:count]

    # The velocity at the wanted epoch

    @property
    def has_few_pairs(self) -> bool:
        """Whether the pairs are too few for their slopes to give the velocity's sigmas."""
        return bool(np.isnan(self.velocity.sigmas[0]))

    @property
    def _steady_velocity_sigmas(self) -> Array:
        """The velocity's sigmas without creep: those of MIDAS, or else those of the slope of one typical pair."""
        if not self.has_few_pairs:
            return self.velocity.sigmas
        epochs = self._velocity_epochs
        earlier, later = one_year_pairs(epochs, self._step_epochs).T
        typical_years = float(np.median(epochs[later] - epochs[earlier]))
        return pair_sigmas(typical_years, self.noise)

    @property
    def _velocity_epochs(self) -> Array:
        """The epochs that the velocity is from: all of them, or those before an earthquake."""
        # Either way they start at the first row, so the velocity's span of years says where they end.
        years_from_first = self.epochs - self.epochs[0]
        return self.epochs[years_from_first <= self.velocity.years]

    @property
    def velocity_sigmas(self) -> Array:
        """The sigmas of the velocity at the wanted epoch. They grow where creep keeps it from holding."""
        if self.velocity_holds:
            return self._steady_velocity_sigmas
        return np.hypot(self._steady_velocity_sigmas, self._velocity_error)

    @property
    def has_earlier_velocity(self) -> bool:
        """Whether the velocity is from the rows before an earthquake only."""
        return self.velocity.years < self.years

    @property
    def velocity_holds(self) -> bool:
        """Whether the station moves by its velocity at the wanted epoch, which creep can prevent."""
        limits = np.fmax(self.velocity.sigmas, SAME_VELOCITY)
        return bool((self._velocity_error <= limits).all())

    @property
    def _velocity_error(self) -> Array:
        """How far creep may put the motion at the wanted epoch from the velocity."""
        error = np.zeros(3)
        if self.trajectory.terms.creep_epochs:
            error += np.abs(self.trajectory.rate_at(self.epoch) - self.velocity.east_north_up)
        for earthquake_epoch, size in self._unfitted_creeps():
            later_epochs = self.epochs[self.epochs >= earthquake_epoch]
            velocity_has_later_pairs = np.ptp(later_epochs) >= 1 and not self.has_earlier_velocity
            if earthquake_epoch <= self.epoch:  # The station creeps at the wanted epoch.
                error += size * creep_rate(self.epoch, earthquake_epoch)
            elif velocity_has_later_pairs:  # It does not creep yet, but the later creep is in its velocity.
                error += size * creep_rate(later_epochs.mean(), earthquake_epoch)
        return error

    def _unfitted_creeps(self) -> list[tuple[float, Array]]:
        """Return the time and the likely size of each creep that has too few rows to fit."""
        creeps = []
        for step in self.steps_within:
            is_fitted = any(abs(step.epoch - fitted) < SAME_CREEP for fitted in self.trajectory.terms.creep_epochs)
            if step.cause is Cause.EARTHQUAKE and not is_fitted:
                creeps.append((step.epoch, CREEP_PER_JUMP * np.abs(self.trajectory.jump_at(step.epoch))))
        return creeps

    # Steps

    @property
    def _step_epochs(self) -> list[float]:
        return [step.epoch for step in self.steps]

    @property
    def steps_within(self) -> list[Step]:
        """The steps that have rows on both sides."""
        return [step for step in self.steps if self.epochs[0] < step.epoch <= self.epochs[-1]]

    @property
    def is_beyond_unknown_jump(self) -> bool:
        """Whether a step lies between the wanted epoch and every row, so that no row shows its jump."""
        wanted_stretch = stretch_numbers(self._step_epochs, self.epoch)
        return wanted_stretch not in stretch_numbers(self._step_epochs, self.epochs)

    @property
    def is_in_unseen_creep(self) -> bool:
        """Whether the wanted epoch is after an earthquake and before the first row, so that no row shows the creep."""
        earthquake_epochs = [step.epoch for step in self.steps if step.cause is Cause.EARTHQUAKE]
        return any(earthquake_epoch <= self.epoch < self.epochs[0] for earthquake_epoch in earthquake_epochs)

    @property
    def previous_jump(self) -> float:
        """Going back from the wanted epoch, the epoch at which the jumps first add up to more than noise, or NaN."""
        earlier_steps = [step for step in self.steps_within if step.epoch <= self.epoch]
        return self._epoch_beyond_noise(reversed(earlier_steps))

    @property
    def next_jump(self) -> float:
        """Going on from the wanted epoch, the epoch at which the jumps first add up to more than noise, or NaN."""
        later_steps = [step for step in self.steps_within if step.epoch > self.epoch]
        return self._epoch_beyond_noise(later_steps)

    def _epoch_beyond_noise(self, steps: Iterable[Step]) -> float:
        """Return the epoch of the first of these steps at which their jumps add up to more than noise, or NaN."""
        total = np.zeros((1, 3))
        counted_rows = set()
        for step in steps:
            next_row = int(np.searchsorted(self.epochs, step.epoch))
            if next_row in counted_rows:  # Steps with no row between them share one jump.
                continue
            counted_rows.add(next_row)
            total += self.trajectory.jump_at(step.epoch)
            if beyond_noise(total).any():
                return step.epoch
        return np.nan

    # Signs that the rows do not follow the trajectory

    @cached_property
    def unlisted_jump(self) -> Span | None:
        """The epochs of the rows on both sides of the largest jump that is no step, if there is one."""
        fitted_rows = np.searchsorted(self.epochs, self.trajectory.terms.jump_epochs)
        row = largest_jump(self.trajectory.residuals, fitted_rows)
        return None if row is None else Span.of(self.epochs[row - 1 : row + 1])

    @cached_property
    def unchecked_gap(self) -> Span | None:
        """The ends of a long gap that the velocity rests on, and in which a jump would not be seen, if there is one."""
        epochs = self._velocity_epochs
        row = _longest_spanned_gap(epochs, self._step_epochs)
        if row is None:
            return None
        gaps = np.diff(epochs)
        visit_count = 1 + (gaps > BETWEEN_VISITS).sum()
        visits_are_spread = gaps[row] <= LONGEST_CAMPAIGN_GAP * self.velocity.years
        if visit_count >= FEWEST_VISITS and visits_are_spread:  # A campaign, whose visits check each other.
            return None
        return Span.of([epochs[row], epochs[row + 1]])

    @property
    def is_scattered(self) -> bool:
        """Whether many positions lie far from the trajectory, as when two marks have one name."""
        return bool(beyond_noise(self.trajectory.residuals).mean() > MOST_FAR_EPOCHS)

    @property
    def is_off_trajectory(self) -> bool:
        """Whether the positions around the wanted epoch lie off the trajectory, as after a change of rate or a step."""
        return self._has_large_misfit() or self._are_nearest_rows_far()

    def _has_large_misfit(self) -> bool:
        east, north, up = self._misfit
        return bool(np.hypot(east, north) > LARGEST_MISFIT or up > LARGEST_MISFIT_UP)

    def _are_nearest_rows_far(self) -> bool:
        """Return whether most of the rows nearest to the wanted epoch, or the two nearest, lie far from the trajectory.

        `_misfit` can miss those: it takes no row beyond a jump, and it is 0 for rows that lie to both sides of the
        trajectory or within its sigmas.
        """
        nearest = np.argsort(np.abs(self.epochs - self.epoch))[:NEAREST_EPOCHS]
        are_most_far = beyond_noise(self.trajectory.residuals[nearest]).mean() > 0.5
        return bool(are_most_far) or self._are_agreeing_outliers(nearest[:2])

    def _are_agreeing_outliers(self, two_rows: Indices) -> bool:
        """Return whether two rows are far outliers that agree with each other, which blunders seldom do."""
        if len(two_rows) < 2:
            return False
        residuals = self.trajectory.residuals[two_rows]
        are_far = self.trajectory.is_outlier[two_rows] & beyond_noise(residuals)
        from_each_other = length(np.diff(residuals, axis=0))[0]
        from_trajectory = length(residuals).min()
        return bool(are_far.all() and from_each_other < from_trajectory)


def _longest_spanned_gap(epochs: Array, step_epochs: Sequence[float]) -> int | None:
    """Return the row before the longest gap that a pair of MIDAS spans, or None unless most pairs span a long gap."""
    gaps = np.diff(epochs)
    rows_before_gaps = np.flatnonzero(gaps > LONG_GAP)
    if not len(rows_before_gaps):
        return None
    earlier, later = one_year_pairs(epochs, step_epochs).T
    # A row for each pair, and a column for each long gap.
    spans = (earlier[:, None] <= rows_before_gaps) & (rows_before_gaps < later[:, None])
    share_of_pairs = spans.any(axis=1).mean()
    if share_of_pairs <= 0.5:
        return None
    rows_before_spanned_gaps = rows_before_gaps[spans.any(axis=0)]
    longest = gaps[rows_before_spanned_gaps].argmax()
    return int(rows_before_spanned_gaps[longest])


def distinct_epochs(epochs: Array, positions: Array) -> tuple[Array, Array, Indices]:
    """Return each of the rising epochs once, the median position at each, and for each row the index of its epoch.

    The epochs 2020, 2020, 2021 give 2020, 2021 and the indices 0, 0, 1.
    """
    is_new = np.diff(epochs, prepend=-np.inf) > NO_TIME
    first_rows = np.flatnonzero(is_new)
    epoch_of_row = np.cumsum(is_new) - 1
    counts = np.bincount(epoch_of_row)
    medians = np.empty((len(first_rows), 3))
    # np.median for each epoch would be slow. Sorted by epoch and then by value, each epoch's median is in its middle.
    for axis, values in enumerate(positions.T):
        ordered = values[np.lexsort((values, epoch_of_row))]
        lower_middle = ordered[first_rows + (counts - 1) // 2]
        upper_middle = ordered[first_rows + counts // 2]
        medians[:, axis] = (lower_middle + upper_middle) / 2
    return epochs[first_rows], medians, epoch_of_row


def solve(
    name: str,
    frame: str,
    origin: Points,
    epochs: Array,
    positions: Array,
    steps: Sequence[Step],
    epoch: float,
    stated_sigmas: Array,
) -> StationSeries | None:
    """Return the velocity and the trajectory of a series, or None if it has no pair of epochs for a velocity.

    If an earthquake follows the wanted `epoch`, and the rows before it give another velocity, that one is taken.
    `stated_sigmas` are those of a typical row, NaN if the rows have none.
    """
    trajectory = fit_trajectory(epochs, positions, steps)
    noise = position_noise(epochs, trajectory, stated_sigmas)
    velocity = _velocity(epochs, positions, steps, noise)
    if not velocity:
        return None
    later_earthquakes = [step.epoch for step in steps if step.cause is Cause.EARTHQUAKE and step.epoch > epoch]
    if later_earthquakes:
        is_before = epochs < later_earthquakes[0]
        before = _velocity(epochs[is_before], positions[is_before], steps, noise)
        if before and _differs(before, velocity):
            velocity = before
    return StationSeries(name, frame, origin, epochs, positions, steps, velocity, trajectory, noise, epoch)


def _velocity(epochs: Array, positions: Array, steps: Sequence[Step], noise: Array) -> Velocity | None:
    """Return the velocity by MIDAS, with sigmas no smaller than the positions' noise allows."""
    step_epochs = [step.epoch for step in steps]
    velocity = midas(epochs, positions, step_epochs)
    if not velocity:
        return None
    least_sigmas = np.nan_to_num(least_velocity_sigmas(epochs, step_epochs, noise))
    # Not fmax: the NaN of too few pairs must stay, since `has_few_pairs` goes by it.
    return velocity._replace(sigmas=np.maximum(velocity.sigmas, least_sigmas))


def _differs(part: Velocity, whole: Velocity) -> bool:
    """Return whether the velocity of a part of a series is not that of the whole."""
    limits = np.where(np.isnan(part.sigmas), SAME_VELOCITY, VELOCITY_LIMIT * part.sigmas)
    return bool((np.abs(part.east_north_up - whole.east_north_up) > limits).any())
