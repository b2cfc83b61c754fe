"""The five choices of ProGriD, IBGE's program for Brazil's classical datums. PROJ applies them."""

from __future__ import annotations

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, nan_vectors, vectors
from ..base.files import MissingDataError, data_file
from ..base.messages import SirgasError, tr
from ..base.patterns import regex
from ..geodesy.outlines import in_box, signed_longitude
from ..geodesy.proj import apply_grid, apply_pipeline, installed_grid
from ..geodesy.projection import CoordinateSystem
from .lattice import bilinear
from .rasters import bands, damaged_grid_error

NAME = "ProGriD"


class Datum(NamedTuple):
    name: str
    epsg: int
    grid: str | None

    @property
    def geographic(self) -> CoordinateSystem:
        return CoordinateSystem.of_any_datum(f"EPSG:{self.epsg}")


DATUMS = {
    "SAD69": Datum("SAD69", 4618, "br_ibge_SAD69_003.tif"),
    "SAD69/96": Datum("SAD69/96", 5527, "br_ibge_SAD96_003.tif"),
    "SAD69-GPS": Datum("SAD69-GPS", 4618, None),
    "CA61": Datum("Córrego Alegre 1961", 5524, "br_ibge_CA61_003.tif"),
    "CA7072": Datum("Córrego Alegre 1970+1972", 4225, "br_ibge_CA7072_003.tif"),
}
GRIDS = tuple(datum.grid for datum in DATUMS.values() if datum.grid)
# IBGE's resolution R.PR 1/2005, which is EPSG operation 15485, with that operation's area: west, south, east, north.
TRANSLATION_M = (-67.35, 3.88, -38.22)
TRANSLATION_AREA_DEG = (-74.01, -35.71, -25.28, 7.04)
GRID_BANDS = 4
"""The shifts in latitude and in longitude, and then the sigmas in north and in east."""
SAME_ELLIPSOID = 1.0
"""Metres between two semi-major axes."""
_SAD69_NAME = regex(r"^(d_)?(sad.?69|sad.1969|south.american.1969)", re.IGNORECASE)
"""As EPSG and Shapefiles spell it: SAD69, SAD_1969_96 or D_South_American_1969."""
_CORREGO_ALEGRE_NAME = regex("c[oó]rrego", re.IGNORECASE)


def system_on(datum: Datum, system: CoordinateSystem) -> CoordinateSystem:
    """Return the CRS in which to read a layer that is in `datum`. Raise if the layer's own cannot be on that datum.

    A map projection is put on the datum's own ellipsoid, which the deprecated SAD69 codes have wrong by 0.1 m.
    Longitudes and latitudes are read without an ellipsoid, so their CRS serves as it is.
    """
    if system.kind == "geocentric" or not _could_be_on(datum, system):
        raise SirgasError(
            tr(
                "The layer's CRS, {crs}, is not on the datum {datum}. Choose the right datum. If the CRS is wrong, "
                "assign the true one to the layer, without reprojecting it.",
                crs=system.name,
                datum=datum.name,
            )
        )
    if system.kind == "projected":
        return system.on_datum_of(datum.geographic, finds_code=False)
    return system


def _could_be_on(datum: Datum, system: CoordinateSystem) -> bool:
    """Return whether a CRS has the datum's ellipsoid, and names either no datum or any realisation of this one."""
    if abs(system.semi_major_axis - datum.geographic.semi_major_axis) > SAME_ELLIPSOID:
        return False
    names = _SAD69_NAME if datum.name.startswith("SAD") else _CORREGO_ALEGRE_NAME
    return system.neutral or bool(names.search(system.datum))


def grid_path(datum: Datum, data_folder: str | Path | None) -> Path | None:
    """Return the datum's grid from the data folder or from PROJ's own, or None if it takes a translation."""
    if not datum.grid:
        return None
    if path := data_file(datum.grid, data_folder) or installed_grid(datum.grid):
        return path
    raise MissingDataError(NAME, datum.grid, data_folder)


def shifted(grid: Path | None, geodetic: Array, reverse: bool) -> Array:
    """Return longitude and latitude in SIRGAS2000, or with `reverse` in the classical datum. NaN outside its area."""
    at_zero_height = vectors(signed_longitude(geodetic[:, 0]), geodetic[:, 1], np.zeros(len(geodetic)))
    if not grid:
        return _translated(at_zero_height, reverse)
    grid_bands = bands(grid)
    if grid_bands and len(grid_bands) != GRID_BANDS:
        raise damaged_grid_error(grid.name)
    return apply_grid("+proj=hgridshift", grid, at_zero_height, reverse)[:, :2]


def _translated(at_zero_height: Array, reverse: bool) -> Array:
    """Return longitude and latitude after the geocentric translation of R.PR 1/2005. NaN outside its area."""
    x, y, z = TRANSLATION_M
    steps = (
        f"+step +proj=cart +ellps=aust_SA +step +proj=helmert +x={x} +y={y} +z={z} +step +inv +proj=cart +ellps=GRS80"
    )
    lon_deg, lat_deg, _ = at_zero_height.T
    if reverse:
        # The way there starts at a height of zero in SAD69, so the way back must end at zero to undo it. It starts at
        # the height in SIRGAS2000 that the way there reaches, which hardly changes over the length of the shift.
        heights_in_sirgas2000 = apply_pipeline(steps, at_zero_height)[:, 2]
        start = vectors(lon_deg, lat_deg, heights_in_sirgas2000)
    else:
        start = at_zero_height
    moved = apply_pipeline(steps, start, reverse)[:, :2]

    is_inside = in_box(TRANSLATION_AREA_DEG, lon_deg, lat_deg)
    moved[~is_inside] = np.nan
    return moved


def sigmas(grid: Path | None, classical: Array) -> Array:
    """Return the grid's own sigmas in east and north at places in the classical datum. Up is NaN."""
    local_sigmas = nan_vectors(len(classical))
    grid_bands = bands(grid) if grid else []
    if grid_bands:
        _, _, north_sigmas, east_sigmas = grid_bands
        local_sigmas[:, :2] = bilinear(
            [east_sigmas, north_sigmas], signed_longitude(classical[:, 0]), classical[:, 1]
        ).T
    return local_sigmas
