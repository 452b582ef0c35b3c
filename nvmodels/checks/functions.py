"""A user's function of demand, made safe to call on an array."""

import math
from typing import Any

import numpy as np

from formulations.arrays import Array, Function
from formulations.curves import Curve, Piecewise
from nvmodels.checks.words import quote
from nvmodels.errors import InputError


def vectorised(name: str, function: Any) -> Function:
    """A user's function of demand as one that maps an array of demands to as many floats."""
    if isinstance(function, Curve | Piecewise | Vectorised):
        return function
    if not callable(function):
        raise InputError(f"{name} must be a function of demand, not {quote(function)}")
    return Vectorised(name, function)


class Vectorised:
    """Calls a function on a whole array, or point by point if it takes only scalars. It may overflow, but not fail."""

    def __init__(self, name: str, function: Any) -> None:
        self.name, self.function = name, function

    def __call__(self, points: Array) -> Array:
        with np.errstate(all="ignore"):
            try:
                result = np.asarray(self.function(points), dtype=float)
            except (TypeError, ValueError, AttributeError):
                result = np.empty(())
            if result.shape != (len(points),):
                result = np.array([self._one(point) for point in points])
        return result

    def _one(self, point: Any) -> float:
        try:
            return float(self.function(point))
        except (ArithmeticError, ValueError):
            return math.nan
        except (TypeError, AttributeError) as error:
            raise InputError(f"{self.name} must give a number at each demand; at {quote(point)}: {error}") from error
