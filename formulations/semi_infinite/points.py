"""The points at which a support is sampled: coarsely for the first program, and densely for a scan."""

import numpy as np

from formulations.arrays import Array

_SIDE = np.array([0.2, 0.45, 0.7, 1.0, 1.35, 1.8, 2.4, 3.2, 4.5, 6.5, 10.0, 17.0, 40.0])
_COARSE = np.concatenate([-_SIDE[::-1], [0.0], _SIDE])
_RUNGS = np.concatenate([10 ** np.arange(0.5, 16, 0.25), 10 ** np.arange(16.0, 300.0, 2)])
_TAIL = np.concatenate([np.geomspace(8, 1e4, 400), 10 ** np.arange(4.1, 16, 0.1), 10 ** np.arange(16.0, 101.0)])
_DENSE = np.concatenate([-_TAIL, np.linspace(-8, 8, 1601), _TAIL])
_NEAR = np.concatenate([np.geomspace(1e-12, 1, 120), 10 ** -np.arange(15.0, 300.0, 5)])
_EVEN = np.linspace(0, 1, 1001)


def coarse(centre: float, spread: float, is_straight: bool) -> Array:
    """Straight residuals are lowest at the ends of their cells, and need inner points only to stand in for an end."""
    return centre + spread * (_COARSE[-2:] if is_straight else _COARSE)


def ladder(centre: float, spread: float, low: float, high: float) -> Array:
    """Points that recede geometrically from the centre, and towards zero."""
    return _within([centre + spread * _RUNGS, centre - spread * _RUNGS, centre / _RUNGS], low, high)


def dense(centre: float, spread: float, low: float, high: float, breaks: Array) -> Array:
    """About 3,500 points, closest near the centre and the ends, with both sides of each break."""
    top = high if high < 1e6 * (centre + spread) else 4 * centre
    parts = [centre + spread * _DENSE, low + spread * _NEAR, high - spread * _NEAR, low + (top - low) * _EVEN]
    return _within([*parts, breaks, np.nextafter(breaks, -np.inf), np.nextafter(breaks, np.inf)], low, high)


def _within(parts: list[Array], low: float, high: float) -> Array:
    points = np.unique(np.concatenate([*parts, [low, high]]))
    return points[(low <= points) & (points <= high)]
