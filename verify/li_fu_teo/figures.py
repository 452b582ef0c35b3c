"""Figures 1 and 3 to 7, recomputed from solved programs."""

from functools import partial
from typing import Any

import numpy as np

import nvmodels as nv
from verify.exhibits import Figure
from verify.li_fu_teo.claims.plant import EXAMPLE, FIGURES, Plant
from verify.li_fu_teo.claims.solved import multipliers

_PARTS = ("own part, q", "common part, q₀")


def _draw_constraints(extended: Any, plain: Any) -> None:
    problem = nv.Problem(nv.Portfolio(10, [4, 2], [1, 4]), nv.Moments(mean=100, std=30))
    demands, best = np.linspace(30, 175, 581), nv.solve(problem)
    other = nv.formulate(problem, extended=True, order=[72, 58]).solve()
    for axes, result, title in (
        (extended, other, "a) Model P₁ at another order"),
        (plain, best, "b) The robust order"),
    ):
        profit = partial(problem.model.profit, result.order)
        curve = np.polynomial.Polynomial(multipliers(result))(demands)
        for source, step in enumerate(np.eye(2) * 1e-6):
            slope = (problem.model.profit(result.order + step, demands) - profit(demands)) / 1e-6
            curve += result.multipliers.get(f"a_{source + 1}", 0.0) * slope
        curve[np.searchsorted(demands, np.cumsum(result.order))] = np.nan
        axes.plot(demands, profit(demands), label="profit")
        axes.plot(demands, curve, "--", label="left side of the constraints")
        axes.plot(result.worst_case.values, profit(result.worst_case.values), "ko", label="worst-case atoms")
        axes.set(title=title, xlabel="demand", ylabel="profit")
    plain.legend()


def _orders(problems: list[nv.Problem]) -> Any:
    """The orders of an own part and of the common part, as two rows."""
    orders = np.array([nv.solve(problem).order for problem in problems])
    return orders[:, :2].mean(axis=1), orders[:, 2]


def _label(panels: tuple[Any, ...]) -> None:
    for axes, part in zip(panels, _PARTS, strict=True):
        axes.set(xlabel="correlation ρ", ylabel=f"order of the {part}" if "common" in part else f"order of an {part}")


def _draw_prices(*panels: Any) -> None:
    correlations = -np.cos(np.linspace(0, np.pi, 25))
    for price in (5, 6, 10, 15, 20):
        plants = [Plant(**EXAMPLE | {"price": price, "correlation": correlation}) for correlation in correlations]
        for axes, orders in zip(panels, _orders([plant.problem for plant in plants]), strict=True):
            axes.plot(correlations, orders, label=f"p = {price}")
    _label(panels)
    panels[0].legend(ncols=3, loc="lower left")
    panels[0].margins(y=0.25)


def _draw_against_normal(figure: int, *panels: Any) -> None:
    threshold = Plant.of_figure(figure).threshold
    fine, coarse = np.union1d(-np.cos(np.linspace(0, np.pi, 25)), [threshold]), -np.cos(np.linspace(0, np.pi, 15))
    robust = _orders([Plant.of_figure(figure, correlation).problem for correlation in fine])
    normal = _orders([Plant.of_figure(figure, correlation).normal for correlation in coarse])
    for axes, guarded, known in zip(panels, robust, normal, strict=True):
        axes.plot(fine, guarded, label="robust")
        axes.plot(coarse, known, "o--", markersize=3, label="bivariate normal")
        axes.axvline(threshold, color="grey", linestyle=":", label="ρ_nc")
    _label(panels)
    panels[0].legend()


EXHIBITS = [
    Figure(
        "Figure 1: the constraints of the semi-infinite program",
        _draw_constraints,
        "The paper's figure is a sketch. This one has p = 10, c = (4, 2), r = (1, 4), μ = 100 and σ = 30. Away from "
        "the robust order, the multipliers aᵢ make the quadratic jump.",
        panels=2,
    ),
    Figure(
        "Figure 3: robust orders by price and correlation",
        _draw_prices,
        "c = 1, c₀ = 2, μ = 10 and σ = 2.5. The text does not list the prices that the paper draws.",
        panels=2,
    ),
    *(
        Figure(
            f"Figure {figure}: robust orders and orders under a normal law, at p = {price} and c₀ = {common_cost}",
            partial(_draw_against_normal, figure),
            "c = 1, μ = 10 and σ = 2.5.",
            panels=2,
        )
        for figure, (price, common_cost) in FIGURES.items()
    ),
]
