"""The lowest expectation over any convex set of probabilities that CVXPY constraints describe.

CVXPY compiles the set once, to  matrix·v + slack = limits  with the slack in a cone, where v holds the law and
CVXPY's own variables. HiGHS solves it if the cone is polyhedral, and Clarabel otherwise. For a dual z in the dual cone,

    f·law ≥ −limits·z + (f + matrixᵀ·z)·v,

and the last term is bounded over all laws for the law's own entries, and taken at the solution for the others.
"""

import warnings
from collections.abc import Callable
from typing import Any

import cvxpy as cp
import numpy as np

from formulations.arrays import Array
from formulations.errors import Infeasible, NotCertified
from formulations.linear import LinearProgram, open_session

_GOOD, _USABLE = 1e-10, 2e-8  # residuals and gaps, for outcomes between 0 and 1
# Clarabel's last steps can lose the feasibility that earlier ones had, so a looser tolerance may give a better point.
_ATTEMPTS = [
    {"tol_gap_abs": tolerance, "tol_gap_rel": tolerance, "tol_feas": tolerance, "max_step_fraction": step}
    for step in (0.99, 0.8)
    for tolerance in (1e-12, 1e-10, 3e-9)
]
# Its usual regularisation swamps probabilities near 1e-8. Less of it is tried when nothing usable has been found.
_LAST_ATTEMPTS = [each | {"static_regularization_constant": 1e-12} for each in _ATTEMPTS]


class NotConvex(ValueError):
    """The constraints do not describe a convex set in CVXPY's rules."""


class ConvexSet:
    """The laws on `size` states that meet the constraints which `member` gives for a CVXPY variable."""

    def __init__(self, size: int, member: Callable[[Any], list[Any]]) -> None:
        law = cp.Variable(size, name="law")
        constraints = member(law)
        for place, each in enumerate(constraints):
            if not isinstance(each, cp.Constraint):
                raise NotConvex(f"entry {place} is a {type(each).__name__}, not a CVXPY constraint")
            if not each.is_dcp():
                raise NotConvex(f"entry {place} is not convex by CVXPY's rules")
        numbering = cp.Minimize(np.arange(1, size + 1) @ law)  # marks the law's columns in the compiled program
        self._problem = cp.Problem(numbering, [law >= 0, cp.sum(law) == 1, *constraints])
        if self._problem.is_mixed_integer():
            raise NotConvex("they have an integer variable")
        try:
            self._data, self._chain, _ = self._problem.get_problem_data(cp.CLARABEL, ignore_dpp=True, solver_opts={})
        except (ValueError, cp.error.ParameterError, cp.error.SolverError) as error:
            raise NotConvex(str(error)) from None
        self._matrix, self._limits, cones = self._data["A"], self._data["b"], self._data["dims"]
        if np.isnan(self._limits).any() or not np.isfinite(self._matrix.data).all():
            raise NotConvex("they hold a number that is not finite")
        self._columns = np.argsort(self._data["c"])[-size:]
        self._equalities, self.polyhedral = cones.zero, cones.zero + cones.nonneg == len(self._limits)

    def lowest(self, outcomes: Array) -> tuple[Array, float]:
        """A law in the set, and a lower bound on the lowest expectation."""
        floor, span = float(outcomes.min()), float(np.ptp(outcomes))
        objective = np.zeros(self._matrix.shape[1])
        objective[self._columns] = (outcomes - floor) / (span or 1.0)
        best = (np.inf, np.empty(0), 0.0)
        for options in ({},) if self.polyhedral else _ATTEMPTS + _LAST_ATTEMPTS:
            if options in _LAST_ATTEMPTS and best[0] <= _USABLE:
                break
            found = self._by_simplex(objective) if self.polyhedral else self._by_interior_point(objective, options)
            best = min(best, self._checked(objective, *found), key=lambda each: each[0])
            if best[0] <= _GOOD:
                break
        error, law, lower = best
        if not error <= _USABLE:
            raise NotCertified(f"the convex program's solution is off by {error:.2g}")
        return law, floor + span * lower

    def _by_simplex(self, objective: Array) -> tuple[Array, Array, Array]:
        equal, free = np.arange(len(self._limits)) < self._equalities, np.full(len(objective), np.inf)
        program = LinearProgram(
            -objective, self._matrix, np.where(equal, self._limits, -np.inf), self._limits, -free, free
        )
        found = open_session(program).solve()
        slack = np.where(equal, 0.0, np.maximum(self._limits - self._matrix @ found.values, 0.0))
        return found.values, slack, np.where(equal, found.duals, np.maximum(found.duals, 0.0))

    def _by_interior_point(self, objective: Array, options: dict[str, Any]) -> tuple[Array, Array, Array]:
        """Clarabel's slack and dual never leave their cones."""
        with warnings.catch_warnings(action="ignore"):
            found = self._chain.solve_via_data(self._problem, self._data | {"c": objective}, solver_opts=dict(options))
        if "PrimalInfeasible" in str(found.status):
            raise Infeasible("no law meets the constraints")
        values, slack, cones = np.array(found.x), np.array(found.s), self._data["dims"]
        # The slack drifts from limits − matrix·v. Where a cone is simple, a nearer point of it is taken instead.
        actual, start = self._limits - self._matrix @ values, cones.zero + cones.nonneg
        slack[cones.zero : start] = np.maximum(actual[cones.zero : start], 0.0)
        for length in cones.soc:
            slack[start : start + length] = actual[start : start + length]
            slack[start] = max(actual[start], np.linalg.norm(actual[start + 1 : start + length]))
            start += length
        return values, slack, np.array(found.z)

    def _checked(self, objective: Array, values: Array, slack: Array, duals: Array) -> tuple[float, Array, float]:
        """The larger of the residual and the gap, the law, and the bound."""
        rows = np.isfinite(self._limits)
        matrix, limits = (self._matrix, self._limits) if rows.all() else (self._matrix[rows], self._limits[rows])
        slack, duals = slack[rows], duals[rows]
        residual = np.abs(matrix @ values + slack - limits) / (1 + abs(matrix) @ np.abs(values))
        reduced = objective + matrix.T @ duals
        others = np.abs(np.delete(reduced * values, self._columns)).sum()
        lower = float(reduced[self._columns].min() - others - limits @ duals)
        law = np.where(values[self._columns] > 1e-12, values[self._columns], 0.0)
        law /= law.sum() or 1.0
        error = np.append(residual, abs(objective[self._columns] @ law - lower)).max()
        return float(np.nan_to_num(error, nan=np.inf)), law, lower
