"""The section of a calculation record on the base of an RTK survey."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..base.arrays import Array
from ..base.messages import language, tr, typeset
from ..base.numbers import format_angle
from ..comparison.residuals import axis_names
from ..jobs.surveys.after_rtk import RtkSurvey
from ..rover.marks import Mark
from ..rover.shift import Setup
from ..table.reading import Reading
from ..table.summary import summary_rows
from .page import Page


class ResultSource(NamedTuple):
    """Where the results of the bases came from."""

    name: str
    """Of the file or the folder."""
    readings: Sequence[Reading]
    chosen_frame: str | None
    """The frame that the user gave for them, if any."""


def add_bases(page: Page, survey: RtkSurvey, source: ResultSource) -> None:
    """Add how the points were measured, and each base as it was used and as it was computed."""
    page.heading(tr("The base"))
    page.paragraph(
        tr(
            "The points were measured by RTK from a base with approximate coordinates. The difference between the "
            "base's result and those coordinates, allowing for the antenna height, was added to every point in "
            "geocentric X, Y and Z."
        )
    )
    for setup in survey.setups:
        _add_base(page, setup)
        if setup.base.mark.is_by_ibge_ppp and _keeps_official_points(survey):
            page.paragraph(
                tr(
                    "This base's result is IBGE-PPP's official one, in SIRGAS2000 at 2000.4. Its points are therefore "
                    "official by IBGE's own procedure, and needed no other transformation."
                )
            )
    _add_source(page, source, [setup.base.mark for setup in survey.setups])
    page.paragraph(
        tr(
            "In this record, the coordinates before are the rover's, as measured. A point's shift is the whole move "
            "from there: the base's shift, and any change of frame and epoch."
        ),
        "aside",
    )


def _keeps_official_points(survey: RtkSurvey) -> bool:
    """Return whether the points that their base put in SIRGAS2000 are delivered with no further move."""
    official = [lineage for lineage in survey.lineages if lineage.route.source.name == "SIRGAS2000"]
    stay_there = all(lineage.changes_nothing for lineage in official) and not survey.correction
    return stay_there and set(survey.values("frame")) == {"SIRGAS2000"}


def _add_source(page: Page, source: ResultSource, marks: list[Mark]) -> None:
    """Add where the results came from, and how each sheet that gave one was read."""
    page.heading(tr("Source of the base's result"), level=3)
    sentences = [tr("It was read from {name}.", name=source.name)]
    if any(mark.frame == source.chosen_frame for mark in marks):
        sentences.append(tr("The person responsible gave {frame} as its frame.", frame=source.chosen_frame))
    page.paragraph(" ".join(sentences))
    for reading in source.readings:
        if any(_is_from_sheet(mark, reading.name) for mark in marks):
            rows = summary_rows(reading, for_client=True, keeps_others=False)
            page.table([reading.name, tr("Taken as"), tr("Why")], rows, kind="short")


def _is_from_sheet(mark: Mark, sheet_name: str) -> bool:
    """Return whether a sheet is the mark's file, or is within it as "a.xlsx [Bases]" and "a.zip/b.csv" are."""
    if not mark.file:  # A mark names its file only where several were read.
        return True
    return sheet_name == mark.file or sheet_name.startswith((f"{mark.file} [", f"{mark.file}/"))


def _add_base(page: Page, setup: Setup) -> None:
    """Add one base: its two positions, its shift and sigmas, and its longest baseline and antenna height."""
    base = setup.base
    mark = base.mark
    page.heading(mark.label, level=3)
    positions = [
        [tr("Used in the field"), *_position_cells(base.used)],
        [
            tr("Result, in {frame} at {epoch}", frame=mark.frame, epoch=round(mark.epoch, 4)),
            *_position_cells(mark.geodetic),
        ],
    ]
    page.table(["", tr("Latitude"), tr("Longitude"), tr("Ellipsoidal height (m)")], positions, numbers_from=1)
    components = [
        [tr("Shift of the base (m)"), *(typeset(value, "+.3f") for value in base.shift)],
        [tr("Sigma of the base's result (m)"), *_sigma_cells(mark.sigmas)],
        [tr("Largest sigma of the rover (m)"), *_sigma_cells(setup.rover_sigmas)],
    ]
    page.table(["", *axis_names()], components, numbers_from=1)

    sentences = [tr("The longest baseline is {metres:.0f} m.", metres=setup.longest_baseline)]
    if base.is_horizontal:
        sentences.append(tr("The shift is horizontal, for want of ellipsoidal heights."))
    else:
        sentences.append(
            tr(
                "The antenna height, that of the used position over the result's, is {antenna:.3f} m. With it, the "
                "vertical shift is {up} m.",
                antenna=float(base.antenna),
                up=typeset(base.shift[2], "+.3f"),
            )
        )
    page.paragraph(" ".join(sentences))


def _position_cells(geodetic: Array) -> list[str]:
    lon_deg, lat_deg, height = geodetic.tolist()
    angles = [str(format_angle(lat_deg, "lat")), str(format_angle(lon_deg, "lon"))]
    if language() != "en":
        angles = [angle.replace(".", ",") for angle in angles]
    return [*angles, typeset(height, ".3f")]


def _sigma_cells(sigmas: Array) -> list[str]:
    return [typeset(sigma, ".3f") for sigma in sigmas]


def about_rtk_sigmas(survey: RtkSurvey, some_lack_the_rovers: bool) -> str:
    """Return what the points' sigmas cover, and what they leave out."""
    sentences = [tr("The sigmas add those of the rover, of the base's result and of any transformation in quadrature.")]
    marks = [setup.base.mark for setup in survey.setups]
    if not all(mark.has_sigmas for mark in marks):
        has_one_mark = len({mark.label for mark in marks}) == 1
        if has_one_mark:
            sentences.append(tr("The base's result came without sigmas, so its part is missing from them."))
        else:
            sentences.append(tr("A base's result came without sigmas, so its part is missing from them."))
    if some_lack_the_rovers:
        sentences.append(tr("A sigma that is marked * leaves out the rover's, which was not given and must be added."))
    return " ".join(sentences)
