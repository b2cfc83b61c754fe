import pytest
from numpy.testing import assert_allclose
from qgis.core import QgsProcessingException

from layers import column, rows, run, vector
from support import BRAZ_XYZ, CRD, KML, VEL


def test_a_solution_becomes_a_station_layer(write):
    write("a.VEL", VEL)
    output = run("import", INPUT=write("a.CRD", CRD), SOLUTION="earliest")["OUTPUT"]
    row = rows(output)[0]
    assert (output.crs().authid(), row["station"], row["domes"], row["frame"], row["epoch"]) == (
        "EPSG:9019",
        "AAAA",
        "99999M001",
        "IGS14",
        2015.0,
    )
    assert_allclose(vector(row, "ecef", "xyz"), BRAZ_XYZ, rtol=0, atol=1e-6)
    assert (vector(row, "vel", "xyz"), row["point"][2]) == ([0, -0.004, 0.012], pytest.approx(1105.992, abs=1e-3))


def test_an_rbmc_station_without_height_is_set_aside_with_its_place(write):
    results = run("import", INPUT=write("rbmc.kml", KML))
    assert (column(results["OUTPUT"], "station"), results["OUTPUT"].crs().authid()) == (["AAAA"], "EPSG:4674")
    [row] = rows(results["REJECTED"])
    assert (row["point"][:2], "no height" in row["reason"]) == ((-57.5, -30.25), True)


def test_a_utm_table_keeps_its_projection_and_takes_its_frame_from_the_crs(write):
    output = run("import", INPUT=write("a.csv", "id,E,N,h\n007,191901.22,8234747.34,1106.02\n"), CRS="EPSG:31983")[
        "OUTPUT"
    ]
    [row] = rows(output)
    assert (output.crs().authid(), row["station"], row["frame"], row["epoch"]) == (
        "EPSG:31983",
        "007",
        "SIRGAS2000",
        2000.4,
    )
    assert_allclose(row["point"], (191901.22, 8234747.34, 1106.02), rtol=0, atol=1e-6)


def test_a_file_with_no_usable_row_stops(write):
    with pytest.raises(QgsProcessingException, match=r"None of the 1 rows.*line 2"):
        run("import", INPUT=write("a.csv", "lat,lon\nx,y\n"), FRAME="SIRGAS2000")
