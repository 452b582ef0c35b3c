"""The direction in which multipliers are moved to make a nearly feasible dual curve feasible at the far ends."""

import numpy as np

from formulations.arrays import Array
from formulations.linear import LinearProgram, open_session

_NEAR = 10.0  # the size of the functions at an end where lowering the whole curve will do


def guard(ends: Array, low: Array, high: Array) -> Array:
    """A small change within the signs that `low` and `high` allow, which lowers the curve at each end if any can.

    `ends` has a row for each end of the support, with each column's function there.
    """
    count, sizes = len(low), np.abs(ends).max(axis=1, keepdims=True)
    ends = ends / sizes
    falls = np.where(np.where(ends[1] > 0, low < 0, high > 0), np.abs(ends[1]), 0.0)
    if sizes[0] < _NEAR < sizes[1] and falls.max() > 0.5:  # only the high end is far, and one column lowers it
        return -np.eye(count)[falls.argmax()] / ends[1, falls.argmax()]
    program = LinearProgram(
        objective=np.concatenate([np.full(2 * count, -1e-6), np.ones(2)]),
        matrix=np.hstack([ends, -ends, np.eye(2)]),
        row_low=np.full(2, -np.inf),
        row_high=np.zeros(2),
        low=np.zeros(2 * count + 2),
        high=np.concatenate([np.minimum(high, 1e3), np.minimum(-low, 1e3), np.ones(2)]),
    )
    values = open_session(program).solve().values
    return values[:count] - values[count:-2]
