"""Where a function of which nothing is known can be evaluated."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from formulations.arrays import Array, Function
from formulations.errors import Undefined

_HUGE = 1e150
_OVERFLOWING = 1e50  # a function this large that then gives NaN is taken to have overflowed
CEILING = 1e250


def finite_range(functions: Sequence[Function], scan: Array) -> tuple[float, float]:
    """The ends of a scan, moved in past a pole at an end and past overflow. Any other gap is an error."""
    first, last = 0, len(scan) - 1
    for function in functions:
        values = function(scan)
        good = np.flatnonzero(np.abs(values) < _HUGE)
        if not good.size:
            raise Undefined(function, float(scan[0]))
        start, stop = int(good[0]), int(good[-1])
        if len(good) <= stop - start:
            raise Undefined(function, float(scan[good[np.flatnonzero(np.diff(good) > 1)[0]] + 1]))
        if start > 1 and abs(values[start]) < _OVERFLOWING:
            raise Undefined(function, float(scan[start - 1]))
        if stop < len(scan) - 2 and abs(values[stop]) < _OVERFLOWING and np.isnan(values[stop + 1]):
            raise Undefined(function, float(scan[stop + 1]))
        first, last = max(first, start), min(last, stop)
    return float(scan[first]), float(scan[last])


@dataclass(frozen=True, eq=False)
class Tamed:
    """A payoff with ±CEILING for whatever lies beyond. `fills` stand in for NaN below and above `defined`."""

    function: Function
    defined: tuple[float, float]
    fills: tuple[float, float]

    @classmethod
    def on(cls, function: Function, scan: Array) -> tuple["Tamed", Array]:
        """The tamed payoff, and its values on the scan. NaN may come only at an end itself, or from overflow."""
        values = function(scan)
        bad = np.isnan(values)
        start, stop = int(bad.argmin()), len(scan) - 1 - int(bad[::-1].argmin())
        inner = bad.copy()
        inner[0] &= len(scan) == 1
        inner[max(1, stop + 1 if abs(values[stop]) > _OVERFLOWING else len(scan) - 1) :] = False
        if inner.any():
            raise Undefined(function, float(scan[inner.argmax()]))
        beyond = values[stop] * (np.inf if abs(values[stop]) > _OVERFLOWING else 1.0)
        tamed = cls(function, (scan[start], scan[stop]), (values[start], beyond))
        return tamed, tamed._tame(scan, values)

    def __call__(self, points: Array) -> Array:
        return self._tame(points, self.function(points))

    def _tame(self, points: Array, values: Array) -> Array:
        if (bad := np.isnan(values)).any():
            below, above = points < self.defined[0], points > self.defined[1]
            if (inner := bad & ~below & ~above).any():
                raise Undefined(self.function, float(points[inner.argmax()]))
            values = np.where(bad, np.where(below, *self.fills), values)
        return values.clip(-CEILING, CEILING)
