from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

import nvmodels as nv

PLANT = nv.Assembly(prices=[18, 12], costs=[2, 1], common_cost=3)
KNOWN = nv.Covariance(mean=[10, 16], std=[2, 5], correlation=-0.3)


def instance(seed):
    """Prices, costs and moments of order one, often with a zero deviation or a correlation at its limit."""
    rng = np.random.default_rng(seed)
    mean = rng.uniform(0.5, 2, 2)
    std = mean * 10 ** rng.uniform(-1.5, 0.3, 2) * (rng.random(2) > 0.1)
    least = max(-1, -mean.prod() / std.prod()) if std.all() else -1
    correlation = rng.choice([least, 1, *rng.uniform(least, 1, 4)])
    return nv.Assembly(rng.uniform(1, 20, 2), rng.uniform(0.1, 3, 2), rng.uniform(0.1, 3)), mean, std, correlation


def monomials(demands):
    first, second = demands.T
    return np.array([1 + 0 * first, first, second, first**2, second**2, first * second])


def moments(mean, std, correlation):
    return np.array([1, *mean, *(mean**2 + std**2), mean.prod() + correlation * std.prod()])


def grid_around(law):
    steps = np.linspace(0, 8, 33)
    return np.vstack([np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2), law.values])


def best_against(plant, law):
    """The best expected profit under one law, by the two-stage linear program."""
    count, each = len(law.values), np.eye(len(law.values))
    sales = np.vstack([np.eye(2 * count), np.hstack([each, each])])
    return -linprog(
        np.concatenate([plant.costs, [plant.common_cost], -np.outer(plant.prices, law.probabilities).ravel()]),
        A_ub=np.hstack([-np.repeat(np.eye(3), count, axis=0), sales]),
        b_ub=np.zeros(3 * count),
        bounds=[(0, None)] * 3 + [(0, most) for most in law.values.T.ravel()],
    ).fun


@pytest.mark.parametrize("seed", range(40))
def test_brute_force_finds_no_better_order_and_no_worse_law(seed):
    plant, *stated = instance(seed)
    best = nv.solve(plant, nv.Covariance(*stated))
    law = best.worst_case
    assert law.values.min() >= 0
    assert monomials(law.values) @ law.probabilities == pytest.approx(moments(*stated), abs=1e-7)
    assert best_against(plant, law) == pytest.approx(best.value, abs=1e-6)
    grid = grid_around(law)
    worst = linprog(plant.profit(best.order, grid), A_eq=monomials(grid), b_eq=moments(*stated))
    assert worst.fun == pytest.approx(best.value, abs=1e-5)


@given(st.integers(0, 10**6), st.sampled_from([1e-6, 1e-2, 1e4, 1e9]), st.sampled_from([1e-6, 1, 1e9]))
def test_the_answer_follows_the_units(seed, size, money):
    plant, mean, std, correlation = instance(seed)
    rescaled = nv.Assembly(money * np.array(plant.prices), money * np.array(plant.costs), money * plant.common_cost)
    plain = nv.solve(plant, nv.Covariance(mean, std, correlation))
    scaled = nv.solve(rescaled, nv.Covariance(size * mean, size * std, correlation))
    assert scaled.value / size / money == pytest.approx(plain.value, abs=1e-6)
    assert scaled.order / size == pytest.approx(plain.order, abs=1e-4)


@pytest.mark.parametrize("known", [KNOWN, nv.Covariance(10, [6, 9], -0.5)])
def test_the_multipliers_are_a_quadratic_beneath_the_profit_that_gives_the_value(known):
    result = nv.evaluate(PLANT, known, [11, 20, 25])
    coefficients = [result.multipliers[name] for name in ("1", "d1", "d2", "d1^2", "d2^2", "d1*d2")]
    grid = 10 * grid_around(nv.Discrete(result.worst_case.values / 10))
    assert (coefficients @ monomials(grid) - PLANT.profit(result.order, grid)).max() == pytest.approx(0, abs=1e-7)
    stated = moments(np.array(known.mean), np.array(known.std), known.correlation)
    assert coefficients @ stated == pytest.approx(result.value, rel=1e-9)


@pytest.mark.parametrize("known", [KNOWN, nv.Covariance(10, [6, 9], -0.5), nv.BivariateNormal([10, 16], [2, 5], 0.4)])
def test_shadow_prices_match_finite_differences(known):
    def value(step):
        moved = type(known)(known.mean + step[:2], known.std + step[2:4], known.correlation + step[4])
        return nv.evaluate(PLANT, moved, best.order).value

    best = nv.solve(PLANT, known)
    slopes = [(value(step) - value(-step)) / 2e-5 for step in 1e-5 * np.eye(5)]
    prices = [best.shadow_prices[name] for name in ("mean 1", "mean 2", "std 1", "std 2", "correlation")]
    assert prices == pytest.approx(slopes, abs=1e-4)


def test_certain_demand_is_met_exactly():
    best = nv.solve(PLANT, nv.Covariance(mean=[10, 16], std=0))
    assert best.order == pytest.approx([10, 16, 26])
    assert best.value == pytest.approx(13 * 10 + 8 * 16)


def test_equal_demands_are_two_scarf_problems():
    """Unequal own orders with the same sum are as good. The one in the middle is returned."""
    scarf = 10 + 2.5 / 2 * (2 - 1 / 2)
    best = nv.solve(nv.Assembly(15, 1, 2), nv.Covariance(10, 2.5, 1))
    assert best.order == pytest.approx([scarf, scarf, 2 * scarf], rel=1e-7)


@pytest.mark.parametrize("criterion", ["maximin", nv.CVaR(tail=0.1)])
@pytest.mark.parametrize("plant", [nv.Assembly(0, [0, 3], 2), nv.Assembly(3, 2, 2), nv.Assembly(3, 2, 1)])
def test_products_that_cannot_make_money_are_not_ordered(plant, criterion):
    best = nv.solve(plant, KNOWN, criterion)
    assert best.order.tolist() == [0, 0, 0]
    assert best.value == pytest.approx(0, abs=1e-9)


def test_a_free_common_part_is_not_ordered_beyond_its_use():
    order = nv.solve(nv.Assembly(15, 1, 0), nv.Covariance(10, 2.5, 0.9)).order
    assert order[2] <= order[0] + order[1] + 1e-6


@pytest.mark.parametrize(
    ("plant", "known", "order", "criterion"),
    [
        (nv.Assembly(6, 3, 3), nv.Covariance(3, 1, -1 + 5e-9), [0, 4.5, 5.5], "maximin"),
        (nv.Assembly([2, 7], [3, 0], 3), nv.Covariance([4, 2], [2, 4], 1 - 9e-9), None, "maximin"),
        (nv.Assembly(11, 1, 0), nv.Covariance(2, 1, -0.9600184636028597), None, nv.CVaR(tail=0.01)),
    ],
)
def test_nearly_degenerate_programs_are_certified(plant, known, order, criterion):
    result = nv.solve(plant, known, criterion) if order is None else nv.evaluate(plant, known, order, criterion)
    assert np.ptp(result.bounds) < 1e-5


@pytest.mark.parametrize("seed", range(8))
def test_cvar_is_the_worst_tail_mean_on_a_grid(seed):
    plant, *stated = instance(seed)
    best = nv.solve(plant, nv.Covariance(*stated), nv.CVaR(tail=0.3))
    grid = grid_around(best.worst_case)
    profits, rows = plant.profit(best.order, grid), monomials(grid)
    tail_and_rest = linprog(
        np.append(profits / 0.3, 0 * profits),
        A_eq=np.block([[rows, rows], [rows[:1], 0 * rows[:1]]]),
        b_eq=np.append(moments(*stated), 0.3),
    )
    assert tail_and_rest.fun == pytest.approx(best.value, abs=1e-5)
    assert nv.solve(plant, best.worst_case, nv.CVaR(tail=0.3)).value == pytest.approx(best.value, abs=1e-5)


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"correlation": 1.2}, nv.InputError, "correlation = 1.2 must be at most 1"),
        ({"std": [2, float("nan")]}, nv.InputError, r"std\[1\] is NaN"),
        ({"mean": [0, 16]}, nv.EmptyAmbiguitySet, r"std\[0\] = 2 is impossible with mean\[0\] = 0"),
        ({"std": [20, 32]}, nv.EmptyAmbiguitySet, "correlation = -0.3 is impossible .* the least is -0.25"),
    ],
)
def test_impossible_moments_are_refused(changes, error, message):
    with pytest.raises(error, match=message):
        replace(KNOWN, **changes)


def test_a_payoff_without_an_exact_program_is_refused_with_the_reason():
    with pytest.raises(nv.InputError, match="minimum of affine pieces"):
        nv.solve(PLANT, KNOWN, nv.Utility("exponential", aversion=0.01))
    with pytest.raises(nv.InputError, match="minimum of affine pieces"):
        nv.bound(lambda demands: demands.max(axis=1), KNOWN)


def test_demands_that_reach_zero_together_have_no_shadow_prices():
    plant, known = nv.Assembly([6, 4], [3, 4], 3), nv.Covariance([180, 90], [128, 64], 1.0)
    best = nv.solve(plant, known, nv.AbsoluteRegret(ex_post=True))
    assert best.value == pytest.approx(0, abs=1e-6)  # no margin is left, whatever the moments
    assert not any(best.shadow_prices.values())
