"""The judge of one decision: is the worst case in the set, does it give the value, and can brute force do better?"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from benchmarks.campaign.judge.criteria import Mean, Regret
from benchmarks.campaign.judge.laws import Array, Function, Law
from benchmarks.campaign.judge.models import Model
from benchmarks.campaign.judge.regions import Fact, Region

TOLERANCE = (
    1e-6  # of money, as a share of price × demand; and of each fact about a reported law, as a share of its size
)
STEPS = np.array([1e-5, 3e-4, 3e-3, 2e-2, 0.15, 1.0])  # by which an order is moved, as shares of demand's size
_ROUNDS = 6


class Wrong(Exception):
    """An answer is refuted."""


def _law(reported: Any) -> Law:
    return Law(np.array(reported.values), np.array(reported.probabilities)).used()


def judge_bound(region: Region, function: Function, kinks: Array, bound: Any) -> bool:
    """The same questions for both ends of the expectation of a function whose size is one."""
    searched = True
    for sign, value, law in ((1, bound.lower, _law(bound.lower_law)), (-1, bound.upper, _law(bound.upper_law))):
        if not (region.violation(law) <= TOLERANCE and abs(law.expect(function) - value) <= TOLERANCE):
            raise Wrong(f"the law of the end {value} is outside the set or does not give it: {law}")
        found = region.lowest(lambda d, sign=sign: sign * function(d), kinks, law)
        searched &= bool(found)
        for other in found:
            if sign * (other.expect(function) - value) < -TOLERANCE:
                raise Wrong(f"a law gives {other.expect(function)}, beyond the end {value}: {other}")
    return searched


@dataclass(frozen=True)
class Decision:
    """`evaluate` is the solver's result for any order. It only suggests laws and confirms what a grid suspects."""

    model: Model
    region: Region
    criterion: Mean
    evaluate: Callable[[Array], Any]

    def judge(self, result: Any, optimal: bool = True) -> bool:
        """Raise `Wrong` if the result is refuted. Return whether the search for a worse law had any law to show."""
        order, value, law = np.atleast_1d(result.order), self.criterion.claimed(result), _law(result.worst_case)
        if not self.model.allows(order, 1e-9 * max(self.region.size, np.abs(order).max())):
            raise Wrong(f"the order {order} is not allowed")
        if not result.bounds[0] <= result.value <= result.bounds[1]:
            raise Wrong(f"the value {result.value} is outside its bounds {result.bounds}")
        self._check_laws(order, result)
        threats = list(self.criterion.threats(self.model, self.region, order, value, law))
        for threat in threats:
            if (surplus := self._surplus(order[None], threat, value)[0]) < -1:
                raise Wrong(f"a worse law is {-surplus:.3g} tolerances beneath the value: {threat}")
        if optimal:
            self._check_order(order, value, law, threats if self.region.continuous else [law, *threats])
        return bool(threats)

    def judge_smallest(self, result: Any) -> bool:
        """`judge`, and also that a smaller order of one quantity is not as good."""
        searched, order, value = self.judge(result), np.atleast_1d(result.order), self.criterion.claimed(result)
        smaller = self.model.rounded(order - 0.02 * self.region.size)[0]
        if len(order) > 1 or self.region.continuous or order - smaller < 0.01 * self.region.size:
            return searched

        def ties(judged: Any) -> bool:
            return self._surplus(smaller[None], _law(judged.worst_case), value)[0] > -1e-7

        if self.criterion.shows_ties and self.model.allows(smaller) and ties(result) and ties(self.evaluate(smaller)):
            raise Wrong(f"the order {smaller} is as good as {order}, and smaller")
        return searched

    def excuses_refusal(self, maximin: Callable[[], Any], worst_case: Callable[[Function], Any]) -> bool:
        """Whether the criterion is a share of a best profit that can be zero. The solver may suggest the law."""
        criterion, model, region = self.criterion, self.model, self.region
        if not (isinstance(criterion, Regret) and criterion.relative):
            return False

        money = model.rate * region.size

        def is_poor(law: Law) -> bool:
            return criterion.benchmark(model, law) <= 10 * TOLERANCE * money

        def earns_nothing(rival: Array) -> Fact:
            return Fact(lambda d, _: model.profit(rival, d), -np.inf, TOLERANCE * money, money)

        narrowed, kinks = region, np.append(model.low, model.high)
        for _ in range(_ROUNDS):  # the next law must leave nothing to the best orders for those so far
            if not (laws := narrowed.lowest(model.foresight, kinks, region.witness)):
                break
            if any(map(is_poor, laws)):
                return True
            narrowed = replace(narrowed, facts=(*narrowed.facts, *map(earns_nothing, model.best(laws[0]))))
        if criterion.ex_post and region.witness.values.ndim == 1:
            law = _law(worst_case(model.foresight))
        else:
            law = _law(maximin().worst_case)
        return region.violation(law) <= TOLERANCE and is_poor(law)

    def worst_law(self, order: Array) -> Law:
        """The solver's worst case at any order, once it has passed the checks."""
        result = self.evaluate(order)
        self._check_laws(order, result)
        return _law(result.worst_case)

    def _surplus(self, orders: Array, law: Law, value: float) -> Array:
        """In tolerances."""
        size = np.maximum(max(self.region.size, np.abs(law.mean).max()), np.abs(orders).max(axis=1))
        tolerance = max(TOLERANCE, self.region.accuracy / self.criterion.tail) * self.model.rate * size
        return self.criterion.surplus(self.model, orders, law, value) / tolerance

    def _check_laws(self, order: Array, result: Any) -> None:
        region, value = self.region, self.criterion.claimed(result)
        for law in (_law(result.worst_case), *region.described(result.details, self.model.kinks(order))):
            if not (miss := region.violation(law)) <= TOLERANCE:
                raise Wrong(f"the worst case at {order} is outside the set by {miss:.3g}")
            surplus = self._surplus(order[None], region.witness if region.single else law.used(), value)[0]
            if not abs(surplus) <= 1:
                raise Wrong(f"the worst case at {order} misses the value by {surplus:.3g} tolerances")

    def _check_order(self, order: Array, value: float, law: Law, laws: list[Law]) -> None:
        """Rival orders are struck out by the laws seen so far. The most promising meets a search of its own."""
        rivals = self._rivals(order, law)
        hopes = np.full(len(rivals), np.inf)
        for _ in range(_ROUNDS):
            for each in laws:
                if (alive := hopes > 1).any():
                    hopes[alive] = np.minimum(hopes[alive], self._surplus(rivals[alive], each, value))
            if not (hopes > 1).any():
                return
            best = int(hopes.argmax())
            laws = list(self.criterion.threats(self.model, self.region, rivals[best], value, law))
            if all(self._surplus(rivals[[best]], each, value)[0] > 1 for each in laws):
                laws += self._confront(rivals[best], value)
                hopes[best] = 0.0

    def _confront(self, rival: Array, value: float) -> list[Law]:
        """A grid can miss the worst law, so the solver may show one that holds the rival to the value."""
        try:
            law = self.worst_law(rival)
        except ValueError:  # beyond a utility's domain, at a demand that no law found gives weight to
            return []
        if (gain := self._surplus(rival[None], self.region.witness if self.region.single else law, value)[0]) > 1:
            raise Wrong(f"the order {rival} is better by {gain:.3g} tolerances")
        return [] if self.region.continuous else [law]

    def _rivals(self, order: Array, law: Law) -> Array:
        """Steps along each axis, between each two, and toward the best orders for the worst case and the witness."""
        axes, size = np.eye(len(order)), self.region.size
        ways = np.vstack([axes, (axes[:, None] - axes)[np.triu_indices(len(order), 1)], axes.sum(axis=0)]) * size
        toward = [self.model.best(each) - order for each in (law, self.region.witness)]
        moves = np.vstack([ways, -ways, *toward])[:, None] * STEPS[:, None]
        rivals = np.unique(np.vstack(self.model.rounded(order + moves.reshape(-1, len(order)))), axis=0)
        return rivals[self.model.allows(rivals)]
