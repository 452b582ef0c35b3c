"""The mean of any function over intervals that share one end, by adaptive quadrature."""

import numpy as np
from numpy.polynomial import legendre

from formulations.arrays import Array, Function
from formulations.errors import NotCertified

GAUSS = legendre.leggauss(8)
_NODES = np.concatenate([[-1.0], legendre.Legendre.basis(8).deriv().roots().real, [1.0]])
_LOBATTO = _NODES, 2 / (72 * legendre.Legendre.basis(8)(_NODES) ** 2)  # its ends see a jump next to an edge
_TOLERANCE = 1e-13
_MOST_PANELS = 20_000


class Average:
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
        if (at_anchor := np.abs(points - self._anchor) < 1e-280).any():  # a shorter integral underflows
            means[at_anchor] = self._function(points[at_anchor])
        return means


def rule(low: Array, high: Array, kind: tuple[Array, Array]) -> tuple[Array, Array]:
    half = (high - low)[:, None] / 2
    nodes = low[:, None] + half * (1 + kind[0])
    return nodes.clip(np.nextafter(low, high)[:, None], np.nextafter(high, low)[:, None]), half * kind[1]


def _integrals(function: Function, low: Array, high: Array) -> tuple[Array, Array]:
    """The integral over each panel, and the function's values there."""
    nodes, weights = rule(low, high, _LOBATTO)
    values = function(nodes.ravel()).reshape(nodes.shape)
    return np.where(low < high, (weights * values).sum(axis=1), 0.0), values


def refined(edges: Array, function: Function, anchor: float, typical: float) -> Array:
    """The edges, with each panel halved until its halves agree with it.

    Where the function vanishes, its rounding does not. So errors are also judged against its `typical` size.
    """
    low, high, found = edges[:-1], edges[1:], [edges]
    while low.size:
        middle = (low + high) / 2
        sums, values = _integrals(function, np.concatenate([low, low, middle]), np.concatenate([high, middle, high]))
        whole, left, right = sums.reshape(3, -1)
        sizes = np.abs(values[: len(low)]).max(axis=1)
        reach = np.maximum(np.abs(low - anchor), np.abs(high - anchor))
        allowed = _TOLERANCE * reach * (sizes + typical) + 4 * np.spacing(high) * np.ptp(values[: len(low)], axis=1)
        split = np.abs(whole - left - right) > allowed
        found.append(middle[split])
        low, high = np.append(low[split], middle[split]), np.append(middle[split], high[split])
        if sum(map(len, found)) > _MOST_PANELS:
            raise NotCertified("a function is too rough to be averaged over a unimodal law")
    return np.unique(np.concatenate(found))
