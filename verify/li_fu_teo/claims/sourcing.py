"""Sections 4.1 and 4.2: the profit from several sources, and the best capacities under a known law."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import stats

import nvmodels as nv
from verify import Erratum, Increasing, Optimum, Vector
from verify import li_fu_teo as forms
from verify.family import Family
from verify.li_fu_teo.laws import Array, Numbers

_LAW = stats.gamma(9, scale=11)
_SOURCES = 3


@dataclass(frozen=True, eq=False)
class Offer:
    price: float
    reservation: Array
    execution: Array
    order: Array = field(default_factory=lambda: np.ones(_SOURCES))
    demand: float = 0.0

    @classmethod
    def sorted(cls, reservation: Array, execution: Array, **others: Any) -> "Offer":
        """The offer in which the execution costs rise and the reservation costs fall, as section 4 numbers them."""
        return cls(reservation=np.sort(reservation)[::-1], execution=np.sort(execution), **others)

    @property
    def terms(self) -> tuple[float, Numbers, Numbers]:
        return self.price, self.reservation, self.execution

    @property
    def model(self) -> nv.Portfolio:
        return nv.Portfolio(*self.terms)

    def fractiles_rise(self) -> bool:
        """The assumption after Definition 1: 0 = α₀ < α₁ < … < αₙ₊₁ = 1."""
        return bool((np.diff(forms.capacity_fractiles(*self.terms), prepend=0, append=1) > 0).all())

    def profit(self) -> nv.Result:
        return nv.evaluate(self.model, nv.Discrete([self.demand]), self.order)

    def best_margin(self) -> nv.Result:
        return nv.solve(self.model, nv.Discrete([1]))


def _slopes(offer: Offer) -> Array:
    """The change in profit from one more unit of source 1, in the middle of each of the n + 1 cases."""
    order = np.full(_SOURCES, 10.0)
    demands = 5 + 10 * np.arange(_SOURCES + 1)
    return offer.model.profit(order + np.eye(_SOURCES)[0], demands) - offer.model.profit(order, demands)


def _last_fractile(offer: Offer) -> float:
    return _LAW.cdf(nv.solve(offer.model, _LAW).order.sum())


def _first_margin(offer: Offer) -> float:
    return offer.price - offer.execution[0] - offer.reservation[0]


@dataclass(frozen=True)
class Contract:
    """The one fixed-price contract that follows Proposition 4."""

    price: float
    cost: float
    mean: float
    std: float

    @property
    def problem(self) -> nv.Problem:
        return nv.Problem(nv.Portfolio(self.price, [self.cost], [0]), nv.Moments(mean=self.mean, std=self.std))

    def operates(self) -> bool:
        return (self.price - self.cost) * self.mean**2 >= self.cost * self.std**2


_OVER = {"price": (10, 14), "reservation": Vector(_SOURCES, (0.2, 6)), "execution": Vector(_SOURCES, (0, 9))}
_STOCKED = {"order": Vector(_SOURCES, (0, 50)), "demand": (0, 160)}
_WITNESS = {"price": 10, "reservation": [5, 3, 1], "execution": [1, 4, 7.5]}


family = Family(Offer.sorted, _OVER, Offer.fractiles_rise, samples=8)
family.add(
    "remark-2",
    "If α rises, so does c + r: source 1 has the best margin on a certain unit of demand, p − r₁ − c₁. The sources "
    "are numbered by rising r, which α alone does not settle.",
    _first_margin,
    Offer.best_margin,
    samples=4,
)
family.add(
    "lemma-2",
    "Z(θ|Q) = Σ (p − rᵢ)(min(Qᵢ, θ) − min(Qᵢ₋₁, θ)) − cᵢ(Qᵢ − Qᵢ₋₁).",
    lambda offer: forms.capacity_profit(*offer.terms, offer.order, offer.demand),
    Offer.profit,
    over=_STOCKED,
)
family.add("lemma-2-rises", "Z(θ|Q) rises with θ.", None, Offer.profit, over=_STOCKED, kind=Increasing("demand"))
family.add(
    "marginal-impact",
    "(4.3): in case i, the slope of Z in q₁ is δᵢ = rᵢ − r₁ − c₁, with the other qⱼ fixed as in section 4.4.",
    lambda offer: forms.marginal_impacts(*offer.terms),
    _slopes,
)
family.add(
    "lemma-3",
    "Under a known law F, here a gamma law, the best capacities are qᵢ = F⁻¹(αᵢ) − F⁻¹(αᵢ₋₁).",
    lambda offer: np.diff(_LAW.ppf(forms.capacity_fractiles(*offer.terms)), prepend=0),
    lambda offer: nv.Problem(offer.model, _LAW),
    kind=Optimum(),
)
family.add(
    "lemma-3-proof",
    "From the proof: F(Qₙ) = 1 − cₙ/(p − cₙ).",
    lambda offer: 1 - offer.reservation[-1] / (offer.price - offer.reservation[-1]),
    _last_fractile,
    samples=2,
    erratum=Erratum(
        "misprint",
        "The denominator reads p − cₙ. It is p − rₙ, as in Definition 1 and Table 3.",
        witness=_WITNESS,
        repaired="lemma-3",
        confirmed="a numerical search over the expectation of (4.2)",
    ),
)

single = Family(
    Contract, {"price": (5, 15), "cost": (1, 4.5), "mean": (50, 200), "std": (5, 60)}, Contract.operates, samples=8
)
single.add(
    "prop-4-one-source",
    "With one source and r₁ = 0: q* = μ + (p − 2c)σ/(2√((p − c)c)), which exceeds the mean just when p > 2c.",
    lambda one: one.mean + (one.price - 2 * one.cost) * one.std / (2 * np.sqrt((one.price - one.cost) * one.cost)),
    lambda one: one.problem,
    branch=lambda one: "p > 2c" if one.price > 2 * one.cost else "p ≤ 2c",
    kind=Optimum(),
)
