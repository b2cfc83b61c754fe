"""A change of frame and epoch: the four steps in their consistent order."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array, Indices, Mask, as_vectors, finite_rows, length, nan_vectors, repeated
from ..base.messages import SirgasError, tr
from ..base.parallel import for_each_block
from ..geodesy.ellipsoid import Points, geocentric_to_geodetic, geodetic_to_geocentric, position_problems
from ..geodesy.epochs import NO_TIME, epoch_problems
from ..geodesy.frames import Frame, get_frame
from ..geodesy.helmert import change_epoch, parameters_at, transform_velocities
from ..geodesy.parameters import helmert_between
from ..motion.grid import FASTEST
from ..motion.models import MODEL_NAMES, VelocityModel, covered_by, load_model
from ..motion.velar import VelAr
from .arguments import Epochs, epoch_for_each, velocity_for_each


class Velocities(NamedTuple):
    """The geocentric velocities of one block of points."""

    in_target: Array
    """In the target frame. NaN where there is no velocity."""
    applied: Array
    """What moves the points: `in_target`, except in IBGE's recipe. Zero where there is no velocity."""
    modelled: Mask
    """Which points take the model's velocity."""
    reasons: dict[int, str]
    """Why a point has no velocity that can be used, by its row."""


class Move(NamedTuple):
    """How one block of points moves. The values of a point that has a reason in `reasons` mean nothing."""

    shifts: Array
    """Output minus input, in east, north and up."""
    velocities: Velocities
    reasons: dict[int, str]


class Result(NamedTuple):
    """Transformed points, as `Transformation.geodetic` and `Transformation.geocentric` return them.

    Attributes
    ----------
    points : array of shape (n, 3)
        In the form and the units of the input. A point that could not be moved is NaN.
    epochs : array of shape (n,)
        The epoch that each point is now at, as a decimal year.
    velocities : array of shape (n, 3), or None
        If velocities were given: geocentric, in metres a year, in the target frame.
    reasons : dict of int to str
        Why a point could not be moved, by its row from 0.

    Examples
    --------
    >>> from sirgas_transform.core import Result, Transformation
    >>> points = [[-47.9, -15.9, 1100.0], [-47.8, -15.8, 1000.0]]
    >>> result = Transformation("ITRF2020", "SIRGAS2000").geodetic(points, epoch=[2025.5, float("nan")])
    >>> isinstance(result, Result)
    True
    >>> result.points[:, :2].round(7).tolist()
    [[-47.8999991, -15.9000029], [nan, nan]]
    >>> result.reasons
    {1: 'The epoch is missing.'}
    """

    points: Array
    epochs: Array
    velocities: Array | None
    reasons: dict[int, str]


class Transformation:
    """Moves points from one reference frame to another, and from one epoch to another.

    Call `geodetic` or `geocentric` with the points.

    Parameters
    ----------
    source, target : str
        The frames, such as "ITRF2020" and "SIRGAS2000". `FRAME_NAMES` lists them.
    velocity : str or VelocityGrid, default "auto"
        "auto" (a point's own, else the plate model), "fields" (its own only), "ITRF2020-PMM", "VEMOS2009",
        "VEMOS2015", "VEMOS2017", "VEMOS2022", "VEL-Ar", or a grid from `read_velocity_grid`.
    parameters : {"IERS", "IBGE"}, default "IERS"
        "IBGE" is IBGE's recipe, which uses velocities as published, without changing their frame.
    data_folder : str or Path, optional
        The folder with the files of VEMOS or VEL-Ar. By default, the one that SIRGAS_DATA_DIR names.

    Attributes
    ----------
    source, target : Frame
    parameters, data_folder
        As given.
    helmert : Helmert
        The 14 parameters from `source` to `target`, in mm, ppb and mas, and those a year.
    model : velocity model or None
        None for "fields".
    uses_own_velocities : bool
        Whether a point's own velocity comes before the model's.

    Raises
    ------
    SirgasError
        If a name is unknown, the parameters do not join these frames, or a model's file is missing.

    Examples
    --------
    >>> from sirgas_transform.core import Transformation
    >>> to_sirgas = Transformation("ITRF2020", "SIRGAS2000")
    >>> to_sirgas.geocentric([4115014.08, -4550641.54, -1741443.95], epoch=2025.5).points.round(2).tolist()
    [[4115014.1, -4550641.41, -1741444.26]]
    """

    def __init__(
        self,
        source: str | Frame,
        target: str | Frame,
        velocity: str | VelocityModel = "auto",
        parameters: str = "IERS",
        data_folder: str | Path | None = None,
    ) -> None:
        self.source = get_frame(source)
        self.target = get_frame(target)
        self.parameters = parameters
        self.helmert = helmert_between(self.source, self.target, parameters)
        self.uses_own_velocities = velocity in ("auto", "fields")
        self.model = load_model(velocity, data_folder)
        self.data_folder = data_folder

    def geocentric(
        self,
        xyz: ArrayLike,
        epoch: Epochs | None = None,
        target_epoch: Epochs | None = None,
        velocities: ArrayLike | None = None,
    ) -> Result:
        """Transform geocentric coordinates.

        Parameters
        ----------
        xyz : array of shape (n, 3) or (3,)
            X, Y and Z in metres.
        epoch : float, date or str, or an array of shape (n,), optional
            When the coordinates hold. One for all points is a decimal year, a date (`date`, `datetime`,
            `numpy.datetime64` or pandas `Timestamp`), or text that `parse_epoch` reads. One for each point is an
            array, list or pandas Series of decimal years or of dates; there NaN or NaT fails only its own point.
            A time without a zone is UTC. By default, the epoch of a static source frame.
        target_epoch : like `epoch`, optional
            By default, the epoch of a static target frame, or else `epoch`.
        velocities : array of shape (n, 3) or (3,), optional
            The points' own: geocentric, in metres a year, in the source frame, and NaN where there is none.

        Returns
        -------
        Result
            Its `points` are X, Y and Z in metres. One that could not be moved is NaN, and `reasons` says why.

        Examples
        --------
        >>> from sirgas_transform.core import Transformation
        >>> in_time = Transformation("ITRF2020", "ITRF2020")
        >>> xyz = [4115014.0, -4550641.0, -1741444.0]
        >>> result = in_time.geocentric(xyz, epoch=2015.0, target_epoch=2025.0, velocities=[0.001, -0.005, 0.012])
        >>> result.points.round(3).tolist()
        [[4115014.01, -4550641.05, -1741443.88]]
        """
        result = self.geodetic(geocentric_to_geodetic(xyz), epoch, target_epoch, velocities)
        return result._replace(points=geodetic_to_geocentric(result.points))

    def geodetic(
        self,
        lon_lat_height: ArrayLike,
        epoch: Epochs | None = None,
        target_epoch: Epochs | None = None,
        velocities: ArrayLike | None = None,
    ) -> Result:
        """Transform longitude, latitude and ellipsoidal height.

        Parameters
        ----------
        lon_lat_height : array of shape (n, 3) or (3,)
            Longitude and latitude in degrees, and height in metres. A height of NaN stays NaN.
        epoch : float, date or str, or an array of shape (n,), optional
            When the coordinates hold. One for all points is a decimal year, a date (`date`, `datetime`,
            `numpy.datetime64` or pandas `Timestamp`), or text that `parse_epoch` reads. One for each point is an
            array, list or pandas Series of decimal years or of dates; there NaN or NaT fails only its own point.
            A time without a zone is UTC. By default, the epoch of a static source frame.
        target_epoch : like `epoch`, optional
            By default, the epoch of a static target frame, or else `epoch`.
        velocities : array of shape (n, 3) or (3,), optional
            The points' own: geocentric, in metres a year, in the source frame, and NaN where there is none.

        Returns
        -------
        Result
            Its `points` are in the same units. One that could not be moved is NaN, and `reasons` says why.

        Examples
        --------
        >>> from sirgas_transform.core import Transformation
        >>> from datetime import date
        >>> points = [[-47.9, -15.9, 1100.0], [-47.8, -15.8, 1000.0]]
        >>> result = Transformation("ITRF2020", "SIRGAS2000").geodetic(points, [date(2025, 7, 7), date(2015, 1, 1)])
        >>> result.points[:, :2].round(7).tolist()
        [[-47.8999991, -15.9000029], [-47.7999995, -15.8000017]]
        """
        start = as_vectors(lon_lat_height)
        count = len(start)
        epochs, target_epochs = self._epochs(epoch, target_epoch, count)
        own = None if velocities is None else velocity_for_each(velocities, count)
        moved = np.empty((count, 3), order="F")  # Each column is contiguous, which numpy works on fastest.
        moved_velocities = None if own is None else np.empty((count, 3))

        def move_block(rows: slice) -> dict[int, str]:
            """Fill in these rows of `moved` and `moved_velocities`, and return their reasons by row of the whole."""
            own_in_block = None if own is None else own[rows]
            with np.errstate(all="ignore"):  # Bad rows turn into NaN, and have their reasons.
                points = Points(start[rows])
                move = self.move(points, epochs[rows], target_epochs[rows], own_in_block)
                moved[rows] = points.shifted(move.shifts)
            if moved_velocities is not None:
                moved_velocities[rows] = move.velocities.in_target
            return {rows.start + row: reason for row, reason in move.reasons.items()}

        reasons = _run_in_blocks(move_block, count)
        moved[list(reasons)] = np.nan
        return Result(moved, target_epochs, moved_velocities, reasons)

    def _epochs(self, epoch: Epochs | None, target_epoch: Epochs | None, count: int) -> tuple[Array, Array]:
        """Return each point's epoch and target epoch. One that is not given is that of a static frame."""
        if epoch is None:
            epoch = self.source.epoch
        if epoch is None:
            raise SirgasError(tr("Coordinates in {frame} need an epoch.", frame=self.source.name))
        epochs = epoch_for_each(epoch, count)
        if target_epoch is None:
            target_epoch = self.target.epoch
        if target_epoch is None:
            return epochs, epochs
        return epochs, epoch_for_each(target_epoch, count)

    def move(self, points: Points, epochs: Array, target_epochs: Array, own: Array | None) -> Move:
        """Return how far the four steps shift each point. `own` holds the points' own velocities, if any.

        The shift is (T + D X + R × X) + V′ (t − t0), with the parameters at t0 (Ferreira et al., equations 1 to 6).
        Steps 2 and 4 only add to a position, so they are applied to the shift alone.
        """
        changes_epoch = np.abs(target_epochs - epochs) > NO_TIME
        velocities = self.velocities(points, own, needed=changes_epoch)
        shifts = parameters_at(self.helmert, epochs).displacement(points.xyz)
        shifts = change_epoch(shifts, velocities.applied, epochs, target_epochs)
        if isinstance(self.model, VelAr):
            shifts = shifts + points.from_local(self.model.jumps(points, epochs, target_epochs))
        # Of a point's several reasons the last one stays, which is the most basic.
        reasons = (
            velocities.reasons
            | epoch_problems(target_epochs)
            | epoch_problems(epochs)
            | position_problems(points.geodetic)
        )
        return Move(points.to_local(shifts), velocities, reasons)

    def attach(self, points: Points, epochs: Array, _target_epochs: Array, own: Array | None) -> Move:
        """Return the change of frame at each point's own epoch, and a velocity for every point.

        It takes the arguments of `move`, so that it can stand in for it. Within one ITRF no epoch is needed.
        """
        velocities = self.velocities(points, own, needed=np.ones(len(points), dtype=bool))
        if self.source.itrf == self.target.itrf:
            return Move(np.zeros((len(points), 3)), velocities, velocities.reasons)
        # A move that keeps the epoch uses no velocity, so it needs none of the points' own and returns none.
        frame_change = self.move(points, epochs, target_epochs=epochs, own=None)
        return Move(frame_change.shifts, velocities, velocities.reasons | frame_change.reasons)

    def velocities(self, points: Points, own: Array | None, needed: Mask) -> Velocities:
        """Return the points' velocities: the model's where it is chosen, and else their own.

        `needed` marks the points that must have one. Only they take the model's, or get a reason for having none.
        """
        has_own = np.zeros_like(needed)
        if own is not None:
            has_own[:] = ~np.isnan(own).all(axis=1)
        modelled = self._takes_model(needed, has_own)

        in_target, applied = self._own_velocities(points, own)
        if modelled.any():
            model_in_target, model_applied = self.model_velocities(points)
            in_target = _where(modelled, model_in_target, in_target)
            applied = _where(modelled, model_applied, applied)

        has_velocity = finite_rows(applied)
        reasons = self._explain_missing(points, np.flatnonzero(needed & ~has_velocity))
        if own is not None:  # What is wrong with an own velocity says more than that it is missing, and replaces that.
            reasons |= _unsound_velocities(own, is_used=has_own & ~modelled)

        # A point that keeps its epoch needs no velocity, but NaN × 0 years would still spoil its position.
        applied = _where(has_velocity, applied, repeated(0.0, (len(points), 3)))
        return Velocities(in_target, applied, modelled, reasons)

    def _takes_model(self, needed: Mask, has_own: Mask) -> Mask:
        """Return which points take the model's velocity. With "auto" a point's own comes first."""
        if not self.model:
            return np.zeros_like(needed)
        if self.uses_own_velocities:
            return needed & ~has_own
        return needed

    def model_velocities(self, points: Points) -> tuple[Array, Array]:
        """Return the model's velocities in the target frame, and as they are applied. NaN outside the model."""
        if not self.model:
            return nan_vectors(len(points)), nan_vectors(len(points))
        published = self.model.velocities(points)
        in_target = self._in_target(published, points, self.model.frame)
        applied = published if applies_model_as_given(self) else in_target
        return in_target, applied

    def _own_velocities(self, points: Points, own: Array | None) -> tuple[Array, Array]:
        """Return the points' own velocities in the target frame, and as they are applied. NaN if they have none."""
        if own is None:
            unknown = repeated(np.nan, (len(points), 3))
            return unknown, unknown
        in_target = self._in_target(own, points, self.source)
        applied = own if applies_own_as_given(self) else in_target
        return in_target, applied

    def _in_target(self, velocities: Array, points: Points, frame: Frame) -> Array:
        """Step 3: change velocities from `frame` to the target frame."""
        return transform_velocities(velocities, points.xyz, helmert_between(frame, self.target).rates)

    def _explain_missing(self, points: Points, rows: Indices) -> dict[int, str]:
        """Return why each of these rows has no velocity, and where it could get one."""
        if not len(rows):
            return {}
        if not self.model:
            return dict.fromkeys(rows.tolist(), tr("It has no velocity in vel_x, vel_y and vel_z."))
        lacking = Points(points.geodetic[rows])
        other_models = [name for name in MODEL_NAMES if name != self.model.name]
        coverage = {name: covered_by(name, lacking, self.data_folder) for name in other_models}
        lat_lon_height = lacking.geodetic[:, [1, 0, 2]]
        is_inside_if_swapped = finite_rows(self.model.velocities(Points(lat_lon_height)))
        reasons = {}
        for index, row in enumerate(rows.tolist()):
            covering_models = [name for name in other_models if coverage[name][index]]
            reasons[row] = _outside_model(self.model.name, covering_models)
            if is_inside_if_swapped[index]:
                reasons[row] += " " + tr("With latitude and longitude swapped it would be inside: check their order.")
        return reasons


def applies_model_as_given(route: Transformation) -> bool:
    """Return whether the model's velocities move the points without step 3, as they do in IBGE's recipe."""
    return route.parameters == "IBGE"


def applies_own_as_given(route: Transformation) -> bool:
    """Return whether the points' own velocities move them without step 3.

    IBGE's recipe applies a velocity in the ITRF. On the way back from SIRGAS2000, it must first be changed to that.
    """
    return route.parameters == "IBGE" and route.source.name != "SIRGAS2000"


def _outside_model(model: str, covering_models: list[str]) -> str:
    if not covering_models:
        return tr("It is outside {model} and the other models. Use its own velocity or a velocity file.", model=model)
    return tr(
        "It is outside {model}. Use a model that covers it ({others}), its own velocity or a velocity file.",
        model=model,
        others=", ".join(covering_models),
    )


def _unsound_velocities(own: Array, is_used: Mask) -> dict[int, str]:
    """Return a reason for each used velocity that lacks a component or is too fast."""
    is_sound = length(own) <= FASTEST
    reasons = {}
    for row in np.flatnonzero(is_used & ~is_sound).tolist():
        reasons[row] = tr("The velocity {value} is incomplete, or not in metres a year.", value=own[row].tolist())
    return reasons


def _run_in_blocks(move_block: Callable[[slice], dict[int, str]], count: int) -> dict[int, str]:
    """Call `move_block` for each block of rows, and return all their reasons."""
    reasons: dict[int, str] = {}
    for block_reasons in for_each_block(move_block, count):
        reasons.update(block_reasons)
    return reasons


def _where(rows: Mask, chosen: Array, otherwise: Array) -> Array:
    """Return `chosen` in these rows and `otherwise` in the rest. It is faster than np.where when the rest are few."""
    if rows.all():
        return chosen
    merged = chosen.copy(order="K")
    other_rows = np.flatnonzero(~rows)
    merged[other_rows] = otherwise[other_rows]
    return merged
