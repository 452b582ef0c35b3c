"""What a law must satisfy. A part measures how far outside it a law is, and gives rows that keep a law inside."""

import itertools
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.optimize import nnls

from benchmarks.campaign.judge.laws import Array, Function, Law, transport_cost
from benchmarks.campaign.judge.programs import Mixtures


class Part(Protocol):
    def violation(self, law: Law) -> float: ...

    def mixtures(self, points: Array, near: Law) -> Mixtures:
        """Laws on the points that are inside, and as many as can be of those around `near`."""


@dataclass(frozen=True)
class Core:
    """Each event has at least the mass of the focal sets within it. `members` has a row for each focal set."""

    levels: Array
    members: Array
    masses: Array

    def violation(self, law: Law) -> float:
        events = np.array(list(itertools.product([0.0, 1.0], repeat=len(self.levels))))
        beliefs = ((1 - events) @ self.members.T == 0) @ self.masses
        return float((beliefs - events @ law.on(self.levels)).max())

    def mixtures(self, points: Array, near: Law) -> Mixtures:
        focal, level = np.nonzero(self.members)
        parts = (points[:, None] == self.levels[level]) * self.masses[focal]
        whole = np.ones(len(self.masses))
        return Mixtures(parts, (np.arange(len(whole))[:, None] == focal) * 1.0, whole, whole)


@dataclass(frozen=True)
class Hull:
    """The mixtures of some laws, which are the rows of `laws`."""

    levels: Array
    laws: Array

    def violation(self, law: Law) -> float:
        return float(nnls(self.laws.T, law.on(self.levels))[1])

    def mixtures(self, points: Array, near: Law) -> Mixtures:
        return Mixtures.of((points[:, None] == self.levels) @ self.laws.T)


@dataclass(frozen=True)
class Ball:
    """Σ distance(p) ≤ radius, where `distance` is convex in each level's probability and is zero at `centre`."""

    levels: Array
    centre: Array
    distance: Function
    radius: float

    def violation(self, law: Law) -> float:
        return float(self.distance(law.on(self.levels)).sum() - self.radius) / max(self.radius, 1e-2)

    def mixtures(self, points: Array, near: Law) -> Mixtures:
        """Chords lie above a convex function, so a mixture of knots at each level overstates the distance."""
        own, steps = near.on(self.levels), np.outer([-1, 1], np.geomspace(1e-3, 1, 5)).reshape(-1, 1)
        reach = np.maximum(np.abs(own - self.centre), 1e-6 * self.centre)
        knots = np.vstack([self.centre, own, own + steps * reach, np.outer([0, 0.1, 0.3, 0.6, 1], own**0)]).clip(0, 1)
        costs = self.distance(knots)
        knot, level = np.nonzero((costs <= 1e4 * self.radius) & ((knots == self.centre) | (self.radius > 0)))
        parts = (points[:, None] == self.levels[level]) * knots[knot, level]
        each = (np.arange(len(self.levels))[:, None] == level) * 1.0
        unit = self.radius or 1.0
        moves, whole = knots[knot, level] - self.centre[level], np.ones(len(each))
        ball = Mixtures(parts, each, whole, whole).where(moves / (np.abs(moves).max() or 1.0), 0.0, 0.0)
        return ball.where(costs[knot, level] / unit, -np.inf, self.radius / unit)


@dataclass(frozen=True)
class Transport:
    """The samples can be moved to the law with E|move|^power ≤ radius^power."""

    samples: Law
    radius: float
    power: int
    size: float

    def violation(self, law: Law) -> float:
        excess = transport_cost(law, self.samples, self.power) - self.radius**self.power
        return excess / max(self.radius, 0.1 * self.size) ** self.power

    def mixtures(self, points: Array, near: Law) -> Mixtures:
        starts, weights = self.samples
        unit = self.radius or self.size
        costs = np.abs((points - starts[:, None]) / unit) ** self.power
        sample, point = np.nonzero(costs < 1e8 if self.radius else costs == 0)
        rows = (np.arange(len(starts))[:, None] == sample) * 1.0
        moves = Mixtures((np.arange(len(points))[:, None] == point) * 1.0, rows, weights, weights)
        return moves.where(costs[sample, point], -np.inf, self.radius / unit)
