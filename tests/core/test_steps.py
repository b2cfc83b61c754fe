"""The four steps and the coordinate conversions, each alone."""

import itertools
import sqlite3
from pathlib import Path

import numpy as np
import pyproj
import pytest
from numpy.testing import assert_allclose

from sirgas_transform import core
from sirgas_transform.core.geodesy.ellipsoid import Points
from sirgas_transform.core.geodesy.frames import FRAMES, find_frame, get_frame
from sirgas_transform.core.geodesy.projection import CoordinateSystem

import support
from support import MM

KNOWS_ITRF2020 = "9990" in pyproj.get_codes("EPSG", "CRS")
"""PROJ 8.1 is older than ITRF2020."""

# Altamimi and Collilieux, EUREF Technical Note 1, appendix B: position at 2010.0, velocity, position at 2020.0.
EUREF = {
    "ITRF2020": (
        (4027893.6750, 307045.9069, 4919475.1721),
        (-0.01361, 0.01686, 0.01024),
        (4027893.5389, 307046.0755, 4919475.2745),
    ),
    "ITRF2014": (
        (4027893.6719, 307045.9064, 4919475.1704),
        (-0.01361, 0.01676, 0.01044),
        (4027893.5358, 307046.0740, 4919475.2748),
    ),
    "ITRF2000": (
        (4027893.6812, 307045.9082, 4919475.1547),
        (-0.01307, 0.01690, 0.00908),
        (4027893.5505, 307046.0772, 4919475.2456),
    ),
}


@pytest.mark.parametrize(("source", "target"), list(itertools.permutations(EUREF, 2)))
def test_the_euref_example_agrees_step_by_step_and_as_a_whole(source, target):
    (xyz, velocity, _), (at_2010, expected_velocity, at_2020) = EUREF[source], EUREF[target]
    helmert = core.helmert_between(source, target)
    moved = core.transform_positions(xyz, core.parameters_at(helmert, 2010.0))
    assert_allclose(moved[0], at_2010, rtol=0, atol=0.1 * MM)
    assert_allclose(
        core.transform_velocities(velocity, xyz, helmert.rates)[0], expected_velocity, rtol=0, atol=0.01 * MM
    )
    assert_allclose(core.change_epoch(at_2010, expected_velocity, 2010, 2020)[0], at_2020, rtol=0, atol=0.1 * MM)

    result = core.Transformation(source, target).geocentric(xyz, 2010.0, 2020.0, velocity)
    assert_allclose(result.points[0], at_2020, rtol=0, atol=0.1 * MM)
    assert_allclose(result.velocities[0], expected_velocity, rtol=0, atol=0.01 * MM)


def epsg_operations():
    """Every EPSG Helmert operation from or to an ITRF whose two frames we know.

    Left out are New Zealand's own ties to ITRF96, and an operation that EPSG itself calls superseded.
    """
    query = """
        select h.code, s.name, t.name, h.rate_tx is null from helmert_transformation h
        join geodetic_crs s on (s.auth_name, s.code) = (h.source_crs_auth_name, h.source_crs_code)
        join geodetic_crs t on (t.auth_name, t.code) = (h.target_crs_auth_name, h.target_crs_code)
        where h.auth_name = 'EPSG' and not h.deprecated and s.type = 'geocentric'
        and h.operation_version not like 'LINZ%' and h.code != 9025
        and (s.name like 'ITRF%' or t.name like 'ITRF%')
        and (h.rate_tx is not null or (h.tx = 0 and h.ty = 0 and h.tz = 0))"""
    database = sqlite3.connect(Path(pyproj.datadir.get_data_dir()) / "proj.db")
    found = [row for row in database.execute(query) if find_frame(row[1]) and find_frame(row[2])]
    database.close()
    return found


def test_every_frame_pair_agrees_with_its_epsg_operation(random):
    xyz = support.cartesian(random.uniform((-180, -90, 0), (180, 90, 3000), (20, 3)))
    epochs = random.uniform(1988, 2030, 20)
    operations, gaps = epsg_operations(), {}
    for code, source, target, is_null in operations:
        expected = xyz
        if not is_null:
            operation = pyproj.Transformer.from_pipeline(f"urn:ogc:def:coordinateOperation:EPSG::{code}")
            expected = np.array(operation.transform(*xyz.T, epochs)[:3]).T
        there = core.Transformation(source, target).geocentric(xyz, epochs, epochs).points
        back = core.Transformation(target, source).geocentric(expected, epochs, epochs).points
        gaps[code, source, target] = max(np.abs(there - expected).max(), np.abs(back - xyz).max())
    assert len(operations) > (60 if KNOWS_ITRF2020 else 45)
    assert {key: gap for key, gap in gaps.items() if not gap < 0.01 * MM} == {}


@pytest.mark.parametrize("frame", [frame for frame in FRAMES if frame.epsg], ids=lambda frame: frame.name)
def test_the_crs_of_a_frame_is_the_one_that_proj_knows_by_its_name(frame):
    known = str(frame.epsg) in pyproj.get_codes("EPSG", "GEOGRAPHIC_2D_CRS", allow_deprecated=True)
    fallback = get_frame(frame.itrf) if KNOWS_ITRF2020 or frame.itrf != "ITRF2020" else None
    assert CoordinateSystem.of_frame(frame).frame == (frame if known else fallback)


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        ("itrf 2014", "ITRF2014"),
        ("ITRF14", "ITRF2014"),
        ("ITRF1997", "ITRF97"),
        ("ITRF20", "ITRF2020"),
        ("SIRGAS2000 (2000,4)", "SIRGAS2000"),
        ("EPSG:5340", "POSGAR 2007"),
        ("IGB14", "IGb14"),
        ("SIRGAS 2000", "SIRGAS2000"),
        ("G2139", "WGS 84 (G2139)"),
        ("IGS14/ITRF2014", "IGS14"),
        ("ITRF2020-u2023", "ITRF2020"),
    ],
)
def test_frames_are_found_however_they_are_spelled(spelling, name):
    assert get_frame(spelling).name == name


@pytest.mark.parametrize("name", ["WGS84", "SIRGAS", "ITRF", "SAD69", "", "IGS14/ITRF2008"])
def test_a_name_that_is_no_single_frame_is_refused(name):
    with pytest.raises(core.SirgasError, match=r"names no frame|sirgas:classical|Use one of: SIRGAS2000"):
        get_frame(name)


def test_geodetic_and_geocentric_conversions_agree_with_proj(random):
    points = np.vstack(
        [random.uniform((-180, -90, -1e4), (180, 90, 1e5), (500, 3)), [(0, 90, 0), (0, -90, 9), (0, 0, 0)]]
    )
    xyz = support.cartesian(points)
    assert_allclose(core.geodetic_to_geocentric(points), xyz, rtol=0, atol=0.001 * MM)
    assert support.gap(core.geocentric_to_geodetic(xyz), points) < 0.001 * MM


def test_local_vectors_agree_with_projs_topocentric(random):
    for origin, vector in zip(random.uniform((-180, -89, 0), (180, 89, 3000), (20, 3)), random.normal(0, 100, (20, 3))):
        expected = support.proj(f"+step {support.topocentric(origin)}", support.cartesian(origin) + vector)
        assert_allclose(core.geocentric_to_local(vector, origin), expected, rtol=0, atol=0.001 * MM)
        assert_allclose(core.local_to_geocentric(expected, origin)[0], vector, rtol=0, atol=0.001 * MM)


def test_the_shortcut_for_small_shifts_holds_everywhere_including_the_poles(random):
    count = 20000
    points = random.uniform((-180, -90, -1e4), (360, 90, 1e5), (count, 3))
    points[:5000, 1] = random.choice([-1, 1], 5000) * (90 - 10 ** random.uniform(-12, 1, 5000))
    points[:10, 1] = 90
    local = random.normal(size=(count, 3)) * 10 ** random.uniform(-4, 2, (count, 1))
    expected = support.cartesian(points) + core.local_to_geocentric(local, points)
    assert_allclose(support.cartesian(Points(points).shifted(local)), expected, rtol=0, atol=0.005 * MM)
