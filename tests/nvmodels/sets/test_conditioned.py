"""A ball or a band with moments: the exact search for quadratic facts, tiny deviations, and the mean's price."""

import numpy as np
import pytest
from scipy.optimize import linprog

import nvmodels as nv

SAMPLES, SHOP = np.array([30.0, 60.0, 110.0]), nv.Newsvendor(price=10, cost=4)


def wide_sets(top):
    balls = [nv.Wasserstein(SAMPLES, 50, (0, top), power) for power in (1, 2)]
    return [*balls, nv.Band.kolmogorov_smirnov(SAMPLES, radius=0.7, support=(0, top))]


@pytest.mark.parametrize("power", [1, 2])
@pytest.mark.parametrize("std", [27.0, 39.0])
def test_a_ball_with_quadratic_facts_matches_a_transport_program_on_a_grid(power, std):
    shop, grid = nv.Newsvendor(price=10, cost=4, penalty=3), np.tile(np.arange(0, 200.1, 0.25), 3)
    facts = nv.Moments(mean=68, std=std, upper_semivariance=(0, 0.6 * std**2), probabilities={(55, 65): (0.1, 1)})
    found = nv.evaluate(shop, nv.Wasserstein(SAMPLES, 12, (0, 200), power) & facts, 75)
    moved = np.abs(grid - SAMPLES.repeat(len(grid) // 3)) ** power
    limits = [moved, np.maximum(grid - 68, 0) ** 2, -1.0 * (np.abs(grid - 60) <= 5)], [12**power, 0.6 * std**2, -0.1]
    rows = np.vstack([np.kron(np.eye(3), np.ones(len(grid) // 3)), grid, (grid - 68) ** 2])
    program = linprog(shop.profit(75, grid), *limits, rows, [1 / 3] * 3 + [68, std**2])
    assert found.certificate == "exact"
    assert program.fun - 0.02 <= found.value <= program.fun + 1e-6


@pytest.mark.parametrize("known", wide_sets(200) + wide_sets(1e5))
@pytest.mark.parametrize("std", [1e-2, 1e-4, 0.0])
def test_a_tiny_deviation_on_a_wide_support_gives_scarfs_bound(known, std):
    found = nv.evaluate(SHOP, known & nv.Moments(mean=70, std=std), 70)
    assert found.value == pytest.approx(420 - 5 * std, abs=2e-5)
    assert found.worst_case.expect(lambda d: (d - 70) ** 2) == pytest.approx(std**2, rel=1e-2, abs=0)


def test_a_sure_demand_that_the_ball_cannot_reach_is_refused():
    with pytest.raises(nv.EmptyAmbiguitySet, match="a sure demand of 70"):
        nv.Wasserstein(SAMPLES, 20, (0, 200)) & nv.Moments(mean=70, std=0)


def test_a_scan_does_not_chase_rounding_where_the_moments_cancel_the_payoff():
    sizes = []
    known = nv.Band([275], [0.8], support=(40, 270)) & nv.Moments(mean=95, moments={3: 1.23e6})
    law = known.worst_case(lambda d: sizes.append(len(d)) or 0.1 * d)
    assert law.expect(lambda d: d) == pytest.approx(95)
    assert max(sizes) < 10_000


@pytest.mark.parametrize(
    ("known", "deviation"),
    [
        (nv.Divergence([10, 40, 70, 90, 130], 0.3), {"mad": 30}),
        (nv.Divergence([10, 40, 70, 90, 130], 0.3), {"upper_semivariance": 500}),
        (nv.Wasserstein(SAMPLES, 15, (0, 200), 2), {"upper_semivariance": 500}),
    ],
)
def test_the_price_of_the_mean_counts_the_deviations_that_move_with_it(known, deviation):
    below, at, above = (nv.evaluate(SHOP, known & nv.Moments(mean=m, **deviation), 80) for m in (64.95, 65, 65.05))
    assert at.shadow_prices["mean"] == pytest.approx((above.value - below.value) / 0.1, rel=2e-3)


def test_the_mean_has_no_price_where_an_absolute_deviation_bends_at_an_atom():
    known = nv.Belief({(0, 50, 100): 1}) & nv.Moments(mean=50, mad=20)
    assert nv.evaluate(SHOP, known, 50).shadow_prices == pytest.approx({"mad": -5})


@pytest.mark.parametrize(("mean", "is_priced"), [(20, False), (22, True), (25, False)])
def test_a_mean_at_the_limit_of_what_the_set_allows_has_no_price(mean, is_priced):
    known = nv.Belief({(10, 20): 0.5, (30,): 0.5}) & nv.Moments(mean=mean)
    assert ("mean" in nv.solve(SHOP, known).shadow_prices) == is_priced
