"""`make bench`: each line beside its peer in one run, as ratios of medians. Arguments choose parts by name."""

import compileall
import contextlib
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from functools import partial
from pathlib import Path
from unittest import mock

import numpy as np
import pyproj

import bootstrap
import support
from layers import Log, run
from layers import layer as memory_layer

RANDOM = np.random.default_rng(6)
DEGREES_PER_METRE = 1e-5
RELEASE_1_1_0 = "90da7b3"
SOURCE = {"SOURCE_FRAME": "ITRF2020", "SOURCE_EPOCH": "2025.5"}
"""For layers that do not say their frame and epoch."""


def medians(*works, repeats=3):
    """Return each work's median time. They take turns, so that a busy moment of the machine falls on all alike."""
    times = [[] for _ in works]
    for _ in range(repeats):
        for work, seconds in zip(works, times):
            start = time.perf_counter()
            work()
            seconds.append(time.perf_counter() - start)
    return [statistics.median(seconds) for seconds in times]


def show(work, ours, peer, unit="s", as_speed=False):
    """Print a row of the table in docs/speed.md."""
    ratio = f"{peer / ours:.1f} × its speed" if as_speed else f"{ours / peer:.2f} ×"
    print(f"| {work} | {ours:.2f} {unit} | {peer:.2f} {unit} | {ratio} |", flush=True)


def note(work, result):
    """Print a row that has no peer."""
    print(f"| {work} | {result} | | |", flush=True)


def table(folder, count, noise=0.0, frame="ITRF2020"):
    """Return a CSV of stations. The same count gives the same places, but for `noise` in metres."""
    path = folder / f"{frame}-{count}-{noise}.csv"
    if path.exists():
        return path
    places = support.in_brazil(np.random.default_rng(count), count)
    places = places + RANDOM.normal(0, noise, (count, 3)) * (DEGREES_PER_METRE, DEGREES_PER_METRE, 1)
    epochs = RANDOM.uniform(2020, 2026, count) if frame == "ITRF2020" else np.full(count, 2000.4)
    rows = np.column_stack([np.arange(count), places, epochs])
    np.savetxt(path, rows, f"P%d,%.9f,%.9f,%.3f,%.4f,{frame}", header="station,lon,lat,h,epoch,frame", comments="")
    return path


def layer(folder, count, noise=0.0, frame="ITRF2020"):
    """Return such a table, imported to a GeoPackage."""
    csv = table(folder, count, noise, frame)
    path = csv.with_suffix(".gpkg")
    if not path.exists():
        run("import", INPUT=csv, OUTPUT=path)
    return path


def plain_layer(folder, count):
    """Return a GeoPackage with only a name and a point in each row, as a user's own layer has."""
    path = folder / f"plain-{count}.gpkg"
    if not path.exists():
        run("native:retainfields", INPUT=layer(folder, count), FIELDS=["station"], OUTPUT=folder / "named.gpkg")
        run("native:assignprojection", INPUT=folder / "named.gpkg", CRS="EPSG:4326", OUTPUT=path)
    return path


def velocity_file(folder):
    """Return VEMOS2022, or a made-up grid where the publishers' files are missing."""
    path = bootstrap.DATA / "VEMOS2022.TXT"
    if path.exists():
        return path
    path = folder / "made-up.txt"
    nodes = [(lat, lon, 0.012 + lon * 1e-5, lat * 1e-4) for lat in range(-55, 14) for lon in range(-81, -33)]
    np.savetxt(path, nodes, "%.4f", header="Reference frame: ITRF2020")
    return path


def beside_pyproj(name, transformation, pipeline, points, epochs):
    peer = pyproj.Transformer.from_pipeline(pipeline)
    columns = [np.ascontiguousarray(column) for column in (*points.T, epochs)]
    times = medians(partial(transformation.geodetic, points, epochs), partial(peer.transform, *columns), repeats=7)
    show(f"Core, 2 million points, {name}; pyproj", *times, as_speed=True)


def core(folder):
    from sirgas_transform.core import Transformation, read_velocity_grid
    from sirgas_transform.core.base import parallel

    points = support.in_brazil(RANDOM, 2_000_000)
    epochs = RANDOM.uniform(2000, 2030, len(points))

    by_plate = Transformation("ITRF2020", "SIRGAS2000", "auto")
    helmerts = f"+proj=pipeline {support.CART} {support.TO_ITRF2000} {support.PLATE} +step +inv +proj=cart +ellps=GRS80"
    with mock.patch.object(parallel, "THREADS", 1):
        beside_pyproj("plate model, in one thread", by_plate, helmerts, points, epochs)
    beside_pyproj("plate model", by_plate, helmerts, points, epochs)

    grid = velocity_file(folder)
    by_grid = Transformation("ITRF2020", "SIRGAS2000", read_velocity_grid(grid))
    exported = run("pipeline", SOURCE_FRAME="ITRF2020", VELOCITY="file", VELOCITY_FILE=grid, GRID=folder / "grid.tif")
    # Inside the model, as a user's points are.
    is_inside = np.isfinite(by_grid.geodetic(points, epochs).points[:, 0])
    rows = RANDOM.choice(np.flatnonzero(is_inside), len(points))
    beside_pyproj(grid.stem, by_grid, exported["PIPELINE"], points[rows], epochs[rows])


def grids(folder):
    """Both peers are PROJ's bilinear shift on the same grid."""
    from osgeo import gdal

    from sirgas_transform.core import Stations, classical, heights
    from sirgas_transform.core.grids.hgeohnor import IMBITUBA, read_region

    if not (bootstrap.DATA / IMBITUBA.file).exists():
        note("Heights and classical datums", "need the publishers' files")
        return
    grid = read_region(IMBITUBA, bootstrap.DATA / IMBITUBA.file)[0]
    row_count, column_count = grid.values.shape
    raster = gdal.GetDriverByName("GTX").Create(str(folder / "a.gtx"), column_count, row_count, 1, gdal.GDT_Float32)
    raster.SetGeoTransform((-75, grid.step_deg, 0, 6, 0, -grid.step_deg))
    raster.GetRasterBand(1).WriteArray(grid.values)
    del raster  # GDAL writes the file now.

    points = RANDOM.uniform((-52, -24, 0), (-42, -3, 1000), (1_000_000, 3))
    columns = [np.ascontiguousarray(column) for column in points.T]

    def beside_proj(name, job, step):
        peer = pyproj.Transformer.from_pipeline(f"+proj=pipeline +step +proj={step}")
        times = medians(partial(job, data_folder=bootstrap.DATA), partial(peer.transform, *columns), repeats=5)
        show(f"{name}, 1 million points; PROJ's grid shift", *times)

    official = Stations(points, {"frame": ["SIRGAS2000"] * len(points)})
    beside_proj("Normal heights", partial(heights, official), f"vgridshift +grids={folder}/a.gtx")
    sad69_shift = f"hgridshift +grids={bootstrap.DATA}/br_ibge_SAD69_003.tif"
    beside_proj("SAD69", partial(classical, Stations(points), "SAD69"), sad69_shift)

    first = {}
    for name in ("transform", "survey", "classical"):
        first[name] = statistics.median(in_new_process("first_run", name) for _ in range(3))
    show("First survey of 12 points, loading the height grid; first transform", first["survey"], first["transform"])
    show("First SAD69 run on 12 points, loading its grid; first transform", first["classical"], first["transform"])


def reproject(folder):
    """The peer gets our own output as its input, so that both write the same columns."""
    transformed = folder / "transformed.gpkg"
    output = folder / "output.gpkg"
    for name, parameters, repeats in (
        ("a plain layer of 60,000", {"INPUT": plain_layer(folder, 60_000), **SOURCE}, 5),
        ("a plain layer of 300,000", {"INPUT": plain_layer(folder, 300_000), **SOURCE}, 7),
        ("an imported layer of 300,000", {"INPUT": layer(folder, 300_000)}, 7),
    ):
        run("transform", **parameters, OUTPUT=transformed)
        times = medians(
            partial(run, "transform", **parameters, OUTPUT=output),
            partial(run, "native:reprojectlayer", INPUT=transformed, TARGET_CRS="EPSG:31983", OUTPUT=output),
            repeats=repeats,
        )
        show(f"Transform, {name} points; Reproject layer", *times)


def compare(folder):
    def work(count, **parameters):
        points = layer(folder, count, noise=0.01, frame="SIRGAS2000")
        reference = layer(folder, count, frame="SIRGAS2000")
        return partial(run, "compare", INPUT=points, REFERENCE=reference, OUTPUT=folder / "output.gpkg", **parameters)

    for match in ("id", "nearest"):
        times = medians(work(100_000, MATCH=match), work(10_000, MATCH=match))
        show(f"Compare by {match}, 100,000; 10,000", *times)
    report = folder / "report.html"
    times = medians(work(100_000, REPORT=report), work(100_000))
    show(f"Compare, 100,000, with a report of {report.stat().st_size / 1e6:.1f} MB; without", *times)


def scaling(folder):
    output = folder / "output.gpkg"
    for name, make_input in (("import", table), ("transform", layer)):
        large = partial(run, name, INPUT=make_input(folder, 1_000_000), OUTPUT=output)
        small = partial(run, name, INPUT=make_input(folder, 100_000), OUTPUT=output)
        show(f"{name.title()}, 1 million rows; 100,000", *medians(large, small))


def memory(folder):
    large = in_new_process("peak_megabytes", layer(folder, 1_000_000), folder / "output.gpkg")
    small = in_new_process("peak_megabytes", layer(folder, 100_000), folder / "output.gpkg")
    show("Transform's peak memory, 1 million rows; 100,000", large, small, unit="MB")


def fit(folder):
    control = layer(folder, 2000, noise=0.01, frame="SIRGAS2000")
    reference = layer(folder, 2000, frame="SIRGAS2000")
    [seconds] = medians(partial(run, "fit", INPUT=control, REFERENCE=reference, MODEL=folder / "model.json"))
    note("Collocation on 2,000 stations", f"{seconds:.1f} s")


def daily_series(folder, count):
    """Return a folder of Nevada files, each with 25 years of daily rows."""
    path = folder / f"series-{count}"
    path.mkdir()
    days = np.arange(9131)
    for number in range(count):
        east_north_up = np.outer(days / 365.25, (-0.004, 0.012, 0)) + RANDOM.normal(0, 0.002, (len(days), 3))
        row = (
            f"S{number:03d} 00JAN01 2000.0014 %d 1042 6 -47.9 {100 * number} %.6f -1763000 %.6f 1106 %.6f 0.0000 "
            "0.000800 0.000800 0.003400 -0.083796 -0.103165 0.149846 -15.9474750000 -47.8778690000 1106.00000"
        )
        np.savetxt(path / f"S{number:03d}.tenv3", np.column_stack([51544 + days, east_north_up]), row)
    return path


def series(folder):
    options = {"FRAME": "IGS20", "OUTPUT": folder / "output.gpkg", "REPORT": folder / "report.html", "RESIDUALS": None}
    many = partial(run, "series", INPUT=daily_series(folder, 100), **options)
    few = partial(run, "series", INPUT=daily_series(folder, 10), **options)
    times = medians(many, few, partial(many, RESIDUALS=folder / "residuals.gpkg"))
    show("Series, 100 stations of 25 years of days, with the report; 10 stations", times[0], times[1])
    show("Series, the 100 stations, also with their 913,100 residuals; without", times[2], times[0])


def cancel(folder):
    points = layer(folder, 300_000)
    official = layer(folder, 300_000, frame="SIRGAS2000")
    works = {
        "import": {"INPUT": table(folder, 1_000_000)},
        "transform": {"INPUT": points},
        "compare": {"INPUT": points, "REFERENCE": official},
    }
    for name, inputs in works.items():
        waits = []
        for delay in (0.5, 1.5, 2.5, 3.5, 4.5, 5.5):
            log = Log()
            start = time.perf_counter()
            timer = threading.Timer(delay, log.cancel)
            timer.start()
            run(name, log, **inputs, OUTPUT=folder / "output.gpkg")
            waits.append(time.perf_counter() - start - delay)
            timer.join()
        note(f"Cancelling {name}, the slowest of six moments", f"{max(waits):.2f} s")


def load(folder):
    """The peer is release 1.1.0. Both are copied from git, so that neither has bytecode at first."""
    ours = checkout("HEAD", folder / "ours")
    released = checkout(RELEASE_1_1_0, folder / "released")

    def milliseconds():
        turns = [(in_new_process("loading", ours), in_new_process("loading", released)) for _ in range(9)]
        return 1e3 * np.median(turns, axis=0)

    show("Loading the plugin without bytecode, as after an installation; release 1.1.0", *milliseconds(), unit="ms")
    compileall.compile_dir(ours, quiet=1)
    compileall.compile_dir(released, quiet=1)
    show("Loading the plugin; release 1.1.0", *milliseconds(), unit="ms")


def checkout(commit, folder):
    archive = folder.with_suffix(".zip")
    subprocess.run(["git", "archive", "--output", archive, commit], cwd=bootstrap.ROOT, check=True)
    shutil.unpack_archive(archive, folder)
    return folder


def hard_files(folder):
    subprocess.run([sys.executable, Path(__file__).with_name("hard_files.py")], check=True)


def in_new_process(measure, *arguments):
    """Return the result of one of the functions below, in a QGIS that has done nothing yet."""
    command = [sys.executable, __file__, "child", measure, *map(str, arguments)]
    return float(subprocess.run(command, capture_output=True, text=True, check=True).stdout)


@contextlib.contextmanager
def loaded_plugin():
    plugin = bootstrap.package().classFactory(None)
    plugin.initProcessing()
    yield
    plugin.unload()


def loading(folder):
    bootstrap.ROOT = Path(folder)
    sys.dont_write_bytecode = True
    start = time.perf_counter()
    with loaded_plugin():
        return time.perf_counter() - start


def first_run(algorithm):
    with loaded_plugin():
        os.environ["SIRGAS_DATA_DIR"] = str(bootstrap.DATA)
        points = memory_layer([support.BRASILIA] * 12, "EPSG:4618" if algorithm == "classical" else "EPSG:4326")
        parameters = {
            "transform": {"INPUT": points, **SOURCE},
            "survey": {"INPUT": None, "LAYER": points, **SOURCE},
            "classical": {"INPUT": points, "DATUM": "SAD69"},
        }
        start = time.perf_counter()
        run(algorithm, **parameters[algorithm])
        return time.perf_counter() - start


def peak_megabytes(input_path, output_path):
    with loaded_plugin():
        run("transform", INPUT=input_path, OUTPUT=output_path)
        # ru_maxrss would include the parent's memory at the fork.
        status = Path("/proc/self/status").read_text()
        kilobytes = status.partition("VmHWM:")[2].split()[0]
        return int(kilobytes) / 1e3


def main(arguments):
    if arguments[:1] == ["child"]:
        measures = {"loading": loading, "first_run": first_run, "peak_megabytes": peak_megabytes}
        measure = measures[arguments[1]]
        with bootstrap.qgis(with_plugin=False):
            print(measure(*arguments[2:]))
        return
    with bootstrap.qgis(), tempfile.TemporaryDirectory() as scratch:
        print("| Work; its peer | Ours | Peer | Ratio |\n| --- | --- | --- | --- |")
        for part in (core, grids, reproject, compare, scaling, memory, fit, series, cancel, load, hard_files):
            if not arguments or part.__name__ in arguments:
                part(Path(scratch))


main(sys.argv[1:])
