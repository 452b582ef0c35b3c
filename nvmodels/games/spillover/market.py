"""The players' economics and the shares between them, as arrays."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from formulations.arrays import Array
from nvmodels.games.player import Player

_DENSE_UP_TO = 300  # shops
_LEAK = 1e-9  # shares that fall short of 1 by no more than this may be meant to reach it


def supports(players: Sequence[Player]) -> Array:
    """A row of the shops' lowest own demands, and a row of their highest."""
    return np.array([player.demand.support for player in players], dtype=float).T


@dataclass(frozen=True, eq=False)
class Shops:
    """Each shop's profit, (underage − penalty)·d − max(underage·(d − q), overage·(q − d)), and its limits on q."""

    underage: Array
    overage: Array
    penalty: Array
    min_order: Array
    max_order: Array

    @classmethod
    def of(cls, players: Sequence[Player]) -> "Shops":
        models = (player.model for player in players)
        rows = [(shop._sale, shop.cost, shop.salvage, shop.penalty, shop.min_order, shop.max_order) for shop in models]
        columns: list[Array] = list(np.array(rows).T)
        sale, cost, salvage, penalty, least, most = columns
        # Where salvage beats a sale the model allows only its least order, and salvage is idle.
        salvage, most = np.minimum(salvage, sale), np.where(salvage > sale, least, most)
        return cls(sale - cost, cost - salvage, penalty, least, most)

    def __getitem__(self, places: Any) -> "Shops":
        return Shops(*(getattr(self, entry.name)[places] for entry in fields(self)))

    @cached_property
    def low(self) -> Array:
        """The least order that can be best: a shop that gains from every leftover unit orders all that it may."""
        return np.where((self.overage < 0) & (self.underage > 0), self.max_order, self.min_order)

    @cached_property
    def high(self) -> Array:
        """The highest order that can be the smallest best one: a shop that gains nothing by a sale orders least."""
        return np.where(self.underage <= 0, self.min_order, self.max_order)

    @property
    def ratio(self) -> Array:
        """The critical ratio, of those shops whose order is not pinned to a limit."""
        free = self.low < self.high
        return np.divide(self.underage, self.underage + self.overage, out=np.zeros(free.shape), where=free)

    @property
    def indifferent(self) -> Array:
        """The shops that lose nothing by one kind of error, and so may have many best orders."""
        return (self.min_order < self.max_order) & ((self.underage == 0) | (self.overage == 0))

    def profit(self, orders: Array, demands: Array) -> Array:
        loss = np.maximum(self.underage * (demands - orders), self.overage * (orders - demands))
        return (self.underage - self.penalty) * demands - loss

    def size(self, demands: Array | float) -> Array:
        """The size of the terms of the profit, where demand and the order are about `demands`."""
        return (np.abs(self.underage) + np.abs(self.overage) + self.penalty) * demands


@dataclass(frozen=True, eq=False)
class Network:
    """`shares[k]` of the unmet demand of shop `senders[k]` goes to shop `receivers[k]`. No share is zero."""

    size: int
    senders: Array
    receivers: Array
    shares: Array

    @classmethod
    def of(cls, players: Sequence[Player], places: Mapping[str, int]) -> "Network":
        """Raises `KeyError` for a name that is no player's."""
        tables = [player.spills_to for player in players]
        senders = np.repeat(np.arange(len(tables)), [len(table) for table in tables])
        receivers = np.fromiter(map(places.__getitem__, chain.from_iterable(tables)), np.intp, len(senders))
        shares = np.fromiter(chain.from_iterable(map(dict.values, tables)), float, len(senders))
        used = slice(None) if shares.all() else shares > 0
        return cls(len(tables), senders[used], receivers[used], shares[used])

    @cached_property
    def matrix(self) -> Any:
        """At [i, j], the share that shop j spills to shop i. It is sparse if the shops are many."""
        if self.size > _DENSE_UP_TO:
            import scipy.sparse

            return scipy.sparse.csr_array((self.shares, (self.receivers, self.senders)), shape=(self.size,) * 2)
        matrix = np.zeros((self.size, self.size))
        matrix[self.receivers, self.senders] = self.shares
        return matrix

    def spillover(self, demands: Array, orders: Array) -> Array:
        """What reaches each shop from its rivals."""
        unmet = np.maximum(demands - orders, 0.0)
        if np.isfinite(unmet).all():  # a dense matrix would multiply an infinity by its zeros
            return self.matrix @ unmet
        return np.bincount(self.receivers, self.shares * unmet[self.senders], self.size).astype(float)

    def demands(self, ends: Array, orders: Array) -> Array:
        """Each shop's lowest and highest demand with spillover, from the same two rows without."""
        return ends + np.array([self.spillover(end, orders) for end in ends])

    @cached_property
    def sources(self) -> list[list[tuple[int, float]]]:
        """For each shop, the shops that spill to it, each with its share."""
        sources: list[list[tuple[int, float]]] = [[] for _ in range(self.size)]
        for receiver, *source in zip(self.receivers.tolist(), self.senders.tolist(), self.shares.tolist(), strict=True):
            sources[receiver].append(tuple(source))
        return sources

    def dissipates(self, damped: Array) -> bool:
        """Whether every chain of spillover reaches a shop that is `damped`, or whose shares sum to less than 1.

        Two equilibria differ by some δ ≥ 0 with δ[i] ≤ Σ share[j → i]·δ[j], strictly at a damped shop. Summing over i
        shows that the shops with δ > 0 are not damped and keep all their spillover among themselves. So if this holds,
        there are none.
        """
        if damped.all():
            return True
        reaches = damped | (np.bincount(self.senders, self.shares, self.size) < 1 - _LEAK)
        while not reaches.all():
            further = self.senders[reaches[self.receivers] & ~reaches[self.senders]]
            if not further.size:
                return False
            reaches[further] = True
        return True
