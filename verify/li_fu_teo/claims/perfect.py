"""The end of part C of the appendix: correlations of +1 and −1."""

import math

import numpy as np

import nvmodels as nv
from verify import Erratum, Optimum
from verify import li_fu_teo as forms
from verify.family import Family
from verify.li_fu_teo.claims.plant import BY_GRID, EXAMPLE, OVER, Plant
from verify.li_fu_teo.claims.solved import cells
from verify.li_fu_teo.laws import Array


def _reach(plant: Plant) -> float:
    """μ − x* at ρ = −1."""
    return plant.std / 2 * math.sqrt(2 * plant.price / plant.cost)


def _opposed_order(plant: Plant) -> Array:
    return plant.mean * np.array([1, 1, 2]) + _reach(plant) * np.array([0.5, 0.5, 0])


def _opposed_is_valid(plant: Plant) -> bool:
    return plant.price >= 2 * plant.cost + plant.common_cost and _reach(plant) <= plant.mean


def _first_marginal(best: nv.Result) -> list[Array]:
    first = nv.Discrete(best.worst_case.values[:, 0], best.worst_case.probabilities)
    return cells(first, [best.order[2] - best.order[1], best.order[0]])


family = Family(Plant, OVER, Plant.exists, samples=6)
family.add(
    "correlation-one",
    "At ρ = 1, with Z_nc ≥ 0, the order is that of (5.2).",
    lambda plant: forms.separate_order(*plant.marginals),
    lambda plant: plant.problem,
    lambda plant: forms.separate_value(*plant.marginals) >= 0,
    over={"correlation": 1},
    kind=Optimum(),
)
family.add(
    "correlation-minus-one",
    "At ρ = −1, with σ ≤ μ: q₀* = 2μ and q* = μ + σ/4·√(2p/c).",
    _opposed_order,
    lambda plant: plant.problem,
    over={"correlation": -1},
    kind=Optimum(),
    samples=2,
    erratum=Erratum(
        "counterexample",
        "σ ≤ μ does not keep the atom x* = μ − σ/2·√(2p/c) from being negative. The statement also needs p ≥ 2c + c₀.",
        witness=EXAMPLE | {"std": 6},
        repaired="correlation-minus-one-repaired",
        confirmed=BY_GRID,
    ),
)
family.add(
    "correlation-minus-one-repaired",
    "At ρ = −1, with p ≥ 2c + c₀ and x* = μ − σ/2·√(2p/c) ≥ 0: q₀* = 2μ and q* = μ + σ/4·√(2p/c).",
    _opposed_order,
    lambda plant: plant.problem,
    _opposed_is_valid,
    over={"correlation": -1},
    kind=Optimum(),
)
family.add(
    "correlation-minus-one-law",
    "At ρ = −1, with p ≥ 2c + c₀ and x* ≥ 0, demand 1 is x*, μ or 2μ − x*, with probabilities c/p, 1 − 2c/p and c/p.",
    lambda plant: [
        plant.mean + _reach(plant) * np.array([-1, 0, 1]),
        np.array([0, 1, 0]) + plant.cost / plant.price * np.array([1, -2, 1]),
    ],
    lambda plant: plant.read(_first_marginal, np.array([[plant.mean], [1]])),
    _opposed_is_valid,
    over={"correlation": -1},
    scale=1.0,
)
