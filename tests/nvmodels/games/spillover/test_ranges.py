"""Spillover games on ranges, against a search over grids of demands and orders."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nvmodels as nv

CRITERIA = ["maximin", "absolute-regret", "ex-post-relative-regret", "relative-regret"]
seeds = st.integers(0, 10**6)


def random_game(seed, criteria=CRITERIA, count=3, unit=1.0, private=False):
    rng, players = np.random.default_rng(seed), []
    for i in range(count):
        criterion, low = rng.choice(criteria), rng.uniform(20, 60)
        high, plain = low + rng.choice([0, 5, 80], p=[0.1, 0.3, 0.6]) * rng.random(), "relative" in criterion
        options = {
            "salvage": rng.uniform(-3, 1),
            "penalty": rng.uniform(0, 0.2 if plain else 40),
            "processing": rng.uniform(0, 1),
            "min_order": unit * rng.uniform(0, 15 if plain else 70),
            "max_order": unit * rng.uniform(70, 90) if plain or rng.random() < 0.5 else None,
        }
        options = {name: value for name, value in options.items() if rng.random() < 0.5}
        if not plain and "min_order" not in options and rng.random() < 0.2:
            options["max_order"] = unit * 15
        shop = nv.Newsvendor(20, rng.uniform(2, 12 if plain else 23), **options)
        shares = rng.dirichlet(np.ones(count - 1)) * rng.choice([1, rng.random()])
        spills = dict(zip((f"s{j}" for j in range(count) if j != i), shares, strict=True))
        believed = unit * (low - rng.uniform(0, 5)), unit * (high + rng.uniform(0, 40))
        known = nv.Moments(support=(unit * low, unit * high))
        players.append(nv.Player(f"s{i}", shop, known, str(criterion), spills, believed if private and i else None))
    return nv.SpilloverGame(players)


def profits(shop, orders, demands):
    sold = np.minimum(orders, demands)
    gains = (shop.price - shop.processing) * sold + shop.salvage * (orders - sold)
    return gains - shop.penalty * (demands - sold) - shop.cost * orders


def searched_scores(player, demands, orders):
    """Each order's criterion, with higher better, at the worst of the demands."""
    shop = player.model
    rivals = np.clip([np.zeros(len(demands)), demands, 10 * demands], shop.min_order, shop.max_order)
    own, best = profits(shop, orders[:, None], demands), profits(shop, rivals, demands).max(axis=0)
    if isinstance(player.criterion, nv.RelativeRegret):
        return (own / best).min(axis=1)
    return (own - best * isinstance(player.criterion, nv.AbsoluteRegret)).min(axis=1)


def demands_of(game, place, unmet, own=None):
    """Every combination of a grid of own demands and of each rival's possible unmet demands."""
    player = game.players[place]
    spills = [rival.spills_to[player.name] * unmet[j] for j, rival in enumerate(game.players) if j != place]
    return np.array([sum(terms) for terms in product(np.linspace(*(own or player.demand.support), 7), *spills)])


def unmet_at(game, orders):
    return [(np.linspace(*p.demand.support, 5) - order).clip(0) for p, order in zip(game.players, orders, strict=True)]


def assert_no_better_order(player, demands, order):
    trials = np.concatenate([[order], np.linspace(0, 2, 401) * demands.max(), order * (1 + np.array([-1e-5, 1e-5]))])
    scores = searched_scores(player, demands, trials.clip(player.model.min_order, player.model.max_order))
    size = 1 if isinstance(player.criterion, nv.RelativeRegret) else 20 * demands.max()
    assert scores.max() - scores[0] <= 1e-10 * size
    return scores[0]


@given(seeds, st.sampled_from([1e-6, 1.0, 1e9]))
def test_no_player_has_a_better_order(seed, unit):
    game = random_game(seed, unit=unit)
    found = nv.equilibrium(game)
    for place, player in enumerate(game.players):
        demands = demands_of(game, place, unmet_at(game, found.orders))
        score = assert_no_better_order(player, demands, found.orders[place])
        sign = -1 if isinstance(player.criterion, nv.AbsoluteRegret) else 1
        assert found.values[place] == pytest.approx(sign * score, rel=1e-9, abs=1e-10 * unit)
    assert nv.nash_gap(game, found.orders) == found.nash_gap


@given(seeds)
def test_best_responses_and_the_gap_hold_at_any_orders(seed):
    game = random_game(seed, CRITERIA[:3])
    wanted = np.random.default_rng(seed).uniform(0, 120, 3)
    orders = np.array(
        [np.clip(q, p.model.min_order, p.model.max_order) for q, p in zip(wanted, game.players, strict=True)]
    )
    gains = []
    for place, player in enumerate(game.players):
        demands = demands_of(game, place, unmet_at(game, orders))
        best = assert_no_better_order(player, demands, nv.best_response(game, player.name, orders))
        gains.append(best - searched_scores(player, demands, orders[[place]])[0])
    assert nv.nash_gap(game, orders) == pytest.approx(max(gains), abs=1e-9)


@given(seeds)
def test_every_type_answers_every_type_of_its_rivals(seed):
    game = random_game(seed, private=True)
    found = nv.equilibrium(game)
    unmet, types = unmet_at(game, found.orders), {}
    for place, player in list(enumerate(game.players))[1:]:
        ends = np.linspace(*player.rivals_believe, 4)
        types[place] = np.array([(low, high) for low in ends for high in ends if low <= high])
        short = (types[place].T - found.strategies[player.name](*types[place].T)).clip(0)
        unmet[place] = np.array([short.min(), short.max()])
        assert found.strategies[player.name](*player.demand.support) == pytest.approx(found.orders[place])
    assert_no_better_order(game.players[0], demands_of(game, 0, unmet), found.orders[0])
    for place, ranges in types.items():
        for own in map(tuple, ranges[::3]):
            order = found.strategies[game.names[place]](*own)
            assert_no_better_order(game.players[place], demands_of(game, place, unmet, own), order)
    assert nv.nash_gap(game, found.orders) <= 1e-9


@given(seeds, st.booleans(), st.sampled_from([1e-6, 1.0, 1e9]))
def test_the_pyomo_form_has_the_same_answer(seed, private, unit):
    game = random_game(seed, CRITERIA[:2], count=4, unit=unit, private=private)
    program, found = nv.formulate(game), nv.equilibrium(game)
    assert list(program.pyomo.order) == list(game.names)
    solved = program.solve()
    assert not found.unique or solved.orders == pytest.approx(found.orders, rel=1e-7, abs=1e-7 * unit)
    assert solved.nash_gap <= 1e-5 * unit


@pytest.mark.parametrize("criterion", CRITERIA)
@pytest.mark.parametrize("order", [30, 200])
def test_a_lone_shop_agrees_with_the_single_decision(criterion, order):
    shop, known = nv.Newsvendor(20, 10, penalty=2, salvage=1), nv.Moments(support=(20, 70))
    game, best = nv.SpilloverGame([nv.Player("a", shop, known, criterion)]), nv.solve(shop, known, criterion)
    found = nv.equilibrium(game)
    assert (found.orders[0], found.values[0]) == pytest.approx((best.order, best.value))
    assert nv.nash_gap(game, [order]) == pytest.approx(
        abs(nv.evaluate(shop, known, order, criterion).value - best.value)
    )


@pytest.mark.parametrize("reach", [1, 7])
def test_a_large_ring_solves_the_papers_equation(reach):
    count, rng = 1500, np.random.default_rng(0)
    highs, costs = rng.uniform(21, 120, count), rng.uniform(0.01, 4, count)
    players = [
        nv.Player(
            str(i),
            nv.Newsvendor(20, cost),
            nv.Moments(support=(20, high)),
            "absolute-regret",
            {str((i + reach) % count): 1},
        )
        for i, (high, cost) in enumerate(zip(highs, costs, strict=True))
    ]
    found = nv.equilibrium(nv.SpilloverGame(players))
    assert found.orders == pytest.approx(
        costs + (1 - costs / 20) * (highs + np.roll((highs - found.orders).clip(0), reach))
    )
    assert found.unique
    assert "and 1,480 more players" in str(found)


def test_a_shop_that_is_indifferent_orders_least_and_spoils_uniqueness():
    first, second = random_game(1, ["maximin"], count=2).players
    found = nv.equilibrium(nv.SpilloverGame([replace(first, model=nv.Newsvendor(10, 10)), second]))
    assert (found.orders[0], found.unique, found.complete) == (0, False, False)


def test_the_pyomo_form_solves_in_small_units_when_a_shop_never_runs_short():
    known = nv.Moments(support=(3.625e-6, 3.625e-6))
    wary = nv.Newsvendor(10, 7.457, penalty=11.53, min_order=2.184e-6)
    first = nv.Player("a", wary, known, "maximin", {"b": 0.6873}, (1.339e-6, 9.813e-6))
    second = nv.Player("b", nv.Newsvendor(10, 6.567, salvage=-3.622), known, "absolute-regret", {"a": 0.1899})
    game = nv.SpilloverGame([first, second])
    assert nv.equilibrium(game, solver="highs").orders == pytest.approx(nv.equilibrium(game).orders, rel=1e-9, abs=0)


@pytest.mark.parametrize("share", [0.0, 0.5])
def test_idle_shops_that_make_the_game_large_change_nothing(share):
    shop, known = nv.Newsvendor(20, 10, penalty=30), nv.Moments(support=(20, 70))
    spills = {"a": {"c": 0.0, "b": 2 * share}, "b": {"a": 2 * share}, "c": {"b": share / 2}}
    players = [nv.Player(name, shop, known, spills_to=table) for name, table in spills.items()]
    idle = [nv.Player(f"idle {place}", shop, known) for place in range(400)]
    small, large = (nv.equilibrium(nv.SpilloverGame(each)) for each in (players, players + idle))
    assert large.orders[:3] == pytest.approx(small.orders, rel=1e-13)
    assert large.unique == small.unique
    with pytest.raises(nv.InputError, match="player 'a': in spills_to, the game has no player named 'c'"):
        nv.SpilloverGame(players[:2] + idle)


@pytest.mark.parametrize("width", [1e-4, 1e-6, 1e-8])
@pytest.mark.parametrize("criterion", ["maximin", "absolute-regret"])
def test_the_pyomo_form_solves_where_ranges_are_as_narrow_as_a_solvers_tolerance(width, criterion):
    narrow = nv.Player("a", nv.Newsvendor(10, 3), nv.Moments(support=(100, 100 + width)), criterion, {"b": 0.4})
    sure = nv.Player("b", nv.Newsvendor(10, 2, penalty=0.1), nv.Moments(support=(100, 100)), criterion, {"a": 0.5})
    game = nv.SpilloverGame([narrow, sure])
    assert nv.equilibrium(game, solver="highs").orders == pytest.approx(nv.equilibrium(game).orders, rel=2e-8)


def test_the_ranges_of_a_unique_equilibrium_hold_the_orders_that_a_solver_gave():
    shops = [
        ("a", nv.Newsvendor(7.2, 1.5), (34.594, 34.644), "absolute-regret", {"b": 0.7, "c": 0.3}),
        ("b", nv.Newsvendor(7.2, 2.7, penalty=2), (0, 69.3), "maximin", {}),
        ("c", nv.Newsvendor(7.2, 1.8), (34.66085, 34.6611), "absolute-regret", {"a": 0.1, "b": 0.37}),
    ]
    game = nv.SpilloverGame(
        [nv.Player(name, shop, nv.Moments(support=ends), *rest) for name, shop, ends, *rest in shops]
    )
    found = nv.equilibrium(game, solver="highs")
    assert (found.order_ranges == found.orders[:, None]).all()
    assert found.orders == pytest.approx(nv.equilibrium(game).orders, rel=1e-7)
