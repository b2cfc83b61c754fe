"""The frame and the velocities that a country's survey takes."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..base.arrays import Array
from ..base.messages import Count, Message, SirgasError, tr
from ..geodesy.brazil import in_brazil
from ..geodesy.countries import NATIONAL, Country, country_of_frame
from ..geodesy.ellipsoid import Points
from ..geodesy.frames import Frame, get_frame
from ..geodesy.outlines import signed_longitude
from ..motion import velar
from ..motion.models import covered_by
from ..motion.plate import on_stable_plate
from ..table.source_frame import Frames
from ..table.table import Table

WIDEST_MODEL = "VEMOS2017"
"""It reaches the Caribbean islands and Mexico, which VEMOS2022 does not."""


def is_national(target_frame: str) -> bool:
    return target_frame.strip().lower() == NATIONAL


def national_frame(table: Table, country: Country | None, frames_in_use: set[Frame | None]) -> Frame:
    """Return the country's official frame, and say so.

    Where it has two, one among `frames_in_use`, those of the points and of their CRS, settles which.
    """
    if not country:
        raise SirgasError(tr("The country of the points is not known. Choose the country, or the target frame."))
    official = [get_frame(name) for name in country.frames]
    in_use = [frame for frame in official if frame in frames_in_use]
    frame = in_use[0] if in_use else official[0]
    table.note(
        Message("The target is {frame}, the official frame of {country}.", frame=frame.name, country=country.name)
    )
    is_settled = len(official) == 1 or len(in_use) == 1
    if not is_settled:
        table.warn(
            Message(
                "{country} also uses {other}, which lies centimetres from {frame}. Ask your client which is wanted, "
                "and choose that as the target frame.",
                country=country.name,
                other=official[1].name,
                frame=frame.name,
            )
        )
    return frame


def warn_of_older_frames(table: Table, source_frames: Frames, country: Country) -> None:
    """Warn of points in an earlier frame of the country, since people call today's by the same name."""
    for frame in dict.fromkeys(source_frames):
        if frame and frame.name in country.older_frames:
            table.warn(
                Message(
                    "The points are taken to be in {frame}, the earlier frame of {epoch}, and are moved to {official}. "
                    "If they were measured from today's official stations, they are in {official} already and this "
                    "result is wrong: give that as their frame, in the sheet too.",
                    frame=frame.name,
                    epoch=frame.epoch,
                    official=country.frame.name,
                )
            )


def warn_if_far_from(table: Table, country: Country) -> None:
    """Warn of the points that are far from the country. It is a rough check, for want of a map."""
    west, south, east, north = country.bounds_deg
    lon_deg = signed_longitude(table.geodetic[:, 0])
    lat_deg = table.geodetic[:, 1]
    is_outside = (lon_deg < west) | (lon_deg > east) | (lat_deg < south) | (lat_deg > north)
    rows = np.unique(table.row_of_vertex[is_outside])
    if len(rows):
        table.warn(
            Message(
                "{count:# point lies|# points lie} far outside {country}: {rows}. Check the country and the "
                "coordinates.",
                count=Count(len(rows)),
                country=country.name,
                rows=table.names_of(rows),
            )
        )


def warn_if_foreign(table: Table, target: Frame, country: Country | None) -> None:
    """Warn where the target is the frame of another country than the points'."""
    target_country = country_of_frame(target)
    if not target_country:
        return
    if country and not country.has_frame(target):
        table.warn(
            Message(
                "The points lie in {country}, whose official frame is {official}, but they are delivered in {frame}, "
                'the frame of {owner}. The two can lie decimetres apart. For {official}, choose "national" as the '
                "target frame.",
                country=country.name,
                official=country.frame.name,
                frame=target.name,
                owner=target_country.name,
            )
        )
    if not country and target_country.code == "BR" and _lies_outside_brazil(table):
        table.warn(
            Message(
                "The points lie outside Brazil, and {frame} is Brazil's frame. Their own country's can lie decimetres "
                "from it: choose that as the target frame.",
                frame=target.name,
            )
        )


def _lies_outside_brazil(table: Table) -> bool:
    """Return whether there are usable points, and none of them is in Brazil."""
    places = table.geodetic[table.usable[table.row_of_vertex]]
    lon_deg, lat_deg, _ = places.T
    return len(lon_deg) > 0 and not in_brazil(lon_deg, lat_deg).any()


def best_velocity(table: Table, country: Country | None, data_folder: str | Path | None) -> str:
    """Return the best source of velocities that is at hand, or that can be downloaded.

    "auto" is a row's own velocity, or else the plate model. `country` is None unless the target is `national`, and
    without one the choice is made as in Brazil.
    """
    if country and country.code == "AR" and not velar.missing_files(data_folder):
        return velar.NAME
    # Only geocentric velocities settle the choice. A table with just vel_e and vel_n goes on to be judged by its place,
    # and so gets a VEMOS model off the plate. Its results must stay those of release 1.1.0.
    has_geocentric_velocities = table.has("vel_x")
    if has_geocentric_velocities:
        return "auto"
    places = table.geodetic[table.usable[table.row_of_vertex]]
    is_on_plate = on_stable_plate(places[:, 0], places[:, 1])
    if not country or country.code == "BR":
        # In Brazil the plate model lands closest to RBMC, so a few points off the plate do not change the choice.
        is_mostly_on_plate = is_on_plate.sum() >= len(is_on_plate) / 2
        return "auto" if is_mostly_on_plate else "VEMOS2022"
    if is_on_plate.all():
        return "auto"
    return _covering_model(places, country, data_folder)


def _covering_model(places: Array, country: Country, data_folder: str | Path | None) -> str:
    """Return the country's model. If it covers under half of the places and the widest covers any, return that."""
    points = Points(places)
    is_mostly_covered = covered_by(country.velocities, points, data_folder).mean() >= 0.5
    if not is_mostly_covered and covered_by(WIDEST_MODEL, points, data_folder).any():
        return WIDEST_MODEL
    return country.velocities
