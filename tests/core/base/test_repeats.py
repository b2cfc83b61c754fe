import numpy as np
import pytest

from sirgas_transform.core.base.repeats import array_of, is_uniform, list_of


@pytest.mark.parametrize(
    ("values", "expected"),
    [([], False), (["a"], True), ([None, None], True), (["a", "b", "a"], False), (np.array([2.0, 2.0]), True)],
)
def test_a_list_is_uniform_only_if_every_value_is_the_same(values, expected):
    assert is_uniform(values) is expected


@pytest.mark.parametrize("values", [[], ["ab"] * 3, ["ab", "c", "ab"], ["ab", "ab", "c"]])
def test_the_short_way_gives_what_a_loop_gives(values):
    assert list_of(str.upper, values) == [value.upper() for value in values]
    assert array_of(len, values, int).tolist() == [len(value) for value in values]
