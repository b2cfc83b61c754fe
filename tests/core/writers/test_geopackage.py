import contextlib
import sqlite3

from sirgas_transform.core import Stations, export

from tables import one_point


def test_truths_and_texts_have_the_standards_types(tmp_path):
    export(one_point(frame="SIRGAS2000", found=True, lot="007"), tmp_path / "marks.gpkg")
    with contextlib.closing(sqlite3.connect(tmp_path / "marks.gpkg")) as database:
        types = dict(database.execute("SELECT name, type FROM pragma_table_info('marks')"))
    assert (types["found"], types["lot"]) == ("BOOLEAN", "TEXT")


def test_points_of_two_frames_keep_their_crs_when_the_chosen_one_is_no_projection(tmp_path):
    points = [[4880000.0, 2066000.0, 2600.0], [4880100.0, 2066200.0, 2610.0]]
    stations = Stations(points, {"frame": ["MAGNA-SIRGAS", "MAGNA-SIRGAS 2018"]}, crs="EPSG:9377")
    written = export(stations, tmp_path / "marks.gpkg", crs="EPSG:4326")
    assert written.crs.definition == "EPSG:9377"
