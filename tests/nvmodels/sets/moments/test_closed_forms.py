"""Moment sets against results that are known in closed form."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nvmodels as nv
from benchmarks.accuracy import errors_of_instance

SHOP = nv.Newsvendor(price=10, cost=4)
KNOWN = nv.Moments(mean=100, std=30)


@pytest.mark.parametrize("seed", range(60))
def test_mean_and_any_moment_match_the_closed_form(seed):
    order_error, value_error = errors_of_instance(seed)
    assert order_error < 1e-6
    assert value_error < 1e-8


@given(st.floats(-6, 9), st.floats(-7, 0), st.floats(0.01, 0.45), st.floats(-4, 6))
def test_scarfs_rule_in_any_units(size, narrowness, share, money):
    mean, price = 10**size, 10**money
    std, odds = mean * 10**narrowness, math.sqrt((1 - share) / share)
    best = nv.solve(nv.Newsvendor(price, share * price), nv.Moments(mean=mean, std=std))
    assert best.order == pytest.approx(mean + std / 2 * (odds - 1 / odds), abs=1e-6 * std)
    assert best.value == pytest.approx(price * (1 - share) * (mean - std / odds), abs=1e-11 * price * mean)
    assert best.certificate == "exact"


def test_the_smallest_of_tied_orders_is_returned():
    assert nv.solve(nv.Newsvendor(10, 5), nv.Moments(mean=100, std=100)).order == 0  # all of [0, 100] give zero
    tied = nv.solve(nv.Newsvendor(10, 8), nv.Moments(mean=100, mad=24, support=(40, 200)))  # P(d = 40) is 0.2
    assert (tied.order, tied.value) == pytest.approx((40, 80))


@pytest.mark.parametrize(
    ("function", "known", "lower", "upper"),
    [
        (lambda d: d > 160, KNOWN, 0, 0.2),  # Cantelli
        (lambda d: d >= 400, nv.Moments(mean=100), 0, 0.25),  # Markov
        (lambda d: np.abs(d - 100) >= 60, KNOWN, 0, 0.25),  # Chebyshev
        (lambda d: np.abs(d - 100) >= 60, KNOWN & nv.Moments(mode=100, symmetric=True), 0, 1 / 9),  # Gauss
        (lambda d: d >= 160, KNOWN & nv.Moments(symmetric=True), 0, 1 / 8),
        (lambda d: d**2, nv.Moments(mean=100, support=(50, 200)), 1e4, 1.5e4),  # Jensen, Edmundson and Madansky
        (lambda d: d**3, KNOWN, 10900**2 / 100, math.inf),
        (np.log, nv.Moments(mean=100), -math.inf, math.log(100)),
        (lambda d: d * np.log(d), nv.Moments(mean=100), 100 * math.log(100), math.inf),
        (lambda d: math.exp(d / 100), nv.Moments(mean=100), math.e, math.inf),
        (lambda d: d, nv.Moments(support=(40, None)), 40, math.inf),
        (lambda d: d, nv.Moments(probabilities={(0, 50): 0.3, (80, 90): 0.7}), 56, 78),
        (lambda d: d, nv.Moments(mode=30, support=(0, 100)), 15, 65),
    ],
)
def test_classical_inequalities_are_tight(function, known, lower, upper):
    found = nv.bound(function, known)
    assert (found.lower, found.upper) == pytest.approx((lower, upper), rel=1e-8, abs=1e-9)


def test_a_worst_case_that_is_only_approached_says_so():
    found = nv.evaluate(SHOP, nv.Moments(mean=100), 50)
    assert found.value == pytest.approx(-200)
    assert not found.attained
    assert "only approached" in str(found)
    assert found.worst_case.expect(lambda d: d) == pytest.approx(100)
    assert nv.solve(SHOP, KNOWN).attained


@pytest.mark.parametrize(
    "known",
    [
        nv.Moments(mean=100, std=0),
        nv.Moments(mean=100, moments={3: 1e6}),
        nv.Moments(mean=100, moments={1.5: 1000}),
        nv.Moments(mean=100, support=(100, 300)),
        nv.Moments(mean=100, mad=(0, 0), std=(0, 5)),
        nv.Moments(support=(100, 100)),
        nv.Moments(probabilities={(100, 100): 1}),
        nv.Moments(mean=100, std=0, mode=100, symmetric=True),
    ],
    ids=repr,
)
def test_facts_that_leave_one_demand_order_it(known):
    best = nv.solve(SHOP, known)
    assert (best.order, best.value) == pytest.approx((100, 600), rel=1e-7)


def test_four_moments_of_two_demands_leave_that_law():
    law = nv.Discrete([70, 130], [0.3, 0.7])
    known = nv.Moments(moments={t: law.expect(lambda d, t=t: d**t) for t in (1, 2, 3, 4)})
    best = nv.solve(SHOP, known)
    assert (best.order, best.value) == pytest.approx((130, 600), rel=1e-7)


def test_a_range_of_means_is_worst_at_its_low_end():
    best = nv.solve(SHOP, nv.Moments(mean=(90, 110), std=(10, 30)))
    assert best.value == pytest.approx(540 - 30 * 24**0.5)
    assert best.shadow_prices == pytest.approx({"mean": 6, "std": -(24**0.5)})


@pytest.mark.parametrize("known", [nv.Moments(3e5, 1e-3), nv.Moments(support=(302605.528, 302605.53))], ids=repr)
def test_a_loss_maker_with_very_narrow_demand_orders_nothing(known):
    best = nv.solve(nv.Newsvendor(3.3e-5, 4e-5, max_order=345232.9), known)
    assert (best.order, best.value) == (0, 0)


def test_a_constant_has_exact_bounds():
    found = nv.bound(lambda d: 0 * d, nv.Moments(100, 30, moments={3: 1.3e6}))
    assert (found.lower, found.upper) == (0, 0)


@pytest.mark.parametrize("facts", [{"std": (30, None)}, {"moments": {3: (2e6, None), 4: (5e8, None)}}], ids=str)
def test_a_lower_limit_on_the_fastest_growing_fact_guarantees_nothing(facts):
    best = nv.solve(SHOP, nv.Moments(mean=100, support=(40, None), **facts))
    assert (best.order, best.value) == pytest.approx((40, 240))
    assert best.worst_case.expect(lambda d: d) == pytest.approx(100)
    assert (
        best.worst_case.expect(lambda d: d**2 if "std" in facts else d**4) >= (10900 if "std" in facts else 5e8) - 1e-3
    )


@pytest.mark.parametrize(
    "facts", [{"std": 1e2}, {"std": 1e6}, {"moments": {8: 1e30}}, {"moments": {1.5: 1e4}}], ids=str
)
def test_a_very_heavy_tail_orders_nothing_against_a_law_that_attains_it(facts):
    best = nv.solve(SHOP, nv.Moments(mean=1, **facts))
    assert (best.order, best.value, best.attained) == (0, 0, True)


def test_a_deviation_and_a_second_moment_fix_the_mean():
    assert nv.solve(SHOP, nv.Moments(std=30, moments={2: 10900})).value == pytest.approx(600 - 30 * 24**0.5)
