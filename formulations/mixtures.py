"""A law on the line as atoms and a histogram."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from formulations.arrays import Array, Function
from formulations.errors import NotCertified

_TAILS = np.concatenate([np.geomspace(1e-15, 0.02, 28), np.linspace(0.04, 0.5, 12)])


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

    @property
    def width(self) -> float:
        """The length of an interval over which the weights, spread evenly, would be as dense as they typically are."""
        lengths = np.diff(self.edges)
        density = (self.weights[lengths > 0] ** 2 / lengths[lengths > 0]).sum()
        return float(self.weights.sum() ** 2 / density) if density else 0.0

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
        spread = np.interp(points, self.edges, self._levels) if self.weights.size else np.zeros(len(points))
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
        return float(points[min(int(self.cdf(points).searchsorted(1 - chance)), len(points) - 1)])

    @cached_property
    def _levels(self) -> Array:
        return np.append(0.0, self.weights.cumsum())

    @cached_property
    def _steps(self) -> Array:
        return np.append(0.0, self.masses.cumsum())
