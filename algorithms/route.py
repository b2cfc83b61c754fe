"""The parameters that choose a transformation, shared by the algorithms that take one."""

from __future__ import annotations

from qgis.core import QgsProcessingParameterFile

from ..core.frames import FRAME_NAMES, Frame
from ..core.lineage import Lineage
from ..core.messages import SirgasError, tr
from ..core.parameters import PARAMETER_SETS
from ..core.transformation import Transformation
from ..core.velocities import MODEL_NAMES, VEMOS, VelocityModel, load_model, read_velocity_grid
from .base import Algorithm
from .data_folder import data_folder
from .run import Run

EARTHQUAKES = tr(
    "A velocity is linear: it does not carry a point across an earthquake. In the Andes and other seismic zones "
    "a change of epoch can be wrong by decimetres or metres."
)


def declare_source(algorithm: Algorithm, advanced: bool = False) -> None:
    algorithm.add_choice(
        "SOURCE_FRAME",
        tr("Source frame"),
        tr("The frame that the coordinates are in. Leave it unset to use the layer's field frame, or else its CRS."),
        FRAME_NAMES,
        advanced=advanced,
    )
    algorithm.add_text(
        "SOURCE_EPOCH",
        tr("Source epoch (year, date or field)"),
        tr(
            "When the coordinates hold, usually the day of the survey: 2025.5, 02/07/2025 or the name of a field. "
            "Leave it empty to use the layer's field epoch, or else its CRS."
        ),
        advanced,
        rows_of="INPUT",
    )


def declare_target(algorithm: Algorithm, epoch_label: str, rows_of: str | None = None) -> None:
    algorithm.add_choice("TARGET_FRAME", tr("Target frame"), tr("The frame to move to."), FRAME_NAMES, "SIRGAS2000")
    algorithm.add_text(
        "TARGET_EPOCH",
        epoch_label,
        tr("Leave it empty for a static frame's own epoch, such as 2000.4 for SIRGAS2000, or else to keep the epoch."),
        rows_of=rows_of,
    )


def declare_velocity(algorithm: Algorithm) -> None:
    algorithm.add_choice(
        "VELOCITY",
        tr("Velocities"),
        tr(
            "auto: a row's own velocity where it has one, else the plate model. fields: only vel_x, vel_y and vel_z. "
            "ITRF2020-PMM: the built-in plate model, for Brazil and its neighbours east of the Andes. "
            "VEMOS: SIRGAS's grids, from the data folder. file: the velocity file under the advanced parameters."
        ),
        ("auto", "fields", *MODEL_NAMES, "file"),
        "auto",
    )
    declare_velocity_file(algorithm)


def declare_velocity_file(algorithm: Algorithm) -> None:
    algorithm.add(
        QgsProcessingParameterFile("VELOCITY_FILE", tr("Velocity file"), optional=True),
        tr("Your own grid, as text: rows of latitude, longitude, north and east velocity in metres a year."),
        advanced=True,
    )
    algorithm.add_choice(
        "VELOCITY_FRAME",
        tr("Frame of the velocity file"),
        tr('Needed unless the file has a line such as "Reference frame: ITRF2020".'),
        FRAME_NAMES,
        advanced=True,
    )


def declare_parameter_set(algorithm: Algorithm) -> None:
    algorithm.add_choice(
        "PARAMETERS",
        tr("Transformation parameters"),
        tr(
            "IERS: 14 parameters, between any two frames. IBGE: the recipe of IBGE-PPP, between ITRF2014 or ITRF2020 "
            "and SIRGAS2000, which has no rates and uses velocities as published; choose VEMOS2009 with it."
        ),
        PARAMETER_SETS,
        "IERS",
        advanced=True,
    )


def read_velocity(run: Run) -> str | VelocityModel:
    choice, path = run.choice("VELOCITY"), run.get("File", "VELOCITY_FILE")
    if choice == "file":
        if not path:
            raise SirgasError(tr("Choose the velocity file, under the advanced parameters."))
        return read_velocity_grid(path, run.choice("VELOCITY_FRAME"))
    if path:
        run.warn(
            tr('The velocity file is not used, because the velocities are "{choice}" and not "file".', choice=choice)
        )
    return load_model(choice, data_folder()) if choice in VEMOS else choice


class Routes:
    """A transformation for each pair of frames that turns up, with the record of what it did."""

    def __init__(self, run: Run, parameters: str = "IERS") -> None:
        self.run, self.parameters, self.velocity = run, parameters, read_velocity(run)
        self._lineages: dict[tuple[Frame, Frame], Lineage] = {}

    def between(self, source: Frame, target: Frame) -> Lineage:
        if (source, target) not in self._lineages:
            self._lineages[source, target] = Lineage(Transformation(source, target, self.velocity, self.parameters))
        return self._lineages[source, target]

    @property
    def used(self) -> list[Lineage]:
        return [lineage for lineage in self._lineages.values() if lineage.count]

    def report(self) -> None:
        for lineage in self.used:
            self.run.log(*lineage.steps())
            self.run.warn(*lineage.warnings())
