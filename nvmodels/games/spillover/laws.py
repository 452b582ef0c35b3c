"""The game in which demands have known, independent laws, and each shop maximises its expected profit."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from formulations.arrays import Array
from formulations.complementarity import newton
from formulations.convolution import Sum, quantile
from formulations.curves import Piecewise
from formulations.mixtures import Mixture
from nvmodels.answers import TOLERANCE
from nvmodels.errors import InputError, SolverError, translated
from nvmodels.games.player import Player, naming
from nvmodels.games.program import System
from nvmodels.games.spillover.contest import EFFECTIVE_DEMAND, Contest, Outcome, Standings
from nvmodels.games.spillover.market import Network, Shops

_CELLS = (2**13, 2**15, 2**17, 2**19)  # tried in turn, until the error of integration is within the tolerance
_RESIDUAL = 1e-10  # of the size of a shop's demand
_MOST_ATOMS = 2_000_000

_CONDITIONS = [
    "Spillover game with known, independent laws, where",
    f"  {EFFECTIVE_DEMAND}",
    "For each shop i:",
    "  min_order[i] ≤ order[i] ≤ max_order[i]  ⊥  P(demand[i] ≤ order[i]) − underage[i] / (underage[i] + overage[i])",
    "Where the law of demand[i] has an atom, that probability may be taken anywhere within the jump.",
]


class _Reply(NamedTuple):
    """A shop's best order, the expected profit of the order that it has, and its gain from the change."""

    best: float
    value: float
    gain: float


class KnownLaws(Contest):
    def __init__(self, players: Sequence[Player], shops: Shops, network: Network) -> None:
        super().__init__(players, shops, network)
        self._mixtures: dict[tuple[int, int], Mixture] = {}
        first: dict[int, int] = {}  # players that were given the same law share its histograms
        self._twins = [first.setdefault(id(getattr(p.demand, "law", p.demand)), i) for i, p in enumerate(players)]
        self._ratio, self._low, self._high = shops.ratio, shops.low, shops.high

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_mixtures": {}}

    def solve(self, solver: str | None) -> Outcome:
        places = range(len(self.players))
        cells = np.full(len(places), _CELLS[0])

        def target(orders: Array) -> Array:
            return np.array([self._best(place, orders, cells[place]) for place in places])

        orders = target(np.full(len(places), np.inf))
        while True:
            tolerance = _RESIDUAL * self._sizes(orders)
            orders = newton.solve(target, self._low, self._high, orders, newton.Secant(), tolerance)
            standings, errors, needed = self._judged(orders)
            if (needed <= cells).all():
                break
            cells[:] = np.maximum(cells, needed)
        details = {"integration_error": errors[:, 1], "order_error": errors[:, 0]}
        notes = (f"the error of integration is estimated at {errors[:, 1].max():.1g} or less in each value",)
        others = dict.fromkeys(note for player in self.players for note in getattr(player.demand, "_notes", ()))
        return Outcome(orders, standings, self._unique(orders), details, (*notes, *others))

    def respond(self, place: int, orders: Array) -> float:
        own = np.where(np.arange(len(orders)) == place, self._low[place], orders)
        return self._resolved(place, own)[0].best

    def standings(self, orders: Array) -> Standings:
        return self._judged(orders)[0]

    def system(self) -> System:
        return System(_CONDITIONS, obstacle="a quantile of a sum of demands is not linear in the orders")

    def _judged(self, orders: Array) -> tuple[Standings, Array, Array]:
        """The standings, a row of errors for each shop's reply, and the cells that each needs."""
        resolved = [self._resolved(place, orders) for place in range(len(orders))]
        replies, errors, cells, scales = (np.array(column) for column in zip(*resolved, strict=True))
        return Standings(replies[:, 1], replies[:, 2], scales), errors, cells

    def _resolved(self, place: int, orders: Array) -> tuple[_Reply, Array, int, float]:
        """A reply whose profits change by less than the tolerance when the cells are halved in number."""
        for cells in _CELLS:
            fine, coarse = self._reply(place, orders, cells), self._reply(place, orders, cells // 2)
            size = max(self.players[place].demand._size(), orders[place], fine.best)
            errors, scale = np.abs(np.subtract(fine, coarse)), float(self.shops[place].size(size))
            if errors[1:].max() <= TOLERANCE * scale / 4:
                return fine._replace(value=fine.value - self._penalties(place, orders)), errors, cells, scale
        raise SolverError(
            f"player '{self.players[place].name}': its expected profit could not be integrated to the tolerance of "
            f"{TOLERANCE * scale:.3g}: the error is still about {errors[1:].max():.3g}"
        )

    def _reply(self, place: int, orders: Array, cells: int) -> _Reply:
        """Without the penalty on all of demand, the expected profit is underage·q − (underage + overage)·E(q − d)⁺."""
        shop, terms = self.shops[place], self._terms(place, orders, cells)
        best = self._best(place, orders, cells)
        value, top = (
            shop.underage * order - (shop.underage + shop.overage) * Sum(terms, order, cells).shortfall(order)
            for order in (orders[place], best)
        )
        return _Reply(best, value, top - value)

    def _best(self, place: int, orders: Array, cells: int) -> float:
        low, high, ratio = self._low[place], self._high[place], self._ratio[place]
        if 0 < ratio < 1:
            return float(np.clip(quantile(self._terms(place, orders, cells), ratio, cells), low, high))
        return float(np.clip(self._highest(place, orders), low, high))

    def _terms(self, place: int, orders: Array, cells: int) -> list[Mixture]:
        """The laws of a shop's own demand and of what spills to it from each rival."""
        sources = [(sender, share) for sender, share in self.network.sources[place] if orders[sender] < np.inf]
        spills = [self._mixture(sender, cells).excess(orders[sender], share) for sender, share in sources]
        return [self._mixture(place, cells), *spills]

    def _highest(self, place: int, orders: Array) -> float:
        tops = [(self.players[j].demand.support[1], orders[j], share) for j, share in self.network.sources[place]]
        spills = [share * (top - order) for top, order, share in tops if top > order]
        return float(self.players[place].demand.support[1] + sum(spills))

    def _penalties(self, place: int, orders: Array) -> float:
        """The penalty on the whole of the expected demand, which does not depend on the shop's own order."""
        if not (penalty := self.shops.penalty[place]):
            return 0.0
        with naming(self.players[place].name):
            total = self.players[place].demand._lowest(Piecewise(np.empty(0), -np.ones(1), np.zeros(1))).value
            for sender, share in self.network.sources[place]:
                unmet = Piecewise(orders[[sender]], np.array([0.0, -share]), np.array([0.0, share * orders[sender]]))
                total += self.players[sender].demand._lowest(unmet).value
        return -penalty * total

    def _mixture(self, place: int, cells: int) -> Mixture:
        key = self._twins[place], int(cells)
        if key not in self._mixtures:
            with naming(self.players[place].name), translated():
                self._mixtures[key] = _as_mixture(self.players[place].demand, key[1])
        return self._mixtures[key]

    def _sizes(self, orders: Array) -> Array:
        return np.maximum([player.demand._size() for player in self.players], orders)

    def _unique(self, orders: Array) -> bool:
        """No law may have atoms or gaps, so that each best order is the only one.

        A shop then damps changes if its own demand alone can lie on either side of its order while no rival runs short.
        """
        laws = [self._mixture(place, _CELLS[0]) for place in range(len(orders))]
        for law in laws:
            levels = law.weights.cumsum()
            if law.atoms.size or (law.weights[(levels > 1e-9) & (levels < 1 - 1e-9)] == 0).any():
                return False
        levels = np.array([law.cdf(orders[[place]])[0] for place, law in enumerate(laws)])
        links, inside = self.network.links, (levels > 1e-9) & (levels < 1 - 1e-9)
        always_short = np.bincount(links.receivers, levels[links.senders] <= 1e-9, len(orders)) > 0
        damped = (inside & ~always_short) | (self._low == self._high)
        return not self.shops.indifferent.any() and self.network.dissipates(damped)


def _as_mixture(demand: Any, cells: int) -> Mixture:
    if demand._points() is not None:
        law = demand._lowest(np.zeros_like).law
        atoms, places = np.unique(law.values, return_inverse=True)
        return Mixture(atoms, np.bincount(places, law.probabilities))
    from nvmodels.sets.scipy_laws import described, is_discrete

    law = demand.law
    if not is_discrete(law):
        return Mixture.histogram(law.cdf, law.ppf, law.isf, cells)
    low, high = float(law.ppf(1e-15)), float(law.isf(1e-15))
    if not high - low < _MOST_ATOMS:
        raise InputError(f"{described(law)} has more than {_MOST_ATOMS:,} likely values: use a continuous law")
    atoms = low + np.arange(round(high - low) + 1)
    return Mixture(atoms, np.diff(law.cdf(atoms[:-1] + 0.5), prepend=0.0, append=1.0))
