"""Every stationary point of a residual that is a polynomial, with real powers or a pole."""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from formulations.arrays import Array
from formulations.semi_infinite.basis import Basis
from formulations.semi_infinite.functions import Spline

_LOWEST = 1e-250  # of the centre: where a search that works in logarithms starts


def stationary_points(basis: Basis, rows: Array, starts: Array, ends: Array) -> tuple[Array, Array]:
    """The cells, and the points inside them, at which the derivative of each row of the basis changes sign."""
    if basis.degree > 3 or basis.powers.size or basis.pole is not None:
        found = [_by_rolle(basis, *cell) for cell in zip(rows.tolist(), starts.tolist(), ends.tolist(), strict=True)]
        cells = np.repeat(np.arange(len(rows)), [len(each) for each in found])
        return cells, np.clip([point for each in found for point in each], starts[cells], ends[cells])
    if basis.degree == 1:
        return np.empty(0, dtype=int), np.empty(0)
    c, b = rows[:, 1], 2 * rows[:, 2]
    if basis.degree == 2:
        roots = (-c / b)[:, None]
    else:
        a = 3 * rows[:, 3]
        q = -(b + np.copysign(np.sqrt(b * b - 4 * a * c), b)) / 2
        roots = np.column_stack([q / a, c / q])
    outcomes = basis.centre + basis.spread * roots
    cells, which = ((starts[:, None] < outcomes) & (outcomes < ends[:, None])).nonzero()
    return cells, outcomes[cells, which]


def falls_without_limit(basis: Basis, rows: Array, upwards: bool) -> bool:
    """Whether any row tends to −∞ as the outcome tends to infinity, or else to zero."""
    exponents = np.concatenate([np.arange(basis.degree + 1), basis.powers])
    rows = rows[:, : len(exponents)].copy()
    if basis.tangent and basis.powers.size:
        rows[:, 1] -= rows[:, basis.of_powers] @ basis.powers * (basis.spread / basis.centre)
    growth = exponents if upwards else -exponents
    leading = np.where(rows != 0, growth, 0.0).argmax(axis=1)
    return bool(((rows[np.arange(len(rows)), leading] < 0) & (growth[leading] > 0)).any())


def _by_rolle(basis: Basis, row: list[float], start: float, end: float) -> list[float]:
    """Between two roots of a function lies one of its derivative. So each derivative's roots bracket the last's."""
    if start == end:
        return []
    stretch, origin = basis.centre / basis.spread, 0.0
    terms = [(c * t / stretch, t - 1) for c, t in zip(row[basis.of_powers], basis.powers.tolist(), strict=True) if c]
    polynomial = _derivative(row[: basis.degree + 1])
    polynomial[0] -= basis.tangent * sum(c for c, _ in terms)
    if basis.pole is not None and row[basis.of_pole]:  # the derivative times the squared distance from the pole
        origin = (basis.pole - basis.centre) / basis.spread
        polynomial = [-row[basis.of_pole], 0.0, *Spline(0.0, (tuple(polynomial),)).about(origin, 0)]
    derivatives = []
    while polynomial[not terms :]:
        derivatives.append(_in_logarithms(polynomial, terms, stretch, origin))
        polynomial, terms = _derivative(polynomial), [(c * t / stretch, t - 1) for c, t in terms if t]
    low, high = math.log(max(start / basis.centre, _LOWEST)), math.log(max(end / basis.centre, _LOWEST))
    roots = _roots_of_powers(terms, low, high)
    for derivative in derivatives[::-1]:
        roots = _sign_changes(derivative, [low, *roots, high])
    return [basis.centre * math.exp(root) for root in roots]


def _derivative(polynomial: list[float]) -> list[float]:
    return [k * c for k, c in enumerate(polynomial)][1:]


def _roots_of_powers(terms: list[tuple[float, float]], low: float, high: float) -> list[float]:
    """Dividing by the first power and differentiating leaves one term fewer, whose roots bracket these."""
    if len(terms) < 2:
        return []
    first = terms[0][1]
    inner = _roots_of_powers([(c * (t - first), t - first) for c, t in terms[1:]], low, high)
    return _sign_changes(_in_logarithms([], terms), [low, *inner, high])


def _in_logarithms(
    polynomial: list[float], terms: list[tuple[float, float]], stretch: float = 1.0, origin: float = 0.0
) -> Callable[[float], float]:
    """A function of u = log(d / centre) with the sign of polynomial(s − origin) + Σ c·(d / centre)^t."""
    falling = polynomial[::-1]
    least = min([0.0] * bool(polynomial) + [t for _, t in terms], default=0.0)

    def function(u: float) -> float:
        s, total, shrink = stretch * math.expm1(u) - origin, 0.0, least * u if u < 0 or not falling else 0.0
        for c in falling:
            total = total * s + c
        if falling:
            total *= math.exp(-shrink)
        for c, t in terms:
            total += c * math.exp(min(t * u - shrink, 690.0))
        return math.asinh(total)

    return function


def _sign_changes(function: Callable[[float], float], edges: list[float]) -> list[float]:
    from scipy.optimize import brentq

    marks = sorted({*edges, *(mark for mark in (-3.0, 0.0, 3.0) if edges[0] < mark < edges[-1])})
    values = [function(mark) for mark in marks]
    pairs = zip(pairwise(marks), pairwise(values), strict=True)
    return [brentq(function, a, b, xtol=1e-15, maxiter=400) for (a, b), (f, g) in pairs if (f < 0) != (g < 0)]
