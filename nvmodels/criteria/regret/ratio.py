"""A guaranteed share as the root of its margin, by Dinkelbach's method.

An order guarantees the share s of a positive benchmark B exactly if min over laws of E[profit] − s·B is not negative.
The best such margin falls with s at the rate B, so Newton's method finds its root. Where the order balances two laws
the rate lies between theirs, and a secant takes over.
"""

import math
from collections.abc import Callable
from dataclasses import replace

from nvmodels.answers import Answer

_CLOSED = 1e-13  # of the scale
_ROUNDING = 1e-15
_SLOW = 0.3  # of the margin: what a step of Newton's method may leave
_MOST_STEPS = 60


def guaranteed_share(margin: Callable[[float], Answer], least: float, share: float, most: float = math.inf) -> Answer:
    """The root of `margin`, which is below `most`, from the first guess `share`. No benchmark is below `least`."""
    low, high = -math.inf, most
    last_share, last_margin = share, math.inf
    for _ in range(_MOST_STEPS):
        found = margin(share)
        answer = _as_share(found, share, least)
        if abs(found.value) <= max(
            _CLOSED * found.scale * least / found.details["best_profit"], found.upper - found.lower
        ):
            break
        low, high = (share, high) if found.value > 0 else (low, share)
        step, change = share - last_share, found.value - last_margin
        is_slow = abs(found.value) > _SLOW * abs(last_margin) and step * change < 0
        guess = share - found.value * step / change if is_slow else answer.value
        following = guess if low < guess < high or math.isinf(low) else (low + high) / 2
        last_share, last_margin = share, found.value
        if abs(answer.value - share) <= _ROUNDING * max(abs(share), 1.0):
            break
        share = min(following, most) if abs(following) > _ROUNDING * abs(share) else 0.0  # as for an order of zero
    return answer


def _as_share(found: Answer, share: float, least: float) -> Answer:
    best = found.details["best_profit"]
    return replace(
        found,
        value=share + found.value / best,
        lower=share + min(found.lower, 0.0) / least,
        upper=share + max(found.upper, 0.0) / least,
        scale=found.scale / best,
        shadow_prices={name: price / best for name, price in found.shadow_prices.items()},
    )
