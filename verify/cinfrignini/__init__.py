"""Closed forms of Cinfrignini, Lorenzini and Petturiti: two newsvendors who share one market under ambiguity.

`levels` are the possible demands, in any order, and `weights` their reference probabilities, or numbers in proportion
to those. Results follow the paper's numbering, x₁ > … > xₙ. All other arguments broadcast against each other.
"""

from verify.cinfrignini.beliefs import (
    choquet_by_masses,
    choquet_by_sorting,
    extreme_law,
    mean_preserving_masses,
    reference,
    rising_choquet,
)
from verify.cinfrignini.equilibria import (
    best_response,
    equilibrium_ranges,
    interior_conditions,
    interior_orders,
    monopoly_order,
    order_bound,
    symmetric_conditions,
    symmetric_orders,
)
from verify.cinfrignini.profits import coefficients, curvature, envelope_profit, lower_profit, pieces, piecewise_profit

__all__ = [
    "best_response",
    "choquet_by_masses",
    "choquet_by_sorting",
    "coefficients",
    "curvature",
    "envelope_profit",
    "equilibrium_ranges",
    "extreme_law",
    "interior_conditions",
    "interior_orders",
    "lower_profit",
    "mean_preserving_masses",
    "monopoly_order",
    "order_bound",
    "pieces",
    "piecewise_profit",
    "reference",
    "rising_choquet",
    "symmetric_conditions",
    "symmetric_orders",
]
