"""A set of laws by its definition: whether a law lies in it, and a search of it for a bad law."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from benchmarks.campaign.judge.laws import Array, Function, Law
from benchmarks.campaign.judge.parts import Part
from benchmarks.campaign.judge.programs import Mixtures

ROUNDING = 1e-12  # how far outside a set a law may be and still count against an answer


@dataclass(frozen=True)
class Fact:
    """low ≤ E[function(demand, mean)] ≤ high. A miss is measured against `size`."""

    function: Callable[[Array, Array], Array]
    low: float
    high: float
    size: float = 1.0
    breaks: tuple[float, ...] = ()

    def violation(self, law: Law) -> float:
        level = self.function(law.values, law.mean) @ law.probabilities
        return float(max(self.low - level, level - self.high) / self.size)


@dataclass(frozen=True)
class Region:
    """The laws on `support`, or on its `levels`, that meet the facts and lie in the parts. `witness` is one of them.

    Attributes:
        means: the range of the mean, if the facts or the shape depend on it.
        finite_mean: whether the mean has an upper limit though the support has none.
        symmetric: whether the laws are symmetric about their mean, which is then the first fact.
        single: whether the witness is the only law.
        continuous: whether the laws have densities, so that a reported one is only a rule for integrating.
        accuracy: the error of standing in for such a law by atoms, as a share of the payoffs' size.
    """

    witness: Law
    support: tuple[float, float]
    levels: Array | None = None
    facts: tuple[Fact, ...] = ()
    parts: tuple[Part, ...] = ()
    means: tuple[float, float] | None = None
    finite_mean: bool = False
    symmetric: bool = False
    single: bool = False
    continuous: bool = False
    accuracy: float = 0.0

    @property
    def size(self) -> float:
        return (
            float(np.max(self.witness.expect(lambda d: np.abs(d.T))))
            or float(np.nan_to_num(self.support[1], posinf=0))
            or 1.0
        )

    @property
    def bounded(self) -> bool:
        return bool(np.isfinite(self.support).all())

    def __and__(self, other: "Region") -> "Region":
        low, high = max(self.support[0], other.support[0]), min(self.support[1], other.support[1])
        levels = other.levels if self.levels is None else self.levels
        return replace(
            self,
            support=(low, high),
            levels=None if levels is None else levels[(levels >= low) & (levels <= high)],
            facts=self.facts + other.facts,
            parts=self.parts + other.parts,
            means=self.means or other.means,
            finite_mean=self.finite_mean or other.finite_mean,
        )

    def violation(self, law: Law) -> float:
        """How far outside the set a law is, as a share of the size of whatever it misses."""
        values, probabilities = law
        misses = [abs(probabilities.sum() - 1), -probabilities.min()]
        misses += [(self.support[0] - values.min()) / self.size, (values.max() - self.support[1]) / self.size]
        if self.levels is not None:
            misses.append(probabilities @ ~np.isin(values, self.levels))
        if self.single and values.ndim == 1 and not self.continuous:
            points = np.union1d(values, self.witness.values)
            misses.append(np.abs(law.on(points) - self.witness.on(points)).max())
        return float(np.max(misses + [each.violation(law) for each in (*self.facts, *self.parts)]))

    def described(self, details: dict[str, Any], kinks: Array) -> list[Law]:
        """The worst cases that a result's details describe, where its own atoms are only a rule for integrating."""
        return []

    def lowest(self, payoff: Function, kinks: Array, near: Law, tail: float = 1.0) -> list[Law]:
        """Laws of the set with a low mean of the lowest `tail` of the payoff. Each has passed the definition."""
        if self.single:
            return [self.witness]
        for around in (near, self.witness):  # the witness gives another grid, whose program may be better behaved
            found = (self._lowest_at(mean, payoff, kinks, around, tail) for mean in self._means_to_try(near))
            if laws := [law for law in found if law is not None]:
                break
        return laws

    def grid(self, kinks: Array, near: Law) -> Array:
        """Demands at every scale, at each kink and jump, and around the atoms of the witness and of `near`."""
        if self.levels is not None:
            return self.levels
        if self.witness.values.ndim > 1:
            return self._plane_grid(near)
        size, mean, spread = self.size, self.witness.mean, self.witness.std or self.size
        atoms = [law.values[:: len(law.values) // 24 + 1] for law in (self.witness, near)]
        jumps = np.outer([1 - 1e-9, 1, 1 + 1e-9], [at for fact in self.facts for at in fact.breaks])
        around = atoms[1][:: len(atoms[1]) // 8 + 1, None] + spread * np.array([-3e-2, -2e-3, 2e-3, 3e-2])
        scales = [mean + spread * np.linspace(-4, 4, 21), size * np.linspace(0, 3, 13), size * np.geomspace(4, 1e6, 9)]
        points = np.concatenate([*atoms, *scales, jumps.ravel(), around.ravel(), kinks, self.support])
        points = np.unique(points[np.abs(points) < 1e15 * size].clip(*self.support))
        for fact in self.facts:
            if fact.breaks and fact.low == 1:  # a sure event: mass within rounding of none, far out, can carry a moment
                points = points[fact.function(points, mean) == 1]
        return points

    def mixtures(self, points: Array, near: Law, mean: Array, shapes: Array | None = None) -> Mixtures:
        """The laws on the points, or the mixtures of the columns of `shapes`, that lie in the set at this mean."""
        first, *others = [part.mixtures(points, near) for part in self.parts] or [
            Mixtures.of(np.eye(len(points)) if shapes is None else shapes)
        ]
        for other in others:
            first = first.joined(other, first.parts)
        facts = self.facts
        if self.means is not None and self.means[0] < self.means[1]:
            facts = (Fact(lambda d, _: d, float(mean), float(mean), self.size), *facts)
        if not facts:
            return first
        rows, low, high = _conditioned(facts, points, mean, self.witness)
        kept = slice(int(self.symmetric), None)  # symmetry settles the mean, whose row would hold only rounding
        return first.where(rows[kept] @ first.parts, low[kept], high[kept])

    def _lowest_at(self, mean: Array, payoff: Function, kinks: Array, near: Law, tail: float) -> Law | None:
        points = self.grid(kinks, near)
        mixtures = self.mixtures(points, near, mean)
        x = mixtures.cheapest(payoff(points), tail)
        return None if x is None else self._checked(Law(points, mixtures.parts @ x))

    def _checked(self, law: Law) -> Law | None:
        return law.used() if self.violation(law.used()) <= ROUNDING else None

    def _means_to_try(self, near: Law) -> Sequence[Array]:
        if self.means is None:
            return [self.witness.mean]
        low, high = self.means
        step = 0.02 * self.witness.std
        return list(np.unique(np.clip([low, self.witness.mean, near.mean - step, near.mean + step], low, high)))

    def _plane_grid(self, near: Law) -> Array:
        def lattice(steps: Array) -> Array:
            return np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2) * self.witness.std

        around = [atom + lattice(np.array([-step, 0, step])) for atom in near.values[:10] for step in (3e-3, 1e-1)]
        wide = self.witness.mean + lattice(np.sinh(np.linspace(-3, 3, 11)))
        return np.unique(np.vstack([self.witness.values, wide, *around]).clip(0), axis=0)


def _conditioned(facts: Sequence[Fact], points: Array, mean: Array, witness: Law) -> tuple[Array, Array, Array]:
    """The facts as rows, each less its projection on the equalities before it, since raw powers are nearly parallel."""
    both, weights = np.concatenate([witness.values, points]), np.append(witness.probabilities, np.zeros(len(points)))
    done, equalities = [], [(np.ones(len(both)), 1.0)]
    for fact in sorted(facts, key=lambda fact: fact.low < fact.high):
        row, limits = fact.function(both, mean) / fact.size, np.array([fact.low, fact.high]) / fact.size
        for other, level in equalities:
            share = weights @ (row * other)
            row, limits = row - share * other, limits - share * level
        if (norm := np.sqrt(weights @ row**2)) > 1e-10:
            row, limits = row / norm, limits / norm
            if fact.low == fact.high:
                equalities.append((row, limits[0]))
        done.append((row[-len(points) :], *limits))
    rows, low, high = zip(*done, strict=True)
    return np.array(rows), np.array(low), np.array(high)
