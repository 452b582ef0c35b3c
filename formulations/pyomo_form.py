"""A linear program as a Pyomo model with readable names."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.opt import WriterFactory

from formulations.arrays import Array
from formulations.linear import Block, LinearProgram, compressed_rows


class PyomoForm:
    """`model` is the Pyomo model; `variables` and `constraints` list its parts in the program's order."""

    def __init__(self, program: LinearProgram, name: str = "program") -> None:
        self.model = pyo.ConcreteModel(name=name)
        self.variables = self._declare(pyo.Var, program.columns or [Block("v", range(len(program.low)))])
        self.set_bounds(program.low, program.high)
        if program.integer is not None:
            for column in np.flatnonzero(program.integer):
                self.variables[column].domain = pyo.Integers
        self.model.objective = pyo.Objective(expr=self.dot(program.objective) + program.constant, sense=pyo.maximize)
        self.constraints: list[Any] = []
        relations = iter(self.relations(program.matrix, program.row_low, program.row_high))
        for block in program.rows or [Block("row", range(len(program.row_low)))]:
            self.add_constraints(block, [next(relations) for _ in range(block.size)])

    def dot(self, coefficients: Array) -> Any:
        return pyo.quicksum(c * v for c, v in zip(coefficients.tolist(), self.variables, strict=True) if c)

    def set_bounds(self, low: Array, high: Array) -> None:
        for variable, least, most in zip(self.variables, low.tolist(), high.tolist(), strict=True):
            variable.bounds = (_finite(least), _finite(most))

    def relations(self, matrix: Any, low: Array, high: Array) -> list[Any]:
        """low ≤ matrix·v ≤ high, row by row, in the form that `pyo.Constraint` takes."""
        starts, columns, values = (part.tolist() for part in compressed_rows(matrix))
        relations = []
        for row, (least, most) in enumerate(zip(low.tolist(), high.tolist(), strict=True)):
            terms = [values[i] * self.variables[columns[i]] for i in range(starts[row], starts[row + 1])]
            body = pyo.quicksum(terms or [0.0 * self.variables[0]])
            relations.append(body == most if least == most else (_finite(least), body, _finite(most)))
        return relations

    def add_constraints(self, block: Block, relations: Sequence[Any]) -> None:
        if block.labels is None:
            self.model.add_component(block.name, pyo.Constraint(expr=relations[0]))
            self.constraints.append(self.model.component(block.name))
            return
        component = pyo.Constraint(list(block.labels))
        self.model.add_component(block.name, component)
        for label, relation in zip(block.labels, relations, strict=True):
            component[label] = relation
            self.constraints.append(component[label])

    def _declare(self, kind: Any, blocks: Sequence[Block]) -> list[Any]:
        members = []
        for block in blocks:
            component = kind() if block.labels is None else kind(list(block.labels))
            self.model.add_component(block.name, component)
            members += [component] if block.labels is None else [component[label] for label in block.labels]
        return members


def write(model: Any, path: str, kind: str) -> None:
    """Write a model under its own names, as "lp" or "mps"."""
    WriterFactory(kind)(model, path, lambda capability: True, {"symbolic_solver_labels": True})


def _finite(limit: float) -> float | None:
    return limit if np.isfinite(limit) else None
