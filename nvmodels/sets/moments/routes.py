"""The route by which each kind of statement about moments is solved."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from formulations.arrays import Array, Function
from formulations.curves import Piecewise
from formulations.errors import NoLaw
from formulations.pieces import Domain, Pieces
from formulations.semi_infinite import Segments, explicit
from nvmodels.answers import Answer
from nvmodels.errors import EmptyAmbiguitySet, InputError
from nvmodels.sets.base import BuiltInSet, LowestPart
from nvmodels.sets.discrete import Discrete
from nvmodels.sets.moments import prices
from nvmodels.sets.moments.conflicts import explain, solver_of
from nvmodels.sets.moments.facts import LinearFact
from nvmodels.sets.moments.floating import FloatingSet
from nvmodels.sets.moments.linear import LinearSet
from nvmodels.sets.moments.ranges import lowest_on_range
from nvmodels.sets.moments.statement import Statement
from nvmodels.sets.moments.uniforms import rule_for


class StatedSet(BuiltInSet):
    """A set that is given by a `Statement`."""

    @property
    @abstractmethod
    def _statement(self) -> Statement: ...

    @property
    @abstractmethod
    def _is_range(self) -> bool: ...

    @cached_property
    def _solver(self) -> LinearSet | FloatingSet:
        return solver_of(self._statement)

    @property
    def _convex(self) -> bool:  # type: ignore[override]
        return self._statement.is_linear

    def _size(self) -> float:
        return self._statement.centre

    def _turns(self) -> Array | None:
        return None if self._statement.mode is None else np.array([self._statement.mode])

    def _law_for(self, answer: Answer, function: Function) -> Discrete:
        return answer.law if self._statement.mode is None else rule_for(self._statement, answer.details, function)

    def _mirror(self) -> float | None:
        return self._statement.means[0] if self._statement.symmetric else None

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

    def _lowest_part(self) -> LowestPart | None:
        if self._statement.has_shape or self._convex:
            return None
        parts = self._solver
        assert isinstance(parts, FloatingSet)
        return self._explained()(parts.lowest_maximin)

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
