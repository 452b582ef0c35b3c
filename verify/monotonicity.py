"""Claims that a result moves one way with a parameter."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar

from verify.arguments import Point, call, require
from verify.kinds import Kind
from verify.ranges import Log, Real, Space, Whole
from verify.readings import Reading, certified

if TYPE_CHECKING:
    from verify.claim import Claim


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
