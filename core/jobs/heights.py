"""The job of sirgas:heights."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..base.arrays import Array, vectors
from ..base.messages import Count, Message, SirgasError, choice, tr
from ..geodesy.ellipsoid import position_problems, without_heights
from ..grids import hgeohnor
from ..grids.geoid_factors import file_factors, national_factors
from ..grids.geoids import GEOIDS, HEIGHT_MODELS
from ..grids.normal_heights import Factors, ibge_factors
from ..table.derived import relocate
from ..table.options import Options, Purpose, height_role
from ..table.our_fields import NORMAL_HEIGHT, Columns, geocentric_columns
from ..table.read_fields import read_fields
from ..table.sigma_coverage import carried_coverage
from ..table.table import Table
from ..table.values import is_no_data_value

SAME_HEIGHT = 0.006
"""Metres. Two heights are the same if one may be the other rounded to the centimetre."""


def heights_options(reverse: bool, height_field: str | None) -> Options:
    """Return how this job reads a layer's fields. With `reverse`, neither Z nor the field need be ellipsoidal."""
    if reverse:
        return Options(purpose=Purpose.OTHER, any_z=True)
    return Options(purpose=Purpose.OTHER, roles=height_role(height_field))


def heights(
    stations: Table,
    model: str = hgeohnor.NAME,
    geoid_file: str | Path | None = None,
    reverse: bool = False,
    height_field: str | None = None,
    data_folder: str | Path | None = None,
) -> Table:
    """Return the points with their heights above sea level in the msl_ columns. Z stays ellipsoidal.

    With `reverse`, Z is computed from the normal heights in `height_field`, or else in msl_height, or else in Z.
    """
    table = read_fields(stations, heights_options(reverse, height_field))
    points = table.points()
    if reverse:
        given_heights = _read_normal_heights(table, points, height_field)
        _drop_z_if_normal(table, points[:, 2], given_heights)
    else:
        given_heights = points[:, 2]
    _check_heights(table, given_heights)
    factors = _factors(table, points, model, geoid_file, data_folder)
    if reverse:
        _put_ellipsoidal_heights(table, points, given_heights, factors)
    else:
        _put_normal_heights(table, points, factors, height_field)
    return table.finished(stations)


def _read_normal_heights(table: Table, points: Array, height_field: str | None) -> Array:
    """Return each row's normal height: from `height_field`, or else from msl_height, or else from Z."""
    field = table.require(height_field) if height_field else table.spelling("msl_height")
    table.note(Message("The normal heights are from {name}.", name=field or "Z"))
    return table.numbers(field) if field else _z_as_normal_heights(table, points[:, 2])


def _drop_z_if_normal(table: Table, z: Array, normal_heights: Array) -> None:
    """Take Z out of the table if it holds the normal heights, so that a user's column of them keeps its values.

    Z is about to become ellipsoidal, and `relocate` writes the new Z into each column that repeats the old one.
    Once Z is out, no column repeats it.
    """
    z_is_normal = np.allclose(normal_heights, z, rtol=0, atol=SAME_HEIGHT, equal_nan=True)
    if z_is_normal:
        table.geodetic = without_heights(table.geodetic)


def _z_as_normal_heights(table: Table, z: Array) -> Array:
    """Return Z, to be taken as normal heights, with a warning if our own fields show it to be ellipsoidal."""
    # We fill ecef_x only from an ellipsoidal height.
    is_ellipsoidal = table.is_ours("ecef_x") and np.isfinite(table.numbers("ecef_x")).any()
    if is_ellipsoidal:
        table.warn(
            Message(
                "This layer's Z was read or computed as ellipsoidal, and is now taken as a normal height. Check that "
                "it is one."
            )
        )
    if (np.nan_to_num(z) == 0).all():  # A Z of 0 throughout stands for none.
        return np.full(len(z), np.nan)
    return z.copy()


def _check_heights(table: Table, given_heights: Array) -> None:
    """Reject the rows without a height, and warn where zeros stand among other heights."""
    zero_count = (given_heights == 0).sum()
    if 0 < zero_count < np.isfinite(given_heights).sum():
        table.warn(
            Message("Some heights are exactly 0, and are taken as measured. Leave a height empty if it is unknown.")
        )
    is_missing = np.isnan(given_heights) | is_no_data_value(given_heights)
    table.reject_where(is_missing, tr("It has no height. If the heights are in a field, choose that field."))


def _factors(
    table: Table, points: Array, model: str, geoid_file: str | Path | None, data_folder: str | Path | None
) -> Factors:
    """Return h − H for each row, by the chosen model."""
    model = choice("model", model, HEIGHT_MODELS)
    if model == "file":
        if not geoid_file:
            raise SirgasError(tr("Choose the geoid file."))
        return file_factors(table, points, Path(geoid_file))
    if geoid_file:
        raise SirgasError(tr('A geoid file is given, but the model is not "file". Choose one or the other.'))
    if model in GEOIDS:
        return national_factors(table, points, GEOIDS[model], data_folder)
    return ibge_factors(table, points, data_folder)


def _put_normal_heights(table: Table, points: Array, factors: Factors, height_field: str | None) -> None:
    """Put H = h − factor in the table."""
    columns = _sea_level_columns(points[:, 2] - factors.values, factors)
    if height_field and table.is_ours("ecef_x"):
        # The reading has made that field the table's Z, while our X, Y and Z still come from the earlier height.
        # No point moves here: `relocate` only brings what follows from a position up to date.
        relocate(table, table.geodetic, table.crs, geocentric_columns(points) | columns)
    else:
        table.put(columns)
    table.conclusion = Message(
        "{count:# point has|# points have} a height above sea level in msl_height.", count=Count(table.usable.sum())
    )


def _put_ellipsoidal_heights(table: Table, points: Array, normal_heights: Array, factors: Factors) -> None:
    """Make h = H + factor the table's Z."""
    points = vectors(points[:, 0], points[:, 1], normal_heights + factors.values)
    table.reject(position_problems(points))
    table.has_heights = True
    columns = geocentric_columns(points) | _sea_level_columns(normal_heights, factors)
    # Our own msl_height came from h by a model, so the way back takes that model's error out again.
    if not table.is_ours("msl_height") and np.isfinite(factors.sigmas).any():
        own_sigmas = table.numbers("sigma_u")
        with_model = np.hypot(np.nan_to_num(own_sigmas), factors.sigmas)
        columns["sigma_u"] = np.where(np.isnan(with_model), own_sigmas, with_model)
        columns |= carried_coverage(table)
    relocate(table, points[table.row_of_vertex], table.crs, columns)
    table.conclusion = Message(
        "{count:# point has|# points have} an ellipsoidal height in Z.", count=Count(table.usable.sum())
    )


def _sea_level_columns(normal_heights: Array, factors: Factors) -> Columns:
    return dict(zip(NORMAL_HEIGHT, (normal_heights, factors.values, factors.sigmas, factors.models)))
