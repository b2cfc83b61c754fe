import numpy as np
import pytest

from sirgas_transform.core import Stations, transform

from tables import one_point, warned


def test_coordinate_fields_are_added_only_on_request():
    assert "easting" not in transform(one_point(), "ITRF2020", 2025.5)


def test_a_point_without_a_height_has_its_zone():
    point = one_point((-47.88, -15.95, np.nan))
    moved = transform(point, "ITRF2020", 2025.5, target_crs="EPSG:31983", add_coordinates=True)
    assert moved.values("utm_zone") == ["23S"]


def test_a_difference_is_emptied_when_its_point_moves():
    moved = transform(one_point(diff_e=0.03, diff_2d=0.05, diff_3d=0.13), "ITRF2020", 2025.5)
    assert moved.values("diff_2d") == [None]


def test_an_edited_easting_follows_the_geometry():
    moved = transform(one_point(), "ITRF2020", 2025.5, add_coordinates=True)
    moved.columns["easting"] = [191000.0]
    again = transform(moved)
    assert "easting and the geometry disagree" in warned(again)
    assert again.values("easting") == pytest.approx([191676.878], abs=0.001)


def test_easting_in_a_utm_zone_in_feet_is_not_taken_for_edited():
    in_feet = "+proj=utm +zone=23 +south +ellps=GRS80 +units=ft"
    stations = Stations([(-47.88, -15.95, 1106.0)], {"frame": ["ITRF2020"], "epoch": [2025.5]})
    moved = transform(stations, target_crs=in_feet, add_coordinates=True)
    assert transform(moved, target_frame="ITRF2020", target_epoch=2025.5).warnings == []
