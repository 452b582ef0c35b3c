"""`Moments`: what users state, and the route by which each kind of statement is solved."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from formulations.arrays import Array, Function
from formulations.curves import Piecewise
from formulations.errors import NoLaw
from formulations.pieces import Domain, Pieces
from formulations.semi_infinite import Segments, explicit
from nvmodels import checks
from nvmodels.answers import Answer
from nvmodels.errors import EmptyAmbiguitySet, InputError
from nvmodels.limits import within_limit
from nvmodels.sets.base import AmbiguitySet, BuiltInSet
from nvmodels.sets.discrete import Discrete
from nvmodels.sets.moments import arguments, prices
from nvmodels.sets.moments.conflicts import explain, solver_of
from nvmodels.sets.moments.facts import ABOUT_THE_MEAN, Fact, LinearFact
from nvmodels.sets.moments.floating import FloatingSet
from nvmodels.sets.moments.linear import LinearSet
from nvmodels.sets.moments.ranges import lowest_on_range
from nvmodels.sets.moments.statement import WHOLE_LINE, Statement
from nvmodels.sets.moments.steps import steps_for
from nvmodels.sets.moments.uniforms import rule_for
from nvmodels.sets.nudges import Solved

_NUMBERS = ("mean", *ABOUT_THE_MEAN)


@dataclass(frozen=True, repr=False)
class Moments(BuiltInSet):
    """All the laws that meet the stated facts. A number is an equality, and a pair (low, high) is a range.

    Args:
        mean, std: the mean and the standard deviation.
        mad, upper_semivariance: E|d − mean| and E[((d − mean)⁺)²].
        moments: {power: E[d^power]}, for any real powers.
        probabilities: {(low, high): P(low ≤ d ≤ high)}.
        support: the lowest and the highest possible demand; [0, ∞) by default.
        mode: the law is unimodal, with this mode.
        symmetric: the law is symmetric about its mean.

    >>> Moments(mean=100, std=(20, 30)) & Moments(support=(0, 400))
    Moments(mean=100.0, std=(20.0, 30.0), support=(0.0, 400.0))
    """

    mean: Any = None
    std: Any = None
    _: KW_ONLY
    mad: Any = None
    upper_semivariance: Any = None
    moments: Any = field(default=None, hash=False)
    probabilities: Any = field(default=None, hash=False)
    support: Any = WHOLE_LINE
    mode: Any = None
    symmetric: bool = False
    _where: tuple[Fact, ...] = ()

    def __post_init__(self) -> None:
        given = {name: arguments.stated(name, raw) for name in _NUMBERS if (raw := getattr(self, name)) is not None}
        checks.settle(
            self,
            moments={} if self.moments is None else arguments.moments(self.moments),
            probabilities={} if self.probabilities is None else arguments.probabilities(self.probabilities),
            support=WHOLE_LINE if self.support is None else checks.pair("support", self.support, 0.0),
            mode=None if self.mode is None else checks.number("mode", self.mode, 0.0),
            symmetric=checks.flag("symmetric", self.symmetric),
            **given,
        )
        within_limit("moment constraints", len(given) + len(self.moments) + len(self.probabilities) + len(self._where))

    def where(
        self, function: Any, *, at_least: Any = None, at_most: Any = None, equals: Any = None, name: str | None = None
    ) -> Moments:
        """This set with one more fact, about the expectation of any function of demand."""
        if (equals is None) == (at_least is None and at_most is None):
            raise InputError("where needs either equals, or at_least and at_most, one or both")
        if equals is not None:
            low, high = arguments.ends(arguments.stated("equals", equals, -math.inf))
        else:
            low = -math.inf if at_least is None else checks.number("at_least", at_least)
            high = math.inf if at_most is None else checks.number("at_most", at_most)
        if name is not None and (not isinstance(name, str) or name in self._names()):
            raise InputError(f"name = {checks.quote(name)} must be text that no other fact has as its name")
        label = name or getattr(function, "__name__", "function").replace("<lambda>", "function")
        if low > high:
            raise EmptyAmbiguitySet(f"{label}: at_least = {low:g} is impossible with at_most = {high:g}")
        return self._with(Fact(label, "function", low, high, checks.vectorised(label, function)))

    def __and__(self, other: Any) -> AmbiguitySet:
        if not isinstance(other, Moments):
            return super().__and__(other)
        if None not in (self.mode, other.mode) and self.mode != other.mode:
            raise InputError(f"mode = {self.mode:g} and mode = {other.mode:g} cannot both be stated: give one mode")
        numbers: dict[str, Any] = {
            key: arguments.both(key, getattr(self, key), getattr(other, key)) for key in _NUMBERS
        }
        joint = Moments(
            **numbers,
            moments=[{"power": k, "value": v} for each in (self, other) for k, v in each.moments.items()],
            probabilities=[{"between": k, "value": v} for each in (self, other) for k, v in each.probabilities.items()],
            support=arguments.ends(arguments.both("support", self.support, other.support) or 0.0),
            mode=other.mode if self.mode is None else self.mode,
            symmetric=self.symmetric or other.symmetric,
        )
        for fact in dict.fromkeys(self._where + other._where):
            joint = joint._with(fact)
        return joint

    def __repr__(self) -> str:
        stated = [(each.name, getattr(self, each.name), each.default) for each in fields(self)[:-1]]
        words = [f"{name}={value!r}" for name, value, default in stated if value != default and value != {}]
        return f"Moments({', '.join(words)})" + "".join(f".where({fact})" for fact in self._where)

    def __getstate__(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)}

    def _with(self, fact: Fact) -> Moments:
        """This set and a user's fact, numbered if its name is taken."""
        taken = self._names()
        names = (fact.name if count == 1 else f"{fact.name} {count}" for count in range(1, len(taken) + 2))
        return replace(self, _where=(*self._where, replace(fact, name=next(n for n in names if n not in taken))))

    def _names(self) -> set[str]:
        return {"1", "d", "mode", *_NUMBERS, *(fact.name for fact in self._facts())}

    def _facts(self) -> Iterator[Fact]:
        if self.mean is not None:
            yield Fact("mean", "moment", *arguments.ends(self.mean), 1.0)
        powers = [Fact(arguments.moment_name(t), "moment", *arguments.ends(v), t) for t, v in self.moments.items()]
        yield from (fact for fact in powers if fact.is_mean)
        for name in ABOUT_THE_MEAN:
            if getattr(self, name) is not None:
                yield Fact(name, name, *arguments.ends(getattr(self, name)))
        yield from (fact for fact in powers if not fact.is_mean)
        for interval, value in self.probabilities.items():
            yield Fact(arguments.probability_name(interval), "probability", *arguments.ends(value), interval)
        yield from self._where

    @cached_property
    def _statement(self) -> Statement:
        statement = Statement(tuple(self._facts()), self.support, self.mode, self.symmetric)
        if not 1e-100 <= statement.centre <= 1e150:
            raise InputError(
                f"a demand of about {statement.centre:.3g} is too extreme to compute with: change its unit"
            )
        if self.symmetric and not (statement.is_linear and statement.means[0] >= statement.means[1]):
            raise InputError("symmetric is about the mean, so it needs mean as one number")
        return statement

    @cached_property
    def _solver(self) -> LinearSet | FloatingSet:
        return solver_of(self._statement)

    @property
    def _convex(self) -> bool:  # type: ignore[override]
        return self._statement.is_linear

    @property
    def _is_range(self) -> bool:
        """Whether nothing but the support is stated."""
        numbers = self.mean, self.std, self.mad, self.upper_semivariance, self.mode
        return numbers == (None,) * 5 and not (self.moments or self.probabilities or self._where or self.symmetric)

    def _size(self) -> float:
        return self._statement.centre

    def _nudged(self, solved: Solved) -> dict[str, tuple[float, AmbiguitySet]]:
        (low, high), nudged = self.support, dict[str, tuple[float, AmbiguitySet]]()
        for name, step in steps_for(self._statement, solved).items():
            ends = {"support low": (low + step, high), "support high": (low, high + step)}
            if name in ends or isinstance(getattr(self, name), float):
                change: dict[str, Any] = {"support": ends[name]} if name in ends else {name: getattr(self, name) + step}
                nudged[name] = step, replace(self, **change)
        return nudged

    def _turns(self) -> Array | None:
        return None if self.mode is None else np.array([self.mode])

    def _law_for(self, answer: Answer, function: Function) -> Discrete:
        return answer.law if self.mode is None else rule_for(self._statement, answer.details, function)

    def _mirror(self) -> float | None:
        return self._statement.means[0] if self.symmetric else None

    def _lowest(self, payoff: Function) -> Answer:
        if self._is_range and isinstance(payoff, Piecewise) and self.support[1] < math.inf:
            return lowest_on_range(payoff, *self.support)
        with self._explained():
            return self._solver.lowest(payoff)

    def _maximin(self, pieces: Pieces, domain: Domain, solver: str | None = None) -> Answer:
        if not self._statement.has_shape:
            with self._explained():
                if answer := self._solver.maximin(pieces, domain, solver):
                    return answer
        answer = super()._maximin(pieces, domain, solver)
        found = answer.shadow_prices
        if "mean" in found and self._convex and found.keys() & {"mad", "upper_semivariance"}:
            # The prices came with one worst law for this order. The mean's needs the law that the order is best for.
            laws, mean = (answer.law, self._lowest(pieces.at(answer.decision)).law), self._statement.means[0]
            saddle, own = (prices.carried_under(law, found, mean) for law in laws)
            return replace(answer, shadow_prices=found | {"mean": found["mean"] + saddle - own})
        return answer

    def _program(self, pieces: Pieces, domain: Domain) -> Any:
        if self._statement.has_shape or not self._convex:
            return super()._program(pieces, domain)
        with self._explained():
            known = self._linear()
            return explicit(known.solve(Segments.of(pieces), domain, None), "order", known.labels)

    def _linear_facts(self) -> list[LinearFact]:
        """The facts as expectations of fixed functions."""
        statement = self._statement
        if statement.has_shape:
            raise InputError("a mode or symmetry is not a condition on an expectation, so it cannot be used here")
        if not statement.is_linear:
            raise InputError("a deviation is taken about the mean, so here it needs mean as one number")
        return [fact.linear(statement.means[0]) for fact in statement.facts]

    def _linear(self) -> LinearSet:
        """The one semi-infinite program of a set that `_linear_facts` accepts."""
        self._linear_facts()
        assert isinstance(self._solver, LinearSet)
        return self._solver

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except NoLaw:
            raise EmptyAmbiguitySet(explain(self._statement)) from None
