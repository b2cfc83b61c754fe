import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_equal

from sirgas_transform.core import SirgasWarning, Stations, classical

import support
from support import BRASILIA, MM

SAO_PAULO = (-46.6333, -23.5505)
IN_SAD69_UTM = support.proj("+step +proj=utm +zone=23 +south +ellps=aust_SA", (*SAO_PAULO, 0))[0, :2].tolist()
IN_SIRGAS_UTM = support.utm((-46.633753445, -23.550989446, 0))[0, :2].tolist()


def test_sad69_from_gps_moves_by_the_three_translations_of_ibge():
    start = (*BRASILIA[:2], 0)
    xyz = support.proj("+step +proj=cart +ellps=aust_SA", start) + np.array([-67.35, 3.88, -38.22])
    moved = classical(Stations([start]), "SAD69-GPS")
    assert_allclose(moved.geodetic[:, :2], support.geodetic(xyz)[:, :2], rtol=0, atol=1e-10)
    assert_equal(moved.geodetic[:, 2], np.nan)


def test_utm_columns_beside_degrees_move_from_one_ellipsoid_to_the_other():
    table = classical(Stations([(*SAO_PAULO, np.nan)], dict(zip("EN", ([each] for each in IN_SAD69_UTM)))), "SAD69-GPS")
    assert_allclose([table.columns[name][0] for name in "EN"], IN_SIRGAS_UTM, rtol=0, atol=0.2 * MM)


def test_a_table_of_several_blocks_moves_as_proj_moves_it_and_its_columns_can_be_edited():
    start = np.random.default_rng(3).uniform((-52, -24, 0), (-42, -3, 0), (140_000, 3))
    start[100_000] = (10, 50, 0)
    with pytest.warns(SirgasWarning, match="outside the area"):
        moved = classical(Stations(start), "SAD69-GPS")
    xyz = support.proj("+step +proj=cart +ellps=aust_SA", np.delete(start, 100_000, axis=0))
    expected = support.geodetic(xyz + np.array([-67.35, 3.88, -38.22]))
    assert_allclose(moved.geodetic[:, :2], expected[:, :2], rtol=0, atol=1e-10)
    assert moved.rejected.row_numbers.tolist() == [100_000]

    whole = classical(Stations(start[:3]), "SAD69-GPS")
    whole.columns["epoch"][0] = 2010
    assert whole["epoch"].tolist() == [2010, 2000.4, 2000.4]
