"""The first-order conditions of max E[pieces] under one continuous law, where they come apart.

Sort the pieces by falling slope s[k]. Suppose that piece k gives way to piece k + 1 at b[k], the sum of the variables
x[i] whose `start[i]` is at most k. Then

    E[pieces] = s[last]·E[d] + Σ (s[k] − s[k + 1])·E[min(d, b[k])] + gradients[0]·x + a constant.

A unit of x[i] that d passes with probability S gains (s[start[i]] − s[last])·S + gradients[0][i]. Each unit goes to
the variable that gains most, or to none, and the probabilities at which that choice changes give the b[k].
"""

from dataclasses import dataclass

import numpy as np

from formulations.arrays import Array, Function
from formulations.curves import lower_envelope
from formulations.pieces import Domain, Pieces


@dataclass(frozen=True, eq=False)
class Fractiles:
    """The decision, the quantiles that it came from, and a level that no variable of the smallest optimum passes."""

    decision: Array
    quantiles: Array
    reach: float


def critical_tails(pieces: Pieces, domain: Domain) -> tuple[Array, Array] | None:
    """The variables that some law uses, from the first unit up, and the P(d > b) at which each gives way.

    None if the conditions do not come apart. A lone variable is always listed, whether its tail is in [0, 1] or not.
    """
    gains = _gains(pieces)
    if gains is None or len(domain.limits):
        return None
    losses = -pieces.gradients[np.argmax(pieces.slopes)]
    if domain.size == 1:
        return (np.zeros(1, dtype=int), losses / gains) if gains[0] else None
    if domain.low.any() or np.isfinite(domain.high).any() or (losses < 0).any():
        return None
    # The lines are listed backwards, so that of two equal variables the first stays at zero.
    tails, lines = lower_envelope(-np.append(gains, 0.0)[::-1], np.append(losses, 0.0)[::-1])
    used = tails < 1 - 1e-12
    return domain.size - lines[1:][used][::-1], tails[used][::-1]


def solve_fractiles(pieces: Pieces, domain: Domain, isf: Function) -> Fractiles | None:
    """The solution for the law whose upper quantiles `isf` gives, or None if the conditions do not come apart."""
    found = critical_tails(pieces, domain)
    if found is None or (found[1] <= 0).any():
        return None
    variables, tails = found
    if not (tails < 1 - 1e-12).any():
        return Fractiles(domain.low, np.empty(0), 0.0) if np.isfinite(domain.low).all() else None
    *levels, reach = isf(np.append(tails, tails[-1] / 2))
    quantiles, decision = np.array(levels), np.zeros(domain.size)
    decision[variables] = quantiles if domain.size == 1 else np.diff(np.maximum(quantiles, 0.0), prepend=0.0)
    return Fractiles(decision.clip(domain.low, domain.high), quantiles, float(reach))


def _gains(pieces: Pieces) -> Array | None:
    """s[start[i]] − s[last] for each variable, if the pieces have the form above."""
    if pieces.slopes.ndim > 1:
        return None
    order = np.argsort(-pieces.slopes)
    drops = -np.diff(pieces.slopes[order])
    if not len(drops) or not drops.all() or np.ptp(pieces.offsets):
        return None
    shares = np.diff(pieces.gradients[order], axis=0) / drops[:, None]
    counted = shares > 0.5
    if np.abs(shares - counted).max() > 1e-9 or (counted[:-1] > counted[1:]).any():
        return None
    return drops @ counted
