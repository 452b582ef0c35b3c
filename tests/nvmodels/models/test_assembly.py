import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

import nvmodels as nv

PLANT = nv.Assembly(prices=[18, 12], costs=[2, 1], common_cost=3)


def amounts(size):
    return st.lists(st.integers(0, 12), min_size=size, max_size=size)


@given(amounts(2), amounts(3), amounts(3), amounts(2))
def test_profit_is_that_of_the_best_assembly_plan(prices, costs, order, demand):
    most = np.minimum(demand, order[:2])
    plan = linprog(np.negative(prices), A_ub=[[1, 1]], b_ub=[order[2]], bounds=[(0, most[0]), (0, most[1])])
    profit = nv.Assembly(prices, costs[:2], costs[2]).profit(order, demand)
    assert profit == pytest.approx(-plan.fun - np.dot(costs, order))


@pytest.mark.parametrize("unit", [1e-6, 1, 1e9])
def test_scenarios_give_the_optimum_of_the_two_stage_program(unit):
    demands = np.random.default_rng(0).gamma([9, 4], [1, 4], (40, 2))
    count, each = len(demands), np.eye(len(demands))
    sales = np.vstack([np.eye(2 * count), np.hstack([each, each])])
    two_stage = linprog(
        np.concatenate([[2, 1, 3], -np.repeat([18, 12], count) / count]),
        A_ub=np.hstack([-np.repeat(np.eye(3), count, axis=0), sales]),
        b_ub=np.zeros(3 * count),
        bounds=[(0, None)] * 3 + [(0, most) for most in demands.T.ravel()],
    )
    assert nv.solve(PLANT, nv.Discrete(unit * demands)).value == pytest.approx(-unit * two_stage.fun, rel=1e-10)


def test_one_number_stands_for_both_products():
    assert pickle.loads(pickle.dumps(nv.Assembly(15, 1, 2))) == nv.Assembly([15, 15], [1, 1], 2)


def test_a_free_product_is_unbounded_only_if_its_demand_is():
    plant = nv.Assembly(prices=15, costs=[0, 1], common_cost=0)
    with pytest.raises(nv.InputError, match=r"unbounded: costs\[0\] = common_cost = 0"):
        nv.solve(plant, nv.Covariance(mean=10, std=2))
    assert nv.solve(plant, nv.Covariance(mean=10, std=[0, 2])).order[0] == pytest.approx(10)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: nv.Assembly([1, 2, 3], 1, 1), r"prices = \[1, 2, 3\] must have two numbers"),
        (lambda: nv.Assembly(5, [1, -1], 1), r"costs\[1\] = -1 cannot be negative"),
        (lambda: nv.Assembly(5, 1, "one"), "common_cost must be a number"),
        (lambda: nv.solve(PLANT, nv.Discrete([1, 2])), "Assembly faces 2 demand"),
        (lambda: nv.evaluate(PLANT, nv.Covariance(10, 2), [1, 2]), "must have 3 quantities"),
        (lambda: PLANT.profit([1, 1, 1], [1, 2, 3]), "must be a pair of demands"),
    ],
)
def test_a_mistake_is_named(mistake, message):
    with pytest.raises(nv.InputError, match=message):
        mistake()
