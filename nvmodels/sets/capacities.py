"""Capacities on finitely many demands: the Choquet integral, the Möbius transform and lower envelopes.

An event is a tuple of demands. A capacity is a mapping from every non-empty event to a number.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from formulations.arrays import Array
from formulations.expectation.core import Core, incidence, subset_sums
from nvmodels import checks
from nvmodels.answers import TOLERANCE
from nvmodels.errors import InputError, SolverError, translated
from nvmodels.limits import within_limit
from nvmodels.sets.base import as_set
from nvmodels.sets.belief import Belief, CoreSet, Event, listed_core, read_event, read_masses
from nvmodels.sets.on_points import finite_outcomes

_METHODS = ("sorting", "mobius", "event-lp", "focal-lp")
_ROUNDING = 1e-12  # a mass this small is none
_NEGATIVE = -1e-9  # a mass below this is not a solver's error


def choquet(payoff: Any, capacity: Any, method: str = "sorting") -> float:
    """The Choquet integral of a function of demand, for a `Belief`, a `Contamination` or any capacity.

    `method` is "sorting" (the definition), "mobius" (each mass times the lowest payoff on its set), or a linear
    program for the lowest expectation over a belief function's core: "event-lp" has a row for each event, and
    "focal-lp" a variable for each demand of each focal set.

    >>> choquet(lambda d: d, Belief({(10, 30): 0.5, (20,): 0.5}))
    15.0
    """
    checks.choice("method", method, _METHODS)
    function = checks.vectorised("payoff", payoff)
    levels, core = (capacity._levels, capacity._core) if isinstance(capacity, CoreSet) else _masses_of(capacity)
    outcomes = finite_outcomes(function, levels)
    if method in _METHODS[:2]:
        return core.integral_by_sorting(outcomes) if method == "sorting" else core.integral(outcomes)
    if not is_belief(capacity):
        raise InputError(f"method = '{method}' needs a belief function, and this capacity is not one: use 'sorting'")
    if method == "event-lp":
        within_limit("demands in a program with a row for each event", len(levels))
    from formulations.expectation.convex import ConvexSet
    from formulations.expectation.membership import above_beliefs, in_core

    masses = np.maximum(core.masses, 0.0)
    core = core if isinstance(capacity, CoreSet) else replace(core, masses=masses / masses.sum())
    with translated():
        member = partial(above_beliefs if method == "event-lp" else in_core, core=core)
        law, lower = ConvexSet(len(levels), member).lowest(outcomes)
    if law @ outcomes - lower > TOLERANCE * np.abs(outcomes).max():
        raise SolverError("the answer could not be certified: the core program's bounds do not meet")
    return float(law @ outcomes)


def mobius(capacity: Any) -> dict[Event, float]:
    """The masses m, zeros left out, for which capacity(A) = Σ over B ⊆ A of m(B). They may be negative.

    >>> mobius({(10,): 0.25, (20,): 0.0, (10, 20): 1.0})
    {(10.0,): 0.25, (10.0, 20.0): 0.75}
    """
    if isinstance(capacity, CoreSet):
        focal = capacity._core.focal_sets()
        return read_masses("masses", [{"on": capacity._levels[states], "mass": mass} for states, mass in focal])
    levels, table = _read_capacity(capacity)
    masses = _by_event(levels, subset_sums(table, -1.0))
    return {event: mass for event, mass in masses.items() if abs(mass) > _ROUNDING * np.abs(table).max()}


def inverse_mobius(masses: Any) -> dict[Event, float]:
    """The capacity of some masses, of a `Belief` or of a `Contamination`, on all events of their demands.

    >>> inverse_mobius({(10,): 0.25, (10, 20): 0.75})
    {(10.0,): 0.25, (20.0,): 0.0, (10.0, 20.0): 1.0}
    """
    known = isinstance(masses, CoreSet)
    levels, core = (masses._levels, masses._core) if known else listed_core(read_masses("masses", masses))
    within_limit("demands in a table of all events", len(levels))
    return _by_event(levels, core.beliefs())


def lower_envelope(demand: Any, values: Any = None) -> dict[Event, float]:
    """The lowest probability of each event over a set. With `values`, over those of its laws that lie on them.

    >>> lower_envelope(Belief({(10,): 0.25, (10, 20): 0.75}))
    {(10.0,): 0.25, (20.0,): 0.0, (10.0, 20.0): 1.0}
    """
    known = as_set(demand)
    levels = known._points() if values is None else np.array(read_event("values", values))
    if levels is None:
        raise InputError(f"{type(known).__name__} does not lie on finitely many demands: give the `values` to allow")
    within_limit("demands in a program with a row for each event", len(levels))
    if values is not None and known._convex:
        known = Belief({tuple(levels): 1.0}) & known
    laws = (known.worst_case(partial(np.isin, test_elements=levels[event])) for event in incidence(len(levels)))
    table = []
    for event, law in zip(incidence(len(levels)), laws, strict=True):
        if not np.isin(law.values[law.probabilities > 0], levels).all():
            raise InputError(f"{type(known).__name__} has laws on demands other than values = {checks.quote(values)}")
        table.append(law.probabilities @ np.isin(law.values, levels[event]))
    return _by_event(levels, np.append(table[:-1], 1.0))


def is_belief(capacity: Any) -> bool:
    """Whether a capacity is a belief function: its Möbius masses are nonnegative, to 1e-9, and sum to one."""
    if isinstance(capacity, CoreSet):
        return True
    table = _read_capacity(capacity)[1]
    return bool(subset_sums(table, -1.0).min() >= _NEGATIVE and abs(table[-1] - 1) <= -_NEGATIVE)


def _masses_of(capacity: Any) -> tuple[Array, Core]:
    levels, table = _read_capacity(capacity)
    events = incidence(len(levels))[1:]
    return levels, Core.listed(len(levels), events.nonzero()[1], events.sum(axis=1), subset_sums(table, -1.0)[1:])


def _read_capacity(capacity: Any) -> tuple[Array, Array]:
    """The demands, and the capacity of each event by its number."""
    if not isinstance(capacity, Mapping) or not capacity:
        raise InputError(
            "capacity must be an nv.Belief, an nv.Contamination or a mapping from tuples of demands to numbers, "
            f"not {checks.quote(capacity)}. nv.lower_envelope gives the capacity of another set"
        )
    stated: dict[Event, float] = {}
    for key, entry in capacity.items():
        name = f"capacity[{checks.quote(key)}]"
        if key in ((), frozenset()):
            checks.number(name, entry, 0.0, 0.0)
        elif stated.setdefault(read_event(name, key), checks.number(name, entry)) != entry:
            raise InputError(f"{name} = {checks.quote(entry)} contradicts another entry for the same event")
    levels = np.array(read_event("capacity", set().union(*stated)))
    within_limit("demands in a table of all events", len(levels))
    events = _events(levels)
    for event in events:
        if event not in stated:
            raise InputError(
                f"capacity has no entry for the event {checks.quote(event)}. For masses, use nv.inverse_mobius first"
            )
    return levels, np.array([0.0, *map(stated.get, events)])


def _events(levels: Array) -> list[Event]:
    """The non-empty events, in the order of their numbers."""
    events: list[Event] = [()]
    for level in levels.tolist():
        events += [(*event, level) for event in events]
    return events[1:]


def _by_event(levels: Array, table: Array) -> dict[Event, float]:
    return dict(zip(_events(levels), table[1:].tolist(), strict=True))
