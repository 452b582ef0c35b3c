"""The contract that every game keeps."""

import numbers
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from formulations.arrays import Array
from nvmodels import checks
from nvmodels.answers import TOLERANCE
from nvmodels.errors import InputError, SolverError
from nvmodels.games.player import Player, naming
from nvmodels.games.program import GameProgram, System
from nvmodels.games.result import Equilibrium
from nvmodels.limits import within_limit

_SUGGESTED = 50  # past this many players, a message does not search or list their names


@dataclass(frozen=True, init=False)
class Game(ABC):
    """Players with distinct names. A subclass gives the rule that couples their demands.

    In the underscored methods a player is its place in `players`, and `orders` holds one order for each.
    """

    players: tuple[Player, ...]

    def __init__(self, players: Iterable[Player]) -> None:
        if not isinstance(players, Iterable) or isinstance(players, str | Mapping):
            raise InputError(f"players must be a list of nv.Player, not {checks.quote(players)}")
        checks.settle(self, players=tuple(players))
        if not self.players:
            raise InputError("players is empty: a game needs at least one player")
        within_limit("players", len(self.players))
        for player in self.players:
            if not isinstance(player, Player):
                raise InputError(f"players must be a list of nv.Player, but it holds {checks.quote(player)}")
        if len(self._places) < len(self.players):
            name, count = Counter(self.names).most_common(1)[0]
            raise InputError(f"the player name '{name}' is used {count} times: each player needs its own")

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(player.name for player in self.players)

    @abstractmethod
    def _equilibrium(self, solver: str | None) -> Equilibrium:
        """The equilibria, certified."""

    @abstractmethod
    def _best_response(self, place: int, orders: Array) -> float:
        """The smallest order that is best for one player against the others'. Its own entry is ignored."""

    @abstractmethod
    def _values(self, orders: Array) -> Array:
        """Each player's criterion, as users see it."""

    @abstractmethod
    def _gains(self, orders: Array) -> Array:
        """What each player gains by changing its order alone, from its own program solved afresh."""

    @abstractmethod
    def _system(self) -> System:
        """The players' optimality conditions."""

    def _formulate(self) -> GameProgram:
        return GameProgram(self, self._system())

    def _certified_gap(self, gains: Array, scales: Array | float) -> float:
        """The Nash gap, if each player's gain is within the tolerance of the size of its payoffs."""
        excess = np.nan_to_num(gains - TOLERANCE * scales, nan=np.inf)
        if excess.max() > 0:
            worst = int(excess.argmax())
            raise SolverError(
                f"the search for an equilibrium did not converge: it reached a Nash gap of {gains[worst]:.3g}, "
                f"which player '{self.names[worst]}' gains by changing its order"
            )
        return max(float(gains.max()), 0.0)

    @cached_property
    def _places(self) -> dict[str, int]:
        return {name: place for place, name in enumerate(self.names)}

    def _place(self, player: Any) -> int:
        """The place of a player that is given as itself, by name or by place."""
        if isinstance(player, numbers.Integral):
            return checks.whole("player", player, 0, len(self.players) - 1)
        name = player.name if isinstance(player, Player) else player
        if not isinstance(name, str) or name not in self._places:
            raise InputError(f"the game has {self._unknown(name)}")
        return self._places[name]

    def _unknown(self, name: Any) -> str:
        """The end of a message about a name that is no player's."""
        hint = f": {checks.suggestion(name, self.names)}" if len(self.names) <= _SUGGESTED else ""
        return f"no player named {checks.quote(name)}{hint}"

    def _listed(self, key: str, by_name: Mapping[Any, Any], without: int | None = None) -> list[Any]:
        """A mapping's entries in the players' order. The player `without` needs none."""
        given = {self._place(name): entry for name, entry in by_name.items()}
        for place, name in enumerate(self.names):
            if place not in given and place != without:
                raise InputError(f"{key} has no entry for player '{name}'")
        return [given.get(place) for place in range(len(self.names))]

    def _orders(self, orders: Any, without: int | None = None) -> Array:
        """A user's orders, as a list or by name, if the models allow them. The player `without` needs none."""
        if isinstance(orders := checks.labelled(orders), Mapping):
            orders = self._listed("orders", orders, without)
        if checks.is_sequence(orders) and without is not None and len(orders) == len(self.names):
            orders = [0.0 if place == without else order for place, order in enumerate(orders)]
        result = checks.array("orders", orders)
        if len(result) != len(self.names):
            raise InputError(f"orders has {len(result)} entries for {len(self.names)} players")
        for place, (player, order) in enumerate(zip(self.players, result.tolist(), strict=True)):
            if place != without and not _plainly_allowed(player, order):
                with naming(player.name):
                    player.model._allowed(order)
        return result


def _plainly_allowed(player: Player, order: float) -> bool:
    """A quick test that spares most orders the model's own, which also words the refusal."""
    model = player.model
    return model.min_order <= order <= model.max_order and not model.integer and model.salvage <= model._sale
