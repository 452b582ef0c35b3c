"""A kind of claim says how its two sides are compared at one point. Here are equalities and inequalities."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from verify.arguments import Point, call, require, require_function
from verify.readings import Certified, Reading, certified

if TYPE_CHECKING:
    from verify.claim import Claim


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


def formula_at(claim: Claim, point: Point) -> Certified:
    assert claim.formula is not None
    return certified(call(claim.formula, point))


def _sides(claim: Claim, point: Point) -> tuple[Certified, Certified, dict[str, Any]]:
    stated, found = formula_at(claim, point), certified(call(claim.program, point))
    shapes = stated.value.shape, found.value.shape
    if shapes[0] != shapes[1] and min(stated.value.size, found.value.size) > 1:
        raise ValueError("the formula gives an array of shape {} and the program one of shape {}".format(*shapes))
    return stated, found, {"formula": stated.value, "program": found.value}


def _shifted(claim: Claim, share: float, least: Any = 0.0) -> Claim:
    """The claim with its formula moved by a share of each number, or by the share itself where all are zero."""

    def formula(**point: Any) -> Certified:
        stated = formula_at(claim, point)
        size = np.where(np.isfinite(stated.value), np.abs(stated.value), 0.0) if stated.value.any() else 1.0
        return Certified(stated.value + np.sign(share) * np.maximum(abs(share) * size, least), stated.error)

    return replace(claim, formula=formula)
