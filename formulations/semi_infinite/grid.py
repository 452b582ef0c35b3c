"""The dual on a finite grid: a linear program that gains rows."""

from dataclasses import replace

import numpy as np

from formulations.arrays import Array
from formulations.linear import LinearProgram
from formulations.semi_infinite import points
from formulations.semi_infinite.certificate import NO_WEIGHT, Point
from formulations.semi_infinite.dual import Dual
from formulations.shared_sums import open_with_sums

_LARGEST_LIMIT = 1e15  # a row with more room than this is tightened to it
_ZOOM = 64.0  # rows and objective are scaled up by this, as HiGHS has no tolerance below 1e-10


class Grid:
    """`cells` and `outcomes` list the points. Their rows follow the side rows.

    Near the edge of what is possible the multipliers are huge and nearly cancel. The conditions then carry `axes` in
    which they are of order one, and the solver works in those, with the bounds on the multipliers as rows.
    """

    def __init__(self, dual: Dual, solver: str | None) -> None:
        self.dual, self._axes = dual, None
        self.cells, self.outcomes = first_grid(dual)
        matrix, limits, self._sizes = dual.rows(self.cells, self.outcomes)
        side, room, objective, low, high = dual.side, dual.limits, dual.objective, dual.low, dual.high
        if dual.conditions.axes is not None:
            self._axes = np.eye(len(low))
            self._axes[dual.decisions :, dual.decisions :] = dual.conditions.axes
            turned = np.count_nonzero(self._axes, axis=1) > 1
            signs = np.eye(len(low))[turned & (high == 0)], -np.eye(len(low))[turned & (low == 0)]
            side, room = np.concatenate([side, *signs]), np.append(room, np.zeros(sum(map(len, signs))))
            objective, low, high = (
                objective @ self._axes,
                np.where(turned, -np.inf, low),
                np.where(turned, np.inf, high),
            )
        self._first = len(room)
        rows = self._for_solver(np.concatenate([side, matrix]), np.concatenate([room, limits]))
        self.session = open_with_sums(LinearProgram(_ZOOM**2 * objective, *rows, low, high), dual.gradients, solver)

    def add(self, cells: Array, outcomes: Array) -> bool:
        """False if all the points are there already."""
        known = set(zip(self.cells.tolist(), self.outcomes.tolist(), strict=True))
        fresh = sorted(set(zip(cells.tolist(), outcomes.tolist(), strict=True)) - known)
        if fresh:
            cells, outcomes = map(np.array, zip(*fresh, strict=True))
            matrix, limits, sizes = self.dual.rows(cells, outcomes)
            self.session.add_rows(*self._for_solver(matrix, limits))
            self.cells, self.outcomes = np.append(self.cells, cells), np.append(self.outcomes, outcomes)
            self._sizes = np.append(self._sizes, sizes)
        return bool(fresh)

    def solve(self) -> Point:
        dual, solution = self.dual, self.session.solve()
        if self._axes is not None:
            values = self._axes @ solution.values
            values[(np.isfinite(dual.low) | np.isfinite(dual.high)) & (np.abs(values) < 1e-10)] = 0.0
            solution = replace(solution, values=values)
        duals = np.maximum(solution.duals, 0.0) / _ZOOM
        weights = np.maximum(duals[self._first :], NO_WEIGHT)
        used = np.flatnonzero(weights > NO_WEIGHT) if weights.max() > NO_WEIGHT else [0]  # side rows may take it all
        probabilities = weights[used] / self._sizes[used]
        return Point(solution.values, self.cells[used], self.outcomes[used], probabilities, duals[: len(dual.limits)])

    def _for_solver(self, matrix: Array, limits: Array) -> tuple[Array, Array, Array]:
        turned = matrix if self._axes is None else matrix @ self._axes
        return _ZOOM * turned, np.full(len(limits), -np.inf), _ZOOM * np.minimum(limits, _LARGEST_LIMIT)


def first_grid(dual: Dual) -> tuple[Array, Array]:
    """A coarse grid in each cell, with its ends, but not those that stand for a limit."""
    inner = np.concatenate([points.coarse(dual.basis.centre, dual.basis.spread, dual.basis.size == 2), dual.seeds])
    cells, outcomes = dual.spread_over(np.unique(inner) if len(dual.seeds) else inner)
    inside = (dual.starts[cells] < outcomes) & (outcomes < dual.ends[cells])
    open_below, open_above = dual.conditions.is_open
    lowest = dual.starts.min() if open_below and dual.starts.min() not in dual.seeds else -1.0
    highest = dual.ends.max() if open_above and dual.ends.max() not in dual.seeds else np.inf
    starts = np.flatnonzero(dual.starts > lowest)
    ends = np.flatnonzero((dual.starts < dual.ends) & (dual.ends < highest))
    return (
        np.concatenate([starts, cells[inside], ends]),
        np.concatenate([dual.starts[starts], outcomes[inside], dual.ends[ends]]),
    )
