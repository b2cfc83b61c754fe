"""The frame and epoch of each row: the user's choice, else the row's fields, else the CRS."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from qgis.core import QgsProcessingParameters, QgsProperty

from ..core.arrays import Array
from ..core.epochs import SAME_EPOCH, leading_parts, parse_epoch
from ..core.frames import Frame, find_frame, get_frame
from ..core.messages import SirgasError, tr
from .compat import plain_value
from .reading import Chunk, Layer


class EpochChoice:
    """An epoch parameter, which holds an epoch, the name of a field, or a data-defined value."""

    def __init__(self, layer: Layer, parameter: str) -> None:
        run = self.run = layer.run
        self.property: QgsProperty | None = None
        self.field = self.fixed = None
        if QgsProcessingParameters.isDynamic(run.parameters, parameter):
            self.property = QgsProperty(run.parameters[parameter])
            self.context = run.algorithm.createExpressionContext(run.parameters, run.context, layer.source)
        elif layer.has(text := run.text(parameter)) and not text[:1].isdigit():
            self.field = text
        elif text:
            self.fixed = parse_epoch(text)
            note_dates(layer, [text])

    def __bool__(self) -> bool:
        return any(each is not None for each in (self.property, self.field, self.fixed))

    def epochs(self, chunk: Chunk) -> Array:
        if self.fixed is not None:
            return np.full(len(chunk), self.fixed)
        return _parse_epochs(
            chunk, chunk.values(self.field) if self.field else [self._evaluate(each) for each in chunk.features]
        )

    def _evaluate(self, feature: object) -> object:
        self.context.setFeature(feature)
        return self.property and plain_value(self.property.value(self.context, None)[0])


def note_dates(layer: Layer, values: list[Any]) -> None:
    note = tr("Dates are read day first: 03/07/2022 is 3 July.")
    dates = leading_parts(values)
    if dates and note not in layer.run.steps:
        layer.run.log(note)
    if any(second > 12 >= first for first, second in dates):
        layer.run.warn(tr("Some dates have the month first, so the others may be misread. Write them as 2022-07-03."))


def _parse_epochs(chunk: Chunk, values: list[Any]) -> Array:
    if set(map(type, values)) == {float} and np.isfinite(values).all():
        return np.array(values)  # The core checks their range.
    note_dates(chunk.layer, values)
    return np.array(chunk.parse(values, parse_epoch), dtype=float)


def stated_frames(chunk: Chunk) -> list[Frame | None]:
    """What the layer says of each row's frame, as far as it can be understood."""
    fallback = chunk.layer.system.frame
    return [find_frame(str(name)) if name else fallback for name in chunk.values("frame")]


def stated_epochs(chunk: Chunk, frames: list[Frame | None]) -> Array:
    """What the layer says of each row's epoch, NaN where that is nothing or nonsense."""
    epochs = []
    for value in _epoch_values(chunk, frames):
        try:
            epochs.append(value if isinstance(value, float) else parse_epoch(str(value)))
        except SirgasError:
            epochs.append(math.nan)
    return np.array(epochs)


def optional_epochs(chunk: Chunk, frames: list[Frame | None]) -> Array:
    """What the layer says of each row's epoch, NaN where that is nothing. Nonsense rejects its row."""
    return np.array(chunk.parse(_epoch_values(chunk, frames), lambda text: text and parse_epoch(text)), dtype=float)


def _epoch_values(chunk: Chunk, frames: list[Frame | None]) -> list[Any]:
    values = chunk.values("epoch")
    if not chunk.layer.has("epoch") and math.isfinite(chunk.layer.crs.coordinateEpoch()):
        return [chunk.layer.crs.coordinateEpoch()] * len(chunk)
    return [
        frame and frame.epoch if value in (None, "") or value != value else value
        for value, frame in zip(values, frames)
    ]


class Referencing:
    """Reads SOURCE_FRAME and SOURCE_EPOCH."""

    def __init__(self, layer: Layer) -> None:
        self.layer, self.run = layer, layer.run
        chosen = self.run.choice("SOURCE_FRAME")
        self.frame = get_frame(chosen) if chosen else None
        self.epoch = EpochChoice(layer, "SOURCE_EPOCH")
        if not (self.frame or layer.system.frame or layer.has("frame")):
            raise SirgasError(
                tr(
                    'The layer does not say its reference frame: it has no field "frame", and its CRS, {crs}, names '
                    "none. Choose the source frame.",
                    crs=layer.system.name,
                )
            )

        if not (layer.system.frame or layer.system.neutral):
            self.run.warn(
                tr(
                    "The datum of {crs} is no frame that we know. Only its map projection is used.",
                    crs=layer.system.name,
                )
            )

    def frames(self, chunk: Chunk) -> list[Frame | None]:
        names, own = chunk.values("frame"), self.layer.system.frame
        for name in {str(name or "") for name in names}:
            self._check_frame(name, own)
        if self.frame:
            return [self.frame] * len(chunk)

        def parse(name: object) -> Frame:
            if not (name or own):
                raise SirgasError(tr("The frame is missing. Choose the source frame."))
            return get_frame(str(name)) if name or not own else own

        return chunk.parse(names, parse)

    def _check_frame(self, name: str, own: Frame | None) -> None:
        stated = find_frame(name) if name else own
        if self.frame and (name or own) and not (stated and stated.itrf == self.frame.itrf):
            self.run.warn(
                tr(
                    "The layer says that its frame is {stated}, but {chosen} was chosen and is used. "
                    "Check that it is not being corrected twice.",
                    stated=name or (own and own.name),
                    chosen=self.frame.name,
                )
            )
        elif not self.frame and stated and own and stated.itrf != own.itrf:
            self.run.warn(
                tr(
                    'The field "frame" says {stated} and is used, but the CRS says {crs}.',
                    stated=stated.name,
                    crs=own.name,
                )
            )

    def epochs(self, chunk: Chunk, frames: list[Frame | None]) -> Array:
        if self.epoch:
            epochs = self.epoch.epochs(chunk)
        else:
            values = _epoch_values(chunk, frames)
            if not self.layer.has("epoch") and not any(values) and any(frames):
                raise SirgasError(tr("The layer does not say the epoch of its coordinates. Give the source epoch."))
            epochs = _parse_epochs(chunk, values)
        if (self.epoch or self.frame) and (
            np.abs(stated_epochs(chunk, stated_frames(chunk)) - epochs) > SAME_EPOCH
        ).any():
            self.run.warn(
                tr(
                    "The layer states another epoch than the source epoch that was given and is used. "
                    "Check that it is not being corrected twice."
                )
            )
        return epochs
