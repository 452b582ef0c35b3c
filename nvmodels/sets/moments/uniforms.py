"""A unimodal worst case as a quadrature rule for a further function."""

from typing import Any

import numpy as np

from formulations.arrays import Function
from formulations.semi_infinite import Shape
from nvmodels.sets.discrete import Discrete
from nvmodels.sets.moments.statement import Statement


@np.errstate(all="ignore")
def rule_for(statement: Statement, details: dict[str, Any], function: Function) -> Discrete:
    """The mixture of uniform laws in an answer's details, as a rule for the function and the facts."""
    mean, ends = details.get("mean", statement.means[0]), details["uniform_ends"]
    spread, centre = statement.spread(statement.centre), mean if statement.symmetric else None
    functions: list[Function] = [function, *(fact.linear(mean).function for fact in statement.facts)]
    shape = Shape(statement.support, spread, statement.mode, centre)
    return Discrete._of(*shape.unfold(np.array(ends["values"]), np.array(ends["probabilities"]), functions))
