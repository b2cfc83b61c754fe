"""The names of the fields that the plugin writes, and how to tell them from a user's own."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..geodesy.ellipsoid import geodetic_to_geocentric

ECEF = ("ecef_x", "ecef_y", "ecef_z")
VELOCITY = ("vel_x", "vel_y", "vel_z")
LOCAL_VELOCITY = ("vel_e", "vel_n", "vel_u")
SIGMA = ("sigma_e", "sigma_n", "sigma_u")
VELOCITY_SIGMA = ("vsigma_e", "vsigma_n", "vsigma_u")
SHIFT = ("shift_e", "shift_n", "shift_u")
BASE_SHIFT = ("rtk_e", "rtk_n", "rtk_u")
DIFFERENCE = ("diff_e", "diff_n", "diff_u")
VELOCITY_DIFFERENCE = ("vdiff_e", "vdiff_n", "vdiff_u")
BEFORE_FIT = ("before_e", "before_n", "before_u")
NORMALISED = ("norm_e", "norm_n", "norm_u")

FROM_CRS = "frame_from"
"""The field in which import says "CRS" where nothing but the CRS gave the frame."""
SIGMA_OF = "sigma_of"
"""The field that says what the sigmas cover."""
OTHER_Z = "z_other"
"""The field for a Z that is no ellipsoidal height, where no geometry keeps it."""
FILE_STEPS = "last_step"
"""The field that carries the steps in a series' header: each row has the last one before it, as date and cause."""
STEP_SEPARATOR = " | "
"""Between steps that have no row between them."""
JUMPS = ("prev_jump", "next_jump")
"""The epochs of the nearest steps before and after a station's position, beyond which its velocity misses a jump."""
SERIES_SUMMARY = ("first_obs", "last_obs", "n_epochs", "n_pairs", "n_steps", "n_outliers")
"""They are not among OUR_FIELDS, since a client's table delivers them as it does a user's own."""
SOLUTION = ("solution", "valid_from", "valid_to")
"""Which of a station's solutions a row of a publisher's list is."""
NORMAL_HEIGHT = ("msl_height", "msl_factor", "msl_sigma", "msl_model")
COORDINATES = ("lat_deg", "lon_deg", "lat_dms", "lon_dms", "easting", "northing", "utm_zone", "ell_height")

_OF_TRANSFORM = ("src_frame", "src_epoch", "params")

OUR_FIELDS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("frame", "epoch", *SIGMA), ()),
    SIGMA_OF: ("sigma_u",),
    **dict.fromkeys(ECEF, ECEF),
    **dict.fromkeys((*VELOCITY, "vel_source"), VELOCITY),
    **dict.fromkeys(LOCAL_VELOCITY, ("vel_x", "vel_e", "vel_n")),
    **dict.fromkeys(VELOCITY_SIGMA, VELOCITY_SIGMA),
    **dict.fromkeys((*_OF_TRANSFORM, *SHIFT, "quake_m", "tied_by"), _OF_TRANSFORM),
    **dict.fromkeys(("rtk_base", "rtk_dist", *BASE_SHIFT), ("rtk_base", "rtk_e")),
    **dict.fromkeys(JUMPS, JUMPS),
    **dict.fromkeys(COORDINATES, ("lat_dms", "easting", "lat_deg")),
    **dict.fromkeys(NORMAL_HEIGHT, ("msl_height", "msl_factor", "msl_model")),
    **dict.fromkeys(("ref_id", "diff_2d", "diff_3d", *DIFFERENCE, *NORMALISED), ("diff_e", "diff_2d", "diff_3d")),
    **dict.fromkeys((*VELOCITY_DIFFERENCE, "vdiff_2d", "vdiff_of"), ("vdiff_e", "vdiff_2d")),
    **dict.fromkeys((*BEFORE_FIT, "outlier"), ("before_e", "diff_2d")),
    **dict.fromkeys(("experiment", "rank"), ("experiment", "rank", "diff_2d")),
}
"""Each of our fields, with those that we always write beside it. Without them, it is a user's own of the same name."""

Columns = dict[str, Any]
"""Field names to equally long lists, with None for unknown, or to arrays of floats, with NaN."""


def is_our_field(name: str, names: Iterable[str]) -> bool:
    """Return whether a field is ours, in a table that has these fields."""
    if name not in OUR_FIELDS:
        return False
    present = {field.lower() for field in names}
    return name in present and present.issuperset(OUR_FIELDS[name])


def named_columns(names: Sequence[str], rows: Array) -> Columns:
    """Return the columns of an array under their field names."""
    return dict(zip(names, rows.T))


def geocentric_columns(geodetic: Array) -> Columns:
    """Return the fields ecef_x, ecef_y and ecef_z of these positions."""
    return named_columns(ECEF, geodetic_to_geocentric(geodetic))


def to_list(values: Array) -> list[Any]:
    """Return an array as a list of Python's own values, with None for NaN."""
    if values.dtype.kind == "f":
        is_missing = ~np.isfinite(values)
        if is_missing.any():
            values = np.where(is_missing, np.array(None), values)
    return values.tolist()
