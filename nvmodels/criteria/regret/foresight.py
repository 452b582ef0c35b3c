"""The profit H(d) of a rival who sees demand before ordering."""

from dataclasses import replace

import numpy as np

from formulations.arrays import Array
from formulations.curves import Piecewise
from formulations.errors import Unbounded
from formulations.parametric import value_function
from formulations.pieces import Domain, Pieces
from nvmodels.errors import InputError
from nvmodels.sets import oracle
from nvmodels.sets.base import AmbiguitySet


def relaxed_foresight(profit: Pieces, demand: AmbiguitySet, rivals: Domain) -> Pieces:
    """The highest profit at each demand, whole numbers aside."""
    try:
        return value_function(profit, rivals, demand.support, demand._size(), oracle.sizes_of(demand, profit))
    except Unbounded as error:
        raise InputError(
            "regret is infinite: a larger order always does better, so the best profit has no limit. Give the order "
            "an upper limit"
        ) from error


class Saw:
    """H for one whole quantity with whole limits. It has a tooth for each *cell*: the whole part of a best order.

    The teeth rise to `peaks`, the profit of the best fractional order. They fall to `peaks + valleys`, the most that
    both ends of an interval of one unit can earn: profit is concave, and every such interval holds a whole order.
    """

    def __init__(self, profit: Pieces, rivals: Domain) -> None:
        self._profit, self._gradients = profit, profit.gradients[:, 0]
        self._low, self._high = float(rivals.low[0]), float(rivals.high[0])
        self.peaks = self._best_within(0.0)
        self.valleys = self._best_within(0.5) - self.peaks

    def __call__(self, demands: Array) -> Array:
        slopes, offsets = self._teeth(demands)
        return slopes * demands + offsets

    def dips(self, demands: Array) -> Array:
        """The slopes and offsets of H − `peaks`."""
        return self._teeth(demands) - lines_at(self.peaks, demands)

    def cells(self, demands: Array) -> Array:
        """The whole part of the smallest order at which every rising piece reaches `peaks`."""
        up = self._gradients > 0
        orders = (self.peaks(demands)[:, None] - self._profit.table(np.zeros(1), demands)[:, up]) / self._gradients[up]
        return np.floor(orders.max(axis=1, initial=-np.inf)).clip(max(self._low, -(2.0**52)), self._high)

    def corners(self, cells: Array) -> Array:
        """Demands among which are the ends of these cells and all the bends of their teeth."""
        profit, peaks = self._profit, self.peaks
        slopes = np.concatenate([profit.slopes, profit.slopes, peaks.slopes])
        own = [(cells[:, None] + step) * self._gradients + profit.offsets for step in (0, 1)]
        offsets = np.hstack([*own, np.tile(peaks.offsets, (len(cells), 1))])
        i, j = np.nonzero(slopes[:, None] > slopes)
        crossings = np.unique((offsets[:, j] - offsets[:, i]) / (slopes[i] - slopes[j]))
        return crossings[np.diff(crossings, prepend=-np.inf) > 1e-13 * np.abs(crossings)]

    def periods(self, demands: Array) -> Array:
        """The width of a tooth at each demand, or NaN unless the teeth there are equal triangles.

        They are where one rising and one falling piece make both the peaks and the valleys.
        """
        profit, periods = self._profit, np.full(len(demands), np.nan)
        table, tops, depths = profit.table(np.zeros(1), demands), self.peaks(demands), -self.valleys(demands)
        up, down = self._gradients > 0, self._gradients < 0
        for i, j in zip(*np.nonzero(up[:, None] & down & (profit.slopes[:, None] != profit.slopes)), strict=True):
            rise, fall = self._gradients[i], -self._gradients[j]
            top, depth = (fall * table[:, i] + rise * table[:, j]) / (rise + fall), rise * fall / (rise + fall)
            terms = np.abs(demands[:, None] * profit.slopes[[i, j]]) + np.abs(profit.offsets[[i, j]]) + depth
            theirs = np.abs(tops - top) + np.abs(depths - depth) <= 1e-13 * terms.sum(axis=1)
            periods[theirs] = (rise + fall) / abs(profit.slopes[i] - profit.slopes[j])
        return periods

    def _best_within(self, reach: float) -> Piecewise:
        """The most that all the orders within `reach` of some order can earn."""
        pieces = replace(self._profit, offsets=self._profit.offsets - reach * np.abs(self._gradients))
        orders = Domain.box(np.array([self._low - reach]), np.array([self._high + reach]))
        return value_function(pieces, orders, (-np.inf, np.inf), 1.0, np.ones(1)).at(np.zeros(1))

    def _teeth(self, demands: Array) -> Array:
        """The slopes and offsets of H."""
        profit, rows = self._profit, np.arange(len(demands))
        orders = np.minimum(self.cells(demands)[:, None] + [0, 1], self._high)
        offsets = orders[..., None] * self._gradients + profit.offsets
        table = demands[:, None, None] * profit.slopes + offsets
        order = table.min(axis=2).argmax(axis=1)
        piece = table[rows, order].argmin(axis=1)
        return np.array([profit.slopes[piece], offsets[rows, order, piece]])


def lines_at(curve: Piecewise, demands: Array) -> Array:
    """The curve's slopes and offsets."""
    stretches = curve.breaks.searchsorted(demands)
    return np.array([curve.slopes[stretches], curve.offsets[stretches]])
