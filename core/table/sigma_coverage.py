"""What a row's sigmas cover: the survey and the transformation, or the transformation alone."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Array, Mask
from ..base.messages import Count, Message
from .our_fields import SIGMA, SIGMA_OF, Columns, named_columns
from .table import Table

COVERAGES = {(True, True): "all", (True, False): "horizontal", (False, True): "vertical", (False, False): "transform"}
"""The values of the field sigma_of, by whether the point's own horizontal and vertical sigmas are included."""


def has_own_sigmas(table: Table) -> tuple[Mask, Mask]:
    """Return which rows have a horizontal sigma of their own, and which a vertical one. A sigma of 0 is none."""
    horizontal = _has_sigma(table, "sigma_e") & _has_sigma(table, "sigma_n")
    vertical = _has_sigma(table, "sigma_u")
    if table.is_ours(SIGMA_OF):
        stated = np.array(table.values(SIGMA_OF), dtype=object)
        horizontal = horizontal & (stated != "vertical") & (stated != "transform")
        vertical = vertical & (stated != "horizontal") & (stated != "transform")
    return horizontal, vertical


def _has_sigma(table: Table, name: str) -> Mask:
    if not table.has(name):
        return np.full(len(table), False)
    with np.errstate(invalid="ignore"):
        return np.abs(table.numbers(name)) > 0


def is_coverage_unknown(table: Table) -> Mask:
    """Return which transformed rows have sigmas that may or may not include the point's own.

    Release 1.1.0 wrote no sigma_of. The sigmas that it gave a point without its own are equal in east and north.
    """
    if not table.is_ours("src_frame"):
        return np.full(len(table), False)
    is_unknown: Mask = table.numbers("sigma_e") == table.numbers("sigma_n")
    if table.is_ours(SIGMA_OF):
        is_unstated = np.array([not value for value in table.values(SIGMA_OF)], dtype=bool)
        return is_unknown & is_unstated
    return is_unknown


def coverage_column(horizontal: Mask, vertical: Mask, is_unknown: Mask | bool = False) -> Columns:
    """Return the field sigma_of, which is empty where `is_unknown`.

    `horizontal` and `vertical` say which rows' sigmas include the point's own.
    """
    if not (np.any(horizontal) or np.any(vertical) or np.any(is_unknown)):  # As in most long layers.
        return {SIGMA_OF: [COVERAGES[False, False]] * len(horizontal)}
    names = np.empty(len(horizontal), dtype=object)
    for (has_horizontal, has_vertical), name in COVERAGES.items():
        names[(horizontal == has_horizontal) & (vertical == has_vertical)] = name
    names[is_unknown] = None
    return {SIGMA_OF: names.tolist()}


def carried_coverage(table: Table) -> Columns:
    """Return the field sigma_of, for a job that adds to a table's sigmas."""
    horizontal, vertical = has_own_sigmas(table)
    return coverage_column(horizontal, vertical, is_coverage_unknown(table))


def give_sigmas(table: Table, horizontal: float, vertical: float) -> None:
    """Give the user's sigmas to a draft's rows that have none of their own. `horizontal` serves east and north.

    Rows whose coverage is unknown get them too. They are added in quadrature to those of an earlier transformation.
    """
    if not (horizontal or vertical):
        return
    has_horizontal, has_vertical = has_own_sigmas(table)
    is_unknown = is_coverage_unknown(table)
    has_height = np.isfinite(table.first_vertices(table.geodetic)[:, 2])
    may_lack_horizontal = ~has_horizontal | is_unknown
    may_lack_vertical = ~has_vertical | is_unknown
    gets_horizontal = may_lack_horizontal & (horizontal > 0)
    gets_vertical = may_lack_vertical & has_height & (vertical > 0)

    sigmas = table.vectors(SIGMA)
    sigmas[gets_horizontal, :2] = _with_horizontal_sigma(table, sigmas[gets_horizontal, :2], horizontal)
    sigmas[gets_vertical, 2] = np.hypot(np.nan_to_num(sigmas[gets_vertical, 2]), vertical)
    table.put(named_columns(SIGMA, sigmas))

    covers_horizontal = ~may_lack_horizontal | gets_horizontal
    covers_vertical = ~may_lack_vertical | gets_vertical
    # Only the equal sigmas in east and north put a row in doubt, so a horizontal sigma ends the doubt.
    is_still_unknown = is_unknown & ~gets_horizontal
    table.put(coverage_column(covers_horizontal, covers_vertical, is_still_unknown))
    _note_given_sigmas(table, gets_horizontal, horizontal, gets_vertical, vertical)
    if count := Count((is_unknown & (gets_horizontal | gets_vertical) & table.usable).sum()):
        table.warn(
            Message(
                "{count:# point does|# points do} not say whether the sigmas include the survey's own, as in layers "
                "from version 1.1.0. Yours are added. If the survey had sigmas, they now count twice: leave yours "
                "at 0.",
                count=count,
            )
        )


def _note_given_sigmas(
    table: Table, gets_horizontal: Mask, horizontal: float, gets_vertical: Mask, vertical: float
) -> None:
    """Say how many usable rows were given each of the user's two sigmas."""
    if count := Count((gets_horizontal & table.usable).sum()):
        table.note(
            Message(
                "{count:# point was|# points were} given your sigma of {metres:g} m in east and in north.",
                count=count,
                metres=horizontal,
            )
        )
    if count := Count((gets_vertical & table.usable).sum()):
        table.note(
            Message(
                "{count:# point was|# points were} given your sigma of {metres:g} m in height.",
                count=count,
                metres=vertical,
            )
        )


def _with_horizontal_sigma(table: Table, east_north: Array, sigma: float) -> Array:
    """Return the sigmas in east and north with the user's `sigma` added in quadrature."""
    earlier = np.nan_to_num(east_north)
    combined = np.hypot(earlier, sigma)
    if table.is_ours("src_frame") or table.is_ours(SIGMA_OF):
        return combined
    # Before any transformation, a sigma that is there in only one axis is the point's own, and stays.
    return np.where(earlier > 0, earlier, combined)
