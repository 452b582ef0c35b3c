"""The worst expected utility."""

import math
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from formulations import cutting_plane
from formulations.arrays import Array
from formulations.cutting_plane import Cut, Optimum
from formulations.errors import Infeasible
from formulations.pieces import Domain, Pieces
from nvmodels import checks
from nvmodels.answers import Answer
from nvmodels.criteria.base import Criterion
from nvmodels.criteria.utility.base import Family
from nvmodels.criteria.utility.custom import Custom
from nvmodels.criteria.utility.families import Exponential, Power
from nvmodels.criteria.utility.floor import Floor
from nvmodels.errors import InputError, UnboundedExpectation
from nvmodels.sets import kinks, oracle
from nvmodels.sets.base import AmbiguitySet

_FAMILIES = ("exponential", "log", "power")
_MARGINS = (1e-2, 1e-5, 1e-8, 1e-12)  # shares of the widest margin by which wealth can stay inside the domain
_AT_EDGE = "the order is at the edge of the utility's domain: a step further, and some demand would leave it"


@dataclass(frozen=True)
class Utility(Criterion):
    """E[u(wealth + profit)] under the worst law.

    | `family` | u(z) | `aversion` |
    | --- | --- | --- |
    | "exponential" | 1 − exp(−aversion·z) | absolute |
    | "log" | log z | none |
    | "power" | z^(1 − aversion) / (1 − aversion), and log z at 1 | relative |
    | a callable | its own, concave and increasing | none |

    Only orders that keep wealth + profit inside u's domain at every possible demand are considered.

    >>> import nvmodels as nv
    >>> round(nv.solve(nv.Newsvendor(price=10, cost=4), nv.Discrete([0, 100]), Utility("log", wealth=120)).order, 6)
    5.0
    """

    family: Any
    _: KW_ONLY
    aversion: float | None = None
    wealth: float = 0.0

    def __post_init__(self) -> None:
        name = "a function" if callable(self.family) else checks.choice("family", self.family, _FAMILIES)
        checks.settle(self, wealth=checks.number("wealth", self.wealth))
        if name not in ("exponential", "power"):
            if self.aversion is not None:
                raise InputError(f"aversion = {checks.quote(self.aversion)} has no meaning when family is {name}")
        elif self.aversion is None:
            raise InputError(f"the {name} utility needs an aversion")
        else:
            checks.settle(self, aversion=checks.positive("aversion", self.aversion))

    @cached_property
    def _family(self) -> Family:
        if callable(self.family):
            return Custom(checks.vectorised("family", self.family), self.wealth)
        return (Exponential if self.family == "exponential" else Power)(self.aversion or 1.0, self.wealth)

    @property
    def _label(self) -> str:
        return "worst expected utility"

    @property
    def _least_profit(self) -> float:
        return self._family.least_profit

    def _marginal(self, profit: Array, reference: float) -> Array:
        return self._family.marginal(profit, reference)

    def _optimise(
        self, profit: Pieces, demand: AmbiguitySet, domain: Domain, rivals: Domain, solver: str | None
    ) -> Answer:
        optimum, _, notes = self._search(profit, demand, domain, rivals, solver)
        order = optimum.best.point
        answer = oracle.saddle(
            demand, optimum, lambda law: self._family.score(profit(order, law.values), law.probabilities)
        )
        least = oracle.least_scale(demand, profit)
        if notes:  # the edge moves with the support, and the order with it
            answer = replace(answer, doubtful=tuple(name for name in answer.shadow_prices if "support" in name))
        else:
            floor, family = Floor.of(profit, demand), self._family.resolving(least)

            def probe(near: Array) -> Answer:
                if math.isfinite(self._least_profit) and floor(near) <= self._least_profit:
                    raise Infeasible(_AT_EDGE)
                return self._cut(family, profit, demand, near, floor(near)).evidence

            answer = kinks.with_prices_across(answer, demand, probe, domain, oracle.sizes_of(demand, profit))
        if callable(self.family):
            least *= float(self._family.resolving(least).marginal(profit(order, answer.law.values), 0.0).min())
        scale = max(answer.scale, least)
        return replace(answer, scale=scale, multipliers={}, dual=None, notes=answer.notes + notes)

    def _program(self, profit: Pieces, demand: AmbiguitySet, domain: Domain, rivals: Domain) -> Any:
        optimum, inside, _ = self._search(profit, demand, domain, rivals, None)
        return cutting_plane.master_program(optimum.cuts, inside, "order")

    def _report(self, answer: Answer) -> Answer:
        return self._family.report(answer)

    def _search(
        self, profit: Pieces, demand: AmbiguitySet, domain: Domain, rivals: Domain, solver: str | None
    ) -> tuple[Optimum, Domain, tuple[str, ...]]:
        """The optimum, the orders that it was sought among, and notes.

        A utility is steep at the edge of its domain, so the search goes near that edge only if the optimum does.
        """
        floor, sizes = Floor.of(profit, demand), oracle.sizes_of(demand, profit)
        family = self._family.resolving(oracle.least_scale(demand, profit))

        def cut(order: Array) -> Cut:
            return self._cut(family, profit, demand, order, floor(order))

        if math.isinf(self._least_profit):
            return cutting_plane.maximise(cut, domain, sizes, solver), domain, ()
        safest, room = self._safest(floor, domain, rivals, sizes)
        for share in _MARGINS:
            margin = max(share * room, min(1e-14 * abs(self._least_profit), room / 2))
            inside = floor.above(self._least_profit + margin, domain)
            optimum = cutting_plane.maximise(cut, inside, sizes, solver, safest)
            if floor(optimum.best.point) - self._least_profit > 1.5 * margin:
                return optimum, inside, ()
        return optimum, inside, (_AT_EDGE,)

    def _safest(self, floor: Floor, domain: Domain, rivals: Domain, sizes: Array) -> tuple[Array, float]:
        """The order with the highest lowest profit, and by how much that profit is inside the utility's domain."""
        needed = f"the utility needs wealth + profit above {self.wealth + self._least_profit + 0.0:.6g} at every demand"
        if not floor.finite:
            raise InputError(f"{needed}, but profit has no lower limit on this support. Bound the support")
        order, lowest = floor.highest(domain, sizes)
        if lowest > self._least_profit:
            return order, lowest - self._least_profit
        if domain.integer.any() and floor.highest(rivals, sizes)[1] > self._least_profit:
            raise Infeasible(needed)  # one branch of a search over whole orders
        reach = "this order can end with" if domain.is_point else "even the safest order can end with"
        raise InputError(f"{needed}, but with wealth = {self.wealth:g} {reach} {self.wealth + lowest + 0.0:.6g}")

    def _cut(self, family: Family, profit: Pieces, demand: AmbiguitySet, order: Array, lowest: float) -> Cut:
        payoff = oracle.payoff_of(profit, order)
        if math.isinf(lowest):
            lowest = float(payoff(np.full((1, *profit.slopes.shape[1:]), demand._size()))[0])
        try:
            answer, sensitivities = family.worst(demand, payoff, lowest)
        except UnboundedExpectation as error:
            raise UnboundedExpectation(
                f"the worst expected utility at order {checks.quote(order)} is −∞, or beyond the range of a float: "
                "profit has no lower limit, and losses weigh more than their probability falls. Bound the support"
            ) from error
        return oracle.cut_of(answer, order, oracle.supergradient(profit, order, answer.law.values, sensitivities))
