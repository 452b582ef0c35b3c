"""The smallest instance of each kind of failure that random problems have turned up."""

from dataclasses import replace

import cvxpy as cp
import numpy as np
import pytest

import nvmodels as nv


@pytest.mark.parametrize("unit", [1e-12, 1e12])
def test_a_callable_utility_has_the_right_slope_where_all_profits_vanish(unit):
    def order(unit):
        attitude = nv.Utility(lambda z: z - 0.8 * np.hypot(z, unit))
        return nv.solve(nv.Portfolio(unit, [0.46 * unit, 0.18 * unit], [0.2 * unit, 0.5 * unit]), known, attitude).order

    known = nv.Discrete([3, 6, 9])
    assert order(unit) == pytest.approx(order(1.0), abs=1e-4)
    assert order(1.0).sum() >= 3


def test_breaking_ties_survives_an_oracle_whose_cuts_are_noisy():
    sources = nv.Portfolio(0.002, [0.00059, 2e-05, 7.3e-05], [0.00081, 0.0017, 0.0014])
    demands, centre, share = [0, 69, 200], np.array([0.58, 1.7e-05, 0.42]), nv.RelativeRegret(ex_post=True)
    conic = nv.FiniteSet(demands, lambda p: [cp.sum(cp.kl_div(p, centre)) <= 0.00089])
    exact = nv.Divergence(demands, 0.00089, "kl", centre / centre.sum())
    assert nv.solve(sources, conic, share).value == pytest.approx(nv.solve(sources, exact, share).value, abs=1e-6)


def test_loose_bounds_on_the_best_profit_are_not_taken_for_an_ill_posed_share():
    class Vague(nv.AmbiguitySet):
        support = (50, 100)

        def worst_case(self, payoff):
            return nv.Discrete([50, 100])

        def _lowest(self, payoff):
            return replace(super()._lowest(payoff), lower=-1e9)

    with pytest.raises(nv.SolverError, match="bounds"):
        nv.solve(nv.Newsvendor(10, 4), Vague(), "ex-post-relative-regret")


@pytest.mark.parametrize("facts", [{"std": (3, np.inf)}, {"std": 30, "moments": {4: (2e8, np.inf)}}])
def test_a_lower_limit_on_the_fastest_growing_fact_costs_nothing_on_an_endless_support(facts):
    shop, rest = nv.Newsvendor(10, 4), {"std": 30} if "moments" in facts else {}
    limited, free = (nv.Moments(mean=100, support=(36, np.inf), **each) for each in (facts, rest))
    assert nv.solve(shop, limited).value == pytest.approx(nv.solve(shop, free).value, rel=1e-7)


def test_several_large_whole_quantities_are_found_without_walking_a_ridge():
    slopes, gradients = [5.71, 3.8, 1.23, -0.94], [[-2.047, -3.522], [-2.187, 3.796], [-1.537, 6.709], [7.418, -2.411]]
    known, attitude = nv.Discrete([3.8e7, 4.6e7, 7.2e7, 8.5e7, 1.06e8, 1.48e8]), nv.Utility("log", wealth=1.7e8)
    whole, free = (nv.solve(nv.AffineModel(slopes, gradients, integer=each), known, attitude) for each in (True, False))
    assert (whole.order == whole.order.round()).all()
    assert whole.value == pytest.approx(free.value, abs=1e-7)


@pytest.mark.parametrize("criterion", ["maximin", nv.CVaR(0.9)])
def test_a_margin_that_is_zero_but_for_rounding_orders_nothing(criterion):
    shop = nv.Newsvendor(0.8, 0.1, processing=0.7)  # 0.8 − 0.7 − 0.1 is 8e-17 in floats
    for known in (nv.Discrete([20, 90]), nv.Moments(mean=67.5, upper_semivariance=(378, np.inf), support=(0, 400))):
        assert nv.solve(shop, known, criterion).order == 0


def test_a_symmetric_set_folds_a_payoff_with_many_stretches():
    shop, known = nv.Newsvendor(10, 7, integer=True), nv.Moments(mean=100.25, support=(40, 160.5), symmetric=True)
    pairs = 100.25 + np.arange(0, 60.26, 0.05)[:, None] * [-1, 1]
    foresight = np.maximum(3 * np.floor(pairs), 10 * pairs - 7 * np.ceil(pairs))
    regret = (foresight - shop.profit(90, pairs)).mean(axis=1).max()
    assert nv.evaluate(shop, known, 90, "ex-post-absolute-regret").value == pytest.approx(regret, rel=1e-7)


def test_a_mild_power_utility_keeps_its_digits_beside_a_far_atom():
    model, known = nv.AffineModel([1.0], [-1.0]), nv.Discrete([4, 1e20], [1 - 1e-30, 1e-30])
    assert nv.evaluate(model, known, 0, nv.Utility("power", aversion=0.5)).value == pytest.approx(4.0)


def test_a_pyomo_solver_takes_a_master_program_whose_value_is_only_rounding():
    shop, known = nv.Newsvendor(1e-05, 2.0000000000000003e-06, min_order=116), nv.Divergence([290], 0.5, "chi-squared")
    assert nv.solve(shop, known, "ex-post-relative-regret", solver="highs").order == pytest.approx(290)


def test_a_tiny_deviation_inside_a_wide_band_is_not_overstepped():
    known = nv.Band([100], [0.3], [0.7], support=(0, 100.001)) & nv.Moments(mean=100, std=1e-3)
    law = nv.solve(nv.Newsvendor(10, 4), known).worst_case
    assert law.expect(lambda d: (d - 100) ** 2) == pytest.approx(1e-6, rel=1e-3)


def test_a_band_that_allows_every_law_is_still_scanned_at_the_size_of_its_data():
    known = nv.Band.kolmogorov_smirnov([0, 3e7, 1e8], radius=1.0)
    found = nv.bound(lambda d: 2 - np.exp(-(((d - 5e7) / 1e7) ** 2)), known)
    assert (found.lower, found.upper) == pytest.approx((1, 2))


def test_a_mode_at_zero_can_be_scanned():
    found = nv.bound(lambda d: 5 + np.minimum(d, 68), nv.Moments(mean=34, mode=0, support=(0, 136)))
    assert (found.lower, found.upper) == pytest.approx((5 + 51 / 2, 5 + 34))


def test_a_share_is_found_where_the_order_balances_laws_of_very_different_sizes():
    laws = nv.Discrete([1, 50], [0.99, 0.01]), nv.Discrete([50, 10_000], [0.7, 0.3])

    class Either(nv.AmbiguitySet):
        support = (1, 10_000)

        def worst_case(self, payoff):
            return min(laws, key=lambda law: law.expect(payoff))

    shop, share = nv.Newsvendor(10, 2), nv.RelativeRegret(ex_post=True)
    found = nv.solve(shop, Either(), share)
    assert [nv.evaluate(shop, law, found.order, share).value for law in laws] == pytest.approx([found.value] * 2)


def test_a_ball_that_reaches_a_demand_of_zero_is_certified_under_a_utility():
    model = nv.AffineModel([0.59, 0.44], [[-0.65], [-0.23]])
    found = nv.solve(model, nv.Wasserstein([15.6], 74, (0, 62.5), 2), nv.Utility("log", wealth=4.5))
    assert (found.order, found.value) == pytest.approx((0, np.log(4.5)))


def test_facts_that_a_law_of_a_very_narrow_set_meets_to_rounding_are_not_refused():
    shop = nv.Newsvendor(10, 4)
    for seed in range(20):
        demands = np.random.default_rng(seed).uniform(20, 120, 3)
        doubt, above = nv.Contamination(demands, None, 1e-9), (demands - demands.mean()).clip(0)
        facts = nv.Moments(mean=demands.mean(), mad=2 * above.mean(), upper_semivariance=(above**2).mean())
        assert nv.solve(shop, doubt & facts).value == pytest.approx(nv.solve(shop, nv.Discrete(demands)).value)


@pytest.mark.parametrize("seed", range(3))
def test_a_conic_set_whose_centre_has_tiny_probabilities_meets_moments(seed):
    demands, shop = np.array([20, 46, 64, 195, 200]), nv.Newsvendor(10, 3)
    centre = np.array([0.45, *np.random.default_rng(seed).uniform(1e-8, 1e-7, 3), 0.55])
    centre /= centre.sum()
    facts = nv.Moments(mean=centre @ demands, moments={3: centre @ demands**3})
    conic = nv.FiniteSet(demands, lambda p: [cp.sum(cp.kl_div(p, centre)) <= 0.034])
    exact = nv.Divergence(demands, 0.034, "kl", centre)
    assert nv.solve(shop, conic & facts).value == pytest.approx(nv.solve(shop, exact & facts).value, rel=1e-7)


def test_a_worst_case_beyond_the_range_of_floats_says_what_to_do():
    with pytest.raises(nv.SolverError, match="narrow the support"):
        nv.solve(nv.Newsvendor(10, 4, min_order=130), nv.Moments().where(lambda d: np.log1p(d / 120), at_least=0.41))


def test_a_program_on_which_the_simplex_method_cycles_still_ends():
    powers = {2: 23243.71728343787, 3: 4648737.519159193, 4: 929746756.2757711}
    powers[5] = (181509733411.93198, 207753982897.88193)
    known = nv.Moments(mean=116.21884067128471, moments=powers, support=(0, 325.3171822178464))
    attitude = nv.Utility("power", aversion=0.30113763114740605, wealth=125582.01984532888)
    found = nv.solve(nv.Newsvendor(26064.326049365354, 4454.299272892361), known, attitude)
    assert found.worst_case.expect(lambda d: d**4) == pytest.approx(powers[4])
