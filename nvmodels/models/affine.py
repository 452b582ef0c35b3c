"""A user's own model, given as its affine pieces."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from formulations.arrays import Array
from formulations.pieces import Domain, Pieces
from nvmodels import checks
from nvmodels.errors import InputError
from nvmodels.models.base import Model


@dataclass(frozen=True)
class AffineModel(Model):
    """profit = min over k of slopes[k]·demand + gradients[k]·order + offsets[k].

    A slope is a number, or a row for several demands. A gradient is a number, or a row for several quantities.
    `min_order` and `max_order` are one number or one for each quantity, and rows·order ≤ limits.

    >>> newsvendor = AffineModel(slopes=[10, 0], gradients=[-4, 6])
    >>> float(newsvendor.profit(order=100, demand=80))
    400.0
    """

    slopes: Any
    gradients: Any
    offsets: Any = None
    _: KW_ONLY
    min_order: Any = 0.0
    max_order: Any = np.inf
    integer: bool = False
    rows: Any = None
    limits: Any = None

    def __post_init__(self) -> None:
        slopes = checks.array("slopes", self.slopes, dimensions=(1, 2))
        gradients = checks.array("gradients", self.gradients, dimensions=(1, 2))
        offsets = np.zeros(len(slopes)) if self.offsets is None else checks.array("offsets", self.offsets)
        for name, entries in (("gradients", gradients), ("offsets", offsets)):
            if len(entries) != len(slopes):
                raise InputError(f"{name} has {len(entries)} entries for {len(slopes)} slopes: give one for each piece")
        size = gradients[0].size
        low, high = _each("min_order", self.min_order, size), _each("max_order", self.max_order, size)
        for least, most in zip(low.tolist(), high.tolist(), strict=True):
            checks.pair("[min_order, max_order]", [least, most])
        checks.settle(
            self,
            slopes=_frozen(slopes.ravel() if slopes[0].size == 1 else slopes),
            gradients=_frozen(gradients),
            offsets=_frozen(offsets),
            min_order=_frozen(low),
            max_order=_frozen(high),
            integer=checks.flag("integer", self.integer),
        )
        if self.rows is not None or self.limits is not None:
            rows, limits = checks.array("rows", self.rows, dimensions=(2,)), checks.array("limits", self.limits)
            if rows.shape != (len(limits), size):
                raise InputError(f"rows must have {len(limits)} rows, one for each limit, of {size} numbers each")
            checks.settle(self, rows=_frozen(rows), limits=_frozen(limits))

    @property
    def _scalar(self) -> bool:  # type: ignore[override]
        return not isinstance(self.gradients[0], tuple)

    def _pieces(self) -> Pieces:
        gradients = np.reshape(self.gradients, (len(self.slopes), -1))
        return Pieces(np.array(self.slopes), gradients, np.array(self.offsets))

    def _domain(self) -> Domain:
        low, high, size = np.array(self.min_order), np.array(self.max_order), len(self.min_order)
        rows = np.reshape(self.rows or (), (-1, size))
        return Domain(low, high, np.full(size, self.integer), rows, np.array(self.limits or ()))


def _each(name: str, value: Any, size: int) -> Array:
    entries = list(value) if checks.is_sequence(value) else [value] * size
    if len(entries) != size:
        raise InputError(f"{name} has {len(entries)} entries for {size} quantities")
    return np.array([checks.number(name, entry, infinite=True) for entry in entries])


def _frozen(numbers: Array) -> tuple[Any, ...]:
    return tuple(numbers.tolist() if numbers.ndim == 1 else map(tuple, numbers.tolist()))
