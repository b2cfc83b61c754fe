"""sirgas:survey"""

from __future__ import annotations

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


class Survey(Algorithm):
    key = "survey"
    section = "start"
    page = "start"
    words = (
        "ppp rtx rtk ibge utm survey levantamento levantamiento points pontos puntos sheet spreadsheet planilha "
        "planilla excel xlsx csv transform transformar convert converter convertir memorial report relatório informe "
        "official oficial national nacional posgar magna faja"
    )
    title = tr("My points to the official frame")
    paragraphs = (
        tr(
            "Takes your sheet or PPP result to the official frame of your country, and gives a layer, a table and a "
            "calculation record."
        ),
        "<h3>" + tr("Which frame are my points in?") + "</h3>",
        tr("PPP: the file says it. Leave the frame and the date empty."),
        tr(
            "RTX and other correction services: the ITRF that the receiver or the report names, today usually "
            "ITRF2020, at the date of the survey. Some receivers are set to a fixed epoch: give that instead."
        ),
        tr(
            "RTK or static, from a base: the frame and epoch of the base's coordinates. From an official station or "
            "mark that is the official frame, and the points will not move."
        ),
        tr(
            "A label such as WGS 84, or the name of a CRS, does not answer the question. Here a CRS gives only the map "
            "projection."
        ),
    )

    def declare(self) -> None:
        self.add(
            parameters.FileOrFolder("INPUT", tr("My file: a sheet or a PPP result"), optional=True),
            tr("A file, whose format is recognised by its content, or the path of a folder."),
        )
        self.add_layer(
            "LAYER",
            tr("Or a layer or sheet that is open"),
            tr("Points, lines, polygons, or a table without geometry, instead of a file."),
            TABLE,
            optional=True,
        )
        self.add_frame(
            "SOURCE_FRAME", tr("Frame of my points, if the file does not say"), tr("See the help beside this form.")
        )
        self.add_text(
            "SOURCE_EPOCH",
            tr("Date of the survey, if the file does not say"),
            tr("A date (02/07/2025), a decimal year (2025.5), or the name of a column."),
        )
        declare_projection(self)
        declare_target_frame(self, default="SIRGAS2000")
        parameters.declare_fetch(self)
        declare_country_and_epoch(self)
        declare_procedure(self)
        parameters.declare_sigmas(self)
        declare_record_details(self)
        self.add_switch(
            "WHOLE_FOLDER",
            tr("Read all the files in its folder"),
            tr("The field file says where each row came from."),
            advanced=True,
        )
        parameters.declare_table_columns(self)
        self.add_position_fields(is_text=True)
        self.add_height_field(layer="LAYER")
        parameters.declare_velocity(self, advanced=True)
        parameters.declare_correction(self)
        declare_outputs(self)

    def execute(self, run: Run) -> None:
        from ..core.jobs.survey import source_epoch_for, survey_options
        from .surveys.outputs import open_outputs, write_outputs
        from .surveys.points import read_input
        from .surveys.route import to_target

        frame = run.choice("SOURCE_FRAME")
        epoch = run.text("SOURCE_EPOCH")
        # In a national frame with no epoch of its own, points without a date are at the target epoch.
        reading_epoch = source_epoch_for(frame, epoch, run.text("TARGET_EPOCH"))
        options = survey_options(
            frame=frame,
            epoch=reading_epoch,
            procedure=run.choice("PROCEDURE"),
            roles=parameters.read_table_columns(run),
        )
        source = read_input(run, options)
        if source.layer and source.table.is_points:
            source.table.reject_multipoints()
        results = open_outputs(run, source)
        moved = to_target(
            run,
            source.table,
            # A file has been given the frame and the date as it was read. For a layer the job settles them itself.
            source_frame=frame if source.layer else None,
            source_epoch=epoch if source.layer else None,
            position_fields=run.fields("POSITION_FIELDS"),
            sigma_h=run.metres("SIGMA_H"),
            sigma_v=run.metres("SIGMA_V"),
        )
        write_outputs(run, results, source, moved)
