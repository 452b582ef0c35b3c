"""Regret against perfect foresight H(d), from the concave program max over orders of min of E[profit − share·H]."""

import math
from dataclasses import replace

import numpy as np

from formulations import cutting_plane
from formulations.arrays import Array
from formulations.curves import Curve, Piecewise
from formulations.cutting_plane import Cut
from formulations.pieces import Domain, Pieces
from nvmodels.answers import TOLERANCE, Answer
from nvmodels.criteria.regret.brackets import bracket_for
from nvmodels.criteria.regret.foresight import Saw, relaxed_foresight
from nvmodels.errors import InputError
from nvmodels.sets import kinks, oracle
from nvmodels.sets.base import AmbiguitySet
from nvmodels.sets.nudges import without_prices

_AIM = TOLERANCE / 10  # of the scale: the error that is left to the teeth that are not drawn


def ex_post(profit: Pieces, demand: AmbiguitySet, rivals: Domain, solver: str | None) -> "ExPost":
    return (WholeExPost if rivals.integer.any() else ExPost)(profit, demand, rivals, solver)


class ExPost:
    """Against a rival who may order fractions."""

    def __init__(self, profit: Pieces, demand: AmbiguitySet, rivals: Domain, solver: str | None) -> None:
        self._profit, self._demand, self._solver = profit, demand, solver
        self._relaxed, self._origin = relaxed_foresight(profit, demand, rivals), np.zeros(rivals.size)
        self._start: Array | None = None  # where the last search ended

    def least_benchmark(self) -> Answer:
        """The lowest E[H] over the set."""
        if self._demand._dimension > 1:
            return self._demand._maximin(self._relaxed, Domain.point(self._origin))
        return self._demand._lowest(self._relaxed.at(self._origin))

    def margin(self, domain: Domain, share: float, least: float = math.inf) -> Answer:
        """The program's solution, with E[H] under its law as the detail "best_profit".

        `least` is the lowest E[H], if the bounds are going to be divided by it.
        """
        profit, best, demand = self._profit, self._relaxed, self._demand
        if len(best.offsets) == 1:
            slopes, offsets = profit.slopes - share * best.slopes, profit.offsets - share * best.offsets
            answer = demand._maximin(replace(profit, slopes=slopes, offsets=offsets), domain, self._solver)
        elif demand._dimension > 1:
            raise InputError(
                f"ex-post regret over {type(demand).__name__} needs a best profit that is linear in demand, and the "
                "limits on this model's order bend it"
            )
        else:
            answer = self._against(best.at(self._origin) * share, domain)[0]
        return _with_benchmark(answer, best(self._origin, answer.law.values), share)

    def _payoff(self, order: Array, benchmark: Piecewise) -> Piecewise:
        return self._profit.at(order) - benchmark

    def _lowest(self, order: Array, benchmark: Piecewise) -> Answer:
        answer = self._demand._lowest(self._payoff(order, benchmark))
        size = float(answer.law.probabilities @ np.abs(benchmark(answer.law.values)))
        return replace(answer, scale=answer.scale + size)

    def _against(self, benchmark: Piecewise, domain: Domain) -> tuple[Answer, Answer]:
        """The solution, and the same with the law that its upper bound rests on."""
        profit, demand = self._profit, self._demand

        def cut(order: Array) -> Cut:
            answer = self._lowest(order, benchmark)
            values, weights = answer.law.values, answer.law.probabilities
            return oracle.cut_of(answer, order, oracle.supergradient(profit, order, values, weights))

        sizes = oracle.sizes_of(demand, profit)
        optimum = cutting_plane.maximise(cut, domain, sizes, self._solver, self._start, to_branch=True)
        self._start = optimum.best.point
        payoff = self._payoff(optimum.best.point, benchmark)
        answer = oracle.saddle(demand, optimum, lambda law: law.expect(payoff))
        answer = kinks.with_prices_across(answer, demand, lambda near: cut(near).evidence, domain, sizes)
        return answer, oracle.with_mixture(answer, optimum)


class WholeExPost(ExPost):
    """Against a rival who orders whole units, so that H is a saw. Its teeth are drawn where worst laws lie."""

    def __init__(self, profit: Pieces, demand: AmbiguitySet, rivals: Domain, solver: str | None) -> None:
        super().__init__(profit, demand, rivals, solver)
        if rivals.size > 1 or demand._dimension > 1:
            raise InputError("ex-post regret with whole orders needs a model with one quantity and one demand")
        self._bracket = bracket_for(Saw(profit, rivals), demand)

    def least_benchmark(self) -> Answer:
        """Over several laws it is only a divisor of errors, and its first digit will do."""
        demand, bracket, radius = self._demand, self._bracket, 1
        if demand._single and demand._turns() is None:  # a law on points is summed over them
            return demand._lowest(Curve(bracket.saw, bracket.saw.valleys.breaks))
        while True:
            answer = demand._lowest(bracket.curve(above=False))
            error = bracket.errors(answer.law, above=False).sum()
            answer = replace(answer, upper=answer.upper + error)
            enough = not demand._single and (answer.lower > 0.9 * answer.upper or answer.upper <= 0)
            if enough or error <= self._allowed(answer) or not bracket.draw(bracket.suspects(answer, False), radius):
                return answer
            radius *= 2

    def margin(self, domain: Domain, share: float, least: float = math.inf) -> Answer:
        """The bracket's curve that lowers the payoff gives the lower bound, and its worst laws the upper one.

        They are left apart at an order that should be whole and is not, since the caller will only branch there.
        """
        bracket, above, radius, before = self._bracket, share > 0, 1, -math.inf
        while True:
            answer, mixed = self._against(bracket.curve(above) * share, domain)
            answer = _with_benchmark(answer, bracket.heights(answer.law.values), share)
            allowed = self._allowed(answer) / max(answer.details["best_profit"] / least, 1.0)
            error = abs(share) * max(bracket.errors(each.law, above).sum() for each in (answer, mixed))
            suspects = np.append(bracket.suspects(answer, above), bracket.suspects(mixed, above))
            if error <= allowed or (answer.decision[domain.integer] % 1).any() or not bracket.draw(suspects, radius):
                return self._priced(self._weighing_teeth(replace(answer, upper=answer.upper + error)))
            if answer.lower <= before + allowed:
                kept = self._kept_to_drawn(domain, share)
                if kept.upper - kept.lower <= allowed:
                    return self._priced(self._weighing_teeth(kept))
            radius, before = 2 * radius, answer.lower

    def _kept_to_drawn(self, domain: Domain, share: float) -> Answer:
        """Where many laws tie, the worst one slips from every drawn cell to another, and the bound stands still.

        The bracket's other curve holds it in the drawn cells, and gives an upper bound that needs no correction.
        """
        raising, lowering = self._bracket.curve(share <= 0), self._bracket.curve(share > 0)
        held = self._against(raising * share, domain)[0]
        free = self._lowest(held.decision, lowering * share)
        held = replace(held, lower=free.lower, shadow_prices=free.shadow_prices)
        return _with_benchmark(held, self._bracket.heights(held.law.values), share)

    def _weighing_teeth(self, answer: Answer) -> Answer:
        """The answer with a law from which a user can recompute its value."""
        splits = self._bracket.hidden(answer.law)
        marks = Piecewise(splits, np.zeros(len(splits) + 1), np.zeros(len(splits) + 1))
        payoff = self._payoff(answer.decision, self._bracket.curve(above=True)) + marks
        return replace(answer, law=self._demand._law_for(answer, payoff))

    def _priced(self, answer: Answer) -> Answer:
        """Among further facts, a law may leave a whole end for the next tooth at no cost. Its pull is then no slope."""
        prices, ends = (
            answer.shadow_prices,
            dict(zip(("support low", "support high"), self._demand.support, strict=True)),
        )
        near = TOLERANCE * self._demand._size()
        pulled = [name for name, end in ends.items() if prices.get(name) and abs(end - round(end)) <= near]
        return without_prices(answer, pulled) if pulled and prices.keys() - ends else answer

    def _payoff(self, order: Array, benchmark: Piecewise) -> Piecewise:
        """With no bend on an end of the support, so that the end's shadow price is its slope inwards."""
        payoff, (low, high) = super()._payoff(order, benchmark), self._demand.support
        first = payoff.breaks.searchsorted(low, "right")
        last = max(payoff.breaks.searchsorted(high), first)
        return Piecewise(payoff.breaks[first:last], payoff.slopes[first : last + 1], payoff.offsets[first : last + 1])

    def _allowed(self, answer: Answer) -> float:
        return _AIM * max(answer.scale, oracle.least_scale(self._demand, self._profit))


def _with_benchmark(answer: Answer, best: Array, share: float) -> Answer:
    """`best` is H at the atoms of the answer's law."""
    weights = answer.law.probabilities
    scale = answer.scale + abs(share) * float(weights @ np.abs(best))
    details = answer.details | {"best_profit": float(weights @ best)}
    return replace(answer, scale=scale, details=details, dual=None, multipliers={})
