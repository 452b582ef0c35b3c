"""The arguments of `Moments`, checked and in one form."""

import math
from collections.abc import Mapping
from typing import Any

from nvmodels import checks
from nvmodels.errors import EmptyAmbiguitySet, InputError
from nvmodels.sets.moments.facts import shown

Stated = float | tuple[float, float]  # an equality or a range


def stated(name: str, value: Any, low: float = 0.0, high: float = math.inf) -> Stated:
    return checks.pair(name, value, low, high) if checks.is_sequence(value) else checks.number(name, value, low, high)


def ends(value: Stated) -> tuple[float, float]:
    return value if isinstance(value, tuple) else (value, value)


def both(name: str, first: Stated | None, second: Stated | None) -> Stated | None:
    """What two statements of one number allow."""
    if first is None or second is None:
        return second if first is None else first
    low, high = max(ends(first)[0], ends(second)[0]), min(ends(first)[1], ends(second)[1])
    if low > high:
        raise EmptyAmbiguitySet(f"{name} {shown(*ends(second))} is impossible with {name} {shown(*ends(first))}")
    return low if low == high else (low, high)


def moment_name(power: float) -> str:
    return f"moment {power:.12g}"


def probability_name(interval: tuple[float, float]) -> str:
    return f"probability [{interval[0]:.12g}, {interval[1]:.12g}]"


def moments(given: Any) -> dict[float, Any]:
    """From {power: value}, or a list of {"power": ..., "value": ...}."""
    found: dict[float, Any] = {}
    for key, value in _entries("moments", "power", given):
        power = checks.number("a moment's power", key, -1000, 1000)
        if power == 0:
            raise InputError("a moment's power cannot be 0: that moment is 1 for every law")
        name = moment_name(power)
        found[power] = both(name, found.get(power), stated(name, value))
    return dict(sorted(found.items()))


def probabilities(given: Any) -> dict[tuple[float, float], Any]:
    """From {(low, high): value}, or a list of {"between": (low, high), "value": ...}."""
    found: dict[tuple[float, float], Any] = {}
    for key, value in _entries("probabilities", "between", given):
        interval = checks.pair("probabilities: between", key, 0.0)
        name = probability_name(interval)
        found[interval] = both(name, found.get(interval), stated(f"probabilities: {name}", value, high=1.0))
    return found


def _entries(name: str, key: str, given: Any) -> list[tuple[Any, Any]]:
    if isinstance(given, Mapping) and not any(isinstance(each, str) for each in given):
        return list(given.items())
    if not isinstance(given, list | tuple):
        raise InputError(
            f"{name} must be a list of tables with the keys '{key}' and 'value', not {checks.quote(given)}"
        )
    tables = [checks.keys(f"{name}[{place}]", entry, [key, "value"]) for place, entry in enumerate(given)]
    return [(table[key], table["value"]) for table in tables]
