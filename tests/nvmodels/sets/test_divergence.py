import cvxpy as cp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import rel_entr

import nvmodels as nv

MEASURES = {
    "kl": (lambda p, q: rel_entr(p, q).sum(), lambda p, q: cp.sum(cp.rel_entr(p, q))),
    "chi-squared": (lambda p, q: ((p - q) ** 2 / q).sum(), lambda p, q: cp.sum(cp.square(p - q) / q)),
    "total-variation": (lambda p, q: np.abs(p - q).sum() / 2, lambda p, q: cp.norm1(p - q) / 2),
}


@pytest.mark.parametrize("measure", MEASURES)
@settings(max_examples=15)
@given(st.integers(0, 10**6), st.sampled_from([0.01, 0.3, 2.0, 50.0]))
def test_the_worst_case_lies_in_the_ball_and_matches_the_primal_program(measure, seed, radius):
    rng = np.random.default_rng(seed)
    size = rng.integers(1, 9)
    outcomes, reference = rng.integers(-3, 4, size).astype(float), rng.dirichlet(np.full(size, 3))
    law = nv.Divergence(np.arange(size), radius, measure, reference).worst_case(lambda d: outcomes[d.astype(int)])
    found, (divergence, stated) = np.bincount(law.values.astype(int), law.probabilities, size), MEASURES[measure]
    p = cp.Variable(size, nonneg=True)
    primal = cp.Problem(cp.Minimize(outcomes @ p), [cp.sum(p) == 1, stated(p, reference) <= radius])
    assert found @ outcomes == pytest.approx(primal.solve(cp.CLARABEL), abs=1e-6)
    assert divergence(found, reference) <= radius * (1 + 1e-9)
    assert found.sum() == pytest.approx(1, abs=1e-14)


@pytest.mark.parametrize(("measure", "factor"), [("kl", 2), ("chi-squared", 1)])
def test_a_tiny_ball_lowers_the_mean_by_a_multiple_of_the_deviation(measure, factor):
    values = np.array([10, 20, 60.0])
    lowest = nv.bound(lambda d: d, nv.Divergence(values, 1e-14, measure)).lower
    assert values.mean() - lowest == pytest.approx(values.std() * np.sqrt(factor * 1e-14), rel=1e-6)


@pytest.mark.parametrize(("measure", "lowest"), [("kl", 10), ("chi-squared", 10), ("total-variation", 0)])
def test_only_total_variation_reaches_a_value_that_the_reference_rules_out(measure, lowest):
    known = nv.Divergence([0, 10, 20], 5, measure, [0, 0.5, 0.5])
    assert nv.bound(lambda d: d, known).lower == pytest.approx(lowest)
    assert known.support == (lowest, 20)


def test_a_very_rare_demand_is_found():
    law = nv.Divergence([0, 100], 1.0, "kl", [1e-200, 1]).worst_case(lambda d: d)
    assert rel_entr(law.probabilities, [1e-200, 1]).sum() == pytest.approx(1)


def test_an_unknown_measure_gets_the_nearest_name():
    with pytest.raises(nv.InputError, match="did you mean 'chi-squared'"):
        nv.Divergence([10, 20], 0.1, "chi-square")
