"""Equilibria of seeded random games, held against a search that shares no code with the solver."""

import numpy as np
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st

import nvmodels as nv


class Scenarios(nv.AmbiguitySet):
    support = (0, 100)

    def __init__(self, laws):
        self.laws = laws

    def worst_case(self, payoff):
        return min(self.laws, key=lambda law: law.expect(payoff))


def discrete(rng):
    values, weights = rng.integers(0, 11, 4) * 10.0, rng.dirichlet(np.ones(4))
    return nv.Discrete(values, weights), lambda f, total: weights @ f(values)


def contamination(rng):
    values, weights, doubt = rng.uniform(0, 100, 4), rng.dirichlet(np.ones(4)), rng.random()
    known = nv.Contamination(values, weights, doubt)
    return known, lambda f, total: (1 - doubt) * weights @ f(values) + doubt * f(values).min()


def uniform(rng):
    low, width = rng.uniform(0, 30), rng.uniform(20, 70)
    nodes, weights = np.polynomial.legendre.leggauss(40)

    def expect(f, total):
        below = np.clip(total - low, 0, width)
        return (below * weights @ f(low + below * (nodes + 1) / 2) / 2 + (width - below) * f(low + width)) / width

    return scipy.stats.uniform(low, width), expect


def scenarios(rng):
    known, means = zip(*(discrete(rng) for _ in range(3)), strict=True)
    return Scenarios(known), lambda f, total: min(mean(f, total) for mean in means)


def mean_and_range(rng):
    """A concave payoff is worst on the two ends."""
    share = rng.uniform(0.3, 0.8)
    return nv.Moments(mean=10 + 90 * share, support=(10, 100)), lambda f, total: (1 - share) * f(10) + share * f(100)


def scarf(rng):
    mean, std = rng.uniform(40, 80), rng.uniform(5, 30)

    def expect(f, total):
        top = (mean**2 + std**2) / mean
        reach = np.hypot(std, total - mean)
        low, high = (0, top) if 2 * total < top else (total - reach, total + reach)
        return ((high - mean) * f(low) + (mean - low) * f(high)) / (high - low)

    return nv.Moments(mean=mean, std=std), expect


def wasserstein(rng):
    """The transport moves the lowest samples to zero, which takes the most sales for each unit."""
    samples, radius = np.sort(rng.uniform(20, 100, 5)), rng.uniform(0, 8)
    moved = np.diff(np.minimum(samples.cumsum(), 5 * radius), prepend=0) / samples
    return nv.Wasserstein(samples, radius), lambda f, total: np.mean(moved * f(0) + (1 - moved) * f(samples))


def neutral(rng):
    return "maximin", lambda z: z


def exponential(rng):
    aversion = 10 ** rng.uniform(-3, -1.5)
    return nv.Utility("exponential", aversion=aversion), lambda z: 1 - np.exp(-aversion * z)


def logarithmic(rng):
    wealth = rng.uniform(1500, 3000)
    return nv.Utility("log", wealth=wealth), lambda z: np.log(wealth + z)


def loss_averse(rng):
    return nv.Utility(lambda z: np.minimum(z, 2 * z)), lambda z: np.minimum(z, 2 * z)


def random_game(rng, sets, attitudes):
    """A game, and each player's score as a function of its order and its rivals' total."""
    players, scores = [], []
    for place in range(rng.integers(1, 5)):
        (known, expect), (criterion, utility) = rng.choice(sets)(rng), rng.choice(attitudes)(rng)
        price, cost, salvage = rng.uniform(9, 11), rng.uniform(3, 7), rng.uniform(-1, 1)
        players.append(nv.Player(f"shop{place}", nv.Newsvendor(price, cost, salvage=salvage), known, criterion))

        def score(order, rivals, price=price, cost=cost, salvage=salvage, expect=expect, utility=utility):
            def outcome(demand):
                sold = np.minimum(demand * order / (order + rivals or 1), order)
                return utility(price * sold + salvage * (order - sold) - cost * order)

            return expect(outcome, order + rivals)

        scores.append(score)
    return nv.ProportionalGame(players), scores


def brute_force_gap(scores, orders):
    gains = []
    for score, order in zip(scores, orders, strict=True):
        rivals, low, high = max(orders.sum() - order, 0), 0.0, 180.0
        for _ in range(9):
            grid = np.linspace(low, high, 21)
            values = [score(each, rivals) for each in grid]
            best = int(np.argmax(values))
            low, high = grid[max(best - 1, 0)], grid[min(best + 1, 20)]
        gains.append(max(values) - score(order, rivals))
    return max(gains)


KINDS = {
    "contamination": ([contamination, discrete], [neutral], 12),
    "moments": ([scarf, mean_and_range], [neutral], 3),
    "wasserstein": ([wasserstein], [neutral], 5),
    "own set": ([scenarios], [neutral], 6),
    "continuous": ([uniform], [neutral, exponential, logarithmic], 5),
    "ambiguity and utility": ([contamination, scenarios], [exponential, logarithmic], 8),
    "own utility": ([discrete, contamination], [loss_averse, neutral], 5),
}


@pytest.mark.parametrize(("kind", "seed"), [(kind, seed) for kind in KINDS for seed in range(KINDS[kind][2])])
def test_no_deviation_pays_and_the_gap_of_other_orders_is_the_true_one(kind, seed):
    rng = np.random.default_rng(seed)
    game, scores = random_game(rng, *KINDS[kind][:2])
    solved = nv.equilibrium(game)
    size = max(np.abs(solved.values).max(), 1e-3)
    assert solved.nash_gap <= 1e-7 * size
    for orders in [solved.orders, *solved.vertices()[:3]]:
        assert brute_force_gap(scores, orders) <= 1e-7 * size
    rivals = solved.orders.sum() - solved.orders
    own = [score(*pair) for score, *pair in zip(scores, solved.orders, rivals, strict=True)]
    assert solved.values == pytest.approx(own, abs=1e-7 * size)
    other = rng.uniform(0, 30, len(scores))
    assert nv.nash_gap(game, other) == pytest.approx(brute_force_gap(scores, other), rel=1e-6, abs=1e-7 * size)


@pytest.mark.parametrize("seed", range(8))
def test_just_outside_the_reported_ranges_a_deviation_pays(seed):
    rng = np.random.default_rng(seed)
    known, expect = [discrete, scenarios][seed % 2](rng)
    costs = rng.uniform(4, 4.5, 3)
    game = nv.ProportionalGame(nv.Player(str(cost), nv.Newsvendor(10, cost), known) for cost in costs)
    scores = [
        lambda q, rivals, cost=cost: expect(lambda d: q * (10 * np.minimum(d / (q + rivals), 1) - cost), q + rivals)
        for cost in costs
    ]
    solved = nv.equilibrium(game)
    for place in range(3):
        corner = solved.vertices()[solved.vertices()[:, place].argmax()]
        beyond = corner * 0.99 + 0.01 * corner.sum() * np.eye(3)[place]
        assert brute_force_gap(scores, beyond) > 1e-6


@given(st.integers(0, 10**6), st.integers(-6, 9), st.integers(-4, 4))
def test_the_set_does_not_depend_on_the_units(seed, demand_power, money_power):
    def solved(unit, money):
        rng = np.random.default_rng(seed)
        values = rng.integers(1, 11, 4) * unit
        return nv.equilibrium(
            nv.ProportionalGame(
                nv.Player(
                    name,
                    nv.Newsvendor(10 * money, rng.uniform(3, 7) * money),
                    nv.Contamination(values, epsilon=rng.random(), by="mean-preserving"),
                    nv.Utility("exponential", aversion=0.05 / unit / money) if name == "a" else "maximin",
                )
                for name in "abc"
            )
        )

    plain, scaled = solved(1.0, 1.0), solved(10.0**demand_power, 10.0**money_power)
    assert scaled.order_ranges / 10.0**demand_power == pytest.approx(plain.order_ranges, abs=1e-8)
    assert scaled.unique == plain.unique


def test_a_player_content_with_separate_shares_of_one_total_is_still_solved():
    laws = [nv.Discrete([40, 50], [0.9, 0.1]), nv.Discrete([0, 100], [0.4, 0.6])]
    shop, criterion = nv.Newsvendor(10, 2), nv.Utility("log", wealth=400)
    game = nv.ProportionalGame([nv.Player("only", shop, Scenarios(laws), criterion)])
    solved = nv.equilibrium(game)
    assert solved.orders[0] == pytest.approx(nv.solve(shop, Scenarios(laws), criterion).order, rel=1e-7)
    assert not solved.complete
    assert not solved.unique


def test_a_thousand_players_on_a_thousand_levels_meet_their_first_order_conditions():
    rng = np.random.default_rng(0)
    values, doubts, costs = rng.uniform(10, 1000, 1000), rng.uniform(0, 0.01, 1000), rng.uniform(2, 2.01, 1000)
    players = [
        nv.Player(str(place), nv.Newsvendor(10, costs[place]), nv.Contamination(values, epsilon=doubts[place]))
        for place in range(1000)
    ]
    solved = nv.equilibrium(nv.ProportionalGame(players))
    total, means = solved.orders.sum(), (1 - doubts) * values.mean() + doubts * values.min()
    assert total > values.max()
    assert solved.orders == pytest.approx(total * np.maximum(1 - costs * total / (10 * means), 0), abs=1e-9)
    assert 0 < len(solved.priced_out) < 1000


@pytest.mark.parametrize("chance", [0.1, 0.249])
def test_the_ranges_at_a_kink_come_from_the_worst_law_and_not_from_one_that_ties_there(chance):
    """Just past a total of 50, the second law sells no more in its tail: a shop stays while 10·(1 − share) ≤ 9."""
    market = Scenarios([nv.Discrete([50, 60], [chance, 1 - chance]), nv.Discrete([50, 60])])
    game = nv.ProportionalGame([nv.Player(name, nv.Newsvendor(10, 9), market, nv.CVaR(0.25)) for name in "ab"])
    assert nv.equilibrium(game).order_ranges[0] == pytest.approx([5, 45])


@pytest.mark.parametrize(
    "attitude", ["maximin", nv.Utility("log", wealth=500), nv.Utility("exponential", aversion=0.1)]
)
def test_a_shop_that_is_sure_to_break_even_may_take_any_part_of_the_sure_demand(attitude):
    market = nv.Discrete([100, 150])
    players = [nv.Player("a", nv.Newsvendor(10, 8), market), nv.Player("b", nv.Newsvendor(10, 10), market, attitude)]
    solved = nv.equilibrium(nv.ProportionalGame(players))
    assert solved.order_ranges == pytest.approx(np.array([[40, 100], [0, 60]]))  # 10·(1 − s/2) ≤ 8 for a's share s
