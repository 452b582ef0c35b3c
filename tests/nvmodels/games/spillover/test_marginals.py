"""Spillover games with unknown dependence, against a linear program over joint laws."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

import nvmodels as nv


def worst_profit(game, place, orders, grids, facts):
    """The least expected profit over joint laws on the grids. `facts` gives rows on them: low ≤ row·law ≤ high."""
    points, player = np.array(list(product(*grids))), game.players[place]
    shares = np.array([rival.spills_to.get(player.name, 0.0) for rival in game.players])
    profits = player.model.profit(orders[place], points[:, place] + (points - orders).clip(0) @ shares)
    rows, low, high = (np.array(part, dtype=float) for part in zip(*facts(points), strict=True))
    return linprog(profits, np.vstack([rows, -rows]), np.append(high, -low), [np.ones(len(points))], [1]).fun


def moved(orders, place, order):
    return np.where(np.arange(len(orders)) == place, order, orders)


def cycle(shops, sets, share):
    names = [f"s{i}" for i in range(len(shops))]
    rows = zip(names, shops, sets, np.roll(names, 1), strict=True)
    return nv.SpilloverGame(nv.Player(name, shop, known, spills_to={str(to): share}) for name, shop, known, to in rows)


@settings(max_examples=8)
@given(st.integers(0, 10**6))
def test_no_player_has_a_better_order_under_contaminations(seed):
    rng = np.random.default_rng(seed)
    grids, chances = rng.uniform(0, 100, (3, 4)), rng.dirichlet(np.ones(4), 3)
    shops = [
        nv.Newsvendor(20, rng.uniform(2, 15), penalty=rng.choice([0, 30]), max_order=rng.choice([60, 999]))
        for _ in grids
    ]
    sets = [nv.Contamination(grid, chance, 0.2) for grid, chance in zip(grids, chances, strict=True)]
    spills = [{f"s{j}": rng.uniform(0, 0.5) for j in range(3) if j != i} for i in range(3)]
    game = nv.SpilloverGame(nv.Player(f"s{i}", shops[i], sets[i], spills_to=spills[i]) for i in range(3))

    def facts(points):
        return [(points[:, j] == grids[j, k], 0.8 * chances[j, k], 1) for j, k in product(range(3), range(4))]

    found, anywhere, gains = nv.equilibrium(game), rng.uniform(0, 60, 3), []
    for place, order in enumerate(found.orders):
        trials = np.clip([order, order - 0.01, order + 0.01, 0, 50, 100], 0, shops[place].max_order)
        own, *others = (worst_profit(game, place, moved(found.orders, place, q), grids, facts) for q in trials)
        assert own == pytest.approx(found.values[place], abs=1e-5)
        assert max(others) - own <= 1e-7 * 2000
        reply = moved(anywhere, place, nv.best_response(game, place, anywhere))
        gains.append(worst_profit(game, place, reply, grids, facts) - worst_profit(game, place, anywhere, grids, facts))
    assert nv.nash_gap(game, anywhere) == pytest.approx(max(gains), abs=1e-4)


@settings(max_examples=3)
@given(st.integers(0, 10**6))
def test_no_player_has_a_better_order_under_moments(seed):
    """With a mean and a mean absolute deviation, worst laws lie on the kinks, so a small grid is exact."""
    rng = np.random.default_rng(seed)
    means, deviations = rng.uniform(60, 120, 2), rng.uniform(5, 30, 2)
    sets = [nv.Moments(mean=mean, mad=mad, support=(0, 250)) for mean, mad in zip(means, deviations, strict=True)]
    game = cycle([nv.Newsvendor(10, 2), nv.Newsvendor(10, 9.7)], sets, rng.uniform(0.3, 1))
    found = nv.equilibrium(game)
    grids = [[*np.linspace(0, 250, 11), mean, order] for mean, order in zip(means, found.orders, strict=True)]

    def facts(points):
        spreads = [(abs(points[:, j] - means[j]), deviations[j], deviations[j]) for j in (0, 1)]
        return spreads + [(points[:, j], means[j], means[j]) for j in (0, 1)]

    for place, order in enumerate(found.orders):
        trials = np.clip([order, order - 0.1, order + 0.1, 20, 200], 0, None)
        own, *others = (worst_profit(game, place, moved(found.orders, place, q), grids, facts) for q in trials)
        assert own == pytest.approx(found.values[place], abs=1e-4)
        assert max(others) - own <= 1e-7 * 1000


def test_the_value_under_mean_and_deviation_is_that_of_the_joint_program():
    sets = [nv.Moments(mean=100, std=30, support=(0, 300)), nv.Moments(mean=80, std=25, support=(0, 300))]
    game = cycle([nv.Newsvendor(10, 3), nv.Newsvendor(10, 9)], sets, 0.8)
    found = nv.equilibrium(game)

    def facts(points):
        rows = [(points[:, j] / 100) ** power for j in (0, 1) for power in (1, 2)]
        return zip(rows, *[[1, 1.09, 0.8, 0.7025]] * 2, strict=True)

    on_grid = worst_profit(game, 0, found.orders, [np.linspace(0, 300, 121)] * 2, facts)
    assert 0 <= on_grid - found.values[0] <= 0.3


@pytest.mark.parametrize("unit", [1e-6, 1e9])
def test_without_spillover_each_shop_solves_its_own_problem(unit):
    shop, known = nv.Newsvendor(10, 4), nv.Moments(mean=100 * unit, std=30 * unit)
    found, best = nv.equilibrium(cycle([shop] * 2, [known] * 2, 0.0)), nv.solve(shop, known)
    assert (found.orders[0], found.values[0]) == pytest.approx((best.order, best.value), rel=1e-8)


def test_a_stream_that_is_always_empty_costs_no_accuracy_in_small_units():
    shops = [nv.Newsvendor(4e-5, 2e-5), nv.Newsvendor(4e-5, 1e-6)]
    sets = [nv.Moments(mean=6e-6, support=(0, 8e-6)), nv.Moments(mean=7e-6, mad=2e-6, support=(1e-6, 1.1e-5))]
    found = nv.equilibrium(cycle(shops, sets, 0.2))
    assert (found.orders[0], found.values[0]) == pytest.approx((8e-6, 8e-11), rel=1e-9, abs=0)
