"""The players as sellers. Like players share one seller, so that the work for them is done once."""

import hashlib
import pickle
from collections.abc import Hashable, Sequence
from typing import Any

from nvmodels.criteria.cvar import CVaR
from nvmodels.criteria.maximin import Maximin
from nvmodels.criteria.utility import Utility
from nvmodels.errors import InputError
from nvmodels.games.player import Player, naming
from nvmodels.games.proportional.averse import AverseSeller
from nvmodels.games.proportional.sales import Sales
from nvmodels.games.proportional.seller import Seller
from nvmodels.sets.base import AmbiguitySet, BuiltInSet


def check_player(player: Player) -> None:
    """Refuse what belongs to another game, and whatever would leave this one without an equilibrium."""
    model = player.model
    if player.spills_to or player.rivals_believe:
        key = "spills_to" if player.spills_to else "rivals_believe"
        raise InputError(f"{key} belongs to spillover games: here demand is split in proportion to the orders")
    if not isinstance(player.criterion, Maximin | CVaR | Utility):
        raise InputError(
            f"criterion must be maximin, a utility or CVaR in a proportional game, not {player.criterion._label}"
        )
    if model.penalty:
        raise InputError(
            f"penalty = {model.penalty:g} is not offered in a proportional game: a larger order would draw more unmet "
            "demand, so profit would not be concave in the order and an equilibrium need not exist"
        )
    if model.integer:
        raise InputError("integer = true is not offered in a proportional game, whose orders are real numbers")
    model._check_solvable(player.demand)
    if model.salvage == model.cost <= model._sale and model.max_order == float("inf"):
        raise InputError(
            f"the order is unbounded: salvage = cost = {model.cost:g}, so an extra unit never loses, "
            "whatever the rivals order. Lower salvage or set max_order"
        )


def sellers_of(players: Sequence[Player]) -> list[Seller]:
    """One entry for each player."""
    identities = {id(player.demand): player.demand for player in players}
    keys = {number: _key(demand) for number, demand in identities.items()}
    markets: dict[Hashable, Sales] = {}
    known: dict[Hashable, Seller] = {}
    sellers = []
    for player in players:
        criterion = player.criterion
        market = keys[id(player.demand)], criterion.tail if isinstance(criterion, CVaR) else 1.0
        if market not in markets:
            markets[market] = Sales(player.demand, market[1])
        if (key := (market, player.model, _attitude(criterion))) not in known:
            with naming(player.name):
                known[key] = _seller(player, markets[market])
        sellers.append(known[key])
    return sellers


def _seller(player: Player, sales: Sales) -> Seller:
    if isinstance(player.criterion, Utility):
        return AverseSeller(player, sales, player.criterion)
    return Seller(player, sales)


def _attitude(criterion: Any) -> Hashable:
    if isinstance(criterion, Utility) and callable(criterion.family):
        return id(criterion.family), criterion.wealth
    return criterion


def _key(demand: AmbiguitySet) -> Hashable:
    """Sets with equal keys are the same set. Built-in ones that were stated alike have equal keys."""
    if not isinstance(demand, BuiltInSet):
        return id(demand)
    try:
        if type(demand).__eq__ is not object.__eq__ and isinstance(demand, Hashable):
            return hash(demand), demand
        return hashlib.sha256(pickle.dumps(demand)).digest()
    except (pickle.PicklingError, AttributeError, TypeError):  # it holds a function, or something else of a user's
        return id(demand)
