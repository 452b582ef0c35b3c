"""What is stated about two demands at once: their means, their deviations and their correlation."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from formulations.arrays import Array
from formulations.frame import Frame
from nvmodels import checks
from nvmodels.errors import InputError
from nvmodels.sets.base import BuiltInSet

_ROUNDING = 1e-13  # of the payoffs' size


def both(name: str, value: Any) -> tuple[float, ...]:
    """A nonnegative number for each of two products. One number stands for both."""
    if np.isscalar(value):
        return (checks.number(name, value, 0.0),) * 2
    numbers = checks.array(name, value, 0.0)
    if len(numbers) != 2:
        raise InputError(f"{name} = {checks.quote(value)} must have two numbers, one for each product")
    return tuple(numbers.tolist())


@dataclass(frozen=True)
class JointMoments(BuiltInSet):
    """The arguments that `Covariance` and `BivariateNormal` share."""

    mean: Any
    std: Any
    correlation: float = 0.0

    _dimension = 2

    def __post_init__(self) -> None:
        checks.settle(
            self,
            mean=both("mean", self.mean),
            std=both("std", self.std),
            correlation=checks.number("correlation", self.correlation, -1.0, 1.0),
        )

    @cached_property
    def _frame(self) -> Frame:
        return Frame(np.array(self.mean), np.array(self.std), self.correlation)

    def _size(self) -> float:
        return max(*self.mean, *self.std) or 1.0

    def _shadow_prices(self, sensitivity: Array, scale: float) -> dict[str, float]:
        """d value / d each stated number, from the derivative in the frame's mean and loadings.

        A deviation of zero and a correlation of ±1 can move only one way, and have none.
        """
        frame, by_loading = self._frame, sensitivity[:, 1:]
        prices = {f"mean {j + 1}": sensitivity[j, 0] for j in range(2)}
        prices |= {f"std {j + 1}": by_loading[j] @ frame.mixing[j] for j in range(2) if self.std[j]}
        if frame.rank == 2:
            prices["correlation"] = self.std[1] * by_loading[1] @ [1.0, -self.correlation / frame.mixing[1, 1]]
        rounding = dict.fromkeys(prices, _ROUNDING * scale / self._size()) | {"correlation": _ROUNDING * scale}
        return {name: float(price) if abs(price) > rounding[name] else 0.0 for name, price in prices.items()}
