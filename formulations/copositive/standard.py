"""A maximin over two correlated outcomes, restated in numbers of order one."""

from dataclasses import dataclass

import numpy as np

from formulations.arrays import Array
from formulations.errors import Infeasible
from formulations.frame import Frame
from formulations.pieces import Domain, Pieces

_ROUNDING = 1e-9  # of the terms of a constraint that holds only fixed decisions


@dataclass(frozen=True, eq=False)
class Standard:
    """f(x, d) = level + unit·min over k of (slopes[k]·z + gradients[k]·u + offsets[k]), with rows·u ≤ limits.

    The decision is x = origin + stretch·u, where u has an entry for each decision that the domain does not fix.
    """

    slopes: Array
    gradients: Array
    offsets: Array
    rows: Array
    limits: Array
    level: float
    unit: float
    origin: Array
    stretch: Array
    domain: Domain

    def decision(self, moves: Array) -> Array:
        """The decision at u, on a bound where it is within rounding of one."""
        x, near = self.origin + self.stretch @ moves, 1e-11 * self.stretch.sum(axis=1)
        low, high = self.domain.low, self.domain.high
        return np.where(x < low + near, low, np.where(x > high - near, high, x))

    def moves(self, decision: Array) -> Array:
        return (decision - self.origin) @ self.stretch / (self.stretch**2).sum(axis=0)

    def ceiling(self, weights: Array, moments: Array, duals: Array, moves: Array) -> float:
        """A bound on every decision's expectation under a law, from multipliers of the pieces and of the rows.

        Piece k is charged on a share weights[k] of the law, over which z sums to moments[k]. The multipliers cancel
        the gradient up to rounding. What is left is charged over a distance of the size of the solution.
        """
        duals = np.maximum(duals, 0.0)
        left = weights @ self.gradients - duals @ self.rows
        charge = left @ moves + np.abs(left) @ (1 + np.abs(moves))
        bound = (self.slopes * moments).sum() + weights @ self.offsets + duals @ self.limits + charge
        return float(self.level + self.unit * bound)


def standardise(pieces: Pieces, domain: Domain, frame: Frame, around: Array | None = None) -> Standard:
    """Scaled by the outcomes' size; or, given a decision near the best, centred there and scaled by their spread."""
    extent = np.hypot(frame.mean, frame.std) if around is None else frame.std
    unit = float((np.abs(pieces.slopes) @ extent).max())
    steepest = np.abs(pieces.gradients).max(axis=0)
    unit = unit or float(steepest.max(initial=0.0) * extent.max()) or 1.0
    origin = np.clip(0.0 if around is None else around, domain.low, domain.high)
    lengths = np.divide(unit, steepest, out=np.full(domain.size, extent.max() or 1.0), where=steepest > 0)
    stretch = np.diag(lengths)[:, domain.low < domain.high]
    heights = pieces.table(origin, frame.mean)
    level = float(heights.min())
    rows, limits = _constraints(domain, origin, stretch)
    slopes, gradients = pieces.slopes @ frame.loadings / unit, pieces.gradients @ stretch / unit
    return Standard(slopes, gradients, (heights - level) / unit, rows, limits, level, unit, origin, stretch, domain)


def _constraints(domain: Domain, origin: Array, stretch: Array) -> tuple[Array, Array]:
    """The domain's bounds and rows as rows of length one in u."""
    rows = np.vstack([-np.eye(domain.size), np.eye(domain.size), domain.rows])
    room = np.concatenate([-domain.low, domain.high, domain.limits]) - rows @ origin
    lengths = np.linalg.norm(rows @ stretch, axis=1)
    if (room < -_ROUNDING * (np.abs(rows) @ np.abs(origin)))[lengths == 0].any():
        raise Infeasible("the fixed decisions break a constraint")
    kept = np.isfinite(room) & (lengths > 0)
    return (rows @ stretch)[kept] / lengths[kept, None], room[kept] / lengths[kept]
