"""Array types shared by every program, and a sum that keeps its digits."""

from collections.abc import Callable
from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Function: TypeAlias = Callable[[Array], Array]


def weighted_sum(weights: Array, values: Array) -> float:
    """weights·values, added in pairs. The rounding of `@` grows with the length, and hides a kink from a search."""
    return float((weights * values).sum())
