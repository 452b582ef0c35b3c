"""The paper's games as programs, the ranges that its claims are tried on, and its examples."""

from collections.abc import Callable
from typing import Any

import numpy as np

import nvmodels as nv
from verify.ranges import Vector

DEMAND = {"levels": Vector(4, (1, 100)), "weights": Vector(4, (0.05, 1))}
THREE_LEVELS = {"levels": Vector(3, (1, 100)), "weights": Vector(3, (0.05, 1))}  # for a short counterexample
MARKET = DEMAND | {"price": 20, "cost": (1, 19)}
ONE = MARKET | {"epsilon": (0, 1)}
TWO = MARKET | {"epsilons": Vector(2, (0, 1))}

THIRDS: dict[str, Any] = {"levels": [100, 50, 30], "weights": [1, 1, 1]}
EXAMPLE_1: dict[str, Any] = THIRDS | {"price": 5, "cost": 3, "epsilons": (0.9, 0.9)}
_FIVE = {"levels": [100, 80, 30, 20, 5], "weights": [2, 4, 2, 1, 1]}
EXAMPLE_2: dict[str, Any] = _FIVE | {"price": 10, "cost": 6, "epsilons": (0.9, 0.9)}
EXAMPLE_3: dict[str, Any] = THIRDS | {"price": 2, "cost": 1, "epsilons": (0.2, 0.9)}
DOUBTS = (0, 0.2, 0.4, 0.6, 0.8, 1)  # player 1's ε in Example 6

EXACTLY = "the players' profits in exact fractions, on a grid of orders that holds every kink"


def distinct(levels: Any) -> bool:
    return len(set(levels)) == len(levels)


def contamination(levels: Any, weights: Any, epsilon: float) -> nv.Contamination:
    return nv.Contamination(levels, np.divide(weights, np.sum(weights)), epsilon, "mean-preserving")


def game(levels: Any, weights: Any, price: float, cost: float, epsilons: Any) -> nv.ProportionalGame:
    shop, sets = nv.Newsvendor(price, cost), {each: contamination(levels, weights, each) for each in set(epsilons)}
    return nv.ProportionalGame(nv.Player(f"player {j}", shop, sets[each]) for j, each in enumerate(epsilons, 1))


def mirrored(levels: Any, weights: Any, price: float, cost: float, epsilon: float) -> nv.ProportionalGame:
    """The game of two like players. One player's profit does not depend on the other's ε."""
    return game(levels, weights, price, cost, (epsilon, epsilon))


def solved(levels: Any, weights: Any, price: float, cost: float, epsilons: Any) -> Any:
    return nv.equilibrium(game(levels, weights, price, cost, epsilons))


def example_6(price: float, cost: float, doubt: float) -> nv.ProportionalGame:
    return game(**THIRDS, price=price, cost=cost, epsilons=(doubt, 0.1))


def profit_curve(played: nv.ProportionalGame, rival: float, player: int = 0) -> Callable[[Any], Any]:
    """One player's lower expected profit as a function of its own order."""
    return np.vectorize(lambda order: played.values(np.roll([order, rival], player))[player], otypes=[float])


def table_row(played: nv.ProportionalGame) -> dict[str, Any]:
    """A row of Table 1 or 2. Each entry is a pair: its lowest and highest value over the equilibria."""
    found: Any = nv.equilibrium(played)
    first, second = found.order_ranges
    total = np.array(found.total_range)
    return {"q₁": first, "q₂": second, "q₁ + q₂": total, "β₁": first / total, "β₂": second / total}
