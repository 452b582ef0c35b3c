"""The closed forms on arrays, and each erratum by a method that uses no program of nvmodels."""

import inspect
from unittest.mock import Mock

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import nvmodels as nv
import verify
from verify import li_fu_teo as forms
from verify.papers import paper

CLAIMS = {claim.id.partition("/")[2]: claim for claim in paper("li_fu_teo").claims}
ARGUMENTS = {
    "price": [10.0, 15.0],
    "cost": [1.0, 2.0],
    "common_cost": [2.0, 1.5],
    "mean": [10.0, 12.0],
    "std": [2.0, 3.0],
    "correlation": [-0.5, 0.1],
    "power": [1.5, 3.0],
    "moment": [35.0, 1e6],
    "level": [0.3, 0.9],
    "order": [11.0, 15.0],
    "demand": [5.0, 30.0],
    "reservation": [[4.0, 2.0], [3.0, 1.0]],
    "execution": [[1.0, 4.0], [1.0, 5.0]],
}
DEMANDS = np.linspace(0, 400, 801)


def sides(name):
    """What the formula and the program give at an erratum's witness."""
    return verify.check(CLAIMS[name], at=CLAIMS[name].erratum.witness).sides


def worst_on_a_grid(profits, mean, std, rows=(), totals=()):
    moments = [1, mean, mean**2 + std**2, *totals]
    return optimize.linprog(profits, A_eq=[DEMANDS**0, DEMANDS, DEMANDS**2, *rows], b_eq=moments)


def maximin_on_a_grid(price, cost, common_cost, mean, std, correlation, order=None):
    """The best symmetric order (q, q₀) and its value, from a quadratic beneath Table 2 at each point of a grid."""
    steps = np.unique(np.maximum(mean + std * np.linspace(-4, 4, 81), 0))
    first, second = (steps[place] for place in np.triu_indices(len(steps)))
    if correlation == -1:
        first, second = steps[steps <= mean], 2 * mean - steps[steps <= mean]
    terms = np.column_stack([first**0, first + second, first**2 + second**2, first * second])
    sales = [(first + second, 0, 0), (first, 1, 0), (0 * first, 2, 0), (0 * first, 0, 1)]
    rows = [
        np.column_stack([terms, first**0 * (2 * cost - price * own), first**0 * (common_cost - price * common)])
        for _, own, common in sales
    ]
    found = optimize.linprog(
        -np.array([1, 2 * mean, 2 * (mean**2 + std**2), mean**2 + correlation * std**2, 0, 0]),
        A_ub=np.vstack(rows),
        b_ub=price * np.concatenate([sold for sold, _, _ in sales]),
        bounds=[(None, None)] * 4 + ([(0, None)] * 2 if order is None else [(each, each) for each in order]),
    )
    return found.x[4:], -found.fun


@pytest.mark.parametrize("name", sorted(set(forms.__all__) - {"Law"}))
def test_a_closed_form_takes_arrays(name):
    form = getattr(forms, name)
    arguments = {key: np.array(ARGUMENTS[key]) for key in inspect.signature(form).parameters}
    if "reservation" in arguments and "order" in arguments:
        arguments["order"] = np.array([[8.0, 3.0], [9.0, 6.0]])
    if name == "thin_margin_value":
        arguments["price"] = np.array([3.5, 5.0])
    together = form(**arguments)
    for row in range(2):
        alone = form(**{key: value[row].tolist() for key, value in arguments.items()})
        for whole, part in zip(together, alone, strict=True) if isinstance(alone, forms.Law) else [(together, alone)]:
            np.testing.assert_allclose(whole[row], part, rtol=1e-12, equal_nan=False)


def test_the_second_moment_gives_scarfs_rule():
    std = np.array([0, 30, 120, 130])
    assert forms.moment_order(10, 4, 100, 2, 100**2 + std**2) == pytest.approx(forms.scarf_order(10, 4, 100, std))


@pytest.mark.parametrize(
    ("instance", "stated", "found"),
    [((6, 3, 1, 10, 1, 0), 0, 34.343), ((6, 3, 1, 10, 1, -0.9), 34.343, 34.593)],
)
def test_a_negative_a_leaves_a_profit(instance, stated, found):
    assert maximin_on_a_grid(*instance)[1] == pytest.approx(found, abs=0.02)
    assert found - stated > 0.2


@pytest.mark.parametrize("name", ["prop-5a-thin-margin", "prop-5a-wide-demand", "prop-5b"])
def test_a_grid_gives_the_programs_value_and_not_the_statements(name):
    shown, value = sides(name), maximin_on_a_grid(**CLAIMS[name].erratum.witness)[1]
    assert abs(value - shown["program"]) < abs(value - shown["formula"]) / 10


@pytest.mark.parametrize("name", ["prop-5a-order", "lemma-4", "correlation-minus-one"])
def test_a_grid_finds_a_better_order_where_an_atom_is_negative(name):
    instance = {"correlation": -1} | CLAIMS[name].erratum.witness
    assert forms.pooled_law(**instance).values.min() < -1.7
    stated = maximin_on_a_grid(**instance, order=forms.pooled_order(**instance)[1:])[1]
    assert maximin_on_a_grid(**instance)[1] > stated + 0.5


def test_the_own_order_first_rises_with_the_correlation():
    orders = forms.pooled_order(20, 1, 2, 10, 2.5, np.array([-1, -0.95]))[:, 0]
    assert orders[1] > orders[0]


def test_sampling_finds_the_common_part_short_less_often_at_a_higher_correlation():
    laws = [stats.multivariate_normal([10, 10], 6.25 * np.array([[1, rho], [rho, 1]])) for rho in (-0.9, 0)]
    shares = [(np.minimum(law.rvs(100_000, random_state=0), 12).sum(axis=1) >= 18).mean() for law in laws]
    assert shares[1] < shares[0] - 0.1


def test_the_proofs_own_equations_give_the_repaired_multipliers_and_order():
    low = 100 - np.sqrt(300 * 0.3e6) / 300
    high, order = 200 - low, 2 / 3 * (1.3e6 + 8e6) / 6e4
    equations = [[1, low, low**3, -5], [1, high, high**3, 5], [0, 1, 3 * low**2, 0], [0, 1, 3 * high**2, 0]]
    *found, a = np.linalg.solve(equations, [10 * low - 5 * order, 5 * order, 10, 0])
    assert sides("prop-1-multipliers")["program"] == pytest.approx(found)
    assert a == pytest.approx(0, abs=1e-9)
    assert sides("cubic-half-order")["program"] == pytest.approx(2 / 3 * (high**3 - low**3) / (high**2 - low**2))


@pytest.mark.parametrize(("name", "std", "order"), [("scarf-threat", 80, 50), ("percentile-level", 30, 106.1237)])
def test_a_grid_gives_the_programs_probability_of_overstock(name, std, order):
    law = worst_on_a_grid(np.minimum(DEMANDS, order), 100, std).x
    assert law[order > DEMANDS].sum() == pytest.approx(sides(name)["program"], abs=0.005)


def test_a_grid_finds_many_optimal_orders_on_the_edge():
    values = [worst_on_a_grid(10 * np.minimum(DEMANDS, order) - 5 * order, 100, 100).fun for order in (0, 50, 100, 110)]
    assert values[:3] == pytest.approx([0, 0, 0], abs=1e-7)
    assert values[3] < -1


def test_a_grid_gives_unequal_own_parts_the_same_value_at_a_correlation_of_one():
    def value(gap):
        own = forms.separate_order(15, 1, 2, 100, 25)[0]
        sales = np.minimum(DEMANDS, own - gap) + np.minimum(DEMANDS, own + gap)
        return worst_on_a_grid(15 * sales - 3 * 2 * own, 100, 25).fun

    assert [value(0), value(5)] == pytest.approx([forms.separate_value(15, 1, 2, 100, 25)] * 2, rel=1e-4)


def test_a_grid_gives_model_p1_more_than_the_games_value_at_another_order():
    terms = (10, [4, 2], [1, 4])
    atoms = forms.capacity_law(*terms, 100, 30).values
    totals = atoms[:-1] + np.diff(atoms) * [1.1, 0.5]
    profits = forms.capacity_profit(*terms, np.diff(totals, prepend=0), DEMANDS)
    below = np.less_equal.outer(DEMANDS, totals).T
    value, shown = worst_on_a_grid(profits, 100, 30, below, [1 / 3, 2 / 3]).fun, sides("model-p1")
    assert value == pytest.approx(shown["program"], abs=0.05)
    assert value > shown["formula"] + 0.1


def test_model_p1_is_unbounded_only_where_a_grid_has_no_law_for_its_conditions(monkeypatch):
    claim = CLAIMS["model-p1"]
    atoms = forms.capacity_law(10, [4, 2], [1, 4], 100, 30).values
    far = claim.erratum.witness | {"places": [1.1, 1.1]}
    totals = atoms[:-1] + np.diff(atoms) * far["places"]
    assert not worst_on_a_grid(DEMANDS, 100, 30, np.less_equal.outer(DEMANDS, totals).T, [1 / 3, 2 / 3]).success
    assert verify.check(claim, at=far).sides["program"] == np.inf

    monkeypatch.setattr(nv, "formulate", Mock(side_effect=nv.InputError("refused for another reason")))
    assert verify.check(claim, at=claim.erratum.witness).status == "undecided"


def test_the_papers_own_profit_confirms_the_misprints_of_section_4():
    terms = (10, [5, 3, 1], [1, 4, 7.5])
    law = stats.gamma(9, scale=11)
    demands = np.linspace(0, 500, 5001)

    def loss(last):
        profits = forms.capacity_profit(*terms, [60, 20, last], demands)
        return -integrate.trapezoid(profits * law.pdf(demands), demands)

    total = 80 + optimize.minimize_scalar(loss, bounds=(0, 100)).x
    assert sides("lemma-3-proof")["program"] == pytest.approx(law.cdf(total), abs=1e-3)

    stated = (10, [4, 2], [1, 4], 100, 30)
    at_atoms = forms.capacity_profit(*stated[:3], forms.capacity_order(*stated), forms.capacity_law(*stated).values)
    assert sides("prop-4-proof")["program"] == pytest.approx(np.diff(at_atoms))
