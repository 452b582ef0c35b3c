"""The timed problems agree with their references, and the table of peers judges by its targets. No peer is needed."""

import numpy as np
import pytest

from benchmarks import scaling
from benchmarks.measuring import Timing
from benchmarks.peers.comparison import HEAD, Comparison
from benchmarks.problems import GammaLaw, Products, Samples, Solution, Sources, Spillover, TwoMoments

PROBLEMS = {
    "scarf": TwoMoments("std", 30),
    "power 1.5": TwoMoments(1.5, 1035),
    "power 3": TwoMoments(3, 1.3e6),
    "mad": TwoMoments("mad", 24),
    "10 sources": Sources(10),
    "40 sources": Sources(40),
    "samples": Samples(1_000),
    "gamma": GammaLaw(),
    "dense game": Spillover(200, 199),
    "sparse game": Spillover(400, 5),
    "products": Products(20),
}


@pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)
def test_nvmodels_agrees_with_the_reference(problem):
    assert max(problem.solve().errors(problem.reference())) < 1e-8


@pytest.mark.parametrize("name", [name for name in scaling.ROWS if "regret" not in name])
def test_the_scaled_work_orders_something(name):
    found = scaling.ROWS[name].prepare(scaling.SMALL)()
    assert np.sum(found.orders if hasattr(found, "orders") else found.order) > 0


@pytest.mark.parametrize(
    ("targets", "met"),
    [({"ratio": 6}, "yes"), ({"ratio": 7}, "NO"), ({"ratio": 6, "order_error": 1e-3}, "NO"), ({"seconds": 1}, "NO")],
)
def test_a_line_takes_the_fastest_setup_and_needs_every_target(targets, met):
    timings = {min: Timing(2, ([1, 2.02], [5, 5])), max: Timing(9, ([1], [5])), sum: Timing(6, ([1], [5.5]))}
    comparison = Comparison("work", min, Solution([1, 2], [5, 5]), {"slow": max, "quick": sum}, share=0.5, **targets)
    line = dict(zip(HEAD, comparison.line(timings), strict=True))
    assert (line["peer"], line["ratio"], line["met"]) == ("quick", "6", met)
    assert (line["its errors"], line["peer's errors"]) == ("1e-02, 0", "0, 1e-01")
