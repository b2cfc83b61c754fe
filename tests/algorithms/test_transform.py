import math
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from qgis.core import (
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsProperty,
)
from qgis.PyQt.QtCore import QDate

import support
from layers import CHUNK, column, layer, rows, run, vector
from samples import GRID
from support import BRASILIA, BRAZ_XYZ, MM, SANTIAGO, gap

SURVEY = {"frame": "ITRF2020", "epoch": 2025.5}
EXPECTED = support.to_sirgas2000(BRASILIA, 2025.5)[0]
UTM = tuple(support.utm(BRASILIA)[0])


def test_a_point_reaches_sirgas2000_with_its_fields_and_its_lineage():
    results = run("transform", INPUT=layer([BRASILIA], note="=1+1 <b>", **SURVEY))
    [row] = rows(results["OUTPUT"])
    assert gap(row["point"], EXPECTED) < 0.01 * MM
    assert_allclose(vector(row, "ecef", "xyz"), support.cartesian(EXPECTED)[0], rtol=0, atol=0.01 * MM)
    assert gap(support.offset(BRASILIA, vector(row, "shift")), EXPECTED) < 0.01 * MM
    names = ("frame", "epoch", "src_frame", "src_epoch", "vel_source", "note")
    assert [row[name] for name in names] == ["SIRGAS2000", 2000.4, "ITRF2020", 2025.5, "ITRF2020-PMM", "=1+1 <b>"]
    assert results["OUTPUT"].crs().authid() == "EPSG:4674"
    for text in (results["log"], " ".join(results["OUTPUT"].metadata().history())):
        assert all(
            part in text
            for part in ("IERS", "T = (0.85, 0.8, -52.05) mm", "10.1029/2023GL106373", "SIRGAS2000 at 2000.4")
        )
    assert results["warnings"] == ""


@pytest.mark.parametrize(
    ("crs", "point", "target_crs", "authid"),
    [("EPSG:32723", UTM, None, "EPSG:31983"), ("EPSG:4326", BRASILIA, "EPSG:31983", "EPSG:31983")],
)
def test_utm_comes_out_in_its_zone_on_sirgas2000(crs, point, target_crs, authid):
    output = run("transform", INPUT=layer([point], crs, **SURVEY), TARGET_CRS=target_crs)["OUTPUT"]
    assert output.crs().authid() == authid
    assert_allclose(rows(output)[0]["point"], support.utm(EXPECTED)[0], rtol=0, atol=0.1 * MM)


@pytest.mark.parametrize("name", [None, "out.gpkg", "out.shp"])
def test_stake_out_goes_back_to_today_and_the_result_feeds_the_next_step(tmp_path, name):
    official = tuple(support.utm(EXPECTED)[0])
    destination = tmp_path / name if name else "TEMPORARY_OUTPUT"
    today = run(
        "transform",
        INPUT=layer([official], "EPSG:31983"),
        TARGET_FRAME="ITRF2020",
        TARGET_EPOCH="2025,5",
        OUTPUT=destination,
    )
    assert_allclose(rows(today["OUTPUT"])[0]["point"], UTM, rtol=0, atol=0.01 * MM)
    back = run("transform", INPUT=today["OUTPUT"])
    assert_allclose(rows(back["OUTPUT"])[0]["point"], official, rtol=0, atol=0.01 * MM)
    assert back["OUTPUT"].crs().authid() == "EPSG:31983"
    assert back["OUTPUT"].fields().names() == today["OUTPUT"].fields().names()
    assert sum("Start:" in line for line in back["OUTPUT"].metadata().history()) == 2
    assert back["warnings"] == ""


def test_a_geocentric_layer_does_not_land_on_the_equator():
    [row] = rows(
        run("transform", INPUT=layer([BRAZ_XYZ], "EPSG:7789", epoch=2015.0), TARGET_FRAME="ITRF2014")["OUTPUT"]
    )
    assert row["point"][1] == pytest.approx(-15.947475, abs=1e-6)
    assert row["point"][2] == pytest.approx(1105.992, abs=MM)


def test_points_without_z_move_horizontally_and_get_no_height():
    [row] = rows(run("transform", INPUT=layer([BRASILIA[:2]], **SURVEY))["OUTPUT"])
    assert gap((*row["point"][:2], EXPECTED[2]), EXPECTED) < 0.01 * MM
    assert math.isnan(row["point"][2])
    assert row["ecef_x"] is row["shift_u"] is None


@pytest.mark.parametrize("name", [None, "out.gpkg", "out.shp"])
def test_a_height_field_becomes_z_and_a_missing_height_stays_missing_in_the_next_step(tmp_path, name):
    points = layer([BRASILIA[:2]] * 3, h=["1106,0", None, "tall"], **SURVEY)
    results = run("transform", INPUT=points, HEIGHT_FIELD="h", OUTPUT=tmp_path / name if name else "TEMPORARY_OUTPUT")
    assert column(results["REJECTED"], "reason") == ['h "tall" is not a number.']
    first, second = rows(run("transform", INPUT=results["OUTPUT"])["OUTPUT"])
    assert gap(first["point"], EXPECTED) < 0.01 * MM
    assert math.isnan(second["point"][2])


@pytest.mark.parametrize("day", ["02/07/2024", "2024,5", 2024.5, QDate(2024, 7, 2)])
@pytest.mark.parametrize("how", ["epoch", "name", "property"])
def test_the_epoch_comes_from_a_field_of_any_type(day, how):
    choice = {"epoch": None, "name": "Day", "property": QgsProperty.fromField("day")}[how]
    points = layer([BRASILIA], frame="ITRF2020", **{"day" if choice else "EPOCH": day})
    results = run("transform", INPUT=points, SOURCE_EPOCH=choice)
    assert gap(rows(results["OUTPUT"])[0]["point"], support.to_sirgas2000(BRASILIA, 2024.5)) < 0.01 * MM
    assert ("day first" in results["log"]) == (day == "02/07/2024")


def test_the_frame_and_epoch_come_from_the_crs():
    points = layer([BRASILIA], "EPSG:9989")
    crs = points.crs()
    crs.setCoordinateEpoch(2025.5)
    points.setCrs(crs)
    assert gap(rows(run("transform", INPUT=points)["OUTPUT"])[0]["point"], EXPECTED) < 0.01 * MM


def test_rows_may_differ_in_frame_and_epoch():
    in_2000 = tuple(support.geodetic(support.proj(f"{support.CART} {support.TO_ITRF2000}", BRASILIA, 2025.5))[0])
    points = layer(
        [BRASILIA, in_2000, tuple(EXPECTED)], frame=["IGS20", "itrf 2000", "SIRGAS2000"], epoch=[2025.5, 2025.5, None]
    )
    assert gap(column(run("transform", INPUT=points)["OUTPUT"], "point"), EXPECTED) < 0.01 * MM


def test_only_the_selected_features_are_moved():
    points = QgsProject.instance().addMapLayer(layer([BRASILIA] * 3, station=["A", "B", "C"], **SURVEY))
    points.selectByExpression("station = 'B'")
    assert column(
        run("transform", INPUT=QgsProcessingFeatureSourceDefinition(points.id(), True))["OUTPUT"], "station"
    ) == ["B"]
    QgsProject.instance().clear()


def test_rows_in_are_rows_out_plus_rows_rejected():
    points = layer(
        [BRASILIA] * 5 + [SANTIAGO, None, (-15.95, -47.88, 0)],
        frame=["ITRF2020"] * 4 + ["WGS84"] + ["ITRF2020"] * 3,
        epoch=[2025.5, None, 0.0, 20150.0] + [2025.5] * 4,
    )
    results = run("transform", INPUT=points)
    reasons = column(results["REJECTED"], "reason")
    parts = ("missing", '"0.0"', '"20150.0"', "names no frame", "outside", "no geometry", "swapped")
    assert len(reasons) == 7
    assert all(part in reason and part in results["warnings"] for part, reason in zip(parts, reasons))
    assert "8 rows in, 1 out, 7 left out" in results["log"]
    assert column(results["REJECTED"], "point")[4] == SANTIAGO


def test_a_rejected_row_that_succeeds_later_loses_its_reason_but_a_users_field_stays():
    first = run("transform", INPUT=layer([BRASILIA, SANTIAGO], reason="mine", **SURVEY))
    assert column(first["OUTPUT"], "reason") == ["mine"]
    assert "reason" not in rows(run("transform", INPUT=first["REJECTED"], TARGET_FRAME="ITRF2014")["OUTPUT"])[0]


@pytest.mark.parametrize(
    ("crs", "columns", "parameters", "message"),
    [
        ("EPSG:4326", {"epoch": 2020.0}, {}, "Choose the source frame"),
        ("EPSG:9000", {}, {}, "Give the source epoch"),
        ("EPSG:4618", SURVEY, {}, "sirgas:classical"),
        ("EPSG:4225", SURVEY, {}, "sirgas:classical"),
        ("EPSG:9518", SURVEY, {}, "not ellipsoidal"),
        ("EPSG:4326", SURVEY, {"SOURCE_EPOCH": "20150"}, "neither a decimal year"),
        ("EPSG:4326", SURVEY, {"TARGET_FRAME": "ITRF2030"}, "Use one of: SIRGAS2000"),
        ("EPSG:4326", SURVEY, {"VELOCITY": "vemos"}, "Use one of: auto"),
        ("EPSG:4326", SURVEY, {"VELOCITY": "VEMOS2009"}, "VEMOS2009.TXT.*sirgas data"),
        ("EPSG:4326", SURVEY, {"VELOCITY": "fields"}, "The only row.*no velocity"),
        ("EPSG:4326", SURVEY, {"VELOCITY": "file"}, "Choose the velocity file"),
        ("EPSG:4326", SURVEY, {"TARGET_CRS": "EPSG:4269"}, "not in the target frame"),
        ("EPSG:4326", SURVEY, {"TARGET_FRAME": "ITRF2000", "TARGET_CRS": "EPSG:31983"}, "not in the target frame"),
        (
            "EPSG:4326",
            SURVEY,
            {"TARGET_CRS": "PROJ:+proj=longlat +ellps=GRS80 +towgs84=-67,4,-38"},
            "not based on an ITRF",
        ),
        ("EPSG:4326", SURVEY, {"HEIGHT_FIELD": "h"}, 'no field "h"'),
        ("EPSG:4326", SURVEY, {"TARGET_CRS": "EPSG:9000"}, "not in the target frame"),
    ],
)
def test_a_wrong_set_up_stops_and_says_what_to_change(crs, columns, parameters, message):
    with pytest.raises(QgsProcessingException, match=message) as error:
        run("transform", INPUT=layer([BRASILIA], crs, **columns), **parameters)
    assert "Traceback" not in str(error.value)


@pytest.mark.parametrize(
    ("crs", "columns", "parameters", "warning"),
    [
        ("EPSG:4674", {"frame": "SIRGAS2000"}, {"SOURCE_FRAME": "ITRF2020", "SOURCE_EPOCH": "2025"}, "corrected twice"),
        ("EPSG:4326", SURVEY, {"SOURCE_EPOCH": "2020"}, "another epoch"),
        ("EPSG:4694", SURVEY, {}, "no frame that we know"),
        ("EPSG:4326", {**SURVEY, "vel_x": 0.0, "vel_y": 0.0, "vel_z": 0.0}, {}, "exactly zero"),
        ("EPSG:4326", {**SURVEY, "tied_by": "m.json"}, {}, "already holds a correction"),
        ("EPSG:4674", {}, {}, "no position changed"),
        ("EPSG:4674", {"epoch": 2022.5}, {}, "frozen at 2000.4"),
        ("EPSG:4326", SURVEY, {"TARGET_EPOCH": "2025.5"}, "not official"),
        ("EPSG:4326", SURVEY, {"PARAMETERS": "IBGE"}, "choose VEMOS2009"),
    ],
)
def test_a_doubtful_set_up_gets_a_warning(crs, columns, parameters, warning):
    assert warning in run("transform", INPUT=layer([BRASILIA], crs, **columns), **parameters)["warnings"]


def test_a_change_of_epoch_in_the_andes_warns_of_earthquakes():
    assert (
        "earthquake"
        in run("transform", INPUT=layer([SANTIAGO], vel_x=0.02, vel_y=0.0, vel_z=0.01, **SURVEY))["warnings"]
    )


def test_a_users_grid_moves_points_in_the_frame_stated_for_it(write):
    grid = write("grid.txt", GRID.replace("Reference frame: ITRF2020", ""))
    choices = {"VELOCITY": "file", "VELOCITY_FILE": grid, "VELOCITY_FRAME": "ITRF2020", "TARGET_FRAME": "ITRF2020"}
    [row] = rows(
        run("transform", INPUT=layer([(-47.75, -15.5, 0)], **SURVEY), TARGET_EPOCH="2035.5", **choices)["OUTPUT"]
    )
    assert_allclose(vector(row, "shift"), (-0.03, 0.115, 0), atol=0.001 * MM)


def test_many_chunks_keep_their_order(random):
    assert sys.modules["sirgas_transform.algorithms.layers.source"].CHUNK_FEATURES == CHUNK
    points, epochs = support.in_brazil(random, 2 * CHUNK + 500), random.uniform(2000, 2030, 2 * CHUNK + 500)
    output = run("transform", INPUT=layer(list(map(tuple, points)), frame="ITRF2020", epoch=epochs.tolist()))["OUTPUT"]
    assert gap(np.array(column(output, "point")), support.to_sirgas2000(points, epochs)) < 0.01 * MM


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_coordinates_go_out_as_a_table_that_comes_back_in(tmp_path, extension):
    path = tmp_path / f"delivery.{extension}"
    run("transform", INPUT=layer([BRASILIA], station="007", **SURVEY), ADD_COORDINATES=True, OUTPUT=path)
    [row] = rows(run("import", INPUT=path)["OUTPUT"])
    assert (row["station"], row["frame"], row["utm_zone"]) == ("007", "SIRGAS2000", "23S")
    assert gap(row["point"], EXPECTED) < 0.01 * MM
    assert gap([float(row[name]) for name in ("lon_deg", "lat_deg", "ell_height")], EXPECTED) < 0.01 * MM
    assert_allclose(
        [float(row["easting"]), float(row["northing"])], support.utm(EXPECTED)[0, :2], rtol=0, atol=0.01 * MM
    )
    assert row["lon_dms"] == f"47°52'{-EXPECTED[0] * 3600 % 60:08.5f}\" W"


def test_coordinate_columns_follow_the_next_step():
    first = run("transform", INPUT=layer([BRASILIA], **SURVEY), ADD_COORDINATES=True)["OUTPUT"]
    [row] = rows(run("transform", INPUT=first, TARGET_FRAME="ITRF2020", TARGET_EPOCH="2025.5")["OUTPUT"])
    assert (row["lat_dms"], row["lat_deg"]) == ("15°56'50.91000\" S", pytest.approx(BRASILIA[1], abs=1e-10))


@pytest.mark.parametrize("name", [None, "in.gpkg", "in.shp"])
def test_nothing_of_an_earlier_row_shows_in_a_later_one(tmp_path, name):
    points = layer([BRASILIA] * 2 * CHUNK + [None, BRASILIA], note=["a"] * (2 * CHUNK + 1) + [None], **SURVEY)
    source = run("native:savefeatures", INPUT=points, OUTPUT=tmp_path / name)["OUTPUT"] if name else points
    results = run("transform", INPUT=source, OUTPUT=tmp_path / "out.gpkg")
    assert results["REJECTED"].featureCount() == 1
    assert column(results["OUTPUT"], "note") == ["a"] * 2 * CHUNK + [None]
    assert gap(column(results["OUTPUT"], "point"), EXPECTED) < 0.01 * MM


def test_an_igs_frame_that_is_not_in_the_list_can_be_chosen_in_a_script():
    [row] = rows(run("transform", INPUT=layer([BRASILIA]), SOURCE_FRAME="IGd20", SOURCE_EPOCH="2025.5")["OUTPUT"])
    assert (row["src_frame"], gap(row["point"], EXPECTED) < 0.01 * MM) == ("IGd20", True)
