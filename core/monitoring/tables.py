"""The two tables of solved series: one with a row for each station, and one with the residuals."""

from __future__ import annotations

import numpy as np

from ..geodesy.ellipsoid import Points
from ..geodesy.frames import get_frame
from ..geodesy.projection import CoordinateSystem
from ..motion.series import StationSeries
from ..table.our_fields import (
    DIFFERENCE,
    JUMPS,
    LOCAL_VELOCITY,
    SIGMA,
    VELOCITY,
    VELOCITY_SIGMA,
    Columns,
    geocentric_columns,
    named_columns,
)
from ..table.table import Table
from .positions import DatedPositions
from .solver import Solution


def residual_table(table: Table, dated: DatedPositions, solution: Solution) -> Table:
    """Return a draft with a residual for each row of the draft `table`, and with its rejections and messages.

    `dated` is as `solve_stations` left it, with each row in the frame of its station.
    """
    residuals = Table(dated.geodetic, reasons=table.reasons, messages=table.messages)
    residuals.put(
        {
            "station": solution.station_names.tolist(),
            "frame": dated.frame_names.tolist(),
            "epoch": dated.epochs,
            **named_columns(DIFFERENCE, solution.residuals),
            "outlier": solution.is_outlier.astype(int).tolist(),
        }
    )
    residuals.row_numbers = table.row_numbers
    residuals.has_heights = table.has_heights
    return residuals


def station_table(solved: list[StationSeries], domes: list[str | None]) -> Table:
    """Return a row for each station: its position, its velocity, their sigmas, and the counts of its series."""
    geodetic = np.array([station.geodetic for station in solved])
    sigmas = np.array([station.without_unknown_up(station.sigmas) for station in solved])
    velocities = np.array([station.without_unknown_up(station.velocity.east_north_up) for station in solved])
    velocity_sigmas = np.array([station.without_unknown_up(station.velocity_sigmas) for station in solved])
    geocentric_velocities = Points(geodetic).from_local(np.nan_to_num(velocities))
    jump_epochs = np.array([(station.previous_jump, station.next_jump) for station in solved])

    columns: Columns = {"station": [station.name for station in solved]}
    if any(domes):
        columns["domes"] = domes
    columns |= {
        "frame": [station.frame for station in solved],
        "epoch": np.array([station.epoch for station in solved]),
        **named_columns(LOCAL_VELOCITY, velocities),
        **named_columns(VELOCITY_SIGMA, velocity_sigmas),
        **named_columns(VELOCITY, geocentric_velocities),
        **geocentric_columns(geodetic),
        **named_columns(SIGMA, sigmas),
        "first_obs": np.array([station.epochs[0] for station in solved]),
        "last_obs": np.array([station.epochs[-1] for station in solved]),
        "n_epochs": [len(station.epochs) for station in solved],
        "n_pairs": [station.velocity.pair_count for station in solved],
        "n_steps": [len(station.steps_within) for station in solved],
        "n_outliers": [int(station.trajectory.is_outlier.sum()) for station in solved],
        **named_columns(JUMPS, jump_epochs),
    }
    table = Table(geodetic, has_heights=any(station.has_height for station in solved))
    table.put(columns)
    return table


def output_system(table: Table, solved: list[StationSeries]) -> CoordinateSystem:
    """Return the input's projection on the stations' frame. Stations in several frames get WGS 84, which names none."""
    frames = {station.frame for station in solved}
    if len(frames) > 1:
        return CoordinateSystem.of("EPSG:4326")
    return table.crs.in_frame(get_frame(frames.pop()))
