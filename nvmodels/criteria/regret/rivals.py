"""The orders open to a rival who knows the law, in the coordinates in which they are searched."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from formulations.arrays import Array
from formulations.branching import branch
from formulations.curves import Piecewise, lower_envelope
from formulations.errors import Unbounded
from formulations.fractiles import critical_tails
from formulations.linear import LinearProgram, open_session
from formulations.pieces import Domain, Pieces
from nvmodels.answers import Answer
from nvmodels.errors import InputError, UnboundedExpectation
from nvmodels.sets import oracle
from nvmodels.sets.base import AmbiguitySet
from nvmodels.sets.discrete import Discrete

_FARTHEST = 1e15  # in sizes of demand
_NO_LIMIT = (
    "regret has no finite bound: the set holds laws whose best order is as large as you like. Bound the support or "
    "the mean, or give the order an upper limit"
)


def with_whole_limits(rivals: Domain) -> Domain:
    """The same orders, with each whole quantity between whole bounds."""
    if not rivals.integer.any():
        return rivals
    rivals = rivals.simplified()
    low = np.where(rivals.integer, np.ceil(rivals.low.round(9)), rivals.low)
    return replace(rivals, low=low, high=np.where(rivals.integer, np.floor(rivals.high.round(9)), rivals.high))


def best_order(demand: AmbiguitySet, profit: Pieces, rivals: Domain) -> Answer:
    """The maximin order, whole where it must be."""
    if not rivals.integer.any():
        return demand._maximin(profit, rivals)
    best, ceiling = branch(lambda part: demand._maximin(profit, part), rivals)
    return replace(best, upper=ceiling)


@dataclass(frozen=True, eq=False)
class Rivals:
    """Any model, in its own coordinates. `to_order` maps a point to an order."""

    pieces: Pieces
    domain: Domain
    to_order: Array

    @staticmethod
    def of(profit: Pieces, domain: Domain) -> "Rivals":
        found = None if domain.size > 1 and domain.integer.any() else critical_tails(profit, domain)
        if found is None or not len(found[0]):
            return Rivals(profit, domain, np.eye(domain.size))
        variables, tails = found
        to_order = np.eye(domain.size)[:, variables] @ (np.eye(len(tails)) - np.eye(len(tails), k=-1))
        gradients = profit.gradients @ to_order
        lines = lower_envelope(profit.slopes, gradients @ np.arange(1.0, len(tails) + 1))[1]
        limits = Domain.box(domain.low[variables], domain.high[variables], bool(domain.integer.any()))
        return Levels(Pieces(profit.slopes[lines], gradients[lines], profit.offsets[lines]), limits, to_order, tails)

    def reply(self, law: Discrete) -> Array:
        """The best point against one law."""
        key = law.values.tobytes(), law.probabilities.tobytes()
        if key not in self._replies:
            self._replies[key] = best_order(law, self.pieces, self.domain).decision
        return self._replies[key]

    @cached_property
    def _replies(self) -> dict[tuple[bytes, bytes], Array]:
        """Each costs a program, and a set with corners gives the same laws again and again."""
        return {}

    def chain(self, low: Array, high: Array) -> Array:
        """The pieces that follow one another as demand rises, at points of a box."""
        return lower_envelope(self.pieces.slopes, self.pieces.gradients @ (low + high) / 2 + self.pieces.offsets)[1]

    def tightened(self, low: Array, high: Array) -> tuple[Array, Array] | None:
        """A box that holds every point of this one that counts, or None if none does."""
        domain = self.domain
        low, high = np.where(domain.integer, np.ceil(low), low), np.where(domain.integer, np.floor(high), high)
        least = np.minimum(domain.rows * low, domain.rows * high).sum(axis=1)
        return None if (low > high).any() or (least > domain.limits + 1e-12 * np.abs(least)).any() else (low, high)

    def reach(self, demand: AmbiguitySet) -> tuple[Array, Array]:
        """A box that holds a best point for each law: elsewhere, some piece's mean is below the maximin profit."""
        pieces, domain = self.pieces, self.domain
        if np.isfinite([domain.low, domain.high]).all():
            return domain.low, domain.high
        sizes, floor = oracle.sizes_of(demand, pieces), best_order(demand, pieces, domain)
        try:
            means = [sign * demand._lowest(_line(sign)).lower for sign in (1.0, -1.0)]
            room = np.outer(pieces.slopes, means).max(axis=1) + pieces.offsets - floor.lower + 1e-6 * floor.scale
            rows, limits = np.vstack([-pieces.gradients, domain.rows]) * sizes, np.append(room, domain.limits)
            norms = np.abs(rows).max(axis=1) + ~rows.any(axis=1)
            bounds = np.full(len(rows), -np.inf), limits / norms, domain.low / sizes, domain.high / sizes
            programs = [
                LinearProgram(way, rows / norms[:, None], *bounds) for way in np.kron([[-1], [1]], np.eye(len(sizes)))
            ]
            low, high = np.reshape([open_session(program).solve().objective for program in programs], (2, -1)) * sizes
        except (Unbounded, UnboundedExpectation) as error:
            raise InputError(_NO_LIMIT) from error
        return np.maximum(-low, domain.low), np.minimum(high, domain.high)


@dataclass(frozen=True, eq=False)
class Levels(Rivals):
    """A model whose best order is a rising list of quantiles, with `tails` above them. Those are the coordinates."""

    tails: Array

    def reply(self, law: Discrete) -> Array:
        law = Discrete._of(law.values, law.probabilities)
        places = law.probabilities.cumsum()[:-1].searchsorted(1 - self.tails - 1e-13)
        levels = self._limited(law.values[places])
        if not self.domain.integer.any():
            return levels
        return max(np.floor(levels), np.ceil(levels), key=lambda point: law.expect(self.pieces.at(point)))

    def chain(self, low: Array, high: Array) -> Array:
        return np.arange(len(self.pieces.offsets))

    def tightened(self, low: Array, high: Array) -> tuple[Array, Array] | None:
        return super().tightened(np.maximum.accumulate(low), np.minimum.accumulate(high[::-1])[::-1])

    def reach(self, demand: AmbiguitySet) -> tuple[Array, Array]:
        """From the lowest demand to one that no law passes more often than the smallest tail."""
        bottom, top = demand.support
        level, end = demand._size(), min(top, self.domain.high.max())
        while level < end and -demand._lowest(_step(level)).lower >= self.tails[-1]:
            if level > _FARTHEST * demand._size() and math.isinf(end):
                raise InputError(_NO_LIMIT)
            level *= 2 if level < 100 * demand._size() else 100
        low, high = (self._limited(np.full(len(self.tails), float(each))) for each in (bottom, min(level, end)))
        return (np.floor(low), np.ceil(high)) if self.domain.integer.any() else (low, high)

    def _limited(self, quantiles: Array) -> Array:
        levels = np.where(self.tails < 0, np.inf, np.where(self.tails > 1, -np.inf, quantiles))
        return levels.clip(self.domain.low, self.domain.high)


def _line(slope: float) -> Piecewise:
    return Piecewise(np.empty(0), np.array([slope]), np.zeros(1))


def _step(level: float) -> Piecewise:
    return Piecewise(np.array([level]), np.zeros(2), np.array([0.0, -1.0]))
