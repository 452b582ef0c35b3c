"""Conditions that cost nothing to meet.

A lower limit on a function that outgrows the payoff and every bounded function, towards an open end of the support, is
met by sending a vanishing mass out there. Its multiplier is zero. It is left out of the program, where it would swamp
the rows that stand for the limit, and the law is completed afterwards.
"""

import numpy as np

from formulations.arrays import Array
from formulations.semi_infinite import points
from formulations.semi_infinite.conditions import Conditions

_SWAMPING = 1e13


def vacuous_columns(conditions: Conditions, ends: Array, payoffs: Array) -> Array:
    """Whether each column is vacuous, given the open `ends` and the size of the scaled payoff there."""
    rivals = np.maximum(conditions.cap(ends), np.abs(payoffs))
    return (np.abs(conditions.at(ends)) / rivals[:, None]).max(axis=0) > _SWAMPING


def without(conditions: Conditions, columns: Array) -> Conditions:
    """These conditions, with the columns emptied and given a target that keeps their multipliers at zero."""
    targets = np.where(columns, np.where(conditions.high > 0, -1.0, 1.0), conditions.targets)
    return conditions.changed(table=conditions.table * ~columns[:, None], targets=targets, axes=None)


def completion(
    conditions: Conditions, columns: Array, ends: tuple[float, float], outcomes: Array, probabilities: Array
) -> tuple[Array, Array]:
    """The far atoms that a law needs to meet the vacuous columns too: the nearest that change nothing else."""
    basis, signs = conditions.basis, np.where(conditions.high > 0, 1.0, -1.0)
    deficits = signs * (conditions.targets - probabilities @ conditions.at(outcomes))
    rungs = points.ladder(basis.centre, basis.spread, *ends)
    rungs = rungs[np.abs(rungs - basis.centre).argsort(kind="stable")]
    gains = signs * conditions.at(rungs)
    harms = np.maximum(conditions.cap(rungs), np.abs(rungs - basis.centre) / basis.spread)
    atoms = []
    for column in np.flatnonzero(columns & (deficits > 0)):
        worth = np.minimum(gains[:, column] / harms, _SWAMPING * max(1.0, deficits[column]))
        atoms.append((rungs[worth.argmax()], deficits[column] / gains[worth.argmax(), column]))
    return tuple(np.reshape(atoms, (-1, 2)).T)
