"""Claims of the catalogue that share their parameters."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Generic, Self, TypeVar

import numpy as np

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
    claims: list[Claim] = field(default_factory=list, init=False)

    def __call__(self, **over: Any) -> Self:
        """A new family with further parameters, or other ranges."""
        return replace(self, over={**self.over, **over})

    def claim(
        self,
        name: str,
        statement: str,
        formula: Callable[[Case], Any] | None,
        program: Callable[[Case], Any],
        given: Callable[[Case], Any] = lambda _: True,
        *,
        branch: Callable[[Case], str] | None = None,
        samples: int | None = None,
        **options: Any,
    ) -> Claim:
        return Claim(
            name,
            formula and self._on_case(formula),
            self._on_case(program),
            self.over,
            self._on_case(lambda case: self.standing(case) and np.all(given(case))),
            branch=branch and self._on_case(branch),
            statement=statement,
            samples=samples or self.samples,
            **options,
        )

    def add(self, name: str, statement: str, *functions: Callable[[Case], Any] | None, **options: Any) -> None:
        """Keep a `claim` in `claims`. The option `over` adds parameters for it alone, or replaces their ranges."""
        family: Any = self(**options.pop("over", {}))
        self.claims.append(family.claim(name, statement, *functions, **options))

    def _on_case(self, function: Callable[[Case], Any]) -> Callable[..., Any]:
        return lambda **point: function(self.case(**point))
