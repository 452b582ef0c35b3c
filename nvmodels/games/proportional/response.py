"""One player's own program, solved globally: its score is concave, so the tangents met on the way bound it."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from formulations.curves import lower_envelope
from formulations.monotone import find_zero, last_zero
from nvmodels.answers import Answer
from nvmodels.games.proportional.seller import Seller, Tangent

_FIRST_STEP = 1e-7  # of the total
_NO_GAIN = 1e-13  # of the payoffs' size


class Response:
    """The search for a player's best order against the sum of its rivals' orders."""

    def __init__(self, seller: Seller, rivals: float) -> None:
        self.seller, self.rivals = seller, rivals
        self.least, self.most = seller.limits(rivals)
        self.tangents: list[Tangent] = []
        self.tangent = cache(self._tangent)

    def best(self) -> float:
        """The smallest best order, certified."""
        if not self.rivals:
            return float(self.seller.alone.decision[0])
        found = self._search(self.rivals, self.rivals)
        order = last_zero(self._slope, found, self.least, _FIRST_STEP * (found + self.rivals))
        replace(self.score(order), upper=self._ceiling()).certified()
        return order

    def score(self, order: float) -> Answer:
        return self.tangent(order).score if order or self.rivals else self.seller.idle()

    def gain(self, order: float) -> Answer:
        """The score at `order`, with an upper bound that holds for every order."""
        score = self.score(order)
        if not self.rivals:
            return replace(score, upper=self.seller.alone.upper, scale=max(score.scale, self.seller.alone.scale))
        step = _FIRST_STEP * (order + self.rivals)
        if slope := self._slope(order):
            self.tangent(min(max(order + math.copysign(step, slope), self.least), self.most))
        if (ceiling := self._ceiling()) > score.upper + _NO_GAIN * score.scale:
            self._search(order, step)
            ceiling = self._ceiling()
        return replace(score, upper=max(ceiling, score.value))

    def _search(self, start: float, step: float) -> float:
        return find_zero(
            self._slope, start, step, self.least, self.most, lambda: self.seller.sales.levels - self.rivals
        )

    def _tangent(self, order: float) -> Tangent:
        self.tangents.append(self.seller.tangent(order, order + self.rivals))
        return self.tangents[-1]

    def _slope(self, order: float) -> float:
        """The slope between the left one and the right one that is nearest to zero."""
        tangent = self.tangent(order)
        return max(tangent.right, min(tangent.left, 0.0))

    def _ceiling(self) -> float:
        """The highest point, among the allowed orders, of the lowest of all the tangents."""
        lines = [(each.order, each.score.upper, slope) for each in self.tangents for slope in (each.left, each.right)]
        orders, heights, slopes = np.array([line for line in lines if math.isfinite(sum(line))]).T
        corners, _ = lower_envelope(slopes, heights - slopes * orders)
        if math.isinf(self.most) and slopes.min() > 0:
            return math.inf
        ends = [self.least, self.most if math.isfinite(self.most) else orders.max()]
        candidates = np.append(np.clip(corners, self.least, self.most), ends)
        return float((heights + slopes * (candidates[:, None] - orders)).min(axis=1).max())
