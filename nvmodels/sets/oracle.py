"""The best decision against any set, from nothing but its worst case for one payoff at a time."""

from collections.abc import Callable
from dataclasses import replace
from itertools import product

import numpy as np

from formulations import cutting_plane
from formulations.arrays import Array, Function
from formulations.cutting_plane import Cut, Optimum, expected_gradient
from formulations.linear import LinearProgram
from formulations.pieces import Domain, Pieces
from formulations.planes import Planes
from nvmodels.answers import TOLERANCE, Answer, weakest
from nvmodels.sets.base import AmbiguitySet
from nvmodels.sets.discrete import Discrete
from nvmodels.sets.kinks import with_prices_across

MIXED = "the worst case mixes several laws of the set, which is taken to hold every mixture of its laws"


def maximin(demand: AmbiguitySet, pieces: Pieces, domain: Domain, solver: str | None = None) -> Answer:
    """max over the domain of min over the set of E[pieces], by cutting planes."""
    optimum = search(demand, pieces, domain, solver)
    answer = saddle(demand, optimum, lambda law: float(law.probabilities @ pieces(optimum.best.point, law.values)))
    sizes = sizes_of(demand, pieces)
    answer = with_prices_across(answer, demand, lambda near: demand._lowest(payoff_of(pieces, near)), domain, sizes)
    return replace(answer, scale=max(answer.scale, least_scale(demand, pieces)))


def master_program(demand: AmbiguitySet, pieces: Pieces, domain: Domain) -> LinearProgram:
    """The master program with which `maximin` ends."""
    return cutting_plane.master_program(search(demand, pieces, domain, None).cuts, domain, "order")


def search(demand: AmbiguitySet, pieces: Pieces, domain: Domain, solver: str | None) -> Optimum:
    """The cuts with which `maximin` ends, each with the set's answer as its evidence."""

    def oracle(decision: Array) -> Cut:
        answer = demand._lowest(payoff_of(pieces, decision))
        return cut_of(answer, decision, supergradient(pieces, decision, answer.law.values, answer.law.probabilities))

    return cutting_plane.maximise(oracle, domain, sizes_of(demand, pieces), solver)


def payoff_of(pieces: Pieces, decision: Array) -> Function:
    """The pieces at one decision, as a function of demand."""
    return pieces.at(decision) if pieces.slopes.ndim == 1 else Planes.at(pieces, decision)


def supergradient(pieces: Pieces, decision: Array, demands: Array, weights: Array) -> Array:
    """A supergradient in the decision of the weighted sum of the pieces' minimum at the demands."""
    active = pieces.table(decision, demands).argmin(axis=-1)
    return expected_gradient(np.bincount(active, weights, len(pieces.offsets)), pieces.gradients)


def sizes_of(demand: AmbiguitySet, pieces: Pieces) -> Array:
    """For each variable, the change that moves a kink of the payoff by about the size of demand."""
    by_demand, by_variable = np.ptp(pieces.slopes, axis=0).max(), np.ptp(pieces.gradients, axis=0)
    usable = (by_variable > 0) & (by_demand > 0)
    return demand._size() * np.divide(by_demand, by_variable, out=np.ones(len(usable)), where=usable)


def least_scale(demand: AmbiguitySet, pieces: Pieces) -> float:
    """What rounding is judged against where the payoff vanishes, as it does at an order of zero."""
    return 1e-4 * float(np.abs(pieces.slopes).max() or np.abs(pieces.gradients).max()) * demand._size()


def extreme_demands(demand: AmbiguitySet) -> Array:
    """Demands among which a concave payoff is lowest on the support. Coordinates may be infinite."""
    if demand._dimension == 1:
        return np.array(demand.support, dtype=float)
    if demand._single and np.isfinite(demand.support).all():
        return demand._lowest(lambda demands: np.zeros(len(demands))).law.values
    return np.array(list(product(demand.support, repeat=demand._dimension)), dtype=float)


def cut_of(answer: Answer, decision: Array, gradient: Array) -> Cut:
    return Cut(decision, gradient, answer.value, answer.lower, answer.upper, answer.scale, answer)


def saddle(
    demand: AmbiguitySet, optimum: Optimum, score: Callable[[Discrete], float] | None = None, mix: bool = False
) -> Answer:
    """The answer at the optimum of a search whose cuts came from `cut_of`.

    `score` gives a law's score at the best decision. With it, a convex set's worst case is the mixture of the cuts'
    laws, against which that decision is the best one. The mixture is dropped if it misses the bounds, as one of
    quadrature rules for other payoffs may. With `mix`, any set is taken to be convex.
    """
    own: Answer = optimum.best.evidence
    used = np.flatnonzero(optimum.weights > 0).tolist()
    parts: list[Answer] = [optimum.cuts[index].evidence for index in used]
    answer = replace(
        own,
        upper=optimum.upper,
        scale=optimum.scale,
        decision=optimum.best.point,
        certificate=weakest(own.certificate, *(part.certificate for part in parts)),
    )
    if not demand._convex and own.shadow_prices:
        answer = _without_balanced_prices(answer, parts, optimum.weights[used], demand._size())
    if score is None or demand._single or not (demand._convex or mix):
        return answer
    mixed = with_mixture(answer, optimum)
    value, slack = score(mixed.law), 1e-3 * TOLERANCE * answer.scale
    if not answer.lower - slack <= value <= answer.upper + slack:
        return answer
    notes = answer.notes + (MIXED,) * (not demand._convex and any(part.law != own.law for part in parts))
    return replace(mixed, value=value, attained=all(part.attained for part in parts), notes=notes)


def _without_balanced_prices(answer: Answer, parts: list[Answer], weights: Array, size: float) -> Answer:
    """Where the order balances two worst means, a price on which they disagree belongs to neither."""
    own, mean = answer.shadow_prices, answer.details.get("mean", 0.0)
    apart = np.array([abs(part.details.get("mean", 0.0) - mean) > 1e-3 * size for part in parts])
    mixed = blend([part.shadow_prices if other else own for part, other in zip(parts, apart, strict=True)], weights)
    doubtful = tuple(name for name, price in own.items() if abs(mixed.get(name, 0.0) - price) > 3e-3 * abs(price))
    return replace(answer, shadow_prices={name: own[name] for name in own if name not in doubtful}, doubtful=doubtful)


def with_mixture(answer: Answer, optimum: Optimum) -> Answer:
    """The answer with the cuts' laws, mixed by the master program's multipliers, in place of its own."""
    used = np.flatnonzero(optimum.weights > 0).tolist()
    parts, weights = [optimum.cuts[index].evidence for index in used], optimum.weights[used]
    if all("uniform_ends" in part.details for part in parts):  # the same laws, as mixtures of uniform ones
        ends = [Discrete._of(*map(np.array, part.details["uniform_ends"].values())) for part in parts]
        answer = replace(answer, details=answer.details | {"uniform_ends": Discrete._mixture(ends, weights).to_dict()})
    return replace(answer, law=Discrete._mixture([part.law for part in parts], weights))


def blend(prices: list[dict[str, float]], weights: Array) -> dict[str, float]:
    """The weighted sum of several answers' shadow prices."""
    names = dict.fromkeys(name for part in prices for name in part)
    return {name: float(weights @ [part.get(name, 0.0) for part in prices]) for name in names}
