"""A transformation told step by step, for logs, layer metadata and reports."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from .arrays import Array, Mask, known
from .epochs import SAME_EPOCH, format_epochs
from .frames import Frame
from .helmert import Helmert, Parameters, parameters_at
from .messages import tr
from .parameters import helmert_between
from .plate import on_stable_plate
from .transformation import NO_TIME, Transformation


@dataclass
class Lineage:
    """What a transformation did to the points that it has been shown."""

    transformation: Transformation
    count: int = 0
    own: int = 0
    modelled: int = 0
    off_plate: int = 0
    epochs: list[float] = field(default_factory=list)
    target_epochs: list[float] = field(default_factory=list)
    changes_epoch: bool = False

    def add(self, geodetic: Array, epochs: Array, target_epochs: Array, velocities: Array, modelled: Mask) -> None:
        if not len(geodetic):
            return
        moved = np.abs(target_epochs - epochs) > NO_TIME
        self.count += len(geodetic)
        self.modelled += int(modelled.sum())
        self.own += int((known(velocities) & ~modelled).sum())
        self.off_plate += int((moved & ~on_stable_plate(geodetic[:, 0], geodetic[:, 1])).sum())
        self.changes_epoch |= bool(moved.any())
        for seen, new in ((self.epochs, epochs), (self.target_epochs, target_epochs)):
            both = np.append(seen, new[~np.isnan(new)])
            seen[:] = [both.min(), both.max()] if len(both) else []

    def steps(self) -> list[str]:
        route, model = self.transformation, self.transformation.model
        source, target = _label(route.source), _label(route.target)
        lines = [
            tr(
                "Start: {count} points in {frame} at {epoch}.",
                count=self.count,
                frame=source,
                epoch=format_epochs(self.epochs),
            )
        ]
        if any(route.helmert.parameters):
            lines.append(describe_helmert(route.helmert, route.source, route.target, self.epochs))
        elif route.source != route.target:
            lines.append(tr("{source} and {target} are the same frame.", source=source, target=target))
        if self.own:
            lines.append(self._velocities(self.own, tr("their own"), route.source))
        if model and self.modelled:
            lines.append(self._velocities(self.modelled, f"{model.name} ({model.citation})", model.frame))
        if self.changes_epoch:
            lines.append(
                tr(
                    "Change of epoch from {epoch}, by X + V (t − t0). Reached {frame} at {target_epoch}.",
                    epoch=format_epochs(self.epochs),
                    frame=route.target.name,
                    target_epoch=format_epochs(self.target_epochs),
                )
            )
        return lines

    def _velocities(self, count: int, origin: str, frame: Frame) -> str:
        target = self.transformation.target
        line = tr(
            "Velocities of {count} points: {origin}, in {frame}.", count=count, origin=origin, frame=_label(frame)
        )
        if frame.itrf == target.itrf:
            return line
        helmert = helmert_between(frame, target)
        change = tr(
            "Changed to {frame} by the rates {rates} ({citation}).",
            frame=target.itrf,
            rates=_format(helmert.rates, "/yr"),
            citation=helmert.citation,
        )
        if self.transformation.parameters == "IBGE":
            change = tr(
                "IBGE's recipe applies them without changing their frame; the velocity fields are in {frame}.",
                frame=target.itrf,
            )
        return f"{line} {change}"

    def warnings(self) -> list[str]:
        route, found = self.transformation, []
        if self.off_plate:
            found.append(
                tr(
                    "{count} points lie off the rigid South American plate. In the Andes and other seismic zones a "
                    "linear velocity does not carry a point across an earthquake, which can move it by metres.",
                    count=self.off_plate,
                )
            )
        if _off_epoch(route.source, self.epochs):
            found.append(
                tr(
                    "{frame} is frozen at {own}, but the input is taken to be at {epoch}. For official coordinates, "
                    "give {own} as the source epoch. For IBGE-PPP values at the survey date, choose IBGE's parameters.",
                    frame=route.source.name,
                    own=route.source.epoch,
                    epoch=format_epochs(self.epochs),
                )
            )
        if _off_epoch(route.target, self.target_epochs):
            found.append(
                tr(
                    "{frame} is frozen at {own}. The output is at {epoch}, so these are not official coordinates.",
                    frame=route.target.name,
                    own=route.target.epoch,
                    epoch=format_epochs(self.target_epochs),
                )
            )
        model = route.model.name if route.model else ""
        if route.parameters == "IBGE" and self.changes_epoch and not model.startswith("VEMOS"):
            found.append(tr("IBGE's own procedure takes its velocities from VEMOS; choose VEMOS2009 to follow it."))
        return found

    @property
    def changes_nothing(self) -> bool:
        return not (self.changes_epoch or any(self.transformation.helmert.parameters))


def describe_helmert(helmert: Helmert, source: Frame, target: Frame, epochs: list[float]) -> str:
    epoch = epochs[0] if epochs[0] == epochs[-1] else helmert.epoch
    values = _format(parameters_at(helmert, epoch))
    if any(helmert.rates):
        values = tr(
            "{values} at {epoch}, with rates {rates}",
            values=values,
            epoch=round(epoch, 4),
            rates=_format(helmert.rates, "/yr"),
        )
    return tr(
        "Helmert transformation from {source} (position vector): {values} ({citation}). Reached {target} at {epoch}.",
        source=source.name,
        values=values,
        citation=helmert.citation,
        target=_label(target),
        epoch=format_epochs(epochs),
    )


def _off_epoch(frame: Frame, epochs: list[float]) -> bool:
    return frame.epoch is not None and any(abs(epoch - frame.epoch) > SAME_EPOCH for epoch in epochs)


def _label(frame: Frame) -> str:
    return frame.name if frame.name == frame.itrf else f"{frame.name} ({frame.itrf})"


def _format(parameters: Parameters, per: str = "") -> str:
    tx, ty, tz, scale, rx, ry, rz = (f"{round(float(value), 3) + 0:g}" for value in parameters)
    return f"T = ({tx}, {ty}, {tz}) mm{per}, D = {scale} ppb{per}, R = ({rx}, {ry}, {rz}) mas{per}"
