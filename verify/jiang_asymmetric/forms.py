"""Propositions 1 to 3, and the thresholds that follow them."""

from typing import Any

import numpy as np

from verify.jiang_competition.absolute import (
    absolute_order,
    absolute_thresholds,
    fixed_point,
    floats,
    incoming,
    other,
    received,
)


def spillover(width: Any, price: Any, cost: Any, spill: Any) -> Any:
    """The solution of (5), E_i = Σ_j o_ij·(1 − c_j/p_j)·(c_j·width_j/(p_j − c_j) − E_j)⁺, by iteration."""
    width, price, cost = floats(width, price, cost)
    unmet = cost / price * width

    def step(extra: Any) -> Any:
        return received(spill, np.maximum(unmet - (1 - cost / price) * extra, 0.0))

    return fixed_point(step, received(spill, unmet))


def equilibrium(low: Any, high: Any, width: Any, price: Any, cost: Any, spill: Any) -> Any:
    """Equation (7): Q_i = (c_i/p_i)·A_i + (1 − c_i/p_i)·(B_i + E_i).

    >>> equilibrium([20, 30], [70, 45], [80, 65], [20, 35], [10, 8], [[0, 0.3], [0.5, 0]]).round(9).tolist()
    [45.0, 57.0]
    """
    return absolute_order(low, high + spillover(width, price, cost, spill), price, cost)


def interior(low: Any, high: Any, width: Any, price: Any, cost: Any, spill: Any) -> Any:
    """Equation (9): (7) with E = M⁻¹n, where M_ij = δ_ij + o_ij·(1 − c_j/p_j) and n_i = Σ_j o_ij·(c_j/p_j)·width_j."""
    width, price, cost, spill = floats(width, price, cost, spill)
    matrix = np.eye(spill.shape[-1]) + spill * np.atleast_1d(1 - cost / price)[..., None, :]
    extra = np.linalg.solve(matrix, received(spill, cost / price * width)[..., None])[..., 0]
    return absolute_order(low, high + extra, price, cost)


def symmetric(low: Any, high: Any, width: Any, price: Any, cost: Any, share: Any, players: Any) -> Any:
    """Equation (10): Q^NV + (c/p)·width·x/(1 + x) for N like shops, where x = o(N − 1)(1 − c/p)."""
    return absolute_order(low, high, price, cost) + asymmetry_effect(width, price, cost, share, players)


def overstocking_ratio(price: Any, cost: Any, share: Any, players: Any) -> Any:
    """Equation (11): N like shops order more than B if width/(B − A) is above 1 + 1/(o(N − 1)(1 − c/p))."""
    price, cost, share, players = floats(price, cost, share, players)
    return 1 + 1 / (share * (players - 1) * (1 - cost / price))


def asymmetry_effect(asymmetry: Any, price: Any, cost: Any, share: Any, players: Any) -> Any:
    """The third term of (12): Θ·(c/p)·(p̂ − p)/p̂, where Θ = width − (B − A) and p̂ = p + o(p − c)(N − 1)."""
    asymmetry, price, cost, share, players = floats(asymmetry, price, cost, share, players)
    rise = share * (price - cost) * (players - 1)
    return asymmetry * cost / price * rise / (price + rise)


def peak_price(cost: Any, share: Any, players: Any) -> Any:
    """The price c·(1 + √(1 − g/(1 + g))), with g = o(N − 1), at which `asymmetry_effect` is largest."""
    cost, share, players = floats(cost, share, players)
    return cost * (1 + np.sqrt(1 / (1 + share * (players - 1))))


def thresholds(width: Any, price: Any, cost: Any) -> Any:
    """Equation (13): (ō_12, ō_21), the shares above which nothing spills from a shop of a duopoly to its rival."""
    return absolute_thresholds(0.0, width, price, cost)


def duopoly(low: Any, high: Any, width: Any, price: Any, cost: Any, spill: Any) -> Any:
    """Proposition 3: equation (14) if neither share passes its threshold, and (15) or (16) if one does."""
    width, price, cost = floats(width, price, cost)
    share, limit, unmet = incoming(spill), thresholds(width, price, cost), cost / price * width
    margins = (1 - cost / price) * other(1 - cost / price)
    inner = share * margins * unmet * other(limit - share) / (1 - share * other(share) * margins)
    extra = np.select([share > limit, other(share > limit)], [share / limit * unmet, 0.0], inner)
    return absolute_order(low, high, price, cost) + extra


def duopoly_overstocking_ratio(width: Any, price: Any, cost: Any, spill: Any) -> Any:
    """Equation (17), for each shop: in the case of (14) it orders more than B if width/(B − A) is above this."""
    price, cost = floats(price, cost)
    share, margins = incoming(spill), (1 - cost / price) * other(1 - cost / price)
    return (1 / (share * other(share) * margins) - 1) / other(thresholds(width, price, cost) / share - 1)
