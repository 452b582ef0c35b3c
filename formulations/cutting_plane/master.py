"""The master program: as a reader sees it, and magnified about a point for a solver."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from formulations.arrays import Array
from formulations.cutting_plane.cuts import Cut, expected_gradient
from formulations.errors import NotCertified
from formulations.linear import Block, LinearProgram, open_session
from formulations.pieces import Domain


def master_program(cuts: Sequence[Cut], domain: Domain, name: str) -> LinearProgram:
    """Maximise `score` beneath the cuts, over the decision, which is called `name` and comes first."""
    gradients = np.array([cut.gradient for cut in cuts])
    heights = np.array([cut.value - cut.gradient @ cut.point for cut in cuts])
    limits = [Block("limit", range(len(domain.limits)))] if len(domain.limits) else []
    return replace(
        _beneath(gradients, heights, domain),
        columns=[Block(name, None if domain.size == 1 else range(domain.size)), Block("score")],
        rows=[Block("cut", range(len(cuts))), *limits],
    )


def _beneath(gradients: Array, heights: Array, domain: Domain) -> LinearProgram:
    score = np.concatenate([np.ones(len(heights)), np.zeros(len(domain.limits))])
    return LinearProgram(
        objective=np.append(np.zeros(domain.size), 1.0),
        matrix=np.column_stack([np.vstack([-gradients, domain.rows]), score]),
        row_low=np.full(len(score), -np.inf),
        row_high=np.concatenate([heights, domain.limits]),
        low=np.append(domain.low, -np.inf),
        high=np.append(domain.high, np.inf),
    )


class Master:
    """The master program in steps from `centre` of `units` in each variable, and in rises of `height` above it.

    As a search closes in it shrinks the units, so that the solver's tolerances shrink with them.
    """

    def __init__(self, cuts: Sequence[Cut], domain: Domain, centre: Cut, units: Array, height: float) -> None:
        self._cuts, self._domain, self._centre, self._units, self._height = cuts, domain, centre, units, height
        self._gradients = np.array([cut.gradient for cut in cuts])
        steps = centre.point - np.array([cut.point for cut in cuts])
        self._rises = np.array([cut.value - centre.value for cut in cuts]) + (self._gradients * steps).sum(axis=1)
        self._slack = domain.limits - domain.rows @ centre.point
        self._norms = np.abs(domain.rows * units).max(axis=1, initial=0.0) + ~domain.rows.any(axis=1)
        local = replace(
            domain,
            low=(domain.low - centre.point) / units,
            high=(domain.high - centre.point) / units,
            rows=domain.rows * units / self._norms[:, None],
            limits=self._slack / self._norms,
        )
        self._program = _beneath(self._gradients * units / height, self._rises / height, local)

    def peak(self, solver: str | None) -> tuple[Array, Array]:
        """The highest point of the cuts' minimum, and the multipliers of the cuts and then of the domain's rows."""
        found = open_session(self._program, solver).solve()
        duals = np.maximum(found.duals, 0.0)
        total = duals[: len(self._cuts)].sum()
        if not total > 0:
            raise NotCertified("the solver gave no multipliers for the master program")
        duals[len(self._cuts) :] *= self._height / self._norms
        point = self._point(found.values[:-1])
        return point, self._levelled(duals / total, (self._domain.low < point) & (point < self._domain.high))

    def _levelled(self, multipliers: Array, free: Array) -> Array:
        """The multipliers, corrected so that the mixed slope vanishes in the `free` variables.

        A solver ignores tiny coefficients, and the least slope that is left proves nothing on an unbounded domain.
        """
        slopes = np.vstack([self._gradients, -self._domain.rows])[:, free]
        if not expected_gradient(multipliers, slopes).any():
            return multipliers
        terms, count = slopes.T * multipliers, len(self._cuts)
        terms = terms[terms.any(axis=1)]
        terms /= np.abs(terms).sum(axis=1, keepdims=True)
        rows = np.vstack([terms, multipliers * (np.arange(len(multipliers)) < count)])
        change = np.linalg.lstsq(rows, np.append(-terms.sum(axis=1), 0.0))[0]
        corrected = multipliers * (1 + change)
        return corrected / corrected[:count].sum() if np.abs(change).max() < 1e-3 else multipliers

    def rise(self, multipliers: Array, domain: Domain) -> float:
        """How far above the centre the cuts can be in `domain`, by weak duality. It may be infinite."""
        slope = expected_gradient(multipliers, np.vstack([self._gradients, -domain.rows]))
        steps = np.where(slope > 0, domain.high, np.where(slope < 0, domain.low, self._centre.point))
        return float(multipliers @ np.concatenate([self._rises, self._slack]) + slope @ (steps - self._centre.point))

    def least(self, axis: int, fall: float, solver: str | None) -> Array:
        """The point that is smallest along `axis` among those where no cut is more than `fall` below the centre.

        A noisy oracle's cuts can pass beneath the centre itself, and the fall is then counted from the lowest of them.
        """
        low = np.append(self._program.low[:-1], (min(self._rises.min(), 0.0) - fall) / self._height)
        program = replace(self._program, objective=-np.eye(len(low))[axis], low=low)
        return self._point(open_session(program, solver).solve().values[:-1])

    def nearest(self, rise: float) -> Array | None:
        """The point nearest to the centre at which every cut is `rise` above it, if one is found.

        This is Lawson and Hanson's least-distance program, solved by nonnegative least squares.
        """
        from scipy.optimize import nnls

        program, identity = self._program, np.eye(self._domain.size)
        rows = np.vstack([program.matrix[:, :-1], identity, -identity])
        room = program.row_high - program.matrix[:, -1] * rise / self._height
        room = np.concatenate([room, program.high[:-1], -program.low[:-1]])
        norms = np.linalg.norm(rows, axis=1)
        used = (norms > 0) & np.isfinite(room)
        rows, room = rows[used] / norms[used, None], room[used] / norms[used]
        reach = -room.min(initial=0.0)
        if reach <= 0:
            return None
        target = np.append(np.zeros(len(identity)), 1.0)
        try:
            active = nnls(-np.vstack([rows.T, room / reach]), target, maxiter=20 * len(room))[0] > 0
        except RuntimeError:
            return None
        step = np.linalg.lstsq(rows[active], room[active])[0]
        met = rows @ step - room <= 1e-3 * reach * (np.flatnonzero(used) < len(self._cuts)) + 1e-10 * np.abs(step).max()
        return self._point(step) if met.all() else None

    def _point(self, step: Array) -> Array:
        """A step as a point of the domain, exactly on each limit that it reaches."""
        point, blur = self._centre.point + step * self._units, 1e-14 * np.abs(self._centre.point) + 1e-13 * self._units
        point = np.where(point <= self._domain.low + blur, self._domain.low, point)
        return np.where(point >= self._domain.high - blur, self._domain.high, point)
