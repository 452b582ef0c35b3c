"""Checks of the arguments of claims, and calls of a claim's functions."""

import inspect
import math
import numbers
import reprlib
from collections.abc import Callable, Collection, Mapping
from typing import Any

import nvmodels as nv

Point = dict[str, Any]  # a value for each parameter of a claim


def require(name: str, value: Any, valid: bool, expected: str) -> None:
    if not valid:
        raise nv.InputError(f"{name} must be {expected}, not {reprlib.repr(value)}")


def is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool) and math.isfinite(value)


def is_whole(value: Any, least: float = -math.inf) -> bool:
    return is_number(value) and float(value).is_integer() and value >= least


def require_function(name: str, function: Any, available: Collection[str]) -> None:
    """Refuse what cannot be called with some of the `available` keywords."""
    require(name, function, callable(function), "a function of the claim's parameters")
    for parameter in _parameters(function):
        needed = parameter.default is parameter.empty and parameter.kind in _NAMED
        if needed and parameter.name not in available:
            known = ", ".join(available) or "none"
            raise nv.InputError(f"{name} takes '{parameter.name}', which is not a parameter in over ({known})")


def call(function: Callable[..., Any], point: Mapping[str, Any]) -> Any:
    """The function at a point. It is given the parameters that it names, or all of them if it takes `**keywords`."""
    parameters = _parameters(function)
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters):
        return function(**point)
    return function(**{each.name: point[each.name] for each in parameters if each.name in point})


_NAMED = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)


def _parameters(function: Callable[..., Any]) -> list[inspect.Parameter]:
    try:
        return list(inspect.signature(function).parameters.values())
    except ValueError:  # a built-in function may not tell
        return [inspect.Parameter("keywords", inspect.Parameter.VAR_KEYWORD)]
