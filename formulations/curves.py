"""Functions of one variable that tell a solver where they bend or jump."""

from dataclasses import dataclass

import numpy as np

from formulations.arrays import Array, Function


@dataclass(frozen=True, eq=False)
class Curve:
    """A vectorised function that is smooth between its `breaks`, and concave between them if `concave`."""

    function: Function
    breaks: Array
    concave: bool = False

    def __call__(self, points: Array) -> Array:
        return self.function(np.asarray(points, dtype=float))


@dataclass(frozen=True, eq=False)
class Piecewise:
    """slopes[i]·d + offsets[i] between breaks[i − 1] and breaks[i], on the whole line.

    It may jump. At a break it takes the lower side, so that it attains its minimum on every closed interval.
    """

    breaks: Array
    slopes: Array
    offsets: Array

    def __call__(self, points: Array) -> Array:
        d = np.asarray(points, dtype=float)
        left, right = np.searchsorted(self.breaks, d, "left"), np.searchsorted(self.breaks, d, "right")
        return np.minimum(self.slopes[left] * d + self.offsets[left], self.slopes[right] * d + self.offsets[right])

    def __add__(self, other: "Piecewise") -> "Piecewise":
        breaks = np.union1d(self.breaks, other.breaks)
        starts = np.concatenate([[-np.inf], breaks])
        i, j = np.searchsorted(self.breaks, starts, "right"), np.searchsorted(other.breaks, starts, "right")
        return Piecewise(breaks, self.slopes[i] + other.slopes[j], self.offsets[i] + other.offsets[j])

    def __mul__(self, factor: float) -> "Piecewise":
        return Piecewise(self.breaks, factor * self.slopes, factor * self.offsets)

    def __sub__(self, other: "Piecewise") -> "Piecewise":
        return self + other * -1.0


def lower_envelope(slopes: Array, offsets: Array) -> tuple[Array, Array]:
    """The breaks of the minimum of some lines, and the index of the lowest line on each stretch."""
    a, c = slopes.tolist(), offsets.tolist()
    lines: list[int] = []
    breaks: list[float] = []
    for k in np.lexsort((offsets, -slopes)).tolist():
        if lines and a[k] == a[lines[-1]]:
            continue
        while lines:
            crossing = (c[k] - c[lines[-1]]) / (a[lines[-1]] - a[k])
            if not breaks or crossing > breaks[-1]:
                breaks.append(crossing)
                break
            lines.pop()
            breaks.pop()
        lines.append(k)
    return np.array(breaks), np.array(lines)


def breaks_of(function: Function) -> Array:
    """The points at which a function is known to bend or jump: none, for a plain callable."""
    return function.breaks if isinstance(function, Curve | Piecewise) else np.empty(0)
