"""The ex-ante share of orders that can lose money.

A share s < 0 is guaranteed if min over laws of max over rivals z of E[profit(q) − s·profit(z)] is not negative. That is
concave in z, so on a convex set the minimum and the maximum change places, and the rival is one more variable.
"""

from dataclasses import dataclass, replace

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


@dataclass(frozen=True, eq=False)
class _Rival:
    """One who has only whole orders takes a fraction as a lottery between the two around it."""

    profit: Pieces
    domain: Domain

    def payoff(self, point: Array) -> Piecewise:
        if not self.domain.integer.any():
            return self.profit.at(point)
        below = self._below(point)
        odds = float((point - below)[0])
        return self.profit.at(below) * (1 - odds) + self.profit.at(below + 1) * odds

    def slope(self, point: Array, law: Discrete) -> Array:
        if not self.domain.integer.any():
            return oracle.supergradient(self.profit, point, law.values, law.probabilities)
        below = self._below(point)
        return np.array([law.expect(self.profit.at(below + 1) - self.profit.at(below))])

    def _below(self, point: Array) -> Array:
        return np.minimum(np.floor(point), self.domain.high - 1)


def least_by_lottery(profit: Pieces, demand: AmbiguitySet, rivals: Domain) -> Answer:
    """The lowest best profit with one whole quantity. It can be more than any one order is sure of."""
    rival = _Rival(profit, rivals)

    def cut(point: Array) -> Cut:
        answer = demand._lowest(rival.payoff(point))
        return oracle.cut_of(answer, point, rival.slope(point, answer.law))

    return oracle.saddle(demand, cutting_plane.maximise(cut, rivals, oracle.sizes_of(demand, profit)))


def losing_margin(profit: Pieces, demand: AmbiguitySet, domain: Domain, rivals: Domain, share: float) -> Answer:
    """The best margin at a negative share."""
    size, rival = domain.size, _Rival(profit, rivals)
    if rivals.integer.any() and size > 1:
        raise InputError("relative regret with several whole quantities needs an order that cannot lose money")

    def payoff(point: Array) -> Piecewise:
        return profit.at(point[:size]) - rival.payoff(point[size:]) * share

    def cut(point: Array) -> Cut:
        answer = demand._lowest(payoff(point))
        law, order = answer.law, point[:size]
        answer = replace(answer, scale=answer.scale + float(law.probabilities @ np.abs(profit(order, law.values))))
        own = oracle.supergradient(profit, order, law.values, law.probabilities)
        return oracle.cut_of(answer, point, np.concatenate([own, -share * rival.slope(point[size:], law)]))

    joint = domain.extended(rivals.low, rivals.high)
    rows = np.vstack([joint.rows, np.pad(rivals.rows, ((0, 0), (size, 0)))])
    joint = replace(joint, rows=rows, limits=np.append(joint.limits, rivals.limits))
    optimum = cutting_plane.maximise(cut, joint, np.tile(oracle.sizes_of(demand, profit), 2))
    point = optimum.best.point
    answer = oracle.saddle(demand, optimum, lambda law: law.expect(payoff(point)), mix=True)
    details = {"best_profit": answer.law.expect(rival.payoff(point[size:]))}
    return replace(answer, decision=point[:size], details=details, dual=None, multipliers={})
