"""Symmetric laws as mixtures of mirrored pairs, and unimodal laws as mixtures of uniform laws that end at the mode."""

from dataclasses import dataclass

import numpy as np

from benchmarks.campaign.judge.laws import Array, Function, Law, transport_cost
from benchmarks.campaign.judge.regions import Region

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)


def uniforms(starts: Array, stops: Array, cuts: Array) -> tuple[Array, Array]:
    """Gauss nodes between all the ends and cuts, and a column of probabilities for each uniform law."""
    edges = np.unique(np.concatenate([starts, stops, cuts.clip(starts.min(), stops.max())]))
    halves = np.diff(edges)[:, None] / 2
    nodes, weights = (edges[:-1, None] + halves * (1 + _NODES)).ravel(), (halves * _WEIGHTS).ravel()
    left = np.repeat(edges[:-1], len(_NODES))[:, None]
    return nodes, ((left >= starts) & (left < stops)) * weights[:, None] / (stops - starts)


@dataclass(frozen=True)
class Symmetric(Region):
    def violation(self, law: Law) -> float:
        mirrored = Law(2 * law.mean - law.values, law.probabilities)
        return max(super().violation(law), transport_cost(law, mirrored, 1) / self.size)

    def _lowest_at(self, mean: Array, payoff: Function, kinks: Array, near: Law, tail: float) -> Law | None:
        reach = min(mean - self.support[0], self.support[1] - mean)
        offsets = np.unique(np.abs(self.grid(np.append(kinks, mean), near) - mean).clip(0, reach))
        points, pairs = np.append(mean - offsets, mean + offsets), np.tile(np.eye(len(offsets)) / 2, (2, 1))
        x = self.mixtures(points, near, mean, pairs).cheapest(payoff(points), tail)
        return None if x is None else self._checked(Law(points, pairs @ x))


@dataclass(frozen=True)
class Unimodal(Region):
    """A reported law is a rule for integrating, so its shape cannot be judged: only its facts are."""

    mode: float = 0.0
    symmetric: bool = False

    def _lowest_at(self, mean: Array, payoff: Function, kinks: Array, near: Law, tail: float) -> Law | None:
        cuts = np.array([mean, *kinks, *(at for fact in self.facts for at in fact.breaks)])
        ends = self.grid(np.append(cuts, self.mode + 1e-7 * self.witness.std * np.array([-1, 1])), near)
        if self.symmetric:
            ends = np.abs(ends - self.mode).clip(0, min(self.mode - self.support[0], self.support[1] - self.mode))
            starts, stops = self.mode - np.unique(ends), self.mode + np.unique(ends)
        else:
            starts, stops = np.minimum(ends, self.mode), np.maximum(ends, self.mode)
        starts, stops = starts[starts < stops], stops[starts < stops]
        nodes, shapes = uniforms(starts, stops, cuts)
        x = self.mixtures(nodes, near, mean, shapes).cheapest(payoff(nodes), tail)
        if x is None or self._checked(Law(nodes, shapes @ x)) is None:
            return None
        starts, stops = starts[x > 0], stops[x > 0]
        reach = np.geomspace(1e-4 * self.witness.std, 30 * self.size, 1000)
        even = np.linspace(starts.min(), min(stops.max(), 30 * self.size), 20_001)  # foresight in whole units is a saw
        nodes, shapes = uniforms(starts, stops, np.concatenate([cuts, even, self.mode - reach, self.mode + reach]))
        return Law(nodes, shapes @ x[x > 0]).used()
