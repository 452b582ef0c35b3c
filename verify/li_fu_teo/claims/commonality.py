"""Section 5.1 and part C of the appendix: the equilibrium with a common part."""

import math
from dataclasses import replace

import numpy as np

import nvmodels as nv
from verify import AtLeast, Erratum, Optimum
from verify import li_fu_teo as forms
from verify.family import Family
from verify.li_fu_teo.claims.plant import BY_GRID, OVER, THIN, WIDE, Plant, parts
from verify.li_fu_teo.laws import Array

_VALUE = "Z* = 2(p − c − c₀)μ − (√((1 + ρ)A) + √((1 − ρ)pc))σ"
_ORDER = "q* = μ + σ((p/4 − c − c₀)√((1 + ρ)/A) + ¼√((1 − ρ)p/c)) and q₀* = 2μ + σ(p − 2c − 2c₀)√((1 + ρ)/A)"
_LAW = "(x₁, x₁), (x₂, x₃), (x₃, x₂) and (x₄, x₄) with probabilities 1 − (2c + c₀)/p, c/p, c/p and c₀/p"
_ROWS = "Each row compared is an atom's probability, and that times each demand."
_READS = "If A = p(c + 2c₀) − 2(c + c₀)² > 0 and ρ ≤ ρ_nc = (A − pc)/(A + pc)"
_POOLS = "If ρ ≤ ρ_nc, p ≥ 2c + c₀, x₁ ≥ 0 and x₂ ≥ 0"
_SEPARATES = "If ρ ≥ ρ_nc, ρ ≥ −(p − c − c₀)/(c + c₀) and Z_nc ≥ 0"
_NEGATIVE = "It needs x₁ ≥ 0 and x₂ ≥ 0, which section 5 does not state (section 4 assumes the like). Here x₂ = −1.70."
_THIN_RANGES = {"price": (4, 11), "cost": (2, 4), "common_cost": (0.5, 3), "std": (0.5, 3)}


def _two_newsvendors(plant: Plant) -> nv.Result:
    shop = nv.Newsvendor(plant.price, plant.cost + plant.common_cost)
    return nv.solve(shop, nv.Moments(mean=plant.mean, std=plant.std))


def _is_thin(plant: Plant) -> bool:
    least = 1 - plant.price / (plant.cost + plant.common_cost)
    thin = plant.price <= 2 * plant.cost + plant.common_cost and plant.correlation <= least
    return thin and bool(forms.thin_margin_value(*plant.stated) >= 0)


def _total_cost(plant: Plant) -> Array:
    (p, c, c0, mean, std, rho), constant = plant.stated, forms.pooling_constant(*plant.costs)
    along = (constant - p * (c + 2 * c0) / 2) * math.sqrt((1 + rho) / constant)
    return 2 * (c + c0) * mean + std * (along + math.sqrt((1 - rho) * p * c) / 2)


def _at_threshold(plant: Plant) -> Plant:
    return replace(plant, correlation=plant.threshold)


family = Family(Plant, OVER, Plant.exists, samples=10)
family.add(
    "negative-a",
    "Section 5.1: if A = p(c + 2c₀) − 2(c + c₀)² is not positive, the firm orders nothing.",
    lambda _: np.zeros(3),
    lambda plant: plant.problem,
    lambda plant: forms.pooling_constant(*plant.costs) <= 0,
    over=_THIN_RANGES,
    kind=Optimum(),
    samples=2,
    erratum=Erratum(
        "counterexample",
        "A can be negative while each product has a margin, and then two separate Scarf orders already make money.",
        witness=THIN | {"price": 6, "correlation": 0},
        repaired="at-least-separate",
        confirmed=BY_GRID,
    ),
)
family.add(
    "at-least-separate",
    "Z* ≥ Z_nc, as the proof of Proposition 5 says, and for either sign of A. So the firm orders whenever Z_nc > 0.",
    lambda plant: forms.separate_value(*plant.marginals),
    Plant.solved,
    branch=lambda plant: "A > 0" if forms.pooling_constant(*plant.costs) > 0 else "A ≤ 0",
    kind=AtLeast(),
)
family.add(
    "no-commonality",
    "(5.2): with no part in common, and Z_nc ≥ 0, each product has Scarf's order at the cost c + c₀, and the value is "
    "Z_nc = 2μ(p − c − c₀) − 2σ√((p − c − c₀)(c + c₀)).",
    lambda plant: [forms.separate_order(*plant.marginals)[0], forms.separate_value(*plant.marginals) / 2],
    lambda plant: [(best := _two_newsvendors(plant)).order, best],
    lambda plant: forms.separate_value(*plant.marginals) >= 0,
    over={"correlation": 0},
)
family.add(
    "lemma-4",
    f"{_READS}, Nature plays {_LAW}. {_ROWS}",
    lambda plant: parts(forms.pooled_law(*plant.stated)),
    Plant.worst_parts,
    Plant.below_threshold,
    samples=2,
    erratum=Erratum(
        "counterexample",
        f"{_NEGATIVE} It also needs p ≥ 2c + c₀, without which the first probability is negative.",
        witness=WIDE,
        repaired="lemma-4-repaired",
        confirmed=BY_GRID,
    ),
)
family.add(
    "lemma-4-repaired",
    f"{_POOLS}, Nature plays {_LAW}. {_ROWS}",
    lambda plant: parts(forms.pooled_law(*plant.stated)),
    Plant.worst_parts,
    Plant.pools,
    scale=1.0,
)
for _name, _witness, _note in (
    ("thin-margin", THIN | {"correlation": -0.97}, "It needs p ≥ 2c + c₀, which does not follow from A > 0."),
    ("wide-demand", WIDE, _NEGATIVE),
):
    family.add(
        f"prop-5a-{_name}",
        f"{_READS}, then {_VALUE}.",
        lambda plant: forms.pooled_value(*plant.stated),
        Plant.solved,
        Plant.below_threshold,
        samples=2,
        erratum=Erratum("counterexample", _note, witness=_witness, repaired="prop-5a-repaired", confirmed=BY_GRID),
    )
family.add(
    "prop-5a-repaired",
    f"{_POOLS}, then {_VALUE}.",
    lambda plant: forms.pooled_value(*plant.stated),
    Plant.solved,
    Plant.pools,
)
family.add(
    "prop-5a-order",
    f"{_READS}, then {_ORDER}.",
    lambda plant: forms.pooled_order(*plant.stated),
    lambda plant: plant.problem,
    Plant.below_threshold,
    kind=Optimum(),
    samples=2,
    erratum=Erratum("counterexample", _NEGATIVE, witness=WIDE, repaired="prop-5a-order-repaired", confirmed=BY_GRID),
)
family.add(
    "prop-5a-order-repaired",
    f"{_POOLS}, then {_ORDER}.",
    lambda plant: forms.pooled_order(*plant.stated),
    lambda plant: plant.problem,
    Plant.pools,
    kind=Optimum(),
)
family.add(
    "prop-5a-multipliers",
    f"From the proof. {_POOLS}: y₁ = px₄/(x₄ − x₁), y₂ = p/4·(1/(x₁ − x₄) + 1/(x₂ − x₃)) and "
    "y₃ = p/2·(1/(x₁ − x₄) − 1/(x₂ − x₃)).",
    lambda plant: forms.pooled_multipliers(*plant.stated),
    lambda plant: plant.read(lambda best: [best.multipliers[name] for name in ("d1", "d1^2", "d1*d2")], 1.0),
    Plant.pools,
    scale=1.0,
)
family.add(
    "prop-5a-cost",
    f"From the proof. {_POOLS}, the parts cost 2(c + c₀)μ + σ(A − ½p(c + 2c₀))√((1 + ρ)/A) + ½σ√((1 − ρ)pc).",
    _total_cost,
    lambda plant: plant.read(lambda best: best.order @ [plant.cost, plant.cost, plant.common_cost]),
    Plant.pools,
    samples=6,
)
family.add(
    "prop-5b",
    "If A > 0 and ρ ≥ ρ_nc, the game's value is Z_nc = 2μ(p − c − c₀) − 2σ√((p − c − c₀)(c + c₀)).",
    lambda plant: forms.separate_value(*plant.marginals),
    Plant.solved,
    Plant.above_threshold,
    samples=2,
    erratum=Erratum(
        "counterexample",
        "If p < 2c + c₀, then for ρ from ρ_nc up to −(p − c − c₀)/(c + c₀) the first probability of (C-2) is "
        "negative, and the value is above Z_nc: the claim prop-5-thin-margin gives it. At p = 6, where A < 0, the "
        "value is 34.593 and Z_nc is 34.343.",
        witness=THIN | {"correlation": -0.9},
        repaired="prop-5b-repaired",
        confirmed=BY_GRID,
    ),
)
family.add(
    "prop-5b-repaired",
    f"{_SEPARATES}, the game's value is Z_nc.",
    lambda plant: forms.separate_value(*plant.marginals),
    Plant.solved,
    Plant.separates,
)
family.add(
    "prop-5b-order",
    f"{_SEPARATES}, the order is that of (5.2), with q₀ = 2q.",
    lambda plant: forms.separate_order(*plant.marginals),
    lambda plant: plant.problem,
    Plant.separates,
    kind=Optimum(),
    samples=6,
)
family.add(
    "prop-5b-law",
    f"{_SEPARATES}, Nature plays (C-2): Scarf's two atoms in each demand, unequal with probability 2β(1 − β)(1 − ρ), "
    f"where β = (p − c − c₀)/p. {_ROWS}",
    lambda plant: parts(forms.separate_law(*plant.stated)),
    Plant.worst_parts,
    Plant.separates,
    scale=1.0,
)
family.add(
    "prop-5-thin-margin",
    "The case that Proposition 5 lacks. If p ≤ 2c + c₀ and ρ ≤ −(p − c − c₀)/(c + c₀), the value is 2(p − c − c₀)ℓ, "
    "where ℓ = μ − σ(√((1 + ρ)(1 − 2β)) + √(1 − ρ))/(2√β) ≥ 0 and β = (p − c − c₀)/p.",
    lambda plant: forms.thin_margin_value(*plant.stated),
    Plant.solved,
    _is_thin,
    over=_THIN_RANGES,
)
family.add(
    "prop-5-at-threshold",
    "From the proof: at ρ = ρ_nc, (5.5) equals Z_nc. Both are the value if p ≥ 2c + c₀, x₁ ≥ 0 and x₂ ≥ 0.",
    lambda plant: [forms.pooled_value(*_at_threshold(plant).stated), forms.separate_value(*plant.marginals)],
    lambda plant: _at_threshold(plant).solved(),
    lambda plant: _at_threshold(plant).pools(),
    over={"correlation": 0},
    samples=6,
)
