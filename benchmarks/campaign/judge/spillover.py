"""The judges of spillover games. Each scores a shop's own orders against what its rivals leave unmet."""

import itertools
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from benchmarks.campaign.judge.criteria import Mean, Regret
from benchmarks.campaign.judge.decisions import STEPS, TOLERANCE, Wrong
from benchmarks.campaign.judge.equilibria import Search, check_ranges
from benchmarks.campaign.judge.laws import Array, Law, binned, paired
from benchmarks.campaign.judge.models import Shop
from benchmarks.campaign.judge.parts import Core
from benchmarks.campaign.judge.programs import Mixtures
from benchmarks.campaign.judge.regions import ROUNDING, Region


@dataclass(frozen=True)
class Spillover(ABC):
    """`shares[j, i]` of the unmet demand of shop j goes to shop i."""

    shops: list[Shop]
    regions: list[Region]
    shares: Array

    def judge(self, solved: Any, search: bool = True) -> bool:
        """Judge the reported equilibrium, and `search` for another. Return whether every shop could be scored."""
        scored = self._judge_orders(solved)
        check_ranges(solved)
        if np.ptp(solved.order_ranges, axis=1).any():
            raise Wrong(f"the ranges {solved.order_ranges.tolist()} hold more than the equilibrium that was found")
        if search and solved.unique:
            seen = self._seen(solved)
            self._search().refute(seen, np.c_[seen, seen])
        return scored

    def _judge_orders(self, solved: Any) -> bool:
        seen, sizes, scored = self._seen(solved), self._sizes(), True
        for place, (shop, order, value) in enumerate(zip(self.shops, solved.orders, solved.values, strict=True)):
            size = max(sizes[place], order)
            if not shop.allows(np.array([order]), 1e-9 * size):
                raise Wrong(f"the order {order} of player {place} is not allowed")
            orders = (order + size * self._moves())[:, None].clip(shop.low, shop.high)
            own, *others = self._surplus(place, orders, seen, value) / (self._tolerance() * shop.rate * size)
            scored &= bool(np.isfinite(own))
            if own < -1 or (self._exact(place) and own > 1):
                raise Wrong(f"player {place} misses its value by {own:.3g} tolerances")
            if self._exact(place) and (better := np.array(others) > 1).any():
                raise Wrong(f"player {place} does better with the orders {orders[1:][better].ravel()}")
        return scored

    @abstractmethod
    def _surplus(self, place: int, orders: Array, seen: Array, value: float) -> Array: ...

    def _search(self) -> Search:
        raise Wrong("the equilibrium is called unique, which is never proved for a game of this kind")

    def _seen(self, solved: Any) -> Array:
        """The orders that rivals answer."""
        return solved.orders

    def _sizes(self) -> Array:
        own = np.array([region.size for region in self.regions])
        return own + own @ self.shares

    def _moves(self) -> Array:
        return np.concatenate([[0.0], STEPS, -STEPS])

    def _tolerance(self) -> float:
        return TOLERANCE

    def _exact(self, place: int) -> bool:
        """Whether `_surplus` is the true one. If not it is an upper bound."""
        return True

    def _senders(self, place: int) -> Array:
        return np.flatnonzero(self.shares[:, place])


@dataclass(frozen=True)
class Ranges(Spillover):
    """The worst case is one sure demand. Rivals answer the widest range that they believe, and that type's order."""

    criteria: list[Mean]
    believed: Array

    def _seen(self, solved: Any) -> Array:
        strategies = solved.strategies
        shops = zip(solved.names, solved.orders, self.believed, strict=True)
        return np.array([strategies[name](*ends) if name in strategies else order for name, order, ends in shops])

    def _surplus(self, place: int, orders: Array, seen: Array, value: float) -> Array:
        criterion = self.criteria[place]
        profits, best = self._profits(place, orders, seen, self.regions[place].support)
        if not isinstance(criterion, Regret):
            return profits.min(axis=1) - value
        return (profits - value * best if criterion.relative else profits - best + value).min(axis=1)

    def _search(self) -> Search:
        """Among the widest types, whose orders settle those of all the others."""

        def score(place: int, seen: Array, orders: Array) -> Array:
            criterion = self.criteria[place]
            profits, best = self._profits(place, orders, seen, self.believed[place])
            if isinstance(criterion, Regret):
                profits = profits / best * best.max() if criterion.relative else profits - best
            return profits.min(axis=1)

        return Search(self.shops, self._sizes(), lambda place, seen: partial(score, place, seen))

    def _profits(self, place: int, orders: Array, seen: Array, own: Any) -> tuple[Array, Array]:
        """Those of each order, and of foresight, at the demands that a shop with this range of its own may meet."""
        shop = self.shops[place]
        low, high = own + self.shares[:, place] @ (self.believed - seen[:, None]).clip(0)
        demands = np.concatenate([np.linspace(low, high, 9), orders.ravel(), shop.low, shop.high]).clip(low, high)
        return shop.profit(orders[:, None], demands), shop.foresight(demands)


class Independent(Spillover):
    """Known laws, convolved atom by atom. Laws with many atoms are binned, and come first so that no few atoms blur."""

    def _tolerance(self) -> float:
        return TOLERANCE * (10 if any(region.continuous for region in self.regions) else 1)

    def _surplus(self, place: int, orders: Array, seen: Array, value: float) -> Array:
        return Mean().surplus(self.shops[place], orders, self._demand(place, orders, seen), value)

    def _search(self) -> Search:
        def scorer(place: int, seen: Array) -> Callable[[Array], Array]:
            demand = self._demand(place, np.maximum(self._sizes(), 1.5 * seen)[[place]], seen)
            return lambda orders: Mean().surplus(self.shops[place], orders, demand, 0.0)

        return Search(self.shops, self._sizes(), scorer, margin=2e-2)

    def _demand(self, place: int, orders: Array, seen: Array) -> Law:
        """The law of a shop's whole demand, with no bin across one of these orders."""

        def thinned(law: Law) -> Law:
            if len(law.values) <= 700:
                return law
            spread = min(4 * law.std, 8 * law.expect(lambda d: np.abs(d - law.mean)))
            edges = np.append(law.mean + spread * np.linspace(-1, 1, 400), np.linspace(0, 1.1 * orders.max(), 200))
            return binned(law, np.unique(np.append(edges, orders)))

        streams = [self.regions[place].witness]
        for sender in self._senders(place):
            values, probabilities = self.regions[sender].witness
            streams.append(Law(self.shares[sender, place] * (values - seen[sender]).clip(0), probabilities))
        total, *others = sorted(streams, key=lambda law: -len(law.values))
        for stream in others:
            if len(stream.values) > 700:
                total, stream = thinned(total), thinned(stream)
            sums = np.add.outer(total.values, stream.values).ravel()
            total = Law(sums, np.outer(total.probabilities, stream.probabilities).ravel())
        return thinned(total)


class Dependent(Spillover):
    """Any joint law with each marginal in its set: a linear program on the product of their grids.

    Its marginals are then paired quantile by quantile, which is worst for a concave profit of their sum.
    """

    def _moves(self) -> Array:
        return np.array([0.0, 1e-3, -1e-3])

    def _search(self) -> Search:
        """Sure demands have no dependence to doubt."""
        if all(np.ptp(region.support) == 0 for region in self.regions):
            return Independent(self.shops, self.regions, self.shares)._search()
        return super()._search()

    def _exact(self, place: int) -> bool:
        regions = (self.regions[each] for each in (place, *self._senders(place)))
        return all(region.parts and isinstance(region.parts[0], Core) for region in regions)

    def _surplus(self, place: int, orders: Array, seen: Array, value: float) -> Array:
        senders = self._senders(place)
        regions = [self.regions[each] for each in (place, *senders)]
        grids = [
            region.grid(seen[[each]], region.witness) for region, each in zip(regions, (place, *senders), strict=True)
        ]
        grids = [
            np.union1d(grid[::3], region.witness.values) if len(grid) > 20 else grid
            for grid, region in zip(grids, regions, strict=True)
        ]
        sets = [
            region.mixtures(grid, region.witness, region.witness.mean)
            for region, grid in zip(regions, grids, strict=True)
        ]
        cells = np.array(list(itertools.product(*grids)))
        joint = Mixtures.of(np.eye(len(cells)))
        for own, grid, column in zip(sets, grids, cells.T, strict=True):
            joint = joint.joined(own, (grid[:, None] == column) @ joint.parts)
        starts = np.cumsum([len(cells), *(own.parts.shape[1] for own in sets[:-1])])

        def profit(order: Array, demands: Array) -> Array:
            spilled = (demands[:, 1:] - seen[senders]).clip(0) @ self.shares[senders, place]
            return self.shops[place].profit(order, demands[:, 0] + spilled)

        surplus = np.full(len(orders), np.nan)
        for row, order in enumerate(orders if self._exact(place) else orders[:1]):
            if (x := joint.cheapest(profit(order, cells))) is not None:
                blocks = zip(grids, sets, np.split(x, starts)[1:], strict=True)
                marginals = [Law(grid, own.parts @ block).used() for grid, own, block in blocks]
                if all(region.violation(law) <= ROUNDING for region, law in zip(regions, marginals, strict=True)):
                    surplus[row] = paired(*marginals).expect(partial(profit, order)) - value
        return surplus
