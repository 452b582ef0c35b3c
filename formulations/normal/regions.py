"""The polygons on which each of some planes is the lowest, and their exact measure under a normal law.

A plane is a row: its height at zero, and its two slopes.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from formulations.arrays import Array
from formulations.frame import Frame

REACH = 37.0  # deviations; beyond them the density is below the range of a float
_ROUNDING = 1e-14  # of a probability

_Corner = tuple[float, float, bool]  # a point, and whether the edge that leaves it is shared with another region


class Edges(NamedTuple):
    """The edges of every region, anticlockwise. Those that are not `shared` lie on the rim."""

    region: Array
    shared: Array
    start: Array
    end: Array


def in_scores(planes: Array, frame: Frame) -> Array:
    """Planes in the outcomes as planes in two scores, of which they may ignore some."""
    scored = np.zeros_like(planes)
    scored[:, 0] = planes[:, 0] + planes[:, 1:] @ frame.mean
    scored[:, 1 : frame.rank + 1] = planes[:, 1:] @ frame.loadings
    return scored


def edges_of(planes: Array) -> Edges:
    """The regions within a square that holds all the probability. Of equal planes, the first has the region."""
    listed, rows = planes.tolist(), []
    for region, plane in enumerate(listed):
        if plane in listed[:region]:
            continue
        corners = [(REACH * x, REACH * y, False) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
        for other in listed:
            corners = _clip(corners, [mine - theirs for mine, theirs in zip(plane, other, strict=True)])
        rows += [(region, start[2], *start[:2], *end[:2]) for start, end in _around(corners) if start[:2] != end[:2]]
    table = np.array(rows)
    return Edges(table[:, 0].astype(int), table[:, 1] > 0, table[:, 2:4], table[:, 4:])


def measure(planes: Array, frame: Frame) -> Array:
    """For each plane in the outcomes, the integral of (1, z) over the region on which it is the lowest.

    A region is a signed sum of triangles from the origin to its edges, and Owen's T gives each one's probability. By
    the divergence theorem the integral of z is minus the sum of each edge's outward normal times its density.
    """
    edges = edges_of(in_scores(planes, frame))
    along = edges.end - edges.start
    along /= np.hypot(*along.T)[:, None]
    outward = along[:, ::-1] * [1.0, -1.0]
    distance = (outward * edges.start).sum(axis=1)
    ends = (along * np.array([edges.start, edges.end])).sum(axis=2)
    tangents = ends / np.where(np.abs(distance) > 1e-100, distance, np.inf)
    triangles = np.arctan(tangents) / (2 * math.pi) - special.owens_t(distance, tangents)
    density = np.exp(-(distance**2) / 2) / math.sqrt(2 * math.pi) * np.diff(special.ndtr(ends), axis=0)[0]
    integrals = np.zeros_like(planes)
    np.add.at(integrals, edges.region, np.column_stack([triangles[1] - triangles[0], -outward * density[:, None]]))
    return np.where(integrals[:, :1] > _ROUNDING, integrals[:, : frame.rank + 1], 0.0)


def _around(corners: list[_Corner]) -> list[tuple[_Corner, _Corner]]:
    return list(zip(corners, corners[1:] + corners[:1], strict=True))


def _clip(corners: list[_Corner], excess: list[float]) -> list[_Corner]:
    """The part of a convex polygon on which the plane `excess` is not positive."""
    height, by_x, by_y = excess
    kept = []
    for (x, y, shared), (next_x, next_y, _) in _around(corners):
        here, there = height + by_x * x + by_y * y, height + by_x * next_x + by_y * next_y
        if here <= 0:
            kept.append((x, y, shared))
        if (here <= 0) != (there <= 0):
            share = here / (here - there)
            kept.append((x + share * (next_x - x), y + share * (next_y - y), shared or here <= 0))
    return kept
