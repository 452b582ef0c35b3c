"""One description of a linear program, for highspy and for Pyomo alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from formulations.arrays import Array


@dataclass(frozen=True)
class Block:
    """A name for consecutive columns or rows: one for each label, or a single one if there are no labels."""

    name: str
    labels: Sequence[Any] | None = None

    @property
    def size(self) -> int:
        return 1 if self.labels is None else len(self.labels)


@dataclass(frozen=True, eq=False)
class LinearProgram:
    """Maximise objective·v + constant such that row_low ≤ matrix·v ≤ row_high and low ≤ v ≤ high.

    `matrix` is a dense array or a SciPy sparse one. `columns` and `rows` name them for a reader.
    """

    objective: Array
    matrix: Any
    row_low: Array
    row_high: Array
    low: Array
    high: Array
    integer: Array | None = None
    constant: float = 0.0
    columns: Sequence[Block] = ()
    rows: Sequence[Block] = ()


@dataclass(frozen=True, eq=False)
class LinearSolution:
    """What a solver reported, for the caller to certify.

    duals[i] is the rise in the optimum for each unit that row i's binding limit rises. With integer variables the
    duals are those of the program with the integers fixed.
    """

    values: Array
    duals: Array
    objective: float


class Session(Protocol):
    """A linear program that is changed and solved again. `solve` raises a `FormulationError` unless optimal."""

    def add_rows(self, matrix: Any, low: Array, high: Array) -> None: ...

    def set_bounds(self, low: Array, high: Array) -> None: ...

    def set_objective(self, objective: Array) -> None: ...

    def solve(self) -> LinearSolution: ...


def open_session(program: LinearProgram, solver: str | None = None) -> Session:
    """A session on highspy, or on the Pyomo solver of that name."""
    if solver is None:
        from formulations.highs import HighsSession

        return HighsSession(program)
    from formulations.pyomo_session import PyomoSession

    return PyomoSession(program, solver)


def compressed_rows(matrix: Any) -> tuple[Array, Array, Array]:
    """The row starts, column indices and values of a dense or sparse matrix."""
    if hasattr(matrix, "tocsr"):
        sparse = matrix.tocsr()
        sparse.sum_duplicates()
        return sparse.indptr, sparse.indices, sparse.data
    rows, columns = matrix.nonzero()
    return rows.searchsorted(np.arange(len(matrix) + 1)), columns, matrix[rows, columns]


def most_pivots(size: int) -> int:
    """For this many rows and columns. The simplex method can cycle on a badly scaled program, and then never ends."""
    return min(10_000 + 100 * size, 2**31 - 1)
