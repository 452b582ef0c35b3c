"""The roots of the paper's equations. Each is NaN where its equation has no root."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from verify.shen.conditions import Function, balance, expected_profit, utility_slope

_TINY = 1e-9
_RICHEST = 1e4  # times the revenue p·Q_c


def best_response(rivals: Any, price: Any, cost: Any, wealth: Any, law: Any, marginal: Function) -> Any:
    """Lemma 2.1: the order q > 0 at which equation 2 holds."""
    most = _most(price, cost, law)
    return _root(partial(utility_slope, law=law, marginal=marginal), _TINY * most, most, rivals, price, cost, wealth)


def equilibrium_total(players: Any, price: Any, cost: Any, wealth: Any, law: Any, marginal: Function) -> Any:
    """Theorem 2.3: the total Q* of the symmetric equilibrium, at which A(Q*, n, z₀) = 0."""
    most = _most(price, cost, law)
    return _root(partial(balance, law=law, marginal=marginal), _TINY * most, most, players, price, cost, wealth)


def neutral_total(players: Any, price: Any, cost: Any, law: Any) -> Any:
    """Section 3.1: Q₀, the total of risk-neutral players, which is Q* for a constant u′."""
    return equilibrium_total(players, price, cost, 0.0, law, np.ones_like)


def centralised_total(price: Any, cost: Any, law: Any) -> Any:
    """Q_c = F⁻¹((p − w)/p), the total with the highest expected profit."""
    return law.ppf(1 - np.divide(cost, price))


def matching_total(players: Any, price: Any, cost: Any, law: Any) -> Any:
    """Section 3.1: Q̂₀, the total below Q_c that earns as much as Q₀."""
    earned = expected_profit(neutral_total(players, price, cost, law), 1, price, cost, law)

    def shortfall(total: float, earned: float, price: float, cost: float) -> Any:
        return earned - expected_profit(total, 1, price, cost, law)

    return _root(shortfall, 0.0, centralised_total(price, cost, law), earned, price, cost)


def limit_total(price: Any, cost: Any, law: Any) -> Any:
    """Section 3.3: Q∞, the limit of Q* as n grows, at which p·E min(X/Q, 1) = w and so nobody earns anything."""
    most = _most(price, cost, law)
    return _root(partial(expected_profit, law=law), _TINY * most, most, 1, price, cost)


def offsetting_players(price: Any, cost: Any, wealth: Any, law: Any, marginal: Function) -> Any:
    """Section 3.3: the real n_c at which A(Q_c, n_c, z₀) = 0, so that the players order Q_c together."""

    def slope(share: float, total: float, price: float, cost: float, wealth: float) -> Any:
        return balance(total, 1 / share, price, cost, wealth, law, marginal)

    return 1 / _root(slope, _TINY, 1.0, centralised_total(price, cost, law), price, cost, wealth)


def offsetting_wealth(players: Any, price: Any, cost: Any, law: Any, marginal: Function) -> Any:
    """Section 3.2: the wealth z₀*, up to 10,000 times p·Q_c, at which A(Q_c, n, z₀*) = 0."""
    total = centralised_total(price, cost, law)

    def slope(inverse: float, total: float, players: float, price: float, cost: float) -> Any:
        return balance(total, players, price, cost, np.exp(-inverse), law, marginal)

    size = np.log(price * total)
    return np.exp(-_root(slope, -size - np.log(_RICHEST), -size - np.log(_TINY), total, players, price, cost))


def _most(price: Any, cost: Any, law: Any) -> Any:
    """A total at which the market surely loses money."""
    return 2 * np.multiply(price, law.mean()) / cost


def _root(function: Callable[..., Any], low: Any, high: Any, *numbers: Any) -> Any:
    """Where function(x, *numbers) falls through zero. NaN, past a utility's domain, counts as negative."""
    from scipy.optimize import brentq

    def one(low: float, high: float, *fixed: float) -> float:
        def defined(x: float) -> float:
            value = function(x, *fixed)
            return float(value) if np.isfinite(value) else -1.0

        if not defined(low) > 0 > defined(high):
            return np.nan
        root = brentq(defined, low, high, xtol=1e-14 * (high - low), rtol=1e-13)
        return root if np.isfinite(function(root + 1e-9 * (high - low), *fixed)) else np.nan

    with np.errstate(all="ignore"):
        return np.vectorize(one, otypes=[float])(low, high, *numbers)[()]
