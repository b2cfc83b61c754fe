"""What scripts could do with the tables of release 1.1.0."""

import copy
import dataclasses
import pickle

import numpy as np
import pytest
from numpy.testing import assert_equal

from sirgas_transform import core
from sirgas_transform.core import SirgasError, Stations, compare, fit_correction, transform
from sirgas_transform.core.geodesy.projection import CoordinateSystem

import support
from support import BRASILIA, MM, gap

POINTS = [[-48.0, -16.0, 1100.0], [-47.0, -15.0, 1000.0]]


@pytest.fixture
def stations():
    return Stations(POINTS, {"station": ["A", "B"], "Pole": ["1,8", "x"]})


def constructor_arguments():
    return {
        "reasons": {1: "Why."},
        "steps": ["Step."],
        "warnings": ["Warning."],
        "system": CoordinateSystem.of("EPSG:31983"),
        "crs_epoch": 2020.5,
        "owners": np.array([0, 1]),
        "row_numbers": np.array([4, 7]),
        "shapes": [b"a", b"b"],
        "is_points": False,
        "has_heights": False,
        "is_part": True,
        "dates": {"day"},
        "label": CoordinateSystem.of("EPSG:4674"),
        "conclusion": "Done.",
        "written": frozenset({"a"}),
        "renamed": {"b_2": "b"},
        "rejected": Stations([]),
    }


def test_every_old_field_is_taken_by_place_by_name_by_replace_and_by_assignment():
    given = constructor_arguments()
    assigned = Stations(POINTS)
    for name, value in given.items():
        setattr(assigned, name, value)
    by_place = Stations(POINTS, {}, *given.values())
    replaced = dataclasses.replace(Stations(POINTS), **given)
    for stations in (assigned, by_place, Stations(geodetic=POINTS, **given), replaced, dataclasses.replace(replaced)):
        assert [name for name, value in given.items() if getattr(stations, name) is not value] == []
    with pytest.raises(TypeError, match="colums"):
        Stations(POINTS, colums={})


def test_the_old_members_are_not_listed():
    listed = {name for name in dir(Stations(POINTS)) if not name.startswith("_")}
    assert listed == {
        *("geodetic", "columns", "steps", "warnings", "conclusion", "rejected", "readings", "crs"),
        *("take", "values", "numbers", "to_pandas", "from_features"),
    }


def test_the_old_members_that_read(stations):
    assert stations.spelling("pole") == "Pole"
    assert stations.has("pole", "station")
    assert stations.require("pole") == "pole"
    assert stations.labels() == ["A", "B"]
    assert stations.parse([1, 2], float) == [1.0, 2.0]
    assert stations.judge(max, [1, 5], [3, 4]) == [3, 5]
    assert stations.vertex_counts.tolist() == [1, 1]
    assert stations.count_rows(np.array([True, False])) == 1
    assert not stations.is_ours("Pole")
    for positions in (stations.points(), stations.mean(stations.geodetic), stations.of_points(stations.geodetic)):
        assert positions.tolist() == POINTS
    assert_equal(stations.vectors(["pole", "absent", "absent"])[0], [1.8, np.nan, np.nan])


@pytest.mark.parametrize(
    "reject",
    [
        lambda draft: draft.reject({1: "Why."}),
        lambda draft: draft.reject_where(np.array([False, True]), "Why."),
        lambda draft: draft.reject_vertices({1: "Why."}),
        lambda draft: draft.reasons.update({1: "Why."}),
    ],
)
def test_a_draft_rejects_rows_and_is_finished(stations, reject):
    draft = stations.draft()
    reject(draft)
    draft.note("Step.")
    draft.warn("Warning.")
    assert draft.usable.tolist() == [True, False]
    result = draft.finished(stations)
    assert (result.values("station"), result.steps, result.warnings) == (["A"], ["Step."], ["Warning."])
    assert (result.rejected.values("station"), result.rejected.values("reason")) == (["B"], ["Why."])
    assert (stations.reasons, stations.steps) == ({}, [])


def test_the_old_members_that_write_columns(stations):
    stations.put({"pole": [1.0, 2.0]})
    stations.rewrite("station", ["C", "D"])
    stations.set_aside("station")
    assert stations.columns == {"station_2": ["C", "D"], "Pole_2": ["1,8", "x"], "pole": [1.0, 2.0]}
    assert 'Your field "Pole" is kept as "Pole_2"' in stations.steps[0]


def test_as_a_gives_a_scripts_own_kind_of_table(stations):
    stations.crs_epoch = 2020.5
    marked = stations.as_a(Marked, mark="x").take([1])
    assert (type(marked), marked.mark, marked.crs_epoch, marked.values("station")) == (Marked, "x", 2020.5, ["B"])
    assert len(Marked(POINTS, mark="y")) == 2


def test_a_job_sees_what_was_changed_in_place():
    stations = Stations([[-47.0, -15.0, 0.0]], {})
    stations.geodetic[0] = BRASILIA
    stations.columns["frame"] = ["ITRF2020"]
    stations.columns = {**stations.columns, "epoch": np.array([2025.5])}
    assert gap(transform(stations).geodetic, support.to_sirgas2000(BRASILIA, 2025.5)) < 0.01 * MM
    stations.reasons[0] = "Why."
    with pytest.raises(SirgasError, match="Why"):
        transform(stations)


def test_a_line_is_a_row_of_several_vertices():
    line = Stations(POINTS, owners=np.array([0, 0]), row_numbers=np.arange(1), is_points=False)
    moved = transform(line, "ITRF2020", 2025.5)
    assert (len(moved), moved.owners.tolist()) == (1, [0, 0])


@pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, dataclasses.replace, lambda table: pickle.loads(pickle.dumps(table))]
)
def test_every_result_can_be_copied_and_pickled(network, duplicate):
    points, official = network
    moved = transform(points)
    read = core.read_stations([["lat", "lon", "Cota"], ["-16", "-48", "5"]], "SIRGAS2000")
    results = (compare(moved, official), fit_correction(moved, official), core.experiments(points, official))
    for table in (points, read, moved, core.survey(points), *results):
        twin = duplicate(table)
        assert (repr(twin), twin.steps, twin.system) == (repr(table), table.steps, table.system)
        twin.crs_epoch = 1999.0
        assert table.crs_epoch is None


def test_the_public_functions_can_be_pickled():
    for name in set(core.__all__) - {"FRAME_NAMES"}:
        assert pickle.loads(pickle.dumps(getattr(core, name))) is getattr(core, name)


def test_the_results_keep_their_old_members(network):
    points, official = network
    residuals = compare(transform(points), official)
    assert (residuals.id_field, residuals.unused, residuals.has_sigmas, residuals.passed) == ("station", [], True, 0)
    assert (residuals.differences.shape, residuals.outliers.any()) == ((20, 3), False)
    assert residuals.statistics_by(None) == [{"group": "all", **residuals.statistics}]
    assert next(residuals.verdicts()) == "The horizontal RMS is 22.4 mm."
    assert dataclasses.replace(residuals, tolerance=0.03).passed == 20
    residuals.tolerance = 0.03
    assert residuals.passed == 20
    fitted = fit_correction(transform(points), official, "translation")
    assert fitted.correction.method == "translation"
    assert fitted.statistics_before["mean_e"] == pytest.approx(-0.02, abs=0.01 * MM)
    assert not core.experiments(points, official).is_study


def test_a_table_shares_the_callers_array_but_a_result_does_not(tmp_path):
    array = np.zeros((2, 3))
    stations = Stations(array, {"frame": ["SIRGAS2000"] * 2, "pole": [1.8, 2.0]})
    array[:] = POINTS
    written = core.export(stations, tmp_path / "a.csv")
    written.geodetic[:] = 0
    written.columns["pole"][0] = 0
    assert (stations.geodetic.tolist(), stations.values("pole")) == (POINTS, [1.8, 2.0])


def test_what_residuals_compute_can_be_assigned(network):
    points, official = network
    residuals = compare(transform(points), official)
    residuals.differences = np.ones((20, 3))
    assert residuals.statistics["mean_e"] == 1
    residuals.statistics = {}
    residuals.outliers = None
    assert (residuals.statistics, residuals.outliers) == ({}, None)
    assert residuals[:5].statistics["count"] == 5


@dataclasses.dataclass(repr=False, eq=False)
class Marked(Stations):
    mark: str = ""


def test_a_scripts_dataclass_takes_every_old_field_by_place_by_name_and_by_replace():
    given = constructor_arguments()
    by_place = Marked(POINTS, {}, *given.values(), mark="x")
    by_name = Marked(geodetic=POINTS, mark="x", **given)
    replaced = dataclasses.replace(Marked(POINTS, mark="x"), **given)
    for marked in (by_place, by_name, replaced, dataclasses.replace(replaced)):
        assert [name for name, value in given.items() if getattr(marked, name) is not value] == []
        assert (marked.mark, marked.crs.name) == ("x", "SIRGAS 2000 / UTM zone 23S")
        assert marked.labels() == ["row 5", "row 8"]
    assert dataclasses.replace(by_name, system=None).system is None


def test_a_scripts_dataclass_refuses_its_own_field_by_place():
    with pytest.raises(TypeError, match="by their names"):
        Marked(POINTS, {}, *constructor_arguments().values(), "x")


def test_a_scripts_dataclass_may_change_an_old_default():
    @dataclasses.dataclass(repr=False, eq=False)
    class Line(Stations):
        is_points: bool = False

    assert (Line(POINTS).is_points, Line(POINTS).draft().is_points) == (False, False)
    assert (Line(POINTS, is_points=True).is_points, Line(POINTS, is_points=True).draft().is_points) == (True, True)


def test_a_scripts_subclass_has_its_post_init_called():
    class Noted(Stations):
        def __post_init__(self):
            super().__post_init__()
            self.note(f"{len(self)} rows at {self.crs_epoch}")

    for kind in (Noted, dataclasses.dataclass(type("Decorated", (Noted,), {}))):
        assert kind(POINTS, crs_epoch=2020.5).steps == ["2 rows at 2020.5"]


def test_the_old_fields_come_first_and_in_their_order():
    names = [member.name for member in dataclasses.fields(Stations)]
    assert names[:19] == ["geodetic", "columns", *constructor_arguments()]


def test_replace_takes_a_new_crs():
    stations = Stations([[191700.0, 8234500.0]], crs="EPSG:32723")
    assert dataclasses.replace(stations).crs.name == "WGS 84 / UTM zone 23S"
    replaced = dataclasses.replace(stations, geodetic=[[191700.0, 8234500.0]], crs="EPSG:31983")
    assert replaced.crs.name == "SIRGAS 2000 / UTM zone 23S"


def test_a_pickle_of_the_old_class_is_refused_and_not_misread():
    with pytest.raises(ModuleNotFoundError, match=r"core\.stations"):
        pickle.loads(b"csirgas_transform.core.stations\nStations\n.")
