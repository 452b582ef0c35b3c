"""The game in which each demand is known only to lie in a range.

A shop whose range is private plays a strategy: an order for each range within the one that its rivals believe. Its
unmet demand is greatest when its range is that whole one. So rivals answer that widest type, the game between the
widest types is solved first, and every other type's order is its best response.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

import nvmodels as nv
from formulations.arrays import Array
from formulations.complementarity import newton
from nvmodels.criteria.maximin import Maximin
from nvmodels.errors import InputError
from nvmodels.games.player import Player
from nvmodels.games.program import System
from nvmodels.games.spillover import range_system
from nvmodels.games.spillover.contest import Contest, Outcome, Standings
from nvmodels.games.spillover.market import Network, Shops, supports
from nvmodels.games.spillover.range_programs import (
    ABSOLUTE,
    EX_ANTE_RELATIVE,
    MAXIMIN,
    RELATIVE,
    RangePrograms,
    ill_posed,
)
from nvmodels.games.spillover.strategy import Strategy

_RESIDUAL = 1e-14  # of a shop's highest demand


class Ranges(Contest):
    def __init__(self, players: Sequence[Player], shops: Shops, network: Network) -> None:
        super().__init__(players, shops, network)
        self.kinds = np.array([_kind(player) for player in players])
        self.own = supports(players)
        self.believed = self.own.copy()
        self.secretive = [place for place, player in enumerate(players) if player.rivals_believe is not None]
        for place in self.secretive:
            self.believed[:, place] = players[place].rivals_believe
            if np.isinf(self.believed[1, place]):
                raise InputError(f"player '{players[place].name}': rivals_believe needs a finite high end")
        self.private = (self.believed != self.own).any(axis=0)

    def solve(self, solver: str | None) -> Outcome:
        widest = self._widest_orders()
        spillover = self._spillover(widest)
        orders = widest
        if self.private.any():
            orders = np.where(self.private, self.programs(self.own + spillover).best(), widest)
        standings = self._standings(orders, np.where(self.private, widest, orders))
        details = {"spillover_ranges": spillover.T}
        strategies = {
            self.players[place].name: Strategy(
                self.players[place].name,
                tuple(self.believed[:, place].tolist()),
                tuple(spillover[:, place].tolist()),
                self.shops[place],
                int(self.kinds[place]),
            )
            for place in self.secretive
        }
        return Outcome(orders, standings, self._unique(), details, strategies=dict(strategies))

    def respond(self, place: int, orders: Array) -> float:
        ends = self.own + self._spillover(self._seen(orders))
        return float(self.programs(ends[:, [place]], np.array([place])).best()[0])

    def standings(self, orders: Array) -> Standings:
        return self._standings(orders, self._seen(orders))

    def system(self) -> System:
        return range_system.system(self)

    def programs(self, ends: Array, places: Array | None = None) -> RangePrograms:
        """The programs of all the shops, or of those at `places`, against these lowest and highest demands."""
        shops, kinds = (self.shops, self.kinds) if places is None else (self.shops[places], self.kinds[places])
        programs = RangePrograms(shops, kinds, ends)
        if (ill := programs.ill_posed()).any():
            first = int(ill.argmax())
            raise ill_posed(self.players[first if places is None else places[first]].name, programs.ends[:, first])
        return programs

    def least_spillover(self) -> Array:
        """The lowest spillover in any equilibrium: a best order is below the lowest demand only if it is limited."""
        return self.network.spillover(self.believed[0], self.shops.high)

    def _widest_orders(self) -> Array:
        network, shops, (low, high) = self.network, self.shops, self.believed
        lowest = low + self.least_spillover()

        def balance(orders: Array) -> tuple[Array, Array, Array]:
            wanted, slope = self.programs(np.array([lowest, high + network.spillover(high, orders)])).balance()
            return wanted, -slope, orders < high

        start = np.clip(balance(shops.high)[0], shops.low, shops.high)
        tolerance = _RESIDUAL * (high + network.spillover(high, start))
        tangent = newton.Tangent(network.matrix, balance)
        return newton.solve(tangent.target, shops.low, shops.high, start, tangent, tolerance)

    @cached_property
    def _equilibrium_types(self) -> Array:
        return self._widest_orders()

    def _seen(self, orders: Array) -> Array:
        """The orders that rivals answer. They cannot see a private range, so they answer its equilibrium strategy."""
        return np.where(self.private, self._equilibrium_types, orders) if self.private.any() else orders

    def _spillover(self, seen: Array) -> Array:
        return np.array([self.network.spillover(end, seen) for end in self.believed])

    def _standings(self, orders: Array, seen: Array) -> Standings:
        """A gain is the larger of that of the shop itself and that of its widest type."""
        spillover = self._spillover(seen)
        programs = self.programs(self.own + spillover)
        gains, scales = programs.score(programs.best()) - programs.score(orders), programs.scales(orders)
        if self.private.any():
            widest = self.programs(self.believed + spillover)
            gains = np.maximum(gains, widest.score(widest.best()) - widest.score(seen))
            scales = np.maximum(scales, widest.scales(seen))
        return Standings(programs.values(orders), gains, scales)

    def _unique(self) -> bool:
        """A best order moves by less than the highest demand does, except for a maximin shop that only fears it."""
        shops = self.shops
        follows = (self.kinds == MAXIMIN) & (shops.penalty >= shops.underage + shops.overage) & (shops.low < shops.high)
        return not shops.indifferent.any() and self.network.dissipates(~follows)


def _kind(player: Player) -> int:
    criterion = player.criterion
    if isinstance(criterion, nv.AbsoluteRegret):
        return ABSOLUTE
    if isinstance(criterion, Maximin):
        return MAXIMIN
    if isinstance(criterion, nv.RelativeRegret):
        return RELATIVE if criterion.ex_post else EX_ANTE_RELATIVE
    raise InputError(
        f"player '{player.name}': the criterion in a spillover game must be maximin, absolute regret or relative "
        f"regret, not {criterion._label}"
    )
