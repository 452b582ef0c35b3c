"""Section 3: the newsvendor who knows the mean and E[d^power] = moment, for a power above one.

`price` is net of any processing cost, so it is the paper's p − r, and it is above `cost`.
"""

import numpy as np

from verify.li_fu_teo.laws import Array, Law, Numbers, law_of, listed

_HALVINGS = 64


def moment_limit(price: Numbers, cost: Numbers, mean: Numbers, power: Numbers) -> Array:
    """The moment above which nothing is ordered: μᵗ / (c/p)^(t − 1), from (3.4) and (3.6)."""
    return np.power(mean, power, dtype=float) * np.divide(price, cost) ** (power - 1)


def moment_law(price: Numbers, cost: Numbers, mean: Numbers, power: Numbers, moment: Numbers) -> Law:
    """The worst case of Lemma 1: (3.5) up to `moment_limit`, and (3.7) beyond it.

    In (3.5) the upper atom has probability c/p, and the lower one is the root of (3.3) in [0, μ], found by bisection.
    """
    ratio = np.divide(moment, np.power(mean, power, dtype=float))
    upper = np.minimum(np.divide(cost, price), ratio ** (1 / (1 - np.asarray(power))))
    low = np.zeros_like(upper)
    for step in 0.5 ** np.arange(1, _HALVINGS):
        trial = low + step
        reached = (1 - upper) * trial**power + upper * (trial + (1 - trial) / upper) ** power
        low = np.where((reached >= ratio) & (upper == np.divide(cost, price)), trial, low)
    return law_of(listed(mean * low, mean * (low + (1 - low) / upper)), listed(1 - upper, upper))


def moment_order(price: Numbers, cost: Numbers, mean: Numbers, power: Numbers, moment: Numbers) -> Array:
    """Proposition 1: q* = (t − 1)/t · (θ₂ᵗ − θ₁ᵗ) / (θ₂ᵗ⁻¹ − θ₁ᵗ⁻¹) up to `moment_limit`, and 0 beyond it.

    >>> moment_order(price=10, cost=5, mean=100, power=3, moment=[1.3e6, 5e6]).round(2).tolist()
    [103.33, 0.0]
    """
    low, high = np.moveaxis(moment_law(price, cost, mean, power, moment).values, -1, 0)
    with np.errstate(invalid="ignore"):
        order = (power - 1) / power * (high**power - low**power) / (high ** (power - 1) - low ** (power - 1))
    order = np.where(moment > np.power(mean, power, dtype=float), order, mean)
    return np.where(moment <= moment_limit(price, cost, mean, power), order, 0.0)[()]


def moment_value(price: Numbers, cost: Numbers, mean: Numbers, power: Numbers, moment: Numbers) -> Array:
    """Proposition 1: the guaranteed profit (p − c)·θ₁, which is 0 beyond `moment_limit`."""
    return np.subtract(price, cost) * moment_law(price, cost, mean, power, moment).values[..., 0]


def moment_multipliers(price: Numbers, cost: Numbers, mean: Numbers, power: Numbers, moment: Numbers) -> Array:
    """(y₀, y₁, y₂) of the curve y₀ + y₁·d + y₂·dᵗ beneath the profit, for a moment below `moment_limit`.

    With g = θ₂ᵗ⁻¹ − θ₁ᵗ⁻¹, y₁ = p·θ₂ᵗ⁻¹/g and y₂ = −p/(t·g). The proof of Proposition 1 reads θ₂ − θ₁ for g in y₁.
    """
    low, high = np.moveaxis(moment_law(price, cost, mean, power, moment).values, -1, 0)
    spread = high ** (power - 1) - low ** (power - 1)
    linear, curved = price * high ** (power - 1) / spread, -price / (power * spread)
    profit = price * low - cost * moment_order(price, cost, mean, power, moment)
    return listed(profit - linear * low - curved * low**power, linear, curved)
