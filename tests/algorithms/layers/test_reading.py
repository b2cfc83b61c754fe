"""Sheets and layers that are easily misread or altered. P's values in SIRGAS2000 are PROJ's."""

import csv
import json
import re

import numpy as np
import pytest
from qgis.core import QgsCoordinateReferenceSystem, QgsFeature, QgsProcessingException, QgsVectorLayer
from qgis.PyQt.QtCore import QByteArray, QTime

import samples
import support
from layers import CHUNK, column, layer, rows, run
from support import MM, gap

P = (-51.3, -23.4, 610.0)
UTM = (469346.783, 7412167.358, 610.0)
OFFICIAL = support.to_sirgas2000(P, 2024.25)[0]
TOLD = {"SOURCE_FRAME": "ITRF2020", "SOURCE_EPOCH": "2024.25"}
STATIC = {"SOURCE_FRAME": "SIRGAS2000"}


def place(row):
    return row["lon_deg"], row["lat_deg"], row["ell_height"]


def table_rows(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines(), delimiter=";"))


@pytest.fixture
def survey(write):
    """Runs a sheet, and gives its rows and the warnings."""

    def survey(text, **parameters):
        results = run("survey", INPUT=write("campo.csv", text), **parameters)
        return rows(results["OUTPUT"]), results["warnings"]

    return survey


@pytest.fixture
def loaded(write):
    def loaded(text, fields, crs="EPSG:4326"):
        uri = f"{write('camada.csv', text).as_uri()}?delimiter=;&decimalPoint=,&{fields}&crs={crs}"
        return QgsVectorLayer(uri, "camada", "delimitedtext")

    return loaded


PARTS = "Latitud_Grados;Latitud_Minutos;Latitud_Segundos;Longitud_Grados;Longitud_Minutos;Longitud_Segundos"


@pytest.mark.parametrize(
    ("text", "lat", "lon"),
    [
        (f"{PARTS}\n-23;24;10,5;-51;18;20,5", -23.402916667, -51.305694444),
        (f"{PARTS}\n-23;-24;-10,5;-51;-18;-20,5", -23.402916667, -51.305694444),
        (f"{PARTS}\n0;-30;10,5;-51;18;20,5", -0.502916667, -51.305694444),
        (f"{PARTS}\n-0;30;10,5;-51;18;20,5", -0.502916667, -51.305694444),
        ("lat_s;lat_m;lat_g;lon_g;lon_m;lon_s\n10,5;24;-23;-51;18;20,5", -23.402916667, -51.305694444),
        ("Lat (°);Lat (');Long (°);Long (')\n-23;24,175;-51;18,6", -23.402916667, -51.31),
        ("Latitude;;;Longitude;;\n-23;24;10,5;-51;18;20,5", -23.402916667, -51.305694444),
        ("latitude;longitude;Hemisferio\n3,1;-60,02;S", -3.1, -60.02),
        ("Latitude;LatitudeRef;Longitude;LongitudeRef\n3,1;S;60,02;W", -3.1, -60.02),
        ("lat;lon;N/S;E/W\n3,1;60,02;Sul;Oeste", -3.1, -60.02),
    ],
)
def test_every_part_of_an_angle_counts(survey, text, lat, lon):
    [row], warnings = survey(text + "\n", **STATIC)
    assert (place(row)[:2], warnings) == (pytest.approx((lon, lat), abs=1e-9, rel=0), "")


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        (f"{PARTS}\n-23;24;10,5;-51;18;20,5\n", "xField=Longitud_Grados&yField=Latitud_Grados"),
        ("latitude;longitude;Hemisferio\n3,1;-60,02;S\n", "xField=longitude&yField=latitude"),
    ],
)
def test_a_layer_that_qgis_made_from_a_part_of_its_angles_stops(loaded, text, fields):
    with pytest.raises(QgsProcessingException, match="from where the columns"):
        run("survey", LAYER=loaded(text, fields), **STATIC)


def test_x_is_north_where_only_that_order_lies_in_the_area(survey):
    [row], warnings = survey(
        "Punto;X;Y;h\n1;6135836.026;6413190.535;30\n",
        CRS="EPSG:5348",
        SOURCE_FRAME="POSGAR 2007",
        TARGET_FRAME="POSGAR 2007",
    )
    assert (row["point"], warnings) == (pytest.approx((6413190.535, 6135836.026, 30), abs=0.1 * MM, rel=0), "")


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("id,x,y,z\nA,-23.4,-51.3,610", STATIC, "51.30° S, longitude 23.40° W.*look swapped"),
        ("lat;lon\n23 24 00;51 18 00", TOLD, "23.40° N, longitude 51.30° E.*south and west"),
        ("X;Y\n1002000,12;998000,34", {**STATIC, "CRS": "EPSG:3116", "VELOCITY": "fields"}, "Both orders"),
        ("lat;lon;Cota;Altura\n-23,4;-51,3;610;2,000", TOLD, "may be the height of the pole"),
        ("lat;lon;altitude;geoid_sep\n-23,4;-51,3;612,5;-2,5", TOLD, "above the geoid"),
        ("lat;mn;lon;mt\n-23;24,5;-51;18,2", TOLD, 'may be in "mn"'),
        ("Lat (GMS);Lon (GMS)\n-23,241050;-51,182050", TOLD, "not in degrees"),
        ("lat;lon;Obs\n-23,4;-51,3;SAD69", STATIC, "Is that the frame"),
        ("E_SAD69;N_SAD69\n469346,783;7412167,358", {**STATIC, "CRS": "EPSG:31982"}, "sirgas:classical"),
        ("Long;Lat\n469346,783;7412167,358", {**STATIC, "CRS": "EPSG:31982"}, "too large for degrees"),
        ("lat;lon;lat\n-23,4;-51,3;-23,5", TOLD, "could each be the latitude"),
    ],
)
def test_a_doubt_that_can_move_a_point_stops_and_each_of_its_choices_settles_it(survey, text, options, words):
    with pytest.raises(QgsProcessingException, match=words) as error:
        survey(text + "\n", **options)
    choices = [re.findall(r"\[([^]]+=[^]]+)\]", line) for line in str(error.value).splitlines() if "[" in line]
    assert choices
    assert len(survey(text + "\n", **options, COLUMN_ROLES="; ".join(each[0] for each in choices))[0]) == 1


def test_all_that_is_missing_or_doubtful_is_listed_at_once(survey):
    with pytest.raises(QgsProcessingException) as error:
        survey("Ponto;E;N;Cota;Altura\nA;469346,783;7412167,358;610;2,000\n")
    wanted = ("4 things", "Choose their CRS", "Cota=height", "Which frame", "When were")
    assert [words for words in wanted if words not in str(error.value)] == []
    points = layer([UTM])
    points.setCrs(QgsCoordinateReferenceSystem())
    with pytest.raises(QgsProcessingException, match=r"(?s)3 things.*no CRS.*frame.*When were"):
        run("transform", INPUT=points)


@pytest.mark.parametrize("height", [-9999, -999, 9999, -9999.999])
def test_a_number_for_no_data_is_no_height(survey, height):
    from_file = survey(f"lat,lon,h\n-23.4,-51.3,{height}\n", **TOLD)
    results = run("survey", LAYER=layer([(*P[:2], height)]), **TOLD)
    for [row], warnings in (from_file, (rows(results["OUTPUT"]), results["warnings"])):
        assert (row["ell_height"], np.isnan(row["point"][2])) == (None, True)
        assert "no data" in warnings


@pytest.mark.parametrize("pole", ["Altura (baliza)", "Alt. (Ant.)", "Altura da haste", "H antena", "Altura del jalón"])
def test_the_pole_is_never_the_height(survey, pole):
    text = f"lat;lon;Cota;{pole}\n-23,4;-51,3;610;2,000\n"
    [row], warnings = survey(text, **TOLD)
    assert (row["ell_height"], "Cota=height" in warnings) == (None, True)
    [row], warnings = survey(text, **TOLD, COLUMN_ROLES="Cota=height")
    assert (gap(place(row), OFFICIAL) < 0.01 * MM, warnings) == (True, "")


def test_a_layers_z_is_held_against_its_fields():
    point = [(*P[:2], 612.5)]
    results = run("survey", LAYER=layer(point, elevation=612.5, ellipsoidal_height=610.0), **TOLD)
    [row] = rows(results["OUTPUT"])
    assert (gap(place(row), OFFICIAL) < 0.01 * MM, row["elevation"], "replace Z" in results["warnings"]) == (
        True,
        612.5,
        True,
    )
    for fields in ({"elevation": 612.5, "geoid_separation": -2.5}, {"ellipsoidal_height": 610.0}):
        with pytest.raises(QgsProcessingException, match="ellipsoidal height"):
            run("survey", LAYER=layer(point, **fields), **TOLD)


IN_FEET = "+proj=utm +zone=22 +south +ellps=GRS80 +units=us-ft"


@pytest.mark.parametrize(
    ("headings", "factors", "crs"),
    [
        ("E,N,Ellipsoid height (ftUS)", (1, 1, 3937 / 1200), "EPSG:31982"),
        ("Easting (US survey feet),Northing (US survey feet),h (m)", (3937 / 1200, 3937 / 1200, 1), "EPSG:31982"),
        ("Easting (ft),Northing (ft),h (ft)", (1 / 0.3048,) * 3, "EPSG:31982"),
        ("Easting (ft),Northing (ft),h (m)", (3937 / 1200, 3937 / 1200, 1), f"PROJ:{IN_FEET}"),
        ("Easting (m),Northing (m),h (m)", (1, 1, 1), f"PROJ:{IN_FEET}"),
        ("E (km),N (km),h (cm)", (1e-3, 1e-3, 100), "EPSG:31982"),
    ],
)
def test_each_unit_is_itself_once(survey, headings, factors, crs):
    cells = ",".join(f"{value:.7f}" for value in np.multiply(support.utm(P, 22)[0], factors))
    [row], warnings = survey(f"{headings}\n{cells}\n", **TOLD, CRS=crs)
    assert (gap(place(row), OFFICIAL) < 0.2 * MM, warnings) == (True, "")


@pytest.mark.parametrize("missing", ["NaN", ""])
@pytest.mark.parametrize(
    "text",
    [
        "1,7412167.358,469346.783,{},a\n2,7412167.358,469346.783,610.0,b\n",
        "EPSG:31982\n469346.783\t7412167.358\t{}\t10\t20\ta.jpg\n469346.783\t7412167.358\t610.0\t10\t20\tb.jpg\n",
    ],
)
def test_a_list_whose_first_point_has_no_height_keeps_the_others(survey, text, missing):
    found, _ = survey(text.format(missing), **TOLD, CRS="EPSG:31982")
    assert [row["ell_height"] for row in found] == [None, pytest.approx(610.006, abs=MM)]


def test_cofactors_are_no_sigmas_and_a_modified_julian_date_is_an_epoch(survey):
    x, y, z = support.cartesian(P)[0]
    text = (
        f"*Name Mjd X Y Z Sx Sy Sz Rxy Sig0\nabcd 60401.5 {x:.5f} {y:.5f} {z:.5f} 0.7E-08 0.8E-08 0.3E-08 0.1E-08 2.1\n"
    )
    [row], warnings = survey(text, SOURCE_FRAME="IGS20")
    assert (row["src_epoch"], gap(place(row), OFFICIAL) < 0.1 * MM) == (2024.25, True)
    assert '"Sx", "Sy", "Sz" are not taken as sigmas' in warnings


@pytest.mark.parametrize(
    ("fields", "east"),
    [
        ({"sigma_x": 0.45, "sigma_y": 0.55, "sigma_z": 0.65}, 0.45),
        ({"Sigma E": 0.45, "Sigma N": 0.55}, 0.45),
        ({"HRMS": 0.45}, 0.45 / 2**0.5),
        ({"H Precision": 0.45, "V Precision": 0.65}, 0.45 / 2**0.5),
        ({"DP E (cm)": 45.0, "DP N (cm)": 55.0}, 0.45),
    ],
)
def test_a_layers_sigmas_are_read_as_a_files(survey, fields, east):
    [from_layer] = rows(run("survey", LAYER=layer([P], **fields), **TOLD)["OUTPUT"])
    [from_file], _ = survey(f"lon,lat,h,{','.join(fields)}\n{','.join(map(str, (*P, *fields.values())))}\n", **TOLD)
    for row in (from_layer, from_file):
        assert row["sigma_e"] == pytest.approx(east, abs=0.2 * MM)
        assert {name: row[name] for name in fields} == fields


@pytest.mark.parametrize("tool", ["survey", "transform"])
def test_a_layers_own_datum_and_epoch_are_used_and_are_true_afterwards(tool):
    key = "LAYER" if tool == "survey" else "INPUT"
    with pytest.raises(QgsProcessingException, match="sirgas:classical"):
        run(tool, **{key: layer([UTM], "EPSG:31982", Datum="SAD69")}, **STATIC)
    results = run(tool, **{key: layer([P], Referencial="ITRF2020", Época="2024,25")})
    [row] = rows(results["OUTPUT"])
    assert (gap(row["point"], OFFICIAL) < 0.01 * MM, results["warnings"]) == (True, "")
    assert (row["Referencial"], row["Época"]) == ("SIRGAS2000", 2000.4)
    [back] = rows(run("transform", INPUT=results["OUTPUT"], TARGET_FRAME="IGS20", TARGET_EPOCH="2024.25")["OUTPUT"])
    assert (back["Referencial"], back["Época"]) == ("IGS20", 2024.25)


def test_a_date_beside_a_static_frame_stops_unless_it_is_ibges(survey, data_folder):
    text = "lat,lon,h\n-23.4,-51.3,610\n"
    told = {**STATIC, "SOURCE_EPOCH": "01/04/2024"}
    with pytest.raises(QgsProcessingException, match=r"frozen at 2000.4. Which is it"):
        survey(text, **told)
    with pytest.raises(QgsProcessingException, match=r"frozen at 2000.4. Which is it"):
        run("survey", LAYER=layer([P]), **told)
    data_folder.mkdir()
    nodes = (f"{lat} {lon} 0.012 -0.002\n" for lat in (-24, -23) for lon in (-52, -51))
    (data_folder / "VEMOS2009.TXT").write_text("".join(nodes))
    [row], _ = survey(text, **told, PROCEDURE="IBGE")
    assert row["shift_n"] == pytest.approx(-0.012 * (2024.2486 - 2000.4), abs=0.1 * MM)


def test_a_date_after_today_gets_a_warning(survey):
    assert "after today" in survey("lat,lon,data\n-23.4,-51.3,02/07/2092\n", SOURCE_FRAME="ITRF2020")[1]
    assert "after today" in run("transform", INPUT=layer([P]), SOURCE_FRAME="IGS20", SOURCE_EPOCH="2092")["warnings"]


def test_a_point_at_sea_or_abroad_is_named(survey):
    _, warnings = survey("id,lat,lon\nA,-23.4,-51.3\nB,-23.4,-51.3\nC,-23.4,-31.3\n", **STATIC)
    assert "1 row lies in the open sea: C." in warnings
    _, warnings = survey("id,lat,lon\nA,-3.1,-60.0\n", SOURCE_FRAME="POSGAR 2007", TARGET_FRAME="POSGAR 2007")
    assert "outside the area of POSGAR 2007: A." in warnings


def test_an_old_height_never_becomes_ellipsoidal(tmp_path):
    points = run("classical", INPUT=layer([P], "EPSG:4618", altitude=610.0), DATUM="SAD69-GPS")["OUTPUT"]
    run("export", INPUT=points, OUTPUT=tmp_path / "a.csv")
    [row] = rows(run("survey", INPUT=tmp_path / "a.csv")["OUTPUT"])
    assert (row["ell_height"], row["altitude"]) == (None, 610)

    contour = layer(["LineStringZ (-51.3 -23.4 600, -51.31 -23.4 600)"], "EPSG:4618")
    moved = run("classical", INPUT=contour, DATUM="SAD69-GPS")["OUTPUT"]
    for target in ("ITRF2020", "SIRGAS2000"):
        moved = run("transform", INPUT=moved, TARGET_FRAME=target, TARGET_EPOCH="2024" * (target[0] == "I"))["OUTPUT"]
        assert column(moved, "point")[0][2] == 600


def test_an_edit_of_our_table_is_noticed(survey, tmp_path, data_folder):
    data_folder.mkdir()
    (data_folder / "hgeoHNOR2020__grades-SANTANA.zip").write_bytes(samples.height_grids(303, 5.5, 96, 96))
    table = tmp_path / "table.csv"
    [first, _], _ = survey("id,lat,lon,h\nA,0.5,-51.1,50\nB,0.6,-51.1,60\n", **STATIC, TABLE=table)
    text = table.read_text("utf-8-sig")
    [lowered, _], warnings = survey(text.replace(";50,000;", ";48,000;"))
    assert lowered["msl_height"] == pytest.approx(first["msl_height"] - 2, abs=MM)
    assert "computed again from them: A." in warnings
    northing = f"{first['northing']:.3f}".replace(".", ",")
    with pytest.raises(QgsProcessingException, match=r"5.00\d m apart, in: A"):
        survey(text.replace(northing, f"{first['northing'] + 5:.3f}".replace(".", ",")))
    assert survey(text)[1] == ""


@pytest.mark.parametrize("field", ["ell_height", "northing", "lat_deg", "ecef_z"])
def test_an_edit_of_a_derived_field_is_named_and_the_geometry_is_used(field, tmp_path):
    moved = run("transform", INPUT=layer([P, P], station=["A", "B"]), **TOLD, ADD_COORDINATES=True)["OUTPUT"]
    _, second = moved.getFeatures()
    moved.dataProvider().changeAttributeValues({second.id(): {moved.fields().indexOf(field): second[field] - 2}})
    results = run("compare", INPUT=moved, REFERENCE=layer([tuple(OFFICIAL)] * 2, "EPSG:4674", station=["A", "B"]))
    assert re.search(f"{field}.*: B\\..*geometry is used", results["warnings"])
    assert column(results["OUTPUT"], field) == pytest.approx([second[field]] * 2, abs=1e-6, rel=0)


def test_stake_out_columns_stay_and_reach_the_client(survey, tmp_path):
    text = (
        "Ponto;E;N;E projeto;N projeto;cod\nA;469000,123;7412000,123;469000,100;7412000,100;1,10\n"
        "B;469100,087;7412100,087;469100,100;7412100,100;1,2\nC;469200,141;7412200,141;469200,100;7412200,100;2,5\n"
    )
    found, warnings = survey(text, **TOLD, CRS="EPSG:31982", TABLE=tmp_path / "a.csv")
    assert ([row["E projeto"] for row in found], warnings) == ([469000.1, 469100.1, 469200.1], "")
    assert [table_rows(tmp_path / "a.csv")[0][name] for name in ("N projeto", "cod")] == ["7412000,1", "1,10"]

    near = {"E (projeto)": 469346.788, "N (projeto)": 7412167.363}
    run("export", INPUT=layer([UTM], "EPSG:31982", **near), OUTPUT=tmp_path / "b.csv")
    assert [table_rows(tmp_path / "b.csv")[0][name] for name in near] == ["469346,788", "7412167,363"]


@pytest.mark.parametrize("names", [("base_E", "base_N"), ("E", "N"), ("a", "b")])
def test_a_column_that_equals_the_geometry_only_in_the_last_chunk_stays(names):
    points = [(469000.123 + row, 7412000.456, 610.0) for row in range(CHUNK, -1, -1)]
    output = run("transform", INPUT=layer(points, "EPSG:31982", **dict(zip(names, points[-1]))), **TOLD)["OUTPUT"]
    assert {(row[names[0]], row[names[1]]) for row in rows(output)} == {points[-1][:2]}


def test_a_column_that_differs_only_in_the_last_chunk_stays_and_one_that_is_filled_only_there_moves():
    east = [UTM[0]] * CHUNK + [469000.0]
    late = {"a": [None] * CHUNK + ["469346,783"], "b": [None] * CHUNK + ["7412167,358"]}
    output = run("transform", INPUT=layer([UTM] * (CHUNK + 1), "EPSG:31982", E=east, **late), **TOLD)["OUTPUT"]
    assert (column(output, "E"), column(output, "a")[-1]) == (east, "469346,860")


def test_position_fields_move_what_the_user_names():
    points = layer([UTM], "EPSG:31982", **{"E projeto": 469346.9, "N projeto": 7412167.5})
    for names in (["E projeto", "N projeto"], "E projeto;N projeto"):
        [row] = rows(run("transform", INPUT=points, **TOLD, POSITION_FIELDS=names)["OUTPUT"])
        assert (row["E projeto"], row["N projeto"]) == pytest.approx((469346.977, 7412167.195), abs=MM, rel=0)


def test_times_and_bytes_reach_the_layer_and_the_table_as_they_are(tmp_path):
    points = QgsVectorLayer("PointZ?crs=EPSG:4326&field=hora:time&field=foto:binary", "a", "memory")
    feature = next(layer([P]).getFeatures())
    own = QgsFeature(points.fields())
    own.setGeometry(feature.geometry())
    own.setAttributes([QTime(14, 5, 9), QByteArray(b"\x01\xff")])
    points.dataProvider().addFeature(own)
    [row] = rows(run("survey", LAYER=points, **TOLD, TABLE=tmp_path / "a.csv")["OUTPUT"])
    assert (row["hora"], row["foto"]) == (QTime(14, 5, 9), QByteArray(b"\x01\xff"))
    assert [table_rows(tmp_path / "a.csv")[0][name] for name in ("hora", "foto")] == ["14:05:09", "01ff"]


@pytest.mark.parametrize("name", [None, "out.gpkg", "out.geojson", "out.shp", "out.sqlite"])
def test_a_nested_property_of_a_geojson_reaches_the_output(write, tmp_path, name):
    notes = [None, {"mark": "M1", "pole": 2}, {"mark": "São João"}]
    point = {"type": "Point", "coordinates": P}
    features = [{"type": "Feature", "properties": {"notes": note}, "geometry": point} for note in notes]
    path = write("a.geojson", json.dumps({"type": "FeatureCollection", "features": features}))
    output = run("transform", INPUT=path, **TOLD, OUTPUT=tmp_path / name if name else "TEMPORARY_OUTPUT")["OUTPUT"]
    written = column(output, "notes")
    assert [json.loads(note) if isinstance(note, str) else note for note in written] == notes


def test_the_log_and_the_record_show_the_reading(write, tmp_path):
    sheet = write("a.csv", "Ponto;Este medido;Norte medido;h (cm);<obs>\nA;469346,783;7412167,358;61000;x\n")
    results = run("survey", INPUT=sheet, **TOLD, CRS="EPSG:31982", REPORT=tmp_path / "a.html")
    lines = (
        '"h (cm)" → ellipsoidal height, cm (by the heading)',
        "Frame → ITRF2020 (your choice)",
        '"<obs>" → not used',
    )
    assert [line for line in lines if line not in results["log"]] == []
    assert '"medido" in its heading is not understood' in results["warnings"]
    record = (tmp_path / "a.html").read_text("utf-8")
    assert "<td>&quot;Este medido&quot;</td><td>easting</td>" in record
    assert ("<obs>" in record, "→ easting" in record) == (False, False)


def test_an_adjusted_z_is_not_replaced_by_the_raw_h_beside_it():
    results = run("transform", INPUT=layer([P], h=612.1, h_ajustada=610.0), **TOLD)
    assert (gap(column(results["OUTPUT"], "point"), OFFICIAL) < 0.01 * MM, "Z is used" in results["warnings"]) == (
        True,
        True,
    )


def test_a_flat_layer_stays_flat_and_its_ellipsoidal_height_moves(tmp_path):
    points = layer([P[:2]], altitude_geometrica=610.0, altura=12.0)
    results = run("transform", INPUT=points, **TOLD, OUTPUT=tmp_path / "a.gpkg")
    [row] = rows(results["OUTPUT"])
    assert (row["altitude_geometrica"], row["altura"], results["warnings"]) == (610.006, 12, "")
    assert results["OUTPUT"].wkbType() == points.wkbType()


def test_a_sigma_of_minus_one_is_none():
    [row] = rows(run("transform", INPUT=layer([P], **{"Sigma E": -1.0, "Sigma N": -1.0}), **TOLD)["OUTPUT"])
    assert row["sigma_e"] < 0.01


def test_a_marco_that_holds_frames_is_the_frame(survey):
    with pytest.raises(QgsProcessingException, match="sirgas:classical"):
        survey("Punto;lat;lon;h;Marco\nA;-23,4;-51,3;610;SAD69\n", **STATIC)
    [row] = rows(run("transform", INPUT=layer([P], MARCO="ITRF2020", EPOCA=2024.25))["OUTPUT"])
    assert (row["MARCO"], row["EPOCA"], gap(row["point"], OFFICIAL) < 0.1 * MM) == ("SIRGAS2000", 2000.4, True)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"h_elipsoidal": [610.0] * 29 + [612.0]}, "differs from Z in: row 30"),
        ({"Cota_ortometrica": [610.0] + [622.3] * 29}, "above the geoid, in: row 1"),
        ({"Horizontal": 1.5, "Vertical A": 2.5}, '"Horizontal" are not taken as sigmas'),
        ({"esrignss_altitude": 597.4}, '"esrignss_altitude" differs from Z'),
        ({"sigmaLat": 0.002, "sigmaLon": 0.003, "sigmaAltG": 0.011}, "[sigmaAltG=sigma_u (m)]"),
        ({"ESRIGNSS_A": 597.4, "ESRIGNSS_N": 12}, '"ESRIGNSS_A" differs from Z'),
        ({"Ve": -3.8, "Vn": 12.6, "Se": 0.2, "Sn": 0.2}, "may be those of the velocities"),
        ({"Calidad de posición": 0.12}, "not taken as sigmas"),
        ({"Accuracy_X/Y/Z_(m)": 0.02}, "not taken as sigmas"),
        ({"Sigma E": 0.12}, "only one horizontal axis"),
        ({"Vertical A": 91.5}, '"A" in its heading is not understood'),
    ],
)
def test_a_field_that_casts_doubt_on_some_rows_gets_a_warning(fields, words):
    assert words in run("transform", INPUT=layer([P] * 30, **fields), **TOLD)["warnings"]


def test_a_date_that_prevails_over_the_users_is_named_with_the_way_out():
    assert "[DATA=other]" in run("survey", LAYER=layer([P], DATA="2009-03-04"), **TOLD)["warnings"]


@pytest.mark.parametrize(
    ("ids", "field"), [([12, 13, 17], "fid"), ([12, 12, 17], "fid_2"), ([12.0, None, 7.0], "fid_2")]
)
def test_the_users_fid_survives_a_geopackage(ids, field, tmp_path):
    output = run("transform", INPUT=layer([P] * 3, fid=ids), **TOLD, OUTPUT=tmp_path / "a.gpkg")["OUTPUT"]
    assert column(output, field) == ids


@pytest.mark.parametrize("fields", [{"SigE": 0.3, "SigN": 0.3}, {"CQ 2D [m]": 0.3 * 2**0.5, "CQ 1D [m]": 0.5}])
def test_more_spellings_of_sigmas(fields):
    results = run("transform", INPUT=layer([P], **fields), **TOLD)
    assert (column(results["OUTPUT"], "sigma_n"), results["warnings"]) == (pytest.approx([0.3], abs=0.001), "")


def test_degrees_that_are_the_geometry_rounded_are_no_doubt():
    points = layer([(-51.3000049, -23.4000049, 610)], Longitude=-51.3, Latitude=-23.4)
    assert gap(column(run("transform", INPUT=points, **TOLD)["OUTPUT"], "point")[0], OFFICIAL) < 1


def test_the_keys_of_a_geopackage_survive_a_selection_of_its_rows(tmp_path):
    saved = run("native:savefeatures", INPUT=layer([P] * 3, fid=[4, 9, 17]), OUTPUT=tmp_path / "a.gpkg")["OUTPUT"]
    points = QgsVectorLayer(saved)
    points.setSubsetString("fid > 5")
    assert column(run("transform", INPUT=points, **TOLD, OUTPUT=tmp_path / "b.gpkg")["OUTPUT"], "fid") == [9, 17]


@pytest.mark.parametrize(("sign", "moves"), [("Â°", True), ("\ufffd", False)])
def test_angles_with_a_garbled_degree_sign_move_or_get_a_warning(sign, moves):
    cells = {"lat_gms": f"23{sign}24'00,000\"S", "long_gms": f"51{sign}18'00,000\"W"}
    results = run("transform", INPUT=layer([P], **cells), **TOLD)
    [latitude] = column(results["OUTPUT"], "lat_gms")
    assert latitude.startswith(f"23{sign}24'00,0")
    assert (latitude != cells["lat_gms"], "lat_gms" in results["warnings"]) == (moves, not moves)


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:4674"])
def test_a_long_layers_frame_is_seen_though_another_field_is_empty_at_first(crs):
    notes = [None] * CHUNK + ["fence"]
    results = run("transform", INPUT=layer([P] * len(notes), crs, frame="ITRF2020", epoch=2024.25, obs=notes))
    assert "from the CRS" not in results["log"]
    assert gap(column(results["OUTPUT"], "point")[-1], OFFICIAL) < 0.1 * MM


def test_a_survey_says_truly_which_epoch_it_takes_beside_a_field_frame():
    points = layer([support.BRASILIA], frame="ITRF2020", data="01/01/2020")
    results = run("survey", LAYER=points, SOURCE_EPOCH="2025.5")
    assert column(results["OUTPUT"], "src_epoch") == [2025.5]
    assert "another epoch than the source epoch that was given and is used" in results["warnings"]
    assert "in place of yours" not in results["warnings"]


def test_a_row_with_an_empty_frame_among_others_does_not_take_that_of_the_crs_in_silence():
    columns = {"station": ["A", "B"], "frame": ["ITRF2020", None], "epoch": [2025.5, None]}
    points = layer([support.BRASILIA] * 2, "EPSG:4674", **columns)
    surveyed = run("survey", LAYER=points)
    assert column(surveyed["OUTPUT"], "station") == ["A"]
    assert "The frame is missing" in surveyed["warnings"]
    assert "The frame is empty in 1 row: B." in run("transform", INPUT=points)["warnings"]
