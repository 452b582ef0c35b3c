"""A problem as an explicit program to read, extend, export and solve."""

from __future__ import annotations

import os
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from formulations.errors import Unsupported
from formulations.linear import Block, LinearProgram
from formulations.pieces import Domain
from nvmodels.answers import Answer
from nvmodels.display import Printable, table
from nvmodels.errors import InputError, translated
from nvmodels.files.writing import write_model
from nvmodels.problem import Problem, checked_solver
from nvmodels.results import Result

if TYPE_CHECKING:
    from formulations.cvxpy_form import ConvexProgram
    from formulations.editable import EditableForm


class Program(Printable):
    """What `nv.formulate` returns for one decision. Its variable `order` is in the user's own units.

    Where the true program has infinitely many rows, the model holds those of a grid that is fine around the optimum.
    `solve` reads the constraints that were added, refines the grid for them, and certifies the answer afresh.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem, self._edited = problem, None
        self._domain = problem.model._domain()

    @property
    def pyomo(self) -> Any:
        """A linear program as a live Pyomo model. Add linear constraints on `order`, with new variables if need be."""
        return self._form.model

    @property
    def cvxpy(self) -> Any:
        """The program as a CVXPY problem. To add linear constraints on the order, assign a problem that has them."""
        return self._convex.problem if self._edited is None else self._edited

    @cvxpy.setter
    def cvxpy(self, problem: Any) -> None:
        self._edited = problem

    def solve(self, solver: str | None = None) -> Result:
        """The certified best order under the constraints that were added. `solver` names a Pyomo solver."""
        name, domain, has_form = checked_solver(solver), self._domain, "_form" in vars(self)
        try:
            if self._edited is not None:
                domain = self._convex.narrowed(domain, self._edited)
            if has_form:
                domain = self._form.domain(domain)
        except Unsupported as error:
            raise InputError(
                f"{error}, so no answer can be certified. Add only linear constraints on the order, "
                "or send the model to a solver yourself"
            ) from None
        with translated():
            answer = self._answer(domain.simplified(), name)
        if has_form:
            self._form.load(answer.decision[: domain.size])
        return self._problem._result(answer)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the Pyomo model, with whatever was added to it, as an LP or MPS file."""
        write_model(self.pyomo, path)

    def __str__(self) -> str:
        program, title = self._explicit, f"program for the {self._problem.criterion._label}"
        if not isinstance(program, LinearProgram):
            sizes = ", ".join(f"{each.name()} ({each.size:,})" for each in program.problem.variables())
            return f"A convex {title}, in CVXPY\nvariables  {sizes}"
        parts = [("variables", program.columns), ("constraints", program.rows)]
        rows = [(kind, ", ".join(f"{each.name} ({each.size:,})" for each in blocks)) for kind, blocks in parts]
        return f"A linear {title}, in Pyomo\n" + table(rows, numeric=False)

    def _answer(self, domain: Domain, solver: str | None) -> Answer:
        own = self._domain
        if (domain.low[: own.size] < own.low).any() or (domain.high[: own.size] > own.high).any():
            raise InputError("the bounds of order were widened: set the limits on the order in the model itself")
        return self._problem._answer(domain, self._domain, solver)

    @cached_property
    def _explicit(self) -> Any:
        problem, domain = self._problem, self._domain
        with translated():
            program = problem.criterion._program(problem.model._pieces(), problem.demand, domain, domain)
        if not isinstance(program, LinearProgram):
            return program
        blocks = [Block("order", None if problem.model._scalar else range(domain.size))]
        if program.columns[0].size > domain.size:
            blocks.append(Block("threshold"))
        integer = np.concatenate([domain.integer, np.zeros(len(program.low) - domain.size, dtype=bool)])
        return replace(program, columns=[*blocks, *program.columns[1:]], integer=integer)

    @cached_property
    def _form(self) -> EditableForm:
        from formulations.editable import EditableForm

        if not isinstance(self._explicit, LinearProgram):
            raise InputError("this program is conic, not linear, so it has no Pyomo, LP or MPS form: use its cvxpy")
        return EditableForm(self._explicit, self._domain.size, type(self._problem.model).__name__)

    @cached_property
    def _convex(self) -> ConvexProgram:
        from formulations.cvxpy_form import ConvexProgram

        program = self._explicit
        return ConvexProgram.of(program, "order") if isinstance(program, LinearProgram) else program
