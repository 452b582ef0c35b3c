"""The minimum of affine pieces at one decision, as a function of several outcomes."""

from functools import partial

import numpy as np

from formulations.arrays import Array
from formulations.curves import Curve
from formulations.pieces import Pieces


class Planes(Curve):
    """The lowest of some planes. Each row of `breaks` is a plane: its height at zero, and then its slopes.

    Any other `Curve` with such breaks is smooth wherever one plane stays the lowest.
    """

    @classmethod
    def at(cls, pieces: Pieces, decision: Array) -> "Planes":
        rows = np.column_stack([pieces.gradients @ decision + pieces.offsets, pieces.slopes])
        return cls(partial(pieces, decision), rows, concave=True)

    @property
    def pieces(self) -> Pieces:
        """The same function, as pieces that have no decision."""
        return Pieces(self.breaks[:, 1:], np.empty((len(self.breaks), 0)), self.breaks[:, 0])
