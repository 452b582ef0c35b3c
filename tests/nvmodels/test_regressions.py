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
