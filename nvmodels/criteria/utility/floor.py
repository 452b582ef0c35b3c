"""The lowest profit that any possible demand gives, as a function of the order."""

from dataclasses import dataclass, replace

import numpy as np

from formulations import cutting_plane
from formulations.arrays import Array
from formulations.cutting_plane import Cut
from formulations.pieces import Domain, Pieces
from nvmodels.sets import oracle
from nvmodels.sets.base import AmbiguitySet


@dataclass(frozen=True, eq=False)
class Floor:
    """min over k of gradients[k]·order + offsets[k]: each piece of the profit at its own worst demand."""

    gradients: Array
    offsets: Array

    @classmethod
    def of(cls, profit: Pieces, demand: AmbiguitySet) -> "Floor":
        slopes = profit.slopes.reshape(len(profit.offsets), 1, -1)
        demands = oracle.extreme_demands(demand).reshape(1, -1, slopes.shape[-1])
        with np.errstate(invalid="ignore"):
            terms = np.where(slopes == 0, 0.0, slopes * demands).sum(axis=-1)
        return cls(profit.gradients, profit.offsets + np.nanmin(terms, axis=1))

    @property
    def finite(self) -> bool:
        return bool(np.isfinite(self.offsets).all())

    def __call__(self, order: Array) -> float:
        return float((self.gradients @ order + self.offsets).min())

    def above(self, level: float, domain: Domain) -> Domain:
        """The orders of the domain whose lowest profit is at least `level`."""
        rows, limits = np.vstack([domain.rows, -self.gradients]), np.append(domain.limits, self.offsets - level)
        return replace(domain, rows=rows, limits=limits)

    def highest(self, domain: Domain, sizes: Array) -> tuple[Array, float]:
        """The order of the domain with the highest lowest profit, and that profit."""

        def cut(order: Array) -> Cut:
            piece, lowest = (self.gradients @ order + self.offsets).argmin(), self(order)
            scale = float(np.abs(self.gradients[piece]) @ np.abs(order) + abs(self.offsets[piece]))
            return Cut(order, self.gradients[piece], lowest, lowest, lowest, scale)

        best = cutting_plane.maximise(cut, domain, sizes).best
        return best.point, best.value
