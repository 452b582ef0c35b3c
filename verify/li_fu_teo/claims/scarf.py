"""Scarf's model in part A of the appendix, and the remarks on uniqueness in section 6.2."""

import math
from dataclasses import dataclass, replace

import numpy as np

import nvmodels as nv
from verify import AtMost, Erratum, Optimum
from verify import li_fu_teo as forms
from verify.family import Family
from verify.li_fu_teo.claims.solved import Solvable, cells, multipliers, worst_atoms

_TIE = 1e-9  # of price × mean: two values that are this near are equal


@dataclass(frozen=True)
class Shop(Solvable):
    """`place` says where an order lies between two atoms, from 0 to 1. `asymmetry` is the s of section 6.2."""

    price: float
    cost: float
    processing: float
    mean: float
    std: float
    order: float = 0.0
    place: float = 0.5
    asymmetry: float = 0.0

    @property
    def level(self) -> float:
        return 1 - self.cost / (self.price - self.processing)

    @property
    def stated(self) -> tuple[float, float, float, float]:
        return self.price - self.processing, self.cost, self.mean, self.std

    @property
    def model(self) -> nv.Newsvendor:
        return nv.Newsvendor(self.price, self.cost, processing=self.processing)

    @property
    def problem(self) -> nv.Problem:
        return nv.Problem(self.model, nv.Moments(mean=self.mean, std=self.std))

    @property
    def room(self) -> float:
        """p − r − c − c·σ²/μ², which is not negative where the firm orders."""
        return self.price - self.processing - self.cost - self.cost * (self.std / self.mean) ** 2

    def orders(self) -> bool:
        return self.room >= 0

    def branch(self) -> str:
        return "orders" if self.orders() else "orders nothing"


def _between_atoms(shop: Shop) -> float:
    return float(np.interp(shop.place, [0, 1], forms.scarf_law(*shop.stated).values))


def _extended(shop: Shop) -> list[float]:
    result = nv.formulate(shop.problem, extended=True, order=_between_atoms(shop)).solve()
    return [result.multipliers["a_1"], *multipliers(result), result.value]


def _overstock(shop: Shop) -> float:
    return cells(nv.evaluate(shop.problem, order=shop.order).worst_case, shop.order)[1][0]


def _beyond_bounds(shop: Shop) -> list[float]:
    low, high = forms.percentile_bounds(shop.mean, shop.std, shop.level)
    return [nv.bound(event, shop.problem.demand).upper for event in (lambda d: d < low, lambda d: d > high)]


def _distance_to_another_optimum(shop: Shop) -> float:
    """How far above the smallest optimal order the best one of at least σ/10 more lies, if it is as good; else 0."""
    best = shop.solved()
    other = nv.solve(replace(shop.model, min_order=best.order + shop.std / 10), shop.problem.demand)
    return (other.order - best.order) * (other.value >= best.value - _TIE * shop.price * shop.mean)


def _lowest_atom(shop: Shop) -> float:
    return shop.mean - shop.std * math.sqrt((1 - shop.asymmetry) / (2 * shop.level))


def _asymmetric_worst_case(shop: Shop) -> list[float]:
    known = nv.Moments(mean=shop.mean, std=shop.std, upper_semivariance=(1 + shop.asymmetry) / 2 * shop.std**2)
    atoms, masses = worst_atoms(nv.solve(shop.model, known))
    return [atoms[0], masses[0]]


_OVER = {"price": (8, 20), "cost": (1, 5), "processing": (0, 2), "mean": (50, 200), "std": (5, 150)}
_PLAIN = {"price": 10, "cost": 4, "processing": 0, "mean": 100, "std": 30}

family = Family(Shop, _OVER, lambda shop: shop.level > 0, samples=18)
family.add(
    "scarf-order",
    "If p − r − c ≥ c·σ²/μ², then q* = μ + σ/2·(√((p − r − c)/c) − √(c/(p − r − c))). Otherwise q* = 0.",
    lambda shop: forms.scarf_order(*shop.stated),
    lambda shop: shop.problem,
    kind=Optimum(),
    branch=Shop.branch,
)
family.add(
    "cor-4-law",
    "If p − r − c ≥ c·σ²/μ², Nature plays μ − σ√(c/(p − r − c)) with probability (p − r − c)/(p − r), and else "
    "μ + σ√((p − r − c)/c).",
    lambda shop: list(forms.scarf_law(*shop.stated)),
    Shop.worst_law,
    Shop.orders,
)
family.add(
    "cor-4-value",
    "If p − r − c ≥ c·σ²/μ², the game's value is (p − r − c)μ − Δσ, with Δ = √((p − r − c)c). Otherwise it is 0.",
    lambda shop: forms.scarf_value(*shop.stated),
    Shop.solved,
    branch=Shop.branch,
)
family.add(
    "cor-4-extended",
    "If p − r − c ≥ c·σ²/μ², then at any q between θ₁ and θ₂ model P₁ has a = q − (θ₁ + θ₂)/2, y₀ = −Δ(μ² + σ²)/(2σ), "
    "y₁ = p − r − c + Δμ/σ, y₂ = −Δ/(2σ), and the game's value. Remark 1 is its case p − r = 1.",
    lambda shop: [
        _between_atoms(shop) - forms.scarf_order(*shop.stated),
        *forms.scarf_multipliers(*shop.stated),
        forms.scarf_value(*shop.stated),
    ],
    _extended,
    Shop.orders,
    over={"place": (0.05, 0.95)},
    samples=8,
    scale=1.0,
)
family.add(
    "scarf-threat",
    "After Corollary 4: against any other order q, Nature plays a law with P(d ≤ q) = ½ + (q − μ)/(2√((q − μ)² + σ²)).",
    lambda shop: forms.overstock_probability(shop.mean, shop.std, shop.order),
    _overstock,
    over={"order": (5, 300)},
    samples=4,
    erratum=Erratum(
        "counterexample",
        "Below q = (μ² + σ²)/(2μ) that law would have a negative atom. Nature then puts σ²/(μ² + σ²) on zero. Such "
        "an order can lie between θ₁ and θ₂, as here. The equilibrium is not affected.",
        witness=_PLAIN | {"std": 80, "order": 50},
        repaired="scarf-threat-repaired",
        confirmed="a linear program over the laws on a grid",
    ),
)
family.add(
    "scarf-threat-repaired",
    "Against an order q > 0, Nature plays P(d ≤ q) = ½ + (x − μ)/(2√((x − μ)² + σ²)), with x = max(q, (μ² + σ²)/(2μ)).",
    lambda shop: forms.overstock_probability(
        shop.mean, shop.std, max(shop.order, (shop.mean**2 + shop.std**2) / (2 * shop.mean))
    ),
    _overstock,
    over={"order": (5, 300)},
)
family.add(
    "percentile-level",
    "After Corollary 4: the lower atom of (A-3) has the probability k = (p − r − c)/(p − c), the newsvendor ratio.",
    lambda shop: (shop.price - shop.processing - shop.cost) / (shop.price - shop.cost),
    lambda shop: shop.read(lambda best: worst_atoms(best)[1][0]),
    Shop.orders,
    samples=4,
    erratum=Erratum(
        "misprint",
        "The denominator reads p − c. It is p − r, as in (A-3).",
        witness=_PLAIN,
        repaired="cor-4-law",
        confirmed="a linear program over the laws on a grid",
    ),
)
family.add(
    "percentile-bounds",
    "The quantile at level k lies between μ − σ√((1 − k)/k) and μ + σ√(k/(1 − k)): no law has more than k below the "
    "first, or more than 1 − k above the second.",
    lambda shop: [shop.level, 1 - shop.level],
    _beyond_bounds,
    kind=AtMost(),
    samples=6,
)
family.add(
    "unique-order",
    "Section 6.2: the firm's equilibrium strategy is unique, so the distance between two optimal orders is 0.",
    lambda _: 0.0,
    _distance_to_another_optimum,
    samples=4,
    erratum=Erratum(
        "counterexample",
        "A unique value does not make the order unique. Where p − r − c = c·σ²/μ², every order from 0 to Scarf's is "
        "optimal. In section 5 at ρ = 1, unequal own parts with the same total are optimal too.",
        witness=_PLAIN | {"cost": 5, "std": 100},
        repaired="unique-order-repaired",
        confirmed="a linear program over the laws on a grid",
    ),
)
family.add(
    "unique-order-repaired",
    "In Scarf's model the order is unique unless p − r − c = c·σ²/μ². The samples stay 0.01 away from that.",
    lambda _: 0.0,
    _distance_to_another_optimum,
    lambda shop: abs(shop.room) > 0.01,
    branch=Shop.branch,
    samples=8,
)
family.add(
    "asymmetric-demand",
    "Section 6.2: if the upper semivariance is (1 + s)σ²/2 too, Nature puts (p − c)/p on "
    "θ_L = μ − σ√(p(1 − s)/(2(p − c))). The paper cites the hypothesis without stating it; here it is "
    "(p − c)/p < (1 + s)/2 and θ_L > 0.",
    lambda shop: [_lowest_atom(shop), shop.level],
    _asymmetric_worst_case,
    lambda shop: shop.level < (1 + shop.asymmetry) / 2 and _lowest_atom(shop) > 0,
    over={"price": (6, 10), "cost": (2, 5), "processing": 0, "std": (5, 80), "asymmetry": (-0.2, 0.8)},
    samples=8,
)
