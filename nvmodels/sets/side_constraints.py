"""Moment constraints on top of another set, scaled to the range that the set leaves them."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from formulations.arrays import Array, Function
from formulations.curves import Curve, breaks_of
from formulations.errors import NotCertified
from formulations.expectation.columns import MET, Column, Mixture, Pricing, nearest_mixture
from formulations.expectation.parabolas import Quadratic
from formulations.semi_infinite.functions import Spline
from nvmodels.answers import Answer
from nvmodels.errors import EmptyAmbiguitySet, InputError, UnboundedExpectation
from nvmodels.sets.base import AmbiguitySet
from nvmodels.sets.moments import Moments
from nvmodels.sets.moments.facts import ABOUT_THE_MEAN, LinearFact

_ROUNDING = 1e-15
_NOTHING = Quadratic(np.zeros_like, np.empty(0), concave=True)


class Row(NamedTuple):
    """low ≤ E[(function − centre) / span] ≤ high. `function.concave` says that it is affine between its breaks."""

    label: str
    fact: LinearFact | None
    function: Curve
    low: float
    high: float
    centre: float = 0.0
    span: float = 1.0
    is_extreme: bool = False  # only the set's least or greatest value meets it, so its multiplier is no slope

    def loosened(self) -> Row:
        """With room for the rounding of the stated number."""
        digit = _ROUNDING * abs(self.centre) / self.span
        return self._replace(low=self.low - digit, high=self.high + digit)


@dataclass(frozen=True, eq=False)
class SideConstraints:
    """The rows that some law of `known` breaks.

    `pinned` names those of the set's own numbers, such as a radius, that move an extreme on which a fact's limit lies.
    The set's price of such a number leaves that fact out of account.
    """

    known: AmbiguitySet
    rows: tuple[Row, ...] = ()
    pinned: frozenset[str] = frozenset()

    @classmethod
    def of(cls, known: AmbiguitySet, moments: Moments) -> tuple[SideConstraints, list[Column]]:
        """The constraints, and laws of which a mixture meets them. Raises `EmptyAmbiguitySet` if there are none."""
        bare, rows, extremes, pinned = cls(known), list[Row](), list[Answer](), set[str]()
        for row in _stated(known, moments):
            if math.isinf(known.support[1]) and not (known._single or row.function.concave):
                raise bare._needs_an_end()
            least = bare.unconstrained(row.function)
            most = bare.unconstrained(replace(row.function, function=partial(_negated, row.function)))
            span, scale = -most.value - least.value, max(least.scale, most.scale)
            blur = 1e-13 * scale + abs(least.value - least.lower) + abs(most.value - most.lower)
            fixed = known._single or span <= 2 * blur
            slack = blur + MET * (scale if fixed else span)
            if row.high < least.lower - slack or row.low > slack - most.lower:
                ends = np.array([least.value, -most.value]) ** (0.5 if row.fact and row.fact.fact.kind == "std" else 1)
                allowed = "" if row.fact is None else ": it allows from {:.10g} to {:.10g}".format(*ends + 0.0)
                raise EmptyAmbiguitySet(f"no law of the {type(known).__name__} has {row.label}{allowed}")
            room = row.high - least.value
            pressed = [end for end, gap in ((least, room), (most, -most.value - row.low)) if gap <= 10 * blur]
            faint = 1e-9 * scale / max(known._size(), 1.0)
            pinned |= {name for end in pressed for name, price in end.shadow_prices.items() if abs(price) > faint}
            if not fixed:
                unit = _unit(known, row.function, least.value, room, span)
                low, high = min(row.low - least.value, span) / unit, max(room, 0.0) / unit
                rows.append(row._replace(low=low, high=high, centre=least.value, span=unit, is_extreme=bool(pressed)))
                extremes += [least, most]
        side = cls(known, tuple(rows), frozenset(pinned))
        with suppress(EmptyAmbiguitySet, NotCertified):
            return side, side._feasible_columns(extremes) if rows else []
        side = replace(side, rows=tuple(row.loosened() for row in rows))  # on a narrow set, last digits can conflict
        return side, side._feasible_columns(extremes)

    @property
    def limits(self) -> tuple[Array, Array]:
        return np.array([row.low for row in self.rows]), np.array([row.high for row in self.rows])

    def table(self, demands: Array) -> Array:
        """Each row's scaled function at each demand."""
        return np.array([(row.function(demands) - row.centre) / row.span for row in self.rows])

    def unconstrained(self, payoff: Function) -> Answer:
        try:
            return self.known._lowest(payoff)
        except UnboundedExpectation:
            raise self._needs_an_end() from None

    def pricing(self, payoff: Curve) -> Pricing:
        breaks = np.unique(np.concatenate([breaks_of(payoff), *(row.function.breaks for row in self.rows)]))
        concave = payoff.concave and all(row.function.concave for row in self.rows)
        parts = payoff, *(row.function for row in self.rows)
        kind = Quadratic if all(isinstance(part, Quadratic) for part in parts) else Curve

        def price(multipliers: Array) -> tuple[Column, float, Answer]:
            # Lifted by the size of its terms: where they cancel, a scan would otherwise chase their rounding.
            answer = self.unconstrained(kind(lambda d: 1 + payoff(d) - multipliers @ self.table(d), breaks, concave))
            return self._column(answer, payoff), answer.lower - 1, answer

        return price

    def prices(self, multipliers: Array) -> dict[str, float]:
        """The shadow prices of the facts, from the multipliers of the scaled rows."""
        prices: dict[str, float] = {}
        for row, multiplier in zip(self.rows, multipliers, strict=True):
            if row.fact and not row.is_extreme:
                for name, price in row.fact.price(multiplier / row.span).items():
                    prices[name] = prices.get(name, 0.0) + price
        return prices

    def _column(self, answer: Answer, payoff: Function) -> Column:
        demands, weights = answer.law.values, answer.law.probabilities
        return Column(float(weights @ payoff(demands)), self.table(demands) @ weights, answer.law, not answer.attained)

    def _nearest(self, extremes: list[Answer]) -> Mixture:
        columns = [self._column(answer, _NOTHING) for answer in extremes]
        return nearest_mixture(self.pricing(_NOTHING), columns, *self.limits)

    def _feasible_columns(self, extremes: list[Answer]) -> list[Column]:
        """If there are none, the error names the rows that are left once each that is not needed has been dropped."""
        found, needed = self._nearest(extremes), self
        if found.excess <= MET:
            return found.columns + [self._column(answer, _NOTHING) for answer in extremes]
        for row in self.rows:
            fewer = replace(needed, rows=tuple(each for each in needed.rows if each is not row))
            if len(fewer.rows) > 1 and fewer._nearest(extremes).excess > MET:
                needed = fewer
        labels = " and ".join(row.label for row in needed.rows)
        raise EmptyAmbiguitySet(f"no law of the {type(self.known).__name__} has {labels} together")

    def _needs_an_end(self) -> InputError:
        unbounded = math.isinf(self.known.support[1])
        advice = "give the support an upper end" if unbounded else "keep each function finite at all its demands"
        return InputError(f"{type(self.known).__name__} & Moments needs bounded expectations here: {advice}")


def allowed_demands(known: AmbiguitySet, moments: Moments) -> tuple[float, float]:
    """The support of `moments`. On a continuum a deviation of zero has no multiplier, so it counts as a support too."""
    facts, (low, high) = [each.fact for each in moments._linear_facts()], moments.support
    if known._points() is None and any(fact.kind in ABOUT_THE_MEAN and fact.high == 0 for fact in facts):
        mean = moments._statement.means[0]
        return (mean, mean) if low <= mean <= high else (low, high)
    return low, high


def _stated(known: AmbiguitySet, moments: Moments) -> list[Row]:
    rows, (low, high) = [], allowed_demands(known, moments)
    if low > known.support[0] or high < known.support[1]:
        outside = Quadratic(partial(_outside, low, high), np.array([low, high]), concave=True)
        label = f"support = [{low:g}, {high:g}]" if (low, high) == moments.support else f"a sure demand of {low:g}"
        rows.append(Row(label, None, outside, -math.inf, 0.0))
    for each in moments._linear_facts():
        curve, degree = each.function, each.form.degree if isinstance(each.form, Spline) else math.inf
        function = Quadratic(curve.function, curve.breaks, degree <= 1) if degree <= 2 else curve
        rows.append(Row(str(each.fact), each, function, each.low, each.high))
    return rows


def _unit(known: AmbiguitySet, function: Curve, least: float, room: float, span: float) -> float:
    """What a row is measured in: at most its `span`, and less if its limit leaves only a little `room` above its least.

    The value can move as the square root of that room, as it does with a variance. So the room is set against the
    function's range at the size of the data, where a wide support would swamp it.
    """
    if room <= 0:
        return span
    low, high = known.support
    near = function(np.linspace(low, min(low + 2 * known._size(), high), 5))
    usual = float(np.abs(near[np.isfinite(near)] - least).max(initial=0.0)) or span
    return float(np.clip(10 * math.sqrt(room * usual), 1e-5 * min(span, abs(least)), span))


def _outside(low: float, high: float, demands: Array) -> Array:
    return 1.0 * ((demands < low) | (demands > high))


def _negated(function: Function, demands: Array) -> Array:
    return -function(demands)
