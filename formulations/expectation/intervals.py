"""The lowest expectation of f when each of some masses may lie anywhere in its own interval.

    Σ m[j]·min over d in [starts[j], ends[j]] of f(d).

A band on the distribution function is such a set: the quantile at each probability lies between those of its edges.
Widening the band by δ on each side takes δ from each of two neighbouring intervals, and gives both to the interval that
spans them. The multiplier is the fall in the expectation for each unit of δ.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from formulations.arrays import Array, Function
from formulations.curves import Piecewise
from formulations.errors import NotCertified, Unbounded
from formulations.expectation import tables
from formulations.expectation.parabolas import Parabolas, Quadratic
from formulations.expectation.tables import Lowest

_FAR = 10.0 ** np.arange(1, 31)  # in sizes: the points that stand for an infinite end
_FARTHEST = 10.0 ** np.arange(1, 301)
_OPEN = 1e-8  # of the scale: a gap that the scan has failed to close
_ROUNDING = 1e-16
_SETTLED = 1e-10  # of the scale: a fall at the last of them that counts as none


@dataclass(frozen=True, eq=False)
class Intervals:
    """`starts` and `ends` both rise. The last ends may be infinite. A scan is closest among the `landmarks`."""

    starts: Array
    ends: Array
    masses: Array
    landmarks: Array

    @classmethod
    def of_band(cls, points: Array, least: Array, most: Array, low: float, high: float) -> Intervals:
        """The laws on [low, high] with P(d ≤ points) ≥ least and P(d < points) ≤ most. All three rise."""
        edges = np.unique(np.concatenate([least, most, [0.0, 1.0]]))
        used = np.diff(edges) > 1e-15
        tops, masses = edges[1:][used], np.diff(edges)[used]
        starts = np.append(low, np.maximum(points, low))[most.searchsorted(tops)]
        ends = np.append(np.minimum(points, high), high)[least.searchsorted(tops)]
        return cls(starts, ends, masses / masses.sum(), points[(starts[0] <= points) & (points <= ends[-1])])

    def lowest(self, function: Function, finite: Function) -> Lowest:
        """`finite` is the function, checked to give finite numbers."""
        unbounded, anchors = np.isinf(self.ends[-1]), np.union1d(self.starts, self.ends[np.isfinite(self.ends)])
        concave = tables.is_concave_between_breaks(function)
        if not concave:  # a wide band's own ends say nothing of the data's size
            anchors = np.union1d(anchors, self.landmarks)
        points = tables.corners(function, anchors, self.starts[0], self.ends[-1])
        far = tail = np.empty(0)
        if unbounded and not isinstance(function, Piecewise):
            far, tail = _tail(function, points[-1] or 1.0, tables.typical(finite(self.starts)))
        elif unbounded and isinstance(function, Piecewise) and function.slopes[-1] < 0:
            raise Unbounded("the function falls without limit")

        def solve(points: Array, heights: Array) -> Lowest:
            return self._on_line(finite, points, heights, far, tail)

        if concave or (len(points) == 1 and not unbounded):
            return solve(points, finite(points))
        if isinstance(function, Quadratic) and not unbounded:
            curve = Parabolas.of(finite, points)
            return solve(curve.points, curve.heights)
        points = np.append(points, (points[-1] or 1.0) * _FAR[: 6 * unbounded])
        last = anchors[-1] if len(anchors) > 1 else points[1]
        return self._scanned(finite, tables.scan(points, anchors[0], last), solve)

    def _scanned(self, function: Function, points: Array, solve: tables.Solver) -> Lowest:
        found = tables.refine(function, points, solve)
        if found.weights @ found.outcomes - found.lower <= _OPEN * found.scale:
            return found
        # A zero that is only approached has no digits to agree on, so it is held to the function's own rounding.
        size = float(np.abs(function(np.append(self.starts, self.landmarks))).max())
        return replace(found, scale=max(found.scale, _ROUNDING * size / _OPEN))

    def _on_line(self, function: Function, points: Array, heights: Array, far: Array, tail: Array) -> Lowest:
        """`tail` is the function at the `far` points, which carry the line on."""
        usual = tables.typical(heights[points.searchsorted(self.starts)])
        beyond = far > points[-1]
        points, heights = np.append(points, far[beyond]), np.append(heights, tail[beyond])
        starts, stops = points.searchsorted(self.starts), points.searchsorted(self.ends, "right")
        found = range_argmin(heights, np.append(starts, starts[:-1]), np.append(stops, stops[1:]))
        best, joined = found[: len(starts)], heights[found[len(starts) :]]
        multiplier = float((heights[best[:-1]] - joined).sum() + (heights[best[1:]] - joined).sum())
        atoms = points[best]
        outcomes = function(atoms)
        size = float(self.masses @ np.abs(outcomes))
        scale = size + min(usual, 1e4 * size) or tables.typical(heights)
        attained = not (len(far) > 6 and atoms[-1] >= far[6])
        return Lowest(atoms, self.masses, outcomes, float(self.masses @ heights[best]), scale, multiplier, attained)


def _tail(function: Function, size: float, usual: float) -> tuple[Array, Array]:
    """Ever further points that stand for an infinite end, and the function at them. `usual` is the function's size.

    One that falls by less and less with each decade may have a limit, so it is followed as far as floats go.
    """
    for decades in (_FAR, _FARTHEST[size / 1e300 < 1 / _FARTHEST]):
        tail = function(size * decades)
        far, tail = size * decades[~np.isnan(tail)], tail[~np.isnan(tail)]
        if len(far) > 1 and tail[-1] < -tables.HUGE:
            raise Unbounded("the function falls without limit")
        if len(far) < 3 or not tail[-1] + _SETTLED * (usual + abs(tail[-1])) < tail[-2]:
            return far, tail
        if tail[-2] - tail[-1] > (tail[-3] - tail[-2]) * (1 - 1e-4):
            raise Unbounded("the function falls without limit")
    raise NotCertified("the function falls so slowly that it cannot be told whether it has a limit")


def range_argmin(heights: Array, starts: Array, stops: Array) -> Array:
    """The first place of the lowest of heights[start:stop] for each range, from windows that double in width."""
    best, windows, width = starts.copy(), np.arange(len(heights)), 1
    lengths, longest = stops - starts, (stops - starts).max()

    def lower(first: Array, second: Array) -> Array:
        return np.where(heights[first] <= heights[second], first, second)

    while width <= longest:
        now = (lengths >= width) & (lengths < 2 * width)
        best[now] = lower(windows[starts[now]], windows[stops[now] - width])
        windows, width = lower(windows[:-width], windows[width:]), 2 * width
    return best
