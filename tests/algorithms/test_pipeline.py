"""The exported pipeline, run by PROJ, against the core."""

import numpy as np
import pyproj
import pytest
from numpy.testing import assert_allclose
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsProcessingException,
)

from sirgas_transform.core import Transformation

import support
from layers import run
from samples import GRID
from support import BRASILIA, MM, SANTIAGO, gap


def through_proj(text, points, epochs=0.0):
    return support.proj(text.removeprefix("+proj=pipeline"), points, epochs)


def check(random, tmp_path, low, high, velocity, parameters="IERS", share=0.97):
    points, epochs = random.uniform((*low, 0), (*high, 2500), (20000, 3)), random.uniform(1995, 2035, 20000)
    text = run(
        "pipeline", SOURCE_FRAME="IGS20", VELOCITY=velocity, PARAMETERS=parameters, GRID=tmp_path / "minha região.tif"
    )["PIPELINE"]
    ours = Transformation("IGS20", "SIRGAS2000", velocity, parameters).geodetic(points, epochs).points
    theirs = through_proj(text, points, epochs)
    covered = np.isfinite(theirs).all(axis=1)
    assert gap(theirs[covered], ours[covered]) < 0.2 * MM
    assert covered.sum() > share * np.isfinite(ours[:, 0]).sum()


def test_the_plate_model_agrees_and_gives_nothing_outside_its_area(random, tmp_path):
    check(random, tmp_path, (-82, -56), (-20, 13), "ITRF2020-PMM")


@pytest.mark.parametrize("parameters", ["IERS", "IBGE"])
def test_a_grid_agrees_also_in_cells_that_lack_corners(random, tmp_path, data_folder, parameters):
    data_folder.mkdir()
    (data_folder / "VEMOS2022.TXT").write_text(GRID)
    check(random, tmp_path, (-50, -19), (-45, -13), "VEMOS2022", parameters, share=0.6)


@pytest.mark.parametrize("name", ["VEMOS2009", "VEMOS2022"])
def test_vemos_agrees_from_the_andes_to_the_coast(random, tmp_path, real_models, name):
    check(random, tmp_path, (-82, -56), (-30, 13), name)


def test_a_fixed_epoch_in_utm_goes_there_and_back(tmp_path):
    choices = {"CRS": "EPSG:31983", "GRID": tmp_path / "a.tif"}
    there = run("pipeline", SOURCE_FRAME="ITRF2020", SOURCE_EPOCH="2025.5", **choices)["PIPELINE"]
    official = through_proj(there, support.utm(BRASILIA))
    assert_allclose(official, support.utm(support.to_sirgas2000(BRASILIA, 2025.5)), rtol=0, atol=0.1 * MM)
    choices["GRID"] = tmp_path / "b.tif"
    back = run("pipeline", SOURCE_FRAME="SIRGAS2000", TARGET_FRAME="ITRF2020", TARGET_EPOCH="2025.5", **choices)[
        "PIPELINE"
    ]
    assert_allclose(through_proj(back, official), support.utm(BRASILIA), rtol=0, atol=0.1 * MM)


def test_it_serves_as_a_custom_operation_in_qgis(tmp_path):
    text = run("pipeline", SOURCE_FRAME="ITRF2020", SOURCE_EPOCH="2025.5", GRID=tmp_path / "a.tif")["PIPELINE"]
    ends, context = (
        [QgsCoordinateReferenceSystem(code) for code in ("EPSG:9990", "EPSG:4674")],
        QgsCoordinateTransformContext(),
    )
    context.addCoordinateOperation(*ends, text, False)
    moved = QgsCoordinateTransform(*ends, context).transform(*BRASILIA[:2])
    expected = support.to_sirgas2000(BRASILIA, 2025.5)[0]
    assert gap((moved.x(), moved.y(), expected[2]), expected) < 0.2 * MM


def test_a_change_of_frame_alone_needs_no_grid_and_keeps_the_sign_of_rotations():
    results = run("pipeline", SOURCE_FRAME="ITRF93", TARGET_FRAME="ITRF2020")
    expected = pyproj.Transformer.from_crs(4915, 9988).transform(*support.cartesian(SANTIAGO)[0], 2030.0)[:3]
    assert gap(through_proj(results["PIPELINE"], SANTIAGO, 2030.0), support.geodetic(expected)) < 0.01 * MM
    assert "GRID" not in results


def test_velocities_from_fields_cannot_be_exported():
    with pytest.raises(QgsProcessingException, match="Choose a velocity model"):
        run("pipeline", SOURCE_FRAME="ITRF2020", VELOCITY="fields")


def test_it_warns_as_transform_does():
    assert "no position changed" in run("pipeline", SOURCE_FRAME="SIRGAS2000")["warnings"]
    assert (
        "not official" in run("pipeline", SOURCE_FRAME="ITRF2020", SOURCE_EPOCH="2025", TARGET_EPOCH="2025")["warnings"]
    )


@pytest.mark.parametrize("folder", ["a  b", "a+b", "a +step b", "a=b", "@a", "d'água (1) & 50%"])
def test_the_grid_may_lie_in_a_folder_with_signs_in_its_name(tmp_path, folder):
    (tmp_path / folder).mkdir()
    text = run("pipeline", SOURCE_FRAME="ITRF2020", SOURCE_EPOCH="2025.5", GRID=tmp_path / folder / "a.tif")["PIPELINE"]
    assert gap(through_proj(text, BRASILIA), support.to_sirgas2000(BRASILIA, 2025.5)) < 0.2 * MM


@pytest.mark.parametrize("part", ["#", ",", ";", '"', "= "])
def test_a_path_that_no_pipeline_can_hold_is_refused_before_the_grid_is_written(tmp_path, part):
    grid = tmp_path / f"obra{part}2" / "a.tif"
    grid.parent.mkdir()
    with pytest.raises(QgsProcessingException, match=f"holds '{part}'. Save the velocity grid in another folder"):
        run("pipeline", SOURCE_FRAME="ITRF2020", SOURCE_EPOCH="2025.5", GRID=grid)
    assert not grid.exists()
