"""Shadow prices that one solve cannot settle, from a second solve with the stated number moved a little."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import NamedTuple

from formulations.arrays import Function
from nvmodels.answers import Answer
from nvmodels.errors import InputError, SolverError

LEFT_OUT = "a shadow price is left out where an order sits on a kink and its derivative could not be settled"

_DIGITS = 1e-3  # of a price
_ROUNDING = 1e-13  # of the scale, in a value


class Solved(NamedTuple):
    """An answer, a function that gives the profit at its order, and whether that order must be whole."""

    answer: Answer
    payoff: Callable[[], Function]
    is_whole: bool


def settled(answer: Answer, name: str, step: float, size: float, nearby: Callable[[], Answer]) -> Answer:
    """The answer with a price that the change of its value over the step bears out, or else with none.

    A price near zero is judged against the answer's scale for each `size` of demand.
    """
    try:
        moved = nearby()
    except (InputError, SolverError):
        return without_prices(answer, [name])
    slope = (moved.value - answer.value) / step
    gaps = sum(abs(each.upper - each.lower) + _ROUNDING * each.scale for each in (answer, moved))
    blur = gaps / abs(step)
    guesses = [each.shadow_prices[name] for each in (moved, answer) if name in each.shadow_prices]
    prices = [guess for guess in guesses if abs(guess - slope) <= blur + _DIGITS * abs(slope)]
    if blur <= _DIGITS * max(abs(slope), answer.scale / size):
        prices.append(float(slope) if abs(slope) > blur else 0.0)
    if not prices:
        return without_prices(answer, [name])
    return replace(answer, shadow_prices=answer.shadow_prices | {name: prices[0]})


def without_prices(answer: Answer, names: Collection[str]) -> Answer:
    """The answer without these prices, and with a note that says so."""
    prices = {name: price for name, price in answer.shadow_prices.items() if name not in names}
    return replace(answer, shadow_prices=prices, notes=answer.notes + (LEFT_OUT,) * (LEFT_OUT not in answer.notes))
