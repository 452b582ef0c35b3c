"""The dual on a grid, which gains the most violated points until a polished solution certifies."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from formulations.arrays import Array
from formulations.errors import NotCertified, Unbounded
from formulations.semi_infinite import points
from formulations.semi_infinite.certificate import Certificate, Point, certify, lows
from formulations.semi_infinite.dual import Dual
from formulations.semi_infinite.grid import Grid
from formulations.semi_infinite.polish import merged, polish

_TARGET = 1e-11  # the gap at which the search stops, in units of the payoff's variation
_EXACT = 1e-14
_WORTH = 1e-6  # a dual solution that is violated by more than this is cut off, not repaired
_MOST_ROUNDS = 100
_PATIENCE = 12  # rounds without a better gap


class Exchange:
    def __init__(self, dual: Dual, solver: str | None) -> None:
        self.dual, self.grid = dual, Grid(dual, solver)

    def run(self, largest: float = math.inf) -> Certificate:
        """The best certificate found. Raises `Unbounded` once a multiplier passes `largest`."""
        dual, best, stalled = self.dual, None, 0
        for _ in range(_MOST_ROUNDS):
            try:
                point = self.grid.solve()
            except (NotCertified, Unbounded):
                if best is None:
                    raise
                break
            if np.abs(point.variables[dual.decisions + 1 :]).max(initial=0.0) > largest:
                raise Unbounded("the multipliers grow without limit")
            target, stalled = self.target(point.variables), stalled + 1
            polished = None
            for found in self._attempts(point):
                if found.gap <= target:
                    return found
                if best is None or found.gap < best.gap:
                    best, stalled = found, 0
                polished = polished if found.point is point else found.point
            is_stuck = stalled > _PATIENCE and best is not None and best.gap < 1e-6
            if is_stuck or not self.cut(point.variables, polished):
                break
        assert best is not None
        return best

    def _attempts(self, point: Point) -> Iterator[Certificate]:
        """The polished point comes first, as its decision is the sharper, unless the grid's own is exact."""
        dual = self.dual
        start = merged(dual, point)
        plain = certify(dual, point, _WORTH) if start is point else None
        if (plain is None or plain.gap > _EXACT) and (polished := polish(dual, start)) is not None:
            yield certify(dual, polished, _WORTH)
        yield plain or certify(dual, point, _WORTH)

    def target(self, variables: Array) -> float:
        return _TARGET + 1e-14 * float(np.abs(variables).max()) + 10 * self.dual.conditions.resolution

    def cut(self, variables: Array, hint: Point | None = None) -> bool:
        """Add the violated points, and a hint's atoms. False if no new point is violated."""
        found = lows(self.dual, variables)
        depths = self._depths(variables, found.cells, found.outcomes)
        deep = (depths > 1e-15) & ~self._is_limit(found.cells, found.outcomes)
        cells, outcomes = self._deepest_rungs(variables)
        if not self.grid.add(np.append(found.cells[deep], cells), np.append(found.outcomes[deep], outcomes)):
            return False
        if hint is not None:
            self.grid.add(hint.cells, hint.outcomes)
        return True

    def _depths(self, variables: Array, cells: Array, outcomes: Array) -> Array:
        matrix, limits, _ = self.dual.rows(cells, outcomes)
        return matrix @ variables - limits

    def _is_limit(self, cells: Array, outcomes: Array) -> Array:
        basis = self.dual.basis
        return self.dual.conditions.is_open[1] & (outcomes > basis.centre + 1e15 * basis.spread)

    @cached_property
    def _ladder(self) -> tuple[Array, Array, Array, Array, Array]:
        dual = self.dual
        rungs = points.ladder(dual.basis.centre, dual.basis.spread, dual.starts.min(), dual.ends.max())
        cells, outcomes = dual.spread_over(rungs)
        return cells, outcomes, *dual.short_rows(cells, outcomes)

    def _deepest_rungs(self, variables: Array) -> tuple[Array, Array]:
        """In each cell, the rung whose scaled row is most violated. Far out, that row is the limit's.

        Of the rungs that are as good as the limit it takes the nearest, so that a law on it can be written down.
        """
        (cells, outcomes, matrix, limits, sizes), first = self._ladder, self.dual.decisions
        depths = matrix @ variables[first:] - (self.dual.gradients @ variables[:first])[cells] / sizes - limits
        deepest = np.zeros(len(self.dual.starts))
        np.maximum.at(deepest, cells, depths)
        good = np.flatnonzero((depths > 1e-15) & (depths >= (1 - 1e-12) * deepest[cells]))
        good = good[np.argsort(np.abs(outcomes[good] - self.dual.basis.centre), kind="stable")]
        chosen = good[np.unique(cells[good], return_index=True)[1]]
        return cells[chosen], outcomes[chosen]
