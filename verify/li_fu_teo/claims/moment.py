"""Section 3 and the proof of Proposition 1: the mean and the t-th moment."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

import nvmodels as nv
from verify import Certified, Decreasing, Erratum, Log, Optimum
from verify import li_fu_teo as forms
from verify.family import Family
from verify.li_fu_teo.claims.solved import Solvable, cells, moments, multipliers, threshold, worst_atoms

_HALVINGS = 17


@dataclass(frozen=True)
class Shop(Solvable):
    """The t-th moment is `ratio` times μᵗ. `place` says where an order lies between two atoms, from 0 to 1."""

    price: float
    cost: float
    processing: float
    mean: float
    power: float
    ratio: float
    place: float = 0.5

    @property
    def net(self) -> float:
        return self.price - self.processing

    @property
    def moment(self) -> float:
        return self.ratio * self.mean**self.power

    @property
    def stated(self) -> tuple[float, float, float, float, float]:
        return self.net, self.cost, self.mean, self.power, self.moment

    @property
    def problem(self) -> nv.Problem:
        shop = nv.Newsvendor(self.price, self.cost, processing=self.processing)
        return nv.Problem(shop, nv.Moments(mean=self.mean, moments={self.power: self.moment}))

    def orders(self) -> bool:
        """Condition (3.4)."""
        return bool(self.moment <= forms.moment_limit(*self.stated[:4]))

    def branch(self) -> str:
        return "(3.4)" if self.orders() else "(3.6)"


def _small_order_law(shop: Shop) -> nv.Discrete:
    """The worst case of an order so small that Nature answers it with as much probability at zero as it can."""
    return nv.evaluate(shop.problem, order=shop.mean / 20).worst_case


def _solved_limit(shop: Shop) -> Certified:
    """The moment at which the solved order falls to zero, by bisection on the logarithm of the ratio."""
    found = threshold(lambda log: replace(shop, ratio=np.exp(log)).solved().order > 0, 0.0, 8.0, _HALVINGS)
    limit = replace(shop, ratio=np.exp(found.value)).moment
    return Certified(limit, limit * found.error)


def _first_form(shop: Shop) -> float:
    (low, high), t = forms.moment_law(*shop.stated).values, shop.power
    spread = high ** (t - 1) - low ** (t - 1)
    return low + high ** (t - 1) * (high - low) / spread - (high**t - low**t) / (t * spread)


def _multipliers_as_printed(shop: Shop) -> list[float]:
    (low, high), (constant, linear, curved) = (
        forms.moment_law(*shop.stated).values,
        forms.moment_multipliers(*shop.stated),
    )
    printed = high ** (shop.power - 1) * shop.net / (high - low)
    return [constant + (linear - printed) * low, printed, curved]


def _between_atoms(shop: Shop) -> float:
    return float(np.interp(shop.place, [0, 1], forms.moment_law(*shop.stated).values))


def _cubic_root(shop: Shop) -> Any:
    d = shop.cost / shop.net
    roots = np.roots([(2 * d - 1) * (1 - d), 3 * (1 - d) ** 2, -3 * (1 - d), 1 - shop.ratio * d**2])
    return shop.mean * roots[np.abs(roots - 0.5).argmin()].real


_OVER = {
    "price": (6, 20),
    "cost": (1, 5),
    "processing": (0, 2),
    "mean": Log(1, 1000),
    "power": (1.25, 5),
    "ratio": Log(1.02, 8),
}
_HALF = {"price": 10, "cost": 5, "processing": 0, "power": 3, "ratio": (1.02, 4)}

family = Family(Shop, _OVER, lambda shop: shop.net > shop.cost, samples=18)
family.add(
    "lemma-1a",
    "If μᵗ ≤ m_t ≤ μᵗ/(c/(p − r))ᵗ⁻¹, which is (3.4), then (3.3) has a root θ₁ in [0, μ], and the law on θ₁ and "
    "θ₂ = θ₁ + (p − r)(μ − θ₁)/c with P(θ₂) = c/(p − r) has the stated moments. Here m_t = ratio·μᵗ.",
    lambda shop: moments(forms.moment_law(*shop.stated), shop.power),
    lambda shop: moments(shop.solved().worst_case, shop.power),
    Shop.orders,
)
family.add(
    "lemma-1b",
    "If m_t ≥ μᵗ/(c/(p − r))ᵗ⁻¹, which is (3.6), then the law on 0 and θ_h = (m_t/μ)^(1/(t − 1)) with P(θ_h) = μ/θ_h "
    "has the stated moments: it is the member of the set that is worst for a small order.",
    lambda shop: list(forms.moment_law(*shop.stated)),
    lambda shop: cells(_small_order_law(shop), shop.mean / 20),
    lambda shop: not shop.orders(),
)
family.add(
    "prop-1-order",
    "Under (3.4), q* = (t − 1)/t · (θ₂ᵗ − θ₁ᵗ)/(θ₂ᵗ⁻¹ − θ₁ᵗ⁻¹). Under (3.6), q* = 0.",
    lambda shop: forms.moment_order(*shop.stated),
    lambda shop: shop.problem,
    kind=Optimum(),
    branch=Shop.branch,
)
family.add(
    "prop-1-threshold",
    "The firm orders just when m_t is below μᵗ/(c/(p − r))ᵗ⁻¹, where (3.4) meets (3.6).",
    lambda shop: forms.moment_limit(*shop.stated[:4]),
    _solved_limit,
    over={"power": (1.25, 3.5), "ratio": 1},
    samples=2,
)
family.add(
    "prop-1-order-first-form",
    "Under (3.4), q* = θ₁ + θ₂ᵗ⁻¹(θ₂ − θ₁)/(θ₂ᵗ⁻¹ − θ₁ᵗ⁻¹) − (θ₂ᵗ − θ₁ᵗ)/(t(θ₂ᵗ⁻¹ − θ₁ᵗ⁻¹)).",
    _first_form,
    lambda shop: shop.problem,
    Shop.orders,
    kind=Optimum(),
    samples=8,
)
family.add(
    "prop-1-value",
    "Under (3.4) the game's value is (p − r − c)·θ₁. Under (3.6) it is 0.",
    lambda shop: forms.moment_value(*shop.stated),
    Shop.solved,
    branch=Shop.branch,
)
family.add(
    "prop-1a-law",
    "Under (3.4), Nature's equilibrium strategy is the two-point law of Lemma 1(a).",
    lambda shop: list(forms.moment_law(*shop.stated)),
    Shop.worst_law,
    Shop.orders,
)
family.add(
    "prop-1b-law",
    "Under (3.6), no order earns more than 0 against the law of Lemma 1(b).",
    lambda _: 0.0,
    lambda shop: nv.solve(shop.problem, _small_order_law(shop)),
    lambda shop: not shop.orders(),
    samples=8,
)
family.add(
    "prop-1-falls-with-moment",
    "The game's value falls as m_t rises.",
    None,
    Shop.solved,
    kind=Decreasing("ratio"),
    samples=12,
)
family.add(
    "prop-1-multipliers",
    "From the proof, under (3.4): y₁ = θ₂ᵗ⁻¹(p − r)/(θ₂ − θ₁), y₂ = −(p − r)/(t(θ₂ᵗ⁻¹ − θ₁ᵗ⁻¹)), and "
    "y₀ = (p − r)θ₁ − cq* − y₁θ₁ − y₂θ₁ᵗ.",
    _multipliers_as_printed,
    lambda shop: shop.read(lambda best: multipliers(best, shop.power)),
    Shop.orders,
    samples=4,
    erratum=Erratum(
        "misprint",
        "The denominator of y₁ reads θ₂ − θ₁ where the tangent conditions give θ₂ᵗ⁻¹ − θ₁ᵗ⁻¹, and y₀ inherits it. The "
        "two agree at t = 2. The order and the value are not affected.",
        witness=_HALF | {"mean": 100, "ratio": 1.3},
        repaired="prop-1-multipliers-repaired",
        confirmed="solving the proof's four linear equations for y₀, y₁, y₂ and a",
    ),
)
family.add(
    "prop-1-multipliers-repaired",
    "Under (3.4): y₁ = θ₂ᵗ⁻¹(p − r)/(θ₂ᵗ⁻¹ − θ₁ᵗ⁻¹), with y₂ and y₀ as in the proof.",
    lambda shop: forms.moment_multipliers(*shop.stated),
    lambda shop: shop.read(lambda best: multipliers(best, shop.power)),
    Shop.orders,
)
family.add(
    "prop-1-extended",
    "From the proof, under (3.4): in model P₁ at any order q between θ₁ and θ₂, the first-order condition has the "
    "multiplier a = q − q*.",
    lambda shop: _between_atoms(shop) - forms.moment_order(*shop.stated),
    lambda shop: nv.formulate(shop.problem, extended=True, order=_between_atoms(shop)).solve().multipliers["a_1"],
    Shop.orders,
    over={"place": (0.05, 0.95), "mean": (50, 200)},
    samples=8,
    scale=50.0,  # a is a difference of two orders
)
family.add(
    "cubic-root",
    "Section 3.1, for t = 3 and d = c/(p − r), under (3.4): θ₁ solves "
    "(2d − 1)(1 − d)x³ + 3μ(1 − d)²x² − 3μ²(1 − d)x + μ³ − m₃d² = 0.",
    _cubic_root,
    lambda shop: shop.read(lambda best: worst_atoms(best)[0][0], shop.mean),
    Shop.orders,
    over={"power": 3},
    samples=12,
)
family.add(
    "cubic-half-atom",
    "Section 3.1, for t = 3 and p − r = 2c, under (3.4): θ₁ = μ − √(3μ(m₃ − μ³))/(3μ).",
    lambda shop: shop.mean - np.sqrt(3 * shop.mean * (shop.moment - shop.mean**3)) / (3 * shop.mean),
    lambda shop: shop.solved().worst_case.values.min(),
    over=_HALF | {"ratio": (1.02, 3.99)},
    samples=8,
)
family.add(
    "cubic-half-order",
    "Section 3.1, for t = 3 and p − r = 2c, under (3.4): q* = ⅔·(m₃ + 8μ³)/(6μ³).",
    lambda shop: 2 / 3 * (shop.moment + 8 * shop.mean**3) / (6 * shop.mean**3),
    lambda shop: shop.problem,
    over=_HALF,
    kind=Optimum(),
    samples=4,
    erratum=Erratum(
        "misprint",
        "The denominator reads 6μ³, which leaves q* without a unit. It is 6μ².",
        witness={"mean": 100, "ratio": 1.3},
        repaired="cubic-half-order-repaired",
        confirmed="equation (3.8) at the paper's own θ₁",
    ),
)
family.add(
    "cubic-half-order-repaired",
    "For t = 3 and p − r = 2c, under (3.4): q* = ⅔·(m₃ + 8μ³)/(6μ²).",
    lambda shop: 2 / 3 * (shop.moment + 8 * shop.mean**3) / (6 * shop.mean**2),
    lambda shop: shop.problem,
    over=_HALF,
    kind=Optimum(),
    samples=8,
)
