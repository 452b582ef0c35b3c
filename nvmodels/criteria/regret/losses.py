"""The ex-ante share of orders that can lose money.

A share s < 0 is guaranteed if min over laws of max over rivals z of E[profit(q) − s·profit(z)] is not negative. That is
concave in z, so on a convex set the minimum and the maximum change places, and the rival is one more variable.
"""

from dataclasses import replace

import numpy as np

from formulations import cutting_plane
from formulations.arrays import Array
from formulations.curves import Piecewise
from formulations.cutting_plane import Cut
from formulations.pieces import Domain, Pieces
from nvmodels.answers import Answer
from nvmodels.errors import InputError
from nvmodels.sets import oracle
from nvmodels.sets.base import AmbiguitySet
from nvmodels.sets.discrete import Discrete


def losing_margin(profit: Pieces, demand: AmbiguitySet, domain: Domain, rivals: Domain, share: float) -> Answer:
    """The best margin at a negative share. A fractional rival draws lots between the whole orders around it."""
    size, whole = domain.size, rivals.integer.any()
    if whole and size > 1:
        raise InputError("relative regret with several whole quantities needs an order that cannot lose money")

    def lottery(rival: Array) -> tuple[Array, float]:
        below = np.minimum(np.floor(rival), rivals.high - 1)
        return below, float((rival - below)[0])

    def benchmark(rival: Array) -> Piecewise:
        if not whole:
            return profit.at(rival)
        below, odds = lottery(rival)
        return profit.at(below) * (1 - odds) + profit.at(below + 1) * odds

    def slope(rival: Array, law: Discrete) -> Array:
        if not whole:
            return oracle.supergradient(profit, rival, law.values, law.probabilities)
        below = lottery(rival)[0]
        return np.array([law.expect(profit.at(below + 1) - profit.at(below))])

    def payoff(point: Array) -> Piecewise:
        return profit.at(point[:size]) - benchmark(point[size:]) * share

    def cut(point: Array) -> Cut:
        answer = demand._lowest(payoff(point))
        law, order = answer.law, point[:size]
        answer = replace(answer, scale=answer.scale + float(law.probabilities @ np.abs(profit(order, law.values))))
        own = oracle.supergradient(profit, order, law.values, law.probabilities)
        return oracle.cut_of(answer, point, np.concatenate([own, -share * slope(point[size:], law)]))

    joint = domain.extended(rivals.low, rivals.high)
    rows = np.vstack([joint.rows, np.pad(rivals.rows, ((0, 0), (size, 0)))])
    joint = replace(joint, rows=rows, limits=np.append(joint.limits, rivals.limits))
    optimum = cutting_plane.maximise(cut, joint, np.tile(oracle.sizes_of(demand, profit), 2))
    point = optimum.best.point
    answer = oracle.saddle(demand, optimum, lambda law: law.expect(payoff(point)), mix=True)
    details = {"best_profit": answer.law.expect(benchmark(point[size:]))}
    return replace(answer, decision=point[:size], details=details, dual=None, multipliers={})
