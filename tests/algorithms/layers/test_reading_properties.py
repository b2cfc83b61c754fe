"""What must hold for any table, tried on seeded made-up ones. SIRGAS_TABLE_SEEDS tries more."""

import csv
import importlib
import os

import numpy as np
import pytest
from numpy.testing import assert_allclose
from qgis.core import QgsProcessingException

import samples
import support
from layers import rows, run
from sheets import DATES, FRAMES, made_up, other_column, pick
from support import MM, gap

SEEDS = range(int(os.environ.get("SIRGAS_TABLE_SEEDS", "25")))
COUNTS = (1, 2, 3, 9, 23)


@pytest.fixture
def chunks_of(monkeypatch):
    source = importlib.import_module("sirgas_transform.algorithms.layers.features")
    return lambda size: monkeypatch.setattr(source, "CHUNK_FEATURES", size)


def name_of(row):
    return next(value for value in row.values() if isinstance(value, str) and value[1:].isdigit() and value[0] == "P")


def outcome(tool, **parameters):
    """Each delivered point's position and sigmas, and the warnings. None where the run stops."""
    try:
        results = run(tool, **parameters)
    except QgsProcessingException:
        return None, ""
    names = ("lon_deg", "lat_deg", "ell_height", "sigma_e", "sigma_n", "sigma_u")
    found = {name_of(row): np.array([row[name] for name in names], dtype=float) for row in rows(results["OUTPUT"])}
    return found, results["warnings"]


def spoil(random, table):
    """One of the things that go wrong in a row, or nothing."""
    row = random.integers(len(table.points))
    for name, cells in table.columns.items():
        if random.random() < 0.3:
            if name in FRAMES:
                cells[row] = pick(random, ("SAD69", "NAD83"))
            elif name in DATES:
                cells[row] = pick(random, ("31/02/2024", None))
            elif name == table.position[2]:
                cells[row] = -9999.0


@pytest.mark.parametrize("seed", SEEDS)
def test_a_table_gives_the_same_as_a_file_and_as_a_layer_in_one_chunk_and_in_many(write, chunks_of, seed):
    random = np.random.default_rng(seed)
    table = made_up(random, pick(random, COUNTS))
    as_it_is, warnings = outcome("survey", INPUT=write("a.csv", table.text(random)), CRS=table.crs, **table.told)
    found = np.array(list(as_it_is.values()))
    assert (gap(found[:, :3], support.to_sirgas2000(table.points, 2024.25)) < 0.01 * MM, warnings) == (True, "")
    assert_allclose(found[:, 3:], table.sigmas, rtol=0, atol=0.006 if table.sigmas.any() else 0.04)

    spoil(random, table)
    expected, _ = outcome("survey", INPUT=write("a.csv", table.text(random)), CRS=table.crs, **table.told)
    outcomes = [outcome("survey", LAYER=table.layer(), **table.told)[0]]
    for size in (4000, 2):
        chunks_of(size)
        outcomes.append(outcome("transform", INPUT=table.layer(), **table.told, ADD_COORDINATES=True)[0])
    for found in outcomes:
        assert (found and list(found)) == (expected and list(expected))
        for name in expected or ():
            assert_allclose(found[name], expected[name], rtol=0, atol=1e-9)


@pytest.mark.parametrize("seed", SEEDS)
def test_one_more_column_leaves_the_positions_as_they_were_or_raises_a_doubt(write, seed):
    random = np.random.default_rng(seed)
    table = made_up(random, pick(random, COUNTS))
    columns = table.columns
    expected = support.to_sirgas2000(table.points, 2024.25)
    for _ in range(6):
        table.columns = columns
        items = list(columns.items())
        items.insert(random.integers(len(items) + 1), other_column(random, table))
        table.columns = dict(items)
        for source in ({"INPUT": write("a.csv", table.text(random)), "CRS": table.crs}, {"LAYER": table.layer()}):
            found, warnings = outcome("survey", **source, **table.told)
            if found and not warnings:
                assert gap(np.array(list(found.values()))[:, :3], expected) < 0.01 * MM, table.text(random)


def is_same(before, after):
    """A number may have been through a text file."""
    if isinstance(before, float) and isinstance(after, str):
        after = float(after.replace(",", "."))
    return before == (str(after) if isinstance(after, int) and isinstance(before, str) else after)


@pytest.mark.parametrize("seed", SEEDS)
def test_every_cell_that_is_not_the_position_comes_out_of_every_tool_as_it_went_in(write, tmp_path, chunks_of, seed):
    random = np.random.default_rng(seed)
    table = made_up(random, pick(random, COUNTS[2:]))
    chunks_of(pick(random, (2, 4000)))
    name = next(name for name, cells in table.columns.items() if cells[0] == "P0")
    theirs = {
        heading: cells
        for heading, cells in table.columns.items()
        if heading in DATES or ("(" in heading and heading not in table.position)
    }
    reference = table.layer()
    while len(table.columns) < 16:
        heading, cells = other_column(random, table)
        table.columns[heading] = theirs[heading] = cells
    # Some of the added columns raise a doubt, which this settles.
    roles = {
        "COLUMN_ROLES": "; ".join(f"{heading}=other" for heading in list(table.columns)[len(reference.fields()) :])
    }
    path = write("a.csv", table.text(random))
    pair = {"REFERENCE": reference, "INPUT_ID": name, "REFERENCE_ID": name}
    geoid = write("geoid.gtx", samples.flat_geoid(-25, -53, 4))
    imported = {key.removeprefix("SOURCE_"): value for key, value in table.told.items()}
    old_map = table.layer()
    old_map.setCrs(type(old_map.crs())("EPSG:4618" if table.crs == "EPSG:4326" else "EPSG:29192"))
    runs = {
        "import": {"INPUT": path, "CRS": table.crs, **imported},
        "survey": {"LAYER": table.layer(), **table.told, "TABLE": tmp_path / "survey.csv"},
        "transform": {"INPUT": table.layer(), **table.told},
        "velocities": {"INPUT": table.layer(), **table.told, "TARGET_FRAME": "ITRF2000"},
        "heights": {"INPUT": table.layer(), "MODEL": "file", "GEOID_FILE": geoid},
        "classical": {"INPUT": old_map, "DATUM": "SAD69-GPS"},
        "compare": {"INPUT": table.layer(), **pair},
        "experiments": {"INPUT": table.layer(), **table.told, **pair, "REFERENCE_FRAME": "SIRGAS2000"},
    }
    outputs = {tool: rows(run(tool, **parameters, **roles)["OUTPUT"]) for tool, parameters in runs.items()}
    moved = run("transform", **runs["transform"], **roles)["OUTPUT"]
    outputs["fit"] = rows(run("fit", INPUT=moved, **pair, METHOD="translation", MODEL=tmp_path / "a.json")["OUTPUT"])
    outputs["style"] = rows(run("styleresiduals", INPUT=moved)["OUTPUT"])
    run("export", INPUT=table.layer(), **roles, OUTPUT=tmp_path / "export.csv")
    for file in ("survey.csv", "export.csv"):
        outputs[file] = list(csv.DictReader((tmp_path / file).read_text("utf-8-sig").splitlines(), delimiter=";"))

    for tool, found in outputs.items():
        assert len(found) >= len(table.points)
        for row in found:
            number = int(name_of(row)[1:])
            kept = {heading: row.get(f"{heading}_2", row.get(heading)) for heading in theirs}
            changed = {heading: cell for heading, cell in kept.items() if not is_same(theirs[heading][number], cell)}
            assert changed == {}, tool
