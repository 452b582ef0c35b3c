"""What a proportional game reports."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from formulations.arrays import Array
from nvmodels.display import figure, plain, shortened, table
from nvmodels.errors import InputError
from nvmodels.games.result import Equilibrium

if TYPE_CHECKING:
    from nvmodels.games.proportional.game import ProportionalGame

_MOST_FREE = 14  # players whose orders vary, for a list of vertices


@dataclass(frozen=True, eq=False, kw_only=True)
class ProportionalEquilibrium(Equilibrium):
    """The equilibria of a proportional game.

    Attributes:
        total_range: the lowest and the highest total order over the equilibria. They rarely differ.
        polytope: whether all orders within `order_ranges` whose sum lies in `total_range` are equilibria.
        game: the game that was solved.
    """

    total_range: tuple[float, float]
    polytope: bool
    game: ProportionalGame = field(repr=False)

    @property
    def priced_out(self) -> tuple[str, ...]:
        """The players who order nothing in any of the equilibria."""
        return tuple(name for name, most in zip(self.names, self.order_ranges[:, 1], strict=True) if not most)

    def vertices(self) -> Array:
        """The corners of the set of equilibria, one in each row: a point, the two ends of a segment, and so on."""
        if not self.polytope:
            raise InputError("these equilibria do not form a polytope, so they have no vertices")
        ranges = np.vstack([self.order_ranges, np.negative(self.total_range[::-1])])  # a column sum of zero
        free = np.flatnonzero(ranges[:, 0] < ranges[:, 1])
        if not free.size:
            return self.orders[None, :].copy()
        if free.size > _MOST_FREE:
            raise InputError(
                f"the orders of {free.size:,} players vary, past the limit of {_MOST_FREE} for a list of vertices: "
                "order_ranges and total_range describe the same set"
            )
        slack = 1e-9 * self.total_range[1]
        corners = np.vstack([_corners(ranges, free[free != last], int(last), slack) for last in free])
        _, distinct = np.unique(corners[:, :-1], axis=0, return_index=True)
        return corners[distinct, :-1]

    def to_dict(self) -> dict[str, Any]:
        entries = {name: value for name, value in super().to_dict().items() if name != "game"}
        return entries | plain({"priced_out": self.priced_out, **self._benchmarks})

    def __str__(self) -> str:
        best, loss, players = self._benchmarks.values()
        low, high = self.total_range
        rows = {
            "total": figure(low) if low == high else f"from {figure(low)} to {figure(high)}",
            "priced out": shortened(self.priced_out),
            "equilibria": self._extent(),
            "nash gap": figure(self.nash_gap, 3),
            "one owner": best and f"orders {figure(best.total)} and earns {figure(best.profit)}",
            "efficiency": loss is not None and f"these orders lose {100 * loss:.4g}% of that profit",
            "offset": (players or 1) > 1 and f"competition among {figure(players, 4)} players offsets risk aversion",
        }
        lines = [(name, text) for name, text in rows.items() if text] + [("note", note) for note in self.notes]
        return self._players() + "\n\n" + table(lines, numeric=False)

    @cached_property
    def _benchmarks(self) -> dict[str, Any]:
        """The comparison with one owner, with None for each figure that this game does not have."""
        figures: dict[str, Any] = dict.fromkeys(["centralised", "efficiency_loss", "offsetting_players"])
        with suppress(InputError):
            figures["centralised"] = self.game.centralised()
            figures["efficiency_loss"] = self.game.efficiency_loss(self.orders)
            figures["offsetting_players"] = self.game.offsetting_players()
        return figures


def _corners(ranges: Array, at_ends: Array, last: int, slack: float) -> Array:
    """The points of a box that sum to zero, with all the free entries but one at an end of their ranges."""
    points = np.tile(ranges[:, 0], (2**at_ends.size, 1))
    points[:, at_ends] = list(product(*ranges[at_ends]))
    points[:, last] -= points.sum(axis=1)
    low, high = ranges[last]
    for end in (low, high):
        points[np.abs(points[:, last] - end) <= slack, last] = end
    return points[(points[:, last] >= low) & (points[:, last] <= high)]
