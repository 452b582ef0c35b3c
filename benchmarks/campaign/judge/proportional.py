"""The judge of a proportional game: against its rivals' total, each player's order is judged as one decision."""

from dataclasses import replace
from functools import partial
from types import SimpleNamespace
from typing import Any

from benchmarks.campaign.judge.decisions import Decision, Wrong
from benchmarks.campaign.judge.laws import Array


def judge_shares(players: list[Decision], solved: Any) -> bool:
    """Judge the reported equilibrium, and a corner of the reported set. Each `evaluate` also takes `rivals`."""
    searched = _judge_orders(players, solved.orders, solved.values)
    if solved.polytope and not solved.unique:
        searched &= _judge_orders(players, solved.vertices()[-1], [None] * len(players))
    return searched


def _judge_orders(players: list[Decision], orders: Array, values: Any) -> bool:
    searched = True
    for place, (player, value) in enumerate(zip(players, values, strict=True)):
        rivals = max(float(orders.sum() - orders[place]), 0.0)
        own = replace(
            player, model=replace(player.model, rivals=rivals), evaluate=partial(player.evaluate, rivals=rivals)
        )
        result = SimpleNamespace(**vars(own.evaluate(orders[[place]])) | {"order": orders[place]})
        if value is not None:
            result.value, result.bounds = value, (value, value)
        try:
            searched &= own.judge(result)
        except Wrong as error:
            raise Wrong(f"player {place} at the orders {orders}: {error}") from None
    return searched
