"""The game in which something is known of each demand and nothing of their dependence, between maximin players.

A shop's demand is a sum of streams: its own demand, and its share of each rival's unmet demand. Each piece of its
profit is a sum over the streams. So, by duality, its worst expected profit over all joint laws is

    max over splits Σ_j z[j] = order   of   Σ_j min over the laws of demand j of E[profit(z[j], stream j)],

and its best order is the sum of the best orders for the streams, each found by itself.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from formulations import cutting_plane
from formulations.arrays import Array
from formulations.complementarity import separable
from formulations.curves import Piecewise
from formulations.cutting_plane import Cut, Optimum
from formulations.pieces import Domain
from formulations.splitting import best_split
from nvmodels.answers import TOLERANCE
from nvmodels.errors import InputError, SolverError, translated
from nvmodels.games.player import Player, naming
from nvmodels.games.program import System
from nvmodels.games.spillover.contest import EFFECTIVE_DEMAND, Contest, Outcome, Standings
from nvmodels.games.spillover.market import Network, Shops
from nvmodels.sets.oracle import cut_of

_CONDITIONS = [
    "Spillover game with unknown dependence between the demands, where",
    f"  {EFFECTIVE_DEMAND}",
    "Each term of that sum is a stream. V[i, j](z) is the worst expectation, over the laws of own demand[j], of shop",
    "i's profit from stocking z for stream j alone. For each shop i:",
    "  0 ≤ stock[i, j]  ⊥  −(a slope of V[i, j] at stock[i, j])    for each of its streams j",
    "  min_order[i] ≤ order[i] ≤ max_order[i]  ⊥  order[i] − Σ_j stock[i, j]",
]
_NOTE = "each value is the worst over every dependence between the demands"


@dataclass(frozen=True, eq=False)
class _Stream:
    """share·(the demand of `source` − threshold)⁺, as `shop` values it."""

    shop: Shops
    source: Player
    threshold: float = 0.0
    share: float = 1.0

    def cut(self, stock: Array) -> Cut:
        shop, full = self.shop, self.threshold + stock[0] / self.share
        kept, lost = self.share * (shop.underage + shop.overage - shop.penalty), self.share * shop.penalty
        idle = -shop.overage * stock[0]
        slopes = np.array([0.0, kept, -lost])
        offsets = np.array([idle, idle - kept * self.threshold, shop.underage * stock[0] + lost * self.threshold])
        used = np.array([self.threshold > self.source.demand.support[0], full > self.threshold, True])
        payoff = Piecewise(np.array([self.threshold, full])[used[:2]], slopes[used], offsets[used])
        with naming(self.source.name), translated():
            answer = self.source.demand._lowest(payoff)
        if not stock[0] and (not lost or self.threshold >= self.source.demand.support[1]):
            answer = replace(answer, value=0.0, lower=0.0, upper=0.0, scale=0.0)  # a payoff of zero has no units
        short = answer.law.probabilities @ (answer.law.values > full)
        slope = cutting_plane.expected_gradient(
            np.array([short, 1 - short]), np.array([[shop.underage], [-shop.overage]])
        )
        return cut_of(answer, stock, slope)

    def best(self) -> Optimum:
        most = self.share * max(self.source.demand.support[1] - self.threshold, 0.0)
        most = min(most, float(self.shop.high)) if self.shop.low < self.shop.high else 0.0
        return cutting_plane.maximise(self.cut, Domain.box(np.zeros(1), np.array([most])), np.array([self.size]))

    @property
    def size(self) -> float:
        return self.share * self.source.demand._size()


class Marginals(Contest):
    def __init__(self, players: Sequence[Player], shops: Shops, network: Network) -> None:
        super().__init__(players, shops, network)
        for player in players:
            with naming(player.name):
                if not player.demand._convex:
                    raise InputError(
                        f"the worst dependence between demands is found only for sets that are known to be convex, "
                        f"which {type(player.demand).__name__} is not"
                    )
                if player.demand.support[0] < 0:
                    raise InputError("its law allows negative demand: with unknown dependence, truncate it at zero")

    def solve(self, solver: str | None) -> Outcome:
        links, low, high = self.network.links, self.shops.low, self.shops.high

        def column(sender: int, wanted: float) -> Array:
            stocks, order = np.zeros(len(low)), float(np.clip(wanted, low[sender], high[sender]))
            sent = links.senders == sender
            for receiver, share in zip(links.receivers[sent], links.shares[sent], strict=True):
                stocks[receiver] = _stock(_Stream(self.shops[receiver], self.players[sender], order, share).best())
            return stocks

        own = [_Stream(self.shops[place], player) for place, player in enumerate(self.players)]
        base, sizes = np.array([(_stock(stream.best()), stream.size) for stream in own]).T
        orders = np.clip(separable.solve(base, column, sizes), low, high)
        return Outcome(orders, self.standings(orders), unique=False, notes=(_NOTE,))

    def respond(self, place: int, orders: Array) -> float:
        wanted = sum(_stock(stream.best()) for stream in self._streams(place, orders))
        return float(np.clip(wanted, self.shops.low[place], self.shops.high[place]))

    def standings(self, orders: Array) -> Standings:
        return Standings(*np.array([self._standing(place, orders) for place in range(len(orders))]).T)

    def system(self) -> System:
        return System(_CONDITIONS, obstacle="a worst expected profit is not linear in the rivals' orders")

    def _streams(self, place: int, orders: Array) -> list[_Stream]:
        shop, sources = self.shops[place], self.network.sources[place]
        rivals = [_Stream(shop, self.players[sender], orders[sender], share) for sender, share in sources]
        return [_Stream(shop, self.players[place]), *rivals]

    def _standing(self, place: int, orders: Array) -> tuple[float, float, float]:
        """A lower bound on the value, an upper bound on the gain, and the size of the payoffs."""
        shop, streams = self.shops[place], self._streams(place, orders)
        optima = [stream.best() for stream in streams]
        stocks = np.array([_stock(optimum) for optimum in optima])
        scale = float(shop.size(max(sum(stream.size for stream in streams), orders[place])))

        def bounds(order: float) -> tuple[float, float]:
            start = order * (stocks / stocks.sum() if stocks.any() else np.arange(len(stocks)) == 0)
            oracles, cuts = [stream.cut for stream in streams], [optimum.cuts for optimum in optima]
            lower, upper = best_split(oracles, cuts, start, TOLERANCE * scale / 1000)
            if not upper - lower <= TOLERANCE * scale:
                raise SolverError(
                    f"player '{self.players[place].name}': its worst expected profit could not be certified: it lies "
                    f"between {lower:.10g} and {upper:.10g}"
                )
            return lower, upper

        value, best = bounds(orders[place])[0], float(np.clip(stocks.sum(), shop.low, shop.high))
        free = shop.low < shop.high and best == stocks.sum()
        return value, (sum(optimum.upper for optimum in optima) if free else bounds(best)[1]) - value, scale


def _stock(optimum: Optimum) -> float:
    return float(optimum.best.point[0])
