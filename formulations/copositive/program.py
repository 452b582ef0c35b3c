"""The exact cone program for the best worst expectation of a minimum of affine pieces.

With ζ = (1, z) and z the standardised outcome, E ζζᵀ is the identity. The dual looks for a quadratic ζᵀYζ that lies
beneath every piece wherever both outcomes are nonnegative:

    maximise    trace Y
    such that   ζᵀ(P[k](x) − Y)ζ ≥ 0 wherever walls·ζ ≥ 0, for each piece k, and x lies in its domain.

Here ζᵀP[k](x)ζ is piece k, and the three walls are 1, d₁ and d₂ as linear functions of ζ. A copositive matrix of order
three is a positive semidefinite one plus a nonnegative one, so the constraint is exactly

    P[k](x) − Y − Σ over pairs i < j of n[k, i, j]·walls[i]·walls[j]ᵀ  is positive semidefinite, with n ≥ 0.

The multiplier of that constraint is E[ζζᵀ; piece k is the lowest] under the worst law.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from formulations.arrays import Array
from formulations.cones import ConeProgram, basis, packed
from formulations.copositive.standard import Standard
from formulations.frame import Frame

PAIRS = ([0, 0, 1], [1, 2, 2])


def walls(frame: Frame) -> Array:
    """1, d₁ and d₂ as rows of length one. An outcome that is always zero gives a row of zeros."""
    rows = np.vstack([np.eye(1, frame.rank + 1), np.column_stack([frame.mean, frame.loadings])])
    lengths = np.linalg.norm(rows, axis=1, keepdims=True)
    return rows / np.where(lengths > 0, lengths, 1.0)


@dataclass(frozen=True, eq=False)
class CopositiveProgram:
    """The program above. Its variables are the decision's moves u, then Y packed, then n piece by piece."""

    standard: Standard
    walls: Array

    @cached_property
    def products(self) -> Array:
        """The symmetric matrix of each product of two walls."""
        outer = self.walls[PAIRS[0], :, None] * self.walls[PAIRS[1], None, :]
        return (outer + outer.swapaxes(1, 2)) / 2

    @cached_property
    def constants(self) -> Array:
        """P[k] where u is zero. A move adds gradients[k]·u to its first entry."""
        count, order = len(self.standard.offsets), self.walls.shape[1]
        matrices = np.zeros((count, order, order))
        matrices[:, 0, 0] = self.standard.offsets
        matrices[:, 0, 1:] = matrices[:, 1:, 0] = self.standard.slopes / 2
        return matrices

    @cached_property
    def cone(self) -> ConeProgram:
        (count, free), order = self.standard.gradients.shape, self.walls.shape[1]
        entries, rows = len(basis(order)), len(self.standard.limits)
        linear = rows + 3 * count
        matrix = np.zeros((linear + count * entries, free + entries + 3 * count))
        matrix[:rows, :free] = self.standard.rows
        matrix[rows:linear, free + entries :] = -np.eye(3 * count)
        matrix[linear::entries, :free] = -self.standard.gradients
        matrix[linear:, free : free + entries] = np.tile(np.eye(entries), (count, 1))
        matrix[linear:, free + entries :] = np.kron(np.eye(count), packed(self.products).T)
        limits = np.concatenate([self.standard.limits, np.zeros(3 * count), packed(self.constants).ravel()])
        objective = np.concatenate([np.zeros(free), packed(np.eye(order)), np.zeros(3 * count)])
        return ConeProgram(objective, matrix, limits, linear, order)

    def parts(self, values: Array) -> tuple[Array, Array, Array]:
        """The moves u, the matrix Y, and n with a row for each piece."""
        free, units = self.standard.gradients.shape[1], basis(self.walls.shape[1])
        moves, quadratic, weights = np.split(values, [free, free + len(units)])
        return moves, np.tensordot(quadratic, units, 1), weights.reshape(-1, 3)
