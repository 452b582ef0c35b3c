"""The cells of demand in a table, one by one, whether it is wide or long."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from formulations.arrays import Array
from nvmodels import checks
from nvmodels.errors import InputError
from nvmodels.histories import words
from nvmodels.histories.grid import EMPTY, NUMBER
from nvmodels.histories.options import HistoryOptions
from nvmodels.histories.periods import read_times
from nvmodels.histories.roles import Roles
from nvmodels.histories.table import Table, counted, listed
from nvmodels.limits import within_limit


@dataclass(frozen=True, eq=False)
class Observations:
    """`values[i]` is a demand for `names[products[i]]` in the table's row `rows[i]`. `times` is by row of the table."""

    table: Table
    names: list[str]
    times: Array | None
    products: Array
    rows: Array
    values: Array

    def only(self, kept: Array) -> Self:
        return replace(self, products=self.products[kept], rows=self.rows[kept], values=self.values[kept])


def observe(table: Table, roles: Roles, options: HistoryOptions) -> Observations:
    if roles.product is not None:
        table = _with_chosen_products(_with_labels_repeated(table, roles), roles.product, options)
    times = None if roles.date is None else read_times(table, roles.date, options)
    if times is not None and roles.date is not None:
        _check(table, np.isnan(times)[:, None], [roles.date], "is not a date", options)
        table, times = table.without(np.isnan(times), "no date"), times[~np.isnan(times)]
    values = _demands(table, roles.demand, options)
    rows, places = np.nonzero(~np.isnan(values))
    if roles.product is None:
        names, products = _column_names(table, roles.demand, options), places
    else:
        names, labels = table.labels(roles.product)
        products = labels[rows]
    within_limit("products", len(names))
    return Observations(table, names, times, products, rows, values[rows, places])


def _with_labels_repeated(table: Table, roles: Roles) -> Table:
    """A long table with its merged cells filled in: a pivot table names each date, or each product, only once."""
    if roles.date is None or roles.product is None or not len(table.rows):
        return table
    for outer, inner in ((roles.date, roles.product), (roles.product, roles.date)):
        given = table.kinds[:, outer] != EMPTY
        if given.all() or not given[0] or (table.kinds[:, inner] == EMPTY).any():
            continue
        heads = np.maximum.accumulate(np.where(given, np.arange(len(given)), 0))
        named_once = len(np.unique(table.codes[given, outer])) == given.sum()
        pairs = np.unique(heads * (table.codes.max() + 1) + table.codes[:, inner])
        if named_once and len(pairs) == len(heads) and 3 * given.sum() <= 2 * len(given):
            codes = table.codes.copy()
            codes[:, outer] = codes[heads, outer]
            table.notes.append(f"took each empty cell of column {table.title(outer)} to repeat the one above it")
            return replace(table, codes=codes)
    return table


def _with_chosen_products(table: Table, column: int, options: HistoryOptions) -> Table:
    nameless = table.kinds[:, column] == EMPTY
    _check(table, nameless[:, None], [column], "names no product", options)
    table = table.without(nameless, "no product")
    if not options.products:
        return table
    names, labels = table.labels(column)
    places = {words.key(name): place for place, name in enumerate(names)}
    chosen = [words.look_up(f"products: {table.source.name}", "product", name, places) for name in options.products]
    return table.without(~np.isin(labels, chosen), "other products")


def _column_names(table: Table, columns: list[int], options: HistoryOptions) -> list[str]:
    seen: dict[str, int] = {}
    for column in columns:
        if (first := seen.setdefault(words.key(table.names[column]), column)) != column:
            places = listed("row" if table.turned else "column", table.columns[[first, column]])
            raise InputError(
                f"{table.source.name}: {places} are both named {checks.quote(table.names[column])}: rename one, "
                f"or give {options.cite('header_row')} if the names are in another row"
            )
    return [table.names[column] for column in columns]


def _demands(table: Table, columns: list[int], options: HistoryOptions) -> Array:
    """The values in some columns, with NaN for each cell that is skipped."""
    values, kinds = table.numbers(columns, options) + 0.0, table.kinds[:, columns]
    empty, unread = kinds == EMPTY, np.isnan(values)
    mixed = f"has another decimal mark than the rest (see {options.cite('decimal')})"
    faults = {
        "is not a number": unread & ~empty & (kinds != NUMBER),
        mixed: unread & (kinds == NUMBER),
        "is negative, which demand cannot be": values < 0,
        "is too large for a demand": values > 1e100,
    }
    for cause, cells in faults.items():
        _check(table, cells, columns, cause, options)
        _note(table, cells, columns, "skipped", cause)
        values[cells] = np.nan
    if options.empty == "refuse" and empty.any():
        row, place = np.argwhere(empty)[0]
        raise table.fault(row, columns[place], f"is empty: fill it, or give {options.cite('empty')} as skip or zero")
    if options.empty == "zero":
        values[empty] = 0.0
        _note(table, empty, columns, "counted as zero", "is empty")
    else:
        _note(table, empty, columns, "skipped", f"is empty; for zero, give {options.cite('empty', 'zero')}")
    return values


def _check(table: Table, bad: Array, columns: list[int], cause: str, options: HistoryOptions) -> None:
    if options.bad == "refuse" and bad.any():
        row, place = np.argwhere(bad)[0]
        others = f" (the first of {bad.sum():,} such cells)" * int(bad.sum() > 1)
        raise table.fault(
            row,
            columns[place],
            f"{cause}{others}: mend it, leave such cells out with {options.cite('bad', 'skip')}, "
            f"or the whole column with {options.cite('skip')}",
        )


def _note(table: Table, cells: Array, columns: list[int], action: str, cause: str) -> None:
    if cells.any():
        row, place = np.argwhere(cells)[0]
        others = f" and {counted(cells.sum() - 1, 'cell')} like it" * int(cells.sum() > 1)
        table.notes.append(f"{action} {table.where(row, columns[place])}{others}: it {cause}")
