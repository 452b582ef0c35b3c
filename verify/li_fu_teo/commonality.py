"""Section 5: two like products that share a common part, under known means, deviations and correlation.

Below, p, c and c₀ are `price`, `cost` and `common_cost`, and A = p(c + 2c₀) − 2(c + c₀)². An order is (q, q, q₀).
Each form gives the formula's number whether or not its conditions hold. They are, with all atoms nonnegative:

| forms | conditions |
| --- | --- |
| `pooled_*` | p ≥ 2c + c₀, and ρ ≤ `correlation_threshold` |
| `separate_*` | ρ ≥ `correlation_threshold`, and ρ ≥ −(p − c − c₀)/(c + c₀) |
| `thin_margin_value` | p ≤ 2c + c₀, and ρ ≤ −(p − c − c₀)/(c + c₀) |
"""

import numpy as np

from verify.li_fu_teo.laws import Array, Law, Numbers, listed
from verify.li_fu_teo.scarf import percentile_bounds


def pooling_constant(price: Numbers, cost: Numbers, common_cost: Numbers) -> Array:
    """A = p(c + 2c₀) − 2(c + c₀)²."""
    return price * (cost + 2 * common_cost) - 2 * np.square(cost + common_cost)


def correlation_threshold(price: Numbers, cost: Numbers, common_cost: Numbers) -> Array:
    """ρ_nc = (A − pc)/(A + pc), above which the common part pools no risk."""
    constant = pooling_constant(price, cost, common_cost)
    return (constant - price * cost) / (constant + price * cost)


def pooled_points(
    price: Numbers, cost: Numbers, common_cost: Numbers, mean: Numbers, std: Numbers, correlation: Numbers
) -> Array:
    """(x₁, x₂, x₃, x₄), the coordinates of the atoms of `pooled_law`."""
    along = std * np.sqrt((1 + correlation) / pooling_constant(price, cost, common_cost))
    across = std / 2 * np.sqrt((1 - correlation) * price / cost)
    low = mean - (cost + common_cost) * along
    return listed(low, low + price / 2 * along - across, low + price / 2 * along + across, low + price * along)


def pooled_law(
    price: Numbers, cost: Numbers, common_cost: Numbers, mean: Numbers, std: Numbers, correlation: Numbers
) -> Law:
    """Lemma 4: (x₁, x₁), (x₂, x₃), (x₃, x₂) and (x₄, x₄), with probabilities 1 − (2c + c₀)/p, c/p, c/p and c₀/p."""
    points = pooled_points(price, cost, common_cost, mean, std, correlation)
    masses = listed(price - 2 * cost - common_cost, cost, cost, common_cost) / listed(price)
    return Law(points[..., [[0, 0], [1, 2], [2, 1], [3, 3]]], np.broadcast_to(masses, points.shape))


def pooled_order(
    price: Numbers, cost: Numbers, common_cost: Numbers, mean: Numbers, std: Numbers, correlation: Numbers
) -> Array:
    """(5.3) and (5.4): q = (x₁ + x₃)/2 and q₀ = x₁ + x₄.

    >>> pooled_order(price=15, cost=1, common_cost=2, mean=10, std=2.5, correlation=0).round(3).tolist()
    [12.669, 12.669, 22.98]
    """
    x1, _, x3, x4 = np.moveaxis(pooled_points(price, cost, common_cost, mean, std, correlation), -1, 0)
    return listed((x1 + x3) / 2, (x1 + x3) / 2, x1 + x4)


def pooled_value(
    price: Numbers, cost: Numbers, common_cost: Numbers, mean: Numbers, std: Numbers, correlation: Numbers
) -> Array:
    """(5.5): Z* = 2(p − c − c₀)·μ − (√((1 + ρ)A) + √((1 − ρ)pc))·σ."""
    constant = pooling_constant(price, cost, common_cost)
    risk = np.sqrt((1 + correlation) * constant) + np.sqrt((1 - correlation) * price * cost)
    return 2 * (price - cost - common_cost) * mean - risk * std


def pooled_multipliers(
    price: Numbers, cost: Numbers, common_cost: Numbers, mean: Numbers, std: Numbers, correlation: Numbers
) -> Array:
    """From the proof of Proposition 5, (y₁, y₂, y₃): the multipliers of each demand, of its square, and of d₁·d₂."""
    x1, x2, x3, x4 = np.moveaxis(pooled_points(price, cost, common_cost, mean, std, correlation), -1, 0)
    along, across = price / (x1 - x4), price / (x2 - x3)
    return listed(-along * x4, (along + across) / 4, (along - across) / 2)


def separate_law(
    price: Numbers, cost: Numbers, common_cost: Numbers, mean: Numbers, std: Numbers, correlation: Numbers
) -> Law:
    """(C-2): each demand has Scarf's two atoms, paired as (low, low), (low, high), (high, low) and (high, high)."""
    level = 1 - np.divide(cost + common_cost, price)
    mixed = level * (1 - level) * (1 - correlation)
    atoms, masses = percentile_bounds(mean, std, level), listed(level - mixed, mixed, mixed, 1 - level - mixed)
    first, second, masses = np.broadcast_arrays(atoms[..., [0, 0, 1, 1]], atoms[..., [0, 1, 0, 1]], masses)
    return Law(listed(first, second), masses)


def separate_order(price: Numbers, cost: Numbers, common_cost: Numbers, mean: Numbers, std: Numbers) -> Array:
    """(5.2): Scarf's order at the cost c + c₀ for each product, and twice that of the common part."""
    own = percentile_bounds(mean, std, 1 - np.divide(cost + common_cost, price)).mean(axis=-1)
    return listed(own, own, 2 * own)


def separate_value(price: Numbers, cost: Numbers, common_cost: Numbers, mean: Numbers, std: Numbers) -> Array:
    """Z_nc = 2(p − c − c₀)·μ − 2σ√((p − c − c₀)(c + c₀))."""
    margin = price - cost - common_cost
    return 2 * margin * mean - 2 * std * np.sqrt(margin * (cost + common_cost))


def thin_margin_value(
    price: Numbers, cost: Numbers, common_cost: Numbers, mean: Numbers, std: Numbers, correlation: Numbers
) -> Array:
    """The case that Proposition 5 lacks: Z = 2(p − c − c₀)·ℓ, for ℓ = μ − σ(√((1 + ρ)(1 − 2β)) + √(1 − ρ)) / (2√β).

    Here β = (p − c − c₀)/p. The order has q₀ = 2q. The worst case has three atoms: with probability β each, one demand
    is ℓ and the other is above q, and otherwise both are above q.
    """
    level = 1 - np.divide(cost + common_cost, price)
    fall = (np.sqrt((1 + correlation) * (1 - 2 * level)) + np.sqrt(1 - correlation)) / (2 * np.sqrt(level))
    return 2 * price * level * (mean - std * fall)
