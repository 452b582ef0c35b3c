"""A payoff that is given stretch by stretch."""

from dataclasses import dataclass, replace

import numpy as np

from formulations.arrays import Array
from formulations.curves import Piecewise
from formulations.linear import LinearProgram, open_session
from formulations.pieces import Domain, Pieces
from formulations.semi_infinite.functions import Spline


@dataclass(frozen=True, eq=False)
class Segments:
    """Affine pieces, each of which counts only between its own `starts` and `ends`."""

    pieces: Pieces
    starts: Array
    ends: Array
    residues: Array | None = None  # of a further term in 1 / (d − pole)

    @classmethod
    def of(cls, payoff: Pieces | Piecewise) -> "Segments":
        if isinstance(payoff, Pieces):
            ends = np.full(len(payoff.slopes), np.inf)
            return cls(payoff, -ends, ends)
        edges = np.concatenate([[-np.inf], payoff.breaks, [np.inf]])
        return cls(Pieces(payoff.slopes, np.empty((len(payoff.slopes), 0)), payoff.offsets), edges[:-1], edges[1:])

    @classmethod
    def of_spline(cls, spline: Spline) -> "Segments":
        """For a spline of degree one."""
        levels, slopes = np.array(spline.polynomials).T
        pieces = Pieces(slopes, np.empty((len(slopes), 0)), levels - slopes * spline.origin)
        starts, ends = np.array([-np.inf, *spline.starts]), np.append(np.nextafter(spline.starts, -np.inf), np.inf)
        return cls(pieces, starts, ends, np.array(spline.residues) if spline.residues else None)

    @classmethod
    def active(cls, pieces: Pieces, decision: Array, slack: float) -> "Segments":
        """Each piece where it is within `slack` of the minimum, with the decision's term taken in."""
        offsets = pieces.gradients @ decision + pieces.offsets
        rises, room = pieces.slopes[:, None] - pieces.slopes, offsets - offsets[:, None] + slack
        crossings = room / np.where(rises == 0, 1.0, rises)
        starts = np.where(rises < 0, crossings, np.where((rises == 0) & (room < 0), np.inf, -np.inf)).max(axis=1)
        return cls(replace(pieces, offsets=offsets), starts, np.where(rises > 0, crossings, np.inf).min(axis=1))

    @property
    def is_minimum(self) -> bool:
        """Whether every piece counts everywhere."""
        return bool(np.isneginf(self.starts).all() and np.isposinf(self.ends).all())

    def best_at(self, outcome: float, domain: Domain) -> Array:
        """A best decision if the outcome is certain. It is `Unbounded` exactly when the one against any law is."""
        pieces = self.pieces
        levels, steepest = pieces.slopes * outcome + pieces.offsets, np.abs(pieces.gradients).max(axis=0)
        unit = float(np.abs(levels).max()) or 1.0
        units = unit / np.where(steepest > 0, steepest, unit)
        sizes = np.abs(domain.rows * units).max(axis=1, initial=1e-300)[:, None]
        rows = [[-pieces.gradients * units / unit, np.ones((len(levels), 1))], [domain.rows * units / sizes, 0 * sizes]]
        limits = np.concatenate([levels / unit, domain.limits / sizes[:, 0]])
        low, high = np.append(domain.low / units, -np.inf), np.append(domain.high / units, np.inf)
        program = LinearProgram(np.eye(len(low))[-1], np.block(rows), np.full(len(limits), -np.inf), limits, low, high)
        return open_session(program).solve().values[:-1] * units
