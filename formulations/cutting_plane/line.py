"""The search in one variable: the smallest point at which the slope is not positive.

A bracket is narrowed by the secant of the slopes where the function looks smooth, and otherwise by the corner at which
the tangents at its ends meet. The first converges faster than linearly; the second lands on a kink.
"""

import math
from typing import NamedTuple

import numpy as np

from formulations.arrays import Array
from formulations.cutting_plane.cuts import FARTHEST, Cut, Optimum, Oracle, scale_at, tidy
from formulations.errors import NotCertified, Unbounded

_ROUNDING = 1e-15
_RESOLUTION = 1e-11  # of the point
_CLOSED = 1e-12  # of the scale: a gap that needs no further step
_MOST_STEPS = 300


class _Tangent(NamedTuple):
    at: float
    slope: float
    cut: Cut


class LineSearch:
    """Maximises over coordinate `axis` of `start`, between `low` and `high`."""

    def __init__(self, oracle: Oracle, start: Array, axis: int, low: float, high: float, size: float) -> None:
        self._oracle, self._start, self._axis = oracle, start, axis
        self._low, self._high, self._size = low, high, size
        self._tried: list[_Tangent] = []
        self._rising: list[_Tangent] = []
        self._falling: list[_Tangent] = []

    def run(self, to_unit: bool) -> Optimum:
        """With `to_unit` it ends as soon as the bracket holds no whole number."""
        self._bracket()
        if not (self._rising and self._falling):
            end = self._tried[-1]
            return self._optimum(end, end.cut.upper, {end.at: 1.0})
        widths = []
        for _ in range(_MOST_STEPS):
            left, right = self._rising[-1], self._falling[-1]
            if best := self._settled(left, right):
                return self._proved(best, left, right)
            if to_unit and math.ceil(left.at) > right.at:
                return self._proved(max(left, right, key=lambda end: end.cut.value), left, right)
            widths.append(right.at - left.at)
            slow = len(widths) > 3 and widths[-1] > widths[-4] / 2 and not self._converging()
            self._try((left.at + right.at) / 2 if slow else self._next(left, right))
        raise NotCertified(f"the search along a line did not settle in {_MOST_STEPS} steps")

    def _try(self, at: float) -> _Tangent:
        point = self._start.copy()
        point[self._axis] = at
        cut = self._oracle(point)
        tangent = _Tangent(at, float(cut.gradient[self._axis]), cut)
        self._tried.append(tangent)
        (self._rising if tangent.slope > 0 else self._falling).append(tangent)
        return tangent

    def _bracket(self) -> None:
        """Walk uphill in growing steps, until the slope turns or the domain ends."""
        last = self._try(min(max(float(self._start[self._axis]), self._low), self._high))
        step = max(self._size, 1e-6 * abs(last.at)) / 4
        end = self._high if last.slope > 0 else self._low
        while last.at != end and not (self._rising and self._falling):
            if step > FARTHEST * self._size and math.isinf(end):
                raise Unbounded("the function does not fall, however far the search goes")
            last = self._try(min(last.at + step, end) if last.slope > 0 else max(last.at - step, end))
            step *= 1 + len(self._tried)

    def _corner(self, left: _Tangent, right: _Tangent) -> tuple[float, float]:
        """Where the two tangents meet, and how far rounding may have moved that point."""
        drop = left.slope - right.slope
        corner = left.at + (right.cut.value - left.cut.value - right.slope * (right.at - left.at)) / drop
        terms = sum(end.cut.scale + abs(end.cut.value) + abs(end.slope * end.at) for end in (left, right))
        return min(max(corner, left.at), right.at), _ROUNDING * terms / drop

    def _resolution(self, left: _Tangent, right: _Tangent) -> float:
        return _RESOLUTION * max(abs(left.at), abs(right.at), 1e-6 * self._size)

    def _settled(self, left: _Tangent, right: _Tangent) -> _Tangent | None:
        """The end of the bracket that is the maximum, if either is."""
        (corner, blur), width = self._corner(left, right), right.at - left.at
        flatter = min(left, right, key=lambda end: abs(end.slope))
        nearer = min(left, right, key=lambda end: abs(end.at - corner))
        best = nearer if blur < width / 4 else flatter
        if left.at == self._low and width <= self._resolution(left, right):
            best = left
        gap = flatter.cut.value + flatter.slope * (corner - flatter.at) - best.cut.value
        closed = gap <= _CLOSED * scale_at(best.cut, [self._tried[0].cut])
        on_kink = abs(corner - best.at) <= blur < 1e-3 * width
        exhausted = not left.at < (left.at + right.at) / 2 < right.at or width < _ROUNDING**2 * self._size
        return best if exhausted or (closed and (on_kink or width <= self._resolution(left, right))) else None

    def _next(self, left: _Tangent, right: _Tangent) -> float:
        (corner, blur), width = self._corner(left, right), right.at - left.at
        side = self._rising if self._tried[-1] is left or not right.slope else self._falling
        margin = min(self._resolution(left, right), width) / 2
        ahead = _root(*side[-2:]) if len(side) > 1 else math.nan
        if left.at - margin <= ahead <= right.at + margin:
            latest = _root(*self._tried[-2:]) if right.slope else ahead
            guess = latest if left.at <= latest <= right.at else ahead
            return min(max(guess, left.at + margin), right.at - margin)
        corner = tidy(corner, blur)
        return corner if blur < width / 4 and left.at < corner < right.at else (left.at + right.at) / 2

    def _converging(self) -> bool:
        """Whether the slopes are closing in on zero, although one end of the bracket stands still."""
        older, last = abs(self._tried[-3].slope), abs(self._tried[-1].slope)
        return 0 < last < older / 10

    def _proved(self, best: _Tangent, left: _Tangent, right: _Tangent) -> Optimum:
        """The mixture of the two tangents that is level, and so bounds the function on the whole line."""
        drop = left.slope - right.slope
        shares = (left, -right.slope / drop), (right, left.slope / drop)
        upper = sum(share * (end.cut.upper + end.slope * (best.at - end.at)) for end, share in shares)
        return self._optimum(best, upper, {end.at: share for end, share in shares})

    def _optimum(self, best: _Tangent, upper: float, shares: dict[float, float]) -> Optimum:
        weights = np.array([shares.get(tangent.at, 0.0) for tangent in self._tried])
        return Optimum(best.cut, upper, [tangent.cut for tangent in self._tried], weights)


def _root(first: _Tangent, second: _Tangent) -> float:
    """Where the slope would vanish if it were affine."""
    change = second.slope - first.slope
    return second.at - second.slope * (second.at - first.at) / change if change else math.nan
