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


def test_an_order_that_balances_two_worst_means_takes_the_prices_of_neither():
    def best(std):
        stated = {"probabilities": {(141.588, 188.412): 0.33333}, "support": (0, 260)}
        return nv.solve(nv.Newsvendor(10, 8, penalty=1), nv.Moments(mean=(99.875, 103.7294), std=std, **stated))

    prices, slope = best(61.3732).shadow_prices, (best(61.3742).value - best(61.3722).value) / 2e-3
    assert prices["std"] == pytest.approx(slope, rel=1e-2)
    assert "probability [141.588, 188.412]" not in prices


def test_a_doubtful_price_is_left_out_if_the_set_is_empty_once_its_number_moves():
    sources = nv.Portfolio(37.8, [12.0, 8.5, 11.6], [16.5, 20.3, 12.5])
    known = nv.Moments(mean=0.5630394986815511, mad=0.8218869201097166, support=(0, 2.084302228659464))
    best = nv.solve(sources, known, nv.Utility("exponential", aversion=0.6))
    assert "support low" not in best.shadow_prices
    assert any("left out" in note for note in best.notes)


@pytest.mark.parametrize(
    ("interval", "chance", "step", "facts"),
    [
        ((0, 40), 0.3, -1e-5, nv.Moments(mean=60, std=30, probabilities={(0, 50): 0.3}, support=(0, 200))),
        ((0, 50), 0.3, 1e-5, nv.Moments(mean=60, std=30, probabilities={(0, 40): 0.3}, support=(0, 200))),
        ((60.15, 120), 0.5, -1e-5, nv.Moments(mean=60, std=(0.6, 100), support=(0, 120), symmetric=True)),
    ],
)
def test_a_probability_that_can_move_only_one_way_has_the_slope_that_way(interval, chance, step, facts):
    sets = (facts & nv.Moments(probabilities={interval: each}) for each in (chance, chance + step))
    at, inside = (nv.solve(PENALISED, each, nv.Utility("log", wealth=3000)) for each in sets)
    price = at.shadow_prices["probability [{}, {}]".format(*interval)]
    assert price == pytest.approx((inside.value - at.value) / step, rel=2e-3)


def test_a_fact_that_binds_only_once_the_set_widens_counts_in_the_price_of_widening():
    demands, facts = [10, 40, 50, 80, 110], nv.Moments(mean=58)
    at, inside = (nv.solve(SHOP, nv.Contamination(demands, None, each) & facts) for each in (0, 1e-4))
    assert at.shadow_prices["epsilon"] == pytest.approx((inside.value - at.value) / 1e-4, rel=1e-3)
    band = nv.Band.kolmogorov_smirnov(demands, radius=0, support=(0, 200))
    assert "radius" not in nv.solve(SHOP, band & facts).shadow_prices


def test_an_end_that_nearly_touches_the_mean_has_the_slope_of_a_smaller_step_than_that_gap():
    attitude = nv.Utility("exponential", aversion=0.01)
    at, wider = (nv.solve(SHOP, nv.Moments(mean=100, support=(0, 100.0002 + h)), attitude) for h in (0, 1e-7))
    slope = (wider.details["certainty_equivalent"] - at.details["certainty_equivalent"]) / 1e-7
    assert at.shadow_prices["support high"] == pytest.approx(slope * 0.01 * (1 - at.value), rel=5e-3)
