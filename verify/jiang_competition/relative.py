"""Section 6: relative regret."""

from typing import Any

import numpy as np

from verify.jiang_competition.absolute import fixed_point, floats, highest_demand, incoming, other


def relative_order(low: Any, high: Any, price: Any, cost: Any) -> Any:
    """Proposition 8: p·A·B/((p − c)·A + c·B). With B^E for `high` it is a best response, and with B it is Q^NV."""
    low, high, price, cost = floats(low, high, price, cost)
    return price * low * high / ((price - cost) * low + cost * high)


def relative_share(low: Any, high: Any, price: Any, cost: Any, order: Any) -> Any:
    """(A27): the share of the best profit that an order guarantees, min((p·A − c·Q)/((p − c)·A), Q/B)."""
    low, high, price, cost, order = floats(low, high, price, cost, order)
    return np.minimum((price * low - cost * order) / ((price - cost) * low), order / high)


def relative_equilibrium(low: Any, high: Any, price: Any, cost: Any, spill: Any) -> Any:
    """The solution of (23), Q_i = p_i·A_i·B_i^E/((p_i − c_i)·A_i + c_i·B_i^E), by iteration.

    >>> relative_equilibrium([20, 20], [70, 30], 20, 10, [[0, 0.5], [0.5, 0]]).round(2).tolist()
    [31.19, 28.47]
    """
    alone = relative_order(low, high, price, cost)
    return fixed_point(lambda orders: relative_order(low, highest_demand(high, spill, orders), price, cost), alone)


def relative_symmetric(low: Any, high: Any, price: Any, cost: Any, total_share: Any) -> Any:
    """Equation (26): the order of each of N like shops, where `total_share` is γ = o(N − 1).

    It is the smaller root of γc·Q² − ((1 + γ)(pA + cB) − cA)·Q + (1 + γ)·pAB.
    """
    low, high, price, cost, share = floats(low, high, price, cost, total_share)
    linear, constant = (1 + share) * (price * low + cost * high) - cost * low, (1 + share) * price * low * high
    return 2 * constant / (linear + np.sqrt(linear**2 - 4 * share * cost * constant))  # also at γ = 0


def relative_thresholds(low: Any, high: Any, price: Any, cost: Any) -> Any:
    """(ō_12, ō_21) of Proposition 10. A threshold is infinite for a shop with p/c ≤ B/A."""
    low, high, price, cost = floats(low, high, price, cost)
    spread, room = cost * high * (high - low), price * low - cost * high
    unmet = spread / ((price - cost) * low + cost * high)
    with np.errstate(divide="ignore"):
        return np.where(room > 0, spread / room / other(unmet), np.inf)


def relative_overstock(low: Any, high: Any, price: Any, cost: Any, spill: Any) -> Any:
    """Q^β of Proposition 10(a), for each shop: its order if its share passes its threshold. Its rival orders Q^NV."""
    low, high, price, cost = floats(low, high, price, cost)
    divisor, spread = (price - cost) * low + cost * high, incoming(spill) * other(cost * high * (high - low))
    return price * low * (high * other(divisor) + spread) / (divisor * other(divisor) + cost * spread)


def relative_roots(low: Any, high: Any, price: Any, cost: Any, spill: Any, sign: int = -1) -> Any:
    """Q^α− of Proposition 10(b), the equilibrium if neither share passes its threshold; or with `sign` = 1, Q^α+.

    Both shares must be above zero.
    """
    low, high, price, cost = floats(low, high, price, cost)
    markup, share = price / cost, incoming(spill)
    e = (markup - 1) * low + high + share * other(high - markup * low)
    g = markup * (markup - 1) * low**2
    linear = e * other(e) - g * other(share) + other(g) * share
    root = np.sqrt(linear**2 + 4 * e * other(share) * g * other(e))
    return markup * low + (linear + sign * root) / (2 * e * other(share))
