"""Section 3.3: the effect of the number of players."""

from typing import Any

import numpy as np

from verify import AtMost, Claim, Decreasing, Increasing, Log, Whole
from verify.shen import totals
from verify.shen.markets import (
    ATTITUDE,
    AVERSE,
    MARKET,
    PRICE,
    averse_game,
    game,
    known,
    solved_profit,
    solved_total,
    terms,
)
from verify.shen.statics import (
    FEW,
    GRADED,
    WARY,
    central_formula,
    solved_offsetting,
    trend,
)


def _solved_limit(**point: Any) -> float:
    """Richardson's extrapolation in 1/n."""
    return np.dot([solved_total(players=players, **point) for players in (200, 400, 800)], [1 / 3, -2, 8 / 3])


CLAIMS = [
    Claim(
        "prop-3",
        program=solved_total,
        over=AVERSE,
        kind=Increasing("players"),
        statement="With DARA or CARA, and IRRA or CRRA, Q* rises with the number of players.",
        samples=FEW,
    ),
    Claim(
        "limit-total",
        lambda law, cost: totals.limit_total(PRICE, cost, known(law).law),
        _solved_limit,
        MARKET | ATTITUDE | {"aversion": Log(0.2, 2)},
        statement="As n grows, Q* tends to the Q∞ with (p − w)·F̄(Q∞) + ∫ (p·x/Q∞ − w)·f(x) dx = 0. The limit is "
        "extrapolated from 200, 400 and 800 players.",
        tolerance=1e-5,
        samples=3,
    ),
    Claim(
        "limit-above-centralised",
        lambda law, cost: totals.limit_total(PRICE, cost, known(law).law),
        lambda law, cost: game(law, cost, 2).centralised().total,
        MARKET,
        kind=AtMost(tight=False),
        statement="Q_c < Q∞.",
        samples=FEW,
    ),
    Claim(
        "one-player",
        central_formula,
        solved_total,
        AVERSE | {"players": 1},
        kind=AtMost(tight=False),
        statement="One risk-averse player orders less than Q_c.",
        samples=FEW,
    ),
    Claim(
        "offsetting-players",
        lambda **point: totals.offsetting_players(*terms(**point)),
        solved_offsetting,
        MARKET | ATTITUDE,
        statement="The players order Q_c together at the real number n_c with A(Q_c, n_c, z₀) = 0.",
        samples=12,
    ),
    Claim(
        "offsetting-threshold",
        lambda players, **point: np.sign(players - totals.offsetting_players(*terms(**point))),
        lambda **point: np.sign(solved_total(**point) - averse_game(**point).centralised().total),
        WARY,
        statement="Q* is below Q_c for n < n_c and above it for n > n_c: Q* − Q_c has the sign of n − n_c.",
        samples=FEW,
    ),
    Claim(
        "offsetting-rises",
        program=solved_offsetting,
        over=MARKET | ATTITUDE | {"family": GRADED["family"]},
        kind=Increasing("aversion"),
        statement="n_c rises with risk aversion.",
        samples=FEW,
    ),
    trend(
        "entry-raises-profit",
        Increasing("players"),
        False,
        WARY | {"aversion": Log(10, 40), "players": Whole(2, 5)},
        "For n < n_c, more players earn more in all.",
        lambda **point: point["players"] * solved_profit(**point),
    ),
    trend(
        "entry-lowers-profit",
        Decreasing("players"),
        True,
        AVERSE,
        "For n > n_c, more players earn less, each and in all.",
        lambda **point: np.multiply([1, point["players"]], solved_profit(**point)),
    ),
]
