"""The files that receivers and services deliver."""

import re
import zipfile

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sirgas_transform.core import SirgasError, parse_epoch, read_stations, read_velocity_grid

import samples
import support
from support import BRAZ_XYZ, MM, gap

P = (-47.88, -15.95, 1106.0)
BRAZ = support.geodetic(BRAZ_XYZ)


def sigmas(stations, row=0):
    return stations.vectors(("sigma_e", "sigma_n", "sigma_u"))[row]


def test_a_csrs_ppp_delivery_is_its_summary_and_its_track_stands_alone(write):
    files = {
        "a__sum": samples.CSRS,
        "a__pos": samples.CSRS_POS,
        "a__csv": "lat,lon,rcvr_clk_ns\n1,2,3\n",
        "errors__txt": "None",
    }
    stations = read_stations(write("a.zip", samples.archive(**files)))
    assert (len(stations), stations.warnings, gap(stations.geodetic, BRAZ) < 0.1 * MM) == (1, [], True)
    track = read_stations(write("a.pos", samples.CSRS_POS))
    assert (track.columns["frame"], track.values("epoch")) == (["IGS20"] * 2, [2022.5] * 2)
    assert_allclose(sigmas(track), (0.004, 0.002, 0.002))
    moving = samples.archive(**{**files, "a__sum": samples.CSRS.replace("STATIC", "KINEMATIC")})
    assert len(read_stations(write("b.zip", moving))) == 2


def test_the_real_csrs_ppp_delivery(data, tmp_path):
    with zipfile.ZipFile(tmp_path / "full_output.zip", "w") as archive:
        for path in (*data.glob("csrs/raw*"), *data.glob("csrs/*.txt")):
            archive.write(path, path.name)
    assert read_stations(tmp_path / "full_output.zip").values("ecef_x") == pytest.approx(
        [1686080.5498], abs=1e-6, rel=0
    )
    assert read_stations(data / "csrs" / "raw_201911021449.pos").columns["frame"] == ["IGS14"] * 200


@pytest.mark.parametrize(
    ("text", "crs"),
    [
        ("M1,8234464.621,191676.777,1106.0,cerca\n", "EPSG:31983"),
        ("M1,191676.777,8234464.621,1106.0,cerca\n", "EPSG:31983"),
        ("M1;8234464,621;191676,777;1106,0;cerca de arame\n", "EPSG:31983"),
        ("M1 8234464.621 191676.777 1106.0 cerca\n", "EPSG:31983"),
        ("M1\t-15.95\t-47.88\t1106.0\tcerca\n", "EPSG:4674"),
        ("EPSG:31983\nM1,8234464.621,191676.777,1106.0,cerca\n", None),
        ("# UTM 23S\nponto,N,E,h\nM1,8234464.621,191676.777,1106.0\n", None),
        ("Meridiano Central (°):;-45;Hemisfério:;Sul\nVértice;E/Long;N/Lat;h\nM1;191676,777;8234464,621;1106\n", None),
        ("Name,Easting,Northing,h,CS name\nM1,191676.777,8234464.621,1106,SIRGAS 2000 / UTM zone 23S\n", None),
        (samples.GCP, None),
    ],
)
def test_a_list_is_read_where_its_crs_leaves_one_reading(write, text, crs):
    stations = read_stations(write("a.txt", text), "ITRF2020", 2025.5, crs)
    assert (stations.columns["station"][0], gap(stations.geodetic, P) < MM, stations.warnings) == ("M1", True, [])


@pytest.mark.parametrize(
    ("crs", "row"), [("EPSG:31974", "7,312345.678,745678.123,90.0"), (None, "7,312345.678,745678.123,90.0")]
)
def test_a_list_with_two_readings_or_none_shows_its_columns(write, crs, row):
    with pytest.raises(SirgasError, match=r"1: 7, 2: 312345.678, 3: 745678.123, 4: 90.0.*X_COLUMN, Y_COLUMN"):
        read_stations(write("a.txt", row + "\n"), "SIRGAS2000", crs=crs)


def test_a_table_that_is_half_understood_says_which_half_and_its_numbers_then_work(write):
    path = write("a.csv", "Ponto;Norte;Abscissa;Alt\nM1;8234464,621;191676,777;1106\n")
    with pytest.raises(SirgasError, match=r"3: Abscissa.*2 → north.*Missing: longitude, east or X\..* in X_COLUMN,"):
        read_stations(path, crs="EPSG:31983")
    for column in ("Abscissa", 3):
        assert gap(read_stations(path, crs="EPSG:31983", columns={"x": column}).geodetic, P) < MM


@pytest.mark.parametrize(
    "heading",
    [
        "Height above ellipsoid (m)",
        "altitude_geometrica_elipsoidal_m",
        "Ellipsoidal height",
        "Altura sobre el elipsoide",
    ],
)
def test_more_headings(write, heading):
    text = f"lon,lat,{heading},SIGMA_X,SIGMA_Y,SIGMA_Z\n-47.88,-15.95,1106,0.01,0.02,0.03\n"
    stations = read_stations(write("a.csv", text), "SIRGAS2000")
    assert_allclose([stations.geodetic[0], sigmas(stations)], [P, (0.01, 0.02, 0.03)])


def test_sigmas_beside_geocentric_coordinates_are_rotated_and_those_in_seconds_are_not_metres(write):
    text = 'X,Y,Z,sigmaX,sigmaY,sigmaZ,sigmaLat (")\n6378137.0,0.0,-20000.0,0.01,0.02,0.03,0.0001\n'
    assert_allclose(
        sigmas(read_stations(write("a.csv", text.replace('"', "″")), "SIRGAS2000")), (0.02, 0.03, 0.01), atol=1e-5
    )


@pytest.mark.parametrize(
    ("name", "count", "position", "expected_sigmas", "epoch"),
    [
        ("field/emlid_flow.csv", 1, P, (0.011, 0.010, 0.018), 2026.7335),
        (
            "field/reachview.csv",
            13,
            (-67.43280641244, -46.55810794113, 33.85007),
            (0.01556, 0.01556, np.nan),
            2019.8373,
        ),
        ("field/hitarget.csv", 1, (-74.352782339, 4.614139278, 1642.3), (0.01, 0.01, 0.02), np.nan),
        ("field/dji.MRK", 1, (114.10089118, 22.77995359, 139.231), (0.003104, 0.002967, 0.007622), 2026.0939),
        ("itrf/STR1AUSPOS.SNX", 15, None, (0.00070, 0.00071, 0.00191), 2025.911),
        ("series/P595.tenv3", 2, (-117.4028380710, 35.6975593951, 644.41760), (0.00068, 0.0008, 0.002698), 2019.5027),
        ("series/POTS.tenv3", 20, None, (0.000787, 0.001151, 0.003413), 1995.3767),
    ],
)
def test_real_files_that_need_a_frame(data, name, count, position, expected_sigmas, epoch):
    stations = read_stations(data / name, "ITRF2020")
    assert (len(stations), len(stations.rejected)) == (count, 0)
    assert not position or gap(stations.geodetic[0], position) < 0.1 * MM
    assert_allclose(sigmas(stations), expected_sigmas, atol=0.006 * MM)
    assert_allclose(stations.columns["epoch"][0], epoch, atol=1e-4, rtol=0)


@pytest.mark.parametrize(
    ("name", "count", "frame", "epoch"),
    [
        ("andes/posgar07.xyz", 30, "POSGAR 2007", 2006.632),
        ("itrf/SIRGAS2000_XYZ.txt", 5, "SIRGAS2000", 2000.4),
        ("weekly/week2250.csv", 443, "IGS20", 2023.1438),
    ],
)
def test_real_lists_that_state_their_frame(data, name, count, frame, epoch):
    stations = read_stations(data / name)
    assert (stations.columns["frame"], len(stations.rejected), stations.warnings) == ([frame] * count, 0, [])
    assert_allclose(stations.columns["epoch"], epoch, atol=1e-4, rtol=0)


def test_incras_sheet(data):
    pytest.importorskip("osgeo.ogr", reason="spreadsheets are read by GDAL")
    stations = read_stations(data / "field" / "sigef.ods")
    assert (stations.columns["frame"], stations.warnings, gap(stations.geodetic[0], P) < 0.01 * MM) == (
        ["SIRGAS2000"] * 3,
        [],
        True,
    )
    assert_allclose(sigmas(stations), (0.02, 0.02, 0.05))


def test_a_drones_events_and_a_daily_series(write):
    photos = read_stations(write("a.MRK", samples.MRK), "IGS20")
    assert (gap(photos.geodetic, BRAZ) < MM, photos.values("epoch"), sigmas(photos).tolist()) == (
        True,
        [2022.5] * 2,
        [0.011, 0.012, 0.025],
    )
    with pytest.raises(SirgasError, match="without a base"):
        read_stations(write("a.MRK", samples.MRK.replace("50,Q", "16,Q")), "SIRGAS2000")
    series = read_stations(write("a.tenv3", samples.TENV3), "IGS20")
    assert (gap(series.geodetic, (-47.9, 45, 1105.9918)) < 0.1 * MM, series.values("epoch")) == (True, [2022.5] * 2)


def test_rows_with_padded_angles_sigmas_below_and_a_repeated_header(write):
    head = "# CODE   X [m]   Y [m]   Z [m]   Lat [deg]\n"
    row = "AAAA  4115014.08  -4550641.54  -1741443.95  15  6 50.91 S\n"
    text = f"SIRGAS2000: ITRF2000, epoch 2000.4\n{head}{row}# later ones\n{head}-------\n{row}"
    stations = read_stations(write("a.txt", text))
    assert (stations.columns["frame"], len(stations.rejected)) == (["SIRGAS2000"] * 2, 0)
    two_lines = f"Datum: SIRGAS2000\n{head}   sigmaX  sigmaY  sigmaZ\n" + f"{row}   0.002  0.002  0.002\n" * 2
    assert_allclose(sigmas(read_stations(write("b.txt", two_lines)), 1), 0.002)


def test_sinex_sigmas_come_from_the_matrix(write):
    text = samples.SINEX.replace("%ENDSNX", f"{samples.MATRIX}%ENDSNX")
    alone, correlated = (sigmas(read_stations(write("a.snx", each), solution="all")) for each in (samples.SINEX, text))
    lon = np.radians(BRAZ[0, 0])
    assert correlated[0] ** 2 == pytest.approx(alone[0] ** 2 + 2 * 3e-6 * np.sin(lon) * np.cos(lon), abs=1e-12)


def test_sinex_marks_without_domes_and_estimates_without_an_epoch(write):
    rows = [
        f"     {3 * mark + axis + 1} STA{'XYZ'[axis]}   AAAA  {'AB'[mark]}    1 00:000:00000 m    0 "
        f"{BRAZ_XYZ[axis] + mark:.14E} .1E-02"
        for mark in range(2)
        for axis in range(3)
    ]
    text = "\n".join(["%=SNX 2.02", "+SOLUTION/ESTIMATE", *rows, "-SOLUTION/ESTIMATE", "%ENDSNX\n"])
    assert read_stations(write("a.snx", text), "IGS20").values("epoch") == [None, None]


def test_ibges_normal_height_is_kept(write):
    text = samples.PPP_TXT + "MODELO hgeoHNOR_IMBITUBA\nFATCOR -12,74 m\nINCERT 0,05 m\nHNOR   1.118,73 m\n"
    stations = read_stations(write("a.txt", text))
    assert [stations.values(f"msl_{name}")[0] for name in ("height", "factor", "sigma")] == [1118.73, -12.74, 0.05]


@pytest.mark.parametrize(
    ("text", "epoch"),
    [
        ("2025-183", 2025 + 182 / 365),
        ("2025:183", 2025 + 182 / 365),
        ("25:183:43200", 2025.5),
        ("2025:07:02 12:00:00", 2025.5),
        ("2025-07-02 09:00 UTC-03:00", 2025.5),
        ("2025-07-02T17:30+05:30", 2025.5),
    ],
)
def test_epochs_as_receivers_write_them(text, epoch):
    assert parse_epoch(text) == pytest.approx(epoch, abs=1e-9)


def test_a_velocity_files_frame_is_not_hidden_by_its_citation(write):
    assert read_velocity_grid(write("a", "The reference frame analysis\n" + samples.GRID)).frame.name == "ITRF2020"


def test_the_real_vemos_headers(data):
    frames = [read_velocity_grid(path).frame.itrf for path in sorted(data.glob("headers/*"))]
    assert frames == ["ITRF2005", "ITRF2008", "ITRF2014", "ITRF2020"]
    with pytest.raises(SirgasError, match="its frame is ITRF2020"):
        read_velocity_grid(data / "headers" / "VEMOS2022.TXT", "ITRF2014")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("$GNGGA,120000.00,1557.0000,S,04752.8000,W,4,12,0.8,1118.7,M,-12.7,M,1,0*7A\n", "NMEA log.*CSV"),
        ("     3.04           OBSERVATION DATA    M                   RINEX VERSION / TYPE\n", "RINEX.*IBGE-PPP"),
        (" FILE: a.22o\n\n   NGS OPUS SOLUTION REPORT\n", "OPUS report.*table"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(100), "XLS.*XLSX or CSV"),
        ("Name,Longitude,Latitude,Ellipsoidal height,Antenna height units\nA,-47,-15,3628.6,ft\n", "in feet"),
        (
            "JB,NMOBRA,DT04-01-2024,TM10:00:00\nMO,AD0,UN1,SF1.0,EC0,EO0.0,AU0\nGPS,PN1,LA-23.24,LN-51.18,EL612\n",
            "RW5.*CSV",
        ),
        ("*110001+000000000000M001 81..00+0000000469346783 82..00+0000007412167358\n", "GSI.*CSV"),
        ('<?xml version="1.0"?>\n<LandXML version="1.2"><CgPoints/></LandXML>', "LandXML.*CSV"),
        (
            "2024/04/01 12:00:00.000  -23.400000000  -51.300000000   610.0000   1   8   0.0040   0.0030   0.0100\n",
            "RTKLIB.*header",
        ),
        ("lat,lon,obs\n-23.4,-51.3," + "x" * 70_000 + "\n", "limit is 32768 characters"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_file_that_we_know_but_do_not_read_is_named(write, content, words):
    with pytest.raises(SirgasError, match=re.compile(words)):
        read_stations(write("a", content), "ITRF2020")
