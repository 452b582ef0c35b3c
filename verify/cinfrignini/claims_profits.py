"""Section 3: the lower expected profit."""

from typing import Any

import numpy as np

import nvmodels as nv
from verify import AtLeast, Claim, Log
from verify.cinfrignini import profits
from verify.cinfrignini.markets import ONE, contamination, distinct, mirrored, profit_curve

_PLAY = ONE | {"order": (0, 70), "rival": (0, 70)}
_STEP = 1e-3  # of the total, for a second difference


def _profit(order: Any, rival: float, **market: Any) -> Any:
    return profit_curve(mirrored(**market), rival)(order)


def _piece(order: float, rival: float, levels: Any) -> str:
    return {0: "above x₁", len(levels): "below xₙ"}.get(profits.stretch(order + rival, levels), "between levels")


def _case(rival: float, levels: Any) -> str:
    return "rival " + _piece(0.0, rival, levels)


def _second_difference(order: float, rival: float, **market: Any) -> float:
    step = _STEP * (order + rival)
    values = _profit(order + step * np.arange(-2, 3), rival, **market)
    return float(values @ [-1, 16, -30, 16, -1] / (12 * step**2))


def _smooth(order: float, rival: float, levels: Any) -> bool:
    reach = 3 * _STEP * (order + rival)
    return distinct(levels) and order > reach and bool(np.abs(levels - order - rival).min() > reach)


def _far_slope(rival: float, **market: Any) -> float:
    return float(_profit(1e12, rival, **market) / 1e12)


def _above_chord(order: float, other: float, rival: float, **market: Any) -> float:
    return float(_profit(np.array([order, (order + other) / 2, other]), rival, **market) @ [-0.5, 1, -0.5])


def _peak_is_strict(rival: float, **market: Any) -> bool:
    best = nv.best_response(mirrored(**market), 0, [0, rival])
    top, *near = _profit([best, best + 0.01, *[best - 0.01] * (best > 0.01)], rival, **market)
    return bool(top > max(near) + 1e-14 * abs(top))


CLAIMS = [
    Claim(
        "eq-7",
        profits.lower_profit,
        _profit,
        _PLAY,
        distinct,
        statement="The lower expected profit is r·(1 − ε)·E min(βX, q) + r·ε·((1 − α)·min(βxₙ, q) + α·min(βx₁, q)) − "
        "c·q, with β = q/(q + q₋), and 0 if neither player orders (Remark 3).",
    ),
    Claim(
        "prop-1",
        profits.piecewise_profit,
        _profit,
        _PLAY,
        distinct,
        branch=_piece,
        statement="With the total Q = q + q₋, it is (r − c)·q for Q < xₙ, r·(Nᵢ·β − Dᵢ·q) for xᵢ ≤ Q < xᵢ₋₁, and "
        "β·r·μ − c·q for Q ≥ x₁.",
    ),
    Claim(
        "prop-2",
        lambda rival, **market: profits.piecewise_profit(np.linspace(0, 110, 12), rival, **market),
        lambda rival, **market: _profit(np.linspace(0, 110, 12), rival, **market),
        ONE | {"rival": (0, 120)},
        distinct,
        branch=_case,
        statement="For a fixed q₋ in [xᵢ, xᵢ₋₁), the profit runs through the pieces fᵢ, …, f₁ as q rises, and changes "
        "from one to the next at q = xₖ − q₋.",
        samples=12,
    ),
    Claim(
        "prop-2-limit",
        lambda cost: -cost,
        _far_slope,
        ONE | {"rival": (0, 120)},
        distinct,
        statement="The profit tends to −∞ as q grows: at q = 10¹², profit/q is −c.",
        samples=12,
    ),
    Claim(
        "prop-2-curvature",
        profits.curvature,
        _second_difference,
        _PLAY | {"rival": (1, 70)},
        _smooth,
        branch=_piece,
        statement="Inside a piece the second derivative in q is −2·q₋·r·Nᵢ/(q + q₋)³, and 0 on the last piece.",
        tolerance=1e-5,
        scale=0.01,
    ),
    Claim(
        "eq-15",
        lambda order, **market: profits.lower_profit(order, 0.0, **market),
        lambda order, levels, weights, price, cost, epsilon: nv.evaluate(
            nv.Newsvendor(price, cost), contamination(levels, weights, epsilon), order
        ),
        ONE | {"order": (0, 120)},
        distinct,
        statement="If the rival orders nothing, the profit is that of a single newsvendor with the same set.",
    ),
    Claim(
        "prop-3",
        profits.envelope_profit,
        _profit,
        _PLAY | {"rival": (0, 120)},
        lambda levels, order, rival: distinct(levels) and order + rival > 0,
        branch=_case,
        statement="For q₋ in [xᵢ, xᵢ₋₁) the profit is min(f₁, …, fᵢ). For q₋ < xₙ the minimum takes in fₙ₊₁ too.",
    ),
    Claim(
        "cor-1",
        lambda: 0.0,
        _above_chord,
        _PLAY | {"rival": Log(1e-4, 120), "other": (0, 70)},
        distinct,
        kind=AtLeast(),
        statement="The profit is concave in q: midway between two orders it is at least the mean of their profits.",
        scale=1.0,
    ),
    Claim(
        "cor-2",
        lambda: 1,
        _peak_is_strict,
        ONE | {"rival": (0.1, 120)},
        distinct,
        statement="For q₋ > 0 the profit has one maximum point: it is lower 0.01 to either side (1 for true).",
    ),
]
