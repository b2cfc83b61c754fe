"""From a rover's points and its base's result to files for a client. PROJ gives the expected positions."""

import html
import re

import numpy as np
import pyproj
import pytest
from qgis.core import QgsProcessingException

import samples
import support
from bootstrap import ROOT
from layers import column, layer, rows, run, vector
from support import MM

TO_XYZ = pyproj.Transformer.from_pipeline("+proj=cart +ellps=GRS80")
MARK = (-47.88, -15.95, 1106.0)
ERROR_XYZ = np.array([2.3, -1.1, 3.7])
"""By which the base, and so each of its points, was off."""
NEAR = (-47.879, -15.951, 1101.5)
FAR = (-47.68, -15.76, 850.0)
"""30 km from the mark."""
RESULT = "name,lat,lon,h,sigma_e,sigma_n,sigma_u,frame\nM1,-15.95,-47.88,1106.0,0.003,0.005,0.012,SIRGAS2000\n"


def measured(truth, error_xyz=ERROR_XYZ):
    return TO_XYZ.transform(*(TO_XYZ.transform(*truth) + error_xyz), direction="INVERSE")


def miss(row, truth):
    found = TO_XYZ.transform(row["lon_deg"], row["lat_deg"], row["ell_height"] or truth[2])
    return np.linalg.norm(np.subtract(found, TO_XYZ.transform(*truth)))


def cells(position, up=0.0):
    return f"{position[1]:.10f},{position[0]:.10f},{position[2] + up:.5f}"


USED = cells(measured(MARK))
SHEET = f"name,lat,lon,h\nnear,{cells(measured(NEAR))}\nfar,{cells(measured(FAR))}\n"


@pytest.fixture
def rtk(write):
    def rtk(sheet=SHEET, result=RESULT, **parameters):
        given = {"BASE_USED": USED, "BASE_RESULT": write("result.csv", result), **parameters}
        if "LAYER" not in given:
            given["INPUT"] = write("rover.csv", sheet)
        return run("rtk", **given)

    return rtk


def test_a_real_survey_gives_its_authors_values(data):
    results = run(
        "rtk",
        INPUT=data / "field/reachview.csv",
        BASE_RESULT=data / "csrs/raw_201911021449.sum",
        BASE_USED="-46.5581074598, -67.4328075686, 34.053",
        TARGET_FRAME="IGS14",
    )
    point = rows(results["OUTPUT"])[1]
    assert miss(point, (-67.4323621811, -46.5573502762, 14.1585)) < MM
    assert vector(point, "rtk") == pytest.approx([-0.886, -2.241, 0.386], abs=MM)
    assert results["warnings"] == ""


def test_points_return_to_their_truth_at_30_km(rtk):
    results = rtk(BASE_USED=cells(measured(MARK), up=1.8), BASE_ANTENNA=1.8)
    near, far = rows(results["OUTPUT"])
    assert max(miss(near, NEAR), miss(far, FAR)) < 0.1 * MM
    assert far["rtk_dist"] == pytest.approx(30e3, rel=0.01)
    assert (results["OUTPUT"].crs().authid(), far["frame"], far["epoch"]) == ("EPSG:31983", "SIRGAS2000", 2000.4)
    assert results["warnings"] == ""


def test_the_result_alone_gives_the_frame_and_the_epoch(rtk):
    sheet = f"name,lat,lon,h,datum,epoch,date\nP,{cells(measured(NEAR))},SIRGAS2000,2000.4,01/01/2010\n"
    result = "name,lat,lon,h\nM1,-15.95,-47.88,1106.0\n"
    results = rtk(sheet, result, BASE_FRAME="ITRF2020", BASE_EPOCH="2025.5", CRS="EPSG:31983")
    [row] = rows(results["OUTPUT"])
    assert miss(row, np.ravel(support.to_sirgas2000(NEAR, 2025.5))) < MM
    assert (row["src_frame"], row["src_epoch"], row["date"], row["epoch_2"]) == (
        "ITRF2020",
        2025.5,
        "01/01/2010",
        2000.4,
    )
    whole_move = np.subtract(row["point"], support.utm(measured(NEAR))[0])
    assert np.linalg.norm(vector(row, "shift")) == pytest.approx(np.linalg.norm(whole_move), abs=5 * MM)
    assert results["warnings"] == ""


def test_sigmas_add_in_quadrature_and_say_what_they_cover(rtk):
    place = cells(measured(NEAR))
    sheet = f"name,lat,lon,h,sigma E,sigma N,sigma h\nA,{place},0.004,0.012,0.035\nB,{place},,,\n"
    own, without = rows(rtk(sheet)["OUTPUT"])
    assert (vector(own, "sigma"), own["sigma_of"]) == (pytest.approx([0.005, 0.013, 0.037]), "all")
    assert (vector(without, "sigma"), without["sigma_of"]) == (pytest.approx([0.003, 0.005, 0.012]), "transform")
    given = rows(rtk(sheet, SIGMA_H=0.004)["OUTPUT"])[1]
    assert (given["sigma_e"], given["sigma_of"]) == (pytest.approx(0.005), "horizontal")


def test_several_bases_pair_with_their_results_by_place(rtk, tmp_path):
    folder = tmp_path / "results"
    folder.mkdir()
    (folder / "a.csv").write_text(RESULT)
    (folder / "b.csv").write_text(f"name,lat,lon,h,frame\nM2,{cells(FAR)},SIRGAS2000\n")
    other = np.array([-1.0, 0.5, 2.0])
    sheet = f"""Name,Latitude,Longitude,Ellipsoidal height,Solution status,Base latitude,Base longitude,Base height
A,{cells(measured(NEAR))},FIX,{USED}
B,{cells(measured(NEAR, other))},FIX,{cells(measured(FAR, other))}
C,{cells(NEAR)},FIX,-15.5,-47.5,1000
D,{cells(NEAR)},SINGLE,{USED}
E,{cells(NEAR)},FIX,0,0,0
"""
    results = rtk(sheet, BASE_RESULT=folder, BASE_USED="")
    assert [miss(row, NEAR) < MM for row in rows(results["OUTPUT"])] == [True, True]
    assert column(results["OUTPUT"], "rtk_base") == ["M1", "M2"]
    assert "5 rows in, 2 out, 3 left out." in results["log"]
    reasons = ("has no result within 100 m", "had no base", "empty or zero")
    assert [reason for reason in reasons if reason not in results["warnings"]] == []
    with pytest.raises(QgsProcessingException, match="3 different bases"):
        rtk(sheet, BASE_RESULT=folder)


def test_a_row_is_the_base_only_if_the_user_names_it(rtk):
    sheet = f"name,lat,lon,h,status\nBase,{USED},Autonomous\nP,{cells(measured(NEAR))},Fixed\n"
    base, point = rows(rtk(sheet, BASE_USED="base")["OUTPUT"])
    assert max(miss(base, MARK), miss(point, NEAR)) < MM
    with pytest.raises(QgsProcessingException, match="Which coordinates did the base use"):
        rtk(sheet, BASE_USED="")


def test_a_projected_sheet_takes_a_projected_base_and_mark(rtk):
    def grid(position):
        return ";".join(f"{value:.4f}".replace(".", ",") for value in support.utm(position)[0])

    results = rtk(
        f"ponto;E;N;h\nP;{grid(measured(NEAR))}\n",
        f"marco;E;N;h\nM1;{grid(MARK)}\n",
        BASE_USED=grid(measured(MARK)),
        BASE_FRAME="SIRGAS2000",
        CRS="EPSG:32723",
    )
    assert (miss(rows(results["OUTPUT"])[0], NEAR) < MM, results["warnings"]) == (True, "")


@pytest.mark.parametrize("east,north", [("E", "N"), ("E SIRGAS2000", "N SIRGAS2000")])
def test_a_users_own_coordinates_move_and_the_bases_stay(rtk, east, north):
    grid = support.utm(measured(NEAR))[0].round(3).tolist()
    base = dict(zip(("Base longitude", "Base latitude", "Base height"), measured(MARK)))
    points = layer([tuple(grid)], "EPSG:31983", **{east: grid[0], north: grid[1]}, **base)
    results = rtk(LAYER=points, result=RESULT.replace("frame", "frame,epoch").replace("SIRGAS2000", "IGS20,2025.5"))
    [row] = rows(results["OUTPUT"])
    assert (row[east], row[north]) == pytest.approx(row["point"][:2], abs=1.1 * MM, rel=0)
    assert ({name: row[name] for name in base}, results["warnings"]) == (base, "")


def test_a_polygon_moves_vertex_by_vertex(rtk):
    corners = [NEAR, FAR, MARK, NEAR]
    ring = ",".join(" ".join(map(str, measured(corner))) for corner in corners)
    results = rtk(LAYER=layer([f"PolygonZ(({ring}))"], name="lot"))
    [feature] = results["OUTPUT"].getFeatures()
    vertices = [(vertex.x(), vertex.y(), vertex.z()) for vertex in feature.geometry().vertices()]
    assert np.abs(vertices - support.utm(corners)).max() < MM
    assert results["warnings"] == ""


def test_without_the_bases_height_the_shift_is_horizontal_and_no_height_passes_for_shifted(rtk):
    results = rtk(BASE_USED=USED.rpartition(",")[0])
    near = rows(results["OUTPUT"])[0]
    assert miss(near, NEAR) < MM
    assert (near["ell_height"], near["shift_u"], near["sigma_u"]) == (None, None, None)
    assert near["z_other"] == pytest.approx(measured(NEAR)[2], abs=MM)
    assert "the shift of 2 rows is horizontal" in results["warnings"]


def test_heights_above_sea_level_are_not_shifted(rtk):
    results = rtk(SHEET.replace(",h", ",orthometric height"))
    near = rows(results["OUTPUT"])[0]
    assert miss(near, NEAR) < MM
    assert (near["ell_height"], near["orthometric height"]) == (None, pytest.approx(measured(NEAR)[2], abs=MM))
    assert "so the shift is horizontal" in results["log"]


def test_a_likely_mistake_in_the_antenna_height_gets_a_warning(rtk):
    beside = (-47.880001, -15.95, 1106.0)
    assert "height of a tripod" in rtk(BASE_USED=cells(beside, up=1.7))["warnings"]
    assert "BASE_ANTENNA must be 0" in rtk(BASE_USED=cells(beside), BASE_ANTENNA=1.7)["warnings"]
    sheet = f"Nombre,B,L,H,Base B,Base L,H Base(Centro Fase)\nP,{cells(measured(NEAR))},{USED}\n"
    assert "is the height of the base's antenna" in rtk(sheet, BASE_USED="")["warnings"]
    assert rtk(sheet, BASE_USED="", BASE_ANTENNA=1.7)["warnings"] == ""


def test_our_own_results_are_not_shifted_again(rtk, tmp_path):
    first = rtk(TABLE=tmp_path / "table.csv")
    with pytest.raises(QgsProcessingException, match="move them twice"):
        rtk(LAYER=first["OUTPUT"])
    with pytest.raises(QgsProcessingException, match="move them twice"):
        rtk((tmp_path / "table.csv").read_text("utf-8-sig"))


def test_two_results_at_one_base_need_a_choice(rtk):
    two = RESULT + "M2,-15.9501,-47.88,1106.0,0.003,0.005,0.012,SIRGAS2000\n"
    with pytest.raises(QgsProcessingException, match="they differ: M1, M2"):
        rtk(result=two)
    assert miss(rows(rtk(result=two, BASE_MARK="m1")["OUTPUT"])[0], NEAR) < MM


TRACK = "name,lat,lon,h,frame,epoch\n" + "".join(f"M1,-15.95,-47.88,1106,IGS20,2025.{day}\n" for day in "123")


@pytest.mark.parametrize(
    "changes,error",
    [
        ({"BASE_USED": "-47.88; -15.95; 1106"}, "Write the latitude first"),
        ({"BASE_USED": "15.95 47.88 1106"}, "South and west are negative"),
        ({"BASE_USED": "8234464 191676 1106", "CRS": "EPSG:31983"}, "Write east first"),
        ({"BASE_USED": "191676 8234464 1106"}, "Choose their map projection"),
        ({"BASE_USED": "B7"}, "neither the name of a row nor a position"),
        ({"BASE_USED": "-15.96 -47.88 1106"}, r"The nearest, M1, is 1\.107 km away"),
        ({"BASE_USED": "-15.95 -47.88 110.6"}, "over 100 m apart"),
        ({"BASE_ANTENNA": 180}, "in metres"),
        ({"BASE_MARK": "M9"}, "It has: M1"),
        ({"result": "name,lat,lon,h\nM1,-15.95,-47.88,1106\n"}, "Choose it as BASE_FRAME"),
        ({"result": TRACK}, "a track or a series"),
        ({"sheet": samples.CSRS}, "not a rover's points"),
        ({"sheet": "name,lat,lon,h,datum\nP,-15.95,-47.88,1106,SAD69\n"}, "SAD69"),
        ({"sheet": "name,B,L,H,Base B,Base L\nP,-15.95,-47.88,1106,0,0\n", "BASE_USED": ""}, "hold only zeros"),
    ],
)
def test_a_wrong_set_up_stops_with_its_cause(rtk, changes, error):
    with pytest.raises(QgsProcessingException, match=error):
        rtk(**changes)


def record_of(path):
    return " ".join(html.unescape(re.sub("<[^>]+>", " ", path.read_text("utf-8"))).split())


def test_ibge_ppps_zip_makes_the_points_official(rtk, tmp_path):
    members = {"a.txt": samples.PPP_TXT, "a.sum": samples.PPP_SUM, "a.pos": samples.PPP_POS, "LEIAME": samples.LEIAME}
    (tmp_path / "ppp.zip").write_bytes(samples.archive(**members))
    mark = TO_XYZ.transform(*support.BRAZ_XYZ, direction="INVERSE")
    used = cells(measured(mark), up=1.5)
    results = rtk(BASE_RESULT=tmp_path / "ppp.zip", BASE_USED=used, BASE_ANTENNA=1.5, REPORT=tmp_path / "a.html")
    assert (miss(rows(results["OUTPUT"])[0], NEAR) < MM, results["warnings"]) == (True, "")
    assert "official by IBGE's own procedure" in record_of(tmp_path / "a.html")


def test_the_record_shows_the_base_and_starts_from_the_rovers_coordinates(rtk, tmp_path):
    rtk(BASE_USED="-15.9500200 -47.88 1110.3", BASE_ANTENNA=1.8, SIGMA_H=0.01, REPORT=tmp_path / "a.html")
    record = record_of(tmp_path / "a.html")
    parts = (
        "15°57'00.07200\" S 47°52'48.00000\" W 1110.300",
        "15°57'00.00000\" S 47°52'48.00000\" W 1106.000",
        "+2.214 −2.500",  # 0.072" of latitude is 2.214 m at this height.
        "result (m) 0.003 0.005 0.012",
        "rover (m) 0.010 0.010 –",
        "is 1.800 m",
        "longest baseline is 30",
        f"{measured(NEAR)[2]:.3f}",
        "leaves out the rover's",
    )
    assert [part for part in parts if part not in record] == []
    assert "official by IBGE" not in record


def test_a_line_is_delivered_as_its_vertices(rtk, tmp_path):
    line = ",".join(" ".join(map(str, measured(vertex))) for vertex in (NEAR, FAR))
    files = {"TABLE": tmp_path / "a.csv", "REPORT": tmp_path / "a.html"}
    assert rtk(LAYER=layer([f"LineStringZ({line})"], name="fence"), **files)["warnings"] == ""
    height_before = f"{measured(FAR)[2]:.3f}"
    north_after = f"{support.utm(FAR)[0, 1]:.3f}"
    assert f"fence-V2;{north_after.replace('.', ',')};" in files["TABLE"].read_text("utf-8-sig")
    assert [text in record_of(files["REPORT"]) for text in (height_before, north_after)] == [True, True]


def test_a_drones_photos_without_a_base_are_left_out(rtk):
    fixed = samples.MRK.splitlines()[0]
    lat_deg, lon_deg, height = re.findall(r"([-\d.]+),(?:Lat|Lon|Ellh)", fixed)
    result = f"name,lat,lon,h,frame\nM1,{lat_deg},{float(lon_deg) + 2e-5},{float(height) + 0.5},SIRGAS2000\n"
    single = re.sub(r"\d+,Q", "16,Q", fixed)
    results = rtk(f"{fixed}\n{single}\n", result, BASE_USED=f"{lat_deg} {lon_deg} {height}")
    assert column(results["OUTPUT"], "ell_height") == pytest.approx([float(height) + 0.5], abs=MM)
    assert "had no base" in results["warnings"]


def test_the_manuals_example_gives_what_the_manual_says():
    results = run(
        "rtk",
        INPUT=ROOT / "examples/rover.csv",
        BASE_RESULT=ROOT / "examples/base.csv",
        BASE_USED="191773.412; 8234395.706; 1109.214",
        BASE_ANTENNA=1.65,
        CRS="EPSG:31983",
    )
    east, north, height = column(results["OUTPUT"], "point")[0]
    assert f"E {east:.3f}, N {north:.3f} and h {height:.3f}" in (ROOT / "docs/rtk.md").read_text("utf-8")
    assert results["warnings"] == ""


WITH_BASES = "Name,Latitude,Longitude,Ellipsoidal height,Base latitude,Base longitude,Base height\n"


def test_two_positions_of_a_base_with_one_result_get_a_warning_that_names_their_rows(rtk):
    first = f"{WITH_BASES}A,{cells(measured(NEAR))},{USED}\nB,{cells(measured(FAR))},{USED}\n"
    assert rtk(first, BASE_USED="")["warnings"] == ""
    other = ERROR_XYZ + np.array([3.0, 4.0, 0.0])
    second = f"C,{cells(measured(NEAR, other))},{cells(measured(MARK, other))}\n"
    results = rtk(first + second, BASE_USED="")
    assert "has the rows A, B. These rows had their base up to 5.000 m from it: C." in results["warnings"]
    assert miss(rows(results["OUTPUT"])[2], NEAR) < MM


@pytest.mark.parametrize("shape", ["PointZ({0})", "LineStringZ({0},{1})"])
def test_our_kml_is_not_shifted_again(rtk, tmp_path, shape):
    vertices = [" ".join(map(str, measured(vertex))) for vertex in (NEAR, FAR)]
    rtk(LAYER=layer([shape.format(*vertices)], name="P"), TABLE=tmp_path / "a.kml")
    with pytest.raises(QgsProcessingException, match="move them twice"):
        rtk(LAYER=str(tmp_path / "a.kml"))


def test_sigefs_columns_are_not_shifted_again(rtk, tmp_path):
    run("export", INPUT=rtk()["OUTPUT"], LAYOUT="sigef", OUTPUT=tmp_path / "a.csv")
    with pytest.raises(QgsProcessingException, match="SIGEF's columns"):
        rtk((tmp_path / "a.csv").read_text("utf-8-sig"))


def test_a_row_on_the_result_shows_that_the_points_were_shifted_already(rtk):
    assert "stands on the result of M1" in rtk(f"{SHEET}M,{cells(MARK)}\n")["warnings"]
    assert rtk(f"{SHEET}M,{USED}\nover,{cells(MARK, up=3)}\n")["warnings"] == ""


def test_a_slip_in_the_bases_heights_gets_a_warning(rtk):
    assert "check its decimal mark" in rtk(BASE_USED=cells(measured(MARK), up=18), BASE_ANTENNA=18)["warnings"]
    for slip in (-15, 15):
        assert "Check the digits" in rtk(BASE_USED=cells(measured(MARK), up=slip))["warnings"]
    assert rtk(BASE_USED=cells(measured(MARK), up=-3), BASE_ANTENNA=3)["warnings"] == ""


def test_rows_that_were_not_fixed_are_named_in_the_log_and_the_record(rtk, tmp_path):
    statuses = {"A": "RTK Fijo", "B": "RTK Flotante", "C": "DGPS", "D": "Flutuante", "E": "FLOAT", "F": "Fixo"}
    lines = [f"{name},{cells(measured(NEAR))},{status}\n" for name, status in statuses.items()]
    sheet = "name,lat,lon,h,status\n" + "".join(lines)
    warnings = rtk(sheet, SIGMA_H=0.01, REPORT=tmp_path / "a.html")["warnings"]
    for text in (warnings, record_of(tmp_path / "a.html")):
        assert "metres off: B, C, D, E." in text
        assert "far too small: B, C, D, E." in text
    assert "far too small" not in rtk(sheet)["warnings"]


def test_a_drones_float_photos_get_a_warning(rtk):
    photo = re.sub(r"\d+,Q", "34,Q", samples.MRK.splitlines()[0])
    lat_deg, lon_deg, height = re.findall(r"([-\d.]+),(?:Lat|Lon|Ellh)", photo)
    result = f"name,lat,lon,h,frame\nM1,{lat_deg},{float(lon_deg) + 2e-5},{height},SIRGAS2000\n"
    assert "1 row has a float" in rtk(f"{photo}\n", result, BASE_USED=f"{lat_deg} {lon_deg} {height}")["warnings"]


def test_the_record_says_how_the_bases_result_was_read(rtk, tmp_path):
    result = "name,lat,lon,altitude,sigma E,sigma N\nM1,-15.95,-47.88,1106.0,0.003,0.005\n"
    rtk(result=result, BASE_FRAME="SIRGAS2000", REPORT=tmp_path / "a.html")
    record = record_of(tmp_path / "a.html")
    parts = ("read from result.csv", '"altitude" ellipsoidal height', "gave SIRGAS2000 as its frame", "sigma in east")
    assert [part for part in parts if part not in record] == []


def test_among_other_results_ibges_still_makes_its_own_points_official(rtk, tmp_path):
    folder = tmp_path / "results"
    folder.mkdir()
    (folder / "a.zip").write_bytes(samples.archive(**{"a.txt": samples.PPP_TXT, "a.sum": samples.PPP_SUM}))
    (folder / "b.csv").write_text(f"name,lat,lon,h,frame,epoch\nM2,{cells(FAR)},ITRF2020,2025.5\n")
    mark = TO_XYZ.transform(*support.BRAZ_XYZ, direction="INVERSE")
    sheet = WITH_BASES + "".join(f"P,{cells(measured(NEAR))},{cells(measured(base))}\n" for base in (mark, FAR))
    rtk(sheet, BASE_RESULT=folder, BASE_USED="", REPORT=tmp_path / "a.html")
    of_ibge, _, of_other = record_of(tmp_path / "a.html").partition("M2 (b.csv)")
    assert ["official by IBGE's own procedure" in text for text in (of_ibge, of_other)] == [True, False]


@pytest.mark.parametrize(
    "words", ["without the survey's own", "sem o do levantamento", "sin la del levantamiento", "transformation only"]
)
def test_a_stored_sigma_without_the_rovers_is_read_as_that(rtk, write, tmp_path, words):
    rtk(TABLE=tmp_path / "a.csv")
    table = (tmp_path / "a.csv").read_text("utf-8-sig")
    assert "Sigma N, without the survey's own (m)" in table
    stored = write("stored.csv", table.replace("without the survey's own", words))
    row = rows(run("import", INPUT=stored)["OUTPUT"])[0]
    assert (vector(row, "sigma"), row["sigma_of"]) == (pytest.approx([0.003, 0.005, 0.012]), "transform")


@pytest.mark.parametrize("given,missing", [("SIGMA_H", "SIGMA_V"), ("SIGMA_V", "SIGMA_H")])
def test_sigef_asks_only_for_the_sigma_that_is_missing(rtk, tmp_path, given, missing):
    warnings = run("export", INPUT=rtk(**{given: 0.02})["OUTPUT"], LAYOUT="sigef", OUTPUT=tmp_path / "a.csv")[
        "warnings"
    ]
    assert (missing in warnings, given in warnings) == (True, False)


def test_two_features_of_one_name_are_told_apart_in_the_table(rtk, tmp_path):
    line = ",".join(" ".join(map(str, measured(vertex))) for vertex in (NEAR, FAR))
    rtk(LAYER=layer([f"LineStringZ({line})"] * 2, name="fence"), TABLE=tmp_path / "a.csv")
    table = (tmp_path / "a.csv").read_text("utf-8-sig")
    assert re.findall(r"fence \(row (\d)\)", table) == ["1", "1", "2", "2"]


def with_column(heading, near, far):
    return f"name,lat,lon,h,{heading}\nnear,{cells(measured(NEAR))},{near}\nfar,{cells(measured(FAR))},{far}\n"


def baseline(point):
    return np.linalg.norm(np.subtract(TO_XYZ.transform(*point), TO_XYZ.transform(*MARK)))


@pytest.mark.parametrize("heading", ["Base name", "Nome da base", "Base", "BaseID"])
def test_one_position_cannot_serve_two_named_bases(rtk, heading):
    with pytest.raises(QgsProcessingException, match="names 2 bases: B1, B2"):
        rtk(with_column(heading, "B1", "B2"))
    assert rtk(with_column(heading, "B1", "B2"), COLUMN_ROLES=f"{heading}=other")["warnings"] == ""


@pytest.mark.parametrize(
    ("column", "warning"),
    [
        (("Baseline", baseline(NEAR), 5550.1), "from the base in 1 row: far."),
        (("Base antenna height", 1.65, 1.65), "antenna 1.650 m, but BASE_ANTENNA is 0.000"),
        (("Base ellipsoidal height", 1100.5, 1100.5), 'not used: "Base ellipsoidal height"'),
        (("Base X", 4115014.1, 4115014.1), 'not used: "Base X"'),
        (("Estado", "Fijo", "Manual"), '("Manual"): far.'),
        (("Solution", "xFill", "xFill"), '("xFill"): near, far.'),
    ],
)
def test_a_column_that_casts_doubt_on_the_shift_warns(rtk, column, warning):
    assert warning in rtk(with_column(*column))["warnings"]


@pytest.mark.parametrize(
    "column",
    [
        ("Base name", "B1", "b1"),
        ("Baseline", baseline(NEAR), baseline(FAR)),
        ("Linha de base", round(baseline(NEAR) / 1e3, 1), round(baseline(FAR) / 1e3, 1)),
        ("Base antenna type", "RS2", "RS2"),
        ("Base ellipsoidal height", measured(MARK)[2], measured(MARK)[2]),
        ("Estado", "DF", "GO"),
        ("Tilt status", "None", "On"),
        ("Status", "RTK_FIXED", "NARROW_INT"),
    ],
)
def test_ordinary_columns_raise_no_doubt(rtk, column):
    assert rtk(with_column(*column))["warnings"] == ""


def test_an_antenna_column_that_agrees_is_quiet(rtk):
    sheet = with_column("Base antenna height", 1.65, 1.65)
    assert rtk(sheet, BASE_USED=cells(measured(MARK), up=1.65), BASE_ANTENNA=1.65)["warnings"] == ""


@pytest.mark.parametrize("status", ["Simple", "Simples", "Standalone", "Navegado", "Sencillo", "NONE"])
def test_everyday_words_for_no_base_leave_a_row_out(rtk, status):
    assert column(rtk(with_column("Estado", "Fijo", status))["OUTPUT"], "station") == ["near"]


def test_a_height_of_zero_warns_once(rtk):
    sheet = SHEET + "flat,-15.951,-47.879,0\n"
    assert rtk(sheet)["warnings"].count("exactly 0 is taken as measured, in: flat.") == 1


@pytest.mark.parametrize(
    ("result", "warning"),
    [
        ("name,lat,lon,h,frame\nM1,-15.95001,-47.88001,1106.0,SIRGAS2000\n", "few decimals"),
        ("name,lat,lon,Elevation,frame\nM1,-15.95,-47.88,1106.0,SIRGAS2000\n", r"\(BASE_COLUMN_ROLES\): \["),
        ("name,lat,lon,h,frame,epoch\nM1,-15.95,-47.88,1106.0,SIRGAS2000,2022.5\n", "BASE_EPOCH"),
    ],
)
def test_doubts_of_a_result_name_its_file_and_its_parameters(rtk, result, warning):
    warnings = rtk(result=result)["warnings"]
    assert re.search(rf"Base's result \(result.csv\): .*{warning}", warnings)
    assert "source epoch" not in warnings


def test_statuses_are_known_by_their_values_under_any_heading(rtk):
    assert column(rtk(with_column("Tipo", "Fixo", "Autônomo"))["OUTPUT"], "station") == ["near"]
    assert "float" in rtk(with_column("Tipo", "FIXED", "FLOAT"))["warnings"]
    assert rtk(with_column("Tipo", "Fixo", "Cerca"))["warnings"] == ""


def test_mixed_status_codes_are_warned_of(rtk):
    assert '("4", "1")' in rtk(with_column("Quality", "4", "1"))["warnings"]


@pytest.mark.parametrize(("up", "antenna", "warns"), [(0, 0, False), (1.8, 1.8, False), (-3, 0, True), (1.8, 0, True)])
def test_a_typed_height_is_held_against_the_bases_own_row(rtk, up, antenna, warns):
    results = rtk(f"{SHEET}B,{USED}\n", BASE_USED=cells(measured(MARK), up), BASE_ANTENNA=antenna)
    assert ("stands at the same place with" in results["warnings"]) == warns


def test_two_set_ups_in_one_file_do_not_pass_by_name_or_by_typed_position(rtk):
    sheet = f"{SHEET}B,{USED}\nB,{cells(measured(MARK, ERROR_XYZ * 2))}\n"
    assert "comes again at another place: B" in rtk(sheet)["warnings"]
    with pytest.raises(QgsProcessingException, match="run each set-up by itself"):
        rtk(sheet, BASE_USED="B")


@pytest.mark.parametrize(("decimals", "warns"), [(0, True), (3, False)])
def test_a_base_in_whole_metres_gets_a_warning(rtk, decimals, warns):
    used = "; ".join(f"{metres:.{decimals}f}" for metres in support.utm(measured(MARK))[0])
    assert ("few decimals" in rtk(BASE_USED=used, CRS="EPSG:31983")["warnings"]) == warns


@pytest.mark.parametrize(("decimals", "warns"), [(5, True), (9, False)])
def test_a_base_that_the_file_rounded_gets_a_warning(rtk, decimals, warns):
    lon, lat, height = measured(MARK)
    base = f"{lat:.{decimals}f},{lon:.{decimals}f},{height:.3f}"
    heading = "name,lat,lon,h,Base latitude,Base longitude,Base ellipsoidal height"
    by_columns = rtk(f"{heading}\nnear,{cells(measured(NEAR))},{base}\n", BASE_USED="")
    by_row = rtk(f"{SHEET}B,{base}\n", BASE_USED="B")
    assert ["few decimals" in results["warnings"] for results in (by_columns, by_row)] == [warns, warns]


@pytest.mark.parametrize("heading", ["h", "ell_height"])
def test_a_lines_own_height_is_shifted_or_warned_of(rtk, heading):
    line = ",".join("{} {}".format(*measured(vertex)) for vertex in (NEAR, MARK))
    fence = layer([f"LineString({line})"], name="fence", **{heading: measured(NEAR)[2]})
    assert f'The heights in "{heading}" are not shifted' in rtk(LAYER=fence)["warnings"]
    chosen = rtk(LAYER=fence, HEIGHT_FIELD=heading)
    assert (rows(chosen["OUTPUT"])[0]["point"][2], chosen["warnings"]) == (pytest.approx(NEAR[2], abs=MM), "")


@pytest.mark.parametrize(
    ("heading", "place", "warns"),
    [
        ("lat;lon", "15 57 00.1 S;47 52 48.1 W", True),
        ("lat;lon", "15 57 00.12 S;47 52 48.13 W", True),
        ("lat;lon", "15 57 00.12345 S;47 52 48.13579 W", False),
        ("lat;lon", "-15.95003;-47.88004", True),
        ("lat;lon", "-15.95003123;-47.88004567", False),
        ("E;N", "191679;8234462", True),
        ("E;N", "191679.412;8234462.305", False),
    ],
)
def test_rounding_is_seen_in_any_notation_and_on_both_sides(rtk, heading, place, warns):
    grids = {"CRS": "EPSG:31983", "BASE_CRS": "EPSG:31983" if heading == "E;N" else None}
    result = f"name;{heading};h;frame\nM1;{place};1106.0;SIRGAS2000\n"
    assert ("bases have few decimals" in rtk(result=result, **grids)["warnings"]) == warns
    assert ("bases used have few decimals" in rtk(BASE_USED=f"{place};1107", CRS="EPSG:31983")["warnings"]) == warns


def test_a_results_velocity_is_warned_of_and_serves_once_the_result_is_transformed(rtk, write, tmp_path):
    result = "name,lat,lon,h,frame,epoch,vx,vy,vz\nM1,-15.95,-47.88,1106.0,ITRF2020,2025.0,0.0061,-0.0012,0.0118\n"
    assert "velocity in the result of these bases is not used" in rtk(result=result)["warnings"]
    assert rtk(result=result, TARGET_FRAME="ITRF2020", TARGET_EPOCH="2025.0")["warnings"] == ""

    target = {"TARGET_FRAME": "ITRF2020", "TARGET_EPOCH": "2015.0"}
    run("survey", INPUT=write("mark.csv", result), TABLE=tmp_path / "moved.csv", **target)
    moved = rtk(BASE_RESULT=tmp_path / "moved.csv", **target)
    assert miss(rows(moved["OUTPUT"])[0], measured(NEAR, np.array([-0.061, 0.012, -0.118]))) < MM


@pytest.mark.parametrize("heading", ["altura da antena", "Antenna height (m)"])
def test_an_antenna_height_in_the_results_sheet_is_not_passed_over(rtk, heading):
    result = f"name,lat,lon,h,frame,{heading}\nM1,-15.95,-47.88,1106.0,SIRGAS2000,1.58\n"
    assert f'antenna height in the column "{heading}"' in rtk(result=result)["warnings"]
    assert rtk(result=result, BASE_USED=cells(measured(MARK), up=1.58), BASE_ANTENNA=1.58)["warnings"] == ""


@pytest.mark.parametrize(("slip", "warns"), [(0.0, False), (3.0, True)])
def test_a_typed_base_is_held_against_a_row_named_base(rtk, slip, warns):
    typed = support.offset(measured(MARK), (slip, 0, 0))  # At 1,106 m up, 3 m span 2.999 m of the ellipsoid.
    warnings = rtk(f"{SHEET}BASE,{USED}\n", BASE_USED=cells(np.ravel(typed)))["warnings"]
    assert ('"Base" lies 2.999 m' in warnings, bool(warnings)) == (warns, warns)


def test_the_record_shows_the_reading_of_only_the_result_that_was_used(rtk, tmp_path):
    folder = tmp_path / "results"
    folder.mkdir()
    (folder / "base.csv").write_text(RESULT)
    (folder / "old_base.csv").write_text(RESULT.replace("M1,-15.95", "M2,-16.95"))
    rtk(BASE_RESULT=folder, REPORT=tmp_path / "a.html")
    record = record_of(tmp_path / "a.html")
    assert " base.csv Taken as" in record
    assert "old_base.csv Taken as" not in record
