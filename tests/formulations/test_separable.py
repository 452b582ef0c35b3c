"""Separable systems whose columns jump."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from formulations.complementarity import separable


def test_an_odd_cycle_of_steps_is_solved_on_the_jumps():
    def column(index, x):
        return np.roll([0.0, 3.0 * (x < 2), 0.0], index)

    assert separable.solve(np.ones(3), column, np.ones(3)) == pytest.approx([2, 2, 2], abs=1e-8)


@given(st.integers(0, 10**6), st.integers(1, 8))
def test_steep_smooth_columns_are_solved(seed, count):
    rng = np.random.default_rng(seed)
    base, weights, middles = rng.random(count), rng.random((count, count)), rng.uniform(0, 3, count)

    def column(index, x):
        return weights[index] * (1 - np.tanh(20 * (x - middles[index])))

    point = separable.solve(base, column, np.ones(count))
    assert point == pytest.approx(base + sum(column(*entry) for entry in enumerate(point)), abs=1e-6)
