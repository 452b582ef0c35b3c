"""What the whole market sells in the worst case, as a function of the total order."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from formulations.arrays import Array, Function
from formulations.curves import Curve, Piecewise, breaks_of
from formulations.pieces import Domain, Pieces
from nvmodels.answers import Answer, weakest
from nvmodels.criteria.cvar import CVaR
from nvmodels.sets.base import AmbiguitySet, BuiltInSet
from nvmodels.sets.belief import CoreSet
from nvmodels.sets.discrete import Discrete

SAME_LEVEL = 1e-12  # a demand within this share of the total counts as equal to it

_AROUND = np.array([1 - SAME_LEVEL, 1.0, 1 + SAME_LEVEL])
_SOLD = Pieces(np.array([1.0, 0.0]), np.array([[0.0], [1.0]]), np.zeros(2))  # min(X, Q)


class _SharpCVaR(CVaR):
    """Slopes are read from the worst law, and next to a kink one that is nearly the worst has quite another slope."""

    _slack = 1e-13


class Fill(NamedTuple):
    """How stock sells under some weights on demand: E 1, E min(X/Q, 1), P(X > Q) and P(X ≥ Q)."""

    mass: float
    sold: float
    beyond: float
    reached: float

    @classmethod
    def of(cls, demands: Array, weights: Array, total: float) -> "Fill":
        return cls(*(cls.terms(demands, total) @ weights).tolist())

    @staticmethod
    def terms(demands: Array, total: float) -> Array:
        """A row for each field and a column for each demand."""
        sold = demands / total
        return np.array([np.ones(len(sold)), np.minimum(sold, 1.0), sold > 1 + SAME_LEVEL, sold >= 1 - SAME_LEVEL])


@dataclass(frozen=True, eq=False)
class NonNegative(BuiltInSet):
    """A law such as the normal, with its negative demands moved to zero: a market has no negative demand to share."""

    law: AmbiguitySet

    _single = True

    @property
    def support(self) -> tuple[float, float]:
        return 0.0, self.law.support[1]

    def _lowest(self, payoff: Function) -> Answer:
        answer = self.law._lowest(Curve(lambda d: payoff(np.maximum(d, 0.0)), np.union1d(breaks_of(payoff), [0.0])))
        return replace(answer, law=Discrete._of(np.maximum(answer.law.values, 0.0), answer.law.probabilities), notes=())

    def _size(self) -> float:
        return self.law._size()

    def _points(self) -> Array | None:
        points = self.law._points()
        return None if points is None else np.unique(np.maximum(points, 0.0))


class Sales:
    """S(Q) = the worst mean of the lowest `tail` share of min(X, Q), which is concave. Like players share one.

    `blur` is the widest relative gap between the bounds of any worst case so far, and `certificate` the weakest.
    """

    def __init__(self, demand: AmbiguitySet, tail: float) -> None:
        self.demand = NonNegative(demand) if demand.support[0] < 0 else demand
        self.tail = tail
        self.blur = 0.0
        self.certificate = "exact"
        self._latest: tuple[float, Answer, Fill] | None = None

    @property
    def one_law(self) -> bool:
        """Whether one law is known to be the worst for every payoff that rises with demand."""
        return self.demand._single or isinstance(self.demand, CoreSet)

    @cached_property
    def levels(self) -> Array:
        """The demands at which S is known to be able to bend."""
        points = self.demand._points()
        return np.empty(0) if points is None else points

    @cached_property
    def law(self) -> Discrete | None:
        """The one law under which S(Q) = E min(X, Q) for every Q, if it is known and has finitely many demands."""
        if not (self.one_law and self.levels.size):
            return None
        law = self.noted(self.demand._lowest(lambda demands: demands)).law
        return self._lowest_share(law)

    def at(self, total: float) -> tuple[Answer, Fill]:
        """S(total) with a law under which it is E min(X, total), and how stock sells under that law."""
        if self._latest is None or self._latest[0] != total:
            worst = self.noted(self._worst(total))
            self._latest = total, worst, Fill.of(worst.law.values, worst.law.probabilities, total)
        return self._latest[1:]

    def fill(self, total: float) -> Fill:
        """The second part of `at`. Under one known law it takes a look-up, as a search asks it of every player."""
        if self.law is None:
            return self.at(total)[1]
        demands, (means, tails) = self.law.values, self._sums
        reached, short, beyond = demands.searchsorted(total * _AROUND).tolist()
        sold = means.item(short) / total + tails.item(short)
        return Fill(tails.item(0), sold, tails.item(beyond), tails.item(reached))

    @cached_property
    def _sums(self) -> tuple[Array, Array]:
        """For each k, E[X] over the k lowest demands of `law`, and the probability of the others."""
        assert self.law is not None
        return _running(self.law.probabilities * self.law.values), _running(self.law.probabilities[::-1])[::-1]

    def noted(self, answer: Answer) -> Answer:
        """A worst case over this set, once it is certified and its precision is recorded."""
        if answer.upper != answer.lower or answer.value != answer.lower:
            answer.certified()
            self.blur = max(self.blur, (answer.upper - answer.lower) / answer.scale)
        if answer.certificate != self.certificate:
            self.certificate = weakest(self.certificate, answer.certificate)
        return answer

    def _worst(self, total: float) -> Answer:
        if self.law is not None:
            sold = float(self.law.probabilities @ np.minimum(self.law.values, total))
            return Answer(sold, sold, sold, sold, self.law)
        if self.tail == 1:
            answer = self.demand._lowest(Piecewise(np.array([total]), _SOLD.slopes, np.array([0.0, total])))
            return replace(answer, scale=max(answer.scale, total))
        order = Domain.point(np.array([total]))
        answer = _SharpCVaR(self.tail)._optimise(_SOLD, self.demand, order, order, None)
        return replace(answer, law=self._lowest_share(answer.law), scale=max(answer.scale, total))

    def _lowest_share(self, law: Discrete) -> Discrete:
        law = Discrete._of(law.values, law.probabilities)
        if self.tail == 1:
            return law
        return Discrete._of(law.values, CVaR(self.tail)._weights(law, law.values))


def _running(terms: Array) -> Array:
    """The sums of the first 0, 1, 2, … terms, with the rounding of each addition put back, so that ties survive."""
    sums = np.append(0.0, terms).cumsum()
    return sums + np.append(0.0, terms - np.diff(sums)).cumsum()
