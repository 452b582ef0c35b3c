"""The optimality condition of a player with a utility.

Its slope is that of a risk-neutral player, with each demand's probability weighted by the marginal utility there. The
weights depend on the share, so at each total the share is a root.
"""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from formulations.arrays import Array
from formulations.curves import Piecewise
from formulations.monotone import find_zero
from nvmodels.answers import Answer
from nvmodels.criteria.utility import Utility
from nvmodels.errors import InputError
from nvmodels.games.player import Player
from nvmodels.games.proportional.sales import Fill, Sales
from nvmodels.games.proportional.seller import Seller, Tangent
from nvmodels.sets.discrete import Discrete

_LEAST_SHARE = 1e-10  # stands for a share that falls to zero, at which a utility may have a kink or no value
_LEAST_SHARE_FOR_CHORDS = 1e-6  # the same for a user's utility, whose slope comes from differences
_INSIDE = 1e-10  # of the wealth or of the lowest revenue: how far orders keep from the end of the utility's domain
_SETTLED = 1e-12  # a share that a new worst case moves by less has settled
_MOST_SHARE = 3.0  # above any that `Seller._share` gives


class AverseSeller(Seller):
    """`room` is the largest loss that the utility's domain allows."""

    def __init__(self, player: Player, sales: Sales, utility: Utility) -> None:
        super().__init__(player, sales)
        self.utility = utility
        self.least_share = _LEAST_SHARE_FOR_CHORDS if callable(utility.family) else _LEAST_SHARE
        self.room = -utility._least_profit * (1 - _INSIDE)
        self.lowest = sales.demand.support[0]
        self._safe_revenue = self.margin * self.lowest * (1 - _INSIDE * (self.room == 0))
        if self.room < 0 or (self.room == 0 and not (self.lowest and self.margin > self.outlay)):
            raise InputError(
                f"wealth = {utility.wealth:g} must be above {utility.wealth + utility._least_profit + 0.0:g}, "
                "where the utility's domain ends, since the shop can end with no profit"
            )

    @property
    def falls(self) -> bool:
        """True under one law if absolute aversion r never rises with wealth, and profit·r never falls with profit."""
        return self.sales.one_law and not callable(self.utility.family) and self.outlay >= 0 and self.room > 0

    @property
    def steady(self) -> bool:
        return self.falls

    def idle(self) -> Answer:
        self._check_inside(0.0, 0.0)
        score = self.utility._family.score(np.zeros(1), np.ones(1))
        return replace(super().idle(), value=score, lower=score, upper=score, scale=abs(score))

    def limits(self, rivals: float) -> tuple[float, float]:
        """The lowest profit is concave in the order, so it stays in the domain up to a root of a quadratic."""
        least = self.least if self.room else max(self.least, self.least_share * rivals)
        if math.isinf(self.room) or self.outlay <= 0:
            return least, self.most
        middle = (self._safe_revenue + self.room) / self.outlay - rivals
        root = math.sqrt(middle**2 + 4 * self.room * rivals / self.outlay)
        edge = (middle + root) / 2 if middle >= 0 else 2 * self.room * rivals / self.outlay / (root - middle)
        if edge < least:
            self._check_inside(least, least + rivals)
        return least, max(min(edge, self.most), least)

    def shares(self, total: float) -> tuple[float, float]:
        loss = self.outlay * total - min(self._safe_revenue, self.margin * total)
        top = min(self.room / loss, 1.0) if loss > 0 else 1.0
        if top <= self.least_share:
            return 0.0, 0.0
        guess = self._shares_under(self.sales.at(total)[0].law, total, top)
        if self.sales.law is not None or not guess[1]:
            return guess
        seen = cache(lambda share: self._shares_under(self._worst(share, total)[0].law, total, top))

        def settled(end: int) -> float:
            def move(share: float) -> float:
                step = seen(min(max(share, self.least_share), top))[end] - share
                return step * (abs(step) > _SETTLED)

            return find_zero(move, guess[end], abs(move(guess[end])), 0.0, _MOST_SHARE)

        low, high = sorted((settled(0), settled(1)))
        return low, high

    def tangent(self, order: float, total: float) -> Tangent:
        if not order:
            near = self.tangent(self.least_share * total, total * (1 + self.least_share))
            score = replace(self.idle(), upper=near.score.upper - near.right * near.order, scale=near.score.scale)
            return Tangent(0.0, score, near.right, near.right)
        self._check_inside(order, total)
        score, weights = self._worst(order / total, total)
        fill = Fill.of(score.law.values, weights, total)
        return Tangent(order, score, *self.slopes(fill, order / total))

    def _profit(self, share: float, total: float) -> Piecewise:
        offsets = np.array([-self.outlay, self.margin - self.outlay]) * total
        return Piecewise(np.array([total]), np.array([share * self.margin, 0.0]), share * offsets)

    def _lowest_profit(self, share: float, total: float) -> float:
        return share * (self.margin * min(self.lowest, total) - self.outlay * total)

    def _worst(self, share: float, total: float) -> tuple[Answer, Array]:
        profit, lowest = self._profit(share, total), self._lowest_profit(share, total)
        score, weights = self.utility._family.worst(self.sales.demand, profit, lowest)
        floor = float(weights.sum()) * self.scale(share * total, total)
        return self.sales.noted(replace(score, scale=max(score.scale, floor))), weights

    def _shares_under(self, law: Discrete, total: float, top: float) -> tuple[float, float]:
        """The shares, up to `top`, that it is content with if this law is the worst."""
        terms = Fill.terms(law.values, total)
        whole = total * (self.margin * terms[1] - self.outlay)
        lowest, terms = float(whole.min()), terms * law.probabilities

        @cache
        def slopes(share: float) -> tuple[float, float]:
            sums = terms @ self.utility._marginal(share * whole, share * lowest)
            return self.slopes(Fill(*(sums / (sums[0] or 1.0)).tolist()), share)

        def root(side: int) -> float:
            if slopes(self.least_share)[side] <= 0:
                is_indifferent = side == 0 and slopes(top)[0] == 0  # as when it is sure to break even
                return top * is_indifferent
            share = find_zero(lambda share: slopes(share)[side], top / 2, top / 2, self.least_share, top)
            return self._share(0.0, max(slopes(1.0)[side], 0.0)) if share == 1 else share

        return root(1), root(0)

    def _check_inside(self, order: float, total: float) -> None:
        lowest, least = self._lowest_profit(order / total, total) if order else 0.0, self.utility._least_profit
        if lowest <= least:
            wealth = self.utility.wealth
            raise InputError(
                f"its utility needs wealth + profit above {wealth + least + 0.0:.6g} at every demand, but with wealth "
                f"= {wealth:g} an order of {order:g} out of {total:g} can end with {wealth + lowest + 0.0:.6g}"
            )
