"""The job of sirgas:import."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

import numpy as np

from ..geodesy.epochs import Span, parse_epoch
from ..geodesy.frames import get_frame
from ..geodesy.projection import CoordinateSystem
from ..messages import SirgasError, choice, tr
from ..readers import read_cells, read_rows
from ..readers.gnss.solutions import SOLUTIONS
from ..readers.options import Options
from ..table.stations import Columns, Stations, geocentric_columns


def read_stations(
    path: str | Path | list[list[str]],
    frame: str | None = None,
    epoch: object = None,
    crs: str | None = None,
    solution: str = "latest",
    solution_date: object = None,
    columns: dict[str, str] | None = None,
    tick: Callable[[], None] = lambda: None,
) -> Stations:
    """The stations in a file, an archive or a folder, whose format is recognised by content; or in rows of text.

    `frame`, `epoch` and `crs` serve files that do not state their own. `columns` gives a table's heading, or the
    column's number, for any of "station", "x", "y", "z" and "epoch". `tick` is called now and then, and may raise.
    """
    if choice("solution", solution, SOLUTIONS) == "date" and not solution_date:
        raise SirgasError(tr("Give the date of the solution, under the advanced parameters."))
    options = Options(
        system=CoordinateSystem.of(crs) if crs else None,
        frame=get_frame(frame) if frame else None,
        epoch=parse_epoch(epoch) if epoch else None,
        solution="date" if solution_date else solution.lower(),
        valid_at=parse_epoch(solution_date) if solution_date else None,
        columns={role: str(heading) for role, heading in (columns or {}).items()},
    )
    table = read_cells(tr("The table"), path, options) if isinstance(path, list) else read_rows(path, options, tick)
    usable, given = table.usable, table.columns
    leading: Columns = {name: given[name] for name in ("station", "domes", "frame", "epoch") if name in given}
    table.columns = {**leading, **geocentric_columns(table.geodetic), **given}
    table.row_numbers = np.arange(len(table))
    table.has_heights = bool(np.isfinite(table.geodetic[usable, 2]).any())

    # The file's projection on the datum of its frame. Rows in several frames get WGS 84, which names none.
    frames = sorted({name or "" for name, is_usable in zip(given["frame"], usable) if is_usable})
    table.system = table.crs.in_frame(get_frame(frames[0])) if len(frames) == 1 and frames[0] else table.crs
    table.conclusion = tr(
        "{count:# point was|# points were} read, in {frame} at {epoch}.",
        count=int(usable.sum()),
        frame=", ".join(filter(None, frames)) or tr("an unknown frame"),
        epoch=Span.of(given["epoch"][usable]),
    )
    return table.finished(table)
