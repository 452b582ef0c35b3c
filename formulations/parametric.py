"""The value function H(d) = max over x in a domain of pieces(x, d), as a minimum of affine functions of d.

Each dual solution of that linear program gives one affine function above H. They are added until their minimum meets
H at all its own corners, the corners at infinity included. As H is concave, the two are then equal.
"""

from dataclasses import replace
from itertools import combinations

import numpy as np

from formulations.arrays import Array
from formulations.curves import lower_envelope
from formulations.cutting_plane import Cut, Master, interval
from formulations.errors import NotCertified, Unbounded
from formulations.pieces import Domain, Pieces

_ROUNDING = 1e-11
_MOST_PLANES = 200


def value_function(pieces: Pieces, domain: Domain, support: tuple[float, float], size: float, sizes: Array) -> Pieces:
    """H where each coordinate of d is in `support`, as pieces that ignore the decision. Whole numbers are relaxed.

    `size` and `sizes` are the orders of magnitude of d and of the variables.
    """
    table = np.column_stack([pieces.slopes, pieces.offsets])
    if domain.size == 1 and pieces.slopes.ndim == 1:
        planes = _of_one_variable(table, pieces.gradients[:, 0], *interval(domain, domain.low, 0))
        breaks, lines = lower_envelope(planes[:, 0], planes[:, 1])
        last = breaks.searchsorted(support[1], "left")
        planes = planes[lines[min(breaks.searchsorted(support[0], "right"), last) : last + 1]]
    else:
        planes = _by_corners(table, pieces.gradients, domain, support, size, sizes)
    slopes = planes[:, :-1].reshape(-1, *pieces.slopes.shape[1:])
    return Pieces(slopes, np.zeros((len(planes), domain.size)), planes[:, -1])


def _of_one_variable(table: Array, gradients: Array, low: float, high: float) -> Array:
    """All the dual's vertices: each piece at its best limit, and each level mixture of a rising and a falling one."""
    up, down = gradients > 0, gradients < 0
    alone = table.copy()
    alone[:, -1] += gradients * np.where(up, high, np.where(down, low, 0.0))
    rise, fall = gradients[up, None, None], -gradients[None, down, None]
    mixed = (fall * table[up, None] + rise * table[None, down]) / (rise + fall)
    planes = np.vstack([alone[np.isfinite(alone[:, -1])], mixed.reshape(-1, table.shape[1])])
    if not len(planes):
        raise Unbounded("every piece rises without limit")
    return planes


def _by_corners(
    table: Array, gradients: Array, domain: Domain, support: tuple[float, float], size: float, sizes: Array
) -> Array:
    """A point is a ray (d / size, 1), and a direction one with 0 in the last place."""
    dimension = table.shape[1] - 1
    units = np.append(np.full(dimension, size), 1.0)
    height = float(max(np.abs(table * units).max(), np.abs(gradients * sizes).max())) or 1.0
    origin = Cut(np.zeros(domain.size), np.zeros(domain.size), 0.0, 0.0, 0.0, 0.0)

    def master(ray: Array) -> Master:
        low, high = (end * np.where(np.isfinite(end), ray[-1], 1.0) for end in (domain.low, domain.high))
        scaled = replace(domain, low=low, high=high, limits=domain.limits * ray[-1])
        heights = table @ (ray * units)
        cuts = [replace(origin, gradient=row, value=value) for row, value in zip(gradients, heights, strict=True)]
        return Master(cuts, scaled, origin, sizes, height)

    def tangent(ray: Array) -> Array:
        multipliers = master(ray).peak(None)[1]
        offset = master(np.eye(dimension + 1)[-1]).rise(multipliers, domain)
        if not np.isfinite(offset):
            raise NotCertified("the multipliers of the parametric program prove no bound")
        return np.append(multipliers[: len(table)] @ table[:, :-1], offset)

    inner = np.clip(size, *support) if np.isinf(support).any() else np.mean(support)
    planes = tangent(np.append(np.full(dimension, inner / size), 1.0))[None]
    walls = _walls(dimension, support[0] / size, support[1] / size)
    while len(planes) <= _MOST_PLANES:
        known = len(planes)
        for ray in _corners(planes * units / height, walls):
            plane = tangent(ray)
            if plane @ (ray * units) < (planes @ (ray * units)).min() - _ROUNDING * height:
                planes = np.vstack([planes, plane])
        if len(planes) == known:
            return planes
    raise NotCertified(f"the value function has more than {_MOST_PLANES} pieces")


def _walls(dimension: int, low: float, high: float) -> Array:
    """The rows w with w·ray ≥ 0 on the support."""
    axes, last = np.eye(dimension + 1)[:-1], np.eye(dimension + 1)[-1:]
    sides = [sign * (axes - end * last) for sign, end in ((1, low), (-1, high)) if np.isfinite(end)]
    walls = np.vstack([last, *sides])
    return walls / np.linalg.norm(walls, axis=1, keepdims=True)


def _corners(planes: Array, walls: Array) -> Array:
    """Rays among which are all the corners of the planes' minimum, in each orthant of the support."""
    dimension = planes.shape[1] - 1
    pairs = np.array(list(combinations(range(len(planes)), 2)), dtype=int).reshape(-1, 2)
    edges = np.vstack([planes[pairs[:, 0]] - planes[pairs[:, 1]], walls, np.eye(dimension + 1)[:-1]])
    chosen = np.array(list(combinations(range(len(edges)), dimension)))
    rays = np.linalg.svd(edges[chosen])[2][:, -1]
    rays, chosen = np.vstack([rays, -rays]), np.vstack([chosen, chosen])
    rays[np.abs(rays) < 1e-14] = 0.0
    heights = rays @ planes.T
    lowest = heights <= heights.min(axis=1, keepdims=True) + 1e-9
    real = np.column_stack([lowest[:, pairs[:, 0]], np.ones((len(rays), len(edges) - len(pairs)), dtype=bool)])
    rays = rays[np.take_along_axis(real, chosen, axis=1).all(axis=1) & (rays @ walls.T >= -1e-13).all(axis=1)]
    return rays[np.unique(rays.round(12) + 0.0, axis=0, return_index=True)[1]]
