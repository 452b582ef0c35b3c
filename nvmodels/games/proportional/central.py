"""The best orders for one risk-neutral owner of all the shops, and the competition that would match its total.

At a given total, the sum of profits is linear in the shares. So the owner stocks only the shop that would earn most
alone; like shops can split its order in any way.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from formulations.arrays import Array
from nvmodels.answers import Answer
from nvmodels.display import Printable, figure, plain, table
from nvmodels.errors import InputError
from nvmodels.games.player import Player, naming
from nvmodels.games.proportional.seller import Seller

_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Centralised(Printable):
    """What one risk-neutral owner of all the shops would do.

    Attributes:
        orders: orders with the highest sum of the shops' worst expected profits, and the smallest total.
        total: their sum.
        profit: that sum of profits.
        bounds: (lower, upper), between which the highest sum lies.
    """

    orders: Array
    total: float
    profit: float
    bounds: tuple[float, float]

    def to_dict(self) -> dict[str, object]:
        return plain(vars(self))

    def __str__(self) -> str:
        shown = {"orders": self.orders, "total": self.total, "profit": self.profit}
        return table([(name, figure(value)) for name, value in shown.items()], numeric=False)


def centralised(sellers: Sequence[Seller]) -> Centralised:
    """`sellers` has one risk-neutral entry for each player."""
    groups: dict[tuple[float, float, object], list[int]] = {}
    for place, seller in enumerate(sellers):
        groups.setdefault((seller.margin, seller.outlay, seller.sales), []).append(place)
    limits = np.array([(seller.least, seller.most) for seller in sellers])
    if len(groups) == 1:
        tried = [(list(range(len(sellers))), _pooled(sellers[0], *limits.sum(axis=0)))]
    else:
        tried = [(places, _unlimited(sellers[places[0]])) for places in groups.values()]
    places, best = max(tried, key=lambda each: (each[1].value, -each[1].decision[0]))
    total, orders = float(best.decision[0]), np.zeros(len(sellers))
    orders[places] = _split(total, limits[places])
    _check_limits(sellers, orders, total)
    bounds = min(best.lower, best.value), max(best.value, *(answer.upper for _, answer in tried))
    return Centralised(orders, total, float(best.value) + 0.0, (float(bounds[0]) + 0.0, float(bounds[1]) + 0.0))


def offsetting_players(sellers: Sequence[Seller], total: float) -> float:
    """The least real n ≥ 1 for which n like sellers are each content with the share 1/n of `total`."""
    seller = sellers[0]
    if other := next((each for each in sellers if each is not seller), None):
        raise InputError(
            "the number of players that offsets risk aversion needs players who are all alike, but "
            f"'{seller.player.name}' and '{other.player.name}' differ in their model, set or criterion"
        )
    if seller.least or math.isfinite(seller.most):
        raise InputError("the number of players that offsets risk aversion needs players without limits on the order")
    if not total:
        return 1.0
    with naming(seller.player.name):
        share = seller.shares(total)[1]
    return math.inf if not share else 1.0 if share >= 1 - 1e3 * _ROUNDING else 1 / share


def _pooled(seller: Seller, least: float, most: float) -> Answer:
    """The best total for an owner of shops like this one."""
    player = seller.player
    with naming(player.name):
        owner = Player(player.name, replace(player.model, min_order=least, max_order=most), player.demand)
        return Seller(owner, seller.sales).alone


def _unlimited(seller: Seller) -> Answer:
    if seller.outlay <= 0 < seller.margin - seller.outlay:
        _refuse(seller, "max_order")
    return _pooled(seller, 0.0, math.inf)


def _split(total: float, limits: Array) -> Array:
    """Orders within their limits, as near the total as those allow."""
    low, room = limits[:, 0], np.minimum(limits[:, 1] - limits[:, 0], total)
    return low + room * (np.clip((total - low.sum()) / room.sum(), 0, 1) if room.any() else 0.0)


def _check_limits(sellers: Sequence[Seller], orders: Array, total: float) -> None:
    excess = orders.sum() - total
    for seller, order in zip(sellers, orders, strict=True):
        if order < seller.least or (excess > _ROUNDING * total and seller.least):
            _refuse(seller, "min_order")
        if excess < -_ROUNDING * total and order == seller.most:
            _refuse(seller, "max_order")


def _refuse(seller: Seller, key: str) -> None:
    raise InputError(
        f"player '{seller.player.name}': {key} = {getattr(seller.player.model, key):g} binds the owner of all the "
        "shops. With such a limit the centralised optimum needs shops that share their price, cost and set"
    )
