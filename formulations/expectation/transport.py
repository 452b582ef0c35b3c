"""The lowest expectation of f over a Wasserstein ball of type p round weighted samples x[i], through its dual

    maximise over λ ≥ 0:   Σ w[i]·min over d in [low, high] of (f(d) + λ·|d − x[i]|^p) − λ·radius^p.

Where `high` is infinite, λ is also at least the rate at which f falls against d^p. If that limit binds, the rest of
the budget sends a little mass far away, and the lowest expectation may be only approached.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from formulations.arrays import Array, Function
from formulations.curves import Piecewise
from formulations.errors import NotCertified, Unbounded
from formulations.expectation import tables
from formulations.expectation.budget import spend
from formulations.expectation.moves import (
    LinearMoves,
    LinearMovesOnParabolas,
    Moves,
    QuadraticMoves,
    QuadraticMovesOnParabolas,
)
from formulations.expectation.parabolas import Parabolas, Quadratic
from formulations.expectation.tables import Lowest

_FAR = 1e6  # in sizes: where a broken line ends on an unbounded support, and the rate of fall takes over
_HORIZON = np.array([1e20, 1e30])  # in sizes: where that rate is measured
_GUESSED_FROM = 2000  # samples, at most
_TIE = 1e-11  # λ may be this far below the rate, so that a move which ties with escaping is made
_LOSS = 1e-10  # of the scale: how near an escaping law comes to the bound


@dataclass(frozen=True, eq=False)
class Ball:
    """`samples` are distinct, rising and in [low, high]. `power` is 1 or 2."""

    samples: Array
    weights: Array
    radius: float
    power: int
    low: float
    high: float

    @property
    def size(self) -> float:
        return float(self.samples[-1]) + min(self.radius, self.high - self.low)

    def lowest(self, function: Function, finite: Function) -> Lowest:
        """For a positive radius and low < high. `finite` is the function, checked to give finite numbers."""
        if isinstance(function, Quadratic) and self.high < math.inf:
            return self._on_parabolas(finite, tables.corners(function, np.empty(0), self.low, self.high))
        rate, concave = self._rate(function), tables.is_concave_between_breaks(function)
        exact = isinstance(function, Piecewise) or (self.power == 1 and concave)
        points = tables.corners(function, self.samples[: 0 if exact and self.power == 2 else None], self.low, self.high)
        if math.isinf(self.high) and not (exact and self.power == 1):
            points = np.append(points, points[-1] + _FAR * self.size)

        guess = 0.0

        def solve(points: Array, heights: Array) -> Lowest:
            nonlocal guess
            size = guess or self._usual_multiplier(points, heights) or rate or 1.0
            moves = (LinearMoves if self.power == 1 else QuadraticMoves)(points, heights, self.samples, self.weights)
            found = self._spent(moves, finite, points, heights, rate, size)
            guess = found.multiplier if self.power == 2 else 0.0
            return found

        if exact:
            return solve(points, finite(points))
        reach = min(self.radius, self.high - self.low) + 1e-12 * self.size
        points = tables.scan(points, self.samples[0] - reach, self.samples[-1] + reach)
        return tables.refine(finite, points, solve, tilted=self.power == 1, concave=concave)

    def _rate(self, function: Function) -> float:
        """The limit of −f(d)/d^p, if that is positive."""
        if self.high < math.inf:
            return 0.0
        if isinstance(function, Piecewise):
            return max(-float(function.slopes[-1]), 0.0) if self.power == 1 else 0.0
        far = self.size * _HORIZON
        nearer, rate = -function(far) / far**self.power
        usual = np.abs(function(np.append(self.samples, [self.low, 2 * self.size])))
        rounding = 1e-13 * usual[np.isfinite(usual)].max(initial=0.0) / self.size**self.power
        if rate * far[1] ** self.power > tables.HUGE or rate > max(nearer, 0.0) * (1 + 1e-6) + rounding:
            raise Unbounded(f"the function falls faster than d^{self.power}")
        return float(rate) if rate > max(nearer / 2, rounding) else 0.0

    def _on_parabolas(self, function: Function, corners: Array) -> Lowest:
        curve = Parabolas.of(function, corners)
        points = np.union1d(curve.points, self.samples)
        heights, data = function(points), (self.samples, self.weights)
        moves: Moves = LinearMovesOnParabolas(curve, points, heights, *data)
        if self.power == 2:
            moves = QuadraticMovesOnParabolas(curve, *data)
        return self._spent(moves, function, points, heights, 0.0, self._usual_multiplier(points, heights) or 1.0)

    def _spent(
        self, moves: Moves, function: Function, points: Array, heights: Array, rate: float, size: float
    ) -> Lowest:
        """The best use of the budget. `heights` at `points` hold the least of the function that `moves` searches."""
        budget = self.radius**self.power
        found = spend(moves, budget, size, rate * (1 - _TIE))
        multiplier = max(found.multiplier, rate)
        atoms, weights = np.concatenate(found.plans), np.outer(found.shares, self.weights).ravel()
        outcomes = function(atoms)
        unmoved = np.interp(self.samples, points, heights)
        scale = float(weights @ np.abs(outcomes) + self.weights @ np.abs(unmoved)) + multiplier * budget
        lower = found.lower - (multiplier - found.multiplier) * budget
        lower = lower if rate else max(lower, float(heights.min()))
        lowest = Lowest(atoms, weights, outcomes, lower, scale or tables.typical(heights), multiplier)
        origins = np.tile(self.samples, len(found.plans))
        if rate and found.unspent > 1e-12 * budget:
            lowest, origins = self._escape(function, lowest, found.unspent), np.append(origins, origins[-1])
        if lowest.weights @ np.abs(lowest.atoms - origins) ** self.power > budget * (1 + 1e-9):
            raise NotCertified("the worst case lies outside the Wasserstein ball")
        return lowest

    def _usual_multiplier(self, points: Array, heights: Array) -> float:
        """What λ would be if the line fell at each sample as it does over one radius from there."""
        some = slice(None, None, 1 + len(self.samples) // _GUESSED_FROM)
        samples, weights = self.samples[some], self.weights[some] / self.weights[some].sum()
        left, here, right = np.interp(samples + self.radius * np.array([[-1.0], [0.0], [1.0]]), points, heights)
        falls = np.maximum(here - np.minimum(left, right), 0.0) / self.radius
        if falls.max() * self.radius <= 1e-14 * np.abs(here).max():
            return float(np.ptp(heights) / (np.ptp(points) or 1.0) ** self.power)
        steepest = falls.max()
        if self.power == 1:
            return float(steepest * (1 - 1e-10))  # just short of the tie between moving and staying
        return float(steepest * np.sqrt(weights @ (falls / steepest) ** 2) / (2 * self.radius))

    def _escape(self, function: Function, lowest: Lowest, unspent: float) -> Lowest:
        """Spend the rest on the highest sample: on all its mass if that meets the bound, else on ever less of it."""
        origin, mass = self.samples[-1], lowest.weights[-1]
        shares = mass * 0.1 ** np.arange(40)
        goals = origin + (abs(lowest.atoms[-1] - origin) ** self.power + unspent / shares) ** (1 / self.power)
        shares = np.minimum(
            unspent / ((goals - origin) ** self.power - abs(lowest.atoms[-1] - origin) ** self.power), mass
        )
        outcomes = function(goals)
        losses = shares * (outcomes - lowest.outcomes[-1]) + lowest.multiplier * unspent
        best = int(np.argmax(losses <= max(_LOSS * lowest.scale, losses.min())))
        return replace(
            lowest,
            atoms=np.append(lowest.atoms, goals[best]),
            weights=np.append(lowest.weights[:-1], [mass - shares[best], shares[best]]),
            outcomes=np.append(lowest.outcomes, outcomes[best]),
            attained=best == 0,
        )
