"""How the methods of a backtest compare out of sample."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from nvmodels.plot.canvas import axes, finish, literal
from nvmodels.plot.tables import numbers, require_columns, study_table
from nvmodels.studies.methods import EMPIRICAL


def backtest(table: Any, *, ax: Any = None) -> Axes:
    """Each method's gain over the empirical quantile.

    A backtest, or its `summary`, is drawn as the mean daily gain with its 95% confidence interval. Its `days` are
    drawn as the running total of the gain. Either table may be the path of its file.
    """
    table = study_table(getattr(table, "summary", table) if hasattr(table, "days") else table)
    return _running(table, ax) if "day" in table.columns else _intervals(table, ax)


def _intervals(table: Any, ax: Any) -> Axes:
    require_columns(table, ["method", "profit", "gain", "gain_low", "gain_high"], "backtest")
    profit, gain, low, high = (numbers(table, name) for name in ("profit", "gain", "gain_low", "gain_high"))
    ax, places = axes(ax), np.arange(len(table))
    ax.axvline(0, color="black", linewidth=0.8)
    ax.hlines(places, low, high, linewidth=2.5, alpha=0.6)
    ax.plot(gain, places, "o")
    names = [f"{literal(method)}\nprofit {mean:,.6g}" for method, mean in zip(table["method"], profit, strict=True)]
    ax.set_yticks(places, names, fontsize="small")
    ax.set_ylim(len(table) - 0.5, -0.5)
    return finish(ax, f"mean daily gain over the {EMPIRICAL}", "", "with 95% confidence intervals")


def _running(table: Any, ax: Any) -> Axes:
    require_columns(table, ["method", "profit"], "backtest")
    table = table.assign(day=numbers(table, "day"), profit=numbers(table, "profit"))
    daily = table.groupby(["day", "method"])["profit"].sum().unstack()
    methods = list(table["method"].dropna().unique())
    baseline, ax = EMPIRICAL if EMPIRICAL in methods else methods[0], axes(ax)
    for method in methods:
        style = {"color": "black", "linewidth": 0.8} if method == baseline else {}
        ax.plot(daily.index, (daily[method] - daily[baseline]).cumsum(), label=literal(method), **style)
    return finish(ax, "day", f"total gain over {literal(baseline)}")
