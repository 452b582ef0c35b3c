"""The dual on a grid, which gains the most violated points until a polished solution certifies."""

import math
from functools import cached_property

import numpy as np

from formulations.arrays import Array
from formulations.errors import NotCertified, Unbounded
from formulations.linear import LinearProgram, open_session
from formulations.semi_infinite import points
from formulations.semi_infinite.certificate import NO_WEIGHT, Certificate, Point, certify, lows
from formulations.semi_infinite.dual import Dual
from formulations.semi_infinite.polish import polish

_TARGET = 1e-11  # the gap at which the search stops, in units of the payoff's variation
_MOST_ROUNDS = 100
_PATIENCE = 12  # rounds without a better gap
_LARGEST_LIMIT = 1e15  # a row with more room than this is tightened to it
_ZOOM = 64.0  # rows and objective are scaled up by this, as HiGHS has no tolerance below 1e-10


class Exchange:
    """`cells` and `outcomes` list the grid. Its rows follow the side rows in the linear program."""

    def __init__(self, dual: Dual, solver: str | None) -> None:
        self.dual = dual
        self.cells, self.outcomes = first_grid(dual)
        matrix, limits, self._sizes = self._rows(self.cells, self.outcomes)
        limits = np.concatenate([_ZOOM * dual.limits, limits])
        matrix = np.concatenate([_ZOOM * dual.side, matrix])
        program = LinearProgram(
            _ZOOM**2 * dual.objective, matrix, np.full(len(limits), -np.inf), limits, dual.low, dual.high
        )
        self.session = open_session(program, solver)

    def run(self, largest: float = math.inf) -> Certificate:
        """The best certificate found. Raises `Unbounded` once a multiplier passes `largest`."""
        dual, best, stalled = self.dual, None, 0
        for _ in range(_MOST_ROUNDS):
            try:
                point = self._solve()
            except NotCertified:
                if best is None:
                    raise
                break
            if np.abs(point.variables[dual.decisions + 1 :]).max(initial=0.0) > largest:
                raise Unbounded("the multipliers grow without limit")
            target, stalled = self.target(point.variables), stalled + 1
            polished = polish(dual, point)
            for candidate in [point] if polished is None else [polished, point]:
                found = certify(dual, candidate, 1e-6)
                if found.gap <= target:
                    return found
                if best is None or found.gap < best.gap:
                    best, stalled = found, 0
            if (stalled > _PATIENCE and best is not None and best.gap < 1e-6) or not self.cut(
                point.variables, polished
            ):
                break
        assert best is not None
        return best

    def target(self, variables: Array) -> float:
        return _TARGET + 1e-14 * float(np.abs(variables).max()) + 10 * self.dual.conditions.resolution

    def cut(self, variables: Array, hint: Point | None = None) -> bool:
        """Add the violated points, and a hint's atoms. False if no new point is violated."""
        found = lows(self.dual, variables)
        depths = self._depths(variables, found.cells, found.outcomes)
        deep = (depths > 1e-15) & ~self._is_limit(found.cells, found.outcomes)
        cells, outcomes = self._deepest_rungs(variables)
        if not self.add(np.append(found.cells[deep], cells), np.append(found.outcomes[deep], outcomes)):
            return False
        if hint is not None:
            self.add(hint.cells, hint.outcomes)
        return True

    def add(self, cells: Array, outcomes: Array) -> bool:
        known = set(zip(self.cells.tolist(), self.outcomes.tolist(), strict=True))
        fresh = sorted(set(zip(cells.tolist(), outcomes.tolist(), strict=True)) - known)
        if fresh:
            cells, outcomes = map(np.array, zip(*fresh, strict=True))
            matrix, limits, sizes = self._rows(cells, outcomes)
            self.session.add_rows(matrix, np.full(len(limits), -np.inf), limits)
            self.cells, self.outcomes = np.append(self.cells, cells), np.append(self.outcomes, outcomes)
            self._sizes = np.append(self._sizes, sizes)
        return bool(fresh)

    def _solve(self) -> Point:
        solution, sides = self.session.solve(), len(self.dual.limits)
        duals = np.maximum(solution.duals, 0.0) / _ZOOM
        weights = np.maximum(duals[sides:], NO_WEIGHT)
        used = np.flatnonzero(weights > NO_WEIGHT) if weights.max() > NO_WEIGHT else [0]  # side rows may take it all
        probabilities = weights[used] / self._sizes[used]
        return Point(solution.values, self.cells[used], self.outcomes[used], probabilities, duals[:sides])

    def _rows(self, cells: Array, outcomes: Array) -> tuple[Array, Array, Array]:
        matrix, limits, sizes = self.dual.rows(cells, outcomes)
        return _ZOOM * matrix, _ZOOM * np.minimum(limits, _LARGEST_LIMIT), sizes

    def _depths(self, variables: Array, cells: Array, outcomes: Array) -> Array:
        matrix, limits, _ = self.dual.rows(cells, outcomes)
        return matrix @ variables - limits

    def _is_limit(self, cells: Array, outcomes: Array) -> Array:
        basis = self.dual.basis
        return self.dual.conditions.is_open[1] & (outcomes > basis.centre + 1e15 * basis.spread)

    @cached_property
    def _ladder(self) -> tuple[Array, Array, Array, Array]:
        dual = self.dual
        rungs = points.ladder(dual.basis.centre, dual.basis.spread, dual.starts.min(), dual.ends.max())
        cells, outcomes = dual.spread_over(rungs)
        return cells, outcomes, *dual.rows(cells, outcomes)[:2]

    def _deepest_rungs(self, variables: Array) -> tuple[Array, Array]:
        """In each cell, the rung whose scaled row is most violated. Far out, that row is the limit's.

        Of the rungs that are as good as the limit it takes the nearest, so that a law on it can be written down.
        """
        cells, outcomes, matrix, limits = self._ladder
        depths = matrix @ variables - limits
        deepest = np.zeros(len(self.dual.starts))
        np.maximum.at(deepest, cells, depths)
        good = np.flatnonzero((depths > 1e-15) & (depths >= (1 - 1e-12) * deepest[cells]))
        good = good[np.argsort(np.abs(outcomes[good] - self.dual.basis.centre), kind="stable")]
        chosen = good[np.unique(cells[good], return_index=True)[1]]
        return cells[chosen], outcomes[chosen]


def first_grid(dual: Dual) -> tuple[Array, Array]:
    """A coarse grid in each cell, with its ends, but not those that stand for a limit."""
    inner = np.concatenate([points.coarse(dual.basis.centre, dual.basis.spread), dual.seeds])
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
