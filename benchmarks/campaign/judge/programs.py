"""Linear programs whose solutions are repaired and checked in NumPy, so that no solver's tolerance is believed."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import linprog

from benchmarks.campaign.judge.laws import Array

_OPTIONS = {"primal_feasibility_tolerance": 1e-7, "dual_feasibility_tolerance": 1e-9, "presolve": False}
_MAGNIFIED = (1e4, 1.0)  # factors on the rows, tried in turn: HiGHS takes an entry beneath 1e-9 for zero


class Mixtures(NamedTuple):
    """The probabilities `parts @ x`, for all x ≥ 0 with low ≤ rows @ x ≤ high."""

    parts: Array
    rows: Array
    low: Array
    high: Array

    @classmethod
    def of(cls, parts: Array) -> "Mixtures":
        """All mixtures of the columns."""
        return cls(parts, parts.sum(axis=0)[None], np.ones(1), np.ones(1))

    def where(self, rows: Array, low: Array | float, high: Array | float) -> "Mixtures":
        """With more rows on x."""
        rows = np.atleast_2d(rows)
        low, high = np.broadcast_to(low, len(rows)), np.broadcast_to(high, len(rows))
        return Mixtures(self.parts, np.vstack([self.rows, rows]), np.append(self.low, low), np.append(self.high, high))

    def joined(self, other: "Mixtures", view: Array, low: float = 0.0, high: float = 0.0) -> "Mixtures":
        """With the variables of another, such that low ≤ view @ x − other.parts @ its x ≤ high."""
        parts = np.pad(self.parts, ((0, 0), (0, other.parts.shape[1])))
        limits = np.append(self.low, other.low), np.append(self.high, other.high)
        return Mixtures(parts, block_diag(self.rows, other.rows), *limits).where(np.c_[view, -other.parts], low, high)

    def cheapest(self, outcomes: Array, tail: float = 1.0) -> Array | None:
        """An x with the lowest mean of the lowest `tail` share of the outcomes, or None if none passes the check."""
        if tail == 1:
            return self._solve(outcomes @ self.parts)
        lowest = Mixtures(np.eye(len(outcomes)), np.ones((1, len(outcomes))), np.array([tail]), np.array([tail]))
        both = lowest.joined(self, lowest.parts, -np.inf, 0.0)
        x = both._solve(outcomes @ both.parts)
        return None if x is None else x[len(outcomes) :]

    def _solve(self, costs: Array) -> Array | None:
        sizes = np.maximum(np.abs(self.rows).max(axis=0), 1.0)
        rows, costs = self.rows / sizes, costs / sizes
        costs = (costs / (np.quantile(np.abs(costs), 0.7) or np.abs(costs).max() or 1.0)).clip(-1e9, 1e9)
        scaled = self._replace(rows=rows)
        for factor in _MAGNIFIED:
            x, zoom = np.zeros(len(costs)), 1.0
            for _ in range(3):  # each further program is the same one, seen from x through a magnifying glass
                low, high = (factor * zoom * (limit - rows @ x) for limit in (self.low, self.high))
                if (move := _minimiser(costs, factor * rows, low, high, -zoom * x)) is None:
                    break
                x = (x + move / zoom).clip(0)
                repaired = scaled._repaired(x)
                if (np.abs(scaled._misses(repaired)) < 1e-13 * (np.abs(rows) @ repaired).clip(1)).all():
                    return repaired / sizes
                zoom = 1e-3 / max(np.abs(scaled._misses(x)).max(), 1e-10)
        return None

    def _repaired(self, x: Array) -> Array:
        """With the positive entries moved until the rows that bind hold to rounding, if there are enough of them."""
        for _ in range(3):
            x = np.where(x > 1e-15, x, 0.0)
            levels, used = self.rows @ x, x > 0
            binding = np.minimum(levels - self.low, self.high - levels) < 1e-13
            x[used] += np.linalg.lstsq(self.rows[binding][:, used], self._misses(x)[binding])[0]
        return np.where(x > 1e-15, x, 0.0)

    def _misses(self, x: Array) -> Array:
        levels = self.rows @ x
        return levels.clip(self.low, self.high) - levels


def _minimiser(costs: Array, rows: Array, low: Array, high: Array, least: Array) -> Array | None:
    equal = low == high
    above, below = ~equal & np.isfinite(high), ~equal & np.isfinite(low)
    sides = np.vstack([rows[above], -rows[below]]), np.append(high[above], -low[below])
    bounds = np.c_[least, np.full(len(least), np.inf)]
    return linprog(costs, *sides, rows[equal], low[equal], bounds, options=_OPTIONS).x
