"""Section 2: belief functions and contaminations."""

from itertools import combinations
from typing import Any

import numpy as np

import nvmodels as nv
from verify import AtMost, Claim, Vector
from verify.cinfrignini import beliefs
from verify.cinfrignini.markets import DEMAND, contamination, distinct

_STATES = (10.0, 20.0, 30.0)
_BELIEF = {"masses": Vector(7, (0, 1))}
_PAYOFF = {"outcomes": Vector(3, (-10, 10))}
_SLOW = 6  # samples, where each takes a program for every event
_REMARK = (40.0, 30.0, 20.0, 10.0)


def _events(levels: Any) -> list[tuple[float, ...]]:
    rising = sorted(map(float, levels))
    return [event for size in range(len(rising)) for event in combinations(rising, size + 1)]


def _listed(capacity: Any, levels: Any) -> Any:
    return np.array([capacity.get(event, 0.0) for event in _events(levels)])


def _focal(masses: Any) -> dict[tuple[float, ...], float]:
    return dict(zip(_events(_STATES), masses / masses.sum(), strict=True))


def _within(masses: Any) -> Any:
    focal = _focal(masses)
    return np.array([sum(mass for part, mass in focal.items() if set(part) <= set(event)) for event in focal])


def _payoff(outcomes: Any, levels: Any = _STATES) -> Any:
    return lambda demand: np.interp(demand, np.sort(levels), outcomes)


def _choquet(name: str, form: Any, statement: str) -> Claim:
    return Claim(
        name,
        lambda masses, outcomes: form(_payoff(outcomes), _focal(masses)),
        lambda masses, outcomes: nv.choquet(_payoff(outcomes), nv.Belief(_focal(masses)), "event-lp"),
        _BELIEF | _PAYOFF,
        lambda masses: masses.any(),
        statement=statement,
        samples=_SLOW,
    )


def _contaminated(masses: Any, weights: Any, epsilon: float) -> Any:
    return nv.lower_envelope(nv.Contamination(_STATES, weights / weights.sum(), epsilon, nv.Belief(_focal(masses))))


def _on(levels: Any, **moments: Any) -> nv.AmbiguitySet:
    return nv.Belief({tuple(levels): 1.0}) & nv.Moments(**moments)


def _mean(levels: Any, weights: Any) -> float:
    return beliefs.reference(levels, weights)[2]


def _nu(levels: Any, weights: Any) -> Any:
    return nv.lower_envelope(_on(levels, mean=_mean(levels, weights)))


def _nu_star(levels: Any, weights: Any) -> Any:
    return nv.inverse_mobius(beliefs.mean_preserving_masses(levels, weights))


def _state_bounds(known: nv.AmbiguitySet, levels: Any) -> list[list[float]]:
    """The lowest and the highest probability of each level, from the top down."""
    bounds = [nv.bound(lambda demand, level=level: demand == level, known) for level in sorted(levels, reverse=True)]
    return [[bound.lower, bound.upper] for bound in bounds]


def _remark_1() -> list[float]:
    envelope = nv.lower_envelope(_on(_REMARK, mean=25, std=125**0.5))
    return [envelope[event] for event in ((20, 30, 40), (30, 40), (20, 30), (30,))] + [nv.is_belief(envelope)]


def _remark_1_laws() -> list[Any]:
    bound = nv.bound(lambda demand: demand == 40, _on(_REMARK, mean=25, std=125**0.5))
    laws: list[Any] = [bound.lower_law, bound.upper_law]
    return [[law.probabilities @ (law.values == level) for level in _REMARK] for law in laws]


CLAIMS = [
    Claim(
        "core-envelope",
        _within,
        lambda masses: _listed(nv.lower_envelope(nv.Belief(_focal(masses)), _STATES), _STATES),
        _BELIEF,
        lambda masses: masses.any(),
        statement="The lowest probability of an event A over the core is ν(A) = Σ m(B) over the subsets B of A.",
        samples=_SLOW,
    ),
    _choquet(
        "choquet-sorting",
        beliefs.choquet_by_sorting,
        "The Choquet integral Σ (f(σᵢ) − f(σᵢ₊₁))·ν{σ₁, …, σᵢ} is the lowest expectation over the core.",
    ),
    _choquet(
        "choquet-masses",
        beliefs.choquet_by_masses,
        "The lowest expectation of f over the core is Σ m(B)·(min of f on B).",
    ),
    Claim(
        "eq-1-envelope",
        lambda masses, weights, epsilon: (
            (1 - epsilon) * _within(np.append(weights, np.zeros(4))) + epsilon * _within(masses)
        ),
        lambda masses, weights, epsilon: _listed(_contaminated(masses, weights, epsilon), _STATES),
        _BELIEF | {"weights": Vector(3, (0.05, 1)), "epsilon": (0, 1)},
        lambda masses: masses.any(),
        statement="The lower envelope of the ε-contamination of P₀ by ν is the belief function (1 − ε)·P₀ + ε·ν.",
        samples=12,
    ),
    Claim(
        "eq-2-belief",
        lambda: 1,
        lambda levels, weights: nv.is_belief(_nu(levels, weights)),
        DEMAND,
        distinct,
        statement="The lower envelope ν of the laws on the levels with mean μ is a belief function (1 for true).",
        samples=_SLOW,
    ),
    Claim(
        "eq-2-mean",
        _mean,
        lambda levels, weights: nv.choquet(lambda demand: demand, _nu(levels, weights)),
        DEMAND,
        distinct,
        kind=AtMost(tight=False),
        statement="The Choquet expectation of demand under that ν is at most μ.",
        samples=_SLOW,
    ),
    Claim(
        "eq-3",
        lambda levels, weights: _listed(beliefs.mean_preserving_masses(levels, weights), levels),
        lambda levels, weights: _listed(nv.mobius(nv.lower_envelope(contamination(levels, weights, 1))), levels),
        DEMAND,
        distinct,
        statement="ν* has the mass α = (μ − xₙ)/(x₁ − xₙ) on {x₁}, and g(xₖ₋₁) − g(xₖ) on {xₖ, …, xₙ}, where "
        "g(x) = (x − μ)⁺/(x − xₙ). This holds the formula against the built-in set, which is defined by it.",
        samples=12,
    ),
    Claim(
        "inner-approximation",
        lambda levels, weights: _listed(_nu_star(levels, weights), levels),
        lambda levels, weights: _listed(_nu(levels, weights), levels),
        DEMAND,
        distinct,
        kind=AtMost(),
        statement="Property (i): ν(A) ≤ ν*(A) for every event, so the core of ν* lies in that of ν.",
        samples=_SLOW,
    ),
    Claim(
        "eq-4",
        lambda levels, weights, rises: beliefs.rising_choquet(_payoff(rises.cumsum(), levels), levels, weights),
        lambda levels, weights, rises: (
            nv.bound(_payoff(rises.cumsum(), levels), contamination(levels, weights, 1)).lower
        ),
        DEMAND | {"rises": Vector(4, (0, 10))},
        distinct,
        statement="Property (ii): if φ never falls, its Choquet expectation under ν* is (1 − α)·φ(xₙ) + α·φ(x₁).",
    ),
    Claim(
        "mean-preserved",
        _mean,
        lambda levels, weights, epsilon: nv.bound(lambda d: d, contamination(levels, weights, epsilon)).lower,
        DEMAND | {"epsilon": (0, 1)},
        distinct,
        statement="The lowest mean over the ε-contamination of P₀ by ν* is μ, for every ε.",
    ),
    Claim(
        "extreme-law",
        lambda levels, weights: beliefs.extreme_law(levels, weights)[:, None] * [1, 1],
        lambda levels, weights: _state_bounds(
            contamination(levels, weights, 1) & nv.Moments(mean=_mean(levels, weights)), levels
        ),
        DEMAND,
        distinct,
        statement="Property (iii): the only law with mean μ in the core of ν* is (α, 0, …, 0, 1 − α).",
        samples=_SLOW,
        scale=1.0,
    ),
    Claim(
        "remark-1-vacuous",
        lambda levels: levels.min(),
        lambda levels: nv.bound(lambda demand: demand, nv.Belief({tuple(levels): 1.0})).lower,
        {"levels": DEMAND["levels"]},
        distinct,
        statement="Under the vacuous belief function the Choquet expectation of demand is xₙ.",
    ),
    Claim(
        "remark-1-laws",
        lambda: np.array([[1, 3, 0, 2], [2, 0, 3, 1]]) / 6,
        _remark_1_laws,
        statement="The laws on (40, 30, 20, 10) with mean 25 and variance 125 run from (1, 3, 0, 2)/6 to "
        "(2, 0, 3, 1)/6.",
    ),
    Claim(
        "remark-1-not-belief",
        lambda: [4 / 6, 2 / 6, 3 / 6, 0, 0],
        _remark_1,
        statement="Their lower envelope gives {1, 2, 3}, {1, 2}, {2, 3} and {2} the values 4/6, 2/6, 3/6 and 0, so it "
        "is not a belief function (0 for false).",
    ),
]
