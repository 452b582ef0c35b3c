"""Finding a table's header among titles, and setting aside the rows that are not data."""

from dataclasses import replace

import numpy as np

from formulations.arrays import Array
from nvmodels.errors import InputError
from nvmodels.histories import words
from nvmodels.histories.dates import names_a_period
from nvmodels.histories.grid import DATE, EMPTY, NUMBER, TEXT, Grid
from nvmodels.histories.options import TableOptions
from nvmodels.histories.sources import SAMPLE, Source
from nvmodels.histories.table import Table, listed


def find_table(source: Source, options: TableOptions) -> Table:
    grid = source.grid
    filled = (grid.kinds != EMPTY)[grid.codes]
    if not filled.any():
        raise InputError(f"{source.name} is empty")
    header = _header(source, np.flatnonzero(filled.any(axis=1)), options)
    start = header + 1
    columns = np.flatnonzero(filled[max(header, 0) :].any(axis=0))
    end = np.flatnonzero(filled.any(axis=1))[-1] + 1
    names = [grid.text(grid.codes[header, column]) if start else f"column {column + 1}" for column in columns]
    numbers = np.arange(start, max(start, end)) + (source.index is None)
    table = Table(source, header, names, grid.codes[start:end, columns], numbers, columns + 1)
    if len(titles := np.flatnonzero(filled[: max(header, 0)].any(axis=1))):
        table.notes.append(f"skipped {listed('row', titles + 1)}: above the header")
    if not (table.kinds == NUMBER).any():
        raise InputError(
            f"{source.name} has no numbers below its header, which is row {start} with {listed('column', names)}: "
            f"if that is wrong, give {options.cite('header_row')} or {options.cite('separator')}"
            + ', which is " " for columns that are aligned with spaces'
            * (len(names) == 1 and bool(source.separator))
        )
    table = _without_remarks(table)
    _check_spaces(table, options)
    _check_width(table, options)
    return table


def dates_down(table: Table) -> Table:
    """The same table with a row for each date or period, if it has a column for each."""
    grid = table.source.grid
    header = grid.codes[table.header, table.columns - 1]
    is_date = grid.kinds[header] == DATE
    if not is_date.any() and table.named(words.PRODUCTS) and not table.named(words.DATES + words.QUANTITIES):
        is_date = np.array(list(map(names_a_period, table.names)))
    if table.header < 0 or is_date.sum() < 2 or is_date.all():
        return table
    label = (table.named(words.PRODUCTS) or np.flatnonzero(~is_date).tolist())[0]
    if others := [table.title(column) for column in np.flatnonzero(~is_date).tolist() if column != label]:
        table.notes.append(f"skipped {listed('column', others)}: not a date")
    return replace(
        table,
        names=["date", *map(grid.text, table.codes[:, label])],
        codes=np.vstack([header[is_date], table.codes[:, is_date]]).T,
        rows=table.columns[is_date],
        columns=np.concatenate([[table.header + 1], table.rows]),
        turned=True,
    )


def _header(source: Source, rows: Array, options: TableOptions) -> int:
    """The place of the header in the grid, or -1 if there is none. `rows` are those that are not empty."""
    if source.index is not None:
        return 0
    if options.header_row is not None:
        if options.header_row and options.header_row - 1 not in rows:
            raise InputError(f"header_row = {options.header_row}: that row of {source.name} is empty")
        return options.header_row - 1
    grid, rows = source.grid, rows[:SAMPLE]
    codes = grid.codes[rows]
    kinds = grid.kinds[codes]
    filled, numbers, dates = ((kinds != EMPTY).sum(axis=1), (kinds == NUMBER).sum(axis=1), (kinds == DATE).sum(axis=1))
    wide = 2 * filled > np.median(filled[len(filled) // 2 :])
    headed = wide & np.array([_has_heading(grid, row) for row in codes]) & (dates != 1)
    headed &= (numbers == 0) | (np.cumsum(wide & (numbers > 0)) == 1) & _unlike_next(kinds)
    is_data = ((numbers > 0) & wide | (dates == 1) & (kinds[:, 0] == DATE) & (filled > 1)) & ~headed
    if headed.any() and (is_data[: headed.argmax()] & (kinds[: headed.argmax(), 0] != TEXT)).sum() == 0:
        is_data[: headed.argmax()] = False  # details of an export, such as "Store, 17"
    if not is_data.any() and filled.max() == 1 and not numbers.any():
        return int(rows[0])  # lines that were not split into cells
    above = int(is_data.argmax()) if is_data.any() else len(rows)
    if above and wide[:above].any():
        return int(rows[max(range(above), key=lambda row: (len(set(codes[row]) - {0}), headed[row], row))])
    if dates[above]:
        return -1
    raise InputError(
        f"{source.name}, row {rows[above] + 1} holds numbers where the names of columns are expected: give "
        f"{options.flag('header_row')} {rows[above] + 1} if they are names, or 0 if there are none (header_row=)"
    )


def _has_heading(grid: Grid, codes: Array) -> bool:
    return any(words.is_heading(grid.text(code)) for code in codes[grid.kinds[codes] == TEXT][:20])


def _unlike_next(kinds: Array) -> Array:
    """Which rows have text where the next row has a date or a number."""
    return np.append(((kinds[:-1] == TEXT) & np.isin(kinds[1:], (DATE, NUMBER))).any(axis=1), False)


def _without_remarks(table: Table) -> Table:
    """The table less its empty rows, repeated headers, comments, and lines of text before or after the data."""
    table = table.without((table.kinds == EMPTY).all(axis=1), "empty")
    if table.source.index is not None:
        return table
    header = table.source.grid.codes[table.header, table.columns - 1]
    table = table.without((table.codes == header).all(axis=1) & (table.header >= 0), "the header again")
    has_data = np.isin(table.kinds, (NUMBER, DATE)).any(axis=1)
    remarks = ~has_data & table.says(lambda text: text.startswith(("# ", "```")), [0])
    if len(table.names) > 1 and has_data.any():
        before = np.arange(len(table.rows)) < has_data.argmax()
        after = np.arange(len(table.rows)) > np.flatnonzero(has_data)[-1]
        remarks |= before | after & ((table.kinds != EMPTY).sum(axis=1) == 1)
    return table.without(remarks, "text, not data")


def _check_spaces(table: Table, options: TableOptions) -> None:
    """Refuse a doubtful space: one may part two columns, two words of a name, or the thousands of a number."""
    if table.source.separator == " " and (short := table.kinds[:, -1] == EMPTY).any() and table.names[-1]:
        raise InputError(
            f"{table.source.name}, row {table.rows[short][0]} has fewer cells than the header, and spaces cannot show "
            "which is missing: put quotation marks round any name that holds a space, or save the table as CSV"
        )
    if table.source.separator and options.separator is None and len(table.names) == 1:
        rows, cells = np.flatnonzero(table.kinds[:, 0] == NUMBER), table.source.grid.cells
        words_in_name = len(table.names[0].split())
        if len(rows) and all(0 < cells[code].strip().count(" ") < words_in_name for code in table.codes[rows, 0]):
            choice = f'give {options.cite("separator")} as " " for several, or as ";" for one'
            raise table.fault(rows[0], 0, f"may be one number or several: {choice}")


def _check_width(table: Table, options: TableOptions) -> None:
    """Refuse a number to the right of the header: a separator inside a cell has shifted its row."""
    last = max((column for column, name in enumerate(table.names) if name), default=len(table.names))
    shifted = table.kinds[:, last + 1 :] == NUMBER
    if table.source.separator and shifted.any():
        row, column = np.argwhere(shifted)[0]
        raise table.fault(
            row,
            last + 1 + column,
            "lies beyond the header's last column: name that column, put quotation marks round any number that "
            f"holds the separator, or give {options.cite('separator')} or {options.cite('header_row')}",
        )
