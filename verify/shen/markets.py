"""The paper's game as a program, and the laws and utilities that its claims are tried on."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

import nvmodels as nv
from verify.ranges import Choice, Log, Whole
from verify.shen.conditions import Function

PRICE = 10.0
MEAN = 50.0  # of each law

MARKET = {"law": Choice("exponential", "gamma", "weibull"), "cost": (2, 8)}
NEUTRAL = MARKET | {"players": Whole(2, 8)}
# No order of an equilibrium costs more than PRICE·MEAN/2, so these wealths stay inside each utility's domain.
ATTITUDE = {"family": Choice("exponential", "log", "power"), "aversion": Log(0.2, 20), "wealth": Log(300, 3000)}
AVERSE = NEUTRAL | ATTITUDE


@dataclass(frozen=True)
class Attitude:
    """A utility for the program, and the same as formulas for u, u′ and u″."""

    criterion: nv.Utility
    utility: Function
    marginal: Function
    bend: Function


@cache
def known(law: str) -> nv.Distribution:
    import scipy.stats

    laws = {
        "exponential": scipy.stats.expon(scale=MEAN),
        "gamma": scipy.stats.gamma(4, scale=MEAN / 4),
        "weibull": scipy.stats.weibull_min(2, scale=2 * MEAN / np.sqrt(np.pi)),
    }
    return nv.Distribution(laws[law])


def attitude(family: str, aversion: float, wealth: float) -> Attitude:
    """`aversion` is relative: to the market's mean revenue for "exponential", and to wealth for "power"."""
    if family == "exponential":
        rate = aversion / (PRICE * MEAN)
        criterion = nv.Utility(family, aversion=rate, wealth=wealth)
        return Attitude(
            criterion,
            lambda z: -np.expm1(-rate * z),
            lambda z: rate * np.exp(-rate * z),
            lambda z: -(rate**2) * np.exp(-rate * z),
        )
    power = 1.0 if family == "log" else aversion
    return Attitude(
        nv.Utility("power", aversion=power, wealth=wealth),
        np.log if power == 1 else lambda z: z ** (1 - power) / (1 - power),
        lambda z: np.exp(-power * np.log(z)),
        lambda z: -power * z ** (-power - 1),
    )


def game(law: str, cost: float, players: int, criterion: Any = "maximin") -> nv.ProportionalGame:
    shop = nv.Newsvendor(PRICE, cost)
    return nv.ProportionalGame(nv.Player(f"player {i + 1}", shop, known(law), criterion) for i in range(players))


def averse_game(
    law: str, cost: float, players: int, family: str, aversion: float, wealth: float
) -> nv.ProportionalGame:
    return game(law, cost, players, attitude(family, aversion, wealth).criterion)


def solved(law: str, cost: float, players: int, family: str, aversion: float, wealth: float) -> nv.Equilibrium:
    return nv.equilibrium(averse_game(law, cost, players, family, aversion, wealth))


def solved_total(**point: Any) -> float:
    return float(solved(**point).orders.sum())


def solved_neutral_total(law: str, cost: float, players: int) -> float:
    return float(nv.equilibrium(game(law, cost, players)).orders.sum())


def profit_at(total: float, law: str, cost: float, players: int) -> float:
    """One player's expected profit, when all order alike."""
    return float(game(law, cost, players).profits([total / players] * players)[0])


def solved_profit(law: str, cost: float, players: int, **taste: Any) -> float:
    return profit_at(solved_total(law=law, cost=cost, players=players, **taste), law, cost, players)


def terms(law: str, cost: float, family: str, aversion: float, wealth: float) -> tuple[Any, ...]:
    """The last arguments of most closed forms: price, cost, wealth, law and u′."""
    return PRICE, cost, wealth, known(law).law, attitude(family, aversion, wealth).marginal
