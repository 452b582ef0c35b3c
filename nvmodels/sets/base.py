"""The contract that every ambiguity set keeps."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from formulations.arrays import Array, Function
from formulations.pieces import Domain, Pieces
from nvmodels import checks
from nvmodels.answers import Answer
from nvmodels.errors import InputError, translated
from nvmodels.sets.nudges import Solved

if TYPE_CHECKING:
    from nvmodels.sets.discrete import Discrete

LowestPart = Callable[[Pieces, Domain, str | None], Answer]


class AmbiguitySet(ABC):
    """A set of laws of demand. A subclass gives a `support` pair and `worst_case`, and works with every criterion.

    The underscored members are the inner contract. Their defaults need only `worst_case`; a built-in set overrides
    those for which it has something exact or faster.
    """

    if TYPE_CHECKING:
        support: Any  # (lowest demand, highest demand); declared here only, so that a dataclass may own the field

    _dimension = 1  # how many demands one outcome has
    _convex = False  # whether every mixture of its laws is known to lie in the set
    _single = False  # whether the set is one known law

    @abstractmethod
    def worst_case(self, payoff: Function) -> Discrete:
        """The law in the set with the lowest expectation of `payoff`, a vectorised function of demand."""

    def __and__(self, other: Any) -> AmbiguitySet:
        from nvmodels.sets.intersection import intersect

        return intersect(self, as_set(other))

    def _lowest(self, payoff: Function) -> Answer:
        """The lowest expectation of `payoff`, with bounds. Raises `UnboundedExpectation` if it is −∞.

        A continuous law comes back as a quadrature rule that is split at the payoff's breaks. It then gives the
        expectation of any function that is smooth between those breaks, and of no other.
        """
        from nvmodels.sets.discrete import Discrete

        law, name = self.worst_case(payoff), f"{type(self).__name__}.worst_case"
        if not isinstance(law, Discrete):
            raise InputError(f"{name} must return an nv.Discrete, not {checks.quote(law)}")
        low, high = self.support
        used, slack = law.values[law.probabilities > 0], 1e-9 * self._size()
        if used.min() < low - slack or used.max() > high + slack:
            raise InputError(f"{name} returned demands {checks.quote(used)}, outside its support [{low:g}, {high:g}]")
        return law._as_answer(payoff, certificate="trusted")

    def _maximin(self, pieces: Pieces, domain: Domain, solver: str | None = None) -> Answer:
        """The smallest decision with the highest worst expectation of `pieces`. `domain.integer` is ignored."""
        from nvmodels.sets.oracle import maximin

        return maximin(self, pieces, domain, solver)

    def _program(self, pieces: Pieces, domain: Domain) -> Any:
        """`_maximin` as a program to read: a `LinearProgram` or a `ConvexProgram`, with the decision first."""
        from nvmodels.sets.oracle import master_program

        return master_program(self, pieces, domain)

    def _lowest_part(self) -> LowestPart | None:
        """Where the set is a union of convex parts that it can search, what finds the lowest `_maximin` of any part."""
        return None

    def _for_search(self) -> AmbiguitySet:
        """The set for the worst cases of one search: itself, or a private copy that starts each from the last."""
        return self

    def _nudged(self, solved: Solved) -> dict[str, tuple[float, AmbiguitySet]]:
        """For each stated number whose price the answer may not show truly, a small step and the set after it."""
        return {}

    def _sag(self) -> Callable[[Answer, Answer, float, float], float] | None:
        """Where the set has one, a bound for a payoff that is affine in the place of a convex kink, on each side of it.

        Given `_lowest` at two places, the distance between them and the payoff's steepest slope, it says how far the
        lowest expectation in between can be beneath the chord of the two lower bounds.
        """
        return None

    def _size(self) -> float:
        """A positive number of the order of demand, for scaling."""
        return max((abs(end) for end in self.support if math.isfinite(end)), default=0.0) or 1.0

    def _points(self) -> Array | None:
        """The demands that are possible, in rising order, if they are finitely many."""
        return None

    def _turns(self) -> Array | None:
        """Demands between which every law of the set has a monotone density: a mode, or a known density's turns."""
        return None

    def _law_for(self, answer: Answer, function: Function) -> Discrete:
        """The answer's law. A quadrature rule for a mixture of uniform laws is made anew, for this function."""
        return answer.law

    def _mirror(self) -> float | None:
        """The demand about which every law of the set is symmetric, if there is one."""
        return None


class BuiltInSet(AmbiguitySet):
    """A set that certifies its own worst case: it defines `_lowest`, and `worst_case` follows."""

    _convex = True

    @abstractmethod
    def _lowest(self, payoff: Function) -> Answer: ...

    def worst_case(self, payoff: Function) -> Discrete:
        with translated():
            return self._lowest(checks.vectorised("payoff", payoff)).certified().law


def as_set(demand: Any) -> AmbiguitySet:
    """What the user gave as knowledge of demand, as a set."""
    if isinstance(demand, BuiltInSet):
        return demand
    if isinstance(demand, AmbiguitySet):
        checks.pair(f"{type(demand).__name__}.support", getattr(demand, "support", None), 0.0)
        return demand
    if any(kind.__module__.startswith("scipy.stats") for kind in type(demand).__mro__):
        if np.ndim(getattr(demand, "cov", 0.0)) == 2:
            from nvmodels.sets.bivariate_normal import BivariateNormal

            return BivariateNormal._from_scipy(demand)
        from nvmodels.sets.distribution import Distribution

        return Distribution(demand)
    raise InputError(
        "demand must be an ambiguity set such as nv.Moments, an nv.Discrete law or a frozen SciPy distribution, "
        f"not {checks.quote(demand)}"
        + ": nv.from_history makes a set from observed demands"
        * checks.is_sequence(demand)
    )
