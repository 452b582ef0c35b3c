"""What an oracle gives, and what a search returns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from formulations.arrays import Array

CANCELLED = 1e-12  # a sum that is this small a share of its terms is zero, but for rounding
FARTHEST = 1e18  # in sizes: a function that still rises this far out has no maximum


@dataclass(frozen=True, eq=False)
class Cut:
    """f(point) ≥ lower, and f(x) ≤ upper + gradient·(x − point) for every x.

    `value` is the estimate of f(point), `scale` the size of the terms in it, and `evidence` the caller's own.
    """

    point: Array
    gradient: Array
    value: float
    lower: float
    upper: float
    scale: float
    evidence: Any = None


Oracle: TypeAlias = Callable[[Array], Cut]


@dataclass(frozen=True, eq=False)
class Optimum:
    """The cut at the best point, and the bound `upper` that the mixture of `cuts` by `weights` proves."""

    best: Cut
    upper: float
    cuts: Sequence[Cut]
    weights: Array

    @property
    def scale(self) -> float:
        return scale_at(self.best, self.cuts)


def scale_at(best: Cut, cuts: Sequence[Cut]) -> float:
    """The size of the function's terms near `best`. The first cut stands in where they all vanish."""
    return max(best.scale, 0.01 * cuts[0].scale)


def expected_gradient(weights: Array, gradients: Array) -> Array:
    """weights·gradients, with an exact zero wherever the terms cancel, so that a tie is seen as one."""
    total = weights @ gradients
    return np.where(np.abs(total) <= CANCELLED * (np.abs(weights) @ np.abs(gradients)), 0.0, total)


def tidy(number: float, blur: float) -> float:
    """The number with twelve digits, if that is within `blur` of it: data are round, and kinks lie at data."""
    rounded = float(f"{number:.12g}")
    return rounded if abs(rounded - number) <= blur else number
