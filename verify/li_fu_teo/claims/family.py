"""Claims that share their parameters, and ways to read a solved program that several of them need."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import numpy as np

import nvmodels as nv
from verify.claim import Claim

Case = TypeVar("Case")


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
            **{"samples": self.samples} | options,
        )
        self.claims.append(claim)

    def _on_case(self, function: Callable[[Case], Any]) -> Callable[..., Any]:
        return lambda **point: function(self.case(**point))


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
