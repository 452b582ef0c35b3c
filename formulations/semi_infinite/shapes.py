"""Unimodal and symmetric laws, as mixtures of simple ones over a variable z that is free of any shape.

A law is unimodal about m if it mixes uniform laws between m and z (Khintchine), and symmetric about c if it mixes
equal pairs at z and 2c − z. An expectation under it is that of the averaged or folded function under the mixing law.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from formulations.arrays import Array, Function
from formulations.curves import Curve, breaks_of
from formulations.errors import NotCertified

_GAUSS = legendre.leggauss(8)
_NODES = np.concatenate([[-1.0], legendre.Legendre.basis(8).deriv().roots().real, [1.0]])
_LOBATTO = _NODES, 2 / (72 * legendre.Legendre.basis(8)(_NODES) ** 2)  # its ends see a jump next to an edge
_MESH = np.concatenate([np.linspace(0, 8, 33), np.geomspace(10, 1e4, 40), 10 ** np.arange(4.5, 101, 0.5)])
_TOLERANCE = 1e-14
_MOST_PANELS = 20_000


@dataclass(frozen=True)
class Shape:
    """Laws on `support` that are unimodal about `mode` and symmetric about `centre`, where those are given."""

    support: tuple[float, float]
    spread: float
    mode: float | None
    centre: float | None

    @property
    def mixing_support(self) -> tuple[float, float]:
        """Where z may lie. It is empty, with its ends in the wrong order, if no law has the shape."""
        low, high = self.support
        if self.centre is not None:  # a mode off the centre has its mirror image as a mode too
            offset = 0.0 if self.mode is None else abs(self.mode - self.centre)
            return self.centre + offset, min(high, 2 * self.centre - low)
        return (low, high) if self.mode is None or low <= self.mode <= high else (np.inf, -np.inf)

    def transform(self, function: Function) -> Curve:
        """The expectation of a function under the simple law of each z."""
        breaks = breaks_of(function)
        if self.centre is not None:
            function, breaks = _Fold(function, self.centre, self.support[0]), self.centre + np.abs(breaks - self.centre)
        if self._anchor is not None:
            low, high = self.support if self.centre is None else (self.centre, self.mixing_support[1])
            mesh = [
                self._anchor + self.spread * _MESH,
                self._anchor - self.spread * _MESH,
                low + self.spread / _MESH[4:],
            ]
            edges = np.unique(np.concatenate([*mesh, breaks, [low, high]]).clip(low, min(high, mesh[0][-1])))
            function = _Average(function, self._anchor, _refined(edges, function, self._anchor))
        return Curve(function, breaks)

    def unfold(self, mixing: Array, probabilities: Array, functions: Sequence[Function]) -> tuple[Array, Array]:
        """The mixture as points and weights. A unimodal one is a quadrature rule for the given functions."""
        outcomes, weights = mixing, probabilities
        if self._anchor is not None:
            outcomes, weights = self._uniforms(self._anchor, mixing, probabilities, functions)
        if self.centre is None:
            return outcomes, weights
        mirrored = np.maximum(2 * self.centre - outcomes, self.support[0])
        return np.concatenate([outcomes, mirrored]), np.tile(weights / 2, 2)

    @property
    def _anchor(self) -> float | None:
        return self.mode if self.centre is None or self.mode is None else self.centre

    def _uniforms(
        self, anchor: float, mixing: Array, probabilities: Array, functions: Sequence[Function]
    ) -> tuple[Array, Array]:
        breaks = np.concatenate([breaks_of(each) for each in functions])
        if self.centre is not None:
            functions = [_Fold(each, self.centre, self.support[0]) for each in functions]
            breaks = self.centre + np.abs(breaks - self.centre)
        ends = np.append(mixing, anchor)
        edges = np.unique(np.concatenate([ends, breaks]).clip(ends.min(), ends.max()))
        for function in functions:
            edges = _refined(edges, function, anchor)
        nodes, weights = _rule(edges[:-1], edges[1:], _GAUSS)
        spans, middles = mixing - anchor, (edges[:-1] + edges[1:])[:, None] / 2 - anchor
        covered = (middles * spans > 0) & (np.abs(middles) <= np.abs(spans))
        densities = covered @ (probabilities / np.where(spans == 0, np.inf, np.abs(spans)))
        return np.append(nodes, anchor), np.append(weights * densities[:, None], probabilities[spans == 0].sum())


@dataclass(frozen=True, eq=False)
class _Fold:
    function: Function
    centre: float
    lowest: float

    def __call__(self, points: Array) -> Array:
        return (self.function(points) + self.function(np.maximum(2 * self.centre - points, self.lowest))) / 2


class _Average:
    """The mean of a function between the anchor and each point, from integrals that are summed outwards."""

    def __init__(self, function: Function, anchor: float, edges: Array) -> None:
        self._function, self._anchor, self._edges = function, anchor, edges
        panels, middle = _integrals(function, edges[:-1], edges[1:])[0], int(edges.searchsorted(anchor))
        self._sums = np.concatenate([panels[:middle][::-1].cumsum()[::-1], [0.0], panels[middle:].cumsum()])

    def __call__(self, points: Array) -> Array:
        edges = self._edges
        inner = np.where(points < self._anchor, edges.searchsorted(points), edges.searchsorted(points, "right") - 1)
        low, high = np.minimum(points, edges[inner]), np.maximum(points, edges[inner])
        means = (self._sums[inner] + _integrals(self._function, low, high)[0]) / np.abs(points - self._anchor)
        if (at_anchor := points == self._anchor).any():
            means[at_anchor] = self._function(points[at_anchor])
        return means


def _rule(low: Array, high: Array, rule: tuple[Array, Array]) -> tuple[Array, Array]:
    half = (high - low)[:, None] / 2
    nodes = low[:, None] + half * (1 + rule[0])
    return nodes.clip(np.nextafter(low, high)[:, None], np.nextafter(high, low)[:, None]), half * rule[1]


def _integrals(function: Function, low: Array, high: Array) -> tuple[Array, Array]:
    """The integral over each panel, and the function's values there."""
    nodes, weights = _rule(low, high, _LOBATTO)
    values = function(nodes.ravel()).reshape(nodes.shape)
    return np.where(low < high, (weights * values).sum(axis=1), 0.0), values


def _refined(edges: Array, function: Function, anchor: float) -> Array:
    """The edges, with each panel halved until its halves agree with it."""
    low, high, found = edges[:-1], edges[1:], [edges]
    typical = None
    while low.size:
        middle = (low + high) / 2
        sums, values = _integrals(function, np.concatenate([low, low, middle]), np.concatenate([high, middle, high]))
        whole, left, right = sums.reshape(3, -1)
        sizes = np.abs(values[: len(low)]).max(axis=1)
        if typical is None:
            typical = float(np.nan_to_num(sizes[np.abs(middle - anchor).argsort()[:40]], posinf=0.0).mean())
        reach = np.maximum(np.abs(low - anchor), np.abs(high - anchor))
        allowed = _TOLERANCE * reach * (sizes + typical) + 4 * np.spacing(high) * np.ptp(values[: len(low)], axis=1)
        split = np.abs(whole - left - right) > allowed
        found.append(middle[split])
        low, high = np.append(low[split], middle[split]), np.append(middle[split], high[split])
        if sum(map(len, found)) > _MOST_PANELS:
            raise NotCertified("a function is too rough to be averaged over a unimodal law")
    return np.unique(np.concatenate(found))
