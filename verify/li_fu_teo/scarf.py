"""Part A of the appendix: Scarf's newsvendor, who knows the mean and the standard deviation.

`price` is net of any processing cost, so it is the paper's p − r, and it is above `cost`.
"""

import numpy as np

from verify.li_fu_teo.laws import Array, Law, Numbers, law_of, listed


def percentile_bounds(mean: Numbers, std: Numbers, level: Numbers) -> Array:
    """The least and the most that the quantile at level k can be: μ − σ√((1 − k)/k) and μ + σ√(k/(1 − k))."""
    odds = np.sqrt(np.divide(level, 1 - level))
    return listed(mean - std / odds, mean + std * odds)


def scarf_law(price: Numbers, cost: Numbers, mean: Numbers, std: Numbers) -> Law:
    """(A-3): the worst case, on the two `percentile_bounds` at the level (p − c)/p, if the lower is not negative."""
    level = 1 - np.divide(cost, price)
    return law_of(percentile_bounds(mean, std, level), listed(level, 1 - level))


def scarf_order(price: Numbers, cost: Numbers, mean: Numbers, std: Numbers) -> Array:
    """Scarf's rule: the midpoint of the two atoms if (p − c)·μ² ≥ c·σ², and else 0.

    >>> float(scarf_order(price=10, cost=4, mean=100, std=30).round(4))
    106.1237
    """
    atoms = scarf_law(price, cost, mean, std).values
    return np.where((price - cost) * mean**2 >= cost * std**2, atoms.mean(axis=-1), 0.0)[()]


def scarf_value(price: Numbers, cost: Numbers, mean: Numbers, std: Numbers) -> Array:
    """Corollary 4: the guaranteed profit (p − c)·μ − Δ·σ with Δ = √((p − c)·c), or 0 if that is more."""
    return np.maximum((price - cost) * mean - np.sqrt((price - cost) * cost) * std, 0.0)


def scarf_multipliers(price: Numbers, cost: Numbers, mean: Numbers, std: Numbers) -> Array:
    """(A-4): (y₀, y₁, y₂) = (−Δ(μ² + σ²)/(2σ), p − c + Δμ/σ, −Δ/(2σ)), where the order is positive."""
    curvature = np.sqrt((price - cost) * cost) / (2 * std)
    return listed(-curvature * (mean**2 + std**2), price - cost + 2 * curvature * mean, -curvature)


def overstock_probability(mean: Numbers, std: Numbers, order: Numbers) -> Array:
    """P(d < q) under the worst law for any order q ≥ (μ² + σ²)/(2μ): ½ + (q − μ) / (2√((q − μ)² + σ²))."""
    return 0.5 + (order - mean) / (2 * np.hypot(order - mean, std))
