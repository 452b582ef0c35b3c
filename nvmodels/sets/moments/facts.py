"""One stated fact, and the condition on an expectation that it becomes once the mean is known."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Literal

from formulations.arrays import Function
from formulations.curves import Curve
from formulations.semi_infinite import Condition, as_curve, indicator, kinked, power
from nvmodels.checks import quote

Kind = Literal["moment", "std", "mad", "upper_semivariance", "probability", "function"]
ABOUT_THE_MEAN: tuple[Kind, ...] = ("mad", "std", "upper_semivariance")


@dataclass(frozen=True)
class Fact:
    """low ≤ a statistic of demand ≤ high. Its `subject` is a moment's power, an interval, or a user's function."""

    name: str
    kind: Kind
    low: float
    high: float
    subject: float | tuple[float, float] | Function | None = None

    @property
    def is_mean(self) -> bool:
        return self.kind == "moment" and self.subject == 1

    def linear(self, mean: float) -> "LinearFact":
        """This fact as an expectation. `mean` is the point about which deviations are taken."""
        subject, low, high = self.subject, self.low, self.high
        if isinstance(subject, float):
            return LinearFact(self, power(subject), {"d" if subject == 1 else f"d^{subject:.12g}": 1.0}, low, high)
        if isinstance(subject, tuple):
            return LinearFact(self, indicator(*subject), {self.name: 1.0}, low, high)
        if subject is not None:
            return LinearFact(self, subject, {self.name: 1.0}, low, high)
        if self.kind == "std":
            return LinearFact(
                self, power(2, mean), {"1": mean * mean, "d": -2 * mean, "d^2": 1.0}, low * low, high * high
            )
        if self.kind == "mad":
            return LinearFact(self, kinked(mean, (0.0, -1.0), (0.0, 1.0)), {"|d - mean|": 1.0}, low, high)
        return LinearFact(self, kinked(mean, (0.0,), (0.0, 0.0, 1.0)), {"(d - mean)+^2": 1.0}, low, high)

    def __str__(self) -> str:
        return f"{self.name} {shown(self.low, self.high)}"


@dataclass(frozen=True, eq=False)
class LinearFact:
    """low ≤ E[form(d)] ≤ high. `terms` writes the form in the functions by which multipliers are reported."""

    fact: Fact
    form: Function
    terms: dict[str, float]
    low: float
    high: float

    @property
    def name(self) -> str:
        return self.fact.name

    @property
    def function(self) -> Curve:
        return as_curve(self.form)

    def condition(self) -> Condition:
        """The condition, without an end that every law meets."""
        is_open = self.low < self.high and self.fact.kind != "function"
        low = -math.inf if is_open and self.low == 0 else self.low
        high = math.inf if is_open and self.fact.kind == "probability" and self.high == 1 else self.high
        return Condition(self.form, low, high)

    def price(self, multiplier: float) -> dict[str, float]:
        """The rise in the value for each unit that the stated number, or the binding end of its range, rises."""
        if self.fact.kind == "std" and multiplier:
            multiplier *= 2 * (self.fact.low if multiplier > 0 else self.fact.high)
        return {self.name: float(multiplier) + 0.0}


def shown(low: float, high: float) -> str:
    """A value or a range, as it follows a name in a message."""
    if low == high:
        return f"= {quote(low)}"
    if math.isinf(low) or math.isinf(high):
        return f"≤ {quote(high)}" if math.isinf(low) else f"≥ {quote(low)}"
    return f"in [{quote(low)}, {quote(high)}]"


def mean_range(facts: Sequence[Fact], support: tuple[float, float]) -> tuple[float, float]:
    """The means that the support and the facts allow outright. The ends are in the wrong order if there are none."""
    low, high = support
    for fact in facts:
        if fact.is_mean:
            low, high = max(low, fact.low), min(high, fact.high)
    for std, second in product((f for f in facts if f.kind == "std"), (f for f in facts if f.subject == 2)):
        if low < high:  # the squared mean is the second moment less the variance
            least, most = second.low - std.high * std.high, second.high - std.low * std.low
            low, high = (min(max(math.sqrt(max(square, 0.0)), low), high) for square in (least, most))
    return low, high
