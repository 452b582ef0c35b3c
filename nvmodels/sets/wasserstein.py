"""The laws near the empirical law of some samples, by the distance that mass is moved."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from formulations.arrays import Array, Function
from formulations.expectation.core import Core
from formulations.expectation.transport import Ball
from formulations.pieces import Domain, Pieces
from nvmodels import checks
from nvmodels.answers import Answer
from nvmodels.errors import InputError
from nvmodels.limits import within_limit
from nvmodels.sets.base import BuiltInSet
from nvmodels.sets.discrete import Discrete, merged
from nvmodels.sets.on_line import lowest_on_line, read_support


@dataclass(frozen=True, eq=False, init=False)
class Wasserstein(BuiltInSet):
    """The laws on `support` into which the samples can be moved with E[|move|^type] ≤ radius^type.

    `type` is 1 or 2, and `radius` is in units of demand.

    >>> Wasserstein([10, 20], radius=2, type=2).worst_case(lambda d: d).values.round(6)
    array([ 8., 18.])
    """

    samples: Array
    radius: float
    support: tuple[float, float]
    type: int

    if TYPE_CHECKING:
        _ball: Ball = field(init=False)

    def __init__(self, samples: Any, radius: Any, support: Any = (0.0, math.inf), type: Any = 1) -> None:
        demands, reach = checks.array("samples", samples, 0.0), checks.number("radius", radius, 0.0)
        ends, power = read_support(support, "samples", demands), checks.number("type", type)
        if power not in (1, 2):
            raise InputError(f"type = {checks.quote(type)} must be 1 or 2")
        levels, counts = merged(demands, np.ones(len(demands)))
        ball = Ball(levels, counts / len(demands), min(reach, 2 * (ends[1] - ends[0])), int(power), *ends)
        checks.settle(self, samples=demands, radius=reach, support=ends, type=int(power), _ball=ball)

    def _lowest(self, payoff: Function) -> Answer:
        ball = self._ball
        if not ball.radius:
            return Discrete._of(ball.samples, ball.weights)._as_answer(payoff)
        cause = f"the function falls faster than d^{self.type}, so a little mass far away lowers it without limit"
        answer, multiplier = lowest_on_line(ball.lowest, payoff, cause)
        price = 0.0 - multiplier * self.type * ball.radius ** (self.type - 1)
        return replace(answer, shadow_prices={"radius": price}, multipliers={"transport": multiplier})

    def _program(self, pieces: Pieces, domain: Domain) -> Any:
        from formulations.expectation import linear_duals

        ball = self._ball
        if not ball.radius:
            return linear_duals.core_dual(pieces, domain, ball.samples, Core.of_law(ball.weights))
        if self.type == 1:
            return linear_duals.transport_dual(pieces, domain, ball)
        from formulations.expectation.conic_duals import quadratic_transport_dual

        return quadratic_transport_dual(pieces, domain, ball)

    def _holds(self, law: Any, levels: Array) -> list[Any]:
        from formulations.expectation.membership import in_ball

        if self.type == 2:
            within_limit("pairs of a sample and a demand level", len(self._ball.samples) * len(levels))
        return in_ball(law, levels, self._ball)

    def _sag(self) -> Callable[[Answer, Answer, float, float], float] | None:
        def sag(first: Answer, second: Answer, distance: float, steepest: float) -> float:
            """An eighth of the curvature of λ·(kink − sample)². No sample moves further than steepest / 2λ."""
            least, most = sorted(answer.multipliers["transport"] for answer in (first, second))
            return (most * distance + (most / least - 1) * steepest) * distance / 4 if least else math.inf

        return sag if self.type == 2 and self._ball.radius else None

    def _size(self) -> float:
        return self._ball.size or 1.0

    def _points(self) -> Array | None:
        return None if self._ball.radius else self._ball.samples
