"""The bracket that holds at every demand, and so for any laws."""

import numpy as np

from formulations.arrays import Array
from formulations.curves import Piecewise
from nvmodels.answers import Answer
from nvmodels.criteria.regret.foresight import Saw, lines_at
from nvmodels.errors import SolverError
from nvmodels.sets.discrete import Discrete

_MOST_CELLS = 100_000  # to draw in one step


class Bracket:
    """The curves run along the peaks and along the valleys. The cells of `demands` are drawn from the start."""

    def __init__(self, saw: Saw, demands: Array) -> None:
        self.saw, self._drawn = saw, np.unique(saw.cells(demands))
        self._curves: dict[bool, Piecewise] = {}

    def curve(self, above: bool) -> Piecewise:
        if above not in self._curves:
            self._curves[above] = self._traced(above)
        return self._curves[above]

    def heights(self, demands: Array) -> Array:
        """What stands for the saw at the atoms of a worst law."""
        slopes, offsets = self._dips(demands)
        return self.saw.peaks(demands) + slopes * demands + offsets

    def errors(self, law: Discrete, above: bool) -> Array:
        """What each atom of a worst law adds to a curve's error. At a jump, the curve's outer side counts."""
        sign = -1.0 if above else 1.0
        return law.probabilities * (sign * self.heights(law.values) - (self.curve(above) * sign)(law.values))

    def suspects(self, worst: Answer, above: bool) -> Array:
        """The demands at which to draw, to lessen that error."""
        errors = self.errors(worst.law, above)
        return worst.law.values[errors > 1e-3 * errors.max()]

    def hidden(self, law: Discrete) -> Array:
        """Where a worst law must be split before it can weigh the saw itself. One of true atoms needs no splitting."""
        return np.empty(0)

    def draw(self, demands: Array, radius: int) -> bool:
        """Draw the cells within `radius` of those of the demands, and say whether any was new."""
        known, cells = len(self._drawn), np.unique(self.saw.cells(demands))
        widths = np.minimum(np.diff(cells, append=np.inf), 2 * radius + 1)
        if widths.sum() > _MOST_CELLS:
            raise SolverError(
                f"perfect foresight takes more than {_MOST_CELLS:,} different whole orders here: allow fractional ones"
            )
        runs = [cell - radius + np.arange(width) for cell, width in zip(cells, widths, strict=True)]
        self._drawn, self._curves = np.unique(np.concatenate([self._drawn, *runs])), {}
        return len(self._drawn) > known

    def _traced(self, above: bool) -> Piecewise:
        breaks = self._breaks()
        end = 2 * np.abs(breaks).max(initial=0.0) + 2
        middles = (np.append(-end, breaks) + np.append(breaks, end)) / 2
        slopes, offsets = np.where(self._is_drawn(middles), self._dips(middles), self._bound(middles, above))
        new = np.append(True, (np.diff(slopes) != 0) | (np.diff(offsets) != 0))
        return self.saw.peaks + Piecewise(breaks[new[1:]], slopes[new], offsets[new])

    def _breaks(self) -> Array:
        return np.union1d(self.saw.valleys.breaks, self.saw.corners(self._drawn))

    def _is_drawn(self, demands: Array) -> Array:
        return np.isin(self.saw.cells(demands), self._drawn)

    def _dips(self, demands: Array) -> Array:
        """The slopes and offsets of both curves, less the peaks, where they are drawn."""
        return self.saw.dips(demands)

    def _bound(self, demands: Array, above: bool) -> Array:
        """The same for one curve, where it is not drawn."""
        return lines_at(self.saw.valleys, demands) * (not above)
