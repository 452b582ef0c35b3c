"""What `&` means for each pair of sets."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from nvmodels import checks
from nvmodels.errors import EmptyAmbiguitySet, InputError, translated
from nvmodels.sets.band import Band
from nvmodels.sets.base import AmbiguitySet
from nvmodels.sets.conditioned import Conditioned
from nvmodels.sets.discrete import Discrete
from nvmodels.sets.divergence import Divergence
from nvmodels.sets.finite import Constrained
from nvmodels.sets.moments import Moments
from nvmodels.sets.on_points import OnPoints
from nvmodels.sets.wasserstein import Wasserstein


@dataclass(frozen=True, eq=False)
class Overlap(Constrained):
    """The laws that lie in a set on points and in another set: one convex program holds the constraints of both."""

    first: OnPoints
    second: OnPoints | Wasserstein | Band

    def __post_init__(self) -> None:
        levels, (low, high), others = self.first._levels, self.second.support, self.second._points()
        common = levels[(levels >= low) & (levels <= high)] if others is None else np.intersect1d(levels, others)
        if not len(common):
            raise EmptyAmbiguitySet(f"{self._empty}: no demand is possible in both")
        checks.settle(self, _levels=common)
        self._check_not_empty()

    @property
    def _empty(self) -> str:  # type: ignore[override]
        return "the two sets have no law in common"

    def _constraints(self, probabilities: Any) -> list[Any]:
        return self.first._holds(probabilities, self._levels) + self.second._holds(probabilities, self._levels)


def intersect(first: AmbiguitySet, second: AmbiguitySet) -> AmbiguitySet:
    """The laws that lie in both sets, of which at most one is a `Moments`."""
    names = f"{type(first).__name__} & {type(second).__name__}"
    if first._dimension > 1 or second._dimension > 1:
        raise InputError(f"{names} is not offered: only sets of laws of one demand can be intersected")
    if not (first._convex and second._convex):
        raise InputError(
            f"{names} is not offered: a set that is known only through worst_case need not hold the mixtures of its "
            "laws. Put the constraints into its worst_case, or state the set as an nv.FiniteSet"
        )
    for one, other in ((first, second), (second, first)):
        if isinstance(one, Conditioned):
            if isinstance(other, Moments):
                return one.known & (one.moments & other)
            return (one.known & other) & one.moments
    with translated():
        for one, other in ((first, second), (second, first)):
            if isinstance(other, Moments):
                both = Conditioned(_narrowed(one, *other.support), other)
                return one if one._single else both
        if isinstance(first, Band) and isinstance(second, Band):
            edges = (np.append(getattr(first, name), getattr(second, name)) for name in ("values", "lower", "upper"))
            return Band(*edges, _common(first.support, second.support))  # type: ignore[call-arg]
        stated = _as_constraints(first), _as_constraints(second)
        for one, other in (stated, stated[::-1]):
            if isinstance(one, OnPoints) and isinstance(other, OnPoints | Wasserstein | Band):
                overlap = Overlap(one, other)
                return first if first._single else second if second._single else overlap
    raise InputError(
        f"{names} is not offered: both hold laws on a continuum of demands, and their intersection has no simple dual. "
        "Intersect one of them with a set on finitely many demands first, such as nv.Belief({tuple(demands): 1})"
    )


def _as_constraints(known: AmbiguitySet) -> AmbiguitySet:
    """A known discrete law as a ball of radius zero, and any other set as it is."""
    return Divergence(known.values, 0.0, probabilities=known.probabilities) if isinstance(known, Discrete) else known


def _narrowed(known: AmbiguitySet, low: float, high: float) -> AmbiguitySet:
    """The set with as much of a support as it can state itself."""
    ends = _common(known.support, (low, high))
    if isinstance(known, Band):
        return Band(known.values, known.lower, known.upper, ends)
    if isinstance(known, Wasserstein):
        hull = min(ends[0], known.samples.min()), max(ends[1], known.samples.max())
        return Wasserstein(known.samples, known.radius, hull, known.type)
    return known


def _common(first: tuple[float, float], second: tuple[float, float]) -> tuple[float, float]:
    low, high = max(first[0], second[0]), min(first[1], second[1])
    if low > high:
        raise EmptyAmbiguitySet(
            f"the supports [{first[0]:g}, {first[1]:g}] and [{second[0]:g}, {second[1]:g}] have no demand in common"
        )
    return low, high
