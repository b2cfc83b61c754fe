"""sirgas:fit"""

from __future__ import annotations

import re
from itertools import compress

import numpy as np
from qgis.core import QgsProcessingOutputNumber, QgsProcessingParameterBoolean, QgsProcessingParameterFileDestination

from ..core.arrays import Array
from ..core.epochs import format_epochs
from ..core.fit import Fit, fit
from ..core.fit.correction import METHODS, MOST_STATIONS, Control, Route
from ..core.matching import id_key
from ..core.messages import SirgasError, abridge, tr
from ..core.residuals import differences, statistics
from ..core.stations import named
from .base import Algorithm
from .moving import output_type
from .pairing import Pairing, declare_reference
from .reading import Chunk, Layer
from .referencing import stated_epochs, stated_frames
from .rejects import Rejects
from .report import write_report
from .report.page import Page
from .run import Run
from .style import Style
from .summary import Residuals, axis_names, difference_columns
from .tying import DISTANT_YEARS, velocity_name
from .writing import Output, qgis_crs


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
        pairing, system = Pairing(run, layer), layer.system.for_maps()
        output = Output(
            run, "OUTPUT", output_type(layer), layer.crs if system == layer.system else qgis_crs(system), layer
        )
        rejects = Rejects.of(output, layer)
        chunks, control, routes = _gather(run, layer, pairing)
        for chunk in chunks:
            rejects.add_chunk(chunk, pairing.id_field)
        if not routes:
            rejects.finish()
        found = fit(
            run.choice("METHOD"), *_one_route(run, routes), control, run.get("Boolean", "DROP_OUTLIERS"), run.tick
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
            output.write_chunk(chunk, columns, chunk.shapes.moved(system.from_geodetic(chunk.vertices)))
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


def _gather(run: Run, layer: Layer, pairing: Pairing) -> tuple[list[Chunk], Control, list[tuple[Route, float]]]:
    """The control stations, and for each the route and the epoch that it came from."""
    excluded = {id_key(name) for name in re.split("[,;]", run.text("EXCLUDE"))} - {""}
    chunks, names, places, offsets, routes, seen, taken = [], [], [], [], [], set(), set()
    for chunk in layer.chunks(progress=(20, 50)):
        matches, labels = pairing.match(chunk), chunk.labels(pairing.id_field)
        pairing.check_frames(chunk, matches)
        for row, (label, match) in enumerate(zip(map(id_key, labels), matches.tolist())):
            seen.add(label)
            if label in excluded:
                chunk.reject({row: tr("It was excluded.")})
            elif match in taken:  # A twin would vouch for a station that is left out.
                chunk.reject({row: tr("An earlier row has the same reference point.")})
            elif match >= 0:
                taken.add(match)
        if len(taken) > MOST_STATIONS:
            raise SirgasError(tr("A fit takes at most {most} control stations. Select fewer.", most=MOST_STATIONS))
        chunks.append(chunk)
        names += chunk.keep(labels)
        places.append(chunk.points()[chunk.usable])
        offsets.append(-differences(chunk.points(), pairing.points[matches])[chunk.usable])
        routes += _routes(chunk)
    if unknown := sorted(excluded - seen):
        raise SirgasError(tr("These stations to exclude are not in the input: {names}.", names=abridge(unknown)))
    return chunks, Control(names, np.concatenate(places), np.concatenate(offsets)), routes


def _routes(chunk: Chunk) -> list[tuple[Route, float]]:
    """A layer that was never transformed has the route that changes nothing."""
    if any(chunk.keep(chunk.values("correction"))):
        raise SirgasError(tr("The input already has a correction. Transform it again from the start, without one."))
    frames = stated_frames(chunk)
    fields = (
        frames,
        stated_epochs(chunk, frames).tolist(),
        *map(chunk.values, ("src_frame", "src_epoch", "params", "vel_source")),
    )
    routes = []
    for frame, epoch, source, source_epoch, parameters, model in chunk.keep(list(zip(*fields))):
        if not frame or np.isnan(epoch):
            raise SirgasError(
                tr("The input does not state its frame and epoch. Give it the output of Transform frame and epoch.")
            )
        start = float(source_epoch or epoch)
        routes.append(
            (
                Route(
                    source or frame.name, frame.name, epoch, parameters or "IERS", velocity_name(model, epoch - start)
                ),
                start,
            )
        )
    return routes


def _one_route(run: Run, routes: list[tuple[Route, float]]) -> tuple[Route, float]:
    (route, _), epochs = routes[0], [epoch for _, epoch in routes]
    if other := next((other for other, _ in routes if not other.matches(route)), None):
        raise SirgasError(
            tr(
                "The control stations came by different routes: {first}, and {second}. Transform them all alike.",
                first=route,
                second=other,
            )
        )
    if max(epochs) - min(epochs) > DISTANT_YEARS:
        run.warn(
            tr(
                "The control stations span the epochs {epochs}, and the model is for their mean.",
                epochs=format_epochs(epochs),
            )
        )
    if route.velocity == "fields":
        run.warn(
            tr(
                "The control stations were moved by their own velocities, so the model serves only points that have "
                "theirs. For surveyed points, transform the control with a velocity model."
            )
        )
    return route, round(float(np.mean(epochs)), 6)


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
