"""sirgas:rtk"""

from __future__ import annotations

from functools import partial
from pathlib import Path

from qgis.core import QgsProcessingParameterNumber

from ..core.base.messages import tr
from .framework import parameters
from .framework.algorithm import Algorithm
from .framework.form import TABLE
from .framework.run import Run
from .surveys.form import (
    declare_country_and_epoch,
    declare_outputs,
    declare_procedure,
    declare_projection,
    declare_record_details,
    declare_target_frame,
)


class Rtk(Algorithm):
    key = "rtk"
    section = "start"
    page = "rtk"
    words = (
        "rtk ppk base rover móvel móvil ppp ibge csrs emlid topcon hi-target shift translate transladar translação "
        "trasladar traslación ajustar corrigir corregir antenna antena survey levantamento levantamiento"
    )
    title = tr("My RTK points, from my own base")
    paragraphs = (
        tr(
            "Your base stood on a mark with approximate coordinates, and now you have its PPP result or its official "
            "coordinates. This shifts the rover's points by the difference, takes them to the official frame, and "
            "gives a layer, a table and a calculation record."
        ),
        tr("The rover's file needs no frame and no date: the points take those of the base's result."),
        "<h3>" + tr("Which antenna height?") + "</h3>",
        tr(
            "Give the height of the position that the base used over the position of the result. A base usually "
            "broadcasts its antenna, and a PPP result is the mark if the RINEX had the antenna height: then give that "
            "height. If both are the mark, or both the antenna, give 0. The rover's pole does not count here."
        ),
    )

    def declare(self) -> None:
        self.add(
            parameters.FileOrFolder("INPUT", tr("The rover's file"), optional=True),
            tr("A file, whose format is recognised by its content, or the path of a folder."),
        )
        self.add_layer(
            "LAYER",
            tr("Or a layer or sheet that is open"),
            tr("Points, lines, polygons, or a table without geometry, instead of a file."),
            TABLE,
            optional=True,
        )
        self._declare_base()
        declare_projection(self)
        declare_target_frame(self, default="national")
        parameters.declare_fetch(self)
        self._declare_result_details()
        declare_country_and_epoch(self)
        declare_procedure(self)
        parameters.declare_sigmas(self)
        declare_record_details(self)
        self.add_column_roles()
        self.add_position_fields(is_text=True)
        self.add_height_field(layer="LAYER")
        parameters.declare_velocity(self, advanced=True)
        parameters.declare_correction(self)
        declare_outputs(self)

    def _declare_base(self) -> None:
        self.add(
            parameters.FileOrFolder("BASE_RESULT", tr("The base's result: a PPP file or ZIP, or a sheet of marks")),
            tr(
                "For several bases, give the path of a folder. Each base takes the result that lies within 100 m of it."
            ),
        )
        self.add_text(
            "BASE_USED",
            tr("Coordinates that the base used, if the file does not say"),
            tr(
                "Latitude, longitude and ellipsoidal height; or east, north and ellipsoidal height; or the name of the "
                "row that holds them. Leave it empty if the file has columns for the base."
            ),
        )
        antenna = QgsProcessingParameterNumber(
            "BASE_ANTENNA",
            tr("Height of those coordinates over the result's: the base's antenna (m)"),
            QgsProcessingParameterNumber.Type.Double,
            defaultValue=0.0,
        )
        antenna.setMetadata({"widget_wrapper": {"decimals": 4}})
        self.add(antenna, tr("See the help beside this form."))

    def _declare_result_details(self) -> None:
        self.add_frame(
            "BASE_FRAME",
            tr("Frame of the base's result, if its file does not say"),
            tr("For a sheet with an official mark, the frame on the mark's data sheet."),
            advanced=True,
        )
        self.add_text(
            "BASE_EPOCH",
            tr("Epoch of the base's result, if its file does not say"),
            tr("A date or a decimal year. A static frame, such as SIRGAS2000, needs none."),
            advanced=True,
        )
        self.add_crs(
            "BASE_CRS",
            tr("Map projection of the base's result"),
            tr("For a sheet in east and north whose projection is not that of the rover's points."),
            advanced=True,
        )
        self.add_text(
            "BASE_MARK",
            tr("Name of the base's mark"),
            tr("Needed only where several results lie near one base. The name of a file serves too."),
            advanced=True,
        )
        self.add_column_roles("BASE_COLUMN_ROLES", tr("Roles of the columns of the base's result"))

    def execute(self, run: Run) -> None:
        from ..core.jobs.rtk import ROVER
        from ..core.jobs.surveys.after_rtk import as_rtk_survey
        from ..core.report.rtk import ResultSource, add_bases
        from .surveys.outputs import open_outputs, write_outputs
        from .surveys.points import read_input
        from .surveys.route import to_target
        from .surveys.rover import read_base_results, shift_to_bases

        source = read_input(run, ROVER)
        if source.layer and source.table.is_points:
            source.table.reject_multipoints()
        outputs = open_outputs(run, source)

        base_results = read_base_results(run, source)
        shifted = shift_to_bases(run, source, base_results)
        run.show(shifted.messages)
        # The next job gets only the shifted rows, so it cannot report those that the shift left out.
        outputs.rejections.add(shifted.rejected.labelled_reasons())
        moved = to_target(run, shifted)
        survey = as_rtk_survey(shifted, moved)

        base_source = ResultSource(
            name=Path(run.file("BASE_RESULT")).name,
            readings=base_results.readings,
            chosen_frame=run.choice("BASE_FRAME"),
        )
        section_on_bases = partial(add_bases, survey=survey, source=base_source)
        write_outputs(run, outputs, source, survey, measurement=section_on_bases)
