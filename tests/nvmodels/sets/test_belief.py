from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nvmodels as nv

VALUES, REFERENCE = np.array([100, 80, 30, 20, 5.0]), np.array([0.2, 0.4, 0.2, 0.1, 0.1])


@settings(max_examples=25)
@given(st.integers(0, 10**6))
def test_the_worst_case_is_the_best_choice_of_one_demand_from_each_focal_set(seed):
    rng = np.random.default_rng(seed)
    focal, masses = [rng.choice(VALUES, rng.integers(1, 4)) for _ in range(4)], rng.dirichlet(np.ones(4))
    known = nv.Belief([{"on": on, "mass": mass} for on, mass in zip(focal, masses, strict=True)])
    expectations = [masses @ np.sin(np.array(choice)) for choice in product(*focal)]
    found = nv.bound(np.sin, known)
    assert (found.lower, found.upper) == pytest.approx((min(expectations), max(expectations)), abs=1e-12)


def test_the_order_may_lie_between_demands_when_the_payoff_is_not_monotone():
    best = nv.solve(nv.Newsvendor(price=10, cost=4, penalty=15), nv.Belief({(30, 80): 1.0}))
    assert best.order == pytest.approx(60)  # where 300 − 4q meets 21q − 1200
    assert best.value == pytest.approx(60)


def test_the_vacuous_contamination_puts_epsilon_on_the_worst_demand():
    lowest = nv.bound(np.sin, nv.Contamination(VALUES, REFERENCE, 0.3)).lower
    assert lowest == pytest.approx(0.7 * REFERENCE @ np.sin(VALUES) + 0.3 * np.sin(VALUES).min())


def test_the_mean_preserving_masses_are_those_of_the_paper():
    masses = nv.mobius(nv.Contamination(VALUES, REFERENCE, 1.0, "mean-preserving"))
    mean = REFERENCE @ VALUES
    assert masses == pytest.approx(
        {
            (100,): (mean - 5) / 95,
            (5, 20, 30): (80 - mean) / 75,
            (5, 20, 30, 80): (100 - mean) / 95 - (80 - mean) / 75,
        }
    )


@pytest.mark.parametrize("epsilon", [0, 0.4, 1])
def test_the_mean_preserving_contamination_keeps_the_lowest_mean(epsilon):
    known = nv.Contamination(VALUES, REFERENCE, epsilon, "mean-preserving")
    assert nv.bound(lambda d: d, known).lower == pytest.approx(REFERENCE @ VALUES)


def test_a_contaminant_may_bring_demands_of_its_own():
    law = nv.Contamination([20, 10], [0.75, 0.25], 0.2, by={(0, 10): 0.5, (50,): 0.5}).worst_case(lambda d: d)
    assert law.values.tolist() == [0, 10, 20, 50]
    assert law.probabilities == pytest.approx([0.1, 0.2, 0.6, 0.1])


def test_values_may_come_in_any_order_and_repeat():
    shop = nv.Newsvendor(price=10, cost=4, penalty=5)
    tidy = nv.solve(shop, nv.Contamination([10, 20, 40], [0.25, 0.5, 0.25], 0.3, "mean-preserving"))
    shuffled = nv.solve(shop, nv.Contamination([20, 40, 10, 20], None, 0.3, "mean-preserving"))
    assert (shuffled.order, shuffled.value) == pytest.approx((tidy.order, tidy.value))


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: nv.Belief({(10,): 0.5, (20,): 0.6}), "masses must sum to 1"),
        (lambda: nv.Belief({(10,): -0.5, (20,): 1.5}), "cannot be negative"),
        (lambda: nv.Belief({(): 1.0}), "is empty"),
        (lambda: nv.Belief([{"on": [10], "mas": 1}]), "did you mean 'mass'"),
        (lambda: nv.Belief(3), "masses must be a list"),
        (lambda: nv.Contamination([10, 20]), "epsilon is missing"),
        (lambda: nv.Contamination([10, 20], None, 1.5), "epsilon = 1.5 must be at most 1"),
        (lambda: nv.Contamination([10, 20], None, 0.5, "vacous"), "did you mean 'vacuous'"),
    ],
)
def test_a_mistake_is_named(build, words):
    with pytest.raises(nv.InputError, match=words):
        build()
