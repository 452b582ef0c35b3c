"""The form in which the closed forms give a worst case."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Numbers = Any  # a number or an array of them; the arguments of a closed form are broadcast together


class Law(NamedTuple):
    """A discrete law, with its atoms on the last axis. For pairs of demands, `values` has one more axis."""

    values: Array
    probabilities: Array


def listed(*entries: Numbers) -> Array:
    """The entries side by side on a new last axis."""
    return np.stack(np.broadcast_arrays(*entries), axis=-1).astype(float)


def law_of(values: Array, probabilities: Array) -> Law:
    return Law(*np.broadcast_arrays(values, probabilities))
