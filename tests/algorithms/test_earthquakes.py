"""Exposure, the tie across earthquakes, and VEL-Ar. Expected values are by hand, or official coordinates."""

import json
import math
import shutil

import calibration
import numpy as np
import pytest
from numpy.testing import assert_allclose
from qgis.core import QgsProcessingException

from sirgas_transform.core import Stations, Transformation, compare, fit_correction, read_correction, transform
from sirgas_transform.core.motion import velar
from sirgas_transform.core.motion.earthquakes import GREAT, load_catalogue

import support
from layers import CHUNK, column, layer, rows, run, vector
from support import BRASILIA, MM

CONCEPCION, MENDOZA, BUENOS_AIRES = (-73.05, -36.83, 0.0), (-68.84, -32.89, 750.0), (-58.4, -34.6, 0.0)
MOVING = {"frame": "ITRF2020", "epoch": 2025.5, "vel_x": 0.001, "vel_y": -0.004, "vel_z": 0.009}
POSGAR = {"TARGET_FRAME": "POSGAR 2007"}
HEADER = "time,latitude,longitude,depth,mag,place\n"
ARGENTINA, ECUADOR, *_ = calibration.CASES


@pytest.mark.parametrize(
    ("place", "epoch", "mm"),
    [
        (CONCEPCION, 2006.632, 995),
        (MENDOZA, 2006.632, 121),
        (BUENOS_AIRES, 2006.632, 16),
        ((-78.5, -0.2, 2800), 2016.0, 74),
        ((-47.9, -15.8, 1000), 2000.4, 3),
    ],
)
def test_the_exposure_is_the_same_in_both_directions(place, epoch, mm):
    for start, end in ((2025.5, epoch), (epoch, 2025.5)):
        points = layer([place], **{**MOVING, "epoch": start})
        results = run("transform", INPUT=points, TARGET_FRAME="ITRF2020", TARGET_EPOCH=str(end))
        assert column(results["OUTPUT"], "quake_m") == pytest.approx([mm * MM], abs=0.6 * MM, rel=0.002)
        assert ("earthquake" in results["warnings"]) == (mm >= 20)


def test_the_warning_names_the_earthquake_and_the_way_out_and_the_sigma_grows():
    results = run("transform", INPUT=layer([MENDOZA] * (CHUNK + 1) + [BUENOS_AIRES], **MOVING), **POSGAR)
    [warning] = [line for line in results["warnings"].splitlines() if "earthquake" in line]
    assert all(
        words in warning for words in ("Maule (2010", f"{CHUNK + 1} rows", "0.12 m", "official stations", "VEL-Ar")
    )
    by_hand = math.sqrt(4**2 + (2.53 * (2025.5 - 2006.632)) ** 2 + (1.5 * 121) ** 2)
    assert rows(results["OUTPUT"])[0]["sigma_e"] == pytest.approx(by_hand * MM, abs=MM)
    assert "VEL-Ar" not in run("transform", INPUT=layer([CONCEPCION], **MOVING), **POSGAR)["warnings"]


def test_the_field_is_there_when_only_a_late_row_of_a_long_layer_is_exposed():
    points = layer([MENDOZA] * (CHUNK + 1), **{**MOVING, "epoch": [2006.632] * CHUNK + [2025.5]})
    assert column(run("transform", INPUT=points, **POSGAR)["OUTPUT"], "quake_m")[-2:] == pytest.approx(
        [0, 0.121], abs=MM
    )
    alone = run("transform", INPUT=layer([MENDOZA], **MOVING), TARGET_FRAME="ITRF2014")["OUTPUT"]
    assert "quake_m" not in alone.fields().names()


def test_brazil_hears_nothing_of_earthquakes():
    results = run("transform", INPUT=layer([BRASILIA], frame="ITRF2020", epoch=2026.5))
    assert (results["warnings"], "arthquake" in results["log"]) == ("", False)


def test_a_survey_leaves_out_what_is_over_100_mm():
    results = run("survey", LAYER=layer([MENDOZA, BUENOS_AIRES], station=["MZ", "BA"], **MOVING), **POSGAR)
    assert column(results["OUTPUT"], "station") == ["BA"]
    assert "Maule (2010, magnitude 8.8) may have moved it by more than 0.1 m" in results["warnings"]


def test_a_later_run_remembers_what_an_earlier_one_left_in():
    first = run("transform", INPUT=layer([MENDOZA], **MOVING), **POSGAR)["OUTPUT"]
    second = run("transform", INPUT=first, **POSGAR)
    assert (column(second["OUTPUT"], "quake_m"), "earlier run" in second["warnings"]) == (
        column(first, "quake_m"),
        True,
    )
    with pytest.raises(QgsProcessingException, match="earlier run left an earthquake"):
        run("survey", LAYER=first, **POSGAR)


def test_a_catalogue_adds_newer_earthquakes_and_counts_none_twice(data_folder):
    data_folder.mkdir()
    events = "2010-02-27T06:34:11.530Z,-36.1,-72.9,22.9,8.8,Chile\n"
    events += '2025-01-01T00:00:00.000Z,-34.6,-58.4,30,7,"5 km W of X, Y"\n'
    (data_folder / "usgs_earthquakes.csv").write_text(HEADER + events)
    results = run("transform", INPUT=layer([BUENOS_AIRES], **MOVING), **POSGAR)
    radius, rupture = 10 ** (0.5261 * 7 - 1.1478), 10 ** (0.59 * 7 - 2.44)
    size = (1 + 0.3 * math.log10(2)) * 0.002 * radius**2 / (30**2 + (rupture / 4) ** 2)
    assert column(results["OUTPUT"], "quake_m") == pytest.approx([math.hypot(size, 0.0158)], abs=0.1 * MM)
    assert "X, Y (2025, magnitude 7.0)" in results["warnings"]
    for damaged in (HEADER + events[:80], HEADER + events.replace("-34.6", ""), "<html>", HEADER):
        (data_folder / "usgs_earthquakes.csv").write_text(damaged)
        with pytest.raises(QgsProcessingException, match="no USGS catalogue"):
            run("transform", INPUT=layer([BUENOS_AIRES], **MOVING), **POSGAR)


def test_each_built_in_earthquake_is_one_of_the_real_catalogue(data):
    """That copy of it ends in 2023."""
    known = load_catalogue(data / "andes").earthquakes
    assert sum(each.epoch < 2024 for each in GREAT) == 27
    assert sum(each.epoch < 2024 for each in known) == 241


@pytest.mark.parametrize(
    ("place", "named"),
    [
        ((-68.20, 10.49), "Venezuela (2026, magnitude 7.5)"),
        ((-66.90, 10.50), "Venezuela (2026, magnitude 7.5)"),
        ((-74.25, -15.85), "Atiquipa (2024, magnitude 7.2)"),
        ((-68.20, -22.91), "San Pedro de Atacama (2024, magnitude 7.4)"),
        ((-92.26, 14.91), "Puerto Madero (2026, magnitude 7.3)"),
        ((-75.69, 4.81), "Chocó (2026, magnitude 7.4)"),
        ((-80.43, 7.96), "Azuero (2026, magnitude 7.7)"),
    ],
)
def test_the_earthquakes_since_2024_are_built_in(place, named):
    points = layer([(*place, 0)], **{**MOVING, "epoch": 2026.79})
    results = run("transform", INPUT=points, TARGET_FRAME="ITRF2020", TARGET_EPOCH="2024")
    assert f"The earthquake of {named} may have moved 1 row" in results["warnings"]


def test_a_double_earthquake_counts_both_shocks_and_is_named_after_the_larger():
    points = layer([(-68.20, 10.49, 0)], **{**MOVING, "epoch": "2026-10-01"})
    results = run("transform", INPUT=points, TARGET_FRAME="REGVEN")
    # By hand, with 98 days of creep: 194 mm by the 7.2 at 41.6 km, and 67 mm by the 7.5 at 107.9 km.
    assert column(results["OUTPUT"], "quake_m") == pytest.approx([math.hypot(0.194, 0.067)], abs=2 * MM)
    assert "Venezuela (2026, magnitude 7.5)" in results["warnings"]
    assert "known only until" not in results["warnings"]


@pytest.mark.parametrize(
    ("place", "start", "end", "is_warned"),
    [
        (CONCEPCION, 2026.9, 2026.0, True),
        (CONCEPCION, 2026.0, 2026.9, True),
        (CONCEPCION, 2026.7, 2026.0, False),
        (CONCEPCION, 2026.9, 2026.9, False),
        (BRASILIA, 2026.9, 2026.0, False),
        (BUENOS_AIRES, 2026.9, 2026.0, False),
    ],
)
def test_time_after_the_catalogues_end_is_a_warning_off_the_rigid_plate(place, start, end, is_warned):
    points = layer([place] * 2, **{**MOVING, "epoch": start})
    results = run("transform", INPUT=points, TARGET_FRAME="ITRF2014", TARGET_EPOCH=str(end))
    assert results["warnings"].count("known only until 2026-10-19") == is_warned
    assert "known only until" not in results["log"]


def test_a_newer_catalogue_moves_the_end_and_counts_neither_shock_of_a_double_earthquake_twice(data_folder):
    data_folder.mkdir()
    events = "2026-06-24T22:04:31Z,10.3713,-68.5564,10,7.2,Venezuela\n"
    events += "2026-06-24T22:05:04Z,10.5955,-67.2205,10,7.5,Venezuela\n"
    events += "2027-03-01T00:00:00Z,15,-95,30,6.5,Made up\n"
    (data_folder / "usgs_earthquakes.csv").write_text(HEADER + events)
    assert len(load_catalogue(data_folder).earthquakes) == len(GREAT) + 1
    points = layer([CONCEPCION], **{**MOVING, "epoch": 2027.0})
    assert "known only" not in run("transform", INPUT=points, TARGET_FRAME="ITRF2014", TARGET_EPOCH="2026")["warnings"]


def made_up_control(random, blunder=0.0):
    """Stations east of Maule, which has pulled them west by up to half a metre."""
    places = random.uniform((-70, -39, 0), (-60, -31, 0), (40, 3))
    names, pulls = [f"S{index}" for index in range(40)], 0.5 / (1 + ((places[:, 0] + 70) / 2) ** 2)
    pulls[places[:, 0].argmax()] += blunder
    survey = Stations(places, {"station": names, **{name: [value] * 40 for name, value in MOVING.items()}})
    moved = transform(survey, target_frame="POSGAR 2007")
    official = [support.offset(place, (pull, 0, 0)) for place, pull in zip(moved.geodetic, pulls)]
    return survey, moved, Stations(official, {"station": names, "frame": ["POSGAR 2007"] * 40})


def test_the_tie_keeps_an_earthquake_and_drops_a_blunder(random, tmp_path):
    survey, moved, official = made_up_control(random, blunder=0.3)
    fitted = fit_correction(moved, official)
    assert [row for row, kind in enumerate(fitted.columns["outlier"]) if kind] == [survey.geodetic[:, 0].argmax()]
    fitted.correction.save(tmp_path / "tie.json")
    stored = json.loads((tmp_path / "tie.json").read_text("utf-8"))
    assert (stored["version"], stored["earthquakes"][0]["name"]) == (2, "Maule")
    tied = [
        transform(survey, target_frame="POSGAR 2007", correction=each)
        for each in (fitted.correction, tmp_path / "tie.json")
    ]
    assert support.gap(tied[0].geodetic, tied[1].geodetic) < 0.01 * MM
    assert np.median(compare(tied[1], official).columns["diff_2d"]) < 5 * MM
    assert not any("earthquake" in line for line in tied[1].warnings)
    assert any("only collocation" in line for line in fit_correction(moved, official, "helmert").warnings)


def test_a_tie_does_not_hold_an_earthquake_between_the_survey_and_its_control(random):
    survey, moved, official = made_up_control(random)
    survey.columns["epoch"] = [2012.0] * 40
    tied = transform(survey, target_frame="POSGAR 2007", correction=fit_correction(moved, official).correction)
    assert any("Illapel" in line for line in tied.warnings)
    survey.columns["epoch"] = [2008.0] * 40
    options = {"correction": fit_correction(moved, official).correction, "largest_exposure": 0.1}
    assert "Maule" in transform(survey, target_frame="POSGAR 2007", **options).rejected.columns["reason"][0]


def test_a_correction_of_version_1_gives_the_coordinates_of_release_1_0_0(write):
    stored = {
        "format": "sirgas-transform-correction",
        "version": 1,
        "method": "collocation",
        "epoch": 2023.0,
        "route": {
            "source_frame": "ITRF2020",
            "target_frame": "POSGAR 2007",
            "target_epoch": 2006.632,
            "parameters": "IERS",
            "velocity": "fields",
        },
        "covariance": {
            "horizontal": {"signal": 0.2, "range": 3e5, "noise": 0.01},
            "up": {"signal": 0.02, "range": 3e5, "noise": 0.01},
        },
        "stations": [[str(n), n - 69, n % 2 - 36, 0, 0.4 - 0.05 * n, 0.02 * n, 0.01] for n in range(8)],
    }
    points = layer([(-68.5, -35.4, 1000)], **{**MOVING, "epoch": 2023.0, "vel_x": 0.01, "vel_y": 0.0, "vel_z": 0.01})
    results = run("transform", INPUT=points, **POSGAR, CORRECTION=write("tie.json", json.dumps(stored)))
    assert_allclose(vector(rows(results["OUTPUT"])[0], "shift"), (0.22740681, -0.16212158, 0.05910217), atol=1e-7)
    assert "Maule" in results["warnings"]
    with pytest.raises(Exception, match="damaged"):
        read_correction(write("new.json", json.dumps({**stored, "version": 2, "earthquakes": []})))


def test_argentina_and_ecuador_with_each_station_left_out(data):
    alone, tied, by_velar = calibration.routes(data, ARGENTINA)
    near = calibration.near_ruptures(alone)
    assert (len(alone), len(tied), len(by_velar), len(near)) == (58, 58, 58, 15)
    assert min(map(calibration.share_in_ellipse, (alone, near))) >= 0.9
    assert not any(tied.columns["outlier"])
    for residuals, mm in ((tied, 55), (by_velar, 42), (calibration.routes(data, ECUADOR)[1], 25)):
        assert calibration.rms_mm(residuals) <= mm
        assert calibration.share_in_ellipse(residuals) >= 0.88


def test_the_model_ties_a_survey_to_argentinas_stations_and_then_the_survey_dialog_takes_it(
    data, real_models, tmp_path
):
    week = run("import", INPUT=data / "weekly" / "week2250.csv")["OUTPUT"]
    week.setSubsetString("station = 'MGUE'")
    official = run("import", INPUT=data / "andes" / "ramsac_posgar07.csv", FRAME="POSGAR 2007")["OUTPUT"]
    files = {"WEEKLY": data / "weekly" / "week2250.csv", "fit:MODEL": tmp_path / "tie.json"}
    results = run("tietoofficial", INPUT=week, REFERENCE=official, **POSGAR, **files)
    by_model = results["tie:OUTPUT"]
    assert "earthquake" not in results["warnings"]
    by_survey = run("survey", LAYER=week, **POSGAR, CORRECTION=tmp_path / "tie.json")["OUTPUT"]
    for tied in (by_model, by_survey):
        [residual] = rows(run("compare", INPUT=tied, REFERENCE=official)["OUTPUT"])
        assert residual["diff_2d"] < 2 * residual["sigma_e"] < 0.2


def test_vel_ar_gives_the_check_values_and_returns(data):
    week = calibration.week(data, 2250)
    start = week.geodetic[[week.columns["station"].index(name) for name in ("IGM1", "MZAC", "MGUE")]]
    model = Transformation("IGS14", "IGS14", "VEL-Ar", data_folder=data)
    end = model.geodetic(start, 2023.1438, 2006.632).points
    found = [support.proj(f"{support.CART} +step {support.topocentric(a)}", b)[0, :2] / MM for a, b in zip(start, end)]
    assert_allclose(found, [(61.7, -180.6), (104.7, -161.8), (727.2, -262.2)], atol=0.1)
    assert support.gap(model.geodetic(end, 2006.632, 2023.1438).points, start) < 0.1 * MM


@pytest.fixture
def made_up_velar(data_folder):
    """Each term is the same everywhere: 1, 2, 4, 8 and 16 cm to the east."""
    data_folder.mkdir()
    lat_deg, lon_deg = np.meshgrid(np.arange(-40, -25, 0.15), np.arange(-74, -62, 0.15))
    for power, term in enumerate(velar.TERMS):
        nodes = np.column_stack([lat_deg.ravel(), lon_deg.ravel(), np.full((lat_deg.size, 2), (0, 0.01 * 2**power))])
        np.savetxt(data_folder / f"vel-ar-{term}.txt", nodes, "%.4f")
    return data_folder


def test_vel_ar_by_hand_and_its_limits(made_up_velar):
    points = layer([MENDOZA, CONCEPCION, BRASILIA], frame="IGS14", epoch=2020.0)
    options = {"VELOCITY": "VEL-Ar", "TARGET_FRAME": "IGS14", "TARGET_EPOCH": "2012"}
    results = run("transform", INPUT=points, **options)
    maule = 0.04 * math.log10((0.5 + 2020 - 2010.1589) / (0.5 + 2012 - 2010.1589))
    illapel = 0.08 + 0.16 * math.log10(1 + (2020 - 2015.7096) / 0.5)
    assert column(results["OUTPUT"], "shift_e") == pytest.approx([-0.08 - maule - illapel] * 2, abs=0.01 * MM)
    assert ("outside VEL-Ar" in results["warnings"], "1 row lies outside it" in results["warnings"]) == (True, True)
    assert "Illapel" not in results["warnings"]
    # The fields hold only the velocity, so going back by them leaves the earthquakes in.
    back = run("transform", INPUT=results["OUTPUT"], TARGET_FRAME="IGS14", TARGET_EPOCH="2020")
    assert ("Illapel" in back["warnings"], "only the velocity" in back["warnings"]) == (True, True)
    assert "earlier run" not in run("transform", INPUT=results["OUTPUT"], TARGET_FRAME="IGS20")["warnings"]
    assert run("survey", LAYER=layer([MENDOZA], **MOVING), VELOCITY="VEL-Ar", **POSGAR)["warnings"] == ""
    with pytest.raises(QgsProcessingException, match="cannot hold the earthquakes"):
        run("pipeline", SOURCE_FRAME="IGS14", SOURCE_EPOCH="2020", **options)

    path = made_up_velar / "vel-ar-log-maule.txt"
    path.write_text("".join(path.read_text().splitlines(True)[:3000]))
    with pytest.raises(QgsProcessingException, match="cut short"):
        run("transform", INPUT=points, **options)
    shutil.rmtree(made_up_velar)
    with pytest.raises(QgsProcessingException, match=r"vel-ar-lin\.txt.*IGN Argentina"):
        run("transform", INPUT=points, **options)


def test_the_four_nearest_nodes_are_those_that_a_full_search_finds(random):
    nodes = random.uniform((-40, -70, -1, -1), (-30, -60, 1, 1), (500, 4))
    places = random.uniform((-72, -42, 0), (-58, -28, 0), (300, 3))
    apart = np.linalg.norm(
        support.cartesian(places)[:, None] - support.cartesian(nodes[:, [1, 0, 2]] * (1, 1, 0)), axis=2
    )
    assert_allclose(velar.Scattered(nodes).at(places)[1], np.sort(apart)[:, :4], atol=1e-3)
