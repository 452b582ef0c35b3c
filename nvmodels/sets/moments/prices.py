"""Shadow prices by the envelope theorem: each is the derivative of the Lagrangian in one stated number."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from formulations.arrays import Array, Function
from formulations.semi_infinite import Solution
from nvmodels.sets.discrete import Discrete
from nvmodels.sets.moments.statement import WHOLE_LINE

if TYPE_CHECKING:
    from nvmodels.sets.moments.linear import DualCurve, LinearSet


def shadow_prices(
    known: LinearSet, solution: Solution, law: Discrete, payoff: Function, curve: DualCurve
) -> dict[str, float]:
    """A symmetric set has none for its mean, mode and support, which move the shape itself."""
    statement, prices = known.statement, dict[str, float]()
    for fact, multiplier in zip(known.facts, (solution.multipliers[1:] * solution.is_binding).tolist(), strict=False):
        if fact.fact.kind != "probability" or (fact.high > 0 and fact.low < 1):  # 0 and 1 cut the support instead
            prices |= fact.price(multiplier)
    means = [fact.name for fact in statement.facts if fact.is_mean]
    if statement.symmetric:
        return {name: price for name, price in prices.items() if name not in means}
    if means and any(fact.kind in ("mad", "upper_semivariance") for fact in statement.facts):
        if known.shape is None:  # an atom on the mean moves with it, and counts on its own cell's side
            atoms, sides = solution.outcomes, np.sign(solution.interiors - known.mean)
            carried = _carried(prices, atoms - known.mean, solution.probabilities, sides)
            prices[means[0]] += carried + solution.pull_at(known.mean)
        else:
            prices[means[0]] += carried_under(law, prices, known.mean)
    if statement.mode is not None:
        mode, spans = np.array([statement.mode]), solution.outcomes - statement.mode
        if not (np.abs(spans[spans != 0]) < 1e-12 * known.size).any():  # else a jump lies at the mode
            density = (solution.probabilities / np.where(spans == 0, np.inf, spans)).sum()
            held = solution.pull_at(statement.mode) if statement.mode in statement.support else 0.0  # by that end
            prices["mode"] = float((curve(mode) - payoff(mode))[0] * density) + held + 0.0
    if statement.support != WHOLE_LINE and statement.support[0] < statement.support[1]:
        for name, end, pick in zip(("support low", "support high"), statement.support, (max, min), strict=True):
            if math.isfinite(end):
                prices[name] = pick(solution.pull_at(end), 0.0) + 0.0
        roots = [fact.name for fact in statement.facts if isinstance(fact.subject, float) and 0 < fact.subject < 1]
        if solution.outcomes.min() == 0 and any(map(prices.get, roots)):  # a root's slope at zero is infinite
            del prices["support low"]
    return prices


def carried_under(law: Discrete, prices: dict[str, float], mean: float) -> float:
    """What the mean's price gains because the deviations that are taken from it move along."""
    return _carried(prices, law.values - mean, law.probabilities, np.sign(law.values - mean))


def _carried(prices: dict[str, float], deviations: Array, weights: Array, sides: Array) -> float:
    slopes = prices.get("mad", 0.0) * sides + prices.get("upper_semivariance", 0.0) * 2 * np.maximum(deviations, 0.0)
    return float(weights @ slopes)
