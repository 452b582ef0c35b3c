"""Why a moment set is empty: a smallest set of its facts that conflict, and the range that would do."""

import math
from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np

from formulations.arrays import Function
from formulations.curves import Curve, Piecewise
from formulations.errors import FormulationError, NoLaw
from nvmodels.answers import Answer
from nvmodels.checks import quote
from nvmodels.errors import InputError, SolverError, UnboundedExpectation
from nvmodels.sets.moments.facts import ABOUT_THE_MEAN, Fact
from nvmodels.sets.moments.floating import FloatingSet
from nvmodels.sets.moments.linear import LinearSet
from nvmodels.sets.moments.statement import WHOLE_LINE, Statement

Part = Fact | str  # a fact, or one of "support", "mode" and "symmetric"
_FLAT = Piecewise(np.empty(0), np.zeros(1), np.zeros(1))
_MOST_TRIALS = 300  # past this many subsets, the conflict is one from which no fact can be dropped


def solver_of(statement: Statement) -> LinearSet | FloatingSet:
    return LinearSet(statement) if statement.is_linear else FloatingSet(statement)


def explain(statement: Statement) -> str:
    extras = {
        "support": statement.support != WHOLE_LINE,
        "mode": statement.mode is not None,
        "symmetric": statement.symmetric,
    }
    parts: list[Part] = [*statement.facts, *(name for name, stated in extras.items() if stated)]
    conflict = _smallest(parts, lambda chosen: _is_empty(statement, chosen))
    facts = [part for part in conflict if isinstance(part, Fact)]
    words = [str(fact) for fact in facts[:-1]]
    shapes = [f"mode = {quote(statement.mode)}"] * ("mode" in conflict) + ["a symmetric law"] * (
        "symmetric" in conflict
    )
    subject = str(facts[-1]) if facts else shapes.pop(0)
    text = f"{subject} is impossible" + (f" with {' and '.join(words + shapes)}" if words + shapes else "")
    if "support" in conflict:
        text += f" on support [{quote(statement.support[0])}, {quote(statement.support[1])}]"
    return text + (_remedy(statement, conflict, facts[-1]) if facts else "")


def _smallest(parts: list[Part], conflicts: Callable[[Sequence[Part]], bool]) -> Sequence[Part]:
    needed = list(parts)
    for part in reversed(parts):
        if conflicts(fewer := [other for other in needed if other is not part]):
            needed = fewer
    for size in range(1, len(needed)):
        if math.comb(len(parts), size) <= _MOST_TRIALS and len(parts) > len(needed):
            for chosen in combinations(parts, size):
                if conflicts(chosen):
                    return chosen
    return needed


def _only(statement: Statement, parts: Sequence[Part]) -> Statement:
    return Statement(
        tuple(part for part in parts if isinstance(part, Fact)),
        statement.support if "support" in parts else WHOLE_LINE,
        statement.mode if "mode" in parts else None,
        "symmetric" in parts,
    )


def _is_empty(statement: Statement, parts: Sequence[Part]) -> bool:
    """Whether these parts are proved to conflict. What is stated about the mean counts only together with it."""
    chosen = _only(statement, parts)
    needs_mean = chosen.symmetric or any(fact.kind in ABOUT_THE_MEAN for fact in chosen.facts)
    if needs_mean and any(f.is_mean for f in statement.facts) and not any(f.is_mean for f in chosen.facts):
        return False
    try:
        solver_of(chosen).lowest(_FLAT)
    except (FormulationError, InputError) as error:
        return isinstance(error, NoLaw)
    return False


def _remedy(statement: Statement, conflict: Sequence[Part], fact: Fact) -> str:
    """The end of the fact's range that the rest of the conflict allows, where one program finds it."""
    rest = _only(statement, [part for part in conflict if part is not fact])
    if rest.means[0] != rest.means[1] and (fact.kind in ABOUT_THE_MEAN or rest.symmetric):
        return ""
    linear = fact.linear(rest.means[0])
    curve = linear.function
    try:
        known = solver_of(rest)
        least = _lowest(known.lowest, curve)
        most = -_lowest(known.lowest, Curve(lambda demands: -curve(demands), curve.breaks))
    except (FormulationError, InputError, SolverError):
        return ""
    word, end = ("most", most) if linear.low - most > least - linear.high else ("least", least)
    if not math.isfinite(end):
        return ""
    end = 0.0 if abs(end) < 1e-9 * min(abs(linear.low), abs(linear.high)) else end
    end, stated = math.sqrt(max(end, 0.0)) if fact.kind == "std" else end, (fact.low, fact.high)
    digits = next((n for n in (6, 9) if all(f"{end:.{n}g}" != f"{each:.{n}g}" for each in stated)), 12)
    return f": the {word} is {quote(float(f'{end:.{digits}g}'))}"


def _lowest(lowest: Callable[[Function], Answer], function: Function) -> float:
    try:
        return lowest(function).certified().value
    except UnboundedExpectation:
        return -math.inf
