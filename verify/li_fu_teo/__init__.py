"""Closed forms from Li, Fu and Teo, as plain NumPy functions whose arguments are broadcast together."""

from verify.li_fu_teo.capacity import (
    capacity_fractiles,
    capacity_law,
    capacity_multipliers,
    capacity_order,
    capacity_profit,
    capacity_value,
    marginal_impacts,
)
from verify.li_fu_teo.commonality import (
    correlation_threshold,
    pooled_law,
    pooled_multipliers,
    pooled_order,
    pooled_points,
    pooled_value,
    pooling_constant,
    separate_law,
    separate_order,
    separate_value,
    thin_margin_value,
)
from verify.li_fu_teo.laws import Law
from verify.li_fu_teo.moment import moment_law, moment_limit, moment_multipliers, moment_order, moment_value
from verify.li_fu_teo.scarf import (
    overstock_probability,
    percentile_bounds,
    scarf_law,
    scarf_multipliers,
    scarf_order,
    scarf_value,
)

__all__ = [
    "Law",
    "capacity_fractiles",
    "capacity_law",
    "capacity_multipliers",
    "capacity_order",
    "capacity_profit",
    "capacity_value",
    "correlation_threshold",
    "marginal_impacts",
    "moment_law",
    "moment_limit",
    "moment_multipliers",
    "moment_order",
    "moment_value",
    "overstock_probability",
    "percentile_bounds",
    "pooled_law",
    "pooled_multipliers",
    "pooled_order",
    "pooled_points",
    "pooled_value",
    "pooling_constant",
    "scarf_law",
    "scarf_multipliers",
    "scarf_order",
    "scarf_value",
    "separate_law",
    "separate_order",
    "separate_value",
    "thin_margin_value",
]
