"""sirgas:styleresiduals"""

from __future__ import annotations

from qgis.core import QgsProcessingParameterVectorLayer

from ..core.base.messages import SirgasError, tr
from ..core.table.our_fields import SIGMA
from .framework.algorithm import Algorithm
from .framework.form import POINTS
from .framework.run import Run

STYLES = ("both", "horizontal", "vertical", "tolerance", "ellipses")


class StyleResiduals(Algorithm):
    key = "styleresiduals"
    section = "check"
    page = "check"
    words = "style estilo arrows setas flechas residuals resíduos residuos map mapa"
    title = tr("Draw residuals or velocities as arrows")
    paragraphs = (
        tr("Draws differences, shifts or velocities as arrows for east and north and as colours for up."),
        tr("The input layer itself is styled, unless you ask for a styled copy, as a model does for its result."),
    )

    def declare(self) -> None:
        self.add(
            QgsProcessingParameterVectorLayer("INPUT", tr("Input layer"), [POINTS]),
            tr("Points with the fields diff_e and diff_n, shift_e and shift_n, or velocities."),
        )
        self.add_choice(
            "STYLE",
            tr("Style"),
            tr(
                "both: arrows and colours. horizontal: arrows. vertical: colours. tolerance: within or outside the "
                "tolerance. ellipses: arrows and 95% error ellipses."
            ),
            STYLES,
            "both",
        )
        self.add_choice(
            "FIELDS",
            tr("What to draw"),
            tr("auto takes the first that the layer has: diff, vdiff, shift, velocity."),
            ("auto", "diff", "shift", "velocity", "vdiff"),
            "auto",
        )
        self.add_metres(
            "SCALE",
            tr("Fixed scale (m)"),
            tr("The size that a 10 mm arrow stands for. Fix it to compare maps; leave it unset to fit the data."),
        )
        self.add_metres(
            "VERTICAL_SCALE",
            tr("Fixed vertical scale (m)"),
            tr("Where the darkest colours begin. Unset, it follows the fixed scale, or else the data."),
            advanced=True,
        )
        self.add_tolerance()
        self.add_field("LABEL_FIELD", tr("Label field"), tr("The default is the field station."))
        self.add_sink("OUTPUT", tr("Styled copy"), tr("A copy of the input with the style."), optional=True)

    def execute(self, run: Run) -> None:
        from .layers.metadata import style_in_place
        from .layers.output import Output
        from .layers.source import Layer
        from .styles.residuals import Style
        from .styles.vectors import ellipse_sizes, experiments_by_rank, vector_to_draw

        layer = Layer(run)
        table = layer.whole()
        kind = run.choice("STYLE")
        tolerance = run.metres("TOLERANCE")
        scale = run.metres("SCALE")
        if kind == "tolerance" and not tolerance:
            raise SirgasError(tr("Give the tolerance for this style."))
        if kind == "ellipses" and not table.has(*SIGMA[:2]):
            raise SirgasError(tr("This style needs the fields sigma_e and sigma_n."))
        vector = vector_to_draw(table, run.choice("FIELDS"), kind)
        output = Output(run, "OUTPUT", layer, as_stored=True)
        output.write(table)  # Nothing, unless a copy is wanted. That gets its style at the end of the run.

        label_field = run.text("LABEL_FIELD")
        style = Style(
            kind=kind,
            vector=vector.expressions,
            unit=tr("mm/yr") if vector.name in ("velocity", "vdiff") else "mm",
            scale=scale,
            vertical_scale=run.metres("VERTICAL_SCALE") or scale,
            tolerance=tolerance,
            label_field=table.require(label_field) if label_field else "station",
            experiments=experiments_by_rank(table),
        )
        style = style.fitted(ellipse_sizes(table) if kind == "ellipses" else vector.values)
        output.style = style
        if not output.wanted:  # The input itself is styled, which only the main thread may do.
            run.main_thread_work.append(lambda: style_in_place(run, style))
