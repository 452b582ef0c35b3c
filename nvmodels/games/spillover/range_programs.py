"""Each shop's own program when its demand is known only to lie in a range, for all shops at once.

    maximise t  such that  t ≤ (piece(q, d) − benchmark(d)) / unit(d)  for both pieces of the profit and both ends d.

With best(d) the highest profit that an allowed order makes at demand d, (benchmark, unit) is (0, 1) for maximin,
(best, 1) for absolute regret and (0, best) for relative regret. No demand inside the range is worse than both ends,
and no law is worse than both point masses, except where `_ex_ante_share` says so.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from formulations.arrays import Array
from nvmodels.errors import InputError
from nvmodels.games.spillover.market import Shops

MAXIMIN, ABSOLUTE, RELATIVE, EX_ANTE_RELATIVE = range(4)


@dataclass(frozen=True, eq=False)
class RangePrograms:
    """`kinds` holds each shop's criterion, and `ends` a row of lowest demands and a row of highest."""

    shops: Shops
    kinds: Any
    ends: Array

    @cached_property
    def foresight(self) -> Array:
        """best(d) at both ends."""
        return self.shops.profit(np.clip(self.ends, self.shops.low, self.shops.high), self.ends)

    def ill_posed(self) -> Array:
        """The shops that measure a share of a best profit which can be zero or less."""
        ill = (self.kinds >= RELATIVE) & (self.foresight.min(axis=0) <= 0)
        return ill | (self._penalised & (self._ex_ante_share(self.ends[0])[1] <= 0)) if self._penalised.any() else ill

    def score(self, orders: Array) -> Array:
        """t at these orders."""
        benchmark, unit = self._measure
        score = ((self.shops.profit(orders, self.ends) - benchmark) / unit).min(axis=0)
        if not self._penalised.any():
            return score
        return np.minimum(score, np.divide(*self._ex_ante_share(orders), out=score.copy(), where=self._penalised))

    def values(self, orders: Array) -> Array:
        """The criteria as users see them: a regret is −t."""
        return np.where(self.kinds == ABSOLUTE, -1.0, 1.0) * self.score(orders)

    def best(self) -> Array:
        """The smallest optimal orders: the least q at which some falling line is no higher than every rising one."""
        (rises, rising), (falls, falling) = self._lines()
        closing = rises[:, None] - falls[None, :]
        gaps = falling[None, :] - rising[:, None]
        crossings = np.divide(gaps, closing, out=np.zeros(closing.shape), where=closing > 0)
        return np.clip(crossings.max(axis=0).min(axis=0), self.shops.low, self.shops.high)

    def balance(self) -> tuple[Array, Array]:
        """The order at which running short at the high end is as bad as overstocking, and its slope in that end."""
        (rises, rising), (falls, falling) = self._lines()
        shops, unit, top = self.shops, self._measure[1][1], self.ends[1]
        kept = shops.underage + shops.overage - shops.penalty  # what demand adds to the profit of an overstocked shop
        perverse = (self.kinds == MAXIMIN) & (kept < 0)  # then the high end is the worse one for it too
        closing = np.where(shops.low < shops.high, rises[1] - falls[0], 1.0)
        order = np.where(perverse, top, (falling[0] - rising[1]) / closing)
        best_slope = np.where(top < shops.low, kept, (top < shops.high) * shops.underage - shops.penalty)
        weight = np.where(self.kinds >= RELATIVE, rises[1] * order + rising[1], self.kinds == ABSOLUTE)
        return order, np.where(perverse, 1.0, (shops.penalty + weight * best_slope) / unit / closing)

    @cached_property
    def _penalised(self) -> Array:
        return (self.kinds == EX_ANTE_RELATIVE) & (self.shops.penalty > 0)

    def _ex_ante_share(self, orders: Array) -> tuple[Array, Array]:
        """The profit of `orders`, and the best profit, under the law on the ends that makes all orders between tie.

        With a penalty this law may give a lower best profit than either end does, and so a lower negative share.
        """
        weights = np.array([self.shops.ratio, 1 - self.shops.ratio])
        tied = np.clip(self.ends[0], self.shops.low, self.shops.high)
        own, best = ((weights * self.shops.profit(order, self.ends)).sum(axis=0) for order in (orders, tied))
        return own, best

    def scales(self, orders: Array) -> Array:
        """The size of the terms of t."""
        high_end_counts = (self.kinds != MAXIMIN) | (self.shops.penalty > 0)
        demands = np.array([np.maximum(self.ends[0], orders), self.ends[1] * high_end_counts])
        return (self.shops.size(demands) / self._measure[1]).sum(axis=0)

    @cached_property
    def _measure(self) -> tuple[Array, Array]:
        best = self.foresight
        return np.where(self.kinds == ABSOLUTE, best, 0.0), np.where(self.kinds >= RELATIVE, best, 1.0)

    def _lines(self) -> tuple[tuple[Array, Array], tuple[Array, Array]]:
        """The slopes and heights in q of the rows for running short, and of those for overstocking."""
        shops, (benchmark, unit) = self.shops, self._measure
        short = -shops.penalty * self.ends
        over = short + (shops.underage + shops.overage) * self.ends
        return (shops.underage / unit, (short - benchmark) / unit), (-shops.overage / unit, (over - benchmark) / unit)


def ill_posed(name: str, ends: Array) -> InputError:
    return InputError(
        f"player '{name}': relative regret is not defined, since the best profit can be zero or less when demand lies "
        f"in [{ends[0]:g}, {ends[1]:g}]. It needs a price above the cost and a lowest demand above zero. Absolute "
        "regret needs neither"
    )
