"""Shadow prices against finite differences, where the order or its rival sits on a worst-case demand."""

import pytest

import nvmodels as nv

SHOP = nv.Newsvendor(price=10, cost=4)
PENALISED = nv.Newsvendor(price=10, cost=7, penalty=3)
LOG = nv.Utility("log", wealth=500)
RANGE = {"support low": 20.0, "support high": 70.0}


def known(numbers):
    if "radius" in numbers:
        return nv.Wasserstein([68, 93, 110, 123, 166], numbers["radius"], support=(30, 200))
    if "mad" in numbers:
        return nv.Moments(**numbers)
    support = numbers["support low"], numbers["support high"]
    return nv.Moments(mean=numbers.get("mean"), mode=numbers.get("mode"), support=support)


@pytest.mark.parametrize(
    ("model", "numbers", "criterion"),
    [
        (SHOP, RANGE, "absolute-regret"),
        (SHOP, RANGE, "relative-regret"),
        (SHOP, RANGE, LOG),
        (PENALISED, RANGE, LOG),
        (SHOP, RANGE | {"mean": 50.0}, "absolute-regret"),
        (SHOP, RANGE | {"mean": 50.0}, LOG),
        (PENALISED, RANGE | {"mode": 50.0}, "maximin"),
        (PENALISED, RANGE | {"mode": 50.0}, "ex-post-absolute-regret"),
        (SHOP, {"mean": 50.0, "mad": 10.0}, LOG),
        (SHOP, {"radius": 5.0}, "absolute-regret"),
    ],
)
def test_each_price_is_the_derivative_of_the_value(model, numbers, criterion):
    prices = nv.solve(model, known(numbers), criterion).shadow_prices
    for name, number in numbers.items():
        below, above = (nv.solve(model, known(numbers | {name: number + h}), criterion).value for h in (-0.02, 0.02))
        assert prices[name] == pytest.approx((above - below) / 0.04, rel=5e-3, abs=1e-9), name


def test_regret_on_a_range_costs_the_same_at_both_ends():
    prices = nv.solve(SHOP, nv.Moments(support=(0, 70)), "absolute-regret").shadow_prices
    assert prices == pytest.approx({"support low": -6 * 4 / 10, "support high": 6 * 4 / 10})


def test_a_price_that_cannot_be_settled_is_left_out_with_a_note():
    found = nv.solve(nv.Portfolio(20, [5, 1], [4.5, 12]), known(RANGE), "absolute-regret")
    assert not found.shadow_prices
    assert any("left out" in note for note in found.notes)


@pytest.mark.parametrize("criterion", ["maximin", nv.AbsoluteRegret(ex_post=True)])
@pytest.mark.parametrize(("cost", "epsilon", "step"), [(2.5, 0, 1e-4), (5, 1, -1e-4)])
def test_epsilon_at_a_limit_has_the_slope_inwards_although_orders_tie(criterion, cost, epsilon, step):
    doubts = (
        nv.Contamination([10, 20, 30, 40], None, e, {(10, 20): 0.5, (40,): 0.5}) for e in (epsilon, epsilon + step)
    )
    at, inside = (nv.solve(nv.Newsvendor(10, cost), doubt, criterion) for doubt in doubts)
    assert at.shadow_prices["epsilon"] == pytest.approx((inside.value - at.value) / step, abs=1e-4)


def test_a_worst_mean_that_another_fact_holds_gives_no_prices_of_zero():
    shop = nv.Newsvendor(10, 4, salvage=4)  # the profit is 6 times the mean, which std = 40 keeps at 20 or more
    best = nv.solve(shop, nv.Moments(mean=(10, 50), std=40, support=(0, 100)))
    assert best.value == pytest.approx(120)
    assert best.shadow_prices == {}
