"""Section 4: the best response."""

from typing import Any

import numpy as np

import nvmodels as nv
from verify import Claim, Erratum, Log, Optimum
from verify.cinfrignini import beliefs, profits
from verify.cinfrignini import equilibria as forms
from verify.cinfrignini.markets import (
    EXACTLY,
    ONE,
    THIRDS,
    THREE_LEVELS,
    contamination,
    distinct,
    mirrored,
)

_REPLY = ONE | {"rival": Log(0.1, 500)}


def _reply(rival: float, **market: Any) -> float:
    return nv.best_response(mirrored(**market), 0, [0, rival])


def _reply_branch(rival: float, **market: Any) -> str:
    total = forms.response_total(rival, **market)
    return "no order" if total <= rival else "at a level" if total in market["levels"] else "inside a stretch"


def _reply_as_printed(rival: float, **market: Any) -> float:
    return max(float(forms.response_total(rival, **market)) * rival**0.5 - rival, 0.0)


def _joins(**market: Any) -> Any:
    """The rival's orders at which the branches of Proposition 4 meet."""
    x, (_, slack, met) = beliefs.reference(market["levels"], market["weights"])[0], profits.coefficients(**market)
    joins = np.append(slack / met * x**2, (slack / met)[1:] * x[:-1] ** 2)
    return joins[joins > 1e-6]


def _jump(**market: Any) -> float:
    played = mirrored(**market)
    sides = np.outer(_joins(**market), [1 - 1e-9, 1 + 1e-9])
    return max(np.ptp([nv.best_response(played, 0, [0, rival]) for rival in pair]) for pair in sides)


def _beyond_top(rival: float, levels: Any, weights: Any, price: float, cost: float) -> float:
    return float(np.sqrt(price * beliefs.reference(levels, weights)[2] * rival / cost))


CLAIMS = [
    Claim(
        "thm-1-last-piece",
        lambda rival, levels, weights, price, cost: _beyond_top(rival, levels, weights, price, cost) - rival,
        _reply,
        _REPLY,
        lambda rival, levels, weights, price, cost: (
            distinct(levels) and _beyond_top(rival, levels, weights, price, cost) >= max(rival, *levels)
        ),
        statement="The piece f₁ peaks at q = √(r·μ·q₋/c) − q₋, which is the best response if q ≥ 0 and q + q₋ ≥ x₁.",
        samples=12,
    ),
    Claim(
        "prop-4i",
        lambda: 0.0,
        _jump,
        ONE,
        distinct,
        statement="The best response is continuous for q₋ > 0: it does not jump where its branches meet.",
        scale=100.0,
        samples=8,
    ),
    Claim(
        "prop-4ii",
        _reply_as_printed,
        _reply,
        _REPLY | THREE_LEVELS,
        lambda rival, **market: distinct(market["levels"]) and _reply_branch(rival, **market) == "inside a stretch",
        statement="For xᵢ²·Dᵢ/Nᵢ < q₋ < xᵢ₋₁²·Dᵢ/Nᵢ, the best response is [√(Nᵢ/Dᵢ)·q₋ − q₋]⁺.",
        erratum=Erratum(
            "misprint",
            "The first-order condition in the proof gives √(q₋·Nᵢ/Dᵢ) − q₋. The root sign has another length in the "
            "proof than in the statement, so the slip is likely the transcription's.",
            witness=THIRDS | {"cost": 12, "epsilon": 0.9, "rival": 40},
            repaired="prop-4ii-repaired",
            confirmed=EXACTLY,
        ),
        samples=6,
    ),
    Claim(
        "prop-4ii-repaired",
        forms.best_response,
        _reply,
        _REPLY,
        distinct,
        branch=_reply_branch,
        statement="The best response is [√(q₋·Nᵢ/Dᵢ) − q₋]⁺ for Dᵢ > 0 and xᵢ²·Dᵢ/Nᵢ < q₋ < xᵢ₋₁²·Dᵢ/Nᵢ. "
        "Between those "
        "intervals it is [xᵢ − q₋]⁺, and above r·μ/c it is 0.",
    ),
    Claim(
        "remark-5",
        forms.monopoly_order,
        lambda levels, weights, price, cost, epsilon: nv.Problem(
            nv.Newsvendor(price, cost), contamination(levels, weights, epsilon)
        ),
        ONE,
        distinct,
        kind=Optimum(),
        statement="Against a rival who orders nothing, the lowest xᵢ with Bᵢ < c/r is a best order.",
        samples=12,
    ),
    Claim(
        "remark-5-limit",
        forms.monopoly_order,
        lambda **market: _reply(1e-9, **market),
        ONE,
        distinct,
        statement="That xᵢ is the limit of the best response as q₋ falls to 0.",
        samples=12,
    ),
]
