"""Brackets for laws with a density, which run through the middle of equal teeth.

Over a *run* of such teeth, the integral of the saw strays from that of its middle by a quarter of a tooth's area at
most. A cell that keeps to the peaks, or to the valleys, gives away a whole such area. At the denser end of a run, that
outweighs the run's error, however long it is.
"""

import numpy as np

from formulations.arrays import Array
from nvmodels.answers import Answer
from nvmodels.criteria.regret.brackets.plain import Bracket
from nvmodels.criteria.regret.foresight import Saw, lines_at
from nvmodels.sets.discrete import Discrete

_MOST_SPLITS = 8_000
_GOLDEN = (5**0.5 - 1) / 2


class Averaged(Bracket):
    """For a density that is monotone between `turns`. The cell at each end of a run gives way."""

    def __init__(self, saw: Saw, turns: Array) -> None:
        super().__init__(saw, np.empty(0))
        self._stops = saw.cells(np.append(turns, saw.valleys.breaks))

    def heights(self, demands: Array) -> Array:
        """Halfway between the curves. The law is a quadrature rule, which cannot weigh a tooth that is not drawn."""
        return (self.curve(above=True)(demands) + self.curve(above=False)(demands)) / 2

    def errors(self, law: Discrete, above: bool) -> Array:
        return 2 * super().errors(law, above)

    def _ends(self) -> Array:
        """The cells that end a run, and those that lie between runs."""
        return np.unique(np.append(self._stops, self._drawn)[:, None] + [-1, 0, 1])

    def _breaks(self) -> Array:
        return np.union1d(self.saw.valleys.breaks, self.saw.corners(self._ends()))

    def _bound(self, demands: Array, above: bool) -> Array:
        in_run = np.isfinite(self.saw.periods(demands)) & ~np.isin(self.saw.cells(demands), self._ends())
        return np.where(in_run, lines_at(self.saw.valleys, demands) / 2, super()._bound(demands, above))


class Unimodal(Averaged):
    """For mixtures of uniform laws from `mode`. A run's last cell takes back what its first gave away.

    The curves are then exact for a uniform law that ends in a drawn cell. `centre` is that of symmetry, if any.
    """

    def __init__(self, saw: Saw, mode: float, centre: float | None) -> None:
        super().__init__(saw, np.array([mode]))
        self._mode, self._centre = mode, centre
        self.draw(np.append(saw.valleys.breaks, mode), 1)

    def suspects(self, worst: Answer, above: bool) -> Array:
        uniforms, nodes = worst.details["uniform_ends"], super().suspects(worst, above)
        ends, weights = np.array(uniforms["values"]), np.array(uniforms["probabilities"])
        if self._centre is not None:
            ends, weights = np.append(ends, 2 * self._centre - ends), np.tile(weights, 2)
        undrawn = ~self._is_drawn(ends)
        ends, densities = ends[undrawn], weights[undrawn] / np.abs(ends[undrawn] - self._mode)
        return np.append(ends[densities > 1e-3 * densities.max(initial=0.0)], nodes[np.isnan(self.saw.periods(nodes))])

    def hidden(self, law: Discrete) -> Array:
        """At the corners of the teeth, or if they are too many at uneven steps, over which the errors cancel."""
        shares = law.probabilities.cumsum()
        low, high = law.values[np.minimum(shares.searchsorted([1e-7, 1 - 1e-7]), len(shares) - 1)]
        uneven = low + (high - low) * (np.arange(_MOST_SPLITS) * _GOLDEN % 1)
        cells = np.unique(self.saw.cells(uneven))
        if len(cells) > _MOST_SPLITS / 4:
            return np.unique(uneven)
        whole = Bracket(self.saw, np.empty(0))
        whole.draw(uneven, 1 + len(cells) // 10)  # the rule's nodes stop short of its ends
        return whole.curve(above=True).breaks

    def _beside_drawn(self, demands: Array) -> tuple[Array, Array]:
        """Whether the next equal tooth is drawn: towards the mode, and away from it."""
        step = np.nan_to_num(self.saw.periods(demands)) * np.sign(demands - self._mode)
        return super()._is_drawn(demands - step), super()._is_drawn(demands + step)

    def _is_drawn(self, demands: Array) -> Array:
        """A run of one cell is drawn too."""
        return super()._is_drawn(demands) | np.logical_and(*self._beside_drawn(demands))

    def _bound(self, demands: Array, above: bool) -> Array:
        first, last = self._beside_drawn(demands)
        depth = np.where(first | np.isnan(self.saw.periods(demands)), not above, np.where(last, above, 0.5))
        return lines_at(self.saw.valleys, demands) * depth
