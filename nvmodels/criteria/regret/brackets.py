"""Two curves with few breaks whose expectations enclose that of a `Saw`, under every law of a set.

They are exact in the cells that have been *drawn*. Elsewhere they run straight, as close to the teeth as the shape of
the set's laws allows, so that the cells to draw do not grow with the size of demand.
"""

import numpy as np

from formulations.arrays import Array
from formulations.curves import Piecewise
from nvmodels.criteria.regret.foresight import Saw, lines_at
from nvmodels.errors import SolverError
from nvmodels.sets.base import AmbiguitySet
from nvmodels.sets.discrete import Discrete

_MOST_CELLS = 100_000  # to draw in one step


def bracket_for(saw: Saw, demand: AmbiguitySet) -> "Bracket":
    """The ends of the support and a mode are drawn from the start, as their shadow prices need the slopes there."""
    ends = np.array([end for end in demand.support if np.isfinite(end)], dtype=float)
    turns, centre, points = demand._turns(), demand._mirror(), demand._points()
    bracket: Bracket
    if turns is not None:
        bracket, places = Averaged(saw, turns), np.append(ends, turns)
    elif centre is not None:
        bracket, places = Mirrored(saw, centre), np.append(ends, 2 * centre - ends)
    else:
        bracket, places = Bracket(saw, np.empty(0) if points is None else points), ends
    bracket.draw(places, 1)
    return bracket


class Bracket:
    """For any laws: along the peaks, and along the valleys. The cells of `demands` are drawn from the start."""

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
        """The most that each atom of a worst law adds to a curve's error. At a jump, its outer side counts."""
        sign = -1.0 if above else 1.0
        return law.probabilities * np.abs((self.curve(above) * sign)(law.values) - sign * self.heights(law.values))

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


class Averaged(Bracket):
    """For laws whose density is monotone between `turns`: through the middle of equal teeth.

    Over a run of such teeth, the integral of the saw strays from that of its middle by a quarter of a tooth's area at
    most. One cell at each end of the run keeps to the peaks, or to the valleys, and so gives away a whole such area.
    At the denser end, that outweighs the error of the run, however long it is.
    """

    def __init__(self, saw: Saw, turns: Array) -> None:
        super().__init__(saw, np.empty(0))
        self._stops = saw.cells(np.append(turns, saw.valleys.breaks))

    def heights(self, demands: Array) -> Array:
        """Halfway between the curves. The law is a quadrature rule, which cannot weigh a tooth that is not drawn."""
        return (self.curve(above=True)(demands) + self.curve(above=False)(demands)) / 2

    def errors(self, law: Discrete, above: bool) -> Array:
        return 2 * super().errors(law, above)

    def _ends(self) -> Array:
        """The cells that belong to no run."""
        return np.unique(np.append(self._stops, self._drawn)[:, None] + [-1, 0, 1])

    def _breaks(self) -> Array:
        return np.union1d(self.saw.valleys.breaks, self.saw.corners(self._ends()))

    def _bound(self, demands: Array, above: bool) -> Array:
        in_run = np.isfinite(self.saw.periods(demands)) & ~np.isin(self.saw.cells(demands), self._ends())
        return np.where(in_run, lines_at(self.saw.valleys, demands) / 2, super()._bound(demands, above))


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
