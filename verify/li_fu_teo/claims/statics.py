"""How the equilibrium of section 5 moves with the correlation and the price."""

import math
from dataclasses import replace

from verify import Certified, Decreasing, Increasing
from verify import li_fu_teo as forms
from verify.family import Family
from verify.li_fu_teo.claims.plant import EXAMPLE, OVER, Plant, spare_parts
from verify.li_fu_teo.claims.solved import threshold

_HALVINGS = 14
_POOLED = 1e-5  # spare parts, in deviations, from which risk counts as pooled
_FIGURE_3 = EXAMPLE | {"price": (5, 20), "correlation": (-1, 1)}


def _solved_threshold(plant: Plant) -> Certified:
    """The correlation at which the solved order stops pooling, by bisection."""

    def pools(correlation: float) -> bool:
        return spare_parts(replace(plant, correlation=correlation).solved().order) > _POOLED * plant.std

    return threshold(pools, -1.0, 2.0, _HALVINGS)


def _slope(plant: Plant) -> Certified:
    return plant.read(lambda best: best.shadow_prices["correlation"], plant.price * plant.std)


def _stated_slope(plant: Plant) -> float:
    if not plant.pools():
        return 0.0
    across = math.sqrt(plant.price * plant.cost / (1 - plant.correlation))
    return plant.std / 2 * (across - math.sqrt(forms.pooling_constant(*plant.costs) / (1 + plant.correlation)))


def _covered(plant: Plant) -> bool:
    """Whether Proposition 5, as repaired, applies."""
    return plant.pools() or plant.separates()


def _own_order(plant: Plant) -> Certified:
    return plant.read(lambda best: best.order[:2].mean())


def _common_order(plant: Plant) -> Certified:
    return plant.read(lambda best: best.order[2])


family = Family(Plant, OVER, Plant.exists, samples=6)
family.add(
    "threshold",
    "The order pools risk, with 2q > q₀, just when ρ < ρ_nc = (A − pc)/(A + pc). Here p ≥ 2c + c₀ and σ = μ/10.",
    lambda plant: plant.threshold,
    _solved_threshold,
    lambda plant: plant.price >= 2 * plant.cost + plant.common_cost,
    over={"common_cost": (2, 5), "cost": (0.5, 2), "mean": 10, "std": 1, "correlation": 0},
    samples=3,
    scale=0.1,
)
family.add(
    "cor-3",
    "Where Proposition 5 holds, ∂Z*/∂ρ = σ(√(pc)/(2√(1 − ρ)) − √A/(2√(1 + ρ))) < 0 below ρ_nc, and 0 above it.",
    _stated_slope,
    _slope,
    _covered,
    branch=lambda plant: "ρ ≤ ρ_nc" if plant.pools() else "ρ > ρ_nc",
    samples=12,
    scale=1.0,
)
family.add(
    "value-falls-with-correlation",
    "Where Proposition 5 holds, the game's value never rises with ρ.",
    None,
    Plant.solved,
    _covered,
    kind=Decreasing("correlation"),
)
family.add(
    "common-order-rises",
    "Where Proposition 5 holds and p ≥ 2c + 2c₀, the order of the common part rises with ρ.",
    None,
    _common_order,
    lambda plant: _covered(plant) and plant.price >= 2 * (plant.cost + plant.common_cost),
    kind=Increasing("correlation"),
)
family.add(
    "common-order-falls",
    "Where Proposition 5 holds and p ≤ 2c + 2c₀, the order of the common part falls with ρ.",
    None,
    _common_order,
    lambda plant: _covered(plant) and plant.price <= 2 * (plant.cost + plant.common_cost),
    kind=Decreasing("correlation"),
)
family.add(
    "figure-3-price",
    "Section 5.3, at c = 1, c₀ = 2, μ = 10 and σ = 2.5: the orders of all three parts rise with the price.",
    None,
    lambda plant: plant.read(lambda best: [best.order[:2].mean(), best.order[2]]),
    over=_FIGURE_3,
    kind=Increasing("price"),
)
family.add(
    "own-order-falls",
    "Sections 5.1 and 5.3: where Proposition 5 holds and p ≤ 4c + 4c₀, the order of an own part falls with ρ.",
    None,
    _own_order,
    lambda plant: _covered(plant) and plant.price <= 4 * (plant.cost + plant.common_cost),
    kind=Decreasing("correlation"),
)
