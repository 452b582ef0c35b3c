"""The contract of the three kinds of spillover game, which differ in what is known about demand."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from formulations.arrays import Array
from nvmodels.games.player import Player
from nvmodels.games.program import System
from nvmodels.games.spillover.market import Network, Shops

EFFECTIVE_DEMAND = "demand[i] = own demand[i] + Σ_j share[j → i]·(own demand[j] − order[j])⁺"


@dataclass(frozen=True, eq=False)
class Standings:
    """For each player at some orders: its value, the most that it gains by deviating, and the size of its payoffs."""

    values: Array
    gains: Array
    scales: Array


@dataclass(frozen=True, eq=False)
class Outcome:
    """The point at which a search ended, yet to be certified. The fields are those of `Equilibrium`."""

    orders: Array
    standings: Standings
    unique: bool
    details: dict[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    strategies: dict[str, Callable[[Any, Any], Any]] = field(default_factory=dict)


class Contest(ABC):
    def __init__(self, players: Sequence[Player], shops: Shops, network: Network) -> None:
        self.players, self.shops, self.network = players, shops, network

    @abstractmethod
    def solve(self, solver: str | None) -> Outcome:
        """A solution of the players' optimality conditions."""

    @abstractmethod
    def respond(self, place: int, orders: Array) -> float:
        """One player's smallest best order."""

    @abstractmethod
    def standings(self, orders: Array) -> Standings:
        """Each player's own program, solved afresh against the others' orders."""

    @abstractmethod
    def system(self) -> System:
        """The optimality conditions, for a reader and for Pyomo."""
