"""What the sets that move mass along an interval of demands share."""

from collections.abc import Callable
from typing import Any

import numpy as np

from formulations.arrays import Array, Function, weighted_sum
from formulations.errors import Unbounded
from formulations.expectation.tables import HUGE, Lowest
from nvmodels import checks
from nvmodels.answers import Answer
from nvmodels.errors import InputError, UnboundedExpectation
from nvmodels.sets.discrete import Discrete
from nvmodels.sets.on_points import finite_outcomes

_APPROACHED = "the worst case is only approached, by mass that moves ever further up the unbounded support"


def read_support(support: Any, name: str, demands: Array) -> tuple[float, float]:
    """A support, [0, ∞) if None, that holds the demands called `name`."""
    low, high = checks.pair("support", (None, None) if support is None else support, 0.0)
    outside = np.flatnonzero((demands < low) | (demands > high))
    if len(outside):
        raise InputError(
            f"{name}[{outside[0]}] = {checks.quote(demands[outside[0]])} lies outside support = [{low:g}, {high:g}]"
        )
    return low, high


def lowest_on_line(
    search: Callable[[Function, Function], Lowest], payoff: Function, cause: str
) -> tuple[Answer, float]:
    """What `search` finds, and its multiplier. `cause` says why an expectation can be unbounded."""

    def finite(demands: Array) -> Array:
        return finite_outcomes(lambda points: np.minimum(payoff(points), HUGE), demands)

    try:
        found = search(payoff, finite)
    except Unbounded:
        raise UnboundedExpectation(f"the expectation is unbounded: {cause}. Give the support an upper end") from None
    if found.scale > HUGE**0.8:
        raise InputError("the function is not finite, or too large, at a demand to which the data give weight")
    value, law = weighted_sum(found.weights, found.outcomes), Discrete._of(found.atoms, found.weights)
    certificate, notes = "exact" if found.exact else "scanned", () if found.attained else (_APPROACHED,)
    answer = Answer(
        value, found.lower, value, found.scale, law, certificate=certificate, attained=found.attained, notes=notes
    )
    return answer, found.multiplier
