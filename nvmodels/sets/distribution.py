"""A known law from SciPy."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from formulations.arrays import Array, Function
from formulations.fractiles import solve_fractiles
from formulations.integration import Integrator
from formulations.pieces import Domain, Pieces
from nvmodels import checks
from nvmodels.answers import TOLERANCE, Answer
from nvmodels.errors import InputError, UnboundedExpectation, translated
from nvmodels.sets import oracle, scipy_laws
from nvmodels.sets.base import BuiltInSet
from nvmodels.sets.discrete import Discrete

_NOTICEABLE = 1e-6  # a probability of negative demand from which a result mentions it


@dataclass(frozen=True, eq=False, repr=False)
class Distribution(BuiltInSet):
    """The set of one SciPy law, continuous or discrete. `solve` and the others wrap a bare SciPy law in it.

    A law that allows negative demand, such as the normal, is used as it stands, and the result says so. The worst case
    of a continuous law is the quadrature rule that gave the value.

    >>> import scipy.stats
    >>> round(Distribution(scipy.stats.uniform(0, 10)).expect(lambda d: d > 4), 9)
    0.6
    """

    law: Any

    _single = True

    def __post_init__(self) -> None:
        checks.settle(self, law=scipy_laws.frozen(self.law))
        if self.support[1] < 0:
            raise InputError(f"{scipy_laws.described(self.law)} has only negative values, so it cannot be demand")

    @classmethod
    def _from_file(cls, name: Any, parameters: Any = None) -> Distribution:
        return cls(scipy_laws.named(name, {} if parameters is None else parameters))

    @cached_property
    def support(self) -> tuple[float, float]:
        low, high = self.law.support() if self._atoms is None else self._atoms.support
        return float(low), float(high)

    def expect(self, function: Function) -> float:
        """The expectation of a function of demand."""
        with translated():
            return self._lowest(checks.vectorised("function", function)).certified().value

    def __repr__(self) -> str:
        return f"Distribution({scipy_laws.described(self.law)})"

    def __getstate__(self) -> dict[str, Any]:
        return {"law": self.law}

    @cached_property
    def _atoms(self) -> Discrete | None:
        listed = scipy_laws.atoms(self.law)
        if listed is None:
            return None
        name = f"the probabilities of {scipy_laws.described(self.law)}"
        return Discrete._of(listed[0].astype(float), checks.probabilities(name, listed[1], len(listed[0])))

    @cached_property
    def _integrator(self) -> Integrator:
        return scipy_laws.integrator(self.law)

    @cached_property
    def _notes(self) -> tuple[str, ...]:
        negative = float(self.law.cdf(-math.ulp(0.0))) if self.support[0] < 0 else 0.0
        note = f"P(demand < 0) = {negative:.3g} under this law; the profit formula is applied to those demands too"
        return (note,) if negative >= _NOTICEABLE else ()

    @cached_property
    def _typical(self) -> float:
        return float(np.abs(self.law.ppf([0.25, 0.75])).max()) or 1.0

    def _size(self) -> float:
        return self._typical

    def _points(self) -> Array | None:
        return None if self._atoms is None else self._atoms.values

    def _turns(self) -> Array | None:
        """The nodes of the quadrature rule at which the density turns, and the ends of the support."""
        if scipy_laws.is_discrete(self.law):
            return None
        nodes = self._integrator.nodes
        with np.errstate(all="ignore"):
            heights = np.nan_to_num(self.law.pdf(nodes))
        steps = np.diff(heights)
        moves = np.flatnonzero(np.abs(steps) > 1e-12 * heights[1:])
        turns = moves[np.diff(np.sign(steps[moves]), prepend=0.0) != 0]
        return np.concatenate([nodes[turns], [end for end in self.support if math.isfinite(end)]])

    def _lowest(self, payoff: Function) -> Answer:
        if self._atoms is not None:
            return replace(self._atoms._lowest(payoff), notes=self._notes)
        value, error, scale, nodes, weights = self._integrator.expect(payoff)
        law = Discrete._of(nodes, weights)
        if not math.isfinite(value):
            with np.errstate(all="ignore"):
                law._as_answer(payoff)  # names a demand at which the payoff is not defined, if that is the cause
            cause = "is not defined" if math.isnan(value) else f"is {'−' * (value < 0)}∞"
            raise (UnboundedExpectation if value < 0 else InputError)(
                f"the expectation {cause} under {scipy_laws.described(self.law)}: the law's tail is too heavy for "
                "this payoff. Use a lighter tail or a bounded support"
            )
        return Answer(value, value - error, value + error, scale, law, certificate="quadrature", notes=self._notes)

    def _maximin(self, pieces: Pieces, domain: Domain, solver: str | None = None) -> Answer:
        direct = solver is None and not domain.is_point and not scipy_laws.is_discrete(self.law)
        return (self._by_fractiles(pieces, domain) if direct else None) or super()._maximin(pieces, domain, solver)

    def _by_fractiles(self, pieces: Pieces, domain: Domain) -> Answer | None:
        """The solution of the first-order conditions, if the slope there certifies it and no smaller order ties."""
        found = solve_fractiles(pieces, domain, self.law.isf)
        if found is None or not np.isfinite([*found.quantiles, found.reach]).all():
            return None
        if not (self.law.pdf(found.quantiles - 1e-9 * np.abs(found.quantiles)) > 0).all():
            return None
        decision = found.decision
        answer = self._lowest(pieces.at(decision))
        slope = oracle.supergradient(pieces, decision, answer.law.values, answer.law.probabilities)
        farthest = np.where(slope > 0, np.minimum(domain.high, np.maximum(found.reach, decision)), domain.low)
        rise = float(slope[slope != 0] @ (farthest - decision)[slope != 0])
        if rise > 1e-4 * TOLERANCE * answer.scale or (slope[decision == domain.low] > 0).any():
            return None
        return replace(answer, decision=decision, upper=answer.upper + rise)
