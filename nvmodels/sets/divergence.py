"""The laws within a divergence of a reference law."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from formulations.arrays import Array
from formulations.expectation import divergences
from formulations.expectation.core import Core
from formulations.pieces import Domain, Pieces
from nvmodels import checks
from nvmodels.answers import Answer
from nvmodels.sets.discrete import merged
from nvmodels.sets.on_points import OnPoints

_SOLVERS = {
    "kl": divergences.kullback_leibler,
    "chi-squared": divergences.chi_squared,
    "total-variation": divergences.total_variation,
}
_OTHER_NAMES = {"kullback-leibler": "kl", "chi2": "chi-squared", "tv": "total-variation"}


@dataclass(frozen=True, eq=False, init=False)
class Divergence(OnPoints):
    """The laws p on `values` whose divergence from the reference q, equal `probabilities` if None, is at most `radius`.

    `measure` is "kl", Σ p·log(p/q); "chi-squared", Σ (p − q)²/q; or "total-variation", Σ |p − q|/2. Only the last
    can give weight to a value whose reference probability is zero.

    >>> Divergence([10, 20], radius=0.1, measure="total-variation").worst_case(lambda d: d).probabilities
    array([0.6, 0.4])
    """

    values: Array
    radius: float
    measure: str
    probabilities: Array

    if TYPE_CHECKING:
        _reference: Array = field(init=False)

    def __init__(self, values: Any, radius: Any, measure: Any = "kl", probabilities: Any = None) -> None:
        demands, reach = checks.array("values", values, 0.0), checks.number("radius", radius, 0.0)
        name = checks.choice("measure", _OTHER_NAMES.get(str(measure), measure), _SOLVERS)
        weights = checks.probabilities("probabilities", probabilities, len(demands))
        levels, reference = merged(demands, weights)
        possible = (reference > 0) | (name == "total-variation" and reach > 0)
        checks.settle(self, values=demands, radius=reach, measure=name, probabilities=weights)
        checks.settle(self, _levels=levels[possible], _reference=reference[possible])

    def _minimise(self, outcomes: Array) -> Answer:
        if not self.radius:
            return self._answer(outcomes, self._reference, float(self._reference @ outcomes))
        law, lower, multiplier = _SOLVERS[self.measure](outcomes, self._reference, self.radius)
        scale = float(self._reference @ np.abs(outcomes))
        prices, multipliers = {"radius": 0.0 - multiplier}, {"divergence": multiplier}
        return self._answer(outcomes, law, lower, scale, shadow_prices=prices, multipliers=multipliers)

    def _constraints(self, probabilities: Any) -> list[Any]:
        from formulations.expectation.membership import in_chi_squared, in_kullback_leibler, in_total_variation

        member = {"kl": in_kullback_leibler, "chi-squared": in_chi_squared}.get(self.measure, in_total_variation)
        return (
            member(probabilities, self._reference, self.radius) if self.radius else [probabilities == self._reference]
        )

    def _program(self, pieces: Pieces, domain: Domain) -> Any:
        from formulations.expectation.linear_duals import core_dual, variation_dual

        if not self.radius:
            return core_dual(pieces, domain, self._levels, Core.of_law(self._reference))
        if self.measure == "total-variation":
            return variation_dual(pieces, domain, self._levels, self._reference, self.radius)
        from formulations.expectation.conic_duals import chi_squared_dual, kullback_leibler_dual

        dual = kullback_leibler_dual if self.measure == "kl" else chi_squared_dual
        return dual(pieces, domain, self._levels, self._reference, self.radius)
