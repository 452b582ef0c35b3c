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


def solve_fractiles(pieces: Pieces, domain: Domain, isf: Function) -> Fractiles | None:
    """The solution for the law whose upper quantiles `isf` gives, or None if the conditions do not come apart."""
    gains = _gains(pieces)
    simple = domain.size == 1 or not (domain.low.any() or np.isfinite(domain.high).any())
    if gains is None or not simple or len(domain.limits) or (pieces.gradients[np.argmax(pieces.slopes)] >= 0).any():
        return None
    # The lines are listed backwards, so that of two equal variables the first stays at zero.
    costs = -pieces.gradients[np.argmax(pieces.slopes)]
    tails, lines = lower_envelope(-np.append(gains, 0.0)[::-1], np.append(costs, 0.0)[::-1])
    used = tails < 1 - 1e-12
    if not used.any():
        return Fractiles(domain.low, np.empty(0), 0.0) if np.isfinite(domain.low).all() else None
    tails, variables = tails[used][::-1], domain.size - lines[1:][used][::-1]
    *levels, reach = isf(np.append(tails, tails[-1] / 2))
    quantiles, decision = np.array(levels), np.zeros(domain.size)
    decision[variables] = quantiles if domain.size == 1 else np.diff(np.maximum(quantiles, 0.0), prepend=0.0)
    return Fractiles(decision.clip(domain.low, domain.high), quantiles, float(reach))


def _gains(pieces: Pieces) -> Array | None:
    """s[start[i]] − s[last] for each variable, if the pieces have the form above."""
    order = np.argsort(-pieces.slopes)
    drops = -np.diff(pieces.slopes[order])
    if not len(drops) or not drops.all() or np.ptp(pieces.offsets):
        return None
    shares = np.diff(pieces.gradients[order], axis=0) / drops[:, None]
    counted = shares > 0.5
    if np.abs(shares - counted).max() > 1e-9 or (counted[:-1] > counted[1:]).any():
        return None
    return drops @ counted
