"""Branch and bound over the rival, for min over rivals z and laws of E[profit(q) − share·profit(z)].

Under a `Relaxation` the lowest expectation is concave in z, so its values at a box's corners bound it inside. The tree
outlives each order q: a bound found at another order still holds, less the most that profit can differ between them.
"""

import heapq
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import count, product

import numpy as np

from formulations.arrays import Array
from formulations.curves import Piecewise
from nvmodels.answers import Answer
from nvmodels.criteria.regret.relaxation import Box, Relaxation
from nvmodels.criteria.regret.rivals import Rivals
from nvmodels.sets.discrete import Discrete


@dataclass(frozen=True, eq=False)
class _Leaf:
    """`corners` are lower bounds, at the order whose pieces had `heights`. `law` was found on the box `around`.

    `errors` is None while the bounds are only inherited.
    """

    box: Box
    corners: Array
    heights: Array
    law: Discrete
    around: Box
    errors: Array | None = None


class Tree:
    """The share may fall from one order to the next, but not rise."""

    def __init__(self, rivals: Rivals, box: Box, law: Discrete, heights: Array, on_points: bool) -> None:
        self._rivals, self._on_points, self._heights = rivals, on_points, heights
        self._serial = count()
        self._leaves: list[tuple[float, int, _Leaf]] = []
        self._add(_Leaf(box, np.full((2,) * len(box[0]), -np.inf), heights, law, box))

    @property
    def lower(self) -> float:
        return self._leaves[0][0]

    def move(self, heights: Array) -> None:
        """Go on at the order that adds `heights` to the pieces."""
        leaves, self._leaves, self._heights = self._leaves, [], heights
        for _, _, leaf in leaves:
            self._add(leaf)

    def step(self, lowest: Callable[[Piecewise], Answer], needed: float) -> list[Discrete]:
        """Work on the lowest leaf, whose bound should reach `needed`, and return the laws that were met.

        `lowest` takes a function above the rival's profit.
        """
        leaf = heapq.heappop(self._leaves)[2]
        if leaf.errors is not None and leaf.errors.any() and leaf.corners.min() < needed:
            self._split(leaf, int(leaf.errors.argmax()))
            return []
        relaxation = Relaxation(self._rivals, leaf.box, leaf.law, leaf.around, self._on_points)
        corners = list(product(*np.transpose(leaf.box).tolist()))
        found = {corner: lowest(relaxation.at(np.array(corner))) for corner in dict.fromkeys(corners)}
        bounds = np.reshape([found[corner].lower for corner in corners], leaf.corners.shape)
        law = min(found.values(), key=lambda answer: answer.lower).law
        self._add(_Leaf(leaf.box, bounds, self._heights, law, leaf.box, relaxation.errors(law)))
        return [answer.law for answer in found.values()]

    def _add(self, leaf: _Leaf) -> None:
        bound = float(leaf.corners.min() + (self._heights - leaf.heights).min())
        heapq.heappush(self._leaves, (bound, next(self._serial), leaf))

    def _split(self, leaf: _Leaf, axis: int) -> None:
        """At the best reply to the worst law, which is at one of its atoms, or else in the middle."""
        low, high = leaf.box
        at = self._rivals.reply(leaf.law)[axis]
        if not 0.1 < (at - low[axis]) / (high[axis] - low[axis]) < 0.9:
            at = (low[axis] + high[axis]) / 2
        if self._rivals.domain.integer[axis]:
            at = np.floor(at) + 0.5
        chosen = np.arange(len(low)) == axis
        for half in (low, np.where(chosen, at, high)), (np.where(chosen, at, low), high):
            if box := self._rivals.tightened(*half):
                self._add(replace(leaf, box=box, corners=_interpolated(leaf, box), errors=None))


def _interpolated(leaf: _Leaf, box: Box) -> Array:
    """The leaf's bounds at the corners of a box inside it."""
    corners = leaf.corners
    for axis, (low, high) in enumerate(np.transpose(leaf.box)):
        along = (np.array([box[0][axis], box[1][axis]]) - low) / ((high - low) or 1.0)
        corners = np.tensordot(corners, np.array([1 - along, along]), axes=(0, 0))
    return corners
