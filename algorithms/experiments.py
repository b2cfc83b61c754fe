"""sirgas:experiments"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from qgis.core import QgsProcessingOutputString

from ..core.arrays import Array, Indices, known, unknown
from ..core.ellipsoid import Points
from ..core.experiments import IBGE_BEFORE_2020, STUDY, Leg, Variant, consistent_routes, move
from ..core.frames import FRAME_NAMES, Frame, get_frame
from ..core.lineage import describe_helmert
from ..core.messages import SirgasError, tr
from ..core.parameters import PARAMETER_SETS, helmert_between
from ..core.residuals import AXES, differences, statistics
from ..core.stations import ECEF, LOCAL_VELOCITY, SHIFT, SIGMA, VELOCITY, named
from ..core.transformation import epoch_problems
from ..core.velocities import MODEL_NAMES, MissingModelError, VelocityModel, load_model, read_velocity_grid
from . import route
from .base import Algorithm
from .data_folder import data_folder
from .moving import output_type
from .pairing import Pairing, declare_reference
from .reading import Chunk, Layer
from .referencing import Referencing
from .rejects import Rejects
from .report import write_report
from .report.page import Page
from .run import Run
from .style import Style
from .summary import Residuals, axis_names, difference_columns, write_table
from .writing import Output, qgis_crs


class Experiments(Algorithm):
    key = "experiments"
    title = tr("Run the study's experiments")
    paragraphs = (
        tr(
            "Moves stations to the frame and epoch of the reference in every way at hand, and ranks the ways by "
            "horizontal RMS on the same stations. Give it the stations before any transformation."
        ),
        tr(
            "1-IBGE to 4 are the six variants of the study by Ferreira, Calderaro, Carvalho and Fonseca Junior. The "
            "others, such as IERS+VEMOS2022, are the parameters and velocities to choose in Transform frame and epoch."
        ),
        tr("The older IBGE parameters of 1-IBGE and 2-IBGE are unconfirmed: we found them in no document."),
    )

    def declare(self) -> None:
        self.add_layer("INPUT", tr("Input layer"), tr("Stations in their own frame and epoch, such as SIR17P01."))
        declare_reference(self)
        route.declare_source(self, advanced=True)
        self.add_choice(
            "REFERENCE_FRAME",
            tr("Frame of the reference"),
            tr("Needed only if the reference does not say it."),
            FRAME_NAMES,
            advanced=True,
        )
        route.declare_velocity_file(self)
        self.add_tolerance()
        self.add_sink(
            "OUTPUT",
            tr("Residuals of the experiments"),
            tr("Each station once for each experiment. The legend switches between them."),
        )
        self.add_rejected()
        self.add_statistics()
        self.add_report()
        self.addOutput(QgsProcessingOutputString("BEST", tr("Best experiment")))

    def execute(self, run: Run) -> None:
        layer = Layer(run)
        source, pairing = Referencing(layer), Pairing(run, layer)
        target, target_epochs = _reference_frame(run, pairing)
        system = layer.system.in_frame(target)
        output = Output(run, "OUTPUT", output_type(layer), qgis_crs(system), layer)
        rejects, table = Rejects.of(output, layer), Output(run, "STATISTICS")
        trials = _Trials(run, target)
        batches = [trials.run_all(chunk, source, pairing, target_epochs) for chunk in layer.chunks(progress=(20, 80))]
        variants = trials.comparable(batches)

        values: dict[Variant, Array] = {
            variant: np.concatenate([batch.residuals(variant, pairing)[batch.chunk.usable] for batch in batches])
            for variant in variants
        }
        ranking = sorted(variants, key=lambda variant: round(statistics(values[variant])["rms_2d"], 6))
        for batch in batches:
            chunk = batch.chunk
            for variant in variants:
                run.tick()
                moved = batch.positions[variant]
                columns = {
                    "experiment": [variant.name] * len(chunk),
                    "rank": [ranking.index(variant) + 1] * len(chunk),
                    "frame": [target.name] * len(chunk),
                    "epoch": target_epochs[batch.matches],
                    **named(ECEF, Points(moved).measured_xyz),
                    # These described the input, in its own frame.
                    **{
                        name: np.full(len(chunk), np.nan)
                        for name in filter(layer.has, (*VELOCITY, *LOCAL_VELOCITY, *SHIFT, *SIGMA))
                    },
                    **difference_columns(batch.residuals(variant, pairing)),
                }
                output.write_chunk(chunk, columns, chunk.shapes.moved(system.from_geodetic(moved[chunk.owners])))
            rejects.add_chunk(chunk, pairing.id_field)
        pairing.report()
        rejects.finish(copies=len(variants))

        rows: dict[Variant, dict[str, Any]] = {
            variant: {
                "experiment": variant.name,
                "rank": ranking.index(variant) + 1,
                "method": variant.describe(),
                **statistics(values[variant]),
            }
            for variant in variants
        }
        write_table(
            table,
            [rows[variant] for variant in variants if variant.of_study]
            + [rows[variant] for variant in ranking if not variant.of_study],
        )
        for variant in ranking:
            run.log(
                tr(
                    "{rank}. {experiment}: horizontal RMS {rms:.1f} mm ({method})",
                    rms=rows[variant]["rms_2d"] * 1e3,
                    **rows[variant],
                )
            )
        best = run.results["BEST"] = ranking[0].name
        output.style = Style(experiments=tuple(variant.name for variant in ranking)).fitted(values[ranking[0]])
        labels = [label for batch in batches for label in batch.chunk.keep(batch.chunk.labels(pairing.id_field))]
        places = np.concatenate([batch.positions[ranking[0]][batch.chunk.usable] for batch in batches])
        residuals = Residuals(labels, places, values[ranking[0]], run.metres("TOLERANCE"))
        ranked = [rows[variant] for variant in ranking]
        write_report(
            run,
            tr("Experiments"),
            residuals,
            output.style,
            rejects,
            pairing.unused,
            lambda page: _ranking(page, ranked, best),
        )


@dataclass
class _Batch:
    chunk: Chunk
    matches: Indices
    positions: dict[Variant, Array]

    def residuals(self, variant: Variant, pairing: Pairing) -> Array:
        return differences(self.positions[variant], pairing.points[self.matches])


class _Trials:
    """The variants at hand, run on chunks of stations."""

    def __init__(self, run: Run, target: Frame) -> None:
        self.run, self.target = run, target
        self.models: dict[str, VelocityModel] = {}
        self.obstacles: dict[Variant, str] = {}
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
        self.obstacles = {
            variant: missing[variant.velocity] for variant in self.variants if variant.velocity in missing
        }
        self.runnable = [variant for variant in self.variants if variant not in self.obstacles]

    def run_all(self, chunk: Chunk, source: Referencing, pairing: Pairing, target_epochs: Array) -> _Batch:
        frames = source.frames(chunk)
        epochs, own = source.epochs(chunk, frames), chunk.vectors(VELOCITY)
        chunk.reject(epoch_problems(epochs))
        batch = _Batch(chunk, pairing.match(chunk), {variant: unknown(len(chunk)) for variant in self.runnable})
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

    def comparable(self, batches: list[_Batch]) -> list[Variant]:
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


def _reference_frame(run: Run, pairing: Pairing) -> tuple[Frame, Array]:
    """The one frame of the reference, and the epoch of each of its rows."""
    chosen, stated = run.choice("REFERENCE_FRAME"), set(pairing.frames)
    frame = get_frame(chosen) if chosen else stated.pop() if len(stated) == 1 else None
    if not frame:
        raise SirgasError(
            tr("The reference does not state one frame for all its rows. Choose it under the advanced parameters.")
        )
    if any(other and other.itrf != frame.itrf for other in stated):
        run.warn(tr("The reference states another frame than {frame}, which was chosen and is used.", frame=frame.name))
    epochs = np.where(np.isnan(pairing.epochs), frame.epoch or np.nan, pairing.epochs)
    if epoch_problems(epochs):
        raise SirgasError(tr('The reference needs a valid epoch in the field "epoch" of every row.'))
    return frame, epochs


def _ranking(page: Page, rows: list[dict[str, Any]], best: str) -> None:
    page.heading(tr("Ranking by horizontal RMS, in millimetres"))
    means = [tr("{axis} mean", axis=name) for name in axis_names()]
    numbers = ("rms_2d", "rms_u", *(f"mean_{axis}" for axis in AXES))
    page.table(
        ["", tr("Experiment"), tr("Parameters; velocities"), tr("Horizontal RMS"), tr("Up RMS"), *means],
        [[row["rank"], row["experiment"], row["method"], *(row[name] * 1e3 for name in numbers)] for row in rows],
    )
    page.paragraph(
        tr(
            "Parameters taken at the target epoch already hold their rates, so experiments 3 and 4, which also change "
            "the velocities' frame, count the rates twice. That the study took them so is our inference."
        ),
        "aside",
    )
    page.paragraph(tr("The rest of this report shows the best, {name}.", name=best))
