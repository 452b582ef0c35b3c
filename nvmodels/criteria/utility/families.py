"""Utility functions of profit, in forms that neither overflow nor lose their digits.

Each family gives the utility, its slope, and the utility *shifted* to a reference profit: the increasing affine image
of it that is zero there. It also scores a law. The named families score by the certainty equivalent, which is concave
in the order and is an amount of money at any aversion.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from formulations.arrays import Array, Function
from formulations.curves import Curve, breaks_of
from nvmodels.answers import Answer
from nvmodels.errors import UnboundedExpectation
from nvmodels.sets.base import AmbiguitySet

_STEEPEST = 650.0  # beyond this exponent a shifted utility goes on as its tangent
_MOST_SHIFTS = 60

Scored: TypeAlias = tuple[Answer, Array]  # the worst score, and its derivative in the profit at each atom of the law


class Family(ABC):
    @property
    @abstractmethod
    def least_profit(self) -> float:
        """The profit at which the utility's domain ends."""

    @abstractmethod
    def utility(self, profit: Array) -> Array: ...

    @abstractmethod
    def marginal(self, profit: Array, reference: float) -> Array:
        """The slope of `shifted`."""

    @abstractmethod
    def shifted(self, profit: Array, reference: float) -> Array: ...

    @abstractmethod
    def score(self, profits: Array, probabilities: Array) -> float: ...

    @abstractmethod
    def worst(self, demand: AmbiguitySet, profit: Function, typical: float) -> Scored:
        """The lowest score over a set. `typical` is a profit in the domain: the lowest one, if there is one."""

    def resolving(self, money: float) -> "Family":
        """This utility, for a problem in which less than `money` is a negligible profit."""
        return self

    def report(self, answer: Answer) -> Answer:
        """An answer in scores as one in utilities."""
        return answer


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

    def shifted(self, profit: Array, reference: float) -> Array:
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

    def worst(self, demand: AmbiguitySet, profit: Function, typical: float) -> Scored:
        """Move the reference to the certainty equivalent of the last worst law, until the two nearly agree."""
        reference = typical
        for _ in range(_MOST_SHIFTS):
            answer = demand._lowest(_composed(self, profit, reference))
            profits, weights = profit(answer.law.values), answer.law.probabilities
            possible = weights > 0
            equivalent = self.score(profits[possible], weights[possible])
            if settled := abs(self._rate * self._gain(np.array(equivalent), reference)) <= 3:
                break
            reference = equivalent
        if not settled or (-self._rate * self._gain(profits[possible], reference)).max() > _STEEPEST:
            raise UnboundedExpectation("the expected utility is −∞, or rests on probabilities too small for a float")
        slope = math.exp(-self.aversion * self._sure_gain(profits[possible], weights[possible], reference))
        scored = replace(
            answer,
            value=equivalent,
            lower=equivalent + (answer.lower - answer.value) / slope,
            upper=equivalent + (answer.upper - answer.value) / slope,
            scale=float(weights @ np.abs(profits)),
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


class Exponential(ConstantAversion):
    """u(z) = 1 − exp(−aversion·z)."""

    least_profit = -math.inf

    def utility(self, profit: Array) -> Array:
        return -np.expm1(-self.aversion * (self.wealth + profit))

    def marginal(self, profit: Array, reference: float) -> Array:
        return np.exp(np.minimum(-self.aversion * (profit - reference), _STEEPEST))

    @property
    def _rate(self) -> float:
        return self.aversion

    def _gain(self, profit: Array, reference: float) -> Array:
        return profit - reference

    def _profit(self, gain: float, reference: float) -> float:
        return float(reference + gain)

    def _unit(self, reference: float) -> float:
        return 1.0

    def _slope(self, profit: float) -> float:
        return float(self.aversion * np.exp(-self.aversion * (self.wealth + profit)))


class Power(ConstantAversion):
    """u(z) = z^(1 − aversion) / (1 − aversion), and log z at an aversion of 1."""

    @property
    def least_profit(self) -> float:
        return -self.wealth

    def utility(self, profit: Array) -> Array:
        final = np.asarray(self.wealth + profit, dtype=float)
        return np.log(final) if self._rate == 0 else final**-self._rate / -self._rate

    def marginal(self, profit: Array, reference: float) -> Array:
        return np.exp(np.minimum(-self.aversion * self._gain(profit, reference), _STEEPEST))

    @property
    def _rate(self) -> float:
        return self.aversion - 1

    def _gain(self, profit: Array, reference: float) -> Array:
        change = (profit - reference) / (self.wealth + reference)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(change > -0.5, np.log1p(change), np.log((self.wealth + profit) / (self.wealth + reference)))

    def _profit(self, gain: float, reference: float) -> float:
        if gain < -1:  # the reference may lie so far out in a tail that a difference from it keeps no digits
            return (self.wealth + reference) * math.exp(gain) - self.wealth
        return reference + (self.wealth + reference) * math.expm1(gain)

    def _unit(self, reference: float) -> float:
        return self.wealth + reference

    def _slope(self, profit: float) -> float:
        return float(np.float64(self.wealth + profit) ** -self.aversion)


def _composed(family: Family, profit: Function, reference: float) -> Curve:
    return Curve(lambda demands: family.shifted(profit(demands), reference), breaks_of(profit), concave=True)
