"""The laws of a convex set that also meet moment constraints."""

from __future__ import annotations

import copy
import math
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from formulations.arrays import Array, Function
from formulations.curves import Curve, breaks_of
from formulations.expectation.columns import Column, lowest_mixture
from formulations.expectation.tables import is_concave_between_breaks
from formulations.linear import LinearProgram
from formulations.pieces import Domain, Pieces
from nvmodels import checks
from nvmodels.answers import Answer, weakest
from nvmodels.sets.base import AmbiguitySet, BuiltInSet
from nvmodels.sets.discrete import Discrete
from nvmodels.sets.finite import Constrained, support_program
from nvmodels.sets.moments import Moments
from nvmodels.sets.on_points import OnPoints, finite_outcomes
from nvmodels.sets.side_constraints import SideConstraints


@dataclass(frozen=True, eq=False)
class Conditioned(BuiltInSet):
    """`known & moments`. It needs only the lowest expectations over `known`."""

    known: AmbiguitySet
    moments: Moments

    _remembers = False  # whether each worst case starts from the last, which only a private copy may do

    if TYPE_CHECKING:
        _side: SideConstraints = field(init=False)
        _start: list[Column] = field(init=False)

    def __post_init__(self) -> None:
        side, start = SideConstraints.of(self.known, self.moments)
        checks.settle(self, _side=side, _start=start)

    @property
    def support(self) -> tuple[float, float]:
        points, ends = self._points(), np.array([self.known.support, self.moments.support])
        low, high = (ends[:, 0].max(), ends[:, 1].min()) if points is None else points[[0, -1]]
        return float(low), float(high)

    def _points(self) -> Array | None:
        points, (low, high) = self.known._points(), self.moments.support
        return None if points is None else points[(points >= low) & (points <= high)]

    def _size(self) -> float:
        return self.known._size()

    def _maximin(self, pieces: Pieces, domain: Domain, solver: str | None = None) -> Answer:
        private = copy.copy(self)
        checks.settle(private, _remembers=True)
        return BuiltInSet._maximin(private, pieces, domain, solver)

    def _lowest(self, payoff: Function) -> Answer:
        side, (low, high) = self._side, self.support
        if not side.rows:
            return self.known._lowest(payoff)
        breaks, concave = breaks_of(payoff), is_concave_between_breaks(payoff)
        inside = Curve(lambda d: payoff(np.clip(d, low, high)), np.append(breaks, [low, high]), concave)
        free = side.unconstrained(inside)
        values = [each.law.probabilities @ finite_outcomes(inside, each.law.values) for each in self._start]
        unit = float(max(max(values) - free.value, 1e-4 * free.scale)) or 1.0
        scaled = replace(inside, function=lambda d: (inside(d) - free.value) / unit)
        columns = [each._replace(value=(at - free.value) / unit) for each, at in zip(self._start, values, strict=True)]
        found = lowest_mixture(side.pricing(scaled), columns, *side.limits)
        if self._remembers:
            checks.settle(self, _start=list({id(each.law): each for each in self._start + found.columns}.values()))
        mixed = Discrete._mixture([column.law for column in found.columns], found.weights)
        kept = mixed.probabilities * ((mixed.values >= low) & (mixed.values <= high))
        answer, own = Discrete._of(mixed.values, kept / kept.sum())._as_answer(payoff), found.evidence
        prices = {name: unit * price for name, price in own.shadow_prices.items()}
        return replace(
            answer,
            lower=free.value + unit * found.lower,
            scale=max(answer.scale, free.scale, unit),
            certificate=weakest(free.certificate, own.certificate),
            attained=math.isfinite(high) or not any(column.escapes for column in found.columns),
            shadow_prices=prices | side.prices(unit * found.multipliers),
        )

    def _program(self, pieces: Pieces, domain: Domain) -> Any:
        known, side = self.known, self._side
        if not side.rows:
            return known._program(pieces, domain)
        if not isinstance(known, OnPoints):
            return super()._program(pieces, domain)
        table = side.table(known._levels)
        if not isinstance(known, Constrained) and isinstance(program := known._program(pieces, domain), LinearProgram):
            from formulations.expectation.linear_duals import with_moments

            return with_moments(program, table, *side.limits)
        from formulations.expectation.membership import in_limits

        return support_program(
            known._levels, lambda law: known._constraints(law) + in_limits(law, table, *side.limits), pieces, domain
        )
