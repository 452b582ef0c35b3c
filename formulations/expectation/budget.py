"""The lowest expectation under one convex constraint, spent(law) ≤ budget, through its Lagrangian dual

    maximise over λ ≥ 0:   min over laws of (E[f] + λ·spent(law)) − λ·budget.

Any λ gives a lower bound. The two minimisers on either side of the best λ mix into a law that spends the budget.
Between its jumps, what is spent is close to a power of λ, so the search takes secants in logarithms. It lands on a
jump by the corner at which the dual's tangents meet.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from formulations.arrays import Array
from formulations.errors import NotCertified

_FREE = 1e-14  # of its usual size: a multiplier that stands for zero, so that one can divide by it
_EXACT = 1e-12  # of the budget, or of the multiplier: a difference that counts as none
_CLOSED = 2e-15  # of the scale: a gap that rounding explains
_MOST_STEPS = 200


class Response(NamedTuple):
    """The minimiser for one λ, what it spends, the minimum itself, and the size of that minimum's terms."""

    plan: Array
    spent: float
    minimum: float
    scale: float


@dataclass(frozen=True, eq=False)
class Spending:
    """The best multiplier, the bound that it proves, and the plans to mix. They leave `unspent` of the budget."""

    multiplier: float
    lower: float
    plans: list[Array]
    shares: Array
    unspent: float = 0.0


class _Trial(NamedTuple):
    """The dual at one λ: its value, its slope, and log(spent / budget)."""

    at: float
    bound: float
    slope: float
    excess: float
    response: Response

    @property
    def expectation(self) -> float:
        """E[f] under the minimiser, at which the dual's tangent starts."""
        return self.response.minimum - self.at * self.response.spent


def spend(respond: Callable[[float], Response], budget: float, size: float, least: float = 0.0) -> Spending:
    """Solve the dual for a positive budget over λ ≥ least, where λ is of the order of `size`."""
    low = max(least, _FREE * size)
    at, trials, over, under, widths = max(size, low), list[_Trial](), list[_Trial](), list[_Trial](), list[float]()
    for _ in range(_MOST_STEPS):
        response = respond(at)
        excess = math.log(max(response.spent / budget, 1e-300))
        trial = _Trial(at, response.minimum - at * budget, response.spent - budget, excess, response)
        if abs(excess) <= _EXACT or (at == low and excess < 0):
            unspent = -trial.slope if excess < -_EXACT else 0.0
            return Spending(at if at > low else least, trial.bound, [response.plan], np.ones(1), unspent)
        trials.append(trial)
        (over if excess > 0 else under).append(trial)
        if not (over and under):
            at = max(at * math.exp(_outwards(trials)), low)
            continue
        left, right = over[-1], under[-1]
        widths.append(math.log(right.at / left.at))
        shares = np.array([-right.slope, left.slope]) / (left.slope - right.slope)
        corner = (right.expectation - left.expectation) / (left.slope - right.slope)
        best = left if left.bound > right.bound else right
        gap = best.slope * (corner - best.at)
        side = over if excess > 0 else under
        at = _secant(*(side[-2:] if len(side) > 1 else (left, right)))
        smooth = left.at < at < right.at and abs(corner - best.at) > 1e-9 * (right.at - left.at)
        if widths[-1] <= _EXACT or (not smooth and gap <= _CLOSED * (best.response.scale + best.at * budget)):
            return Spending(best.at, best.bound, [left.response.plan, right.response.plan], shares)
        if smooth and left.at < (latest := _secant(*trials[-2:])) < right.at:
            at = latest
        stalled = len(widths) > 3 and widths[-1] > widths[-4] / 2 and abs(excess) > abs(trials[-3].excess) / 10
        at = at if smooth else corner
        if stalled or not left.at < at < right.at:
            at = math.sqrt(left.at) * math.sqrt(right.at)
    raise NotCertified(f"the search for the multiplier of the radius did not settle in {_MOST_STEPS} steps")


def _secant(first: _Trial, second: _Trial) -> float:
    """Where the budget would be met if what is spent were a power of λ."""
    change = second.excess - first.excess
    step = -second.excess * math.log(second.at / first.at) / change if change else math.nan
    return second.at * math.exp(step) if abs(step) < 100 else math.nan


def _outwards(trials: list[_Trial]) -> float:
    """The next step in log λ while all trials lie on one side. The first takes what is spent to fall as 1/λ²."""
    last, count = trials[-1], len(trials)
    longest = min(2.0 ** (count - 1), 30.0)
    step = abs(last.excess / 2 if count == 1 else math.log(_secant(*trials[-2:]) / last.at))
    return math.copysign(min(step * 4 ** max(count - 6, 0), longest) if step > 0 else longest, last.excess)
