"""Which columns of a table hold dates, products and demand."""

import re
from dataclasses import dataclass

import numpy as np

from formulations.arrays import Array
from nvmodels.errors import InputError
from nvmodels.histories import words
from nvmodels.histories.dates import DAY, number_as_date
from nvmodels.histories.grid import DATE, EMPTY, NUMBER, TEXT
from nvmodels.histories.options import HistoryOptions
from nvmodels.histories.sources import SAMPLE
from nvmodels.histories.table import Table, listed

_WITH_UNIT = re.compile(r"\W?[\d.,]+ ?[^\d\s.,][^\d\s]{0,9}|[^\w\s] ?[\d.,]+")


@dataclass(frozen=True)
class Roles:
    """Places of columns. A long table has a `product` column and one of `demand`; a wide one has no `product`."""

    date: int | None
    product: int | None
    demand: list[int]


def find_roles(table: Table, options: HistoryOptions) -> Roles:
    """The roles of the columns, with a note in the table for each column that has none."""
    date, product, quantity = (_given(table, options, f"{role}_column") for role in ("date", "product", "quantity"))
    reasons = dict.fromkeys(table.find("skip", options.skip), "as asked")
    named = {words.key(name) for name in options.products}
    chosen = [column for column, name in enumerate(table.names) if words.key(name) in named]
    taken = {*reasons, *chosen, date, product, quantity}
    free = [column for column in range(len(table.names)) if column not in taken]
    if date is None:
        date = _date_column(table, free)
    free = [column for column in free if column != date]
    doubts = {column: reason for column in free if (reason := _why_not_demand(table, column))}
    numeric = [column for column in free if column not in doubts]
    if product is None and not chosen:
        product = _product_column(table, free, numeric, date, quantity, options)
    if quantity is not None:
        demand = [quantity]
    elif product is not None:
        demand = [_quantity_column(table, product, numeric, options)]
    elif options.products:
        demand = sorted(set(table.find("products", options.products)))
    else:
        demand = _without_sums_and_counters(table, numeric, doubts)
    if len({date, product, *demand} - {None}) < (date is not None) + (product is not None) + len(demand):
        raise InputError("date_column, product_column and the columns of demand must all be different columns")
    unused = _unused(table, reasons | doubts, {date, product, *demand})
    if not demand:
        advice = f"name one with {options.cite('products')}"
        raise InputError(f"{table.source.name} has no column of demand ({'; '.join(unused)}): {advice}")
    table.notes.extend(unused)
    return Roles(date, product, demand)


def _given(table: Table, options: HistoryOptions, option: str) -> int | None:
    name = getattr(options, option)
    return None if name is None else table.find(option, [name])[0]


def _date_column(table: Table, free: list[int]) -> int | None:
    dates, filled = (table.kinds == DATE).sum(axis=0), (table.kinds != EMPTY).sum(axis=0)
    spelt = [column for column in free if 2 * dates[column] > filled[column]]
    named = [column for column in table.named(words.DATES) if column in free and filled[column]]
    numbered = (column for column in free if table.phrases[column] in words.PERIODS or column == 0)
    found = [column for column in named if column in spelt] or spelt or named
    return found[0] if found else next((column for column in numbered if _is_calendar(table, column)), None)


def _is_calendar(table: Table, column: int) -> bool:
    """Whether a column's numbers are dates, such as 45322 or 20240131, that run in daily, weekly or monthly steps."""
    numbers = _numbers(table, column)[:SAMPLE]
    if len(numbers) < 3 or not 20_000 <= numbers.min() <= numbers.max() < 1e13:
        return False
    steps = np.diff([number_as_date(number) for number in numbers]) / DAY
    in_order = (steps >= 0).all() or (steps <= 0).all()
    return bool(in_order and steps.any() and np.median(np.abs(steps[steps != 0])) in (1, 7, 30, 30.5, 31))


def _numbers(table: Table, column: int) -> Array:
    """A column's numbers, before its decimal mark is settled."""
    return np.fmin(*table.source.grid.numbers[table.codes[table.kinds[:, column] == NUMBER, column]].T)


def _repeats(table: Table, column: int) -> bool:
    codes = table.codes[table.kinds[:, column] != EMPTY, column]
    return len(np.unique(codes)) < len(codes)


def _why_not_demand(table: Table, column: int) -> str | None:
    kinds = table.kinds[:, column]
    if not (kinds != EMPTY).any():
        return "empty"
    if not (kinds == NUMBER).any():
        texts = [table.text(row, column) for row in np.flatnonzero(kinds != EMPTY)[:20]]
        return None if all(map(_WITH_UNIT.fullmatch, texts)) else "no numbers"  # "12 kg" is a bad cell, not a label
    if not table.names[column] or column < (table.source.index or 0):
        return "row labels"
    fruit = table.phrases[column].endswith((" date", "dates")) and _numbers(table, column).max() < 1900
    if words.is_not_demand(table.names[column]) and not (table.turned or fruit):
        return "by its name, not demand"
    return "dates" if _is_calendar(table, column) else None


def _product_column(
    table: Table, free: list[int], numeric: list[int], date: int | None, quantity: int | None, options: HistoryOptions
) -> int | None:
    if table.turned:
        return None
    named = [column for column in table.named(words.PRODUCTS) if column in free]
    texts = set(np.flatnonzero(2 * (table.kinds == TEXT).sum(axis=0) > len(table.rows)).tolist()) & set(free)
    if named:
        return next((column for column in named if column in texts), named[0])
    labels = [column for column in sorted(texts) if not words.is_not_demand(table.names[column])]
    labels = [column for column in labels if column not in numeric or (date is not None and len(numeric) > 1)]
    one_quantity = quantity is not None or len(set(numeric) - texts) == 1 or table.named(words.QUANTITIES)
    if not (labels and one_quantity):
        return None
    if not _repeats(table, labels[0] if date is None else date):
        return None
    if date is not None and len(labels) == 1:
        return labels[0]
    raise InputError(
        f"{table.source.name}: column {table.title(labels[0])} may name products: give "
        f"{options.cite('product_column')} if it does, or {options.cite('skip')} if it does not"
    )


def _quantity_column(table: Table, product: int, numeric: list[int], options: HistoryOptions) -> int:
    numeric = [column for column in numeric if column != product]
    found = [column for column in table.named(words.QUANTITIES) if column in numeric][:1] or numeric
    if len(found) != 1:
        choices = f"may be any of {listed('column', list(map(table.title, found)))}" if found else "was not found"
        raise InputError(
            f"{table.source.name} names products in column {table.title(product)}, but their demand {choices}: give "
            f"{options.cite('quantity_column')}, or {options.cite('products')} if each column is a product"
        )
    return found[0]


def _without_sums_and_counters(table: Table, numeric: list[int], doubts: dict[int, str]) -> list[int]:
    """The columns of a wide table that are products. A sum or a counter is kept only if there is nothing else."""
    found = {column: "a total" for column in numeric if words.mentions_total(table.names[column])}
    for column in numeric:
        counts = _numbers(table, column)
        enough = 4 if (counts[:1] >= 1000).all() or (column == 0 and counts[0] <= 1) else 12  # to rule out chance
        if len(counts) >= enough and (counts[1:] == counts[:-1] + 1).all():
            found[column] = "it counts the rows"
    if len(found) == len(numeric):
        return numeric
    doubts |= found
    return [column for column in numeric if column not in found]


def _unused(table: Table, reasons: dict[int, str], used: set[int | None]) -> list[str]:
    groups: dict[str, list[str]] = {}
    for column in range(len(table.names)):
        if column not in used:
            groups.setdefault(reasons.get(column, "not chosen"), []).append(table.title(column))
    noun = "row" if table.turned else "column"
    return [f"skipped {listed(noun, titles)}: {reason}" for reason, titles in groups.items()]
