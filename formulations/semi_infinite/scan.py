"""The lowest points of a residual that holds a callable: a dense scan, then a zoom on each dip."""

import numpy as np

from formulations.arrays import Array
from formulations.semi_infinite.dual import Dual

_DIPS = 24  # followed in each cell, the deepest first
_CLOSE = 1e-7  # of the local length
_ZOOM = np.linspace(0, 1, 33)
_MOST_ZOOMS = 16


def dips(dual: Dual, rows: Array) -> tuple[Array, Array]:
    """The cells, and the points in them, at which the residual has a local minimum.

    Close points that rounding cannot rank all count. Those at a kink are such, and a dip may lie on each side of it.
    """
    (outcomes, values), rounding = dual.scan, 1e-14 + 4 * dual.conditions.resolution
    is_close = np.diff(outcomes) < max(_CLOSE, rounding) * dual.basis.length(outcomes[1:])
    crowded = np.flatnonzero(np.append(is_close, False) | np.append(False, is_close))
    parts = []
    for cell, (first, last) in enumerate(zip(*_places(dual), strict=True)):
        residual = values[first:last] @ rows[cell]
        padded = np.concatenate([residual[1:2], residual, residual[-2:-1]]) if last - first > 1 else residual[[0, 0, 0]]
        before, after = padded[:-2], padded[2:]
        lowered, close = residual.copy(), crowded[(first <= crowded) & (crowded < last)]
        lowered[close - first] -= rounding * (np.abs(values[close]) @ np.abs(rows[cell]))
        found = np.flatnonzero((lowered <= before) & (lowered <= after))
        rise = (before + after - 2 * residual)[found]
        found = np.union1d(found[np.argsort(residual[found] - rise)[:_DIPS]], residual.argmin()) + first
        parts.append((np.full(len(found), cell), found, np.maximum(found - 1, first), np.minimum(found + 1, last - 1)))
    cells, *places = (np.concatenate(each) for each in zip(*parts, strict=True))
    return cells, _zoom(dual, rows[cells], *(outcomes[each] for each in places))


def drifts_down(dual: Dual, rows: Array, upwards: bool) -> bool:
    """Whether a residual still falls at the far end of the scan, fast enough to matter if it went on."""
    outcomes, values = dual.scan
    places = dual.conditions.trend(outcomes, upwards)
    residuals = rows @ values[places].T
    before, last = (residuals / dual.conditions.cap(outcomes[places])).T
    return bool(((residuals[:, 1] < residuals[:, 0]) & (last + 1e3 * (last - before) < -1e-10)).any())


def _places(dual: Dual) -> tuple[list[int], list[int]]:
    outcomes = dual.scan[0]
    return outcomes.searchsorted(dual.starts).tolist(), outcomes.searchsorted(dual.ends, "right").tolist()


def _zoom(dual: Dual, rows: Array, best: Array, low: Array, high: Array) -> Array:
    """Narrow each bracket until the residual is level across it, or its ends are neighbouring floats."""
    best, going = best.copy(), np.arange(len(best))
    for _ in range(_MOST_ZOOMS):
        grid = np.minimum(low[:, None] + (high - low)[:, None] * _ZOOM, high[:, None])
        grid = np.column_stack([best[going], grid])
        terms = dual.basis.values(grid.ravel()).reshape(*grid.shape, -1) * rows[going, None]
        residuals = terms.sum(axis=2)
        best[going] = grid[np.arange(len(going)), residuals.argmin(axis=1)]
        step = (high - low) * _ZOOM[1]
        level = np.ptp(residuals, axis=1) <= 1e-13 * np.abs(terms[:, 0]).sum(axis=1) + 1e-15
        more = ~level & (step > np.spacing(best[going]) / 2)
        low, high = np.maximum(best[going] - step, low)[more], np.minimum(best[going] + step, high)[more]
        if not (going := going[more]).size:
            break
    return best
