"""sirgas:velocities"""

from __future__ import annotations

import numpy as np

from ..core.arrays import Array
from ..core.ellipsoid import Points
from ..core.frames import FRAME_NAMES, get_frame
from ..core.messages import tr
from ..core.transformation import Move, Transformation
from . import route
from .base import Algorithm
from .moving import Moved
from .reading import Layer
from .referencing import Referencing, optional_epochs
from .rejects import Rejects
from .run import Run
from .tying import Tie
from .writing import PlacedOutput


class Velocities(Algorithm):
    key = "velocities"
    title = tr("Attach or convert velocities")
    paragraphs = (
        tr(
            "Gives each point a velocity from a model, or changes the frame of the velocities that it has. They are "
            "written in metres a year, as vel_x, vel_y, vel_z and as vel_e, vel_n, vel_u."
        ),
        tr(
            "A row's position and velocity are always in the same frame. With a target frame both change to it, "
            "and the epoch stays."
        ),
        route.EARTHQUAKES,
    )

    def declare(self) -> None:
        self.add_layer("INPUT", tr("Input layer"), tr("Points in geographic, projected or geocentric coordinates."))
        route.declare_source(self)
        route.declare_velocity(self)
        self.add_choice(
            "TARGET_FRAME", tr("Target frame"), tr("Leave it unset to stay in the layer's frame."), FRAME_NAMES
        )
        self.add_height_field()
        self.add_sink("OUTPUT", tr("With velocities"), tr("The points with their velocities."))
        self.add_rejected()

    def execute(self, run: Run) -> None:
        layer = Layer(run)
        source, routes, tie = Referencing(layer), route.Routes(run), Tie(run)
        target = get_frame(name) if (name := run.choice("TARGET_FRAME")) else None
        system = layer.system.in_frame(frame) if (frame := target or source.frame) else None
        output = PlacedOutput(layer, system)
        rejects = Rejects.of(output, layer)

        for chunk in layer.chunks():
            chunk.points()
            frames = source.frames(chunk)
            changes_frame = target and any(frame and frame.itrf != target.itrf for frame in frames)
            epochs = source.epochs(chunk, frames) if changes_frame or source.epoch else optional_epochs(chunk, frames)
            moved = Moved(chunk, frames, epochs, epochs, lambda frame: routes.between(frame, target or frame), _attach)
            columns = {**moved.position_columns(), **moved.velocity_columns(local=True)}
            columns.update(tie.apply(moved) if target else {})
            output.place(chunk, moved.vertices, columns)
            rejects.add_chunk(chunk)

        routes.report()
        rejects.finish()


def _attach(route: Transformation, points: Points, epochs: Array, _: Array, own: Array | None) -> Move:
    """Within one ITRF nothing moves, so the epoch need not be known."""
    found = route.velocities(points, own, needed=np.ones(len(points), dtype=bool))
    if route.source.itrf == route.target.itrf:
        return Move(np.zeros((len(points), 3)), found, found.reasons)
    move = route.move(points, epochs, epochs, None)
    return Move(move.shifts, found, {**found.reasons, **move.reasons})
