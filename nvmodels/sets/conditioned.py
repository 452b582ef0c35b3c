"""The laws of a convex set that also meet moment constraints."""

from __future__ import annotations

import copy
import math
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from formulations.arrays import Array, Function
from formulations.curves import Curve, Piecewise, breaks_of
from formulations.expectation.columns import Column, lowest_mixture
from formulations.expectation.parabolas import Quadratic
from formulations.expectation.tables import is_concave_between_breaks
from formulations.linear import LinearProgram
from formulations.pieces import Domain, Pieces
from nvmodels import checks
from nvmodels.answers import Answer, weakest
from nvmodels.errors import InputError, SolverError
from nvmodels.sets.base import AmbiguitySet, BuiltInSet
from nvmodels.sets.discrete import Discrete
from nvmodels.sets.finite import Constrained, support_program
from nvmodels.sets.moments import Moments
from nvmodels.sets.moments.prices import carried_under
from nvmodels.sets.nudges import Solved
from nvmodels.sets.on_points import OnPoints, finite_outcomes
from nvmodels.sets.side_constraints import SideConstraints, allowed_demands

_REMEMBERED = 64  # laws


@dataclass(frozen=True, eq=False)
class Conditioned(BuiltInSet):
    """`known & moments`. It needs only the lowest expectations over `known`."""

    known: AmbiguitySet
    moments: Moments

    _recent = None  # in a private copy: the columns of the last worst cases, from which the next one starts

    if TYPE_CHECKING:
        _side: SideConstraints = field(init=False)
        _start: list[Column] = field(init=False)

    def __post_init__(self) -> None:
        side, start = SideConstraints.of(self.known, self.moments)
        checks.settle(self, _side=side, _start=start)

    @property
    def support(self) -> tuple[float, float]:
        points, ends = self._points(), np.array([self.known.support, allowed_demands(self.known, self.moments)])
        low, high = (ends[:, 0].max(), ends[:, 1].min()) if points is None else points[[0, -1]]
        return float(low), float(high)

    def _points(self) -> Array | None:
        points, (low, high) = self.known._points(), self.moments.support
        return None if points is None else points[(points >= low) & (points <= high)]

    def _size(self) -> float:
        return self.known._size()

    def _for_search(self) -> Conditioned:
        private = copy.copy(self)
        checks.settle(private, _recent={})
        return private

    def _nudged(self, solved: Solved) -> dict[str, tuple[float, AmbiguitySet]]:
        nudged = dict[str, tuple[float, AmbiguitySet]]()
        for name, (step, known) in self.known._nudged(solved).items():
            with suppress(InputError, SolverError):  # the facts pin the number, and it has no price
                nudged[name] = step, known & self.moments
        return nudged

    def _lowest(self, payoff: Function) -> Answer:
        answer = self._lowest_under_rows(payoff) if self._side.rows else self.known._lowest(payoff)
        prices = {name: price for name, price in answer.shadow_prices.items() if name not in self._side.pinned}
        return replace(answer, shadow_prices=prices)

    def _lowest_under_rows(self, payoff: Function) -> Answer:
        side, (low, high) = self._side, self.support
        breaks, concave = breaks_of(payoff), is_concave_between_breaks(payoff)
        kind = Quadratic if isinstance(payoff, Piecewise) else Curve
        inside = kind(lambda d: payoff(np.clip(d, low, high)), np.append(breaks, [low, high]), concave)
        free = side.unconstrained(inside)
        start = self._start + list((self._recent or {}).values())
        values = _expectations(inside, [each.law for each in start])
        unit = float(max(values.max() - free.value, 1e-4 * free.scale)) or 1.0
        scaled = replace(inside, function=lambda d: (inside(d) - free.value) / unit)
        columns = [each._replace(value=(at - free.value) / unit) for each, at in zip(start, values, strict=True)]
        found = lowest_mixture(side.pricing(scaled), columns, *side.limits)
        if self._recent is not None:
            recent = self._recent | {id(each.law): each for each in found.columns}
            checks.settle(self, _recent=dict(list(recent.items())[-_REMEMBERED:]))
        mixed = Discrete._mixture([column.law for column in found.columns], found.weights)
        kept = mixed.probabilities * ((mixed.values >= low) & (mixed.values <= high))
        answer, own = Discrete._of(mixed.values, kept / kept.sum())._as_answer(payoff), found.evidence
        prices = {name: unit * price for name, price in own.shadow_prices.items()}
        prices |= self._with_moving_mean(side.prices(unit * found.multipliers), answer.law)
        return replace(
            answer,
            lower=free.value + unit * found.lower,
            scale=max(answer.scale, free.scale, unit),
            certificate=weakest(free.certificate, own.certificate),
            attained=math.isfinite(high) or not any(column.escapes for column in found.columns),
            shadow_prices=prices,
        )

    def _with_moving_mean(self, prices: dict[str, float], law: Discrete) -> dict[str, float]:
        """The deviations are taken from the mean, and move with it. Across an atom that gives no derivative."""
        mean = next((fact for fact in self.moments._statement.facts if fact.is_mean and fact.name in prices), None)
        if mean is None:
            return prices
        if prices.get("mad") and np.isclose(law.values, mean.low, 1e-13, 0).any():
            return {name: price for name, price in prices.items() if name != mean.name}
        return prices | {mean.name: prices[mean.name] + carried_under(law, prices, mean.low)}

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


def _expectations(payoff: Function, laws: list[Discrete]) -> Array:
    """The payoff's expectation under each law, from one call of it."""
    outcomes = finite_outcomes(payoff, np.concatenate([law.values for law in laws]))
    terms, lengths = np.concatenate([law.probabilities for law in laws]) * outcomes, [len(law.values) for law in laws]
    return np.add.reduceat(terms, np.cumsum(lengths) - lengths)
