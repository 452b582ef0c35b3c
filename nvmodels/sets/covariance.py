"""Two nonnegative demands of which only the means, the deviations and the correlation are known."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from formulations.arrays import Array, Function
from formulations.pieces import Domain, Pieces
from formulations.planes import Planes
from nvmodels.answers import Answer
from nvmodels.errors import EmptyAmbiguitySet, InputError
from nvmodels.sets.discrete import Discrete
from nvmodels.sets.joint import JointMoments

_ROUNDING = 1e-14  # of the product of the means
_MONOMIALS = {"1": (0, 0), "d1": (0, 1), "d2": (0, 2), "d1^2": (1, 1), "d2^2": (2, 2), "d1*d2": (1, 2)}


@dataclass(frozen=True)
class Covariance(JointMoments):
    """Every law of two nonnegative demands with these means, standard deviations and correlation.

    One number for `mean` or `std` stands for both demands. Where a deviation is zero the correlation is idle.

    >>> import nvmodels as nv
    >>> plant = nv.Assembly(prices=15, costs=1, common_cost=2)
    >>> nv.solve(plant, Covariance(mean=10, std=2.5, correlation=0)).order.round(3).tolist()
    [12.669, 12.669, 22.98]
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        for j, (mean, std) in enumerate(zip(self.mean, self.std, strict=True)):
            if std > 0 == mean:
                raise EmptyAmbiguitySet(
                    f"std[{j}] = {std:g} is impossible with mean[{j}] = 0: such a demand is always zero"
                )
        if self._overlap < -_ROUNDING:
            least = -np.divide(self.mean, self.std).prod()
            raise EmptyAmbiguitySet(
                f"correlation = {self.correlation:.12g} is impossible for nonnegative demands with mean = "
                f"{list(self.mean)} and std = {list(self.std)}: the least is {least:.12g}"
            )

    @property
    def _overlap(self) -> float:
        """E[d₁·d₂] as a share of the product of the means. At zero, the two demands are never both positive."""
        return 1 + self.correlation * float(np.divide(self.std, self.mean).prod()) if all(self.std) else 1.0

    @property
    def support(self) -> tuple[float, float]:
        """The range that holds both demands."""
        if not any(self.std):
            return min(self.mean), max(self.mean)
        if self.correlation == -1 and all(self.std):
            return 0.0, max(self.std) * float(np.divide(self.mean, self.std).sum())
        return 0.0, math.inf

    def _maximin(self, pieces: Pieces, domain: Domain, solver: str | None = None) -> Answer:
        from formulations.copositive.solution import maximin

        found = maximin(pieces, domain, self._frame)
        # Demands on a line through the origin reach zero together, and any change of a number parts them.
        at_origin = self.correlation == 1 and (found.outcomes.max(axis=1) <= 1e-9 * self._size()).any()
        on_edge = self._overlap <= _ROUNDING or bool(at_origin and all(self.std))
        return Answer(
            found.value,
            found.lower,
            found.upper,
            found.scale,
            Discrete._of(found.outcomes, found.probabilities),
            found.decision,
            attained=found.attained,
            shadow_prices={} if on_edge else self._shadow_prices(found.sensitivity, found.scale),
            multipliers=self._multipliers(found.quadratic),
            notes=("the moments are on the edge of what is possible, so they have no shadow prices",) * on_edge,
        )

    def _program(self, pieces: Pieces, domain: Domain) -> Any:
        from formulations.copositive.cvxpy_form import readable

        return readable(pieces, domain, self._frame)

    def _lowest(self, payoff: Function) -> Answer:
        if not isinstance(payoff, Planes):
            raise InputError(
                "the worst case over a Covariance set is an exact program only for a payoff that is a minimum of "
                "affine pieces, as under maximin or CVaR. For a utility or a function of your own, give a known law: "
                "nv.BivariateNormal, or scenarios as nv.Discrete"
            )
        return self._maximin(payoff.pieces, Domain.point(np.empty(0)))

    def _multipliers(self, quadratic: Array) -> dict[str, float]:
        """The coefficients in demand of a quadratic that is given as a matrix in (1, z)."""
        frame = self._frame
        scoring = np.linalg.pinv(frame.mixing) / np.where(frame.std > 0, frame.std, 1.0)
        change = np.vstack([np.eye(1, 3), np.column_stack([-scoring @ frame.mean, scoring])])
        raw = change.T @ quadratic @ change
        return {name: float(raw[i, j] * (1 + (i != j))) for name, (i, j) in _MONOMIALS.items()}
