"""Two players' best responses to each other, and the equilibria where they meet."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from formulations.arrays import Array
from nvmodels import checks
from nvmodels.errors import InputError
from nvmodels.games.api import best_response, equilibrium
from nvmodels.games.base import Game
from nvmodels.games.result import Equilibrium
from nvmodels.plot.canvas import WORST, axes, finish, literal

_POINTS = 61


def best_responses(game: Game, players: Any = None, *, ax: Any = None) -> Axes:
    """The best-response curves of two `players`, by name or by place and the first two by default.

    Any other players keep their equilibrium orders. The equilibria are marked: a point, or a segment.
    """
    solved = equilibrium(game)
    pair = first, second = _pair(game, players)
    ends = _equilibria(solved, first, second)
    reach = 1.6 * max(*ends.ravel(), *(_response(game, solved, *each, 0.0) for each in (pair, pair[::-1]))) or 1.0
    ax, names = axes(ax), [literal(game.names[place]) for place in pair]
    for side, (player, rival) in enumerate([pair, pair[::-1]]):
        offers = _offers(game, rival, reach, ends[:, 1 - side])
        replies = [_response(game, solved, player, rival, offer) for offer in offers]
        ax.plot(
            *((offers, replies) if side else (replies, offers)),
            "--" if side else "-",
            label=f"best response of {names[side]}",
        )
    label = "equilibria" if len(ends) > 1 else "equilibrium"
    label += "" if solved.complete else " (there may be others)"
    ax.plot(*ends.T, "o-" if len(ends) > 1 else "o", color=WORST, linewidth=4, alpha=0.8, label=label)
    title = "the other players keep their equilibrium orders" if len(game.names) > 2 else ""
    return finish(ax, f"order of {names[0]}", f"order of {names[1]}", title)


def _pair(game: Game, players: Any) -> tuple[int, int]:
    if len(game.players) < 2:
        raise InputError("best responses need a game of two players or more, and this one has one")
    if players is None:
        return 0, 1
    places = [game._place(player) for player in players] if checks.is_sequence(players) else []
    if len(places) != 2 or places[0] == places[1]:
        raise InputError(f"players must be two different players of the game, not {checks.quote(players)}")
    return places[0], places[1]


def _equilibria(solved: Equilibrium, first: int, second: int) -> Array:
    """The ends of the pair's equilibria while the others' orders stay, one in each row. Their sum is the same."""
    own = solved.orders[[first, second]]
    if not getattr(solved, "polytope", False):
        return own[None, :]
    (low, high), (rival_low, rival_high) = solved.order_ranges[[first, second]]
    shifts = np.array([max(low - own[0], own[1] - rival_high), min(high - own[0], own[1] - rival_low)])
    return np.unique(own + np.outer(shifts, [1, -1]), axis=0)


def _offers(game: Game, rival: int, reach: float, marks: Array) -> Array:
    """Orders that the rival may place, up to `reach`."""
    domain = game.players[rival].model._domain()
    offers = np.clip(np.append(np.linspace(0, reach, _POINTS), marks), domain.low[0], domain.high[0])
    return np.unique(offers.round() if domain.integer[0] else offers)


def _response(game: Game, solved: Equilibrium, player: int, rival: int, offer: float) -> float:
    orders = solved.orders.copy()
    orders[rival] = max(offer, game.players[rival].model._domain().low[0])
    return best_response(game, player, orders)
