"""A user's own convex set of probabilities, in CVXPY."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from formulations.arrays import Array
from formulations.errors import Infeasible
from formulations.pieces import Domain, Pieces
from nvmodels import checks
from nvmodels.answers import Answer
from nvmodels.errors import EmptyAmbiguitySet, InputError, translated
from nvmodels.sets.on_points import OnPoints

if TYPE_CHECKING:
    from formulations.expectation.convex import ConvexSet


def support_program(levels: Array, member: Callable[[Any], list[Any]], pieces: Pieces, domain: Domain) -> Any:
    """The explicit program of the laws on `levels` that meet the CVXPY constraints of `member`."""
    from formulations.expectation.conic_duals import support_dual

    try:
        return support_dual(pieces, domain, levels, member)
    except (NotImplementedError, ValueError) as error:
        cause = " ".join(str(error).split())
        raise InputError(
            f"CVXPY cannot write out the dual of these constraints, though nv.solve takes them: {cause}"
        ) from None


class Constrained(OnPoints):
    """A set on points that is known only through its CVXPY constraints."""

    _empty = "no probabilities meet the constraints"

    @cached_property
    def _compiled(self) -> ConvexSet:
        from formulations.expectation.convex import ConvexSet, NotConvex

        try:
            return ConvexSet(len(self._levels), self._constraints)
        except NotConvex as error:
            raise InputError(f"constraints must describe a convex set of probabilities: {error}") from None

    def _check_not_empty(self) -> None:
        with translated():
            self._minimise(np.zeros(len(self._levels)))

    def _minimise(self, outcomes: Array) -> Answer:
        try:
            law, lower = self._compiled.lowest(outcomes)
        except Infeasible:
            raise EmptyAmbiguitySet(self._empty) from None
        return self._answer(outcomes, law, lower, float(np.ptp(outcomes)))

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_compiled"}

    def _program(self, pieces: Pieces, domain: Domain) -> Any:
        return support_program(self._levels, self._constraints, pieces, domain)


@dataclass(frozen=True, eq=False, init=False)
class FiniteSet(Constrained):
    """The laws on `values` whose probabilities p meet `constraints(p)`, a list of convex CVXPY constraints.

    p[i] is the probability of values[i], in the order given. That p ≥ 0 and sums to one goes without saying.

    >>> FiniteSet([20, 10], lambda p: [p[1] <= 0.75]).worst_case(lambda d: d).probabilities
    array([0.75, 0.25])
    """

    values: Array
    constraints: Callable[[Any], Any]

    def __init__(self, values: Any, constraints: Any) -> None:
        demands = checks.array("values", values, 0.0)
        if not callable(constraints):
            raise InputError(
                f"constraints must be a function that returns CVXPY constraints, not {checks.quote(constraints)}"
            )
        checks.settle(self, values=demands, constraints=constraints, _levels=np.unique(demands))
        self._check_not_empty()

    def _constraints(self, probabilities: Any) -> list[Any]:
        from formulations.expectation.membership import listed

        own, linking = listed(probabilities, self._levels.searchsorted(self.values))
        try:
            stated = self.constraints(own)
        except (ValueError, TypeError, IndexError) as error:
            raise InputError(
                f"constraints failed on a CVXPY vector of {len(self.values)} probabilities: {error}"
            ) from error
        return [*(stated if isinstance(stated, list | tuple) else [stated]), *linking]
