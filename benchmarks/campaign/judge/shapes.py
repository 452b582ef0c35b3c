"""Symmetric laws as mixtures of mirrored pairs, and unimodal laws as mixtures of uniform laws that end at the mode."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.linalg import hankel

from benchmarks.campaign.judge.laws import Array, Function, Law, transport_cost
from benchmarks.campaign.judge.regions import Region

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)
_MOMENT_ROUNDING = 1e-7  # the distances from the mode of a narrow law keep few digits


def uniforms(starts: Array, stops: Array, cuts: Array) -> tuple[Array, Array]:
    """Gauss nodes between all the ends and cuts, and a column of probabilities for each uniform law."""
    edges = np.unique(np.concatenate([starts, stops, cuts.clip(starts.min(), stops.max())]))
    halves = np.diff(edges)[:, None] / 2
    nodes, weights = (edges[:-1, None] + halves * (1 + _NODES)).ravel(), (halves * _WEIGHTS).ravel()
    left = np.repeat(edges[:-1], len(_NODES))[:, None]
    return nodes, ((left >= starts) & (left < stops)) * weights[:, None] / (stops - starts)


@dataclass(frozen=True)
class Symmetric(Region):
    symmetric: bool = True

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
    """A uniform law is named by its end z: it runs from the mode to z, or if `symmetric` from z's mirror image."""

    mode: float = 0.0

    def violation(self, law: Law) -> float:
        """Atoms show the shape only by their moments: (k + 1)·E(d − mode)^k must be the moments of a law of z."""
        offsets = (law.values - self.mode) / (self.witness.std + abs(self.witness.mean - self.mode))
        moments = np.array([(k + 1) * offsets**k @ law.probabilities for k in range(5)])
        sizes = np.sqrt(moments[::2].clip(1))
        misses = [-np.linalg.eigvalsh(hankel(moments[:3], moments[2:]) / np.outer(sizes, sizes))[0]]
        if self.symmetric:
            misses.append(abs(moments[3]) / (sizes[1] * sizes[2]))
        return max(super().violation(law), max(misses) - _MOMENT_ROUNDING)

    def described(self, details: dict[str, Any], kinks: Array) -> list[Law]:
        ends = details["uniform_ends"]
        return [self._mixture(Law(np.array(ends["values"]), np.array(ends["probabilities"])), kinks)]

    def _lowest_at(self, mean: Array, payoff: Function, kinks: Array, near: Law, tail: float) -> Law | None:
        cuts = self._cuts(mean, kinks)
        ends = self.grid(np.append(cuts, self.mode + 1e-7 * self.witness.std * np.array([-1, 1])), near)
        if self.symmetric:
            reach = min(self.mode - self.support[0], self.support[1] - self.mode)
            ends = np.unique(self.mode + np.abs(ends - self.mode).clip(0, reach))
        ends = ends[ends != self.mode]
        nodes, shapes = uniforms(*self._spans(ends), cuts)
        x = self.mixtures(nodes, near, mean, shapes).cheapest(payoff(nodes), tail)
        if x is None or self._checked(Law(nodes, shapes @ x)) is None:
            return None
        return self._mixture(Law(ends, x).used(), kinks).used()

    def _mixture(self, ends: Law, kinks: Array) -> Law:
        """The mixture of uniform laws on a fine rule. Its lowest and highest demands are there with no weight."""
        (starts, stops), weights = self._spans(ends.values), ends.probabilities
        wide, low, high = starts < stops, starts.min(), stops.max()
        atoms = Law(np.array([low, high, self.mode]), np.array([0.0, 0.0, weights[~wide].sum()]))
        if not wide.any():
            return atoms
        reach = np.geomspace(1e-4 * self.witness.std, 30 * self.size, 1000)
        even = np.linspace(low, min(high, 30 * self.size), 20_001)  # foresight in whole units is a saw
        cuts = [self._cuts(weights @ (starts + stops) / 2, kinks), even, self.mode - reach, self.mode + reach]
        nodes, shapes = uniforms(starts[wide], stops[wide], np.concatenate(cuts))
        return Law(np.append(nodes, atoms.values), np.append(shapes @ weights[wide], atoms.probabilities))

    def _spans(self, ends: Array) -> tuple[Array, Array]:
        others = self.mode - (ends - self.mode) * self.symmetric
        return np.minimum(ends, others), np.maximum(ends, others)

    def _cuts(self, mean: Array, kinks: Array) -> Array:
        return np.array([mean, *kinks, *(at for fact in self.facts for at in fact.breaks)])
