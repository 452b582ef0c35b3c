"""Two products that are assembled to order and share a part."""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np

from formulations.pieces import Domain, Pieces
from nvmodels import checks
from nvmodels.errors import InputError
from nvmodels.models.base import Model
from nvmodels.sets.base import AmbiguitySet
from nvmodels.sets.joint import JointMoments, both


@dataclass(frozen=True)
class Assembly(Model):
    """Product j takes one own part, bought at costs[j], and one common part (Li, Fu and Teo, section 5).

    The order is (own part 1, own part 2, common part). Once demand is seen, the parts are assembled to earn the most.
    By duality, with the worth w of a common part running over zero and the two prices,

        profit = min over w of w·q[2] + Σ (prices[j] − w)⁺·min(d[j], q[j]) − Σ costs[j]·q[j] − common_cost·q[2].

    One number for `prices` or `costs` stands for both products.

    >>> float(Assembly(prices=[18, 12], costs=[2, 1], common_cost=3).profit([10, 10, 15], [8, 9]))
    153.0
    """

    prices: Any
    costs: Any
    common_cost: float

    def __post_init__(self) -> None:
        checks.settle(
            self,
            prices=both("prices", self.prices),
            costs=both("costs", self.costs),
            common_cost=checks.number("common_cost", self.common_cost, 0.0),
        )

    def profit(self, order: Any, demand: Any) -> Any:
        """The profit of one order at one pair of demands, or at each row of an array of them."""
        demands = checks.array("demand", demand, dimensions=(1, 2))
        if demands.shape[-1] != 2:
            raise InputError(f"demand = {checks.quote(demand)} must be a pair of demands, or a list of pairs")
        return super().profit(order, demands)

    def _pieces(self) -> Pieces:
        vertices = set()
        for worth, short in itertools.product({0.0, *self.prices}, itertools.product([0, 1], repeat=2)):
            margins = np.maximum(np.subtract(self.prices, worth), 0.0)
            vertices.add((*(margins - margins * short), *(margins * short), worth))
        duals = np.array(sorted(vertices))
        return Pieces(duals[:, :2], duals[:, 2:] - [*self.costs, self.common_cost], np.zeros(len(duals)))

    def _domain(self) -> Domain:
        return Domain.box(np.zeros(3), np.full(3, np.inf))

    def _check_solvable(self, demand: AmbiguitySet) -> None:
        for product, (price, cost) in enumerate(zip(self.prices, self.costs, strict=True)):
            varies = not isinstance(demand, JointMoments) or demand.std[product] > 0
            if price > 0 == cost == self.common_cost and varies and np.isinf(demand.support[1]):
                raise InputError(
                    f"the order is unbounded: costs[{product}] = common_cost = 0, so an extra unit never loses, and "
                    "demand has no upper limit. Give one of the two parts a cost"
                )
