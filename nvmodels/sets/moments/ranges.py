"""A set of which only the support is known."""

import numpy as np

from formulations.curves import Piecewise
from nvmodels.answers import Answer
from nvmodels.sets.discrete import Discrete


def lowest_on_range(payoff: Piecewise, low: float, high: float) -> Answer:
    """With no other fact the worst law is one demand, and an affine stretch is lowest at an end."""
    demands = np.concatenate([[low], payoff.breaks[(low < payoff.breaks) & (payoff.breaks < high)], [high]])
    payoffs = payoff(demands)
    worst = int(payoffs.argmin())
    value, law = float(payoffs[worst]), Discrete._of(demands[worst : worst + 1], np.ones(1))
    slopes = payoff.slopes[payoff.breaks.searchsorted(low, "right")], payoff.slopes[payoff.breaks.searchsorted(high)]
    prices = {
        "support low": max(float(slopes[0]), 0.0) * (worst == 0),
        "support high": min(float(slopes[1]), 0.0) * (worst == len(demands) - 1) + 0.0,
    }
    scale = float(max(np.abs(payoffs).max(), np.abs(payoff.slopes).max() * high))
    return Answer(value, value, value, scale, law, shadow_prices=prices if low < high else {}, multipliers={"1": value})
