"""What holds for every algorithm's files, and for running in the background."""

import concurrent.futures
import gc
import os
import subprocess
import sys
import weakref

import pytest
from qgis.core import (
    QgsApplication,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsRemappingSinkDefinition,
    QgsVectorLayer,
)

import support
from bootstrap import ROOT
from layers import CHUNK, Log, column, layer, run
from support import BRASILIA, SANTIAGO

SURVEY = {"frame": "ITRF2020", "epoch": 2025.5}


def test_every_algorithm_has_an_icon_and_help_for_itself_and_each_parameter():
    algorithms = QgsApplication.processingRegistry().providerById("sirgas").algorithms()
    assert len(algorithms) >= 4
    for algorithm in algorithms:
        assert not algorithm.icon().pixmap(24).isNull()
        assert algorithm.shortHelpString()
        assert [each.name() for each in algorithm.parameterDefinitions() if not each.help()] == []


def test_two_rows_with_one_fid_stay_two_rows(tmp_path):
    assert (
        run("transform", INPUT=layer([BRASILIA] * 2, fid=1, **SURVEY), OUTPUT=tmp_path / "a.gpkg")[
            "OUTPUT"
        ].featureCount()
        == 2
    )


def test_output_and_rejected_rows_can_share_a_geopackage_with_their_input(tmp_path):
    path = tmp_path / "job.gpkg"
    table = f"ogr:dbname='{path}' table=\"{{}}\" (geom)".format
    run("native:savefeatures", INPUT=layer([BRASILIA] * 9000 + [SANTIAGO], **SURVEY), OUTPUT=path, LAYER_NAME="survey")
    results = run("transform", INPUT=f"{path}|layername=survey", OUTPUT=table("moved"), REJECTED=table("left"))
    assert [QgsVectorLayer(f"{path}|layername={name}").featureCount() for name in ("survey", "moved", "left")] == [
        9001,
        9000,
        1,
    ]
    assert "Helmert" in " ".join(results["OUTPUT"].metadata().history())


@pytest.mark.parametrize("name", ["a.gpkg", "a.shp"])
def test_an_output_never_replaces_its_input(tmp_path, name):
    path = tmp_path / name
    run("native:savefeatures", INPUT=layer([BRASILIA], **SURVEY), OUTPUT=path)
    with pytest.raises(QgsProcessingException, match="would overwrite INPUT"):
        run("transform", INPUT=path, OUTPUT=tmp_path / "." / name)
    assert column(QgsVectorLayer(str(path)), "point") == [BRASILIA]


def test_an_output_that_cannot_be_written_is_an_error(write):
    with pytest.raises(QgsProcessingException, match=r"cannot be written"):
        run("transform", INPUT=layer([BRASILIA], **SURVEY), OUTPUT=write("file", "x") / "a.gpkg")


def test_a_run_that_fails_at_once_leaves_an_existing_output_alone(write):
    path = write("old.gpkg", "earlier work")
    with pytest.raises(QgsProcessingException, match="The only row"):
        run("transform", INPUT=layer([SANTIAGO], **SURVEY), OUTPUT=path)
    assert path.read_text() == "earlier work"


def cancelled(**parameters):
    log, seen = Log(), []
    log.progressChanged.connect(lambda percent: (seen.append(percent), percent > 30 and log.cancel()))
    results = run("transform", log, INPUT=layer([BRASILIA] * 5 * CHUNK, **SURVEY), **parameters)
    assert 30 < max(seen) < 50
    assert ("OUTPUT" in results, "Cancelled" in results["warnings"]) == (False, True)
    concurrent.futures.wait(sys.modules["sirgas_transform.algorithms.framework.delivery"].BEING_REMOVED)


@pytest.mark.parametrize("name", ["a.gpkg", "a.shp"])
def test_a_cancelled_run_stops_and_leaves_no_half_file(tmp_path, name):
    cancelled(OUTPUT=tmp_path / name)
    assert list(tmp_path.iterdir()) == []


def test_a_cancelled_run_spares_the_file_that_it_added_a_table_or_rows_to(tmp_path):
    path = tmp_path / "job.gpkg"
    earlier = run("transform", INPUT=layer([BRASILIA], **SURVEY), OUTPUT=path)["OUTPUT"]
    cancelled(OUTPUT=f"ogr:dbname='{path}' table=\"half\" (geom)")
    assert not QgsVectorLayer(f"{path}|layername=half").isValid()
    appending, mapping = QgsProcessingOutputLayerDefinition(str(path)), QgsRemappingSinkDefinition()
    mapping.setDestinationFields(earlier.fields())
    mapping.setDestinationWkbType(earlier.wkbType())
    appending.setRemappingDefinition(mapping)
    cancelled(OUTPUT=appending)
    assert column(QgsVectorLayer(str(path)), "frame")[0] == "SIRGAS2000"


def test_25_background_runs_in_a_row_on_a_utm_layer():
    """In a process of its own, as this one has used pyproj in its main thread, and a failure is a crash."""
    script = ROOT / "tests" / "background_runs.py"
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120, check=True)
    expected = support.utm(
        support.to_sirgas2000(support.proj("+step +inv +proj=utm +zone=23 +south +ellps=WGS84", (2e5, 82e5, 0)), 2025.5)
    )
    assert list(map(float, done.stdout.split())) == pytest.approx([expected[0, 1]] * 25, abs=1e-5, rel=0)


def test_side_outputs_left_blank_in_batch_mode_are_skipped():
    blank = dict.fromkeys(("UNMATCHED", "STATISTICS", "REPORT"), QgsProcessingOutputLayerDefinition(""))
    points = layer([BRASILIA], station="A")
    assert run("compare", INPUT=points, REFERENCE=points, **blank).keys().isdisjoint(blank)


def test_a_name_that_qgis_completes_to_the_inputs_is_refused(tmp_path):
    run("native:savefeatures", INPUT=layer([BRASILIA], **SURVEY), OUTPUT=tmp_path / "survey.gpkg")
    (tmp_path / "survey.gpkg").rename(tmp_path / "survey.2025.gpkg")
    with pytest.raises(QgsProcessingException, match="would overwrite INPUT"):
        run("transform", INPUT=tmp_path / "survey.2025.gpkg", OUTPUT=tmp_path / "survey.2025")


def test_a_text_field_named_fid_survives_a_geopackage(tmp_path):
    assert column(
        run("transform", INPUT=layer([BRASILIA], fid="a", **SURVEY), OUTPUT=tmp_path / "a.gpkg")["OUTPUT"], "fid_2"
    ) == ["a"]


def test_a_missing_height_stays_missing_through_compare_and_a_shapefile(tmp_path):
    points, reference = layer([BRASILIA[:2]] * 2, station="A", h=[1106.0, None]), layer([BRASILIA], station="A")
    first = run("compare", INPUT=points, HEIGHT_FIELD="h", REFERENCE=reference, OUTPUT=tmp_path / "a.shp")
    assert "Z of 0" in first["warnings"]
    assert column(run("compare", INPUT=first["OUTPUT"], REFERENCE=reference)["OUTPUT"], "diff_u") == [0, None]


def test_fields_that_follow_from_the_position_do_not_stay_behind():
    residuals = layer([BRASILIA], diff_e=0.1, diff_2d=0.2, diff_3d=0.3, **SURVEY)
    first = run("transform", INPUT=residuals, TARGET_FRAME="ITRF2020", ADD_COORDINATES=True)["OUTPUT"]
    second = run("velocities", INPUT=first, TARGET_FRAME="ITRF2000")["OUTPUT"]
    assert (column(first, "diff_e"), column(second, "diff_e"), column(second, "shift_e")) == ([0.1], [None], [None])
    assert column(second, "lat_deg")[0] == column(second, "point")[0][1] != BRASILIA[1]


def test_a_kml_of_rejected_rows_says_that_some_have_no_position(tmp_path):
    points = layer([BRASILIA, None], frame="ITRF2020", epoch=2025.5)
    assert "have no position" in run("transform", INPUT=points, REJECTED=tmp_path / "left.kml")["warnings"]


def test_a_run_that_lacks_a_grid_does_not_keep_its_output_open(tmp_path):
    gc.disable()
    try:
        results = run("survey", LAYER=layer([BRASILIA], **SURVEY), OUTPUT=tmp_path / "a.gpkg")
        assert "There are no heights above sea level" in results["log"]
        output = weakref.ref(results["OUTPUT"])
        del results
        assert output() is None
    finally:
        gc.enable()


def test_a_new_geopackage_opens_by_its_name_without_reading_freed_memory(tmp_path):
    """In a process of its own, in which glibc overwrites all freed memory, so that reading it is a crash."""
    environment = os.environ | {"MALLOC_PERTURB_": "165", "GLIBC_TUNABLES": "glibc.malloc.tcache_count=0"}
    command = [sys.executable, ROOT / "tests" / "reopened_output.py", tmp_path / "a.gpkg"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, env=environment, check=False)
    assert done.stdout.split() == ["1"]
