"""The problems that are timed. Each holds plain numbers, from which `solve` builds fresh nvmodels objects.

`reference` is the exact answer, from a closed form and without nvmodels.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy.special
import scipy.stats

import nvmodels as nv
from verify import jiang_competition, li_fu_teo

Array = np.ndarray


class Solution(NamedTuple):
    order: Any
    value: Any

    def errors(self, reference: "Solution") -> tuple[float, float]:
        """The largest relative errors of the orders and of the values. This may hold just the reference's first."""
        pairs = [(np.atleast_1d(found), np.atleast_1d(exact)) for found, exact in zip(self, reference, strict=True)]
        order, value = (float(np.abs(found / exact[: len(found)] - 1).max()) for found, exact in pairs)
        return order, value


def _solved(model: Any, demand: Any) -> Solution:
    best = nv.solve(model, demand)
    return Solution(best.order, best.value)


def _with_mad(price: Any, cost: Any, mean: Any, mad: Any) -> Solution:
    """The order is the mean, where the expected leftover is half the MAD. It holds while that value is positive."""
    return Solution(mean, (price - cost) * mean - price * mad / 2)


@dataclass(frozen=True)
class TwoMoments:
    """The mean and one more fact: "std", "mad", or the moment of a power."""

    fact: str | float
    number: float
    mean: float = 100.0
    price: float = 10.0
    cost: float = 4.0

    def solve(self) -> Solution:
        stated = {self.fact: self.number} if isinstance(self.fact, str) else {"moments": {self.fact: self.number}}
        return _solved(nv.Newsvendor(self.price, self.cost), nv.Moments(mean=self.mean, **stated))

    def reference(self) -> Solution:
        shop = self.price, self.cost, self.mean
        if self.fact == "mad":
            return _with_mad(*shop, self.number)
        if self.fact == "std":
            return Solution(li_fu_teo.scarf_order(*shop, self.number), li_fu_teo.scarf_value(*shop, self.number))
        stated = *shop, self.fact, self.number
        return Solution(li_fu_teo.moment_order(*stated), li_fu_teo.moment_value(*stated))


class Sources:
    """A portfolio in which every source is used: execution costs and critical fractiles are evenly spaced."""

    price, mean, std = 10.0, 100.0, 30.0

    def __init__(self, count: int) -> None:
        fractiles = np.arange(1, count + 1) / (count + 1)
        self.execution = self.price * fractiles
        self.reservation = np.cumsum(fractiles)[::-1] * self.price / (count + 1)

    def solve(self) -> Solution:
        model = nv.Portfolio(self.price, self.reservation, self.execution)
        return _solved(model, nv.Moments(mean=self.mean, std=self.std))

    def reference(self) -> Solution:
        stated = self.price, self.reservation, self.execution, self.mean, self.std
        return Solution(li_fu_teo.capacity_order(*stated), li_fu_teo.capacity_value(*stated))


class Samples:
    """A Wasserstein ball of type 1. The critical ratio is 4/7, so that no two samples tie for the best order."""

    price, cost, radius = 7.0, 3.0, 5.0

    def __init__(self, count: int) -> None:
        self.demands = np.random.default_rng(0).gamma(9, 11, count)

    def solve(self) -> Solution:
        return _solved(nv.Newsvendor(self.price, self.cost), nv.Wasserstein(self.demands, self.radius))

    def reference(self) -> Solution:
        """The samples' own best order: each unit of the radius takes one sale from any order that is not tiny."""
        order = np.quantile(self.demands, 1 - self.cost / self.price, method="inverted_cdf")
        return Solution(order, self.price * (np.minimum(self.demands, order).mean() - self.radius) - self.cost * order)


class GammaLaw:
    price, cost, shape, scale = 10.0, 4.0, 9.0, 11.0

    def law(self) -> Any:
        return scipy.stats.gamma(self.shape, scale=self.scale)

    def solve(self) -> Solution:
        return _solved(nv.Newsvendor(self.price, self.cost), self.law())

    def reference(self) -> Solution:
        """At the critical fractile q the profit is price·E[d; d ≤ q], an incomplete gamma function."""
        level = scipy.special.gammaincinv(self.shape, 1 - self.cost / self.price)
        partial_mean = self.shape * self.scale * scipy.special.gammainc(self.shape + 1, level)
        return Solution(level * self.scale, self.price * partial_mean)


class Spillover:
    """Unlike shops on ranges, under absolute regret. Each spills 50% to 100% of its unmet demand to `rivals` others."""

    def __init__(self, count: int, rivals: int) -> None:
        random = np.random.default_rng(0)
        self.low, self.price = random.uniform(10, 50, count), random.uniform(5, 20, count)
        self.high, self.cost = self.low + random.uniform(10, 100, count), self.price * random.uniform(0.1, 0.9, count)
        steps = np.array([1 + random.choice(count - 1, rivals, replace=False) for _ in range(count)])
        self.receivers = (np.arange(count)[:, None] + steps) % count
        self.shares = random.dirichlet(np.ones(rivals), count) * random.uniform(0.5, 1, (count, 1))
        names = np.array([f"shop {place}" for place in range(count)], dtype=object)
        rows = zip(names[self.receivers].tolist(), self.shares.tolist(), strict=True)
        columns = (column.tolist() for column in (names, self.price, self.cost, self.low, self.high))
        self._records = list(zip(*columns, (dict(zip(*row, strict=True)) for row in rows), strict=True))

    def solve(self) -> Solution:
        game = nv.SpilloverGame(
            nv.Player(name, nv.Newsvendor(price, cost), nv.Moments(support=(low, high)), "absolute-regret", spills_to)
            for name, price, cost, low, high, spills_to in self._records
        )
        found = nv.equilibrium(game)
        return Solution(found.orders, found.values)

    @cached_property
    def spill(self) -> Array:
        """At [i, j], the share of shop j's unmet demand that goes to shop i."""
        matrix = np.zeros((len(self.low), len(self.low)))
        matrix[self.receivers, np.arange(len(self.low))[:, None]] = self.shares
        return matrix

    def regrets(self, orders: Array) -> Array:
        highest = jiang_competition.highest_demand(self.high, self.spill, orders)
        return jiang_competition.absolute_regret(self.low, highest, self.price, self.cost, orders)

    def reference(self) -> Solution:
        orders = jiang_competition.absolute_equilibrium(self.low, self.high, self.price, self.cost, self.spill)
        return Solution(orders, self.regrets(orders))


class Products:
    """Histories of 60 days. Each gives a mean, and upper limits on the standard deviation and the MAD."""

    price = 10.0

    def __init__(self, count: int) -> None:
        random = np.random.default_rng(0)
        shapes, scales = random.uniform(6, 30, (count, 1)), 10 ** random.uniform(-1, 2, (count, 1))
        self.demands, self.cost = random.gamma(shapes, scales, (count, 60)), random.uniform(0.5, 7, count)

    @staticmethod
    def facts(demands: Array) -> tuple[Any, Any, Any]:
        """The mean, the standard deviation and the MAD, along the last axis."""
        weights = np.full(demands.shape[-1], 1 / demands.shape[-1])
        mean = demands @ weights
        distances = np.abs(demands - mean[..., None])
        return mean, np.sqrt(distances**2 @ weights), distances @ weights

    @classmethod
    def known(cls, demands: Array) -> nv.Moments:
        mean, std, mad = cls.facts(demands)
        return nv.Moments(mean=mean, std=(0, std), mad=(0, mad))

    @cached_property
    def _history(self) -> dict[str, Array]:
        return {f"item {place}": row for place, row in enumerate(self.demands)}

    def solve(self, jobs: int = 1) -> Solution:
        models = {name: nv.Newsvendor(self.price, cost) for name, cost in zip(self._history, self.cost, strict=True)}
        results = nv.order_catalogue(self._history, models, self.known, jobs=jobs).values()
        return Solution([each.order for each in results], [each.value for each in results])

    def reference(self) -> Solution:
        """The better of the two facts' own answers.

        By Jensen's inequality, some worst case under upper limits on convex moments has two atoms, the higher with
        probability cost/price. Each limit then only bounds their distance, and the tighter one decides.
        """
        mean, std, mad = self.facts(self.demands)
        stated = self.price, self.cost, mean
        by_std, by_mad = TwoMoments("std", std, mean, self.price, self.cost).reference(), _with_mad(*stated, mad)
        return Solution(*np.where(by_std.value > by_mad.value, by_std, by_mad))
