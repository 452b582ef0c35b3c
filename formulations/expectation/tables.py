"""A function as a broken line that lies beneath it, and a search that refines the line where a worst case lands."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from formulations.arrays import Array, Function
from formulations.curves import Curve, Piecewise, breaks_of

_SCAN = 2048  # cells across the data
_PER_DECADE = 40  # cells beyond them
_PARTS = np.arange(1, 16) / 16  # where a cell is split
_NEIGHBOURS = np.arange(-3, 3)  # the cells that are split round an atom
_CLOSED = 1e-10  # of the scale: a gap that needs no further round
_MOST_ROUNDS = 60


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


def refine(function: Function, points: Array, solve: Solver) -> Lowest:
    """Solve on a broken line that is lowered by its own error, and split cells until the bounds meet.

    A cell's error is taken as twice the function's distance from the chord at its middle, which covers a bend, a kink
    and a jump, though not a spike that the scan steps over.
    """
    for _ in range(_MOST_ROUNDS):
        heights, middles = function(points), (points[:-1] + points[1:]) / 2
        errors = np.abs(
            heights[:-1] + np.diff(heights) * ((middles - points[:-1]) / np.diff(points)) - function(middles)
        )
        errors[errors <= 1e-15 * np.abs(heights[1:])] = 0.0
        errors = np.pad(2 * errors, 1)
        found = solve(points, heights - np.maximum(errors[:-1], errors[1:]))
        cells = np.unique(np.clip(points.searchsorted(found.atoms)[:, None] + _NEIGHBOURS, 0, len(points) - 2))
        cells = cells[errors[cells + 1] > _CLOSED * found.scale / 4]
        if found.weights @ found.outcomes - found.lower <= _CLOSED * found.scale or not len(cells):
            break
        points = np.union1d(points, points[cells, None] + np.diff(points)[cells, None] * _PARTS)
    return replace(found, exact=False)
