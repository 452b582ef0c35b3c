"""Newton's method on the optimality conditions, from the solution on a grid.

A grid of spacing h gives the value to h² but the decision only to h. With the active set held, the unknowns are the
variables that are not at a bound, the atoms' weights and the places of the atoms that are not pinned:

    the residual is zero at each atom, and level at each free one;
    the law meets each binding condition, and the decision's first-order conditions.
"""

from contextlib import suppress

import numpy as np

from formulations.arrays import Array
from formulations.semi_infinite.certificate import NO_WEIGHT, Point
from formulations.semi_infinite.dual import Dual

_MOST_STEPS = 12
_LARGE = 100  # unknowns
_FAR = 1e6  # spreads; an atom beyond this may stand for the limit


def polish(dual: Dual, start: Point) -> Point | None:
    """The point at which Newton's method settles, if it does. The caller certifies it."""
    cells, outcomes, probabilities = start.cells, start.outcomes.copy(), start.probabilities
    pinned = is_pinned(dual, cells, outcomes)
    if pinned.all():
        return None
    low, high, basis = dual.starts[cells], dual.ends[cells], dual.basis
    sizes, lengths = dual.rows(cells, outcomes)[2], basis.length(outcomes)
    factors = (lengths / basis.spread) ** np.arange(3)[:, None] / sizes
    variables, active = start.variables.copy(), np.flatnonzero(start.side > 0)
    free = np.flatnonzero((dual.low < variables) & (variables < dual.high))
    weights = np.concatenate([probabilities * sizes, start.side[active]])
    gradients = dual.gradients[cells] / sizes[:, None]
    atoms, rows, width = len(cells), len(weights), len(free)
    floor, last = 1e-15 * (1 + np.abs(variables).max()) + dual.conditions.resolution, np.inf
    for count in range(_MOST_STEPS):
        matrix, limits = dual.terms(cells, basis.derivatives(outcomes, low, high) * factors[:, :, None])
        matrix[0, :, : dual.decisions] = -gradients
        excess, moving = matrix @ variables - limits, np.flatnonzero(~pinned)
        touching = np.concatenate([matrix[0], dual.side[active]])
        errors = np.concatenate(
            [
                (weights @ touching - dual.objective)[free],
                excess[0],
                dual.side[active] @ variables - dual.limits[active],
                excess[1, moving],
            ]
        )
        error = np.abs(errors).max()
        if error <= floor or (error < 1e-7 and error > last / 2):
            break
        if not np.isfinite(error) or (count > 3 and error > last):
            return None
        last, places = error, width + rows + np.arange(len(moving))
        jacobian = np.zeros((len(errors), len(errors)))
        jacobian[width:, :width] = np.concatenate([touching, matrix[1, moving]])[:, free]
        jacobian[:width, width:] = jacobian[width:, :width].T * np.concatenate([np.ones(rows), weights[moving]])
        jacobian[width + moving, places], jacobian[places, places] = excess[1, moving], excess[2, moving]
        if (step := _step(jacobian, errors)) is None:
            return None
        variables[free] -= step[:width]
        weights -= step[width : width + rows]
        outcomes[moving] -= lengths[moving] * step[width + rows :]
        if (outside := (outcomes < low) | (outcomes > high)).any():
            outcomes, pinned, last = outcomes.clip(low, high), pinned | outside, np.inf
        elif np.abs(step).max() < 1e-9:  # the next step would be about its square
            break
    side, kept = np.zeros(len(start.side)), weights[:atoms] > NO_WEIGHT
    side[active] = np.maximum(weights[atoms:], 0.0)
    return Point(variables, cells[kept], outcomes[kept], (weights[:atoms] / sizes)[kept], side) if kept.any() else None


def is_pinned(dual: Dual, cells: Array, outcomes: Array) -> Array:
    """Whether each atom lies where the residual need not be level: at an end, a kink, a jump or the limit."""
    low, high, basis = dual.starts[cells], dual.ends[cells], dual.basis
    pinned = (outcomes <= low) | (outcomes >= high) | is_escaping(dual, outcomes)
    if basis.callables:  # a second difference that grows as its step shrinks marks a kink or a jump
        wide, narrow = (np.abs(basis.differences(outcomes, low, high, share)[1]) for share in (1e-4, 1e-5))
        rounding = 1e-4 * np.abs(basis.values(outcomes)[:, -len(basis.callables) :])
        pinned |= (narrow > 4 * wide + rounding).any(axis=1)
    return pinned


def is_escaping(dual: Dual, outcomes: Array) -> Array:
    """Whether each atom is so far out that its row is that of the limit at an open end of the support."""
    conditions, basis = dual.conditions, dual.basis
    escaping = np.zeros(len(outcomes), dtype=bool)
    if not conditions.is_open[0] and outcomes.max() <= basis.centre + _FAR * basis.spread:
        return escaping
    beyond = outcomes < basis.centre / _FAR, outcomes > basis.centre + _FAR * basis.spread
    for is_open, far, end in zip(conditions.is_open, beyond, (dual.starts.min(), dual.ends.max()), strict=True):
        if is_open and far.any():
            values = conditions.at(np.append(outcomes, end))
            values /= np.abs(values).max(axis=1, keepdims=True)
            escaping |= far & (np.abs(values[:-1] - values[-1]).max(axis=1) < 1e-6)
    return escaping


def merged(dual: Dual, start: Point) -> Point:
    """A grid splits an atom between the two points around it, and the residual dips between them. Join those."""
    if dual.basis.size == 2:  # the residuals are straight
        return start
    order = np.lexsort((start.outcomes, start.cells))
    cells, outcomes, probabilities = start.cells[order], start.outcomes[order], start.probabilities[order]
    middles = dual.basis.values((outcomes[1:] + outcomes[:-1]) / 2)
    terms = dual.residuals(start.variables)[cells[1:]] * middles
    close = outcomes[1:] - outcomes[:-1] < 1e-4 * dual.basis.length(outcomes[1:])
    joined = (cells[1:] == cells[:-1]) & (close | (terms.sum(axis=1) < -1e-12 * (1 + np.abs(terms).sum(axis=1))))
    if not joined.any():
        return start
    groups = np.concatenate([[0], (~joined).cumsum()])
    firsts, totals = groups.searchsorted(np.arange(groups[-1] + 1)), np.bincount(groups, probabilities)
    shifts = np.bincount(groups, probabilities * (outcomes - outcomes[firsts[groups]])) / totals
    return Point(start.variables, cells[firsts], outcomes[firsts] + shifts, totals, start.side)


def _step(jacobian: Array, errors: Array) -> Array | None:
    """Newton's step; where ties make the system singular, the shortest step that does best.

    That is dear for a large system. So None if a tiny shift shows it to have no solution: its active set is wrong.
    """
    with suppress(np.linalg.LinAlgError):
        step = np.linalg.solve(jacobian, errors)
        if np.abs(step).max() < 1e4 * np.abs(errors).max():
            return step
    with suppress(np.linalg.LinAlgError):
        if len(errors) > _LARGE and np.abs(np.linalg.solve(jacobian + 1e-9 * np.eye(len(errors)), errors)).max() > 10:
            return None
    return np.linalg.lstsq(np.nan_to_num(jacobian), errors, rcond=1e-14)[0]
