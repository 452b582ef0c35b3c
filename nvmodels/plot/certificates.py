"""The evidence for an answer, as a picture."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from formulations.arrays import Array
from formulations.curves import breaks_of
from formulations.pieces import Domain
from nvmodels.answers import Answer
from nvmodels.criteria.maximin import Maximin
from nvmodels.display import figure
from nvmodels.errors import InputError
from nvmodels.plot.canvas import WORST, axes, finish
from nvmodels.problem import Problem, as_problem
from nvmodels.sets.discrete import Discrete

_FEW = 8  # atoms that are each labelled with their probability
_LABELLED = 0.005  # the least probability that is written beside its atom
_MANY = 40  # past so many atoms, the law is drawn as a histogram
_TAIL = 1e-3  # the probability at either end that the picture may leave out


def certificate(model: Any, demand: Any = None, criterion: Any = None, *, order: Any = None, ax: Any = None) -> Axes:
    """The profit against demand at the best order, or at `order`, with the worst-case law on it.

    Under maximin, a set with a dual also shows the dual curve. It lies beneath the profit, so its expectation is a
    guarantee; it touches the profit at the worst case's atoms, so no higher guarantee is possible. For two demands the
    law is drawn on a contour map of the profit.
    """
    problem = as_problem(model, demand, criterion)
    if problem.demand._dimension > 2:
        raise InputError(f"a certificate can be drawn for one or two demands, not {problem.demand._dimension}")
    answer = _answer(problem, order)
    result, ax = problem._result(answer), axes(ax)
    title = textwrap.fill(f"order {figure(result.order, 5)}: {result.criterion} {figure(result.value, 5)}", 64)
    if problem.demand._dimension == 2:
        _on_plane(ax, problem, answer)
        return finish(ax, "demand 1", "demand 2", title)
    _on_line(ax, problem, answer)
    return finish(ax, "demand", "profit", title)


def _answer(problem: Problem, order: Any) -> Answer:
    allowed = problem.model._domain()
    if order is not None:
        return problem._answer(Domain.point(problem.model._allowed(order)), allowed)
    problem.model._check_solvable(problem.demand)
    return problem._answer(allowed, allowed)


def _on_line(ax: Axes, problem: Problem, answer: Answer) -> None:
    law, profit = Discrete._of(answer.law.values, answer.law.probabilities), problem.model._pieces().at(answer.decision)
    low, high = _window(law, profit.breaks, problem.demand.support)
    dual = answer.dual if isinstance(problem.criterion, Maximin) else None
    marks = np.concatenate([profit.breaks, breaks_of(dual) if dual else [], law.values[:_MANY]])
    demands = np.union1d(np.linspace(low, high, 400), marks[(marks >= low) & (marks <= high)])
    profits = profit(demands)
    ax.plot(demands, profits, color="tab:blue", linewidth=2, label="profit")
    if dual:
        ax.plot(demands, dual(demands), color="tab:orange", linestyle="--", label="dual curve")
    if rise := float(np.ptp(profits)):  # the dual may plunge, and is not to flatten the profit
        ax.set_ylim(profits.min() - 0.15 * rise, profits.max() + 0.15 * rise)
    seen = (law.values >= low) & (law.values <= high)
    label = "law of demand" if problem.demand._single else "worst case" + " (only approached)" * (not answer.attained)
    if seen.sum() > _MANY or ("uniform_ends" in answer.details and seen.sum() > _FEW):  # nodes, not true atoms
        _histogram(ax, law, low, high, label)
        return
    if not seen.all():
        label += f"\nprobability {law.probabilities[~seen].sum():.2g} lies out of view"
    _atoms(ax, law.values[seen], profit(law.values[seen]), law.probabilities[seen], label)


def _window(law: Discrete, kinks: Array, support: Any) -> tuple[float, float]:
    """The demands to show: nearly all of the law, the profit's kinks and a margin, within the support."""
    ends = law.values[np.searchsorted(law.probabilities.cumsum(), [_TAIL, 1 - _TAIL])]
    least, most = float(support[0]), np.inf if support[1] is None else float(support[1])
    shown = np.concatenate([ends, kinks[(kinks > least) & (kinks < most)]])
    margin = 0.4 * (np.ptp(shown) or abs(shown.max()) or 1.0)
    if least == most:
        return max(least - margin, 0.0), most + margin
    return max(shown.min() - margin, least), min(shown.max() + margin, most)


def _atoms(ax: Axes, x: Array, y: Array, probabilities: Array, label: str) -> None:
    sizes = 12 + 90 * probabilities / probabilities.max()
    ax.scatter(x, y, s=sizes, color=WORST, edgecolors="white", linewidths=0.6, zorder=3, label=label)
    if len(x) <= _FEW:
        style: dict[str, Any] = {"color": WORST, "fontsize": "small", "ha": "right", "textcoords": "offset points"}
        backing = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.8}
        for across, up, probability in zip(x, y, probabilities, strict=True):
            if probability >= _LABELLED:
                ax.annotate(f"{probability:.3g}", (across, up), (1, 8), bbox=backing, **style)


def _histogram(ax: Axes, law: Discrete, low: float, high: float, label: str) -> None:
    """The law along the foot of the axes. Each atom is spread towards its neighbours, as befits a quadrature rule."""
    edges = np.linspace(low, high, _MANY + 1)
    cumulative = np.interp(edges, law.values, law.probabilities.cumsum() - law.probabilities / 2, left=0.0, right=1.0)
    cumulative[0], cumulative[-1] = (
        law.probabilities[law.values < low].sum(),
        law.probabilities[law.values <= high].sum(),
    )
    masses = np.diff(cumulative)
    heights = 0.3 * np.append(masses, masses[-1]) / masses.max()
    style: dict[str, Any] = {"color": WORST, "alpha": 0.35, "linewidth": 0, "transform": ax.get_xaxis_transform()}
    ax.fill_between(edges, heights, step="post", label=f"{label} (histogram)", **style)


def _on_plane(ax: Axes, problem: Problem, answer: Answer) -> None:
    """A known law is asked for afresh, since an answer may condense it to a few atoms."""
    profit, known = problem.model._pieces(), problem.demand._single
    law = problem.demand._lowest(lambda demands: demands[..., 0]).law if known else answer.law
    values, probabilities = law.values, law.probabilities
    ends = np.quantile(values, [_TAIL, 1 - _TAIL], axis=0, weights=probabilities, method="inverted_cdf")
    margin = 0.25 * (np.ptp(ends) or ends.max() or 1.0)
    low, high = np.maximum(ends[0] - margin, np.minimum(ends[0], 0.0)), ends[1] + margin
    grid = np.meshgrid(*np.linspace(low, high, 200).T)
    shades = ax.contourf(*grid, profit(answer.decision, np.stack(grid, axis=-1)), levels=12, cmap="Blues", alpha=0.7)
    ax.figure.colorbar(shades, ax=ax, label="profit")
    if len(values) <= _MANY:
        _atoms(ax, values[:, 0], values[:, 1], probabilities, "law of demand" if known else "worst case")
    else:
        drawn = np.random.default_rng(0).choice(values, 500, p=probabilities / probabilities.sum())
        ax.scatter(drawn[:, 0], drawn[:, 1], s=4, color=WORST, label="500 draws from the law")
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
