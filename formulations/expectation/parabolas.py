"""A function that is a parabola between its breaks. Its lowest points are known, so it needs no scan."""

from dataclasses import dataclass

import numpy as np

from formulations.arrays import Array, Function
from formulations.curves import Curve


class Quadratic(Curve):
    """A curve that is a polynomial of degree two at most between its breaks."""


@dataclass(frozen=True, eq=False)
class Parabolas:
    """A function's `heights` at `points`. On the cell between two it is base + slope·t + bend·t², for t = d − foot.

    No cell has a minimum inside it, and its foot is its lower end, so that low values keep their digits.
    """

    points: Array
    heights: Array
    feet: Array
    bases: Array
    slopes: Array
    bends: Array

    @classmethod
    def of(cls, function: Function, corners: Array) -> "Parabolas":
        """`corners` hold every break, and both sides of every jump. A bend that rounding explains counts as none."""
        middles = corners[:-1] + np.diff(corners) / 2
        heights, inside = np.split(function(np.append(corners, middles)), [len(corners)])
        before, after = middles - corners[:-1], corners[1:] - middles
        sags = heights[:-1] + np.diff(heights) * (before / np.diff(corners)) - inside
        curved = (np.abs(sags) > 2e-15 * np.maximum(np.abs(heights[1:]), np.abs(heights[:-1]))) & (before * after > 0)
        bends = np.divide(sags, before * after, out=np.zeros(len(sags)), where=curved)
        whole = cls._through(corners, heights, bends)
        if not len(troughs := whole.troughs(0.0)):
            return whole
        points = np.union1d(corners, troughs)
        return cls._through(points, function(points), bends[corners.searchsorted(points[:-1], "right") - 1])

    @classmethod
    def _through(cls, points: Array, heights: Array, bends: Array) -> "Parabolas":
        widths, rises = np.diff(points), np.diff(heights)
        feet = np.arange(len(bends)) + (rises < 0)
        slopes = rises / widths + np.where(rises < 0, bends, -bends) * widths
        return cls(points, heights, points[feet], heights[feet], slopes, bends)

    def __call__(self, demands: Array) -> Array:
        return self.on(self.points[1:-1].searchsorted(demands), demands)

    def on(self, cells: Array, demands: Array) -> Array:
        """The function at demands that lie in these cells."""
        away = demands - self.feet[cells]
        return self.bases[cells] + (self.slopes[cells] + self.bends[cells] * away) * away

    def troughs(self, *tilts: float) -> Array:
        """The points inside the cells at which function(d) + tilt·d is lowest, for each tilt."""
        convex = np.flatnonzero(self.bends > 0)
        found = self.feet[convex] - np.add.outer(tilts, self.slopes[convex]) / (2 * self.bends[convex])
        return found[(found > self.points[convex]) & (found < self.points[convex + 1])]
