"""What transform does after the move: the correction, if one is chosen, and the sigmas."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..core.arrays import Array, known
from ..core.ellipsoid import Points
from ..core.fit.correction import Route, read_correction
from ..core.grid import VelocityGrid
from ..core.messages import tr
from ..core.stations import SIGMA, VELOCITY_SIGMA, Columns, named
from ..core.transformation import NO_TIME, Transformation
from ..core.uncertainty import combined, tie_sigmas, velocity_sigmas
from .moving import Moved
from .run import Run

DISTANT_YEARS = 1.0


def velocity_name(source: object, years: float) -> str:
    """How a route names the velocity of a row with this `vel_source`."""
    return "none" if abs(years) <= NO_TIME else str(source or "fields")


class Tie:
    def __init__(self, run: Run) -> None:
        self.run, path = run, run.get("File", "CORRECTION")
        self.correction, self.name = read_correction(path) if path else None, Path(path).name
        self.rows = self.without_sigma = self.far = self.distant = 0

    def apply(self, moved: Moved) -> Columns:
        """Correct the vertices in place, and return the fields that go with that."""
        chunk = moved.chunk
        own, added = np.abs(chunk.vectors(SIGMA)), np.full_like(moved.vertices, np.nan)
        for route, vertices in moved.groups:
            rows = chunk.owners[vertices]
            years = np.nan_to_num(np.abs(moved.target_epochs - moved.epochs))[rows, None]
            rates = np.nan_to_num(_velocity_sigmas(moved, route, vertices))
            added[vertices] = np.hypot(tie_sigmas(route.source, route.target), rates * years)
            self._correct(moved, route, vertices, rates, added)
        added[np.isnan(moved.vertices[:, 2]), 2] = np.nan
        self.rows += int(chunk.usable.sum())
        self.without_sigma += int((chunk.usable & ~known(own[:, :2])).sum())
        columns = named(SIGMA, combined(own, moved.mean(added)))
        earlier = chunk.values("tied_by")
        if any(earlier) and (self.correction or moved.shifts[known(moved.shifts)].any()):
            self.run.warn(
                tr(
                    "The input already holds a correction, which this run does not undo. Check that it is not being "
                    "corrected twice."
                )
            )
        if self.correction:
            columns["tied_by"] = [f"{name}, {self.name}" if name else self.name for name in earlier]
        return columns

    def _correct(self, moved: Moved, route: Transformation, vertices: np.ndarray, rates: Array, added: Array) -> None:
        correction, chunk = self.correction, moved.chunk
        if not correction:
            return
        for row in np.unique(chunk.owners[vertices]).tolist():
            end = float(moved.target_epochs[row])
            velocity = velocity_name(moved.velocity_sources[row], end - moved.epochs[row])
            taken = Route(route.source.name, route.target.name, end, route.parameters, velocity)
            if taken != correction.route and not taken.matches(correction.route):
                chunk.reasons.setdefault(
                    row,
                    tr("The correction is for the route {fitted}, not {taken}.", fitted=correction.route, taken=taken),
                )
        kept = chunk.usable[chunk.owners[vertices]]
        vertices, rates = vertices[kept], rates[kept]
        offsets, sigmas, nearest = correction.predict(moved.vertices[vertices])
        moved.vertices[vertices] = Points(moved.vertices[vertices]).shifted(offsets)
        moved.shifts[vertices] += offsets

        # The correction stands in for the route's own errors near its stations and its epoch, and not away from them.
        years, far = np.abs(moved.epochs[chunk.owners[vertices]] - correction.epoch), nearest > correction.reach
        uncorrected = np.where(far[:, None] | np.isnan(sigmas), added[vertices], 0)
        added[vertices] = np.sqrt(np.nan_to_num(sigmas) ** 2 + (rates * years[:, None]) ** 2 + uncorrected**2)
        self.far += len(np.unique(chunk.owners[vertices[far]]))
        self.distant += len(np.unique(chunk.owners[vertices[years > DISTANT_YEARS]]))

    def report(self) -> None:
        run, correction = self.run, self.correction
        if self.without_sigma:
            run.log(
                tr(
                    "{count} rows had no sigma of their own, so theirs cover only the transformation.",
                    count=self.without_sigma,
                )
            )
        if not (correction and self.rows):
            return
        run.log(
            tr(
                "Corrected by {name}: {method} on {count} control stations at {epoch:.2f}. This is not IBGE's "
                "official procedure.",
                name=self.name,
                method=correction.method,
                count=len(correction.control.names),
                epoch=correction.epoch,
            )
        )
        if self.far:
            run.warn(
                tr(
                    "{count} rows lie far from the control stations, over {reach:.1f} km from the nearest. Their "
                    "sigmas are larger.",
                    count=self.far,
                    reach=correction.reach / 1e3,
                )
            )
        if self.distant:
            run.warn(
                tr(
                    "{count} rows are more than a year from the correction's epoch, {epoch:.2f}. Their sigmas are "
                    "larger.",
                    count=self.distant,
                    epoch=correction.epoch,
                )
            )


def _velocity_sigmas(moved: Moved, route: Transformation, vertices: np.ndarray) -> Array:
    rows, places = moved.chunk.owners[vertices], moved.vertices[vertices]
    sources, sigmas = moved.velocity_sources[rows], np.empty_like(places)
    for source in set(sources):
        group = sources == source
        published = np.full_like(places[group], np.nan)
        if not source and moved.chunk.layer.has(*VELOCITY_SIGMA):
            published = moved.chunk.vectors(VELOCITY_SIGMA)[rows[group]]
        elif isinstance(route.model, VelocityGrid) and route.model.name == source:
            published = route.model.sigmas(Points(places[group]))
        sigmas[group] = velocity_sigmas(source or "fields", places[group], published)
    return sigmas
