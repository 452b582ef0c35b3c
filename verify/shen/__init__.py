"""Closed forms of Shen, Xie and Li: n like, risk-averse newsvendors who share one market.

`law` is a frozen SciPy distribution of demand with a smooth density on [0, ∞). `utility` and `marginal` are u and u′ as
vectorised functions of wealth. All numbers broadcast against each other.
"""

from verify.shen.conditions import (
    allocated_density,
    balance,
    cara_utility,
    expected_profit,
    expected_utility,
    utility_curvature,
    utility_slope,
)
from verify.shen.totals import (
    best_response,
    centralised_total,
    equilibrium_total,
    limit_total,
    matching_total,
    neutral_total,
    offsetting_players,
    offsetting_wealth,
)

__all__ = [
    "allocated_density",
    "balance",
    "best_response",
    "cara_utility",
    "centralised_total",
    "equilibrium_total",
    "expected_profit",
    "expected_utility",
    "limit_total",
    "matching_total",
    "neutral_total",
    "offsetting_players",
    "offsetting_wealth",
    "utility_curvature",
    "utility_slope",
]
