"""The lowest expectation of f over a convex set of laws that also meet  low ≤ E[g] ≤ high,  by column generation.

The master program mixes the laws found so far. Its dual is

    maximise  t + low·y⁺ − high·y⁻   such that   t + E_j[g]·y ≤ E_j[f] for each law j,   y = y⁺ − y⁻,

and the set's own lowest expectation of f − y·g gives the next law and a lower bound. The caller scales f and each g
to a range of about one. The multipliers are kept in a box, which grows while the mixture breaks a constraint.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from formulations.arrays import Array
from formulations.errors import NotCertified
from formulations.linear import LinearProgram, open_session

MET = 1e-9  # a constraint that is broken by no more than this is met
_CLOSED = 1e-11
_BOXES = 4.0 ** np.arange(1, 13)
_MOST_STEPS = 5000


class Column(NamedTuple):
    """A law, with its E[f] and E[g], and whether it stands for a limit of laws whose mass goes ever further out."""

    value: float
    moments: Array
    law: Any
    escapes: bool


# From y to the minimiser of E[f − y·g], a lower bound on that minimum, and the caller's evidence.
Pricing = Callable[[Array], tuple[Column, float, Any]]


@dataclass(frozen=True, eq=False)
class Mixture:
    """Laws and their weights, by how much they break the constraints, and the best bound with its y and evidence."""

    columns: list[Column]
    weights: Array
    excess: float
    lower: float
    multipliers: Array
    evidence: Any


def nearest_mixture(price: Pricing, columns: Sequence[Column], low: Array, high: Array) -> Mixture:
    """For f = 0: a mixture that meets the constraints, or else a positive bound that proves there is none."""
    found = _Master(columns, low, high).run(price, 1.0)
    if found.excess > MET and found.lower <= MET / 2:
        raise NotCertified("it could not be decided whether any law meets the constraints")
    return found


def lowest_mixture(price: Pricing, columns: Sequence[Column], low: Array, high: Array) -> Mixture:
    """The best mixture, starting from columns of which some mixture meets the constraints."""
    master = _Master(columns, low, high)
    for box in _BOXES:
        found = master.run(price, box)
        if found.excess <= MET:
            return found
    raise NotCertified("the constraints touch the set only at its edge, where they have no multipliers")


class _Master:
    def __init__(self, columns: Sequence[Column], low: Array, high: Array) -> None:
        self._columns, self._low, self._high = list(columns), low, high
        self._stated = np.isfinite(np.append(low, high))
        self._gains = np.where(self._stated, np.append(low, -high), 0.0)
        free = np.full(len(self._gains) + 1, np.inf)
        self._session = open_session(LinearProgram(np.append(1.0, self._gains), *_rows(columns), -free, free))
        self._best: tuple[float, Array, Any] = (-np.inf, low, None)

    def run(self, price: Pricing, box: float) -> Mixture:
        self._session.set_bounds(np.append(-np.inf, 0.0 * self._gains), np.append(np.inf, box * self._stated))
        last = None
        for _ in range(_MOST_STEPS):
            found = self._session.solve()
            parts = np.maximum(found.values[1:], 0.0)
            multipliers = parts[: len(self._low)] - parts[len(self._low) :]
            if last is not None and np.array_equal(multipliers, last):
                return self._mixture(found.duals)
            column, bound, evidence = price(multipliers)
            if bound + self._gains @ parts > self._best[0]:
                self._best = float(bound + self._gains @ parts), multipliers, evidence
            reduced = column.value - column.moments @ multipliers - found.values[0]
            if min(found.objective - self._best[0], -reduced) <= _CLOSED:
                return self._mixture(found.duals)
            self._columns.append(column)
            self._session.add_rows(*_rows([column]))
            last = multipliers
        raise NotCertified(f"column generation did not settle in {_MOST_STEPS} steps")

    def _mixture(self, duals: Array) -> Mixture:
        used = np.flatnonzero(duals > 1e-14)
        columns = [self._columns[place] for place in used]
        weights = duals[used] / _sizes(columns)
        weights /= weights.sum()
        moments = weights @ np.array([column.moments for column in columns])
        return Mixture(
            columns, weights, float(np.maximum(self._low - moments, moments - self._high).max()), *self._best
        )


def _rows(columns: Sequence[Column]) -> tuple[Array, Array, Array]:
    moments, values = np.array([each.moments for each in columns]), np.array([each.value for each in columns])
    sizes, matrix = _sizes(columns), np.column_stack([np.ones(len(values)), moments, -moments])
    return matrix / sizes[:, None], np.full(len(values), -np.inf), values / sizes


def _sizes(columns: Sequence[Column]) -> Array:
    """What each law's row is divided by: one with huge moments then has entries as far above one as below."""
    return np.sqrt(np.abs([each.moments for each in columns]).max(axis=1, initial=1.0))
