"""The campaign passes on a sample, and its judge refutes answers that were tampered with."""

import ast
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import nvmodels as nv
from benchmarks.campaign import judge
from benchmarks.campaign.__main__ import main
from benchmarks.campaign.cases import Case
from benchmarks.campaign.draws import games, laws, models, moments, sets
from benchmarks.campaign.draws.decisions import QUICK_SETS
from benchmarks.campaign.draws.dice import Dice
from benchmarks.campaign.families import FAMILIES
from benchmarks.campaign.judge.criteria import Mean
from benchmarks.campaign.judge.decisions import Decision, Wrong, judge_bound
from benchmarks.campaign.judge.laws import Law
from benchmarks.campaign.judge.models import Shop
from benchmarks.campaign.judge.regions import Region
from benchmarks.campaign.source import Text, run
from benchmarks.campaign.trial import SOLVER_ERROR, TOO_SLOW, WRONG, WRONGLY_REFUSED, attempt, verdict_on

SETS = [
    *(moments.few_moments, moments.many_moments, moments.symmetric),
    *(sets.belief, sets.contamination, sets.divergence, sets.wasserstein, sets.band, sets.own_set),
]
CRITERIA = [models.maximin, models.cvar, models.utility, models.ex_post, models.ex_ante]
PAIRS = [(draw, models.maximin) for draw in SETS] + [(sets.divergence, criterion) for criterion in CRITERIA[1:]]


class PlainDice(Dice):
    """No extreme is drawn, so that every part of an answer matters to its value."""

    def chance(self, probability):
        return probability >= 0.5

    def pick(self, *options):
        return options[0]

    def witness(self, least=2, most=10):
        return Law(self.unit * np.sort(self.uniform(0.5, 2, most)), np.full(most, 1 / most))


def decision(draw, draw_criterion):
    """The judge, the solver's problem, and the witness as a known law."""
    dice = PlainDice(np.random.default_rng(1))
    known, region = draw(dice)
    shop = Shop(price=10, cost=4, low=np.zeros(1), high=np.full(1, np.inf), rate=10)
    stated, criterion = draw_criterion(dice, shop, region)
    problem = nv.Problem(nv.Newsvendor(10, 4), run(known), run(stated))
    return Decision(shop, region, criterion, lambda order: nv.evaluate(problem, order=order[0])), problem


@pytest.mark.parametrize("family", FAMILIES)
def test_a_sample_of_each_family_passes(family):
    numbers = (1, 2, 3) if FAMILIES[family][0] > 3 else (1,)
    assert [trial for number in numbers if (trial := attempt(family, 0, number)).failed] == []


@pytest.mark.parametrize(("draw", "criterion"), PAIRS)
def test_the_judge_accepts_an_answer_and_refutes_each_kind_of_fault(draw, criterion):
    judged, problem = decision(draw, criterion)
    best = nv.solve(problem)
    assert judged.judge(best)

    moved = best.value * (1 + 1e-3)
    with pytest.raises(Wrong, match="misses the value"):
        judged.judge(replace(best, value=moved, bounds=(moved, moved)))
    with pytest.raises(Wrong, match="outside the set"):
        judged.judge(replace(best, worst_case=nv.Discrete(best.worst_case.values / 9, best.worst_case.probabilities)))
    with pytest.raises(Wrong, match="is better"):
        judged.judge(nv.evaluate(problem, order=0.97 * best.order))
    with pytest.raises(Wrong, match="a worse law"):
        judged.judge(nv.solve(problem, nv.Discrete(*judged.region.witness)))


@pytest.mark.parametrize("draw", [moments.unimodal, laws.scipy_law])
def test_the_judge_refutes_answers_for_laws_with_densities(draw):
    judged, problem = decision(draw, models.maximin)
    with pytest.raises(Wrong, match="is better"):
        judged.judge(nv.evaluate(problem, order=0.97 * nv.solve(problem).order))
    other = nv.Discrete([judged.region.size]) if judged.region.single else nv.Discrete(*judged.region.witness)
    with pytest.raises(Wrong, match="misses the value" if judged.region.single else "a worse law"):
        judged.judge(nv.solve(problem, other))


@pytest.mark.parametrize("draw", [games.ranges, games.known_laws, games.marginals, games.proportional])
def test_the_judge_refutes_a_game_whose_values_or_orders_are_off(draw):
    case = draw(PlainDice(np.random.default_rng(3)))
    game = run(case.text.removeprefix("nv.equilibrium"))
    solved = nv.equilibrium(game)
    assert case.judge(solved)

    with pytest.raises(Wrong, match="misses"):
        case.judge(replace(solved, values=solved.values * 1.001))
    orders = solved.orders * 0.9
    with pytest.raises(Wrong, match="better"):
        case.judge(replace(solved, orders=orders, values=game._values(orders)))


def test_the_judge_refutes_an_order_that_ties_with_a_smaller_one():
    problem = nv.Problem(nv.Newsvendor(10, 5), nv.Discrete([10, 20]))
    shop = Shop(price=10, cost=5, low=np.zeros(1), high=np.full(1, np.inf), rate=10)
    region = Region(Law(np.array([10.0, 20.0]), np.full(2, 0.5)), (10, 20), single=True)
    judged = Decision(shop, region, Mean(), lambda order: nv.evaluate(problem, order=order[0]))
    assert judged.judge_smallest(nv.solve(problem))
    with pytest.raises(Wrong, match="smaller"):
        judged.judge_smallest(nv.evaluate(problem, order=20))


def test_the_judge_refutes_a_bound_that_is_too_narrow():
    def above(demands):
        return 1.0 * (demands > 150)

    region = Region(Law(np.array([50.0, 150.0]), np.full(2, 0.5)), (0, 200))
    assert judge_bound(region, above, np.array([150.0]), nv.bound(above, nv.Moments(support=(0, 200))))
    with pytest.raises(Wrong, match="beyond the end"):
        judge_bound(region, above, np.array([150.0]), nv.bound(above, nv.Moments(mean=100, support=(0, 200))))


@pytest.mark.parametrize(
    "draw",
    [
        *QUICK_SETS,
        moments.many_moments,
        moments.mixed_facts,
        moments.mean_range,
        moments.symmetric,
        moments.unimodal,
        sets.finite_set,
        sets.intersection,
        laws.covariance,
    ],
)
def test_each_set_holds_its_witness(draw):
    regions = [draw(Dice(np.random.default_rng(seed)))[1] for seed in range(60)]
    assert max(region.violation(region.witness) for region in regions) < 1e-9


def test_refusals_and_crashes_are_failures():
    def verdict(text):
        return verdict_on(Case(Text(text), bool))[0]

    assert verdict("nv.Newsvendor(-1, 1)") == WRONGLY_REFUSED
    assert verdict("(_ for _ in ()).throw(nv.SolverError('stuck'))") == SOLVER_ERROR
    assert verdict("1 / 0") == WRONG


@pytest.mark.skipif(sys.platform == "win32", reason="there is no timer of CPU time")
def test_a_problem_that_never_ends_is_given_up():
    assert verdict_on(Case(Text("[0 for _ in iter(int, 1) if False]"), bool), patience=0.05)[0] == TOO_SLOW


def test_the_judge_imports_nothing_of_the_solver():
    nodes = [
        node
        for path in Path(judge.__file__).parent.glob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
    ]
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    modules |= {name.name for node in nodes if isinstance(node, ast.Import) for name in node.names}
    outside = {module.split(".")[0] for module in modules if not module.startswith(judge.__name__)}
    assert outside - set(sys.stdlib_module_names) == {"numpy", "scipy"}


def test_the_command_prints_a_table_and_replays_a_problem(capsys):
    assert main(["--problems", "6", "--families", "belief", "ill-posed"]) == 0
    rows = {line.split()[0]: line.split()[1:] for line in capsys.readouterr().out.splitlines() if line}
    assert rows["all"][0] == "6"
    assert int(rows["belief"][0]) + int(rows["ill-posed"][0]) == 6

    assert main(["--replay", "0"]) == 0
    text, verdict = capsys.readouterr().out.splitlines()
    assert run(text) is not None
    assert verdict.endswith("certified")
