"""Each erratum of the two papers by Jiang, Netessine and Savin, confirmed without nvmodels."""

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import dblquad, quad
from scipy.optimize import fsolve

import verify.jiang_asymmetric as asymmetric
import verify.jiang_competition as competition
from verify.jiang_competition.markets import market
from verify.papers import paper

CLAIMS = {claim.id.split("/")[1]: claim for claim in paper("jiang_competition").claims}


def witness(name):
    return market(**CLAIMS[name].erratum.witness)


def stated(name):
    return np.asarray(CLAIMS[name].formula(**CLAIMS[name].erratum.witness))


def demands(m, i, orders):
    grids = np.array(np.meshgrid(*np.linspace(m.A, m.B, 21).T)).reshape(len(m.A), -1).T
    return grids[:, i] + (grids - orders).clip(0) @ m.o[i]


def profits(m, i, own, demand):
    return m.p[i] * np.minimum(own, demand) - m.c[i] * own


def searched_response(m, i, orders, relative=False):
    demand, trials = demands(m, i, orders), np.linspace(0, 120, 2401)
    own, best = profits(m, i, trials[:, None], demand), (m.p[i] - m.c[i]) * demand
    return trials[(own / best if relative else own - best).min(axis=1).argmax()]


def worst_ratio(m, order):
    """(28) at its highest over two-point laws, against which one of the two points is the best order."""
    first, second, chance = np.meshgrid(*[np.linspace(m.A[0], m.B[0], 21)] * 2, np.linspace(0, 1, 21))
    own, *rivals = (
        chance * profits(m, 0, q, first) + (1 - chance) * profits(m, 0, q, second) for q in (order, first, second)
    )
    return (np.maximum(*rivals) / own).max()


def informed_orders(laws):
    """Equation (3), with half of the unmet demand spilling and a critical ratio of one half."""

    def miss(orders, i):
        rival, threshold = laws[1 - i], orders[1 - i]
        spilled = quad(
            lambda x: laws[i].cdf(orders[i] - (x - threshold) / 2) * rival.pdf(x), threshold, rival.support()[1]
        )
        return laws[i].cdf(orders[i]) * rival.cdf(threshold) + spilled[0] - 0.5

    return fsolve(lambda orders: [miss(orders, 0), miss(orders, 1)], [45.2, 27.4], xtol=1e-5)


def test_a_central_planner_beats_the_lowest_demands():
    m, orders = witness("maximin-centralised"), np.array([0, 30])
    total = sum(profits(m, i, orders[i], demands(m, i, orders)) for i in (0, 1))
    assert (stated("maximin-centralised"), total.min()) == (1000, 1200)


@pytest.mark.parametrize("name", ["prop-5a", "relative-monopoly-restated", "prop-10a"])
def test_a_misprinted_equilibrium_has_a_better_deviation_and_its_repair_has_none(name):
    m, relative = witness(name), name != "prop-5a"
    repaired = (competition.relative_equilibrium if relative else competition.absolute_equilibrium)(*m.shops, m.o)
    misses = [
        max(abs(searched_response(m, i, orders, relative) - order) for i, order in enumerate(orders))
        for orders in (stated(name), repaired)
    ]
    assert misses[0] > 1 and misses[1] <= 0.05


def test_the_lemma_gives_the_worst_ratio_and_not_the_highest_profit():
    m = witness("lemma-a2")
    assert worst_ratio(m, 30) == pytest.approx(stated("lemma-a2"))
    assert profits(m, 0, 70, 70) == 700


def test_the_printed_orders_solve_the_informed_game_under_neither_law():
    normal = informed_orders([stats.truncnorm(-25 / 18, 25 / 18, 45, 18), stats.truncnorm(-0.5, 0.5, 25, 10)])
    assert normal == pytest.approx([45.18, 27.24], abs=0.005)
    assert informed_orders([stats.uniform(20, 50), stats.uniform(20, 10)]) == pytest.approx([45.14, 27.63], abs=0.005)


def test_a_shop_can_gain_by_being_less_well_known():
    def expected_profit(width):
        first, second = asymmetric.duopoly([20, 20], [70, 30], [width, 110], 20, 10, [[0, 0.5], [0.5, 0]])
        sales = dblquad(lambda own, rival: min(first, own + max(rival - second, 0) / 2), 20, 30, 20, 70, epsabs=1e-3)
        return 20 * sales[0] / 500 - 10 * first

    assert [expected_profit(100), expected_profit(150)] == pytest.approx([299.31, 306.31], abs=0.01)
