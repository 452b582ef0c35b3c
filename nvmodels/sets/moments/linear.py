"""A moment set whose facts are all expectations of fixed functions: one semi-infinite program."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from formulations.arrays import Array, Function
from formulations.errors import NoLaw, UnboundedPayoff, Undefined
from formulations.pieces import Domain, Pieces
from formulations.semi_infinite import Condition, Conditions, Laws, Segments, Shape, Solution, power
from nvmodels import checks
from nvmodels.answers import TOLERANCE, Answer
from nvmodels.errors import InputError, UnboundedExpectation
from nvmodels.sets.discrete import Discrete
from nvmodels.sets.moments import prices
from nvmodels.sets.moments.facts import LinearFact
from nvmodels.sets.moments.statement import Statement

_ON_EDGE = "the facts lie on the edge of what is possible, where they have no shadow prices"
_LAST_DIGITS = (
    "some facts nearly repeat the others, so that their last digits matter. The value holds however they were "
    "rounded; if they are exact it may be higher by about {:.2g}"
)
_QUADRATURE = "the worst case mixes uniform laws that share the mode, and is shown as a quadrature rule"


class LinearSet:
    """Raises `NoLaw`, here or when it is solved, if it is empty. `extra` conditions hold too, but have no price."""

    def __init__(self, statement: Statement, extra: Sequence[Condition] = (), spread: float = 0.0) -> None:
        low, high = statement.means
        if low > high:
            raise NoLaw
        self.statement, self.mean, self.size = statement, low, statement.centre
        self.facts = [fact.linear(low) for fact in statement.facts]
        self.is_certain = statement.is_certain
        if self.is_certain:
            self.facts = [
                replace(each, low=0.0) if statement.is_nil(each.fact, each.fact.low) else each for each in self.facts
            ]
        support, spread = (low, low) if self.is_certain else statement.support, spread or statement.spread(self.size)
        self.origins = [self.size * (each.fact.is_mean and each.low > 0) for each in self.facts]
        conditions = [
            _about(each, origin, statement.symmetric) for each, origin in zip(self.facts, self.origins, strict=True)
        ] + [*extra]
        self.shape, self.labels = None, [each.name for each in self.facts]
        with np.errstate(all="ignore"), self._explained():
            if statement.has_shape:
                self.shape = Shape(support, spread, statement.mode, low if statement.symmetric else None)
                support = self.shape.mixing_support
                if support[0] > support[1]:
                    raise NoLaw
                conditions = [replace(each, function=self.shape.transform(each.function)) for each in conditions]
            self._forms = [each.function for each in conditions]
            pole = None if self.shape is None else self.shape.anchor
            self.laws = Laws(Conditions(conditions, support, self.size, spread, pole))

    def lowest(self, payoff: Function) -> Answer:
        with np.errstate(all="ignore"), self._explained():
            solution = self.laws.lowest(payoff if self.shape is None else self.shape.payoff(payoff))
            return self.answer(solution, payoff)

    def maximin(self, pieces: Pieces, domain: Domain, solver: str | None) -> Answer:
        """For a set without a shape."""
        solution = self.solve(Segments.of(pieces), domain, solver)
        decision = solution.decision
        return replace(self.answer(solution, lambda demands: pieces(decision, demands)), decision=decision)

    def solve(self, payoff: Segments, domain: Domain, solver: str | None) -> Solution:
        with self._explained():
            return self.laws.maximin(payoff, domain, solver)

    @np.errstate(all="ignore")
    def answer(self, solution: Solution, payoff: Function) -> Answer:
        """The value is recomputed from the law and the payoff, in the user's units."""
        (outcomes, probabilities), notes, details = solution.law, [], {}
        if self.shape is not None:
            if self.shape.mode is not None:
                notes.append(_QUADRATURE)
                details["uniform_ends"] = Discrete._of(outcomes, probabilities).to_dict()
            functions: list[Function] = [payoff, *(each.function for each in self.facts)]
            outcomes, probabilities = self.shape.unfold(outcomes, probabilities, functions)
        if solution.loosening > TOLERANCE * solution.size:
            notes.append(_LAST_DIGITS.format(solution.loosening))
        law = Discrete._of(outcomes, probabilities)
        payoffs = payoff(law.values)
        multipliers = solution.multipliers[: len(self.facts) + 1].copy()
        multipliers[0] -= multipliers[1:] @ self.origins
        curve, on_edge = DualCurve(multipliers, self.facts), self.is_certain or solution.is_reduced
        return Answer(
            value=float(law.probabilities @ payoffs),
            lower=solution.lower,
            upper=solution.upper,
            scale=max(float(law.probabilities @ np.abs(payoffs)), solution.size),
            law=law,
            certificate="exact" if solution.is_exact else "scanned",
            attained=solution.attained,
            shadow_prices={} if on_edge else prices.shadow_prices(self, solution, law, payoff, curve),
            multipliers=curve.by_function(),
            details=details,
            notes=(*notes, *[_ON_EDGE] * on_edge),
            dual=None if on_edge or self.shape else curve,
        )

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except UnboundedPayoff:
            raise UnboundedExpectation(
                "the worst case is unbounded: the facts allow laws under which the expected payoff falls without "
                "limit. Bound the support, or give an upper limit on the mean or on a higher moment"
            ) from None
        except Undefined as error:
            forms = getattr(self, "_forms", ())
            names = [each.name for each, form in zip(self.facts, forms, strict=False) if form is error.function]
            raise InputError(
                f"{names[0] if names else 'the function'} has no finite value at demand "
                f"{checks.quote(error.point)}, which lies in the support: narrow the support, or define it there"
            ) from None


@dataclass(frozen=True, eq=False)
class DualCurve:
    """The constant multipliers[0], plus each fact's function times its multiplier."""

    multipliers: Array
    facts: list[LinearFact]

    def __call__(self, demands: Array) -> Array:
        terms = (y * each.form(demands) for y, each in zip(self.multipliers[1:], self.facts, strict=True) if y)
        return sum(terms, np.full(np.shape(demands), self.multipliers[0]))

    def by_function(self) -> dict[str, float]:
        constant, *others = self.multipliers.tolist()
        named = {"1": constant}
        for multiplier, each in zip(others, self.facts, strict=True):
            for name, factor in each.terms.items():
                named[name] = named.get(name, 0.0) + multiplier * factor
        return named


def _about(fact: LinearFact, origin: float, symmetric: bool) -> Condition:
    """A mean is taken about a nearby origin, so that a narrow spread keeps its digits. Symmetry implies it."""
    condition = fact.condition()
    if symmetric and fact.fact.is_mean:
        return Condition(condition.function, -np.inf, np.inf)
    return Condition(power(1, origin), condition.low - origin, condition.high - origin) if origin else condition
