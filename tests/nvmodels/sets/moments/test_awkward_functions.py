"""Payoffs and facts that strain the scan, the quadrature or the linear solver."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import quad

import nvmodels as nv


@pytest.mark.parametrize("order", [37.9, 37.902, 37.904, 37.91])
def test_a_scan_finds_the_dips_on_both_sides_of_a_kink_in_a_set_that_is_nearly_one_law(order):
    shop = nv.Newsvendor(10, 5.6)
    known = nv.Moments(mean=32.09875200306264, moments={2: 1216.7720585766467, 3: 46124.35917880299})
    found = nv.evaluate(shop, known, order, nv.Utility(lambda money: money / 100))
    assert found.value == pytest.approx(nv.evaluate(shop, known, order).value / 100, abs=1e-8)


def test_a_utility_that_vanishes_at_the_mode_is_averaged_despite_its_rounding():
    shop, known = nv.Newsvendor(10, 1, max_order=51, integer=True), nv.Moments(mean=34, mode=0)
    best = nv.solve(shop, known, nv.Utility("power", aversion=0.6181812838753581, wealth=97.9510536128729))
    assert best.order == 0  # nearly all the demand can be at zero


def test_a_far_end_of_a_unimodal_worst_case_does_not_coarsen_its_quadrature():
    shop, mode, order = nv.Newsvendor(14.7, 3.3, penalty=6.6), 43.0, 100.0
    known = nv.Moments(mean=77, std=43.4, moments={3: 1.0003e6}, support=(13.4, None), mode=mode)

    def utility(money):
        return money - 0.8 * np.hypot(money, 198.9)

    def score(demand):
        return utility(shop.profit(order, demand) - 637.6)

    def mean_up_to(end):
        low, high = sorted((mode, end))
        cuts = [low, *(cut for cut in order * np.geomspace(1, 1e30, 61) if low < cut < high), high]
        return sum(quad(score, a, b)[0] for a, b in pairwise(cuts)) / (high - low)

    found = nv.evaluate(shop, known, order, nv.Utility(utility, wealth=-637.6))
    ends = found.details["uniform_ends"]
    assert found.value == pytest.approx(np.dot(ends["probabilities"], [*map(mean_up_to, ends["values"])]), rel=1e-8)


def test_eight_moments_of_a_heavy_tail_are_solved_when_the_solvers_own_scaling_fails():
    moments = {2: (11605962.346128184, 12957418.356583025), 3: 671435637794.6113, 4: 9.417839663780403e16}
    moments |= {5: 1.6113749928764787e22, 6: 2.9557766153100053e27, 7: 5.6103083897853286e32}
    known = nv.Moments(
        mean=2270.7432728503604, moments=moments | {8: (0, 1.1645573893759895e38)}, support=(923.9176212894312, None)
    )
    aversion, wealth = 2.016079013218866e-06, 4473.259557637719
    best = nv.solve(
        nv.Newsvendor(10, 10, integer=True), known, nv.Utility("exponential", aversion=aversion, wealth=wealth)
    )
    assert (best.order, best.value) == pytest.approx((0, -np.expm1(-aversion * wealth)))  # no order can gain


def test_a_payoff_that_symmetry_cancels_is_averaged_despite_its_rounding():
    mean, order, cost = 3276273.4756, 13105094, 5.0999
    known = nv.Moments(mean=mean, std=411150.3488, mode=mean, symmetric=True)
    share = nv.evaluate(nv.Newsvendor(10, cost), known, order, nv.RelativeRegret(ex_post=True)).value
    assert share == pytest.approx((10 * mean - cost * order) / ((10 - cost) * mean))  # all demand is met


def test_the_rounding_of_a_far_tail_does_not_crowd_the_lowest_dip_out_of_a_scan():
    shop, low = nv.Newsvendor(1750.509045175914, 604.9595618521618, penalty=2449.0963244841632), 99.99670542974152
    known, wealth = nv.Moments(mean=99.99973961302737, support=(low, None)), 65434.92178248488

    def utility(money):
        return money - 0.8 * np.hypot(money, 29792.760311615864)

    found = nv.evaluate(shop, known, 75, nv.Utility(utility, wealth=wealth))
    escaping = 1.8 * shop.penalty * (known.mean - low)  # the rest of the mean is lost at the steepest slope
    assert found.value == pytest.approx(utility(wealth + shop.profit(75, low)) - escaping)


def test_facts_that_are_nearly_one_law_are_solved_when_the_simplex_method_stalls():
    mean, order = 10731366.906104188, 10695741.838972138
    known = nv.Moments(
        mean=mean,
        moments={0.5: 3275.8765090622796, 2: (115162235798995.23, None)},
        probabilities={(0, 12542229.181425165): 0.9999999979806605},
        support=(5980183.012024015, 15925136.526056154),
    )
    variance = 8 * (mean**0.5 - known.moments[0.5]) * mean**1.5  # to second order; Scarf's bound then limits the loss
    loss = 6 * order - nv.evaluate(nv.Newsvendor(10, 4), known, order).value
    assert 0 < loss < 10 * variance / (4 * (mean - order))


def test_a_worst_mean_at_the_end_of_its_range_is_not_taken_for_one_just_inside():
    def share(highest):
        known = nv.Moments(mean=(99.84579937580675, highest), mad=400 / 9)
        return nv.evaluate(nv.Newsvendor(100, 20, integer=True), known, 100, nv.RelativeRegret(ex_post=True))

    at, above = share(100.50296123930026), share(100.50396123930026)
    assert at.shadow_prices["mean"] == pytest.approx((above.value - at.value) / 1e-3, rel=1e-2)
