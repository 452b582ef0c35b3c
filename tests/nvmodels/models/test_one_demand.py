"""The models that face one demand, against their definitions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

import nvmodels as nv

KNOWN = nv.Moments(mean=100, std=30)
LAW = nv.Discrete([3.5, 7.2, 12.9, 20.4], [0.2, 0.3, 0.4, 0.1])
amounts = st.integers(0, 12)


@given(
    amounts, st.integers(1, 12), st.integers(-3, 0), amounts, st.integers(0, 3), st.integers(0, 8), st.integers(9, 30)
)
def test_whole_orders_match_a_search_over_all_of_them(price, cost, salvage, penalty, processing, least, most):
    options = {"salvage": salvage - processing, "penalty": penalty, "processing": processing}
    shop = nv.Newsvendor(price, cost, **options, integer=True, min_order=least, max_order=most)
    d, orders = LAW.values, np.arange(least, most + 1)[:, None]
    sold = np.minimum(d, orders)
    profits = (price - processing) * sold + options["salvage"] * (orders - sold) - penalty * (d - sold) - cost * orders
    expected = profits @ LAW.probabilities
    best = nv.solve(shop, LAW)
    assert best.order == orders[np.flatnonzero(expected > expected.max() - 1e-9)[0], 0]
    assert best.value == pytest.approx(expected.max())


@given(st.lists(st.tuples(amounts, st.integers(0, 25), st.floats(0, 50)), min_size=1, max_size=5), st.floats(0, 200))
def test_a_portfolio_meets_demand_as_its_recourse_program_does(sources, demand):
    reservation, execution, order = np.array(sources).T
    recourse = linprog(execution - 20, A_ub=[np.ones(len(order))], b_ub=[demand], bounds=[(0, q) for q in order])
    profit = nv.Portfolio(20, reservation, execution).profit(order, demand)
    assert profit == pytest.approx(-recourse.fun - reservation @ order, abs=1e-5)


def test_the_order_of_the_sources_does_not_matter():
    reservation, execution, shuffle = np.array([6, 3, 1, 5]), np.array([0, 4, 9, 4.5]), [3, 1, 0, 2]
    best = nv.solve(nv.Portfolio(20, reservation, execution), KNOWN)
    assert nv.solve(nv.Portfolio(20, reservation[shuffle], execution[shuffle]), KNOWN).order == pytest.approx(
        best.order[shuffle]
    )
    assert best.order[3] == 0


@pytest.mark.parametrize("criterion", ["maximin", nv.CVaR(0.3)], ids=str)
def test_a_newsvendor_given_as_pieces_is_the_newsvendor(criterion):
    pieces = nv.solve(nv.AffineModel([9, -2], [-3, 8]), KNOWN, criterion)
    shop = nv.solve(nv.Newsvendor(10, 4, salvage=1, penalty=2), KNOWN, criterion)
    assert (pieces.order, pieces.value) == pytest.approx((shop.order, shop.value))


def test_rows_limit_an_affine_models_order():
    model = nv.AffineModel([10, 0], [[-4, -5], [6, 5]], rows=[[1, 0]], limits=[50])
    assert nv.solve(model, KNOWN).order == pytest.approx([50, 50])


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: nv.solve(nv.AffineModel([1, 0], [1, 2]), KNOWN), "unbounded"),
        (lambda: nv.solve(nv.Newsvendor(10, 0), KNOWN), "unbounded"),
        (lambda: nv.solve(nv.Portfolio(10, [0], [1]), KNOWN), "unbounded"),
        (lambda: nv.AffineModel([1, 0], [1]), "one for each piece"),
        (lambda: nv.Portfolio(10, [1, 2], [1]), "one of each"),
        (lambda: nv.Newsvendor(10, 4, min_order=1.2, max_order=1.8, integer=True), "no whole order"),
        (lambda: nv.evaluate(nv.Newsvendor(10, 4), KNOWN, -1), "cannot be negative"),
    ],
)
def test_an_ill_posed_model_is_refused(attempt, words):
    with pytest.raises(nv.InputError, match=words):
        attempt()


def test_a_branch_that_is_empty_by_a_hair_does_not_stop_the_search_for_whole_orders():
    low, limit = [-97241379.31034483, 64827586.20689656], 165310345.62758622
    model = nv.AffineModel(
        [5, -2, -4],
        [[-7, -2], [4, -1], [2, 2]],
        [0, 0, 0],
        integer=True,
        rows=[[0.1, 0.7]],
        limits=[limit],
        min_order=low,
    )
    known = nv.Discrete(
        1e7 * np.r_[0, 3, 9:12, 17, 18, 20, 21, 23, 24, 26, 29, 31, 32, 37, 38, 40:43, 44, 47, 48, 51, 52, 55:59]
    )
    best = nv.solve(model, known, nv.Utility("exponential", aversion=1.558814359833672e-11, wealth=1944827586.2068965))
    assert (best.order % 1 == 0).all()
    assert best.order @ [0.1, 0.7] <= limit * (1 + 1e-12)
