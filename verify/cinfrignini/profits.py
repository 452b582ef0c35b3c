"""Section 3: a player's lower expected profit when it orders q = `order` and its rival orders `rival`."""

from typing import Any

import numpy as np

from verify.cinfrignini.beliefs import reference


def coefficients(levels: Any, weights: Any, price: Any, cost: Any, epsilon: Any) -> tuple[Any, Any, Any]:
    """Equations 19 to 21: B, D and N, with i = 1, …, n on the last axis.

    Bᵢ = ε·α + (1 − ε)·Σ_{k<i} pₖ, Dᵢ = c/r − Bᵢ and Nᵢ = (1 − ε)·Σ_{k≥i} xₖpₖ + ε·(1 − α)·xₙ, but B₁ = 0 and N₁ = μ.
    """
    x, p, mean, alpha = reference(levels, weights)
    doubt, first = each(epsilon), x == x[0]
    beyond = np.where(first, 0.0, doubt * alpha + (1 - doubt) * (p.cumsum() - p))
    met = np.where(first, mean, (1 - doubt) * (x * p)[::-1].cumsum()[::-1] + doubt * (1 - alpha) * x[-1])
    beyond, slack, met = np.broadcast_arrays(beyond, each(cost) / each(price) - beyond, met)
    return beyond, slack, met


def lower_profit(order: Any, rival: Any, levels: Any, weights: Any, price: Any, cost: Any, epsilon: Any) -> Any:
    """Equation 7: r·(1 − ε)·E min(βX, q) + r·ε·((1 − α)·min(βxₙ, q) + α·min(βx₁, q)) − c·q, with β = q/(q + rival)."""
    x, p, _, alpha = reference(levels, weights)
    sold = np.minimum(each(_share(order, rival)) * x, each(order))
    doubted = (1 - alpha) * sold[..., -1] + alpha * sold[..., 0]
    return np.multiply(price, sold @ p + np.multiply(epsilon, doubted - sold @ p)) - np.multiply(cost, order)


def pieces(order: Any, rival: Any, levels: Any, weights: Any, price: Any, cost: Any, epsilon: Any) -> Any:
    """Equations 9 to 11 on the last axis: fᵢ = r·(Nᵢ·β − Dᵢ·q) for i = 1, …, n, and then fₙ₊₁ = (r − c)·q."""
    _, slack, met = coefficients(levels, weights, price, cost, epsilon)
    curved = each(price) * (met * each(_share(order, rival)) - slack * each(order))
    straight = np.broadcast_to((each(price) - each(cost)) * each(order), (*curved.shape[:-1], 1))
    return np.concatenate([curved, straight], axis=-1)


def piecewise_profit(order: Any, rival: Any, levels: Any, weights: Any, price: Any, cost: Any, epsilon: Any) -> Any:
    """Propositions 1 and 2: the piece fᵢ for which xᵢ ≤ q + rival < xᵢ₋₁."""
    return pick(pieces(order, rival, levels, weights, price, cost, epsilon), stretch(np.add(order, rival), levels))


def envelope_profit(order: Any, rival: Any, levels: Any, weights: Any, price: Any, cost: Any, epsilon: Any) -> Any:
    """Proposition 3: the least of f₁, …, fᵢ, where xᵢ ≤ rival < xᵢ₋₁."""
    table = pieces(order, rival, levels, weights, price, cost, epsilon)
    return np.where(np.arange(table.shape[-1]) <= each(stretch(rival, levels)), table, np.inf).min(axis=-1)


def curvature(order: Any, rival: Any, levels: Any, weights: Any, price: Any, cost: Any, epsilon: Any) -> Any:
    """From the proof of Proposition 2: the second derivative in q, −2·rival·r·Nᵢ/(q + rival)³, and zero below xₙ."""
    total, met = np.add(order, rival), coefficients(levels, weights, price, cost, epsilon)[2]
    padded = np.concatenate([met, np.zeros_like(met[..., :1])], axis=-1)
    return -2 * np.multiply(rival, price) * pick(padded, stretch(total, levels)) / total**3


def stretch(total: Any, levels: Any) -> Any:
    """i − 1, for the i with xᵢ ≤ total < xᵢ₋₁."""
    return (np.asarray(levels) > each(total)).sum(axis=-1)


def each(value: Any) -> Any:
    """A value with an axis for the levels."""
    return np.asarray(value, dtype=float)[..., None]


def pick(table: Any, index: Any) -> Any:
    """One entry of the last axis."""
    return np.where(np.arange(table.shape[-1]) == each(index), table, 0.0).sum(axis=-1)


def _share(order: Any, rival: Any) -> Any:
    total = np.add(order, rival)
    return order / np.where(total > 0, total, 1.0)
