"""sirgas:experiments"""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.core import QgsProcessingOutputString

from ..core.arrays import Array
from ..core.ellipsoid import Points
from ..core.experiments import Variant
from ..core.frames import FRAME_NAMES, Frame, get_frame
from ..core.messages import SirgasError, tr
from ..core.residuals import AXES, statistics
from ..core.stations import ECEF, LOCAL_VELOCITY, SIGMA, VELOCITY, Columns, named
from ..core.transformation import epoch_problems
from . import route
from .base import Algorithm
from .pairing import Pairing, declare_reference
from .reading import Layer
from .referencing import Referencing
from .rejects import Rejects
from .report import write_report
from .report.page import Page
from .run import Run
from .style import Style
from .summary import Residuals, axis_names, difference_columns, write_table
from .trials import Batch, Trials
from .writing import Output, PlacedOutput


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
        output = PlacedOutput(layer, system)
        rejects, table = Rejects.of(output, layer), Output(run, "STATISTICS")
        trials = Trials(run, target)
        batches = [trials.run_all(chunk, source, pairing, target_epochs) for chunk in layer.chunks((20, 80), keep=True)]
        variants = trials.comparable(batches)

        values: dict[Variant, Array] = {
            variant: np.concatenate([batch.residuals(variant, pairing)[batch.chunk.usable] for batch in batches])
            for variant in variants
        }
        found = {variant: statistics(values[variant]) for variant in variants}
        ranking = sorted(variants, key=lambda variant: round(found[variant]["rms_2d"], 6))
        for batch in batches:
            for variant in variants:
                run.tick()
                columns = {
                    **_columns(batch, variant, pairing, target, target_epochs),
                    "rank": [ranking.index(variant) + 1] * len(batch.chunk),
                }
                output.place(batch.chunk, batch.positions[variant][batch.chunk.owners], columns)
            rejects.add_chunk(batch.chunk, pairing.id_field)
        pairing.report()
        rejects.finish(copies=len(variants))

        rows: dict[Variant, dict[str, Any]] = {
            variant: {
                "experiment": variant.name,
                "rank": ranking.index(variant) + 1,
                "method": variant.describe(),
                **found[variant],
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


def _columns(batch: Batch, variant: Variant, pairing: Pairing, target: Frame, target_epochs: Array) -> Columns:
    count = len(batch.chunk)
    outdated = filter(batch.chunk.layer.has, (*VELOCITY, *LOCAL_VELOCITY, *SIGMA))
    return {
        "experiment": [variant.name] * count,
        "frame": [target.name] * count,
        "epoch": target_epochs[batch.matches],
        **named(ECEF, Points(batch.positions[variant]).measured_xyz),
        **{name: np.full(count, np.nan) for name in outdated},
        **difference_columns(batch.residuals(variant, pairing)),
    }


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
