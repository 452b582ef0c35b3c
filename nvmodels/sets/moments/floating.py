"""A deviation that is stated about a mean that is known only by a range.

Such a set is a union of linear sets, one for each mean, and is not convex. Its worst case is found by branching on the
mean. On an interval [a, b] of means the deviations are relaxed to linear conditions that are exact at a or at b.
Those for the mean absolute deviation and the semivariance are loose in proportion to b − a, so branching cannot close
on a worst mean that lies inside the range. The search then ends in a scan, and the answer says so.
"""

import heapq
import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from formulations.arrays import Function
from formulations.curves import Piecewise
from formulations.errors import NoLaw, NotCertified
from formulations.pieces import Domain, Pieces
from formulations.semi_infinite import Condition, kinked, polynomial, power
from nvmodels.answers import Answer, weakest
from nvmodels.errors import InputError, UnboundedExpectation
from nvmodels.sets.moments.facts import ABOUT_THE_MEAN, Fact
from nvmodels.sets.moments.linear import LinearSet
from nvmodels.sets.moments.statement import Statement

_GAP = 1e-9  # of the payoffs' size
_NARROW = 1e-10  # of the mean: an interval on which the relaxation is the set itself, to rounding
_LEVEL = 1e-3  # of the payoffs' size, for each spread: the slope in the mean at a smooth minimum
_PROVED_NODES = 60
_MOST_NODES = 400
_KEPT = 256  # linear sets held for the next payoff
_SCANNED = "the worst mean was found by a scan; branching proved that no other is worse by more than {:.2g}"
_HELD = "the other facts hold the worst mean where it is, and it would move with them: there are no shadow prices"

Solve = Callable[[LinearSet], Answer]


class FloatingSet:
    def __init__(self, statement: Statement) -> None:
        self._statement = statement
        self._central = [fact for fact in statement.facts if fact.kind in ABOUT_THE_MEAN]
        self._others = tuple(fact for fact in statement.facts if not (fact.is_mean or fact.kind in ABOUT_THE_MEAN))
        self._name = next((fact.name for fact in statement.facts if fact.is_mean), "mean")
        self._sets: dict[tuple[float, float], LinearSet] = {}

    def lowest(self, payoff: Function) -> Answer:
        return self._search(lambda known: known.lowest(payoff))

    def lowest_maximin(self, pieces: Pieces, domain: Domain, solver: str | None) -> Answer:
        """The maximin decision for the mean at which that is worst."""
        return self._search(lambda known: known.maximin(pieces, domain, solver))

    def maximin(self, pieces: Pieces, domain: Domain, solver: str | None) -> Answer | None:
        """The maximin order, if the best order for the worst mean has that mean as its own worst."""
        found = self.lowest_maximin(pieces, domain, solver)
        worst = self.lowest(pieces.at(found.decision))
        if found.upper - worst.lower > 10 * _GAP * found.scale:
            return None
        return replace(found, lower=worst.lower, certificate=weakest(found.certificate, worst.certificate))

    def _search(self, solve: Solve) -> Answer:
        """The lowest answer over all the means."""
        best: Answer | None = None
        nodes: list[tuple[float, float, float]] = [(-math.inf, *self._means)]
        floor = math.inf
        for count in range(_MOST_NODES):
            if best is not None and (not nodes or nodes[0][0] >= best.value - _GAP * best.scale):
                return replace(best, lower=min(best.lower, floor, *(node[0] for node in nodes)), dual=None)
            if not nodes:
                raise NoLaw
            if best is not None and count >= _PROVED_NODES:
                return self._scan(solve, best, [node for node in nodes if node[0] < best.value - _GAP * best.scale])
            bound, low, high = heapq.heappop(nodes)
            mean = (low + high) / 2
            try:
                if (relaxed := self._solved(low, high, solve)) is None:
                    continue
                bound, mean = max(bound, relaxed.lower), self._mean_of(relaxed, low, high)
            except NotCertified:  # the parent's bound still holds
                relaxed = None
            found = None
            if relaxed is not None and high - low <= _NARROW * high:
                found, floor = replace(relaxed, shadow_prices={}), min(floor, bound)
            else:
                cut = mean if low + 0.2 * (high - low) < mean < high - 0.2 * (high - low) else (low + high) / 2
                heapq.heappush(nodes, (bound, low, cut))
                heapq.heappush(nodes, (bound, cut, high))
                if best is None or bound < best.value - _GAP * best.scale:
                    found = self._at(mean, solve)
            if found is not None and (best is None or found.value < best.value):
                best = found
        raise NotCertified(f"no law was found in {_MOST_NODES} intervals of the mean")

    def _scan(self, solve: Solve, best: Answer, nodes: list[tuple[float, float, float]]) -> Answer:
        """The lowest answer at the ends of the intervals that are left, after a golden-section search around it."""
        answers: dict[float, Answer | None] = {best.details.get("mean", math.nan): best}

        def value(mean: float) -> float:
            if mean not in answers:
                answers[mean] = self._at(mean, solve)
            return answer.value if (answer := answers[mean]) else math.inf

        means = sorted({end for node in nodes for end in node[1:]} | {m for m in answers if not math.isnan(m)})
        place = int(np.argmin([value(mean) for mean in means]))
        low, middle, high = means[max(place - 1, 0)], means[place], means[min(place + 1, len(means) - 1)]
        while high - low > _NARROW * high and max(value(low), value(high)) > value(middle) + _GAP * best.scale:
            trial = middle + 0.382 * (high - middle if high - middle > middle - low else low - middle)
            if value(trial) < value(middle):
                middle, trial = trial, middle
            low, high = (low, trial) if trial > middle else (trial, high)
        found = min((answer for answer in answers.values() if answer), key=lambda answer: answer.value)
        proved = min(node[0] for node in nodes)
        notes = (*found.notes, _SCANNED.format(found.value - proved))
        return replace(found, lower=found.lower - _GAP * found.scale, certificate="scanned", notes=notes, dual=None)

    @cached_property
    def _means(self) -> tuple[float, float]:
        low, high = self._statement.means
        if math.isinf(high):
            rest = replace(self._statement, facts=tuple(f for f in self._statement.facts if f not in self._central))
            try:
                high = -LinearSet(rest).lowest(Piecewise(np.empty(0), -np.ones(1), np.zeros(1))).lower
            except UnboundedExpectation:
                raise InputError(
                    f"{self._central[0].name} is taken about the mean, which nothing here limits: "
                    "give mean as a number or a finite range, or bound the support"
                ) from None
        return low, high

    def _mean_of(self, answer: Answer, low: float, high: float) -> float:
        """The mean to try in an interval. An end of the whole range goes before a mean next to it: it has a price."""
        mean, (first, last) = float(answer.law.probabilities @ answer.law.values), self._means
        near = [1e-4 * (last - first) if end in (first, last) else 1e-9 * (high - low) for end in (low, high)]
        return low if mean <= low + near[0] else high if mean >= high - near[1] else mean

    def _at(self, mean: float, solve: Solve) -> Answer | None:
        """A certified answer for one mean, if there is one. The mean has a price only at an end that was stated."""
        try:
            answer = self._solved(mean, mean, solve)
        except NotCertified:
            return None
        if answer is None or answer.upper - answer.lower > 10 * _GAP * answer.scale:
            return None
        stated = [fact for fact in self._statement.facts if fact.is_mean]
        prices, notes = dict(answer.shadow_prices), answer.notes
        if prices and not any(mean in (fact.low, fact.high) for fact in stated):
            if abs(prices.pop(self._name, 0.0)) * self._statement.spread(mean) > _LEVEL * answer.scale:
                prices, notes = {}, (*notes, _HELD)
            elif stated:
                prices[self._name] = 0.0
        return replace(answer, shadow_prices=prices, notes=notes, details=answer.details | {"mean": mean})

    def _solved(self, low: float, high: float, solve: Solve) -> Answer | None:
        try:
            known = self._sets.get((low, high)) or self._between(low, high)
            if len(self._sets) < _KEPT:
                self._sets[low, high] = known
            return solve(known)
        except NoLaw:
            return None

    def _between(self, low: float, high: float) -> LinearSet:
        mean = Fact(self._name, "moment", low, high, 1.0)
        if low == high:
            return LinearSet(replace(self._statement, facts=(mean, *self._central, *self._others)))
        relaxed = [each for fact in self._central for each in _relaxed(fact, low, high)]
        useful = [each for each in relaxed if each.low > 0 or each.high < math.inf]
        spread = max(self._statement.spread((low + high) / 2), (high - low) / 2)
        return LinearSet(replace(self._statement, facts=(mean, *self._others)), useful, spread)


def _relaxed(fact: Fact, a: float, b: float) -> list[Condition]:
    """Conditions that every law meets whose mean lies in [a, b] and whose deviation is as stated."""
    low, high, inf = fact.low, fact.high, math.inf
    if fact.kind == "std":  # the variance is at most E(d − c)² for any c, and at least E(d − a)(d − b)
        below = [Condition(power(2, end), low * low, inf) for end in (a, b)]
        return [Condition(polynomial(a, (0.0, a - b, 1.0)), -inf, high * high), *below]
    if fact.kind == "mad":  # it is both 2·E(d − mean)⁺ and 2·E(mean − d)⁺
        rising, falling = ((0.0,), (0.0, 2.0)), ((0.0, -2.0), (0.0,))
        above = [Condition(kinked(b, *rising), -inf, high), Condition(kinked(a, *falling), -inf, high)]
        return [*above, Condition(kinked(a, *rising), low, inf), Condition(kinked(b, *falling), low, inf)]
    square, slope = ((0.0,), (0.0, 0.0, 1.0)), -2 * (math.sqrt(high) + b - a)  # the steepest that it falls in the mean
    tangent = Condition(kinked(a, (0.0, slope), (0.0, slope, 1.0)), -inf, high)
    return [Condition(kinked(b, *square), -inf, high), tangent, Condition(kinked(a, *square), low, inf)]
