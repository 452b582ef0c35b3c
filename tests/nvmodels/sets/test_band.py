import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.optimize import linprog

import nvmodels as nv

SAMPLES = np.array([166.3, 110, 67.7, 93, 110, 123.4, 34.6, 191.3])


@settings(max_examples=30)
@given(st.integers(0, 10**6))
def test_the_lowest_expectation_or_the_emptiness_matches_a_linear_program_on_a_grid(seed):
    rng = np.random.default_rng(seed)
    values, grid, centre = rng.integers(0, 40, 4), np.arange(5, 35.01, 1 / 8), rng.uniform(0, 40)
    middle = np.clip(values / 40 + rng.normal(0, 0.1, 4), 0, 1)
    lower, upper = np.maximum(middle - rng.uniform(0, 0.4, 4), 0), np.minimum(middle + rng.uniform(0, 0.4, 4), 1)

    def payoff(d):
        return np.cos(d / 3) + (d > centre // 1)

    rows = np.vstack([-1.0 * (grid <= values[:, None]), grid < values[:, None]])
    program = linprog(payoff(grid), rows, np.append(-lower, upper), np.ones((1, len(grid))), [1])
    if program.status:
        with pytest.raises(nv.EmptyAmbiguitySet, match="no law lies in the band"):
            nv.Band(values, lower, upper, (5, 35))
        return
    law = nv.Band(values, lower, upper, (5, 35)).worst_case(payoff)
    assert program.fun - 3e-4 <= law.expect(payoff) <= program.fun + 1e-9
    assert ((law.values <= values[:, None]) @ law.probabilities >= lower - 1e-12).all()
    assert ((law.values < values[:, None]) @ law.probabilities <= upper + 1e-12).all()


def test_the_kolmogorov_smirnov_worst_case_is_just_not_rejected():
    law = nv.Band.kolmogorov_smirnov(SAMPLES, confidence=0.9).worst_case(lambda d: d)
    points = np.union1d(law.values, SAMPLES)[:, None]
    statistic = np.abs((law.values <= points) @ law.probabilities - (points >= SAMPLES).mean(axis=1)).max()
    assert stats.kstwo.sf(statistic, len(SAMPLES)) == pytest.approx(0.1)


def test_a_band_of_radius_zero_is_the_empirical_law():
    found = nv.bound(np.sin, nv.Band.kolmogorov_smirnov(SAMPLES, radius=0))
    assert (found.lower, found.upper) == pytest.approx((np.sin(SAMPLES).mean(),) * 2)


def test_without_an_upper_end_some_probability_may_lie_anywhere():
    known = nv.Band.kolmogorov_smirnov(SAMPLES, radius=0.125)
    assert nv.bound(np.sqrt, known).upper == np.inf
    decay = known._lowest(lambda d: 1 / (1 + d)).certified()
    assert decay.value == pytest.approx((1 / (1 + np.sort(SAMPLES)[1:])).sum() / 8)
    assert not decay.attained
    for ask in (nv.solve, lambda *problem: nv.formulate(*problem).pyomo):
        with pytest.raises(nv.InputError, match="Give the support an upper end"):
            ask(nv.Newsvendor(price=10, cost=4, penalty=1), known)


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: nv.Band([10, 20], [0.6, 0], [1, 0.5]), r"P\(d ≤ 10\) ≥ 0.6, but upper needs P\(d < 20\) ≤ 0.5"),
        (lambda: nv.Band([10], [0.6], support=(20, 30)), r"P\(d ≤ 10\) ≥ 0.6, but support needs P\(d < 20\) ≤ 0"),
        (lambda: nv.Band([10, 20], [0.5]), "lower has 1 entries for 2 values"),
        (lambda: nv.Band([10], upper=[1.5]), r"upper\[0\] = 1.5 must be at most 1"),
        (lambda: nv.Band.kolmogorov_smirnov(SAMPLES, 95), "confidence = 95 must be at most 1"),
        (lambda: nv.Band.kolmogorov_smirnov(SAMPLES, 0.9, radius=0.1), "not both"),
    ],
)
def test_a_mistake_is_named(build, words):
    with pytest.raises(nv.InputError, match=words):
        build()


@pytest.mark.parametrize(
    "function", [lambda d: np.exp(-d / 50), lambda d: np.exp(-(((d - 50) / 10) ** 2)), lambda d: (1 + d) ** -0.1]
)
def test_a_bound_may_be_a_zero_that_is_only_approached(function):
    found = nv.bound(function, nv.Band.kolmogorov_smirnov([30, 60, 110], radius=1))
    assert (found.lower, found.upper) == pytest.approx((0, 1), abs=1e-8)


def test_a_slow_fall_is_unbounded_only_if_it_does_not_flag():
    assert nv.bound(lambda d: -np.log1p(d), nv.Band([50])).lower == -np.inf
    with pytest.raises(nv.SolverError, match="falls so slowly"):
        nv.bound(lambda d: 1 / np.log(2 + d), nv.Band([50]))
