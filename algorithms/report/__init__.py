"""The HTML report of compare, experiments and fit."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from qgis.core import Qgis

from ...core.arrays import Mask, length
from ...core.messages import abridge, tr
from ...core.residuals import AXES, MEASURES
from ..rejects import Rejects
from ..run import Run
from ..style import Style
from ..summary import Residuals, axis_names
from .charts import charts
from .map import residual_map
from .page import Page

MOST_ROWS = 1000
"""In a table, a chart or the map. The statistics always cover every row."""


def write_report(
    run: Run,
    title: str,
    residuals: Residuals,
    style: Style,
    left_out: Rejects,
    unused: list[str],
    lead: Callable[[Page], None] | None = None,
) -> None:
    """Write REPORT, if it is asked for. `lead` adds the algorithm's own sections before the common ones."""
    if not run.is_given("REPORT"):
        return
    page = Page(title)
    names = {role: run.origins[role].name for role in ("INPUT", "REFERENCE")}
    page.paragraph(
        tr(
            "{input} minus {reference}, in east, north and up on GRS80.",
            input=names["INPUT"],
            reference=names["REFERENCE"],
        ),
        "aside",
    )
    for warning in run.warnings:
        page.paragraph(warning, "warning")
    if lead:
        lead(page)
    flagged, shown = residuals.outliers, np.zeros(len(residuals.labels), dtype=bool)
    _statistics(page, residuals)
    shown[np.linspace(0, len(shown) - 1, min(len(shown), MOST_ROWS)).astype(int)] = True
    _figures(page, residuals, replace(style, experiments=()), flagged, shown)
    run.tick()

    page.heading(tr("Outliers"))
    page.paragraph(
        tr(
            "{count} points have a component more than 3.5 robust standard deviations (1.4826 × the median absolute "
            "deviation) from its median. They remain in every statistic.",
            count=int(flagged.sum()),
        )
    )
    _rows(page, residuals, flagged, flagged)
    _unmatched(page, left_out, unused)
    page.heading(tr("What was done"))
    page.items(run.history())
    page.heading(tr("Stations"))
    _rows(page, residuals, np.ones_like(flagged), flagged)
    page.paragraph(f"SIRGAS Transform, QGIS {Qgis.QGIS_VERSION.partition('-')[0]}", "aside")
    run.write_text("REPORT", page.html())


def _statistics(page: Page, residuals: Residuals) -> None:
    found = residuals.statistics
    page.heading(tr("Statistics, in millimetres"))
    page.table(
        ["", tr("Points"), tr("Minimum"), tr("Maximum"), tr("Mean"), tr("Standard deviation"), tr("RMS")],
        [
            [
                name,
                found["count_u" if axis == "u" else "count"],
                *(found[f"{measure}_{axis}"] * 1e3 for measure in MEASURES),
            ]
            for axis, name in zip(AXES, axis_names())
        ],
    )
    page.paragraph(" ".join(residuals.verdicts()))


def _figures(page: Page, residuals: Residuals, style: Style, flagged: Mask, shown: Mask) -> None:
    sample = "" if shown.all() else " " + tr("An even sample of {count} points is drawn.", count=int(shown.sum()))
    labels = [label for label, wanted in zip(residuals.labels, shown) if wanted]
    page.heading(tr("Map and distribution"))
    page.figure(
        residual_map(labels, residuals.geodetic[shown], residuals.values[shown], style),
        tr("Arrows show east and north, and colours show up.") + sample,
    )
    page.figure(
        charts(residuals.values * 1e3, flagged, shown, axis_names(), residuals.tolerance * 1e3),
        tr(
            "East against north, and the number of points by component. Orange diamonds are outliers; values beyond "
            "an axis are drawn at its end."
        )
        + sample,
    )


def _rows(page: Page, residuals: Residuals, wanted: Mask, flagged: Mask) -> None:
    rows, horizontal = np.flatnonzero(wanted), length(residuals.values[:, :2])
    if len(rows) > MOST_ROWS:
        page.paragraph(
            tr(
                "The {most} largest of {count} are listed; the output layer has them all.",
                most=MOST_ROWS,
                count=len(rows),
            )
        )
        rows = rows[np.argsort(-length(np.nan_to_num(residuals.values[rows])))[:MOST_ROWS]]
    table = []
    for row in rows.tolist():
        remarks = [tr("outlier")] * bool(flagged[row]) + [tr("fails")] * bool(0 < residuals.tolerance < horizontal[row])
        lon, lat = (f"{degrees:.4f}".replace("-", "−") for degrees in residuals.geodetic[row, :2])
        table.append(
            [
                residuals.labels[row],
                lat,
                lon,
                *(residuals.values[row] * 1e3).tolist(),
                float(horizontal[row] * 1e3),
                ", ".join(remarks),
            ]
        )
    if table:
        sizes = [f"{name} (mm)" for name in (*axis_names(), tr("Horizontal"))]
        page.table([tr("Station"), tr("Latitude"), tr("Longitude"), *sizes, ""], table)


def _unmatched(page: Page, left_out: Rejects, unused: list[str]) -> None:
    page.heading(tr("Unmatched stations"))
    page.paragraph(tr("{count} rows of the input were left out.", count=left_out.total))
    if left_out.total:
        page.table([tr("Reason"), tr("Rows"), tr("Stations")], left_out.by_reason(400))
    if unused:
        page.paragraph(
            tr("{count} reference points have no match: {names}.", count=len(unused), names=abridge(unused, MOST_ROWS))
        )
