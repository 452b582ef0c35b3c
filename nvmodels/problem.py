"""One decision: a model, what is known about demand, and a criterion."""

import os
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from formulations.branching import branch
from formulations.pieces import Domain, Pieces
from nvmodels import checks
from nvmodels.answers import Answer
from nvmodels.criteria.base import Criterion
from nvmodels.criteria.names import as_criterion
from nvmodels.errors import InputError, translated
from nvmodels.models.base import Model
from nvmodels.results import Result
from nvmodels.sets.base import AmbiguitySet, as_set
from nvmodels.sets.nudges import Solved, settled, without_prices


@dataclass(frozen=True, init=False)
class Problem:
    """What `nv.load` returns for one decision. `solve`, `evaluate` and `formulate` take it in place of its parts."""

    model: Model
    demand: AmbiguitySet
    criterion: Criterion

    def __init__(self, model: Any, demand: Any, criterion: Any = "maximin") -> None:
        if not isinstance(model, Model):
            hint = ": read a problem file with nv.load" * isinstance(model, str | os.PathLike)
            hint += ": solve a game with nv.equilibrium" * hasattr(model, "players")
            raise InputError(f"model must be a model such as nv.Newsvendor, not {checks.quote(model)}{hint}")
        checks.settle(self, model=model, demand=as_set(demand), criterion=as_criterion(criterion))
        needed = int(np.prod(model._pieces().slopes.shape[1:]))
        if needed != self.demand._dimension:
            raise InputError(
                f"{type(model).__name__} faces {needed} demand(s), "
                f"but {type(self.demand).__name__} describes {self.demand._dimension}"
            )

    def _answer(self, domain: Domain, rivals: Domain, solver: str | None = None) -> Answer:
        """The certified best order in `domain`. Variables after the model's own do not enter the profit."""
        profit = self.model._pieces()
        if extra := domain.size - profit.gradients.shape[1]:
            profit = Pieces(profit.slopes, np.pad(profit.gradients, ((0, 0), (0, extra))), profit.offsets)
            rivals = rivals.extended(np.zeros(extra), np.zeros(extra))
        best_against = partial(self._best, profit, domain, rivals, solver)
        answer = best_against(self.demand)
        solved = Solved(answer, partial(profit.at, answer.decision), bool(domain.integer.any()))
        for name, (step, nudged) in self.demand._nudged(solved).items():
            answer = settled(answer, name, step, self.demand._size(), partial(best_against, nudged))
        missing = set(answer.doubtful) - answer.shadow_prices.keys()
        return without_prices(answer, missing) if missing else answer

    def _best(self, profit: Pieces, domain: Domain, rivals: Domain, solver: str | None, known: AmbiguitySet) -> Answer:
        demand = known._for_search()

        def maximise(part: Domain) -> Answer:
            return self.criterion._optimise(profit, demand, part, rivals, solver)

        with translated():
            if not domain.integer.any():
                return maximise(domain).certified()
            best, ceiling = branch(maximise, domain)
            return replace(best, upper=ceiling).certified()

    def _result(self, answer: Answer) -> Result:
        shown = self.criterion._report(answer)
        numbers = float(shown.lower) + 0.0, float(shown.value) + 0.0, float(shown.upper) + 0.0
        return Result(
            order=self.model._order(shown.decision[: self.model._domain().size]),
            value=numbers[1],
            bounds=(min(numbers), max(numbers)),
            worst_case=shown.law,
            shadow_prices=shown.shadow_prices,
            criterion=self.criterion._label,
            certificate=shown.certificate,
            attained=shown.attained,
            multipliers=shown.multipliers,
            details=shown.details,
            notes=shown.notes,
        )


def as_problem(model: Any, demand: Any, criterion: Any) -> Problem:
    """A problem from its parts, or a given one with any of its parts replaced."""
    if isinstance(model, Problem):
        return Problem(
            model.model, model.demand if demand is None else demand, model.criterion if criterion is None else criterion
        )
    return Problem(model, demand, "maximin" if criterion is None else criterion)


def checked_solver(solver: Any) -> str | None:
    """The name of a Pyomo solver that can run here, or None for highspy."""
    if solver is None:
        return None
    from formulations.pyomo_session import is_available

    if not isinstance(solver, str) or not is_available(solver):
        raise InputError(f"solver = {checks.quote(solver)} is not a Pyomo solver that is installed; 'highs' is one")
    return solver
