"""sirgas:compare"""

from __future__ import annotations

import math

import numpy as np
from qgis.core import QgsProcessingOutputNumber

from ..core.arrays import length
from ..core.messages import tr
from ..core.residuals import AXES, MEASURES, differences, statistics
from ..core.stations import DIFFERENCE, named
from .base import TABLE, Algorithm
from .moving import output_type
from .pairing import Pairing, declare_reference
from .reading import Layer
from .run import Run
from .summary import log_statistics, write_statistics
from .writing import Output, Rejects, qgis_crs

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
        self.add_sink("OUTPUT", tr("Residuals"), tr("The matched points with their differences."))
        self.add_sink(
            "UNMATCHED", tr("Unmatched rows"), tr("The input's rows that found no match, each with its reason.")
        )
        self.add_sink(
            "STATISTICS",
            tr("Statistics"),
            tr("Count, minimum, maximum, mean, standard deviation and RMS, in metres."),
            TABLE,
        )
        for name in NUMBERS:
            self.addOutput(QgsProcessingOutputNumber(name.upper(), name if name == "count" else f"{name} (m)"))

    def execute(self, run: Run) -> None:
        layer = Layer(run)
        group_field, pairing = layer.chosen_field("GROUP_FIELD"), Pairing(run, layer)
        system = layer.system.for_maps()
        output = Output(
            run, "OUTPUT", output_type(layer), layer.crs if system == layer.system else qgis_crs(system), layer
        )
        unmatched, table = Rejects.of(output, layer, "UNMATCHED"), Output(run, "STATISTICS")

        parts, groups = [], []
        for chunk in layer.chunks(progress=(20, 100)):
            matches = pairing.match(chunk)
            pairing.check_frames(chunk, matches)
            residuals = differences(chunk.points(), pairing.points[matches])
            columns = {
                "ref_id": pairing.reference_ids(matches),
                **named(DIFFERENCE, residuals),
                "diff_2d": length(residuals[:, :2]),
                "diff_3d": length(residuals),
            }
            output.write_chunk(chunk, columns, chunk.shapes.moved(system.from_geodetic(chunk.vertices)))
            unmatched.add_chunk(chunk)
            parts.append(residuals[chunk.usable])
            if group_field:
                groups += [str(value) for value, usable in zip(chunk.values(group_field), chunk.usable) if usable]

        pairing.report()
        unmatched.finish()
        residuals = np.concatenate(parts)
        overall = statistics(residuals)
        log_statistics(run, overall)
        names = np.array(groups)
        by_group = {str(name): statistics(residuals[names == name]) for name in np.unique(names)}
        write_statistics(table, "group", by_group or {"all": overall})
        run.results.update({name.upper(): None if math.isnan(overall[name]) else overall[name] for name in NUMBERS})
