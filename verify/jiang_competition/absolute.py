"""Sections 3 to 5: a known uniform law, and absolute regret."""

from collections.abc import Callable
from typing import Any

import numpy as np

_MOST_STEPS = 100_000


def floats(*values: Any) -> list[Any]:
    return [np.asarray(value, dtype=float) for value in values]


def received(spill: Any, amounts: Any) -> Any:
    """Σ_j o_ij·amounts_j for each shop i."""
    return (np.asarray(spill, dtype=float) * amounts[..., None, :]).sum(axis=-1)


def other(values: Any) -> Any:
    """In a duopoly, the rival's entry in each shop's place."""
    return np.flip(values, axis=-1) if np.ndim(values) else values


def incoming(spill: Any) -> Any:
    """In a duopoly, (o_12, o_21)."""
    return np.asarray(spill, dtype=float)[..., [0, 1], [1, 0]]


def fixed_point(step: Callable[[Any], Any], start: Any) -> Any:
    """x = step(x), for a contraction that reverses order. Half steps damp its oscillation."""
    point = start
    for _ in range(_MOST_STEPS):
        image = step(point)
        if not np.abs(image - point).max() > 1e-14 * np.abs(image).max():
            return image
        point = (point + image) / 2
    raise ArithmeticError("the iteration did not converge: each shop's shares must sum to at most 1")


def highest_demand(high: Any, spill: Any, orders: Any) -> Any:
    """Section 3: B_i^E = B_i + Σ_j o_ij·(B_j − Q_j)⁺."""
    high, orders = floats(high, orders)
    return high + received(spill, np.maximum(high - orders, 0.0))


def uniform_equilibrium(low: Any, high: Any, price: Any, cost: Any, share: Any) -> Any:
    """Equation (4): the order of each of two like shops with uniform demand, where `share` is γ.

    It is B + (B − A)·(1 − √(1 + 2γc/p))/γ if (2 + 3γ)p ≥ 2c(1 + γ)², and else A + (B − A)·√(2γ(p − c)/((1 + 2γ)p)).

    >>> round(float(uniform_equilibrium(20, 70, 20, 10, 0.5)), 2)
    47.53
    """
    low, high, price, cost, share = floats(low, high, price, cost, share)
    first = high - (high - low) * 2 * cost / price / (1 + np.sqrt(1 + 2 * share * cost / price))  # also at γ = 0
    second = low + (high - low) * np.sqrt(2 * share * (price - cost) / ((1 + 2 * share) * price))
    return np.where((2 + 3 * share) * price >= 2 * cost * (1 + share) ** 2, first, second)[()]


def absolute_order(low: Any, high: Any, price: Any, cost: Any) -> Any:
    """Proposition 4(a): (c/p)·A + (1 − c/p)·B. With B^E for `high` it is a best response, and with B it is Q^NV."""
    low, high, price, cost = floats(low, high, price, cost)
    return cost / price * low + (1 - cost / price) * high


def absolute_regret(low: Any, high: Any, price: Any, cost: Any, order: Any) -> Any:
    """(A14) and (A25): the worst regret of an order, max(c·(Q − A), (p − c)·(B − Q))."""
    low, high, price, cost, order = floats(low, high, price, cost, order)
    return np.maximum(cost * (order - low), (price - cost) * (high - order))


def absolute_equilibrium(low: Any, high: Any, price: Any, cost: Any, spill: Any) -> Any:
    """The solution of (12), Q_i = (c_i/p_i)·A_i + (1 − c_i/p_i)·B_i^E, by iteration.

    >>> absolute_equilibrium([20, 20], [70, 30], 20, 10, [[0, 0.5], [0.5, 0]]).round(9).tolist()
    [45.0, 31.25]
    """
    alone = absolute_order(low, high, price, cost)
    return fixed_point(lambda orders: absolute_order(low, highest_demand(high, spill, orders), price, cost), alone)


def absolute_interior(low: Any, high: Any, price: Any, cost: Any, spill: Any) -> Any:
    """Equation (14), as a linear solve: the equilibrium when no shop orders above its own highest demand.

    The right-hand side has 1 − c_i/p_i where the text has 1 − c_N/p_N.
    """
    low, high, price, cost, spill = floats(low, high, price, cost, spill)
    margin = np.broadcast_to(1 - cost / price, np.broadcast_shapes((cost / price).shape, high.shape))
    sides = absolute_order(low, high, price, cost) + margin * received(spill, high)
    return np.linalg.solve(np.eye(spill.shape[-1]) + margin[..., None] * spill, sides[..., None])[..., 0]


def absolute_symmetric(low: Any, high: Any, price: Any, cost: Any, share: Any, players: Any) -> Any:
    """Equation (15): the monopolist's order at the price p + o(p − c)(N − 1), where `share` is o."""
    price, cost, share, players = floats(price, cost, share, players)
    return absolute_order(low, high, price + share * (price - cost) * (players - 1), cost)


def absolute_thresholds(low: Any, high: Any, price: Any, cost: Any) -> Any:
    """Equation (16): (ō_12, ō_21), the shares above which a shop of a duopoly orders more than its highest demand."""
    low, high, price, cost = floats(low, high, price, cost)
    unmet = cost / price * (high - low)
    return unmet / (1 - cost / price) / other(unmet)


def absolute_duopoly(low: Any, high: Any, price: Any, cost: Any, spill: Any) -> Any:
    """Proposition 6: equation (17) if neither share passes its threshold, and (18) if one does."""
    low, high, price, cost = floats(low, high, price, cost)
    alone, margin, share = absolute_order(low, high, price, cost), 1 - cost / price, incoming(spill)
    overflow = margin * share * other(cost / price * (high - low))
    loop = margin * other(margin) * share * other(share)
    above = share > absolute_thresholds(low, high, price, cost)
    return np.select([above, other(above)], [alone + overflow, alone], (alone + overflow - loop * high) / (1 - loop))
