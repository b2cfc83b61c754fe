"""The calculation record of a survey, which its surveyor signs."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Array, length
from ..deliverables.layouts import names_of
from ..geodesy.epochs import Span
from ..jobs.survey import Survey
from ..messages import tr, typeset
from ..table.derived import coordinate_columns
from ..table.reading import Reading
from ..table.rejections import Rejections
from ..table.stations import SHIFT, SIGMA, Columns
from ..table.summary import summary_lines, summary_rows
from ..transformation import NO_TIME
from .page import Page
from .residuals import MOST_ROWS, MapMaker


def describe_survey(
    page: Page,
    survey: Survey,
    source: str,
    readings: Sequence[Reading],
    steps: list[str],
    warnings: list[str],
    left_out: Rejections,
    draw_map: MapMaker,
) -> None:
    page.heading(tr("What was done"))
    page.paragraph(" ".join(_three_sentences(survey, source)))
    if survey.values("frame")[0] == "SIRGAS2000" and survey.vectors(SHIFT)[:, :2].any():
        page.paragraph(_against_ibge(survey))
    if models := sorted(set(filter(None, survey.values("msl_model")))):
        page.paragraph(tr("The normal heights are by IBGE's model {names}.", names=", ".join(models)))
    if warnings:
        page.heading(tr("Warnings"))
    for warning in warnings:
        page.paragraph(warning, "warning")

    shown = survey.take(range(min(len(survey), MOST_ROWS)))
    page.heading(tr("Map"))
    picture = draw_map([("", names_of(shown), shown.geodetic, shown.vectors(SHIFT))])
    page.figure(picture, tr("The arrows show each point's shift."))
    page.heading(tr("Each point before and after, in metres"))
    if len(shown) < len(survey):
        page.paragraph(
            tr("The first {most} of {count} are listed; the table has them all.", most=MOST_ROWS, count=len(survey))
        )
    _points(page, shown)
    if left_out.total:
        page.heading(tr("Points left out"))
        page.table([tr("Reason"), tr("Rows"), tr("Points")], left_out.by_reason(400))
    if readings:
        page.heading(tr("How the input was read"))
    for reading in readings:
        page.paragraph(reading.name)
        page.table([tr("Column"), tr("Taken as"), tr("Why")], summary_rows(reading))
    page.heading(tr("Parameters and sources"))
    in_tables = {line for reading in readings for line in summary_lines(reading)}
    page.items(step for step in steps if step not in in_tables)


def _three_sentences(survey: Survey, source: str) -> list[str]:
    models = ", ".join(sorted({name or tr("their own") for name in survey.values("vel_source")}))
    if (np.abs(survey.numbers("epoch") - survey.numbers("src_epoch")) > NO_TIME).any():
        how = tr(
            "Their frame was changed by a Helmert transformation with the parameters of {parameters}, and the motion "
            "of the ground between the two epochs was removed with these velocities: {models}.",
            parameters=survey.values("params")[0],
            models=models,
        )
    else:
        how = tr("Their epoch did not have to change.")
    came = tr(
        "{count:# point|# points} of {source} came in {frame} at {epoch}.",
        count=len(survey),
        source=source,
        frame=", ".join(sorted(set(survey.values("src_frame")))),
        epoch=Span.of(survey.numbers("src_epoch")),
    )
    return [came, how, survey.conclusion]


def _against_ibge(survey: Survey) -> str:
    if survey.procedure == "IBGE" and not survey.has("tied_by"):
        return tr(
            "This follows IBGE's procedure: its own parameters, and VEMOS2009. It can differ from IBGE-PPP's own "
            "result by about 1 cm."
        )
    text = tr("This is not IBGE's own procedure.")
    if set(survey.values("vel_source")) == {"ITRF2020-PMM"}:
        text += " " + tr("It was chosen because it lands closer to the official RBMC stations.")
    if (metres := survey.from_ibge) is not None:
        text += " " + tr("IBGE's procedure would put these points {metres:.3f} m from here, on average.", metres=metres)
    return text


def _points(page: Page, survey: Survey) -> None:
    """Both positions are in the result's projection, so that their difference is the shift."""
    before, after = (coordinate_columns(table.geodetic, survey.crs) for table in (survey.before, survey))
    normal, (east, north, up) = survey.numbers("msl_height"), survey.vectors(SIGMA).T
    results = {tr("Normal height"): normal} if np.isfinite(normal).any() else {}
    results |= {tr("Shift"): length(survey.vectors(SHIFT)[:, :2]), "σN": north, "σE": east, "σh": up}

    def cells(place: Columns, row: int, *more: Array) -> list[str]:
        metres = (place["northing"], place["easting"], place["ell_height"], *more)
        return [place["utm_zone"][row] or "", *(typeset(column[row], ".3f") for column in metres)]

    rows = []
    for row, name in enumerate(names_of(survey)):
        rows.append([name, tr("before"), *cells(before, row), *[""] * len(results)])
        rows.append(["", tr("after"), *cells(after, row, *results.values())])
    page.table([tr("Point"), "", tr("Zone"), "N", "E", "h", *results], rows, numbers_from=3, kind="pairs")
    projection = survey.crs.name if survey.crs.kind == "projected" else "UTM"
    page.paragraph(
        tr(
            "N and E are in {crs}, and h is the ellipsoidal height. The shift is horizontal, and σ is one standard "
            "deviation.",
            crs=projection,
        ),
        "aside",
    )
