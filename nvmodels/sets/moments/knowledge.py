"""`Moments`: the facts that users state, checked and combined."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from functools import cached_property
from typing import Any

from nvmodels import checks
from nvmodels.errors import EmptyAmbiguitySet, InputError
from nvmodels.limits import within_limit
from nvmodels.sets.base import AmbiguitySet
from nvmodels.sets.moments import arguments
from nvmodels.sets.moments.facts import ABOUT_THE_MEAN, Fact
from nvmodels.sets.moments.linear import LinearSet
from nvmodels.sets.moments.routes import StatedSet
from nvmodels.sets.moments.statement import WHOLE_LINE, Statement
from nvmodels.sets.moments.steps import inward_steps, steps_for
from nvmodels.sets.nudges import Solved

_NUMBERS = ("mean", *ABOUT_THE_MEAN)


@dataclass(frozen=True, repr=False)
class Moments(StatedSet):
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

    @property
    def _is_range(self) -> bool:
        """Whether nothing but the support is stated."""
        numbers = self.mean, self.std, self.mad, self.upper_semivariance, self.mode
        return numbers == (None,) * 5 and not (self.moments or self.probabilities or self._where or self.symmetric)

    def _nudged(self, solved: Solved) -> dict[str, tuple[float, AmbiguitySet]]:
        steps = steps_for(self._statement, solved)
        if self.probabilities and isinstance(self._solver, LinearSet):
            steps |= inward_steps(self._solver, solved.answer.shadow_prices)
        return {name: (step, replace(self, **new)) for name, step in steps.items() if (new := self._moved(name, step))}

    def _moved(self, name: str, step: float) -> dict[str, Any]:
        """The argument that moves one of the stated numbers by a step. There is none for a range."""
        (low, high), intervals = self.support, {arguments.probability_name(each): each for each in self.probabilities}
        if name in (ends := {"support low": (low + step, high), "support high": (low, high + step)}):
            return {"support": ends[name]}
        if interval := intervals.get(name):
            chance = arguments.ends(self.probabilities[interval])[0]
            return {"probabilities": self.probabilities | {interval: chance + step}}
        return {name: getattr(self, name) + step} if isinstance(getattr(self, name), float) else {}
