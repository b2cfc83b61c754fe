"""The results of an RTK survey's bases, and the shift of its points to them."""

from __future__ import annotations

from pathlib import Path

from ...core.jobs.rtk import ROVER, Shifted, read_results, rtk
from ...core.table.options import roles_in_text
from ...core.table.table import Table
from ..framework.run import Run
from ..layers.source import layer_options
from .points import SurveyInput


def read_base_results(run: Run, source: SurveyInput) -> Table:
    points_crs = source.table.crs.definition if source.table.crs.kind == "projected" else None
    return read_results(
        run.file("BASE_RESULT"),
        frame=run.choice("BASE_FRAME"),
        epoch=run.text("BASE_EPOCH"),
        crs=run.crs("BASE_CRS") or points_crs or run.crs("CRS"),
        roles=roles_in_text(run.text("BASE_COLUMN_ROLES")),
        tick=run.tick,
        data_folder=run.data_folder,
    )


def shift_to_bases(run: Run, source: SurveyInput, base_results: Table) -> Shifted:
    rover_roles = layer_options(run, ROVER).roles  # Those with which `source` was read.
    return rtk(
        source.table,
        base_results,
        base_used=run.text("BASE_USED"),
        base_antenna=run.metres("BASE_ANTENNA"),
        base_mark=run.text("BASE_MARK"),
        crs=run.crs("CRS"),
        position_fields=run.fields("POSITION_FIELDS"),
        sigma_h=run.metres("SIGMA_H"),
        sigma_v=run.metres("SIGMA_V"),
        roles=rover_roles,
        results_file=Path(run.file("BASE_RESULT")).name,
    )
