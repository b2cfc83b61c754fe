import csv

import numpy as np
import pytest

from sirgas_transform.core import SirgasError, Stations, export, survey

import support
from support import MM

RING = [[-47.88, -15.95, 1106.0], [-47.87, -15.95, 1107.0], [-47.87, -15.94, 1108.0], [-47.88, -15.95, 1106.0]]
HOLE = [[-47.874, -15.948, 1.0], [-47.872, -15.946, 2.0], [-47.872, -15.948, 3.0], [-47.874, -15.948, 1.0]]


def features(*geometries, **properties):
    return {"features": [{"geometry": geometry, "properties": properties} for geometry in geometries]}


def test_geometries_come_back_as_they_went_in():
    geometries = [
        {"type": "Polygon", "coordinates": [RING, HOLE]},
        {"type": "MultiPolygon", "coordinates": [[RING], [HOLE]]},
        {"type": "LineString", "coordinates": [[-47.0, -15.0], [-47.5, -15.5]]},
        {"type": "MultiLineString", "coordinates": [RING[:2], HOLE]},
        {"type": "Point", "coordinates": RING[0]},
        None,
    ]
    stations = Stations.from_features(features(*geometries))
    assert [feature["geometry"] for feature in stations.__geo_interface__["features"]] == geometries
    assert stations[1:2].__geo_interface__["features"][0]["geometry"] == geometries[1]
    assert "6 rows" in repr(stations)


def test_a_parcel_is_surveyed_and_exported_as_its_vertices(tmp_path):
    parcel = Stations.from_features(features({"type": "Polygon", "coordinates": [RING]}, name="Lot 7"))
    moved = survey(parcel, source_frame="ITRF2020", source_epoch="2025.5")
    export(moved, tmp_path / "a.txt", layout="pnezd")
    table = list(csv.reader((tmp_path / "a.txt").read_text().splitlines()))
    found = np.array([[east, north, height] for _, north, east, height, _ in table], dtype=float)
    expected = np.array([support.utm(support.to_sirgas2000(corner, 2025.5))[0] for corner in RING[:-1]])
    assert found == pytest.approx(expected, abs=MM, rel=0)
    with pytest.raises(SirgasError, match="takes only points"):
        export(moved, tmp_path / "a.gpkg")


@pytest.mark.parametrize("given", [[], {"features": []}, features({"type": "Polygon", "coordinates": RING})])
def test_what_is_no_geojson_is_refused(given):
    with pytest.raises(SirgasError, match="GeoJSON"):
        Stations.from_features(given)


def test_a_table_in_utm_can_be_made_again_from_its_own_features():
    stations = Stations([[191676.777, 8234464.621, 1106.0]], {"station": ["A"]}, crs="EPSG:31983")
    again = Stations.from_features(stations)
    np.testing.assert_allclose(again.geodetic, stations.geodetic, rtol=0, atol=1e-9)
    assert again.values("station") == ["A"]
