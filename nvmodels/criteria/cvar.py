"""The worst mean of the lowest share of profit."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from formulations.arrays import Array
from formulations.pieces import Domain, Pieces
from nvmodels import checks
from nvmodels.answers import TOLERANCE, Answer
from nvmodels.criteria.base import Criterion
from nvmodels.sets import oracle
from nvmodels.sets.base import AmbiguitySet
from nvmodels.sets.discrete import Discrete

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
        unit = float(np.abs(profit.slopes).max()) or 1.0  # makes the threshold as large as a demand
        pieces = self._pieces(profit, unit)
        answer = demand._maximin(pieces, domain.extended(*_FREE), solver)
        order, threshold = answer.decision[:-1], float(answer.decision[-1] * unit)
        answer = replace(answer, decision=order, dual=None, details=answer.details | {"threshold": threshold})
        value = self._under(answer.law, profit, order)
        if value <= answer.upper + self._slack * answer.scale:
            return replace(answer, value=value)
        # The threshold is not this law's quantile. A mixture of worst laws for the thresholds around it has it as one.
        around = oracle.search(demand, pieces, Domain.point(order).extended(*_FREE), solver)
        answer = oracle.with_mixture(answer, around)
        notes = answer.notes + (oracle.MIXED,) * (not demand._convex)
        return replace(answer, value=self._under(answer.law, profit, order), notes=notes)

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

    def _under(self, law: Discrete, profit: Pieces, order: Array) -> float:
        """The mean of the lowest share of profit under one law."""
        outcomes = profit(order, law.values)
        rising = outcomes.argsort()
        shares = np.diff(np.minimum(law.probabilities[rising].cumsum(), self.tail), prepend=0.0)
        return float(shares @ outcomes[rising] / self.tail)
