"""The laws whose distribution function stays in a band."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from formulations.arrays import Array, Function
from formulations.expectation.core import Core
from formulations.expectation.intervals import Intervals
from formulations.pieces import Domain, Pieces
from nvmodels import checks
from nvmodels.answers import Answer
from nvmodels.errors import EmptyAmbiguitySet, InputError, UnboundedExpectation
from nvmodels.sets.base import BuiltInSet
from nvmodels.sets.discrete import merged
from nvmodels.sets.on_line import lowest_on_line, read_support

_CAUSE = "the band lets some probability lie at any demand however high, and the function falls without limit"


@dataclass(frozen=True, eq=False, init=False)
class Band(BuiltInSet):
    """The laws on `support` with P(d ≤ values[i]) ≥ lower[i] and P(d < values[i]) ≤ upper[i].

    So the graph of the distribution function, with its jumps filled in, passes between `lower` and `upper` at each
    value. Either may be None, for no limit.

    >>> Band([10, 20], lower=[0.2, 0.6], upper=[0.3, 0.9]).worst_case(lambda d: d).probabilities
    array([0.3, 0.6, 0.1])
    """

    values: Array
    lower: Array
    upper: Array
    support: tuple[float, float]

    if TYPE_CHECKING:
        _edges: tuple[Array, Array, Array] = field(init=False)
        _intervals: Intervals = field(init=False)

    def __init__(self, values: Any, lower: Any = None, upper: Any = None, support: Any = (0.0, math.inf)) -> None:
        demands = checks.array("values", values, 0.0)
        least, most = _read_edge("lower", lower, 0.0, len(demands)), _read_edge("upper", upper, 1.0, len(demands))
        ends, rising = read_support(support, "values", demands[:0]), demands.argsort()
        floor, ceiling = np.maximum.accumulate(least[rising]), np.minimum.accumulate(most[rising][::-1])[::-1]
        edges = demands[rising], floor, ceiling
        checks.settle(self, values=demands, lower=least, upper=most, support=ends)
        checks.settle(self, _edges=edges, _intervals=Intervals.of_band(*edges, *ends))
        self._check_not_empty()

    @staticmethod
    def kolmogorov_smirnov(
        samples: Any, confidence: Any = None, support: Any = (0.0, math.inf), radius: Any = None
    ) -> Band:
        """The laws whose distribution function is within `radius` of the samples' own at every demand.

        Without a radius it is the exact critical value of the two-sided test at `confidence`, 0.95 by default.
        """
        demands = checks.array("samples", samples, 0.0)
        ends = read_support(support, "samples", demands)
        if radius is None:
            from scipy.stats import kstwo

            level = checks.positive("confidence", 0.95 if confidence is None else confidence, 1.0)
            radius = kstwo.ppf(level, len(demands))
        elif confidence is not None:
            raise InputError(
                f"give confidence = {checks.quote(confidence)} or radius = {checks.quote(radius)}, not both"
            )
        reach = checks.number("radius", radius, 0.0)
        levels, counts = merged(demands, np.ones(len(demands)))
        below = np.append(0.0, counts.cumsum()) / len(demands)
        return Band(levels, np.maximum(below[1:] - reach, 0.0), np.minimum(below[:-1] + reach, 1.0), ends)

    def _check_not_empty(self) -> None:
        crossed = np.flatnonzero(self._intervals.starts > self._intervals.ends)
        if not len(crossed):
            return
        start, end = self._intervals.starts[crossed[0]], self._intervals.ends[crossed[0]]
        low, high = self.support
        needed = 1.0 if end >= high else self.lower[self.values <= end].max()
        allowed = 0.0 if start <= low else self.upper[self.values >= start].min()
        raise EmptyAmbiguitySet(
            f"no law lies in the band: {'support' if end >= high else 'lower'} needs P(d ≤ {end:g}) ≥ {needed:g}, "
            f"but {'support' if start <= low else 'upper'} needs P(d < {start:g}) ≤ {allowed:g}"
        )

    def _lowest(self, payoff: Function) -> Answer:
        answer, multiplier = lowest_on_line(self._intervals.lowest, payoff, _CAUSE)
        return replace(answer, shadow_prices={"radius": 0.0 - multiplier})

    def _program(self, pieces: Pieces, domain: Domain) -> Any:
        """The payoff is concave, so each interval counts as the focal set of its two ends."""
        from formulations.expectation.linear_duals import core_dual

        starts, ends, masses = self._intervals.starts, self._intervals.ends, self._intervals.masses
        if np.isinf(ends[-1]) and pieces.slopes.min() < 0:
            raise UnboundedExpectation(f"the expectation is unbounded: {_CAUSE}. Give the support an upper end")
        levels, members = np.unique(
            np.column_stack([starts, np.where(np.isinf(ends), starts, ends)]), return_inverse=True
        )
        return core_dual(pieces, domain, levels, Core.listed(len(levels), members.ravel(), [2] * len(masses), masses))

    def _holds(self, law: Any, levels: Array) -> list[Any]:
        from formulations.expectation.membership import in_band

        return in_band(law, levels, *self._edges)

    def _size(self) -> float:
        return float(min(self.values.max(), self.support[1])) or super()._size()


def _read_edge(name: str, edge: Any, default: float, size: int) -> Array:
    shares = checks.array(name, np.full(size, default) if edge is None else edge, 0.0)
    if len(shares) != size:
        raise InputError(f"{name} has {len(shares)} entries for {size} values")
    checks.number(f"{name}[{shares.argmax()}]", shares.max(), high=1 + 1e-12)
    return np.minimum(shares, 1.0)
