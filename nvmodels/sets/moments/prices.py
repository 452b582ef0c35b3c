"""Shadow prices by the envelope theorem: each is the derivative of the Lagrangian in one stated number."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from formulations.arrays import Function
from formulations.semi_infinite import Solution
from nvmodels.sets.discrete import Discrete
from nvmodels.sets.moments.statement import WHOLE_LINE

if TYPE_CHECKING:
    from nvmodels.sets.moments.linear import DualCurve, LinearSet


def shadow_prices(
    known: LinearSet, solution: Solution, law: Discrete, payoff: Function, curve: DualCurve
) -> dict[str, float]:
    """A symmetric set has none for its mean, mode and support, which move the shape itself."""
    statement, prices = known.statement, {}
    for fact, multiplier in zip(known.facts, (solution.multipliers[1:] * solution.is_binding).tolist(), strict=False):
        if fact.fact.kind != "probability" or (fact.high > 0 and fact.low < 1):  # 0 and 1 cut the support instead
            prices |= fact.price(multiplier)
    means = [fact.name for fact in statement.facts if fact.is_mean]
    if statement.symmetric:
        return {name: price for name, price in prices.items() if name not in means}
    if means and any(fact.kind in ("mad", "upper_semivariance") for fact in statement.facts):
        prices[means[0]] += _moving_kink(known, solution, law, curve)
    if statement.mode is not None:
        mode, spans = np.array([statement.mode]), solution.outcomes - statement.mode
        density = (solution.probabilities / np.where(spans == 0, np.inf, spans)).sum()
        prices["mode"] = float((curve(mode) - payoff(mode))[0] * density) + 0.0
    if statement.support != WHOLE_LINE:
        for name, end, pick in zip(("support low", "support high"), statement.support, (max, min), strict=True):
            if math.isfinite(end):
                prices[name] = pick(float(solution.pulls[solution.outcomes == end].sum()), 0.0) + 0.0
    return prices


def _moving_kink(known: LinearSet, solution: Solution, law: Discrete, curve: DualCurve) -> float:
    """What the mean adds by carrying along the deviations that are taken from it, and an atom that sits on it."""
    if known.shape is None:
        demands, weights, sides = solution.outcomes, solution.probabilities, np.sign(solution.interiors - known.mean)
        total = float(solution.pulls[demands == known.mean].sum())
    else:
        demands, weights, sides, total = law.values, law.probabilities, np.sign(law.values - known.mean), 0.0
    slopes = {"mad": sides, "upper_semivariance": 2 * np.maximum(demands - known.mean, 0.0)}
    for each, multiplier in zip(known.facts, curve.multipliers[1:], strict=True):
        if each.fact.kind in slopes:
            total += float(multiplier * (weights @ slopes[each.fact.kind]))
    return total
