"""The direction in which multipliers are moved to make a nearly feasible dual curve feasible at the far ends."""

import numpy as np

from formulations.arrays import Array
from formulations.linear import LinearProgram, open_session


def guard(ends: Array, low: Array, high: Array) -> Array:
    """A small change within the signs that `low` and `high` allow, which lowers the curve at each end if any can.

    `ends` has a row for each end of the support, with each column's function there.
    """
    count, ends = len(low), ends / np.abs(ends).max(axis=1, keepdims=True)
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
