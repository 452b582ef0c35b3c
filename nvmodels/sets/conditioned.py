"""The laws of a convex set that also meet moment constraints."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from formulations.arrays import Array, Function
from formulations.curves import Curve, breaks_of
from formulations.expectation.columns import MET, Column, Mixture, Pricing, lowest_mixture, nearest_mixture
from formulations.pieces import Domain, Pieces
from nvmodels import checks
from nvmodels.answers import Answer, weakest
from nvmodels.errors import EmptyAmbiguitySet, InputError, UnboundedExpectation
from nvmodels.sets.base import AmbiguitySet, BuiltInSet
from nvmodels.sets.discrete import Discrete
from nvmodels.sets.on_points import OnPoints, finite_outcomes


class _Row(NamedTuple):
    """low ≤ E[(function − centre) / span] ≤ high, where the set allows that expectation from about 0 to 1."""

    name: str
    function: Function
    centre: float
    span: float
    low: float
    high: float
    price: Callable[[float], dict[str, float]]

    def scaled(self, demands: Array) -> Array:
        return (self.function(demands) - self.centre) / self.span


@dataclass(frozen=True, eq=False)
class Conditioned(BuiltInSet):
    """`known & moments`. It needs only the lowest expectations over `known`."""

    known: AmbiguitySet
    moments: Any

    if TYPE_CHECKING:
        _rows: list[_Row] = field(init=False)
        _start: list[Column] = field(init=False)

    def __post_init__(self) -> None:
        rows, laws = list[_Row](), list[Discrete]()
        for name, function, low, high, price in self._facts():
            least, most = self._in_known(function), self._in_known(Curve(lambda d: -function(d), breaks_of(function)))  # noqa: B023
            span, slack = -most.value - least.value, MET * max(least.scale, most.scale)
            if high < least.lower - slack or low > slack - most.lower:
                stated = f"= {low:.10g}" if low == high else f"in [{low:.10g}, {high:.10g}]"
                raise EmptyAmbiguitySet(
                    f"no law of the {type(self.known).__name__} meets {name}: it needs an expectation {stated}, "
                    f"and the set allows from {least.value + 0.0:.10g} to {0.0 - most.value:.10g}"
                )
            if span > slack:
                ends = min((low - least.value) / span, 1.0), max((high - least.value) / span, 0.0)
                rows.append(_Row(name, function, least.value, span, *ends, price))
                laws += [least.law, most.law]
        checks.settle(self, _rows=rows, _start=self._feasible_columns(rows, laws) if rows else [])

    def _facts(self) -> list[tuple[str, Function, float, float, Callable[[float], dict[str, float]]]]:
        facts = [(each.name, each.function, each.low, each.high, each.price) for each in self.moments._linear_facts()]
        low, high = self.moments.support
        if low > self.known.support[0] or high < self.known.support[1]:
            outside = Curve(lambda d: 1.0 * ((d < low) | (d > high)), np.array([low, high][: 1 + (high < math.inf)]))
            facts.insert(0, (f"support = [{low:g}, {high:g}]", outside, -math.inf, 0.0, lambda _: {}))
        return facts

    def __reduce__(self) -> tuple[Any, ...]:
        return Conditioned, (self.known, self.moments)

    def _feasible_columns(self, rows: list[_Row], laws: list[Discrete]) -> list[Column]:
        def nearest(some: list[_Row]) -> Mixture:
            columns = [_column(law, np.zeros_like, some) for law in laws]
            return nearest_mixture(self._pricing(np.zeros_like, some), columns, *_limits(some))

        found = nearest(rows)
        if found.excess <= MET:
            return found.columns + [_column(law, np.zeros_like, rows) for law in laws]
        for row in rows:
            others = [each for each in rows if each is not row]
            if len(others) > 1 and nearest(others).excess > MET:
                rows = others
        names = " and ".join(row.name for row in rows)
        raise EmptyAmbiguitySet(f"no law of the {type(self.known).__name__} meets {names} together")

    def _in_known(self, payoff: Function) -> Answer:
        try:
            return self.known._lowest(payoff)
        except UnboundedExpectation:
            raise InputError(
                f"{type(self.known).__name__} & Moments needs expectations that are bounded over the first set alone. "
                "Give its support an upper end, and keep each function finite on it"
            ) from None

    def _pricing(self, payoff: Function, rows: Sequence[_Row]) -> Pricing:
        breaks = np.unique(np.concatenate([breaks_of(payoff), *(breaks_of(row.function) for row in rows)]))

        def price(multipliers: Array) -> tuple[Column, float, Answer]:
            def lagrangian(demands: Array) -> Array:
                return payoff(demands) - multipliers @ np.array([row.scaled(demands) for row in rows])

            answer = self._in_known(Curve(lagrangian, breaks))
            return _column(answer.law, payoff, rows), answer.lower, answer

        return price

    @property
    def support(self) -> tuple[float, float]:
        points = self._points()
        if points is not None:
            return float(points[0]), float(points[-1])
        return max(self.known.support[0], self.moments.support[0]), min(self.known.support[1], self.moments.support[1])

    def _points(self) -> Array | None:
        points, (low, high) = self.known._points(), self.moments.support
        return None if points is None else points[(points >= low) & (points <= high)]

    def _size(self) -> float:
        return self.known._size()

    def _lowest(self, payoff: Function) -> Answer:
        if not self._rows:
            return self.known._lowest(payoff)
        low, high = self.support
        inside = Curve(lambda d: payoff(np.clip(d, low, high)), breaks_of(payoff))
        free = self._in_known(inside)
        values = np.array([each.law.probabilities @ finite_outcomes(inside, each.law.values) for each in self._start])
        unit = max(values.max() - free.value, 1e-4 * free.scale) or 1.0
        scaled = Curve(lambda d: (inside(d) - free.value) / unit, inside.breaks)
        columns = [
            each._replace(value=(value - free.value) / unit) for each, value in zip(self._start, values, strict=True)
        ]
        found = lowest_mixture(self._pricing(scaled, self._rows), columns, *_limits(self._rows))
        mixed = Discrete._mixture([column.law for column in found.columns], found.weights)
        kept = mixed.probabilities * ((mixed.values >= low) & (mixed.values <= high))
        answer = Discrete._of(mixed.values, kept / kept.sum())._as_answer(payoff)
        own: Answer = found.evidence
        prices = {name: unit * price for name, price in own.shadow_prices.items()}
        for row, multiplier in zip(self._rows, found.multipliers, strict=True):
            for name, price in row.price(float(unit * multiplier / row.span)).items():
                prices[name] = prices.get(name, 0.0) + price
        return replace(
            answer,
            lower=free.value + unit * found.lower,
            scale=max(answer.scale, free.scale, unit),
            certificate=weakest(free.certificate, own.certificate),
            attained=own.attained,
            notes=own.notes,
            shadow_prices=prices,
        )

    def _program(self, pieces: Pieces, domain: Domain) -> Any:
        known = self.known
        if not (self._rows and isinstance(known, OnPoints)):
            return super()._program(pieces, domain) if self._rows else known._program(pieces, domain)
        from formulations.expectation.conic_duals import support_dual
        from formulations.expectation.membership import in_limits

        table = np.array([row.scaled(known._levels) for row in self._rows])

        def member(law: Any) -> list[Any]:
            return known._constraints(law) + in_limits(law, table, *_limits(self._rows))

        return support_dual(pieces, domain, known._levels, member)


def _column(law: Discrete, payoff: Function, rows: Sequence[_Row]) -> Column:
    moments = np.array([row.scaled(law.values) for row in rows]) @ law.probabilities
    return Column(float(law.probabilities @ payoff(law.values)), moments, law)


def _limits(rows: Sequence[_Row]) -> tuple[Array, Array]:
    return np.array([row.low for row in rows]), np.array([row.high for row in rows])
