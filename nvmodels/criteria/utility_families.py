"""Utility functions of profit, in forms that neither overflow nor lose their digits.

Each family gives the utility, its slope, and the utility *shifted* to a reference profit: the increasing affine image
of it that is zero there. It also scores a law. The named families score by the certainty equivalent, which is concave
in the order and is an amount of money at any aversion.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from formulations.arrays import Array, Function
from formulations.curves import Curve, breaks_of
from nvmodels.answers import Answer
from nvmodels.errors import InputError, SolverError, UnboundedExpectation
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
        gains = self._gain(profits, reference)
        if self._rate == 0:
            return self._profit(probabilities @ gains, reference)
        change = probabilities @ np.expm1(-self._rate * gains)
        logarithm = math.log1p(change) if change > -0.5 else math.log(probabilities @ np.exp(-self._rate * gains))
        return self._profit(-logarithm / self._rate, reference)

    def worst(self, demand: AmbiguitySet, profit: Function, typical: float) -> Scored:
        """Move the reference to the certainty equivalent of the last worst law, until the two nearly agree."""
        reference = typical
        for _ in range(_MOST_SHIFTS):
            answer = demand._lowest(_composed(self, profit, reference))
            profits, weights = profit(answer.law.values), answer.law.probabilities
            possible = weights > 0
            equivalent = self.score(profits[possible], weights[possible])
            if abs(self._rate * self._gain(np.array(equivalent), reference)) <= 3:
                break
            reference = equivalent
        else:
            raise SolverError(f"the certainty equivalent did not settle in {_MOST_SHIFTS} steps")
        if (-self._rate * self._gain(profits[possible], reference)).max() > _STEEPEST:
            raise UnboundedExpectation("the expected utility is −∞, or rests on probabilities too small for a float")
        slope = float(self.marginal(np.array(equivalent), reference))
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
        return reference + (self.wealth + reference) * math.expm1(gain)

    def _unit(self, reference: float) -> float:
        return self.wealth + reference

    def _slope(self, profit: float) -> float:
        return float(np.float64(self.wealth + profit) ** -self.aversion)


@dataclass(frozen=True)
class Custom(Family):
    """A user's function of wealth. Its slope is that of a short chord, whose error concavity bounds."""

    function: Function
    wealth: float

    @cached_property
    def least_profit(self) -> float:
        sizes = 10.0 ** np.arange(-30, 31)
        grid = np.concatenate([-sizes[::-1], [0.0], sizes])
        defined = np.isfinite(self.function(grid))
        if not defined.any():
            raise InputError("family gives no finite utility at any wealth")
        if defined[0]:
            return -math.inf
        outside, inside = grid[defined.argmax() - 1], grid[defined.argmax()]
        for _ in range(60):
            middle = (outside + inside) / 2
            outside, inside = (
                (outside, middle) if np.isfinite(self.function(np.array([middle]))[0]) else (middle, inside)
            )
        overflowed = inside < -1e-29 and self.function(np.array([0.999 * inside]))[0] < -1e100
        return -math.inf if overflowed else float(inside) - self.wealth

    def utility(self, profit: Array) -> Array:
        return self.function(np.ravel(self.wealth + profit)).reshape(np.shape(profit))

    def marginal(self, profit: Array, reference: float) -> Array:
        return self._chords(np.asarray(profit, dtype=float), float(np.median(np.abs(profit))))[0]

    def shifted(self, profit: Array, reference: float) -> Array:
        return self.utility(profit) - self.utility(np.array(reference))

    def score(self, profits: Array, probabilities: Array) -> float:
        return float(probabilities @ self.utility(profits))

    def worst(self, demand: AmbiguitySet, profit: Function, typical: float) -> Scored:
        answer = demand._lowest(Curve(lambda d: self.utility(profit(d)), breaks_of(profit), concave=True))
        profits, weights = profit(answer.law.values), answer.law.probabilities
        profits = np.where(weights > 0, profits, typical)
        self._check_shape(min(profits.min(), typical), profits.max())
        slopes, errors = self._chords(profits, float(weights @ np.abs(profits)))
        scale = answer.scale + float(weights @ np.abs(slopes * profits))
        return replace(answer, upper=answer.upper + float(weights @ errors), scale=scale), weights * slopes

    def _chords(self, profits: Array, size: float) -> tuple[Array, Array]:
        """Slopes s and errors e with u(y) ≤ u(z) + e + s·(y − z) for all y. A chord across a kink is shortened."""
        step = 1e-6 * np.minimum(np.abs(profits) + (size or 1.0) + 1e-3 * abs(self.wealth), profits - self.least_profit)
        here = self.utility(profits)
        for _ in range(2):
            step = np.maximum(step, 4 * np.spacing(np.abs(profits) + abs(self.wealth)))
            below, above = self.utility(profits - step), self.utility(profits + step)
            span = (self.wealth + (profits + step)) - (self.wealth + (profits - step))
            bend = np.maximum(2 * here - below - above, 0.0)
            step = np.where(bend > 1e-3 * (above - below) + 1e-14 * np.abs(here), step / 1000, step)
        return np.maximum(above - below, 0.0) / span, bend

    def _check_shape(self, least: float, most: float) -> None:
        profits = np.linspace(least, most, 257)
        utilities = self.utility(profits)
        rises = np.diff(utilities)
        rounding = 1e-12 * (np.abs(utilities[1:]) + np.abs(utilities[:-1]))
        rounding += 4 * np.abs(rises) * np.spacing(abs(self.wealth) + max(-least, most)) / ((most - least) / 256 or 1.0)
        faults: dict[str, Any] = {
            "finite": ~np.isfinite(rises),
            "increasing": rises < -rounding,
            "concave": np.diff(rises) > rounding[1:] + rounding[:-1],
        }
        for quality, broken in faults.items():
            if broken.any():
                raise InputError(
                    f"family must be {quality} on the wealth that can occur, [{self.wealth + least:.6g}, "
                    f"{self.wealth + most:.6g}], and is not near {self.wealth + profits[broken.argmax() + 1]:.6g}"
                )


def _composed(family: Family, profit: Function, reference: float) -> Curve:
    return Curve(lambda demands: family.shifted(profit(demands), reference), breaks_of(profit), concave=True)
