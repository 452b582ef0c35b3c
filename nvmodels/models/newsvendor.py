"""One product, ordered once before demand is seen."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from formulations.arrays import Array
from formulations.pieces import Domain, Pieces
from nvmodels import checks
from nvmodels.errors import InputError
from nvmodels.models.base import Model
from nvmodels.sets.base import AmbiguitySet


@dataclass(frozen=True)
class Newsvendor(Model):
    """profit = (price − processing)·min(d, q) + salvage·(q − d)⁺ − penalty·(d − q)⁺ − cost·q.

    A negative `salvage` is a cost of disposal. The order q lies in [min_order, max_order], and is whole if `integer`.

    >>> float(Newsvendor(price=10, cost=4).profit(order=100, demand=80))
    400.0
    """

    price: float
    cost: float
    _: KW_ONLY
    salvage: float = 0.0
    penalty: float = 0.0
    processing: float = 0.0
    integer: bool = False
    min_order: float = 0.0
    max_order: float = math.inf

    _scalar = True

    def __post_init__(self) -> None:
        most = math.inf if self.max_order is None else self.max_order
        checks.settle(
            self,
            price=checks.number("price", self.price, 0.0),
            cost=checks.number("cost", self.cost, 0.0),
            penalty=checks.number("penalty", self.penalty, 0.0),
            processing=checks.number("processing", self.processing, 0.0),
            min_order=checks.number("min_order", self.min_order, 0.0),
            salvage=checks.number("salvage", self.salvage),
            integer=checks.flag("integer", self.integer),
            max_order=checks.number("max_order", most, 0.0, infinite=True),
        )
        low, high = self._limits()
        if low > high:
            raise InputError(
                f"no {'whole ' * self.integer}order lies between min_order = {self.min_order:g} "
                f"and max_order = {self.max_order:g}"
            )

    def profit(self, order: Any, demand: Any) -> Any:
        q, d = self._decision(order)[0], np.asarray(demand, dtype=float)
        sold = np.minimum(d, q)
        revenue = (self.price - self.processing) * sold + self.salvage * (q - sold)
        return revenue - self.penalty * (d - sold) - self.cost * q

    @property
    def _sale(self) -> float:
        """What a unit in stock earns by meeting demand. One that is the cost but for rounding is a tie."""
        sale = self.price - self.processing + self.penalty
        return self.cost if abs(sale - self.cost) <= 1e-15 * (self.price + self.penalty) else sale

    def _limits(self) -> tuple[float, float]:
        if self.integer:
            return float(np.ceil(self.min_order)), float(np.floor(self.max_order))
        return self.min_order, self.max_order

    def _pieces(self) -> Pieces:
        # Where salvage beats a sale, profit is convex and `_domain` allows only the order 0. There salvage is idle.
        salvage = min(self.salvage, self._sale)
        slopes = np.array([self.price - self.processing - salvage, -self.penalty])
        return Pieces(slopes, np.array([[salvage - self.cost], [self._sale - self.cost]]), np.zeros(2))

    def _domain(self) -> Domain:
        low, high = self._limits()
        return Domain.box(np.array([low]), np.array([high if self.salvage <= self._sale else low]), self.integer)

    def _check_solvable(self, demand: AmbiguitySet) -> None:
        if math.isinf(self.max_order):
            if self.salvage > self.cost:
                raise InputError(
                    f"the problem is unbounded: salvage = {self.salvage:g} is above cost = {self.cost:g}, "
                    "so every extra unit pays. Lower salvage or set max_order"
                )
            if self.salvage == self.cost < self._sale and math.isinf(demand.support[1]):
                raise InputError(
                    f"the order is unbounded: salvage = cost = {self.cost:g}, so an extra unit never loses, and "
                    "demand has no upper limit. Lower salvage, bound the support or set max_order"
                )
        if self.min_order > 0 or self.salvage > self.cost:
            self._check_concave()

    def _allowed(self, order: Any) -> Array:
        if self._decision(order)[0] > 0:
            self._check_concave()
        return super()._allowed(order)

    def _check_concave(self) -> None:
        if self.salvage > self._sale:
            raise InputError(
                f"salvage = {self.salvage:g} is above price − processing + penalty = {self._sale:g}, so stock is worth "
                "more unsold than sold. Such a product can be judged only at an order of zero"
            )
