"""The campaign passes on a sample, and its judge refutes answers that were tampered with."""

import ast
import sys
from contextlib import nullcontext, suppress
from dataclasses import replace
from functools import cache, partial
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
from benchmarks.campaign.families import FAMILIES, family_of
from benchmarks.campaign.judge.criteria import Mean, Regret
from benchmarks.campaign.judge.decisions import Decision, Wrong, judge_bound
from benchmarks.campaign.judge.laws import Law
from benchmarks.campaign.judge.models import Shop
from benchmarks.campaign.judge.parts import Core
from benchmarks.campaign.judge.prices import judge_price
from benchmarks.campaign.judge.proportional import judge_shares
from benchmarks.campaign.judge.regions import Region
from benchmarks.campaign.judge.spillover import Independent, Ranges
from benchmarks.campaign.source import Text, call, run
from benchmarks.campaign.stated import moved
from benchmarks.campaign.trial import (
    RIGHTLY_REFUSED,
    SOLVER_ERROR,
    TOO_SLOW,
    WRONG,
    WRONGLY_REFUSED,
    attempt,
    verdict_on,
)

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


def answer_to(problem, known):
    with suppress(nv.InputError):
        return nv.solve(replace(problem, demand=run(known)))


def as_unique(solved):
    return replace(solved, unique=True, complete=True, order_ranges=np.c_[solved.orders, solved.orders])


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
def test_the_judge_refutes_a_poor_order_for_laws_with_densities(draw):
    judged, problem = decision(draw, models.maximin)
    with pytest.raises(Wrong, match="is better"):
        judged.judge(nv.evaluate(problem, order=0.97 * nv.solve(problem).order))


def test_the_judge_refutes_the_answer_for_another_law():
    judged, problem = decision(laws.scipy_law, models.maximin)
    with pytest.raises(Wrong, match="misses the value"):
        judged.judge(nv.solve(problem, nv.Discrete([judged.region.size])))


def test_the_judge_refutes_unimodal_answers_whose_law_is_too_kind_or_has_another_shape():
    judged, problem = decision(moments.unimodal, models.maximin)
    best, witness = nv.solve(problem), judged.region.witness
    assert judged.judge(best)

    with pytest.raises(Wrong, match="a worse law"):
        judged.judge(nv.solve(problem, problem.demand & nv.Moments(mad=0.85 * witness.std)))
    shapeless = nv.solve(problem, nv.Moments(mean=witness.mean, std=witness.std))
    with pytest.raises(Wrong, match="outside the set"):
        judged.judge(replace(shapeless, details=best.details))
    ends = best.details["uniform_ends"]
    with pytest.raises(Wrong, match="outside the set"):
        judged.judge(replace(best, details={"uniform_ends": ends | {"values": 1.001 * np.array(ends["values"])}}))
    with pytest.raises(Wrong, match="misses the value"):
        judged.judge(replace(best, details=nv.evaluate(problem, order=0.8 * best.order).details))


@pytest.mark.parametrize(
    ("draw", "criterion"),
    [
        *((draw, models.maximin) for draw in (moments.many_moments, sets.band, sets.wasserstein)),
        (lambda dice: moments.known(dice, Region(dice.witness(), (40, 300)), ["between", "where"]), models.maximin),
        *((sets.divergence, criterion) for criterion in CRITERIA),
    ],
)
def test_the_judge_accepts_each_shadow_price_and_refutes_one_that_is_off(draw, criterion):
    judged, problem = decision(draw, criterion)
    best, known = nv.solve(problem), draw(PlainDice(np.random.default_rng(1)))[0]
    assert any(best.shadow_prices.values())
    for name, price in best.shadow_prices.items():
        size, text = moved(known, name, judged.region.witness)
        solve = cache(lambda step, text=text: answer_to(problem, text(step)))
        assert judge_price(judged, best, name, size, solve)
        if price:
            with pytest.raises(Wrong, match="slopes"):
                judge_price(judged, replace(best, shadow_prices={name: 1.5 * price}), name, size, solve)


@pytest.mark.parametrize(("price", "is_slope"), [(-0.5, False), (0, True), (2, True), (6, True), (6.5, False)])
def test_at_a_kink_a_shadow_price_may_be_any_slope_between_the_two_sides(price, is_slope):
    shop = Shop(price=10, cost=4, low=np.zeros(1), high=np.full(1, 50.0), rate=10)
    judged = Decision(shop, Region(Law(np.array([50.0, 90.0]), np.full(2, 0.5)), (50, 90)), Mean(), None)

    def solve(step):
        return nv.solve(nv.Newsvendor(10, 4, max_order=50), nv.Moments(support=(50 + step, 90)))

    with nullcontext() if is_slope else pytest.raises(Wrong, match="slopes"):
        assert judge_price(judged, replace(solve(0), shadow_prices={"support low": price}), "support low", 20, solve)


def test_each_number_of_two_demands_is_moved_alone():
    text, witness = Text("nv.Covariance([5.0, 6.0], [1.0, 2.0], 0.5)"), Law(np.eye(2), np.full(2, 0.5))
    assert [moved(text, name, witness)[1](0.25) for name in ("mean 2", "std 1", "correlation")] == [
        "nv.Covariance((5.0, 6.25), [1.0, 2.0], 0.5)",
        "nv.Covariance([5.0, 6.0], (1.25, 2.0), 0.5)",
        "nv.Covariance([5.0, 6.0], [1.0, 2.0], 0.75)",
    ]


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


def test_the_judge_refutes_a_set_of_proportional_equilibria_that_is_too_small_or_too_large():
    witness = Law(np.array([80.0, 120.0]), np.array([0.7, 0.3]))
    market, region = (
        call("nv.Contamination", *witness, 0.2),
        sets._on_levels(witness, Core(witness.values, np.array([[1, 0], [1, 1], [0, 1]]), np.array([0.56, 0.2, 0.24]))),
    )
    shop = Shop(price=10, cost=7.15, low=np.zeros(1), high=np.full(1, np.inf), rate=10)
    players = [Decision(shop, region, Mean(), partial(games._evaluate_share, shop, market, "maximin"))] * 2
    solved = nv.equilibrium(
        nv.ProportionalGame([nv.Player(name, nv.Newsvendor(10, 7.15), run(market)) for name in "ab"])
    )
    assert solved.order_ranges == pytest.approx(np.array([[30, 50]] * 2))
    assert judge_shares(players, solved)

    for smaller in (as_unique(solved), replace(solved, order_ranges=np.array([[33.0, 47.0]] * 2))):
        with pytest.raises(Wrong, match="another equilibrium"):
            judge_shares(players, smaller)
    with pytest.raises(Wrong, match="is better"):
        judge_shares(players, replace(solved, order_ranges=np.array([[29.0, 51.0]] * 2)))
    with pytest.raises(Wrong, match="do not span"):
        judge_shares(players, replace(solved, order_ranges=np.array([[30.0, 50.0], [20.0, 50.0]])))
    with pytest.raises(Wrong, match="unique is True"):
        judge_shares(players, replace(solved, unique=True))


@pytest.mark.parametrize("on_ranges", [True, False])
def test_the_judge_refutes_a_spillover_equilibrium_that_is_wrongly_called_unique(on_ranges):
    """On ranges the shops sell at cost. With known laws they can share their stock in many ways."""
    witness, shares, cost = Law(np.array([20.0, 70.0]), np.full(2, 0.5)), 1 - np.eye(2), 10 if on_ranges else 6
    shops = [Shop(price=10, cost=cost, low=np.zeros(1), high=np.full(1, np.inf), rate=10)] * 2
    game = shops, [Region(witness, (20, 70))] * 2, shares
    judged = Ranges(*game, [Mean()] * 2, np.array([[20, 70]] * 2)) if on_ranges else Independent(*game)
    known = nv.Moments(support=(20, 70)) if on_ranges else nv.Discrete(*witness)
    players = [nv.Player(name, nv.Newsvendor(10, cost), known, spills_to={other: 1}) for name, other in ("ab", "ba")]
    solved = nv.equilibrium(nv.SpilloverGame(players))
    assert judged.judge(solved)

    with pytest.raises(Wrong, match="another equilibrium"):
        judged.judge(as_unique(solved))
    with pytest.raises(Wrong, match="outside their ranges"):
        judged.judge(replace(solved, order_ranges=solved.order_ranges + 1))


def test_the_search_finds_a_law_where_its_program_is_degenerate():
    problems = [(0, 104), (0, 317), (0, 741), (0, 7974), (4, 552)]
    assert [attempt(family_of(*each), *each).reason for each in problems] == [""] * len(problems)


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


def test_relative_regret_is_rightly_refused_where_only_a_mixture_of_laws_earns_nothing():
    assert attempt("ex-ante-regret", 1, 7975).verdict == RIGHTLY_REFUSED


def test_relative_regret_may_not_be_refused_where_every_law_earns_something():
    judged, problem = decision(sets.divergence, models.ex_ante)
    judged = replace(judged, criterion=Regret(relative=True, ex_post=False))
    assert not judged.excuses_refusal(lambda: nv.solve(problem.model, problem.demand), problem.demand.worst_case)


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
