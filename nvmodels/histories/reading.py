"""Reading a history of demand from a file or a pandas object."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from formulations.arrays import Array
from nvmodels import checks
from nvmodels.display import shortened
from nvmodels.errors import InputError
from nvmodels.histories.dates import DAY
from nvmodels.histories.grid import DATE, Grid
from nvmodels.histories.header import dates_down, find_table
from nvmodels.histories.history import History
from nvmodels.histories.observations import Observations, observe
from nvmodels.histories.options import HistoryOptions
from nvmodels.histories.roles import Roles, find_roles
from nvmodels.histories.sources import open_source
from nvmodels.histories.table import counted, listed
from nvmodels.histories.totals import without_totals
from nvmodels.limits import within_limit


def read_history(source: Any, **options: Any) -> History:
    """The demand for each product in a CSV, TSV or xlsx file, a DataFrame or a Series.

    The table may be wide, with a column for each product, or long, with date, product and quantity. Its form is told
    from its contents, and `notes` says what was read and skipped. Where that is not safe, or a cell is bad, the error
    names the row, the column and the option that settles it. The options are `sheet`, `encoding`, `separator`,
    `header_row`, `decimal`, `date_order`, `date_column`, `product_column`, `quantity_column`, `products`, `skip`,
    `empty`, `bad`, `repeats` and `totals`.
    """
    settings = HistoryOptions.of(options)
    table = dates_down(find_table(open_source(source, settings, _has_dates), settings))
    table, roles = without_totals(table, find_roles(table, settings), settings)
    seen = observe(table, roles, settings)
    if not len(seen.values):
        raise InputError(f"{table.source.name} holds no demand: {'; '.join(table.notes)}")
    seen, periods, dates = _in_periods(seen, roles, settings)
    if roles.product is not None and dates is not None:
        seen, periods = _with_absences(seen, periods, len(dates), settings)
    return _history(seen, periods, dates, roles)


def as_history(history: Any) -> History:
    if isinstance(history, History):
        return history
    if checks.is_sequence(history) and not hasattr(history, "items"):  # a Series is read with its name and dates
        history = {"demand": history}
    return History(history) if isinstance(history, Mapping) else read_history(history)


def _has_dates(grid: Grid) -> bool:
    return bool((grid.kinds == DATE).sum() > 2)


def _in_periods(seen: Observations, roles: Roles, options: HistoryOptions) -> tuple[Observations, Array, Array | None]:
    """The observations by product and then in time, the period of each, and the dates of the periods."""
    if seen.times is None:
        seen = seen.only(np.argsort(seen.products, kind="stable"))
        return seen, seen.rows if roles.product is None else _turns(seen.products), None
    seen = seen.only(np.lexsort((seen.times[seen.rows], seen.products)))
    assert seen.times is not None
    days, places = np.unique(seen.times // DAY, return_inverse=True)
    periods, dates = places[seen.rows], days.astype("int64").astype("datetime64[D]")
    again = np.append(False, (np.diff(seen.products) == 0) & (np.diff(periods) == 0))
    if not again.any():
        return seen, periods, dates
    if options.repeats == "sum":
        seen.table.notes.append(f"added {counted(again.sum(), 'demand')} to others of the same product and day")
        sums = np.add.reduceat(seen.values, np.flatnonzero(~again))
        return replace(seen.only(~again), values=sums), periods[~again], dates
    if options.repeats == "keep":  # a day has as many periods as the most rows that one product has in it
        turns = _turns(np.cumsum(~again))
        slots, periods = np.unique(periods * (turns.max() + 1) + turns, return_inverse=True)
        return seen, periods, dates[slots // (turns.max() + 1)]
    second = int(again.argmax())
    rows = listed("column" if seen.table.turned else "row", seen.table.rows[seen.rows[second - 1 : second + 1]])
    raise InputError(
        f"{seen.table.source.name}, {rows}: both give the demand for {checks.quote(seen.names[seen.products[second]])} "
        f"on {dates[periods[second]]}: add them up with {options.cite('repeats', 'sum')}, "
        f"or take each as its own period with {options.cite('repeats', 'keep')}"
        + f"; if a column names products, give {options.cite('product_column')}"
        * (roles.product is None)
    )


def _turns(groups: Array) -> Array:
    """Each entry's place within its group, for sorted groups."""
    return np.arange(len(groups)) - np.searchsorted(groups, groups)


def _with_absences(
    seen: Observations, periods: Array, count: int, options: HistoryOptions
) -> tuple[Observations, Array]:
    """In a long table, a product that has no row on a date is like an empty cell."""
    absent = len(seen.names) * count - len(periods)
    if not absent:
        return seen, periods
    lacking = seen.names[np.bincount(seen.products, minlength=len(seen.names)).argmin()]
    what = f"{counted(absent, 'time')} a product, such as {checks.quote(lacking)}, has no demand on a date of the table"
    if options.empty == "refuse":
        raise InputError(f"{seen.table.source.name}: {what}: give {options.cite('empty')} as skip or zero")
    if options.empty == "skip":
        seen.table.notes.append(f"{what}: skipped; for zero, give {options.cite('empty', 'zero')}")
        return seen, periods
    within_limit("cells", len(seen.names) * count)
    seen.table.notes.append(f"{what}: counted as zero")
    values = np.zeros(len(seen.names) * count)
    values[seen.products * count + periods] = seen.values
    products, periods = np.divmod(np.arange(len(values)), count)
    return replace(seen, products=products, values=values), periods


def _history(seen: Observations, periods: Array, dates: Array | None, roles: Roles) -> History:
    table, ends = seen.table, np.searchsorted(seen.products, np.arange(len(seen.names) + 1)).tolist()
    seen.values.flags.writeable = False
    spans = {name: slice(*ends[place : place + 2]) for place, name in enumerate(seen.names)}
    if lacking := [checks.quote(name) for name, span in spans.items() if span.start == span.stop]:
        table.notes.append(f"skipped {listed('product', lacking)}: no demand is given")
    spans = {name: span for name, span in spans.items() if span.start < span.stop}
    when = f"{counted(periods.max() + 1, 'period')} in the order of the rows"
    if dates is not None:
        when = f"{counted(len(dates), 'period')} from {dates[0]} to {dates[-1]}"
    layout = f"a {'row' if table.turned else 'column'} for each product"
    if roles.product is not None:
        layout = f"products in column {table.title(roles.product)}, demand in {table.title(roles.demand[0])}"
    form = "; ".join(filter(None, [table.source.form, layout]))
    summary = f"read {table.source.name} ({form}): {counted(len(spans), 'product')} ({shortened(list(spans))}), {when}"
    return History._of(
        {name: seen.values[span] for name, span in spans.items()},
        {name: periods[span] for name, span in spans.items()},
        dates,
        (summary, *table.notes),
    )
