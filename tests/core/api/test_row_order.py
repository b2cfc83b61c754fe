"""A pandas object never gives its values to the wrong rows."""

import dataclasses
import itertools

import pytest

from sirgas_transform.core import SirgasError, Stations, Transformation, compare, experiments, survey, transform

pandas = pytest.importorskip("pandas")
POSITION = ["lon_deg", "lat_deg", "ell_height"]
REORDERED = list(itertools.permutations(range(3)))[1:]


@pytest.fixture
def frame():
    rows = [
        ["A", -48.0, -16.0, 1100.0, 2021.5],
        ["B", -47.0, -15.0, 1000.0, 2022.5],
        ["C", -46.0, -14.0, 900.0, 2023.5],
    ]
    return pandas.DataFrame(rows, columns=["station", *POSITION, "year"])


@pytest.mark.parametrize("order", REORDERED)
def test_a_reordered_series_is_refused_wherever_it_can_be_given(frame, order):
    stations = Stations(frame[POSITION], frame)
    other = stations.to_pandas().iloc[list(order)]
    assigned = Stations(frame[POSITION])
    assigned.columns["year"] = other.year
    for call in (
        lambda: stations[other.year > 2022],
        lambda: transform(stations, "ITRF2020", other.year),
        lambda: transform(stations, "ITRF2020", 2025.5, "ITRF2014", other.year),
        lambda: survey(stations, "ITRF2020", other.year),
        lambda: Stations(frame[POSITION], other),
        lambda: Stations(frame[POSITION].to_numpy(), {"station": frame.station, "year": other.year}),
        lambda: Stations(other[POSITION], other)[frame.year > 2022],
        lambda: assigned["year"],
        lambda: Transformation("ITRF2020", "SIRGAS2000").geodetic(frame[POSITION], other.year),
    ):
        with pytest.raises(SirgasError, match="sort_index"):
            call()
    assert stations[other.index].values("station") == other.station.tolist()


@pytest.mark.parametrize("rows", [[0, 2], [2, 1], *REORDERED])
def test_a_filtered_or_sorted_frame_serves_the_table_that_was_made_of_it(frame, rows):
    part = frame.iloc[list(rows)]
    for stations in (Stations(part[POSITION], part), Stations(part[POSITION].to_numpy(), part)):
        assert stations[part.year == 2023.5].values("station") == ["C"]
        assert stations[stations.to_pandas().year == 2023.5].values("station") == ["C"]
        assert transform(stations, "ITRF2020", part.year).values("src_epoch") == part.year.tolist()
        assert stations[1:][part.iloc[1:].year > 0].values("station") == part.station.tolist()[1:]


def test_an_index_with_a_name_is_a_column(frame):
    named = frame.set_index("station")
    for stations in (Stations(named[POSITION], named), Stations(named[POSITION])):
        assert stations.values("station") == ["A", "B", "C"]
        assert transform(stations, "ITRF2020", named.year)[named.year > 2023].values("station") == ["C"]


def test_a_series_may_be_one_point(frame):
    point = frame[POSITION].iloc[0]
    assert Stations(point).geodetic.tolist() == [[-48.0, -16.0, 1100.0]]
    assert len(Transformation("ITRF2020", "SIRGAS2000").geodetic(point, frame.year[:1]).points) == 1


def test_the_rows_of_a_result_keep_their_labels(frame):
    part = frame.iloc[[2, 0, 1]].assign(frame="ITRF2020", epoch=[2025.5, None, 2025.5])
    stations = Stations(part[POSITION], part)
    moved = transform(stations)
    for result in (moved, survey(stations), compare(moved, moved), experiments(stations, moved)):
        assert set(result.to_pandas().station.items()) == {(2, "C"), (1, "B")}
    assert moved[frame.index[1:2]].values("station") == ["B"]
    with pytest.raises(SirgasError, match="index"):
        moved[frame.year[1:] > 2023]


def test_rows_that_were_reordered_refuse_the_series_of_their_own_data_frame(frame):
    reversed_rows = Stations(frame[POSITION], frame)[[2, 1, 0]]
    with pytest.raises(SirgasError, match="pandas index"):
        transform(reversed_rows, "ITRF2020", frame["year"])


def test_a_result_keeps_the_default_index_of_the_rows_that_were_not_rejected(frame):
    frame.loc[0, "lat_deg"] = 95.0
    with pytest.warns(UserWarning, match="left out"):
        moved = transform(Stations(frame[POSITION].to_numpy(), frame[["station", "year"]]), "ITRF2020", "year")
    assert moved.to_pandas()["station"].to_dict() == {1: "B", 2: "C"}


@dataclasses.dataclass(repr=False, eq=False)
class Marked(Stations):
    mark: str = ""


@pytest.mark.parametrize(
    "duplicate",
    [
        dataclasses.replace,
        lambda stations: dataclasses.replace(stations, geodetic=stations.geodetic + 1, conclusion="Done."),
        lambda stations: dataclasses.replace(stations, row_numbers=stations.row_numbers[::-1] + 10),
        lambda stations: dataclasses.replace(stations.as_a(Marked), mark="x"),
        lambda stations: stations.draft(),
    ],
)
def test_a_copy_keeps_the_labels_of_its_rows(frame, duplicate):
    part = frame.iloc[[2, 0, 1]]
    twin = duplicate(Stations(part[POSITION], part))
    assert twin.to_pandas().index.tolist() == [2, 0, 1]
    assert twin[part.year > 2023].values("station") == ["C"]
    assert duplicate(twin[1:]).to_pandas().index.tolist() == [0, 1]
    with pytest.raises(SirgasError, match="sort_index"):
        twin[frame.year > 2023]


def test_replace_refuses_positions_or_columns_in_another_order_than_the_rows(frame):
    part = frame.iloc[[2, 0, 1]]
    stations = Stations(part[POSITION], part)
    for changes in ({"geodetic": frame[POSITION]}, {"columns": frame}, {"columns": {"year": frame.year}}):
        with pytest.raises(SirgasError, match="sort_index"):
            dataclasses.replace(stations, **changes)
    assert dataclasses.replace(stations[1:], columns=part.iloc[1:]).to_pandas().index.tolist() == [0, 1]


@pytest.mark.parametrize("rows", [[1, 2, 0], [2, 1]])
def test_new_positions_with_new_columns_bring_their_own_labels(frame, rows):
    part = frame.iloc[rows]
    selection = Stations(frame[POSITION], frame)[[2, 0, 1]]
    replaced = dataclasses.replace(selection, geodetic=part[POSITION], columns=part)
    assert replaced.to_pandas().index.tolist() == rows
    assert replaced[part.year > 2023].values("station") == ["C"]


@pytest.mark.parametrize("name", [7, None, "ABC"])
def test_one_name_for_all_rows_does_not_change_which_masks_are_in_order(frame, name):
    stations = Stations(frame[POSITION].to_numpy())
    stations.columns["station"] = name
    is_chosen = frame.station == "B"
    assert stations[is_chosen].values("station") == [name]
    with pytest.raises(SirgasError, match="pandas index"):
        stations[is_chosen.set_axis(["A", "B", "C"])]
