import numpy as np
from numpy.testing import assert_allclose

import support
from layers import column, layer, rows, run, vector
from support import BRASILIA, MM, SANTIAGO, gap


def test_a_model_is_attached_without_moving_the_points_or_needing_an_epoch():
    results = run("velocities", INPUT=layer([BRASILIA, SANTIAGO], "EPSG:9990"))
    [row] = rows(results["OUTPUT"])
    east, north, _ = support.proj(
        f"{support.CART} {support.PLATE} +step {support.topocentric(BRASILIA)}", BRASILIA, 1.0
    )[0]
    assert_allclose(vector(row, "vel"), (east, north, 0), atol=0.001 * MM)
    assert (row["point"], row["frame"], row["epoch"]) == (BRASILIA, "ITRF2020", None)
    assert "outside" in column(results["REJECTED"], "reason")[0]


def test_position_and_velocity_change_frame_together():
    """EUREF Technical Note 1, appendix B."""
    own = {"vel_x": -0.01361, "vel_y": 0.01686, "vel_z": 0.01024}
    points = layer([(4027893.6750, 307045.9069, 4919475.1721)], "EPSG:9988", epoch=2010.0, **own)
    output = run("velocities", INPUT=points, TARGET_FRAME="ITRF2000")["OUTPUT"]
    [row] = rows(output)
    assert_allclose(vector(row, "vel", "xyz"), (-0.01307, 0.01690, 0.00908), atol=0.01 * MM)
    assert_allclose(vector(row, "ecef", "xyz"), (4027893.6812, 307045.9082, 4919475.1547), rtol=0, atol=0.1 * MM)
    assert (row["frame"], row["epoch"], output.crs().authid()) == ("ITRF2000", 2010.0, "EPSG:8997")


def test_changing_the_velocities_frame_first_does_not_count_the_rates_twice():
    converted = run("velocities", INPUT=layer([BRASILIA], frame="ITRF2020", epoch=2025.5), TARGET_FRAME="ITRF93")[
        "OUTPUT"
    ]
    moved = run("transform", INPUT=converted, VELOCITY="fields")["OUTPUT"]
    assert gap(np.array(column(moved, "point")), support.to_sirgas2000(BRASILIA, 2025.5)) < 0.01 * MM


def test_a_velocity_in_east_and_north_is_the_rows_own():
    points = layer([BRASILIA], "EPSG:9990", epoch=2020.0, vel_e=0.02, vel_n=0.03)
    [row] = rows(run("transform", INPUT=points, TARGET_FRAME="ITRF2020", TARGET_EPOCH="2030")["OUTPUT"])
    assert_allclose([vector(row, "shift"), vector(row, "vel")], [(0.2, 0.3, 0), (0.02, 0.03, 0)], atol=0.001 * MM)


def test_an_unreadable_epoch_is_rejected_and_not_erased():
    results = run("velocities", INPUT=layer([BRASILIA] * 3, "EPSG:9990", epoch=["2022,5", None, "2022-13"]))
    assert (column(results["OUTPUT"], "epoch"), column(results["REJECTED"], "epoch")) == ([2022.5, None], ["2022-13"])
