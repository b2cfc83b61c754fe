"""The job of sirgas:heights, and the normal heights that a survey and an export add by themselves."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..arrays import Array, known
from ..files import MissingDataError, data_file
from ..geodesy.brazil import in_brazil
from ..geodesy.ellipsoid import Points
from ..geodesy.outlines import signed
from ..geodesy.proj import through_grid
from ..grids import hgeohnor
from ..grids.hgeohnor import IMBITUBA, REGIONS, SANTANA, WEST, read_region, regions_of
from ..grids.rasters import bands
from ..messages import Count, SirgasError, choice, tr
from ..table.coverage import carried_coverage
from ..table.derived import PRINTED_HEIGHTS, drop_stale_heights, relocate, replace_rows
from ..table.fields import read_fields
from ..table.options import Options, Purpose, height_role
from ..table.source_frame import is_official
from ..table.stations import NORMAL_HEIGHT, Columns, Stations, geocentric_columns
from ..table.values import no_data

MODELS = (hgeohnor.NAME, "file")
LARGEST_FACTOR = 120.0
"""Metres. The geoid is nowhere farther from the ellipsoid."""


class Factors(NamedTuple):
    """For each row."""

    values: Array
    sigmas: Array
    models: list[str | None]


class AddedHeights(NamedTuple):
    models: tuple[str, ...] = ()
    missing_data: str | None = None
    """The data set that they would need."""


def heights_options(reverse: bool, height_field: str | None) -> Options:
    return Options(roles=() if reverse else height_role(height_field), purpose=Purpose.OTHER, any_z=reverse)


def heights(
    stations: Stations,
    model: str = hgeohnor.NAME,
    geoid_file: str | Path | None = None,
    reverse: bool = False,
    height_field: str | None = None,
    data_folder: str | Path | None = None,
) -> Stations:
    """The points with their heights above sea level in the msl_ columns. Z stays ellipsoidal.

    With `reverse`, Z is computed from the normal heights in `height_field`, or else in msl_height, or else in Z.
    """
    table = read_fields(stations, heights_options(reverse, height_field))
    points = table.points()
    given = _normal_heights(table, points, height_field) if reverse else points[:, 2]
    if 0 < (given == 0).sum() < np.isfinite(given).sum():
        table.warn(tr("Some heights are exactly 0, and are taken as measured. Leave a height empty if it is unknown."))
    is_missing = np.isnan(given) | no_data(given)
    table.reject_where(is_missing, tr("It has no height. If the heights are in a field, choose that field."))
    if choice("model", model, MODELS) == "file":
        factors = _from_file(table, points, geoid_file)
    elif geoid_file:
        raise SirgasError(tr('A geoid file is given, but the model is not "file". Choose one or the other.'))
    else:
        factors = _from_ibge(table, points, data_folder)

    columns = dict(zip(NORMAL_HEIGHT, (given if reverse else given - factors.values, *factors)))
    if reverse:
        points[:, 2] = given + factors.values
        table.reject(Points(points).problems())
        table.has_heights = True
        if not table.is_ours("msl_height") and np.isfinite(factors.sigmas).any():  # Else H came from h by a model.
            with_model = np.hypot(np.nan_to_num(table.numbers("sigma_u")), factors.sigmas)
            columns["sigma_u"] = np.where(np.isnan(with_model), table.numbers("sigma_u"), with_model)
            columns |= carried_coverage(table)
    if reverse or (height_field and table.has("ecef_x")):  # Our fields must follow the new Z.
        geodetic = points[table.owners] if reverse else table.geodetic
        relocate(table, geodetic, table.crs, geocentric_columns(points) | columns)
    else:
        table.put(columns)
    count = Count(table.usable.sum())
    if reverse:
        table.conclusion = tr("{count:# point has|# points have} an ellipsoidal height in Z.", count=count)
    else:
        table.conclusion = tr("{count:# point has|# points have} a height above sea level in msl_height.", count=count)
    return table.finished(stations)


def add_normal_heights(table: Stations, data_folder: str | Path | None) -> AddedHeights:
    """Give a draft's official points in Brazil the normal heights that they lack."""
    drop_stale_heights(table, table.geodetic)
    check_normal_heights(table, data_folder)
    points = table.of_points(table.geodetic)
    lacking = np.isnan(table.numbers("msl_height")) if table.is_ours("msl_height") else True
    wanted = lacking & is_official(table) & np.isfinite(points[:, 2]) & in_brazil(points[:, 0], points[:, 1])
    if not wanted.any():
        return AddedHeights()
    trial = replace(table, reasons={}, steps=[], warnings=[])
    trial.reject_where(~wanted, "")
    try:
        factors = _from_ibge(trial, points, data_folder)
    except SirgasError as error:
        missing = error.dataset if isinstance(error, MissingDataError) else None
        (table.note if missing else table.warn)(tr("There are no normal heights: {cause}", cause=error))
        return AddedHeights(missing_data=missing)
    for cause in filter(None, set(trial.reasons.values())):
        table.steps.append(tr("Some points have no normal height: {cause}", cause=cause))
    if trial.usable.any():
        columns: Columns = dict(zip(NORMAL_HEIGHT, (points[:, 2] - factors.values, *factors)))
        for name in NORMAL_HEIGHT if table.is_ours("msl_height") else ():
            mixed = [new if use else old for new, old, use in zip(columns[name], table.values(name), trial.usable)]
            columns[name] = mixed if name == "msl_model" else np.array(mixed, dtype=float)
        table.put(columns)
        table.steps += trial.steps
        table.warnings += trial.warnings
    return AddedHeights(tuple(sorted(set(filter(None, factors.models)))))


def check_normal_heights(table: Stations, data_folder: str | Path | None) -> None:
    """Compute again the normal heights that we took from IBGE's grids, where a point or its height has changed."""
    if not table.is_ours("msl_height"):
        return
    points = table.of_points(table.geodetic)
    our_models = {region.model for region in REGIONS}
    trial = replace(table, reasons={}, steps=[], warnings=[])
    trial.reject_where(np.array([model not in our_models for model in table.values("msl_model")]), "")
    trial.reject_where(~known(points), "")
    try:
        factors = _from_ibge(trial, points, data_folder)
    except SirgasError:
        table.note(tr("The normal heights are taken as they stand, since the grid to check them is not at hand."))
        return
    normal = points[:, 2] - factors.values
    is_stale = np.abs(normal - table.numbers("msl_height")) > PRINTED_HEIGHTS / 3
    if is_stale.any():
        replace_rows(table, dict(zip(NORMAL_HEIGHT, (normal, *factors))), is_stale)
        table.warn(
            tr(
                "The normal height of {count:# row|# rows} did not fit the position and the ellipsoidal height, and "
                "was computed again from them: {rows}.",
                count=Count(is_stale.sum()),
                rows=table.names_of(np.flatnonzero(is_stale)),
            )
        )


def region_warnings(models: set[str | None]) -> list[str]:
    warning = tr(
        "The points lie in more than one region of hgeoHNOR2020, whose heights can differ by 2 m. Do not take height "
        "differences across the boundary. The field msl_model gives each point's region."
    )
    return [warning] * (len(models & {region.model for region in REGIONS}) > 1)


def _normal_heights(table: Stations, points: Array, field: str | None) -> Array:
    """Where they are the Z, that is taken out of the table, so that the columns which repeat it stay as they are."""
    field = table.require(field) if field else table.spelling("msl_height")
    table.steps.append(tr("The normal heights are from {name}.", name=field or "Z"))
    given = table.numbers(field) if field else points[:, 2].copy()
    if not field and not np.nan_to_num(given).any():
        given[:] = np.nan  # A Z of 0 throughout stands for none.
    if not field and np.isfinite(table.numbers("ecef_x")).any():
        table.warn(
            tr(
                "This layer's Z was read or computed as ellipsoidal, and is now taken as a normal height. Check that "
                "it is one."
            )
        )
    if np.allclose(given, points[:, 2], rtol=0, atol=0.006, equal_nan=True):
        table.geodetic = table.geodetic * [1, 1, np.nan]
    return given


def _from_ibge(table: Stations, points: Array, data_folder: str | Path | None) -> Factors:
    lon_deg, lat_deg = signed(points[:, 0]), points[:, 1]
    regions = regions_of(lon_deg, lat_deg)
    table.reject_where(regions < 0, tr("It is outside hgeoHNOR2020, which covers Brazil and its coastal sea."))
    if count := Count((table.usable & ~is_official(table)).sum()):
        table.warn(
            tr(
                "hgeoHNOR2020 is for SIRGAS2000 at 2000.4, and {count:# point is|# points are} in another frame or "
                "epoch, or in none that is stated. Transform first, or the heights can be centimetres off.",
                count=count,
            )
        )
    values, sigmas = np.full((2, len(table)), np.nan)
    for index, region in enumerate(REGIONS):
        rows = (regions == index) & table.usable
        if not rows.any():
            continue
        if path := data_file(region.file, data_folder):
            factors, uncertainties = read_region(region, path)
            place = lon_deg[rows], lat_deg[rows]
            values[rows] = factors.spline(*place)
            sigmas[rows] = uncertainties.bilinear(*place) if uncertainties else np.nan
            table.steps.append(_step(region, path))
        elif region is WEST:
            reason = tr(
                "In the far west IBGE uses MAPGEO2015. Put its grid, {file}, in the data folder; we know no "
                "address for it.",
                file=region.file,
            )
            table.reject_where(rows, reason)
        else:
            raise MissingDataError(hgeohnor.NAME, region.file, data_folder)
    regions[np.isnan(values)] = -1
    names = np.array([*(region.model for region in REGIONS), None], dtype=object)
    table.warnings += region_warnings(set(names[np.flatnonzero(np.bincount(regions + 1)) - 1]))
    return Factors(values, sigmas, names[regions].tolist())


def _step(region: hgeohnor.Region, path: Path) -> str:
    if region is WEST:
        return tr(
            "In the far west the heights are orthometric, H = h − N, by IBGE's MAPGEO2015 ({file}), with no sigma.",
            file=path.name,
        )
    return tr(
        "Normal heights, H = h − η, by IBGE's hgeoHNOR2020 for the vertical datum {datum} ({file}), interpolated by a "
        "cubic spline.",
        datum={IMBITUBA: "Imbituba", SANTANA: "Santana"}[region],
        file=path.name,
    )


def _from_file(table: Stations, points: Array, file: str | Path | None) -> Factors:
    if not file:
        raise SirgasError(tr("Choose the geoid file."))
    path = Path(file)
    bands(path)  # PROJ would take the missing part of a cut file for a place outside it.
    flat = np.column_stack([signed(points[:, 0]), points[:, 1], np.zeros(len(points))])
    values = through_grid("+proj=vgridshift +multiplier=1", path, flat)[:, 2]
    table.reject_where(np.isnan(values), tr("It is outside the grid {name}.", name=path.name))
    table.reject_where(
        np.abs(values) > LARGEST_FACTOR, tr("{name} gives a value here that no geoid has.", name=path.name)
    )
    table.steps.append(
        tr(
            "Heights above the geoid, H = h − N, by {file}, interpolated bilinearly by PROJ. The points must be in the "
            "frame that this geoid was made for.",
            file=path.name,
        )
    )
    return Factors(values, np.full(len(table), np.nan), [path.name] * len(table))
