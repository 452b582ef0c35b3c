"""The judge of a shadow price: it lies between the value's slopes to the left and to the right of its number."""

from collections.abc import Callable
from typing import Any

import numpy as np

from benchmarks.campaign.judge.decisions import Decision, Wrong
from benchmarks.campaign.judge.laws import Array

_STEPS = 1e-3 * 0.1 ** np.arange(6)  # as shares of the number's size
_SHARE = 1e-2  # of the price
_FLOOR = 1e-4  # of price × the spread of demand, for a move of the number by its whole size
_ROUNDING = 1e-11  # of price × demand, in each value


def judge_price(decision: Decision, result: Any, name: str, size: float, solve: Callable[[float], Any]) -> bool:
    """Shrink the step until the slopes hold the price, or drown in the values' errors. Return whether they held it.

    Raise `Wrong` if instead they have settled elsewhere. `solve` gives the result with the number moved by a step, or
    None if there is none: then the one slope that is left must be the price.
    """
    price, region = result.shadow_prices[name], decision.region
    worth = decision.criterion.worth(decision.model.rate, region.size, result.value)
    floor = _FLOOR * worth * np.max(region.witness.std) / size
    rounding = _ROUNDING * (worth * region.size + abs(result.value))
    refuting, miss = list[Array](), np.inf
    for step in size * _STEPS:
        results = [each for each in (solve(-step), result, solve(step)) if each is not None]
        lower, upper = np.array([each.bounds for each in results]).T
        orders = [np.append(each.order, each.details.get("rival_order", 0)) for each in results]
        climbs = decision.model.integer and np.ptp(orders, axis=0).max() > 1
        if len(lower) == 1 or climbs:  # over whole orders the value is a staircase, whose slope is that of one stair
            continue
        least, most = (lower[1:] - upper[:-1] - rounding) / step, (upper[1:] - lower[:-1] + rounding) / step
        if not (most - least).max() < miss:
            break
        if (miss := abs(price - np.clip(price, least.min(), most.max()))) <= _SHARE * abs(price) + floor:
            return True
        refuting.append(np.sort((least + most)[[0, -1]] / 2))
    if len(refuting) < 2:
        return False
    if np.abs(refuting[-1] - refuting[-2]).max() < min(miss, np.abs(refuting[-1]).max() + floor) / 2:
        raise Wrong(f"the shadow price {name} is {price:.6g}, but the value's slopes are {refuting[-1]}")
    return False
