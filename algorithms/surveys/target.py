"""Which frame a survey is delivered in, by the run's parameters and the points' country."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

from ...core.base.files import folder_to_fill
from ...core.base.messages import tr
from ...core.geodesy.countries import NATIONAL, Country, country_of_frame, find_country, get_country
from ...core.geodesy.frames import Frame, find_frame
from ...core.geodesy.projection import CoordinateSystem
from ...core.table.source_frame import stated_frames
from ...core.table.table import Table
from ..framework.run import Run
from .country import Whereabouts, certain_country, country_by_frames, locate, name_of, stray_warnings


class Target(NamedTuple):
    frame: str
    """A frame's name, or "national"."""
    epoch: float | None
    country: str | None
    """Its code by ISO 3166."""


def read_target(run: Run, points: Table) -> Target:
    """Return the target, with the country that the user chose or that the map gives."""
    frame = run.choice("TARGET_FRAME")
    whereabouts = locate(points, run.tick)
    country: Country | None
    if code := run.choice("COUNTRY"):
        country = get_country(code)
        _warn_if_elsewhere(run, whereabouts, country)
    elif frame == NATIONAL:
        country = _country_for_national_frame(run, points, whereabouts)
    else:
        country = _likely_country(whereabouts, find_frame(frame))
    if country and frame == NATIONAL:
        folder_to_fill(run.data_folder)  # This creates it, since a message may ask for the country's files there.
        run.warn(*stray_warnings(points, whereabouts, country))
    country_code = country.code if country else None
    return Target(frame, run.epoch("TARGET_EPOCH"), country_code)


def _country_for_national_frame(run: Run, points: Table, whereabouts: Whereabouts) -> Country:
    """Return the country whose frame the points get. Beside a border, stop unless a frame in use settles it."""
    frames_in_use = _frames_in_use(run, points)
    country = country_by_frames(whereabouts, frames_in_use) or certain_country(whereabouts)
    _warn_of_foreign_frames(run, chain.from_iterable(frames_in_use), country)
    return country


def _warn_of_foreign_frames(run: Run, frames_in_use: Iterable[Frame | None], country: Country) -> None:
    """Warn where the CRS or the points name another country's frame: a wrong zone can carry points over a border."""
    for frame in frames_in_use:
        owner = country_of_frame(frame)
        if not (frame and owner):
            continue
        # SIRGAS2000 lends its name to UTM zones all over the continent.
        if owner.code != country.code and frame.name != "SIRGAS2000":
            run.warn(
                tr(
                    "{frame} is a frame of {owner}, but the points lie in {country}, and are delivered in its frame. "
                    "Check the zone or faja: a wrong one moves them by hundreds of kilometres.",
                    frame=frame.name,
                    owner=owner.name,
                    country=country.name,
                )
            )


def _likely_country(whereabouts: Whereabouts, target: Frame | None) -> Country | None:
    """Return the country for a frame that the user named. Beside a border, that frame settles it."""
    if country := country_by_frames(whereabouts, [[target]]):
        return country
    return find_country(whereabouts.main.code) if whereabouts.main else None


def _frames_in_use(run: Run, points: Table) -> list[list[Frame | None]]:
    """Return the frames named by the CRS, the user, the rows and the layer, in the order that settles a border."""
    crs = run.crs("CRS")
    of_crs = CoordinateSystem.of(crs).frame if crs else None
    chosen = find_frame(run.text("SOURCE_FRAME"))
    scratch = points.draft()  # A copy, since `stated_frames` may reject rows of the table that it reads.
    of_rows = list(dict.fromkeys(stated_frames(scratch)))
    return [[of_crs], [chosen], of_rows, [points.crs.frame]]


def _warn_if_elsewhere(run: Run, whereabouts: Whereabouts, country: Country) -> None:
    codes = [territory.code for territory in whereabouts.candidates]
    if whereabouts.main and country.code not in codes:
        run.warn(
            tr(
                "You chose {chosen}, but by the map the points lie in {found}. Check the country and the coordinates.",
                chosen=country.name,
                found=name_of(whereabouts.main),
            )
        )
