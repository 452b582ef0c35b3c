"""A certified solution, back in the caller's units."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from formulations.arrays import Array
from formulations.semi_infinite.certificate import Certificate
from formulations.semi_infinite.dual import Dual
from formulations.semi_infinite.polish import is_escaping
from formulations.semi_infinite.scaling import LOOSENING
from formulations.semi_infinite.vacuous import completion

_SHORT = 1e-6  # a finite difference that is for a slope alone, as a share of the local length


@dataclass(frozen=True, eq=False)
class Solution:
    """lower ≤ max over the decision of min over the laws ≤ upper. The program's atoms are `outcomes`."""

    dual: Dual
    certificate: Certificate
    grid: tuple[Array, Array]  # the cells and outcomes of the last linear program

    @property
    def outcomes(self) -> Array:
        return self.certificate.point.outcomes

    @property
    def probabilities(self) -> Array:
        return self.certificate.point.probabilities / self.certificate.point.probabilities.sum()

    @cached_property
    def law(self) -> tuple[Array, Array]:
        """The outcomes and their probabilities, with any far atoms that vacuous conditions need."""
        dual = self.dual
        if not dual.vacuous.any():
            return self.outcomes, self.probabilities
        ends = dual.starts.min(), dual.ends.max()
        outcomes, probabilities = completion(dual.stated, dual.vacuous, ends, self.outcomes, self.probabilities)
        return np.append(self.outcomes, outcomes), np.append(self.probabilities, probabilities)

    @property
    def escapes(self) -> bool:
        """Whether mass escapes past an open end of the support."""
        return len(self.law[0]) > len(self.outcomes) or bool(is_escaping(self.dual, self.outcomes).any())

    @property
    def decision(self) -> Array:
        dual, domain = self.dual, self.dual.domain
        scaled, first = self.certificate.variables[: dual.decisions], dual.decisions
        decision = np.minimum(np.maximum(dual.origin + dual.units * scaled, domain.low), domain.high)
        decision = np.where(scaled <= dual.low[:first] + 1e-13, domain.low, decision)
        return np.where(scaled >= dual.high[:first] - 1e-13, domain.high, decision)

    @property
    def lower(self) -> float:
        return self.dual.base + self.dual.unit * (self.certificate.lower - self.rounding)

    @property
    def upper(self) -> float:
        return self.dual.base + self.dual.unit * (self.certificate.upper + self.rounding)

    @property
    def error(self) -> float:
        """The distance between the bounds, in scaled units."""
        return self.certificate.gap + 2 * self.rounding

    @cached_property
    def rounding(self) -> float:
        """What the rounding of the conditions' own numbers is worth, where they were taken as exact."""
        return self._worth(~self.dual.conditions.is_loosened)

    @property
    def loosening(self) -> float:
        """About how far the value was lowered by loosening conditions that say something only in their last digits."""
        return LOOSENING * self.dual.unit * self._worth(self.dual.conditions.is_loosened)

    def _worth(self, columns: Array) -> float:
        return float(np.abs(self.certificate.variables[self.dual.decisions :]) @ (self.dual.conditions.noise * columns))

    @property
    def size(self) -> float:
        """The size of the payoff: for affine pieces, the steepest slope times the centre."""
        basis = self.dual.basis
        return self.dual.unit * (basis.centre / basis.spread if self.dual.payoff[:, 1].any() else 1.0)

    @property
    def is_reduced(self) -> bool:
        """Whether the conditions leave room for mass on only part of the support."""
        return self.dual.conditions.is_reduced

    @property
    def is_exact(self) -> bool:
        """Whether the residuals were searched exactly, not scanned."""
        return not self.dual.basis.callables

    @cached_property
    def multipliers(self) -> Array:
        """Those of the total probability and of each stated condition. The dual curve is their weighted sum."""
        dual, mixing = self.dual, self.dual.conditions.to_stated
        multipliers = dual.unit * (mixing @ self.certificate.variables[dual.decisions :])
        multipliers[0] += dual.base
        return multipliers

    @property
    def is_binding(self) -> Array:
        """Whether each stated condition has a multiplier that is more than rounding."""
        sizes = self.dual.unit * np.abs(self.dual.conditions.to_stated[1:]).max(axis=1, initial=0.0)
        return np.abs(self.multipliers[1:]) > 1e-10 * sizes

    @cached_property
    def pulls(self) -> Array:
        """For each atom, the rise in the value for each unit that it is moved up. It is zero for a free atom."""
        dual, cells = self.dual, self.certificate.point.cells
        slopes = dual.basis.derivatives(self.outcomes, *dual.smooth_around(cells, self.outcomes), _SHORT)[1]
        if dual.basis.powers.size:  # a root's slope at zero is infinite, and would magnify a multiplier's rounding
            slopes[:, dual.basis.of_powers] *= (self.outcomes > 0)[:, None] | (dual.basis.powers > 1)
        rises = (dual.residuals(self.certificate.variables)[cells] * slopes).sum(axis=1)
        return self.probabilities * rises * (dual.unit / dual.basis.spread)

    def pull_at(self, point: float) -> float:
        """The pull of the atoms at a point. A scan may leave one a few floats away from it."""
        return float(self.pulls[np.abs(self.outcomes - point) <= 1e-10 * self.dual.basis.spread + 1e-14 * point].sum())

    @property
    def interiors(self) -> Array:
        """For each atom, a point inside its cell, which tells on which side of a kink it is counted."""
        cells = self.certificate.point.cells
        return (self.dual.starts[cells] + self.dual.ends[cells]) / 2

    @property
    def attained(self) -> bool:
        """False if mass escapes past an open end of the support, or presses on a closed interval from outside."""
        dual, outside = self.dual, self.dual.conditions.outside
        if self.escapes:
            return False
        pressing = [outcome in outside for outcome in self.outcomes.tolist()]
        return not (any(pressing) and (np.abs(self.pulls[pressing]) > 1e-9 * dual.unit / dual.basis.spread).any())
