"""A fitted correction, applied after the transformation that it was fitted for."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..base.arrays import Array, Mask, finite_rows
from ..base.messages import Message, tr
from ..fit.correction import DISTANT_YEARS, METHOD_NAMES, Correction, Route, velocity_name
from ..geodesy.ellipsoid import Points
from ..table.table import Table
from .displacement import Displacement


def with_correction(table: Table, moved: Displacement, parameters: str, correction: Correction) -> Displacement:
    """Return the displacement with the correction added. Rows that took a route it is not for are rejected."""
    _reject_other_routes(table, moved, parameters, correction.route)

    is_usable = table.usable[table.row_of_vertex]
    offsets, fit_sigmas, to_nearest_station = _predict_where(is_usable, correction, moved.geodetic)
    is_far = to_nearest_station > correction.reach
    # Between two surveys: `moved.epochs` are those before the move, and `correction.epoch` is the control stations'.
    years_away = np.abs(moved.epochs[table.row_of_vertex] - correction.epoch)
    sigmas = _corrected_sigmas(moved, fit_sigmas, is_far, years_away)
    _report_correction(table, correction, is_far, is_distant_in_time=years_away > DISTANT_YEARS)
    geodetic = Points(moved.geodetic).shifted(offsets)
    return replace(moved, geodetic=geodetic, shifts=moved.shifts + offsets, sigmas=sigmas)


def _predict_where(is_usable: Mask, correction: Correction, geodetic: Array) -> tuple[Array, Array, Array]:
    """Return what `correction.predict` gives at the usable vertices, and zeros at the others."""
    offsets = np.zeros((len(geodetic), 3))
    sigmas = np.zeros((len(geodetic), 3))
    distances = np.zeros(len(geodetic))
    offsets[is_usable], sigmas[is_usable], distances[is_usable] = correction.predict(geodetic[is_usable])
    return offsets, sigmas, distances


def _corrected_sigmas(moved: Displacement, fit_sigmas: Array, is_far: Mask, years_away: Array) -> Array:
    """Return each vertex's sigmas after the correction: σ² = σ_fit² + (σ_velocity × years away)² + σ_route².

    The correction takes out the route's own error. So σ_route counts only far from the control stations, and in a
    component that was not fitted, where σ_fit is NaN.
    """
    is_uncorrected = is_far[:, None] | np.isnan(fit_sigmas)
    route_sigmas = np.where(is_uncorrected, moved.sigmas, 0)
    drift_sigmas = moved.velocity_sigmas * years_away[:, None]
    return np.sqrt(np.nan_to_num(fit_sigmas) ** 2 + drift_sigmas**2 + route_sigmas**2)


def _reject_other_routes(table: Table, moved: Displacement, parameters: str, fitted: Route) -> None:
    """Reject the rows whose frames, target epoch, parameters or velocities are not those of the fitted route."""
    years = moved.years.tolist()
    reasons = {}
    for row in np.flatnonzero(table.usable).tolist():
        velocity = velocity_name(moved.velocity_sources[row], years[row])
        taken = Route(moved.sources[row], moved.targets[row], float(moved.target_epochs[row]), parameters, velocity)
        if taken != fitted and not taken.matches(fitted):  # The first test is much faster, and settles most rows.
            reasons[row] = tr("The correction is for the route {fitted}, not {taken}.", fitted=fitted, taken=taken)
    table.reject(reasons)


def _report_correction(table: Table, correction: Correction, is_far: Mask, is_distant_in_time: Mask) -> None:
    """Note the correction, and warn of the vertices that are far from its stations or from its epoch."""
    table.note(
        Message(
            "Corrected by {name}: {method} on {count} control stations at {epoch:.2f}. This is not an "
            "official procedure.",
            name=correction.name,
            method=METHOD_NAMES[correction.method],
            count=len(correction.control.names),
            epoch=correction.epoch,
        )
    )
    if far := table.count_rows(is_far):
        table.warn(
            Message(
                "{count:# row lies|# rows lie} far from the control stations, over {reach:.1f} km from the nearest, "
                "and so {count:has|have} larger sigmas.",
                count=far,
                reach=correction.reach / 1e3,
            )
        )
    if distant := table.count_rows(is_distant_in_time):
        table.warn(
            Message(
                "{count:# row is|# rows are} more than a year from the correction's epoch, {epoch:.2f}, and so "
                "{count:has|have} larger sigmas.",
                count=distant,
                epoch=correction.epoch,
            )
        )


def check_earlier_tie(table: Table, moved: Displacement, ties_again: bool) -> None:
    """Warn if an input that was corrected before is now corrected or moved again."""
    if not any(table.values("tied_by")):
        return
    has_position = finite_rows(moved.geodetic[:, :2])
    if ties_again or moved.shifts[has_position].any():
        table.warn(
            Message(
                "The input already holds a correction, which this run does not undo. Check that it is not being "
                "corrected twice."
            )
        )
