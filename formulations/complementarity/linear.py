"""One description of a linear complementarity system."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from formulations.arrays import Array
from formulations.linear import Block


@dataclass(frozen=True, eq=False)
class LinearComplementarity:
    """Find z with low ≤ z ≤ high, such that each entry of F = matrix·z + offsets is

        at least 0 where z = low,    0 where z lies between,    at most 0 where z = high.

    `low` and `high` may be infinite. `least` and `most` are finite, and every solution lies between them: they give
    the big-M values. `matrix` is a dense array or a SciPy sparse one. `columns` names the variables for a reader.
    """

    matrix: Any
    offsets: Array
    low: Array
    high: Array
    least: Array
    most: Array
    columns: Sequence[Block]
