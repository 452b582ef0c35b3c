"""A utility that a user gives as a function of wealth."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from formulations.arrays import Array, Function
from formulations.curves import Curve, breaks_of
from nvmodels.criteria.utility.base import Family, Scored
from nvmodels.errors import InputError
from nvmodels.sets.base import AmbiguitySet


@dataclass(frozen=True)
class Custom(Family):
    """A user's function of wealth. Its slope is that of a short chord, whose error concavity bounds."""

    function: Function
    wealth: float
    least_size: float = 0.0  # of the profits, which sets the length of a chord where they all vanish

    def resolving(self, money: float) -> Family:
        return replace(self, least_size=money)

    @cached_property
    def least_profit(self) -> float:
        sizes = 10.0 ** np.arange(-30, 31)
        grid = np.concatenate([-sizes[::-1], [0.0], sizes])
        defined = np.isfinite(self.function(grid))
        if not defined.any():
            raise InputError("family gives no finite utility at any wealth")
        if defined[0]:
            return -math.inf
        outside, inside = grid[defined.argmax() - 1], grid[defined.argmax()]
        for _ in range(60):
            middle = (outside + inside) / 2
            outside, inside = (
                (outside, middle) if np.isfinite(self.function(np.array([middle]))[0]) else (middle, inside)
            )
        overflowed = inside < -1e-29 and self.function(np.array([0.999 * inside]))[0] < -1e100
        return -math.inf if overflowed else float(inside) - self.wealth

    def utility(self, profit: Array) -> Array:
        return self.function(np.ravel(self.wealth + profit)).reshape(np.shape(profit))

    def marginal(self, profit: Array, reference: float) -> Array:
        return self._chords(np.asarray(profit, dtype=float), float(np.median(np.abs(profit))))[0]

    def score(self, profits: Array, probabilities: Array) -> float:
        return float(probabilities @ self.utility(profits))

    def worst(self, demand: AmbiguitySet, profit: Function, typical: float) -> Scored:
        answer = demand._lowest(Curve(lambda d: self.utility(profit(d)), breaks_of(profit), concave=True))
        profits, weights = profit(answer.law.values), answer.law.probabilities
        profits = np.where(weights > 0, profits, typical)
        self._check_shape(min(profits.min(), typical), profits.max())
        slopes, errors = self._chords(profits, float(weights @ np.abs(profits)))
        scale = answer.scale + float(weights @ np.abs(slopes * profits))
        return replace(answer, upper=answer.upper + float(weights @ errors), scale=scale), weights * slopes

    def _chords(self, profits: Array, size: float) -> tuple[Array, Array]:
        """Slopes s and errors e with u(y) ≤ u(z) + e + s·(y − z) for all y. A chord across a kink is shortened."""
        size = max(size, self.least_size) or abs(self.wealth) or 1.0
        step = 1e-6 * np.minimum(np.abs(profits) + size + 1e-3 * abs(self.wealth), profits - self.least_profit)
        here = self.utility(profits)
        for _ in range(2):
            step = np.maximum(step, 4 * np.spacing(np.abs(profits) + abs(self.wealth)))
            below, above = self.utility(profits - step), self.utility(profits + step)
            span = (self.wealth + (profits + step)) - (self.wealth + (profits - step))
            bend = np.maximum(2 * here - below - above, 0.0)
            step = np.where(bend > 1e-3 * (above - below) + 1e-14 * np.abs(here), step / 1000, step)
        return np.maximum(above - below, 0.0) / span, bend

    def _check_shape(self, least: float, most: float) -> None:
        profits = np.linspace(least, most, 257)
        utilities = self.utility(profits)
        rises = np.diff(utilities)
        rounding = 1e-12 * (np.abs(utilities[1:]) + np.abs(utilities[:-1]))
        rounding += 4 * np.abs(rises) * np.spacing(abs(self.wealth) + max(-least, most)) / ((most - least) / 256 or 1.0)
        faults: dict[str, Any] = {
            "finite": ~np.isfinite(rises),
            "increasing": rises < -rounding,
            "concave": np.diff(rises) > rounding[1:] + rounding[:-1],
        }
        for quality, broken in faults.items():
            if broken.any():
                raise InputError(
                    f"family must be {quality} on the wealth that can occur, [{self.wealth + least:.6g}, "
                    f"{self.wealth + most:.6g}], and is not near {self.wealth + profits[broken.argmax() + 1]:.6g}"
                )
