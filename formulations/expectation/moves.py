"""For each sample x, the point d of a broken line f that minimises f(d) + λ·|d − x|^p, for p = 1 and p = 2."""

import numpy as np

from formulations.arrays import Array, weighted_sum
from formulations.expectation.budget import Response
from formulations.expectation.core import running_argmin

_DENSE = 8  # up to this many cells, every sample is tried against every cell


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

    def _best_cells(self, multiplier: float) -> Array:
        count, cells = len(self._samples), len(self._starts)
        if cells <= _DENSE:
            return self._minima(np.arange(cells)[:, None], self._samples, multiplier).argmin(axis=0)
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
