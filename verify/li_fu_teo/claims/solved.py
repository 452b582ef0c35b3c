"""Ways to read a solved program that several sections' claims need."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

import nvmodels as nv
from verify import Certified

_SAFETY = 10


class Solvable(ABC):
    """A case that states a robust problem."""

    price: float
    mean: float

    @property
    @abstractmethod
    def problem(self) -> nv.Problem: ...

    def solved(self) -> nv.Result:
        return nv.solve(self.problem)

    def read(self, reading: Callable[[nv.Result], Any], size: Any = 0.0) -> Certified:
        """Numbers from the solution, with an estimate of their error. A number near zero has that of one of `size`.

        Only the value is certified. It is stationary in the order, the atoms and the multipliers, so that these are
        as good as the square root of its gap. That matters at the edge of a hypothesis, where two solutions meet.
        """
        best = self.solved()
        numbers, gap = np.array(reading(best)), np.ptp(best.bounds) / (self.price * self.mean)
        return Certified(numbers, _SAFETY * np.sqrt(gap) * (np.abs(numbers) + size))

    def worst_law(self) -> Certified:
        """The atoms of the worst case, and their probabilities."""
        return self.read(worst_atoms, np.array([[self.mean], [1]]))


def cells(law: nv.Discrete, cuts: Any) -> list[Any]:
    """The mean demand and the probability between each cut and the next: a law's atoms, if the cuts separate them."""
    place = np.searchsorted(np.atleast_1d(cuts), law.values)
    masses = np.bincount(place, law.probabilities, np.size(cuts) + 1)
    return [np.bincount(place, law.probabilities * law.values, len(masses)) / masses, masses]


def worst_atoms(result: nv.Result) -> list[Any]:
    """The worst case of a result, cut at the running totals of its order."""
    return cells(result.worst_case, np.cumsum(result.order))


def multipliers(result: nv.Result, power: float = 2) -> list[float]:
    """(y₀, y₁, y₂) of the dual curve y₀ + y₁·d + y₂·d^power."""
    return [result.multipliers[name] for name in ("1", "d", f"d^{power:.12g}")]


def moments(law: Any, power: float = 2) -> list[float]:
    """The total probability, the mean and E[d^power] of a closed-form law or of a solved one."""
    return [law.probabilities @ law.values**exponent for exponent in (0, 1, power)]


def threshold(is_below: Callable[[float], Any], low: float, width: float, halvings: int) -> Certified:
    """Where `is_below` turns false between `low` and `low + width`, by bisection."""
    for _ in range(halvings):
        width /= 2
        low += width * is_below(low + width)
    return Certified(low + width / 2, width)
