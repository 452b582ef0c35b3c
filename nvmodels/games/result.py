"""The equilibria of a game as users see them."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import Any

from formulations.arrays import Array
from nvmodels.display import Printable, figure, plain, table

SHOWN = 20  # players that are printed


@dataclass(frozen=True, eq=False)
class Equilibrium(Printable):
    """One equilibrium, what is known of the others, and the evidence. Arrays follow the players' order.

    Attributes:
        names: the players' names.
        orders: one equilibrium.
        order_ranges: a row (lowest, highest) for each player's order, over all the equilibria that were found.
        unique: true only if it is proved that there is no other equilibrium.
        complete: true only if it is proved that every equilibrium lies within `order_ranges`.
        values: each player's criterion at `orders`.
        nash_gap: the most that any player gains by changing its order alone, from its own program solved afresh.
        criteria: what each value measures.
        details: further figures that belong to one kind of game.
        notes: anything else that a reader should know.
        strategies: by name, for each player with a private range, its order as a function of that range.
    """

    names: tuple[str, ...]
    orders: Array
    order_ranges: Array
    unique: bool
    complete: bool
    values: Array
    nash_gap: float
    criteria: tuple[str, ...] = field(repr=False)
    details: dict[str, Any] = field(default_factory=dict, repr=False)
    notes: tuple[str, ...] = ()
    strategies: dict[str, Callable[[Any, Any], Any]] = field(default_factory=dict, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The result as `--json` prints it."""
        return {entry.name: plain(getattr(self, entry.name)) for entry in fields(self)}

    def __str__(self) -> str:
        summary = [("equilibria", self._extent()), ("nash gap", figure(self.nash_gap, 3))]
        return self._players() + "\n\n" + table(summary + [("note", note) for note in self.notes], numeric=False)

    def _varies(self) -> bool:
        return bool((self.order_ranges[:, 0] < self.order_ranges[:, 1]).any())

    def _extent(self) -> str:
        if self.unique:
            return "this is the only one"
        if self.complete:
            return "there are several, and the ranges cover them all"
        return f"{'several were' if self._varies() else 'one was'} found; there may be others"

    def _players(self) -> str:
        columns = {"order": self.orders}
        if self._varies():
            columns |= {"lowest": self.order_ranges[:, 0], "highest": self.order_ranges[:, 1]}
        columns["value"] = self.values
        shown = range(min(len(self.names), SHOWN))
        rows = [[self.names[place], *(figure(column[place]) for column in columns.values())] for place in shown]
        head, *lines = table([["player", *columns], *rows]).split("\n")
        lines = [f"{line}  ({label})" for line, label in zip(lines, self.criteria, strict=False)]
        return "\n".join([head, *lines, *more_players(len(self.names))])


def more_players(count: int) -> list[str]:
    """The line that ends a table of the first players, if there are more."""
    return [f"and {count - SHOWN:,} more players"] if count > SHOWN else []
