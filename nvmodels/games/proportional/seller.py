"""The optimality condition of a player whose score is linear in profit: a worst mean, or a worst mean of a tail.

With the total Q and the share s = q/Q, profit is q·(margin·min(X/Q, 1) − outlay). It is concave in q while the rivals'
orders stay put, and under a worst-case law its slope is

    margin·((1 − s)·E min(X/Q, 1) + s·P(X > Q)) − outlay

to the right, with P(X ≥ Q) to the left. For each Q that gives the shares with which the player is content.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from nvmodels.answers import Answer
from nvmodels.games.player import Player
from nvmodels.games.proportional.sales import Fill, Sales
from nvmodels.sets.discrete import Discrete

_TIE = 1e-13  # of the price: a slope below this is rounding
_SMALL_SHARE = 1e-3  # the payoffs of a player with less are judged as if it had this share


@dataclass(frozen=True)
class Tangent:
    """The player's score at `order`, and slopes on either side with which lines through it lie above the score."""

    order: float
    score: Answer
    left: float
    right: float


class Seller:
    """One player as the solver sees it. `margin` and `outlay` are price and cost net of processing and salvage."""

    def __init__(self, player: Player, sales: Sales) -> None:
        self.player, self.sales = player, sales
        model, allowed = player.model, player.model._domain()
        salvage = min(model.salvage, model._sale)
        self.margin, self.outlay = model._sale - salvage, model.cost - salvage
        self.least, self.most = float(allowed.low[0]), float(allowed.high[0])
        self.money = max(self.margin, abs(self.outlay))

    @property
    def falls(self) -> bool:
        """Whether its shares are proved to form an interval that falls as the total rises."""
        return True

    @property
    def steady(self) -> bool:
        """Whether `shares` is known to give the whole interval at every total."""
        return self.sales.one_law

    @cached_property
    def alone(self) -> Answer:
        """Its best order when no rival orders anything."""
        model, allowed = self.player.model, self.player.model._domain()
        model._check_solvable(self.sales.demand)
        best = self.player.criterion._optimise(model._pieces(), self.sales.demand._for_search(), allowed, allowed, None)
        scale = max(best.scale, self.scale(0.0, _SMALL_SHARE * self.sales.demand._size()))
        return self.sales.noted(replace(best, scale=scale))

    def idle(self) -> Answer:
        """Its score when it orders nothing."""
        return Answer(0.0, 0.0, 0.0, 0.0, Discrete._of(np.zeros(1), np.ones(1)))

    def orders(self, total: float) -> tuple[float, float]:
        """The least and the most that it is content to order out of a total; past the total if it wants more."""
        low, high = self.shares(total)
        return min(max(low * total, self.least), self.most), min(max(high * total, self.least), self.most)

    def shares(self, total: float) -> tuple[float, float]:
        fill = self.sales.fill(total)
        entering, (left, right) = self.slopes(fill, 0.0)[0], self.slopes(fill, 1.0)
        low = 0.0 if entering <= 0 else self._share(entering, right)
        return low, 0.0 if entering <= 0 and left < 0 else self._share(entering, left)

    def limits(self, rivals: float) -> tuple[float, float]:
        """The orders that are open to it when the rivals' orders have this sum."""
        return self.least, self.most

    def tangent(self, order: float, total: float) -> Tangent:
        worst, fill = self.sales.at(total)
        share = order / total
        value, lower, upper = (
            share * self.margin * sold - self.outlay * order for sold in (worst.value, worst.lower, worst.upper)
        )
        score = Answer(value, lower, upper, self.scale(order, total) * max(worst.scale / total, 1.0), worst.law)
        return Tangent(order, score, *self.slopes(fill, share))

    def scale(self, order: float, total: float) -> float:
        """The size of its revenue and its cost."""
        return self.money * max(order, _SMALL_SHARE * total)

    def slopes(self, fill: Fill, share: float) -> tuple[float, float]:
        """The slopes of weighted profit in its own order, to the left and to the right."""
        base = self.margin * (1 - share) * fill.sold - self.outlay * fill.mass
        left, right = base + self.margin * share * fill.reached, base + self.margin * share * fill.beyond
        tie = _TIE * self.money * fill.mass
        return left * (abs(left) > tie), right * (abs(right) > tie)

    def _share(self, entering: float, owning: float) -> float:
        """Where a slope that is `entering` at a share of 0 and `owning` at 1 is zero, or past 1 if it stays above."""
        return 1 + owning / (self.money or 1.0) if owning >= 0 else entering / (entering - owning)
