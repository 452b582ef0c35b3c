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
from formulations.errors import NotCertified
from nvmodels.answers import Answer
from nvmodels.criteria.regret.relaxation import Box, Relaxation
from nvmodels.criteria.regret.rivals import Levels, Rivals
from nvmodels.limits import within_limit
from nvmodels.sets.base import AmbiguitySet
from nvmodels.sets.discrete import Discrete


@dataclass(frozen=True, eq=False)
class _Leaf:
    """`corners` are lower bounds, at the order whose pieces had `heights`. `guide` was found on the box `around`.

    `reply` is the best rival against its law. `errors` is None while the bounds are only inherited.
    """

    box: Box
    corners: Array
    heights: Array
    guide: Answer
    around: Box
    reply: Array
    errors: Array | None = None


class Tree:
    """The share may fall from one order to the next, but not rise."""

    def __init__(self, rivals: Rivals, demand: AmbiguitySet, guide: Answer, heights: Array) -> None:
        within_limit("order quantities in a search for the best rival", rivals.domain.size)
        self._rivals, self._demand, self._heights = rivals, demand, heights
        self._on_points, box = demand._points() is not None, rivals.reach(demand)
        self._ends: dict[float, Answer] = {}
        self._serial = count()
        self._leaves: list[tuple[float, int, _Leaf]] = []
        self._add(_Leaf(box, np.full((2,) * len(box[0]), -np.inf), heights, guide, box, box[0]))

    @property
    def lower(self) -> float:
        return self._leaves[0][0]

    def move(self, heights: Array) -> None:
        """Go on at the order that adds `heights` to the pieces."""
        leaves, self._leaves, self._heights, self._ends = self._leaves, [], heights, {}
        for _, _, leaf in leaves:
            self._add(leaf)

    def step(self, lowest: Callable[[Piecewise], Answer], needed: float) -> tuple[Discrete, Array] | None:
        """Work on the lowest leaf, whose bound should reach `needed`, and return any new worst law with its reply.

        `lowest` takes a function above the rival's profit.
        """
        leaf = heapq.heappop(self._leaves)[2]
        if leaf.errors is not None and leaf.errors.any() and leaf.corners.min() < needed:
            self._split(leaf, int(leaf.errors.argmax()))
            return None
        if leaf.errors is not None and leaf.heights is self._heights:
            raise NotCertified("the set's own bounds on one worst case are too wide for the search over rival orders")
        bounds, guide, errors = self._by_chord(leaf, lowest) or self._by_relaxation(leaf, lowest)
        reply = self._rivals.reply(guide.law)
        self._add(_Leaf(leaf.box, bounds, self._heights, guide, leaf.box, reply, errors))
        return guide.law, reply

    def _by_relaxation(self, leaf: _Leaf, lowest: Callable[[Piecewise], Answer]) -> tuple[Array, Answer, Array]:
        relaxation = Relaxation(self._rivals, leaf.box, leaf.guide, leaf.around, self._on_points)
        corners = list(product(*np.transpose(leaf.box).tolist()))
        found = {corner: lowest(relaxation.at(np.array(corner))) for corner in dict.fromkeys(corners)}
        worst = min(found.values(), key=lambda answer: answer.lower)
        bounds = np.reshape([found[corner].lower for corner in corners], leaf.corners.shape)
        return bounds, worst, relaxation.errors(worst.law)

    def _by_chord(self, leaf: _Leaf, lowest: Callable[[Piecewise], Answer]) -> tuple[Array, Answer, Array] | None:
        """The set's own bound between two rivals. It is the sharper where the kink draws mass from many places."""
        (low, high), pieces, (bottom, top) = leaf.box, self._rivals.pieces, self._demand.support
        sag = self._demand._sag()
        if (
            sag is None
            or not isinstance(self._rivals, Levels)
            or len(low) > 1
            or not bottom <= low[0] <= high[0] <= top
        ):
            return None
        for end in {low[0], high[0]} - set(self._ends):
            self._ends[end] = lowest(pieces.at(np.array([end])))
        first, second, width = self._ends[low[0]], self._ends[high[0]], high - low
        steepest = 2 * float(np.abs(pieces.slopes).max())
        depth = sag(first, second, float(width[0]), steepest)
        drawn = any(np.isclose(self._ends[end].law.values, end, 1e-12, 0).any() for end in (low[0], high[0]))
        if not drawn or depth > 0.1 * steepest * width[0]:
            return None
        return np.array([first.lower, second.lower]) - depth, min(first, second, key=lambda end: end.lower), width

    def _add(self, leaf: _Leaf) -> None:
        bound = float(leaf.corners.min() + (self._heights - leaf.heights).min())
        heapq.heappush(self._leaves, (bound, next(self._serial), leaf))

    def _split(self, leaf: _Leaf, axis: int) -> None:
        """At the best reply to the worst law, which is at one of its atoms, or else in the middle."""
        low, high = leaf.box
        at = leaf.reply[axis]
        if not 0.3 < (at - low[axis]) / (high[axis] - low[axis]) < 0.7:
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
