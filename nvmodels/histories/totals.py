"""Rows and columns that sum the others, and so are not demand."""

from dataclasses import replace

import numpy as np

from formulations.arrays import Array
from nvmodels.histories import words
from nvmodels.histories.dates import DAY, names_a_month
from nvmodels.histories.grid import DATE, NUMBER
from nvmodels.histories.options import HistoryOptions
from nvmodels.histories.roles import Roles
from nvmodels.histories.table import Table


def without_totals(table: Table, roles: Roles, options: HistoryOptions) -> tuple[Table, Roles]:
    table = table.without(_labelled(table, roles), "a total")
    if options.totals == "keep" or not len(table.rows):
        return table, roles
    keep = f"; to keep it, give {options.cite('totals', 'keep')}"
    table = table.without(_months_among_days(table, roles), "a whole month or quarter among days" + keep)
    values = np.nan_to_num(table.numbers(roles.demand, options), posinf=0.0, neginf=0.0).clip(-1e150, 1e150)
    sums = np.zeros(len(values), dtype=bool)
    for row in (-1, 0):
        sums[row] = not _dated(table, roles)[row] and _sums_the_rest(values, row, roles.date is None)
    table, values = table.without(sums, "the sum of the other rows" + keep), values[~sums]
    for place in () if options.products else (-1, 0):
        if _sums_the_rest(values.T, place, True):
            table.notes.append(f"skipped column {table.title(roles.demand[place])}: the sum of the others{keep}")
            return table, replace(roles, demand=np.delete(roles.demand, place).tolist())
    return table, roles


def _dated(table: Table, roles: Roles) -> Array:
    if roles.date is None:
        return np.zeros(len(table.rows), dtype=bool)
    return np.isin(table.kinds[:, roles.date], (DATE, NUMBER))


def _months_among_days(table: Table, roles: Roles) -> Array:
    """The rows that are dated by a month or a quarter, where most are dated by a day."""
    if roles.date is None:
        return np.zeros(len(table.rows), dtype=bool)
    grid, codes, dated = table.source.grid, table.codes[:, roles.date], table.kinds[:, roles.date] == DATE
    midnights = [code for code in np.unique(codes[dated]).tolist() if grid.dates[code][0] % DAY == 0]
    found = np.isin(codes, [code for code in midnights if names_a_month(grid.text(code))])
    return found & (2 * found.sum() < dated.sum())


def _labelled(table: Table, roles: Roles) -> Array:
    """The rows that call themselves totals. A product may be named "Total Care", and a day's remark may say "total"."""
    others = [column for column in range(len(table.names)) if column != roles.product]
    found = table.says(words.mentions_total, others) & ~_dated(table, roles)
    if roles.product is None:
        return found
    found |= table.says(words.is_total, [roles.product])
    if roles.date is not None:
        return found | table.says(words.mentions_total, [roles.product]) & ~_dated(table, roles)
    names, _ = table.labels(roles.product)
    sums = {words.phrase(form.format(name)) for name in names for form in ("{} total", "total {}", "{} subtotal")}
    return found | table.says(lambda text: words.phrase(text) in sums, [roles.product])


def _sums_the_rest(values: Array, row: int, cautious: bool) -> bool:
    """Whether one row is the sum of the others. If `cautious`, there must be too many cells for that to be chance."""
    rest = np.delete(values, row, axis=0)
    if rest.any(axis=1).sum() < 2 or (cautious and np.count_nonzero(rest) < 5):
        return False
    return bool(np.allclose(rest.sum(axis=0), values[row], rtol=1e-9, atol=0))
