import itertools
import math

import numpy as np
import pytest
import scipy.stats

import nvmodels as nv
import verify

GRID = np.linspace(20, 200, 181)
IN_TURN = itertools.cycle(GRID)


def set_of(rule, support=(20, 200)):
    return type("Mine", (nv.AmbiguitySet,), {"support": support, "worst_case": lambda self, payoff: rule(payoff)})()


def lowest(payoff):
    return nv.Discrete([GRID[payoff(GRID).argmin()]])


def tilted(payoff):
    weights = np.exp(payoff(GRID).min() - payoff(GRID))
    return nv.Discrete(GRID, weights / weights.sum())


@pytest.mark.parametrize(
    "make",
    [
        lambda: set_of(lowest),
        lambda: set_of(lowest, (0, math.inf)),
        lambda: nv.Discrete([7e8]),
        lambda: nv.Contamination([1e-6, 2e-6, 5e-6], [0.2, 0.5, 0.3], 0.2),
        lambda: nv.Moments(mean=100, std=30),
        lambda: nv.Distribution(scipy.stats.gamma(9, scale=11)),
    ],
)
def test_a_true_set_is_coherent(make):
    verdict = verify.check_set(make(), samples=6)
    assert (verdict.status, verdict.failures, verdict.samples) == ("holds", {}, 6)


@pytest.mark.parametrize(
    ("rule", "failing", "holding"),
    [
        (lambda payoff: nv.Discrete([GRID[payoff(GRID).argmax()]]), "superadditivity", "monotonicity"),
        (lambda payoff: nv.Discrete([GRID[np.abs(payoff(GRID)).argmin()]]), "translation", "homogeneity"),
        (tilted, "homogeneity", "translation"),
        (lambda payoff: nv.Discrete([50 if payoff(20) < payoff(200) else 150]), "minimality", "translation"),
        (lambda payoff: nv.Discrete([20 if np.ptp(payoff(GRID)) > 1 else 200]), "monotonicity", "repeatability"),
        (lambda payoff: nv.Discrete([next(IN_TURN)]), "repeatability", "law"),
        (lambda payoff: nv.Discrete([250]), "support", "law"),
        (lambda payoff: 20.0, "law", "support"),
        (lambda payoff: nv.Discrete([20, 30], [0.5, 0.6]), "law", "support"),
    ],
)
def test_the_property_that_fails_is_named(rule, failing, holding):
    verdict = verify.check_set(set_of(rule))
    assert (verdict.status, bool(verdict)) == ("refuted", False)
    assert f"{failing} fails" in str(verdict)
    assert holding not in verdict.failures


@pytest.mark.parametrize("support", [None, (5,), (200, 20), (-1, 200), (0, math.nan)])
def test_a_support_must_be_a_range_of_demands(support):
    assert list(verify.check_set(set_of(lowest, support)).failures) == ["support"]


def test_a_solver_failure_is_undecided():
    def unsolved(payoff):
        raise nv.SolverError("no certificate")

    assert verify.check_set(set_of(unsolved)).status == "undecided"


def test_a_class_is_not_a_set():
    with pytest.raises(nv.InputError, match="an instance"):
        verify.check_set(nv.Discrete)


def test_a_set_of_two_demands_is_refused_and_not_called_incoherent():
    with pytest.raises(nv.InputError, match="describes 2"):
        verify.check_set(nv.Discrete([[1, 2], [3, 4]]))
