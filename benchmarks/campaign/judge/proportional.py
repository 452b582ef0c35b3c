"""The judge of a proportional game: against its rivals' total, each player's order is judged as one decision."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np

from benchmarks.campaign.judge.decisions import Decision, Wrong
from benchmarks.campaign.judge.equilibria import TIE, Search, check_ranges
from benchmarks.campaign.judge.laws import Array, Law, binned


def judge_shares(players: list[Decision], solved: Any, search: bool = True) -> bool:
    """Judge the reported equilibria, and `search` for others. Each player's `evaluate` also takes `rivals`."""
    searched = _judge_orders(players, solved.orders, solved.values)
    check_ranges(solved)
    if solved.polytope and np.ptp(solved.order_ranges, axis=1).any():
        for corner in _corners_at_ends(solved):
            searched &= _judge_orders(players, corner, [None] * len(players))
    if search and solved.complete:
        pools = _Pools(players, solved.orders)
        sizes = np.array([max(player.region.size, solved.orders.sum()) for player in players])
        shops = [player.model for player in players]
        Search(shops, sizes, pools.scorer, 1e-2, pools.is_exact).refute(solved.orders, solved.order_ranges)
    return searched


def _corners_at_ends(solved: Any) -> Array:
    """For each end of each range, a corner of the reported set that reaches it."""
    corners, ranges = solved.vertices(), solved.order_ranges
    if not np.abs(np.c_[corners.min(axis=0), corners.max(axis=0)] - ranges).max() <= 1e-6 * ranges.max():
        raise Wrong(f"the corners {corners.tolist()} do not span the ranges {ranges.tolist()}")
    return corners[np.union1d(corners.argmin(axis=0), corners.argmax(axis=0))]


def _against(player: Decision, place: int, orders: Array) -> Decision:
    rivals = float(np.delete(orders, place).sum())
    return replace(player, model=replace(player.model, rivals=rivals), evaluate=partial(player.evaluate, rivals=rivals))


def _judge_orders(players: list[Decision], orders: Array, values: Any) -> bool:
    searched = True
    for place, (player, value) in enumerate(zip(players, values, strict=True)):
        own = _against(player, place, orders)
        result = SimpleNamespace(**vars(own.evaluate(orders[[place]])) | {"order": orders[place]})
        if value is not None:
            result.value, result.bounds = value, (value, value)
        try:
            searched &= own.judge(result)
        except Wrong as error:
            raise Wrong(f"player {place} at the orders {orders}: {error}") from None
    return searched


class _Pools:
    """Each player scores its orders by the worst of the laws found so far, which can only overstate its criterion.

    So an order that is best by that score is truly best if no law of its set is worse there.
    """

    def __init__(self, players: list[Decision], orders: Array) -> None:
        self.players, self.laws = players, [[_thinned(player.region.witness)] for player in players]
        for factor in (1.0, 1.01):  # at a kink, the law that holds a player back shows only beyond it
            self.is_exact(factor * orders)

    def scorer(self, place: int, orders: Array) -> Callable[[Array], Array]:
        own = _against(self.players[place], place, orders)
        return lambda column: np.min([own.criterion.surplus(own.model, column, law, 0) for law in self.laws[place]], 0)

    def is_exact(self, orders: Array) -> bool:
        exact = True
        for place, player in enumerate(self.players):
            own, column = _against(player, place, orders), orders[[place], None]
            if own.region.single:
                lowest = Law(np.array([max(own.region.support[0], 0.0)]), np.ones(1))  # a quadrature rule stops short
                if np.isneginf(own.criterion.surplus(own.model, column, lowest, 0)[0]):
                    return False  # beyond a utility's domain
                continue
            try:
                law = own.worst_law(column[0])
            except ValueError:  # beyond a utility's domain
                return False
            drop = self.scorer(place, orders)(column) - own.criterion.surplus(own.model, column, law, 0)
            if not drop[0] <= TIE * own.model.rate * own.region.size:
                self.laws[place].append(law)
                exact = False
        return exact


def _thinned(law: Law) -> Law:
    return law if len(law.values) <= 2000 else binned(law, law.values[::10])
