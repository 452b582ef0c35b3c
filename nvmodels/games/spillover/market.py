"""The players' economics and the shares between them, as arrays."""

import struct
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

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


class Links(NamedTuple):
    """`shares[k]` of the unmet demand of shop `senders[k]` goes to shop `receivers[k]`. No share is zero."""

    senders: Array
    receivers: Array
    shares: Array


@dataclass(frozen=True, eq=False)
class Network:
    """At [i, j], `matrix` holds the share that shop j spills to shop i. It is sparse if the shops are many."""

    matrix: Any

    @classmethod
    def of(cls, tables: Sequence[dict[str, float]], places: Mapping[str, int]) -> "Network":
        """From each shop's shares by name. Raises `KeyError` for a name that is no shop's."""
        return cls(_sparse(tables, places) if len(tables) > _DENSE_UP_TO else _dense(tables, places))

    @property
    def size(self) -> int:
        return self.matrix.shape[0]

    @cached_property
    def links(self) -> Links:
        senders, receivers = self.matrix.T.nonzero()
        return Links(senders, receivers, self.matrix[receivers, senders] if senders.size else np.zeros(0))

    def spillover(self, demands: Array, orders: Array) -> Array:
        """What reaches each shop from its rivals."""
        unmet = np.maximum(demands - orders, 0.0)
        if np.isfinite(unmet).all():  # a dense matrix would multiply an infinity by its zeros
            return self.matrix @ unmet
        senders, receivers, shares = self.links
        return np.bincount(receivers, shares * unmet[senders], self.size).astype(float)

    def demands(self, ends: Array, orders: Array) -> Array:
        """Each shop's lowest and highest demand with spillover, from the same two rows without."""
        return ends + np.array([self.spillover(end, orders) for end in ends])

    @cached_property
    def sources(self) -> list[list[tuple[int, float]]]:
        """For each shop, the shops that spill to it, each with its share."""
        sources: list[list[tuple[int, float]]] = [[] for _ in range(self.size)]
        for sender, receiver, share in zip(*(column.tolist() for column in self.links), strict=True):
            sources[receiver].append((sender, share))
        return sources

    def dissipates(self, damped: Array) -> bool:
        """Whether every chain of spillover reaches a shop that is `damped`, or whose shares sum to less than 1.

        Two equilibria differ by some δ ≥ 0 with δ[i] ≤ Σ share[j → i]·δ[j], strictly at a damped shop. Summing over i
        shows that the shops with δ > 0 are not damped and keep all their spillover among themselves. So if this holds,
        there are none.
        """
        if damped.all():
            return True
        senders, receivers, shares = self.links
        reaches = damped | (np.bincount(senders, shares, self.size) < 1 - _LEAK)
        while not reaches.all():
            further = senders[reaches[receivers] & ~reaches[senders]]
            if not further.size:
                return False
            reaches[further] = True
        return True


def _dense(tables: Sequence[dict[str, float]], places: Mapping[str, int]) -> Array:
    """A table laid over one of zeros lists its shares in the shops' order, and any unknown name after them."""
    size, zeros = len(places), dict.fromkeys(places, 0.0)
    sent, pack = np.empty((size, size)), struct.Struct(f"{size}d").pack_into  # twice as quick as NumPy's conversion
    for sender, table in enumerate(tables):
        if len(row := zeros | table) > size:
            raise KeyError(list(row)[size])
        pack(sent.data, sender * sent.strides[0], *row.values())
    return sent.T


def _sparse(tables: Sequence[dict[str, float]], places: Mapping[str, int]) -> Any:
    import scipy.sparse

    senders = np.repeat(np.arange(len(tables)), [len(table) for table in tables])
    receivers = np.fromiter(map(places.__getitem__, chain.from_iterable(tables)), np.intp, len(senders))
    shares = np.fromiter(chain.from_iterable(map(dict.values, tables)), float, len(senders))
    return scipy.sparse.csr_array((shares, (receivers, senders)), shape=(len(tables),) * 2)
