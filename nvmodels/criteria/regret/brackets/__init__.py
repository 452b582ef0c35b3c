"""Two curves with few breaks whose expectations enclose that of a `Saw`, under every law of a set.

They are exact in the cells that have been *drawn*. Elsewhere they run straight, as close to the teeth as the shape of
the set's laws allows, so that the cells to draw do not grow with the size of demand.
"""

import numpy as np

from nvmodels.criteria.regret.brackets.averaged import Averaged, Unimodal
from nvmodels.criteria.regret.brackets.mirrored import Mirrored
from nvmodels.criteria.regret.brackets.plain import Bracket
from nvmodels.criteria.regret.foresight import Saw
from nvmodels.sets.base import AmbiguitySet


def bracket_for(saw: Saw, demand: AmbiguitySet) -> Bracket:
    """The ends of the support are drawn from the start, as their shadow prices need the slopes there."""
    turns, centre, points = demand._turns(), demand._mirror(), demand._points()
    bracket: Bracket
    if turns is not None:
        bracket = Averaged(saw, turns) if demand._single else Unimodal(saw, float(turns[0]), centre)
    elif centre is not None:
        bracket = Mirrored(saw, centre)
    else:
        bracket = Bracket(saw, np.empty(0) if points is None else points)
    ends = np.array([end for end in demand.support if np.isfinite(end)], dtype=float)
    bracket.draw(ends if centre is None else np.append(ends, 2 * centre - ends), 1)
    return bracket
