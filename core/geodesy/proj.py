"""The one way to pyproj.

pyproj 3.7 crashes the process when it is called from a thread that Qt created (pyproj issue 1509), which is how
QGIS runs algorithms. So every pyproj object is made, used and kept in one thread of Python's own, and only plain
values leave it.
"""

from __future__ import annotations

import contextlib
import os
import shutil
import tempfile
import uuid
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cache, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from ..base.arrays import Array, vectors
from ..base.messages import SirgasError, tr
from ..base.patterns import regex
from .ellipsoid import SEMI_MAJOR_AXIS

if TYPE_CHECKING:
    import pyproj

T = TypeVar("T")

MISREAD = regex(r'[#,;"\t-\r]| =|= ')
"""PROJ takes # for a comment, a comma for a list and ; for a space, and drops the spaces around =."""

_host_folders: list[str] = []


def use_folders(folders: Iterable[str]) -> None:
    """Note where the program around us keeps proj.db and its grids. pyproj hears of it only if it finds no proj.db."""
    _host_folders[:] = folders


def check_proj() -> None:
    """Raise if pyproj is missing, or cannot read its database."""
    in_own_thread(_check_proj)


def stop_thread() -> None:
    """Stop pyproj's thread, as the plugin is unloaded. A later call starts a new thread."""
    is_running = _thread.cache_info().currsize > 0
    if is_running:
        in_own_thread(_drop_pyproj_objects)
        thread = _thread(os.getpid())
        _thread.cache_clear()  # First, so that a run that is under way goes on in a new thread.
        thread.shutdown()


def _drop_pyproj_objects() -> None:
    crs_of.cache_clear()
    _projection.cache_clear()


def in_own_thread(function: Callable[..., T], *arguments: object) -> T:
    """Call the function in pyproj's thread, and wait for its result."""
    return _thread(os.getpid()).submit(function, *arguments).result()


@cache
def _thread(process: int) -> ThreadPoolExecutor:
    """Return pyproj's thread. There is one for each process, as a forked child does not inherit threads."""
    return ThreadPoolExecutor(max_workers=1, thread_name_prefix="sirgas-pyproj")


@cache
def _check_proj() -> None:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # QGIS would show pyproj's own complaint, with a traceback.
            _open_database()
    except ImportError as error:
        raise SirgasError(
            tr(
                "SIRGAS Transform needs pyproj, which cannot be loaded ({cause}). Install the package python3-pyproj "
                "with your system's package manager or with OSGeo4W Setup, and start QGIS again. One from pip can "
                "crash QGIS.",
                cause=error,
            )
        ) from None
    except RuntimeError:
        raise SirgasError(
            tr(
                "PROJ's database, proj.db, is missing or belongs to another program, such as PostGIS. Remove the "
                "environment variables PROJ_LIB and PROJ_DATA (now: {folder}) and start QGIS again. If that does not "
                "help, install QGIS again.",
                folder=_folder_in_environment() or "–",
            )
        ) from None


def _folder_in_environment() -> str | None:
    return os.environ.get("PROJ_DATA") or os.environ.get("PROJ_LIB")


def _open_database() -> None:
    import pyproj

    try:
        pyproj.datadir.get_data_dir()
        pyproj.CRS("EPSG:4674")
    except RuntimeError:
        # QGIS for macOS tells its own PROJ where the database is, and leaves the environment empty.
        databases = [folder for folder in _host_folders if Path(folder, "proj.db").is_file()]
        if not databases or _folder_in_environment():
            raise
        folders = dict.fromkeys([*databases, *_host_folders])  # pyproj opens the database of the first.
        pyproj.datadir.set_data_dir(os.pathsep.join(folders))
        pyproj.CRS("EPSG:4674")


@lru_cache(maxsize=64)
def crs_of(definition: str) -> pyproj.CRS:
    """Return pyproj's CRS for a code or WKT. Call it only in pyproj's thread."""
    _check_proj()
    import pyproj

    try:
        crs = pyproj.CRS(definition)
    except pyproj.exceptions.CRSError:
        raise SirgasError(tr('PROJ does not know the CRS "{crs}".', crs=definition[:80])) from None
    return _without_unused_shift(crs)


def _without_unused_shift(crs: pyproj.CRS) -> pyproj.CRS:
    """Return the CRS without its shift to WGS 84 (+towgs84), if that is zero or belongs to a classical datum.

    pyproj calls a CRS with such a shift "bound". A classical datum is converted by IBGE's grids or translation, never
    by its own shift. On GRS80 a shift says that the datum is no ITRF, so it stays, and `CoordinateSystem` refuses it.
    """
    if not (crs.is_bound and crs.source_crs and crs.coordinate_operation and crs.ellipsoid):
        return crs
    is_classical = abs(crs.ellipsoid.semi_major_metre - SEMI_MAJOR_AXIS) > 1
    if is_classical or not any(crs.coordinate_operation.towgs84):
        return crs.source_crs
    return crs


@lru_cache(maxsize=64)
def _projection(definition: str) -> pyproj.Transformer:
    import pyproj

    crs = crs_of(definition)
    return pyproj.Transformer.from_crs(crs.geodetic_crs, crs, always_xy=True)


def project(definition: str, rows: Array, direction: str) -> Array:
    """Convert longitude and latitude to the grid of a CRS ("FORWARD"), or back ("INVERSE"), on its own datum."""
    first, second, height = _columns(rows)
    x, y = in_own_thread(lambda: _projection(definition).transform(first, second, direction=direction))
    return vectors(x, y, height)


def apply_pipeline(steps: str, rows: Array, inverse: bool = False) -> Array:
    """Return longitude, latitude and height after the steps of a pipeline, or NaN where PROJ has no answer."""
    return in_own_thread(_run_pipeline, steps, rows, inverse)


def _run_pipeline(steps: str, rows: Array, inverse: bool) -> Array:
    """Do the work of `apply_pipeline`. Call it only in pyproj's thread."""
    _check_proj()
    import pyproj

    try:
        pipeline = pyproj.Transformer.from_pipeline(f"+proj=pipeline {steps}")
    except pyproj.exceptions.ProjError as error:
        raise SirgasError(tr("PROJ cannot use it ({cause}).", cause=error)) from None
    direction = "INVERSE" if inverse else "FORWARD"
    moved = vectors(*rows.T)  # A copy with contiguous columns, which PROJ can overwrite without copying them again.
    lon, lat, height = _columns(moved)
    results = pipeline.transform(lon, lat, height, direction=direction, inplace=True)
    # A single row went in as lists, so its results are not yet in `moved`. Those that are cost nothing to assign.
    for column, result in zip(moved.T, results):
        column[:] = result
    moved[np.isinf(moved)] = np.nan  # Infinity is PROJ's mark for a point that it cannot move.
    return moved


def apply_grid(operation: str, path: Path, rows: Array, inverse: bool = False) -> Array:
    """Return the positions after one PROJ operation with a grid file, whatever characters its path holds."""

    def apply() -> Array:
        with _name_for_proj(path.absolute()) as name:
            return _run_pipeline(f'+step {operation} +grids="{name}"', rows, inverse)

    try:
        return in_own_thread(apply)
    except SirgasError as error:
        raise SirgasError(f"{path.name}: {error}") from None


def misread_part(path: str) -> str | None:
    """Return the first part of a path that a PROJ string cannot hold, even between quotation marks."""
    found = MISREAD.search(path)
    return found[0] if found else None


@contextlib.contextmanager
def _name_for_proj(path: Path) -> Iterator[str]:
    """Yield the path if PROJ can read it, or else the name of a link in a folder that PROJ searches meanwhile.

    The link goes by its bare name, because the temporary folder may hold the same character, as in a user's name.
    """
    if not misread_part(str(path)):
        yield str(path)
        return
    _check_proj()
    from pyproj import datadir

    usual_folders = datadir.get_data_dir()
    with tempfile.TemporaryDirectory() as folder:
        # PROJ remembers grids by name, and knows the format GTX by its extension.
        extension = "" if misread_part(path.suffix) else path.suffix
        link = Path(folder, uuid.uuid4().hex + extension)
        try:
            link.symlink_to(path)
        except OSError:  # Windows lets few users make links.
            shutil.copyfile(path, link)
        datadir.append_data_dir(folder)
        try:
            yield link.name
        finally:
            datadir.set_data_dir(usual_folders)


def installed_grid(name: str) -> Path | None:
    """Return the path of a grid among PROJ's own files, or those that the user has installed for QGIS."""
    for folder in in_own_thread(_grid_folders):
        path = Path(folder, name)
        if path.is_file():
            return path
    return None


def _grid_folders() -> list[str]:
    _check_proj()
    from pyproj import datadir

    user_folder = datadir.get_user_data_dir()  # type: ignore[attr-defined]
    return [*datadir.get_data_dir().split(os.pathsep), user_folder, *_host_folders]


def _columns(rows: Array) -> Any:
    return rows.T.tolist() if len(rows) == 1 else rows.T  # pyproj warns of an array of one.
