"""A game's optimality conditions as a program to read, extend, export and solve."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from formulations.arrays import Function
from formulations.complementarity.linear import LinearComplementarity
from formulations.errors import Infeasible, Unsupported
from nvmodels.display import Printable
from nvmodels.errors import InputError, translated
from nvmodels.games.result import Equilibrium
from nvmodels.problem import checked_solver

if TYPE_CHECKING:
    from formulations.complementarity.big_m import BigMForm
    from nvmodels.games.base import Game


@dataclass(frozen=True)
class System:
    """A complementarity system in words, and in numbers where it is linear.

    `linear` builds the numbers. Without it, `obstacle` says why the system is not linear. `orders` turns a solution
    into the players' orders, which are otherwise its first variables. `scales` gives the size of each player's payoffs
    at some orders, to judge a solver's answer.
    """

    lines: Sequence[str]
    linear: Callable[[], LinearComplementarity] | None = None
    obstacle: str = ""
    scales: Function | None = None
    orders: Function | None = None


class GameProgram(Printable):
    """What `nv.formulate` returns for a game. Printing it shows the complementarity system."""

    def __init__(self, game: Game, system: System) -> None:
        self._game, self._system = game, system

    @property
    def pyomo(self) -> Any:
        """A linear system as a live mixed-integer Pyomo model, with its big-M values derived from the data."""
        return self._form.model

    def solve(self, solver: str | None = None) -> Equilibrium:
        """The equilibrium. Once `pyomo` has been used, or with a `solver`, a linear system is solved as that model."""
        name = checked_solver(solver)
        with translated():
            if self._system.linear is None or (name is None and "_form" not in vars(self)):
                return self._game._equilibrium(name)
            return self._solve_in_pyomo(name)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the Pyomo model as an LP or MPS file."""
        from nvmodels.files.writing import write_model

        write_model(self.pyomo, path)

    def __str__(self) -> str:
        return "\n".join(self._system.lines)

    @cached_property
    def _form(self) -> BigMForm:
        if self._system.linear is None:
            raise InputError(
                f"this game's complementarity system is not linear, so it has no Pyomo form: {self._system.obstacle}. "
                "Print the program to read it, or call its solve()"
            )
        from formulations.complementarity.big_m import BigMForm

        with translated():
            return BigMForm(self._system.linear())

    def _solve_in_pyomo(self, solver: str | None) -> Equilibrium:
        game = self._game
        try:
            solution = self._form.solve(solver)
        except Infeasible:
            raise InputError("no equilibrium satisfies the constraints that were added to the model") from None
        except Unsupported as error:
            raise InputError(f"{error}, so no answer can be certified: send the model to a solver yourself") from None
        orders = solution[: len(game.players)] if self._system.orders is None else self._system.orders(solution)
        values = game._values(orders)
        scales = abs(values).max() if self._system.scales is None else self._system.scales(orders)
        gap = game._certified_gap(game._gains(orders), scales)
        own = game._equilibrium(None)
        ranges = np.column_stack([orders, orders]) if own.unique else own.order_ranges
        return replace(own, orders=orders, order_ranges=ranges, values=values, nash_gap=gap)
