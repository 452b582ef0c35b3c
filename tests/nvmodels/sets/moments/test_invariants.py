"""Mixes of facts that no paper covers, against brute force and against what must always hold."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

import nvmodels as nv

SHOP = nv.Newsvendor(price=10, cost=4, salvage=1, penalty=2)
GRID = np.linspace(20, 260, 961)


def statistics(law):
    mean = law.expect(lambda d: d)
    return {
        "mean": (lambda d: d, lambda x: nv.Moments(mean=x)),
        "std": (lambda d: (d - mean) ** 2, lambda x: nv.Moments(std=x**0.5)),
        "mad": (lambda d: np.abs(d - mean), lambda x: nv.Moments(mad=x)),
        "semi": (lambda d: np.maximum(d - mean, 0) ** 2, lambda x: nv.Moments(upper_semivariance=x)),
        "root": (np.sqrt, lambda x: nv.Moments(moments={0.5: x})),
        "inverse": (lambda d: 1 / d, lambda x: nv.Moments(moments={-1: x})),
        "fourth": (lambda d: d**4, lambda x: nv.Moments(moments={4: x})),
        "low": (lambda d: 1.0 * (d <= 80), lambda x: nv.Moments(probabilities={(0, 80): min(x, 1)})),
        "wave": (lambda d: np.sin(d / 30), lambda x: nv.Moments().where(lambda d: np.sin(d / 30), equals=x)),
    }


@given(st.integers(0, 10**6), st.lists(st.sampled_from(range(1, 9)), min_size=1, max_size=4, unique=True))
def test_each_further_fact_keeps_the_guarantee_and_brute_force_agrees(seed, chosen):
    generator = np.random.default_rng(seed)
    witness = nv.Discrete(generator.choice(GRID, 25), generator.dirichlet(np.ones(25)))
    facts = [list(statistics(witness).values())[index] for index in [0, *chosen]]
    known, before = nv.Moments(support=(20, 260)), -np.inf
    for function, state in facts:
        known &= state(witness.expect(function))
        best = nv.solve(SHOP, known)
        assert best.value >= before - 1e-7
        before = best.value
    for function, _ in facts:
        assert best.worst_case.expect(function) == pytest.approx(witness.expect(function), rel=1e-8, abs=1e-9)
    law = best.worst_case
    assert law.expect(lambda d: SHOP.profit(best.order, d)) == pytest.approx(best.value)
    assert max(law.expect(lambda d, q=q: SHOP.profit(q, d)) for q in law.values) <= best.value + 1e-6
    rows = np.array([np.ones_like(GRID), *(function(GRID) for function, _ in facts)])
    sizes = np.abs(rows).max(axis=1)
    targets = np.array([1, *(witness.expect(function) for function, _ in facts)])
    worst = linprog(SHOP.profit(best.order, GRID), A_eq=rows / sizes[:, None], b_eq=targets / sizes)
    assert best.value - 1e-3 <= worst.fun <= best.value + 2


def moved(known, name, step):
    if name.startswith("support"):
        return replace(known, support=np.add(known.support, [step, 0] if name.endswith("low") else [0, step]))
    if name.startswith("moment"):
        return replace(known, moments={power: value + step for power, value in known.moments.items()})
    if name.startswith("probability"):
        return replace(known, probabilities={key: value + step for key, value in known.probabilities.items()})
    return replace(known, **{name: np.add(getattr(known, name), step).tolist()})


@pytest.mark.parametrize(
    "known",
    [
        nv.Moments(mean=100, std=(10, 30)),
        nv.Moments(mean=100, std=30, support=(75, 150)),
        nv.Moments(mean=100, mad=20, support=(40, 200)),
        nv.Moments(mean=100, std=30, upper_semivariance=630, support=(1, 400)),
        nv.Moments(mean=100, moments={2.5: 1.2e5}),
        nv.Moments(mean=100, std=30, probabilities={(0, 85): 0.1}),
        nv.Moments(mean=100, std=30, mode=90, support=(50, 400)),
        nv.Moments(mean=100, mad=20, mode=90, support=(10, 300)),
    ],
    ids=repr,
)
def test_shadow_prices_are_the_values_derivatives(known):
    prices = nv.solve(SHOP, known).shadow_prices
    assert "mean" in prices
    for name, price in prices.items():
        step = 1e-4 if name.startswith("probability") else 1e-2
        below, above = (nv.solve(SHOP, moved(known, name, each)).value for each in (-step, step))
        assert price == pytest.approx((above - below) / (2 * step), rel=1e-4, abs=1e-6), name


def test_a_unimodal_worst_case_is_no_better_than_any_mixture_of_uniform_laws():
    best = nv.solve(SHOP, nv.Moments(mean=100, std=30, mode=90, support=(20, 260)))
    demands = 90 + (GRID[:, None] - 90) * (np.arange(400) + 0.5) / 400
    rows = [np.ones_like(GRID), demands.mean(axis=1), ((demands - 100) ** 2).mean(axis=1)]
    worst = linprog(SHOP.profit(best.order, demands).mean(axis=1), A_eq=rows, b_eq=[1, 100, 900])
    assert best.value == pytest.approx(worst.fun, abs=5e-3)
    assert best.worst_case.expect(lambda d: (d - 100) ** 2) == pytest.approx(900)


def test_a_worst_mean_inside_its_range_is_found():
    facts = {"std": (5, 30), "support": (0, 300)}
    shop = nv.Newsvendor(10, 4, penalty=10)
    found = nv.bound(lambda d: np.abs(d - 103), nv.Moments(mean=(90, 110), std=0, support=(0, 300)))
    assert (found.lower, found.upper) == pytest.approx((0, 13), abs=1e-6)
    best = nv.solve(shop, nv.Moments(mean=(60, 140), **facts))
    values = [nv.evaluate(shop, nv.Moments(mean=mean, **facts), best.order).value for mean in np.linspace(60, 140, 9)]
    assert min(values) == pytest.approx(best.value)


def test_facts_that_speak_only_in_their_last_digits_stay_on_the_safe_side():
    law = nv.Discrete([18.4410076413, 18.436316693, 18.4293292043, 18.4319029527], [0.18, 0.1, 0.36, 0.36])
    mean, shop = law.expect(lambda d: d), nv.Newsvendor(10, 9)
    spread = {"std": law.expect(lambda d: (d - mean) ** 2) ** 0.5, "mad": law.expect(lambda d: abs(d - mean))}
    best = nv.solve(shop, nv.Moments(mean, **spread, moments={t: law.expect(lambda d, t=t: d**t) for t in (3, 7)}))
    assert nv.solve(shop, nv.Moments(mean, **spread)).value - 1e-9 <= best.value
    assert best.value <= nv.evaluate(shop, law, best.order).value


def test_a_set_pickles_and_compares_after_it_has_been_solved():
    known = nv.Moments(mean=100, std=30, moments={3: 1.3e6}).where(np.log1p, at_least=4.5)
    best = nv.solve(SHOP, known)
    assert nv.solve(SHOP, pickle.loads(pickle.dumps(known))).value == best.value
    assert pickle.loads(pickle.dumps(best)).to_dict() == best.to_dict()
    assert {nv.Moments(100, 30): 1}[nv.Moments(mean=100) & nv.Moments(mean=(50, 150), std=30)] == 1


def test_a_scanned_atom_next_to_an_end_gives_that_end_its_price():
    shop, utility = nv.Newsvendor(10, 7, penalty=3), nv.Utility("log", wealth=500)
    below, at, above = (
        nv.evaluate(shop, nv.Moments(mode=50, support=(20, end)), 38.24, utility) for end in (69.99, 70, 70.01)
    )
    assert at.shadow_prices["support high"] == pytest.approx((above.value - below.value) / 0.02, rel=1e-4)
