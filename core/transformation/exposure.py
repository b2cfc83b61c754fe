"""What the earthquakes between a row's two epochs do to its sigmas, and what the user is told of them.

A point's exposure is an estimate, in metres, of how far they may have moved it. A tie is a correction that was fitted
on control stations.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, Indices, Mask
from ..base.messages import Count, Message, tr
from ..base.repeats import array_of
from ..fit.correction import Correction
from ..geodesy.ellipsoid import on_ellipsoid
from ..geodesy.epochs import NO_TIME, calendar_date
from ..geodesy.frames import get_frame
from ..geodesy.region import in_region
from ..motion import velar
from ..motion.earthquakes import (
    LINEAR_SIGMA,
    MODELLED_SIGMA,
    NOTICEABLE,
    Catalogue,
    Earthquake,
    Exposure,
    excluding,
    exposure,
    main_shock,
)
from ..motion.plate import on_stable_plate
from ..motion.uncertainty import is_calibrated
from ..table.our_fields import Columns
from ..table.table import Table
from .displacement import Displacement
from .exposed_rows import Advice, ExposedRows, add_rows, earthquake_warning

LONG_CHUNK = 1000
"""Vertices. A chunk with fewer is taken to be the whole of its layer, or the end of it."""


class _Exposures(NamedTuple):
    """The exposure of each vertex, whole and in two parts."""

    total: Array
    """Metres, from every earthquake."""
    unaccounted: Exposure
    """From those that neither VEL-Ar nor a tie removes."""
    modelled: Array
    """Metres, from those that VEL-Ar removes."""


class _Group(NamedTuple):
    """What some exposed rows have in common, so that they are named together or rejected for one reason."""

    earthquake: Earthquake
    offers_velar: bool
    is_refused: bool


def with_earthquakes(
    table: Table, moved: Displacement, catalogue: Catalogue, tie: Correction | None, limit: float
) -> tuple[Displacement, Columns]:
    """Return the displacement with its sigmas widened for the earthquakes, and the field quake_m.

    The table gets the warnings. A row is rejected if more than `limit` metres of its exposure are not accounted for.
    """
    changes_epoch = (table.usable & (moved.years > NO_TIME))[table.row_of_vertex]
    by_velar = changes_epoch & (moved.velocity_sources == velar.NAME)[table.row_of_vertex]
    exposures = _exposures(table, moved, catalogue, tie, changes_epoch, by_velar)
    added_sigmas = _added_sigmas(table, moved, exposures, tie)

    if tie and not tie.earthquakes:  # Its stations showed no earthquake, and they are the better evidence.
        limit = np.inf
    _report_unaccounted(table, moved, exposures.unaccounted, limit, catalogue)
    _report_catalogue_end(table, moved, catalogue, changes_epoch)
    _report_velar_limits(table, moved, changes_epoch, by_velar)

    earlier = _earlier_exposure(table)
    if tie is None:
        _report_earlier_exposure(table, moved, earlier, limit)
    sigmas = np.hypot(moved.sigmas, added_sigmas[:, None])
    return replace(moved, sigmas=sigmas), _exposure_column(table, earlier, exposures.total)


def _earlier_exposure(table: Table) -> Array:
    """Return each row's exposure by an earlier run, or 0."""
    if table.is_ours("quake_m"):
        return np.nan_to_num(table.numbers("quake_m"))
    return np.zeros(len(table))


def _exposure_column(table: Table, earlier: Array, of_vertices: Array) -> Columns:
    """Return quake_m, the largest of a row's earlier exposure and its vertices', unless the layer has no use for it."""
    quake_m = earlier.copy()
    np.maximum.at(quake_m, table.row_of_vertex, of_vertices)
    # The first chunk fixes the output's fields, so it must have this one in case a later chunk is exposed.
    more_chunks_may_follow = table.is_part and len(of_vertices) >= LONG_CHUNK
    if quake_m.any() or table.is_ours("quake_m") or more_chunks_may_follow:
        return {"quake_m": quake_m}
    return {}


def _exposures(
    table: Table, moved: Displacement, catalogue: Catalogue, tie: Correction | None, changes_epoch: Mask, by_velar: Mask
) -> _Exposures:
    """Return each vertex's exposure: in all, what nothing removes of it, and what VEL-Ar removes.

    Each earthquake counts once: as the tie's, else as VEL-Ar's, else among the rest. `changes_epoch` and `by_velar`
    say which vertices move in time, and which of them by VEL-Ar.
    """
    xyz = on_ellipsoid(moved.geodetic)
    start = moved.epochs[table.row_of_vertex]
    end = moved.target_epochs[table.row_of_vertex]

    def exposure_to(earthquakes: Sequence[Earthquake], until: Array | float) -> Exposure:
        """Return each vertex's exposure from its own epoch to `until`. It is zero if the vertex keeps its epoch."""
        return exposure(earthquakes, xyz, start, until).where(changes_epoch)

    tie_earthquakes = tie.earthquakes if tie else ()
    velar_earthquakes = excluding(velar.EARTHQUAKES, tie_earthquakes) if by_velar.any() else []
    other_earthquakes = excluding(catalogue.earthquakes, [*velar_earthquakes, *tie_earthquakes])
    tie_exposure = exposure_to(tie_earthquakes, until=end)
    velar_exposure = exposure_to(velar_earthquakes, until=end)
    other_exposure = exposure_to(other_earthquakes, until=end)

    # `plus` adds in quadrature, and `where` gives zero at the other vertices.
    between_epochs = other_exposure.plus(velar_exposure).plus(tie_exposure)
    # VEL-Ar removes its earthquakes only from the vertices that it moves.
    modelled = velar_exposure.where(by_velar)
    unaccounted = other_exposure.plus(velar_exposure.where(~by_velar))
    if tie and tie_earthquakes:
        # A tie removes what its earthquakes did from the tie's epoch to the target epoch. What they did from the
        # point's epoch to the tie's is left.
        left_by_tie = exposure_to(tie_earthquakes, until=tie.epoch)
        unaccounted = unaccounted.plus(left_by_tie)
    # `unaccounted` can be the larger: a tie from after an earthquake puts its jump into a point from before it.
    total = np.maximum(between_epochs.metres, unaccounted.metres)
    return _Exposures(total, unaccounted, modelled.metres)


def _added_sigmas(table: Table, moved: Displacement, exposures: _Exposures, tie: Correction | None) -> Array:
    """Return the sigma that the earthquakes add to every component of each vertex."""
    sigmas = LINEAR_SIGMA * exposures.unaccounted.metres
    if tie is None:  # A tie's own sigmas hold what VEL-Ar gets wrong.
        sigmas = np.hypot(sigmas, MODELLED_SIGMA * exposures.modelled)
    # Small earthquakes moved the control stations too, so sigmas that were measured on those include them already.
    is_small = exposures.unaccounted.metres < NOTICEABLE
    sigmas[is_small & _has_measured_sigmas(table, moved, tie)] = 0
    return sigmas


def _has_measured_sigmas(table: Table, moved: Displacement, tie: Correction | None) -> Mask:
    """Return which vertices have sigmas that were measured on control stations."""
    if tie:  # Those of a tie count for all vertices, unless the tie spans an earthquake.
        return np.full(len(table.row_of_vertex), not tie.earthquakes)

    def was_measured(source: str | None, target: str | None, model: str | None) -> bool:
        if not source or not target:
            return False
        return is_calibrated(get_frame(source), get_frame(target), model)

    answers = table.map_unique(was_measured, moved.sources, moved.targets, moved.velocity_sources)
    by_row = array_of(bool, answers, dtype=bool)  # As np.array, but quick where all rows have one answer.
    return by_row[table.row_of_vertex]


def _most_exposed_vertices(table: Table, metres: Array) -> Indices:
    """Return the most exposed vertex of each row whose exposure is noticeable, the worst first."""
    vertices = np.flatnonzero(metres >= NOTICEABLE)
    worst_first = vertices[np.argsort(-metres[vertices], kind="stable")]
    # The first time that a row comes up is at its worst vertex. Sorting those places keeps the worst row first.
    _, first_of_each_row = np.unique(table.row_of_vertex[worst_first], return_index=True)
    return worst_first[np.sort(first_of_each_row)]


def _group_exposed_rows(
    table: Table, moved: Displacement, unaccounted: Exposure, limit: float, catalogue: Catalogue
) -> dict[_Group, list[int]]:
    """Return the noticeably exposed rows in groups. Each row is given as its most exposed vertex, the worst first."""
    vertices = _most_exposed_vertices(table, unaccounted.metres)
    uses_velar = moved.velocity_sources[table.row_of_vertex[vertices]] == velar.NAME
    could_use_velar = velar.in_argentina(moved.geodetic[vertices]) & ~uses_velar
    main_shocks = {shock: main_shock(shock, catalogue.earthquakes) for shock in set(unaccounted.strongest[vertices])}
    groups: dict[_Group, list[int]] = {}
    for vertex, has_velar_option in zip(vertices.tolist(), could_use_velar.tolist()):
        earthquake = main_shocks[unaccounted.strongest[vertex]]
        offers_velar = has_velar_option and earthquake in velar.EARTHQUAKES
        is_refused = unaccounted.metres[vertex] > limit
        groups.setdefault(_Group(earthquake, offers_velar, is_refused), []).append(vertex)
    return groups


def _report_unaccounted(
    table: Table, moved: Displacement, unaccounted: Exposure, limit: float, catalogue: Catalogue
) -> None:
    """Reject the rows whose exposure is over the limit, and warn of the others where it is noticeable."""
    exposed: dict[Earthquake, ExposedRows] = {}
    velar_would_help = False
    groups = _group_exposed_rows(table, moved, unaccounted, limit, catalogue)
    for (earthquake, offers_velar, is_refused), vertices in groups.items():
        if is_refused:
            reason = tr(
                "The earthquake of {earthquake} may have moved it by more than {limit:g} m between its two epochs. "
                "{advice}",
                earthquake=earthquake,
                limit=limit,
                advice=Advice(offers_velar),
            )
            table.reject_vertices(dict.fromkeys(vertices, reason))
        else:
            rows = ExposedRows.of(table, table.row_of_vertex[vertices], unaccounted.metres[vertices])
            add_rows(exposed, earthquake, rows)
            velar_would_help |= offers_velar
    if exposed:
        table.warn(earthquake_warning(exposed, Advice(velar_would_help)))


def _report_earlier_exposure(table: Table, moved: Displacement, earlier: Array, limit: float) -> None:
    """Reject, or warn of, rows that an earlier run took across an earthquake by a velocity alone.

    `earlier` is their field quake_m. A row that now stays at its epoch crosses no earthquake in this run, so it would
    otherwise pass as sound.
    """
    if not (earlier >= NOTICEABLE).any():
        return
    keeps_epoch = moved.years <= NO_TIME
    # quake_m is not lowered when a tie or VEL-Ar removes the earthquake, so other fields must tell whether one did.
    was_tied = np.array([bool(name) for name in table.values("tied_by")])
    was_moved_by_velar = moved.velocity_sources == velar.NAME  # These start as the earlier run's field vel_source.
    was_removed = was_tied | was_moved_by_velar
    remaining = np.where(keeps_epoch & ~was_removed, earlier, 0)
    advice = tr("Start again from the survey, and tie it to official stations.")
    table.reject_where(remaining > limit, tr("An earlier run left an earthquake in it: see quake_m.") + " " + advice)
    is_noticeable = (remaining >= NOTICEABLE) & table.usable
    if is_noticeable.any():
        table.warn(
            Message(
                "An earlier run left an earthquake in {count:# row|# rows}: see quake_m. {advice}",
                count=Count(is_noticeable.sum()),
                advice=advice,
            )
        )


def _report_catalogue_end(table: Table, moved: Displacement, catalogue: Catalogue, changes_epoch: Mask) -> None:
    """Say so if rows off the rigid plate change to or from an epoch after the catalogue's end."""
    later_epochs = np.fmax(moved.epochs, moved.target_epochs)
    is_after_catalogue = later_epochs[table.row_of_vertex] > catalogue.known_until
    lon_deg = moved.geodetic[:, 0]
    lat_deg = moved.geodetic[:, 1]
    at_risk = changes_epoch & is_after_catalogue & ~on_stable_plate(lon_deg, lat_deg)
    if not at_risk.any():
        return
    message = catalogue_ends(catalogue)
    if in_region(lon_deg[at_risk], lat_deg[at_risk]).any():
        table.warn(message)
    else:
        table.note(message)


def catalogue_ends(catalogue: Catalogue) -> Message:
    return Message(
        "Earthquakes are known only until {day}, and an epoch is later than that. If a strong one has struck nearby "
        "since then, it was not allowed for. Download reference data fetches the USGS catalogue with the newer ones.",
        day=f"{calendar_date(catalogue.known_until):%Y-%m-%d}",
    )


def _report_velar_limits(table: Table, moved: Displacement, changes_epoch: Mask, by_velar: Mask) -> None:
    """Warn of rows that are moved by VEL-Ar's velocity alone, or by VEL-Ar outside Argentina."""
    by_linear_part = (moved.velocity_sources == velar.LINEAR_PART)[table.row_of_vertex]
    if (changes_epoch & by_linear_part).any():
        table.warn(Message("The fields hold only the velocity of VEL-Ar. For its earthquakes too, choose VEL-Ar here."))
    vertices = np.flatnonzero(by_velar)
    abroad = vertices[~velar.in_argentina(moved.geodetic[vertices])]
    if count := table.count_rows(abroad):
        table.warn(
            Message(
                "VEL-Ar is made for Argentina, and {count:# row lies|# rows lie} outside it, where it can be "
                "decimetres wrong.",
                count=count,
            )
        )
