"""The two criteria of regret, and the program that each problem takes."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from formulations import cutting_plane
from formulations.arrays import Array
from formulations.cutting_plane import Cut
from formulations.pieces import Domain, Pieces
from nvmodels import checks
from nvmodels.answers import Answer, weakest
from nvmodels.criteria.base import Criterion
from nvmodels.criteria.regret.ex_ante import ExAnte
from nvmodels.criteria.regret.ex_post import ex_post
from nvmodels.criteria.regret.losses import least_by_lottery, losing_margin
from nvmodels.criteria.regret.ratio import guaranteed_share
from nvmodels.criteria.regret.rivals import best_order, with_whole_limits
from nvmodels.errors import InputError, UnboundedExpectation
from nvmodels.sets import oracle
from nvmodels.sets.base import AmbiguitySet

_ZERO = 1e-10  # of the scale: a best profit that cannot be told from none


@dataclass(frozen=True)
class Regret(Criterion):
    ex_post: bool = False

    def __post_init__(self) -> None:
        checks.settle(self, ex_post=checks.flag("ex_post", self.ex_post))

    @abstractmethod
    def _solve(
        self, profit: Pieces, demand: AmbiguitySet, domain: Domain, rivals: Domain, solver: str | None
    ) -> tuple[Answer, list[Cut]]:
        """The answer, and the cuts that prove it if it came from an exchange of cuts."""

    @abstractmethod
    def _unit(self, answer: Answer) -> float:
        """The profit that makes one unit of score under the answer's law."""

    def _optimise(
        self, profit: Pieces, demand: AmbiguitySet, domain: Domain, rivals: Domain, solver: str | None
    ) -> Answer:
        answer = self._checked(profit, demand, domain, rivals, solver)[0]
        answer = replace(answer, scale=max(answer.scale, oracle.least_scale(demand, profit) / self._unit(answer)))
        if np.size(rival := answer.details.get("rival_order", ())) == 1:
            return replace(answer, details=answer.details | {"rival_order": float(rival[0])})
        return answer

    def _checked(
        self, profit: Pieces, demand: AmbiguitySet, domain: Domain, rivals: Domain, solver: str | None
    ) -> tuple[Answer, list[Cut]]:
        """`_solve`, or the reason why regret cannot be had."""
        if demand._dimension > 1 and not (self.ex_post or demand._single):
            raise InputError(
                f"ex-ante regret over {type(demand).__name__} is not available: the search for the best rival order "
                "is bounded only for one demand. Use ex_post=True, which is at least as cautious, or a known law"
            )
        try:
            return self._solve(profit, demand, domain, with_whole_limits(rivals), solver)
        except UnboundedExpectation as error:
            raise UnboundedExpectation(
                "regret has no finite bound: expected demand has no upper limit in this set, and profit moves with "
                "it. Bound the support or the mean"
            ) from error

    def _program(self, profit: Pieces, demand: AmbiguitySet, domain: Domain, rivals: Domain) -> Any:
        def cut(order: Array) -> Cut:
            answer = self._optimise(profit, demand, Domain.point(order), rivals, None)
            gradient = oracle.supergradient(profit, order, answer.law.values, answer.law.probabilities)
            return oracle.cut_of(answer, order, gradient / self._unit(answer))

        cuts = self._checked(profit, demand, domain, rivals, None)[1]
        cuts = cuts or list(cutting_plane.maximise(cut, domain, oracle.sizes_of(demand, profit)).cuts)
        return cutting_plane.master_program(cuts, domain, "order")

    def _least_benchmark(self, profit: Pieces, demand: AmbiguitySet, rivals: Domain) -> Answer:
        """What the rival is sure to earn. For a known law, that is what the rival earns."""
        if self.ex_post:
            answer = ex_post(profit, demand, rivals, None).least_benchmark()
            return replace(answer, details={"best_profit": answer.value})
        answer = best_order(demand, profit, rivals)
        return replace(answer, details={"best_profit": answer.value, "rival_order": answer.decision})


@dataclass(frozen=True)
class AbsoluteRegret(Regret):
    """The most by which the expected profit can fall short of a rival's, over the laws of the set.

    The rival places the best order for the same law, or with `ex_post` the best order for each demand:

        ex ante:  min over q of max over laws of  max over z of E[profit(z)] − E[profit(q)]
        ex post:  min over q of max over laws of  E[max over z of profit(z)] − E[profit(q)]

    >>> import nvmodels as nv
    >>> round(nv.solve(nv.Newsvendor(price=10, cost=4), nv.Moments(support=(40, 180)), AbsoluteRegret()).order, 9)
    124.0
    """

    @property
    def _label(self) -> str:
        return f"worst shortfall from {'perfect foresight' if self.ex_post else 'the best order for the same law'}"

    def _unit(self, answer: Answer) -> float:
        return 1.0

    def _solve(
        self, profit: Pieces, demand: AmbiguitySet, domain: Domain, rivals: Domain, solver: str | None
    ) -> tuple[Answer, list[Cut]]:
        if demand._single:
            best = self._least_benchmark(profit, demand, rivals)
            return _less(demand._maximin(profit, domain, solver), best, 1.0), []
        if self.ex_post:
            return ex_post(profit, demand, rivals, solver).margin(domain, 1.0), []
        search = ExAnte(profit, demand, rivals)
        return search.solve(domain, solver), search.cuts

    def _report(self, answer: Answer) -> Answer:
        lower, value, upper = (max(-score, 0.0) for score in (answer.upper, answer.value, answer.lower))
        prices = {name: 0.0 - price for name, price in answer.shadow_prices.items()}
        return replace(answer, value=value, lower=lower, upper=upper, shadow_prices=prices)


@dataclass(frozen=True)
class RelativeRegret(Regret):
    """The share of a rival's expected profit that is guaranteed, over the laws of the set. Higher is better.

    The rival is that of `AbsoluteRegret`, and must earn more than zero under every law. Ex post, the share is a ratio
    of expectations, E[profit(q)] / E[max over z of profit(z)].

    >>> import nvmodels as nv
    >>> round(nv.solve(nv.Newsvendor(price=10, cost=4), nv.Moments(support=(40, 180)), RelativeRegret()).order, 9)
    75.0
    """

    @property
    def _label(self) -> str:
        rival = "the profit with perfect foresight" if self.ex_post else "the best profit for the same law"
        return f"guaranteed share of {rival}"

    def _unit(self, answer: Answer) -> float:
        return answer.details["best_profit"]

    def _solve(
        self, profit: Pieces, demand: AmbiguitySet, domain: Domain, rivals: Domain, solver: str | None
    ) -> tuple[Answer, list[Cut]]:
        best = self._positive_benchmark(profit, demand, rivals)
        if demand._single:
            own = demand._maximin(profit, domain, solver)
            return guaranteed_share(partial(_less, own, best), best.lower, own.value / best.value), []
        if self.ex_post:
            margin = partial(ex_post(profit, demand, rivals, solver).margin, domain, least=best.lower)
            return guaranteed_share(margin, best.lower, 0.5), []
        own = best if domain is rivals else demand._maximin(profit, domain)
        if own.upper < -1e-3 * _ZERO * own.scale:
            losing = partial(losing_margin, profit, demand, domain, rivals)
            return guaranteed_share(losing, best.lower, own.value / best.value, 0.0), []
        search = ExAnte(profit, demand, rivals, best.lower)
        return search.solve(domain, solver), search.cuts

    def _report(self, answer: Answer) -> Answer:
        lower, value, upper = (min(share, 1.0) for share in (answer.lower, answer.value, answer.upper))
        return replace(answer, value=value, lower=lower, upper=upper)

    def _positive_benchmark(self, profit: Pieces, demand: AmbiguitySet, rivals: Domain) -> Answer:
        """`_least_benchmark`, if it leaves a profit to take a share of."""
        best, searched = self._least_benchmark(profit, demand, rivals), not (self.ex_post or demand._single)
        if searched and rivals.integer.tolist() == [True] and not best.lower > _ZERO * best.scale:
            best = least_by_lottery(profit, demand, rivals)
        scale = max(best.scale, oracle.least_scale(demand, profit))  # a best profit of zero may be all rounding
        if best.lower > _ZERO * scale:
            return best
        if best.upper > _ZERO * scale:  # loose bounds are no proof that the profit can vanish
            replace(best, scale=scale).certified()
        mixed = " over the set's laws and their mixtures" * (searched and not demand._convex)
        raise InputError(
            "relative regret is a share of the best profit, and here that profit can be zero or less: it falls to "
            f"{0.0 if best.upper > -_ZERO * scale else best.upper:.6g}{mixed}. Use absolute regret, or state "
            "facts under which some order is sure of a profit"
        )


def _less(own: Answer, best: Answer, share: float) -> Answer:
    """own − share·best, for one law."""
    spread = share * np.array([best.lower, best.upper])
    return replace(
        own,
        value=own.value - share * best.value,
        lower=own.lower - spread.max(),
        upper=own.upper - spread.min(),
        scale=own.scale + best.scale,
        certificate=weakest(own.certificate, best.certificate),
        shadow_prices=oracle.blend([own.shadow_prices, best.shadow_prices], np.array([1.0, -share])),
        details=best.details,
        multipliers={},
        dual=None,
    )
