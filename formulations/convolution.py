"""The distribution function of a sum of independent variables, without sampling.

A law with a density becomes a fine histogram. Atoms are added exactly while they are few enough. All the rest is put
on a lattice, in a way that keeps its first two moments, and added by the fast Fourier transform. The error falls as the
square of the cells' width, so a second calculation with half as many cells estimates it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from formulations.arrays import Array, Function
from formulations.errors import NotCertified

_TAILS = np.concatenate([np.geomspace(1e-15, 0.02, 28), np.linspace(0.04, 0.5, 12)])
_ATOMS_FOR_EACH_CELL = 16
_TIE = 1e-13  # a probability this near to a level counts as reaching it


def _empty() -> Array:
    return np.empty(0)


@dataclass(frozen=True, eq=False)
class Mixture:
    """`masses` on the rising `atoms`, and `weights` spread evenly between consecutive `edges`."""

    atoms: Array = field(default_factory=_empty)
    masses: Array = field(default_factory=_empty)
    edges: Array = field(default_factory=_empty)
    weights: Array = field(default_factory=_empty)
    centres: Array = field(default_factory=_empty)  # where each weight goes when it is taken as an atom

    @classmethod
    def histogram(cls, cdf: Function, ppf: Function, isf: Function, cells: int) -> "Mixture":
        """A continuous law in about so many cells, which are narrowest where the density is high."""
        with np.errstate(all="ignore"):
            knots = np.concatenate([ppf(np.append(0.0, _TAILS)), isf(np.append(0.0, _TAILS[:-1]))])
            knots = np.unique(knots[np.isfinite(knots)])
            widths, spread = np.diff(knots), np.ptp(ppf(np.array([0.25, 0.75])))
            need = np.cbrt(np.diff(cdf(knots)).clip(0) * np.minimum(widths, spread) ** 2)
            if not need.sum() > 0:
                raise NotCertified("the quantiles of the law could not be told apart")
            counts = np.ceil(cells * need / need.sum()).astype(int).clip(1)
            edges = np.unique(np.interp(np.arange(counts.sum() + 1), np.append(0, counts.cumsum()), knots))
            levels = np.maximum.accumulate(cdf(edges[1:-1]).clip(0, 1))
        if np.isnan(levels).any():
            raise NotCertified("the distribution function of the law is not a number somewhere in its support")
        return cls(edges=edges, weights=np.diff(levels, prepend=0.0, append=1.0), centres=(edges[1:] + edges[:-1]) / 2)

    @cached_property
    def ends(self) -> tuple[float, float]:
        points = np.concatenate([self.atoms, self.edges])
        return float(points.min()), float(points.max())

    @cached_property
    def points(self) -> tuple[Array, Array]:
        """The whole law as atoms, with their probabilities."""
        return np.concatenate([self.atoms, self.centres]), np.concatenate([self.masses, self.weights])

    def excess(self, threshold: float, factor: float) -> "Mixture":
        """The law of factor·(X − threshold)⁺."""
        above, cell = self.atoms > threshold, max(int(self.edges.searchsorted(threshold, "right")) - 1, 0)
        atoms = np.append(0.0, factor * (self.atoms[above] - threshold))
        masses = np.append(self.cdf(np.array([threshold])), self.masses[above])
        if cell >= len(self.weights):
            return Mixture(atoms, masses)
        edges, weights = factor * (self.edges[cell:] - threshold).clip(0), self.weights[cell:].copy()
        weights[0] *= min((self.edges[cell + 1] - threshold) / (self.edges[cell + 1] - self.edges[cell]), 1.0)
        return Mixture(atoms, masses, edges, weights, (edges[1:] + edges[:-1]) / 2)

    def cdf(self, points: Array) -> Array:
        spread = np.interp(points, self.edges, self._levels) if self.weights.size else 0.0
        return spread + (self._steps[self.atoms.searchsorted(points, "right")] if self.atoms.size else 0.0)

    def shortfall(self, points: Array) -> Array:
        """E(point − X)⁺, the integral of `cdf`."""
        total = np.zeros(len(points))
        if self.atoms.size:
            below, moments = self.atoms.searchsorted(points, "right"), self.masses * (self.atoms - self.atoms[0])
            total += self._steps[below] * (points - self.atoms[0]) - np.append(0.0, moments.cumsum())[below]
        if self.weights.size:
            levels, inside = self._levels, points.clip(self.edges[0], self.edges[-1])
            areas = np.append(0.0, (np.diff(self.edges) * (levels[1:] + levels[:-1]) / 2).cumsum())
            cell = self.edges.searchsorted(inside, "right") - 1
            part = (inside - self.edges[cell]) * (levels[cell] + np.interp(inside, self.edges, levels)) / 2
            total += areas[cell] + part + (points - inside).clip(0) * levels[-1]
        return total

    def exceeded(self, chance: float) -> float:
        """A point that the variable exceeds with at most this chance."""
        points = np.sort(np.concatenate([self.atoms, self.edges]))
        return float(points[min(self.cdf(points).searchsorted(1 - chance), len(points) - 1)])

    @cached_property
    def _levels(self) -> Array:
        return np.append(0.0, self.weights.cumsum())

    @cached_property
    def _steps(self) -> Array:
        return np.append(0.0, self.masses.cumsum())


class Sum:
    """`first` plus the nonnegative `others`, all independent. It is right up to `reach`."""

    def __init__(self, first: Mixture, others: Sequence[Mixture], reach: float, cells: int) -> None:
        others = [other for other in others if other.ends[1] > 0]
        span = min(reach - first.ends[0], sum(other.ends[1] for other in others))
        rest = others[0] if len(others) == 1 else _total(others, span, cells)
        self._low, self.reach = first.ends[0], reach
        self._outer, self._inner = (rest, first) if first.weights.size else (first, rest)

    def cdf(self, point: float) -> float:
        points, weights = self._outer.points
        return float(weights @ self._inner.cdf(point - points))

    def shortfall(self, point: float) -> float:
        """E(point − sum)⁺."""
        points, weights = self._outer.points
        return float(weights @ self._inner.shortfall(point - points))

    def quantile(self, level: float) -> float:
        """The least point at which `cdf` reaches the level, or `reach` if there is none before it."""
        from scipy.optimize import brentq

        def miss(point: float) -> float:
            return self.cdf(point) - level * (1 - _TIE)

        if self.reach <= self._low or miss(self.reach) < 0:
            return self.reach
        if miss(self._low) >= 0:
            return self._low
        resolution = 1e-15 * max(abs(self._low), abs(self.reach))
        found = brentq(miss, self._low, self.reach, xtol=resolution, rtol=1e-15, maxiter=500)
        return self._nearby_atom(found, 8 * resolution)

    def _nearby_atom(self, point: float, distance: float) -> float:
        outer, inner = self._outer.atoms, self._inner.atoms
        if not (outer.size and inner.size):
            return point
        sums = outer + inner[inner.searchsorted(point - outer - distance).clip(max=len(inner) - 1)]
        nearest = float(sums[np.abs(sums - point).argmin()])
        return nearest if abs(nearest - point) <= distance else point


def _total(terms: Sequence[Mixture], span: float, cells: int) -> Mixture:
    """The law of the sum on [0, span]. The probability beyond is left out."""
    if span <= 0:
        return Mixture(np.zeros(1), np.array([np.prod([term.cdf(np.zeros(1)) for term in terms])]))
    step = span / (cells - 4)

    def spectrum(points: Array, weights: Array) -> Array:
        return np.fft.rfft(_binned(points / step, weights, cells), 2 * cells)

    atoms, masses, lattice = np.zeros(1), np.ones(1), np.zeros(cells)
    for term in terms:
        room = max(_ATOMS_FOR_EACH_CELL * cells // len(term.atoms), 1)
        if len(atoms) > room:
            light, heavy = np.split(masses.argsort(kind="stable"), [len(atoms) - room])
            lattice = lattice + _binned(atoms[light] / step, masses[light], cells)
            atoms, masses = atoms[heavy], masses[heavy]
        if term.weights.size or lattice.any():
            spread, before = spectrum(term.centres, term.weights), np.fft.rfft(lattice, 2 * cells)
            exact = [each[0] if len(at) == 1 and at[0] == 0 else spectrum(at, each)
                     for at, each in ((atoms, masses), (term.atoms, term.masses))]  # fmt: skip
            lattice = np.fft.irfft(before * (exact[1] + spread) + exact[0] * spread)[:cells]
        atoms, places = np.unique(np.add.outer(atoms, term.atoms).ravel(), return_inverse=True)
        masses = np.bincount(places, np.outer(masses, term.masses).ravel())
    if not lattice.any():
        return Mixture(atoms, masses)
    return Mixture(atoms, masses, step * (np.arange(cells + 1) - 0.5).clip(0), lattice, step * np.arange(cells))


def _binned(points: Array, weights: Array, cells: int) -> Array:
    """Weights on 0, 1, 2, …: each point's is shared between three neighbours so as to keep two moments."""
    kept = points < cells
    nearest = points[kept].round().clip(1)
    offset, weights, index = points[kept] - nearest, weights[kept], nearest.astype(np.intp)
    shares = (-1, offset * (offset - 1) / 2), (0, 1 - offset * offset), (1, offset * (offset + 1) / 2)
    return np.sum([np.bincount(index + side, weights * share, cells + 2)[:cells] for side, share in shares], axis=0)
