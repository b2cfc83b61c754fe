"""Differences from reference points in east, north and up, and their statistics."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array, as_vectors, length
from .ellipsoid import Points

AXES = ("e", "n", "u")
MEASURES = ("min", "max", "mean", "std", "rms")


def differences(lon_lat_height: ArrayLike, reference: ArrayLike) -> Array:
    """Points minus reference points, in the local frame of each reference point.

    Where either lacks a height, up is NaN, and both are taken at the height that is known.
    """
    points, reference = as_vectors(lon_lat_height).copy(), as_vectors(reference).copy()
    flat = np.isnan(points[:, 2] + reference[:, 2])
    points[flat, 2] = reference[flat, 2] = np.fmax(points[flat, 2], reference[flat, 2])
    origins = Points(reference)
    local = origins.to_local(Points(points).xyz - origins.xyz)
    local[flat, 2] = np.nan
    return local


def statistics(residuals: ArrayLike) -> dict[str, float]:
    """`count`, and `min_e` to `rms_u`, each over the values that are known. `std` divides by n − 1."""
    residuals = as_vectors(residuals)
    found: dict[str, float] = {"count": len(residuals), "count_u": int(np.isfinite(residuals[:, 2]).sum())}
    for axis, column in zip(AXES, residuals.T):
        values = column[np.isfinite(column)]
        found.update({f"{measure}_{axis}": math.nan for measure in MEASURES})
        if len(values):
            found.update(
                {
                    f"min_{axis}": float(values.min()),
                    f"max_{axis}": float(values.max()),
                    f"mean_{axis}": float(values.mean()),
                }
            )
            found[f"rms_{axis}"] = _rms(values)
        if len(values) > 1:
            found[f"std_{axis}"] = float(values.std(ddof=1))
    return {**found, "rms_2d": _rms(length(residuals[:, :2])), "rms_3d": _rms(length(residuals))}


def _rms(values: Array) -> float:
    values = values[np.isfinite(values)]
    return math.sqrt(np.mean(values**2)) if len(values) else math.nan
