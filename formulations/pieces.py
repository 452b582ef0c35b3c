"""An objective that is the minimum of affine pieces, and the domain of its decision."""

from dataclasses import dataclass, replace

import numpy as np

from formulations.arrays import Array
from formulations.curves import Piecewise, lower_envelope
from formulations.errors import Infeasible


@dataclass(frozen=True, eq=False)
class Pieces:
    """f(x, d) = min over k of slopes[k]·d + gradients[k]·x + offsets[k].

    `slopes` has shape (pieces,) for a scalar outcome d and (pieces, dimensions) for a vector.
    `gradients` has shape (pieces, decisions).
    """

    slopes: Array
    gradients: Array
    offsets: Array

    def table(self, decision: Array, outcomes: Array) -> Array:
        """Each piece at each outcome, with the pieces on the last axis."""
        d = np.asarray(outcomes, dtype=float)
        varying = d[..., None] * self.slopes if self.slopes.ndim == 1 else d @ self.slopes.T
        return varying + (self.gradients @ decision + self.offsets)

    def __call__(self, decision: Array, outcomes: Array) -> Array:
        return self.table(decision, outcomes).min(axis=-1)

    def at(self, decision: Array) -> Piecewise:
        """f(decision, ·), for a scalar outcome."""
        offsets = self.gradients @ decision + self.offsets
        breaks, lines = lower_envelope(self.slopes, offsets)
        return Piecewise(breaks, self.slopes[lines], offsets[lines])


@dataclass(frozen=True, eq=False)
class Domain:
    """The decisions x with low ≤ x ≤ high and rows·x ≤ limits, and whole where `integer`."""

    low: Array
    high: Array
    integer: Array
    rows: Array
    limits: Array

    @classmethod
    def box(cls, low: Array, high: Array, integer: bool = False) -> "Domain":
        size = len(low)
        ends = np.array(low, dtype=float), np.array(high, dtype=float)
        return cls(*ends, np.full(size, integer), np.empty((0, size)), np.empty(0))

    @classmethod
    def point(cls, decision: Array) -> "Domain":
        return cls.box(decision, decision)

    @property
    def size(self) -> int:
        return len(self.low)

    @property
    def is_point(self) -> bool:
        return bool((self.low == self.high).all())

    def simplified(self) -> "Domain":
        """The same decisions, with each row on one variable as a bound. Raises `Infeasible` if bounds cross."""
        low, high, counts = self.low.copy(), self.high.copy(), np.count_nonzero(self.rows, axis=1)
        for row, column in zip(*(self.rows * (counts == 1)[:, None]).nonzero(), strict=True):
            end = self.limits[row] / self.rows[row, column]
            if self.rows[row, column] > 0:
                high[column] = min(high[column], end)
            else:
                low[column] = max(low[column], end)
        if (low > high).any() or (self.limits[counts == 0] < 0).any():
            raise Infeasible("the bounds on the decision cross")
        return replace(self, low=low, high=high, rows=self.rows[counts > 1], limits=self.limits[counts > 1])

    def extended(self, low: Array, high: Array) -> "Domain":
        """This domain with further continuous variables after its own."""
        return replace(
            self,
            low=np.concatenate([self.low, low]),
            high=np.concatenate([self.high, high]),
            integer=np.concatenate([self.integer, np.zeros(len(low), dtype=bool)]),
            rows=np.hstack([self.rows, np.zeros((len(self.rows), len(low)))]),
        )
