"""Panels that cover all the probability a float can hold, split until a function is resolved on each."""

import math
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from formulations.arrays import Array, Function
from formulations.curves import Curve, Piecewise, breaks_of
from formulations.errors import NotCertified
from formulations.integration.panels import Density, Lattice, Panels

_TARGET = 1e-13  # of E|function|
_ENOUGH = 1e-9  # of E|function|: an error that is accepted once splitting no longer lowers it
_NEGLIGIBLE = 1e-18
_FAINT = 1e-290  # a density below this has lost digits to underflow
_LONG_TAIL = 40  # doublings; a tail that lasts longer is taken to go on as a power
_MOST_ROUNDS = 150
_MOST_PANELS = 60_000
_SCAN = 16  # parts into which each panel is cut for a function of which nothing is known


class Integral(NamedTuple):
    """weights·function(nodes), within `error` of the expectation. It is infinite or NaN if the expectation is."""

    value: float
    error: float
    scale: float
    nodes: Array
    weights: Array


class Integrator:
    """Expectations under `law`, which lives on `support`. `knots` are some of its quantiles and its known kinks."""

    def __init__(self, law: Density | Lattice, knots: Array, support: tuple[float, float]) -> None:
        self._law = law
        knots = np.unique(law.edges(knots))
        ends = law.edges(np.array(support))
        self._centre, self._spread = float(knots[len(knots) // 2]), float(np.median(np.diff(knots)))
        with np.errstate(all="ignore"):
            below = self._tail(knots[0], knots[0] - knots[1], ends.min())
            above = self._tail(knots[-1], knots[-1] - knots[-2], ends.max())
            edges = np.unique(np.concatenate([law.edges(below), knots, law.edges(above)]))
            edges = edges[(ends.min() <= edges) & (edges <= ends.max())]
            self._panels = self._refine(law.panels(edges[:-1], edges[1:]), self._ramp, smooth=True)[0]
        tails = (below, support[0]), (above, support[1])
        self._open = [tail[-4:] for tail, end in tails if len(tail) > _LONG_TAIL and math.isinf(end)]
        if abs((total := self._panels.weights.sum()) - 1) > 1e-4:
            raise NotCertified(f"the law's probabilities add up to {total:.6g}, not to 1")

    def expect(self, function: Function) -> Integral:
        """The expectation, by a rule that is split at the function's breaks."""
        breaks = breaks_of(function)
        known = isinstance(function, Piecewise) or len(breaks) > 0 or (isinstance(function, Curve) and function.concave)
        with np.errstate(all="ignore"):
            panels = self._cut(self._panels if known else self._scan, breaks)
            panels, values, error = self._refine(panels, function, smooth=isinstance(function, Piecewise))
            total = panels.weights.sum()
            weights = panels.weights / total
            error += abs(total - 1) * np.ptp(values[weights > 0.1 / weights.size])
            for edges in self._open:
                error += _extend(panels.nodes, weights, values, edges)
            terms = np.where(values == 0, 0.0, weights * values)
            scale = np.abs(terms).sum()
            kept = (weights > _NEGLIGIBLE) | ~(np.abs(terms) <= _NEGLIGIBLE * scale)
            return Integral(float(terms.sum()), float(error), float(scale), panels.nodes[kept], weights[kept])

    @property
    def nodes(self) -> Array:
        """Rising points that resolve the law, but for a negligible probability."""
        return self._panels.nodes[self._panels.weights.sum(axis=1) > _NEGLIGIBLE].ravel()

    @cached_property
    def _scan(self) -> Panels:
        return self._divide(self._panels, self._panels.weights.sum(axis=1) > _NEGLIGIBLE, _SCAN)

    def _ramp(self, points: Array) -> Array:
        """A bounded function that is resolved when the law is, as far as the digits of its location allow."""
        return np.arctan((points - self._centre) / (8 * self._spread)) + abs(self._centre) / self._spread / 10

    def _tail(self, start: float, width: float, end: float) -> Array:
        """Edges from `start` towards `end`, each twice as far as the last, until the density dies."""
        for count in (12, 60, 1000):
            edges = start + np.ldexp(width, np.arange(count))
            edges = edges[((end - edges) * width > 0) & (np.abs(edges) < 1 / _FAINT)]
            alive = np.flatnonzero(self._law.height(edges) > _FAINT)
            last = alive[-1] + 1 if len(alive) else 0
            if last < count:
                break
        if math.isfinite(end):
            return np.append(edges[: last + 1], end)
        return edges[: last if last > _LONG_TAIL else min(last + 1, _LONG_TAIL)]

    def _cut(self, panels: Panels, breaks: Array) -> Panels:
        """The panels with an edge at each break."""
        edges = self._law.edges(breaks)
        owners = np.minimum(panels.right.searchsorted(edges), len(panels.right) - 1)
        inside = (panels.left[owners] < edges) & (edges < panels.right[owners])
        if not inside.any():
            return panels
        old = np.bincount(owners[inside], minlength=len(panels.left)) > 0
        edges = np.unique(edges[inside])
        left, right = (np.sort(np.concatenate([ends[old], edges])) for ends in (panels.left, panels.right))
        return panels.replaced(old, self._law.panels(left, right))

    def _divide(self, panels: Panels, chosen: Array, parts: int) -> Panels:
        left, right = panels.left[chosen, None], panels.right[chosen, None]
        return self._cut(panels, (left + (right - left) * (np.arange(1, parts) / parts)).ravel())

    def _refine(self, panels: Panels, function: Function, smooth: bool) -> tuple[Panels, Array, float]:
        """Finer panels, the function at their nodes, and the error that remains."""
        best: tuple[Panels, Array, float] | None = None
        for _ in range(_MOST_ROUNDS):
            values = function(panels.nodes.ravel()).reshape(panels.nodes.shape)
            values = np.where(np.isfinite(values) | (panels.weights > 0), values, 0.0)
            if not np.isfinite(values).all():
                return panels, values, math.inf
            errors = self._law.errors(panels, values, None if smooth else function)
            error, scale = float(errors.sum()), float((panels.weights * np.abs(values)).sum())
            if best and best[2] / 1.5 < error <= _ENOUGH * scale:
                return best
            best = panels, values, error
            if error <= _TARGET * scale or len(errors) > _MOST_PANELS:
                break
            finer = self._divide(panels, errors > max(_TARGET * scale / len(errors), 1e-4 * errors.max()), 4)
            if finer is panels:
                break
            panels = finer
        assert best is not None
        return best


def _extend(nodes: Array, weights: Array, values: Array, edges: Array) -> float:
    """Add the rest of a power tail to the weights between the last two edges, and return the error of doing so.

    Each doubling adds a fixed share of what the last one did. The weights become infinite if that share is not below 1.
    """
    rings = [(nodes / near > 1) & (nodes / far < 1) for near, far in pairwise(edges)]
    first, second, third = (np.abs(weights[ring] * values[ring]).sum() for ring in rings)
    if not (0 < third < math.inf and first and second):
        return float(third)
    older, ratio = second / first, third / second
    if ratio > 1 - 1e-9:
        weights[rings[-1]] = math.inf
        return math.inf
    weights[rings[-1]] /= 1 - ratio
    return float(third * abs(ratio - older) / (1 - ratio) ** 3)
