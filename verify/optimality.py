"""Claims that orders are optimal or an equilibrium. They are judged by value, so a tie is no refutation."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

import nvmodels as nv
from verify.arguments import Point, call, require, require_function
from verify.kinds import Kind, formula_at
from verify.readings import Reading, certified

if TYPE_CHECKING:
    from verify.claim import Claim

_ROUNDING = 1e-12  # a formula's order may overstep a limit by this share of the orders' size


@dataclass(frozen=True)
class Optimum(Kind):
    """The formula's order is optimal: its value is the best value, whichever order the solver happens to return.

    The program returns an `nv.Problem`. For any other objective it returns the best value, and `value` gives the
    objective of the formula's order: it takes that as the keyword `order`, beside the claim's parameters.
    """

    value: Callable[..., Any] | None = None

    _name = "optimum"
    _tolerance = 1e-9  # an order that is off by h loses only h² of the value

    def _validate(self, claim: Claim) -> None:
        super()._validate(claim)
        if self.value is not None:
            require_function("value", self.value, [*claim.over, "order"])

    def _read(self, claim: Claim, point: Point) -> Reading:
        order, answer = formula_at(claim, point).value[()], call(claim.program, point)
        if self.value is not None:
            return self._compare({"formula": order}, call(self.value, point | {"order": order}), answer)
        require("what the program of an Optimum returns", answer, isinstance(answer, nv.Problem), "an nv.Problem")
        best = nv.solve(answer)
        shown = {"formula": order, "program": best.order}
        try:
            reached = nv.evaluate(answer, order=_without_rounding(order, best.order))
        except nv.InputError as error:
            return _not_allowed(shown, error)
        return self._compare(shown, reached, best)

    @staticmethod
    def _compare(shown: dict[str, Any], reached: Any, optimum: Any) -> Reading:
        stated, best = certified(reached), certified(optimum)
        shown |= {"value of the formula's order": stated.value, "best value": best.value}
        return Reading.between(stated, best, np.abs(stated.value - best.value), shown)


@dataclass(frozen=True)
class Equilibrium(Kind):
    """No player gains by leaving the formula's orders. The program returns the game.

    The formula may give several profiles of orders, one in each row, such as the ends of a segment.
    """

    _name = "equilibrium"
    _tolerance = 1e-9

    def _read(self, claim: Claim, point: Point) -> Reading:
        orders, game = formula_at(claim, point).value, call(claim.program, point)
        solved = nv.equilibrium(game)
        shown = {"formula": orders, "program": solved.orders}
        try:
            gap = max(
                float(nv.nash_gap(game, _without_rounding(profile, solved.orders))) for profile in np.atleast_2d(orders)
            )
        except nv.InputError as error:
            return _not_allowed(shown, error)
        size = float(np.abs(certified(solved.values).value).max())
        return Reading(certified(gap).value, solved.nash_gap, size, size, shown | {"Nash gap of the formula": gap})


def _without_rounding(orders: Any, solved: Any) -> Any:
    """A formula's orders, with those that only rounding parts from zero or from the solved ones moved onto them."""
    if np.size(orders) != np.size(solved):
        raise ValueError(f"the formula gives {np.size(orders)} order(s), and the program has {np.size(solved)}")
    orders = np.reshape(orders, np.shape(solved))
    slack = _ROUNDING * (np.abs(solved).max() or 1.0)
    return np.select([np.abs(orders - solved) <= slack, np.abs(orders) <= slack], [solved, 0.0], orders)[()]


def _not_allowed(shown: dict[str, Any], error: Exception) -> Reading:
    """An order that the problem forbids is not optimal, however near it lies."""
    return Reading(math.inf, 0.0, 1.0, 0.0, shown | {"the formula is not allowed": str(error)})
