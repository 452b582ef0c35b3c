"""Checks of numbers and flags, alone or in a pair, a list or a Series."""

import math
import numbers
from decimal import Decimal
from typing import Any

import numpy as np

from formulations.arrays import Array
from nvmodels.checks.words import quote
from nvmodels.errors import InputError

SUM_TOLERANCE = 1e-6  # probabilities that were rounded, or came from a solver, may miss 1 by this much


def number(name: str, value: Any, low: float = -math.inf, high: float = math.inf, *, infinite: bool = False) -> float:
    """A real number in [low, high], which is finite unless `infinite`."""
    if type(value) is float and low <= value <= high and (infinite or math.isfinite(value)):
        return value
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, float | numbers.Real | Decimal):
        raise InputError(f"{name} must be a number, not {quote(value)}")
    try:
        result = float(value)
    except OverflowError:
        raise InputError(f"{name} = {quote(value)} is too large") from None
    if math.isnan(result):
        raise InputError(f"{name} is NaN: it must be a number")
    if math.isinf(result) and not infinite:
        raise InputError(f"{name} = {result} must be finite")
    if result < low:
        raise InputError(f"{name} = {quote(result)} " + (f"must be at least {low:g}" if low else "cannot be negative"))
    if result > high:
        raise InputError(f"{name} = {quote(result)} must be at most {high:g}")
    return result


def positive(name: str, value: Any, high: float = math.inf) -> float:
    result = number(name, value, high=high)
    if result <= 0:
        raise InputError(f"{name} = {quote(result)} must be above zero")
    return result


def whole(name: str, value: Any, low: float = 0, high: float = math.inf) -> int:
    result = number(name, value, low, high)
    if not result.is_integer():
        raise InputError(f"{name} = {quote(result)} must be a whole number")
    return int(result)


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, (bool, np.bool_)):
        raise InputError(f"{name} must be true or false, not {quote(value)}")
    return bool(value)


def is_sequence(value: Any) -> bool:
    """Whether a value lists its entries. A pandas Series does, but is not indexed by place: iterate over it."""
    if isinstance(value, (list, tuple, range)):
        return True
    return hasattr(value, "tolist") and getattr(value, "ndim", 0) > 0


def labelled(value: Any) -> Any:
    """A pandas Series as a mapping from its labels, unless they are row numbers. Anything else as it is."""
    if not (is_sequence(value) and hasattr(value, "items")) or value.index.dtype.kind in "iu":
        return value
    if len(entries := dict(value.items())) < len(value):
        raise InputError(f"the labels {quote(list(value.keys()))} of a Series must all differ")
    return entries


def pair(name: str, value: Any, low: float = -math.inf, high: float = math.inf) -> tuple[float, float]:
    """A range (least, most) within [low, high]. `None` or an infinity leaves that end open."""
    if not is_sequence(value) or len(value) != 2:
        raise InputError(f"{name} must be a pair [low, high], not {quote(value)}")
    first, last = value
    least = low if first is None else number(name, first, low, high, infinite=True)
    most = high if last is None else number(name, last, low, high, infinite=True)
    if least > most:
        raise InputError(f"{name} = {quote(value)} has its low end above its high end")
    if least == math.inf or most == -math.inf:
        raise InputError(f"{name} = {quote(value)} holds no finite number")
    return least, most


def array(name: str, values: Any, low: float = -math.inf, *, dimensions: tuple[int, ...] = (1,)) -> Array:
    """A read-only copy of a non-empty array of finite numbers, none below `low`."""
    try:
        raw = np.asarray(values)
        if raw.dtype == object:
            raw = np.array([number(name, value) for value in raw.ravel()]).reshape(raw.shape)
    except (TypeError, ValueError):
        raw = np.asarray(None)
    has_flag = isinstance(values, list | tuple) and bool in set(map(type, values))
    if raw.dtype.kind not in "iuf" or raw.ndim not in dimensions or has_flag:
        shape = "a list of numbers" if 1 in dimensions else "a list of equally long lists of numbers"
        raise InputError(f"{name} must be {shape}, not {quote(values)}")
    if not raw.size:
        raise InputError(f"{name} is empty: give at least one number")
    result = raw.astype(float)
    bad = ~np.isfinite(result) | (result < low)
    if bad.any():
        place = np.argwhere(bad)[0].tolist()
        number(f"{name}{place}", result[tuple(place)], low)
    result.flags.writeable = False
    return result


def probabilities(name: str, values: Any, size: int) -> Array:
    """`size` probabilities that sum to one; equal ones if `values` is None."""
    result = np.full(size, 1 / size) if values is None else array(name, values)
    if len(result) != size:
        raise InputError(f"{name} has {len(result)} entries for {size} values")
    if result.min() < -SUM_TOLERANCE:
        number(f"{name}[{result.argmin()}]", result.min(), 0)
    result = np.maximum(result, 0.0)
    if abs(result.sum() - 1) > SUM_TOLERANCE:
        raise InputError(f"{name} must sum to 1, not {quote(result.sum())}")
    if abs(result.sum() - 1) > 1e-15:
        result /= result.sum()
    result.flags.writeable = False
    return result
