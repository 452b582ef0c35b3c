"""The shadow prices of a support's ends, where they can move only one way or a kink lies next to them."""

import numpy as np
import pytest

import nvmodels as nv

SHOP = nv.Newsvendor(10, 4)
SOURCES = nv.Portfolio(10, [3.52, 2.52, 8, 1.12], [4, 4, 0, 6])


def slope_and_answer(solve, facts):
    at, above = (solve(nv.Moments(support=(low, 400), **facts)) for low in (0, 1e-3))
    return (above.value - at.value) / 1e-3, at


@pytest.mark.parametrize("facts", [{}, {"mean": 50}, {"mean": 50, "std": 80}, {"mean": 50, "mad": 70}])
@pytest.mark.parametrize("model", [SHOP, nv.Newsvendor(10, 4, integer=True), nv.Newsvendor(10, 11, penalty=3), SOURCES])
def test_the_price_is_the_slope_upwards_when_an_order_of_zero_sits_on_the_low_end(model, facts):
    slope, best = slope_and_answer(lambda known: nv.solve(model, known), facts)
    assert best.shadow_prices["support low"] == pytest.approx(slope, rel=1e-3, abs=1e-6)


def test_an_order_that_is_held_at_zero_gains_nothing_from_a_higher_low_end():
    held = nv.evaluate(SHOP, nv.Moments(mean=50, std=80, support=(0, 400)), order=0)
    assert held.shadow_prices["support low"] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("model", "facts"),
    [
        (SOURCES, {"mean": 50}),
        (SOURCES, {"mean": 50, "std": 80}),
        (nv.AffineModel([6, 5, 4], [[-5], [8], [4]], [0, 0, 0]), {}),
    ],
)
def test_under_a_utility_the_price_follows_quantities_that_leave_zero_with_the_low_end(model, facts):
    slope, best = slope_and_answer(lambda known: nv.solve(model, known, nv.Utility("log", wealth=5000)), facts)
    assert best.shadow_prices["support low"] == pytest.approx(slope, rel=3e-3)


def test_an_order_just_beneath_the_high_end_of_a_narrow_set_does_not_blur_that_ends_price():
    def best(high):
        known = nv.Moments(mean=111.2650893, upper_semivariance=7.4859698, support=(0, high))
        shop = nv.Newsvendor(10, 0.0806202, salvage=-0.0167829)
        return nv.solve(shop, known, nv.Utility("exponential", aversion=0.0001559, wealth=480.39))

    slope = (best(114.2437).value - best(114.2435).value) / 2e-4
    assert best(114.2436).shadow_prices["support high"] == pytest.approx(slope, rel=1e-2)


def test_an_order_on_the_edge_of_a_utilitys_domain_moves_with_the_low_end():
    def best(low):
        known = nv.Moments(mean=100, std=1, support=(low, 200))
        return nv.solve(SHOP, known, nv.Utility("power", aversion=0.1, wealth=100))

    at = best(10)
    assert at.order == pytest.approx(50)  # wealth + 10·low − 4·order is zero
    assert at.shadow_prices["support low"] == pytest.approx((best(10.001).value - at.value) / 0.001, rel=3e-3)


@pytest.mark.parametrize("shop", [SHOP, nv.Newsvendor(10, 5, penalty=4), nv.Newsvendor(10, 5, integer=True)])
@pytest.mark.parametrize(
    "criterion", ["maximin", "absolute-regret", "relative-regret", nv.CVaR(0.2), nv.Utility("log", wealth=100)]
)
def test_a_support_of_one_point_has_the_slopes_outwards(shop, criterion):
    at, below, above = (
        nv.solve(shop, nv.Moments(support=ends), criterion) for ends in ((70, 70), (69.99, 70), (70, 70.01))
    )
    slopes = {"support low": (at.value - below.value) / 0.01, "support high": (above.value - at.value) / 0.01}
    assert at.shadow_prices == pytest.approx(slopes, rel=5e-3, abs=1e-6)


def test_a_kink_just_above_the_low_end_does_not_blur_its_price():
    def held(low):
        known = nv.Moments(mean=298032.65, support=(low, None))
        return nv.evaluate(SHOP, known, 298031, nv.Utility("exponential", aversion=8e-9))

    slope = (held(298030.77).value - held(298030.75).value) / 0.02
    assert held(298030.76).shadow_prices["support low"] == pytest.approx(slope, rel=1e-4)


def test_a_low_end_of_zero_has_no_price_if_a_binding_root_makes_its_slope_infinite():
    facts = {"mean": 94, "moments": {0.2: 2.196789045162458, 5.2: 164442506124.59332, 6.7: 413724438469437.7}}
    best = nv.solve(nv.Newsvendor(10, 6), nv.Moments(support=(0, 270), **facts))
    assert best.worst_case.values[0] == 0
    assert best.shadow_prices["moment 0.2"] < 0
    assert "support low" not in best.shadow_prices


def test_a_root_that_does_not_bind_leaves_the_price_of_a_low_end_of_zero_alone():
    values, weights = np.array([0.0, 1.0, 3.0, 14.0, 18.0, 29.0]), np.array([0.01, 0.03, 0.24, 0.42, 0.1, 0.2])
    moments = {power: weights @ values**power for power in (0.187, 0.315, 1.49, 2.2)}
    best = nv.solve(nv.Newsvendor(24, 1), nv.Moments(mean=weights @ values, moments=moments, support=(0, 29.5)))
    assert best.order == pytest.approx(29.5)  # so the profit is linear in demand, and only the mean matters
    assert best.shadow_prices["support low"] == pytest.approx(0, abs=1e-6)


def test_a_mode_on_the_low_end_is_priced_with_the_mass_that_sits_on_it():
    def best(mode):
        known = nv.Moments(mean=69, upper_semivariance=275, support=(45, None), mode=mode)
        return nv.solve(nv.Newsvendor(5, 4.4, penalty=5.5), known)

    assert best(45).shadow_prices["mode"] == pytest.approx((best(45.001).value - best(45).value) / 0.001, rel=1e-2)


def test_a_doubtful_price_that_is_zero_is_given_as_such():
    known = nv.Moments(mean=95.741791, upper_semivariance=10979.455538)
    best = nv.solve(nv.Newsvendor(10, 6.269524), known, nv.Utility("log", wealth=1989.022885))
    assert best.order == 0  # and it stays so, whatever the mean
    assert best.shadow_prices["mean"] == pytest.approx(0, abs=1e-9)
