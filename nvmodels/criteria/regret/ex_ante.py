"""Regret against the best order for the same law, by an exchange of cuts.

Each law F and rival z give a function that is concave in the order q and lies above its score:

    E_F[profit(q)] − E_F[profit(z)]    or, for a share that is not negative,    E_F[profit(q)] / E_F[profit(z)].

A master program takes the best order beneath their tangents. The search over rivals then finds a deep new cut at that
order, or proves that there is none.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from formulations import cutting_plane
from formulations.arrays import Array
from formulations.curves import Piecewise
from formulations.cutting_plane import Cut, Optimum
from formulations.pieces import Domain, Pieces
from nvmodels.answers import TOLERANCE, Answer, weakest
from nvmodels.criteria.regret.foresight import relaxed_foresight
from nvmodels.criteria.regret.rivals import Rivals
from nvmodels.criteria.regret.tree import Tree
from nvmodels.errors import SolverError, UnboundedExpectation
from nvmodels.sets import kinks, oracle
from nvmodels.sets.base import AmbiguitySet
from nvmodels.sets.discrete import Discrete

_AIMS = 4e-9, 4e-8  # of the scale: the gap that is sought with one coordinate to search, and with several
_DEEP = 0.3  # of the gap: how deep a cut must be for the master to move
_PATIENCE = 1_500  # worst cases, after which the wider aim will do
_MOST_CALLS = 100_000


class ExAnte:
    """Absolute regret, or else relative regret on a set in which no best profit is below `least`."""

    def __init__(self, profit: Pieces, demand: AmbiguitySet, rivals: Domain, least: float | None = None) -> None:
        self._profit, self._demand, self._least = profit, demand, least
        self._rivals = Rivals.of(profit, rivals)
        self._foresight = relaxed_foresight(profit, demand, rivals).at(np.zeros(rivals.size))
        self._tree: Tree | None = None
        self._calls, self._noise, self._gap, self._certificate = 0, 0.0, math.inf, "exact"
        self._share = 1.0
        self.cuts: list[Cut] = []

    def solve(self, domain: Domain, solver: str | None) -> Answer:
        sizes = oracle.sizes_of(self._demand, self._profit)
        self._move(np.clip(sizes / domain.size, domain.low, domain.high))
        self._try(self._rivals.reply(self._demand._lowest(self._payoff if self._least else _NOTHING).law))
        while True:
            optimum = cutting_plane.maximise(self._model(), domain, sizes, solver)
            if self._least:
                self._share = min(self._share, max(optimum.best.value, 0.0))
            self._move(optimum.best.point)
            weights: dict[tuple[float, ...], float] = defaultdict(float)
            for k in np.flatnonzero(optimum.weights > 0).tolist():
                weights[tuple(optimum.cuts[k].evidence.details["rival"])] += optimum.weights[k]
            active = [(self._try(np.array(rival)), weight) for rival, weight in weights.items()]
            lower = self._search(0.0 if self._least else optimum.best.value)
            if lower is not None:
                return self._answer(optimum, active, lower)

    def _move(self, order: Array) -> None:
        self._order, self._payoff, self._heights = order, self._profit.at(order), self._profit.gradients @ order
        self._worst: Answer | None = None

    def _lowest(self, benchmark: Piecewise) -> Answer:
        """The lowest expectation of profit − share·benchmark at the present order. Its dual bounds the benchmark."""
        self._calls += 1
        answer = self._demand._lowest(self._payoff - benchmark * self._share)
        self._certificate = weakest(self._certificate, answer.certificate)
        self._noise = max(self._noise, answer.value - answer.lower)
        payoff, dual, share = self._payoff, answer.dual, self._share
        return replace(answer, dual=dual and (lambda demands: (payoff(demands) - dual(demands)) / share))

    def _try(self, rival: Array, attempts: int = 50) -> Answer:
        """Add the cut of the worst law against one rival."""
        profit, order, benchmark = self._profit, self._order, self._rivals.pieces.at(rival)
        answer = self._lowest(benchmark)
        demands, weights = answer.law.values, answer.law.probabilities
        own, theirs = self._payoff(demands), benchmark(demands)
        best, scale = (
            float(weights @ theirs),
            max(
                answer.scale, float(weights @ (np.abs(own) + np.abs(theirs))), oracle.least_scale(self._demand, profit)
            ),
        )
        if self._least and best < self._least / 2:
            # A rival who earns next to nothing is no benchmark. The best reply to this law gives a lower margin.
            if not attempts:
                raise SolverError("no rival order was found that earns a profit under its own worst law")
            return self._try(self._rivals.reply(answer.law), attempts - 1)
        answer = replace(answer, scale=scale, details={"best_profit": best, "rival": rival})
        if self._worst is None or answer.value < self._worst.value:
            self._worst = answer
        tangents = [(float(weights @ own), oracle.supergradient(profit, order, demands, weights))]
        if not self.cuts or len(demands) == 1:
            # Each piece's mean is a cut too. They keep the master bounded, and they are all there is to a sure demand.
            tangents += zip(profit.table(order, weights @ demands).tolist(), profit.gradients, strict=True)
        if not self.cuts and self._least:
            tangents.append((best, np.zeros(len(order))))  # no share is above one
        unit, shift = (best, 0.0) if self._least else (1.0, best)
        for height, gradient in tangents:
            score = (height - shift) / unit
            self.cuts.append(Cut(order, gradient / unit, score, score, score, scale / unit, answer))
        return answer

    def _model(self) -> Callable[[Array], Cut]:
        """The minimum of the cuts."""
        gradients, points = np.array([[cut.gradient, cut.point] for cut in self.cuts]).transpose(1, 0, 2)
        values = np.array([cut.value for cut in self.cuts])

        def lowest_cut(order: Array) -> Cut:
            heights = values + (gradients * (order - points)).sum(axis=1)
            cut, height = self.cuts[heights.argmin()], float(heights.min())
            return Cut(order, cut.gradient, height, height, height, cut.scale, cut.evidence)

        return lowest_cut

    def _search(self, target: float) -> float | None:
        """A lower bound that is near the master's `target`, or None once a deep cut has been added."""
        if target - self._found.value > max(_DEEP**2 * self._gap, self._tolerance):
            return None
        lower, guide = self._by_foresight(target)
        if self._tree:
            self._tree.move(self._heights)
        while True:
            lower = max(lower, self._tree.lower) if self._tree else lower
            depth, self._gap = target - self._found.value, target - lower
            if self._gap <= self._tolerance:
                return lower
            if depth >= _DEEP * self._gap:
                return None
            if self._calls > _MOST_CALLS:
                raise SolverError(
                    f"the search over rival orders left a gap of {self._gap:.3g} after {_MOST_CALLS:,} worst cases"
                )
            self._tree = self._tree or Tree(self._rivals, self._demand, guide, self._heights)
            needed = target - max(self._tolerance, depth / _DEEP)
            if met := self._tree.step(self._lowest, needed):
                self._follow(*met, target)

    def _by_foresight(self, target: float) -> tuple[float, Answer]:
        """No rival beats perfect foresight. That bound is enough on a set of all the laws on some demands."""
        try:
            answer = None if self._tree else self._lowest(self._foresight)
        except UnboundedExpectation:
            answer = None
        if answer is None:
            return -math.inf, self._found
        self._follow(answer.law, self._rivals.reply(answer.law), target)
        return answer.lower, answer

    def _follow(self, law: Discrete, rival: Array, target: float) -> None:
        """Try the best reply to a law, if it promises a deeper cut."""
        margins = self._payoff(law.values) - self._share * self._rivals.pieces(rival, law.values)
        if law.probabilities @ margins < min(self._found.value, target) - 0.01 * self._tolerance:
            self._try(rival)

    @property
    def _found(self) -> Answer:
        assert self._worst is not None
        return self._worst

    @property
    def _tolerance(self) -> float:
        """In money. It makes room for the set's own errors, but never so much that the answer fails to certify."""
        worst, aim = self._found, _AIMS[self._rivals.domain.size > 1 or self._calls > _PATIENCE]
        weight = self._least / worst.details["best_profit"] if self._least else 1.0
        unit = max(weight, 1e-6) * worst.scale
        return min(aim * unit + 2 * self._noise, 0.8 * TOLERANCE * unit)

    def _prices(self, parts: list[Answer]) -> list[dict[str, float]]:
        """The shadow prices against each of the rivals that bind. A rival's order follows the stated numbers."""
        demand, rivals = self._demand, self._rivals
        if rivals.domain.integer.any() or not any(part.shadow_prices for part in parts):
            return [part.shadow_prices for part in parts]

        def probe(rival: Array) -> Answer:
            return demand._lowest(self._payoff - rivals.pieces.at(rival) * self._share)

        step = kinks.step_for(demand, np.concatenate([part.law.values for part in parts]))
        sizes = oracle.sizes_of(demand, rivals.pieces)
        return [kinks.prices_across(part, probe, part.details["rival"], sizes, step) for part in parts]

    def _answer(self, optimum: Optimum, active: list[tuple[Answer, float]], lower: float) -> Answer:
        worst, best = self._found, self._found.details["best_profit"]
        weights = np.array([weight / (part.details["best_profit"] if self._least else 1.0) for part, weight in active])
        parts = [part for part, _ in active]
        prices = self._prices(parts)
        unsettled = {name for part, own in zip(parts, prices, strict=True) for name in part.shadow_prices.keys() - own}
        answer = replace(
            worst,
            lower=lower,
            upper=optimum.upper,
            decision=self._order,
            certificate=self._certificate,
            shadow_prices={name: each for name, each in oracle.blend(prices, weights).items() if name not in unsettled},
            notes=worst.notes + (kinks.LEFT_OUT,) * bool(unsettled),
            details={"best_profit": best, "rival_order": self._rivals.to_order @ worst.details["rival"]},
            multipliers={},
            dual=None,
        )
        if not self._least:
            return answer
        value = worst.law.expect(self._payoff) / best
        return replace(answer, value=value, lower=self._share + min(lower, 0.0) / self._least, scale=worst.scale / best)


_NOTHING = Piecewise(np.empty(0), np.zeros(1), np.zeros(1))
