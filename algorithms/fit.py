"""sirgas:fit"""

from __future__ import annotations

from itertools import compress

import numpy as np
from qgis.core import QgsProcessingOutputNumber, QgsProcessingParameterBoolean, QgsProcessingParameterFileDestination

from ..core.arrays import Array
from ..core.fit import Fit, fit
from ..core.fit.correction import METHODS, Control
from ..core.messages import abridge, tr
from ..core.residuals import FEWEST_FOR_OUTLIERS, statistics
from ..core.stations import named
from .base import Algorithm
from .control import gather, one_route
from .pairing import Pairing, declare_reference
from .reading import Layer
from .rejects import Rejects
from .report import write_report
from .report.page import Page
from .run import Run
from .style import Style
from .summary import Residuals, axis_names, difference_columns
from .writing import PlacedOutput


class FitCorrection(Algorithm):
    key = "fit"
    title = tr("Fit a correction to control stations")
    paragraphs = (
        tr(
            "Learns what a transformation leaves between control stations and their official coordinates, and writes "
            "it as a model. Choose that model as the correction in Transform frame and epoch to tie your own points."
        ),
        tr(
            "Transform the control stations first, exactly as you will your points, and take them from about the same "
            "date. Each station is judged by a fit that left it out."
        ),
        tr("A tied result is closer to the control stations, but it is not IBGE's official procedure."),
    )

    def declare(self) -> None:
        self.add_layer("INPUT", tr("Transformed control stations"), tr("The output of Transform frame and epoch."))
        declare_reference(self)
        self.add_choice(
            "METHOD",
            tr("Method"),
            tr(
                "collocation: a smooth surface, from 8 stations. helmert: 7 parameters, from 4. translation: 3 "
                "parameters, from 2."
            ),
            METHODS,
            "collocation",
        )
        self.add_text("EXCLUDE", tr("Stations to exclude"), tr("Their ids, separated by commas."))
        self.add(
            QgsProcessingParameterBoolean("DROP_OUTLIERS", tr("Keep outliers out of the fit"), True),
            tr("They are still listed, and still count in the statistics."),
            advanced=True,
        )
        self.add(
            QgsProcessingParameterFileDestination("MODEL", tr("Model"), "JSON (*.json)", optional=True),
            tr("The correction, with the route and the epoch that it was fitted for."),
        )
        self.add_sink(
            "OUTPUT",
            tr("Residuals after the fit"),
            tr(
                "before_e, before_n, before_u without the correction; diff_e, diff_n, diff_u with it, each station "
                "left out."
            ),
        )
        self.add_rejected()
        self.add_report()
        self.addOutput(QgsProcessingOutputNumber("RMS_BEFORE", tr("Horizontal RMS before (m)")))
        self.addOutput(QgsProcessingOutputNumber("RMS_AFTER", tr("Horizontal RMS after (m)")))

    def execute(self, run: Run) -> None:
        layer = Layer(run)
        pairing = Pairing(run, layer)
        output = PlacedOutput(layer)
        rejects = Rejects.of(output, layer)
        chunks, control, routes = gather(run, layer, pairing)
        for chunk in chunks:
            rejects.add_chunk(chunk, pairing.id_field)
        if not routes:
            rejects.finish()
        found = fit(
            run.choice("METHOD"), *one_route(run, routes), control, run.get("Boolean", "DROP_OUTLIERS"), run.tick
        )
        before, after = -control.offsets, found.predicted - control.offsets
        outliers = [("position" if position else "height" if height else None) for position, height in found.unused]

        first = 0
        for chunk in chunks:
            # Rejected rows take a neighbour's place in the columns, and are not written.
            rows = np.maximum(first + np.cumsum(chunk.usable) - 1, 0)
            columns = {
                **named(("before_e", "before_n", "before_u"), before[rows]),
                **difference_columns(after[rows], found.sigmas[rows]),
                "outlier": [outliers[row] for row in rows],
            }
            output.place(chunk, chunk.vertices, columns)
            first += int(chunk.usable.sum())
        pairing.report()
        rejects.finish()

        rms = _judge(run, found, control, before, after)
        run.results.update(RMS_BEFORE=rms[0], RMS_AFTER=rms[1])
        output.style = Style(label_field=pairing.id_field).fitted(after)
        residuals = Residuals(control.names, control.geodetic, after)
        write_report(
            run,
            tr("Fit to control stations"),
            residuals,
            output.style,
            rejects,
            pairing.unused,
            lambda page: _lead(page, found, before, after),
        )
        summary = {"horizontal_rms_before": round(rms[0], 5), "horizontal_rms_after": round(rms[1], 5)}
        run.write_text(
            "MODEL", found.correction.to_json(leave_one_out=summary, outliers=list(compress(control.names, outliers)))
        )


def _judge(run: Run, found: Fit, control: Control, before: Array, after: Array) -> tuple[float, float]:
    correction = found.correction
    run.log(
        tr(
            "Fitted {method} to {count} stations, for {route}, from epoch {epoch:.2f}.",
            method=correction.method,
            count=len(correction.control.names),
            route=correction.route,
            epoch=correction.epoch,
        ),
        *correction.model.describe(),
    )
    if names := list(compress(control.names, found.unused[:, 0])):
        run.warn(tr("Outliers, kept out of the fit: {names}.", names=abridge(names, 50)))
    if names := list(compress(control.names, found.unused[:, 1] & ~found.unused[:, 0])):
        run.warn(tr("Outliers in height, of which only the position is used: {names}.", names=abridge(names, 50)))
    if names := list(compress(control.names, found.suspects)):
        run.warn(
            tr(
                "These look like outliers, but too few stations would remain without them: {names}.",
                names=abridge(names),
            )
        )
    if len(control.names) < FEWEST_FOR_OUTLIERS:
        run.warn(tr("With so few stations a blunder cannot be found. Check each station's residual."))
    if not correction.corrects_heights:
        run.warn(tr("Too few control stations have a height, so heights are not corrected."))
    first, second = (statistics(values)["rms_2d"] for values in (before, after))
    run.log(
        tr(
            "Horizontal RMS: {before:.1f} mm before, and {after:.1f} mm after with each station left out.",
            before=first * 1e3,
            after=second * 1e3,
        )
    )
    # Blunders are as large after as before, and would hide what the fit gains.
    sound = ~found.unused[:, 0]
    if statistics(after[sound])["rms_2d"] > 0.95 * statistics(before[sound])["rms_2d"]:
        run.warn(tr("The fit does not help: it gains less than 5% at stations that it did not see. Do not apply it."))
    return first, second


def _lead(page: Page, found: Fit, before: Array, after: Array) -> None:
    page.heading(tr("RMS before and after, in millimetres"))
    rows = {tr("Before"): statistics(before), tr("After, each station left out"): statistics(after)}
    page.table(
        ["", *axis_names(), tr("Horizontal")],
        [[name, *(row[f"rms_{part}"] * 1e3 for part in ("e", "n", "u", "2d"))] for name, row in rows.items()],
    )
    page.items(found.correction.model.describe())
    page.paragraph(tr("The rest of this report shows the residuals after the fit, each station left out."))
