"""Lines, polygons and multi-part features."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import support
from layers import CHUNK, column, layer, run
from support import MM, gap

SURVEY = {"frame": "ITRF2020", "epoch": 2025.5}


def vertices(layer):
    return [
        np.array([(each.x(), each.y(), each.z(), each.m()) for each in feature.geometry().vertices()])
        for feature in layer.getFeatures()
    ]


@pytest.mark.parametrize(
    "wkt",
    [
        "PointM (-47 -15 7)",
        "MultiPointZ ((-47 -15 10), (-48 -16 20))",
        "LineStringZM (-47 -15 10 1, -48 -16 20 2.5)",
        "MultiLineStringM ((-47 -15 1, -48 -16 2), (-49 -15 3, -49 -16 4))",
        "MultiPolygonZ (((-47 -15 1, -49 -15 2, -49 -17 3, -47 -15 1), (-48 -15.5 0, -48.5 -15.5 0, -48.5 -16 0, -48 "
        "-15.5 0)))",
        "CurvePolygon (CompoundCurve (CircularString (-47 -15, -48 -14, -49 -15), (-49 -15, -47 -15)))",
    ],
)
def test_every_vertex_moves_and_the_type_and_m_values_stay(wkt):
    shapes = layer([wkt], **SURVEY)
    output = run("transform", INPUT=shapes)["OUTPUT"]
    [before], [after] = vertices(shapes), vertices(output)
    expected = support.to_sirgas2000(np.nan_to_num(before[:, :3]), 2025.5)
    assert gap(np.where(np.isnan(after[:, :3]), expected, after[:, :3]), expected) < 0.01 * MM
    assert_array_equal((np.isnan(after[:, 2]), after[:, 3]), (np.isnan(before[:, 2]), before[:, 3]))
    assert output.wkbType() == shapes.wkbType()


def test_neighbouring_parcels_share_their_vertices_exactly_also_across_chunks(random):
    edges = (200e3 + random.uniform(10, 50, CHUNK + 100).cumsum()).tolist()
    parcels = [
        f"Polygon (({a} 8200000, {b} 8200000, {b} 8200100, {a} 8200100, {a} 8200000))" for a, b in zip(edges, edges[1:])
    ]
    moved = np.array(vertices(run("transform", INPUT=layer(parcels, "EPSG:32723", **SURVEY))["OUTPUT"]))
    assert_array_equal(moved[:-1, [1, 2]], moved[1:, [0, 3]])
    assert_array_equal(moved[:, 0], moved[:, 4])


def test_a_feature_with_one_vertex_outside_is_rejected_whole():
    lines = layer(["LineString (-47 -15, -48 -16)", "LineString (-47 -15, -70.6 -33.1)"], name=["in", "out"], **SURVEY)
    results = run("transform", INPUT=lines)
    assert (column(results["OUTPUT"], "name"), column(results["REJECTED"], "name")) == (["in"], ["out"])
    assert_array_equal(vertices(results["REJECTED"])[0], vertices(lines)[1])


def test_a_flat_point_among_points_with_z_gets_no_height(tmp_path):
    points = layer([support.BRASILIA, support.BRASILIA[:2]], **SURVEY)
    with_height, flat = vertices(run("transform", INPUT=points, OUTPUT=tmp_path / "a.gpkg")["OUTPUT"])
    assert with_height[0, 2] == pytest.approx(support.BRASILIA[2], abs=0.05)
    assert np.isnan(flat[0, 2])
    assert "have no height" in run("transform", INPUT=points, OUTPUT=tmp_path / "a.shp")["warnings"]
