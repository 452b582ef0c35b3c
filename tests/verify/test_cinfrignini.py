"""The closed forms on arrays, and each erratum by exact fractions, without nvmodels."""

from fractions import Fraction

import numpy as np
import pytest

from verify import cinfrignini as forms

DEMAND = [30, 100, 50], [1, 1, 1]
PRICED_OUT = [100, 55, 5], [2, 5, 3]
GRID = [Fraction(k, 4) for k in range(481)]


def profit(order, rival, levels, weights, cost, epsilon):
    """At the price 20, under the law that moves the share ε of the mass to the two ends and keeps the mean."""
    law = [(level, Fraction(weight, sum(weights))) for level, weight in zip(levels, weights, strict=True)]
    top = (sum(level * p for level, p in law) - min(levels)) / (max(levels) - min(levels))
    law = [(x, (1 - epsilon) * p) for x, p in law] + [(max(levels), epsilon * top), (min(levels), epsilon * (1 - top))]
    return order and 20 * sum(p * min(order, Fraction(x * order) / (order + rival)) for x, p in law) - cost * order


def is_equilibrium(orders, cost):
    return all(
        max(profit(order, orders[1 - j], *PRICED_OUT, cost, j) for order in GRID)
        <= profit(orders[j], orders[1 - j], *PRICED_OUT, cost, j)
        for j in (0, 1)
    )


@pytest.mark.parametrize("form", [forms.lower_profit, forms.piecewise_profit, forms.envelope_profit, forms.curvature])
def test_profits_broadcast(form):
    orders, doubts = np.array([[5.0], [40], [90]]), np.array([0, 0.4, 1])
    one_by_one = [[form(order, 20, *DEMAND, 5, 3, doubt) for doubt in doubts] for order in orders[:, 0]]
    assert form(orders, 20, *DEMAND, 5, 3, doubts) == pytest.approx(np.array(one_by_one))


def test_responses_and_equilibria_broadcast():
    costs, rivals = np.array([0.5, 1, 1.5]), np.array([[0.0], [20], [70], [900]])
    replies = [[forms.best_response(rival, *DEMAND, 2, cost, 0.3) for cost in costs] for rival in rivals[:, 0]]
    assert forms.best_response(rivals, *DEMAND, 2, costs, 0.3) == pytest.approx(np.array(replies))
    ranges = [forms.equilibrium_ranges(*DEMAND, 2, cost, [0, 0.1]) for cost in costs]
    assert forms.equilibrium_ranges(*DEMAND, 2, costs, [0, 0.1]) == pytest.approx(np.array(ranges))
    assert ranges[2][0] == pytest.approx([25, 175 / 6])


def test_condition_24_holds_where_the_formula_is_negative_and_the_total_is_a_level():
    assert forms.interior_conditions(*PRICED_OUT, 20, 13, [0, 1]).tolist() == [False, False, True]
    assert forms.interior_orders(*PRICED_OUT, 20, 13, [0, 1])[2] == pytest.approx([52.90, -25.33], abs=0.005)
    assert is_equilibrium((55, 0), 13)
    for total in range(6, 55, 8):  # player 1 gains by a little more, whatever its share
        for own in (0, total // 2, total):
            more, same = (profit(own + step, total - own, *PRICED_OUT, 13, 0) for step in (Fraction(1, 4), 0))
            assert more > same


def test_a_tie_gives_equilibria_that_the_two_curves_and_the_interior_formula_miss():
    assert forms.equilibrium_ranges(*PRICED_OUT, 20, 14, [0, 1]).tolist() == [[55, 55], [0, 0]]
    assert all(is_equilibrium((order, 0), 14) for order in (Fraction(34, 3), 30, 55))
    assert not is_equilibrium((11, 0), 14)


def test_the_root_of_proposition_4_covers_the_rival_s_order():
    best = max(GRID, key=lambda order: profit(order, 40, *DEMAND, 12, Fraction(9, 10)))
    assert float(best) == pytest.approx((100 * 40) ** 0.5 - 40, abs=0.25)


def test_the_first_candidate_of_example_4():
    mean = Fraction(2 * 100 + 4 * 80 + 2 * 30 + 20 + 5, 10)
    assert mean * 10 / (4 * 6) == Fraction(605, 24)
