"""sirgas:compare"""

from __future__ import annotations

import math

from qgis.core import QgsProcessingOutputNumber

from ..core.base.messages import tr
from ..core.comparison.residuals import AXES, MEASURES
from ..core.motion import velar
from ..core.motion.models import MODEL_NAMES
from .framework import parameters
from .framework.algorithm import Algorithm
from .framework.run import Run

NUMBERS = ("count", *(f"{measure}_{axis}" for measure in MEASURES for axis in AXES), "rms_2d", "rms_3d")


class Compare(Algorithm):
    key = "compare"
    section = "check"
    page = "check"
    words = "compare comparar check conferir verificar rbmc residuals resíduos residuos velocity velocidade velocidad"
    title = tr("Compare with reference")
    paragraphs = (
        tr(
            "Pairs each point with its reference point, such as the official RBMC station, and writes input minus "
            "reference in east, north and up, in metres: diff_e, diff_n and diff_u."
        ),
        tr("Nothing is transformed here: bring both layers to the same frame and epoch first."),
        tr(
            "It can compare velocities instead, with the reference layer's or with a model's. Those are first changed "
            "to the input's frame, and the map is in millimetres a year."
        ),
    )

    def declare(self) -> None:
        self.add_layer("INPUT", tr("Input layer"), tr("The points to check."))
        parameters.declare_reference(self, unless_model=True)
        self.add_choice(
            "VELOCITY",
            tr("Compare velocities instead, with"),
            tr(
                "Leave it unset to compare positions. reference: the velocities of the reference layer. The others are "
                "models, which need no reference layer. The differences are in vdiff_e, vdiff_n and vdiff_u. Like the "
                "tolerance and the statistics, they are then in metres a year."
            ),
            ("reference", *MODEL_NAMES, velar.NAME, "file"),
        )
        parameters.declare_velocity_file(self)
        parameters.declare_fetch(self)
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
            label = name if name == "count" else tr("{name} (m, or m/yr for velocities)", name=name)
            self.addOutput(QgsProcessingOutputNumber(name.upper(), label))

    def execute(self, run: Run) -> None:
        from ..core.comparison.velocities import VelocityResiduals
        from ..core.jobs.compare import compare, compare_velocities
        from ..core.table.table import Table
        from .layers.output import Output
        from .layers.reference import read_with_reference
        from .layers.results import Results
        from .report.write import write_report, write_velocity_report
        from .styles.vectors import style_of_comparison

        layer, stations, reference = read_with_reference(run)
        results = Results(run, layer, rejected="UNMATCHED", by_kind=True)
        statistics = Output(run, "STATISTICS")
        group_field = run.text("GROUP_FIELD")
        if group_field:
            stations.require(group_field)
        tolerance = run.metres("TOLERANCE")
        matching = parameters.read_matching(run)
        # The reference is a table or a velocity model. VELOCITY asks for velocities even where it is a table.
        if isinstance(reference, Table) and not run.choice("VELOCITY"):
            residuals = compare(stations, reference, tolerance=tolerance, **matching)
        else:
            residuals = compare_velocities(stations, reference, tolerance=tolerance, **matching)

        if isinstance(residuals, VelocityResiduals):
            results.output.label = tr("Differences of velocity")
        style = style_of_comparison(residuals)
        results.output.style = style
        results.add(residuals, residuals.id_field)
        results.finish()
        statistics.write_rows(residuals.statistics_by(group_field))
        if isinstance(residuals, VelocityResiduals):
            write_velocity_report(run, residuals, style)
        else:
            write_report(run, tr("Comparison with reference"), residuals, style)
        for name in NUMBERS:
            value = residuals.statistics[name]
            run.results[name.upper()] = None if math.isnan(value) else value
        run.results["PASSED"] = residuals.passed if residuals.tolerance else None
