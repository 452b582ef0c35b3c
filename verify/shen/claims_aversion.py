"""Section 3.1: the effect of risk aversion."""

from typing import Any

import numpy as np
from scipy.optimize import brentq

from verify import AtLeast, AtMost, Claim, Decreasing, Erratum, Increasing
from verify.shen import conditions, totals
from verify.shen.markets import (
    AVERSE,
    NEUTRAL,
    PRICE,
    attitude,
    game,
    known,
    profit_at,
    solved,
    solved_neutral_total,
    solved_total,
    terms,
)
from verify.shen.statics import (
    CARA,
    FEW,
    GRADED,
    WARY,
    central_formula,
    neutral_formula,
    trend,
)

_TOTALS = NEUTRAL | {"total": (1, 120)}


def _on_side(name: str, kind: Any, below: bool, statement: str, erratum: Erratum | None = None) -> Claim:
    def given(total: float, law: str, cost: float) -> bool:
        return (total < central_formula(law, cost)) == below

    return Claim(name, None, profit_at, _TOTALS, given, kind=kind, statement=statement, erratum=erratum, samples=FEW)


def _swapped(total: float, repaired: str) -> Erratum:
    return Erratum(
        "misprint",
        "The directions read swapped. A concave function rises up to its maximum, as the argument then assumes.",
        witness={"law": "exponential", "cost": 5, "players": 2, "total": total, "total_step": 10},
        repaired=repaired,
        confirmed="the integral in elementary functions, for the exponential law",
    )


def _cara_utility(factor: float, law: str, cost: float, players: int, **taste: Any) -> float:
    """1 − factor·M/(r·(p − w)), at the root of equation 4."""
    total = totals.equilibrium_total(players, *terms(law, cost, **taste))
    rate = attitude(**taste).criterion.aversion
    return 1 - factor * (
        1 - conditions.cara_utility(total, players, PRICE, cost, taste["wealth"], known(law).law, rate)
    )


def _utility(**point: Any) -> float:
    return solved(**point).values[0]


def _gain_over_neutral(law: str, cost: float, players: int, **taste: Any) -> float:
    """The gain over risk-neutral players, with its sign turned if the total is below Q̂₀."""
    total = solved_total(law=law, cost=cost, players=players, **taste)
    gain = profit_at(total, law, cost, players) - profit_at(
        solved_neutral_total(law, cost, players), law, cost, players
    )
    return gain * np.sign(total - totals.matching_total(players, PRICE, cost, known(law).law))


def _solved_matching_total(law: str, cost: float, players: int) -> float:
    played = game(law, cost, 1)
    earned = played.values([solved_neutral_total(law, cost, players)])[0]
    return brentq(lambda total: played.values([total])[0] - earned, 0, played.centralised().total, xtol=1e-9)


CLAIMS = [
    Claim(
        "prop-1",
        program=solved_total,
        over=GRADED,
        kind=Decreasing("aversion"),
        statement="With DARA or CARA, the total Q* falls as the players become more risk-averse.",
        samples=FEW,
    ),
    Claim(
        "neutral-total",
        neutral_formula,
        solved_neutral_total,
        NEUTRAL,
        statement="Risk-neutral players order the total Q₀ with (p − w)·F̄(Q₀) + ∫ (p·(n − 1)·x/(n·Q₀) − "
        "w)·f(x) dx = 0.",
        samples=12,
    ),
    Claim(
        "below-neutral",
        neutral_formula,
        solved_total,
        AVERSE,
        kind=AtMost(tight=False),
        statement="Q* ≤ Q₀.",
        samples=FEW,
    ),
    Claim(
        "expected-profit",
        lambda total, law, cost, players: conditions.expected_profit(total, players, PRICE, cost, known(law).law),
        profit_at,
        _TOTALS,
        statement="When each orders Q/n, each expects the profit EΠ(Q) = (p·E min(X, Q) − w·Q)/n.",
        samples=12,
    ),
    Claim(
        "expected-profit-concave",
        lambda: 0.0,
        lambda total, other, **market: np.dot(
            [profit_at(each, **market) for each in (total, (total + other) / 2, other)], [-0.5, 1, -0.5]
        ),
        _TOTALS | {"other": _TOTALS["total"]},
        kind=AtLeast(),
        statement="EΠ is concave in Q: midway between two totals it is at least the mean of the two.",
        scale=1.0,
        samples=FEW,
    ),
    Claim(
        "centralised-total",
        central_formula,
        lambda law, cost, players: game(law, cost, players).centralised().total,
        NEUTRAL,
        statement="EΠ is highest at Q_c = F⁻¹((p − w)/p), which is the centralised total.",
        samples=12,
    ),
    _on_side(
        "profit-below",
        Decreasing("total"),
        True,
        "Section 3.1: the expected profit EΠ falls for Q < Q_c.",
        _swapped(10, "profit-below-repaired"),
    ),
    _on_side("profit-below-repaired", Increasing("total"), True, "EΠ rises for Q < Q_c."),
    _on_side(
        "profit-above",
        Increasing("total"),
        False,
        "Section 3.1: the expected profit EΠ rises for Q > Q_c.",
        _swapped(50, "profit-above-repaired"),
    ),
    _on_side("profit-above-repaired", Decreasing("total"), False, "EΠ falls for Q > Q_c."),
    Claim(
        "neutral-above-centralised",
        central_formula,
        solved_neutral_total,
        NEUTRAL,
        kind=AtLeast(tight=False),
        statement="Q₀ > Q_c.",
        samples=12,
    ),
    Claim(
        "matching-total",
        lambda law, cost, players: totals.matching_total(players, PRICE, cost, known(law).law),
        _solved_matching_total,
        NEUTRAL,
        statement="Some Q̂₀ between 0 and Q_c has EΠ(Q̂₀) = EΠ(Q₀).",
        samples=FEW,
    ),
    Claim(
        "moderate-aversion-pays",
        lambda: 0.0,
        _gain_over_neutral,
        WARY,
        kind=AtLeast(tight=False),
        statement="Risk-averse players earn more than risk-neutral ones if Q* > Q̂₀, and less if Q* < Q̂₀: "
        "the gain times "
        "the sign of Q* − Q̂₀ is not negative.",
        scale=1.0,
        samples=FEW,
    ),
    trend("aversion-raises-profit", Increasing("aversion"), True, WARY, "While Q* > Q_c, aversion raises EΠ(Q*)."),
    trend("aversion-lowers-profit", Decreasing("aversion"), False, WARY, "Once Q* < Q_c, aversion lowers EΠ(Q*)."),
    Claim(
        "cor-1",
        program=_utility,
        over=CARA,
        kind=Increasing("aversion"),
        statement="With u(z) = 1 − exp(−r·z), the expected utility at the equilibrium rises with r.",
        samples=FEW,
    ),
    Claim(
        "cor-1-utility",
        lambda **point: _cara_utility(PRICE, **point),
        _utility,
        CARA,
        statement="From the proof: the expected utility at the equilibrium is 1 − p·M(Q*)/(r·(p − w)), where "
        "M(Q) = ∫ (p − p·(n − 1)·x/(n·Q))·u′·f(x) dx.",
        erratum=Erratum(
            "misprint",
            "M as it is defined already holds the factor p, which the last line of the proof applies again. The "
            "corollary is not affected.",
            witness={
                "law": "exponential",
                "cost": 5,
                "players": 2,
                "family": "exponential",
                "aversion": 5,
                "wealth": 0,
            },
            repaired="cor-1-utility-repaired",
            confirmed="SciPy's adaptive quadrature of equation 1",
        ),
        samples=4,
    ),
    Claim(
        "cor-1-utility-repaired",
        lambda **point: _cara_utility(1, **point),
        _utility,
        CARA,
        statement="The expected utility at the equilibrium is 1 − M(Q*)/(r·(p − w)).",
        samples=FEW,
    ),
]
