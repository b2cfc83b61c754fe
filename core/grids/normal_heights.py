"""Normal heights in Brazil for the rows of a table, from IBGE's grids."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, Indices, Mask, finite_rows
from ..base.files import MissingDataError, data_file
from ..base.messages import Count, Level, Message, SirgasError, tr
from ..geodesy.outlines import signed_longitude
from ..table.derived import PRINTED_HEIGHTS, replace_rows
from ..table.our_fields import NORMAL_HEIGHT, Columns
from ..table.source_frame import is_official
from ..table.table import Table
from . import hgeohnor
from .hgeohnor import IMBITUBA, NO_REGION, REGIONS, SANTANA, WEST, Region, read_region, regions_of

IBGE_MODELS = frozenset(region.model for region in REGIONS)
VERTICAL_DATUMS = {IMBITUBA: "Imbituba", SANTANA: "Santana"}
STALE_HEIGHT = PRINTED_HEIGHTS / 3
"""Metres. A normal height that is farther than this from the grid's is computed again."""


class Factors(NamedTuple):
    """For each row: η in H = h − η, its sigma, and its model's name. They are NaN and None where there is none."""

    values: Array
    sigmas: Array
    models: list[str | None]


class Interpolation(NamedTuple):
    factors: Factors
    reasons: dict[int, str]
    """Why a row that lies in a region has no factor."""
    messages: list[Message]


def height_columns(points: Array, factors: Factors) -> Columns:
    normal_heights = points[:, 2] - factors.values
    return dict(zip(NORMAL_HEIGHT, (normal_heights, factors.values, factors.sigmas, factors.models)))


def check_normal_heights(table: Table, data_folder: str | Path | None) -> None:
    """Compute again the normal heights that we took from IBGE's grids, where a point or its height has changed."""
    if not table.is_ours("msl_height"):
        return
    points = table.of_points(table.geodetic)
    is_from_ibge = np.array([model in IBGE_MODELS for model in table.values("msl_model")], dtype=bool)
    try:
        factors = interpolate(points, regions_of_rows(points, is_from_ibge & finite_rows(points)), data_folder).factors
    except SirgasError:
        table.note(Message("The normal heights are taken as they stand, since the grid to check them is not at hand."))
        return
    columns = height_columns(points, factors)
    is_stale = np.abs(columns["msl_height"] - table.numbers("msl_height")) > STALE_HEIGHT
    if is_stale.any():
        replace_rows(table, columns, is_stale)
        table.warn(
            Message(
                "The normal height of {count:# row|# rows} did not fit the position and the ellipsoidal height, and "
                "was computed again from them: {rows}.",
                count=Count(is_stale.sum()),
                rows=table.names_of(np.flatnonzero(is_stale)),
            )
        )


def region_warnings(models: set[str | None]) -> list[Message]:
    """Return a warning if the heights are from more than one of IBGE's regions."""
    if len(models & IBGE_MODELS) <= 1:
        return []
    warning = Message(
        "The points lie in more than one region of hgeoHNOR2020, whose heights can differ by 2 m. Do not take height "
        "differences across the boundary. The field msl_model gives each point's region."
    )
    return [warning]


def ibge_factors(table: Table, points: Array, data_folder: str | Path | None) -> Factors:
    """Return the factors of a draft's usable rows, and reject the rows that have none."""
    regions = regions_of_rows(points, table.usable)
    table.reject_where(regions == NO_REGION, tr("It is outside hgeoHNOR2020, which covers Brazil and its coastal sea."))
    is_unofficial = table.usable & ~is_official(table)
    if is_unofficial.any():
        table.warn(
            Message(
                "hgeoHNOR2020 is for SIRGAS2000 at 2000.4, and {count:# point is|# points are} in another frame or "
                "epoch, or in none that is stated. Transform first, or the heights can be centimetres off.",
                count=Count(is_unofficial.sum()),
            )
        )
    regions[~table.usable] = NO_REGION  # Reading the frames and epochs may have rejected more rows.
    factors, reasons, messages = interpolate(points, regions, data_folder)
    table.reject(reasons)
    table.say(*messages)
    return factors


def regions_of_rows(points: Array, wanted: Mask) -> Indices:
    """Return the index in REGIONS of each wanted row, and NO_REGION for the other rows."""
    regions = regions_of(signed_longitude(points[:, 0]), points[:, 1])
    return np.where(wanted, regions, NO_REGION)


def lacks_grid(regions: Indices, data_folder: str | Path | None) -> bool:
    """Return whether some rows lie in a region whose grid can be downloaded, and is not at hand."""
    for region in (IMBITUBA, SANTANA):
        if (regions == REGIONS.index(region)).any() and not data_file(region.file, data_folder):
            return True
    return False


def interpolate(points: Array, regions: Indices, data_folder: str | Path | None) -> Interpolation:
    """Interpolate each row's factor in the grid of its region."""
    lon_deg = signed_longitude(points[:, 0])
    lat_deg = points[:, 1]
    values = np.full(len(points), np.nan)
    sigmas = np.full(len(points), np.nan)
    models = np.full(len(points), None)
    used_models: set[str | None] = set()
    reasons: dict[int, str] = {}
    steps = []
    for index, region in enumerate(REGIONS):
        rows = np.flatnonzero(regions == index)
        if len(rows) == 0:
            continue
        if path := data_file(region.file, data_folder):
            factor_grid, sigma_grid = read_region(region, path)
            places_deg = (lon_deg[rows], lat_deg[rows])
            values[rows] = factor_grid.spline(*places_deg)
            if sigma_grid:
                sigmas[rows] = sigma_grid.bilinear(*places_deg)
            models[rows] = region.model
            used_models.add(region.model)
            steps.append(_describe_grid(region, path))
        elif region is WEST:
            reason = tr(
                "In the far west IBGE uses MAPGEO2015. Put its grid, {file}, in the data folder; we know no "
                "address for it.",
                file=region.file,
            )
            reasons = dict.fromkeys(rows.tolist(), reason)
        else:
            raise MissingDataError(hgeohnor.NAME, region.file, data_folder)
    warnings = [warning.at(Level.WARNING) for warning in region_warnings(used_models)]
    return Interpolation(Factors(values, sigmas, models.tolist()), reasons, steps + warnings)


def _describe_grid(region: Region, path: Path) -> Message:
    if region is WEST:
        return Message(
            "In the far west the heights are orthometric, H = h − N, by IBGE's MAPGEO2015 ({file}), with no sigma.",
            file=path.name,
        )
    return Message(
        "Normal heights, H = h − η, by IBGE's hgeoHNOR2020 for the vertical datum {datum} ({file}), interpolated by a "
        "cubic spline.",
        datum=VERTICAL_DATUMS[region],
        file=path.name,
    )
