"""Laws as atoms and weights. A continuous law is stood in for by very many atoms."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.special import expit, ndtri

Array = np.ndarray
Function = Callable[[Array], Array]


class Law(NamedTuple):
    values: Array
    probabilities: Array

    def expect(self, function: Function) -> Any:
        return function(self.values) @ self.probabilities

    @property
    def mean(self) -> Any:
        return self.probabilities @ self.values

    @property
    def std(self) -> Any:
        return np.sqrt(self.probabilities @ (self.values - self.mean) ** 2)

    def used(self) -> "Law":
        return Law(self.values[self.probabilities > 0], self.probabilities[self.probabilities > 0])

    def on(self, points: Array) -> Array:
        """The probability of each point."""
        return (points[:, None] == self.values) @ self.probabilities


def paired(*laws: Law) -> Law:
    """The joint law that pairs their quantiles. Sums run from the top, so that far and rare atoms are not lost."""
    falling = [np.argsort(-law.values) for law in laws]
    tails = [np.cumsum(law.probabilities[order]) for law, order in zip(laws, falling, strict=True)]
    edges = np.unique(np.concatenate(tails))
    columns = [
        law.values[order][np.minimum(tail.searchsorted(edges), len(tail) - 1)]
        for law, order, tail in zip(laws, falling, tails, strict=True)
    ]
    return Law(np.column_stack(columns), np.diff(edges, prepend=0.0))


def transport_cost(first: Law, second: Law, power: int) -> float:
    """The least E|X − Y|^power."""
    return float(paired(first, second).expect(lambda d: np.abs(d[:, 0] - d[:, 1]) ** power))


def continuous(law: Any, atoms: int = 48_000) -> Law:
    """A SciPy law by the tanh-sinh rule on its quantiles, which reaches probabilities of 1e-68 at both ends."""
    steps = (np.arange(atoms // 2) + 0.5) * 9.2 / atoms
    tails = expit(-np.pi * np.sinh(steps))
    weights = np.cosh(steps) * tails * (1 - tails)
    values, weights = np.append(law.ppf(tails)[::-1], law.isf(tails)), np.append(weights[::-1], weights)
    return Law(values, weights / weights.sum())


def counted(law: Any) -> Law:
    """A SciPy law on whole numbers, as far as its probabilities are of any account."""
    values = np.arange(law.support()[0], min(law.mean() + 60 * law.std() + 20, law.support()[1]) + 1)
    return Law(values.astype(float), law.pmf(values)).used()


def normal_pair(mean: Array, std: Array, correlation: float) -> Law:
    """A normal law of two demands, on a Fibonacci lattice."""
    count, step = 28_657, 17_711
    x, y = (ndtri((np.arange(count) * stride % count + 0.5) / count) for stride in (1, step))
    x, y = x / x.std(), y / y.std()
    scores = np.column_stack([x, correlation * x + np.sqrt(1 - correlation**2) * y])
    return Law(mean + std * scores, np.full(count, 1 / count))


def binned(law: Law, edges: Array) -> Law:
    """The law with the atoms between each two edges merged at their mean."""
    bins = edges.searchsorted(law.values)
    mass, moment = np.bincount(bins, law.probabilities), np.bincount(bins, law.probabilities * law.values)
    return Law(moment[mass > 0] / mass[mass > 0], mass[mass > 0])
