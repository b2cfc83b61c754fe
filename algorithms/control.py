"""The control stations of a fit, and the route that they came by."""

from __future__ import annotations

import re

import numpy as np

from ..core.epochs import format_epochs, parse_epoch
from ..core.fit.correction import MOST_STATIONS, Control, Route
from ..core.matching import id_key
from ..core.messages import SirgasError, abridge, tr
from ..core.residuals import differences
from .pairing import Pairing
from .reading import Chunk, Layer
from .referencing import stated_epochs, stated_frames
from .run import Run
from .tying import DISTANT_YEARS, velocity_name


def gather(run: Run, layer: Layer, pairing: Pairing) -> tuple[list[Chunk], Control, list[tuple[Route, float]]]:
    """The control stations, and for each the route and the epoch that it came from."""
    excluded = {id_key(name) for name in re.split("[,;]", run.text("EXCLUDE"))} - {""}
    chunks, names, places, offsets, routes, seen, taken = [], [], [], [], [], set(), set()
    for chunk in layer.chunks((20, 50), keep=True):
        matches, labels = pairing.match(chunk), chunk.labels(pairing.id_field)
        pairing.check_frames(chunk, matches)
        for row, (label, match) in enumerate(zip(map(id_key, labels), matches.tolist())):
            seen.add(label)
            if label in excluded:
                chunk.reject({row: tr("It was excluded.")})
            elif match in taken:  # A twin would vouch for a station that is left out.
                chunk.reject({row: tr("An earlier row has the same reference point.")})
            elif match >= 0:
                taken.add(match)
        if len(taken) > MOST_STATIONS:
            raise SirgasError(tr("A fit takes at most {most} control stations. Select fewer.", most=MOST_STATIONS))
        chunks.append(chunk)
        names += chunk.keep(labels)
        points = chunk.points()
        places.append(points[chunk.usable])
        offsets.append(-differences(points, pairing.points[matches])[chunk.usable])
        routes += _routes(chunk)
    if unknown := sorted(excluded - seen):
        raise SirgasError(tr("These stations to exclude are not in the input: {names}.", names=abridge(unknown)))
    return chunks, Control(names, np.concatenate(places), np.concatenate(offsets)), routes


def _routes(chunk: Chunk) -> list[tuple[Route, float]]:
    """A layer that was never transformed has the route that changes nothing."""
    if any(chunk.keep(chunk.values("tied_by"))):
        raise SirgasError(tr("The input already has a correction. Transform it again from the start, without one."))
    frames = stated_frames(chunk)
    fields = (
        frames,
        stated_epochs(chunk, frames).tolist(),
        *map(chunk.values, ("src_frame", "src_epoch", "params", "vel_source")),
    )
    routes = []
    for frame, epoch, source, source_epoch, parameters, model in chunk.keep(list(zip(*fields))):
        if not frame or np.isnan(epoch):
            raise SirgasError(
                tr("The input does not state its frame and epoch. Give it the output of Transform frame and epoch.")
            )
        start = parse_epoch(str(source_epoch or epoch))
        routes.append(
            (
                Route(
                    source or frame.name, frame.name, epoch, parameters or "IERS", velocity_name(model, epoch - start)
                ),
                start,
            )
        )
    return routes


def one_route(run: Run, routes: list[tuple[Route, float]]) -> tuple[Route, float]:
    (route, _), epochs = routes[0], [epoch for _, epoch in routes]
    if other := next((other for other, _ in routes if not other.matches(route)), None):
        raise SirgasError(
            tr(
                "The control stations came by different routes: {first}, and {second}. Transform them all alike.",
                first=route,
                second=other,
            )
        )
    if max(epochs) - min(epochs) > DISTANT_YEARS:
        run.warn(
            tr(
                "The control stations span the epochs {epochs}, and the model is for their mean.",
                epochs=format_epochs(epochs),
            )
        )
    if route.velocity == "fields":
        run.warn(
            tr(
                "The control stations were moved by their own velocities, so the model serves only points that have "
                "theirs. For surveyed points, transform the control with a velocity model."
            )
        )
    return route, round(float(np.mean(epochs)), 6)
