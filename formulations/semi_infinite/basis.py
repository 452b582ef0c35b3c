"""The columns in which every condition and payoff is written, in units where the outcome is of order one."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from formulations.arrays import Array, Function

_TINY = 5e-324
_STEP = 1e-4  # of a finite difference, as a share of the local length


@dataclass(frozen=True, eq=False)
class Basis:
    """1, s, ..., s^degree for s = (d − centre) / spread; (d / centre)^t − 1 for each real power; spread / (d − pole) if
    there is a pole; and the callables.

    With `tangent`, each real power is taken less its tangent at the centre, which keeps its digits when the spread
    is narrow.
    """

    centre: float
    spread: float
    degree: int
    powers: Array
    tangent: bool
    pole: float | None
    callables: tuple[Function, ...]

    @property
    def size(self) -> int:
        return self.degree + 1 + len(self.powers) + (self.pole is not None) + len(self.callables)

    @property
    def of_powers(self) -> slice:
        return slice(self.degree + 1, self.degree + 1 + len(self.powers))

    @property
    def of_pole(self) -> int:
        return self.degree + 1 + len(self.powers)

    def values(self, points: Array) -> Array:
        """Each column at each point, with shape (points, columns)."""
        table = np.empty((len(points), self.size))
        table[:, 0], table[:, 1] = 1.0, (points - self.centre) / self.spread
        for k in range(2, self.degree + 1):
            table[:, k] = table[:, k - 1] * table[:, 1]
        first = self.size - len(self.callables)
        if self.powers.size:
            excess = ((points - self.centre) / self.centre)[:, None]
            logs = np.log(np.maximum(points / self.centre, _TINY))[:, None]
            np.log1p(excess, out=logs, where=excess > -0.5)
            logs[points == 0] = -np.inf
            table[:, self.of_powers] = np.expm1(self.powers * logs) - self.tangent * self.powers * excess
        if self.pole is not None:
            spans = (points - self.pole) / self.spread  # no stretch has a residue so near that it would overflow
            table[:, self.of_pole] = 1 / np.where(np.abs(spans) < 1e-100, np.inf, spans)
        for column, function in enumerate(self.callables, first):
            table[:, column] = function(points)
        return table

    def derivatives(self, points: Array, low: Array, high: Array, share: float = _STEP) -> Array:
        """The values and two derivatives in s, with shape (3, points, columns). Callables are kept in [low, high]."""
        values = self.values(points)
        table = values @ _differentiation(self.degree, self.size)
        first, unit = self.size - len(self.callables), self.spread / self.centre
        if self.powers.size:
            t, ratio = self.powers, np.maximum(points / self.centre, 1e-100)[:, None]
            table[1, :, self.of_powers] = unit * t * (ratio ** (t - 1) - self.tangent)
            table[2, :, self.of_powers] = unit**2 * t * (t - 1) * ratio ** (t - 2)
        if self.pole is not None:
            table[1:, :, self.of_pole] = -(values[:, self.of_pole] ** 2), 2 * values[:, self.of_pole] ** 3
        if self.callables:
            table[1:, :, first:] = self.differences(points, low, high, share)
        return table

    def differences(self, points: Array, low: Array, high: Array, share: float) -> Array:
        """The callables' first and second central differences in s, with shape (2, points, callables)."""
        step = np.minimum(share * self.length(points), (high - low) / 2)
        middle = np.clip(points, low + step, high - step)
        stencil = np.concatenate([np.maximum(middle - step, low), middle, np.minimum(middle + step, high)])
        below, at, above = np.stack([each(stencil) for each in self.callables], axis=1).reshape(3, len(points), -1)
        width = np.where(step > 0, step / self.spread, 1.0)[:, None]
        second = (above - 2 * at + below) / width**2
        return np.array([(above - below) / (2 * width) + second * ((points - middle) / self.spread)[:, None], second])

    def length(self, points: Array) -> Array:
        """The distance over which the columns change by about their own size."""
        return np.maximum(self.spread, np.abs(points - self.centre))


@cache
def _differentiation(degree: int, size: int) -> Array:
    once = np.zeros((size, size))
    once[np.arange(degree), np.arange(1, degree + 1)] = np.arange(1, degree + 1)
    return np.array([np.eye(size), once, once @ once])
