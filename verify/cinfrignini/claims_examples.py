"""Examples 1 to 6, with Tables 1 and 2."""

from typing import Any

import numpy as np
from scipy.optimize import brentq

import nvmodels as nv
from verify import Certified, Claim, Decreasing, Equal, Equilibrium, Erratum, Increasing, Whole
from verify.cinfrignini.markets import (
    DOUBTS,
    EXAMPLE_1,
    EXAMPLE_2,
    EXAMPLE_3,
    contamination,
    example_6,
    game,
    solved,
    table_row,
)

_PIECES_1 = [(2, 0), (-31 / 42, 575 / 7), (-19 / 21, 1900 / 21), (-3, 300)]
_PIECES_2 = [
    (4, 0),
    (3 / 19, 365 / 19),
    (11 / 190, 403 / 19),
    (-27 / 190, 517 / 19),
    (-103 / 190, 1125 / 19),
    (-6, 605),
]
_PIECES_3 = [(-31 / 105, 1040 / 21), (-1, 120), (-2 / 21, 230 / 7), (-17 / 105, 760 / 21), (-1, 120)]
_CANDIDATES = [5625 / 206, 2585 / 54, -2015 / 22, -365 / 12]
_TABLE_1 = [
    [39.995, 40.904, 80.899, 0.494, 0.506],
    [41.929, 40.903, 82.832, 0.506, 0.494],
    [44.368, 40.839, 85.207, 0.521, 0.479],
    [47.535, 40.661, 88.196, 0.539, 0.461],
    [51.805, 40.267, 92.072, 0.563, 0.437],
    [57.852, 39.445, 97.297, 0.595, 0.405],
]
_TABLE_2 = [
    [21.717, 24.885, 46.602, 0.466, 0.534],
    [17.523, 24.337, 41.860, 0.419, 0.581],
    [14.984, 23.725, 38.709, 0.387, 0.613],
    [13.296, 23.168, 36.464, 0.365, 0.635],
    [12.098, 22.684, 34.782, 0.348, 0.652],
]
_TABLE_2_SEGMENT = [[25, 29.167], [20.833, 25], [50, 50], [0.5, 0.583], [0.417, 0.5]]
_ROW = {"row": Whole(0, len(DOUBTS) - 1)}


def _fitted(example: dict[str, Any], player: int = 0) -> Any:
    """The (a, b) with profit = a·q + b·β on each stretch of totals, from the lowest up, by two solves on each."""
    played, edges = game(**example), [0, *sorted(example["levels"]), 2 * max(example["levels"])]
    totals = np.linspace(edges[:-1], edges[1:], 4)[1:3].T
    values = [[2 * played.values([total / 2] * 2)[player] for total in pair] for pair in totals]
    return np.array([np.polyfit(pair, heights, 1) for pair, heights in zip(totals, values, strict=True)])


def _mean_and_alpha(example: dict[str, Any]) -> list[float]:
    doubted = contamination(example["levels"], example["weights"], 1)
    return [nv.bound(payoff, doubted).lower for payoff in (lambda d: d, lambda d: d == 100)]


def _candidates() -> Any:
    """Where two like players' slopes would vanish, if each stretch's piece applied at every total."""
    slopes, weights = _fitted(EXAMPLE_2)[:0:-1].T
    return -weights / (4 * slopes)


def _cost_ratio(total: float) -> float:
    """The c/r at which the total of Example 3 is this one."""
    return brentq(lambda ratio: solved(**EXAMPLE_3 | {"cost": 2 * ratio}).orders.sum() - total, 0.45, 0.65, xtol=1e-7)


def _table(price: float, cost: float, doubts: Any) -> Any:
    return np.array([list(table_row(example_6(price, cost, doubt)).values()) for doubt in doubts])


def _twice(printed: Any) -> Any:
    return np.repeat(np.array(printed)[..., None], 2, axis=-1)


def _trend(name: str, price: float, cost: float, kind: Any, columns: list[str], statement: str) -> Claim:
    def program(row: int) -> Any:
        found = table_row(example_6(price, cost, DOUBTS[row]))
        return [found[column] for column in columns]

    setting = f"With r = {price}, c = {cost} and ε₂ = 0.1, as ε₁ goes through 0, 0.2, …, 1, "
    return Claim(name, program=program, over=_ROW, kind=kind("row"), statement=setting + statement, samples=8)


CLAIMS = [
    Claim(
        "example-1",
        lambda: [[60, 3 / 7], _PIECES_1],
        lambda: [_mean_and_alpha(EXAMPLE_1), _fitted(EXAMPLE_1)],
        statement="In Examples 1 and 5, μ = 60, α = 3/7, and the pieces of the profit are 2q, −(31/42)·q + (575/7)·β, "
        "−(19/21)·q + (1900/21)·β and −3q + 300β.",
    ),
    Claim(
        "example-2-pieces",
        lambda: [[60.5, 111 / 190], _PIECES_2],
        lambda: [_mean_and_alpha(EXAMPLE_2), _fitted(EXAMPLE_2)],
        statement="In Example 2, μ = 60.5, α = 111/190, and the six pieces of the profit are as printed, from 4q to "
        "−6q + 605β.",
    ),
    Claim(
        "example-2",
        lambda: [[35, 45], [40, 40]],
        lambda: game(**EXAMPLE_2),
        kind=Equilibrium(),
        statement="Both (35, 45) and (40, 40) are equilibria.",
    ),
    Claim(
        "example-2-profits",
        lambda: [[2107 / 304, 2709 / 304], [301 / 38, 301 / 38]],
        lambda: [game(**EXAMPLE_2).values(orders) for orders in ([35, 45], [40, 40])],
        statement="Their profits are (2107/304, 2709/304) and (301/38, 301/38).",
    ),
    Claim(
        "example-3-pieces",
        lambda: _PIECES_3,
        lambda: np.vstack([_fitted(EXAMPLE_3)[2:], _fitted(EXAMPLE_3, 1)[1:]]),
        statement="In Example 3 the pieces are −(31/105)·q + (1040/21)·β and −q + 120β for player 1, and −(2/21)·q + "
        "(230/7)·β, −(17/105)·q + (760/21)·β and −q + 120β for player 2.",
    ),
    Claim(
        "example-3-condition",
        lambda: [4900 / 9890, 5934 / 9890],
        lambda: [_cost_ratio(100 - 1e-6), _cost_ratio(50 + 1e-6)],
        kind=Equal(decimals=4),
        statement="The total lies in (50, 100) for c/r from 4900/9890 to 5934/9890. The fractions are approximations.",
    ),
    Claim(
        "example-3",
        lambda: [_twice([9408 / 229, 3668 / 67]), [3929 / 41], [3477 / 382, 6331 / 536]],
        lambda: [(found := solved(**EXAMPLE_3)).order_ranges, [found.orders.sum()], found.values],
        statement="The only equilibrium is (9408/229, 3668/67), with the total 3929/41 and the profits 3477/382 and "
        "6331/536. The fractions are approximations, good to five digits.",
        tolerance=1e-5,
    ),
    Claim(
        "example-4-candidates",
        lambda: [605 / 204, *_CANDIDATES],
        _candidates,
        statement="In Example 4, equation 25 gives 605/204, 5625/206, 2585/54, −2015/22 and −365/12 for i = 1, …, 5.",
        erratum=Erratum(
            "misprint",
            "For i = 1 the value is μ·r/(4c) = 605/24. The example's conclusion is not affected.",
            repaired="example-4-candidates-repaired",
            confirmed="μ·r/(4c) in exact fractions",
        ),
    ),
    Claim(
        "example-4-candidates-repaired",
        lambda: [605 / 24, *_CANDIDATES],
        _candidates,
        statement="In Example 4, equation 25 gives 605/24, 5625/206, 2585/54, −2015/22 and −365/12 for i = 1, …, 5.",
    ),
    Claim(
        "example-4",
        lambda: [[33.42, 46.58], [46.58, 33.42]],
        lambda: solved(**EXAMPLE_2).vertices(),
        kind=Equal(decimals=2),
        statement="The equilibria are the segment q₁ + q₂ = 80 with q₁ from 33.42 to 46.58.",
    ),
    Claim(
        "example-5",
        lambda: 25,
        lambda: solved(**EXAMPLE_1).order_ranges,
        statement="The only equilibrium of Example 5 is (25, 25), whose total is the level 50.",
    ),
    Claim(
        "table-1",
        lambda: _twice(_TABLE_1),
        lambda: _table(2, 1, DOUBTS),
        kind=Equal(decimals=3),
        statement="Table 1: the one equilibrium, its total and its shares, for r = 2, c = 1, ε₂ = 0.1 and six ε₁.",
    ),
    Claim(
        "table-2",
        lambda: Certified([_TABLE_2_SEGMENT, *_twice(_TABLE_2)], _twice([0, 0, 0.0005, 0, 0])),
        lambda: _table(4, 3, DOUBTS),
        kind=Equal(decimals=3),
        statement="Table 2: the same for r = 4 and c = 3, with a segment of equilibria at ε₁ = 0. A printed "
        "total is the sum of two rounded orders, and is allowed the error of both.",
    ),
    _trend("example-6-rising", 2, 1, Increasing, ["q₁", "q₁ + q₂", "β₁"], "q₁, the total and β₁ rise."),
    _trend("example-6-rival", 2, 1, Decreasing, ["q₂"], "q₂ falls."),
    _trend("example-6-falling", 4, 3, Decreasing, ["q₁", "q₁ + q₂", "β₁"], "q₁, the total and β₁ fall."),
    Claim(
        "example-6-both-fall",
        program=lambda row: table_row(example_6(4, 3, DOUBTS[row]))["q₂"][1],
        over=_ROW,
        kind=Decreasing("row"),
        statement="There the highest q₂ of an equilibrium falls too.",
        samples=8,
    ),
]
