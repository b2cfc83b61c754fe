"""The frame and epoch of rows whose file does not state them."""

from __future__ import annotations

import re

import numpy as np

from ..geodesy.epochs import SAME_EPOCH, Span
from ..geodesy.frames import get_frame
from ..messages import SirgasError, tr
from ..table.frame_precedence import Witness, file_prevails, weigh_for
from ..table.stations import FROM_CRS, Stations
from .document import Document
from .options import Options
from .records import no_base

_STATUS = re.compile(r"status|solu[tcç]|estado|qualit|calidad|qualidade", re.IGNORECASE)
_NO_BASE = re.compile(r"\b(single|aut[oôó]nom|sbas|rtx|terrastar)", re.IGNORECASE)


class NoFrameError(SirgasError):
    """Neither the file nor the user states the frame."""


def settle_frames(stations: Stations, options: Options, document: Document) -> None:
    """Give each row a frame: the file's own, else the user's, else the one that the user's CRS names."""
    stated = stations.columns.get("frame", [None] * len(stations))
    if not (options.frame or options.system or any(stated)):
        raise NoFrameError(document.about(tr("it does not state its reference frame. Choose the frame.")))
    of_crs = options.system.frame if options.system else None
    verdicts = stations.judge(lambda text: weigh_for(stations, text, Witness.FILE, options.frame, of_crs), stated)
    stations.columns["frame"] = names = [verdict and verdict.frame and verdict.frame.name for verdict in verdicts]
    if of_crs and not options.frame and not all(stated):
        stations.columns[FROM_CRS] = [None if text else "CRS" for text in stated]
    if options.stated_frame or any(stated):
        stations.reject_where(np.array([not name for name in names]), tr("The frame is missing."))
    else:
        stations.warn(tr("The frame is not known. It must be chosen when the layer is transformed."))


def settle_epochs(stations: Stations, options: Options) -> None:
    """Give each row an epoch: the file's own, else the user's, else that of its static frame."""
    epochs = np.array(stations.columns.get("epoch", np.full(len(stations), np.nan)), dtype=float)
    frozen = {name: (name and get_frame(name).epoch) or np.nan for name in set(stations.columns["frame"])}
    own = np.array([frozen[name] for name in stations.columns["frame"]])
    if np.isnan(own).all():
        stations.columns = {name: values for name, values in stations.columns.items() if name not in stations.dates}
    elif stations.dates:
        epochs[~np.isnan(own)] = np.nan
        stations.steps.append(
            tr("Coordinates in a static frame are at its own epoch, whatever the date of the survey.")
        )
    stated = epochs[~np.isnan(epochs)]
    if FROM_CRS in stations.columns and options.epoch and (np.abs(own - options.epoch) > SAME_EPOCH).any():
        stations.warnings.append(
            tr(
                "Only the CRS gives the frame, and the epoch that you gave is not that frame's own. If the points "
                "come from PPP or RTX, choose their frame."
            )
        )
    if options.epoch is not None:
        if (np.abs(stated - options.epoch) > SAME_EPOCH).any():
            stations.warn(file_prevails(Span.of(stated), options.epoch))
        epochs[np.isnan(epochs)] = options.epoch
    stations.columns["epoch"] = epochs = np.where(np.isnan(epochs), own, epochs)
    if np.isnan(epochs).all():
        stations.warnings.append(tr("The epoch is not known. It must be given when the layer is transformed."))
    else:
        stations.reject_where(np.isnan(epochs), tr("The epoch is missing."))


def reject_baseless(stations: Stations, document: Document) -> None:
    """A receiver's table says in a column of its own where it had no base, and such a row is not official.

    PPP is not among these words, since IBGE's service gives its results in SIRGAS2000.
    """
    if stations.is_ours("src_frame"):
        return
    for name in filter(_STATUS.search, stations.columns):
        for row, (status, frame) in enumerate(zip(stations.values(name), stations.columns["frame"])):
            if isinstance(status, str) and frame and _NO_BASE.search(status) and get_frame(frame).epoch:
                stations.reasons.setdefault(row, document.about(no_base(get_frame(frame))))
