"""The contract that every model keeps."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from formulations.arrays import Array
from formulations.pieces import Domain, Pieces
from nvmodels import checks
from nvmodels.errors import InputError
from nvmodels.sets.base import AmbiguitySet


class Model(ABC):
    """A profit that is the minimum of pieces, each affine in demand and in the order."""

    _scalar = False  # whether users give and get the order as one number, not as an array

    @abstractmethod
    def _pieces(self) -> Pieces:
        """The profit."""

    @abstractmethod
    def _domain(self) -> Domain:
        """The orders that are allowed."""

    def _check_solvable(self, demand: AmbiguitySet) -> None:  # noqa: B027
        """Raise an `InputError` in the model's own words if no finite order is best."""

    def profit(self, order: Any, demand: Any) -> Any:
        """The profit of one order at one demand, or at each of an array of them."""
        return self._pieces()(self._decision(order), demand)[()]

    def _decision(self, order: Any) -> Array:
        """A user's order as an array."""
        domain = self._domain()
        single = domain.size == 1 and not checks.is_sequence(order)
        decision = np.array([checks.number("order", order)]) if single else checks.array("order", order)
        if len(decision) != domain.size:
            needed = "be one number" if domain.size == 1 else f"have {domain.size} quantities"
            raise InputError(f"order = {checks.quote(order)} must {needed}")
        return decision

    def _allowed(self, order: Any) -> Array:
        """A user's order as an array, if the model allows it."""
        decision, domain = self._decision(order), self._domain()
        for quantity, low, high, integer in zip(decision, domain.low, domain.high, domain.integer, strict=True):
            (checks.whole if integer else checks.number)("order", quantity, low, high)
        if (domain.rows @ decision > domain.limits + 1e-9 * (np.abs(domain.rows) @ np.abs(decision))).any():
            raise InputError(f"order = {checks.quote(order)} breaks the model's constraints on the order")
        return decision

    def _order(self, decision: Array) -> Any:
        """A decision as users get it."""
        return float(decision[0]) + 0.0 if self._scalar else decision + 0.0
