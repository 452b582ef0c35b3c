import pickle

import numpy as np
import pytest
import scipy.stats as stats

import nvmodels as nv

SHOP = nv.Newsvendor(10, 4)
# Each law with E[d; d ≤ q].
CONTINUOUS = [
    (stats.gamma(9, scale=11), lambda q: 99 * stats.gamma(10, scale=11).cdf(q)),
    (stats.gamma(0.1, scale=1e-6), lambda q: 1e-7 * stats.gamma(1.1, scale=1e-6).cdf(q)),
    (stats.lognorm(2, scale=1e9), lambda q: 1e9 * np.exp(2) * stats.norm.cdf(np.log(q / 1e9) / 2 - 2)),
    (stats.uniform(40, 140), lambda q: (q**2 - 40**2) / 280),
    (stats.pareto(0.5), lambda q: q**0.5 - 1),
    (stats.norm(1e8, 3), lambda q: 1e8 * stats.norm(1e8, 3).cdf(q) - 9 * stats.norm(1e8, 3).pdf(q)),
    (stats.beta(0.5, 0.5), lambda q: stats.beta(1.5, 0.5).cdf(q) / 2),
]


@pytest.mark.parametrize(("law", "partial_mean"), CONTINUOUS)
def test_a_continuous_law_orders_at_the_critical_fractile(law, partial_mean):
    found, order = nv.solve(SHOP, law), law.ppf(0.6)
    assert found.order == pytest.approx(order, rel=1e-9)
    assert found.value == pytest.approx(10 * partial_mean(order), rel=1e-8)
    assert found.certificate == "quadrature"


@pytest.mark.parametrize(
    "law",
    [stats.poisson(20), stats.poisson(1e5), stats.binom(30, 0.4, loc=0.5), stats.nbinom(3, 0.01), stats.randint(0, 10)],
)
def test_a_discrete_law_matches_its_sum(law):
    levels = law.support()[0] + np.arange(law.isf(1e-14) + 1)
    found = nv.solve(SHOP, law)
    assert found.order == law.ppf(0.6 - 1e-12)
    assert found.value == pytest.approx(law.pmf(levels) @ SHOP.profit(found.order, levels), rel=1e-9)


def test_a_gap_in_the_density_gives_the_smallest_order():
    law = stats.rv_histogram(([6, 0, 4], [0, 10, 20, 30]))
    assert nv.solve(SHOP, law).order == pytest.approx(10)


def test_a_portfolio_stacks_its_fractiles():
    law = stats.gamma(9, scale=11)
    found = nv.solve(nv.Portfolio(10, [1.5, 4, 5], [4, 0, 1]), law)
    assert found.order == pytest.approx([law.isf(0.25) - law.isf(0.625), law.isf(0.625), 0])


def test_a_plain_callable_with_a_jump_is_integrated():
    law = stats.gamma(9, scale=11)
    assert nv.Distribution(law).expect(lambda d: d > 123.4) == pytest.approx(law.sf(123.4), rel=1e-9)


def test_negative_demand_is_noted():
    assert "P(demand < 0) = 0.0228" in nv.solve(SHOP, stats.norm(100, 50)).notes[0]


def test_a_law_survives_pickling():
    assert nv.solve(SHOP, pickle.loads(pickle.dumps(nv.Distribution(stats.uniform(0, 10))))).order == pytest.approx(6)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: nv.solve(nv.Newsvendor(10, 4, penalty=1), stats.pareto(0.9)), "too heavy"),
        (lambda: nv.Distribution(stats.gamma), "needs its parameters"),
        (lambda: nv.Distribution(stats.gamma(-1)), "outside its range"),
        (lambda: nv.Distribution(stats.gamma([1, 2])), "arrays"),
        (lambda: nv.Distribution(stats.uniform(-5, 1)), "only negative"),
        (lambda: nv.Distribution._from_file("gama", {"a": 1}), "did you mean 'gamma'"),
        (lambda: nv.Distribution._from_file("gamma", {}), "needs the key 'a'"),
    ],
)
def test_a_mistake_is_explained(attempt, message):
    with pytest.raises(nv.InputError, match=message):
        attempt()
