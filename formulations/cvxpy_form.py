"""A CVXPY problem whose first variable is the decision."""

from dataclasses import dataclass, replace
from typing import Any

import cvxpy as cp
import numpy as np

from formulations.arrays import Array
from formulations.errors import Unsupported
from formulations.linear import LinearProgram
from formulations.pieces import Domain


@dataclass(frozen=True, eq=False)
class ConvexProgram:
    """`problem` maximises over the vector `decision`, in the caller's own units, and over its other variables."""

    problem: Any
    decision: Any

    @classmethod
    def of(cls, program: LinearProgram, name: str) -> "ConvexProgram":
        """A linear program, whole numbers aside, with a variable for each block of columns. One is called `name`."""
        blocks = [cp.Variable(block.size, name=block.name) for block in program.columns if block.size]
        variables = cp.hstack(blocks)
        constraints = _between(variables, program.low, program.high)
        constraints += _between(program.matrix @ variables, program.row_low, program.row_high)
        problem = cp.Problem(cp.Maximize(program.objective @ variables + program.constant), constraints)
        return cls(problem, next((each for each in blocks if each.name() == name), None))

    def narrowed(self, domain: Domain, edited: Any) -> Domain:
        """`domain`, with the constraints that the problem `edited` has and this one lacks."""
        if not isinstance(edited, cp.Problem) or edited.objective is not self.problem.objective:
            raise Unsupported("the objective was changed")
        own = {each.id for each in self.problem.constraints}
        if own - {each.id for each in edited.constraints}:
            raise Unsupported("one of the program's own constraints was removed")
        rows, limits = [domain.rows], [domain.limits]
        for added in (each for each in edited.constraints if each.id not in own):
            is_equality = isinstance(added, cp.constraints.Equality)
            if not (is_equality or isinstance(added, cp.constraints.Inequality)) or not added.expr.is_affine():
                raise Unsupported(f"the added constraint {added} is not linear")
            if [each.id for each in added.variables()] != [getattr(self.decision, "id", None)]:
                raise Unsupported(f"the added constraint {added} is on other variables than the decision")
            self.decision.value = np.zeros(self.decision.size)
            gradient = added.expr.grad[self.decision]
            matrix = np.reshape(
                gradient.toarray() if hasattr(gradient, "toarray") else gradient, (self.decision.size, -1)
            ).T
            if matrix[:, domain.size :].any():
                raise Unsupported(f"the added constraint {added} is on one of the program's own variables")
            for sign in (1.0, -1.0)[: 1 + is_equality]:
                rows.append(sign * matrix[:, : domain.size])
                limits.append(-sign * np.ravel(added.expr.value, order="F"))
        return replace(domain, rows=np.concatenate(rows), limits=np.concatenate(limits))


def declare(domain: Domain, name: str = "order") -> tuple[Any, list[Any]]:
    """A variable for the decision, and the constraints that keep it in the domain, whole numbers aside."""
    decision = cp.Variable(domain.size, name=name)
    constraints = _between(decision, domain.low, domain.high)
    if len(domain.limits):
        constraints.append(domain.rows @ decision <= domain.limits)
    return decision, constraints


def _between(expression: Any, low: Array, high: Array) -> list[Any]:
    below, above = np.flatnonzero(np.isfinite(low)), np.flatnonzero(np.isfinite(high))
    constraints = [expression[below] >= low[below]] if below.size else []
    return constraints + ([expression[above] <= high[above]] if above.size else [])
