"""CVXPY constraints that keep a law, a vector of probabilities on rising points, in each kind of set."""

from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from formulations.arrays import Array
from formulations.expectation.core import Core, incidence
from formulations.expectation.transport import Ball


def placed(law: Any, points: Array, others: Array) -> tuple[Any, list[Any]]:
    """A law on `points` as one on `others`, and the constraint that it has no mass elsewhere."""
    shared = np.isin(points, others)
    places = others.searchsorted(points[shared]), np.flatnonzero(shared)
    matrix = sparse.csr_array((np.ones(shared.sum()), places), shape=(len(others), len(points)))
    return matrix @ law, [] if shared.all() else [law[np.flatnonzero(~shared)] == 0]


def in_core(law: Any, core: Core) -> list[Any]:
    """Each focal set's mass is shared out among its states: a variable for each state of each focal set."""
    total, constraints = core.single, []
    if core.nested.any():  # the sets {0, …, k} together put at least their own mass on the states up to k
        chain = cp.Variable(core.size, name="chain")
        constraints += [chain >= 0, cp.cumsum(chain) >= core.nested.cumsum(), cp.sum(chain) == core.nested.sum()]
        total = total + chain
    if len(core.masses):
        shares, places = cp.Variable(len(core.members), name="share"), np.arange(len(core.members))
        by_set = sparse.csr_array((np.ones(len(places)), (core.owners, places)))
        by_state = sparse.csr_array((np.ones(len(places)), (core.members, places)), shape=(core.size, len(places)))
        constraints += [shares >= 0, by_set @ shares == core.masses]
        total = total + by_state @ shares
    return [*constraints, law == total]


def above_beliefs(law: Any, core: Core) -> list[Any]:
    """Each event is at least as probable as it is believed: a row for each event."""
    return [sparse.csr_array(incidence(core.size)[1:-1], dtype=float) @ law >= core.beliefs()[1:-1]] * (core.size > 1)


def in_kullback_leibler(law: Any, reference: Array, radius: float) -> list[Any]:
    return [cp.sum(cp.rel_entr(law, reference)) <= radius]


def in_chi_squared(law: Any, reference: Array, radius: float) -> list[Any]:
    return [cp.norm(cp.multiply(law - reference, reference**-0.5)) <= np.sqrt(radius)]


def in_total_variation(law: Any, reference: Array, radius: float) -> list[Any]:
    return [cp.norm1(law - reference) <= 2 * radius]


def in_ball(law: Any, points: Array, ball: Ball) -> list[Any]:
    """Type 1 bounds the area between the distribution functions; type 2 has a variable for each move."""
    unit = ball.radius or ball.size or 1.0
    if ball.power == 1:
        both = np.union1d(points, ball.samples)
        centre = np.bincount(both.searchsorted(ball.samples), ball.weights, len(both))
        gaps = cp.abs(cp.cumsum(placed(law, points, both)[0] - centre))
        return [np.diff(both, append=both[-1]) / unit @ gaps <= ball.radius / unit]
    moves = cp.Variable((len(ball.samples), len(points)), name="move")
    spent = cp.sum(cp.multiply(((points - ball.samples[:, None]) / unit) ** 2, moves))
    return [
        moves >= 0,
        cp.sum(moves, axis=1) == ball.weights,
        cp.sum(moves, axis=0) == law,
        spent <= ball.radius / unit,
    ]


def in_band(law: Any, points: Array, edges: Array, least: Array, most: Array) -> list[Any]:
    below = cp.hstack([np.zeros(1), cp.cumsum(law)])
    return [below[points.searchsorted(edges, "right")] >= least, below[points.searchsorted(edges)] <= most]


def listed(law: Any, states: Array) -> tuple[Any, list[Any]]:
    """The law as a probability for each entry of `states`, in which a state may repeat, and what links the two."""
    if len(states) == law.size:
        return law[states], []
    own = cp.Variable(len(states), name="listed")
    return own, [own >= 0, sparse.csr_array((np.ones(len(states)), (states, np.arange(len(states))))) @ own == law]


def in_limits(law: Any, table: Array, low: Array, high: Array) -> list[Any]:
    """low ≤ table·law ≤ high, where a limit may be infinite."""
    equal = low == high
    above, below = np.isfinite(low) & ~equal, np.isfinite(high) & ~equal
    return [
        *(row @ law == limit for row, limit in zip(table[equal], low[equal], strict=True)),
        *(row @ law >= limit for row, limit in zip(table[above], low[above], strict=True)),
        *(row @ law <= limit for row, limit in zip(table[below], high[below], strict=True)),
    ]
