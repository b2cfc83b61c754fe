import pytest

from tables import sheet, warned


@pytest.mark.parametrize(
    ("headings", "cells"), [("E;N;Hemisfério", "500000;0;N"), ("E;N;Fuso;Hemisfério", "500000;0;22;N")]
)
def test_a_column_of_hemispheres_prevails_over_that_of_the_crs(headings, cells):
    assert sheet(headings, cells, crs="EPSG:31982").geodetic[0, :2] == pytest.approx([-51, 0], abs=1e-9)


def test_a_second_position_is_compared_in_the_hemisphere_of_its_column():
    read = sheet("lat;lon;E;N;Fuso;Hemisfério", "0.00000000;-51.00000000;500000.000;0.000;22;N", crs="EPSG:31982")
    assert read.geodetic[0, :2].tolist() == [-51, 0]
    assert "apart" not in warned(read)
    edited = sheet("lat;lon;E;N;Fuso;Hemisfério", "0.00000000;-51.00000000;500000.000;3.000;22;N", crs="EPSG:31982")
    assert "up to 3.001 m apart" in warned(edited)  # 3 m on the grid, at a scale of 0.9996.


@pytest.mark.parametrize("zone", ["22.0", "22,0", "Fuso 22", "22°"])
def test_a_zone_takes_the_hemisphere_of_its_column_however_its_number_is_written(zone):
    read = sheet("E;N;Fuso;Hemisfério", f"500000;0;{zone};N", crs="EPSG:31982")
    assert read.geodetic[0, :2] == pytest.approx([-51, 0], abs=1e-9)


def test_a_zone_keeps_its_own_hemisphere():
    read = sheet("E;N;Fuso;Hemisfério", "500000;0;22N;Norte", crs="EPSG:31982")
    assert read.geodetic[0, :2] == pytest.approx([-51, 0], abs=1e-9)
