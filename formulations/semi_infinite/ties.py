"""The smallest decision among those that are optimal.

Every optimal solution of the dual touches the payoff at the atoms of the law that was found, is level with it at those
that are free, and keeps the bounds and side rows that have a price. If that fixes the decision, it is unique. If not,
each variable that can move is lowered in turn on that face.
"""

from dataclasses import replace

import numpy as np

from formulations.arrays import Array
from formulations.errors import FormulationError
from formulations.semi_infinite.certificate import Certificate, certify
from formulations.semi_infinite.dual import Dual
from formulations.semi_infinite.exchange import Exchange
from formulations.semi_infinite.polish import is_pinned

_ZERO = 1e-11
_MOST_ROUNDS = 40


def smallest(exchange: Exchange, best: Certificate) -> Certificate:
    dual, point = exchange.dual, best.point
    first, variables = dual.decisions, np.clip(point.variables, dual.low, dual.high)
    if not (variables[:first] > dual.low[:first]).any() or dual.conditions.axes is not None:
        return best
    touching, sizes, reduced, terms, _ = best.law
    held = (np.abs(reduced) > _ZERO * (1 + terms)) & ((variables == dual.low) | (variables == dual.high))
    held |= dual.low == dual.high
    used = point.probabilities * sizes > _ZERO
    face = np.concatenate([touching[used], dual.side[point.side > _ZERO]])
    if (free := used & ~is_pinned(dual, point.cells, point.outcomes)).any():
        cells, outcomes = point.cells[free], point.outcomes[free]
        slopes = dual.terms(cells, dual.basis.derivatives(outcomes, dual.starts[cells], dual.ends[cells])[1])[0]
        face = np.concatenate([face, slopes * (dual.basis.length(outcomes) / dual.basis.spread / sizes[free])[:, None]])
    _, strengths, directions = np.linalg.svd(face[:, ~held])
    if len(strengths) == len(directions) and strengths[-1] > _ZERO * strengths[0]:
        return best
    rank = (strengths > _ZERO * strengths[0]).sum()
    along = np.zeros((len(variables), len(directions) - rank))
    along[~held] = directions[rank:].T
    movable = np.flatnonzero(np.abs(along[:first]).max(axis=1, initial=0.0) > 1e-7).tolist()
    if not movable:
        return best
    session, target = exchange.grid.session, max(exchange.target(variables), 2 * best.gap)
    low, high = np.where(held, variables, dual.low), np.where(held, variables, dual.high)
    session.add_rows(face, face @ variables, face @ variables)
    for index in movable:
        if best.variables[index] > low[index]:
            session.set_bounds(low, high)
            session.set_objective(-np.eye(1, len(variables), index)[0])
            best = _lowest(exchange, best, target, variables, along)
        high[index] = max(best.variables[index], low[index])
    return best


def _lowest(exchange: Exchange, best: Certificate, target: float, origin: Array, along: Array) -> Certificate:
    """The end of the face, if it certifies as well as `best` did. The face runs from `origin` along some columns."""
    for _ in range(_MOST_ROUNDS):
        try:
            variables = exchange.grid.session.solve().values
        except FormulationError:
            break
        for candidate in (variables, _on_face(exchange.dual, variables, origin, along)):
            found = certify(exchange.dual, replace(best.point, variables=candidate), target)
            if found.gap <= target:
                return found
        if not exchange.cut(variables):
            break
    return best


def _on_face(dual: Dual, variables: Array, origin: Array, along: Array) -> Array:
    """The nearest point of the face that keeps the same bounds. A solver leaves the face by its tolerance."""
    is_bound = (variables <= dual.low) | (variables >= dual.high)
    weights = np.where(is_bound, 1e6, 1.0)
    shares = np.linalg.lstsq(weights[:, None] * along, weights * (variables - origin))[0]
    return np.where(is_bound, variables, origin + along @ shares)
