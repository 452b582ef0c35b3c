import cvxpy as cp
import numpy as np
import pytest

import nvmodels as nv

VALUES, REFERENCE = [80, 20, 100, 50, 20], np.array([0.3, 0.1, 0.2, 0.3, 0.1])
SHOP = nv.Newsvendor(price=10, cost=4, penalty=2)


@pytest.mark.parametrize(
    ("constraints", "twin"),
    [
        (lambda p: [cp.sum(cp.rel_entr(p, REFERENCE)) <= 0.1], nv.Divergence(VALUES, 0.1, "kl", REFERENCE)),
        (
            lambda p: [cp.sum_squares((p - REFERENCE) / np.sqrt(REFERENCE)) <= 0.1],
            nv.Divergence(VALUES, 0.1, "chi-squared", REFERENCE),
        ),
        (lambda p: cp.norm1(p - REFERENCE) <= 0.2, nv.Divergence(VALUES, 0.1, "total-variation", REFERENCE)),
        (lambda p: [p >= 0.7 * REFERENCE], nv.Contamination(VALUES, REFERENCE, 0.3)),
        (lambda p: [], nv.Belief({tuple(VALUES): 1})),
    ],
)
@pytest.mark.parametrize("criterion", ["maximin", nv.Utility("exponential", aversion=0.002)])
def test_a_built_in_set_stated_in_cvxpy_gives_the_same_answer(constraints, twin, criterion):
    own, expected = nv.solve(SHOP, nv.FiniteSet(VALUES, constraints), criterion), nv.solve(SHOP, twin, criterion)
    assert own.value == pytest.approx(expected.value, rel=1e-7)
    assert own.order == pytest.approx(expected.order, rel=1e-4)


def test_probabilities_follow_the_order_of_the_values():
    law = nv.FiniteSet([30, 10, 20], lambda p: [p[0] == 0.5, p[1] <= 0.2]).worst_case(lambda d: d)
    assert law.values.tolist() == [10, 20, 30]
    assert law.probabilities == pytest.approx([0.2, 0.3, 0.5])


@pytest.mark.parametrize("constraints", [lambda p: [p >= 0.3], lambda p: [cp.norm(p) <= 0.1]])
def test_constraints_that_no_law_meets_are_refused_at_once(constraints):
    with pytest.raises(nv.EmptyAmbiguitySet):
        nv.FiniteSet(VALUES, constraints)


@pytest.mark.parametrize(
    ("constraints", "words"),
    [
        ([1], "must be a function"),
        (lambda p: [p >= 0, cp.norm(p) >= 0.5], "entry 1 is not convex"),
        (lambda p: None, "entry 0 is a NoneType"),
        (lambda p: [p <= np.ones(3)], "failed on a CVXPY vector of 5"),
        (lambda p: [p <= cp.Variable(5, boolean=True)], "integer variable"),
        (lambda p: [p <= cp.Parameter()], "convex set of probabilities"),
    ],
)
def test_a_mistake_is_named(constraints, words):
    with pytest.raises(nv.InputError, match=words):
        nv.FiniteSet(VALUES, constraints)


def test_a_power_cone_solves_although_its_dual_cannot_be_written_out():
    known = nv.FiniteSet([10, 20], lambda p: [cp.PowCone3D(p[0], p[1], cp.Constant(0.4), 0.5)])
    assert nv.bound(lambda d: d, known).lower == pytest.approx(12)
    with pytest.raises(nv.InputError, match="cannot write out the dual"):
        str(nv.formulate(SHOP, known))
