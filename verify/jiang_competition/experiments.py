"""The numerical experiments of section 7 and of the appendix, solved again."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

import nvmodels as nv
from verify.jiang_competition.markets import ABSOLUTE, RELATIVE, Market, market

METHODS = {"Exp-Rev": None, "Abs-Reg": ABSOLUTE, "Rel-Reg": RELATIVE, "Maximin": "maximin"}
MEASURES = {
    "Solution": "orders",
    "ExpRev": "expected_profit",
    "AbsReg": "absolute_regret",
    "RelReg": "relative_regret",
    "WorstRev": "worst_profit",
    "WorstAbsReg": "worst_absolute_regret",
    "WorstRelReg": "worst_relative_regret",
}
EXAMPLES: tuple[dict[str, float], ...] = (
    {},
    {"p": 40},
    {"B": 120},
    {"o": 0.1},
    {"o": 1.0},
    {"p": 15, "o": 0.95},
)  # Table 1


def alike(**changes: float) -> Market:
    """Example 1, with changes for both shops."""
    return market(**{"A": 20, "B": 70, "p": 20, "c": 10, "o": 0.5, "N": 2} | changes)


def unlike(**changes: float) -> Market:
    """Example 1, with changes for one shop."""
    return market(**{"A": 20, "B1": 70, "B2": 70, "p1": 20, "p2": 20, "c": 10, "o12": 0.5, "o21": 0.5} | changes)


def truncated_normal(m: Market) -> list[Any]:
    """Normal laws about the middle of each range, with a deviation of 0.4 times that middle, cut off at its ends."""
    from scipy.stats import truncnorm

    middles = (m.A + m.B) / 2
    reaches = (m.B - middles) / (0.4 * middles)
    return [truncnorm(-reach, reach, middle, 0.4 * middle) for reach, middle in zip(reaches, middles, strict=True)]


def compared(m: Market, laws: Sequence[Any], methods: Sequence[str] = tuple(METHODS)) -> Any:
    """An array by method, measure and shop: each method's equilibrium, judged under the laws."""
    informed = m.game(laws=laws)
    games = [informed if (criterion := METHODS[method]) is None else m.game(criterion) for method in methods]
    judged = [informed.performance(nv.equilibrium(game).orders) for game in games]
    return np.array([[getattr(each, measure) for measure in MEASURES.values()] for each in judged])


@cache
def table_2() -> Any:
    """An array with a row for each example and method, and a column for each measure."""
    markets = [alike(**changes) for changes in EXAMPLES]
    return np.concatenate([compared(m, m.uniform())[..., 0] for m in markets])
