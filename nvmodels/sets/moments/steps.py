"""Which stated numbers need a second solve for their shadow price, and how far to move them."""

from collections.abc import Container
from dataclasses import replace

import numpy as np

from formulations.curves import breaks_of
from formulations.errors import FormulationError, NoLaw
from nvmodels.sets.moments.facts import Fact
from nvmodels.sets.moments.linear import LinearSet
from nvmodels.sets.moments.statement import Statement
from nvmodels.sets.nudges import Solved

_PLACES = ("support low", "support high", "mode", "mean", "std", "mad")  # the numbers that are demands
_STEP = 1e-5  # of the spread of demand
_CHANCE = 1e-5  # the step of a probability, as a share of its distance from 0 or 1
_MOST_CHANCES = 10  # each takes three more programs


def steps_for(statement: Statement, solved: Solved) -> dict[str, float]:
    """The numbers whose prices are doubtful, and the ends of the support that can move only one way.

    A support of one point can only widen. A low end of zero can only rise, and if the payoff has a kink there, the
    program's own price may be any slope between those of its two sides.
    """
    answer = solved.answer
    (low, high), size, names = statement.support, statement.centre, list(answer.doubtful)
    is_pressed = low == 0 and "support low" in answer.shadow_prices and answer.law.values[0] == 0
    if not (names or is_pressed or low == high):
        return {}
    spread = statement.spread(size)
    rooms = [room for room in (statement.means[1] - low, high - statement.means[0]) if room > 0]
    step = min(max(_STEP * spread, 1e-8 * size), 1e-3 * min([spread, *rooms]))
    if solved.is_whole:  # the order must not climb to the next stair
        step = min(step, max(1e-3, 1e-12 * size))
    if low == high:
        names = ["support low"] * (low > 0) + ["support high"]
    elif is_pressed and (np.abs(breaks_of(solved.payoff())) < step).any():
        names.append("support low")
    names = [name for name in names if name in _PLACES]
    falling = {"support low": low >= step, "mode": statement.mode == high}
    return {name: -step if falling.get(name) else step for name in names}


def inward_steps(known: LinearSet, priced: Container[str]) -> dict[str, float]:
    """The probabilities that the other facts let move only one way. Their multipliers only bound the slope that way."""
    facts = [f for f in known.statement.facts if f.kind == "probability" and f.low == f.high and f.name in priced]
    try:
        if not (0 < len(facts) <= _MOST_CHANCES and (known.statement.symmetric or known.laws.examined.is_reduced)):
            return {}
        sizes = {fact: _CHANCE * min(fact.low, 1 - fact.low) for fact in facts}
        sides = {f.name: [s for s in (-size, size) if _can_move(known.statement, f, s)] for f, size in sizes.items()}
    except FormulationError:  # too near the edge to tell
        return {}
    return {name: steps[0] for name, steps in sides.items() if len(steps) == 1}


def _can_move(statement: Statement, fact: Fact, step: float) -> bool:
    moved = replace(fact, low=fact.low + step, high=fact.high + step)
    try:
        facts = tuple(moved if each is fact else each for each in statement.facts)
        return bool(LinearSet(replace(statement, facts=facts)).laws.examined)
    except NoLaw:
        return False
