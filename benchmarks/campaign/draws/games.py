"""Games of each kind, between like or unlike players."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from benchmarks.campaign.cases import Case
from benchmarks.campaign.draws import laws, models, moments, sets
from benchmarks.campaign.draws.decisions import QUICK_SETS
from benchmarks.campaign.draws.dice import Dice
from benchmarks.campaign.draws.moments import Known
from benchmarks.campaign.judge.criteria import Mean, Regret
from benchmarks.campaign.judge.decisions import Decision
from benchmarks.campaign.judge.laws import Array
from benchmarks.campaign.judge.proportional import judge_shares
from benchmarks.campaign.judge.spillover import Dependent, Independent, Ranges, Spillover
from benchmarks.campaign.source import Text, call, run

_SEARCHED = 0.5  # the share of the games in which the judge searches for other equilibria
_ON_RANGES = {
    "maximin": Mean(),
    "absolute-regret": Regret(relative=False, ex_post=False),
    "relative-regret": Regret(relative=True, ex_post=False),
    "ex-post-absolute-regret": Regret(relative=False, ex_post=True),
}


def ranges(dice: Dice) -> Case:
    """Mixed criteria, and some private ranges. Relative regret goes only to shops that are sure of a profit."""
    count = dice.whole(2, 12)
    shares, players, shops, regions, criteria, believed = _shares(dice, count, count), [], [], [], [], []
    for place in range(count):
        known, region = moments.plain_range(dice)
        stated, shop = models.newsvendor(dice, region, ("integer",))
        safe = region.support[0] > 0 == shop.penalty == shop.low[0] and shop.price - shop.processing > shop.cost * 1.001
        name = dice.pick(*(name for name in _ON_RANGES if safe or name != "relative-regret"))
        wider = tuple(region.support * dice.share(0.3, 1) ** np.array([1, -1])) if dice.chance(0.2) else None
        players.append(call("nv.Player", f"p{place}", stated, known, name, _spills(shares[place]), wider))
        for column, entry in zip(
            (shops, regions, criteria, believed), (shop, region, _ON_RANGES[name], wider or region.support), strict=True
        ):
            column.append(entry)
    game = Ranges(shops, regions, shares, criteria, np.array(believed))
    return _spillover(dice, players, game, "highs" if dice.chance(0.03) else None)


def known_laws(dice: Dice) -> Case:
    few, smooth = partial(laws.discrete, most=5), partial(laws.scipy_law, light=True)
    return _maximin_game(dice, Independent, dice.pick([few], [smooth], [few, smooth]), dice.whole(2, 4), 2)


def marginals(dice: Dice) -> Case:
    cores, others = [sets.belief, sets.contamination], [moments.few_moments, sets.wasserstein, sets.divergence]
    draws, sources = dice.pick((cores, 2), (cores + others, 1), (others[:1], 1))
    return _maximin_game(dice, Dependent, draws, dice.whole(2, 3), sources)


def proportional(dice: Dice) -> Case:
    """A player's profit at the total Q is that of a newsvendor who orders Q, with every price cut to its share."""
    draws, count, alike = (
        [*QUICK_SETS, *QUICK_SETS[2:5] * 2, partial(laws.scipy_law, light=True)],
        dice.whole(1, 4),
        dice.chance(0.3),
    )
    market, players, decisions = dice.pick(*draws)(dice), [], []
    for place in range(count):
        if not (alike and place):
            known, region = market if dice.chance(0.7) else dice.pick(*draws)(dice)
            stated, shop = models.newsvendor(dice, region, ("integer", "penalty", "min_order"))
            if shop.salvage >= shop.cost:
                stated, shop = models.newsvendor(dice, region, ("integer", "penalty", "min_order", "salvage"))
            attitude, criterion = dice.pick(models.maximin, models.maximin, models.cvar, _cautious)(dice, shop, region)
        players.append(call("nv.Player", f"p{place}", stated, known, attitude))
        decisions.append(Decision(shop, region, criterion, partial(_evaluate_share, shop, known, attitude)))
    judge = partial(judge_shares, decisions, search=dice.chance(_SEARCHED))
    return Case(call("nv.equilibrium", call("nv.ProportionalGame", players)), judge)


def _cautious(dice: Dice, shop: Any, region: Any) -> tuple[Text, Mean]:
    """Rivals can leave a shop with no profit at all, so its wealth must do without any."""
    return models.utility(dice, shop, replace(region, support=(0.0, region.support[1])))


def _evaluate_share(shop: Any, known: Text, attitude: Text, order: Array, rivals: float) -> Any:
    total = order[0] + rivals
    prices = {key: getattr(shop, key) * order[0] / (total or 1.0) for key in ("price", "cost", "salvage", "processing")}
    return run(call("nv.evaluate", call("nv.Newsvendor", **prices), known, total, attitude))


def _maximin_game(
    dice: Dice, judge: type[Spillover], draws: list[Callable[[Dice], Known]], count: int, sources: int
) -> Case:
    shares, players, shops, regions = _shares(dice, count, sources), [], [], []
    knowledge = [dice.pick(*draws)(dice) for _ in range(count)]
    endless = not all(region.bounded for _, region in knowledge)
    for place, (known, region) in enumerate(knowledge):
        stated, shop = models.newsvendor(
            dice, replace(region, support=(0.0, np.inf), finite_mean=True) if endless else region, ("integer",)
        )
        players.append(call("nv.Player", f"p{place}", stated, known, spills_to=_spills(shares[place])))
        shops.append(shop)
        regions.append(region)
    return _spillover(dice, players, judge(shops, regions, shares))


def _spillover(dice: Dice, players: list[Text], game: Spillover, solver: str | None = None) -> Case:
    judge = partial(game.judge, search=dice.chance(_SEARCHED))
    return Case(call("nv.equilibrium", call("nv.SpilloverGame", players), solver=solver), judge)


def _shares(dice: Dice, count: int, sources: int) -> Array:
    """Each shop has at most so many sources. Some shops lose none of their unmet demand."""
    shares = np.zeros((count, count))
    for place in range(count):
        senders = dice.random.permutation(np.delete(np.arange(count), place))[: dice.whole(1, sources)]
        shares[senders, place] = dice.share(0.1, 1, len(senders))
    totals = shares.sum(axis=1, keepdims=True)
    return shares / np.maximum(totals, 1e-9 if dice.chance(0.2) else 1.0)


def _spills(shares: Array) -> dict[str, float]:
    return {f"p{place}": share for place, share in enumerate(shares) if share}
