"""Degenerate games, the comparison with one owner, the program, and bad input."""

import json
import math
import pickle

import numpy as np
import pyomo.environ as pyo
import pytest
import scipy.stats

import nvmodels as nv

SHOP = nv.Newsvendor(10, 6)
DOUBT = nv.Contamination([100, 80, 30, 20, 5], [0.2, 0.4, 0.2, 0.1, 0.1], 0.9, "mean-preserving")


def alike(count, shop=SHOP, demand=DOUBT, criterion="maximin"):
    return nv.ProportionalGame(nv.Player(f"shop{place}", shop, demand, criterion) for place in range(count))


def unlike(*shops, demand=DOUBT):
    return nv.ProportionalGame(nv.Player(f"shop{place}", shop, demand) for place, shop in enumerate(shops))


@pytest.mark.parametrize("criterion", ["maximin", nv.CVaR(0.6), nv.Utility("power", aversion=2, wealth=400)])
@pytest.mark.parametrize("demand", [DOUBT, scipy.stats.gamma(4, scale=9)], ids=["contamination", "gamma"])
def test_one_player_is_a_newsvendor(demand, criterion):
    solved, best = nv.equilibrium(alike(1, SHOP, demand, criterion)), nv.solve(SHOP, demand, criterion)
    assert (solved.orders[0], solved.values[0]) == pytest.approx((best.order, best.value), rel=1e-7)


def test_a_tie_gives_a_stretch_of_totals():
    solved = nv.equilibrium(unlike(nv.Newsvendor(10, 5), nv.Newsvendor(10, 11), demand=nv.Discrete([10, 30])))
    assert solved.total_range == (10, 30)
    assert solved.vertices().tolist() == [[10, 0], [30, 0]]
    assert solved.priced_out == ("shop1",)


def test_nobody_orders_a_product_that_cannot_make_money():
    game = alike(3, nv.Newsvendor(5, 6))
    solved = nv.equilibrium(game)
    assert solved.unique
    assert solved.orders.tolist() == solved.values.tolist() == [0, 0, 0]
    assert game.efficiency_loss() == 0


def test_known_demand_is_split_in_any_way_that_leaves_nobody_wanting_more():
    solved = nv.equilibrium(alike(3, demand=nv.Discrete([90])))  # at the level, (1 − share)·10 ≤ 6
    assert solved.orders == pytest.approx([100 / 3] * 3)
    solved = nv.equilibrium(alike(2, demand=nv.Discrete([90])))
    assert solved.vertices() == pytest.approx(np.array([[36, 54], [54, 36]]))


def test_limits_on_the_orders_hold():
    shops = nv.Newsvendor(10, 2, max_order=20), nv.Newsvendor(10, 9, min_order=5), nv.Newsvendor(10, 2)
    solved = nv.equilibrium(unlike(*shops, demand=nv.Discrete([40])))
    assert solved.orders == pytest.approx([20, 5, math.sqrt(200 * 25) - 25])


def test_cvar_is_the_mean_of_the_lowest_demands():
    tail = nv.equilibrium(alike(3, nv.Newsvendor(10, 4), scipy.stats.uniform(0, 100), nv.CVaR(0.5)))
    assert tail.orders.sum() == pytest.approx(0.6 * 50 * 6 / 4)  # (Q/50)·(1 + 1/3)/2 = 0.6


def test_orders_stop_at_the_edge_of_a_utility_s_domain():
    game = alike(2, nv.Newsvendor(10, 2), scipy.stats.gamma(9, scale=10), nv.Utility("power", aversion=0.5, wealth=30))
    assert nv.equilibrium(game).orders == pytest.approx([15, 15])
    with pytest.raises(nv.InputError, match=r"player 'shop0'.*wealth"):
        nv.nash_gap(game, [16, 15])


def test_a_utility_needs_no_wealth_if_profit_is_sure():
    def total(wealth):
        game = alike(2, nv.Newsvendor(10, 4), scipy.stats.uniform(20, 50), nv.Utility("log", wealth=wealth))
        return nv.equilibrium(game).orders.sum()

    assert total(0) == pytest.approx(total(1e-7), rel=1e-7)


def test_high_aversion_does_not_overflow():
    game = alike(2, demand=nv.Discrete([2000, 7000]), criterion=nv.Utility("exponential", aversion=5))
    assert nv.equilibrium(game).orders.sum() == pytest.approx(2000 + np.log(4) / 25, abs=1e-4)


def test_negative_demand_counts_as_none_and_the_result_says_so():
    law = scipy.stats.norm(30, 30)
    solved = nv.equilibrium(alike(2, nv.Newsvendor(10, 0.1), law))
    assert solved.orders[0] == pytest.approx(100 * law.expect(lambda d: d, lb=0) / 4)
    assert "negative demand" in str(solved)


def test_competition_among_neutral_shops_on_uniform_demand():
    game = alike(4, nv.Newsvendor(10, 5), scipy.stats.uniform(0, 100))
    total = 2 * 4 / 5 * 50
    assert nv.equilibrium(game).orders.sum() == pytest.approx(total)
    assert (game.centralised().total, game.centralised().profit) == pytest.approx((50, 125))
    assert game.efficiency_loss() == pytest.approx(1 - (5 * total - total**2 / 20) / 125)
    assert game.offsetting_players() == 1


def test_the_offsetting_number_separates_too_little_from_too_much():
    def game(count):
        cautious = nv.Utility("exponential", aversion=0.08)
        return nv.ProportionalGame(
            nv.Player(str(place), nv.Newsvendor(10, 4), scipy.stats.uniform(20, 50), cautious) for place in range(count)
        )

    number = game(2).offsetting_players()
    fewer, more = (nv.equilibrium(game(count)).orders.sum() for count in (math.floor(number), math.ceil(number)))
    assert fewer < 50 < more


def test_no_orders_earn_more_than_the_owner_s():
    rng = np.random.default_rng(0)
    game = nv.ProportionalGame(
        nv.Player(str(cost), nv.Newsvendor(10, cost), nv.Discrete(rng.uniform(0, 100, 4))) for cost in (4, 5, 6)
    )
    best = game.centralised()
    assert game.profits(best.orders).sum() == pytest.approx(best.profit)
    assert max(game.profits(orders).sum() for orders in rng.uniform(0, 4, (300, 3)) ** 3) < best.profit
    with pytest.raises(nv.InputError, match="all alike"):
        game.offsetting_players()


def test_a_limit_that_binds_the_owner_of_unlike_shops_is_refused():
    game = unlike(nv.Newsvendor(10, 2, max_order=5), SHOP)
    with pytest.raises(nv.InputError, match="'shop0': max_order = 5"):
        game.centralised()
    assert nv.equilibrium(game).to_dict()["centralised"] is None


def test_the_result_prints_pickles_and_is_json():
    solved = pickle.loads(pickle.dumps(nv.equilibrium(unlike(SHOP, SHOP, nv.Newsvendor(10, 9)))))
    assert "priced out  shop2" in str(solved)
    assert json.loads(json.dumps(solved.to_dict()))["centralised"]["total"] == 30


@pytest.mark.parametrize("seed", range(10))
def test_highs_finds_an_equilibrium_within_the_same_ranges(seed):
    rng = np.random.default_rng(seed)
    unit = 10.0 ** rng.integers(-3, 7)
    game = nv.ProportionalGame(
        nv.Player(name, nv.Newsvendor(10, rng.uniform(2, 7)), nv.Contamination(unit * rng.integers(0, 9, 4), None, 0.2))
        for name in "abc"
    )
    low, high = nv.equilibrium(game).order_ranges.T
    orders = nv.equilibrium(game, solver="highs").orders
    assert orders == pytest.approx(np.clip(orders, low, high), abs=1e-7 * unit)


def test_an_objective_on_the_pyomo_model_reaches_the_end_of_the_segment():
    program = nv.formulate(alike(2))
    model = program.pyomo
    for objective in model.component_objects(pyo.Objective):
        objective.deactivate()
    model.largest = pyo.Objective(expr=model.share["shop0"], sense=pyo.maximize)
    assert program.solve().orders == pytest.approx(nv.equilibrium(alike(2)).vertices()[1])


def test_a_nonlinear_system_prints_and_says_why_it_has_no_pyomo_form():
    program = nv.formulate(alike(2, criterion=nv.Utility("exponential", aversion=0.01)))
    assert "Σ s = 1" in str(program)
    with pytest.raises(nv.InputError, match="'shop0' has a utility"):
        _ = program.pyomo


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"model": nv.Newsvendor(10, 6, penalty=1)}, "penalty = 1"),
        ({"model": nv.Newsvendor(10, 6, integer=True)}, "integer"),
        ({"model": nv.Newsvendor(10, 6, salvage=6)}, "unbounded"),
        ({"model": nv.Newsvendor(10, 6, salvage=7)}, "unbounded"),
        ({"model": nv.Newsvendor(0, 0)}, "unbounded"),
        ({"criterion": "absolute-regret"}, "criterion"),
        ({"criterion": nv.Utility("log", wealth=-1)}, "wealth = -1"),
        ({"spills_to": {"other": 0.5}}, "spills_to"),
        ({"rivals_believe": (0, 200)}, "rivals_believe"),
    ],
)
def test_what_the_game_cannot_take_is_refused_by_the_player_s_name(arguments, message):
    players = [
        nv.Player("other", SHOP, DOUBT),
        nv.Player(**{"name": "odd", "model": SHOP, "demand": DOUBT} | arguments),
    ]
    with pytest.raises(nv.InputError, match=f"player 'odd': .*{message}"):
        nv.equilibrium(nv.ProportionalGame(players))
