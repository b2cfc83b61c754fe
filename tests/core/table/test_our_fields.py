import pytest

from sirgas_transform.core import Stations, export, read_stations, transform
from sirgas_transform.core.table.our_fields import FROM_CRS, OUR_FIELDS, SIGMA, VELOCITY


@pytest.mark.parametrize("value", ["mine", 0.123])
@pytest.mark.parametrize("name", sorted({*OUR_FIELDS, FROM_CRS} - {"frame", "epoch", "ell_height", *SIGMA, *VELOCITY}))
def test_a_users_one_field_with_a_name_of_ours_reaches_the_result_and_the_clients_table(tmp_path, name, value):
    stations = Stations([(-47.9, -15.9, 1000.0)], {"station": ["A"], name: [value]})
    moved = transform(stations, source_frame="ITRF2020", source_epoch=2025.5)
    assert [value] in [moved.values(column) for column in moved.columns]
    export(moved, tmp_path / "a.csv")
    assert str(value).replace(".", ",") in (tmp_path / "a.csv").read_text("utf-8-sig")


def test_a_sheets_own_frame_from_is_kept_beside_ours(tmp_path):
    (tmp_path / "a.csv").write_text("Ponto,lat,lon,h,frame_from\nA,-15.9,-47.9,1000,the old map\n")
    stations = read_stations(tmp_path / "a.csv", crs="EPSG:4674")
    assert (stations.values("frame_from"), stations.values("frame_fr_2")) == (["CRS"], ["the old map"])


def test_our_differences_are_emptied_by_a_move():
    differences = {name: [0.01] for name in ("diff_e", "diff_n", "diff_2d", "diff_3d")}
    moved = transform(Stations([(-47.9, -15.9, 1000.0)], differences), source_frame="ITRF2020", source_epoch=2025.5)
    assert [moved.values(name) for name in differences] == [[None]] * 4
