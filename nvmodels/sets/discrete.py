"""A known law on finitely many demands."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from formulations.arrays import Array, Function, weighted_sum
from nvmodels import checks
from nvmodels.answers import Answer
from nvmodels.display import figure, shortened
from nvmodels.errors import InputError
from nvmodels.sets.base import BuiltInSet


def merged(values: Array, probabilities: Array) -> tuple[Array, Array]:
    """The distinct values, or rows of them, in rising order, each with the sum of its probabilities."""
    if values.ndim > 1:
        rows, places = np.unique(values, axis=0, return_inverse=True)
        return rows, np.bincount(places.ravel(), probabilities)
    if (values[1:] > values[:-1]).all():
        return values, probabilities
    rising = values.argsort(kind="stable")  # linear on a few sorted runs, which is how worst cases come
    values = values[rising]
    starts = np.flatnonzero(np.append(True, values[1:] != values[:-1]))
    return values[starts], np.add.reduceat(probabilities[rising], starts)


@dataclass(frozen=True, eq=False, init=False)
class Discrete(BuiltInSet):
    """A law with the given probabilities, equal by default, on the given demands. It is also a set of one law.

    `values` may come in any order and may repeat. For a model with several demands, each row is one scenario.

    >>> Discrete([10, 20], [0.25, 0.75]).expect(lambda d: d)
    17.5
    """

    values: Array
    probabilities: Array

    _single = True

    def __init__(self, values: Any, probabilities: Any = None) -> None:
        if probabilities is None and getattr(values, "name", None) == "proportion":  # as value_counts names its shares
            raise InputError("values holds proportions, not demands: give Discrete(shares.index, shares)")
        demands = checks.array("values", values, 0.0, dimensions=(1, 2))
        weights = checks.probabilities("probabilities", probabilities, len(demands))
        checks.settle(self, values=demands, probabilities=weights)

    @classmethod
    def _of(cls, values: Array, probabilities: Array) -> Discrete:
        """A law that a program produced: unchecked, sorted, and without repeated or impossible demands."""
        used = probabilities > 0
        values, probabilities = merged(values[used], probabilities[used])
        law = object.__new__(cls)
        checks.settle(law, values=values, probabilities=probabilities)
        return law

    @classmethod
    def _mixture(cls, laws: Sequence[Discrete], weights: Array) -> Discrete:
        probabilities = [weight * law.probabilities for law, weight in zip(laws, weights, strict=True)]
        return cls._of(np.concatenate([law.values for law in laws]), np.concatenate(probabilities))

    @property
    def support(self) -> tuple[float, float]:
        return float(self.values.min()), float(self.values.max())

    @property
    def _dimension(self) -> int:  # type: ignore[override]
        return 1 if self.values.ndim == 1 else self.values.shape[1]

    def expect(self, function: Function) -> float:
        """The expectation of a function of demand."""
        return self._as_answer(checks.vectorised("function", function)).value

    def to_dict(self) -> dict[str, Any]:
        return {"values": self.values.tolist(), "probabilities": self.probabilities.tolist()}

    def _lowest(self, payoff: Function) -> Answer:
        return self._as_answer(payoff)

    def _as_answer(self, payoff: Function, certificate: str = "exact") -> Answer:
        used = self.probabilities > 0
        demands, weights = self.values[used], self.probabilities[used]
        outcomes = payoff(demands)
        if np.isnan(outcomes).any():
            raise InputError(f"the function is not defined at demand {checks.quote(demands[np.isnan(outcomes)][0])}")
        value = weighted_sum(weights, outcomes)
        return Answer(value, value, value, float(weights @ np.abs(outcomes)), self, certificate=certificate)

    def _points(self) -> Array | None:
        return np.unique(self.values) if self.values.ndim == 1 else None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Discrete) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((self.values.shape, self.support))

    def __str__(self) -> str:
        atoms = zip(self.values, self.probabilities, strict=True)
        return shortened([f"{figure(value, 6)} (p = {probability:.4g})" for value, probability in atoms])
