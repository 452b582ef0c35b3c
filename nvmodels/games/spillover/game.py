"""The spillover game as users state it."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from formulations.arrays import Array
from nvmodels.criteria.maximin import Maximin
from nvmodels.errors import InputError, translated
from nvmodels.games.base import Game
from nvmodels.games.player import Player, naming
from nvmodels.games.program import System
from nvmodels.games.result import Equilibrium
from nvmodels.games.spillover.contest import Contest
from nvmodels.games.spillover.laws import KnownLaws
from nvmodels.games.spillover.marginals import Marginals
from nvmodels.games.spillover.market import Network, Shops, supports
from nvmodels.games.spillover.performance import Performance, measure
from nvmodels.games.spillover.ranges import Ranges


class SpilloverGame(Game):
    """Shops that order at once. Each then faces its own demand, plus its shares of what its rivals could not meet.

    What is known about demand settles the kind of game. If every demand is a bounded range, each player uses maximin
    or a regret criterion. If every demand is a known law, they are independent and each player maximises its expected
    profit. Otherwise the dependence between demands is unknown, and each player maximises its worst expected profit.

    >>> import nvmodels as nv
    >>> shop, known = nv.Newsvendor(price=20, cost=10), nv.Moments(support=(20, 70))
    >>> pairs = [("north", "south"), ("south", "north")]
    >>> game = SpilloverGame(nv.Player(one, shop, known, "absolute-regret", {other: 0.5}) for one, other in pairs)
    >>> nv.equilibrium(game).orders.round(9).tolist()
    [50.0, 50.0]
    """

    _contest: Contest

    def __init__(self, players: Iterable[Player]) -> None:
        super().__init__(players)
        shops, network = Shops.of(self.players), self._network()
        self._check_models(shops, network)
        vars(self)["_contest"] = self._kind()(self.players, shops, network)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """All but the players is derived, so it is built anew and a saved game does not depend on its layout."""
        SpilloverGame.__init__(self, state["players"])

    def performance(self, orders: Any, laws: Any = None) -> Performance:
        """How any orders fare: at worst over the supports of demand, and on average under independent `laws`.

        `laws` is one law for all players, a list, or a mapping from names. By default it is the players' own laws, if
        they are all known.
        """
        with translated():
            return measure(self, self._orders(orders), laws)

    def _equilibrium(self, solver: str | None) -> Equilibrium:
        if solver is not None and self._system().linear is not None:
            return self._formulate().solve(solver)
        found = self._contest.solve(solver)
        orders = found.orders + 0.0
        return Equilibrium(
            names=self.names,
            orders=orders,
            order_ranges=np.column_stack([orders, orders]),
            unique=found.unique,
            complete=found.unique,
            values=found.standings.values + 0.0,
            nash_gap=self._certified_gap(found.standings.gains, found.standings.scales),
            criteria=self._labels,
            details=found.details,
            notes=found.notes,
            strategies=found.strategies,
        )

    def _best_response(self, place: int, orders: Array) -> float:
        return self._contest.respond(place, orders)

    def _values(self, orders: Array) -> Array:
        return self._contest.standings(orders).values

    def _gains(self, orders: Array) -> Array:
        return self._contest.standings(orders).gains

    def _system(self) -> System:
        return self._contest.system()

    @cached_property
    def _equilibrium_values(self) -> Array:
        return self._equilibrium(None).values

    @cached_property
    def _labels(self) -> tuple[str, ...]:
        if isinstance(self._contest, KnownLaws):
            return ("expected profit",) * len(self.players)
        return tuple(player.criterion._label for player in self.players)

    def _network(self) -> Network:
        try:
            return Network.of([player.spills_to for player in self.players], self._places)
        except KeyError as error:
            (unknown,) = error.args
        sender = next(player for player in self.players if unknown in player.spills_to)
        raise InputError(f"player '{sender.name}': in spills_to, the game has {self._unknown(unknown)}")

    def _check_models(self, shops: Shops, network: Network) -> None:
        unusual = (shops.overage <= 0) | (shops.min_order > 0) | [player.model.integer for player in self.players]
        if not unusual.any():
            return
        highest = supports(self.players)[1]
        highest = highest + network.spillover(highest, shops.min_order)
        endless = np.isinf(highest) & np.isinf(shops.high) & (shops.overage == 0)
        for place in np.flatnonzero(unusual):
            player = self.players[place]
            with naming(player.name):
                if player.model.integer:
                    raise InputError("integer = true is not offered: with whole orders there may be no equilibrium")
                player.model._check_solvable(player.demand)
                if endless[place]:
                    raise InputError(
                        f"the order is unbounded: salvage = cost = {player.model.cost:g}, and the demand that spills "
                        "to it has no upper limit. Lower salvage or set max_order"
                    )

    def _kind(self) -> type[Contest]:
        vague = next((player for player in self.players if not _has_range(player)), None)
        if vague is None:
            return Ranges
        for player in self.players:
            if not isinstance(player.criterion, Maximin) or player.rivals_believe is not None:
                feature = "rivals_believe" if player.rivals_believe else f"its criterion ({player.criterion._label})"
                raise InputError(
                    f"player '{player.name}': in a spillover game {feature} needs every demand to be known only as a "
                    f"bounded range, as in Moments(support=(20, 70)), and that of '{vague.name}' is not. Other "
                    "knowledge of demand goes with maximin and no private range"
                )
        return KnownLaws if all(player.demand._single for player in self.players) else Marginals


def _has_range(player: Player) -> bool:
    low, high = player.demand.support
    return low == high or (getattr(player.demand, "_is_range", False) and high < np.inf)
