import math

import numpy as np
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar

import nvmodels as nv

SHOP = nv.Newsvendor(10, 4)
COIN = nv.Discrete([0, 100])


@given(power=st.integers(-3, 6), unit=st.integers(-6, 9))
def test_exponential_utility_does_not_overflow(power, unit):
    aversion = 10.0 ** (power - unit)
    found = nv.solve(SHOP, nv.Discrete([0, 100 * 10.0**unit]), nv.Utility("exponential", aversion=aversion))
    assert found.order == pytest.approx(math.log(1.5) / (10 * aversion), rel=1e-6)


@given(aversion=st.floats(0.2, 200), wealth=st.floats(1e-3, 300))
def test_power_utility_meets_its_first_order_condition(aversion, wealth):
    growth = 1.5 ** (1 / aversion)
    found = nv.solve(SHOP, COIN, nv.Utility("power", aversion=aversion, wealth=wealth))
    assert found.order == pytest.approx(wealth * (growth - 1) / (6 + 4 * growth), rel=1e-6)


@pytest.mark.parametrize("function", [np.log, np.sqrt, math.log, lambda z: np.minimum(z, 0.2 * z + 400)])
def test_a_callable_matches_a_direct_search_over_the_corners_of_a_set(function):
    levels, laws = np.array([20, 50, 90]), 0.8 / 3 + 0.2 * np.eye(3)

    def worst(order):
        return (laws @ [function(400 + profit) for profit in SHOP.profit(order, levels)]).min()

    direct = minimize_scalar(lambda order: -worst(order), bounds=(0, 100), options={"xatol": 1e-10})
    found = nv.solve(SHOP, nv.Contamination(levels, None, 0.2), nv.Utility(function, wealth=400))
    assert found.value == pytest.approx(-direct.fun, rel=1e-8)
    assert found.order == pytest.approx(direct.x, abs=1e-3)


def test_an_empty_portfolio_is_found_in_few_steps():
    calls = []

    class Counted(nv.AmbiguitySet):
        support = (0, 100)

        def worst_case(self, payoff):
            calls.append(payoff)
            assert len(calls) < 100
            return nv.Moments(mean=56, support=self.support).worst_case(payoff)

    found = nv.solve(nv.Portfolio(10, [1, 7], [10, 0]), Counted(), nv.Utility("power", aversion=7, wealth=52))
    assert found.order.tolist() == [0, 0]


def test_a_certainty_equivalent_near_zero_is_certified_far_from_the_lowest_profit():
    samples = np.array([55187, 58924, 52507, 59185, 53414, 52507, 62723, 62723, 52507])
    shop, ball = nv.Newsvendor(10, 10, min_order=47880), nv.Wasserstein(samples, 1501, type=2)
    found = nv.solve(shop, ball, nv.Utility("exponential", aversion=2.25e-6))
    utility = found.worst_case.expect(lambda d: -np.expm1(-2.25e-6 * shop.profit(47880, d)))
    assert (found.order, found.value) == (47880, pytest.approx(utility))


def test_a_callable_is_resolved_at_the_size_of_wealth_where_there_is_no_profit():
    utility = nv.Utility(lambda z: z - 0.7 * np.hypot(z, 3e-6), wealth=4e-6)
    assert nv.evaluate(nv.Newsvendor(0, 0), COIN, 0, utility).value == pytest.approx(5e-7)


def test_the_order_stays_inside_the_domain():
    found = nv.solve(SHOP, scipy.stats.gamma(9, scale=11), nv.Utility("log", wealth=300))
    assert 75 - 1e-6 < found.order < 75
    assert "edge" in found.notes[0]


@pytest.mark.parametrize(("wealth", "order"), [(120, 5), (3, 0), (13, 1)])
def test_whole_orders_stay_inside_the_domain(wealth, order):
    assert nv.solve(nv.Newsvendor(10, 4, integer=True), COIN, nv.Utility("log", wealth=wealth)).order == order


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: nv.evaluate(SHOP, COIN, 50, nv.Utility("log", wealth=100)), "this order can end with -100"),
        (lambda: nv.solve(SHOP, COIN, nv.Utility("log")), "even the safest order"),
        (
            lambda: nv.solve(nv.Newsvendor(10, 4, integer=True, min_order=50), COIN, nv.Utility("log", wealth=100)),
            "even the safest order",
        ),
        (lambda: nv.solve(SHOP, scipy.stats.norm(100, 50), nv.Utility("exponential", aversion=10)), "range of a float"),
        (lambda: nv.solve(SHOP, COIN, nv.Utility(np.exp)), "concave"),
        (lambda: nv.solve(SHOP, COIN, nv.Utility(np.negative)), "increasing"),
        (lambda: nv.Utility("exponental", aversion=1), "did you mean 'exponential'"),
        (lambda: nv.Utility("power"), "needs an aversion"),
        (lambda: nv.Utility("log", aversion=2), "has no meaning"),
    ],
)
def test_a_mistake_is_explained(attempt, message):
    with pytest.raises(nv.InputError, match=message):
        attempt()
