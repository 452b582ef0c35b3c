"""The game in which one market's demand is split in proportion to the orders."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

import numpy as np

from formulations.arrays import Array
from nvmodels.answers import TOLERANCE, Answer, weakest
from nvmodels.criteria.maximin import Maximin
from nvmodels.errors import InputError, translated
from nvmodels.games.base import Game
from nvmodels.games.player import Player, naming
from nvmodels.games.program import System
from nvmodels.games.proportional.central import Centralised, centralised, offsetting_players
from nvmodels.games.proportional.market import Market
from nvmodels.games.proportional.response import Response
from nvmodels.games.proportional.result import ProportionalEquilibrium
from nvmodels.games.proportional.roster import check_player, sellers_of
from nvmodels.games.proportional.sales import NonNegative
from nvmodels.games.proportional.seller import Seller
from nvmodels.games.proportional.system import system
from nvmodels.games.result import Equilibrium


@dataclass(frozen=True, init=False)
class ProportionalGame(Game):
    """Shops that share one market. With the total order Q, a shop that orders q meets the demand X·q/Q.

    Each player's `demand` is what it knows of the whole market's demand X. Its criterion is "maximin", an `nv.Utility`
    or an `nv.CVaR`.

    >>> import nvmodels as nv
    >>> shop, market = nv.Newsvendor(price=10, cost=2), nv.Discrete([40, 80])
    >>> nv.equilibrium(ProportionalGame([nv.Player(name, shop, market) for name in "ab"])).orders.round(9)
    array([75., 75.])
    """

    def __init__(self, players: Iterable[Player]) -> None:
        super().__init__(players)
        for player in self.players:
            with naming(player.name):
                check_player(player)

    def values(self, orders: Any) -> Array:
        """Each player's criterion at any orders, given as a list or by name."""
        with translated():
            return self._values(self._orders(orders))

    def profits(self, orders: Any) -> Array:
        """Each player's worst expected profit at any orders, whatever its criterion."""
        return self._neutral.values(orders)

    def centralised(self) -> Centralised:
        """The orders with which one owner of all the shops would make the sum of `profits` highest."""
        return self._neutral._central

    def efficiency_loss(self, orders: Any = None) -> float:
        """The share of the centralised profit that the orders lose. By default they are those of `nv.equilibrium`."""
        with translated():
            earned = self.profits(self._equilibrium(None).orders if orders is None else orders).sum()
        best = self.centralised().profit
        if best > 0:
            return max(float(1 - earned / best), 0.0)
        if earned == best == 0:
            return 0.0
        raise InputError(f"the efficiency loss is a share of the centralised profit, and that is {best:g}")

    def offsetting_players(self) -> float:
        """How many players like these order the centralised total together: fewer order less, and more order more.

        It is a real number: 1 for risk-neutral players, and infinite if no number of players is enough.
        """
        with translated():
            return offsetting_players(sellers_of(self.players), self.centralised().total)

    @cached_property
    def _neutral(self) -> "ProportionalGame":
        return ProportionalGame(replace(player, criterion=Maximin()) for player in self.players)

    @cached_property
    def _central(self) -> Centralised:
        with translated():
            return centralised(sellers_of(self.players))

    def _equilibrium(self, solver: str | None) -> Equilibrium:
        if solver is not None and self._system().linear is not None:
            return self._formulate().solve(solver)
        sellers = sellers_of(self.players)
        counts = Counter(sellers)
        kinds = {seller: kind for kind, seller in enumerate(counts)}
        places = [kinds[seller] for seller in sellers]
        for solution in Market(list(counts), np.array(list(counts.values()), dtype=float)).solutions():
            orders, ranges = solution.orders[places], solution.ranges[places]
            answers = _gains(sellers, orders)
            gains, scales = np.array([(answer.upper - answer.lower, answer.scale) for answer in answers]).T
            if (gains <= TOLERANCE * scales).all():
                break
        self._certified_gap(gains, scales)
        shown = self._reported(answers)
        complete = all(seller.falls for seller in counts)
        return ProportionalEquilibrium(
            names=self.names,
            orders=orders,
            order_ranges=ranges,
            unique=complete and bool((ranges[:, 0] == ranges[:, 1]).all()),
            complete=complete,
            values=np.array([answer.value for answer in shown]) + 0.0,
            nash_gap=max(map(_rise, shown)),
            criteria=tuple(player.criterion._label for player in self.players),
            details={"certificate": weakest(*(seller.sales.certificate for seller in counts))},
            notes=tuple(_notes(counts)),
            total_range=solution.totals,
            polytope=solution.polytope,
            game=self,
        )

    def _best_response(self, place: int, orders: Array) -> float:
        (seller,) = sellers_of(self.players[place : place + 1])
        with naming(seller.player.name):
            return Response(seller, float(np.delete(orders, place).sum())).best()

    def _values(self, orders: Array) -> Array:
        return np.array([answer.value for answer in self._reported(_scores(sellers_of(self.players), orders))]) + 0.0

    def _gains(self, orders: Array) -> Array:
        return np.array([_rise(answer) for answer in self._reported(_gains(sellers_of(self.players), orders))])

    def _system(self) -> System:
        sellers = sellers_of(self.players)
        return system(self.names, sellers, lambda orders: np.array([each.scale for each in _scores(sellers, orders)]))

    def _reported(self, answers: Sequence[Answer]) -> list[Answer]:
        return [player.criterion._report(answer) for player, answer in zip(self.players, answers, strict=True)]


def _scores(sellers: Sequence[Seller], orders: Array) -> list[Answer]:
    return _for_each(Response.score, sellers, orders)


def _gains(sellers: Sequence[Seller], orders: Array) -> list[Answer]:
    return _for_each(Response.gain, sellers, orders)


def _for_each(question: Any, sellers: Sequence[Seller], orders: Array) -> list[Answer]:
    total = float(orders.sum())

    @cache
    def answer(seller: Seller, order: float) -> Answer:
        with naming(seller.player.name):
            return question(Response(seller, total - order), order)

    return [answer(seller, order) for seller, order in zip(sellers, orders.tolist(), strict=True)]


def _rise(answer: Answer) -> float:
    return float(answer.upper - answer.lower) if answer.upper > answer.lower else 0.0


def _notes(sellers: Iterable[Seller]) -> Iterator[str]:
    if unproved := next((seller for seller in sellers if not seller.falls), None):
        yield (
            f"with the utility and the set of player '{unproved.player.name}', it is not proved that there are no "
            "equilibria with another total"
        )
    if any(isinstance(seller.sales.demand, NonNegative) for seller in sellers):
        yield "a law gives probability to negative demand, which counts as no demand"
