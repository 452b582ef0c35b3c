"""What the sets on finitely many demands share."""

from __future__ import annotations

from abc import abstractmethod
from typing import TYPE_CHECKING, Any

import numpy as np

from formulations.arrays import Array, Function, weighted_sum
from nvmodels import checks
from nvmodels.answers import Answer
from nvmodels.errors import InputError, UnboundedExpectation
from nvmodels.sets.base import BuiltInSet
from nvmodels.sets.discrete import Discrete


def finite_outcomes(payoff: Function, demands: Array) -> Array:
    """The payoff at demands to which some law in a set gives weight."""
    outcomes = payoff(demands)
    if np.isfinite(outcomes).all():
        return outcomes
    if np.isneginf(outcomes).any() and not np.isnan(outcomes).any():
        demand = checks.quote(demands[outcomes.argmin()])
        raise UnboundedExpectation(f"the expectation is unbounded: the function is −∞ at demand {demand}")
    demand = checks.quote(demands[outcomes.argmax()])
    raise InputError(f"the function is not {'defined' if np.isnan(outcomes).any() else 'finite'} at demand {demand}")


class OnPoints(BuiltInSet):
    """A convex set of probabilities on `_levels`, which are distinct and rising."""

    if TYPE_CHECKING:
        _levels: Array

    @abstractmethod
    def _minimise(self, outcomes: Array) -> Answer:
        """The lowest expectation of a payoff with these outcomes at the levels."""

    @abstractmethod
    def _constraints(self, probabilities: Any) -> list[Any]:
        """CVXPY constraints that keep a law on the levels in this set."""

    def _holds(self, law: Any, levels: Array) -> list[Any]:
        """CVXPY constraints that keep a law on other levels in this set."""
        from formulations.expectation.membership import placed

        own, elsewhere = placed(law, levels, self._levels)
        return [*self._constraints(own), *elsewhere]

    @property
    def support(self) -> tuple[float, float]:
        return float(self._levels[0]), float(self._levels[-1])

    def _points(self) -> Array:
        return self._levels

    def _lowest(self, payoff: Function) -> Answer:
        return self._minimise(finite_outcomes(payoff, self._levels))

    def _answer(self, outcomes: Array, law: Array, lower: float, scale: float = 0.0, **evidence: Any) -> Answer:
        """A law on the levels and a dual bound, as an answer. `scale` is the size of the terms of that bound."""
        value, size = weighted_sum(law, outcomes), max(scale, float(law @ np.abs(outcomes)))
        return Answer(value, lower, value, size, Discrete._of(self._levels, law), **evidence)
