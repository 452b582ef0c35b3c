"""Bounds recomputed outside the solver: below from multipliers made feasible, above from a feasible law."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from formulations.arrays import Array
from formulations.semi_infinite import roots, scan
from formulations.semi_infinite.dual import Dual
from formulations.semi_infinite.scaling import LOOSENING

_FEASIBLE = 1e-9  # how far a law may miss a scaled condition, or a decision its first-order condition
_DUST = 1e-13
NO_WEIGHT = 1e-15  # the multiplier of a scaled row, below which its point is no atom


@dataclass(frozen=True, eq=False)
class Point:
    """A candidate for both programs: variables of the dual, a law on cells, and multipliers of the side rows."""

    variables: Array
    cells: Array
    outcomes: Array
    probabilities: Array
    side: Array


class Weighed(NamedTuple):
    """A law's scaled rows and their sizes; what it leaves of each variable's objective, and the size of the terms that
    cancel there; and its payoff at a decision of zero.
    """

    rows: Array
    sizes: Array
    reduced: Array
    terms: Array
    payoff: float


@dataclass(frozen=True, eq=False)
class Certificate:
    """lower ≤ the optimum ≤ upper. `variables` are feasible on the whole support, and give `lower`."""

    point: Point
    law: Weighed
    variables: Array
    lower: float
    upper: float
    charge: float = 0.0  # the part of `upper` that pays for what the law misses of the conditions

    @property
    def gap(self) -> float:
        return max(abs(self.upper - self.lower), self.charge)


@dataclass(frozen=True, eq=False)
class Lows:
    """The points at which the residuals may be lowest, and whether one falls past an open end of the support."""

    cells: Array
    outcomes: Array
    residuals: Array
    escapes: bool

    @property
    def shortfall(self) -> float:
        return math.inf if self.escapes or np.isnan(least := self.residuals.min()) else -float(least)


def lows(dual: Dual, variables: Array) -> Lows:
    rows, basis, every = dual.residuals(variables), dual.basis, np.arange(len(dual.starts))
    if basis.callables:
        cells, outcomes = scan.dips(dual, rows)
    else:
        cells, outcomes = roots.stationary_points(basis, rows, dual.starts, dual.ends)
        cells, outcomes = np.concatenate([cells, every, every]), np.concatenate([outcomes, dual.starts, dual.ends])
    escapes = False
    for upwards, is_open in zip((False, True), dual.conditions.is_open, strict=True):
        if is_open:
            outer = rows[dual.ends == dual.ends.max() if upwards else dual.starts == dual.starts.min()]
            if basis.callables:
                escapes |= scan.drifts_down(dual, outer, upwards)
            else:
                escapes |= roots.falls_without_limit(basis, outer, upwards)
    return Lows(cells, outcomes, (rows[cells] * basis.values(outcomes)).sum(axis=1), escapes)


def certify(dual: Dual, point: Point, worth: float) -> Certificate:
    """The bounds that a candidate proves. No effort goes into a repair that would cost more than `worth`."""
    variables = np.minimum(np.maximum(point.variables, dual.low), dual.high)
    law = _weighed(dual, point)
    upper, charge = _upper_bound(dual, law, variables)
    is_outside = (
        len(dual.limits) and (dual.side @ variables > dual.limits + _FEASIBLE * (1 + np.abs(dual.limits))).any()
    )
    if upper == math.inf or is_outside:
        return Certificate(point, law, variables, -math.inf, math.inf)
    conditions = dual.conditions  # the stated numbers lie well inside a loosened condition, which the bound may use
    credit = (LOOSENING - 1) * float(np.abs(variables[dual.decisions :]) @ (conditions.noise * conditions.is_loosened))
    variables, lower = _repair(dual, variables, worth + credit)
    return Certificate(point, law, variables, max(lower, min(lower + credit, upper)), upper, charge)


def _repair(dual: Dual, variables: Array, worth: float) -> tuple[Array, float]:
    """Lower the dual curve until it lies beneath the payoff: evenly, and if that is dear, more at the far ends."""
    first = dual.decisions
    found = lows(dual, variables)
    best = _lowered(dual, variables, found)
    if found.shortfall < _DUST:
        return best
    sizes = dual.rows(found.cells, found.outcomes)[2]
    least = max(-float((found.residuals / sizes).min()), 1e-16 * float(np.abs(variables[first + 1 :]).max(initial=1.0)))
    for boost in least * np.array([0.0, 2.0, 30.0, 1e3, 1e5]):
        if not least <= worth or boost > worth or found.shortfall <= 4 * max(boost, least):
            break
        trial = variables.copy()
        trial[first:][np.abs(trial[first:]) < (_DUST if boost else 1e-10)] = 0.0
        trial[first:] += boost * dual.conditions.guard
        if (trial != variables).any():
            found = lows(dual, trial)
            best = max(best, _lowered(dual, trial, found), key=lambda pair: pair[1])
    return best


def _lowered(dual: Dual, variables: Array, found: Lows) -> tuple[Array, float]:
    if found.shortfall == math.inf:
        return variables, -math.inf
    lowered = variables.copy()
    lowered[dual.decisions] -= found.shortfall
    return lowered, float(dual.objective @ lowered)


def _weighed(dual: Dual, point: Point) -> Weighed:
    matrix, limits, sizes = dual.rows(point.cells, point.outcomes)
    weights = point.probabilities * sizes
    reduced, terms, payoff = dual.objective - weights @ matrix, weights @ np.abs(matrix), float(weights @ limits)
    if len(point.side):
        reduced, terms = reduced - point.side @ dual.side, terms + point.side @ np.abs(dual.side)
        payoff += float(point.side @ dual.limits)
    return Weighed(matrix, sizes, reduced, terms, payoff)


def _upper_bound(dual: Dual, law: Weighed, variables: Array) -> tuple[float, float]:
    """The best that any decision does against the law. What the law misses is charged at the multipliers' prices."""
    _, _, reduced, terms, payoff = law
    first, conditions = dual.decisions, dual.conditions
    ends = np.where(reduced > 0, dual.high, dual.low)
    endless = np.isinf(ends)
    allowed = _FEASIBLE * terms
    allowed[first:] += _FEASIBLE + 30 * conditions.resolution + 2 * conditions.noise
    if not (np.abs(reduced) <= allowed)[endless].all():
        return math.inf, math.inf
    reach = np.copysign(1 + np.abs(variables), reduced)
    negligible = endless | ((np.abs(reduced) <= allowed) & (np.abs(ends) > np.abs(reach)))
    gains = reduced * np.where(negligible, reach, ends)
    return payoff + float(gains.sum()), float(gains[first:].sum())
