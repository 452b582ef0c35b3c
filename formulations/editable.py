"""A program as a Pyomo model that a user may extend, and what the user has added, read back as a domain."""

from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from formulations.arrays import Array
from formulations.errors import Unsupported
from formulations.linear import LinearProgram
from formulations.pieces import Domain
from formulations.pyomo_form import PyomoForm

_UNDERSTOOD = (pyo.Var, pyo.Constraint, pyo.Objective, pyo.Param, pyo.Expression, pyo.Suffix, pyo.Block)


class EditableForm:
    """The first `decisions` variables are the user's to constrain, with new variables too. The rest must stay."""

    def __init__(self, program: LinearProgram, decisions: int, name: str) -> None:
        self._form = PyomoForm(program, name)
        self.model = self._form.model
        self._variables = self._form.variables[:decisions]
        self._others = self._form.variables[decisions:]
        self._used = self._variables
        self._relations = [row.expr for row in self._form.constraints]
        self._original = self._state()

    def domain(self, base: Domain) -> Domain:
        """`base`, with the bounds that the decision now has, the user's own variables after it, and the user's rows."""
        self._check_unchanged()
        own = {id(row) for row in self._form.constraints}
        rows = [row for row in self.model.component_data_objects(pyo.Constraint, active=True) if id(row) not in own]
        bodies = [self._linear(row) for row in rows]
        known = {id(each): each for each in [*self._variables, *(v for body in bodies for v in body.linear_vars)]}
        self._used, places = list(known.values()), {key: place for place, key in enumerate(known)}
        matrix, limits = [*np.pad(base.rows, ((0, 0), (0, len(known) - base.size)))], [*base.limits]
        for row, body in zip(rows, bodies, strict=True):
            coefficients = np.zeros(len(known))
            coefficients[[places[id(each)] for each in body.linear_vars]] = body.linear_coefs
            for sign, limit in ((1.0, row.ub), (-1.0, row.lb)):
                if limit is not None:
                    matrix.append(sign * coefficients)
                    limits.append(sign * (limit - body.constant))
        low, high = np.array([_bounds(each) for each in self._used]).reshape(-1, 2).T
        integer = np.array([each.is_integer() for each in self._used], dtype=bool)
        stacked = np.array(matrix).reshape(len(limits), len(known))
        return replace(base, low=low, high=high, integer=integer, rows=stacked, limits=np.array(limits, dtype=float))

    def load(self, decision: Array) -> None:
        """Give the variables of the last `domain` their values."""
        for variable, value in zip(self._used, decision.tolist(), strict=True):
            variable.set_value(value, skip_validation=True)

    def _linear(self, row: Any) -> Any:
        body = generate_standard_repn(row.body, quadratic=False)
        if not body.is_linear():
            raise Unsupported(f"the added constraint '{row.name}' is not linear")
        others = {id(each) for each in self._others}
        if names := [each.name for each in body.linear_vars if id(each) in others]:
            raise Unsupported(
                f"the added constraint '{row.name}' is on {names[0]}, which is the program's own variable"
            )
        return body

    def _state(self) -> dict[str, Any]:
        present = {id(row) for row in self.model.component_data_objects(pyo.Constraint, active=True)}
        rows = [
            id(row) in present and row.expr is old
            for row, old in zip(self._form.constraints, self._relations, strict=True)
        ]
        objectives = self.model.component_data_objects(pyo.Objective, active=True)
        return {
            "one of the program's own constraints": rows,
            "one of the program's own variables": [(_bounds(each), each.is_integer()) for each in self._others],
            "the objective": [(each.sense, str(each.expr)) for each in objectives],
        }

    def _check_unchanged(self) -> None:
        for what, state in self._state().items():
            if state != self._original[what]:
                raise Unsupported(f"{what} was changed")
        for component in self.model.component_objects(active=True):
            if component.ctype not in _UNDERSTOOD and component.ctype not in (pyo.Set, pyo.RangeSet, pyo.SetOf):
                raise Unsupported(f"'{component.name}' is a {component.ctype.__name__}, not a linear constraint")


def _bounds(variable: Any) -> tuple[float, float]:
    low, high = -np.inf if variable.lb is None else variable.lb, np.inf if variable.ub is None else variable.ub
    return (max(low, variable.value), min(high, variable.value)) if variable.fixed else (low, high)
