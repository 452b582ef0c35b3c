"""Closed forms from Jiang, Netessine and Savin, Robust Newsvendor Competition.

`low` and `high` are the ends A and B of a shop's own demand. Every argument may be an array. Where a form involves
several unlike shops they lie along the last axis, and `spill[i, j]` is o_ij, the share of shop j's unmet demand that
goes to shop i.
"""

from verify.jiang_competition.absolute import (
    absolute_duopoly,
    absolute_equilibrium,
    absolute_interior,
    absolute_order,
    absolute_regret,
    absolute_symmetric,
    absolute_thresholds,
    highest_demand,
    uniform_equilibrium,
)
from verify.jiang_competition.relative import (
    relative_equilibrium,
    relative_order,
    relative_overstock,
    relative_roots,
    relative_share,
    relative_symmetric,
    relative_thresholds,
)

__all__ = [
    "absolute_duopoly",
    "absolute_equilibrium",
    "absolute_interior",
    "absolute_order",
    "absolute_regret",
    "absolute_symmetric",
    "absolute_thresholds",
    "highest_demand",
    "relative_equilibrium",
    "relative_order",
    "relative_overstock",
    "relative_roots",
    "relative_share",
    "relative_symmetric",
    "relative_thresholds",
    "uniform_equilibrium",
]
