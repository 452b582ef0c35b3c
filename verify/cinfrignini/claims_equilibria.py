"""Section 4: the set of equilibria."""

from typing import Any

import numpy as np

from verify import AtMost, Claim, Equilibrium, Erratum
from verify.cinfrignini import beliefs, profits
from verify.cinfrignini import equilibria as forms
from verify.cinfrignini.markets import (
    EXACTLY,
    MARKET,
    ONE,
    THREE_LEVELS,
    TWO,
    distinct,
    game,
    mirrored,
    solved,
)

_SMALL = TWO | THREE_LEVELS
_PRICED_OUT = {"levels": [100, 55, 5], "weights": [0.2, 0.5, 0.3], "cost": 13, "epsilons": [0, 1]}
_TIED = _PRICED_OUT | {"cost": 14}
_TIE_NOTE = (
    "The instance is an exact tie: B₃ = c/r for player 1, so alone it is indifferent between all orders from 5 to 55. "
    "Player 2 stays out once that order is 34/3 or more, and each such (q, 0) is an equilibrium."
)


def _index(**market: Any) -> int | None:
    """i − 1, for the first i that meets condition 23 or 24."""
    met = forms.interior_conditions(**market) if distinct(market["levels"]) else []
    return int(np.argmax(met)) if np.any(met) else None


def _interior(**market: Any) -> Any:
    return forms.interior_orders(**market)[_index(**market)]


def _proper(**market: Any) -> Any:
    """For each i, whether its condition holds with Dᵢ > 0 for both players."""
    slack = profits.coefficients(*(market[name] for name in ("levels", "weights", "price", "cost", "epsilons")))[1]
    return forms.interior_conditions(**market) & (slack > forms.TIE).all(axis=0)


def _untied(levels: Any, weights: Any, price: float, cost: float, epsilons: Any) -> bool:
    slack = profits.coefficients(levels, weights, price, cost, epsilons)[1]
    return distinct(levels) and bool(np.abs(slack).min() > 1e-9)


def _inside(**market: Any) -> Any:
    """For each i, whether some equilibrium has its total strictly between xᵢ and xᵢ₋₁."""
    low, high = solved(**market).total_range
    x = np.sort(market["levels"])[::-1]
    return (high > x * (1 + 1e-10)) & (low < np.append(np.inf, x[:-1]) * (1 - 1e-10))


def _ranges(**market: Any) -> Any:
    return solved(**market).order_ranges


def _shape(**market: Any) -> str:
    ranges = forms.equilibrium_ranges(**market)
    return "one priced out" if not ranges[:, 1].all() else "segment" if np.ptp(ranges[0]) > 1e-9 else "point"


def _quarter(levels: Any, weights: Any, price: float, cost: float) -> float:
    return price * beliefs.reference(levels, weights)[2] / (4 * cost)


def _symmetric(**market: Any) -> Any:
    return forms.symmetric_orders(**market)[forms.symmetric_conditions(**market)]


CLAIMS = [
    Claim(
        "thm-1",
        lambda: 0.0,
        lambda **market: solved(**market).nash_gap,
        TWO,
        distinct,
        statement="The game has a Nash equilibrium: there are orders with a Nash gap of 0.",
        scale=1.0,
    ),
    Claim(
        "thm-1-bound",
        forms.order_bound,
        _ranges,
        TWO,
        distinct,
        kind=AtMost(tight=False),
        statement="No order of an equilibrium is above M = max(x₁, r·μ/c).",
        samples=12,
    ),
    Claim(
        "thm-2",
        forms.equilibrium_ranges,
        _ranges,
        _SMALL,
        distinct,
        statement="The equilibria are the points where the two best-response curves meet, with the response to 0 "
        "chosen as in Remark 5. Each row is the range of one player's order.",
        erratum=Erratum(
            "counterexample",
            f"{_TIE_NOTE} Remark 5 keeps only the largest of player 1's best orders, "
            "so the curves meet only at (55, 0).",
            witness=_TIED,
            repaired="thm-2-repaired",
            confirmed=EXACTLY,
        ),
        samples=6,
    ),
    Claim(
        "thm-2-repaired",
        forms.equilibrium_ranges,
        _ranges,
        TWO,
        _untied,
        branch=_shape,
        statement="If no Bᵢ of either player equals c/r, the equilibria are the points where the two curves meet.",
    ),
    Claim(
        "thm-3-above-top",
        _quarter,
        _ranges,
        MARKET | {"epsilons": TWO["epsilons"]},
        lambda levels, weights, price, cost: (
            distinct(levels) and 2 * _quarter(levels, weights, price, cost) > max(levels)
        ),
        statement="If c/r < μ/(2x₁), the only equilibrium is q₁ = q₂ = μ·r/(4c), whatever ε₁ and ε₂ are (Remark 6).",
        samples=12,
    ),
    Claim(
        "thm-3",
        _interior,
        game,
        _SMALL,
        lambda **market: _index(**market) is not None,
        kind=Equilibrium(),
        statement="If condition 23 or 24 holds for an index i, then (N¹D², N²D¹)·N¹N²/(N¹D² + N²D¹)² at that i is an "
        "equilibrium. The superscript is the player.",
        erratum=Erratum(
            "counterexample",
            "Condition 24 places the sum of the two orders, but does not make each nonnegative. Where one player's Dᵢ "
            "is negative, the formula gives the other a negative order, and in the game that other is priced out.",
            witness=_PRICED_OUT,
            repaired="thm-3-repaired",
            confirmed=EXACTLY,
        ),
        samples=6,
    ),
    Claim(
        "thm-3-unique",
        lambda **market: _interior(**market)[:, None] * [1, 1],
        _ranges,
        _SMALL,
        lambda **market: _index(**market) is not None and (_interior(**market) > -1e-9).all(),
        statement="Where those two orders are an equilibrium, it is the only one whose total lies between two levels.",
        erratum=Erratum(
            "counterexample",
            f"{_TIE_NOTE} The formula gives only the first of them.",
            witness=_TIED,
            repaired="thm-3-repaired",
            confirmed=EXACTLY,
        ),
        samples=6,
    ),
    Claim(
        "thm-3-repaired",
        lambda **market: forms.interior_orders(**market)[_proper(**market).argmax()][:, None] * [1, 1],
        _ranges,
        TWO,
        lambda **market: distinct(market["levels"]) and _proper(**market).any(),
        branch=lambda **market: "condition 24" if _proper(**market).argmax() else "condition 23",
        statement="If condition 23 or 24 holds for i, and Dᵢ > 0 for both players, "
        "those orders are the only equilibrium.",
    ),
    Claim(
        "thm-3-iff",
        forms.interior_conditions,
        _inside,
        _SMALL,
        distinct,
        statement="Condition 23 or 24 holds for i exactly if some equilibrium has its total in (xᵢ, xᵢ₋₁). So if none "
        "holds, each equilibrium's total is a level. There is one entry for each i, with 1 for true.",
        erratum=Erratum(
            "counterexample",
            "Condition 24 holds for i = 3, but the only equilibrium is (55, 0), whose total is the level x₂.",
            witness=_PRICED_OUT,
            repaired="thm-3-iff-repaired",
            confirmed=EXACTLY,
        ),
        samples=6,
    ),
    Claim(
        "thm-3-iff-repaired",
        _proper,
        _inside,
        TWO,
        _untied,
        branch=lambda **market: "inside a stretch" if _proper(**market).any() else "at a level",
        statement="If no Bᵢ equals c/r: some equilibrium has its total in (xᵢ, xᵢ₋₁) exactly if condition 23 or 24 "
        "holds for i and Dᵢ > 0 for both players. That is so for one i at most.",
    ),
    Claim(
        "remark-6-condition",
        forms.symmetric_conditions,
        lambda epsilon, **market: _inside(epsilons=(epsilon, epsilon), **market),
        ONE,
        distinct,
        statement="For equal ε, the total lies in (xᵢ, xᵢ₋₁) exactly if Nᵢ/(2xᵢ₋₁) + Bᵢ < c/r < Nᵢ/(2xᵢ) + Bᵢ.",
    ),
    Claim(
        "remark-6",
        lambda **market: _symmetric(**market) * [1, 1],
        mirrored,
        ONE,
        lambda **market: distinct(market["levels"]) and _symmetric(**market).size,
        kind=Equilibrium(),
        statement="Then q₁ = q₂ = Nᵢ/(4Dᵢ) is an equilibrium.",
    ),
]
