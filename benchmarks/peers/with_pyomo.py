"""The spillover game under absolute regret as a mixed-integer program, in Pyomo and HiGHS.

    order[i] = alone[i] + ratio[i]·Σ_j spill[i, j]·unmet[j],     unmet[i] = max(high[i] − order[i], 0)

A binary for each shop picks the side of the maximum. The big-M values are each shop's own bounds on the two sides.
"""

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr import LinearExpression

from benchmarks.problems import Spillover


def equilibrium(game: Spillover, interface: str) -> tuple[np.ndarray, np.ndarray]:
    ratio, shops = 1 - game.cost / game.price, range(len(game.low))
    alone, pull = game.low + ratio * (game.high - game.low), ratio[:, None] * game.spill
    most_unmet = game.high - alone
    most_over = np.maximum(alone + pull @ most_unmet - game.high, 0.0)

    model = pyo.ConcreteModel()
    model.order, model.unmet = pyo.Var(shops), pyo.Var(shops, domain=pyo.NonNegativeReals)
    model.short, model.rows = pyo.Var(shops, domain=pyo.Binary), pyo.ConstraintList()
    model.nothing = pyo.Objective(expr=0)
    unmet = list(model.unmet.values())
    for shop in shops:
        senders = np.flatnonzero(pull[shop]).tolist()
        gained = LinearExpression(linear_coefs=pull[shop, senders].tolist(), linear_vars=[unmet[j] for j in senders])
        over = unmet[shop] + model.order[shop] - float(game.high[shop])
        model.rows.add(model.order[shop] - gained == float(alone[shop]))
        model.rows.add(over >= 0)
        model.rows.add(over <= float(most_over[shop]) * (1 - model.short[shop]))
        model.rows.add(unmet[shop] <= float(most_unmet[shop]) * model.short[shop])
    pyo.assert_optimal_termination(pyo.SolverFactory(interface).solve(model))
    orders = np.array([variable.value for variable in model.order.values()])
    return orders, game.regrets(orders)
