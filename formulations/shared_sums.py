"""A linear program whose many rows repeat a few long sums of its first variables.

Each sum gets a column of its own, so that a row which holds a multiple of it needs one entry for all its terms.
Where the sums change along a line, each is defined from the two before it, so that the whole program is sparse.
Callers see only their own rows and columns.
"""

from typing import Any

import numpy as np

from formulations.arrays import Array
from formulations.linear import LinearProgram, LinearSolution, Session, open_session

_LONG = 30  # terms in a sum, from which its own column saves time
_CLOSE = 1e-4  # two sums this near each other are too rounded to draw a line through
_SAME = 1e-14  # of a row's largest entry


def open_with_sums(program: LinearProgram, sums: Array, solver: str | None) -> Session:
    """A session for a dense, continuous program, many of whose rows begin with a multiple of a row of `sums`."""
    return open_session(program, solver) if sums.shape[1] < _LONG else _SharedSums(program, sums, solver)


class _SharedSums:
    def __init__(self, program: LinearProgram, sums: Array, solver: str | None) -> None:
        sums = np.unique(sums, axis=0)
        self._sums, self._width = sums / _sizes(sums)[:, None], len(program.objective)
        count, rest = len(sums), self._width - sums.shape[1]
        terms, links = _chained(sums)
        definitions = np.hstack([terms, np.zeros((count, rest)), -links * _sizes(sums)]) / _sizes(sums)[:, None]
        zeros = np.zeros(count)
        objective, bounds = np.append(program.objective, zeros), self._bounds(program.low, program.high)
        wider = LinearProgram(objective, definitions, zeros, zeros, *bounds, constant=program.constant)
        self._session = open_session(wider, solver)
        self.add_rows(program.matrix, program.row_low, program.row_high)

    def add_rows(self, matrix: Any, low: Array, high: Array) -> None:
        import scipy.sparse as sparse

        sums = self._sums
        heads, tails = np.hsplit(matrix, [sums.shape[1]])
        lengths = np.maximum(np.linalg.norm(sums, axis=1), 1.0)
        nearest = np.abs(heads @ (sums.T / lengths)).argmax(axis=1)
        leading = np.abs(sums).argmax(axis=1)[nearest]
        factors = heads[np.arange(len(heads)), leading] * sums[nearest, leading]
        fits = np.abs(heads - factors[:, None] * sums[nearest]).max(axis=1) <= _SAME * _sizes(heads)
        shared = sparse.csr_array((factors[fits], (np.flatnonzero(fits), nearest[fits])), shape=(len(heads), len(sums)))
        parts = [sparse.csr_array(heads * ~fits[:, None]), sparse.csr_array(tails), shared]
        self._session.add_rows(sparse.hstack(parts), low, high)

    def set_bounds(self, low: Array, high: Array) -> None:
        self._session.set_bounds(*self._bounds(low, high))

    def set_objective(self, objective: Array) -> None:
        self._session.set_objective(np.append(objective, np.zeros(len(self._sums))))

    def solve(self) -> LinearSolution:
        found = self._session.solve()
        return LinearSolution(found.values[: self._width], found.duals[len(self._sums) :], found.objective)

    def _bounds(self, low: Array, high: Array) -> tuple[Array, Array]:
        endless = np.full(len(self._sums), np.inf)
        return np.append(low, -endless), np.append(high, endless)


def _chained(sums: Array) -> tuple[Array, Array]:
    """terms·x = links·(sums·x), with few entries where a sum continues the line through the two before it."""
    terms, links, sizes = sums.copy(), np.eye(len(sums)), _sizes(sums)
    for k in range(2, len(sums)):
        before, step, size = sums[k - 1] - sums[k - 2], sums[k] - sums[k - 1], sizes[k - 2 : k + 1].max()
        if abs(before[lead := np.abs(before).argmax()]) > _CLOSE * size:
            ratio = step[lead] / before[lead]
            rest = step - ratio * before
            rest[np.abs(rest) <= _SAME * size * (1 + abs(ratio))] = 0.0
            if np.count_nonzero(rest) < len(rest) / 2:
                terms[k], links[k, k - 2 : k] = rest, (ratio, -1 - ratio)
    return terms, links


def _sizes(rows: Array) -> Array:
    """Each row's largest magnitude, or 1 for a row of zeros."""
    sizes = np.abs(rows).max(axis=1)
    return np.where(sizes > 0, sizes, 1.0)
