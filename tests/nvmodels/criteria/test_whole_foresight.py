"""Ex-post regret with whole orders, where the rival's profit is a saw with a tooth for each unit."""

import math

import numpy as np
import pytest
import scipy.special
import scipy.stats
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

import nvmodels as nv
from nvmodels.criteria.regret.brackets.averaged import Averaged, Unimodal
from nvmodels.criteria.regret.brackets.mirrored import Mirrored
from nvmodels.criteria.regret.brackets.plain import Bracket
from nvmodels.criteria.regret.foresight import Saw

SHOP = nv.Newsvendor(10, 4, integer=True)
ABSOLUTE, RELATIVE = nv.AbsoluteRegret(ex_post=True), nv.RelativeRegret(ex_post=True)


def foresight(demands):
    return np.maximum(6 * np.floor(demands), 10 * demands - 4 * np.ceil(demands))


def profit(order, demands):
    return 10 * np.minimum(order, demands) - 4 * order


def encloses(found, truth):
    return found.bounds[0] - 1e-12 * abs(truth) <= truth <= found.bounds[1] + 1e-12 * abs(truth)


def test_whole_orders_bend_perfect_foresight():
    shop, law = nv.Newsvendor(10, 4, integer=True), scipy.stats.uniform(0, 10)
    # Within each unit the rival loses 6·x by rounding down or 4·(1 − x) by rounding up: 1.2 on average.
    assert nv.solve(shop, law, "ex-post-absolute-regret").value == pytest.approx(30 - 1.2 - 18, rel=1e-9)
    found = nv.evaluate(shop, nv.Moments(support=(2.5, 7.7)), 3, "ex-post-absolute-regret")
    assert found.value == pytest.approx(77 - 32 - 18, rel=1e-9)


@pytest.mark.parametrize("mean", [3.0, 300.0, 1e5, 1e9])
def test_an_exponential_law_loses_the_same_share_of_every_tooth(mean):
    def beyond(start):
        """The integral of (d - start) / mean * exp(-d / mean) from `start` to 1."""
        return math.exp(-start / mean) * mean * scipy.special.gammainc(2, (1 - start) / mean)

    rounding = (6 * beyond(0) - 10 * beyond(0.4)) / -math.expm1(-1 / mean)
    found = nv.evaluate(SHOP, scipy.stats.expon(scale=mean), 0, ABSOLUTE)
    assert encloses(found, 6 * mean - rounding)


def test_a_heavy_tail_needs_few_teeth():
    law = scipy.stats.pareto(1.2, scale=5)
    demands = np.arange(5.01, 20_000, 0.02)
    rounding = 0.02 * law.pdf(demands) @ (6 * demands - foresight(demands)) + 1.2 * law.sf(20_000)
    assert nv.evaluate(SHOP, law, 0, ABSOLUTE).value == pytest.approx(6 * law.mean() - rounding, rel=1e-7)


@pytest.mark.parametrize(("shift", "rounding"), [(0.0, 0.0), (0.5, 2.0)])
def test_a_wide_law_on_a_lattice_meets_every_tooth_at_one_place(shift, rounding):
    law = scipy.stats.geom(1e-6, loc=shift)
    assert nv.evaluate(SHOP, law, 0, ABSOLUTE).value == pytest.approx(6 * law.mean() - rounding, rel=1e-10)


@pytest.mark.parametrize("criterion", [ABSOLUTE, RELATIVE])
@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize("order", [30, 95])
def test_moments_match_a_linear_program_over_every_corner(order, symmetric, criterion):
    demands = np.arange(100, 1103) / 20  # the mean, the corners of the saw and their mirror images
    known = nv.Moments(mean=30.05, std=(9, 12), support=(5, 55.1), symmetric=symmetric)
    found = nv.evaluate(SHOP, known, order, criterion)
    share, margin = (1.0, -found.value) if criterion is ABSOLUTE else (found.value, 0.0)
    payoff, squares = profit(order, demands) - share * foresight(demands), (demands - 30.05) ** 2
    payoff = (payoff + payoff[::-1]) / 2 if symmetric else payoff
    lowest = linprog(payoff, [squares, -squares], [144, -81], [demands**0, demands], [1, 30.05]).fun
    assert lowest == pytest.approx(margin, abs=1e-5)


@pytest.mark.parametrize("mean", [60.0, 1e4, 3e8])
def test_many_laws_may_tie_for_the_worst(mean):
    """Against an order of zero, any law on the whole numbers does."""
    known = nv.Moments(mean=mean + 0.3, std=(mean / 2, mean))
    assert encloses(nv.evaluate(SHOP, known, 0, ABSOLUTE), 6 * (mean + 0.3))
    mirrored = nv.Moments(mean=mean + 0.3, mad=mean / 2, symmetric=True)  # a whole number's image loses 1.6
    assert encloses(nv.evaluate(SHOP, mirrored, 0, ABSOLUTE), 6 * (mean + 0.3) - 0.8)


@pytest.mark.parametrize("mode", [20, 3000, 10**7])
def test_a_unimodal_set_averages_the_teeth(mode):
    found = nv.evaluate(SHOP, nv.Moments(support=(mode, 2 * mode), mode=mode), mode, ABSOLUTE)
    assert encloses(found, 3 * mode - 1.2)  # uniform on the whole support
    assert found.worst_case.expect(lambda d: foresight(d) - profit(mode, d)) == pytest.approx(found.value, rel=3e-6)


def test_a_unimodal_set_matches_a_linear_program_over_the_ends_of_uniform_laws():
    demands = np.arange(20_001) / 50
    payoff = profit(150, demands) - foresight(demands)
    areas = np.append(0.0, (payoff[1:] + payoff[:-1]).cumsum() / 100)
    ends, means = np.delete(demands, 5000), np.delete(areas - areas[5000], 5000) / np.delete(demands - 100, 5000)
    moments = [ends**0, (ends - 100) / 2, (ends - 100) ** 2 / 3]
    known = nv.Moments(mean=120, std=50, mode=100, support=(0, 400))
    lowest = linprog(means, A_eq=moments, b_eq=[1, 20, 2900]).fun
    assert nv.evaluate(SHOP, known, 150, ABSOLUTE).value == pytest.approx(-lowest, abs=2e-5)


def test_a_whole_end_that_the_worst_law_can_leave_for_free_gets_no_price():
    known = nv.Moments(mean=6e6, upper_semivariance=(9.8e12, 1.07e13), support=(0, 1.8e7))
    best = nv.solve(nv.Newsvendor(10, 6, integer=True), known, ABSOLUTE)
    assert best.value == pytest.approx(4 * 6e6)  # all of the best profit, wherever the ends lie
    assert best.shadow_prices.get("support low", 0) == best.shadow_prices.get("support high", 0) == 0


@pytest.mark.parametrize(("low", "mean"), [(0, None), (20.2, None), (20.7, None), (20.2, 50), (20.7, 50)])
def test_the_price_of_the_support_is_a_slope_of_the_saw(low, mean):
    def solved(low):
        return nv.evaluate(SHOP, nv.Moments(mean=mean, support=(low, 400)), 300, ABSOLUTE)

    slope = (solved(low + 1e-4).value - solved(low).value) / 1e-4
    assert solved(low).shadow_prices["support low"] == pytest.approx(slope, abs=1e-3)


def test_a_fraction_that_beats_the_rival_does_not_stall_the_search():
    calls = []

    class Sure(nv.AmbiguitySet):
        support = (1.4, 1.4)

        def worst_case(self, payoff):
            calls.append(payoff)
            return nv.Discrete([1.4])

    assert nv.solve(SHOP, Sure(), RELATIVE).value == 1
    assert len(calls) < 40


def test_an_order_of_zero_guarantees_a_share_of_exactly_zero():
    found = nv.solve(nv.Newsvendor(10, 7, salvage=-4.2, integer=True), nv.Moments(mean=58, mad=38.4), RELATIVE)
    assert (found.order, found.value) == (0, 0)


@settings(max_examples=25)
@given(seed=st.integers(0, 10_000))
def test_the_curves_enclose_the_saw_of_any_model(seed):
    random = np.random.default_rng(seed)
    gradients = np.append([2, -3], random.integers(-6, 7, 2))[:, None]
    slopes, offsets = random.integers(-2, 9, 4), random.uniform(0, 60, 4)
    model = nv.AffineModel(slopes, gradients, offsets, integer=True, min_order=2, max_order=25)
    saw, step, centre = Saw(model._pieces(), model._domain()), 0.002, 15.15
    demands = np.arange(step / 2, 2 * centre, step)
    truth = np.max([model._pieces()(np.array([order]), demands) for order in range(2, 26)], axis=0)
    assert saw(demands) == pytest.approx(truth, abs=1e-9)

    def from_the_mode(excess):
        return np.append(excess[demands < 9][::-1].cumsum(), excess[demands > 9].cumsum()) * step + 0.01

    for bracket, weighed in [
        (Bracket(saw, np.empty(0)), lambda excess: excess),
        (Mirrored(saw, centre), lambda excess: excess + excess[::-1]),
        (Averaged(saw, np.array([9.0])), from_the_mode),
        (Unimodal(saw, 9.0, None), from_the_mode),
    ]:
        bracket.draw(random.uniform(0, 30, 2), 1)
        assert weighed(bracket.curve(above=True)(demands) - truth).min() > -1e-9
        assert weighed(truth - bracket.curve(above=False)(demands)).min() > -1e-9
