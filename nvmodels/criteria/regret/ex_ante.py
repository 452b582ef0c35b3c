"""Regret against the best order for the same law, by an exchange of cuts.

A master program takes the best order beneath the cuts of `Margins`. The search over rivals then finds a deep new cut
at that order, or proves that there is none.
"""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from formulations import cutting_plane
from formulations.arrays import Array
from formulations.curves import Piecewise
from formulations.cutting_plane import Cut, Optimum
from formulations.pieces import Domain, Pieces
from nvmodels.answers import TOLERANCE, Answer
from nvmodels.criteria.regret.foresight import relaxed_foresight
from nvmodels.criteria.regret.margins import Margins
from nvmodels.criteria.regret.rivals import Rivals
from nvmodels.criteria.regret.tree import Tree
from nvmodels.errors import SolverError, UnboundedExpectation
from nvmodels.sets import kinks, oracle
from nvmodels.sets.base import AmbiguitySet
from nvmodels.sets.discrete import Discrete
from nvmodels.sets.nudges import LEFT_OUT

_AIMS = 4e-9, 4e-8  # of the scale: the gap that is sought with one coordinate to search, and with several
_DEEP = 0.3  # of the gap: how deep a cut must be for the master to move
_PATIENCE = 1_500  # worst cases, after which the wider aim will do
_MOST_CALLS = 100_000
_NOTHING = Piecewise(np.empty(0), np.zeros(1), np.zeros(1))


class ExAnte:
    """Absolute regret, or else relative regret on a set in which no best profit is below `least`."""

    def __init__(self, profit: Pieces, demand: AmbiguitySet, rivals: Domain, least: float | None = None) -> None:
        self._profit, self._demand, self._least = profit, demand, least
        self._rivals = Rivals.of(profit, rivals)
        self._foresight = relaxed_foresight(profit, demand, rivals).at(np.zeros(rivals.size))
        self._tree: Tree | None = None
        self._margins, self._gap = Margins(profit, demand, self._rivals, least), math.inf

    @property
    def cuts(self) -> list[Cut]:
        return self._margins.cuts

    def solve(self, domain: Domain, solver: str | None) -> Answer:
        margins, sizes = self._margins, oracle.sizes_of(self._demand, self._profit)
        margins.move(np.clip(sizes / domain.size, domain.low, domain.high))
        first = self._demand._lowest(margins.payoff if self._least else _NOTHING)
        margins.against(self._rivals.reply(first.law))
        while True:
            optimum = cutting_plane.maximise(margins.model(), domain, sizes, solver)
            if self._least:
                margins.share = min(margins.share, max(optimum.best.value, 0.0))
            margins.move(optimum.best.point)
            weights: dict[tuple[float, ...], float] = defaultdict(float)
            for k in np.flatnonzero(optimum.weights > 0).tolist():
                weights[tuple(optimum.cuts[k].evidence.details["rival"])] += optimum.weights[k]
            active = [(margins.against(np.array(rival)), weight) for rival, weight in weights.items()]
            lower = self._search(0.0 if self._least else optimum.best.value)
            if lower is not None:
                return self._answer(optimum, active, lower)

    def _search(self, target: float) -> float | None:
        """A lower bound that is near the master's `target`, or None once a deep cut has been added."""
        margins = self._margins
        if target - margins.worst.value > max(_DEEP**2 * self._gap, self._tolerance):
            return None
        (lower, guide), heights = self._by_foresight(target), self._profit.gradients @ margins.order
        if self._tree:
            self._tree.move(heights)
        while True:
            lower = max(lower, self._tree.lower) if self._tree else lower
            depth, self._gap = target - margins.worst.value, target - lower
            if self._gap <= self._tolerance:
                return lower
            if depth >= _DEEP * self._gap:
                return None
            if margins.calls > _MOST_CALLS:
                raise SolverError(
                    f"the search over rival orders left a gap of {self._gap:.3g} after {_MOST_CALLS:,} worst cases"
                )
            self._tree = self._tree or Tree(self._rivals, self._demand, guide, heights)
            needed = target - max(self._tolerance, depth / _DEEP)
            if met := self._tree.step(margins.lowest, needed):
                self._follow(*met, target)

    def _by_foresight(self, target: float) -> tuple[float, Answer]:
        """No rival beats perfect foresight. That bound is enough on a set of all the laws on some demands."""
        try:
            answer = None if self._tree else self._margins.lowest(self._foresight)
        except UnboundedExpectation:
            answer = None
        if answer is None:
            return -math.inf, self._margins.worst
        self._follow(answer.law, self._rivals.reply(answer.law), target)
        return answer.lower, answer

    def _follow(self, law: Discrete, rival: Array, target: float) -> None:
        """Try the best reply to a law, if it promises a deeper cut."""
        margins = self._margins
        leads = margins.payoff(law.values) - margins.share * self._rivals.pieces(rival, law.values)
        if law.probabilities @ leads < min(margins.worst.value, target) - 0.01 * self._tolerance:
            margins.against(rival)

    @property
    def _tolerance(self) -> float:
        """In money. It makes room for the set's own errors, but never so much that the answer fails to certify."""
        margins = self._margins
        worst, aim = margins.worst, _AIMS[self._rivals.domain.size > 1 or margins.calls > _PATIENCE]
        weight = self._least / worst.details["best_profit"] if self._least else 1.0
        unit = max(weight, 1e-6) * worst.scale
        return min(aim * unit + 2 * margins.noise, 0.8 * TOLERANCE * unit)

    def _prices(self, parts: list[Answer]) -> list[dict[str, float]]:
        """The shadow prices against each of the rivals that bind. A rival's order follows the stated numbers."""
        demand, rivals = self._demand, self._rivals
        if rivals.domain.integer.any() or not any(part.shadow_prices for part in parts):
            return [part.shadow_prices for part in parts]

        def probe(rival: Array) -> Answer:
            return demand._lowest(self._margins.payoff - rivals.pieces.at(rival) * self._margins.share)

        step = kinks.step_for(demand, np.concatenate([part.law.values for part in parts]))
        sizes = oracle.sizes_of(demand, rivals.pieces)
        return [kinks.prices_across(part, probe, part.details["rival"], sizes, step) for part in parts]

    def _answer(self, optimum: Optimum, active: list[tuple[Answer, float]], lower: float) -> Answer:
        margins = self._margins
        worst, best = margins.worst, margins.worst.details["best_profit"]
        weights = np.array([weight / (part.details["best_profit"] if self._least else 1.0) for part, weight in active])
        parts = [part for part, _ in active]
        prices = self._prices(parts)
        unsettled = {name for part, own in zip(parts, prices, strict=True) for name in part.shadow_prices.keys() - own}
        answer = replace(
            worst,
            lower=lower,
            upper=optimum.upper,
            decision=margins.order,
            certificate=margins.certificate,
            shadow_prices={name: each for name, each in oracle.blend(prices, weights).items() if name not in unsettled},
            notes=worst.notes + (LEFT_OUT,) * bool(unsettled),
            details={"best_profit": best, "rival_order": self._rivals.to_order @ worst.details["rival"]},
            multipliers={},
            dual=None,
        )
        if not self._least:
            return answer
        value = worst.law.expect(margins.payoff) / best
        return replace(
            answer, value=value, lower=margins.share + min(lower, 0.0) / self._least, scale=worst.scale / best
        )
