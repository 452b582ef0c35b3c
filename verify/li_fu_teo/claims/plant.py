"""The symmetric assembly system of section 5, which the claims on it and its figures share."""

from dataclasses import dataclass
from typing import Any

import numpy as np

import nvmodels as nv
from verify import Certified
from verify import li_fu_teo as forms
from verify.li_fu_teo.claims.solved import Solvable
from verify.li_fu_teo.laws import Array

OVER = {
    "price": (4, 20),
    "cost": (0.5, 3),
    "common_cost": (0.5, 5),
    "mean": (5, 20),
    "std": (0.5, 6),
    "correlation": (-0.99, 0.99),
}
EXAMPLE = {"price": 15, "cost": 1, "common_cost": 2, "mean": 10, "std": 2.5}  # section 5.3
THIN = {"price": 6.5, "cost": 3, "common_cost": 1, "mean": 10, "std": 1}
WIDE = EXAMPLE | {"std": 6, "correlation": -0.5}
FIGURES = {4: (5, 2), 5: (15, 2), 6: (10, 5), 7: (20, 5)}  # the price and the common cost; the rest is the example's
BY_GRID = "a linear program on a fine grid of demands"

_APART = 1e-3  # deviations, from which two demands count as unequal


@dataclass(frozen=True)
class Plant(Solvable):
    price: float
    cost: float
    common_cost: float
    mean: float
    std: float
    correlation: float = 0.0

    @classmethod
    def of_figure(cls, figure: int, correlation: float = 0.0) -> "Plant":
        price, common_cost = FIGURES[figure]
        return cls(**EXAMPLE | {"price": price, "common_cost": common_cost, "correlation": correlation})

    @property
    def costs(self) -> tuple[float, float, float]:
        return self.price, self.cost, self.common_cost

    @property
    def marginals(self) -> tuple[float, float, float, float, float]:
        return *self.costs, self.mean, self.std

    @property
    def stated(self) -> tuple[float, float, float, float, float, float]:
        return *self.marginals, self.correlation

    @property
    def problem(self) -> nv.Problem:
        return nv.Problem(nv.Assembly(*self.costs), nv.Covariance(self.mean, self.std, self.correlation))

    @property
    def normal(self) -> nv.Problem:
        return nv.Problem(nv.Assembly(*self.costs), nv.BivariateNormal(self.mean, self.std, self.correlation))

    def exists(self) -> bool:
        """Whether a product has a margin, and nonnegative demands can have the moments."""
        return self.price > self.cost + self.common_cost and self.correlation * self.std**2 >= -(self.mean**2)

    def below_threshold(self) -> bool:
        """The hypothesis of Lemma 4 and Proposition 5(a), as it reads."""
        return bool(forms.pooling_constant(*self.costs) > 0 and self.correlation <= self.threshold)

    def above_threshold(self) -> bool:
        """The hypothesis of Proposition 5(b), as it reads."""
        return bool(forms.pooling_constant(*self.costs) > 0 and self.correlation >= self.threshold)

    def pools(self) -> bool:
        """Proposition 5(a), repaired: Lemma 4 gives a law of nonnegative demands."""
        return self.below_threshold() and is_law(forms.pooled_law(*self.stated))

    def separates(self) -> bool:
        """Proposition 5(b), repaired: (C-2) gives a law of nonnegative demands."""
        return self.correlation >= self.threshold and is_law(forms.separate_law(*self.stated))

    @property
    def threshold(self) -> float:
        return float(forms.correlation_threshold(*self.costs))

    def worst_parts(self) -> Certified:
        """`parts` of the solved worst case where d₁ = d₂ is low, d₁ < d₂, d₁ > d₂, and d₁ = d₂ is high."""

        def reading(best: nv.Result) -> Array:
            (first, second), apart = best.worst_case.values.T, _APART * self.std
            cases = [first < second - apart, second < first - apart, first + second > best.order[2]]
            return np.eye(4)[np.select(cases, [1, 2, 3])].T @ parts(best.worst_case)

        return self.read(reading, np.array([1, self.mean, self.mean]))


def parts(law: Any) -> Array:
    """A row for each atom: its probability, and its shares of the two means. An atom may vanish without a jump."""
    return law.probabilities[:, None] * np.column_stack([np.ones(len(law.values)), law.values])


def is_law(law: forms.Law) -> bool:
    return bool(law.values.min() >= 0 and law.probabilities.min() >= 0)


def spare_parts(order: Array) -> float:
    """The own parts that have no common part to go with them: 2q − q₀, which is positive where risk is pooled."""
    return order[0] + order[1] - order[2]
