import numpy as np
import pytest

from formulations.copositive.cvxpy_form import readable
from formulations.copositive.solution import maximin
from formulations.frame import Frame
from formulations.pieces import Domain, Pieces

# min(d1 + d2, x) − x/4, and a frame in which the outcomes' signs do not bind
POOLED = Pieces(np.array([[1.0, 1.0], [0.0, 0.0]]), np.array([[-0.25], [0.75]]), np.zeros(2))
FRAME = Frame(np.array([10.0, 20.0]), np.array([3.0, 4.0]), 0.0)
FREE = Domain.box(np.zeros(1), np.full(1, np.inf))


def test_a_function_of_the_sum_has_the_answer_of_one_outcome():
    found = maximin(POOLED, FREE, FRAME)
    assert found.decision == pytest.approx([30 + 5 / np.sqrt(3)], rel=1e-10)
    assert [found.lower, found.upper] == pytest.approx([22.5 - 5 * np.sqrt(3) / 4] * 2, rel=1e-11)


def test_a_row_on_the_decision_binds():
    capped = Domain(FREE.low, FREE.high, FREE.integer, np.array([[2.0]]), np.array([60.0]))
    found = maximin(POOLED, capped, FRAME)
    assert (found.decision[0], found.value) == pytest.approx((30, 22.5 - 5 / 2))


@pytest.mark.parametrize("correlation", [-1, -0.5, 1])
def test_the_cvxpy_form_has_the_same_optimum(correlation):
    frame = Frame(np.array([10.0, 20.0]), np.array([12.0, 9.0]), correlation)
    program = readable(POOLED, FREE, frame)
    assert program.problem.solve(solver="CLARABEL") == pytest.approx(maximin(POOLED, FREE, frame).value, rel=1e-6)
