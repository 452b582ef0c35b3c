"""The kinds of claim. Each says how its formula and its program are compared at one point."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

import nvmodels as nv
from verify.arguments import Point, call, require, require_function
from verify.ranges import Log, Real, Space, Whole
from verify.readings import Certified, Reading, certified

if TYPE_CHECKING:
    from verify.claim import Claim

_ROUNDING = 1e-12  # a formula's order may overstep a limit by this share of the orders' size


class Kind(ABC):
    _name: ClassVar[str]
    _tolerance: ClassVar[float] = 1e-6

    @abstractmethod
    def _read(self, claim: Claim, point: Point) -> Reading: ...

    def _validate(self, claim: Claim) -> None:
        require_function("formula", claim.formula, claim.over)

    def _over(self, over: Mapping[str, Any]) -> Mapping[str, Any]:
        """The claim's parameters, and any that this kind adds."""
        return over

    def _instances(self, over: Mapping[str, Any], point: Point) -> list[Point]:
        """Where the hypothesis must hold for a point to count. None at all if the point lies outside the ranges."""
        return [point]

    def _perturbed(self, claim: Claim, share: float) -> Claim | None:
        """The claim made slightly wrong, so that a check must refute it. None if it has room to spare."""
        return _shifted(claim, share)


@dataclass(frozen=True, eq=False)
class Equal(Kind):
    """program = formula. If the formula's numbers are printed ones, `decimals` says to how many places."""

    decimals: Any = None

    _name = "equality"

    def __post_init__(self) -> None:
        valid = self.decimals is None or np.asarray(self.decimals).dtype.kind == "i"
        require("decimals", self.decimals, valid, "a whole number, or one for each number compared")

    def _read(self, claim: Claim, point: Point) -> Reading:
        stated, found, shown = _sides(claim, point)
        stated = Certified(stated.value, stated.error + self._last_place() / 2)
        return Reading.between(stated, found, np.abs(stated.value - found.value), shown)

    def _perturbed(self, claim: Claim, share: float) -> Claim | None:
        return _shifted(claim, share, 2 * self._last_place())

    def _last_place(self) -> Any:
        return 0.0 if self.decimals is None else 10.0 ** -np.asarray(self.decimals)


@dataclass(frozen=True)
class _Inequality(Kind):
    tight: bool = True

    _name = "inequality"
    _sign: ClassVar[int]

    def _read(self, claim: Claim, point: Point) -> Reading:
        stated, found, shown = _sides(claim, point)
        return Reading.between(stated, found, self._sign * (stated.value - found.value), shown)

    def _perturbed(self, claim: Claim, share: float) -> Claim | None:
        return _shifted(claim, self._sign * share) if self.tight else None


class AtMost(_Inequality):
    """program ≤ formula. `tight` records that the bound is reached somewhere in the ranges."""

    _sign = -1


class AtLeast(_Inequality):
    """program ≥ formula. `tight` records that the bound is reached somewhere in the ranges."""

    _sign = 1


@dataclass(frozen=True)
class _Monotone(Kind):
    """Compares the program at a point with the program one step further. The step is a parameter of its own."""

    parameter: str

    _name = "monotonicity"
    _sign: ClassVar[int]

    def _validate(self, claim: Claim) -> None:
        require("formula", claim.formula, claim.formula is None, "left out of a claim of monotonicity")
        stated = isinstance(self.parameter, str) and self.parameter in claim.over
        ranges = Space({self.parameter: claim.over[self.parameter]}).ranges if stated else []
        varies = len(ranges) == 1 and isinstance(ranges[0], Real) and ranges[0].low < ranges[0].high
        require(f"the parameter of {type(self).__name__}", self.parameter, varies, "the name of a range in over")

    def _over(self, over: Mapping[str, Any]) -> Mapping[str, Any]:
        along = self._range(over)
        width = along.high - along.low
        shortest = 0.01 * (min(along.low, width) if isinstance(along, Log) else width)
        return {**over, self._step: Whole(1, width) if isinstance(along, Whole) else Log(shortest, width)}

    def _instances(self, over: Mapping[str, Any], point: Point) -> list[Point]:
        before, after = self._ends(point)
        return [before, after] if after[self.parameter] <= self._range(over).high else []

    def _read(self, claim: Claim, point: Point) -> Reading:
        ends = self._ends(point)
        before, after = (certified(call(claim.program, end)) for end in ends)
        captions = [f"program at {self.parameter} = {end[self.parameter]:.12g}" for end in ends]
        shown = dict(zip(captions, (before.value, after.value), strict=True))
        return Reading.between(before, after, self._sign * (before.value - after.value), shown)

    def _perturbed(self, claim: Claim, share: float) -> Claim | None:
        """There is no formula to move, so the direction is reversed."""
        return replace(claim, kind=(Decreasing if self._sign > 0 else Increasing)(self.parameter))

    @property
    def _step(self) -> str:
        return f"{self.parameter}_step"

    def _range(self, over: Mapping[str, Any]) -> Any:
        return Space({self.parameter: over[self.parameter]}).ranges[0]

    def _ends(self, point: Point) -> tuple[Point, Point]:
        before = {name: value for name, value in point.items() if name != self._step}
        return before, before | {self.parameter: point[self.parameter] + point[self._step]}


class Increasing(_Monotone):
    """The program's result never falls as the named parameter rises. Such a claim has no formula."""

    _sign = 1


class Decreasing(_Monotone):
    """The program's result never rises as the named parameter rises. Such a claim has no formula."""

    _sign = -1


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
        order, answer = _stated_orders(claim, point), call(claim.program, point)
        if self.value is not None:
            return self._compare({"formula": order}, call(self.value, point | {"order": order}), answer)
        require("what the program of an Optimum returns", answer, isinstance(answer, nv.Problem), "an nv.Problem")
        best = nv.solve(answer)
        shown = {"formula": order, "program": best.order}
        try:
            reached = nv.evaluate(answer, order=order)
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
        orders, game = _stated_orders(claim, point), call(claim.program, point)
        solved = nv.equilibrium(game)
        shown = {"formula": orders, "program": solved.orders}
        try:
            gap = max(float(nv.nash_gap(game, profile)) for profile in np.atleast_2d(orders))
        except nv.InputError as error:
            return _not_allowed(shown, error)
        size = float(np.abs(certified(solved.values).value).max())
        return Reading(certified(gap).value, solved.nash_gap, size, size, shown | {"Nash gap of the formula": gap})


def _formula(claim: Claim, point: Point) -> Certified:
    assert claim.formula is not None
    return certified(call(claim.formula, point))


def _sides(claim: Claim, point: Point) -> tuple[Certified, Certified, dict[str, Any]]:
    stated, found = _formula(claim, point), certified(call(claim.program, point))
    shapes = stated.value.shape, found.value.shape
    if shapes[0] != shapes[1] and min(stated.value.size, found.value.size) > 1:
        raise ValueError("the formula gives an array of shape {} and the program one of shape {}".format(*shapes))
    return stated, found, {"formula": stated.value, "program": found.value}


def _stated_orders(claim: Claim, point: Point) -> Any:
    orders = _formula(claim, point).value
    rounded = (orders < 0) & (orders >= -_ROUNDING * max(np.abs(orders).max(), 1.0))
    return np.where(rounded, 0.0, orders)[()]


def _not_allowed(shown: dict[str, Any], error: Exception) -> Reading:
    """An order that the problem forbids is not optimal, however near it lies."""
    return Reading(math.inf, 0.0, 1.0, 0.0, shown | {"the formula is not allowed": str(error)})


def _shifted(claim: Claim, share: float, least: Any = 0.0) -> Claim:
    """The claim with its formula moved by a share of each number, or by the share itself where all are zero."""

    def formula(**point: Any) -> Certified:
        stated = _formula(claim, point)
        size = np.where(np.isfinite(stated.value), np.abs(stated.value), 0.0) if stated.value.any() else 1.0
        return Certified(stated.value + np.sign(share) * np.maximum(abs(share) * size, least), stated.error)

    return replace(claim, formula=formula)
