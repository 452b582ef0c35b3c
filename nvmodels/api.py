"""Solving one decision, evaluating an order, formulating the program, and bounding an expectation."""

import math
from typing import Any

import nvmodels as nv
from formulations.arrays import Function
from formulations.curves import Curve, breaks_of
from formulations.pieces import Domain
from nvmodels import checks
from nvmodels.answers import Answer, weakest
from nvmodels.errors import InputError, UnboundedExpectation, translated
from nvmodels.problem import as_problem, checked_solver
from nvmodels.results import Bound, Result
from nvmodels.sets.base import AmbiguitySet, as_set


def solve(model: Any, demand: Any = None, criterion: Any = None, *, solver: str | None = None) -> Result:
    """The best order under a criterion, "maximin" by default. Where several are optimal, the smallest.

    `solver` names a Pyomo solver for the linear programs, in place of highspy.

    >>> import nvmodels as nv
    >>> round(nv.solve(nv.Newsvendor(price=10, cost=4), nv.Moments(mean=100, std=30)).order, 4)
    106.1237
    """
    problem = as_problem(model, demand, criterion)
    problem.model._check_solvable(problem.demand)
    allowed = problem.model._domain()
    return problem._result(problem._answer(allowed, allowed, checked_solver(solver)))


def evaluate(
    model: Any, demand: Any = None, order: Any = None, criterion: Any = None, *, solver: str | None = None
) -> Result:
    """The same result as `solve` gives, for an order that you choose."""
    problem = as_problem(model, demand, criterion)
    chosen = Domain.point(problem.model._allowed(order))
    return problem._result(problem._answer(chosen, problem.model._domain(), checked_solver(solver)))


def formulate(
    model: Any, demand: Any = None, criterion: Any = None, *, extended: bool = False, order: Any = None
) -> Any:
    """The explicit program of a problem or a game, before it is solved.

    With `extended` it is model P1 of Li, Fu and Teo, at the given `order` or else at the maximin one.
    """
    if order is not None and not checks.flag("extended", extended):
        raise InputError("order belongs to extended=True. To fix the order of a program, fix its variable `order`")
    if hasattr(model, "_formulate"):
        if demand is not None or criterion is not None or extended:
            raise InputError("a game holds its players' demands and criteria: give formulate the game alone")
        return model._formulate()
    problem = as_problem(model, demand, criterion)
    problem.model._check_solvable(problem.demand)
    if checks.flag("extended", extended):
        from nvmodels.extended import ExtendedProgram

        return ExtendedProgram(problem, order)
    return nv.Program(problem)


def bound(function: Any, demand: Any) -> Bound:
    """The lowest and the highest expectation of a function of demand over a set, each with its law.

    >>> import nvmodels as nv
    >>> round(nv.bound(lambda d: d > 160, nv.Moments(mean=100, std=30)).upper, 6)
    0.2
    """
    known, payoff = as_set(demand), checks.vectorised("function", function)
    low = _lowest(known, payoff)
    high = _lowest(known, Curve(lambda d: -payoff(d), breaks_of(payoff)))
    return Bound(
        lower=float(low.value) + 0.0 if low else -math.inf,
        upper=0.0 - float(high.value) if high else math.inf,
        lower_law=low.law if low else None,
        upper_law=high.law if high else None,
        certificate=weakest(*(end.certificate if end else "scanned" for end in (low, high))),
    )


def _lowest(known: AmbiguitySet, payoff: Function) -> Answer | None:
    try:
        with translated():
            return known._lowest(payoff).certified()
    except UnboundedExpectation:
        return None
