"""A session that gives repeated sums their own columns answers as the plain one does."""

import numpy as np
import pytest

import nvmodels as nv
from benchmarks.problems import Sources
from formulations.linear import LinearProgram, open_session
from formulations.shared_sums import open_with_sums


@pytest.mark.parametrize("solver", [None, "highs"])
def test_values_and_duals_are_those_of_the_plain_program(solver):
    random = np.random.default_rng(0)
    sums = np.vstack([random.normal(size=(40, 35)), np.zeros(35)])
    heads = np.vstack([random.normal(size=(200, 1)) * random.choice(sums, 200), random.normal(size=(10, 35))])
    matrix = random.permutation(np.hstack([heads, random.normal(size=(210, 3))]))
    low, high, ones = np.full(210, -np.inf), random.uniform(1, 2, 210), np.ones(38)
    program = LinearProgram(random.normal(size=38), matrix[:150], low[:150], high[:150], -ones, ones, constant=2.0)
    objective, found = random.normal(size=38), []
    for session in open_with_sums(program, sums, solver), open_session(program):
        first = session.solve()
        session.add_rows(matrix[150:], low[150:], high[150:])
        session.set_bounds(-ones / 4, ones)
        session.set_objective(objective)
        found.append(np.hstack([np.r_[each.values, each.duals, each.objective] for each in (first, session.solve())]))
    assert found[0] == pytest.approx(found[1], abs=1e-8)


def test_of_two_equal_sources_among_many_the_first_stays_at_zero():
    problem = Sources(20)
    twice = nv.Portfolio(problem.price, np.tile(problem.reservation, 2), np.tile(problem.execution, 2))
    best = nv.solve(twice, nv.Moments(mean=problem.mean, std=problem.std))
    assert best.order == pytest.approx(np.r_[np.zeros(20), problem.reference().order], abs=1e-6)


def _unevenly_spaced(seed, count):
    random = np.random.default_rng([seed, count])
    fractiles, execution = np.sort(random.uniform(0, 1, count)), np.sort(random.uniform(0, 10, count))
    reservation = np.cumsum((np.diff(np.append(execution, 10)) * (1 - fractiles))[::-1])[::-1]
    repeated = random.choice(count, count // 4, replace=False)
    return reservation, execution, random.permutation(np.append(np.arange(count), repeated))


@pytest.mark.parametrize(
    ("seed", "facts"),
    [(5, {"std": 30}), (16, {"std": 30, "moments": {3: 1.3e6}}), (18, {"std": (10, 30), "support": (50, 200)})],
)
def test_repeating_some_of_many_sources_moves_each_order_to_the_last_copy(seed, facts):
    reservation, execution, listed = _unevenly_spaced(seed, 50)
    known = nv.Moments(mean=100, **facts)
    once = nv.solve(nv.Portfolio(10, reservation, execution), known).order
    again = nv.solve(nv.Portfolio(10, reservation[listed], execution[listed]), known).order
    expected = [once[source] * (source not in listed[place + 1 :]) for place, source in enumerate(listed)]
    assert again == pytest.approx(expected, abs=1e-6)


def test_sums_that_continue_a_line_give_the_plain_optimum_even_if_two_nearly_coincide():
    random = np.random.default_rng(1)
    knots = np.sort(random.uniform(0, 1, 40))
    knots[11] = knots[10] + 1e-12
    sums = np.maximum(knots[:, None] - knots, 0.0) - random.uniform(0, 0.1, 40)
    matrix, ones = np.hstack([sums, random.normal(size=(40, 2))]), np.ones(42)
    program = LinearProgram(random.normal(size=42), matrix, -ones[:40], random.uniform(0, 1, 40), -ones, ones)
    shared, plain = open_with_sums(program, sums, None).solve(), open_session(program).solve()
    assert shared.values == pytest.approx(plain.values, abs=1e-8)
