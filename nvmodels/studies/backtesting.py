"""Comparing ways of ordering out of sample, on a rolling window."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from formulations.arrays import Array
from nvmodels import checks
from nvmodels.display import Printable, plain, table
from nvmodels.errors import InputError, SolverError
from nvmodels.histories.history import History
from nvmodels.histories.prices import models_for
from nvmodels.histories.reading import as_history
from nvmodels.histories.table import counted, listed
from nvmodels.limits import within_limit
from nvmodels.models.base import Model
from nvmodels.studies.methods import EMPIRICAL, Method, methods_of
from nvmodels.studies.parallel import bar, parallel_map
from nvmodels.studies.scoring import leaders, mean_with_interval

_STRETCH = 50  # days of one product in one task


@dataclass(frozen=True, eq=False)
class Backtest(Printable):
    """How each method would have done.

    Attributes:
        summary: a DataFrame with a row for each `method`. `profit` is its mean daily profit over all products, and
            `gain` what it earned above the empirical quantile. Each has a 95% interval, in `_low` and `_high`.
        days: a DataFrame with the `order`, `demand` and `profit` of each `day`, `product` and `method`.
        chosen: for each set that was given a list of sizes, the size that earned most over all the days.
        notes: what was scored.
    """

    summary: pd.DataFrame = field(repr=False)
    days: pd.DataFrame = field(repr=False)
    chosen: dict[str, float]
    notes: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """The result as `--json` prints it."""
        return plain({"methods": self.summary.to_dict("records"), "chosen": self.chosen, "notes": self.notes})

    def __str__(self) -> str:
        size = self.summary["profit"].abs().max() or 1.0
        shape = f".{max(2, 4 - int(np.floor(np.log10(size))))}f"
        rows = [("method", "daily profit", "95% interval", "gain", "95% interval")]
        for name, profit, low, high, gain, least, most in self.summary.itertuples(index=False):
            gains = ("", "") if name == EMPIRICAL else _with_interval(gain, least, most, "+" + shape)
            rows.append((name, *_with_interval(profit, low, high, shape), *gains))
        lines = [f"gain is over the {EMPIRICAL}; where its interval holds zero, it may be chance", *self.notes]
        lines += [f"{name}: {size:g} did best over all the days" for name, size in self.chosen.items()]
        return "\n".join([table(rows), "", *lines])


def _with_interval(mean: float, low: float, high: float, shape: str) -> tuple[str, str]:
    """A single day gives no interval."""
    return f"{mean:{shape}}", "none" if np.isnan(low) else f"{low:{shape}} to {high:{shape}}"


def backtest(
    history: Any,
    model: Any,
    sets: Any = "moments",
    criteria: Any = "maximin",
    *,
    window: int = 14,
    start: int | None = None,
    jobs: int = 1,
    scheduler: Any = None,
    progress: bool | None = None,
) -> Backtest:
    """Order each day from the `window` demands before it, and score that order on the day's own demand.

    Each set is tried under each criterion, beside the empirical quantile and a fitted normal law.

    Args:
        history, model: as for `order_catalogue`.
        sets: one or a list of what `order_catalogue` takes as `known`. A list of values for `radius`, `epsilon` or
            `confidence` tries each, and adds a method that takes each day the value that has earned most so far.
        start: the first day that is scored, counted from 1. By default it is the first with a full window.
        jobs, scheduler: as for `parallel_map`.
        progress: whether to draw a bar; by default on a terminal and in a notebook.
    """
    history, methods = as_history(history), methods_of(sets, criteria)
    window = checks.whole("window", window, 1)
    start = window + 1 if start is None else checks.whole("start", start, 1)
    firsts = _first_scored(history, window, start)
    within_limit("orders in a backtest", len(methods) * sum(len(history[name]) - firsts[name] for name in firsts))
    tasks = [
        (name, each, history[name][at - window : at + _STRETCH], history._periods[name][at : at + _STRETCH] + 1)
        for name, each in zip(firsts, models_for(firsts, model), strict=True)
        for at in range(firsts[name], len(history[name]), _STRETCH)
    ]
    parts = parallel_map(
        partial(_score, methods), tasks, jobs=jobs, scheduler=scheduler, progress=bar("backtest", progress)
    )
    days = np.concatenate([task[3] for task in tasks])
    scored, places = np.unique(days, return_inverse=True)
    outcomes = dict(zip([method.name for method in methods], np.concatenate(parts, axis=1), strict=True))
    chosen = _add_choices(outcomes, methods, places)

    cases = {"day": days} | ({} if history.dates is None else {"date": history.dates[days - 1]})
    cases["product"] = np.repeat(np.array([task[0] for task in tasks], dtype=object), [len(task[3]) for task in tasks])
    demands = np.concatenate([task[2][window:] for task in tasks])
    frames = [
        pd.DataFrame(cases | {"method": name, "order": outcome[:, 0], "demand": demands, "profit": outcome[:, 1]})
        for name, outcome in outcomes.items()
    ]
    notes = [
        f"scored {counted(len(firsts), 'product')} on {counted(len(scored), 'day')}, from day {scored[0]} to "
        f"{scored[-1]}, each ordered from the {counted(window, 'demand')} before it"
    ]
    if short := [checks.quote(name) for name in history if name not in firsts]:
        notes.append(f"skipped {listed('product', short)}: too few demands")
    if missing := len(firsts) * len(scored) - len(days):
        notes.append(
            f"{counted(missing, 'time')} a product had no demand or no full window, and added nothing to a day"
        )
    totals = {name: np.bincount(places, outcome[:, 1]) for name, outcome in outcomes.items()}
    return Backtest(_summary(totals, window), pd.concat(frames, ignore_index=True), chosen, tuple(notes))


def _first_scored(history: History, window: int, start: int) -> dict[str, int]:
    """For each product that can be scored, the place of the first demand that is."""
    if start <= window:
        raise InputError(
            f"start = {start} has no full window before it: with window = {window} the least is {window + 1}"
        )
    firsts = {name: max(window, int((periods + 1 < start).sum())) for name, periods in history._periods.items()}
    firsts = {name: first for name, first in firsts.items() if first < len(history[name])}
    if not firsts:
        longest = counted(max(map(len, history.values())), "demand")
        raise InputError(f"window = {window} and start = {start} leave no day to score: the history has {longest}")
    return firsts


def _score(methods: list[Method], task: tuple[str, Model, Array, Array]) -> Array:
    """The order, in total, and its profit, for each method and each day of a stretch."""
    product, model, demands, days = task
    window, outcomes = len(demands) - len(days), np.empty((len(methods), len(days), 2))
    for row, method in enumerate(methods):
        for place, day in enumerate(days):
            try:
                order = method.order(model, demands[place : place + window])
            except (InputError, SolverError) as error:
                raise type(error)(f"{method.name}, product {checks.quote(product)}, day {day}: {error}") from None
            outcomes[row, place] = np.sum(order), model.profit(order, demands[place + window])
    return outcomes


def _add_choices(outcomes: dict[str, Array], methods: list[Method], places: Array) -> dict[str, float]:
    """Add the outcomes of following each family's leader, day by day. Returns the leaders at the end."""
    chosen = {}
    for family in dict.fromkeys(method.family for method in methods if method.family):
        members = [method for method in methods if method.family == family]
        stacked = np.array([outcomes[member.name] for member in members])
        best = leaders(np.array([np.bincount(places, outcome[:, 1]) for outcome in stacked]))
        outcomes[family], chosen[family] = stacked[best[places], np.arange(len(places))], members[best[-1]].size
    return chosen


def _summary(totals: dict[str, Array], window: int) -> pd.DataFrame:
    rows = [
        (name, *mean_with_interval(daily, window), *mean_with_interval(daily - totals[EMPIRICAL], window))
        for name, daily in totals.items()
    ]
    columns = ["method", "profit", "profit_low", "profit_high", "gain", "gain_low", "gain_high"]
    return pd.DataFrame(rows, columns=columns)
