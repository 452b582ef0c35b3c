"""Newton's method for the complementarity system

    low ≤ x ≤ high  ⊥  x − T(x),    which holds exactly where the residual  clip(T(x), low, high) − x  is zero.

The residual is semismooth. T must not expand distances in the 1-norm. Then half a step to clip(T(x)) never raises the
residual's 1-norm and converges by itself, so it stands in for any Newton step that fails to lower that norm.
"""

from collections.abc import Callable
from typing import Any, Protocol

import numpy as np

from formulations.arrays import Array, Function

_MOST_STEPS = 300
_PATIENCE = 12  # steps without a fall in the residual, after which rounding is taken to have stopped the search
_LENGTHS = (1.0, 0.5, 0.25)
_MEMORY = 8  # secants
_FALL = 0.5  # the ratio of one term of a series to the last, on average, up to which it is summed
_ROUNDING = 1e-15


class Direction(Protocol):
    def __call__(self, point: Array, residual: Array, free: Array) -> Array:
        """A step towards a zero of the residual, from the last point at which T was taken.

        `free` marks the entries that the clip leaves alone.
        """


def solve(target: Function, low: Array, high: Array, start: Array, direction: Direction, tolerance: Array) -> Array:
    """clip(T) at the best point found. It may have missed `tolerance`: the caller certifies it."""

    def judged(point: Array) -> tuple[Array, Array, Array, float]:
        wanted = target(point)
        reply = np.clip(wanted, low, high)
        return point, reply, reply == wanted, float(np.maximum(np.abs(reply - point) - tolerance, 0.0).sum())

    point, reply, free, miss = judged(np.clip(start, low, high))
    best, least, idle = reply, miss, 0
    for _ in range(_MOST_STEPS):
        if not miss > 0 or idle > _PATIENCE:
            break
        step = direction(point, reply - point, free)
        trials = (judged(np.clip(point + length * step, low, high)) for length in _LENGTHS if np.isfinite(step).all())
        better = next((trial for trial in trials if trial[-1] < (1 - 1e-4) * miss), None)
        point, reply, free, miss = better or judged((point + reply) / 2)
        best, least, idle = (reply, miss, 0) if miss < least else (best, least, idle + 1)
    return best


class Tangent:
    """The Newton step, where T's generalised Jacobian is a dense or sparse `matrix` with its rows and columns scaled.

    `linearised` gives, at a point, T and the factors of the rows and of the columns.
    """

    def __init__(self, matrix: Any, linearised: Callable[[Array], tuple[Array, Array, Array]]) -> None:
        self._matrix, self._linearised = matrix, linearised

    def target(self, point: Array) -> Array:
        """T at a point, which is also the one that the next step starts from."""
        wanted, *self._factors = self._linearised(point)
        return wanted

    def __call__(self, point: Array, residual: Array, free: Array) -> Array:
        rows, columns = self._factors[0] * free, self._factors[1].astype(float)
        if (step := _series(lambda term: rows * (self._matrix @ (columns * term)), residual)) is not None:
            return step
        jacobian = self._matrix * rows[:, None] * columns
        if not isinstance(jacobian, np.ndarray):
            return _sparse_step(jacobian.tocsr(), residual)
        try:
            return np.linalg.solve(np.eye(len(point)) - jacobian, residual)
        except np.linalg.LinAlgError:
            return residual / 2


class Secant:
    """The quasi-Newton step that fits T's Jacobian to the last few residuals: Anderson's method."""

    def __init__(self) -> None:
        self._history: list[tuple[Array, Array]] = []

    def __call__(self, point: Array, residual: Array, free: Array) -> Array:
        self._history = [*self._history[-min(_MEMORY, len(point)) :], (point, residual)]
        moves, changes = np.diff(np.array(self._history), axis=0).transpose(1, 2, 0)
        if not moves.size:
            return residual
        return residual - (moves + changes) @ np.linalg.lstsq(changes, residual, rcond=1e-12)[0]


def _series(jacobian: Function, residual: Array) -> Array | None:
    """The step as the sum of Jᵏ·residual over k, if the terms fall so fast that this is cheaper than a linear solve."""
    step = term = residual
    size = allowed = float(residual.dot(residual))
    while allowed > 0:
        term = jacobian(term)
        step, left = step + term, float(term.dot(term))
        if left <= _ROUNDING**2 * size:
            return step
        if not left < 100 * (allowed := allowed * _FALL**2):
            break
    return None


def _sparse_step(jacobian: Any, residual: Array) -> Array:
    """GMRES is quick on a well-mixed graph, where a factorisation fills in; on chains and rings it is the reverse."""
    import scipy.sparse
    from scipy.sparse.linalg import gmres, splu

    jacobian.eliminate_zeros()
    matrix: Any = scipy.sparse.eye_array(len(residual), format="csr") - jacobian
    step, _ = gmres(matrix, residual, rtol=1e-9, atol=0.0, restart=20, maxiter=5)
    if np.linalg.norm(matrix @ step - residual) <= 0.01 * np.linalg.norm(residual):
        return step
    try:
        return splu(matrix.tocsc()).solve(residual)
    except RuntimeError:
        return residual / 2
