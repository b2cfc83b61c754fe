"""The reference layer, and the pairing of input rows with it."""

from __future__ import annotations

from collections import Counter

import numpy as np

from ..core.arrays import Indices
from ..core.epochs import SAME_EPOCH, format_epochs
from ..core.frames import Frame
from ..core.matching import Matcher, id_key, repeated
from ..core.messages import SirgasError, abridge, tr
from ..core.stations import SIGMA
from .base import Algorithm
from .reading import Chunk, Layer
from .referencing import stated_epochs, stated_frames
from .run import Run


def declare_reference(algorithm: Algorithm) -> None:
    algorithm.add_layer("REFERENCE", tr("Reference layer"), tr("The points taken as true, such as the RBMC stations."))
    algorithm.add_choice(
        "MATCH",
        tr("Match by"),
        tr("id: the same station code, in any letter case. nearest: the nearest reference point."),
        ("id", "nearest"),
        "id",
    )
    default = tr("The default is the field station.")
    algorithm.add_field("INPUT_ID", tr("Id field of the input"), default, advanced=False)
    algorithm.add_field("REFERENCE_ID", tr("Id field of the reference"), default, "REFERENCE", advanced=False)
    algorithm.add_metres(
        "MAX_DISTANCE",
        tr("Maximum distance (m)"),
        tr("Points farther apart than this, horizontally, are not the same station, even if they have the same id."),
        100.0,
        advanced=True,
    )
    algorithm.add_height_field()
    algorithm.add_height_field("REFERENCE_HEIGHT_FIELD", "REFERENCE", tr("Height field of the reference"))


class Pairing:
    """The whole reference is held as arrays; the input passes by in chunks."""

    def __init__(self, run: Run, layer: Layer) -> None:
        self.run, self.by_id = run, run.choice("MATCH") == "id"
        reference = Layer(run, "REFERENCE", "REFERENCE_HEIGHT_FIELD")
        self.id_field, reference_field = self._id_field(layer, "INPUT_ID"), self._id_field(reference, "REFERENCE_ID")
        self.ids: list[object] = []
        self.frames: list[Frame | None] = []
        points, epochs, sigmas, unusable = [], [], [], []
        for chunk in reference.chunks(progress=(0, 20)):
            frames = stated_frames(chunk)
            sigmas.append(chunk.vectors(SIGMA))
            points.append(chunk.points())
            epochs.append(stated_epochs(chunk, frames))
            self.ids += chunk.values(reference_field)
            self.frames += frames
            unusable += list(chunk.reasons.values())
        self.points, self.epochs, self.sigmas = map(np.concatenate, (points, epochs, sigmas))
        self._matcher = Matcher(self.points, self.ids if self.by_id else None, run.get("Double", "MAX_DISTANCE"))
        self._uses = np.zeros(len(self.ids), dtype=int)
        self._input_ids: list[object] = []
        self._epochs_differ = False
        for reason, count in Counter(unusable).most_common(3):
            run.warn(tr("{count} reference rows are not used: {reason}", count=count, reason=reason))

    def _id_field(self, layer: Layer, parameter: str) -> str:
        field = layer.chosen_field(parameter) or "station"
        if self.by_id and not layer.has(field):
            raise SirgasError(
                tr(
                    '{name} has no field "station". Choose its id field, or match by the nearest point.',
                    name=layer.name,
                )
            )
        return field

    def match(self, chunk: Chunk) -> Indices:
        """The reference row of each row of the chunk. The rows that have none are rejected."""
        ids = chunk.values(self.id_field)
        matches, reasons = self._matcher.match(chunk.points(), ids if self.by_id else None)
        chunk.reject(reasons)
        np.add.at(self._uses, matches[chunk.usable], 1)
        self._input_ids += ids
        return matches

    def reference_ids(self, matches: Indices) -> list[str | None]:
        return [None if self.ids[row] is None else str(self.ids[row]) for row in matches.tolist()]

    def check_frames(self, chunk: Chunk, matches: Indices) -> None:
        """Warn where the differences hold a change of frame or epoch, and not only errors."""
        frames, rows = stated_frames(chunk), np.flatnonzero(chunk.usable)
        for mine, theirs in {(frames[row], self.frames[matches[row]]) for row in rows}:
            if not (mine and theirs):
                self.run.warn(
                    tr("A layer does not say its frame, so it is not known whether both are in the same one.")
                )
            elif mine.itrf != theirs.itrf:
                self.run.warn(
                    tr(
                        "The input is in {input} but the reference is in {reference}, and the differences include "
                        "that. "
                        "Transform the input first.",
                        input=mine.name,
                        reference=theirs.name,
                    )
                )
        epochs, others = stated_epochs(chunk, frames)[rows], self.epochs[matches[rows]]
        if np.isnan(epochs - others).any():
            self.run.warn(tr("A layer does not say its epoch, so it is not known whether both are at the same one."))
        if not self._epochs_differ and (np.abs(epochs - others) > SAME_EPOCH).any():
            self._epochs_differ = True
            self.run.warn(
                tr(
                    "The input is at epoch {input} but the reference is at {reference}, and the differences include "
                    "the motion in between.",
                    input=format_epochs(epochs),
                    reference=format_epochs(others),
                )
            )

    @property
    def unused(self) -> list[str]:
        """The ids of the reference points that nothing matched."""
        return sorted(id_key(self.ids[row]) or "?" for row in np.flatnonzero(self._uses == 0))

    def report(self) -> None:
        self.run.log(
            tr("{unused} of {count} reference points have no match.", unused=len(self.unused), count=len(self.ids))
        )
        if not self.by_id:
            if shared := int((self._uses > 1).sum()):
                self.run.warn(tr("{count} reference points are the nearest to more than one row.", count=shared))
            return
        if ids := repeated(self._input_ids):
            self.run.warn(tr("Ids are repeated in the input, and each row is compared: {ids}.", ids=abridge(ids)))
        if ids := repeated(self.ids):
            self.run.warn(tr("Ids are repeated in the reference, and the nearest is used: {ids}.", ids=abridge(ids)))
