"""What the claims of Section 3 share."""

from typing import Any

from verify import Choice, Claim, Log
from verify.shen import conditions, totals
from verify.shen.markets import (
    AVERSE,
    PRICE,
    averse_game,
    known,
    solved_profit,
    terms,
)

FEW = 5  # samples, where each takes an equilibrium or several
GRADED = AVERSE | {"family": Choice("exponential", "power")}
CARA = AVERSE | {"family": Choice("exponential"), "wealth": (0, 100)}
DARA = AVERSE | {"family": Choice("log", "power")}
WARY = GRADED | {"aversion": Log(1, 40)}


def central_formula(law: str, cost: float) -> float:
    return totals.centralised_total(PRICE, cost, known(law).law)


def neutral_formula(law: str, cost: float, players: int) -> float:
    return totals.neutral_total(players, PRICE, cost, known(law).law)


def excess(law: str, cost: float, players: int, **taste: Any) -> float:
    """A(Q_c, n, z₀), which has the sign of Q* − Q_c."""
    return conditions.balance(central_formula(law, cost), players, *terms(law, cost, **taste))


def solved_offsetting(**point: Any) -> float:
    return averse_game(players=2, **point).offsetting_players()


def trend(name: str, kind: Any, above: bool, over: Any, statement: str, program: Any = solved_profit) -> Claim:
    """A claim of monotonicity on one side of Q* = Q_c."""

    def given(**point: Any) -> bool:
        return excess(**point) > 0 if above else excess(**point) < 0

    return Claim(name, None, program, over, given, kind=kind, statement=statement, samples=FEW)
