"""Unimodal and symmetric laws, as mixtures of simple ones over a variable z that is free of any shape.

A law is unimodal about m if it mixes uniform laws between m and z (Khintchine), and symmetric about c if it mixes
equal pairs at z and 2c − z. An expectation under it is that of the averaged or folded function under the mixing law.
"""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from formulations.arrays import Array, Function
from formulations.curves import Curve, Piecewise, breaks_of
from formulations.semi_infinite.averaging import GAUSS, Average, refined, rule
from formulations.semi_infinite.functions import Spline
from formulations.semi_infinite.segments import Segments

_MESH = np.concatenate([np.linspace(0, 8, 33), np.geomspace(10, 1e4, 40), 10 ** np.arange(4.5, 101, 0.5)])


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

    def payoff(self, function: Function) -> Segments | Function:
        """`transform`, for a payoff."""
        if not isinstance(function, Piecewise):
            return self.transform(function)
        breaks, slopes, offsets = function.breaks, function.slopes, function.offsets
        is_left = slopes[:-1] * breaks + offsets[:-1] < slopes[1:] * breaks + offsets[1:]
        starts = np.maximum.accumulate(np.where(is_left, np.nextafter(breaks, np.inf), breaks))
        lines = tuple(zip(offsets.tolist(), slopes.tolist(), strict=True))
        return Segments.of_spline(self._of_spline(Spline(0.0, lines, tuple(starts.tolist()), jumps=True)))

    def transform(self, function: Function) -> Function:
        """The expectation of a function under the simple law of each z: exact for a spline, else by quadrature."""
        return self._of_spline(function) if isinstance(function, Spline) else self._of_callable(function)

    def _of_spline(self, spline: Spline) -> Spline:
        folded = spline if self.centre is None else _folded(spline, self.centre)
        return folded if self.anchor is None else _averaged(folded, self.anchor)

    def _of_callable(self, function: Function) -> Curve:
        breaks = breaks_of(function)
        if self.centre is not None:
            breaks = self.centre + np.abs(breaks - self.centre)
        if (anchor := self.anchor) is None:
            return Curve(self._fold(function), breaks)
        low, high = self.support if self.centre is None else (self.centre, self.mixing_support[1])
        mesh = [anchor + self.spread * _MESH, anchor - self.spread * _MESH, low + self.spread / _MESH[4:]]
        edges = np.unique(np.concatenate([*mesh, breaks, [low, high]]).clip(low, min(high, mesh[0][-1])))
        return Curve(Average(self._fold(function), anchor, self._refined(edges, function, anchor)), breaks)

    def unfold(self, mixing: Array, probabilities: Array, functions: Sequence[Function]) -> tuple[Array, Array]:
        """The mixture as points and weights. A unimodal one is a quadrature rule for the given functions."""
        outcomes, weights = mixing, probabilities
        if self.anchor is not None:
            outcomes, weights = self._uniforms(self.anchor, mixing, probabilities, functions)
        if self.centre is None:
            return outcomes, weights
        mirrored = np.maximum(2 * self.centre - outcomes, self.support[0])
        return np.concatenate([outcomes, mirrored]), np.tile(weights / 2, 2)

    @property
    def anchor(self) -> float | None:
        """The point that all the uniform laws share, if there is a mode."""
        return self.mode if self.centre is None or self.mode is None else self.centre

    def _refined(self, edges: Array, function: Function, anchor: float) -> Array:
        """Edges that suit a function once it is folded. Its size is taken before, as the fold may cancel it."""
        bulk = np.array([[anchor - self.spread], [anchor + self.spread]]).clip(*self.support)
        typical = float(np.nan_to_num(np.abs(function(rule(bulk[0], bulk[1], GAUSS)[0][0])), posinf=0.0).mean())
        return refined(edges, self._fold(function), anchor, typical)

    def _fold(self, function: Function) -> Function:
        return function if self.centre is None else _Fold(function, self.centre, self.support[0])

    def _uniforms(
        self, anchor: float, mixing: Array, probabilities: Array, functions: Sequence[Function]
    ) -> tuple[Array, Array]:
        breaks = np.concatenate([breaks_of(each) for each in functions])
        if self.centre is not None:
            breaks = self.centre + np.abs(breaks - self.centre)
        ends = np.append(mixing, anchor)
        edges = np.unique(np.concatenate([ends, breaks]).clip(ends.min(), ends.max()))
        for function in functions:
            if not isinstance(function, Piecewise):  # for which the rule is exact
                edges = self._refined(edges, function, anchor)
        nodes, weights = rule(edges[:-1], edges[1:], GAUSS)
        spans = np.abs(mixing - anchor)
        is_point = spans <= 2 * np.spacing(anchor)  # no float lies inside so short an interval
        covered = (np.minimum(mixing, anchor) <= edges[:-1, None]) & (edges[1:, None] <= np.maximum(mixing, anchor))
        densities = covered @ (probabilities / np.where(is_point, np.inf, spans))
        return np.append(nodes, mixing[is_point]), np.append(weights * densities[:, None], probabilities[is_point])


@dataclass(frozen=True, eq=False)
class _Fold:
    function: Function
    centre: float
    lowest: float

    def __call__(self, points: Array) -> Array:
        return (self.function(points) + self.function(np.maximum(2 * self.centre - points, self.lowest))) / 2


def _folded(spline: Spline, centre: float) -> Spline:
    """The mean of a spline at z and at 2·centre − z, for z from the centre on."""
    mirrored = [2 * centre - start for start in spline.starts]
    if spline.jumps:  # the first z whose mirror image lies below the start
        mirrored = [
            z if 2 * centre - z < start else math.nextafter(z, math.inf)
            for z, start in zip(mirrored, spline.starts, strict=True)
        ]
    starts = sorted({start for start in (*spline.starts, *mirrored) if start > centre})
    polynomials, rising = [], sorted(mirrored)
    for start in (centre, *starts):
        above = spline.about(centre, spline.stretch(start))
        below = spline.about(centre, len(rising) - bisect_right(rising, start))
        polynomials.append(tuple((a + (-1) ** k * b) / 2 for k, (a, b) in enumerate(zip(above, below, strict=True))))
    return Spline(centre, tuple(polynomials), tuple(starts), spline.jumps)


def _averaged(spline: Spline, anchor: float) -> Spline:
    """The mean of a spline between the anchor and z. The residues keep its integral continuous."""
    count, home = len(spline.polynomials), spline.stretch(anchor)
    means = [tuple(c / (k + 1) for k, c in enumerate(spline.about(anchor, index))) for index in range(count)]
    residues = [0.0] * count
    for index in (*range(home + 1, count), *range(home - 1, -1, -1)):
        inner = index - 1 if index > home else index + 1
        start = spline.starts[min(index, inner)]
        span = 0.0 if start == math.nextafter(anchor, math.inf) or math.isinf(start) else start - anchor
        step = sum(
            (a - b) * span ** (k + 1) for k, (a, b) in enumerate(zip(means[inner], means[index], strict=True)) if a != b
        )
        residues[index] = residues[inner] + step
    return Spline(anchor, tuple(means), spline.starts, spline.jumps, tuple(residues))
