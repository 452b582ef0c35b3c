import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.optimize import linprog

import nvmodels as nv

VALUES, REFERENCE = np.array([100, 80, 30, 20, 5.0]), np.array([0.2, 0.4, 0.2, 0.1, 0.1])
SHOP = nv.Newsvendor(price=10, cost=4, penalty=3)
DOUBTED = nv.Contamination(VALUES, REFERENCE, 0.5)


@settings(max_examples=30)
@given(st.integers(0, 10**6), st.sampled_from([1e-6, 1.0, 1e9]))
def test_a_belief_function_with_moments_matches_one_linear_program(seed, unit):
    rng = np.random.default_rng(seed)
    focal, masses = [rng.choice(VALUES, 3) for _ in range(4)], rng.dirichlet(np.ones(4))
    atoms, shares = np.concatenate(focal), np.concatenate([mass * rng.dirichlet(np.ones(3)) for mass in masses])
    mean = shares @ atoms
    std = np.sqrt(shares @ (atoms - mean) ** 2) * rng.choice([1, 1, 0.7])
    rows = np.vstack([np.kron(np.eye(4), np.ones(3)), atoms, (atoms - mean) ** 2])
    program = linprog(np.sin(atoms), A_eq=rows, b_eq=[*masses, mean, std**2])
    belief = nv.Belief([{"on": on * unit, "mass": mass} for on, mass in zip(focal, masses, strict=True)])
    moments = nv.Moments(mean=mean * unit, std=std * unit)
    if program.status:
        with pytest.raises(nv.EmptyAmbiguitySet):
            belief & moments
        return
    for both in (belief & moments, moments & belief):
        law = both.worst_case(lambda d: np.sin(d / unit))
        assert law.expect(lambda d: np.sin(d / unit)) == pytest.approx(program.fun, abs=1e-8)
        assert law.expect(lambda d: d / unit) == pytest.approx(mean)


def test_the_mean_preserving_core_has_one_law_with_the_mean():
    """Property (iii) after equation 3 of Cinfrignini, Lorenzini and Petturiti."""
    mean = REFERENCE @ VALUES
    both = nv.Contamination(VALUES, REFERENCE, 1.0, "mean-preserving") & nv.Moments(mean=mean)
    for payoff in (np.sin, np.cos, np.sqrt):
        law = both.worst_case(payoff)
        assert law.values.tolist() == [5, 100]
        assert law.probabilities == pytest.approx([(100 - mean) / 95, (mean - 5) / 95])


@pytest.mark.parametrize(
    "loose", [nv.Wasserstein([50, 90], 500, (0, 300)), nv.Wasserstein([50], 500, (0, 300), 2), nv.Band([70])]
)
def test_a_set_that_allows_every_law_leaves_the_moments_alone(loose):
    moments = nv.Moments(mean=100, std=30, support=(0, 300))
    assert nv.evaluate(SHOP, loose & moments, 110).value == pytest.approx(nv.evaluate(SHOP, moments, 110).value)


def test_a_known_mean_halves_what_a_type_1_ball_can_do():
    samples, shop = np.array([60, 90, 120, 150.0]), nv.Newsvendor(price=10, cost=4)
    result = nv.evaluate(shop, nv.Wasserstein(samples, 8) & nv.Moments(mean=105), 100)
    assert result.value == pytest.approx(shop.profit(100, samples).mean() - 10 * 8 / 2)
    assert result.shadow_prices == pytest.approx({"radius": -5, "mean": 5})


def test_a_narrower_support_removes_demands_even_where_the_payoff_is_undefined():
    both = nv.Belief({(0, 10, 40): 0.5, (20, 90): 0.5}) & nv.Moments(support=(5, 50))
    assert both.support == (10, 40)
    assert nv.bound(np.log, both).lower == pytest.approx(np.log(200) / 2)


def test_intersections_chain_in_any_order():
    ball, mean, spread = nv.Divergence(VALUES, 0.2, "kl", REFERENCE), nv.Moments(mean=58), nv.Moments(moments={2: 4600})
    chains = [DOUBTED & ball & mean & spread, mean & DOUBTED & spread & ball, (ball & mean) & (spread & DOUBTED)]
    values = [nv.evaluate(SHOP, chain, 70).value for chain in chains]
    assert values == pytest.approx([values[0]] * 3, rel=1e-7)
    assert values[0] > nv.evaluate(SHOP, DOUBTED & mean, 70).value


@pytest.mark.parametrize(
    "inner",
    [
        nv.Divergence(VALUES, 0.05, "kl", REFERENCE),
        nv.Divergence(VALUES, 0.05, "chi-squared", REFERENCE),
        nv.Divergence(VALUES, 0.04, "total-variation", REFERENCE),
        nv.Contamination(VALUES, REFERENCE, 0.2, "mean-preserving"),
    ],
)
def test_the_overlap_with_a_set_that_holds_another_is_the_smaller(inner):
    outer = nv.Contamination([*VALUES, 500], [*REFERENCE, 0], 0.9)
    assert nv.solve(SHOP, outer & inner).value == pytest.approx(nv.solve(SHOP, inner).value, rel=1e-7)


@pytest.mark.parametrize(
    "known",
    [
        nv.Wasserstein([40, 60], 5, (0, 100)),
        nv.Wasserstein([40, 60], 5, (0, 100), type=2),
        nv.Band([30, 60], [0.1, 0.7], [0.4, 0.9], (0, 100)),
    ],
)
def test_a_set_on_an_interval_can_be_kept_to_a_grid(known):
    on_grid = known & nv.Belief({tuple(range(0, 120, 5)): 1})
    assert nv.bound(lambda d: d, on_grid).lower == pytest.approx(nv.bound(lambda d: d, known).lower)


def test_two_bands_make_the_tighter_band():
    both = nv.Band([10], upper=[0.2], support=(0, 50)) & nv.Band([20], [0.5], [0.6], (5, 80))
    found = nv.bound(lambda d: d, both)
    assert (found.lower, found.upper) == pytest.approx((0.2 * 5 + 0.4 * 10 + 0.4 * 20, 0.5 * 20 + 0.5 * 50))


def test_a_known_law_survives_if_it_lies_in_the_other_set():
    law = nv.Discrete(VALUES, REFERENCE)
    assert law & DOUBTED is law
    assert nv.Moments(mean=60.5) & law is law
    both = nv.Moments(mean=100, std=(10, 60)) & stats.gamma(4, scale=25)
    assert nv.solve(SHOP, both).value == nv.solve(SHOP, stats.gamma(4, scale=25)).value


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (nv.Moments(mean=90), "mean = 90: it allows from 32.75 to 80.25"),
        (nv.Moments(mean=78, moments={2: (0, 1e5), 3: (0, 4e5)}), "has mean = 78 and moment 3 in .* together"),
        (nv.Moments(support=(10, 200)), r"support = \[10, 200\]"),
        (nv.Moments(support=(200, 300)), "no demand in common"),
        (nv.Belief({(1, 2): 1}), "no demand is possible in both"),
        (nv.Discrete([100, 5]), "no law in common"),
        (nv.Wasserstein([100], 1, type=2), "no law in common"),
    ],
)
def test_an_empty_intersection_says_what_conflicts(other, words):
    with pytest.raises(nv.EmptyAmbiguitySet, match=words):
        DOUBTED & other


class Ends(nv.AmbiguitySet):
    support = (20, 200)

    def worst_case(self, payoff):
        return nv.Discrete([min(self.support, key=payoff)])


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        (nv.Wasserstein([50], 5), nv.Band([50], [0.5]), "continuum of demands"),
        (nv.Wasserstein([50], 5), nv.Moments(mean=50, std=3), "give the support an upper end"),
        (DOUBTED, nv.Moments(mean=60, mode=80), "a mode or symmetry"),
        (DOUBTED, nv.Discrete([[1, 2]]), "one demand"),
        (Ends(), nv.Moments(mean=60), "mixtures"),
    ],
)
def test_an_intersection_that_is_not_offered_says_why(first, second, words):
    with pytest.raises(nv.InputError, match=words):
        first & second


def test_a_mean_counts_however_narrow_the_demands_are():
    both = nv.Belief({(1e10, 1e10 + 4): 1}) & nv.Moments(mean=1e10 + 1)
    found = nv.bound(lambda d: d > 1e10, both)
    assert (found.lower, found.upper) == pytest.approx((0.25, 0.25))
