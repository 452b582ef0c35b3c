"""Claims that share their parameters, and ways to read a solved program that several of them need."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import numpy as np

import nvmodels as nv
from verify import Certified, Claim

Case = TypeVar("Case")
_SAFETY = 10


@dataclass(frozen=True)
class Family(Generic[Case]):
    """Makes claims whose functions take one `case`, built from the parameters, in place of keywords.

    `standing` is the hypothesis that the whole section makes.
    """

    case: Callable[..., Case]
    over: Mapping[str, Any]
    standing: Callable[[Case], Any]
    samples: int
    claims: list[Claim] = field(default_factory=list)

    def add(
        self,
        name: str,
        statement: str,
        formula: Callable[[Case], Any] | None,
        program: Callable[[Case], Any],
        given: Callable[[Case], Any] = lambda _: True,
        *,
        over: Mapping[str, Any] | None = None,
        branch: Callable[[Case], str] | None = None,
        samples: int | None = None,
        **options: Any,
    ) -> None:
        """`over` adds parameters to the family's, or replaces their ranges."""
        claim = Claim(
            name,
            formula and self._on_case(formula),
            self._on_case(program),
            {**self.over, **(over or {})},
            self._on_case(lambda case: self.standing(case) and given(case)),
            branch=branch and self._on_case(branch),
            statement=statement,
            samples=samples or self.samples,
            **options,
        )
        self.claims.append(claim)

    def _on_case(self, function: Callable[[Case], Any]) -> Callable[..., Any]:
        return lambda **point: function(self.case(**point))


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
