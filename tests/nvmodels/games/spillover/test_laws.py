"""Spillover games with known laws, against sums over a product of grids."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import nvmodels as nv


def game_of(laws, shops=None, share=0.5):
    others = [{f"s{j}": share / (len(laws) - 1) for j in range(len(laws)) if j != i} for i in range(len(laws))]
    shops = shops or [nv.Newsvendor(20, 10)] * len(laws)
    return nv.SpilloverGame(
        nv.Player(f"s{i}", shop, law, spills_to=spills)
        for i, (shop, law, spills) in enumerate(zip(shops, laws, others, strict=True))
    )


def random_shops(rng, count):
    return [
        nv.Newsvendor(20, rng.uniform(2, 17), salvage=rng.uniform(-2, 1), penalty=rng.choice([0, 4]))
        for _ in range(count)
    ]


def joint_demand(game, place, rules, orders):
    """The shop's demand at each node of the product of the rules, and the nodes' probabilities."""
    demands, weights = rules[place]
    for j, (values, probabilities) in enumerate(rules):
        if j != place:
            spill = game.players[j].spills_to[game.names[place]] * (values - orders[j]).clip(0)
            demands, weights = np.add.outer(demands, spill).ravel(), np.outer(weights, probabilities).ravel()
    return demands, weights


def gauss_rule(law, cuts):
    nodes, weights = np.polynomial.legendre.leggauss(6)
    edges = np.union1d(np.linspace(law.ppf(1e-13), law.isf(1e-13), 150), cuts)
    points = edges[:-1, None] + np.diff(edges)[:, None] * (nodes + 1) / 2
    return points.ravel(), (law.pdf(points) * weights * np.diff(edges)[:, None] / 2).ravel()


@given(st.integers(0, 10**6), st.integers(2, 4))
def test_no_player_has_a_better_order_under_discrete_laws(seed, count):
    rng = np.random.default_rng(seed)
    rules = [(rng.integers(0, 90, 5).astype(float), rng.dirichlet(np.ones(5))) for _ in range(count)]
    game = game_of([nv.Discrete(*rule) for rule in rules], random_shops(rng, count), rng.choice([1, rng.random()]))
    found = nv.equilibrium(game)
    for place, player in enumerate(game.players):
        demands, weights = joint_demand(game, place, rules, found.orders)
        best = max(weights @ player.model.profit(order, demands) for order in np.unique(demands))
        assert weights @ player.model.profit(found.orders[place], demands) == pytest.approx(found.values[place])
        assert best - found.values[place] <= 1e-7 * 20 * 90


@settings(max_examples=6)
@given(st.integers(0, 10**6), st.sampled_from([1e-6, 1.0, 1e9]))
def test_no_player_has_a_better_order_under_continuous_laws(seed, unit):
    rng = np.random.default_rng(seed)
    choices = [
        stats.uniform(20 * unit, 50 * unit),
        stats.triang(0.5, 10 * unit, 80 * unit),
        stats.truncnorm(-1, 2, 45 * unit, 18 * unit),
        stats.gamma(4, scale=9 * unit),
    ]
    laws = [choices[pick] for pick in rng.integers(0, 4, 2)]
    game = game_of(laws, random_shops(rng, 2), rng.random())
    found = nv.equilibrium(game)
    rules = [
        gauss_rule(law, np.clip([q, 50 * unit], *law.support())) for law, q in zip(laws, found.orders, strict=True)
    ]
    for place, player in enumerate(game.players):
        demands, weights = joint_demand(game, place, rules, found.orders)
        own, *others = (
            weights @ player.model.profit(found.orders[place] * f, demands) for f in (1, 0.5, 0.998, 1.002, 2)
        )
        assert own == pytest.approx(found.values[place], abs=1e-7 * 1000 * unit)
        assert max(others) - own <= 1e-7 * 1000 * unit


def test_the_reported_error_covers_the_true_one_for_three_shops():
    """Each rival spills nothing or an exponential amount, so demand is a mixture of gamma laws when the share is 1."""
    shop, law = nv.Newsvendor(20, 5), stats.expon(scale=30)
    sender = [nv.Player(name, shop, law, spills_to={"c": 1}) for name in "ab"]
    found = nv.equilibrium(nv.SpilloverGame([*sender, nv.Player("c", shop, law)]))
    order, chances, shapes = found.orders[2], stats.binom(2, 0.25).pmf(range(3)), np.arange(1, 4)
    below, further = (stats.gamma.cdf(order, shapes + extra, scale=30) for extra in (0, 1))
    assert chances @ below == pytest.approx(0.75, abs=1e-7)
    value = 15 * order - 20 * chances @ (order * below - 30 * shapes * further)
    assert abs(found.values[2] - value) <= found.details["integration_error"][2] <= 1e-4
    assert found.unique


def test_lattice_laws_and_continuous_ones_mix():
    laws = [stats.poisson(20), stats.uniform(20, 50), nv.Discrete([10, 40, 90])]
    game = game_of(laws, [nv.Newsvendor(20, 8)] * 3, 1.0)
    found = nv.equilibrium(game)
    rules = [
        (np.arange(90.0), laws[0].pmf(range(90))),
        gauss_rule(laws[1], found.orders[[1]]),
        (laws[2].values, laws[2].probabilities),
    ]
    for place, player in enumerate(game.players):
        demands, weights = joint_demand(game, place, rules, found.orders)
        own, *others = (
            weights @ player.model.profit(found.orders[place] + step, demands) for step in (0, -1, -0.05, 0.05, 1)
        )
        assert own == pytest.approx(found.values[place], abs=2e-4)
        assert max(others) <= own


def test_a_long_lower_tail_is_integrated():
    law = stats.t(3, 50, 5)
    found = nv.equilibrium(game_of([law] * 3, share=0.6))
    draws = law.ppf(stats.qmc.Sobol(3, rng=0).random_base2(15))
    demands = draws[:, 0] + 0.3 * (draws[:, 1:] - found.orders[1:]).clip(0).sum(axis=1)
    assert np.median(demands) == pytest.approx(found.orders[0], abs=0.02)
    assert "P(demand < 0)" in str(found)


def test_limits_and_degenerate_prices_pin_the_order():
    shops = [
        nv.Newsvendor(20, 25),
        nv.Newsvendor(20, 0),
        nv.Newsvendor(20, 5, max_order=30),
        nv.Newsvendor(20, 19, min_order=60),
    ]
    found = nv.equilibrium(game_of([stats.uniform(20, 50)] * 4, shops, 0.3))
    assert found.orders == pytest.approx([0, 70 + 0.1 * (70 + 40 + 10), 30, 60])


def test_performance_gives_a_row_of_the_papers_table():
    known, shop = nv.Moments(support=(20, 70)), nv.Newsvendor(20, 10)
    game = nv.SpilloverGame(nv.Player(a, shop, known, "absolute-regret", {b: 0.5}) for a, b in ["ab", "ba"])
    law = stats.uniform(20, 50)
    for laws in (law, [law, law], {"b": law, "a": law}):
        judged = game.performance({"a": 50, "b": 50}, laws).to_dict()
        row = [judged[name][0] for name in list(judged)[1:-1]]
        assert row == pytest.approx([50, -100, 300, -0.5, 341.33, 6.41, 0.98], abs=0.005)
    assert game.performance([50, 50]).expected_profit is None
    assert "worst absolute regret" in str(game.performance([50, 50]))


def test_performance_is_undefined_where_demand_is_unbounded():
    game = game_of([stats.expon(scale=30), stats.uniform(20, 50)])
    judged = game.performance([10, 20])
    assert judged.worst_profit.tolist() == [-100, 200]
    assert np.isnan([judged.worst_absolute_regret, judged.worst_relative_regret]).all()
    assert judged.deviation_gain.max() == pytest.approx(nv.nash_gap(game, [10, 20]))


@pytest.mark.parametrize(("rival", "own"), list(product([0, 45, 90], [0, 500])))
def test_a_best_response_is_the_critical_quantile(rival, own):
    game = game_of([stats.uniform(20, 50)] * 2)
    order = nv.best_response(game, "s0", [own, rival])
    values, weights = gauss_rule(stats.uniform(20, 50), np.clip([rival, rival + 2 * (order - 20)], 20, 70))
    assert weights @ stats.uniform(20, 50).cdf(order - 0.5 * (values - rival).clip(0)) == pytest.approx(0.5, abs=1e-7)
