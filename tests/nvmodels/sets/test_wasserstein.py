import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.optimize import linprog

import nvmodels as nv
from formulations.curves import Piecewise

SAMPLES = np.array([166.3, 110, 67.7, 93, 110, 123.4, 34.6, 191.3])


def distance(law, samples, power):
    """On a line the best coupling pairs equal quantiles."""
    ours, theirs = law.probabilities[::-1].cumsum(), np.arange(1, len(samples) + 1) / len(samples)
    edges = np.union1d(ours, theirs)
    widths = np.diff(edges, prepend=0.0)
    first = law.values[::-1][np.minimum(ours.searchsorted(edges - widths / 2), len(ours) - 1)]
    second = np.sort(samples)[::-1][np.minimum(theirs.searchsorted(edges - widths / 2), len(theirs) - 1)]
    return (widths @ np.abs(first - second) ** power) ** (1 / power)


def lowest_on_grid(payoff, samples, radius, power, grid):
    count, costs = len(samples), np.abs(grid - samples[:, None]) ** power
    rows = sparse.kron(sparse.eye(count), np.ones((1, len(grid))))
    shares = np.full(count, 1 / count)
    return linprog(np.tile(payoff(grid), count), costs.reshape(1, -1), [radius**power], rows, shares).fun


def random_piecewise(rng):
    count = rng.choice([1, 3, 12])
    breaks = np.sort(rng.choice(101, count, replace=False)).astype(float)
    return Piecewise(breaks, rng.normal(0, 1, count + 1), rng.normal(0, 20, count + 1))


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.sampled_from([1, 2]), st.sampled_from([0.5, 5.0, 200.0]))
def test_a_payoff_with_jumps_matches_the_transport_program_on_a_grid(seed, power, radius):
    rng = np.random.default_rng(seed)
    samples, payoff = rng.integers(0, 101, rng.integers(1, 5)).astype(float), random_piecewise(rng)
    found = nv.Wasserstein(samples, radius, (0, 100), power)._lowest(payoff).certified()
    on_grid = lowest_on_grid(payoff, samples, radius, power, np.arange(801) / 8)
    assert on_grid - (1e-9 if power == 1 else 0.02) <= found.value <= on_grid + 1e-9
    assert found.law.expect(payoff) == pytest.approx(found.value)
    assert distance(found.law, samples, power) <= radius * (1 + 1e-9)
    assert found.certificate == "exact"


@settings(max_examples=10)
@given(st.integers(0, 10**6), st.sampled_from([1, 2]))
def test_a_scan_finds_the_jumps_of_a_payoff_that_does_not_state_them(seed, power):
    rng = np.random.default_rng(seed)
    known, payoff = nv.Wasserstein(rng.uniform(0, 100, 6), 4, (0, 100), power), random_piecewise(rng)
    scanned = known._lowest(lambda d: payoff(d)).certified()
    assert scanned.value == pytest.approx(known._lowest(payoff).value, abs=1e-7)
    assert scanned.certificate == "scanned"


@pytest.mark.parametrize("power", [1, 2])
def test_a_wavy_payoff_matches_the_transport_program_on_a_grid(power):
    def wave(d):
        return np.sin(d / 7) + d / 100

    grid = np.union1d(np.linspace(0, 250, 1001), SAMPLES)
    on_grid = lowest_on_grid(wave, SAMPLES, 6, power, grid)
    assert on_grid - 2e-4 <= nv.bound(wave, nv.Wasserstein(SAMPLES, 6, (0, 250), power)).lower <= on_grid + 1e-9


def test_the_root_mean_square_moves_by_the_radius_of_a_type_2_ball():
    found, size = nv.bound(np.square, nv.Wasserstein(SAMPLES, 10, type=2)), np.sqrt(np.mean(SAMPLES**2))
    assert (found.lower, found.upper) == pytest.approx(((size - 10) ** 2, (size + 10) ** 2), rel=1e-8)


@pytest.mark.parametrize(("power", "payoff"), [(1, np.square), (1, lambda d: d * np.log1p(d)), (2, lambda d: d**3)])
def test_a_function_that_outgrows_the_distance_has_no_highest_expectation(power, payoff):
    found = nv.bound(payoff, nv.Wasserstein(SAMPLES, 1, type=power))
    assert found.upper == np.inf
    assert 0 < found.lower < payoff(SAMPLES).mean()


def test_a_worst_case_that_escapes_upwards_is_only_approached():
    shop, known = nv.Newsvendor(price=10, cost=4, penalty=25), nv.Wasserstein(SAMPLES, 2)
    above, inside = nv.evaluate(shop, known, 250), nv.evaluate(shop, known, 150)
    for result in (above, inside):
        assert result.value == pytest.approx(shop.profit(result.order, SAMPLES).mean() - 25 * 2)
        assert distance(result.worst_case, SAMPLES, 1) <= 2 * (1 + 1e-6)
    assert (above.attained, inside.attained) == (False, True)
    assert "only approached" in above.notes[0]


@pytest.mark.parametrize("power", [1, 2])
def test_a_radius_of_zero_is_the_empirical_law_and_a_huge_one_the_whole_support(power):
    shop = nv.Newsvendor(price=10, cost=4)
    assert nv.solve(shop, nv.Wasserstein(SAMPLES, 0, type=power)).value == nv.solve(shop, nv.Discrete(SAMPLES)).value
    wide = nv.solve(shop, nv.Wasserstein(SAMPLES, 1e200, (20, 300), power))
    assert (wide.order, wide.value, wide.shadow_prices["radius"]) == pytest.approx((20, 120, 0))


def test_a_ball_round_many_samples_keeps_the_empirical_quantile_and_loses_price_times_radius():
    shop, samples = nv.Newsvendor(price=10, cost=4), np.random.default_rng(0).gamma(9, 11, 10_001)
    best = nv.solve(shop, nv.Wasserstein(samples, 5))
    assert best.order == pytest.approx(np.sort(samples)[6000], rel=1e-10)
    assert best.value == pytest.approx(shop.profit(best.order, samples).mean() - 50)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"radius": -1}, "radius = -1 cannot be negative"),
        ({"type": 3}, "type = 3 must be 1 or 2"),
        ({"support": (50, 300)}, r"samples\[6\] = 34.6 lies outside support"),
        ({"samples": []}, "samples is empty"),
        ({"samples": [1, float("nan")]}, "NaN"),
    ],
)
def test_a_mistake_is_named(arguments, words):
    with pytest.raises(nv.InputError, match=words):
        nv.Wasserstein(**{"samples": SAMPLES, "radius": 1} | arguments)


def test_a_function_that_is_undefined_in_the_support_is_refused():
    with pytest.raises(nv.InputError, match="not defined at demand 0"):
        nv.bound(lambda d: np.sqrt(d - 10), nv.Wasserstein(SAMPLES, 1))


def test_the_bounds_meet_when_the_payoff_is_flat_at_every_sample():
    ramp = Piecewise(np.array([9418.0, 9671.0]), np.array([0.0, 1.0, 0.0]), np.array([-240.0, -9658.0, 13.0]))
    found = nv.Wasserstein([10100], 300, type=2)._lowest(ramp)
    assert (found.lower, found.value) == pytest.approx((13 - 253 * (300 / 682) ** 2,) * 2, rel=1e-11)


def test_many_samples_each_take_their_own_best_move():
    samples = np.random.default_rng(0).gamma(9, 11, 3000)
    found = nv.evaluate(nv.Newsvendor(10, 4), nv.Wasserstein(samples, 5, type=2), 100)
    rate = found.multipliers["transport"]
    moved = np.maximum(samples - 5 / rate, 0)
    each = np.minimum(10 * moved + rate * (samples - moved) ** 2, 1000) - 400
    assert found.value == pytest.approx(each.mean() - 25 * rate, rel=1e-11)
    assert distance(found.worst_case, samples, 2) == pytest.approx(5)
