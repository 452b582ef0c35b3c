"""A linear program solved through Pyomo, by any solver that Pyomo knows."""

import logging
from typing import Any

import numpy as np
import pyomo.environ as pyo

from formulations.arrays import Array
from formulations.errors import Infeasible, NotCertified, Unbounded
from formulations.linear import Block, LinearProgram, LinearSolution, most_pivots
from formulations.pyomo_form import PyomoForm

Stop = pyo.TerminationCondition
_HIGHS_OPTIONS = {
    "primal_feasibility_tolerance": 1e-10,
    "dual_feasibility_tolerance": 1e-10,
    "mip_feasibility_tolerance": 1e-9,
    "mip_rel_gap": 0.0,
    "small_matrix_value": 1e-12,
}


def is_available(solver: str) -> bool:
    """Whether Pyomo can run the solver of this name here."""
    logger = logging.getLogger("pyomo.opt")
    level = logger.level
    logger.setLevel(logging.ERROR)  # Pyomo logs a traceback for a name that it does not know
    try:
        return bool(pyo.SolverFactory(solver).available(exception_flag=False))
    finally:
        logger.setLevel(level)


class PyomoSession:
    def __init__(self, program: LinearProgram, solver: str) -> None:
        self._form = PyomoForm(program)
        self._constant = program.constant
        self._name = solver

    def add_rows(self, matrix: Any, low: Array, high: Array) -> None:
        block = Block(f"added_{len(self._form.constraints)}", range(len(low)))
        if block.size:
            self._form.add_constraints(block, self._form.relations(matrix, low, high))

    def set_bounds(self, low: Array, high: Array) -> None:
        self._form.set_bounds(low, high)

    def set_objective(self, objective: Array) -> None:
        self._form.model.objective.expr = self._form.dot(objective) + self._constant

    def solve(self) -> LinearSolution:
        whole = [variable for variable in self._form.variables if variable.is_integer()]
        if whole:
            self._run(duals=False)
        for variable in whole:
            variable.domain = pyo.Reals
            variable.fix(round(_value(variable)))
        try:
            self._run(duals=True)
        finally:
            for variable in whole:
                variable.domain = pyo.Integers
                variable.unfix()
        model = self._form.model
        values = np.array([_value(variable) for variable in self._form.variables])
        duals = np.array([model.dual.get(row, 0.0) for row in self._form.constraints])
        return LinearSolution(values, duals, float(pyo.value(model.objective)))

    def _run(self, duals: bool) -> None:
        model = self._form.model
        model.del_component("dual")
        if duals:
            model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
        pivots = most_pivots(len(self._form.constraints) + len(self._form.variables))
        options = _HIGHS_OPTIONS | {"simplex_iteration_limit": pivots} if "highs" in self._name else {}
        results = pyo.SolverFactory(self._name).solve(model, load_solutions=False, options=options)
        stop = results.solver.termination_condition
        if stop == Stop.infeasible:
            raise Infeasible("the linear program is infeasible")
        if stop in (Stop.unbounded, Stop.infeasibleOrUnbounded):
            raise Unbounded("the linear program has no finite optimum")
        if stop != Stop.optimal:
            raise NotCertified(f"{self._name} stopped with status '{stop}'")
        model.solutions.load_from(results)


def _value(variable: Any) -> float:
    """A variable's value. One that appears in no row is never sent to the solver, and rests nearest to zero."""
    if variable.value is not None:
        return float(variable.value)
    low, high = variable.bounds
    return float(np.clip(0.0, -np.inf if low is None else low, np.inf if high is None else high))
