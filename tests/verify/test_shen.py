"""The closed forms on arrays, and each erratum by SciPy's adaptive quadrature, without nvmodels."""

import numpy as np
import pytest
import scipy.stats
from scipy.integrate import quad

from verify import shen

LAW = scipy.stats.expon(scale=50)


def cara(rate):
    return (lambda z: 1 - np.exp(-rate * z)), (lambda z: rate * np.exp(-rate * z))


def expected(utility, order, rivals, cost, wealth, law=LAW):
    total = order + rivals
    short = quad(lambda x: utility(wealth + 10 * x * order / total - cost * order) * law.pdf(x), 0, total)[0]
    return short + law.sf(total) * utility(wealth + (10 - cost) * order)


def test_the_roots_broadcast():
    players, costs, marginal = np.array([[2], [5]]), np.array([3.0, 6.0]), cara(0.01)[1]
    one_by_one = [[shen.equilibrium_total(n, 10, cost, 0, LAW, marginal) for cost in costs] for n in players[:, 0]]
    totals = shen.equilibrium_total(players, 10, costs, 0, LAW, marginal)
    assert totals == pytest.approx(np.array(one_by_one))
    assert shen.balance(totals, players, 10, costs, 0, LAW, marginal) == pytest.approx(np.zeros((2, 2)), abs=1e-9)
    assert (shen.matching_total(players, 10, costs, LAW) < shen.centralised_total(10, costs, LAW)).all()


def test_uniform_demand_has_elementary_totals():
    law, players = scipy.stats.uniform(0, 100), np.array([1, 2, 4])
    assert shen.neutral_total(players, 10, 6, law) == pytest.approx(80 * players / (players + 1))
    assert shen.limit_total(10, [6, 7], law) == pytest.approx([80, 60])


def test_the_last_term_of_the_second_derivative_has_the_rivals_total():
    utility, marginal = cara(0.002)
    second = np.dot([expected(utility, order, 30, 5, 600) for order in (19.9, 20, 20.1)], [1, -2, 1]) / 0.01
    repaired = shen.utility_curvature(20, 30, 10, 5, 600, LAW, marginal, lambda z: -0.002 * marginal(z))
    assert second == pytest.approx(repaired, rel=1e-4)


def test_against_large_rivals_utility_falls_from_the_start():
    utility, marginal = cara(0.002)
    values = [expected(utility, order, 200, 5, 600) for order in (0, 0.01, 1, 5, 20, 80)]
    assert (np.diff(values) < 0).all()
    assert (values[1] - values[0]) / 0.01 / marginal(600) == pytest.approx(-2.546, abs=1e-3)
    assert np.isnan(shen.best_response(200, 10, 5, 600, LAW, marginal))


def test_with_little_wealth_utility_rises_up_to_the_edge_of_its_domain():
    law = scipy.stats.gamma(4, scale=12.5)
    assert (np.diff([expected(np.sqrt, order, 15, 2, 30, law) for order in (1, 5, 10, 14, 14.99, 15)]) > 0.002).all()
    assert np.isnan(shen.equilibrium_total(2, 10, 2, 30, law, lambda z: 1 / np.sqrt(z)))


def test_expected_profit_rises_below_the_centralised_total_and_falls_above():
    totals = np.array([10, 20, 50 * np.log(2), 50, 60])
    elementary = (500 * (1 - np.exp(-totals / 50)) - 5 * totals) / 2
    assert shen.expected_profit(totals, 2, 10, 5, LAW) == pytest.approx(elementary)
    assert np.sign(np.diff(elementary)).tolist() == [1, 1, -1, -1]


def test_the_utility_of_corollary_1_has_no_second_factor_p():
    utility, marginal = cara(0.01)
    total = shen.equilibrium_total(2, 10, 5, 0, LAW, marginal)
    assert shen.cara_utility(total, 2, 10, 5, 0, LAW, 0.01) == pytest.approx(
        expected(utility, total / 2, total / 2, 5, 0)
    )


@pytest.mark.parametrize("wealth", [0, 1e3, 1e5])
def test_a_mildly_averse_player_wants_more_than_the_centralised_share_at_any_wealth(wealth):
    half = 25 * np.log(2)
    assert expected(np.log, half + 0.1, half, 5, 1000 + wealth) > expected(np.log, half, half, 5, 1000 + wealth)
