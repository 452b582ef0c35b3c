"""Tables 1 and 2 and Figures 1 to 9, from solved programs."""

from functools import partial
from typing import Any

import numpy as np

import nvmodels as nv
from verify.cinfrignini.markets import (
    DOUBTS,
    EXAMPLE_1,
    EXAMPLE_2,
    EXAMPLE_3,
    example_6,
    game,
    profit_curve,
    solved,
    table_row,
)
from verify.exhibits import Figure, Table

_POINTS = 121


def _rows(price: float, cost: float) -> list[dict[str, str]]:
    def cell(low: float, high: float) -> str:
        return f"{low:.3f}" if low == high else f"[{low:.3f}, {high:.3f}]"

    rows = {doubt: table_row(example_6(price, cost, doubt)) for doubt in DOUBTS}
    return [{"ε₁": f"{doubt:g}"} | {name: cell(*ends) for name, ends in row.items()} for doubt, row in rows.items()]


def _profit(ax: Any, example: dict[str, Any], rival: float, player: int, reach: float) -> None:
    played = game(**example)
    profit, best = profit_curve(played, rival, player), nv.best_response(played, player, [rival, rival])
    kinks = [level - rival for level in example["levels"] if 0 < level - rival < reach]
    orders = np.union1d(np.linspace(0, reach, _POINTS), kinks)
    ax.plot(orders, profit(orders), label="lower expected profit")
    if kinks:
        ax.plot(kinks, profit(kinks), "|", color="black", markersize=12, label="the total is a demand level")
    ax.plot(best, profit(best), "o", label=f"best response {best:.4g}")
    own, other = ("q₁", "q₂") if player == 0 else ("q₂", "q₁")
    ax.set(xlabel=own, ylabel=f"profit of player {player + 1}", title=f"{other} = {rival:.4g}")
    ax.legend()


def _figure_1(*axes: Any) -> None:
    for ax, rival in zip(axes, (20, 35, 80, 105), strict=True):
        _profit(ax, EXAMPLE_1, rival, 0, 100)


def _at_orders(example: dict[str, Any], orders: Any, *axes: Any) -> None:
    for player, ax in enumerate(axes):
        _profit(ax, example, orders[1 - player], player, 104 - orders[1 - player])


def _responses(example: dict[str, Any], ax: Any) -> None:
    nv.plot.best_responses(game(**example), ax=ax)


def _shifts(price: float, cost: float, ax: Any) -> None:
    played, offers = example_6(price, cost, 0), np.linspace(0, 1.05 * 60 * price / cost, _POINTS)
    ax.plot(
        offers, [nv.best_response(played, 1, [offer, 0]) for offer in offers], "k", label="best response of player 2"
    )
    for doubt in DOUBTS:
        found: Any = nv.equilibrium(example_6(price, cost, doubt))
        ax.plot(*found.vertices().T, "o-", linewidth=4, label=f"equilibria at ε₁ = {doubt:g}")
    ax.set(xlabel="q₁", ylabel="q₂")
    ax.legend()


EXHIBITS = [
    Table("Table 1: equilibria and shares for r = 2, c = 1 and ε₂ = 0.1", partial(_rows, 2, 1)),
    Table("Table 2: equilibria and shares for r = 4, c = 3 and ε₂ = 0.1", partial(_rows, 4, 3)),
    Figure("Figure 1: player 1's profit in Example 1, against four orders of its rival", _figure_1, panels=4),
    Figure("Figure 2: the profits around (35, 45) in Example 2", partial(_at_orders, EXAMPLE_2, (35, 45)), panels=2),
    Figure("Figure 3: either player's profit around (40, 40) in Example 2", partial(_at_orders, EXAMPLE_2, (40, 40))),
    Figure(
        "Figure 4: the profits around the equilibrium of Example 3",
        lambda *axes: _at_orders(EXAMPLE_3, solved(**EXAMPLE_3).orders, *axes),
        panels=2,
    ),
    Figure("Figure 5: the best responses of Example 3 cross once", partial(_responses, EXAMPLE_3)),
    Figure("Figure 6: the best responses of Example 4 share a segment", partial(_responses, EXAMPLE_2)),
    Figure("Figure 7: the best responses of Example 5 meet at a demand level", partial(_responses, EXAMPLE_1)),
    Figure("Figure 8: for r = 2 and c = 1, more doubt moves the equilibrium to the right", partial(_shifts, 2, 1)),
    Figure("Figure 9: for r = 4 and c = 3, more doubt moves the equilibrium to the left", partial(_shifts, 4, 3)),
]
