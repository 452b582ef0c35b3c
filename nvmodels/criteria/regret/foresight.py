"""The profit of a rival who sees demand before ordering."""

from dataclasses import replace

import numpy as np

from formulations.arrays import Array
from formulations.curves import Piecewise
from formulations.cutting_plane import interval
from formulations.errors import Unbounded
from formulations.parametric import value_function
from formulations.pieces import Domain, Pieces
from nvmodels.errors import InputError, SolverError
from nvmodels.sets import oracle
from nvmodels.sets.base import AmbiguitySet
from nvmodels.sets.discrete import Discrete

_MOST_CELLS = 100_000
_NEGLIGIBLE = 2e-9  # of the expected profit


def relaxed_foresight(profit: Pieces, demand: AmbiguitySet, rivals: Domain) -> Pieces:
    """The highest profit at each demand, whole numbers aside."""
    try:
        return value_function(profit, rivals, demand.support, demand._size(), oracle.sizes_of(demand, profit))
    except Unbounded as error:
        raise InputError(
            "regret is infinite: a larger order always does better, so the best profit has no limit. Give the order "
            "an upper limit"
        ) from error


class Foresight:
    """The highest profit at each demand.

    With whole orders it is a saw beneath `relaxed`, with a tooth for each unit cell of orders. `curve` draws only the
    teeth of the cells that `cover` has seen a law use, and bounds the others.
    """

    def __init__(self, profit: Pieces, demand: AmbiguitySet, rivals: Domain) -> None:
        self.relaxed = relaxed_foresight(profit, demand, rivals)
        self._profit, self._rivals = profit, rivals
        self._cells = np.empty(0)
        self.whole = bool(rivals.integer.any())
        if self.whole and (rivals.size > 1 or demand._dimension > 1):
            raise InputError("ex-post regret with whole orders needs a model with one quantity and one demand")
        if self.whole and (points := demand._points()) is not None:
            self._cells = np.unique(self._cell(points))

    @property
    def affine(self) -> bool:
        return len(self.relaxed.offsets) == 1 and not self.whole

    def __call__(self, demands: Array) -> Array:
        if not self.whole:
            return self.relaxed(np.zeros(self._rivals.size), demands)
        slopes, offsets = self._tooth(demands)
        return slopes * demands + offsets

    def curve(self, above: bool) -> Piecewise:
        """A function that is exact in the covered cells, and elsewhere above or beneath the truth."""
        relaxed = self.relaxed.at(np.zeros(self._rivals.size))
        if not self.whole:
            return relaxed
        breaks = np.union1d(relaxed.breaks, self._crossings(relaxed))
        ends = np.abs(breaks).max(initial=0.0) + 1
        edges = np.concatenate([[-2 * ends], breaks, [2 * ends]])
        middles = (edges[:-1] + edges[1:]) / 2
        stretch = relaxed.breaks.searchsorted(middles)
        depth = 0.0 if above else float(np.abs(self._profit.gradients).max()) / 2
        bound = relaxed.slopes[stretch], relaxed.offsets[stretch] - depth
        slopes, offsets = np.where(np.isin(self._cell(middles), self._cells), self._tooth(middles), bound)
        new = np.append(True, (np.diff(slopes) != 0) | (np.diff(offsets) != 0))
        return Piecewise(breaks[new[1:]], slopes[new], offsets[new])

    def errors(self, law: Discrete, curve: Piecewise) -> Array:
        """What each atom adds to the error of `curve` in the law's expectation."""
        return law.probabilities * np.abs(curve(law.values) - self(law.values)) * self.whole

    def cover(self, law: Discrete, curve: Piecewise) -> bool:
        """Cover the cells in which `curve` misjudges the law, and say whether there were any."""
        errors, allowed = self.errors(law, curve), _NEGLIGIBLE * (law.probabilities @ np.abs(self(law.values)))
        if errors.sum() <= allowed:
            return False
        known = len(self._cells)
        used = np.unique(self._cell(law.values[errors > allowed / len(errors)]))
        radius = 1 + known // (4 * len(used))  # a law that keeps slipping into the next cell is overtaken
        self._cells = np.union1d(self._cells, used[:, None] + np.arange(-radius, radius + 1))
        if len(self._cells) > _MOST_CELLS:
            raise SolverError(
                f"perfect foresight takes more than {_MOST_CELLS:,} different whole orders here: allow fractional ones"
            )
        return len(self._cells) > known

    @property
    def _limits(self) -> tuple[float, float]:
        low, high = interval(self._rivals, self._rivals.low, 0)
        return float(np.ceil(low)), float(np.floor(high))

    def _cell(self, demands: Array) -> Array:
        """The whole part of the smallest order at which every rising piece reaches the relaxed profit."""
        profit, best = self._profit, self.relaxed(np.zeros(1), demands)
        up = profit.gradients[:, 0] > 0
        orders = (best[:, None] - profit.table(np.zeros(1), demands)[:, up]) / profit.gradients[up, 0]
        low, high = self._limits
        return np.floor(orders.max(axis=1, initial=-np.inf)).clip(low if np.isfinite(low) else -(2.0**52), high)

    def _tooth(self, demands: Array) -> tuple[Array, Array]:
        """The slope and offset of the profit of the best whole order at each demand."""
        profit, rows = self._profit, np.arange(len(demands))
        orders = np.minimum(self._cell(demands)[:, None] + [0, 1], self._limits[1])
        offsets = orders[..., None] * profit.gradients[:, 0] + profit.offsets
        table = demands[:, None, None] * profit.slopes + offsets
        order = table.min(axis=2).argmax(axis=1)
        piece = table[rows, order].argmin(axis=1)
        return profit.slopes[piece], offsets[rows, order, piece]

    def _crossings(self, relaxed: Piecewise) -> Array:
        """Every demand at which two of the lines that matter to a covered cell cross."""
        profit, cells = self._profit, self._cells[:, None]
        slopes = np.concatenate([profit.slopes, profit.slopes, relaxed.slopes])
        own = [(cells + step) * profit.gradients[:, 0] + profit.offsets for step in (0, 1)]
        offsets = np.hstack([*own, np.tile(relaxed.offsets, (len(cells), 1))])
        i, j = np.nonzero(slopes[:, None] > slopes)
        crossings = np.unique((offsets[:, j] - offsets[:, i]) / (slopes[i] - slopes[j]))
        return crossings[np.diff(crossings, prepend=-np.inf) > 1e-13 * np.abs(crossings)]

    def subtracted(self, share: float) -> Pieces:
        """profit − share·foresight, if that is affine."""
        profit, best = self._profit, self.relaxed
        return replace(
            profit, slopes=profit.slopes - share * best.slopes, offsets=profit.offsets - share * best.offsets
        )
