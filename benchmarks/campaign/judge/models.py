"""Each model's profit from what happens in the shop. An order is a row, and `profit` broadcasts."""

import itertools
from abc import ABC, abstractmethod
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from benchmarks.campaign.judge.laws import Array, Law


@dataclass(frozen=True, kw_only=True)
class Model(ABC):
    """Orders lie in a box, with rows @ order ≤ limits. `rate` is the size of money for one unit of demand."""

    low: Array
    high: Array
    rate: float
    integer: bool = False
    rows: Array | None = None
    limits: Array = field(default_factory=lambda: np.zeros(0))

    @abstractmethod
    def profit(self, orders: Array, demands: Array) -> Array: ...

    @abstractmethod
    def kinks(self, order: Array) -> Array:
        """The demands at which the profit bends."""

    def best(self, law: Law) -> Array:
        """Orders of which one is best under the law, if the model has a way to find them."""
        return np.empty((0, len(self.low)))

    def foresight(self, demands: Array) -> Array:
        """The highest profit at each demand."""
        return np.max([self.profit(orders, demands) for orders in self.rounded(self._ideal(demands))], axis=0)

    def _ideal(self, demands: Array) -> Array:
        """For each demand its best order, before rounding and limits."""
        raise NotImplementedError

    def rounded(self, orders: Array) -> list[Array]:
        ways = (np.floor(orders), np.ceil(orders)) if self.integer else (orders,)
        return [way.clip(self.low, self.high) for way in ways]

    def allows(self, orders: Array, slack: float = 0.0) -> Array:
        inside = ((orders >= self.low - slack) & (orders <= self.high + slack)).all(axis=-1)
        if self.rows is not None:
            inside &= (orders @ self.rows.T <= self.limits + slack).all(axis=-1)
        return inside & (orders == orders.round()).all(axis=-1) if self.integer else inside


@dataclass(frozen=True, kw_only=True)
class Shop(Model):
    """A newsvendor. With `rivals` it meets only its share of demand, in proportion to the orders."""

    price: float
    cost: float
    salvage: float = 0.0
    penalty: float = 0.0
    processing: float = 0.0
    rivals: float = 0.0

    def profit(self, orders: Array, demands: Array) -> Array:
        stock = orders[..., 0]
        if self.rivals:
            demands = demands * stock / (stock + self.rivals)
        sold = np.minimum(stock, demands)
        leftover, unmet = stock - sold, demands - sold
        return (
            (self.price - self.processing) * sold + self.salvage * leftover - self.penalty * unmet - self.cost * stock
        )

    def kinks(self, order: Array) -> Array:
        return order + self.rivals

    def best(self, law: Law) -> Array:
        rising = np.argsort(law.values)
        beyond = np.cumsum(law.probabilities[rising][::-1])[::-1]
        pays = (self.price - self.processing + self.penalty - self.salvage) * beyond > self.cost - self.salvage
        last = law.values[rising][pays].max(initial=0.0)
        return np.vstack(self.rounded(np.array([self.low, [last], np.nan_to_num(self.high, posinf=0)])))

    def _ideal(self, demands: Array) -> Array:
        if self.salvage > self.cost:
            return np.full((len(demands), 1), self.high)
        return demands[:, None] * (self.price - self.processing + self.penalty > self.cost)


@dataclass(frozen=True, kw_only=True)
class Sources(Model):
    """Reserved capacity, used from the cheapest source up while that pays."""

    price: float
    reservation: Array
    execution: Array

    def profit(self, orders: Array, demands: Array) -> Array:
        profit, left = -orders @ self.reservation, demands
        for source in np.argsort(self.execution):
            used = np.minimum(left, orders[..., source])
            profit, left = profit + max(self.price - self.execution[source], 0.0) * used, left - used
        return profit

    def kinks(self, order: Array) -> Array:
        return np.cumsum(order[np.argsort(self.execution)])

    def best(self, law: Law) -> Array:
        """Each layer of demand goes to the source that earns most on it."""
        rising = np.argsort(law.values)
        layers = np.diff(law.values[rising].clip(0), prepend=0.0)
        return (layers @ self._choices(np.cumsum(law.probabilities[rising][::-1])[::-1]))[None]

    def _ideal(self, demands: Array) -> Array:
        return demands[:, None] * self._choices(np.ones(1))

    def _choices(self, chances: Array) -> Array:
        gains = np.outer(chances, self.price - self.execution) - self.reservation
        return np.eye(len(self.low))[gains.argmax(axis=1)] * (gains.max(axis=1) > 0)[:, None]


@dataclass(frozen=True, kw_only=True)
class Affine(Model):
    slopes: Array
    gradients: Array
    offsets: Array
    size: float

    def profit(self, orders: Array, demands: Array) -> Array:
        return (self._heights(demands) + orders @ self.gradients.T).min(axis=-1)

    def kinks(self, order: Array) -> Array:
        if self.slopes.ndim > 1:
            return np.empty(0)
        heights, gaps = self.gradients @ order + self.offsets, self.slopes[:, None] - self.slopes
        return (heights - heights[:, None])[gaps > 0] / gaps[gaps > 0]

    def best(self, law: Law) -> Array:
        if len(law.values) > 300:
            return super().best(law)
        return np.vstack(self.rounded(self._optimum(law, np.ones((len(law.values), 1)), np.array([self.size]))))

    def _ideal(self, demands: Array) -> Array:
        return self._optimum(Law(demands, np.ones(len(demands))), sparse.eye(len(demands)), np.abs(demands) + self.size)

    def _heights(self, demands: Array) -> Array:
        return (demands[..., None] * self.slopes if self.slopes.ndim == 1 else demands @ self.slopes.T) + self.offsets

    def _optimum(self, law: Law, owners: Array, sizes: Array) -> Array:
        """The best orders, of about these sizes. `owners` has a row for each demand that marks the order it faces."""
        atoms, pieces = len(law.values), len(self.slopes)
        profits = sparse.kron(sparse.eye(atoms), np.ones((pieces, 1)))
        blocks = [[sparse.kron(sparse.coo_array(owners), -self.gradients / self.rate), profits]]
        heights = self._heights(law.values) / (self.rate * (owners @ sizes))[:, None]
        sides = (heights - heights.min(axis=1, keepdims=True)).clip(max=1e9).ravel()
        if self.rows is not None:
            blocks.append([sparse.kron(sparse.eye(len(sizes)), self.rows), None])
            sides = np.append(sides, np.outer(1 / sizes, self.limits))
        box = np.vstack([np.c_[self.low, self.high] / size for size in sizes])
        found = linprog(
            np.append(np.zeros(len(box)), -law.probabilities),
            sparse.bmat(blocks),
            sides,
            bounds=np.vstack([box, np.tile([-np.inf, np.inf], (atoms, 1))]),
            options={"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10},
        )
        return sizes[:, None] * found.x[: len(box)].reshape(len(sizes), -1)


@dataclass(frozen=True, kw_only=True)
class Plant(Affine):
    """Assembly. The dearer product is served first, and the two together take no more than the common parts."""

    prices: Array
    costs: Array

    @classmethod
    def of(cls, prices: Array, costs: Array, size: float) -> "Plant":
        dear, (*demand, own_1, own_2, common) = prices.argmax(), np.eye(5)
        limits = list(zip(demand, (own_1, own_2), strict=True))
        first, both = [*limits[dear], common], [*map(sum, itertools.product(*limits)), common]
        pieces = np.array([np.ptp(prices) * one + prices.min() * two for one in first for two in both])
        return cls(
            slopes=pieces[:, :2],
            gradients=pieces[:, 2:] - costs,
            offsets=np.zeros(len(pieces)),
            prices=prices,
            costs=costs,
            low=np.zeros(3),
            high=np.full(3, np.inf),
            rate=prices.max() + costs.sum(),
            size=size,
        )

    def profit(self, orders: Array, demands: Array) -> Array:
        profit, common = -orders @ self.costs, orders[..., 2]
        for product in np.argsort(-self.prices):
            made = np.minimum(np.minimum(demands[..., product], orders[..., product]), common)
            profit, common = profit + self.prices[product] * made, common - made
        return profit

    def _ideal(self, demands: Array) -> Array:
        made = demands * (self.prices > self.costs[:2] + self.costs[2])
        return np.c_[made, made.sum(axis=1)]
