"""What each order guarantees."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from formulations.arrays import Array
from nvmodels import checks
from nvmodels.api import evaluate, solve
from nvmodels.display import figure
from nvmodels.errors import InputError
from nvmodels.plot.canvas import axes, finish, literal
from nvmodels.problem import Problem, as_problem

_POINTS = 41


def value_curve(
    model: Any, demand: Any = None, criterion: Any = None, *, orders: Any = None, label: Any = None, ax: Any = None
) -> Axes:
    """The criterion's value, such as guaranteed profit or regret, against the order, with the best order marked.

    `orders` run from nothing to twice the best by default. For a model with several quantities they are totals, each
    split in the proportions of the best order. `label` names the curve, for comparing several on one `ax`.
    """
    problem = as_problem(model, demand, criterion)
    best = solve(problem)
    total = float(np.sum(best.order))
    mix = best.order / total if total else np.ones_like(best.order) / np.size(best.order)
    if orders is None:
        totals = _around(problem, total)
        values = [_value_if_allowed(problem, each * mix) for each in totals]
    else:
        totals = np.sort(checks.array("orders", orders))
        values = [evaluate(problem, order=each * mix).value for each in totals]
    ax, whole = axes(ax), problem.model._domain().integer.any()
    caption = f"best order {figure(best.order, 5)}, value {figure(best.value, 5)}"
    (line,) = ax.plot(
        totals, values, ".:" if whole else "-", label=f"{literal(label)}: {caption}" if label else caption
    )
    ax.plot([total], [best.value], "o", color=line.get_color())
    return finish(
        ax,
        "order" if np.size(mix) == 1 else "total order, in the best order's proportions",
        textwrap.fill(best.criterion, 44),
    )


def _around(problem: Problem, best: float) -> Array:
    """Totals that the model's limits allow, up to twice the best one or the size of demand."""
    domain = problem.model._domain()
    reach = 2 * max(best, 0.0) or problem.demand._size()
    low, high = max(domain.low.sum(), min(2 * best, 0.0)), min(domain.high.sum(), reach)
    totals = np.append(np.linspace(low, high, _POINTS), best)
    return np.unique(totals.round() if domain.integer.all() else totals)


def _value_if_allowed(problem: Problem, order: Any) -> float:
    """The curve has a gap where an order is ruled out, as one outside a utility's domain is."""
    try:
        return evaluate(problem, order=order).value
    except InputError:
        return np.nan
