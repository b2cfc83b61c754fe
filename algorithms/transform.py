"""sirgas:transform"""

from __future__ import annotations

import numpy as np
from qgis.core import (
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterFile,
)

from ..core.frames import Frame, get_frame
from ..core.messages import SirgasError, tr
from ..core.projection import CoordinateSystem
from ..core.stations import LOCAL_VELOCITY
from . import route
from .base import SHAPES, Algorithm
from .moving import Moved
from .reading import Layer, coordinate_system
from .referencing import EpochChoice, Referencing
from .rejects import Rejects
from .run import Run
from .tying import Tie
from .writing import PlacedOutput


class Transform(Algorithm):
    key = "transform"
    title = tr("Transform frame and epoch")
    paragraphs = (
        tr(
            "Moves points, lines or polygons to another reference frame and epoch, for example from ITRF2020 on the "
            "day of the survey to SIRGAS2000 at 2000.4. QGIS's own reprojection leaves these coordinates as they are."
        ),
        tr(
            "The frame changes by a 14-parameter Helmert transformation, and the epoch by a velocity brought into the "
            "target frame. To change the epoch only, choose the source frame as the target. To go back for stake-out, "
            "choose an ITRF as the target and give today's date."
        ),
        tr(
            "Z is the ellipsoidal height. The fields shift_e, shift_n and shift_u give the change in metres, and "
            "sigma_e, sigma_n and sigma_u one standard deviation."
        ),
        route.EARTHQUAKES,
    )

    def declare(self) -> None:
        self.add_layer(
            "INPUT", tr("Input layer"), tr("A layer in geographic, projected or geocentric coordinates."), SHAPES
        )
        route.declare_source(self)
        route.declare_target(self, tr("Target epoch (year, date or field)"), "INPUT")
        route.declare_velocity(self)
        self.add(
            QgsProcessingParameterBoolean("ADD_COORDINATES", tr("Add the coordinates as columns"), False),
            tr("For points: latitude and longitude in degrees and in DMS, easting, northing, UTM zone and height."),
        )
        route.declare_parameter_set(self)
        self.add(
            QgsProcessingParameterFile("CORRECTION", tr("Correction"), optional=True, fileFilter="JSON (*.json)"),
            tr("A model from Fit a correction to control stations, for the same frames, parameters and velocities."),
            advanced=True,
        )
        self.add_height_field()
        self.add(
            QgsProcessingParameterCrs("TARGET_CRS", tr("Output CRS"), optional=True),
            tr("Leave it unset to keep the input's map projection, on the datum of the target frame."),
            advanced=True,
        )
        self.add_sink("OUTPUT", tr("Transformed"), tr("The layer in the target frame, at the target epoch."), SHAPES)
        self.add_rejected(SHAPES)

    def execute(self, run: Run) -> None:
        layer = Layer(run)
        source = Referencing(layer)
        target, target_epoch = get_frame(run.choice("TARGET_FRAME")), EpochChoice(layer, "TARGET_EPOCH")
        routes, tie = route.Routes(run, run.choice("PARAMETERS")), Tie(run)
        output = PlacedOutput(layer, _output_system(run, layer, target))
        if target.epoch is None and target_epoch.fixed is not None:
            output.crs.setCoordinateEpoch(target_epoch.fixed)
        output.with_coordinates = run.get("Boolean", "ADD_COORDINATES")
        rejects = Rejects.of(output, layer)

        for chunk in layer.chunks():
            frames = source.frames(chunk)
            epochs = source.epochs(chunk, frames)
            default_epochs = epochs if target.epoch is None else np.full(len(chunk), target.epoch)
            target_epochs = target_epoch.epochs(chunk) if target_epoch else default_epochs
            moved = Moved(chunk, frames, epochs, target_epochs, lambda frame: routes.between(frame, target))
            tied = tie.apply(moved)
            columns = {
                **moved.position_columns(),
                **moved.velocity_columns(local=layer.has(*LOCAL_VELOCITY[:2])),
                **tied,
                **moved.shift_columns(),
                "params": [routes.parameters] * len(chunk),
            }
            output.place(chunk, moved.vertices, columns)
            rejects.add_chunk(chunk)

        routes.report()
        tie.report()
        if routes.used and not tie.correction and all(lineage.changes_nothing for lineage in routes.used):
            run.warn(
                tr("The input is already in {frame} at the target epoch, so no position changed.", frame=target.name)
            )
        if not layer.has_height:
            run.log(tr("The input has no heights, so the output has none."))
        if layer.height_field:
            run.log(tr("The new heights are in Z; the field {name} keeps the old ones.", name=layer.height_field))
        rejects.finish()


def _output_system(run: Run, layer: Layer, target: Frame) -> CoordinateSystem:
    chosen = run.crs("TARGET_CRS")
    if not chosen:
        return layer.system.in_frame(target)
    system = coordinate_system(chosen)
    named = system.frame
    if not (system.neutral or (named and named.itrf == target.itrf and named.epoch in (None, target.epoch))):
        raise SirgasError(
            tr(
                "The output CRS, {crs}, is not in the target frame {frame}. Leave it unset, or choose one in that "
                "frame or in plain WGS 84.",
                crs=system.name,
                frame=target.name,
            )
        )
    if system.kind == "geocentric" and not layer.has_height:
        raise SirgasError(tr("Geocentric coordinates need heights, and the input has none."))
    return system
