"""Section 4: capacity from n option contracts, under a known mean and standard deviation.

The sources lie on the last axis of `reservation` (c) and `execution` (r), by rising execution cost, and their
`capacity_fractiles` rise strictly from above 0. The robust forms also need the lowest atom of `capacity_law` and
`capacity_value` not to be negative.
"""

import numpy as np

from verify.li_fu_teo.laws import Array, Law, Numbers, law_of, listed


def capacity_fractiles(price: Numbers, reservation: Numbers, execution: Numbers) -> Array:
    """Definition 1: αᵢ = 1 − (cᵢ − cᵢ₊₁)/(rᵢ₊₁ − rᵢ), where source n + 1 is a lost sale, with c = 0 and r = p."""
    return 1 + np.diff(reservation, append=0.0) / np.diff(_with_lost_sale(price, execution))


def marginal_impacts(price: Numbers, reservation: Numbers, execution: Numbers) -> Array:
    """(4.3): δᵢ = rᵢ − r₁ − c₁, what one more unit of source 1 earns while source i meets the last unit of demand."""
    return _with_lost_sale(price, execution) - np.add(reservation, execution)[..., :1]


def capacity_profit(price: Numbers, reservation: Numbers, execution: Numbers, order: Numbers, demand: Numbers) -> Array:
    """Lemma 2: Σ (p − rᵢ)·(min(Qᵢ, d) − min(Qᵢ₋₁, d)) − cᵢ·qᵢ, where Qᵢ = q₁ + … + qᵢ and `order` lists the qᵢ."""
    sales = np.diff(np.minimum(np.cumsum(order, axis=-1), listed(demand)), prepend=0.0)
    return ((listed(price) - execution) * sales - np.multiply(reservation, order)).sum(axis=-1)


def capacity_law(price: Numbers, reservation: Numbers, execution: Numbers, mean: Numbers, std: Numbers) -> Law:
    """Proposition 2: the worst case puts βᵢ = αᵢ − αᵢ₋₁ on θᵢ = μ + δᵢ·σ/Δ, where Δ² = Σ βᵢ·δᵢ²."""
    masses, impacts, spread = _sequences(price, reservation, execution)
    return law_of(listed(mean) + impacts * listed(std / spread), masses)


def capacity_value(price: Numbers, reservation: Numbers, execution: Numbers, mean: Numbers, std: Numbers) -> Array:
    """Proposition 3: the guaranteed profit (p − r₁ − c₁)·μ − Δ·σ."""
    _, impacts, spread = _sequences(price, reservation, execution)
    return impacts[..., -1] * mean - spread * std


def capacity_order(price: Numbers, reservation: Numbers, execution: Numbers, mean: Numbers, std: Numbers) -> Array:
    """Proposition 4: each source's own quantity, such that the first i sources total (θᵢ + θᵢ₊₁)/2.

    >>> capacity_order(price=10, reservation=[3, 1], execution=[1, 4], mean=100, std=30).round(2).tolist()
    [85.0, 45.0]
    """
    atoms = capacity_law(price, reservation, execution, mean, std).values
    return np.diff((atoms[..., :-1] + atoms[..., 1:]) / 2, prepend=0.0)


def capacity_multipliers(
    price: Numbers, reservation: Numbers, execution: Numbers, mean: Numbers, std: Numbers
) -> Array:
    """Corollary 2: (y₀, y₁, y₂) = (−Δ(μ² + σ²)/(2σ), p − r₁ − c₁ + Δμ/σ, −Δ/(2σ))."""
    _, impacts, spread = _sequences(price, reservation, execution)
    curvature = spread / (2 * std)
    return listed(-curvature * (mean**2 + std**2), impacts[..., -1] + 2 * curvature * mean, -curvature)


def _with_lost_sale(price: Numbers, execution: Numbers) -> Array:
    return listed(*np.moveaxis(np.asarray(execution), -1, 0), price)


def _sequences(price: Numbers, reservation: Numbers, execution: Numbers) -> tuple[Array, Array, Array]:
    """β, δ and Δ."""
    masses = np.diff(capacity_fractiles(price, reservation, execution), prepend=0.0, append=1.0)
    impacts = marginal_impacts(price, reservation, execution)
    return masses, impacts, np.sqrt((masses * impacts**2).sum(axis=-1))
