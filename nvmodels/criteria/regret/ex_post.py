"""Regret against perfect foresight H(d), from the concave program max over orders of min of E[profit − share·H]."""

from dataclasses import replace

import numpy as np

from formulations import cutting_plane
from formulations.arrays import Array
from formulations.curves import Piecewise
from formulations.cutting_plane import Cut
from formulations.pieces import Domain, Pieces
from nvmodels.answers import Answer
from nvmodels.criteria.regret.foresight import Foresight
from nvmodels.errors import InputError
from nvmodels.sets import kinks, oracle
from nvmodels.sets.base import AmbiguitySet
from nvmodels.sets.discrete import Discrete


class ExPost:
    def __init__(self, profit: Pieces, demand: AmbiguitySet, rivals: Domain, solver: str | None) -> None:
        self._profit, self._demand, self._solver = profit, demand, solver
        self._foresight = Foresight(profit, demand, rivals)

    def least_benchmark(self) -> Answer:
        """The lowest E[H] over the set."""
        foresight, demand = self._foresight, self._demand
        if demand._dimension > 1:
            return demand._maximin(foresight.relaxed, Domain.point(np.zeros(foresight.relaxed.gradients.shape[1])))
        while True:
            curve = foresight.curve(above=False)
            answer = demand._lowest(curve)
            enough = not demand._single and answer.lower > 0.9 * (
                answer.law.probabilities @ foresight(answer.law.values)
            )
            if enough or not foresight.cover(answer.law, curve):
                return replace(answer, upper=answer.upper + foresight.errors(answer.law, curve).sum())

    def margin(self, domain: Domain, share: float) -> Answer:
        """The program's solution, with E[H] under its law as the detail "best_profit"."""
        foresight, demand = self._foresight, self._demand
        if foresight.affine:
            answer = demand._maximin(foresight.subtracted(share), domain, self._solver)
        elif demand._dimension > 1:
            raise InputError(
                f"ex-post regret over {type(demand).__name__} needs a best profit that is linear in demand, and the "
                "limits on this model's order bend it"
            )
        else:
            answer = self._by_cuts(domain, share)
        best = foresight(answer.law.values)
        scale = answer.scale + abs(share) * float(answer.law.probabilities @ np.abs(best))
        details = answer.details | {"best_profit": float(answer.law.probabilities @ best)}
        return replace(answer, scale=scale, details=details, dual=None, multipliers={})

    def _by_cuts(self, domain: Domain, share: float) -> Answer:
        while True:
            curve = self._foresight.curve(above=share > 0)
            answer, laws = self._against(curve * share, domain)
            if not sum(self._foresight.cover(law, curve) for law in laws):
                error = max(self._foresight.errors(law, curve).sum() for law in laws)
                return replace(answer, upper=answer.upper + abs(share) * error)

    def _against(self, benchmark: Piecewise, domain: Domain) -> tuple[Answer, list[Discrete]]:
        """The solution, and the laws that its bounds rest on."""
        profit, demand = self._profit, self._demand

        def cut(order: Array) -> Cut:
            answer = demand._lowest(profit.at(order) - benchmark)
            values, weights = answer.law.values, answer.law.probabilities
            answer = replace(answer, scale=answer.scale + float(weights @ np.abs(benchmark(values))))
            return oracle.cut_of(answer, order, oracle.supergradient(profit, order, values, weights))

        sizes = oracle.sizes_of(demand, profit)
        optimum = cutting_plane.maximise(cut, domain, sizes, self._solver)
        payoff = profit.at(optimum.best.point) - benchmark
        answer = oracle.saddle(demand, optimum, lambda law: law.expect(payoff))
        answer = kinks.with_prices_across(answer, demand, lambda near: cut(near).evidence, domain, sizes)
        return answer, [answer.law, oracle.mixture(optimum)]
