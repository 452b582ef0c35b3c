import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from formulations.errors import NotCertified
from formulations.monotone import find_zero, last_zero


@given(st.floats(-6, 9))
def test_a_zero_is_found_at_any_scale(power):
    assert find_zero(lambda x: 10**power - x, 1.0, 1.0, 0.0, np.inf) == pytest.approx(10**power, rel=1e-12)


def test_a_jump_at_a_break_is_found_exactly():
    assert find_zero(lambda x: 1.0 if x < 0.7 else -1.0, 5.0, 1.0, 0.0, 9.0, lambda: np.array([0.3, 0.7, 2.0])) == 0.7


def test_without_a_zero_the_nearest_end_is_given():
    assert find_zero(lambda x: 1.0, 2.0, 1.0, 1.0, 9.0) == 9
    assert find_zero(lambda x: -1.0, 2.0, 1.0, 0.0, 9.0) == 0
    with pytest.raises(NotCertified):
        find_zero(lambda x: 1.0, 2.0, 1.0, 1.0, np.inf)


def test_both_ends_of_a_stretch_of_zeros_are_found():
    ends = [last_zero(lambda x: np.clip(x, 2, 5) - x, 3.0, limit, 1e-6) for limit in (0.0, np.inf)]
    assert ends == pytest.approx([2, 5], rel=1e-12)
