"""Two correlated outcomes in terms of uncorrelated scores."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from formulations.arrays import Array
from formulations.pieces import Pieces


@dataclass(frozen=True, eq=False)
class Frame:
    """Two outcomes as d = mean + loadings·z, where z has mean zero and the identity as its covariance.

    z has two entries, or one at a correlation of ±1 or with one deviation of zero, or none with both.
    """

    mean: Array
    std: Array
    correlation: float

    @cached_property
    def mixing(self) -> Array:
        """The loadings of outcomes whose deviations are one."""
        if not self.std.all():
            return np.eye(2)[:, self.std > 0]
        rest = np.sqrt((1 - self.correlation) * (1 + self.correlation))
        return np.array([[1.0, 0.0], [self.correlation, rest]])[:, : 2 if rest else 1]

    @cached_property
    def loadings(self) -> Array:
        return self.std[:, None] * self.mixing

    @property
    def rank(self) -> int:
        return self.mixing.shape[1]

    def outcomes(self, scores: Array) -> Array:
        return self.mean + scores @ self.loadings.T

    def magnitude(self, pieces: Pieces, decision: Array) -> float:
        """The size of the terms that make up the pieces' minimum near the mean."""
        lowest = pieces.table(decision, self.mean).argmin()
        fixed = np.abs(pieces.gradients[lowest]) @ np.abs(decision) + abs(pieces.offsets[lowest])
        return float((np.abs(pieces.slopes) @ np.maximum(self.mean, self.std)).max() + fixed)
