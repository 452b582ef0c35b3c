import numpy as np
import pytest
from scipy import stats

import nvmodels as nv

PLANT = nv.Assembly(prices=[18, 12], costs=[2, 1], common_cost=3)
LAW = nv.BivariateNormal(mean=[10, 16], std=[2, 3], correlation=-0.3)


def profits_on_a_lattice(order, correlation):
    """Profits at 2¹⁷ evenly spread draws of the law."""
    scores = stats.norm.ppf(stats.qmc.Sobol(2, seed=0).random_base2(17))
    mixed = scores @ np.array([[1, correlation], [0, np.sqrt(1 - correlation**2)]])
    return PLANT.profit(order, [10, 16] + mixed * [2, 3])


@pytest.mark.parametrize("correlation", [-1, -0.3, 0.9, 1])
def test_expected_profit_matches_sampling(correlation):
    result = nv.evaluate(PLANT, nv.BivariateNormal(LAW.mean, LAW.std, correlation), [11, 18, 26])
    assert result.value == pytest.approx(profits_on_a_lattice(result.order, correlation).mean(), rel=2e-5)


@pytest.mark.parametrize("unit", [1e-6, 1, 1e9])
def test_equal_demands_give_the_normal_fractile(unit):
    fractile = stats.norm(10, 2.5).ppf(12 / 15)
    order = nv.solve(nv.Assembly(15, 1, 2), nv.BivariateNormal(10 * unit, 2.5 * unit, 1)).order
    assert order / unit == pytest.approx([fractile, fractile, 2 * fractile], rel=1e-6)


def test_no_step_improves_the_best_order_and_it_beats_the_robust_guarantee():
    best = nv.solve(PLANT, LAW)
    for step in np.vstack([np.eye(3), -np.eye(3)]):
        assert nv.evaluate(PLANT, LAW, best.order + 1e-4 * step).value < best.value
    assert best.value > nv.solve(PLANT, nv.Covariance(LAW.mean, LAW.std, LAW.correlation)).value


def test_cvar_and_utility_match_sampling():
    profits = np.sort(profits_on_a_lattice([11, 18, 26], LAW.correlation))
    tail = nv.evaluate(PLANT, LAW, [11, 18, 26], nv.CVaR(tail=0.25))
    assert tail.value == pytest.approx(profits[: len(profits) // 4].mean(), rel=5e-5)
    utility = nv.evaluate(PLANT, LAW, [11, 18, 26], nv.Utility("exponential", aversion=0.01))
    assert utility.value == pytest.approx(1 - np.exp(-0.01 * profits).mean(), rel=2e-5)


def test_any_function_has_its_expectation():
    found = nv.bound(lambda demands: demands.sum(axis=1) > 30, LAW)
    assert found.lower == pytest.approx(stats.norm(26, np.sqrt(4 + 9 - 3.6)).sf(30), abs=1e-8)


def test_a_scipy_law_is_the_same_law():
    frozen = stats.multivariate_normal([10, 16], [[4, -1.8], [-1.8, 9]])
    assert nv.evaluate(PLANT, frozen, [11, 18, 26]).value == pytest.approx(nv.evaluate(PLANT, LAW, [11, 18, 26]).value)
    with pytest.raises(nv.InputError, match="multivariate_normal with two"):
        nv.solve(PLANT, stats.multivariate_normal([1, 2, 3]))


def test_a_result_says_when_negative_demand_is_likely():
    assert "negative with probability 0.159" in nv.evaluate(PLANT, nv.BivariateNormal(10, 10), [5, 5, 8]).notes[0]
    assert not nv.evaluate(PLANT, LAW, [5, 5, 8]).notes
