"""What every set of this family keeps to: its explicit program, shadow prices, units, files and pickling."""

import pickle

import cvxpy as cp
import numpy as np
import pytest

import nvmodels as nv

DEMANDS = np.array([166.3, 110, 67.7, 93, 110, 123.4, 34.6, 191.3, 88])
SHOP = nv.Newsvendor(price=10, cost=4, penalty=12)


def near_uniform(p):
    return [cp.norm(p - 1 / 9) <= 0.1]


# Each takes the demands, and the size of its radius or epsilon.
PRICED = {
    "vacuous": lambda d, size: nv.Contamination(d, None, size),
    "mean-preserving": lambda d, size: nv.Contamination(d, None, size, "mean-preserving"),
    "kl": lambda d, size: nv.Divergence(d, size, "kl"),
    "chi-squared": lambda d, size: nv.Divergence(d, size, "chi-squared"),
    "total-variation": lambda d, size: nv.Divergence(d, size, "total-variation"),
    "type 1": lambda d, size: nv.Wasserstein(d, size * d[1]),
    "type 1, bounded": lambda d, size: nv.Wasserstein(d, size * d[1], (d.min(), d.max())),
    "type 2": lambda d, size: nv.Wasserstein(d, size * d[1], type=2),
    "type 2, bounded": lambda d, size: nv.Wasserstein(d, size * d[1], (d.min(), d.max()), 2),
    "band": lambda d, size: nv.Band.kolmogorov_smirnov(d, support=(0, 2 * d.max()), radius=size),
    "with a mean": lambda d, size: nv.Contamination(d, None, size) & nv.Moments(mean=0.97 * d[1]),
}
SETS = PRICED | {
    "belief": lambda d, size: nv.Belief({tuple(d[:3]): size, tuple(d[2:7]): 1 - size}),
    "finite": lambda d, size: nv.FiniteSet(d, near_uniform),
    "overlap": lambda d, size: nv.Contamination(d, None, size) & nv.Divergence(d, size),
    "kl with moments": lambda d, size: nv.Divergence(d, size) & nv.Moments(mean=d[1], mad=(None, d[1] / 3)),
    "no ball": lambda d, size: nv.Wasserstein(d, 0, type=2),
    "no divergence": lambda d, size: nv.Divergence(d, 0),
}


@pytest.mark.parametrize("name", SETS)
@pytest.mark.parametrize(
    ("model", "criterion"),
    [(SHOP, "maximin"), (SHOP, nv.CVaR(0.5)), (nv.Portfolio(10, [4, 1.5], [0, 4]), "maximin")],
    ids=["maximin", "cvar", "portfolio"],
)
def test_the_explicit_program_has_the_same_value(name, model, criterion):
    known = SETS[name](DEMANDS, 0.17)
    explicit = nv.formulate(model, known, criterion).cvxpy.solve(cp.CLARABEL)
    assert explicit == pytest.approx(nv.solve(model, known, criterion).value, rel=1e-6)


def test_a_belief_function_with_moments_is_a_linear_program_with_readable_names():
    model = nv.formulate(SHOP, SETS["belief"](DEMANDS, 0.17) & nv.Moments(mean=100, std=(None, 30))).pyomo
    assert [len(part) for part in (model.payoff, model.focal_low, model.at_least, model.at_most)] == [6, 2, 2, 2]


@pytest.mark.parametrize("name", SETS)
def test_the_order_is_the_best_one_against_its_worst_case(name):
    best = nv.solve(SHOP, SETS[name](DEMANDS, 0.17))
    assert nv.solve(SHOP, best.worst_case).value == pytest.approx(best.value, rel=1e-7)


@pytest.mark.parametrize("name", PRICED)
def test_the_shadow_price_is_the_slope_of_the_value(name):
    below, at, above = (nv.solve(SHOP, PRICED[name](DEMANDS, 0.17 + step)) for step in (-1e-4, 0, 1e-4))
    price = next(iter(at.shadow_prices.values())) * (DEMANDS[1] if name.startswith("type") else 1)
    assert price == pytest.approx((above.value - below.value) / 2e-4, rel=1e-5)


@pytest.mark.parametrize("name", SETS)
@pytest.mark.parametrize("unit", [1e-6, 1e9])
def test_the_answer_does_not_depend_on_the_unit_of_demand(name, unit):
    usual, scaled = (nv.solve(SHOP, SETS[name](DEMANDS * factor, 0.17)) for factor in (1, unit))
    assert scaled.value / unit == pytest.approx(usual.value, rel=1e-8)
    assert scaled.order / unit == pytest.approx(usual.order, rel=1e-5)


@pytest.mark.parametrize("name", SETS)
def test_a_set_survives_pickling(name):
    known = SETS[name](DEMANDS, 0.17)
    assert pickle.loads(pickle.dumps(known)).worst_case(SHOP._pieces().at(np.array([90.0]))) == known.worst_case(
        SHOP._pieces().at(np.array([90.0]))
    )


@pytest.mark.parametrize(
    ("table", "known"),
    [
        ('kind="belief", masses=[{on=[5, 9], mass=1}]', nv.Belief({(5, 9): 1})),
        (
            'kind="contamination", values=[5, 9], epsilon=0.3, by=[{on=[2, 7], mass=1}]',
            nv.Contamination([5, 9], None, 0.3, nv.Belief({(2, 7): 1})),
        ),
        (
            'kind="wasserstein", samples=[5, 9], radius=1, type=2, support=[1, inf]',
            nv.Wasserstein([5, 9], 1, (1, None), 2),
        ),
        ('kind="divergence", values=[5, 9], radius=0.1, measure="chi-squared"', nv.Divergence([5, 9], 0.1, "chi2")),
        ('kind="band", values=[5], lower=[0.2], upper=[0.4], support=[0, 9]', nv.Band([5], [0.2], [0.4], (0, 9))),
        (
            'kind="kolmogorov-smirnov", samples=[5, 9], confidence=0.5, support=[0, 20]',
            nv.Band.kolmogorov_smirnov([5, 9], 0.5, (0, 20)),
        ),
        (
            'kind="belief", masses=[{on=[5, 9], mass=1}]}, {kind="moments", mean=8',
            nv.Discrete([5, 9], [0.25, 0.75]),
        ),
    ],
)
def test_a_set_can_be_written_in_a_file(tmp_path, table, known):
    path = tmp_path / "problem.toml"
    path.write_text(f'model = {{kind="newsvendor", price=10, cost=4, penalty=12}}\ndemand = [{{{table}}}]\n')
    assert nv.solve(nv.load(path)).value == pytest.approx(nv.solve(SHOP, known).value)
