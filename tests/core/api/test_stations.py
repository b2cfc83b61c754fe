import json
import sys
from datetime import date, datetime

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_equal

from sirgas_transform.core import SirgasError, SirgasWarning, Stations, read_stations, survey, transform

import support
from support import BRASILIA, MM, gap

POINTS = [[-48.0, -16.0, 1100.0], [-47.0, -15.0, np.nan], [-46.0, -14.0, 900.0]]


@pytest.fixture
def stations():
    return Stations(
        POINTS, {"station": ["A", "B", "C"], "pole": [1.8, None, 2.0], "frame": "ITRF2020", "epoch": 2025.5}
    )


@pytest.fixture
def pandas():
    return pytest.importorskip("pandas")


@pytest.mark.parametrize(
    ("rows", "names"),
    [
        ([False, True, True], "BC"),
        (np.array([True, False, True]), "AC"),
        ([np.True_, np.False_, np.False_], "A"),
        ([2, 0, 0], "CAA"),
        (range(2), "AB"),
        (-1, "C"),
        (slice(None, None, -2), "CA"),
        ([], ""),
    ],
)
def test_rows_are_taken_by_a_mask_by_numbers_or_by_a_slice(stations, rows, names):
    for selection in (stations[rows], stations.take(rows)):
        assert selection.values("station") == list(names)
        assert selection.geodetic[:, 0].tolist() == [{"A": -48, "B": -47, "C": -46}[name] for name in names]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([True, False], "2 values for 3 rows"),
        ([3], "no row 3"),
        ([-4], "no row -4"),
        ([0.5], "by their numbers"),
        ([True, None, False], "only True and False"),
        (["station"], "by their numbers"),
    ],
)
def test_rows_that_are_not_there_are_an_error(stations, rows, words):
    with pytest.raises(SirgasError, match=words):
        stations.take(rows)


def test_a_column_is_an_array_of_its_own(stations):
    assert stations[stations["Station"] == "B"].values("station") == ["B"]
    assert_equal(stations["pole"], [1.8, np.nan, 2.0])
    stations.values("pole")[0] = 0
    assert stations.values("pole") == [1.8, None, 2.0]


def test_an_absent_column_is_an_error_that_lists_the_columns_except_for_values(stations):
    for read in (stations.numbers, stations.__getitem__):
        with pytest.raises(SirgasError, match=r'"typo".*station, pole, frame, epoch'):
            read("typo")
    assert stations.values("typo") == [None] * 3
    assert "typo" not in stations
    assert "POLE" in stations


def test_numbers_of_text_are_nan_with_a_warning_and_reject_nothing(stations):
    stations.columns["note"] = ["x", "1", None]
    with pytest.warns(SirgasWarning, match='"x"'):
        assert_equal(stations.numbers("note"), [np.nan, 1, np.nan])
    assert len(transform(stations)) == 3


def test_coordinates_may_be_projected_geocentric_or_without_heights():
    assert gap(Stations(support.utm(BRASILIA), crs="EPSG:31983").geodetic, BRASILIA) < 0.01 * MM
    assert gap(Stations(support.cartesian(BRASILIA), crs="EPSG:4988").geodetic, BRASILIA) < 0.01 * MM
    flat = Stations(support.utm(BRASILIA)[:, :2], crs="EPSG:31983")
    assert_allclose(flat.geodetic, [[*BRASILIA[:2], np.nan]], rtol=0, atol=1e-10)
    assert flat.crs.definition == "EPSG:31983"


@pytest.mark.parametrize(
    ("coordinates", "columns", "words"),
    [
        ([[1, 2, 3, 4]], {}, "shape"),
        ([["a", "b"]], {}, "numbers"),
        ([[1, 2]], ["a"], "dict"),
        ([[1, 2]], {"a": (1, 2)}, "2 values"),
    ],
)
def test_a_table_of_the_wrong_shape_is_refused(coordinates, columns, words):
    with pytest.raises(SirgasError, match=words):
        Stations(coordinates, columns)


def test_numpy_columns_of_any_type_give_plain_values():
    columns = {
        "text": np.array(["a", "b"]),
        "bytes": np.array([b"a", b"b"]),
        "count": np.array([1, 2], dtype=np.uint8),
        "mixed": np.array([np.int64(1), np.nan], dtype=object),
        "masked": np.ma.array([1.5, 2.5], mask=[False, True]),
        "day": np.array(["2025-07-02", "NaT"], dtype="datetime64[D]"),
        "moment": np.array(["2025-07-02T12:00", "NaT"], dtype="datetime64[ns]"),
    }
    moved = transform(Stations(POINTS[:2], columns), "ITRF2020", 2025.5)
    assert {name: moved.values(name) for name in columns} == {
        "text": ["a", "b"],
        "bytes": ["a", "b"],
        "count": [1, 2],
        "mixed": [1, None],
        "masked": [1.5, None],
        "day": [date(2025, 7, 2), None],
        "moment": [datetime(2025, 7, 2, 12), None],
    }


def check_is_mid_2024(epoch):
    expected = support.to_sirgas2000(BRASILIA, 2024.5)
    in_column = Stations([BRASILIA], {"frame": "ITRF2020", "epoch": epoch})
    for job in (transform, survey):
        assert gap(job(Stations([BRASILIA]), "ITRF2020", epoch).geodetic, expected) < 0.01 * MM
        assert gap(job(in_column).geodetic, expected) < 0.01 * MM
    assert transform(in_column, target_frame="ITRF2014", target_epoch=epoch).values("epoch") == [2024.5]


@pytest.mark.parametrize("unit", ["D", "s", "ns"])
def test_numpy_dates_are_epochs(unit):
    day = np.datetime64("2024-07-02", unit)
    check_is_mid_2024(day)
    check_is_mid_2024(np.array([day]))
    assert read_stations([["lat", "lon"], ["-16", "-48"]], "ITRF2020", day).values("epoch") == [2024.5]


def test_pandas_dates_are_epochs(pandas):
    days = pandas.Series(pandas.to_datetime(["2024-07-02"]), index=[7])
    for epoch in (days[7], days, pandas.DatetimeIndex(days), days.dt.tz_localize("UTC").dt.tz_convert("Etc/GMT+3")):
        check_is_mid_2024(epoch)


def test_an_empty_epoch_is_not_taken_for_the_default(stations):
    with pytest.raises(SirgasError, match="missing"):
        transform(stations, source_epoch=np.datetime64("NaT"))


def test_a_data_frame_goes_in_and_comes_out(pandas):
    frame = pandas.DataFrame(POINTS, columns=["lon_deg", "lat_deg", "ell_height"], index=[9, 4, 6])
    frame["station"] = pandas.array(["A", pandas.NA, "C"], dtype="string")
    frame["visits"] = pandas.array([1, 2, pandas.NA], dtype="Int64")
    frame["day"] = pandas.to_datetime(["2024-07-02", None, "2024-07-03"])
    stations = Stations(frame[["lon_deg", "lat_deg", "ell_height"]], frame)
    assert stations.values("station") == ["A", None, "C"]
    assert stations.values("visits") == [1, 2, None]
    assert stations[frame["lat_deg"] > -15.5].values("day") == [None, datetime(2024, 7, 3)]
    back = stations.to_pandas()
    assert list(back.columns) == list(frame.columns)
    assert_equal(back[["lon_deg", "lat_deg", "ell_height"]].to_numpy(), POINTS)


def test_a_column_that_is_only_named_like_the_position_stays_beside_it(pandas):
    frame = Stations([BRASILIA], {"ell_height": [5.0]}).to_pandas()
    assert (frame["ell_height"][0], frame["ell_height_2"][0]) == (5.0, BRASILIA[2])


def test_without_pandas_the_error_says_how_to_get_it(stations, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(SirgasError, match="pip install pandas"):
        stations.to_pandas()


def test_the_geo_interface_is_strict_json():
    columns = {"n": np.array([1, 2, 3]), "x": [np.inf, np.nan, 0.5], "day": [date(2025, 7, 2), None, None]}
    points = [[312.0, -16.0, 1100.0], [-47.0, -15.0, np.nan], [np.nan] * 3]
    features = json.loads(json.dumps(Stations(points, columns).__geo_interface__, allow_nan=False))["features"]
    assert [feature["geometry"] for feature in features] == [
        {"type": "Point", "coordinates": [-48.0, -16.0, 1100.0]},
        {"type": "Point", "coordinates": [-47.0, -15.0]},
        None,
    ]
    assert features[0]["properties"] == {"n": 1, "x": None, "day": "2025-07-02"}


def test_the_repr_shows_the_frame_the_epoch_and_only_the_first_rows(stations):
    lines = repr(stations[[0, 1, 2] * 3]).splitlines()
    assert lines[0] == "<Stations: 9 rows, frame ITRF2020, epoch 2025.5>"
    assert lines[2].split() == ["A", "-48.000000000", "-16.000000000", "1100.0000"]
    assert lines[7] == "and 4 more"
    assert repr(Stations([])).startswith("<Stations: 0 rows, frame unknown, epoch unknown>")


def test_the_position_can_be_read_as_columns(stations):
    assert stations["lat_deg"].tolist() == [-16, -15, -14]
    assert stations.values("Ell_Height") == [1100, None, 900]
    assert Stations(POINTS, {"lon_deg": "mine"}).values("lon_deg") == ["mine"] * 3


def test_a_selection_repeats_an_array_of_one_value():
    stations = Stations(POINTS, {"epoch": np.array(2025.5)})
    assert stations[[0, 2]].values("epoch") == [2025.5, 2025.5]


def test_a_selection_has_a_column_once_though_its_name_is_a_number():
    stations = Stations(POINTS, {2024: np.array([1.5, 2.5, 3.5])})
    selection = stations[[0, 2]]
    assert list(selection.columns) == ["2024"]
    assert selection.values("2024") == [1.5, 3.5]


def test_a_change_to_a_column_in_brackets_is_refused_and_not_lost():
    stations = Stations([[-48, -16, 1100]], {"epoch": [2025.5]})
    for name in ("epoch", "ell_height"):
        with pytest.raises(ValueError, match="read-only"):
            stations[name][0] = 2010
    stations.columns["epoch"] = stations["epoch"] - 1
    assert stations.values("epoch") == [2024.5]
