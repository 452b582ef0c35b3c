"""Whole problems with one decision: a set, a model and a criterion, solved or evaluated."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

import nvmodels as nv
from benchmarks.campaign.cases import Case
from benchmarks.campaign.draws import laws, models, moments, sets
from benchmarks.campaign.draws.dice import Dice
from benchmarks.campaign.draws.moments import Known
from benchmarks.campaign.judge.criteria import Equivalent, Mean
from benchmarks.campaign.judge.decisions import Decision, judge_bound
from benchmarks.campaign.judge.laws import Array
from benchmarks.campaign.judge.models import Model, Shop
from benchmarks.campaign.judge.prices import judge_price
from benchmarks.campaign.judge.regions import Region
from benchmarks.campaign.source import OutOfTime, Text, call, run, run_within
from benchmarks.campaign.stated import moved

QUICK_SETS = (
    *(moments.plain_range, moments.few_moments, laws.discrete, sets.belief, sets.contamination),
    *(sets.divergence, sets.wasserstein, sets.band, sets.own_set),
)
_SLOW_SETS = (moments.mean_range, moments.unimodal, sets.intersection)
_CRITERIA = (
    *[models.maximin] * 3,
    models.cvar,
    models.cvar,
    models.utility,
    models.utility,
    models.ex_post,
    models.ex_post,
)
_PRICED = 0.1  # the share of the answers of which one shadow price is judged
_MODELS = (*[models.newsvendor] * 4, models.portfolio, models.affine)


def one_demand(dice: Dice, draw: Callable[[Dice], Known]) -> Case:
    """Any model under any criterion but ex-ante regret. Sets whose worst cases are slow meet fewer quantities."""
    known, region = draw(dice)
    criterion, model = dice.pick(*_CRITERIA), dice.pick(*_MODELS)
    if draw in _SLOW_SETS and dice.chance(0.7):
        criterion, model = models.maximin, models.newsvendor
    if model is not models.newsvendor and (criterion is models.utility or draw not in QUICK_SETS):
        model = partial(model, most=3 if model is models.portfolio else 2)
    return _case(dice, (known, region), model(dice, region), criterion)


def ex_ante(dice: Dice) -> Case:
    """One quantity as a rule, since the search for the rival grows tenfold with each."""
    rare = (moments.mixed_facts, moments.symmetric, laws.scipy_law, sets.intersection)
    known, region = dice.pick(*QUICK_SETS * 4, *rare)(dice)
    small = partial(models.portfolio, most=2 if region.levels is not None else 1), partial(models.affine, most=1)
    return _case(dice, (known, region), dice.pick(*[models.newsvendor] * 8, *small)(dice, region), models.ex_ante)


def two_demands(dice: Dice, draw: Callable[[Dice], Known]) -> Case:
    known, region = draw(dice)
    criteria = [models.maximin, models.maximin, models.cvar, models.ex_post]
    if draw is laws.scenarios:
        criteria += [models.utility, models.ex_ante]
    return _case(dice, (known, region), models.assembly(dice, region), dice.pick(*criteria))


def expectation(dice: Dice) -> Case:
    """`nv.bound` of a bounded function with a jump, a kink or several peaks."""
    known, region = dice.pick(*QUICK_SETS, moments.mixed_facts)(dice)
    at, width = float(region.witness.mean + region.witness.std * dice.share(-1, 2)), region.size * dice.share(0.1, 1)
    shapes = "1.0 * (d > {0})", "1.0 * (d <= {0})", "np.clip((d - {0}) / {1}, 0, 1)", "np.sinc((d - {0}) / {1})"
    function = Text("lambda d: " + dice.pick(*shapes).format(at, width))
    kinks = np.append(at * np.array([1 - 1e-9, 1, 1 + 1e-9]), at + width * np.arange(-3, 3.1, 0.5))
    return Case(call("nv.bound", function, known), partial(judge_bound, region, run(function), kinks))


def _case(
    dice: Dice, known: Known, drawn: tuple[Text, Model], draw: Callable[[Dice, Model, Region], tuple[Text, Mean]]
) -> Case:
    (demand, region), (shop, model) = known, drawn
    stated, criterion = draw(dice, model, region)

    def evaluation(order: Array) -> Text:
        return call("nv.evaluate", shop, demand, order[0] if isinstance(model, Shop) else order, stated)

    decision = Decision(model, region, criterion, lambda order: run(evaluation(order)))
    excused = partial(
        decision.excuses_refusal, lambda: run(call("nv.solve", shop, demand)), lambda f: run(demand).worst_case(f)
    )
    order = model.rounded(region.size * dice.share(0, 2, len(model.low)) / np.sqrt(len(model.low)))[0]
    if dice.chance(0.15) and model.allows(order) and not isinstance(criterion, Equivalent):
        text, judge = evaluation(order), partial(decision.judge, optimal=False)
    else:
        solver = "highs" if dice.chance(0.03) and not model.integer else None  # through Pyomo, which is slow
        text, judge = call("nv.solve", shop, demand, stated, solver=solver), decision.judge_smallest
    if dice.chance(_PRICED):
        judge = partial(_with_price, judge, decision, text, dice.uniform(0, 1))
    return Case(text, judge, excused)


def _with_price(judge: Callable[[Any], bool], decision: Decision, text: Text, which: float, result: Any) -> bool:
    """`judge`, and then the shadow price that lies this share of the way along the result's."""
    searched, names = judge(result), list(result.shadow_prices)
    if names:
        name = names[int(which * len(names))]
        size, problem = moved(text, name, decision.region.witness)
        judge_price(decision, result, name, size, lambda step: _answer(problem(step)))
    return searched


def _answer(text: Text) -> Any:
    with suppress(nv.InputError, nv.SolverError, OutOfTime):
        return run_within(text)
    return None
