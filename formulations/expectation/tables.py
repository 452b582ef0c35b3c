"""A function as a broken line that lies beneath it, and a search that refines the line where a worst case lands."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from formulations.arrays import Array, Function
from formulations.curves import Curve, Piecewise, breaks_of

HUGE = 1e120  # a function beyond this, either way, counts as infinite
_SCAN = 2048  # cells across the data
_PER_DECADE = 40  # cells beyond them
_PARTS = np.arange(1, 8) / 8  # where a cell is split
_NEIGHBOURS = np.arange(-2, 2)  # the cells that are split round an atom
_CLOSED = 1e-9  # of the scale: a gap that needs no further round
_MOST_ROUNDS = 60
_MOST_DIPS = 256
_MOST_JUMPS = 1024  # that are closed in on in one round


@dataclass(frozen=True, eq=False)
class Lowest:
    """A law, the function's values at its atoms, a lower bound on the lowest expectation, and the size of its terms."""

    atoms: Array
    weights: Array
    outcomes: Array
    lower: float
    scale: float
    multiplier: float = 0.0
    attained: bool = True
    exact: bool = True


Solver = Callable[[Array, Array], Lowest]  # from the points and the heights of a broken line


def is_concave_between_breaks(function: Function) -> bool:
    return isinstance(function, Piecewise) or (isinstance(function, Curve) and function.concave)


def corners(function: Function, anchors: Array, low: float, high: float) -> Array:
    """The anchors, the finite ends and the function's breaks, with the nearest float on each side of a jump."""
    breaks = breaks_of(function)
    breaks = breaks[(breaks >= low) & (breaks <= high) & np.isfinite(breaks)]
    sides = np.nextafter(breaks, [[low], [high]])
    sides[(sides > 0) & (sides < 1e-100)] = 1e-100  # the float next to zero would make a slope overflow
    if len(breaks):
        at, beside = function(breaks), function(sides.ravel()).reshape(sides.shape)
        with np.errstate(invalid="ignore"):
            sides = sides[~(np.abs(beside - at) <= 1e-13 * np.abs(at))]
    added = np.unique(np.concatenate([breaks, sides.ravel(), [low, high] if high < np.inf else [low]]))
    places = anchors.searchsorted(added)
    new = np.append(anchors, np.nan)[places] != added
    return np.insert(anchors, places[new], added[new])


def scan(points: Array, first: float, last: float) -> Array:
    """`points` and a grid between their ends: even round the data [first, last], and ever wider away from them."""
    width = last - first
    steps = width * 10 ** np.arange(-2, np.log10(max(points[-1] - points[0], width) / width), 1 / _PER_DECADE)
    even = np.linspace(max(points[0], first - width), min(points[-1], last + width), _SCAN + 1)
    whole = np.linspace(points[0], points[-1], _SCAN + 1)
    grid = np.concatenate([even, whole, first - steps, last + steps])
    return np.union1d(points, grid[(grid > points[0]) & (grid < points[-1])])


def typical(heights: Array) -> float:
    """The size of a function, for when it vanishes at the worst case."""
    sizes = np.abs(heights[heights != 0])
    return float(np.median(sizes)) if len(sizes) else 0.0


def refine(function: Function, points: Array, solve: Solver, tilted: bool = False, concave: bool = False) -> Lowest:
    """Solve on a broken line that is lowered by its own error, and split cells until the bounds meet.

    A cell's error is taken as twice the function's distance from the chord at its middle, which covers a bend, a kink
    and a jump, though not a spike that the scan steps over. Cells are split round the atoms, and in later rounds also
    in each dip of the line that may tie with them: of the line plus or minus multiplier·d, if `tilted`.
    A function that is `concave` in each cell lies above its chords, so its line is not lowered.
    """
    narrowest = 1e-18 * np.median(np.diff(points))  # floats are dense at zero, and a jump there must end somewhere
    for done in range(_MOST_ROUNDS):
        heights, errors = _tabulate(function, points, narrowest)
        jumps = np.flatnonzero(errors > np.abs(np.diff(heights)) / 2 + 1e-6 * np.abs(heights[1:]))[:_MOST_JUMPS]
        if len(jumps):
            points = np.union1d(points, _closed_in(function, points[jumps], points[jumps + 1], errors[jumps] / 16))
            heights, errors = _tabulate(function, points, narrowest)
        lowered = heights if concave else heights - np.maximum(np.append(errors, 0.0), np.append(0.0, errors))
        found = solve(points, lowered)
        places = points.searchsorted(found.atoms)
        for sign in (-1, 1) if 4 <= done < 12 else ():
            rises = np.diff(lowered) + sign * tilted * found.multiplier * np.diff(points) > 0
            places = np.append(places, 1 + np.flatnonzero(rises[1:] & ~rises[:-1])[:_MOST_DIPS])
        cells = np.unique(np.clip(places[:, None] + _NEIGHBOURS, 0, len(points) - 2))
        cells = cells[errors[cells] > _CLOSED * found.scale / 4]
        if found.weights @ found.outcomes - found.lower <= _CLOSED * found.scale or not len(cells):
            break
        points = np.union1d(points, points[cells, None] + np.diff(points)[cells, None] * _PARTS)
    return replace(found, exact=False)


def _tabulate(function: Function, points: Array, narrowest: float) -> tuple[Array, Array]:
    """The function at the points, and the error of each cell."""
    heights, widths = function(points), np.diff(points)
    middles = points[:-1] + widths / 2
    errors = 2 * np.abs(heights[:-1] + np.diff(heights) * ((middles - points[:-1]) / widths) - function(middles))
    rounding = 2e-15 * np.maximum(np.abs(heights[1:]), np.abs(heights[:-1]))
    return heights, np.where((errors > rounding) & (widths > narrowest), errors, 0.0)


def _closed_in(function: Function, starts: Array, ends: Array, least: Array) -> Array:
    """The floats on both sides of a jump in each cell, by keeping the half in which the function changes more.

    A cell whose change falls below `least` held only a turn of the function.
    """
    first, last = function(starts), function(ends)
    for done in range(64):
        middles = starts + (ends - starts) / 2
        if not ((starts < middles) & (middles < ends) & (np.abs(last - first) >= least * bool(done))).any():
            break
        heights = function(middles)
        left = np.abs(heights - first) > np.abs(last - heights)
        starts, first = np.where(left, starts, middles), np.where(left, first, heights)
        ends, last = np.where(left, middles, ends), np.where(left, heights, last)
    return np.append(starts, ends)
