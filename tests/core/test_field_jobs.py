"""A surveyor's jobs from plain Python, without QGIS and without the publishers' files."""

import csv
import struct

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_equal

from sirgas_transform.core import SirgasError, Stations, Transformation, classical, export, heights
from sirgas_transform.core.jobs.pipeline import export_pipeline
from sirgas_transform.core.jobs.survey import survey

import support
from support import BRASILIA, MM, SANTIAGO, gap

[OFFICIAL] = support.to_sirgas2000(BRASILIA, 2025.5)


def test_a_survey_asks_for_the_frame_and_names_the_data_that_its_heights_lack():
    points = Stations([BRASILIA], {"data": ["2025,5"]})
    with pytest.raises(SirgasError, match="Which frame"):
        survey(points)
    moved = survey(points, "ITRF2020", crs="EPSG:31983")
    assert gap(moved.geodetic, OFFICIAL) < 0.01 * MM
    assert_allclose(moved.columns["easting"], support.utm(OFFICIAL)[:, 0], rtol=0, atol=0.01 * MM)
    assert (moved.missing_data, moved.warnings) == ("hgeoHNOR2020", [])
    assert survey(Stations([(*BRASILIA[:2], np.nan)]), "ITRF2020", "2025.5").missing_data is None


def test_an_export_holds_the_point_in_utm(tmp_path):
    export(Stations([OFFICIAL], {"station": ["M1"], "frame": ["SIRGAS2000"]}), tmp_path / "a.txt", "pnezd")
    [row] = csv.reader((tmp_path / "a.txt").read_text().splitlines())
    east, north, height = support.utm(OFFICIAL)[0]
    assert row == ["M1", f"{north:.3f}", f"{east:.3f}", f"{height:.3f}", ""]


def test_heights_go_through_a_geoid_file_and_back(write):
    """The geoid is −12 m at 48° W and rises by 2 m a degree to the east."""
    geoid = write("geoid.gtx", struct.pack(">4d2i4f", -16, -48, 1, 1, 2, 2, -12, -10, -12, -10))
    normal = heights(Stations([BRASILIA, SANTIAGO]), "file", geoid)
    expected = BRASILIA[2] + 12 - 2 * (BRASILIA[0] + 48)
    assert_allclose(normal.columns["msl_height"], [expected], rtol=0, atol=0.01 * MM)
    assert normal.rejected.columns["reason"] == ["It is outside the grid geoid.gtx."]
    back = heights(Stations([(*BRASILIA[:2], expected)]), "file", geoid, reverse=True)
    assert gap(back.geodetic, BRASILIA) < 0.01 * MM


def test_sad69_from_gps_moves_by_the_three_translations_of_ibge():
    start = (*BRASILIA[:2], 0)
    xyz = support.proj("+step +proj=cart +ellps=aust_SA", start) + np.array([-67.35, 3.88, -38.22])
    moved = classical(Stations([start]), "SAD69-GPS")
    assert_allclose(moved.geodetic[:, :2], support.geodetic(xyz)[:, :2], rtol=0, atol=1e-10)
    assert_equal(moved.geodetic[:, 2], np.nan)


def test_a_pipeline_needs_a_grid_only_if_the_epoch_changes(tmp_path):
    same_epoch = export_pipeline(Transformation("ITRF2020", "ITRF2000"), 2025.5, None, tmp_path / "a.tif")
    expected = support.geodetic(support.proj(support.TO_ITRF2000, support.cartesian(BRASILIA), 2025.5))
    assert gap(support.proj(same_epoch.text.removeprefix("+proj=pipeline"), BRASILIA), expected) < 0.01 * MM
    assert (same_epoch.raster, same_epoch.warnings) == (None, [])
    official = export_pipeline(Transformation("ITRF2020", "SIRGAS2000"), 2025.5, None, tmp_path / "a.tif")
    assert ("a.tif +dt=-25.1" in official.text, official.raster.source.split()[0]) == (True, "ITRF2020-PMM")
