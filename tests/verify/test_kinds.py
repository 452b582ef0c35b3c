import math

import numpy as np
import pytest
import scipy.stats

import nvmodels as nv
import verify
from verify import Claim, check


def status(kind, formula, program, over, samples=30, **more):
    return check(Claim("trial", formula, program, over, kind=kind, **more), samples).status


def test_printed_numbers_agree_to_half_a_unit_in_their_last_place():
    def constants():
        return [math.pi, math.e]

    assert status(verify.Equal(decimals=[2, 1]), lambda: [3.14, 2.7], constants, {}) == "holds"
    assert status(verify.Equal(decimals=2), lambda: [3.14, 2.71], constants, {}) == "refuted"


def test_an_inequality_has_a_direction():
    sides = lambda x: x - 1, lambda x: math.log(x), {"x": (0.5, 3)}
    assert (status(verify.AtMost(), *sides), status(verify.AtLeast(), *sides)) == ("holds", "refuted")


def test_monotonicity_has_a_direction_and_allows_a_flat_stretch():
    sides = None, lambda x, n: min(x, 1) * n, {"x": (0, 2), "n": verify.Whole(1, 5)}
    assert status(verify.Increasing("x"), *sides) == status(verify.Increasing("n"), *sides) == "holds"
    assert status(verify.Decreasing("x"), *sides) == status(verify.Decreasing("n"), *sides) == "refuted"


def test_a_short_dip_refutes_monotonicity():
    dip = None, lambda x: x - 0.2 * math.exp(-(((x - 0.6) / 0.03) ** 2)), {"x": (0, 1)}
    assert status(verify.Increasing("x"), *dip, samples=100) == "refuted"


def test_both_ends_of_a_step_meet_the_hypothesis():
    arch = None, lambda x: math.sin(x), {"x": (0, 3)}
    assert status(verify.Increasing("x"), *arch, given=lambda x: x < math.pi / 2) == "holds"


def two_demands():
    return nv.Problem(nv.Newsvendor(price=10, cost=5), nv.Discrete([10, 20]))


def test_a_tie_does_not_refute_an_optimum():
    assert status(verify.Optimum(), lambda q: q, two_demands, {"q": (10, 20)}, 8) == "holds"
    assert status(verify.Optimum(), lambda q: q, two_demands, {"q": (10, 20.02)}, 12) == "refuted"


def test_an_order_that_is_not_allowed_is_no_optimum():
    verdict = check(Claim("trial", lambda: -5, two_demands, kind=verify.Optimum()))
    assert verdict.status == "refuted"
    assert "negative" in str(verdict)


def test_an_optimum_of_any_objective():
    kind = verify.Optimum(value=lambda order, a: order * (2 * a - order))
    assert status(kind, lambda a: a, lambda a: a * a, {"a": (1, 9)}) == "holds"
    assert status(kind, lambda a: 1.001 * a, lambda a: a * a, {"a": (1, 9)}) == "refuted"


def rivals():
    shop, demand = nv.Newsvendor(price=10, cost=6), nv.Discrete([100])
    return nv.ProportionalGame([nv.Player(name, shop, demand) for name in "ab"])


def test_any_point_of_a_segment_of_equilibria_is_one():
    """With certain demand 100, any split of it is an equilibrium if each share is at least 1 − cost/price."""
    split = verify.Equilibrium(), lambda q: [q, 100 - q], rivals
    assert status(*split, {"q": (40, 60)}, 6) == "holds"
    assert status(*split, {"q": (39, 60)}, 12) == "refuted"
    assert status(verify.Equilibrium(), lambda: [[40, 60], [60, 40]], rivals, {}) == "holds"
    assert status(verify.Equilibrium(), lambda: [[40, 60], [110, -10]], rivals, {}) == "refuted"


@pytest.mark.parametrize(
    "claim",
    [
        Claim("zero", lambda: 0.0, lambda x: x - x, {"x": (1, 2)}),
        Claim("printed", lambda: 0.33, lambda: 1 / 3, kind=verify.Equal(decimals=2)),
        Claim("bound", lambda x: -x, lambda x: -x * x, {"x": (1, 2)}, kind=verify.AtMost()),
        Claim("rising", None, lambda x: np.log(x), {"x": verify.Log(1, 1e4)}, kind=verify.Increasing("x")),
        Claim(
            "smooth optimum",
            lambda cost: 100 * (1 - cost),
            lambda cost: nv.Problem(nv.Newsvendor(1, cost), scipy.stats.uniform(0, 100)),
            {"cost": (0.2, 0.8)},
            kind=verify.Optimum(),
        ),
    ],
    ids=lambda claim: claim.id,
)
def test_a_claim_of_each_kind_fails_once_it_is_perturbed(claim):
    assert check(claim, 10)
    assert check(claim.kind._perturbed(claim, 1e-3), 10).status == "refuted"


def test_an_order_that_oversteps_a_limit_by_rounding_is_still_an_optimum():
    def capped():
        return nv.Problem(nv.Newsvendor(price=10, cost=5, max_order=0.3), nv.Discrete([10, 20]))

    assert status(verify.Optimum(), lambda: 0.1 + 0.2, capped, {}) == "holds"
    assert status(verify.Optimum(), lambda: 0.3001, capped, {}) == "refuted"
    assert status(verify.Optimum(), lambda: [0.3, 0.3], capped, {}) == "undecided"
