import numpy as np

from sirgas_transform.core.table.sigma_coverage import carried_coverage, give_sigmas
from sirgas_transform.core.table.table import Table


def test_each_row_says_which_of_its_sigmas_are_its_own_and_zero_is_none():
    sigmas = {"sigma_e": [0.02, 0.02, 0, 0], "sigma_n": [0.03, 0.03, 0, 0], "sigma_u": [0.05, 0, 0.05, 0]}
    table = Table(np.zeros((4, 3)), sigmas)
    assert carried_coverage(table) == {"sigma_of": ["all", "horizontal", "vertical", "transform"]}


def test_a_horizontal_sigma_that_the_user_gives_does_not_cover_the_height():
    table = Table(np.zeros((2, 3)), {"sigma_e": [None, 0.02], "sigma_n": [None, 0.03]})
    give_sigmas(table, horizontal=0.04, vertical=0)
    assert table.values("sigma_e") == [0.04, 0.02]
    assert table.values("sigma_of") == ["horizontal", "horizontal"]
    assert table.steps == ["1 point was given your sigma of 0.04 m in east and in north."]


def test_a_sigma_that_may_count_twice_in_a_layer_of_version_1_1_0_gets_a_warning():
    earlier = {"src_frame": ["ITRF2020"], "src_epoch": [2025.5], "params": ["IERS"]}
    table = Table(np.zeros((1, 3)), {"sigma_e": [0.03], "sigma_n": [0.03], "sigma_u": [0.06], **earlier})
    give_sigmas(table, horizontal=0.04, vertical=0)
    assert table.values("sigma_e") == [0.05]
    assert "they now count twice" in table.warnings[0]
