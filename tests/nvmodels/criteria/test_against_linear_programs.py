"""On a set with a few corners, each piecewise-linear criterion is one mixed-integer program, written here afresh."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import Bounds, LinearConstraint, milp

import nvmodels as nv


class Corners(nv.AmbiguitySet):
    def __init__(self, levels, laws):
        self.levels, self.laws, self.support = levels, laws, (levels.min(), levels.max())

    def worst_case(self, payoff):
        return nv.Discrete(self.levels, self.laws[(self.laws @ payoff(self.levels)).argmin()])


def optimum(model, levels, laws, units=1.0, shifts=0.0, tail=None):
    """max s with units·s + shifts ≤ each law's mean profit (or CVaR), and the least first quantity that gets it."""
    pieces, domain = model._pieces(), model._domain()
    count, size = len(levels), domain.size
    rows, limits = [], []  # the variables: the order, the profit at each level less a threshold, that threshold, s
    for level, marker in zip(levels, np.eye(count), strict=True):
        for slope, gradient, offset in zip(pieces.slopes, pieces.gradients, pieces.offsets, strict=True):
            rows.append([*-gradient, *marker, 1, 0])
            limits.append(slope * level + offset)
    for law, unit, shift in zip(laws, units * np.ones(len(laws)), shifts * np.ones(len(laws)), strict=True):
        rows.append([*np.zeros(size), *-law / (tail or 1), -1, unit])
        limits.append(-shift)
    rows, limits = [*rows, *np.pad(domain.rows, ((0, 0), (0, count + 2)))], [*limits, *domain.limits]
    low = np.r_[domain.low, np.full(count + 2, -np.inf)]
    high = np.r_[domain.high, np.full(count, 0 if tail else np.inf), np.inf, np.inf]

    def lowest(objective):
        whole, constraints = np.r_[domain.integer, np.zeros(count + 2)], LinearConstraint(rows, -np.inf, limits)
        options = {"mip_rel_gap": 0}
        return milp(
            objective, constraints=constraints, bounds=Bounds(low, high), integrality=whole, options=options
        ).fun

    value = -lowest(-np.eye(len(low))[-1])
    low[-1] = value - 1e-10 * max(1, abs(value))
    return value, lowest(np.eye(len(low))[0])


MODELS = {
    "plain": lambda u: nv.Newsvendor(10, 4),
    "salvage and penalty": lambda u: nv.Newsvendor(10, 5, salvage=2, penalty=3),
    "free leftovers": lambda u: nv.Newsvendor(10, 4, salvage=4),
    "limits": lambda u: nv.Newsvendor(10, 4, min_order=25 * u, max_order=60 * u),
    "whole": lambda u: nv.Newsvendor(10, 4, penalty=1, integer=True),
    "portfolio": lambda u: nv.Portfolio(10, [1.5, 4, 5], [4, 0, 1]),
    "affine": lambda u: nv.AffineModel([9, 4, -1], [-3, 0.5, 5], [0, 20 * u, 90 * u]),
    "budget": lambda u: nv.AffineModel([10, 6, 0], [[-4, -1], [0, -1], [6, 5]], rows=[[1, 2]], limits=[90 * u]),
}


@pytest.mark.parametrize("name", MODELS)
@settings(max_examples=4)
@given(seed=st.integers(0, 10_000), power=st.integers(-6, 9), own=st.booleans())
def test_value_and_smallest_order_match_in_any_unit(name, seed, power, own):
    random, unit = np.random.default_rng(seed), 1.0 if name == "whole" else 10.0**power
    levels = np.unique(random.uniform(5, 100, random.integers(2, 6)).round(1))
    nominal = random.dirichlet(np.ones(len(levels))) if seed % 2 else np.full(len(levels), 1 / len(levels))
    laws = 0.75 * nominal + 0.25 * np.eye(len(levels))
    known = Corners(levels * unit, laws) if own else nv.Contamination(levels * unit, nominal, 0.25)
    model = MODELS[name](1.0)
    informed = np.array([optimum(model, levels, [law])[0] for law in laws])
    foresight = laws @ [optimum(model, [level], np.ones((1, 1)))[0] for level in levels]
    programs = [
        ("maximin", unit, {}),
        (nv.CVaR(0.25), unit, {"tail": 0.25}),
        ("absolute-regret", -unit, {"shifts": informed}),
        ("ex-post-absolute-regret", -unit, {"shifts": foresight}),
        ("relative-regret", 1.0, {"units": informed}),
        ("ex-post-relative-regret", 1.0, {"units": foresight}),
    ]
    for criterion, factor, form in programs:
        if "units" in form and optimum(model, levels, laws)[0] <= 0:
            continue
        value, order = optimum(model, levels, laws, **form)
        found = nv.solve(MODELS[name](unit), known, criterion)
        assert found.value / factor == pytest.approx(value, abs=2e-7 if "units" in form else 1e-4), criterion
        assert np.ravel(found.order)[0] / unit == pytest.approx(order, abs=2e-3), criterion
