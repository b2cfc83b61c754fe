"""The variants of a transformation run side by side, and ranked on the stations that all of them can move."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..base.arrays import Array, Mask, finite_rows, nan_vectors
from ..base.files import MissingDataError
from ..base.messages import Message, SirgasError, tr
from ..comparison.residuals import statistics
from ..geodesy.epochs import Span
from ..geodesy.frames import get_frame
from ..geodesy.parameters import PARAMETER_SETS, helmert_between
from ..motion.models import MODEL_NAMES, VelocityModel, load_model
from ..table.table import Table
from .lineage import describe_helmert
from .study import IBGE_BEFORE_2020, STUDY, Leg, Variant, consistent_routes, move

RANKING_DECIMALS = 6
"""Variants whose RMS agrees to a micrometre keep their listed order, whatever the rounding errors."""


def run_variants(
    table: Table,
    legs: list[tuple[Mask, Leg]],
    velocity_grid: VelocityModel | None,
    data_folder: str | Path | None,
    tick: Callable[[], None],
) -> dict[Variant, Array]:
    """Return each row's position by each variant that can be ranked. Each leg comes with its rows of the table.

    The table gets a warning for the variants that are skipped. A station that a ranked variant cannot move is rejected.
    """
    models, missing_models = _load_models(data_folder)
    if velocity_grid:
        models["file"] = velocity_grid
    # The variants of a missing model are listed too, so that the warning can name them.
    variants = [*STUDY, *consistent_routes(["fields", *models, *missing_models])]
    runnable = [variant for variant in variants if variant.velocity not in missing_models]
    positions, failures = _move_by_each(runnable, legs, models, len(table), tick)

    moved_rows = {variant: finite_rows(geodetic[:, :2]) for variant, geodetic in positions.items()}
    ranked = _moving_enough_stations(moved_rows)
    skipped = [variant for variant in variants if variant not in ranked]
    _warn_of_skipped(table, skipped, missing_models, failures)
    _reject_unmoved(table, moved_rows, ranked)

    for _, leg in legs:
        _note_parameters(table, leg, ranked)
    for model in models.values():
        table.note(Message.quoting(f"{model.frame.name} ({model.citation})").about(model.name))
    return {variant: positions[variant] for variant in ranked}


def _move_by_each(
    variants: list[Variant],
    legs: list[tuple[Mask, Leg]],
    models: dict[str, VelocityModel],
    row_count: int,
    tick: Callable[[], None],
) -> tuple[dict[Variant, Array], dict[Variant, str]]:
    """Return each variant's positions, NaN for a row that it cannot move, and the error of each that failed a leg."""
    positions = {variant: nan_vectors(row_count) for variant in variants}
    failures = {}
    for rows, leg in legs:
        for variant in variants:
            tick()
            try:
                positions[variant][rows] = move(variant, leg, models)
            except SirgasError as error:
                failures[variant] = str(error)
    return positions, failures


def rank_variants(residuals: dict[Variant, Array]) -> list[dict[str, Any]]:
    """Return each variant's name, rank, method and statistics, the smallest horizontal RMS first."""
    figures = {variant: statistics(east_north_up) for variant, east_north_up in residuals.items()}
    best_first = sorted(figures, key=lambda variant: round(figures[variant]["rms_2d"], RANKING_DECIMALS))
    return [
        {"experiment": variant.name, "rank": rank, "method": variant.describe(), **figures[variant]}
        for rank, variant in enumerate(best_first, start=1)
    ]


def _load_models(data_folder: str | Path | None) -> tuple[dict[str, VelocityModel], dict[str, str]]:
    """Return the velocity models at hand, and the reason why each of the others is not, both by name."""
    models = {}
    missing = {}
    for name in MODEL_NAMES:
        try:
            model = load_model(name, data_folder)
        except MissingDataError as error:
            missing[name] = str(error)
            continue
        if model:  # Only the choice "fields" has none.
            models[name] = model
    return models, missing


def _moving_enough_stations(moved_rows: dict[Variant, Mask]) -> list[Variant]:
    """Return the variants that move more than half as many stations as the one that moves most.

    All are ranked on the same stations, so one that moves few would take the others' stations away.
    """
    most = max(rows.sum() for rows in moved_rows.values())
    return [variant for variant, rows in moved_rows.items() if rows.sum() > most / 2]


def _reject_unmoved(table: Table, moved_rows: dict[Variant, Mask], ranked: list[Variant]) -> None:
    """Reject the stations that a ranked variant cannot move.

    None is ranked only where none moves any station. Every row is then rejected in the name of the first variant.
    """
    for variant in ranked or list(moved_rows):
        reason = tr("{name} has no velocity for it, and all are ranked on the same stations.", name=variant.name)
        table.reject_where(~moved_rows[variant], reason)


def _warn_of_skipped(
    table: Table, skipped: list[Variant], missing_models: dict[str, str], failures: dict[Variant, str]
) -> None:
    """Give one warning for each reason, with the variants that it holds for."""
    names_by_reason: dict[str, list[str]] = {}
    for variant in skipped:
        if variant.velocity in missing_models:
            reason = missing_models[variant.velocity]
        elif variant in failures:
            reason = failures[variant]
        else:
            reason = tr("They have a velocity for too few of the stations.")
        names_by_reason.setdefault(reason, []).append(variant.name)
    for reason, names in names_by_reason.items():
        table.warn(Message("Skipped {names}: {why}", names=", ".join(names), why=reason))


def _note_parameters(table: Table, leg: Leg, ranked: list[Variant]) -> None:
    """Note every set of Helmert parameters that a variant has for this leg."""
    epochs = Span.of(leg.epochs)
    for parameters in PARAMETER_SETS:
        with contextlib.suppress(SirgasError):  # IBGE has parameters for only some frames.
            helmert = helmert_between(leg.source, leg.target, parameters)
            table.note(describe_helmert(helmert, leg.source, leg.target, epochs))
    if any(variant.of_study and variant.parameters == "IBGE" for variant in ranked):
        table.note(describe_helmert(IBGE_BEFORE_2020, get_frame("IGS14"), leg.target, epochs))
