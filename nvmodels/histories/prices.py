"""A model for each product, from a table of prices and costs."""

import difflib
import math
from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import Any

import numpy as np

from nvmodels import checks
from nvmodels.errors import InputError
from nvmodels.histories import words
from nvmodels.histories.grid import EMPTY, TEXT, Grid
from nvmodels.histories.header import find_table
from nvmodels.histories.options import PriceOptions
from nvmodels.histories.sources import open_source
from nvmodels.histories.table import Table, counted, listed
from nvmodels.models.base import Model
from nvmodels.models.newsvendor import Newsvendor

TERMS = [entry.name for entry in fields(Newsvendor)]
_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


class Prices(dict[str, Newsvendor]):
    """A `Newsvendor` by the name of each product. `notes` says what was read and what was skipped."""

    notes: tuple[str, ...] = ()


def read_prices(source: Any, **options: Any) -> Prices:
    """A `Newsvendor` for each row of a table: a file or a DataFrame with the columns product, price and cost.

    Any other argument of `Newsvendor` may be a column too. Given as a keyword, it fills empty cells and missing
    columns. The other keywords are `sheet`, `encoding`, `separator`, `header_row` and `decimal`.
    """
    checks.keys("read_prices", options, [], [*TERMS, *PriceOptions.names()])
    defaults = {term: options.pop(term) for term in TERMS if term in options}
    settings = PriceOptions.of(options)
    table = find_table(open_source(source, settings, _has_terms, money=True), settings)
    product, columns = _columns(table, defaults)
    others = [column for column in range(len(table.names)) if column != product]
    totals = table.says(words.is_total, [product])
    totals |= table.says(words.is_total, others) & (table.kinds[:, product] == EMPTY)
    table = table.without(totals, "a total")
    numbers = table.numbers(list(columns.values()), settings) if columns else np.empty((len(table.rows), 0))
    prices, rows = Prices(), dict[str, int]()
    for row, values in enumerate(numbers.tolist()):
        if not (name := table.text(row, product)):
            raise table.fault(row, product, "names no product")
        if (first := rows.setdefault(words.key(name), row)) != row:
            raise table.fault(row, product, f"is in row {table.rows[first]} too: give each product one row")
        prices[name] = _model(table, row, columns, values, defaults)
    form = f" ({table.source.form})" * bool(table.source.form)
    what = ", ".join(f"{term} from {table.title(column)}" for term, column in columns.items())
    prices.notes = (f"read {table.source.name}{form}: {counted(len(prices), 'product')}, {what}", *table.notes)
    return prices


def models_for(products: Iterable[str], model: Any, fallback: Model | None = None) -> list[Model]:
    """Each product's model, from one for all, a mapping by name or a table of prices."""
    if isinstance(model, Model):
        return [model for _ in products]
    given = model if isinstance(model, Mapping) else read_prices(model)
    by_key = {words.key(str(name)): entry for name, entry in given.items()}
    models: list[Any] = []
    for name in products:
        has_own = fallback is None or words.key(name) in by_key
        models.append(words.look_up("the table of prices", "product", name, by_key) if has_own else fallback)
        if not isinstance(models[-1], Model):
            raise InputError(f"the model of {name} must be one such as nv.Newsvendor, not {checks.quote(models[-1])}")
    return models


def _has_terms(grid: Grid) -> bool:
    return any(words.phrase(grid.text(code)) in words.TERMS for code in np.flatnonzero(grid.kinds == TEXT).tolist())


def _columns(table: Table, defaults: Mapping[str, Any]) -> tuple[int, dict[str, int]]:
    """The column of products, and that of each term."""
    columns: dict[str, int] = {}
    for column, phrase in enumerate(table.phrases):
        if phrase in words.TERMS and (first := columns.setdefault(words.TERMS[phrase], column)) != column:
            both = listed("column", [table.title(first), table.title(column)])
            raise InputError(f"{table.source.name}: {both} both give the {words.TERMS[phrase]}: remove or rename one")
    rest = [column for column in range(len(table.names)) if column not in columns.values()]
    texts = [column for column in rest if 2 * (table.kinds[:, column] == TEXT).sum() > len(table.rows)]
    named = table.named(words.PRODUCTS)
    labels = [column for column in named if column in texts] or named or texts or rest[: table.source.index or 0]
    if not labels:
        raise InputError(f"{table.source.name} has no column of products: name it 'product'")
    rest.remove(labels[0])
    for column in set(rest) - set(texts):
        if near := difflib.get_close_matches(table.phrases[column], set(TERMS) - set(columns), 1, 0.75):
            raise InputError(f"{table.source.name} has a column {table.title(column)}: did you mean '{near[0]}'?")
    for term in ("price", "cost"):
        if term not in columns and term not in defaults:
            raise InputError(
                f"{table.source.name} has no column '{term}', only {listed('column', table.names)}: "
                f"add or rename one, or give --{term} ({term}=) for all products"
            )
    if rest:
        table.notes.append(f"skipped {listed('column', list(map(table.title, rest)))}: not a term of the model")
    return labels[0], columns


def _model(table: Table, row: int, columns: dict[str, int], values: list[float], defaults: dict) -> Newsvendor:
    terms = dict(defaults)
    for (term, column), value in zip(columns.items(), values, strict=True):
        if table.kinds[row, column] == EMPTY:
            if term in ("price", "cost") and term not in defaults:
                raise table.fault(row, column, f"is empty: fill it, or give --{term} ({term}=) for such products")
        elif term == "integer":
            if (flag := _FLAGS.get(table.text(row, column).lower())) is None:
                raise table.fault(row, column, "must be true or false")
            terms[term] = flag
        elif math.isnan(value):
            raise table.fault(row, column, f"is not a number: mend it, or check {PriceOptions.cite('decimal')}")
        else:
            terms[term] = value
    try:
        return Newsvendor(**terms)
    except InputError as error:
        raise InputError(f"{table.source.name}, row {table.rows[row]}: {error}") from None
