"""The two sides of a claim at one point, as arrays with their certified error."""

from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True, eq=False)
class Certified:
    """A program's number or array, which is within `error` of the true one."""

    value: Any
    error: Any = 0.0


def certified(answer: Any) -> Certified:
    """What a function returned, as arrays of floats. A result stands for its value, an equilibrium for its orders."""
    if isinstance(answer, Certified):
        value, error = np.broadcast_arrays(_real(answer.value), _real(answer.error))
        if not (np.isfinite(error) & (error >= 0)).all():
            raise ValueError(f"a certified error must be finite and not negative, not {error}")
        return Certified(value, error)
    if hasattr(answer, "bounds") and hasattr(answer, "value"):
        return certified(Certified(answer.value, max(abs(end - answer.value) for end in answer.bounds)))
    if hasattr(answer, "nash_gap"):
        return certified(answer.orders)
    if isinstance(answer, list | tuple) and answer:
        parts = [certified(part) for part in answer]
        join = np.stack if len({part.value.shape for part in parts}) == 1 else _end_to_end
        return Certified(join([part.value for part in parts]), join([part.error for part in parts]))
    return certified(Certified(answer))


def _end_to_end(arrays: Any) -> Any:
    return np.concatenate(arrays, axis=None)


def _real(value: Any) -> Any:
    array = np.asarray(value)
    if array.dtype.kind not in "biufO" or value is None or not array.size:
        raise ValueError(f"{value!r} is not a real number or an array of them")
    array = array.astype(float)
    if np.isnan(array).any():
        raise ValueError("the result is NaN")
    return array


@dataclass(frozen=True, eq=False)
class Reading:
    """What a claim states and what the program found, at one point.

    `miss` is how far the claim is off, and is negative where an inequality has room. `allowed` is the part of it that
    the certified error and the printed precision explain. `size` is what the rest is measured against, and `shown`
    holds the numbers that a reader sees, by their captions.
    """

    miss: Any
    allowed: Any
    size: Any
    typical: float  # the size of the numbers compared, or 0 if one side is zero
    shown: dict[str, Any]

    @classmethod
    def between(cls, stated: Certified, found: Certified, miss: Any, shown: dict[str, Any]) -> "Reading":
        """Two sides that are equally infinite agree, and `miss` is then undefined."""
        sizes = [np.where(np.isfinite(side.value), np.abs(side.value), 0.0) for side in (stated, found)]
        miss = np.where(stated.value == found.value, 0.0, miss)
        return cls(miss, stated.error + found.error, np.maximum(*sizes), float(np.minimum(*sizes).max()), shown)

    def excess(self, scale: float) -> float:
        """The largest miss beyond what is allowed, as a share of the numbers' size or of `scale` if that is more."""
        return float(np.max((self.miss - self.allowed) / np.maximum(self.size, scale)))
