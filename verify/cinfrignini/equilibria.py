"""Section 4: best responses and equilibria. `epsilons` has the two players' ε on its last axis."""

from typing import Any

import numpy as np

from verify.cinfrignini.beliefs import reference
from verify.cinfrignini.profits import coefficients, each, pick

TIE = 1e-12  # a Dᵢ this small is zero but for rounding


def order_bound(levels: Any, weights: Any, price: Any, cost: Any) -> Any:
    """From the proof of Theorem 1: no order of an equilibrium is above M = max(x₁, r·μ/c)."""
    x, _, mean, _ = reference(levels, weights)
    return np.maximum(x[0], np.divide(price, cost) * mean)


def monopoly_order(levels: Any, weights: Any, price: Any, cost: Any, epsilon: Any) -> Any:
    """Remark 5: the largest best order against a rival who orders nothing is the lowest xᵢ with Bᵢ < c/r."""
    slack = coefficients(levels, weights, price, cost, epsilon)[1]
    return reference(levels, weights)[0][(slack > TIE).sum(axis=-1) - 1]


def best_response(rival: Any, levels: Any, weights: Any, price: Any, cost: Any, epsilon: Any) -> Any:
    """Proposition 4(ii): [Q − rival]⁺, where the total Q is √(rival·Nᵢ/Dᵢ) on a stretch, or else a level xᵢ."""
    return np.maximum(response_total(rival, levels, weights, price, cost, epsilon) - rival, 0.0)


def response_total(rival: Any, levels: Any, weights: Any, price: Any, cost: Any, epsilon: Any) -> Any:
    """The i that applies is the first with Dᵢ > 0 and rival > xᵢ²·Dᵢ/Nᵢ. Without one, the total is `monopoly_order`."""
    x = reference(levels, weights)[0]
    _, slack, met = coefficients(levels, weights, price, cost, epsilon)
    passed = (slack > TIE) & (each(rival) * met > slack * x**2)
    totals = np.minimum(np.sqrt(each(rival) * met / np.maximum(slack, TIE)), _above(x))
    lowest = monopoly_order(levels, weights, price, cost, epsilon)
    return np.where(passed.any(axis=-1), pick(totals, passed.argmax(axis=-1)), lowest)


def interior_conditions(levels: Any, weights: Any, price: Any, cost: Any, epsilons: Any) -> Any:
    """Conditions 23 and 24 of Theorem 3: whether c/r lies between the two thresholds, for i = 1, …, n."""
    low, high = cost_thresholds(levels, weights, epsilons)
    ratio = each(np.divide(cost, price))
    return (low + TIE < ratio) & (ratio < high - TIE)


def cost_thresholds(levels: Any, weights: Any, epsilons: Any) -> tuple[Any, Any]:
    """(N¹N²/x + N¹B² + N²B¹)/(N¹ + N²) for each i, at x = xᵢ₋₁ and at x = xᵢ. The superscript is the player."""
    x = reference(levels, weights)[0]
    (b1, _, n1), (b2, _, n2) = _both(levels, weights, 1.0, 1.0, epsilons)
    low, high = ((n1 * n2 / level + n1 * b2 + n2 * b1) / (n1 + n2) for level in (_above(x), x))
    return low, high


def interior_orders(levels: Any, weights: Any, price: Any, cost: Any, epsilons: Any) -> Any:
    """Equations 25 and 26: (N¹D², N²D¹)·N¹N²/(N¹D² + N²D¹)², with i on the last axis but one and the player last."""
    (_, d1, n1), (_, d2, n2) = _both(levels, weights, price, cost, epsilons)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.stack([n1 * d2, n2 * d1], axis=-1) * each(n1 * n2 / (n1 * d2 + n2 * d1) ** 2)


def symmetric_conditions(levels: Any, weights: Any, price: Any, cost: Any, epsilon: Any) -> Any:
    """Condition 27 of Remark 6, for equal ε: Nᵢ/(2xᵢ₋₁) + Bᵢ < c/r < Nᵢ/(2xᵢ) + Bᵢ, for i = 1, …, n."""
    x = reference(levels, weights)[0]
    _, slack, met = coefficients(levels, weights, price, cost, epsilon)
    return (met / (2 * _above(x)) + TIE < slack) & (slack < met / (2 * x) - TIE)


def symmetric_orders(levels: Any, weights: Any, price: Any, cost: Any, epsilon: Any) -> Any:
    """Equation 28: each player's order Nᵢ/(4Dᵢ), for i = 1, …, n. For i = 1 that is μ·r/(4c)."""
    _, slack, met = coefficients(levels, weights, price, cost, epsilon)
    with np.errstate(divide="ignore"):
        return met / (4 * slack)


def equilibrium_ranges(levels: Any, weights: Any, price: Any, cost: Any, epsilons: Any) -> Any:
    """Theorem 2: where the two curves of `best_response` meet, as a row (lowest, highest) for each player's order.

    They cross inside a stretch, or overlap on a line q₁ + q₂ = xᵢ.
    """
    x = reference(levels, weights)[0]
    both = _both(levels, weights, price, cost, epsilons)
    (least1, most1), (least2, most2) = (_rival_orders(x, slack, met) for _, slack, met in both)
    low, high = np.maximum(least2, x - most1), np.minimum(most2, x - least1)
    ends = [np.stack([first, x - first], axis=-1) for first in (low, high)]
    crossings = interior_orders(levels, weights, price, cost, epsilons)
    inside = interior_conditions(levels, weights, price, cost, epsilons) & (crossings > 0).all(axis=-1)
    points = np.concatenate([*ends, crossings], axis=-2)
    overlap = low <= high + 1e3 * TIE * x
    found = np.concatenate([overlap, overlap, inside], axis=-1)[..., None]
    return np.stack([np.where(found, points, np.inf).min(axis=-2), np.where(found, points, -np.inf).max(axis=-2)], -1)


def _rival_orders(x: Any, slack: Any, met: Any) -> tuple[Any, Any]:
    """For each i, the rival's orders up to xᵢ to which the best response makes the total xᵢ. NaN if there are none."""
    most = np.minimum(np.maximum(slack, 0.0) / met * x**2, x)
    below = np.concatenate([np.maximum(slack / met, 0.0)[..., 1:], np.zeros_like(most[..., :1])], axis=-1)
    return np.minimum(below * x**2, x), np.where(slack > TIE, most, np.nan)


def _both(levels: Any, weights: Any, price: Any, cost: Any, epsilons: Any) -> list[tuple[Any, Any, Any]]:
    return [coefficients(levels, weights, price, cost, np.asarray(epsilons)[..., player]) for player in (0, 1)]


def _above(x: Any) -> Any:
    return np.append(np.inf, x[:-1])
