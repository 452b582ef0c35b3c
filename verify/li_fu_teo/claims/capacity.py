"""Sections 4.3 and 4.4, and part B of the appendix: capacity from several sources."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

import nvmodels as nv
from verify import Certified, Erratum, Optimum, Vector, Whole
from verify import li_fu_teo as forms
from verify.family import Family
from verify.li_fu_teo.claims.solved import Solvable, moments, multipliers, worst_atoms
from verify.li_fu_teo.laws import Array, Numbers

_MOST = 4  # sources


@dataclass(frozen=True, eq=False)
class Buyer(Solvable):
    """Sources whose fractiles rise strictly, as the paper assumes.

    Of each vector, only the entries that n `sources` need are used. The execution costs start at 1 and rise by `steps`,
    the last step up to the price. The βᵢ are in proportion to `weights`. `places` says where each running total of an
    order lies between two neighbouring atoms, from 0 to 1.
    """

    sources: int
    steps: Array
    weights: Array
    mean: float
    std: float
    places: Array = field(default_factory=lambda: np.full(_MOST, 0.5))

    @property
    def price(self) -> float:  # type: ignore[override]
        return 1 + self.steps[: self.sources].sum()

    @cached_property
    def terms(self) -> tuple[float, Numbers, Numbers]:
        """The price, the reservation costs and the execution costs."""
        steps, weights = self.steps[: self.sources], self.weights[: self.sources + 1]
        falls = steps * (1 - weights.cumsum()[:-1] / weights.sum())
        return self.price, falls[::-1].cumsum()[::-1], 1 + steps.cumsum() - steps

    @property
    def stated(self) -> tuple[float, Array, Array, float, float]:
        return *self.terms, self.mean, self.std

    @property
    def problem(self) -> nv.Problem:
        return nv.Problem(nv.Portfolio(*self.terms), nv.Moments(mean=self.mean, std=self.std))

    def operates(self) -> bool:
        """The two assumptions after Definition 2."""
        return bool(forms.capacity_value(*self.stated) >= 0 and forms.capacity_law(*self.stated).values[0] >= 0)

    def between(self, atoms: Array) -> Array:
        """The order whose running totals lie at `places` between the atoms."""
        return np.diff(atoms[:-1] + self.places[: self.sources] * np.diff(atoms), prepend=0.0)


def _against_worst_case(buyer: Buyer) -> nv.Result:
    best = buyer.solved()
    return nv.evaluate(buyer.problem, best.worst_case, buyer.between(worst_atoms(best)[0]))


def _expected_impact(buyer: Buyer) -> float:
    """The slope in q₁ of the expected profit under the worst case, over a step that passes no atom."""
    best, step = buyer.solved(), buyer.std / 1000
    moved = nv.evaluate(buyer.problem, best.worst_case, best.order + step * np.eye(buyer.sources)[0])
    return (moved.value - best.value) / step


def _table_3(buyer: Buyer) -> Array:
    price, reservation, execution = buyer.terms
    ratios = -np.diff(reservation, append=0) / np.diff(execution, append=price)
    return -np.diff(ratios, prepend=1, append=0)


def _own_quantities(buyer: Buyer) -> Array:
    impacts = forms.marginal_impacts(*buyer.terms)
    return (impacts[2:] - impacts[:-2]) / 2 * buyer.std / np.sqrt(_table_3(buyer) @ impacts**2)


def _rises(buyer: Buyer) -> Certified:
    """The rise in profit from each atom of the solved worst case to the next."""
    return buyer.read(lambda best: np.diff(buyer.problem.model.profit(best.order, worst_atoms(best)[0])))


def _rises_as_printed(buyer: Buyer) -> Array:
    price, _, execution = buyer.terms
    return np.diff(execution, append=price) * np.diff(forms.capacity_law(*buyer.stated).values) / 2


def _rises_repaired(buyer: Buyer) -> Array:
    price, _, execution = buyer.terms
    margins = price - np.append(execution[1:], price)
    return _rises_as_printed(buyer) + margins * np.diff(forms.capacity_law(*buyer.stated).values)


OVER = {
    "sources": Whole(1, _MOST),
    "steps": Vector(_MOST, (1, 6)),
    "weights": Vector(_MOST + 1, (1, 5)),
    "mean": (50, 200),
    "std": (5, 60),
}
_SEVERAL = {"sources": Whole(2, _MOST)}
TWO = {"sources": 2, "steps": Vector(2, (1, 6)), "weights": Vector(3, (1, 5))}
THIRDS = {"steps": [3, 6], "weights": [1, 1, 1], "mean": 100, "std": 30}
THIRDS_IN_WORDS = "The instance has p = 10, c = (4, 2) and r = (1, 4)."

family = Family(Buyer, OVER, Buyer.operates, samples=16)
family.add(
    "cor-1-balance",
    "Σ βᵢδᵢ = 0: under the worst case, one more unit of source 1 earns nothing on average.",
    lambda buyer: forms.capacity_law(*buyer.stated).probabilities @ forms.marginal_impacts(*buyer.terms),
    _expected_impact,
    samples=8,
    scale=1.0,
)
family.add(
    "cor-1-moments",
    "The law that puts βᵢ on θᵢ = μ + δᵢσ/Δ, with Δ² = Σ βᵢδᵢ², has mean μ and deviation σ.",
    lambda buyer: moments(forms.capacity_law(*buyer.stated)),
    lambda buyer: moments(buyer.solved().worst_case),
    samples=8,
)
family.add(
    "prop-2",
    "If α rises strictly, (p − r₁ − c₁)μ ≥ Δσ and θ₁ ≥ 0, the worst case puts βᵢ on θᵢ = μ + δᵢσ/Δ, for i ≤ n + 1.",
    lambda buyer: list(forms.capacity_law(*buyer.stated)),
    Buyer.worst_law,
)
family.add(
    "table-3",
    "With vᵢ = cᵢ − cᵢ₊₁ and hᵢ = rᵢ₊₁ − rᵢ: β₁ = 1 − v₁/h₁, βᵢ = vᵢ₋₁/hᵢ₋₁ − vᵢ/hᵢ, and βₙ₊₁ = vₙ/hₙ.",
    _table_3,
    lambda buyer: buyer.read(lambda best: worst_atoms(best)[1]),
    samples=8,
)
family.add(
    "prop-3-value",
    "Under the assumptions of Proposition 2, Z* = (p − r₁ − c₁)μ − Δσ.",
    lambda buyer: forms.capacity_value(*buyer.stated),
    Buyer.solved,
)
family.add(
    "prop-3-ties",
    "Against the worst case, every order with each Qᵢ between θᵢ and θᵢ₊₁ earns Z*.",
    lambda buyer: forms.capacity_value(*buyer.stated),
    _against_worst_case,
    over={"places": Vector(_MOST, (0.001, 0.999))},
)
family.add(
    "prop-3-statics",
    "Z* rises with μ at the rate p − r₁ − c₁, and falls with σ at the rate Δ.",
    lambda buyer: forms.capacity_value(*buyer.terms, np.array([1, 0]), np.array([0, 1])),
    lambda buyer: buyer.read(lambda best: [best.shadow_prices[name] for name in ("mean", "std")]),
    samples=8,
)
family.add(
    "prop-4",
    "Under the assumptions of Proposition 2, the first i sources total Qᵢ* = (θᵢ + θᵢ₊₁)/2.",
    lambda buyer: forms.capacity_order(*buyer.stated),
    lambda buyer: buyer.problem,
    kind=Optimum(),
)
family.add(
    "prop-4-sources",
    "(4.10): for i ≥ 2, qᵢ* = (δᵢ₊₁ − δᵢ₋₁)/2 · σ/Δ.",
    _own_quantities,
    lambda buyer: buyer.read(lambda best: best.order[1:], buyer.mean),
    over=_SEVERAL,
    samples=8,
)
family.add(
    "prop-4-proof",
    "From the proof, for i < n as for i = n: Z(θᵢ₊₁|Q*) − Z(θᵢ|Q*) = ½(rᵢ₊₁ − rᵢ)(θᵢ₊₁ − θᵢ).",
    _rises_as_printed,
    _rises,
    over=TWO,
    samples=4,
    erratum=Erratum(
        "misprint",
        "For i < n the step leaves out (p − rᵢ₊₁)(θᵢ₊₁ − θᵢ). It is missing from each side, so the proposition stands. "
        + THIRDS_IN_WORDS,
        witness=THIRDS,
        repaired="prop-4-proof-repaired",
        confirmed="Lemma 2 at the paper's own θ and Q*",
    ),
)
family.add(
    "prop-4-proof-repaired",
    "Z(θᵢ₊₁|Q*) − Z(θᵢ|Q*) = (p − (rᵢ + rᵢ₊₁)/2)(θᵢ₊₁ − θᵢ).",
    _rises_repaired,
    _rises,
    samples=8,
)
family.add(
    "cor-2",
    "Model P has y₀ = −Δ(μ² + σ²)/(2σ), y₁ = p − r₁ − c₁ + Δμ/σ and y₂ = −Δ/(2σ).",
    lambda buyer: forms.capacity_multipliers(*buyer.stated),
    lambda buyer: buyer.read(multipliers),
    scale=1e-3,
)
