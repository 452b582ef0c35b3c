"""The worst cases of profit − share·(a rival's profit) at one order after another, and the cuts that they give.

Each law F and rival z give a function that is concave in the order q and lies above its ex-ante score:

    E_F[profit(q)] − E_F[profit(z)]    or, for a share that is not negative,    E_F[profit(q)] / E_F[profit(z)].
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from formulations.arrays import Array
from formulations.curves import Piecewise
from formulations.cutting_plane import Cut
from formulations.pieces import Pieces
from nvmodels.answers import Answer, weakest
from nvmodels.criteria.regret.rivals import Rivals
from nvmodels.errors import SolverError
from nvmodels.sets import oracle
from nvmodels.sets.base import AmbiguitySet


class Margins:
    """For absolute regret, or else for relative regret on a set in which no best profit is below `least`.

    `noise` is the widest gap that the set has left in one of its `calls`, and `certificate` its weakest evidence.
    """

    def __init__(self, profit: Pieces, demand: AmbiguitySet, rivals: Rivals, least: float | None) -> None:
        self._profit, self._demand, self._rivals, self._least = profit, demand, rivals, least
        self.calls, self.noise, self.certificate, self.share = 0, 0.0, "exact", 1.0
        self.cuts: list[Cut] = []

    def move(self, order: Array) -> None:
        self.order, self.payoff = order, self._profit.at(order)
        self._tried: list[Answer] = []

    @property
    def worst(self) -> Answer:
        """The lowest margin against a rival who was tried at the present order."""
        return min(self._tried, key=lambda answer: answer.value)

    def lowest(self, benchmark: Piecewise) -> Answer:
        """The lowest expectation of profit − share·benchmark at the present order. Its dual bounds the benchmark."""
        self.calls += 1
        answer = self._demand._lowest(self.payoff - benchmark * self.share)
        self.certificate = weakest(self.certificate, answer.certificate)
        self.noise = max(self.noise, answer.value - answer.lower)
        payoff, dual, share = self.payoff, answer.dual, self.share
        return replace(answer, dual=dual and (lambda demands: (payoff(demands) - dual(demands)) / share))

    def against(self, rival: Array, attempts: int = 50) -> Answer:
        """Add the cut of the worst law against one rival."""
        profit, order, benchmark = self._profit, self.order, self._rivals.pieces.at(rival)
        answer = self.lowest(benchmark)
        demands, weights = answer.law.values, answer.law.probabilities
        own, theirs = self.payoff(demands), benchmark(demands)
        best, size = float(weights @ theirs), float(weights @ (np.abs(own) + np.abs(theirs)))
        scale = max(answer.scale, size, oracle.least_scale(self._demand, profit))
        if self._least and best < self._least / 2:
            # A rival who earns next to nothing is no benchmark. The best reply to this law gives a lower margin.
            if not attempts:
                raise SolverError("no rival order was found that earns a profit under its own worst law")
            return self.against(self._rivals.reply(answer.law), attempts - 1)
        answer = replace(answer, scale=scale, details={"best_profit": best, "rival": rival})
        self._tried.append(answer)
        tangents = [(float(weights @ own), oracle.supergradient(profit, order, demands, weights))]
        if not self.cuts or len(demands) == 1:
            # Each piece's mean is a cut too. They keep the master bounded, and they are all there is to a sure demand.
            tangents += zip(profit.table(order, weights @ demands).tolist(), profit.gradients, strict=True)
        if not self.cuts and self._least:
            tangents.append((best, np.zeros(len(order))))  # no share is above one
        unit, shift = (best, 0.0) if self._least else (1.0, best)
        for height, gradient in tangents:
            score = (height - shift) / unit
            self.cuts.append(Cut(order, gradient / unit, score, score, score, scale / unit, answer))
        return answer

    def model(self) -> Callable[[Array], Cut]:
        """The minimum of the cuts."""
        gradients, points = np.array([[cut.gradient, cut.point] for cut in self.cuts]).transpose(1, 0, 2)
        values = np.array([cut.value for cut in self.cuts])

        def lowest_cut(order: Array) -> Cut:
            heights = values + (gradients * (order - points)).sum(axis=1)
            cut, height = self.cuts[heights.argmin()], float(heights.min())
            return Cut(order, cut.gradient, height, height, height, cut.scale, cut.evidence)

        return lowest_cut
