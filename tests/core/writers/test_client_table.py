import zipfile

import pytest

from sirgas_transform.core import Stations, export

pytest.importorskip("osgeo.ogr", reason="workbooks are written by GDAL")


def test_a_field_that_makes_way_for_ours_does_not_take_the_name_of_another(tmp_path):
    fields = {"station": ["M1"], "frame": ["SIRGAS2000"], "Zone": ["rural"], "Zone_2": ["wetland"]}
    export(Stations([(-47.875, -15.95, 1106.37)], fields), tmp_path / "a.xlsx", "table")
    with zipfile.ZipFile(tmp_path / "a.xlsx") as workbook:
        texts = workbook.read("xl/sharedStrings.xml").decode()
    for text in ("Zone", "23S", "Zone_2_2", "rural", "Zone_2", "wetland"):
        assert f">{text}<" in texts


@pytest.mark.parametrize(
    "fields",
    [
        {"solution": ["FLOAT"], "valid_from": ["2020-01-01"], "valid_to": ["2030-01-01"]},
        {"solution": [2]},
        {"fid": [7771]},
        {"solution": [4], "valid_from": ["2024-01-01"], "valid_to": ["2026-01-01"]},
        {"fid": ["F-1"], "gml_id": ["north"], "msl_factor": ["large"], "sigma_of": ["the receiver"]},
        {"frame": ["site grid"], "epoch": ["dry season"], "sigma_u": ["poor"]},
        {"n_epochs": [120], "n_pairs": [7], "first_obs": ["08:30"], "last_step": ["painted"]},
    ],
)
def test_a_users_field_that_is_named_like_one_of_ours_is_delivered(tmp_path, fields):
    stations = Stations([(-47.875, -15.95, 1106.37)], {"frame": ["SIRGAS2000"], **fields})
    export(stations, tmp_path / "a.csv")
    headings, row = (tmp_path / "a.csv").read_text("utf-8-sig").splitlines()
    delivered = dict(zip(headings.split(";"), row.split(";")))
    assert {name: delivered.get(name) for name in fields} == {name: str(cells[0]) for name, cells in fields.items()}


def test_a_workbook_keeps_fields_that_differ_only_in_case_and_long_integers(tmp_path):
    fields = {"frame": ["SIRGAS2000"], "D": ["upper"], "d": ["lower"], "serial": [2**63 + 1]}
    export(Stations([(-47.875, -15.95, 1106.37)], fields), tmp_path / "a.xlsx")
    with zipfile.ZipFile(tmp_path / "a.xlsx") as workbook:
        texts = workbook.read("xl/sharedStrings.xml").decode()
    for text in ("D", "upper", "d_2", "lower", "9223372036854775809"):
        assert f">{text}<" in texts


def test_nan_in_a_list_is_an_empty_cell(tmp_path):
    stations = Stations([(-47.875, -15.95, 1106.37)] * 2, {"frame": "SIRGAS2000", "pole": [1.8, float("nan")]})
    export(stations, tmp_path / "a.csv")
    rows = (tmp_path / "a.csv").read_text("utf-8-sig").splitlines()
    assert [row.split(";")[-1] for row in rows] == ["pole", "1,8", ""]
