"""One problem's source of chance, its units, and the witness laws that its sets are built round."""

from typing import Any

import numpy as np

from benchmarks.campaign.judge.laws import Array, Law


class Dice:
    """`unit` is the size of demand and `coin` that of prices. If `tied`, the numbers are round, so that ties abound."""

    def __init__(self, generator: np.random.Generator) -> None:
        self.random = generator
        self.tied = self.chance(0.25)
        exponents = [self.uniform(-6, 9) if self.chance(share) else usual for share, usual in ((0.6, 2), (0.4, 1))]
        self.unit, self.coin = (10.0 ** (round(each) if self.tied else each) for each in exponents)

    def chance(self, probability: float) -> bool:
        return bool(self.random.random() < probability)

    def uniform(self, low: float, high: float, count: Any = None) -> Any:
        return self.random.uniform(low, high, count)

    def log(self, low: float, high: float, count: Any = None) -> Any:
        return np.exp(self.uniform(np.log(low), np.log(high), count))

    def whole(self, low: int, high: int, count: Any = None) -> Any:
        return self.random.integers(low, high, count, endpoint=True)

    def pick(self, *options: Any) -> Any:
        return options[self.whole(0, len(options) - 1)]

    def share(self, low: float, high: float, count: Any = None) -> Any:
        """A number in the range, in tenths if numbers are round."""
        drawn = self.uniform(low, high, count)
        return np.clip(np.round(drawn, 1), low, high) if self.tied else drawn

    def weights(self, count: int) -> Array:
        weights = np.ones(count) if self.tied else self.random.dirichlet(np.full(count, self.pick(1, 5))) + 1e-3
        return weights / weights.sum()

    def witness(self, least: int = 2, most: int = 10) -> Law:
        """Spread out, nearly one point, heavy in the tail, or nearly as spread out as its range allows."""
        count = self.whole(least, most)
        weights = self.weights(count)
        kind = "round" if self.tied else self.pick("plain", "plain", "plain", "narrow", "heavy", "edge")
        if kind == "round":
            values = self.random.choice(2 * most + 1, count, replace=False) / 10
        elif kind == "narrow":
            values = 1 + self.log(1e-7, 1e-2) * self.random.normal(size=count)
        elif kind == "heavy":
            values = self.log(0.2, self.log(10, 1e4), count)
            weights = weights * np.maximum(values, values.min()) ** -self.uniform(1.05, 2)
        elif kind == "edge":
            values = np.append(self.uniform(0.2, 2, max(count - 2, 0)), [self.pick(0.0, 0.2), 2.0])[-count:]
            weights[:-2] *= self.log(1e-8, 1e-2)
        else:
            values = self.random.lognormal(0, self.uniform(0.1, 1), count)
            values[0] *= self.chance(0.85) or count == 1
        return Law(np.sort(values) * self.unit, weights[values.argsort()] / weights.sum())

    def support(self, law: Law) -> tuple[float, float]:
        """A range that holds the law: tight, loose or endless."""
        low, high = law.values.min(), law.values.max()
        return (
            float(low * self.pick(0, 0, 1, self.share(0.2, 1))),
            float(self.pick(np.inf, np.inf, high, high + self.share(0.1, 3) * self.unit)),
        )

    def stated(self, level: float, size: float, least: float = 0.0, most: float = np.inf) -> tuple[float, float]:
        """An equality at the level, or a narrow or wide range round it, or a limit on one side."""
        if self.chance(0.55):
            return level, level
        low, high = level + size * self.log(1e-6 if self.chance(0.2) else 0.02, 0.5, 2) * np.array([-1, 1])
        return self.pick(*[(max(low, least), min(high, most))] * 3, (least, min(high, most)), (max(low, least), most))
