"""A linear complementarity system as a mixed-integer program in Pyomo.

A variable z gets a binary for each of its limits that a solution can reach. With F = matrix·z + offsets:

    F ≤ F⁺·at_low,      z ≤ most − (most − low)·at_low
    F ≥ F⁻·at_high,     z ≥ least + (high − least)·at_high

F⁻ ≤ 0 ≤ F⁺ are the extremes of F on the box from `least` to `most`, so no big-M value cuts off a solution.
"""

from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.environ as pyo
import scipy.sparse as sparse
from pyomo.repn import generate_standard_repn

from formulations.arrays import Array
from formulations.complementarity.linear import LinearComplementarity
from formulations.errors import Infeasible, NotCertified, Unsupported
from formulations.linear import Block, LinearProgram, open_session
from formulations.pyomo_form import PyomoForm

_RESIDUAL = 1e-8  # of the size of a condition's terms
_EASED = 3e-9  # of a row's largest entry


class BigMForm:
    """`model` is live: `solve` honours the linear constraints and the objective that a user gives it."""

    def __init__(self, system: LinearComplementarity) -> None:
        self._system = system
        self._sizes = np.maximum(np.abs(system.least), np.abs(system.most))
        self._sizes[self._sizes == 0] = min(self._sizes[self._sizes > 0], default=1.0)  # so as to dwarf no row
        self._form = PyomoForm(mixed_integer(system), "complementarity")
        self._unknowns = self._form.variables[: len(system.offsets)]
        self.model = self._form.model

    def solve(self, solver: str | None) -> Array:
        """A solution of the system, whose residuals have been recomputed."""
        variables, program = _compiled(self.model)
        size_of = {id(variable): size for variable, size in zip(self._unknowns, self._sizes, strict=True)}
        units = np.array([size_of.get(id(variable), 1.0) for variable in variables])
        values = _solution(_rescaled(program, units), solver) * units
        for variable, value in zip(variables, values.tolist(), strict=True):
            variable.set_value(value, skip_validation=True)
        found = np.array([variable.value for variable in self._unknowns], dtype=float)
        return self._checked(np.clip(found, self._system.low, self._system.high))

    def _checked(self, point: Array) -> Array:
        system = self._system
        terms = abs(system.matrix) @ self._sizes + np.abs(system.offsets)
        conditions = (system.matrix @ point + system.offsets) / np.where(terms > 0, terms, 1.0)
        residuals = np.clip(conditions, (point - system.high) / self._sizes, (point - system.low) / self._sizes)
        if not (worst := np.abs(residuals).max()) <= _RESIDUAL:
            raise NotCertified(f"the solver's point misses the complementarity conditions by {worst:.3g}")
        return point


def mixed_integer(system: LinearComplementarity) -> LinearProgram:
    """The program in this module's docstring, with the system's variables first."""
    matrix, least, most = sparse.csr_array(system.matrix), system.least, system.most
    middle, radius = matrix @ (least + most) / 2 + system.offsets, abs(matrix) @ (most - least) / 2
    low, high = np.flatnonzero(least <= system.low), np.flatnonzero(most >= system.high)
    size, binaries = len(least), len(low) + len(high)
    identity, width = sparse.eye_array(size, format="csr"), most - least
    rows = [
        [matrix, -_columns(np.maximum(middle + radius, 0.0), low), None],
        [-matrix, None, _columns(np.minimum(middle - radius, 0.0), high)],
        [identity[low], _columns(width, low)[low], None],
        [-identity[high], None, _columns(width, high)[high]],
    ]
    labels = [
        (block.name, label) for block in system.columns for label in ([""] if block.labels is None else block.labels)
    ]
    at_low, at_high = [labels[index] for index in low], [labels[index] for index in high]
    limits = np.concatenate([-system.offsets, system.offsets, most[low], -least[high]])
    return LinearProgram(
        objective=np.zeros(size + binaries),
        matrix=sparse.block_array(rows, format="csr"),
        row_low=np.full(len(limits), -np.inf),
        row_high=limits,
        low=np.concatenate([np.maximum(least, system.low), np.zeros(binaries)]),
        high=np.concatenate([np.minimum(most, system.high), np.ones(binaries)]),
        integer=np.arange(size + binaries) >= size,
        columns=[*system.columns, Block("at_low", at_low), Block("at_high", at_high)],
        rows=[
            Block("positive_only_at_low", labels),
            Block("negative_only_at_high", labels),
            Block("held_low", at_low),
            Block("held_high", at_high),
        ],
    )


def _solution(program: LinearProgram, solver: str | None) -> Array:
    """Binaries that are right only to a solver's tolerance may leave no exact solution. Then the rows are eased."""
    try:
        return open_session(program, solver).solve().values
    except Infeasible:
        eased = replace(program, row_low=program.row_low - _EASED, row_high=program.row_high + _EASED)
        return open_session(eased, solver).solve().values


def _columns(diagonal: Array, chosen: Array) -> Any:
    return sparse.diags_array(diagonal, format="csr")[:, chosen]


def _compiled(model: Any) -> tuple[list[Any], LinearProgram]:
    """The model as it now stands, and its variables that are not fixed."""
    variables = [variable for variable in model.component_data_objects(pyo.Var) if not variable.fixed]
    places = {id(variable): place for place, variable in enumerate(variables)}
    rows = list(model.component_data_objects(pyo.Constraint, active=True))
    goals = list(model.component_data_objects(pyo.Objective, active=True))
    matrix, constants = sparse.lil_array((len(rows) + len(goals), len(variables))), []
    expressions = [row.body for row in rows] + [goal.expr * (1 if goal.sense == pyo.maximize else -1) for goal in goals]
    for line, (part, expression) in enumerate(zip([*rows, *goals], expressions, strict=True)):
        body = generate_standard_repn(expression, quadratic=False)
        if not body.is_linear():
            raise Unsupported(f"'{part.name}' is not linear")
        matrix[line, [places[id(variable)] for variable in body.linear_vars]] = body.linear_coefs
        constants.append(body.constant)
    row_low, row_high = _limits(rows) - np.array(constants[: len(rows)])
    (low, high), whole, stacked = _limits(variables), [each.is_integer() for each in variables], matrix.tocsr()
    objective = stacked[len(rows) :].sum(axis=0)
    return variables, LinearProgram(objective, stacked[: len(rows)], row_low, row_high, low, high, np.array(whole))


def _limits(parts: list[Any]) -> Array:
    """A row of the lower limits of some variables or constraints, and a row of the upper ones."""
    limits = np.array([(part.lb, part.ub) for part in parts], dtype=float)
    return np.where(np.isnan(limits), [-np.inf, np.inf], limits).T


def _rescaled(program: LinearProgram, units: Array) -> LinearProgram:
    """The program in multiples of `units`, with the largest entry of each row and of the objective equal to one."""
    matrix, objective = program.matrix @ sparse.diags_array(units), program.objective * units
    norms = abs(matrix).max(axis=1).toarray().ravel()
    norms[norms == 0] = 1.0
    return replace(
        program,
        objective=objective / (np.abs(objective).max() or 1.0),
        matrix=sparse.diags_array(1 / norms) @ matrix,
        row_low=program.row_low / norms,
        row_high=program.row_high / norms,
        low=program.low / units,
        high=program.high / units,
    )
