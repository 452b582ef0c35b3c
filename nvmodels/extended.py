"""Model P1 of Li, Fu and Teo: the firm's first-order conditions at an order Q as further moment constraints.

    max over y and a of y·m  such that  y·g(d) + Σ a_i·∂profit(Q, d)/∂Q_i ≤ profit(Q, d)  for every demand d.

Its value is the lowest expected profit among the laws for which Q is a best order. That is least at the maximin
order, where it is the maximin value and a = 0 is optimal. At a kink every piece that is active gives a row, and at a
limit of the order the condition is an inequality, so that a_i has one sign.
"""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from formulations.errors import Unbounded
from formulations.linear import Block, LinearProgram
from formulations.pieces import Domain
from formulations.semi_infinite import Segments, Solution, explicit
from nvmodels import checks
from nvmodels.answers import Answer
from nvmodels.criteria.maximin import Maximin
from nvmodels.errors import InputError, translated
from nvmodels.problem import Problem
from nvmodels.program import Program
from nvmodels.sets.moments import Moments

_ACTIVE = 1e-12  # of the payoffs' size: a piece this close to the minimum counts as active


class ExtendedProgram(Program):
    """The order is data here: the one given, or else the maximin order. Of several optimal a it gives the least."""

    def __init__(self, problem: Problem, order: Any) -> None:
        super().__init__(problem)
        self._limits, self._domain = self._domain, Domain.box(np.empty(0), np.empty(0))
        if not isinstance(problem.demand, Moments) or not isinstance(problem.criterion, Maximin):
            raise InputError("extended=True needs nv.Moments and the maximin criterion")
        if self._limits.integer.any() or len(self._limits.limits):
            raise InputError("extended=True needs first-order conditions: no whole units, and no rows on the order")
        self._known = problem.demand
        self._known._linear_facts()
        self._given = None if order is None else problem.model._allowed(order)

    @cached_property
    def _order(self) -> Any:
        return self._problem._answer(self._limits, self._limits).decision if self._given is None else self._given

    def _answer(self, domain: Domain, solver: str | None) -> Answer:
        solution, profit = self._solution(solver), self._problem.model._pieces()
        answer = self._known._linear().answer(solution, lambda demands: profit(self._order, demands))
        rising, falling = solution.decision.reshape(2, -1)
        named = {f"a_{place}": a + 0.0 for place, a in enumerate((rising - falling).tolist(), 1)}
        return replace(answer, decision=self._order, multipliers=answer.multipliers | named, dual=None).certified()

    @cached_property
    def _explicit(self) -> LinearProgram:
        with translated():
            program = explicit(self._solution(None), "a", self._known._linear().labels)
        places = range(1, len(self._order) + 1)
        return replace(program, columns=[Block("a_plus", places), Block("a_minus", places), *program.columns[1:]])

    def _solution(self, solver: str | None) -> Solution:
        profit, order, limits = self._problem.model._pieces(), self._order, self._limits
        segments = Segments.active(profit, order, _ACTIVE * np.abs(profit.slopes).max() * self._known._size())
        pieces = replace(segments.pieces, gradients=np.hstack([-profit.gradients, profit.gradients]))
        inside = np.concatenate([order > limits.low, order < limits.high])
        signs = Domain.box(np.zeros(len(inside)), np.where(inside, np.inf, 0.0))
        try:
            with self._known._explained():
                return self._known._linear().solve(replace(segments, pieces=pieces), signs, solver)
        except Unbounded:
            shown = checks.quote(self._problem.model._order(order))
            raise InputError(f"order = {shown} is the best order for no law in the set, so P1 is unbounded") from None
