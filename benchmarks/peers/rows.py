"""What is compared, with whom, and to what target.

A line with no target suits the peer better: its user has derived the dual, or the game is sparse.
"""

import json
import subprocess
import sys
import sysconfig
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.peers import with_pyomo, with_rsome, with_stockpyl
from benchmarks.peers.comparison import Comparison, Work
from benchmarks.problems import GammaLaw, Products, Samples, Solution, Sources, Spillover, TwoMoments

SCARF = TwoMoments("std", 30.0)
SCARF_FILE = Path(__file__).parents[2] / "examples" / "scarf.toml"
CONIC, LINEAR = ["ECOS"], ["ECOS", "HiGHS"]  # the open solvers that RSOME can give each kind of program
INTERFACES = ["highs", "appsi_highs"]  # from Pyomo to HiGHS
DERIVED = "the same, with the dual derived for the peer"


def _beside_rsome(
    title: str, problem: Any, model: Callable[..., Any], solvers: list[str], **targets: Any
) -> Comparison:
    setups: dict[str, Work] = {f"RSOME, {solver}": partial(model, problem, solver=solver) for solver in solvers}
    return Comparison(title, problem.solve, problem.reference(), setups, **targets)


def _moments(title: str, problem: TwoMoments, solvers: list[str]) -> Comparison:
    return _beside_rsome(title, problem, with_rsome.two_moments, solvers, ratio=5, order_error=1e-8)


def scarf() -> list[Comparison]:
    return [_moments("Scarf", SCARF, CONIC), _beside_rsome(DERIVED, SCARF, with_rsome.scarf_dual, CONIC)]


def powers() -> list[Comparison]:
    problems = TwoMoments(1.5, 1035.0), TwoMoments(3, 1.3e6)
    return [_moments(f"mean and the moment of power {each.fact}", each, CONIC) for each in problems]


def mad() -> list[Comparison]:
    return [_moments("mean and MAD", TwoMoments("mad", 24.0), LINEAR)]


def portfolio() -> list[Comparison]:
    problem = Sources(10)
    return [
        _beside_rsome("portfolio of 10 sources", problem, with_rsome.portfolio, CONIC, ratio=5),
        _beside_rsome(DERIVED, problem, with_rsome.portfolio_dual, CONIC),
    ]


def wasserstein() -> list[Comparison]:
    problem, large = Samples(1_000), Samples(100_000)
    return [
        _beside_rsome("Wasserstein, 1,000 samples", problem, with_rsome.wasserstein, LINEAR, ratio=300),
        _beside_rsome(DERIVED, problem, with_rsome.wasserstein_dual, LINEAR),
        Comparison("Wasserstein, 100,000 samples", large.solve, large.reference(), seconds=10),
    ]


def gamma() -> list[Comparison]:
    problem = GammaLaw()
    setups: dict[str, Work] = {"stockpyl": partial(with_stockpyl.newsvendor, problem)}
    return [Comparison("known gamma law", problem.solve, problem.reference(), setups, ratio=2)]


def spillover() -> list[Comparison]:
    def beside_big_m(rivals: int, ratio: float | None) -> Comparison:
        game, title = Spillover(200, rivals), f"spillover game, 200 players, each spilling to {rivals}"
        setups = {f"big-M, Pyomo's {name}": partial(with_pyomo.equilibrium, game, name) for name in INTERFACES}
        return Comparison(title, game.solve, game.reference(), dict(setups), ratio=ratio)

    return [beside_big_m(199, 100), beside_big_m(5, None)]


def products() -> list[Comparison]:
    problem, sampled = Products(10_000), 200
    model, title = partial(with_rsome.products, count=sampled), "10,000 products with three facts"
    one = _beside_rsome(f"{title}, one core", problem, model, CONIC, share=sampled / len(problem.cost), ratio=10)
    setups = {"nvmodels, one core": one.own}
    return [one, Comparison(f"{title}, two cores", partial(problem.solve, jobs=2), one.reference, setups, ratio=1.7)]


def command() -> list[Comparison]:
    own = partial(_printed, Path(sysconfig.get_path("scripts"), "nvmodels"), "solve", SCARF_FILE, "--json")
    setups: dict[str, Work] = {
        "a script with RSOME": partial(_printed, sys.executable, with_rsome.__file__, SCARF_FILE)
    }
    return [Comparison("`nvmodels solve` on Scarf, whole process", own, SCARF.reference(), setups, ratio=1)]


def _printed(*command: Any) -> Solution:
    answer = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return Solution(answer["order"], answer["value"])


REPEATS = {
    scarf: 51,
    powers: 51,
    mad: 51,
    portfolio: 31,
    wasserstein: 3,
    gamma: 51,
    spillover: 21,
    products: 3,
    command: 9,
}
