"""A reference law of which a share is in doubt."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from formulations.arrays import Array
from formulations.expectation.core import Core
from nvmodels import checks
from nvmodels.answers import Answer
from nvmodels.errors import InputError
from nvmodels.sets.base import AmbiguitySet
from nvmodels.sets.belief import Belief, CoreSet
from nvmodels.sets.discrete import merged
from nvmodels.sets.nudges import Solved

_INWARDS = 1e-7


@dataclass(frozen=True, eq=False, init=False)
class Contamination(CoreSet):
    """The laws (1 − epsilon)·reference + epsilon·Q, with Q in the core of the belief function `by`.

    The reference has `probabilities`, equal if None, on `values`, which may come in any order and may repeat.
    `by` is "vacuous" (Q is any law on the values), "mean-preserving" (the belief function of Cinfrignini, Lorenzini
    and Petturiti, whose lowest mean is the reference's), a `Belief`, or the masses of one.

    >>> Contamination([10, 20], [0.5, 0.5], epsilon=0.2).worst_case(lambda d: d).probabilities
    array([0.6, 0.4])
    """

    values: Array
    probabilities: Array
    epsilon: float
    by: str | Belief

    if TYPE_CHECKING:
        _reference: Array = field(init=False)
        _doubt: Core = field(init=False)

    def __init__(self, values: Any, probabilities: Any = None, epsilon: Any = None, by: Any = "vacuous") -> None:
        demands = checks.array("values", values, 0.0)
        weights = checks.probabilities("probabilities", probabilities, len(demands))
        if epsilon is None:
            raise InputError("epsilon is missing: give the share of the reference law that is in doubt, from 0 to 1")
        share, by = checks.number("epsilon", epsilon, 0.0, 1.0), _read_contaminant(by)
        levels, reference, doubt = _on_common_levels(demands, weights, by)
        checks.settle(self, values=demands, probabilities=weights, epsilon=share, by=by)
        checks.settle(self, _levels=levels, _reference=reference, _doubt=doubt, _core=doubt.mixed(share, reference))

    def _nudged(self, solved: Solved) -> dict[str, tuple[float, AmbiguitySet]]:
        """At 0 and 1 epsilon can move only inwards, and that may break a tie between orders."""
        if 0 < self.epsilon < 1:
            return {}
        step = -_INWARDS if self.epsilon else _INWARDS
        return {"epsilon": (step, Contamination(self.values, self.probabilities, self.epsilon + step, self.by))}

    def _minimise(self, outcomes: Array) -> Answer:
        price = self._doubt.integral(outcomes) - float(self._reference @ outcomes)
        return replace(super()._minimise(outcomes), shadow_prices={"epsilon": price})


def _vacuous(levels: Array, reference: Array) -> Core:
    nested = np.zeros(len(levels))
    nested[-1] = 1.0
    return Core(np.zeros(len(levels)), nested)


def _mean_preserving(levels: Array, reference: Array) -> Core:
    """Equation 3 of Cinfrignini, Lorenzini and Petturiti: a chain of sets of the lowest levels, and the top level."""
    spans = levels - levels[0]
    belief = np.append(np.maximum(1 - (reference @ spans) / spans[1:], 0.0), 1.0)  # in each set of the lowest levels
    nested, single = np.diff(belief, prepend=0.0), np.zeros(len(levels))
    single[-1], nested[-1] = nested[-1], 0.0
    return Core(single, nested)


_NAMED = {"vacuous": _vacuous, "mean-preserving": _mean_preserving}


def _read_contaminant(by: Any) -> str | Belief:
    if isinstance(by, Belief):
        return by
    if not (isinstance(by, Mapping) or checks.is_sequence(by)):
        return checks.choice("by", by, _NAMED)
    try:
        return Belief(by)
    except InputError as error:
        raise InputError(f"by: {error}") from None


def _on_common_levels(demands: Array, weights: Array, by: str | Belief) -> tuple[Array, Array, Core]:
    """The demands of the reference and the contaminant together, and each of the two on them."""
    if isinstance(by, str):
        levels, reference = merged(demands, weights)
        return levels, reference, _NAMED[by](levels, reference)
    levels, reference = merged(np.append(demands, by._levels), np.append(weights, np.zeros(len(by._levels))))
    members, none = levels.searchsorted(by._levels)[by._core.members], np.zeros(len(levels))
    return levels, reference, replace(by._core, single=none, nested=none, members=members)
