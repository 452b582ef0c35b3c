"""Whole-number decisions, by branching on any solver of the continuous problem."""

import heapq
import math
from collections.abc import Callable
from dataclasses import replace
from typing import Protocol, TypeVar

import numpy as np

from formulations.arrays import Array
from formulations.errors import Infeasible, NotCertified
from formulations.pieces import Domain

_MOST_NODES = 5_000
_TIE = 1e-11  # of the scale
_LONG = 50  # nodes, after which the search also tries rounding, and leaves a branch that promises under _SLIGHT
_SLIGHT = 2e-8  # of the scale; the bound that is returned covers it


class Relaxed(Protocol):
    @property
    def decision(self) -> Array: ...
    @property
    def lower(self) -> float: ...
    @property
    def upper(self) -> float: ...
    @property
    def scale(self) -> float: ...


Solved = TypeVar("Solved", bound=Relaxed)


def branch(maximise: Callable[[Domain], Solved], domain: Domain) -> tuple[Solved, float]:
    """The best solution that is whole where the domain asks, the smallest among ties, and a bound on all others."""
    best: Solved | None = None
    ceiling = -math.inf
    low = np.where(domain.integer, np.ceil(domain.low), domain.low)
    root = replace(domain, low=low, high=np.where(domain.integer, np.floor(domain.high), domain.high))
    pending = [(-math.inf, 0, 0, root)]  # the highest bound first: going deep can follow a ridge one unit at a time
    for count in range(_MOST_NODES):
        if not pending:
            break
        node = heapq.heappop(pending)[-1]
        if (node.low > node.high).any():
            continue
        try:
            found = maximise(node)
        except Infeasible:
            continue
        fraction = np.where(node.integer, np.abs(found.decision - found.decision.round()), 0.0)
        improves = best is None or found.upper > best.lower + (_TIE if count < _LONG else _SLIGHT) * found.scale
        if improves and fraction.any():
            parts = _split(node, int(fraction.argmax()), found.decision)
            for side, part in enumerate([_rounded(node, found.decision)] * (count >= _LONG) + parts):
                heapq.heappush(pending, (-found.upper, -count, side, part))
            continue
        ceiling = max(ceiling, found.upper)
        if best is None or (improves and found.lower > best.lower + _TIE * found.scale):
            best = found
    if pending:
        raise NotCertified(f"the search over whole numbers passed {_MOST_NODES} branches")
    if best is None:
        raise Infeasible("no whole-number decision is feasible")
    return best, ceiling


def _split(node: Domain, index: int, decision: Array) -> list[Domain]:
    """The lower branch and then the upper."""
    low, high = node.low.copy(), node.high.copy()
    high[index] = math.floor(decision[index])
    low[index] = high[index] + 1
    return [replace(node, high=high), replace(node, low=low)]


def _rounded(node: Domain, decision: Array) -> Domain:
    """The node with its whole numbers fixed at the nearest ones."""
    low, high = (np.where(node.integer, decision.round(), end) for end in (node.low, node.high))
    return replace(node, low=low, high=high)
