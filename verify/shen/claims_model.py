"""Section 2: expected utility, the best response and the symmetric equilibrium."""

from typing import Any

import numpy as np

import nvmodels as nv
from verify import AtLeast, Choice, Claim, Erratum, Log
from verify.shen import conditions, totals
from verify.shen.markets import (
    ATTITUDE,
    AVERSE,
    MARKET,
    MEAN,
    PRICE,
    attitude,
    averse_game,
    game,
    known,
    solved,
    solved_total,
    terms,
)

# Expected utility keeps the digits that a second difference needs only at a moderate aversion.
_MODERATE = {"aversion": Choice(0.5, 2), "wealth": (500, 1000)}
_PLAY = MARKET | ATTITUDE | _MODERATE | {"order": (5, 30), "rivals": (0, 100)}
_REPLY = MARKET | ATTITUDE | {"wealth": Log(600, 3000), "rivals": Log(1, 400)}
_CARA = {"law": "exponential", "cost": 5, "family": "exponential", "aversion": 1, "wealth": 600}
_STEP = 0.005  # of the total, for differences
_QUADRATURE = "SciPy's adaptive quadrature of equation 1"


def _utilities(orders: Any, rivals: float, **taste: Any) -> Any:
    """One player's expected utility at each order, against a risk-neutral rival."""
    first, rival = averse_game(players=1, **taste).players[0], game(taste["law"], taste["cost"], 2).players[1]
    played = nv.ProportionalGame([first, rival])
    return np.array([played.values([order, rivals])[0] for order in orders])


def _derivative(degree: int, order: float, rivals: float, **taste: Any) -> float:
    step = _STEP * order**0.5 * (order + rivals) ** 0.5
    weights = np.array([[1, -8, 0, 8, -1], [-1, 16, -30, 16, -1]])[degree - 1]
    slope = _utilities(order + step * np.arange(-2, 3), rivals, **taste) @ weights / (12 * step**degree)
    return float(slope / _unit(**taste))


def _unit(law: str, cost: float, family: str, aversion: float, wealth: float) -> float:
    """u′(z₀), by which utility is turned into money."""
    return attitude(family, aversion, wealth).marginal(wealth)


def _curvature(order: float, rivals: float, printed: bool, **taste: Any) -> float:
    bend = attitude(taste["family"], taste["aversion"], taste["wealth"]).bend
    form = conditions.curvature_terms if printed else conditions.utility_curvature
    return np.sum(form(order, rivals, *terms(**taste), bend)) / _unit(**taste)  # type: ignore[call-arg]


def _expected_utility(order: float, rivals: float, **taste: Any) -> float:
    utility = attitude(taste["family"], taste["aversion"], taste["wealth"]).utility
    return conditions.expected_utility(order, rivals, *terms(**taste)[:-1], utility)  # type: ignore[call-arg]


def _sales_by_density(order: float, rivals: float, law: str) -> float:
    """E min(Xᵢ, q) = q − ∫ (q − x)·fᵢ(x) dx."""
    nodes, weights = np.polynomial.legendre.leggauss(60)
    x = order * (nodes + 1) / 2
    return order - order / 2 * weights @ ((order - x) * conditions.allocated_density(x, order, rivals, known(law).law))


def _reply(rivals: float, **taste: Any) -> float:
    return nv.best_response(averse_game(players=2, **taste), 0, [0, rivals])


def _one_sided_slope(order: float, rivals: float, **taste: Any) -> float:
    """The slope of expected utility, in money, from the side on which orders are surely allowed."""
    step = -1e-4 * order or 1e-3
    values = _utilities(order + step * np.arange(3), rivals, **taste)
    return float(values @ [-1.5, 2, -0.5] / step / _unit(**taste))


def _enters(rivals: float, law: str, cost: float) -> bool:
    return conditions.expected_profit(rivals, 1, PRICE, cost, known(law).law) > 0


CLAIMS = [
    Claim(
        "allocated-density",
        _sales_by_density,
        lambda order, rivals, law: (game(law, 1, 2).values([order, rivals])[0] + order) / PRICE,
        {name: _PLAY[name] for name in ("law", "order", "rivals")},
        statement="A player's demand has the density (Q/q)·f(x·Q/q), which gives its expected sales.",
        samples=12,
    ),
    Claim(
        "eq-1",
        _expected_utility,
        lambda order, rivals, **taste: _utilities([order], rivals, **taste)[0],
        _PLAY,
        statement="U = ∫ u(z₀ + p·x·q/Q − w·q)·f(x) dx from 0 to Q, plus u(z₀ + (p − w)·q)·F̄(Q).",
    ),
    Claim(
        "lemma-2.1-concave",
        lambda: 0.0,
        lambda order, other, rivals, **taste: (
            _utilities([order, (order + other) / 2, other], rivals, **taste) @ [-0.5, 1, -0.5] / _unit(**taste)
        ),
        _PLAY | {"other": _PLAY["order"]},
        kind=AtLeast(),
        statement="U is concave in the player's order: midway between two orders it is at least the mean of the two.",
        scale=1.0,
        samples=12,
    ),
    Claim(
        "lemma-2.1-slope",
        lambda order, rivals, **taste: conditions.utility_slope(order, rivals, *terms(**taste)) / _unit(**taste),
        lambda **point: _derivative(1, **point),
        _PLAY,
        statement="dU/dq = (p − w)·F̄(Q)·u′(z₀ + (p − w)·q) + ∫ u′·(p·Q₋·x/Q² − w)·f(x) dx. "
        "It is shown in units of u′(z₀).",
        scale=PRICE,
        samples=8,
    ),
    Claim(
        "lemma-2.1-curvature",
        lambda **point: _curvature(printed=True, **point),
        lambda **point: _derivative(2, **point),
        _PLAY,
        statement="From the proof: d²U/dq² has four terms, of which the last is −(2p/Q³)·∫ u′·x·f(x) dx. "
        "It is shown in units of u′(z₀).",
        erratum=Erratum(
            "misprint",
            "The last term reads without the factor Q₋, the rivals' total. Its sign, and so the lemma's concavity, "
            "is not affected.",
            witness=_CARA | {"order": 20, "rivals": 30},
            repaired="lemma-2.1-curvature-repaired",
            confirmed=f"a second difference of {_QUADRATURE}",
        ),
        samples=4,
    ),
    Claim(
        "lemma-2.1-curvature-repaired",
        lambda **point: _curvature(printed=False, **point),
        lambda **point: _derivative(2, **point),
        _PLAY,
        statement="The last term of d²U/dq² is −(2p·Q₋/Q³)·∫ u′·x·f(x) dx.",
        tolerance=1e-5,
        scale=0.05,
        samples=8,
    ),
    Claim(
        "lemma-2.1",
        lambda: 0.0,
        lambda rivals, **taste: _one_sided_slope(_reply(rivals, **taste), rivals, **taste),
        _REPLY | _MODERATE,
        statement="For any orders of the rivals, the best order meets equation 2: there dU/dq = 0, in units of u′(z₀).",
        erratum=Erratum(
            "counterexample",
            "If the rivals order so much that p·E min(X/Q₋, 1) < w, then U falls from the start. The best order is 0, "
            "and its slope is negative. The symmetric equilibrium is not affected.",
            witness=_CARA | {"rivals": 200},
            repaired="lemma-2.1-repaired",
            confirmed=f"{_QUADRATURE} on a grid of orders",
        ),
        tolerance=1e-4,
        scale=PRICE,
        samples=4,
    ),
    Claim(
        "lemma-2.1-repaired",
        lambda rivals, **taste: (
            totals.best_response(rivals, *terms(**taste)) if _enters(rivals, taste["law"], taste["cost"]) else 0.0
        ),
        _reply,
        _REPLY,
        branch=lambda rivals, law, cost: "orders" if _enters(rivals, law, cost) else "stays out",
        statement="For a wealth that covers any loss, the best order is the root of equation 2 if p·E min(X/Q₋, "
        "1) > w, "
        "and else it is 0.",
        scale=1.0,
        samples=12,
    ),
    Claim(
        "thm-2.2",
        lambda: 0.0,
        lambda players, **taste: solved(players=players, **taste).nash_gap / _unit(**taste),
        AVERSE | _MODERATE,
        statement="The game has a Nash equilibrium: there are orders with a Nash gap of 0, in units of u′(z₀).",
        scale=1.0,
        samples=8,
    ),
    Claim(
        "thm-2.3",
        lambda players, **taste: totals.equilibrium_total(players, *terms(**taste)),
        solved_total,
        AVERSE,
        lambda players, wealth: wealth > PRICE * MEAN / players,
        statement="With DARA or CARA, the total of the symmetric equilibrium is the root of A(Q, n, z₀) = 0. "
        "The samples have z₀ > p·E[X]/n, so that the utility's domain limits no order.",
        samples=16,
    ),
    Claim(
        "unique",
        lambda players, **taste: totals.equilibrium_total(players, *terms(**taste)) / players,
        lambda **point: solved(**point).order_ranges,
        AVERSE,
        statement="Section 4: no other equilibrium exists, so each player's lowest and highest order are both Q*/n.",
        samples=8,
    ),
]
