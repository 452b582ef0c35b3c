from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from formulations.cutting_plane import Cut, maximise
from formulations.errors import Infeasible, Unbounded
from formulations.parametric import value_function
from formulations.pieces import Domain, Pieces


def lowest_of(gradients, offsets):
    gradients, offsets = np.array(gradients, dtype=float), np.array(offsets, dtype=float)

    def cut(point):
        heights = gradients @ point + offsets
        scale = float((np.abs(gradients) @ np.abs(point) + np.abs(offsets)).max())
        return Cut(point, gradients[heights.argmin()], heights.min(), heights.min(), heights.min(), scale)

    return cut


def orthant(size):
    return Domain.box(np.zeros(size), np.full(size, np.inf))


def linear_optimum(gradients, offsets):
    size = gradients.shape[1]
    rows = np.column_stack([-gradients, np.ones(len(offsets))])
    return -linprog(-np.eye(size + 1)[-1], rows, offsets, bounds=[(0, None)] * size + [(None, None)]).fun


@given(seed=st.integers(0, 10_000), size=st.integers(1, 4), power=st.integers(-6, 9))
def test_a_polyhedral_maximum_is_that_of_its_linear_program(seed, size, power):
    random, unit = np.random.default_rng(seed), 10.0**power
    gradients = np.vstack([random.integers(-5, 6, (7, size)), -np.ones(size)])
    offsets = random.integers(0, 50, 8)
    found = maximise(lowest_of(gradients, offsets * unit), orthant(size), np.full(size, unit))
    assert np.array([found.best.value, found.upper]) / unit == pytest.approx(
        linear_optimum(gradients, offsets), abs=1e-8
    )


@pytest.mark.parametrize(("size", "accuracy"), [(1, 1e-10), (3, 1e-5)])
def test_a_smooth_maximum_is_found_and_bounded(size, accuracy):
    rates = np.array([2.0, 5.0, 30.0])[:size]

    def cut(point):
        value = float(rates @ point - np.exp(point).sum())
        return Cut(point, rates - np.exp(point), value, value, value, float(np.exp(point).sum()))

    found = maximise(cut, orthant(size), np.ones(size))
    assert found.best.point == pytest.approx(np.log(rates), abs=accuracy)
    assert -1e-12 <= found.upper - rates @ (np.log(rates) - 1) <= 1e-8


def test_a_slope_too_small_for_the_solver_does_not_spoil_the_bound():
    gradients, offsets = np.array([[1, 1e-10], [-1, 2], [-1, -3]]), np.array([0, 10, 6000])
    found = maximise(lowest_of(gradients, offsets), orthant(2), np.array([10.0, 10.0]))
    assert found.upper == pytest.approx(1203 + 5.99e-8, rel=1e-12)


def test_a_search_for_a_place_to_branch_ends_between_two_whole_numbers():
    def cut(point):
        value = -float(np.hypot(point[0] - 3.4, 0.1))
        return Cut(point, (point - 3.4) / value, value, value, value, 1.0)

    whole = replace(orthant(1), integer=np.array([True]))
    rough, exact = (maximise(cut, whole, np.ones(1), to_branch=each) for each in (True, False))
    assert 3 < rough.best.point[0] < 4
    assert rough.best.value <= exact.best.value <= rough.upper
    assert len(rough.cuts) < len(exact.cuts)


def test_a_tie_goes_to_the_smallest_first_variable():
    assert maximise(lowest_of([[1], [0], [-1]], [0, 3, 20]), orthant(1), np.array([10.0])).best.point == [3]
    plateau = lowest_of([[1, 1], [0, 0], [0, -1]], [0, 5, 8])
    assert maximise(plateau, orthant(2), np.array([10.0, 10.0])).best.point == pytest.approx([2, 3])


@pytest.mark.parametrize("size", [1, 2])
def test_failures_are_told_apart(size):
    rising = lowest_of([np.ones(size)], [0])
    with pytest.raises(Unbounded):
        maximise(rising, orthant(size), np.ones(size))
    with pytest.raises(Infeasible):
        maximise(rising, replace(orthant(size), rows=np.ones((1, size)), limits=np.array([-1.0])), np.ones(size))


@given(
    seed=st.integers(0, 10_000), size=st.integers(1, 3), dimension=st.integers(1, 2), low=st.sampled_from([0, -np.inf])
)
def test_the_value_function_is_the_optimum_at_each_outcome(seed, size, dimension, low):
    random = np.random.default_rng(seed)
    gradients = np.vstack([random.integers(-5, 6, (4, size)), -np.ones(size)])
    slopes, offsets = random.integers(-2, 8, (5, dimension)) * 1.0, random.integers(0, 50, 5) * 1.0
    pieces = Pieces(slopes if dimension > 1 else slopes[:, 0], gradients, offsets)
    highest = value_function(pieces, orthant(size), (low, np.inf), 10.0, np.full(size, 10.0))
    outcomes = np.maximum(random.normal(0, 1, (4, dimension)) * [[1], [10], [30], [1000]], low)
    expected = [linear_optimum(gradients, slopes @ outcome + offsets) for outcome in outcomes]
    assert highest(np.zeros(size), outcomes if dimension > 1 else outcomes[:, 0]) == pytest.approx(expected, abs=1e-7)
