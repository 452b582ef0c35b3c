"""The judge of a set of equilibria: players answer each other in turn, from starts outside the reported ranges."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from benchmarks.campaign.judge.decisions import Wrong
from benchmarks.campaign.judge.laws import Array
from benchmarks.campaign.judge.models import Shop

TIE = 1e-11  # of price × demand: a player does not move for less
_FAR = 0.3  # of demand's size: a player starts just outside its range, and then this far outside it
_MOST_STARTERS, _SWEEPS, _ZOOMS = 3, 60, 10


def check_ranges(solved: Any) -> None:
    """The ranges hold the reported orders, and the equilibrium is unique just if they are complete and hold no more."""
    low, high = solved.order_ranges.T
    if not np.allclose(solved.orders, solved.orders.clip(low, high), rtol=1e-9, atol=0):
        raise Wrong(f"the orders {solved.orders} are outside their ranges {solved.order_ranges}")
    if solved.unique != (solved.complete and (low == high).all()):
        raise Wrong(f"unique is {solved.unique} and complete {solved.complete}, with the ranges {solved.order_ranges}")


@dataclass(frozen=True)
class Search:
    """Best responses by brute force.

    Attributes:
        sizes: the size of each player's demand.
        scorer: for a player's place and everyone's orders, its score in money as a function of a column of its own.
        margin: how far outside its range an order must lie to count, as a share of its size.
        is_exact: whether the scores at some orders were right. If not, it has improved them.
    """

    shops: list[Shop]
    sizes: Array
    scorer: Callable[[int, Array], Callable[[Array], Array]]
    margin: float = 1e-3
    is_exact: Callable[[Array], bool] = lambda orders: True

    def refute(self, orders: Array, ranges: Array) -> None:
        """Raise `Wrong` if the players come to rest outside the ranges."""
        for last, start in self._starts(orders, ranges):
            if (rest := self._rest(start, last, ranges)) is not None:
                raise Wrong(f"the orders {rest} are another equilibrium, outside the ranges {ranges.tolist()}")

    def _starts(self, orders: Array, ranges: Array) -> Iterator[tuple[int, Array]]:
        for place, shop in enumerate(self.shops[:_MOST_STARTERS]):
            moves = self.sizes[place] * np.outer([2 * self.margin, _FAR], [-1, 1])
            for order in (ranges[place] + moves).ravel():
                yield place, np.where(np.arange(len(orders)) == place, order.clip(shop.low, shop.high), orders)

    def _rest(self, orders: Array, last: int, ranges: Array) -> Array | None:
        """Orders from which nobody moves, or None once all are within their ranges."""
        for _ in range(_SWEEPS):
            if (np.abs(orders - orders.clip(*ranges.T)) <= self.margin * self.sizes).all():
                break
            before = orders.copy()
            for place in np.roll(np.arange(len(orders)), -1 - last):
                orders[place] = self._response(place, orders)
            if (orders == before).all() and self.is_exact(orders):
                return orders
        return None

    def _response(self, place: int, orders: Array) -> float:
        """The best order that is nearest to the player's own. A score is concave, so a grid can close in on it."""
        shop, size, own, score = self.shops[place], self.sizes[place], orders[place], self.scorer(place, orders)
        low, high, tie = shop.low[0], min(shop.high[0], 2 * own + 4 * size), TIE * shop.rate * size
        for _ in range(_ZOOMS):
            grid = np.linspace(low, high, 33)
            *scores, present = score(np.append(grid, own)[:, None])
            best = np.where(np.array(scores) >= max(scores) - tie / 10, np.abs(grid - own), np.inf).argmin()
            low, high = grid[max(best - 1, 0)], grid[min(best + 1, 32)]
        return float(grid[best] if scores[best] > present + tie else own)
