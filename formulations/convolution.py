"""The distribution function of a sum of independent variables, without sampling.

A law with a density becomes a fine histogram. Atoms are added exactly while they are few enough. All the rest is put
on a lattice, in a way that keeps its first two moments, and added by the fast Fourier transform. The error falls as the
square of the cells' width, so a second calculation with half as many cells estimates it.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from formulations.arrays import Array
from formulations.mixtures import Mixture

_ATOMS_FOR_EACH_CELL = 16
_CELLS_OF_DOUBT = 16  # by which a quantile on the lattice may fall short of the true one
_FAR_NARROWER = 30
_NEGLIGIBLE = 1e-12  # a probability
_TIE = 1e-13  # a probability this near to a level counts as reaching it


class Sum:
    """The sum of independent terms, of which only the first can be negative. It is right up to `reach`."""

    def __init__(self, terms: Sequence[Mixture], reach: float, cells: int) -> None:
        first, others = terms[0], [other for other in terms[1:] if other.ends[1] > 0]
        rest = others[0] if len(others) == 1 else _total(others, _span(first, others, reach), cells)
        self._low, self._reach = first.ends[0], reach
        self._atoms = rest.atoms, first.atoms
        spread = replace(rest, atoms=rest.atoms[:0], masses=rest.masses[:0])
        # Of two independent parts, one is taken as atoms and the other keeps its distribution function. That other
        # must not be far narrower than the cells of the first.
        if not first.weights.size:
            self._pairs = [(*first.points, rest)]
        elif spread.weights.size and first.width < spread.width / _FAR_NARROWER:
            self._pairs = [(rest.atoms, rest.masses, first), (*first.points, spread)]
        else:
            self._pairs = [(*rest.points, first)]

    def cdf(self, point: float) -> float:
        return float(sum(weights @ other.cdf(point - atoms) for atoms, weights, other in self._pairs))

    def shortfall(self, point: float) -> float:
        """E(point − sum)⁺."""
        return float(sum(weights @ other.shortfall(point - atoms) for atoms, weights, other in self._pairs))

    def quantile(self, level: float) -> float:
        """The least point at which `cdf` reaches the level, or `reach` if there is none before it."""
        from scipy.optimize import brentq

        def miss(point: float) -> float:
            return self.cdf(point) - level * (1 - _TIE)

        if self._reach <= self._low or miss(self._reach) < 0:
            return self._reach
        if miss(self._low) >= 0:
            return self._low
        resolution = 1e-15 * max(abs(self._low), abs(self._reach))
        found = brentq(miss, self._low, self._reach, xtol=resolution, rtol=1e-15, maxiter=500)
        return self._nearby_atom(found, 8 * resolution)

    def _nearby_atom(self, point: float, distance: float) -> float:
        outer, inner = self._atoms
        if not (outer.size and inner.size):
            return point
        sums = outer + inner[inner.searchsorted(point - outer - distance).clip(max=len(inner) - 1)]
        nearest = float(sums[np.abs(sums - point).argmin()])
        return nearest if abs(nearest - point) <= distance else point


def quantile(terms: Sequence[Mixture], level: float, cells: int) -> float:
    """A quantile of the sum. A lattice that turns out to reach far beyond it is laid again over a shorter stretch."""
    low, reach = terms[0].ends[0], sum(term.exceeded((1 - level) / (len(terms) + 1)) for term in terms)
    while True:
        found = Sum(terms, reach, cells).quantile(level)
        shorter = found + (found - low) / 8 + (reach - low) * _CELLS_OF_DOUBT / cells
        if len(terms) < 3 or not low < found < shorter < low + (reach - low) / 4:
            return found
        reach = shorter


def _span(first: Mixture, others: Sequence[Mixture], reach: float) -> float:
    """How far the sum of the others matters. Only a long lower tail of `first` can bring more back within `reach`."""
    span = min(reach - first.ends[0], sum(other.ends[1] for other in others))
    if first.ends[0] >= 0 or span <= 0:
        return span
    trials = span / 2.0 ** np.arange(40)
    beyond = np.sum([1 - other.cdf(trials / len(others)) for other in others], axis=0)
    return float(trials[beyond * first.cdf(reach - trials) <= _NEGLIGIBLE].min(initial=span))


def _total(terms: Sequence[Mixture], span: float, cells: int) -> Mixture:
    """The law of the sum on [0, span]. The probability beyond is left out."""
    if span <= 0:
        return Mixture(np.zeros(1), np.array([np.prod([term.cdf(np.zeros(1)) for term in terms])]))
    step = span / (cells - 4)

    def spectrum(points: Array, weights: Array) -> Array:
        return np.fft.rfft(_binned(points / step, weights, cells), 2 * cells) if points.any() else weights.sum()

    atoms, masses, lattice = np.zeros(1), np.ones(1), np.zeros(cells)
    for term in terms:
        room = max(_ATOMS_FOR_EACH_CELL * cells // len(term.atoms), 1)
        if len(atoms) > room:
            light, heavy = np.split(masses.argsort(kind="stable"), [len(atoms) - room])
            lattice = lattice + _binned(atoms[light] / step, masses[light], cells)
            atoms, masses = atoms[heavy], masses[heavy]
        if term.weights.size or lattice.any():
            spread, before = spectrum(term.centres, term.weights), np.fft.rfft(lattice, 2 * cells)
            whole = spectrum(term.atoms, term.masses) + spread
            lattice = np.fft.irfft(before * whole + spectrum(atoms, masses) * spread)[:cells]
        atoms, places = np.unique(np.add.outer(atoms, term.atoms).ravel(), return_inverse=True)
        masses = np.bincount(places, np.outer(masses, term.masses).ravel()).astype(float)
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
