"""The worst mean of the lowest share of profit."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from formulations import cutting_plane
from formulations.arrays import Array
from formulations.cutting_plane import Cut
from formulations.pieces import Domain, Pieces
from nvmodels import checks
from nvmodels.answers import TOLERANCE, Answer, weakest
from nvmodels.criteria.base import Criterion
from nvmodels.sets import kinks, oracle
from nvmodels.sets.base import AmbiguitySet, LowestPart
from nvmodels.sets.discrete import Discrete

_CLOSED = TOLERANCE / 10  # of the scale
_FREE = np.array([-np.inf]), np.array([np.inf])


@dataclass(frozen=True)
class CVaR(Criterion):
    """The mean of the lowest `tail` share of profit, under the worst law. `tail=1` is the expected profit.

    By Rockafellar and Uryasev's formula it is the maximin of other pieces, with a threshold t as one more variable:

        max over order and t of min over laws of E[min(t, t + (profit − t) / tail)].

    >>> import nvmodels as nv
    >>> nv.evaluate(nv.Newsvendor(price=10, cost=4), nv.Discrete([10, 20, 30, 40]), 20, CVaR(tail=0.5)).value
    70.0
    """

    tail: float

    _slack = TOLERANCE / 2  # of the scale: by how much the law that is returned may miss being the worst

    def __post_init__(self) -> None:
        checks.settle(self, tail=checks.positive("tail", self.tail, 1.0))

    @property
    def _label(self) -> str:
        return f"worst mean of the lowest {100 * self.tail:.6g}% of profit"

    def _optimise(
        self, profit: Pieces, demand: AmbiguitySet, domain: Domain, rivals: Domain, solver: str | None
    ) -> Answer:
        if self.tail == 1:
            return demand._maximin(profit, domain, solver)
        if lowest_part := demand._lowest_part():
            return self._by_parts(profit, demand, domain, solver, lowest_part)
        pieces = self._pieces(profit, _unit(profit))
        found = demand._maximin(pieces, domain.extended(*_FREE), solver)
        answer = self._at_order(found, profit)
        if answer.value <= answer.upper + self._slack * answer.scale:
            return answer
        # The threshold is not this law's quantile. A mixture of worst laws for the thresholds around it has it as one.
        around = oracle.search(demand, pieces, Domain.point(answer.decision).extended(*_FREE), solver)
        answer = self._at_order(oracle.with_mixture(found, around), profit)
        return replace(answer, notes=answer.notes + (oracle.MIXED,) * (not demand._convex))

    def _by_parts(
        self, profit: Pieces, demand: AmbiguitySet, domain: Domain, solver: str | None, lowest_part: LowestPart
    ) -> Answer:
        """On a union of convex parts each has its own threshold, and the lowest of their values is still concave.

        The best order for the worst part is the answer, unless another part is worse at that order.
        """
        pieces, sizes = self._pieces(profit, _unit(profit)), oracle.sizes_of(demand, profit)

        def worst(order: Array) -> Answer:
            return self._at_order(lowest_part(pieces, Domain.point(order).extended(*_FREE), solver), profit)

        def cut(order: Array) -> Cut:
            law = (answer := worst(order)).law
            gradient = oracle.supergradient(profit, order, law.values, self._weights(law, profit(order, law.values)))
            return oracle.cut_of(replace(answer, upper=answer.value), order, gradient)

        found = self._at_order(lowest_part(pieces, domain.extended(*_FREE), solver), profit)
        there = found if domain.is_point else worst(found.decision)
        if found.upper - there.lower <= _CLOSED * found.scale:
            return replace(found, lower=there.lower, certificate=weakest(found.certificate, there.certificate))
        answer = oracle.saddle(demand, cutting_plane.maximise(cut, domain, sizes, solver, found.decision))
        return kinks.with_prices_across(answer, demand, worst, domain, sizes)

    def _program(self, profit: Pieces, demand: AmbiguitySet, domain: Domain, rivals: Domain) -> Any:
        if self.tail == 1:
            return demand._program(profit, domain)
        return demand._program(self._pieces(profit, 1.0), domain.extended(*_FREE))

    def _pieces(self, profit: Pieces, unit: float) -> Pieces:
        """The pieces in the order and in t / unit. The last piece is t itself."""
        gradients = np.pad(profit.gradients / self.tail, ((0, 1), (0, 1)))
        gradients[:-1, -1], gradients[-1, -1] = unit * (1 - 1 / self.tail), unit
        slopes = np.concatenate([profit.slopes / self.tail, np.zeros_like(profit.slopes[:1])])
        return Pieces(slopes, gradients, np.append(profit.offsets / self.tail, 0.0))

    def _at_order(self, found: Answer, profit: Pieces) -> Answer:
        """An answer for `_pieces` as one for the order alone, with the value that its law gives."""
        order, threshold = found.decision[:-1], float(found.decision[-1] * _unit(profit))
        outcomes = profit(order, found.law.values)
        value = float(self._weights(found.law, outcomes) @ outcomes)
        return replace(found, value=value, decision=order, dual=None, details=found.details | {"threshold": threshold})

    def _weights(self, law: Discrete, outcomes: Array) -> Array:
        """What each atom's outcome counts for in the mean of the lowest share."""
        rising, weights = outcomes.argsort(), np.empty(len(outcomes))
        weights[rising] = np.diff(np.minimum(law.probabilities[rising].cumsum(), self.tail), prepend=0.0)
        return weights / self.tail


def _unit(profit: Pieces) -> float:
    """What the threshold is measured in, so that it is as large as a demand."""
    return float(np.abs(profit.slopes).max()) or 1.0
