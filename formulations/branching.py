"""Whole-number decisions, by branching on any solver of the continuous problem."""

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
    pending = [replace(domain, low=low, high=np.where(domain.integer, np.floor(domain.high), domain.high))]
    for _ in range(_MOST_NODES):
        if not pending:
            break
        node = pending.pop()
        if (node.low > node.high).any():
            continue
        try:
            found = maximise(node)
        except Infeasible:
            continue
        fraction = np.where(node.integer, np.abs(found.decision - found.decision.round()), 0.0)
        improves = best is None or found.upper > best.lower + _TIE * found.scale
        if improves and fraction.any():
            pending += _split(node, int(fraction.argmax()), found.decision)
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
    """The upper branch and then the lower, which a stack visits first."""
    low, high = node.low.copy(), node.high.copy()
    high[index] = math.floor(decision[index])
    low[index] = high[index] + 1
    return [replace(node, low=low), replace(node, high=high)]
