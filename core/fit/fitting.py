"""Fitting a correction to control stations, with outliers set aside and each station judged by the others."""

from __future__ import annotations

from collections.abc import Callable
from itertools import compress
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, Mask
from ..base.messages import SirgasError
from ..comparison.residuals import outliers
from ..motion.earthquakes import Earthquake
from .correction import Control, Correction, Route

ROUNDS = 4
"""The most times that outliers are sought."""
BLUNDER = 5.0
"""Robust standard deviations. Real residuals have long tails, and cutting those off would make the sigmas too small."""
POSITION = 0
HEIGHT = 1
"""The columns of `Fit.unused`. A station whose position is set aside loses its height too."""


class Fit(NamedTuple):
    """A correction, and how it fares at each of the control stations, the outliers too."""

    correction: Correction
    predicted: Array
    """For each station, the offset by a fit that left it out."""
    sigmas: Array
    """Those of `predicted`."""
    unused: Mask
    """What was set aside as an outlier: a row for each station, and the columns POSITION and HEIGHT."""
    suspects: Mask
    """The outliers that had to stay in, since too few stations would have remained."""


def fit(
    method: str,
    route: Route,
    epoch: float,
    control: Control,
    robust: bool = True,
    tick: Callable[[], None] = lambda: None,
    earthquakes: tuple[Earthquake, ...] = (),
) -> Fit:
    """Fit a correction, without its outliers if `robust`. `tick` is called between rounds, and may cancel."""

    def fit_without(unused: Mask) -> Fit:
        correction = Correction(method, route, epoch, _remaining(control, unused), earthquakes=earthquakes)
        return _cross_validated(correction, control, unused)

    with_all = fit_without(np.zeros((len(control.names), 2), dtype=bool))
    if not robust:
        return with_all
    if earthquakes:
        return _without_local_outliers(with_all, control, fit_without, tick)
    return _without_outliers(with_all, control, fit_without, tick)


def _without_outliers(
    fitted: Fit, control: Control, fit_without: Callable[[Mask], Fit], tick: Callable[[], None]
) -> Fit:
    """Return the fit without the stations that stand out from the others. `fitted` is the fit with all of them.

    They are first sought in the offsets themselves, which no blunder can bend, and then in what a fit leaves.
    """
    tick()
    unused = _standing_out(control.offsets)
    if unused.any():
        try:
            fitted = fit_without(unused)
        except SirgasError:  # Too few would remain, or they would lie on a line.
            return _with_suspects(fitted, unused)

    for _ in range(ROUNDS - 1):  # The search in the offsets was the first round.
        tick()
        # Every station is judged anew, so one that was set aside can come back.
        unused = _standing_out(_weighted_misfits(fitted, control))
        if np.array_equal(unused, fitted.unused):
            break
        try:
            fitted = fit_without(unused)
        except SirgasError:
            return _with_suspects(fitted, unused)
    return fitted


def _standing_out(misfits: Array) -> Mask:
    """Return the positions and the heights whose misfits are far from the others', in the form of `Fit.unused`."""
    has_bad_position = outliers(misfits[:, :2], BLUNDER)
    has_bad_height = outliers(misfits[:, 2:], BLUNDER)
    return np.column_stack([has_bad_position, has_bad_position | has_bad_height])


def _weighted_misfits(fitted: Fit, control: Control) -> Array:
    """Return what a fit leaves, scaled down where a station is hard to predict, as at the network's edge."""
    typical_sigmas = np.median(np.nan_to_num(fitted.sigmas), axis=0)
    with np.errstate(invalid="ignore"):  # A sigma of 0 or NaN can give NaN here, and fmin then takes the 1.
        weights = np.fmin(typical_sigmas / fitted.sigmas, 1)
    return (control.offsets - fitted.predicted) * weights


def _without_local_outliers(
    fitted: Fit, control: Control, fit_without: Callable[[Mask], Fit], tick: Callable[[], None]
) -> Fit:
    """Return the fit without the stations that miss by many of their own sigmas. They go one at a time.

    Near a rupture a large offset is no blunder, so the stations cannot be compared with each other.
    """
    while True:
        tick()
        unused = _unused_and_worst(fitted, control)
        if np.array_equal(unused, fitted.unused):
            return fitted
        try:
            fitted = fit_without(unused)
        except SirgasError:  # Too few would remain.
            return _with_suspects(fitted, unused)


def _unused_and_worst(fitted: Fit, control: Control) -> Mask:
    """Return `fitted.unused` with one more blunder, if there is any: the worst position, or else the worst height."""
    in_sigmas = np.nan_to_num(np.abs(control.offsets - fitted.predicted) / fitted.sigmas)
    position_misfits = np.where(fitted.unused[:, POSITION], 0, in_sigmas[:, :2].max(axis=1))
    height_misfits = np.where(fitted.unused[:, HEIGHT], 0, in_sigmas[:, 2])
    unused = fitted.unused.copy()
    if position_misfits.max() > BLUNDER:
        unused[position_misfits.argmax(), [POSITION, HEIGHT]] = True
    elif height_misfits.max() > BLUNDER:
        unused[height_misfits.argmax(), HEIGHT] = True
    return unused


def _with_suspects(fitted: Fit, refused: Mask) -> Fit:
    """Return the last fit that succeeded, with the outliers that it still uses marked as suspects.

    `refused` is what the next fit was to set aside and could not, in the form of `Fit.unused`.
    """
    # Every outlier loses its height, so that column covers both kinds.
    is_outlier = refused[:, HEIGHT]
    is_set_aside = fitted.unused[:, HEIGHT]
    return fitted._replace(suspects=is_outlier & ~is_set_aside)


def _remaining(control: Control, unused: Mask) -> Control:
    """Return the control without the stations and the heights that are set aside."""
    is_kept = ~unused[:, POSITION]
    offsets = control.offsets.copy()
    offsets[unused[:, HEIGHT], 2] = np.nan
    names = list(compress(control.names, is_kept))
    return Control(names, control.geodetic[is_kept], offsets[is_kept])


def _cross_validated(correction: Correction, control: Control, unused: Mask) -> Fit:
    """Predict each station's offset without its own help.

    `control` has all the stations. The correction and its model have only those whose position was kept.
    """
    # A value that the fit did not use had no part in the correction, which can therefore predict it.
    predicted, sigmas, _ = correction.predict(control.geodetic)

    # For a value that it used, the model knows the misfit from a fit without that station.
    model = correction.model
    kept_offsets = correction.control.offsets
    predicted_by_others = kept_offsets - model.left_out
    was_used = np.isfinite(kept_offsets)
    if not correction.corrects_heights:
        was_used[:, 2] = False
    kept_rows = np.flatnonzero(~unused[:, POSITION])  # Where the correction's stations stand in `control`.
    predicted[kept_rows] = np.where(was_used, predicted_by_others, predicted[kept_rows])
    sigmas[kept_rows] = np.where(was_used, model.left_out_sigmas, sigmas[kept_rows])
    return Fit(correction, predicted, sigmas, unused, suspects=np.zeros(len(unused), dtype=bool))
