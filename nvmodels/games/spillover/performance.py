"""How any orders fare, by the measures of Jiang, Netessine and Savin, Robust Newsvendor Competition."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

import numpy as np

from formulations.arrays import Array
from nvmodels import checks
from nvmodels.display import Printable, figure, plain, table
from nvmodels.errors import InputError
from nvmodels.games.player import Player
from nvmodels.games.result import SHOWN, more_players
from nvmodels.games.spillover.laws import KnownLaws
from nvmodels.games.spillover.market import supports
from nvmodels.games.spillover.range_programs import ABSOLUTE, MAXIMIN, RELATIVE, RangePrograms

if TYPE_CHECKING:
    from nvmodels.games.spillover.game import SpilloverGame


@dataclass(frozen=True, eq=False)
class Performance(Printable):
    """Each measure is an array in the players' order. An entry is NaN where it is undefined or unbounded.

    Attributes:
        names: the players' names.
        orders: the orders that were judged.
        worst_profit: the lowest profit at any demands within the supports.
        worst_absolute_regret: the largest shortfall there from the profit of perfect foresight.
        worst_relative_regret: the smallest share there of that profit.
        expected_profit: under the laws. This measure and the rest are None if no laws are known.
        absolute_regret: the shortfall from the expected profit in the equilibrium of players who know the laws. It can
            be negative, since the rivals' orders differ too.
        relative_regret: the share of that expected profit.
        deviation_gain: the most expected profit that a player gains by changing its own order alone.
    """

    names: tuple[str, ...]
    orders: Array
    worst_profit: Array
    worst_absolute_regret: Array
    worst_relative_regret: Array
    expected_profit: Array | None = None
    absolute_regret: Array | None = None
    relative_regret: Array | None = None
    deviation_gain: Array | None = None

    def to_dict(self) -> dict[str, Any]:
        return {entry.name: plain(getattr(self, entry.name)) for entry in fields(self)}

    def __str__(self) -> str:
        columns = {name: column for name, column in vars(self).items() if isinstance(column, np.ndarray)}
        rows = [[name, *(figure(column[place], 6) for column in columns.values())]
                for place, name in enumerate(self.names[:SHOWN])]  # fmt: skip
        head = ["player", *(name.replace("_", " ") for name in columns)]
        return "\n".join([table([head, *rows]), *more_players(len(self.names))])


def measure(game: SpilloverGame, orders: Array, laws: Any) -> Performance:
    worst = _worst(game, orders)
    if laws is None and not all(player.demand._single for player in game.players):
        return Performance(game.names, orders, *worst)
    is_informed = laws is None and isinstance(game._contest, KnownLaws)
    informed = game if is_informed else type(game)(_informed(game, laws))
    standings, benchmark = informed._contest.standings(orders), informed._equilibrium_values
    profits = standings.values
    shares = np.divide(profits, benchmark, out=np.full(len(orders), np.nan), where=benchmark > 0)
    return Performance(game.names, orders, *worst, profits, benchmark - profits, shares, standings.gains.clip(0))


def _worst(game: SpilloverGame, orders: Array) -> tuple[Array, Array, Array]:
    shops = game._contest.shops
    ends = game._contest.network.demands(supports(game.players), orders)
    bounded = np.isfinite(ends)
    ends = np.where(bounded, ends, np.where(bounded[0], ends[0], 0.0))
    profit, regret, share = (
        RangePrograms(shops, np.full(len(orders), kind), ends) for kind in (MAXIMIN, ABSOLUTE, RELATIVE)
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        return (
            np.where(bounded[0] & (bounded[1] | (shops.penalty == 0)), profit.values(orders), np.nan),
            np.where(bounded.all(axis=0), regret.values(orders) + 0.0, np.nan),
            np.where(bounded.all(axis=0) & ~share.ill_posed(), share.values(orders), np.nan),
        )


def _informed(game: SpilloverGame, laws: Any) -> list[Player]:
    """The same shops, each of which knows its law and maximises its expected profit."""
    if laws is None:
        laws = [player.demand for player in game.players]
    elif isinstance(laws := checks.labelled(laws), Mapping):
        laws = game._listed("laws", laws)
    elif not checks.is_sequence(laws):
        laws = [laws] * len(game.players)
    if len(laws) != len(game.players):
        raise InputError(f"laws has {len(laws)} entries for {len(game.players)} players")
    players = []
    for player, law in zip(game.players, laws, strict=True):
        players.append(Player(player.name, player.model, law, spills_to=player.spills_to))
        if not players[-1].demand._single:
            raise InputError(f"player '{player.name}': laws must hold a known law, not {checks.quote(law)}")
    return players
