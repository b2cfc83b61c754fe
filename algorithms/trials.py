"""The variants of the experiments, run on a layer, and the choice of those that can be ranked together."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Array, Indices, known, unknown
from ..core.experiments import IBGE_BEFORE_2020, STUDY, Leg, Variant, consistent_routes, move
from ..core.frames import Frame, get_frame
from ..core.lineage import describe_helmert
from ..core.messages import SirgasError, tr
from ..core.parameters import PARAMETER_SETS, helmert_between
from ..core.residuals import differences
from ..core.transformation import epoch_problems
from ..core.velocities import MODEL_NAMES, MissingModelError, VelocityModel, load_model, read_velocity_grid
from .data_folder import data_folder
from .moving import own_velocities
from .pairing import Pairing
from .reading import Chunk
from .referencing import Referencing
from .run import Run


@dataclass
class Batch:
    chunk: Chunk
    matches: Indices
    positions: dict[Variant, Array]

    def residuals(self, variant: Variant, pairing: Pairing) -> Array:
        return differences(self.positions[variant], pairing.points[self.matches])


class Trials:
    """The variants at hand, run on chunks of stations."""

    def __init__(self, run: Run, target: Frame) -> None:
        self.run, self.target = run, target
        self.models: dict[str, VelocityModel] = {}
        self.sources: dict[Frame, list[float]] = {}
        missing = {}
        for name in MODEL_NAMES:
            try:
                self.models[name] = load_model(name, data_folder())
            except MissingModelError as error:
                missing[name] = str(error)
        if path := run.get("File", "VELOCITY_FILE"):
            self.models["file"] = read_velocity_grid(path, run.choice("VELOCITY_FRAME"))
        self.variants = [*STUDY, *consistent_routes(["fields", *self.models, *missing])]
        self.obstacles: dict[Variant, str] = {
            variant: missing[variant.velocity] for variant in self.variants if variant.velocity in missing
        }
        self.runnable = [variant for variant in self.variants if variant not in self.obstacles]

    def run_all(self, chunk: Chunk, source: Referencing, pairing: Pairing, target_epochs: Array) -> Batch:
        frames = source.frames(chunk)
        epochs, velocities = source.epochs(chunk, frames), own_velocities(chunk)
        own = unknown(len(chunk)) if velocities is None else chunk.of_points(velocities)
        chunk.reject(epoch_problems(epochs))
        batch = Batch(chunk, pairing.match(chunk), {variant: unknown(len(chunk)) for variant in self.runnable})
        for frame in filter(None, set(chunk.keep(frames))):
            rows = chunk.usable & [each == frame for each in frames]
            self.sources[frame] = [*self.sources.get(frame, []), epochs[rows].min(), epochs[rows].max()]
            leg = Leg(
                frame, self.target, chunk.points()[rows], own[rows], epochs[rows], target_epochs[batch.matches[rows]]
            )
            for variant in self.runnable:
                try:
                    batch.positions[variant][rows] = move(variant, leg, self.models)
                except SirgasError as error:
                    self.obstacles[variant] = str(error)
        return batch

    def comparable(self, batches: list[Batch]) -> list[Variant]:
        """The variants to rank. Stations that one of them cannot move are rejected, so that all have the same."""
        counts = {
            variant: sum(int(known(batch.positions[variant][:, :2]).sum()) for batch in batches)
            for variant in self.runnable
        }
        # One variant that reaches few stations would take the others' stations away.
        chosen = [variant for variant in self.runnable if counts[variant] > max(counts.values()) / 2]
        skipped: dict[str, list[str]] = {}
        for variant in self.variants:
            if variant not in chosen:
                why = self.obstacles.get(variant) or tr("They have a velocity for too few of the stations.")
                skipped.setdefault(why, []).append(variant.name)
        self.run.warn(
            *(tr("Skipped {names}: {why}", names=", ".join(names), why=why) for why, names in skipped.items())
        )
        for batch in batches:
            for variant in chosen or self.runnable:
                lost = np.flatnonzero(~known(batch.positions[variant][:, :2])).tolist()
                batch.chunk.reject(
                    dict.fromkeys(
                        lost,
                        tr(
                            "{name} has no velocity for it, and all are ranked on the same stations.", name=variant.name
                        ),
                    )
                )
        self._log_sources(chosen)
        return chosen

    def _log_sources(self, chosen: list[Variant]) -> None:
        for frame, epochs in self.sources.items():
            for parameters in PARAMETER_SETS:
                try:
                    self.run.log(
                        describe_helmert(
                            helmert_between(frame, self.target, parameters), frame, self.target, sorted(epochs)
                        )
                    )
                except SirgasError:
                    continue
            if any(variant.of_study and variant.parameters == "IBGE" for variant in chosen):
                self.run.log(describe_helmert(IBGE_BEFORE_2020, get_frame("IGS14"), self.target, sorted(epochs)))
        self.run.log(*(f"{model.name}: {model.frame.name} ({model.citation})" for model in self.models.values()))
