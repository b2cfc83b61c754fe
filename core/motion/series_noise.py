"""How noisy a station's positions are, and what in them is more than noise."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..base.arrays import Array, Indices, Mask, length
from .midas import SIGMA_PER_MAD
from .steps import stretch_numbers
from .trajectory import Trajectory

LARGEST_NOISE = 0.03
"""Metres, horizontally: well above that of a day's PPP."""
LARGEST_NOISE_UP = 3 * LARGEST_NOISE
USUAL_NOISE = (0.003, 0.003, 0.009)
"""Metres east, north and up: how well a good day of GNSS repeats."""
VISIT = 0.1
"""Years. Epochs within so long share their weather and their set-up, and count as one visit."""
FEWEST_SPARE_VISITS = 10
"""With fewer visits beyond the trajectory's terms, the scatter can be small by chance."""
NEAREST_EPOCHS = 5
"""So many epochs in a row show where the station is, whatever one or two of them say."""
JUMP_WINDOW = 2 * NEAREST_EPOCHS
"""Rows in which a jump is sought: those before it, and those after."""
JUMP_LIMIT = 5
"""Standard deviations of the noise from one epoch to the next."""


def beyond_noise(east_north_up: Array) -> Mask:
    """Return which differences are too large for the noise of a position."""
    is_far_horizontally = length(east_north_up[:, :2]) > LARGEST_NOISE
    is_far_vertically = np.abs(east_north_up[:, 2]) > LARGEST_NOISE_UP
    return is_far_horizontally | is_far_vertically


def position_noise(epochs: Array, trajectory: Trajectory, stated_sigmas: Array) -> Array:
    """Return the sigmas of one position: the scatter about the trajectory, but no less than the rows state.

    A few visits can agree by chance, so with few they are at least USUAL_NOISE.
    """
    noise = trajectory.scatter
    spare_visits = len(_visits(epochs)) - len(trajectory.coefficients)
    if spare_visits < FEWEST_SPARE_VISITS:
        noise = np.fmax(noise, USUAL_NOISE)
    return np.fmax(noise, stated_sigmas)


def least_velocity_sigmas(epochs: Array, step_epochs: Sequence[float], noise: Array) -> Array:
    """Return the sigmas of the slope of a line through one position for each visit, with a jump at each step.

    σ = noise / √Σ (t − t̄)², where t̄ is the mean epoch of the visits between the same two steps.
    """
    stretches = stretch_numbers(step_epochs, epochs)
    squared_years = 0.0
    for stretch in np.unique(stretches):
        visits = _visits(epochs[stretches == stretch])
        squared_years += ((visits - visits.mean()) ** 2).sum()
    return noise / np.sqrt(squared_years)


def pair_sigmas(years_apart: float, noise: Array) -> Array:
    """Return the sigmas of the slope between two positions."""
    return np.sqrt(2) * np.fmax(noise, USUAL_NOISE) / years_apart


def _visits(epochs: Array) -> Array:
    """Return the first epoch of each visit."""
    visit_numbers = (epochs - epochs[0]) // VISIT
    _, first_rows = np.unique(visit_numbers, return_index=True)
    return epochs[first_rows]


def largest_jump(residuals: Array, fitted_rows: Indices) -> int | None:
    """Return the first row after the largest lasting jump in the residuals, if any is more than noise.

    `fitted_rows` are the first after each jump that the trajectory has already. Those are passed over, and so
    is the fast creep in the rows next to them.
    """
    if len(residuals) < JUMP_WINDOW:
        return None
    window_has_jump, sizes = _jumps_in_windows(residuals)  # Both by the row that a window starts at.
    while window_has_jump.any():
        starts = np.flatnonzero(window_has_jump)
        start = int(starts[sizes[starts].argmax()])
        row = start + _best_split(residuals[start : start + JUMP_WINDOW])
        if row not in fitted_rows:
            return row
        # Drop the windows that start near this fitted jump. The one just tried is among them, so the search ends.
        window_has_jump[max(row - JUMP_WINDOW, 0) : row + JUMP_WINDOW] = False
    return None


def _jumps_in_windows(residuals: Array) -> tuple[Mask, Array]:
    """Return whether the two halves of a window of rows differ by more than noise, and by how many metres.

    Window i holds the JUMP_WINDOW rows from row i on.
    """
    halves = sliding_window_view(residuals, NEAREST_EPOCHS, axis=0)  # By first row, component, and row within the half.
    first_halves = slice(None, -NEAREST_EPOCHS)
    second_halves = slice(NEAREST_EPOCHS, None)

    medians = np.median(halves, axis=2)
    jumps = medians[second_halves] - medians[first_halves]
    # The difference of two neighbours has √2 times the noise of one, and a jump spoils only one such difference.
    between_neighbours = np.abs(np.diff(residuals, axis=0))
    noise = SIGMA_PER_MAD * np.median(between_neighbours, axis=0) / np.sqrt(2)
    significant_jumps = np.where(np.abs(jumps) > JUMP_LIMIT * noise, jumps, 0)

    means = halves.mean(axis=2)  # The medians differ alike for some rows around a jump, but the means peak at it.
    sizes = length(means[second_halves] - means[first_halves])
    return beyond_noise(significant_jumps), sizes


def _best_split(residuals: Array) -> int:
    """Return the row at which a window best parts into two levels. Near an end of the series it is not the middle."""
    return min(range(1, len(residuals)), key=lambda row: _spread(residuals[:row]) + _spread(residuals[row:]))


def _spread(residuals: Array) -> float:
    """Return the sum of the rows' distances from their median."""
    return float(length(residuals - np.median(residuals, axis=0)).sum())
