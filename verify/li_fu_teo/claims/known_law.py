"""Table 2 and sections 5.2 and 5.3: the assembly system at a known demand, and under a known normal law."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import stats

import nvmodels as nv
from verify import Choice, Decreasing, Increasing, Optimum, Vector
from verify import li_fu_teo as forms
from verify.family import Family
from verify.li_fu_teo.claims.plant import EXAMPLE, FIGURES, Plant, spare_parts
from verify.li_fu_teo.laws import Array, Numbers

_STEP = 1e-3  # of an order: no kink of the profit is nearer than two steps
_POOLED = 1e-3  # spare parts, from which risk counts as pooled


@dataclass(frozen=True, eq=False)
class Day:
    price: float
    cost: float
    common_cost: float
    order: Array
    demand: Array

    def profits(self) -> list[float]:
        """The profit, and its slope in each of the three quantities."""
        model, certain = nv.Assembly(self.price, self.cost, self.common_cost), nv.Discrete([self.demand])
        here, *moved = (nv.evaluate(model, certain, self.order + step).value for step in _STEP * np.eye(4, 3, -1))
        return [here, *(np.array(moved) - here) / _STEP]

    def table_2(self) -> list[float]:
        (first, second), (own, other, common) = self.demand, self.order
        sold, binding = {
            "a": (first + second, [0, 0, 0]),
            "b": (first + other, [0, 1, 0]),
            "c": (own + second, [1, 0, 0]),
            "d": (common, [0, 0, 1]),
        }[self.circumstance()]
        costs = np.array([self.cost, self.cost, self.common_cost])
        return [self.price * sold - costs @ self.order, *(self.price * np.array(binding) - costs)]

    def circumstance(self) -> str:
        return "abcd"[int(_circumstances(self.order, self.demand))]

    def is_smooth(self) -> bool:
        gaps = [*(self.demand - self.order[:2]), np.minimum(self.demand, self.order[:2]).sum() - self.order[2]]
        return bool(spare_parts(self.order) >= 0 and np.abs(gaps).min() > 2 * _STEP)


@dataclass(frozen=True)
class Stock:
    """A fixed order (own, own, common) under the normal law of section 5.3."""

    own: float
    common: float
    correlation: float

    def chances(self) -> Array:
        order = [self.own, self.own, self.common]
        return _chances(nv.evaluate(Plant(**EXAMPLE, correlation=self.correlation).normal, order=order))


def _circumstances(order: Array, demands: Array) -> NDArray[np.intp]:
    """The row of Table 2, from 0 to 3, that applies at each pair of demands."""
    short = demands > order[:2]
    return np.select([np.minimum(demands, order[:2]).sum(axis=-1) >= order[2], short[..., 1], short[..., 0]], [3, 1, 2])


def _chances(result: nv.Result) -> Numbers:
    """The probability of each circumstance. A normal law's result has one atom inside each."""
    return np.bincount(_circumstances(result.order, result.worst_case.values), result.worst_case.probabilities, 4)


def _separate_order(plant: Plant) -> Array:
    return stats.norm(plant.mean, plant.std).isf((plant.cost + plant.common_cost) / plant.price) * np.array([1, 1, 2])


def _pools_at_robust_threshold(plant: Plant) -> bool:
    moved = Plant(*plant.marginals, float(forms.correlation_threshold(*plant.costs)))
    return spare_parts(nv.solve(moved.normal).order) > _POOLED


_DAYS = {"price": (4, 20), "cost": (0.5, 3), "common_cost": (0.5, 5), "order": Vector(3, (4, 20))}
days = Family(Day, _DAYS | {"demand": Vector(2, (0, 20))}, Day.is_smooth, samples=16)
days.add(
    "table-2",
    "If q₁ + q₂ ≥ q₀, the profit and its slopes in q₁, q₂ and q₀ are those of Table 2 in each circumstance, a to d. "
    "The samples stay off the kinks between them.",
    Day.table_2,
    Day.profits,
    branch=Day.circumstance,
)

_STOCKS = {"own": (8, 16), "common": (14, 28), "correlation": (-0.95, 0.95)}
stocks = Family(Stock, _STOCKS, lambda stock: stock.own <= stock.common < 2 * stock.own, samples=16)
stocks.add(
    "one-part-short",
    "Section 5.2, here for the normal law with μ = 10 and σ = 2.5: at a fixed order, the probability β_b of "
    "circumstance b falls with ρ.",
    None,
    lambda stock: stock.chances()[1],
    kind=Decreasing("correlation"),
)
stocks.add(
    "common-part-short",
    "Section 5.2, here for that law and a fixed order with q₀ ≥ 2μ: the chance β_d of circumstance d rises with ρ.",
    None,
    lambda stock: stock.chances()[3],
    over={"common": (20, 28)},
    kind=Increasing("correlation"),
)

figures = Family(Plant.of_figure, {"figure": Choice(*FIGURES)}, lambda _: True, samples=4)
figures.add(
    "known-law-pooled",
    "Section 5.2: under a known law, while 2q > q₀, the best order has β_b = c/p and β_d = c₀/p. Here the law is the "
    "normal one of Figures 4 to 7, at a correlation that is not positive.",
    lambda plant: np.array([plant.cost, plant.common_cost]) / plant.price,
    lambda plant: _chances(nv.solve(plant.normal))[[1, 3]],
    over={"correlation": (-0.9, 0)},
    tolerance=3e-5,  # the order is found to about 1e-7 of its size, and its error is not certified
    samples=2,
)
figures.add(
    "known-law-separate",
    "Endnote 4: once 2q = q₀, the best order has P(d ≥ q) = (c + c₀)/p. Here the law is the normal one of Figures 4 to "
    "7, at a correlation of 0.97 or more.",
    _separate_order,
    lambda plant: plant.normal,
    over={"correlation": (0.97, 1)},
    kind=Optimum(),
    samples=2,
)
figures.add(
    "normal-threshold",
    "Section 5.3: in Figures 4 to 7 the normal law's threshold is above ρ_nc. The formula and the program give 1 if "
    "the best order under the normal law still pools at ρ_nc.",
    lambda _: True,
    _pools_at_robust_threshold,
)
