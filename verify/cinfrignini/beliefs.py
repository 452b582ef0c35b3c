"""Section 2: Choquet expectations, and the belief function ν* that keeps the mean."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

Masses = Mapping[tuple[float, ...], float]


def reference(levels: Any, weights: Any) -> tuple[Any, Any, float, float]:
    """The levels x in falling order, their probabilities p, the mean μ, and α = (μ − xₙ)/(x₁ − xₙ)."""
    falling = np.argsort(levels)[::-1]
    x, p = np.asarray(levels, dtype=float)[falling], np.asarray(weights, dtype=float)[falling] / np.sum(weights)
    mean = float(p @ x)
    return x, p, mean, float((mean - x[-1]) / (x[0] - x[-1]))


def choquet_by_sorting(payoff: Callable[[Any], Any], masses: Masses) -> float:
    """Σ (f(σᵢ) − f(σᵢ₊₁))·ν{σ₁, …, σᵢ}, where σ sorts the demands by falling payoff and ν(A) sums the masses in A."""
    demands = np.unique(np.concatenate(list(masses)))
    ranked = demands[np.argsort(-payoff(demands))]
    tops = [set(ranked[: count + 1]) for count in range(len(ranked))]
    beliefs = [sum(mass for event, mass in masses.items() if top.issuperset(event)) for top in tops]
    return float(-np.diff(payoff(ranked), append=0.0) @ beliefs)


def choquet_by_masses(payoff: Callable[[Any], Any], masses: Masses) -> float:
    """Σ m(B)·min of the payoff on B. `masses` maps tuples of demands to their Möbius masses."""
    return float(sum(mass * payoff(np.array(event)).min() for event, mass in masses.items()))


def mean_preserving_masses(levels: Any, weights: Any) -> dict[tuple[float, ...], float]:
    """Equation 3, the Möbius masses of ν*: α on {x₁}, and the rest on the sets {xₖ, …, xₙ} with xₖ₋₁ > μ."""
    x, _, mean, alpha = reference(levels, weights)
    above = x[x > mean]
    masses = -np.diff((above - mean) / (above - x[-1]), append=0.0)
    return {(float(x[0]),): alpha} | {tuple(x[:k:-1].tolist()): float(mass) for k, mass in enumerate(masses)}


def rising_choquet(payoff: Callable[[Any], Any], levels: Any, weights: Any) -> Any:
    """Equation 4, for a payoff φ that never falls: its Choquet expectation under ν* is (1 − α)·φ(xₙ) + α·φ(x₁)."""
    x, _, _, alpha = reference(levels, weights)
    return (1 - alpha) * payoff(x[-1]) + alpha * payoff(x[0])


def extreme_law(levels: Any, weights: Any) -> Any:
    """(α, 0, …, 0, 1 − α), the only law in the core of ν* that has the mean μ."""
    x, _, _, alpha = reference(levels, weights)
    return np.concatenate([[alpha], np.zeros(len(x) - 2), [1 - alpha]])
