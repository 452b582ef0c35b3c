"""For each sample x, the d that minimises f(d) + λ·|d − x|^p, where p is 1 or 2 and f a broken line or parabolas."""

from collections.abc import Callable

import numpy as np

from formulations.arrays import Array, weighted_sum
from formulations.expectation.budget import Response
from formulations.expectation.core import running_argmin
from formulations.expectation.parabolas import Parabolas

Moves = Callable[[float], Response]

_FEW = 8  # cells
_BLOCK = 512  # samples


class LinearMoves:
    """p = 1. The samples are among the points, and each goes to one of them: the best to its left or to its right."""

    def __init__(self, points: Array, heights: Array, samples: Array, weights: Array) -> None:
        self._points, self._heights, self._samples, self._weights = points, heights, samples, weights
        self._centred = points - samples[len(samples) // 2]
        self._places = points.searchsorted(samples)
        self._mirrored = len(points) - 1 - self._places
        self._scale = float(weights @ np.abs(heights[self._places]))

    def __call__(self, multiplier: float) -> Response:
        tilt = multiplier * self._centred
        leftward, rightward = self._heights - tilt, self._heights + tilt
        left = running_argmin(leftward)[self._places]
        right = len(tilt) - 1 - running_argmin(rightward[::-1])[self._mirrored]
        goals = np.where(leftward[left] + 2 * tilt[self._places] <= rightward[right], left, right)
        targets = self._points[goals]
        spent = weighted_sum(self._weights, np.abs(targets - self._samples))
        value = weighted_sum(self._weights, self._heights[goals])
        return Response(targets, spent, value + multiplier * spent, self._scale + abs(value))


class QuadraticMoves:
    """p = 2. On each cell the minimiser is explicit, and the best cell rises with the sample.

    So a long line is searched by halving: each sample tries only the cells between those of two that are settled.
    """

    def __init__(self, points: Array, heights: Array, samples: Array, weights: Array) -> None:
        self._starts, self._ends, self._heights = points[:-1], points[1:], heights[:-1]
        self._slopes = np.diff(heights) / np.diff(points)
        self._samples, self._weights = samples, weights

    def __call__(self, multiplier: float) -> Response:
        targets, heights = self._on(self._best_cells(multiplier), self._samples, multiplier)
        spent = weighted_sum(self._weights, (targets - self._samples) ** 2)
        minimum = weighted_sum(self._weights, heights) + multiplier * spent
        return Response(targets, spent, minimum, float(self._weights @ np.abs(heights)))

    def _on(self, cells: Array, samples: Array, multiplier: float) -> tuple[Array, Array]:
        """The minimisers within these cells, and the line's heights there."""
        starts, slopes = self._starts[cells], self._slopes[cells]
        targets = np.minimum(np.maximum(samples - slopes / (2 * multiplier), starts), self._ends[cells])
        return targets, self._heights[cells] + slopes * (targets - starts)

    def _minima(self, cells: Array, samples: Array, multiplier: float) -> Array:
        targets, heights = self._on(cells, samples, multiplier)
        return heights + multiplier * (targets - samples) ** 2

    def _among_few(self, multiplier: float) -> Array:
        """Every cell is tried at the ends of each block of samples, and inside the blocks whose ends disagree."""

        def best(samples: Array) -> Array:
            return self._minima(np.arange(len(self._starts))[:, None], samples, multiplier).argmin(axis=0)

        if len(self._samples) <= 2 * _BLOCK:
            return best(self._samples)
        ends = best(np.append(self._samples[::_BLOCK], self._samples[-1]))
        cells = ends.repeat(_BLOCK)[: len(self._samples)]
        for start in _BLOCK * np.flatnonzero(np.diff(ends)):
            cells[start : start + _BLOCK] = best(self._samples[start : start + _BLOCK])
        return cells

    def _best_cells(self, multiplier: float) -> Array:
        count, cells = len(self._samples), len(self._starts)
        if cells <= _FEW:
            return self._among_few(multiplier)
        best = np.full(count + 2, cells - 1)  # sample i is at place i + 1, between two sentinels
        best[0] = 0
        for stride in 2 ** np.arange(count.bit_length())[::-1]:
            places = np.arange(stride, count + 1, 2 * stride)
            first = best[places - stride]
            lengths = best[np.minimum(places + stride, count + 1)] - first + 1
            starts = lengths.cumsum() - lengths
            tried = np.arange(lengths.sum()) + (first - starts).repeat(lengths)
            minima = self._minima(tried, self._samples[places - 1].repeat(lengths), multiplier)
            hits = np.flatnonzero(minima == np.minimum.reduceat(minima, starts).repeat(lengths))
            best[places] = tried[hits[hits.searchsorted(starts)]]
        return best[1:-1]


class LinearMovesOnParabolas:
    """p = 1. A sample stays, goes to the end of a cell, or goes to where the slope is ±λ."""

    def __init__(self, curve: Parabolas, points: Array, heights: Array, samples: Array, weights: Array) -> None:
        self._curve, self._points, self._heights = curve, points, heights
        self._samples, self._weights = samples, weights

    def __call__(self, multiplier: float) -> Response:
        troughs = self._curve.troughs(-multiplier, multiplier)
        points, heights = np.append(self._points, troughs), np.append(self._heights, self._curve(troughs))
        rising = points.argsort(kind="stable")
        return LinearMoves(points[rising], heights[rising], self._samples, self._weights)(multiplier)


class QuadraticMovesOnParabolas(QuadraticMoves):
    """p = 2. Where a cell bends down by more than λ, the minimiser is one of its ends."""

    def __init__(self, curve: Parabolas, samples: Array, weights: Array) -> None:
        super().__init__(curve.points, curve.heights, samples, weights)
        self._curve = curve

    def _on(self, cells: Array, samples: Array, multiplier: float) -> tuple[Array, Array]:
        curve, starts, ends = self._curve, self._starts[cells], self._ends[cells]
        feet, bends = curve.feet[cells], curve.bends[cells] + multiplier
        inner = feet + (multiplier * (samples - feet) - curve.slopes[cells] / 2) / np.where(bends > 0, bends, 1.0)
        outer = np.where(self._slopes[cells] >= multiplier * (2 * samples - starts - ends), starts, ends)
        targets = np.where(bends > 0, np.minimum(np.maximum(inner, starts), ends), outer)
        return targets, curve.on(cells, targets)
