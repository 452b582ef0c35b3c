import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar

import nvmodels as nv

SHOP = nv.Newsvendor(10, 4)


def mean_profit(model, order, law):
    return law.probabilities @ model.profit(order, law.values)


def best_profit(model, law, orders=None):
    return max(mean_profit(model, order, law) for order in (law.values if orders is None else orders))


@pytest.mark.parametrize("ex_post", [False, True])
@given(power=st.integers(-6, 9), spread=st.floats(1.0, 50), ratio=st.floats(0.02, 0.98))
def test_a_range_gives_the_closed_forms(ex_post, power, spread, ratio):
    low, high = 10.0**power, spread * 10.0**power
    shop, known = nv.Newsvendor(1, ratio), nv.Moments(support=(low, high))
    absolute = nv.solve(shop, known, nv.AbsoluteRegret(ex_post))
    assert absolute.order == pytest.approx(ratio * low + (1 - ratio) * high, rel=1e-7)
    assert absolute.value == pytest.approx(ratio * (1 - ratio) * (high - low), abs=1e-8 * high)
    relative = nv.solve(shop, known, nv.RelativeRegret(ex_post))
    assert relative.order == pytest.approx(low * high / (ratio * high + (1 - ratio) * low), rel=1e-7)
    assert relative.value == pytest.approx(relative.order / high, rel=1e-7)


def test_mean_and_deviation_match_a_search_over_two_point_laws():
    found = nv.solve(SHOP, nv.Moments(mean=100, std=30), "absolute-regret")

    def regret(weight):
        values = [100 - 30 * math.sqrt((1 - weight) / weight), 100 + 30 * math.sqrt(weight / (1 - weight))]
        law = nv.Discrete(values, [weight, 1 - weight])
        return best_profit(SHOP, law) - mean_profit(SHOP, found.order, law)

    for side in (0.1, 0.6), (0.6, 0.99):  # the optimum balances a law that wants more with one that wants less
        peak = -minimize_scalar(lambda weight: -regret(weight), bounds=side, options={"xatol": 1e-9}).fun
        assert peak <= found.bounds[1] + 1e-9
        assert peak == pytest.approx(found.value, abs=1e-5)
    law = found.worst_case
    assert best_profit(SHOP, law) - mean_profit(SHOP, found.order, law) == pytest.approx(found.value, abs=1e-5)
    assert found.shadow_prices["std"] == pytest.approx(found.value / 30, rel=1e-3)


@pytest.mark.parametrize("power", [1, 2])
def test_no_rival_on_a_grid_beats_the_bound_on_a_wasserstein_ball(power):
    ball = nv.Wasserstein(np.random.default_rng(1).gamma(9, 11, 30), radius=6, type=power)
    found, pieces = nv.evaluate(SHOP, ball, 95, "absolute-regret"), SHOP._pieces()
    margins = [pieces.at(np.array([95.0])) - pieces.at(np.array([rival])) for rival in np.linspace(60, 160, 101)]
    highest = max(-ball.worst_case(margin).expect(margin) for margin in margins)
    assert found.value - 0.5 <= highest <= found.bounds[1] + 1e-9


def test_a_unimodal_set_gives_the_regret_of_its_worst_uniform_law():
    found = nv.evaluate(SHOP, nv.Moments(support=(100, 200), mode=100), 100, "absolute-regret")
    assert found.value == pytest.approx(180, rel=1e-7)  # uniform on [100, 200], against its quantile 160
    assert found.details["rival_order"] == pytest.approx(160, abs=0.05)


@pytest.mark.parametrize("integer", [False, True])
def test_a_negative_share_is_lowest_under_a_mixture(integer):
    shop, known = nv.Newsvendor(10, 4, integer=integer), nv.Contamination([20.5, 60.5], [0.5, 0.5], 0.6)
    laws = [nv.Discrete([20.5, 60.5], [weight, 1 - weight]) for weight in np.linspace(0.2, 0.8, 61)]
    rivals = [20, 21, 60, 61] if integer else None
    shares = [mean_profit(shop, 400, law) / best_profit(shop, law, rivals) for law in laws]
    assert nv.evaluate(shop, known, 400, "relative-regret").value == pytest.approx(min(shares), rel=1e-8)


@pytest.mark.parametrize("criterion", ["absolute-regret", "relative-regret", "ex-post-relative-regret"])
def test_a_rival_with_whole_orders_gains_nothing_from_fractional_limits(criterion):
    def score(low, high):
        model = nv.AffineModel([0, 10], [[6], [-4]], [0, 0], integer=True, min_order=low, max_order=high)
        return nv.evaluate(model, nv.Contamination([1.3, 9], None, 0.9), 4, criterion).value

    assert score(1.5, 4.9) == pytest.approx(score(2, 4))


def test_a_share_exists_although_no_whole_order_is_sure_of_a_profit():
    shop, known = nv.Newsvendor(10, 4, penalty=13, integer=True), nv.Contamination([0.5, 1.5], None, 1.0)
    assert nv.solve(shop, known).value < 0
    laws = [nv.Discrete([0.5, 1.5], [1 - weight, weight]) for weight in np.linspace(0, 1, 231)]
    shares = [min(mean_profit(shop, q, law) / best_profit(shop, law, range(4)) for law in laws) for q in range(4)]
    found = nv.solve(shop, known, "relative-regret")
    assert (found.order, found.value) == (np.argmax(shares), pytest.approx(max(shares)))


def test_a_share_is_refused_if_a_mixture_of_the_laws_of_a_users_set_earns_nothing():
    class Either(nv.AmbiguitySet):
        support = (10, 100)

        def worst_case(self, payoff):
            return nv.Discrete([min(self.support, key=lambda d: payoff(np.array([d]))[0])])

    # Each law alone earns the margin. The order 70 earns -180 under both, and no order does better under their mixture.
    with pytest.raises(nv.InputError, match="falls to -180 over the set's laws and their mixtures"):
        nv.solve(nv.Newsvendor(10, 4, penalty=20), Either(), "relative-regret")


def test_foresight_over_scenarios_of_two_demands():
    plant, scenarios = nv.Assembly([15, 12], 1, 2), nv.Discrete([[5, 9], [12, 4], [10, 13]])
    foresight = np.mean(scenarios.values @ [12, 9])
    found = nv.solve(plant, scenarios, "ex-post-relative-regret")
    assert found.value == pytest.approx(nv.solve(plant, scenarios).value / foresight)


@pytest.mark.parametrize("criterion", ["absolute-regret", "relative-regret", "ex-post-relative-regret"])
def test_shadow_prices_are_derivatives(criterion):
    def solved(radius):
        return nv.solve(SHOP, nv.Divergence([40, 70, 100, 130, 180], radius), criterion)

    slope = (solved(0.101).value - solved(0.099).value) / 0.002
    assert solved(0.1).shadow_prices["radius"] == pytest.approx(slope, rel=1e-3)


def test_a_portfolio_of_many_sources_needs_no_search_on_a_range():
    execution = np.linspace(0, 9, 10)
    sources, known = nv.Portfolio(10, (10 - execution) ** 2 / 20, execution), nv.Moments(support=(40, 180))
    before, after = (nv.solve(sources, known, nv.AbsoluteRegret(ex_post)) for ex_post in (False, True))
    assert before.value == pytest.approx(after.value, rel=1e-7)
    with pytest.raises(nv.InputError, match="past the limit"):
        nv.solve(sources, nv.Moments(mean=100, std=30), "absolute-regret")


@pytest.mark.parametrize("criterion", ["absolute-regret", "relative-regret", "ex-post-absolute-regret"])
def test_a_formulated_program_honours_an_added_limit_that_the_rival_does_not_share(criterion):
    import pyomo.environ as pyo

    known = nv.Moments(support=(40, 180))
    program = nv.formulate(SHOP, known, criterion)
    program.pyomo.budget = pyo.Constraint(expr=program.pyomo.order <= 60)
    found = program.solve()
    assert found.order == pytest.approx(60)
    assert found.value == pytest.approx(nv.evaluate(SHOP, known, 60, criterion).value)


@pytest.mark.parametrize(
    ("model", "known", "criterion", "message"),
    [
        (SHOP, nv.Moments(support=(40, math.inf)), "absolute-regret", "no finite bound"),
        (SHOP, nv.Moments(support=(40, math.inf)), "ex-post-absolute-regret", "no finite bound"),
        (nv.Assembly(15, 1, 2), nv.Covariance(10, 2, 0), "relative-regret", "only for one demand"),
        (SHOP, nv.Moments(mean=100), "relative-regret", "can be zero"),
        (nv.Newsvendor(3, 4), nv.Discrete([10, 20]), "ex-post-relative-regret", "can be zero"),
    ],
)
def test_an_ill_posed_regret_says_why(model, known, criterion, message):
    with pytest.raises(nv.InputError, match=message):
        nv.solve(model, known, criterion)


def test_a_product_that_cannot_pay_has_no_regret():
    found = nv.solve(nv.Newsvendor(3, 4), nv.Moments(mean=100, std=30), "absolute-regret")
    assert (found.order, found.value) == (0, 0)


def test_a_profit_that_ignores_demand_has_no_regret():
    ball = nv.Wasserstein([18000, 16000, 3000, 1000, 8000, 6000, 4000, 12000, 9000, 0], 6930, (0, 18000), type=2)
    found = nv.solve(nv.Portfolio(1e-5, [1.0000000000000001e-07], [1.1e-5]), ball, "absolute-regret")
    assert (found.order.tolist(), found.value) == ([0], 0)


def test_the_criteria_are_checked_values():
    assert pickle.loads(pickle.dumps(nv.RelativeRegret(True))) == nv.RelativeRegret(True) != nv.AbsoluteRegret(True)
    with pytest.raises(nv.InputError, match="ex_post must be true or false, not 'yes'"):
        nv.AbsoluteRegret("yes")


def test_a_best_profit_that_is_only_rounding_has_no_share():
    shop, support = nv.Newsvendor(10, 10, penalty=11.424795153695582), (330154.87796511414, 3032695.9135553064)
    known = nv.Moments(mean=1819617.5481331844, mad=435711.75691364903, support=support, symmetric=True)
    with pytest.raises(nv.InputError, match="can be zero or less"):
        nv.solve(shop, known, nv.RelativeRegret(ex_post=True))
