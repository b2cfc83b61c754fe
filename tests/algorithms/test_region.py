"""Our outline of Latin America, against Natural Earth's countries as QGIS ships them."""

import numpy as np
from qgis.core import QgsApplication, QgsVectorLayer

from sirgas_transform.core.geodesy.region import at_sea, in_region


def test_no_land_is_taken_for_the_open_sea_and_the_whole_region_is_in_it():
    world = QgsVectorLayer(f"{QgsApplication.pkgDataPath()}/resources/data/world_map.gpkg|layername=countries")
    for country in world.getFeatures():
        geometry = country.geometry()
        lon_deg, lat_deg = np.array([(vertex.x(), vertex.y()) for vertex in geometry.vertices()]).T
        assert not at_sea(lon_deg, lat_deg).any(), country["NAME"]
        if country["ISO_A3"] in ("ARG", "BRA", "CHL", "COL", "CRI", "CUB", "ECU", "MEX", "PER", "URY", "VEN"):
            assert in_region(lon_deg, lat_deg).all(), country["NAME"]


def test_the_oceans_are_sea_and_other_continents_are_neither():
    lon_deg, lat_deg = np.array([(-31.3, -23.4), (-51.3, 23.4), (-85.0, -15.0), (51.3, 23.4), (2.35, 48.85)]).T
    assert at_sea(lon_deg, lat_deg).tolist() == [True, True, True, False, False]
    assert not in_region(lon_deg, lat_deg).any()
