"""Capacity reserved from several option contracts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from formulations.pieces import Domain, Pieces
from nvmodels import checks
from nvmodels.errors import InputError
from nvmodels.limits import within_limit
from nvmodels.models.base import Model
from nvmodels.sets.base import AmbiguitySet


@dataclass(frozen=True)
class Portfolio(Model):
    """Source i charges reservation[i] for each unit reserved and execution[i] for each unit used.

    Demand is met from the sources that are cheapest to execute, and the rest is lost (Li, Fu and Teo, section 4).
    By duality, with m running over the execution costs below the price and the price itself,

        profit = min over m of (price − m)·d + Σ (m − execution[i])⁺·q[i] − Σ reservation[i]·q[i].

    Sources may come in any order and may be dominated. The order lists each source's own quantity q[i].
    """

    price: float
    reservation: Sequence[float]
    execution: Sequence[float]

    def __post_init__(self) -> None:
        checks.settle(
            self,
            price=checks.number("price", self.price, 0.0),
            reservation=tuple(checks.array("reservation", self.reservation, 0.0).tolist()),
            execution=tuple(checks.array("execution", self.execution, 0.0).tolist()),
        )
        if len(self.reservation) != len(self.execution):
            raise InputError(
                f"reservation has {len(self.reservation)} entries and execution has {len(self.execution)}: "
                "give one of each for every source"
            )
        within_limit("sources", len(self.reservation))

    def _pieces(self) -> Pieces:
        margins = np.array(sorted({min(cost, self.price) for cost in self.execution} | {self.price}))
        gradients = np.maximum(margins[:, None] - self.execution, 0.0) - self.reservation
        return Pieces(self.price - margins, gradients, np.zeros(len(margins)))

    def _domain(self) -> Domain:
        size = len(self.reservation)
        return Domain.box(np.zeros(size), np.full(size, np.inf))

    def _check_solvable(self, demand: AmbiguitySet) -> None:
        for source, (fee, cost) in enumerate(zip(self.reservation, self.execution, strict=True)):
            if fee == 0 and cost < self.price and math.isinf(demand.support[1]):
                raise InputError(
                    f"the order is unbounded: reservation[{source}] = 0, so an extra unit never loses, and demand "
                    "has no upper limit. Give the source a reservation cost, or bound the support"
                )
