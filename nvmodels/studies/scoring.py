"""Judging series of daily profits."""

import math

import numpy as np
from scipy.special import stdtrit

from formulations.arrays import Array


def mean_with_interval(series: Array, memory: int) -> tuple[float, float, float]:
    """The mean and its 95% interval, for a series whose terms may be related up to about `memory` steps apart.

    The variance is Newey and West's. The degrees of freedom are those that its triangular weights leave.
    """
    size, mean = len(series), float(series.mean())
    if size < 2:
        return mean, math.nan, math.nan
    span = 1 + min(max(memory, round(size ** (1 / 3))), (size - 1) // 4)
    sums = np.convolve(series - mean, np.ones(span))
    error = math.sqrt(sums @ sums / (span * size * (size - span)))
    half = float(stdtrit(min(size - 1, 1.5 * size / span), 0.975)) * error
    return mean, mean - half, mean + half


def leaders(profits: Array) -> Array:
    """For each day, and for the day after the last, the row that earned most before it. Ties go to the first."""
    earned = np.pad(np.cumsum(profits, axis=1), ((0, 0), (1, 0)))
    return (earned >= earned.max(axis=0) - 1e-9 * np.abs(earned).max(axis=0)).argmax(axis=0)
