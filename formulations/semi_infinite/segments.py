"""A payoff that is given stretch by stretch."""

from dataclasses import dataclass, replace

import numpy as np

from formulations.arrays import Array
from formulations.curves import Piecewise
from formulations.pieces import Pieces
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
