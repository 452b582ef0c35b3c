"""The lowest expectation of outcomes f over the laws p within a divergence `radius` of a reference law q.

| divergence | its value | the dual, to be maximised |
| --- | --- | --- |
| Kullback-Leibler | Σ p·log(p/q) | −λ·log Σ q·exp(−f/λ) − λ·radius |
| chi-squared | Σ (p − q)²/q | η − λ − Σ q·((η − f)⁺)²/(4λ) − λ·radius |
| total variation | Σ abs(p − q)/2 | Σ q·min(f, min f + λ) − λ·radius |
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from formulations.arrays import Array
from formulations.expectation.budget import Response, spend


class Tilt(NamedTuple):
    """A law in the ball, the dual's bound, and the multiplier λ of the radius."""

    law: Array
    lower: float
    multiplier: float


def kullback_leibler(outcomes: Array, reference: Array, radius: float) -> Tilt:
    """For a positive radius and reference."""
    excess = outcomes - outcomes.min()

    def respond(multiplier: float) -> Response:
        exponents = np.maximum(excess / -multiplier, -700.0)
        fall = float(reference @ np.expm1(exponents))
        shift = math.log1p(fall) if fall > -0.5 else math.log(reference @ np.exp(exponents))
        logs = exponents - shift
        law = reference * np.exp(logs) * (exponents > -700)
        spent = float(law @ logs - reference @ np.expm1(logs))  # the second sum is zero, and cancels rounding
        return Response(law, spent, -multiplier * shift, -multiplier * shift)

    return _tilt(respond, outcomes, reference, radius)


def chi_squared(outcomes: Array, reference: Array, radius: float) -> Tilt:
    """For a positive radius and reference. The minimiser is q·(η − f)⁺/(2λ), with η such that it sums to one."""
    excess = outcomes - outcomes.min()
    rising = excess.argsort()
    levels, masses = excess[rising], reference[rising].cumsum()
    filled = np.append(0.0, (masses[:-1] * np.diff(levels)).cumsum())  # Σ q·(η − f)⁺ at each η among the outcomes

    def respond(multiplier: float) -> Response:
        last = filled.searchsorted(2 * multiplier, "right") - 1
        ratios = np.maximum(
            (levels[last] - excess) / (2 * multiplier) + (1 - filled[last] / (2 * multiplier)) / masses[last], 0.0
        )
        law, spent = reference * ratios, float(reference @ (ratios - 1) ** 2)
        minimum = float(law @ excess) + multiplier * spent
        return Response(law, spent, minimum, minimum)

    return _tilt(respond, outcomes, reference, radius)


def total_variation(outcomes: Array, reference: Array, radius: float) -> Tilt:
    """The mass `radius` leaves the highest outcomes for the lowest."""
    falling, lowest = np.argsort(-outcomes, kind="stable"), outcomes.argmin()
    falling = falling[outcomes[falling] > outcomes[lowest]]
    above = reference[falling].cumsum()
    taken = np.clip(radius - np.append(0.0, above[:-1]), 0.0, reference[falling])
    law = reference.copy()
    law[falling] -= np.where(above <= radius * (1 + 1e-14), reference[falling], taken)
    law[lowest] += min(radius, above.max(initial=0.0))
    threshold = outcomes[np.append(falling, lowest)[above.searchsorted(radius * (1 + 1e-14), "right")]]
    multiplier = float(threshold - outcomes[lowest])
    return Tilt(law, float(reference @ np.minimum(outcomes, threshold)) - multiplier * radius, multiplier)


def _tilt(respond: Callable[[float], Response], outcomes: Array, reference: Array, radius: float) -> Tilt:
    """Solve a dual whose outcomes are measured from the lowest."""
    lowest = float(outcomes.min())
    excess = outcomes - lowest
    if not (widest := float(excess.max())):
        return Tilt(reference, lowest, 0.0)
    spread = widest * math.sqrt(reference @ ((excess - reference @ excess) / widest) ** 2)
    found = spend(respond, radius, spread / math.sqrt(2 * radius))
    law = found.shares @ np.array(found.plans)
    return Tilt(law / law.sum(), lowest + found.lower, found.multiplier)
