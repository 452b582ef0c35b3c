"""Section 3.2: the effect of wealth."""

from typing import Any

import numpy as np
from scipy.optimize import brentq

import nvmodels as nv
from verify import AtMost, Choice, Claim, Decreasing, Erratum, Increasing, Log
from verify.shen import totals
from verify.shen.markets import (
    MEAN,
    NEUTRAL,
    PRICE,
    attitude,
    game,
    known,
    solved_total,
    terms,
)
from verify.shen.statics import (
    CARA,
    DARA,
    FEW,
    WARY,
    central_formula,
    excess,
    neutral_formula,
    solved_offsetting,
    trend,
)

_POOR = NEUTRAL | {"family": Choice("power"), "aversion": Log(1, 40)}


def _wealth_formula(law: str, cost: float, players: int, **taste: Any) -> float:
    return totals.offsetting_wealth(players, PRICE, cost, known(law).law, attitude(wealth=1, **taste).marginal)


def _solved_wealth(law: str, cost: float, players: int, **taste: Any) -> float:
    def missing(logarithm: float) -> float:
        return solved_offsetting(law=law, cost=cost, wealth=np.exp(logarithm), **taste) - players

    return np.exp(brentq(missing, np.log(PRICE * MEAN / players), np.log(1e5), xtol=1e-8))


def _shifted_log_total(law: str, cost: float, players: int, shift: float) -> float:
    """Q* for u(z) = ln(shift + z) and z₀ = 0."""
    return float(nv.equilibrium(game(law, cost, players, nv.Utility("log", wealth=shift))).orders.sum())


CLAIMS = [
    Claim(
        "prop-2-dara",
        program=solved_total,
        over=DARA,
        kind=Increasing("wealth"),
        statement="With DARA, Q* rises with the wealth z₀.",
        samples=FEW,
    ),
    Claim(
        "prop-2-cara",
        lambda players, wealth, **taste: totals.equilibrium_total(players, *terms(wealth=0, **taste)),
        solved_total,
        CARA | {"wealth": (0, 3000)},
        statement="With CARA, Q* does not depend on z₀: it is the root of A(Q, n, 0) = 0.",
        samples=FEW,
    ),
    Claim(
        "wealth-limit",
        neutral_formula,
        solved_total,
        DARA | {"wealth": 1e12},
        statement="If absolute aversion falls to 0, Q* tends to Q₀ as z₀ grows. It is tried at z₀ = 10¹².",
        samples=FEW,
    ),
    Claim(
        "wealth-threshold",
        central_formula,
        _shifted_log_total,
        NEUTRAL | {"shift": Log(300, 3000)},
        kind=AtMost(tight=False),
        statement="Section 3.2: if absolute aversion falls to 0, some wealth z₀* gives Q* = Q_c. The model has z₀ ≥ 0 "
        "and Q* rises with z₀, so that needs Q* ≤ Q_c at z₀ = 0. It is tried on u(z) = ln(shift + z).",
        erratum=Erratum(
            "counterexample",
            "If aversion is already mild at z₀ = 0, then Q* is above Q_c at every z₀ ≥ 0, and more wealth only lowers "
            "the expected profit. Proposition 2 is not affected.",
            witness={"law": "exponential", "cost": 5, "players": 2, "shift": 1000},
            repaired="wealth-threshold-repaired",
            confirmed="SciPy's adaptive quadrature of equation 1, which still rises with a player's order at Q_c",
        ),
        samples=4,
    ),
    Claim(
        "wealth-threshold-repaired",
        _wealth_formula,
        _solved_wealth,
        _POOR,
        lambda **point: excess(wealth=PRICE * MEAN / point["players"], **point) < 0,
        statement="If also Q* < Q_c at some wealth, here p·E[X]/n, then Q* = Q_c at the root z₀* of A(Q_c, n, z₀) = 0.",
        samples=4,
    ),
    trend("wealth-raises-profit", Increasing("wealth"), False, WARY | _POOR, "Below z₀*, wealth raises EΠ(Q*)."),
    trend("wealth-lowers-profit", Decreasing("wealth"), True, DARA, "Above z₀*, wealth lowers EΠ(Q*)."),
]
