"""The cells of a table, whatever held them. Each distinct cell is stored and interpreted once."""

import math
import re
import unicodedata
from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from itertools import count
from numbers import Real
from typing import Any

import numpy as np

from formulations.arrays import Array
from nvmodels.histories.dates import Readings, read_date, seconds
from nvmodels.histories.numerals import read_number
from nvmodels.limits import LIMITS, within_limit

EMPTY, NUMBER, DATE, TEXT = range(4)
_TYPOGRAPHY = str.maketrans("−–", "--", "\u200b\u200e\u200f\ufeff")
_UNPRINTABLE = re.compile(r"\x1b\[[\d;]*m|[\0-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\u200b\ufeff]")  # with colour codes
_NO_NUMBER = (math.nan, math.nan)


class Grid:
    """Rows of cells. `codes[row, column]` is the cell's place in `cells`, `kinds` and `numbers`.

    A cell is text, a number or a date. `numbers` holds its value with a decimal point and with a decimal comma, and
    `dates` the readings of those that are dates. With `money`, a number may carry a currency sign.
    """

    def __init__(self, rows: Iterable[Sequence[Any]], *, money: bool = False) -> None:
        self.cells, self.codes = _encoded(rows)
        self.dates: dict[int, Readings] = {}
        self._money = money
        kinds, numbers = array("b"), array("d")
        for code, cell in enumerate(self.cells):
            kind, values = self._read_text(code, cell) if isinstance(cell, str) else self._read_value(code, cell)
            kinds.append(kind)
            numbers.extend(values)
        self.kinds, self.numbers = np.asarray(kinds), np.asarray(numbers).reshape(-1, 2)

    def text(self, code: int) -> str:
        cell = self.cells[code]
        if isinstance(cell, float) and cell.is_integer():
            cell = int(cell)
        return " ".join(_UNPRINTABLE.sub("", unicodedata.normalize("NFC", str(cell))).split())

    def _read_text(self, code: int, cell: str) -> tuple[int, tuple[float, float]]:
        text = cell if cell.isascii() else unicodedata.normalize("NFKC", cell).translate(_TYPOGRAPHY)
        if self._money:
            text = "".join(sign for sign in text if unicodedata.category(sign) != "Sc")
        if not (text := text.strip()):
            return EMPTY, _NO_NUMBER
        values = read_number(text)
        if not (math.isnan(values[0]) and math.isnan(values[1])):
            return NUMBER, values
        if readings := read_date(text):
            self.dates[code] = readings
        return DATE if readings else TEXT, _NO_NUMBER

    def _read_value(self, code: int, cell: Any) -> tuple[int, tuple[float, float]]:
        if isinstance(cell, date):
            self.dates[code] = (seconds(cell if isinstance(cell, datetime) else datetime.combine(cell, time())),) * 3
            return DATE, _NO_NUMBER
        value = float(cell) if abs(cell) < 1e308 else math.inf
        return NUMBER, (value, value)


def as_cell(value: Any) -> Any:
    """A value from a workbook or a data frame as text, a number or a date."""
    if isinstance(value, str | date | float | Real | Decimal) and not isinstance(value, bool):
        return value
    return "" if value is None else str(value)


def _encoded(rows: Iterable[Sequence[Any]]) -> tuple[list[Any], Array]:
    """The distinct cells, of which the empty one is first, and each row's codes, padded to the longest row."""
    known: dict[Any, int] = defaultdict(count(1).__next__, {"": 0})
    flat, lengths = array("i"), array("i")
    most_rows, most_cells = LIMITS["rows"], LIMITS["cells"]
    for row in rows:
        flat.extend(map(known.__getitem__, row))
        lengths.append(len(row))
        if len(lengths) > most_rows or len(flat) > most_cells:
            break
    width = max(lengths, default=0)
    within_limit("rows", len(lengths))
    within_limit("cells", len(lengths) * width)
    codes = np.zeros((len(lengths), width), dtype=np.int32)
    codes[np.arange(width) < np.asarray(lengths)[:, None]] = flat
    return list(known), codes
