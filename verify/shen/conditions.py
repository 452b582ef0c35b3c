"""Expected utility, its derivatives and the equilibrium condition, as integrals of the density."""

from collections.abc import Callable
from typing import Any

import numpy as np

Function = Callable[[Any], Any]

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(96)


def integral(function: Function, total: Any, law: Any, *others: Any) -> Any:
    """∫ function(x)·f(x) dx from 0 to the total, by Gauss's rule. `others` are numbers that the function uses."""
    axes = (1,) * np.broadcast(total, *others).ndim
    low, high = law.support()
    width = np.clip(total, low, high) - low
    x = low + width * (_NODES.reshape(-1, *axes) + 1) / 2
    return width / 2 * np.tensordot(_WEIGHTS, function(x) * law.pdf(x), 1)


def allocated_density(demand: Any, order: Any, rivals: Any, law: Any) -> Any:
    """The density of one player's demand: (Q/q)·f(x·Q/q), where Q = q + rivals."""
    stretch = np.add(order, rivals) / order
    return stretch * law.pdf(stretch * demand)


def expected_utility(order: Any, rivals: Any, price: Any, cost: Any, wealth: Any, law: Any, utility: Function) -> Any:
    """Equation 1: U = ∫ u(z₀ + p·x·q/Q − w·q)·f(x) dx up to Q, plus u(z₀ + (p − w)·q)·F̄(Q)."""
    total = order + rivals
    short = integral(lambda x: utility(wealth + order * (price * x / total - cost)), total, law, price, cost, wealth)
    return short + law.sf(total) * utility(wealth + (price - cost) * order)


def utility_slope(order: Any, rivals: Any, price: Any, cost: Any, wealth: Any, law: Any, marginal: Function) -> Any:
    """dU/dq, the left side of equation 2."""
    total = order + rivals

    def slope(x: Any) -> Any:
        return marginal(wealth + order * (price * x / total - cost)) * (price * rivals * x / total**2 - cost)

    sold_out = (price - cost) * law.sf(total) * marginal(wealth + (price - cost) * order)
    return sold_out + integral(slope, total, law, price, cost, wealth)


def utility_curvature(
    order: Any, rivals: Any, price: Any, cost: Any, wealth: Any, law: Any, marginal: Function, bend: Function
) -> Any:
    """d²U/dq², from the proof of Lemma 2.1, where `bend` is u″. Its last term has the factor Q₋ that the text lacks."""
    first, last = curvature_terms(order, rivals, price, cost, wealth, law, marginal, bend)
    return first + rivals * last


def curvature_terms(
    order: Any, rivals: Any, price: Any, cost: Any, wealth: Any, law: Any, marginal: Function, bend: Function
) -> tuple[Any, Any]:
    """The sum of the first three terms of d²U/dq², and the last one as it is printed."""
    total, top = order + rivals, wealth + (price - cost) * order

    def mean(derivative: Function, factor: Function) -> Any:
        def term(x: Any) -> Any:
            return derivative(wealth + order * (price * x / total - cost)) * factor(x)

        return integral(term, total, law, price, cost, wealth)

    sold_out = (price - cost) ** 2 * law.sf(total) * bend(top) - price * order / total * marginal(top) * law.pdf(total)
    spread = mean(bend, lambda x: (price * rivals * x / total**2 - cost) ** 2)
    return sold_out + spread, -2 * price / total**3 * mean(marginal, lambda x: x)


def balance(total: Any, players: Any, price: Any, cost: Any, wealth: Any, law: Any, marginal: Function) -> Any:
    """Equation 3, A(Q, n, z₀): one player's slope when each orders Q/n, divided by u′(z₀ + (p − w)·Q/n)."""
    order = total / players
    slope = utility_slope(order, total - order, price, cost, wealth, law, marginal)
    return slope / marginal(wealth + (price - cost) * order)


def expected_profit(total: Any, players: Any, price: Any, cost: Any, law: Any) -> Any:
    """Section 3.1: each player's expected profit (p·E min(X, Q) − w·Q)/n."""
    return (price * (integral(lambda x: x, total, law) + total * law.sf(total)) - cost * total) / players


def cara_utility(total: Any, players: Any, price: Any, cost: Any, wealth: Any, law: Any, aversion: Any) -> Any:
    """From the proof of Corollary 1: at the equilibrium total, u(z) = 1 − exp(−r·z) has the mean 1 − M/(r·(p − w)).

    M = ∫ p·(1 − (n − 1)·x/(n·Q))·u′(z₀ + (p·x − w·Q)/n)·f(x) dx up to Q.
    """

    def term(x: Any) -> Any:
        weight = np.exp(-aversion * (wealth + (price * x - cost * total) / players))
        return price * (1 - (players - 1) * x / (players * total)) * weight

    return 1 - integral(term, total, law, players, price, cost, wealth, aversion) / (price - cost)
