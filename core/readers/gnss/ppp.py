"""What the results of IBGE-PPP share with those of CSRS-PPP, which is its ancestor."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...base.arrays import as_vectors
from ...base.document import Document
from ...base.messages import Message, tr
from ...base.numbers import parse_angle, to_number
from ...table.our_fields import SIGMA, named_columns
from ...table.sigmas import SIGMAS_IN_95_PERCENT
from ...table.table import Table
from ..records import epoch_at, matching_rows, spaced

_DIRECTIONS = "FWD|BWD|SMO|SCA"
"""The first cell of a row: which pass of the filter gave it, such as forward, backward or smoothed."""
_LEADING_COLUMNS = 6
"""Before the numbers of a .pos: direction, frame, station, day of the year, date and time."""


class TrackHeadings(NamedTuple):
    """What a service calls the columns of its .pos. Minutes and seconds follow each column of degrees."""

    lon_deg: str
    lat_deg: str
    height: str
    sigma_east: str
    sigma_north: str
    sigma_up: str


def ppp_result(
    name: str | None, frame: str, epoch: float, geodetic: ArrayLike, sigmas_95: ArrayLike, note: Message
) -> Table:
    """Return a table of one point, from its sigmas in east, north and up at 95%."""
    columns = {
        "station": [name or None],
        "frame": [frame],
        "epoch": np.array([epoch]),
        **named_columns(SIGMA, as_vectors(sigmas_95) / SIGMAS_IN_95_PERCENT),
    }
    return Table(as_vectors(geodetic), columns, messages=[note, _sigma_note()])


def ppp_track(document: Document, header: str, wanted: TrackHeadings, note: Message) -> Table:
    """Return the position at each epoch of a .pos, whose line of headings is `header`."""
    headings = header.split()
    if not set(wanted) <= set(headings):
        raise document.error(tr("no header near its top has the columns {names}.", names=", ".join(wanted)))
    number_headings = headings[_LEADING_COLUMNS:]
    column_of = {name: number_headings.index(name) for name in wanted if name in number_headings}
    sigma_headings = (wanted.sigma_east, wanted.sigma_north, wanted.sigma_up)

    matches = []
    positions = []
    sigmas_95 = []
    epochs = []
    for line, match in matching_rows(document, _row_pattern(len(number_headings)), like_a_row=_DIRECTIONS):
        cells = match["numbers"].split()
        try:
            lon_deg = _angle_at(cells, column_of[wanted.lon_deg], "lon")
            lat_deg = _angle_at(cells, column_of[wanted.lat_deg], "lat")
            height = to_number(cells[column_of[wanted.height]])
            sigmas = [to_number(cells[column_of[name]]) for name in sigma_headings]
        except (ValueError, KeyError):  # A cell is no number, or a wanted heading stands over none.
            raise document.damaged_row(line) from None
        matches.append(match)
        positions.append([lon_deg, lat_deg, height])
        sigmas_95.append(sigmas)
        epochs.append(epoch_at(document, match["time"], line))

    columns = {
        "station": [match["station"] or None for match in matches],
        "frame": [match["frame"] for match in matches],
        "epoch": np.array(epochs),
        "time": [match["time"] for match in matches],
        **named_columns(SIGMA, np.array(sigmas_95) / SIGMAS_IN_95_PERCENT),
    }
    return Table(np.array(positions), columns, messages=[note, _sigma_note()])


def _row_pattern(number_count: int) -> str:
    """Return the pattern of a row: "FWD IGb14 BRAZ 183.5 2020-07-01 12:00:00.00", and then so many numbers."""
    return spaced(
        f"(?:{_DIRECTIONS})",
        r"(?P<frame>\S+)",
        r"(?P<station>.{0,12}?)",
        r"\d+\.\d+",  # The day of the year.
        r"(?P<time>\d{4}-\d\d-\d\d \S+)",
        rf"(?P<numbers>(?:\S+\s+){{{number_count - 1}}}\S+)",
    )


def _angle_at(cells: list[str], column: int, axis: str) -> float:
    """Return the angle whose degrees, minutes and seconds start at this column."""
    degrees_minutes_seconds = cells[column : column + 3]
    return parse_angle(" ".join(degrees_minutes_seconds), axis)


def _sigma_note() -> Message:
    return Message("Its sigmas are at 95%, and were divided by {factor}.", factor=SIGMAS_IN_95_PERCENT)
