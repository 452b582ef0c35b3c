"""Each criterion as a surplus: by how much money some orders, under one law, do better than a claimed value."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from benchmarks.campaign.judge.laws import Array, Function, Law
from benchmarks.campaign.judge.models import Model
from benchmarks.campaign.judge.regions import Region


@dataclass(frozen=True)
class Mean:
    """The mean of the lowest `tail` share of profit."""

    tail: float = 1.0

    shows_ties = True  # whether a difference between two orders is large enough to outlive rounding

    def claimed(self, result: Any) -> float:
        """The value of a result, on the scale that `surplus` takes."""
        return result.value

    def worth(self, rate: float, size: float, value: float) -> float:
        """About how far the value moves when demand, of this size, moves by one unit that is worth `rate`."""
        return rate

    def surplus(self, model: Model, orders: Array, law: Law, value: float) -> Array:
        profits = model.profit(orders[:, None], law.values)
        if self.tail == 1:
            return profits @ law.probabilities - value
        rising = profits.argsort(axis=1, kind="stable")
        weights = law.probabilities[rising]
        weights = np.minimum(weights, (self.tail - weights.cumsum(axis=1) + weights).clip(0))
        return (np.take_along_axis(profits, rising, axis=1) * weights).sum(axis=1) / self.tail - value

    def threats(self, model: Model, region: Region, order: Array, value: float, near: Law) -> Iterator[Law]:
        """Laws of the set under which the order does badly."""
        payoff = self._payoff(lambda d: model.profit(order, d), value)
        yield from region.lowest(payoff, model.kinks(order), near, self.tail)

    def _payoff(self, profit: Function, value: float) -> Function:
        return profit


@dataclass(frozen=True, kw_only=True)
class Custom(Mean):
    """The expectation of a utility whose slope is of order one."""

    utility: Function
    wealth: float

    def surplus(self, model: Model, orders: Array, law: Law, value: float) -> Array:
        return law.expect(self._payoff(lambda d: model.profit(orders[:, None], d), value)) - value

    def _payoff(self, profit: Function, value: float) -> Function:
        return lambda d: self.utility(self.wealth + profit(d))


@dataclass(frozen=True, kw_only=True)
class Equivalent(Mean):
    """A named utility, by the sure wealth that is as good. The log is the power utility with an aversion of 1."""

    exponential: bool
    aversion: float
    wealth: float

    shows_ties = False

    def claimed(self, result: Any) -> float:
        """Read from the value itself, unless rounding has made that useless."""
        value, rest = result.value, 1 - self.aversion
        if self.exponential:
            usable = 1e-6 < 1 - value < 1e300
            return -np.log1p(-value) / self.aversion if usable else result.details["certainty_equivalent"] + self.wealth
        return float((rest * value) ** (1 / rest) if rest else np.exp(value))

    def worth(self, rate: float, size: float, value: float) -> float:
        rest = 1 - self.aversion
        if self.exponential:
            return rate * self.aversion * (1 - value)
        return rate * ((rest * value) ** (1 - 1 / rest) if rest else np.exp(-value))

    def surplus(self, model: Model, orders: Array, law: Law, value: float) -> Array:
        wealth = self.wealth + model.profit(orders[:, None], law.values)
        if self.exponential:
            return _soft_mean(wealth, law.probabilities, -self.aversion) - value
        sure = np.exp(_soft_mean(np.log(wealth.clip(1e-300)), law.probabilities, 1 - self.aversion))
        return np.where(wealth.min(axis=1) > 0, sure - value, -np.inf)

    def _payoff(self, profit: Function, value: float) -> Function:
        def payoff(demands: Array) -> Array:
            wealth = self.wealth + profit(demands)
            gains = wealth - value if self.exponential else np.log((wealth / value).clip(1e-300))
            rate = -self.aversion if self.exponential else 1 - self.aversion
            return np.expm1((rate * gains).clip(max=40)) / rate if rate else gains

        return payoff


def _soft_mean(outcomes: Array, probabilities: Array, rate: float) -> Array:
    """log E[exp(rate·outcome)] / rate, without overflow."""
    if not rate:
        return outcomes @ probabilities
    exponents = rate * outcomes + np.log(probabilities / probabilities.sum())
    top = exponents.max(axis=1)
    return (top + np.log(np.exp(exponents - top[:, None]).sum(axis=1))) / rate


@dataclass(frozen=True, kw_only=True)
class Regret(Mean):
    relative: bool
    ex_post: bool

    def worth(self, rate: float, size: float, value: float) -> float:
        return max(1, abs(value)) / size if self.relative else rate

    def benchmark(self, model: Model, law: Law) -> float:
        """What the rival earns under the law."""
        if self.ex_post:
            return law.expect(model.foresight)
        return law.expect(lambda d: model.profit(model.best(law)[:, None], d)).max()

    def surplus(self, model: Model, orders: Array, law: Law, value: float) -> Array:
        own, rival = law.expect(lambda d: model.profit(orders[:, None], d)), self.benchmark(model, law)
        return (own - value * rival) / max(1, abs(value)) if self.relative else own - rival + value

    def threats(self, model: Model, region: Region, order: Array, value: float, near: Law) -> Iterator[Law]:
        share = value if self.relative else 1.0

        def against(rival: Function, kinks: Array) -> list[Law]:
            kinks = np.append(kinks, model.kinks(order))
            return region.lowest(lambda d: model.profit(order, d) - share * rival(d), kinks, near)

        def against_order(rival: Array) -> list[Law]:
            return against(lambda d: model.profit(rival, d), model.kinks(rival))

        if self.ex_post or region.single:
            yield from against(model.foresight, np.append(model.low, model.high))
            return
        spread = region.witness.std or region.size
        levels = (region.witness.mean + spread * np.array([-2, -0.7, 0.7, 2, 6])).clip(*region.support)
        starts = [near, *(Law(np.array([level]), np.ones(1)) for level in np.unique(levels))]
        for law in starts:  # the rival answers the law, and the law the rival
            for _ in range(2):
                rivals = model.best(law)
                found = against_order(rivals[law.expect(lambda d, z=rivals: model.profit(z[:, None], d)).argmax()])
                yield from found
                law = found[0] if found else law
