"""The laws that agree with a belief function."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from formulations.arrays import Array
from formulations.expectation.core import Core
from formulations.pieces import Domain, Pieces
from nvmodels import checks
from nvmodels.answers import Answer
from nvmodels.errors import InputError
from nvmodels.sets.on_points import OnPoints

Event = tuple[float, ...]


class CoreSet(OnPoints):
    """The core of the belief function `_core`, whose states are the levels."""

    if TYPE_CHECKING:
        _core: Core

    def _minimise(self, outcomes: Array) -> Answer:
        return self._answer(outcomes, self._core.lowest_law(outcomes), self._core.integral(outcomes))

    def _constraints(self, probabilities: Any) -> list[Any]:
        from formulations.expectation.membership import in_core

        return in_core(probabilities, self._core)

    def _program(self, pieces: Pieces, domain: Domain) -> Any:
        from formulations.expectation.linear_duals import core_dual

        return core_dual(pieces, domain, self._levels, self._core)


@dataclass(frozen=True, init=False, repr=False)
class Belief(CoreSet):
    """Every law that spreads each mass over the demands of its focal set: the core of a belief function.

    `masses` maps tuples of demands to masses that sum to one, or is a list of {"on": demands, "mass": mass}.

    >>> Belief({(10, 30): 0.5, (20,): 0.5}).worst_case(lambda d: d).values
    array([10., 20.])
    """

    masses: Mapping[Event, float]

    def __init__(self, masses: Any) -> None:
        stated = read_masses("masses", masses, low=0.0)
        weights = checks.probabilities("masses", list(stated.values()), len(stated))
        focal = {event: mass for event, mass in zip(stated, weights.tolist(), strict=True) if mass > 0}
        levels, core = listed_core(focal)
        checks.settle(self, masses=focal, _levels=levels, _core=core)

    def __hash__(self) -> int:
        return hash(frozenset(self.masses.items()))

    def __repr__(self) -> str:
        return f"Belief({checks.quote(self.masses)})"


def listed_core(masses: Mapping[Event, float]) -> tuple[Array, Core]:
    """The demands that the focal sets hold, and the masses on their places."""
    levels, members = np.unique(np.concatenate(list(masses)), return_inverse=True)
    return levels, Core.listed(len(levels), members, [len(event) for event in masses], np.array([*masses.values()]))


def read_masses(name: str, masses: Any, low: float = -np.inf) -> dict[Event, float]:
    """The mass, at least `low`, of each focal set. Masses on the same set add up."""
    if isinstance(masses, Mapping) and not any(isinstance(key, str) for key in masses):
        entries = [(f"{name}[{checks.quote(on)}]", "", on, "", mass) for on, mass in masses.items()]
    elif checks.is_sequence(masses):
        tables = [checks.keys(f"{name}[{place}]", table, ["on", "mass"]) for place, table in enumerate(masses)]
        entries = [(f"{name}[{place}]", ".on", each["on"], ".mass", each["mass"]) for place, each in enumerate(tables)]
    else:
        raise InputError(
            f"{name} must be a list of {{on, mass}} tables or a mapping from tuples of demands to masses, "
            f"not {checks.quote(masses)}"
        )
    if not entries:
        raise InputError(f"{name} is empty: give at least one focal set")
    focal: dict[Event, float] = {}
    for where, on_key, on, mass_key, mass in entries:
        event = read_event(where + on_key, on)
        focal[event] = focal.get(event, 0.0) + checks.number(where + mass_key, mass, low)
    return focal


def read_event(name: str, demands: Any) -> Event:
    """A non-empty collection of demands, or a single one, as a rising tuple."""
    listed = list(demands) if isinstance(demands, set | frozenset | range) else demands
    return tuple(sorted(set(checks.array(name, [listed] if np.isscalar(listed) else listed, 0.0).tolist())))
