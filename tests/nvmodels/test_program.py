import cvxpy as cp
import numpy as np
import pyomo.environ as pyo
import pytest

import nvmodels as nv

SHOP = nv.Newsvendor(price=10, cost=4)
PORTFOLIO = nv.Portfolio(price=20, reservation=[6, 3, 1], execution=[0, 4, 9])
KNOWN = nv.Moments(mean=100, std=30)
DEMANDS = [
    KNOWN,
    nv.Moments(mean=1e4, std=3e3, moments={3: 1.3e12, 4: 1.75e16}),
    nv.Moments(mean=100, std=30, mode=90, support=(0, 400)),
    nv.Discrete([60, 100, 150]),
    nv.Contamination([60, 100, 150], [0.3, 0.4, 0.3], 0.2),
    nv.Wasserstein([60, 100, 150], 5),
]


@pytest.mark.parametrize("known", DEMANDS, ids=lambda known: type(known).__name__)
@pytest.mark.parametrize("criterion", ["maximin", nv.CVaR(0.5)], ids=str)
def test_pyomo_and_highspy_give_one_answer(known, criterion):
    best, program = nv.solve(SHOP, known, criterion), nv.formulate(SHOP, known, criterion)
    pyo.SolverFactory("highs").solve(program.pyomo)
    assert pyo.value(program.pyomo.objective) == pytest.approx(best.value, rel=1e-6)
    routed = program.solve(solver="highs")
    assert (routed.order, routed.value) == pytest.approx((best.order, best.value), rel=1e-6)


@pytest.mark.parametrize("criterion", ["maximin", nv.CVaR(0.8), "ex-post-absolute-regret"], ids=str)
def test_an_added_budget_is_honoured(criterion):
    program = nv.formulate(SHOP, KNOWN, criterion)
    program.pyomo.budget = pyo.Constraint(expr=4 * program.pyomo.order <= 300)
    best = program.solve()
    assert best.order == pyo.value(program.pyomo.order) == 75
    assert best.value == pytest.approx(nv.evaluate(SHOP, KNOWN, 75, criterion).value)


def test_an_added_whole_variable_orders_in_packs():
    program = nv.formulate(SHOP, KNOWN)
    model = program.pyomo
    model.packs = pyo.Var(domain=pyo.NonNegativeIntegers)
    model.packing = pyo.Constraint(expr=model.order == 24 * model.packs)
    assert program.solve().order == pytest.approx(
        max(range(0, 240, 24), key=lambda q: nv.evaluate(SHOP, KNOWN, q).value)
    )
    assert model.packs.value == 4


def test_a_budget_on_a_portfolio_is_the_same_in_pyomo_and_in_cvxpy():
    first, second = nv.formulate(PORTFOLIO, KNOWN), nv.formulate(PORTFOLIO, KNOWN)
    first.pyomo.budget = pyo.Constraint(expr=sum(c * first.pyomo.order[i] for i, c in enumerate([6, 3, 1])) <= 400)
    problem = second.cvxpy
    second.cvxpy = cp.Problem(problem.objective, [*problem.constraints, problem.var_dict["order"] @ [6, 3, 1] <= 400])
    best = first.solve()
    assert best.order @ [6, 3, 1] == pytest.approx(400)
    assert second.solve().order == pytest.approx(best.order)
    assert second.cvxpy.solve() == pytest.approx(best.value, rel=1e-4)  # on the grid alone


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda m: m.add_component("c", pyo.Constraint(expr=m.order**2 <= 9)), "not linear"),
        (lambda m: m.add_component("c", pyo.Constraint(expr=m.multiplier["std"] <= 0)), "own variable"),
        (lambda m: m.add_component("c", pyo.Constraint(expr=m.order <= -1)), "no order satisfies"),
        (lambda m: m.beneath_payoff.deactivate(), "own constraints was changed"),
        (lambda m: m.objective.set_value(m.order), "objective was changed"),
        (lambda m: m.order.setlb(-5), "widened"),
    ],
)
def test_a_change_that_cannot_be_certified_is_refused(change, words):
    program = nv.formulate(SHOP, KNOWN)
    change(program.pyomo)
    with pytest.raises(nv.InputError, match=words):
        program.solve()


def test_an_unknown_solver_is_refused():
    with pytest.raises(nv.InputError, match="not a Pyomo solver"):
        nv.solve(SHOP, KNOWN, solver="no-such-solver")


@pytest.mark.parametrize("model", [SHOP, PORTFOLIO, nv.Newsvendor(10, 4, max_order=90), nv.Newsvendor(4, 10)], ids=str)
@pytest.mark.parametrize("known", [KNOWN, nv.Moments(100, moments={1.5: 1040}), nv.Moments(100, 30, support=(60, 130))])
def test_p1_has_the_maximin_value_and_zero_multipliers(model, known):
    best, extended = nv.solve(model, known), nv.formulate(model, known, extended=True).solve()
    assert extended.value == pytest.approx(best.value, abs=1e-7)
    found = [extended.multipliers[f"a_{i}"] for i in range(1, np.size(best.order) + 1)]
    assert found == pytest.approx(np.zeros(len(found)), abs=1e-7)


def test_p1_at_another_order_points_to_the_best_one():
    found = nv.formulate(SHOP, KNOWN, extended=True, order=100).solve()
    assert 100 - found.multipliers["a_1"] == pytest.approx(nv.solve(SHOP, KNOWN).order)
    with pytest.raises(nv.InputError, match="best order for no law"):
        nv.formulate(SHOP, KNOWN, extended=True, order=300).solve()
