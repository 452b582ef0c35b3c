"""The problems in RSOME, with demand in units of its mean: in raw units ECOS fails on the higher moments.

RSOME holds a convex moment only as an upper limit. In these problems the limit binds, or nvmodels is given the same.
An absolute value is written as two rows, which RSOME builds a little faster.
As a script, this solves a problem file of Scarf's model and prints the answer as JSON.
"""

import json
import sys
import tomllib
from collections.abc import Mapping
from fractions import Fraction
from functools import partial
from typing import Any

import ecos
import numpy as np
import rsome
from rsome import E, dro, eco_solver, lpg_solver, ro

ecos.solve = partial(ecos.solve, verbose=False)  # RSOME lets ECOS print each step, even with display=False
SOLVERS = {"ECOS": eco_solver, "HiGHS": lpg_solver}
Facts = Mapping[str | float, float]  # upper limits, by "std", "mad" or the power of a moment


def newsvendor(price: float, cost: float, mean: float, facts: Facts, solver: str) -> tuple[Any, float]:
    model, demand, known = _moment_set(mean, facts)
    order = model.dvar()
    model.maxinf(E(rsome.minof(price * demand - cost * order, (price - cost) * order)), known)
    return _solved(model, order, mean, solver)


def two_moments(problem: Any, solver: str) -> tuple[Any, float]:
    return newsvendor(problem.price, problem.cost, problem.mean, {problem.fact: problem.number}, solver)


def products(problem: Any, count: int, solver: str) -> tuple[Any, ...]:
    """The first `count` products, one after another."""
    stated = zip(problem.cost[:count], *problem.facts(problem.demands[:count]), strict=True)
    found = [newsvendor(problem.price, cost, mean, {"std": std, "mad": mad}, solver) for cost, mean, std, mad in stated]
    return tuple(zip(*found, strict=True))


def portfolio(problem: Any, solver: str) -> tuple[Any, float]:
    model, demand, known = _moment_set(problem.mean, {"std": problem.std})
    order = model.dvar(len(problem.execution))
    pieces = [slope * demand + gradient @ order for slope, gradient in zip(*_portfolio_pieces(problem), strict=True)]
    model.maxinf(E(rsome.minof(*pieces)), known)
    return _solved(model, order, problem.mean, solver)


def wasserstein(problem: Any, solver: str) -> tuple[Any, float]:
    unit, model = problem.demands.mean(), dro.Model(len(problem.demands))
    demand, distance, order, known = model.rvar(), model.rvar(), model.dvar(), model.ambiguity()
    for scenario, sample in enumerate(problem.demands / unit):
        known[scenario].suppset(demand >= 0, demand - distance <= sample, demand + distance >= sample)
    known.exptset(E(distance) <= problem.radius / unit)
    known.probset(model.p == 1 / len(problem.demands))
    profit = rsome.minof(problem.price * demand - problem.cost * order, (problem.price - problem.cost) * order)
    model.maxinf(E(profit), known)
    return _solved(model, order, unit, solver)


def scarf_dual(problem: Any, solver: str) -> tuple[Any, float]:
    slopes, gradients = np.array([problem.price, 0.0]), np.array([[0.0], [problem.price]]) - problem.cost
    return _variance_dual(slopes, gradients, problem.mean, problem.number, solver)


def portfolio_dual(problem: Any, solver: str) -> tuple[Any, float]:
    return _variance_dual(*_portfolio_pieces(problem), problem.mean, problem.std, solver)


def wasserstein_dual(problem: Any, solver: str) -> tuple[Any, float]:
    """The finite linear program that a user can derive: each sample stays where it is, or moves to zero."""
    unit, model = problem.demands.mean(), ro.Model()
    samples, price, cost = problem.demands / unit, problem.price, problem.cost
    order, transport, least = model.dvar(), model.dvar(), model.dvar(len(samples))
    model.max(least.sum() * (1 / len(samples)) - problem.radius / unit * transport)
    model.st(least <= (price - cost) * order, least <= price * samples - cost * order)
    model.st(least <= transport * samples - cost * order, transport >= 0)
    return _solved(model, order, unit, solver)


def _variance_dual(
    slopes: np.ndarray, gradients: np.ndarray, mean: float, std: float, solver: str
) -> tuple[Any, float]:
    """The semi-infinite dual that a user can derive: a parabola beneath each piece."""
    model = ro.Model()
    demand, square, order, dual = model.rvar(), model.rvar(), model.dvar(gradients.shape[1]), model.dvar(3)
    model.max(dual @ np.array([1, 1, (std / mean) ** 2]))
    beneath = dual[0] + dual[1] * demand + dual[2] * square <= slopes * demand + gradients @ order
    model.st(beneath.forall(demand >= 0, rsome.square(demand - 1) <= square))
    return _solved(model, order, mean, solver)


def _moment_set(mean: float, facts: Facts) -> tuple[dro.Model, Any, Any]:
    """A model, its demand, and the set. Each moment's function is bounded by a random variable of its own."""
    model = dro.Model()
    demand, lifted = model.rvar(), [model.rvar() for _ in facts]
    supports, expectations = [demand >= 0], [E(demand) == 1]
    for (fact, limit), above in zip(facts.items(), lifted, strict=True):
        if fact == "std":
            rows, scaled = [rsome.square(demand - 1) <= above], (limit / mean) ** 2
        elif fact == "mad":
            rows, scaled = [demand - above <= 1, demand + above >= 1], limit / mean
        else:
            power = Fraction(fact)
            rows, scaled = [rsome.power(demand, power.numerator, power.denominator) <= above], limit / mean**power
        supports += rows
        expectations.append(E(above) <= scaled)
    known = model.ambiguity()
    known.suppset(*supports)
    known.exptset(*expectations)
    return model, demand, known


def _portfolio_pieces(problem: Any) -> tuple[np.ndarray, np.ndarray]:
    margins = np.append(problem.execution, problem.price)
    return problem.price - margins, np.maximum(margins[:, None] - problem.execution, 0.0) - problem.reservation


def _solved(model: Any, order: Any, unit: float, solver: str) -> tuple[Any, float]:
    model.st(order >= 0)
    model.solve(SOLVERS[solver], display=False)
    return order.get() * unit, model.get() * unit


if __name__ == "__main__":
    with open(sys.argv[1], "rb") as file:
        stated = tomllib.load(file)
    shop, known = stated["model"], stated["demand"]
    order, value = newsvendor(shop["price"], shop["cost"], known["mean"], {"std": known["std"]}, "ECOS")
    print(json.dumps({"order": float(order), "value": float(value)}))
