"""The utilities that have names."""

import math

import numpy as np

from formulations.arrays import Array
from nvmodels.criteria.utility.equivalents import ConstantAversion


class Exponential(ConstantAversion):
    """u(z) = 1 − exp(−aversion·z)."""

    least_profit = -math.inf

    def utility(self, profit: Array) -> Array:
        return -np.expm1(-self.aversion * (self.wealth + profit))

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
