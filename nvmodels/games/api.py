"""Solving a game, and judging any orders in it."""

import os
from typing import Any

from nvmodels import checks
from nvmodels.errors import InputError, translated
from nvmodels.games.base import Game
from nvmodels.games.result import Equilibrium
from nvmodels.problem import Problem, checked_solver


def equilibrium(game: Game, *, solver: str | None = None) -> Equilibrium:
    """A Nash equilibrium, each player's range of orders over all equilibria, and the Nash gap.

    `solver` names a Pyomo solver for the linear programs.
    """
    with translated():
        return _checked(game)._equilibrium(checked_solver(solver))


def best_response(game: Game, player: Any, orders: Any) -> float:
    """The smallest order that is best for one player, given by name or by place, against the others' orders.

    `orders` is a list in the players' order, or a mapping or Series by name. The player's own entry is ignored.
    """
    place = _checked(game)._place(player)
    with translated():
        return float(game._best_response(place, game._orders(orders, without=place))) + 0.0


def nash_gap(game: Game, orders: Any) -> float:
    """The most that any player gains, by its own criterion, from changing its order alone. Zero at an equilibrium."""
    with translated():
        return max(float(_checked(game)._gains(game._orders(orders)).max()), 0.0)


def _checked(game: Any) -> Game:
    if not isinstance(game, Game):
        hint = ": read a problem file with nv.load" * isinstance(game, str | os.PathLike)
        hint += ": solve one decision with nv.solve" * isinstance(game, Problem)
        raise InputError(f"game must be an nv.SpilloverGame or an nv.ProportionalGame, not {checks.quote(game)}{hint}")
    return game
