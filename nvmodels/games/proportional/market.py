"""All the equilibria: the totals at which the orders that the players are content with can sum to the total."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from formulations.arrays import Array
from formulations.monotone import find_zero, last_zero
from nvmodels.games.player import naming
from nvmodels.games.proportional.response import Response
from nvmodels.games.proportional.seller import Seller

# Each of these is a share of the total.
_ROUNDING = 1e-14
_SAME_ORDER = 1e-9  # a range narrower than this is one order
_PROBE = 1e-8  # how far to look on each side for another worst case
_LEAST_JUMP = 1e-6  # in an order, below which it may be noise in the worst cases
_LEAST_STRETCH = 1e-6  # of totals

_SLICES = 33  # totals at which a stretch of them is examined


@dataclass(frozen=True, eq=False)
class Solution:
    """One order and one range for each kind of seller, the range of the total, and whether those describe the set."""

    orders: Array
    ranges: Array
    totals: tuple[float, float]
    polytope: bool


class Market:
    """The distinct sellers, with how many players there are of each."""

    def __init__(self, sellers: Sequence[Seller], counts: Array) -> None:
        self.sellers, self.counts = sellers, counts
        self.sales = list(dict.fromkeys(seller.sales for seller in sellers))
        self.size = max(sales.demand._size() for sales in self.sales)
        self._seen: dict[float, Array] = {}

    def solutions(self) -> Iterator[Solution]:
        """The solution by shares. Then, if that fails its certificate, one around each seller that it misplaces."""
        yield (first := self._by_shares())
        if total := first.totals[0]:
            yield from (self._around(int(kind), total) for kind in np.flatnonzero(self._misplaced(first.orders, total)))

    def _by_shares(self) -> Solution:
        lowest, highest = self._totals()
        orders, ranges = self._slice(lowest)
        if lowest == highest:
            return Solution(orders, ranges, (lowest, highest), polytope=True)
        totals = np.linspace(lowest, highest, _SLICES)
        slices = np.array([self._slice(total)[1] for total in totals])
        hull = np.column_stack([slices[:, :, 0].min(axis=0), slices[:, :, 1].max(axis=0)])
        fitted = np.array([self._fitted(hull, total) for total in totals])
        return Solution(orders, hull, (lowest, highest), np.allclose(fitted, slices, 0, _SAME_ORDER * highest))

    def _around(self, kind: int, start: float) -> Solution:
        """An equilibrium in which one seller plays its best response, and the others the shares they are content with.

        Where a utility's worst case switches, a seller can be content with separate shares of one total. Its best
        response is still continuous in its rivals' total, so that is searched instead.
        """
        seller = self.sellers[kind]

        def boxed(rivals: float, content: Callable[[float], Array]) -> tuple[Array, float]:
            with naming(seller.player.name):
                order = Response(seller, rivals).best()
            total = self._snapped(rivals + order) or _LEAST_STRETCH * start
            box = content(total).copy()
            box[kind] = order
            return box, total

        rivals = find_zero(lambda each: self._miss(*boxed(each, self._content)), start, start / 2, 0.0, np.inf)
        box, total = boxed(rivals, self._across_worst_cases)
        orders = self._spread(box, total)
        return Solution(orders, np.column_stack([orders, orders]), (total, total), polytope=True)

    @cached_property
    def levels(self) -> Array:
        return np.unique(np.concatenate([sales.levels for sales in self.sales]))

    def _content(self, total: float) -> Array:
        """A row (least, most) for each seller: the orders that it is content with out of this total."""
        if total not in self._seen:
            rows = []
            for seller in self.sellers:
                with naming(seller.player.name):
                    rows.append(seller.orders(total))
            self._seen[total] = np.array(rows)
        return self._seen[total]

    def _excess(self, total: float) -> float:
        """By what share the orders must pass the total or fall short of it. It falls, and is zero at an equilibrium."""
        return self._miss(self._content(total), total)

    def _miss(self, box: Array, total: float) -> float:
        low, high = self.counts @ box / total - 1
        nearest = max(low, min(high, 0.0))
        return float(nearest) if abs(nearest) > _ROUNDING else 0.0

    def _totals(self) -> tuple[float, float]:
        floor = self._floor()
        probe = floor or _LEAST_STRETCH * min(sales.demand._size() for sales in self.sales)
        if not floor and self._excess(probe) < 0:
            return 0.0, 0.0
        total = find_zero(self._excess, self.size, self.size, probe, np.inf, lambda: self.levels)
        if self._excess(total) != 0:
            return (self._snapped(total),) * 2
        lowest, highest = (last_zero(self._excess, total, end, _LEAST_STRETCH * total) for end in (probe, np.inf))
        return self._snapped(lowest) if floor else 0.0, self._snapped(highest)

    def _floor(self) -> float:
        """A positive total that no equilibrium is below, or zero if it is an equilibrium that nobody orders."""
        if least := float(self.counts @ [seller.least for seller in self.sellers]):
            return least
        for total in (self.size, self.size / 8, self.size / 1000):
            if self._excess(total) > 0:
                return total
        for seller in self.sellers:
            with naming(seller.player.name):
                if seller.margin > seller.outlay and (alone := float(seller.alone.decision[0])):
                    return alone / 2
        return 0.0

    def _snapped(self, total: float) -> float:
        """The demand level that a total misses only by rounding, or else that total."""
        ends = [end for sales in self.sales for end in sales.demand.support if end is not None]
        levels = np.append(self.levels, ends)
        nearest = float(levels[np.abs(levels - total).argmin()])
        return nearest if abs(nearest - total) <= 1e-11 * total else total

    def _slice(self, total: float) -> tuple[Array, Array]:
        """One equilibrium with this total, in which like players order alike, and each seller's range over them all."""
        if total == 0:
            return np.zeros(len(self.sellers)), np.zeros((len(self.sellers), 2))
        box = np.minimum(self._across_worst_cases(total), total)
        orders = self._spread(box, total)
        doubted = np.array([not seller.falls for seller in self.sellers])  # a jump may skip shares that are no optimum
        box = np.where(doubted[:, None], self._content(total), box)
        ranges = self._fitted(np.where(self._misplaced(orders, total)[:, None], orders[:, None], box), total)
        single = ranges[:, 1] - ranges[:, 0] <= _SAME_ORDER * total
        return orders, np.where(single[:, None], orders[:, None], ranges)

    def _spread(self, box: Array, total: float) -> Array:
        """The orders that go the same share of the way through each range and come nearest to the total."""
        low, high = self.counts @ box
        way = min(max((total - low) / (high - low), 0.0), 1.0) if high > low else 0.0
        return box[:, 0] + (box[:, 1] - box[:, 0]) * way

    def _misplaced(self, orders: Array, total: float) -> Array:
        """The sellers whose shares are not proved to fall, and whose orders lie inside a jump of those shares."""
        low, high = self._content(total).T
        outside = np.abs(np.clip(orders, low, high) - orders) > _SAME_ORDER * total
        return outside & [not seller.falls for seller in self.sellers]

    def _fitted(self, box: Array, total: float) -> Array:
        """Each seller's range within a box of orders that must sum to the total."""
        others = self.counts @ box - box
        return np.clip(total - others[:, ::-1], box[:, :1], box[:, 1:])

    def _across_worst_cases(self, total: float) -> Array:
        """`_content`, widened where a player's worst case switches at this total.

        One worst case shows only its own kink. The others show as a jump from the limit on either side.
        """
        box = self._content(total).copy()
        if all(seller.steady for seller in self.sellers):
            return box
        blur = max(sales.blur for sales in self.sales)
        step = total * min(max(_PROBE, 1e3 * blur), 1e-4)
        for column, side in ((0, 1), (1, -1)):
            near, far = (self._content(total + side * steps * step)[:, column] for steps in (1, 2))
            limit = 2 * near - far
            noise = np.maximum(4 * np.abs(near - far), total * max(_LEAST_JUMP, blur**0.5))
            box[:, column] = np.where(side * (box[:, column] - limit) > noise, limit, box[:, column])
        limits = np.array([(seller.least, seller.most) for seller in self.sellers])
        return np.clip(box, limits[:, :1], limits[:, 1:])
