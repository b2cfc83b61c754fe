import pytest

from sirgas_transform.core.geodesy.frames import get_frame
from sirgas_transform.core.table.options import Options, Purpose
from sirgas_transform.core.table.read_fields import read_fields, undecided_columns
from sirgas_transform.core.table.table import Table


def test_a_horizontal_accuracy_that_a_shapefile_cut_is_read_in_all_rows():
    first_rows = Table([(-47.88, -15.95, 1106.0)], {"station": ["M1"], "lot": ["A"], "Horizontal": [0.02]})
    assert undecided_columns(first_rows, Options()) == ["station", "Horizontal"]


def test_a_column_of_dates_gives_no_epoch_to_points_in_a_classical_datum():
    stations = Table([(-47.88, -15.95, 1106.0)], {"station": ["M1"], "Data": ["03/07/1998"]})
    table = read_fields(stations, Options(purpose=Purpose.CLASSICAL, any_z=True, roles=(("Data", "date"),)))
    assert table.columns == {"station": ["M1"], "Data": ["03/07/1998"]}


def test_a_point_with_a_z_that_was_added_to_an_imported_layer_gets_a_warning():
    empty = {"ecef_x": [None], "ecef_y": [None], "ecef_z": [None], "station": ["M1"], "frame": ["SIRGAS2000"]}

    def warnings(z, **more):
        return " ".join(read_fields(Table([(-47.88, -15.95, z)], empty | more)).warnings)

    assert "The Z of 1 row is not taken as an ellipsoidal height" in warnings(1106.0)
    assert warnings(0.0) == ""
    assert warnings(1106.0, src_frame=["SAD69"]) == ""


@pytest.mark.parametrize("purpose, heading", [(Purpose.TRANSFORM, "Epoca"), (Purpose.SURVEY, "Data")])
def test_an_unreadable_epoch_rejects_its_row_only_if_the_column_is_used(purpose, heading):
    points = [(-47.88, -15.95, 1106.0), (-47.87, -15.96, 1107.0)]
    stations = Table(points, {"frame": ["ITRF2020", "ITRF2020"], heading: ["03/07/2022", "ontem"]})
    assert list(read_fields(stations, Options(purpose=purpose)).reasons) == [1]
    assert read_fields(stations, Options(purpose=purpose, epoch=2024.0)).reasons == {}


def test_an_unreadable_date_rejects_its_row_where_a_surveys_dates_go_before_the_users_epoch():
    points = [(-47.88, -15.95, 1106.0), (-47.87, -15.96, 1107.0)]
    stations = Table(points, {"Data": ["03/07/2022", "ontem"]})
    options = Options(purpose=Purpose.SURVEY, frame=get_frame("ITRF2020"), epoch=2024.0)
    assert list(read_fields(stations, options).reasons) == [1]
