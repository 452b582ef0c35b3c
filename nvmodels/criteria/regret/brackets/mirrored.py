"""The bracket for symmetric laws."""

import numpy as np

from formulations.arrays import Array
from nvmodels.criteria.regret.brackets.plain import Bracket
from nvmodels.criteria.regret.foresight import Saw


class Mirrored(Bracket):
    """For laws that are symmetric about `centre`: the mean of the dips at a demand and at its mirror image.

    The image of a peak need not be a peak. Where the teeth on both sides are equally wide, that mean repeats itself,
    and its extremes over one tooth bound it.
    """

    def __init__(self, saw: Saw, centre: float) -> None:
        super().__init__(saw, np.empty(0))
        self._centre = centre
        self._edges = self._with_images(np.append(saw.valleys.breaks, -1.0))  # the last pair encloses all demands
        stretches = zip(self._edges[:-1], self._edges[1:], strict=True)
        unknown = (np.nan, np.nan)
        self._extremes = np.array([unknown, *(self._extremes_on(*ends) or unknown for ends in stretches), unknown])

    def _with_images(self, demands: Array) -> Array:
        return np.union1d(demands, 2 * self._centre - demands)

    def _extremes_on(self, start: float, end: float) -> tuple[float, float] | None:
        middle = (start + end) / 2
        period, opposite = self.saw.periods(np.array([middle, 2 * self._centre - middle]))
        if not period == opposite < end - start:
            return None
        tooth = middle + period * np.array([-0.5, 0.0, 0.5])
        cells = self.saw.cells(self._with_images(tooth))
        demands = self._with_images(self.saw.corners(cells)).clip(tooth[0], tooth[-1])
        slopes, offsets = self._dips(demands)
        dips = slopes * demands + offsets
        return dips.min(), dips.max()

    def _mean(self, near: Array, far: Array) -> Array:
        """Of lines at demands, and of lines at their images."""
        return np.array([near[0] - far[0], near[1] + far[1] + 2 * self._centre * far[0]]) / 2

    def _breaks(self) -> Array:
        return np.union1d(self._edges, self._with_images(super()._breaks()))

    def _is_drawn(self, demands: Array) -> Array:
        return super()._is_drawn(demands) & super()._is_drawn(2 * self._centre - demands)

    def _dips(self, demands: Array) -> Array:
        return self._mean(self.saw.dips(demands), self.saw.dips(2 * self._centre - demands))

    def _bound(self, demands: Array, above: bool) -> Array:
        levels = self._extremes[self._edges.searchsorted(demands), int(above)]
        loose = self._mean(super()._bound(demands, above), super()._bound(2 * self._centre - demands, above))
        return np.where(np.isnan(levels), loose, [np.zeros(len(levels)), levels])
