"""The laws that meet some conditions, and the programs over them."""

from functools import cached_property

import numpy as np

from formulations.arrays import Function
from formulations.curves import Piecewise
from formulations.errors import NotCertified, Unbounded, UnboundedPayoff
from formulations.pieces import Domain
from formulations.semi_infinite.conditions import Conditions
from formulations.semi_infinite.dual import NO_DECISION, Dual
from formulations.semi_infinite.exchange import Exchange
from formulations.semi_infinite.feasibility import examined
from formulations.semi_infinite.segments import Segments
from formulations.semi_infinite.solution import Solution
from formulations.semi_infinite.ties import smallest

_SUSPICIOUS = 1e4  # a scaled multiplier this large suggests conditions on the edge of what is possible
_GOOD = 1e-9  # a scaled gap with which a first attempt is kept


class Laws:
    def __init__(self, conditions: Conditions) -> None:
        self._conditions = conditions
        if not (np.isfinite(conditions.table).all() and np.isfinite(conditions.targets).all()):
            raise NotCertified("the facts' numbers overflow: state them in larger or smaller units")

    @cached_property
    def examined(self) -> Conditions:
        """Raises `NoLaw` if there is none."""
        with np.errstate(all="ignore"):
            return examined(self._conditions)

    def lowest(self, payoff: Segments | Function) -> Solution:
        """The lowest expectation of a function. Raises `UnboundedPayoff` if it is −∞."""
        return self.maximin(Segments.of(payoff) if isinstance(payoff, Piecewise) else payoff, NO_DECISION)

    def maximin(self, payoff: Segments | Function, domain: Domain, solver: str | None = None) -> Solution:
        """The smallest decision with the highest worst expectation. The caller judges the gap."""
        with np.errstate(all="ignore"):
            try:
                first = _solve(Dual(self._conditions, payoff, domain), solver, _SUSPICIOUS)
            except (Unbounded, UnboundedPayoff, NotCertified):
                return self._solve_examined(payoff, domain, solver)
            if self._conditions.may_jump and first.escapes and self.examined.is_reduced:  # no mass is left to escape
                return self._solve_examined(payoff, domain, solver)
            if first.error <= _GOOD * max(1.0, 1e-2 * first.dual.basis.centre / first.dual.basis.spread):
                return first
            try:
                second = self._solve_examined(payoff, domain, solver)
            except (Unbounded, NotCertified):
                return first
            return min(first, second, key=lambda solution: solution.error)

    def _solve_examined(self, payoff: Segments | Function, domain: Domain, solver: str | None) -> Solution:
        dual = Dual(self.examined, payoff, domain)
        try:
            return _solve(dual, solver, np.inf)
        except Unbounded:
            if isinstance(payoff, Segments) and not domain.is_point:
                if not payoff.is_minimum:  # the decision is to blame if the program solves without it
                    self._solve_examined(payoff, Domain.point(dual.origin), solver)
                    raise
                payoff.best_at(dual.basis.centre, domain)
            raise NotCertified("the facts lie too close to the edge of what is possible") from None


def _solve(dual: Dual, solver: str | None, largest: float) -> Solution:
    exchange = Exchange(dual, solver)
    best = exchange.run(largest)
    if not np.isfinite(best.gap):
        message = "refining the grid gave no dual solution that holds on the whole support"
        if any(dual.conditions.is_open):
            message += ". The worst case may lie beyond the range of floats: narrow the support"
        raise NotCertified(message)
    return Solution(dual, smallest(exchange, best), (exchange.grid.cells, exchange.grid.outcomes))
