import pytest
import scipy.stats

import nvmodels as nv

SHOP = nv.Newsvendor(10, 4)


@pytest.mark.parametrize("tail", [0.01, 0.3, 0.9, 1])
def test_a_known_law_orders_at_the_scaled_fractile(tail):
    law = scipy.stats.gamma(9, scale=11)
    found = nv.solve(SHOP, law, nv.CVaR(tail))
    assert found.order == pytest.approx(law.ppf(0.6 * tail), rel=1e-5)
    assert found.value == pytest.approx(990 * scipy.stats.gamma(10, scale=11).cdf(law.ppf(0.6 * tail)) / tail, rel=1e-8)


def test_mean_and_deviation_give_scarfs_rule_at_the_scaled_ratio():
    found, odds = nv.solve(SHOP, nv.Moments(mean=100, std=30), nv.CVaR(0.4)), 0.24 / 0.76
    assert found.order == pytest.approx(100 + 15 * (odds**0.5 - odds**-0.5), rel=1e-7)
    assert found.value == pytest.approx(6 * (100 - 30 * odds**-0.5), rel=1e-8)


@pytest.mark.parametrize("known", [nv.Moments(mean=100, std=30), nv.Wasserstein([40, 70, 130], 5)])
def test_the_worst_law_has_the_reported_cvar(known):
    found = nv.evaluate(SHOP, known, 110, nv.CVaR(0.3))
    assert nv.evaluate(SHOP, found.worst_case, 110, nv.CVaR(0.3)).value == pytest.approx(found.value, rel=1e-6)


@pytest.mark.parametrize("tail", [0, 1.5, "low", float("nan")])
def test_a_bad_tail_is_named(tail):
    with pytest.raises(nv.InputError, match="tail"):
        nv.CVaR(tail)


def test_the_uniform_laws_in_the_details_make_up_the_worst_case():
    known = nv.Moments(mean=100, mad=10, mode=100, support=(0, 200))
    found = nv.evaluate(nv.Newsvendor(10, 4), known, 100, nv.CVaR(0.1))
    ends = nv.Discrete(**found.details["uniform_ends"])
    for power in 1, 2, 3:
        moment = ends.expect(lambda z, power=power: (100 - z).clip(0) ** power) / (power + 1)
        assert moment == pytest.approx(found.worst_case.expect(lambda d, power=power: (100 - d).clip(0) ** power))


def test_on_a_range_of_means_the_worst_law_is_in_the_set_and_no_one_mean_is_worse():
    shop, tail = nv.Newsvendor(22, 17.5, penalty=22), nv.CVaR(0.19)
    found = nv.solve(shop, nv.Moments(mean=(136, 152), std=96), tail)
    law = found.worst_case
    mean = law.expect(lambda d: d)
    assert law.expect(lambda d: (d - mean) ** 2) == pytest.approx(96**2, rel=1e-8)
    values = [nv.evaluate(shop, nv.Moments(mean=each, std=96), found.order, tail).value for each in range(136, 153, 2)]
    assert found.value == pytest.approx(min(values), rel=1e-8)
    assert found.value == pytest.approx(nv.solve(shop, nv.Moments(mean=152, std=96), tail).value, rel=1e-8)
