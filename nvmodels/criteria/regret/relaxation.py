"""A function above the rival's profit that is affine in the rival, on a box of rivals.

At each demand, any mixture of the pieces lies above their minimum. Where one piece is the lowest on the whole box, it
is taken alone. Between two pieces lies a *window* of demands at which they cross somewhere in the box. There they are
mixed so that the expected slope in the rival is nearest zero under a law that was worst nearby. The error then falls
with the square of the box's width, even if worst laws keep an atom on the rival's kink, as they do. Where there
are more windows than coordinates, many mixtures are level, and the one sought runs parallel to the set's dual curve.
"""

import numpy as np

from formulations.arrays import Array, Function
from formulations.curves import Piecewise
from nvmodels.answers import Answer
from nvmodels.criteria.regret.rivals import Rivals
from nvmodels.sets.discrete import Discrete

Box = tuple[Array, Array]

_SWEEPS = 8


class Relaxation:
    """On `box`, guided by an answer that was found on the box `around`. With `open_windows`, their ends are left out.

    The guide's `dual`, if any, is a curve above the rival's profit that touches it at the atoms of the guide's law.
    """

    def __init__(self, rivals: Rivals, box: Box, guide: Answer, around: Box, open_windows: bool) -> None:
        chain, pieces, domain = rivals.chain(*box), rivals.pieces, rivals.domain
        self._slopes, self._gradients = pieces.slopes[chain], pieces.gradients[chain]
        self._offsets, self._widths = pieces.offsets[chain], box[1] - box[0]
        self._changes = np.diff(self._gradients, axis=0)
        crossed = np.maximum(domain.rows * box[0], domain.rows * box[1]).sum(axis=1) > domain.limits
        self._rows, self._limits = domain.rows[crossed], domain.limits[crossed]
        self._inset = 1e-9 if open_windows else -1e-9
        self._window = self._windows(box)
        law = guide.law
        near, far = _masses(law, *self._ends(self._window)), _masses(law, *self._ends(self._windows(around)))
        inside, above = np.where(near[0] > 0, near, far)
        shares, self._penalties = self._level(inside, above, self._parallel(guide.dual))
        first, last = self._ends(self._window) if open_windows else self._window
        self._breaks = np.unique([first, last])
        starts = np.append(-np.inf, self._breaks)[:, None]
        passed = np.minimum.accumulate(np.where(starts >= last, 1.0, np.where(starts >= first, shares, 0.0)), axis=1)
        self._mixtures = -np.diff(passed, axis=1, prepend=1.0, append=0.0)

    def at(self, rival: Array) -> Piecewise:
        offsets = self._mixtures @ (self._gradients @ rival + self._offsets)
        allowance = self._penalties @ (self._limits - self._rows @ rival)
        return Piecewise(self._breaks, self._mixtures @ self._slopes, offsets + allowance)

    def errors(self, law: Discrete) -> Array:
        """A measure of how much the box's width along each axis adds to the bound under a law."""
        inside = _masses(law, *self._ends(self._window))[0]
        return ((inside + 0.05) @ np.abs(self._changes) + 1e-2 * np.abs(self._gradients).max(axis=0)) * self._widths

    def _windows(self, box: Box) -> Box:
        drops, gaps = -np.diff(self._slopes), np.diff(self._offsets)
        terms = self._changes * box[0], self._changes * box[1]
        return (np.minimum(*terms).sum(axis=1) + gaps) / drops, (np.maximum(*terms).sum(axis=1) + gaps) / drops

    def _ends(self, window: Box) -> Box:
        inset = self._inset * (window[1] - window[0])
        return window[0] + inset, window[1] - inset

    def _parallel(self, curve: Function | None) -> Array:
        """The shares at which each window has the curve's slope. They are a first guess, so zeros will do."""
        first, last = self._window
        if curve is None or len(first) <= len(self._widths) or not (first < last).all():
            return np.zeros(len(first))
        with np.errstate(all="ignore"):
            slopes = (curve(last) - curve(first)) / (last - first)
        return np.nan_to_num((slopes - self._slopes[:-1]) / np.diff(self._slopes)).clip(0.0, 1.0)

    def _level(self, inside: Array, above: Array, guess: Array) -> tuple[Array, Array]:
        """The later piece's share in each window, and a multiplier for each row that crosses the box."""
        count = len(inside)
        columns = np.vstack([self._changes * np.maximum(inside, 1e-9)[:, None], -self._rows]) * self._widths
        amounts, norms = np.append(guess, np.zeros(len(self._rows))), (columns**2).sum(axis=1)
        slope = (self._gradients[0] + above @ self._changes) * self._widths + amounts @ columns
        for _ in range(_SWEEPS if np.count_nonzero(columns, axis=0).max(initial=0) > 1 else 1):
            for k in np.flatnonzero(norms):
                amount = min(max(amounts[k] - slope @ columns[k] / norms[k], 0.0), 1.0 if k < count else np.inf)
                slope = slope + (amount - amounts[k]) * columns[k]
                amounts[k] = amount
        return amounts[:count], amounts[count:]


def _masses(law: Discrete, first: Array, last: Array) -> Array:
    """The probabilities of each window and of the demands above it."""
    demands = law.values[:, None]
    return np.array(
        [law.probabilities @ ((first <= demands) & (demands <= last)), law.probabilities @ (demands > last)]
    )
