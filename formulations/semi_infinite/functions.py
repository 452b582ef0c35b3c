"""Functions whose expectations are constrained. These forms are searched exactly; any other is scanned."""

import math
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from formulations.arrays import Array, Function
from formulations.curves import Curve, breaks_of

_STEP = ((0.0,), (1.0,), (0.0,))
_HIGHEST_DEGREE = 12  # a higher whole power is held as a real one


@dataclass(frozen=True)
class Spline:
    """A polynomial in d − origin, in rising powers, that changes at each of `starts` and may jump there if `jumps`.

    With `residues`, each stretch also has the term residue / (d − origin).
    """

    origin: float
    polynomials: tuple[tuple[float, ...], ...]
    starts: tuple[float, ...] = ()
    jumps: bool = False
    residues: tuple[float, ...] = ()

    @cached_property
    def degree(self) -> int:
        return max(map(len, self.polynomials)) - 1

    def stretch(self, point: float) -> int:
        return bisect_right(self.starts, point)

    def about(self, origin: float, stretch: int) -> list[float]:
        """One stretch's polynomial in d − origin, for another origin."""
        shift, row = origin - self.origin, [0.0] * (self.degree + 1)
        for n, coefficient in enumerate(self.polynomials[stretch]):
            for k in range(n + 1 if coefficient else 0):
                row[k] += coefficient * math.comb(n, k) * shift ** (n - k)
        return row

    def __call__(self, points: Array) -> Array:
        stretch = np.searchsorted(self.starts, points, "right")
        shifted = np.asarray(points, dtype=float) - self.origin
        values = np.choose(stretch, [np.polyval(each[::-1], shifted) for each in self.polynomials])
        return values + np.take(self.residues, stretch) / np.where(shifted, shifted, 1.0) if self.residues else values


@dataclass(frozen=True)
class Power:
    """d to a real power."""

    exponent: float

    def __call__(self, points: Array) -> Array:
        with np.errstate(divide="ignore", over="ignore"):
            return np.asarray(points, dtype=float) ** self.exponent


@dataclass(frozen=True)
class Condition:
    """low ≤ E[function(d)] ≤ high."""

    function: Function
    low: float
    high: float


def power(exponent: float, origin: float = 0.0) -> Function:
    """(d − origin) to a power. Only a small whole power may have an origin."""
    if exponent == int(exponent) and 0 <= exponent <= _HIGHEST_DEGREE:
        return polynomial(origin, (0.0,) * int(exponent) + (1.0,))
    return Power(exponent)


def polynomial(origin: float, coefficients: tuple[float, ...]) -> Spline:
    return Spline(origin, (coefficients,))


def kinked(origin: float, below: tuple[float, ...], above: tuple[float, ...]) -> Spline:
    """One polynomial in d − origin below the origin, and another above it."""
    return Spline(origin, (below, above), (origin,))


def indicator(low: float, high: float) -> Spline:
    """1 on the closed interval, and 0 elsewhere."""
    return Spline(0.0, _STEP, (low, math.nextafter(high, math.inf)), jumps=True)


def is_step(function: Function) -> bool:
    return isinstance(function, Spline) and function.polynomials == _STEP and not any(function.residues)


def as_curve(function: Function) -> Curve:
    """A function with the points at which it bends or jumps."""
    if not isinstance(function, Spline):
        return Curve(function, breaks_of(function))
    breaks = np.array(function.starts)
    if is_step(function):
        breaks[1] = math.nextafter(breaks[1], 0)
    return Curve(function, breaks[breaks < 1e308])
