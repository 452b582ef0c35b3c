"""The zeros of a function of one nonnegative variable that is positive, then zero, then negative. It may jump."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from formulations.arrays import Array
from formulations.errors import NotCertified

Falling = Callable[[float], float]

_GROWTH = 8.0
_FINEST = 4 * float(np.finfo(float).eps)
_NUDGE = 1e-9  # of the stretch between two breaks
_NEGLIGIBLE = 1e-9  # of the start: a descent that gets this far goes straight to the low end


def find_zero(
    function: Falling, start: float, step: float, low: float, high: float, breaks: Callable[[], Array] | None = None
) -> float:
    """A point of [low, high] at which the function is zero or jumps across it, or else the end that is nearest to one.

    The search leaves `start` in growing steps. `breaks` gives the sorted points at which a jump is likely.
    """
    remembered = cache(function)
    left, right = _bracket(remembered, min(max(start, low), high), step, low, high)
    if left < right and breaks is not None:
        left, right = _between_breaks(remembered, left, right, breaks())
    if left == right:
        return left
    from scipy.optimize import brentq

    return float(brentq(remembered, left, right, xtol=_FINEST * _NUDGE * right, rtol=_FINEST, maxiter=400, disp=False))


def last_zero(function: Falling, zero: float, limit: float, resolution: float) -> float:
    """The end, on the way from `zero` to `limit`, of a stretch of zeros. One below `resolution` counts as none."""
    inside, step = zero, math.copysign(resolution, limit - zero)
    while True:
        outside = limit if abs(step) >= abs(limit - inside) else inside + step
        if outside == inside or function(outside) != 0:
            break
        inside, step = outside, step * _GROWTH
    while inside != zero and abs(outside - inside) > _FINEST * max(inside, outside, resolution):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if function(middle) == 0 else (inside, middle)
    return inside


def _bracket(function: Falling, start: float, step: float, low: float, high: float) -> tuple[float, float]:
    """Two points with the function positive at the first and negative at the second, or the answer twice."""
    here, sign = start, np.sign(function(start))
    while sign and here != (high if sign > 0 else low):
        if sign > 0:
            there = min(here + step, high)
        else:
            there = max(here - step, here / _GROWTH, low) if here > _NEGLIGIBLE * start else low
        if not math.isfinite(there):
            raise NotCertified("the search for a zero left the range of floating-point numbers")
        if np.sign(function(there)) == -sign:
            return min(here, there), max(here, there)
        here, step, sign = there, step * _GROWTH, np.sign(function(there))
    return here, here


def _between_breaks(function: Falling, left: float, right: float, breaks: Array) -> tuple[float, float]:
    """Narrow a bracket to one with no break in it, or to the break at which the sign changes."""
    inner = breaks[(breaks > left) & (breaks < right)]
    while inner.size:
        middle = float(inner[inner.size // 2])
        if function(middle) == 0:
            return middle, middle
        left, right = (middle, right) if function(middle) > 0 else (left, middle)
        inner = inner[(inner > left) & (inner < right)]
    nudge = _NUDGE * (right - left)
    if left in breaks:
        if function(left + nudge) < 0:
            return left, left
        left += nudge
    if right in breaks:
        if function(right - nudge) > 0:
            return right, right
        right -= nudge
    return left, right
