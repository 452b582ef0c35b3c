"""Shadow prices where an order sits on a kink of the score, and so moves along when a stated number does.

Prices that are read at the kink hold that order still, and may belong to either side. The derivative of the value is
the mixture of the two sides' prices in which their slopes in the order cancel.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import product

import numpy as np

from formulations.arrays import Array
from formulations.errors import FormulationError
from formulations.pieces import Domain
from nvmodels.answers import Answer
from nvmodels.errors import SolverError
from nvmodels.sets.base import AmbiguitySet

_STEP = 1e-5  # of the spread of demand
_WIDER = 40  # times that step, where a scan leaves the order and the atoms less sharply placed
_BEND = 1e-3  # of the scale, for each size of demand: a smaller change of slope is no kink
_SAME = 1e-2  # relative: prices that differ by less are taken to agree
_STEADY = 3e-3  # relative: a price that changes by less near the order needs no second look
_PLACES = ("support low", "support high", "mode")  # their prices depend on the worst law, not on the dual alone
_ABOUT_THE_MEAN = ("mad", "upper_semivariance")  # with these the mean is such a place too

Probe = Callable[[Array], Answer]


def step_for(demand: AmbiguitySet, demands: Array) -> float:
    """A small move, in sizes of demand. `demands` are those of the worst cases."""
    spreads = np.array([demand._size(), np.ptp(demand.support), np.ptp(demands)])
    return max(_STEP * float(spreads[spreads > 0].min()) / demand._size(), 1e-12)


def prices_across(own: Answer, probe: Probe, point: Array, sizes: Array, step: float) -> dict[str, float]:
    """The prices of `own`, the answer of `probe` at a point that is best. One that cannot be settled is left out."""
    move = step * (sizes if len(point) == 1 else point)
    try:
        left, right = probe(point - move), probe(point + move)
        if abs(left.value + right.value - 2 * own.value) <= _BEND * step * own.scale:
            return own.shadow_prices
        sides = {name: (left.shadow_prices.get(name), right.shadow_prices.get(name)) for name in own.shadow_prices}
        pairs = {name: (a, b) for name, (a, b) in sides.items() if a is not None and b is not None}
        if np.count_nonzero(move) > 1:  # each quantity may have a kink of its own, with its own mixture
            return {name: (a + b) / 2 for name, (a, b) in pairs.items() if abs(a - b) <= _SAME * abs(a)}
        far_left, far_right = probe(point - 2 * move), probe(point + 2 * move)
    except (FormulationError, SolverError):
        return {}
    before, after = left.value - far_left.value, far_right.value - right.value
    weight = float(np.clip(after / (after - before), 0.0, 1.0)) if after != before else 0.5
    return {
        name: weight * _at_kink(a, far_left, name) + (1 - weight) * _at_kink(b, far_right, name)
        for name, (a, b) in pairs.items()
    }


def _at_kink(near: float, far: Answer, name: str) -> float:
    """One side's price, carried along its line from one and two steps away."""
    return 2 * near - far.shadow_prices.get(name, near)


def with_prices_across(answer: Answer, demand: AmbiguitySet, probe: Probe, domain: Domain, sizes: Array) -> Answer:
    """A best order's answer, with the prices of its support and mode taken across that order.

    One is doubtful if it changes near the order, or if a quantity of zero may follow a low end of zero upwards.
    """
    stated = answer.shadow_prices.keys()
    places = stated & _PLACES
    if stated & _ABOUT_THE_MEAN and "mode" not in stated:  # a unimodal law has no atom on its mean
        places |= stated & {"mean"}
    if not places or domain.is_point or domain.integer.any():
        return answer
    step = step_for(demand, answer.law.values) * (1 if answer.certificate == "exact" else _WIDER)
    nearby: list[Answer] = []

    def noting(point: Array) -> Answer:
        nearby.append(probe(point))
        return nearby[-1]

    own, across = answer.shadow_prices, prices_across(answer, noting, answer.decision, sizes, step)
    rounding = 1e-9 * answer.scale / demand._size()
    doubtful = {
        name
        for name, near in product(places, nearby)
        if not abs(near.shadow_prices.get(name, np.nan) - own[name]) <= _STEADY * abs(own[name]) + rounding
    }
    if len(sizes) > 1 and (answer.decision == 0).any() and answer.law.values[0] == 0:
        doubtful |= places & {"support low"}
    prices = {name: price for name, price in own.items() if name not in places}
    prices |= {name: price for name, price in across.items() if name in places}
    doubtful |= {*answer.doubtful, *(places - prices.keys())}
    return replace(answer, shadow_prices=prices, doubtful=tuple(sorted(doubtful)))
