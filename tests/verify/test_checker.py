import json
import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nvmodels as nv
import verify
from verify import Claim, check


def identity(x):
    return x


def claim_of(program, formula=identity, over=None, **more):
    return Claim("trial", formula=formula, program=program, over=over or {"x": (1, 2)}, **more)


def points_tried(over, samples=40, seed=0, **more):
    tried = []
    verdict = check(claim_of(lambda **point: tried.append(point) or 1.0, lambda: 1.0, over, **more), samples, seed)
    return tried[: verdict.samples]


def test_a_true_claim_holds_and_is_called_evidence():
    verdict = check(claim_of(lambda x: math.exp(math.log(x))), samples=60)
    assert (verdict.status, verdict.samples, verdict.searched, verdict.counterexample) == ("holds", 60, 20, None)
    assert verdict.worst_error < 1e-15
    assert "evidence, not proof" in str(verdict)


@given(st.floats(-9, 9))
def test_an_error_of_a_thousandth_is_refuted_at_any_scale(power):
    over = {"x": (10**power, 3 * 10**power)}
    assert check(claim_of(identity, over=over), 8)
    assert check(claim_of(lambda x: 1.001 * x, over=over), 8).status == "refuted"


def test_rounding_at_a_zero_of_the_formula_is_not_a_refutation():
    assert check(claim_of(lambda x: x + 1e-4, over={"x": (0, 1e9)}))
    assert check(claim_of(lambda x: x + 1e-4, over={"x": (0, 1e9)}, scale=1)).status == "refuted"


def test_each_entry_of_an_array_is_judged_by_its_own_size():
    assert check(claim_of(lambda x: [50 * x, 1.00001 * x], lambda x: [50 * x, x]), 8).status == "refuted"


@pytest.mark.parametrize(("error", "status"), [(0.011, "holds"), (0.009, "refuted")])
def test_only_a_miss_beyond_the_certified_error_refutes(error, status):
    assert check(claim_of(lambda x: verify.Certified(x + 0.01, error)), 10).status == status


def test_a_result_stands_for_its_value_within_its_bounds():
    def result(x, width):
        return nv.Result(0.0, x + 0.5, (x + 0.5 - width, x + 0.5), nv.Discrete([1]), {}, "", "exact", True)

    assert check(claim_of(lambda x: [result(x, 0.6), x]), 10)
    assert check(claim_of(lambda x: [result(x, 0.4), x]), 10).status == "refuted"


def fail(x):
    if x > 1.9:
        raise nv.SolverError("no certificate")
    return x


@pytest.mark.parametrize(
    ("claim", "reason"),
    [
        (claim_of(fail), "SolverError: no certificate"),
        (claim_of(lambda x: math.nan if x > 1.9 else x), "NaN"),
        (claim_of(identity, lambda x: np.sqrt(1.9 - x) * 0 + x), "NaN"),
        (claim_of(identity, lambda x: (-x) ** 0.5), "not a real number"),
        (claim_of(lambda x: None), "not a real number"),
        (claim_of(lambda x: []), "not a real number"),
        (claim_of(lambda x: verify.Certified(x, math.inf)), "must be finite"),
        (claim_of(lambda x: [x, x], lambda x: [x, x, x]), "shape"),
        (claim_of(identity, given=lambda x: x > 5), "no sample met the hypothesis"),
        (claim_of(identity, given=lambda x: fail(x) > 0), "SolverError"),
    ],
)
def test_what_cannot_be_judged_is_undecided(claim, reason):
    verdict = check(claim, 20)
    assert (verdict.status, bool(verdict)) == ("undecided", False)
    assert reason in verdict.reason


def test_a_counterexample_stands_although_other_points_fail():
    assert check(claim_of(lambda x: 2 * fail(x)), 20).status == "refuted"


def test_infinities_agree_only_with_themselves():
    assert check(claim_of(lambda x: [x, math.inf], lambda x: [x, math.inf]), 5)
    verdict = check(claim_of(lambda x: math.inf), 5)
    assert verdict.status == "refuted"
    assert json.loads(json.dumps(verdict.to_dict(), allow_nan=False))["sides"]["program"] is None


def test_a_seed_fixes_the_samples():
    over = {"x": (0, 1), "y": (0, 1)}
    assert points_tried(over, seed=3) == points_tried(over, seed=3) != points_tried(over, seed=4)


def test_samples_hold_the_corners_and_spread_evenly():
    tried = points_tried({"x": (0, 1), "y": (2, 5)}, samples=104)
    assert {(0, 2), (0, 5), (1, 2), (1, 5)} <= {(point["x"], point["y"]) for point in tried}
    counts, _ = np.histogram([point["x"] for point in tried if 0 < point["x"] < 1], bins=4, range=(0, 1))
    assert counts.tolist() == [25] * 4


def test_samples_meet_the_hypothesis_and_reach_its_edge():
    slack = [point["y"] - point["x"] for point in points_tried({"x": (0, 1), "y": (0, 1)}, given=lambda x, y: x < y)]
    assert len(slack) == 40
    assert 0 < min(slack) < 1e-4


def test_a_hypothesis_is_not_met_where_it_is_undefined():
    assert check(claim_of(identity, over={"x": (0, 2)}, given=lambda x: math.log(x) < 1 / x), 20)


def test_each_range_gives_its_own_kind_of_value():
    over = {"n": verify.Whole(2, 4), "size": verify.Log(1e-3, 1e3), "law": verify.Choice("a", "b"), "cost": 4}
    tried = points_tried(over | {"v": verify.Vector(3, (0, 1))}, samples=100)
    assert {(type(point["n"]), point["n"]) for point in tried} == {(int, 2), (int, 3), (int, 4)}
    assert 40 <= sum(point["size"] < 1 for point in tried) <= 60
    assert {(point["law"], point["cost"], point["v"].shape) for point in tried} == {("a", 4, (3,)), ("b", 4, (3,))}


def test_a_finite_range_is_tried_once_at_each_value():
    assert sorted(point["n"] for point in points_tried({"n": verify.Whole(1, 6)})) == [1, 2, 3, 4, 5, 6]


def test_a_rare_branch_is_sampled_and_counted():
    verdict = check(claim_of(identity, branch=lambda x: "rare" if 1.5 < x < 1.51 else "usual"), 10)
    assert verdict.branches["rare"] >= 1
    assert sum(verdict.branches.values()) == 10


def test_a_threshold_that_is_slightly_off_is_found_at_the_edge_of_its_branch():
    claim = claim_of(lambda x: x > 1.5, lambda x: x > 1.5005, branch=lambda x: x > 1.5005)
    assert 1.5 < check(claim, 12).counterexample["x"] <= 1.5005


def test_the_search_climbs_to_a_peak_that_the_samples_miss():
    def peak(x, y):
        return 1 + 1e-10 / (1e-3 + math.hypot(x - 0.37, y - 0.61)) ** 2

    claim = claim_of(peak, lambda: 1.0, {"x": (0, 1), "y": (0, 1)}, tolerance=2e-6)
    assert max(peak(**point) for point in points_tried(claim.over, 200)) < 1 + 2e-6
    assert check(claim, 200).status == "refuted"


def test_a_counterexample_is_round_and_its_snippet_reproduces_it(capsys):
    over = {"x": (3.3, 77.7), "n": verify.Whole(1, 9), "v": verify.Vector(2, (0.5, 9.5))}
    claim = claim_of(lambda x, n, v: x + v.sum() * (x > 41 and n > 2), over=over)
    verdict = check(claim, 50)
    assert verdict.counterexample["x"] in (50, 60, 70)
    assert verdict.counterexample["n"] == 3
    assert all(value == float(f"{value:.1g}") for value in verdict.counterexample["v"])
    exec(verdict.snippet, {"claim": claim})
    assert capsys.readouterr().out.startswith("trial: refuted")
    assert pickle.loads(pickle.dumps(verdict)) == verdict


def test_a_witness_is_solved_again_and_not_taken_on_trust():
    erratum = verify.Erratum("counterexample", "Fails at one point.", witness={"x": 7})
    refuted = check(claim_of(lambda x: 0 if x == 7 else x, erratum=erratum), 5)
    assert (refuted.status, refuted.recorded, refuted.counterexample) == ("refuted", "refuted", {"x": 7})
    assert check(claim_of(identity, erratum=erratum), 5).status == "holds"
    assert check(claim_of(lambda x: 0 if x == 7 else x, erratum=erratum, given=lambda x: x < 5), 5).status == "holds"


def test_a_claim_states_its_own_sample_unless_the_check_does():
    claim = claim_of(identity, samples=6)
    assert (check(claim).samples, check(claim, 9).samples) == (6, 9)


def test_assert_holds_shows_the_verdict():
    verify.assert_holds(claim_of(identity), 5)
    with pytest.raises(AssertionError, match="counterexample"):
        verify.assert_holds(claim_of(lambda x: -x), 5)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: claim_of(identity, over={"x": (2, 1)}), r"over\['x'\] must be a finite pair.*not \(2, 1\)"),
        (lambda: claim_of(identity, over={"x": (0, math.inf)}), "finite pair"),
        (lambda: claim_of(identity, over=[1, 2]), "over must be a dict"),
        (lambda: claim_of(lambda y: y), "claim 'trial': program takes 'y'"),
        (lambda: claim_of(3), "program must be a function"),
        (lambda: claim_of(identity, None), "formula must be a function"),
        (lambda: claim_of(identity, kind="at-most"), "kind must be"),
        (lambda: claim_of(identity, None, kind=verify.Increasing("y")), "name of a range in over"),
        (lambda: claim_of(identity, tolerance=math.nan), "tolerance must be"),
        (lambda: verify.Log(0, 1), "above zero"),
        (lambda: verify.Whole(0.5, 3), "whole numbers"),
        (lambda: check(claim_of(identity), samples=0), "samples must be"),
        (lambda: check(claim_of(identity), seed=-1), "seed must be"),
        (lambda: check(claim_of(identity), at={"y": 1}), r"a value for each of \(x\)"),
        (lambda: check("trial"), "must be a verify.Claim"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(nv.InputError, match=message):
        make()


def test_a_snippet_reproduces_a_miss_that_only_the_other_samples_show_to_be_large(capsys):
    claim = claim_of(lambda x: max(x, 1e-9), over={"x": verify.Choice(0.0, 2e-9, 3e-9)})
    exec(check(claim, 10).snippet, {"claim": claim})
    assert capsys.readouterr().out.startswith("trial: refuted")


def test_a_claim_prints_its_statement_and_ranges():
    over = {"x": (1, 2), "n": verify.Whole(2, 5), "v": verify.Vector(2, verify.Choice(0, 1)), "cost": 4}
    lines = ["trial (equality)", "  x = x", "  over x ∈ [1, 2], n ∈ {2, …, 5}, v ∈ {0, 1}^2, cost = 4"]
    assert str(claim_of(identity, over=over, statement="x = x")).split("\n") == lines


def test_a_rare_hypothesis_still_gets_all_its_samples():
    tried = points_tried(
        {"x": (0, 1), "y": (0, 1)}, samples=100, given=lambda x, y: math.hypot(x - 0.5, y - 0.5) < 0.01
    )
    assert len({point["x"] for point in tried}) == 100
