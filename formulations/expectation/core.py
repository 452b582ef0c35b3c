"""The core of a belief function, given by its focal sets B and their masses m(B).

    minimise  Σ p[i]·f[i]   such that   p[i] = Σ over B ∋ i of a[B, i],   Σ over i ∈ B of a[B, i] = m(B),   a ≥ 0.

The program splits by focal set, so each mass goes to the lowest outcome of its set. The dual solution is that
outcome, t[B] = min over i ∈ B of f[i], and its objective Σ m(B)·t[B] is the Choquet integral.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from formulations.arrays import Array


def running_argmin(heights: Array) -> Array:
    """For each k, the first place of the lowest of heights[0], …, heights[k]."""
    places = np.arange(len(heights))
    places[1:][heights[1:] >= np.minimum.accumulate(heights)[:-1]] = 0
    return np.maximum.accumulate(places)


@dataclass(frozen=True, eq=False)
class Core:
    """Masses on sets of the states 0, …, n − 1.

    single[k] lies on {k} and nested[k] on {0, …, k}, which keeps a chain of n sets to n numbers. masses[j] lies on the
    states in `members` from starts[j] up to the next start.
    """

    single: Array
    nested: Array
    members: Array = field(default_factory=lambda: np.empty(0, dtype=int))
    starts: Array = field(default_factory=lambda: np.empty(0, dtype=int))
    masses: Array = field(default_factory=lambda: np.empty(0))

    @classmethod
    def listed(cls, size: int, members: Array, lengths: Sequence[int], masses: Array) -> Core:
        return cls(np.zeros(size), np.zeros(size), members, np.cumsum(lengths) - lengths, masses)

    @classmethod
    def of_law(cls, law: Array) -> Core:
        return cls(law, np.zeros(len(law)))

    @property
    def size(self) -> int:
        return len(self.single)

    @property
    def owners(self) -> Array:
        """For each entry of `members`, the number of its set."""
        return np.repeat(np.arange(len(self.starts)), np.diff(self.starts, append=len(self.members)))

    def focal_sets(self) -> list[tuple[Array, float]]:
        """The states and the mass of each set that has one. A set may come more than once."""
        states = np.arange(self.size)
        sets = [*states[:, None], *(states[: k + 1] for k in states), *np.split(self.members, self.starts)[1:]]
        masses = np.concatenate([self.single, self.nested, self.masses]).tolist()
        return [(each, mass) for each, mass in zip(sets, masses, strict=True) if mass]

    def mixed(self, weight: float, law: Array) -> Core:
        """`weight` times these masses, and the rest of the mass on single states as in `law`."""
        single = weight * self.single + (1 - weight) * law
        return Core(single, weight * self.nested, self.members, self.starts, weight * self.masses)

    def integral(self, outcomes: Array) -> float:
        """Σ m(B)·min over B, the dual objective."""
        listed = self.masses @ np.minimum.reduceat(outcomes[self.members], self.starts)
        return float(self.single @ outcomes + self.nested @ np.minimum.accumulate(outcomes) + listed)

    def lowest_law(self, outcomes: Array) -> Array:
        """The law in the core with the lowest expectation. Among equal outcomes it takes the first state."""
        law = self.single + np.bincount(running_argmin(outcomes), self.nested, self.size)
        if len(self.masses):
            rising = np.argsort(outcomes, kind="stable")
            ranks = np.minimum.reduceat(rising.argsort()[self.members], self.starts)
            law += np.bincount(rising[ranks], self.masses, self.size)
        return law

    def integral_by_sorting(self, outcomes: Array) -> float:
        """Σ (f[σ(i)] − f[σ(i + 1)])·belief{σ(1), …, σ(i)}, where σ puts the outcomes in falling order."""
        falling = np.argsort(-outcomes, kind="stable")
        completed = self.lowest_law(-falling.argsort())[falling]  # the mass of the sets that σ(i) completes
        return float(-np.diff(outcomes[falling], append=0.0) @ completed.cumsum())

    def beliefs(self) -> Array:
        """The belief in every event, where bit i of an event's number says whether it holds state i."""
        bits, table = 1 << np.arange(self.size), np.zeros(1 << self.size)
        table[bits] += self.single
        table[2 * bits - 1] += self.nested
        np.add.at(table, np.bitwise_or.reduceat(bits[self.members], self.starts), self.masses)
        return subset_sums(table)


def subset_sums(table: Array, sign: float = 1.0) -> Array:
    """For each event A, the sum over B ⊆ A of sign^|A − B|·table[B], in n·2ⁿ steps."""
    sums = table.copy()
    for bit in range(len(table).bit_length() - 1):
        halves = sums.reshape(-1, 2, 1 << bit)
        halves[:, 1] += sign * halves[:, 0]
    return sums


def incidence(size: int) -> Array:
    """A row for each event, in the order of their numbers, that is true at the event's states."""
    return (np.arange(1 << size)[:, None] >> np.arange(size)) & 1 == 1
