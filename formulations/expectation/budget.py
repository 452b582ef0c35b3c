"""The lowest expectation under one convex constraint, spent(law) ≤ budget, through its Lagrangian dual

    maximise over λ ≥ 0:   min over laws of (E[f] + λ·spent(law)) − λ·budget.

Any λ gives a lower bound. The two minimisers on either side of the best λ mix into a law that spends the budget.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from formulations import cutting_plane
from formulations.arrays import Array
from formulations.cutting_plane import Cut
from formulations.pieces import Domain

_FREE = 1e-14  # of its usual size: a multiplier that stands for zero, so that one can divide by it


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
    unspent: float


def spend(respond: Callable[[float], Response], budget: float, size: float, least: float = 0.0) -> Spending:
    """Solve the dual over λ ≥ least, where λ is of the order of `size`."""

    def cut(point: Array) -> Cut:
        multiplier = float(point[0])
        response = respond(multiplier)
        bound, slope = response.minimum - multiplier * budget, np.array([response.spent - budget])
        return Cut(point, slope, bound, bound, bound, response.scale + multiplier * budget, response.plan)

    low = max(least, _FREE * size)
    domain = Domain.box(np.array([low]), np.array([np.inf]))
    optimum = cutting_plane.maximise(cut, domain, np.array([size]))
    used = np.flatnonzero(optimum.weights > 0)
    cuts, multiplier = [optimum.cuts[index] for index in used], float(optimum.best.point[0])
    unspent = max(-float(cuts[0].gradient[0]), 0.0) if len(cuts) == 1 else 0.0
    plans = [each.evidence for each in cuts]
    return Spending(
        multiplier if multiplier > low else least, optimum.best.lower, plans, optimum.weights[used], unspent
    )
