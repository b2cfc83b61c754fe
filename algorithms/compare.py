"""sirgas:compare"""

from __future__ import annotations

import math

import numpy as np
from qgis.core import QgsProcessingOutputNumber

from ..core.messages import tr
from ..core.residuals import AXES, MEASURES, differences, statistics
from ..core.stations import SIGMA
from .base import Algorithm
from .pairing import Pairing, declare_reference
from .reading import Layer
from .rejects import Rejects
from .report import write_report
from .run import Run
from .style import Style
from .summary import Residuals, difference_columns, write_table
from .writing import Output, PlacedOutput

NUMBERS = ("count", *(f"{measure}_{axis}" for measure in MEASURES for axis in AXES), "rms_2d", "rms_3d")


class Compare(Algorithm):
    key = "compare"
    title = tr("Compare with reference")
    paragraphs = (
        tr(
            "Pairs each point with its reference point, such as the official RBMC station, and writes input minus "
            "reference in east, north and up, in metres: diff_e, diff_n and diff_u."
        ),
        tr("Nothing is transformed here: bring both layers to the same frame and epoch first."),
    )

    def declare(self) -> None:
        self.add_layer("INPUT", tr("Input layer"), tr("The points to check."))
        declare_reference(self)
        self.add_field(
            "GROUP_FIELD", tr("Group statistics by"), tr("The statistics get a row for each value of this field.")
        )
        self.add_tolerance()
        self.add_sink("OUTPUT", tr("Residuals"), tr("The matched points with their differences."))
        self.add_sink(
            "UNMATCHED",
            tr("Unmatched rows"),
            tr("The input's rows that found no match, each with its reason."),
            optional=True,
        )
        self.add_statistics()
        self.add_report()
        self.addOutput(QgsProcessingOutputNumber("PASSED", tr("Points within the tolerance")))
        for name in NUMBERS:
            self.addOutput(QgsProcessingOutputNumber(name.upper(), name if name == "count" else f"{name} (m)"))

    def execute(self, run: Run) -> None:
        layer = Layer(run)
        group_field, pairing = layer.chosen_field("GROUP_FIELD"), Pairing(run, layer)
        output = PlacedOutput(layer)
        unmatched, table = Rejects.of(output, layer, "UNMATCHED"), Output(run, "STATISTICS")

        labels, groups, parts = [], [], []
        for chunk in layer.chunks(progress=(20, 100)):
            matches = pairing.match(chunk)
            pairing.check_frames(chunk, matches)
            points = chunk.points()
            values = differences(points, pairing.points[matches])
            sigmas = np.hypot(chunk.vectors(SIGMA), np.nan_to_num(pairing.sigmas[matches]))
            columns = {
                "ref_id": pairing.reference_ids(matches),
                **difference_columns(values, sigmas if layer.has(*SIGMA[:2]) else None),
            }
            names, kinds = chunk.labels(pairing.id_field), chunk.values(group_field)
            output.place(chunk, chunk.vertices, columns)
            unmatched.add_chunk(chunk, pairing.id_field)
            labels += chunk.keep(names)
            groups += chunk.keep(kinds) if group_field else []
            parts.append(np.stack([points, values, sigmas])[:, chunk.usable])

        pairing.report()
        unmatched.finish()
        points, values, sigmas = np.concatenate(parts, axis=1)
        residuals = Residuals(labels, points, values, run.metres("TOLERANCE"), sigmas)
        residuals.log(run)
        write_table(table, _by_group(residuals, groups))
        output.style = Style(label_field=pairing.id_field).fitted(residuals.values)
        write_report(run, tr("Comparison with reference"), residuals, output.style, unmatched, pairing.unused)
        numbers = {name.upper(): residuals.statistics[name] for name in NUMBERS}
        run.results.update({name: None if math.isnan(value) else value for name, value in numbers.items()})
        run.results["PASSED"] = residuals.passed if residuals.tolerance else None


def _by_group(residuals: Residuals, groups: list[object]) -> list[dict[str, object]]:
    members: dict[str, list[int]] = {}
    for row, group in enumerate(groups or ["all"] * len(residuals.labels)):
        members.setdefault("" if group is None else str(group), []).append(row)
    return [{"group": group, **statistics(residuals.values[members[group]])} for group in sorted(members)]
