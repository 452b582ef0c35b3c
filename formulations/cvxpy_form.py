"""A CVXPY problem whose first variable is the decision."""

from dataclasses import dataclass
from typing import Any

import cvxpy as cp
import numpy as np

from formulations.pieces import Domain


@dataclass(frozen=True, eq=False)
class ConvexProgram:
    """`problem` maximises over the vector `decision`, in the caller's own units, and over its other variables."""

    problem: Any
    decision: Any


def declare(domain: Domain, name: str = "order") -> tuple[Any, list[Any]]:
    """A variable for the decision, and the constraints that keep it in the domain, whole numbers aside."""
    decision = cp.Variable(domain.size, name=name)
    below, above = np.flatnonzero(np.isfinite(domain.low)), np.flatnonzero(np.isfinite(domain.high))
    constraints = [decision[below] >= domain.low[below]] if below.size else []
    if above.size:
        constraints.append(decision[above] <= domain.high[above])
    if len(domain.limits):
        constraints.append(domain.rows @ decision <= domain.limits)
    return decision, constraints
