"""When each row of a table happened."""

import numpy as np

from formulations.arrays import Array
from nvmodels.histories.dates import DATE_ORDERS, likely_order, number_as_date
from nvmodels.histories.grid import DATE, EMPTY, NUMBER
from nvmodels.histories.options import HistoryOptions
from nvmodels.histories.table import Table


def read_times(table: Table, column: int, options: HistoryOptions) -> Array | None:
    """Each row's time in seconds, or NaN for a bad date. None if the column holds labels, such as week numbers."""
    grid = table.source.grid
    codes, first, places = np.unique(table.codes[:, column], return_index=True, return_inverse=True)
    readings = np.full((len(codes), len(DATE_ORDERS)), np.nan)
    for place, code in enumerate(codes.tolist()):
        if grid.kinds[code] == DATE:
            readings[place] = grid.dates[code]
        elif grid.kinds[code] == NUMBER:
            readings[place] = number_as_date(np.fmin(*grid.numbers[code]))
    valid = ~np.isnan(readings)
    if 2 * valid.any(axis=1).sum() <= (grid.kinds[codes] != EMPTY).sum():
        return None
    if options.date_order is not None:
        return readings[places, DATE_ORDERS.index(options.date_order)]
    orders = np.flatnonzero(valid.sum(axis=0) == valid.sum(axis=0).max())
    seen = np.argsort(first)
    seen = seen[valid[seen][:, orders].all(axis=1)]
    times = readings[seen][:, orders]
    choice = likely_order(times) if len(seen) else 0
    differing = seen[(times != times[:, :1]).any(axis=1)]
    if choice is None:
        raise table.fault(
            first[differing[0]],
            column,
            f"may be read in several ways: give {options.cite('date_order')} as {' or '.join(DATE_ORDERS)}",
        )
    if len(differing):
        table.notes.append(
            f"took dates such as {table.text(first[differing[0]], column)} as {DATE_ORDERS[orders[choice]]}; "
            f"if they are not, give {options.cite('date_order')}"
        )
    return readings[places, orders[choice]]
