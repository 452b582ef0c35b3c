"""Utilities that score a law by its certainty equivalent, which is concave in the order and is money at any aversion.

They are computed *shifted* to a reference profit, as the increasing affine image that is zero there, so that they
neither overflow nor lose their digits.
"""

import math
from abc import abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from formulations.arrays import Array, Function
from formulations.curves import Curve, breaks_of
from nvmodels.answers import TOLERANCE, Answer
from nvmodels.criteria.utility.base import Family, Scored
from nvmodels.errors import UnboundedExpectation
from nvmodels.sets.base import AmbiguitySet

_STEEPEST = 650.0  # beyond this exponent a shifted utility goes on as its tangent
_MOST_SHIFTS = 60


@dataclass(frozen=True)
class ConstantAversion(Family):
    """A utility that is exponential, at `_rate`, in some measure of gain: money itself, or the log of wealth."""

    aversion: float
    wealth: float

    @property
    @abstractmethod
    def _rate(self) -> float: ...

    @abstractmethod
    def _gain(self, profit: Array, reference: float) -> Array: ...

    @abstractmethod
    def _profit(self, gain: float, reference: float) -> float:
        """The inverse of `_gain`."""

    @abstractmethod
    def _unit(self, reference: float) -> float:
        """The money in one unit of gain, at the reference."""

    @abstractmethod
    def _slope(self, profit: float) -> float:
        """The derivative of the utility itself."""

    def marginal(self, profit: Array, reference: float) -> Array:
        return np.exp(np.minimum(-self.aversion * self._gain(profit, reference), _STEEPEST))

    def _shifted(self, profit: Array, reference: float) -> Array:
        gain = self._gain(profit, reference)
        if self._rate == 0:
            return self._unit(reference) * gain
        exponent = -self._rate * gain
        growth = np.expm1(np.minimum(exponent, _STEEPEST)) * (1 + np.clip(exponent - _STEEPEST, 0.0, 1e12))
        return -growth / self._rate * self._unit(reference)

    def score(self, profits: Array, probabilities: Array) -> float:
        reference = float(profits.min() if self._rate >= 0 else profits.max())
        return self._profit(self._sure_gain(profits, probabilities, reference), reference)

    def _sure_gain(self, profits: Array, probabilities: Array, reference: float) -> float:
        """The gain of the certainty equivalent, with all its digits."""
        gains = self._gain(profits, reference)
        if self._rate == 0:
            return float(probabilities @ gains)
        change = probabilities @ np.expm1(-self._rate * gains)
        logarithm = math.log1p(change) if change > -0.5 else math.log(probabilities @ np.exp(-self._rate * gains))
        return -logarithm / self._rate

    def _composed(self, profit: Function, reference: float) -> Curve:
        return Curve(lambda demands: self._shifted(profit(demands), reference), breaks_of(profit), concave=True)

    def worst(self, demand: AmbiguitySet, profit: Function, typical: float) -> Scored:
        """Move the reference to the certainty equivalent of the last worst law, until the two nearly agree.

        A set's errors grow with the payoff's distance from zero, so the first reference is also left if they show.
        """
        reference = typical
        for shift in range(_MOST_SHIFTS):
            answer = demand._lowest(self._composed(profit, reference))
            profits, weights = profit(answer.law.values), answer.law.probabilities
            possible = weights > 0
            equivalent = self.score(profits[possible], weights[possible])
            scale, distance = float(weights @ np.abs(profits)), self._gain(np.array(equivalent), reference)
            if settled := abs(self._rate * distance) <= 3:
                slope = math.exp(-self.aversion * self._sure_gain(profits[possible], weights[possible], reference))
                if shift or answer.upper - answer.lower <= 0.1 * TOLERANCE * scale * slope:
                    break
            reference = equivalent
        if not settled or (-self._rate * self._gain(profits[possible], reference)).max() > _STEEPEST:
            raise UnboundedExpectation("the expected utility is −∞, or rests on probabilities too small for a float")
        scored = replace(
            answer,
            value=equivalent,
            lower=equivalent + (answer.lower - answer.value) / slope,
            upper=equivalent + (answer.upper - answer.value) / slope,
            scale=scale,
            shadow_prices={name: price / slope for name, price in answer.shadow_prices.items()},
        )
        return scored, weights * self.marginal(np.where(possible, profits, reference), reference) / slope

    def report(self, answer: Answer) -> Answer:
        with np.errstate(over="ignore"):
            lower, value, upper = self.utility(np.array([answer.lower, answer.value, answer.upper]))
            slope = self._slope(answer.value)
        beyond = ("the expected utility is beyond the range of a float: see the certainty equivalent in the details",)
        return replace(
            answer,
            value=value,
            lower=lower,
            upper=upper,
            shadow_prices={name: price and price * slope for name, price in answer.shadow_prices.items()},
            details=answer.details | {"certainty_equivalent": answer.value},
            notes=answer.notes + beyond * math.isinf(value),
        )
