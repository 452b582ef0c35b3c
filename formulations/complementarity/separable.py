"""The system x = base + Σ_j column_j(x[j]), where each column is a bounded vector function of one variable.

A column may jump. It then takes any value within the jump, so that a solution exists. Each column is replaced by the
broken line through its samples, that system is solved exactly by pivoting, and the columns are sampled at the solution.
"""

from bisect import bisect
from collections.abc import Callable

import numpy as np

from formulations.arrays import Array
from formulations.errors import NotCertified

_RESIDUAL = 1e-9  # of a variable's size
_MOST_ROUNDS = 200
_PIVOTS_FOR_EACH_SAMPLE = 200


class _BrokenLine:
    """A column through its samples, and level beyond them. Position k is sample k, and position k + ½ is halfway on."""

    def __init__(self, size: float) -> None:
        self.size = size
        self.knots: list[float] = []
        self.heights: list[Array] = []

    def add(self, knot: float, height: Array) -> None:
        place = bisect(self.knots, knot)
        if knot not in self.knots:
            self.knots.insert(place, knot)
            self.heights.insert(place, height)

    def is_inner(self, segment: int) -> bool:
        return 0 <= segment < len(self.knots) - 1

    def change(self, segment: int) -> tuple[float, Array]:
        """The change in the variable and in the column for each unit of position."""
        if not self.is_inner(segment):
            return self.size, np.zeros_like(self.heights[0])
        return self.knots[segment + 1] - self.knots[segment], self.heights[segment + 1] - self.heights[segment]

    def at(self, segment: int, position: float) -> tuple[float, Array]:
        start, (run, rise) = max(segment, 0), self.change(segment)
        return self.knots[start] + (position - start) * run, self.heights[start] + (position - start) * rise


def solve(base: Array, column: Callable[[int, float], Array], sizes: Array) -> Array:
    """The last point of the search, for the caller to certify. `sizes` are the variables' orders of magnitude."""
    lines = [_BrokenLine(size) for size in sizes]
    for index, line in enumerate(lines):
        line.add(base[index], column(index, base[index]))
    misses = np.full(len(base), np.inf)
    for _ in range(_MOST_ROUNDS):
        segments, positions = _pivot(lines, base, sizes)
        found = [line.at(*where) for line, *where in zip(lines, segments, positions, strict=True)]
        point, settled = base + np.sum([height for _, height in found], axis=0), True
        for index, (line, segment, (knot, height)) in enumerate(zip(lines, segments, found, strict=True)):
            run = line.change(segment)[0]
            if run <= _RESIDUAL * line.size:
                continue
            true = line.heights[line.knots.index(knot)] if knot in line.knots else column(index, knot)
            miss = float(np.abs((true - height) / np.maximum(sizes, point)).max())
            if miss > max(_RESIDUAL, misses[index] / 4) and line.is_inner(segment):
                middle = line.knots[segment] + run / 2  # a jump is found by bisection
                line.add(middle, column(index, middle))
            line.add(knot, true)
            misses[index], settled = miss, settled and miss <= _RESIDUAL
        if settled:
            break
    return point


def _pivot(lines: list[_BrokenLine], base: Array, sizes: Array) -> tuple[Array, Array]:
    """Each variable's segment and position at a solution for the broken lines, by Lemke's path.

    The path solves x − base − Σ columns = level·push. For a high level it has one solution, beyond all the samples.
    It cannot return there or leave for infinity, so it reaches level zero.
    """
    count = len(lines)
    push = sizes * np.random.default_rng(0).uniform(1.0, 2.0, count)  # uneven, so that no two pivots tie
    last = np.array([len(line.knots) - 1 for line in lines])
    room = base + np.sum([line.heights[-1] for line in lines], axis=0) - [line.knots[-1] for line in lines]
    moving = int((-room / push).argmax())
    level, heading = max(-room[moving] / push[moving], 0.0), -1
    segments, positions = last.copy(), last + (room + level * push) / sizes
    matrix = np.zeros((count + 1, count + 1))
    matrix[:count] = np.column_stack([np.eye(count), -push / sizes])
    for _ in range(_PIVOTS_FOR_EACH_SAMPLE * int(last.sum() + count)):
        if level == 0:
            return segments, positions
        segments[moving] += heading
        run, rise = lines[moving].change(segments[moving])
        matrix[:count, moving] = (run * (np.arange(count) == moving) - rise) / sizes
        matrix[count] = np.arange(count + 1) == moving
        try:
            *speeds, fall = np.linalg.solve(matrix, heading * (np.arange(count + 1.0) == count))
        except np.linalg.LinAlgError:
            break
        walls = np.where(np.greater(speeds, 0), segments + 1, segments)
        blocked = np.not_equal(speeds, 0) & (walls >= 0) & (walls <= last)
        times = np.divide(walls - positions, speeds, out=np.full(count, np.inf), where=blocked).clip(0)
        moving, end = int(times.argmin()), -level / fall if fall < 0 else np.inf
        if np.isinf(time := min(times[moving], end)):
            break
        positions, level = positions + time * np.array(speeds), 0.0 if time == end else level + time * fall
        heading = 1 if speeds[moving] > 0 else -1
    raise NotCertified("the pivoting method lost its path")
