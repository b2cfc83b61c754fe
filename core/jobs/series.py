"""The job of sirgas:series."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..base.messages import Message
from ..geodesy.epochs import parse_epoch
from ..geodesy.frames import get_frame
from ..monitoring.messages import describe_rows, describe_stations
from ..monitoring.positions import check_given_steps, dated_positions
from ..monitoring.solver import solve_stations
from ..monitoring.tables import output_system, residual_table, station_table
from ..motion.earthquakes import load_catalogue
from ..motion.series import StationSeries
from ..motion.steps import given_steps
from ..table.options import Options, Purpose, Roles
from ..table.read_fields import read_fields
from ..table.series_rows import rows_by_station
from ..table.source_frame import is_unset
from ..table.table import Table
from .read import read_draft


@dataclass(repr=False, eq=False)
class Series(Table):
    """A row for each station. Each row of the input is either in `residuals` or in `rejected`."""

    stations: Sequence[StationSeries] = ()
    """One for each row."""
    residuals: Table = None  # type: ignore[assignment]
    """A row for each epoch, in its station's frame, with the position minus the trajectory."""


def series_options(frame: str | None, roles: Roles = ()) -> Options:
    """Return how a file or a layer of dated positions is to be read."""
    return Options(frame=get_frame(frame) if frame else None, roles=roles, purpose=Purpose.IMPORT, is_series=True)


def read_series(path: str | Path, frame: str | None = None, tick: Callable[[], None] = lambda: None) -> Table:
    """Return all rows of a file or a folder, for `series` to use or to reject."""
    return read_draft(path, series_options(frame), tick)


def series(
    positions: Table,
    frame: str | None = None,
    steps: str | Iterable[object] = (),
    epoch: object = None,
    data_folder: str | Path | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> Series:
    """Return each station's velocity, and its position at `epoch` or else at that of its last row.

    `frame` serves rows that state none. `progress` is called with the share that is done, and may raise.
    """
    given = given_steps(steps)
    wanted_epoch = None if is_unset(epoch) else parse_epoch(epoch)
    table = read_fields(positions, series_options(frame))
    progress(0)  # A chance to cancel.
    catalogue = load_catalogue(data_folder)
    dated = dated_positions(table, frame)
    progress(0)
    groups = rows_by_station(table, dated.epochs)
    check_given_steps(table, given, groups, dated.epochs, wanted_epoch)

    # This also changes the rows of `dated` to their station's frame, which is how `residual_table` needs them.
    solution = solve_stations(dated, groups, given, catalogue.earthquakes, wanted_epoch, progress)
    table.reject(solution.reasons)
    describe_rows(table, solution)
    residuals = residual_table(table, dated, solution).finished(positions)
    progress(1)

    solved = solution.stations
    stations = station_table(solved, solution.domes)
    stations.system = output_system(table, solved)
    residuals.system = stations.system
    stations.messages = list(table.messages)
    describe_stations(stations, solved, catalogue)
    stations.conclusion = Message(
        "{count:# station has|# stations have} a velocity, from {rows:# position|# positions}.",
        count=len(solved),
        rows=len(residuals),
    )
    return stations.as_a(Series, stations=solved, residuals=residuals, rejected=residuals.rejected)
