"""The shadow price of a support that starts at zero, where the profit has a kink there.

The program's own price is then any slope between the two sides of the kink. But demand cannot fall below zero, so only
the slope upwards means anything. It is the price in the same program with the support raised a little.
"""

from dataclasses import replace

import numpy as np

from formulations.errors import FormulationError
from formulations.pieces import Domain, Pieces
from nvmodels.answers import Answer
from nvmodels.sets.kinks import LEFT_OUT
from nvmodels.sets.moments.conflicts import solver_of
from nvmodels.sets.moments.statement import Statement

_NAME = "support low"
_RISE = 1e-7  # of the spread of demand


def priced_from_zero(answer: Answer, statement: Statement, pieces: Pieces, domain: Domain) -> Answer:
    """A maximin answer, with that price put right. Whole quantities do not follow so small a rise."""
    if _NAME not in answer.shadow_prices or statement.support[0] > 0 or answer.law.values[0] > 0:
        return answer
    rise = _RISE * statement.spread(statement.centre)
    if not (np.abs(pieces.at(answer.decision).breaks) < rise).any():
        return answer
    low, high = (np.where(domain.integer, answer.decision, end) for end in (domain.low, domain.high))
    try:
        raised = solver_of(replace(statement, support=(rise, statement.support[1])))
        found = raised.maximin(pieces, replace(domain, low=low, high=high), None)
    except FormulationError:
        found = None
    if found is not None and _NAME in found.shadow_prices:
        return replace(answer, shadow_prices=answer.shadow_prices | {_NAME: found.shadow_prices[_NAME]})
    prices = {name: price for name, price in answer.shadow_prices.items() if name != _NAME}
    return replace(answer, shadow_prices=prices, notes=(*answer.notes, LEFT_OUT))
