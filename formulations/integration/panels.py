"""Quadrature rules on intervals, for a law with a density and for a law on the whole numbers."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from formulations.arrays import Array, Function

_ORDER = 20
_NODES, _WEIGHTS = legendre.leggauss(_ORDER)
_ANALYSIS = np.linalg.inv(legendre.legvander(_NODES, _ORDER - 1))  # from values at the nodes to Legendre coefficients
_LAST_TERMS = (_ANALYSIS[-2:] * 2 / _WEIGHTS).T
_AT_ENDS = (legendre.legvander(np.array([-1.0, 1.0]), _ORDER - 1) @ _ANALYSIS).T
_ROUNDING = 1e-14  # of a probability
_LISTED = 2048  # whole numbers in an interval, up to which its rule lists them all


class Panels(NamedTuple):
    """Intervals, each with a row of nodes and of probabilities. `defect` is probability that the nodes missed."""

    left: Array
    right: Array
    nodes: Array
    weights: Array
    defect: Array

    def replaced(self, old: Array, new: "Panels") -> "Panels":
        """These panels with `new` in place of those that `old` marks, from left to right."""
        order = np.concatenate([self.left[~old], new.left]).argsort()
        return Panels(*(np.concatenate([mine[~old], theirs])[order] for mine, theirs in zip(self, new, strict=True)))


@dataclass(frozen=True, eq=False)
class Density:
    """Gauss-Legendre rules. Within `trusted` each panel's probability is held to the distribution function.

    That keeps the rule right where the density is infinite or jumps. Far out in a tail a distribution function is often
    computed too coarsely to be of use.
    """

    height: Function
    cdf: Function
    sf: Function
    median: float
    trusted: tuple[float, float]

    def edges(self, breaks: Array) -> Array:
        return breaks

    def panels(self, left: Array, right: Array) -> Panels:
        half = (right - left)[:, None] / 2
        nodes = left[:, None] + half * (1 + _NODES)
        heights = self.height(nodes)
        weights = np.where(np.isfinite(heights), heights, 0.0) * half * _WEIGHTS
        found = weights.sum(axis=1)
        masses = self._masses(left, right, found)
        defect = np.abs(masses - found)
        wrong = defect > _ROUNDING
        shape = np.where(found[wrong, None] > 0, weights[wrong], _WEIGHTS)
        weights[wrong] = shape / shape.sum(axis=1, keepdims=True) * np.maximum(masses[wrong, None], 0.0)
        return Panels(left, right, nodes, weights, defect * wrong)

    def errors(self, panels: Panels, values: Array, function: Function | None) -> Array:
        """Each panel's error. With `function`, also that of a jump between an edge and the nearest node."""
        centred = values - values[:, _ORDER // 2, None] * self._within(panels.left, panels.right)[:, None]
        errors = np.abs((centred * panels.weights) @ _LAST_TERMS).sum(axis=1) + panels.defect * np.ptp(values, axis=1)
        if function is None:
            return errors
        inset = 1e-13 * (panels.right - panels.left)
        ends = np.nextafter([panels.left + inset, panels.right - inset], [panels.right, panels.left]).T
        surprise = np.abs(function(ends.ravel()).reshape(ends.shape) - values @ _AT_ENDS)
        return errors + (np.where(np.isfinite(surprise), surprise, 0.0) * panels.weights[:, [0, -1]]).sum(axis=1)

    def _within(self, left: Array, right: Array) -> Array:
        return (left >= self.trusted[0]) & (right <= self.trusted[1])

    def _masses(self, left: Array, right: Array, default: Array) -> Array:
        masses, within = default.copy(), self._within(left, right)
        for side, rising, sign in ((left < self.median, self.cdf, 1.0), (left >= self.median, self.sf, -1.0)):
            if (chosen := within & side).any():
                ends = rising(np.array([left[chosen], right[chosen]]))
                masses[chosen] = sign * (ends[1] - ends[0])
        return np.where(np.isfinite(masses), masses, default)


@dataclass(frozen=True, eq=False)
class Lattice:
    """Rules for a law on `shift` plus the whole numbers k, which has probability `mass(k)`.

    Edges lie halfway between points. A short panel lists its points. A long one has some of them as nodes, with the
    weights that sum every polynomial of their degree over all of them.
    """

    mass: Function
    shift: float

    def height(self, points: Array) -> Array:
        return self.mass(np.round(points - self.shift))

    def edges(self, breaks: Array) -> Array:
        """Edges that set apart the points on each side of each break, and one that lies on it."""
        steps = breaks - self.shift
        return np.concatenate([np.ceil(steps) - 0.5, np.floor(steps) + 0.5]) + self.shift

    def panels(self, left: Array, right: Array) -> Panels:
        first, last = np.round(left - self.shift + 0.5), np.round(right - self.shift - 0.5)
        long = last - first >= _LISTED
        rules = self._listed(first[~long], last[~long]), self._sampled(first[long], last[long])
        first, last, steps, counts = (np.concatenate(parts) for parts in zip(*rules, strict=True))
        order = first.argsort()
        first, last, steps = first[order], last[order], steps[order]
        weights = counts[order] * np.nan_to_num(self.mass(steps))
        ends = first - 0.5 + self.shift, last + 0.5 + self.shift
        return Panels(*ends, steps + self.shift, weights, np.zeros(len(first)))

    def errors(self, panels: Panels, values: Array, function: Function | None) -> Array:
        """Each panel's error. The nodes include its first and last points, so `function` can hide no jump there."""
        errors, long = np.zeros(len(values)), panels.right - panels.left > _LISTED
        left, right, nodes = panels.left[long], panels.right[long], panels.nodes[long]
        terms = values[long] * (np.nan_to_num(self.height(nodes)) * (right - left)[:, None])
        coefficients = np.linalg.solve(_basis(left, right, nodes), terms[..., None])
        errors[long] = np.abs(coefficients[:, -2:, 0]).sum(axis=1)
        return errors

    @staticmethod
    def _listed(first: Array, last: Array) -> tuple[Array, Array, Array, Array]:
        runs = [np.arange(start, end + 1, _ORDER) for start, end in zip(first, last, strict=True)]
        starts, limits = np.concatenate([[], *runs]), np.repeat(last, [len(run) for run in runs])[:, None]
        steps = starts[:, None] + np.arange(_ORDER)
        kept = np.minimum(steps, limits)
        return starts, kept[:, -1], kept, (steps <= limits).astype(float)

    @staticmethod
    def _sampled(first: Array, last: Array) -> tuple[Array, Array, Array, Array]:
        count, degrees = (last - first + 1)[:, None], np.arange(_ORDER)
        steps = np.round(first[:, None] + (count - 1) * (1 - np.cos(np.linspace(0, np.pi, _ORDER))) / 2)
        # The mean of each Legendre polynomial over the points, by the Euler-Maclaurin formula.
        means = (degrees == 0) - (degrees % 2 == 0) * degrees * (degrees + 1) / 12 / count / count
        shares = np.linalg.solve(_basis(first - 0.5, last + 0.5, steps).transpose(0, 2, 1), means[..., None])
        return first, last, steps, count * shares[..., 0]


def _basis(left: Array, right: Array, nodes: Array) -> Array:
    return legendre.legvander(2 * (nodes - left[:, None]) / (right - left)[:, None] - 1, _ORDER - 1)
