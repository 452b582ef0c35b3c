"""A table within a grid: its header, its rows of data, and the words with which a message points at a cell."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from formulations.arrays import Array
from nvmodels import checks
from nvmodels.display import shortened
from nvmodels.errors import InputError
from nvmodels.histories import numerals, words
from nvmodels.histories.grid import EMPTY, TEXT
from nvmodels.histories.options import TableOptions
from nvmodels.histories.sources import Source


@dataclass(frozen=True, eq=False)
class Table:
    """Named columns of a source's cells. `rows` and `columns` are their numbers in the source, counted from 1.

    A table is `turned` if its rows are the source's columns. Tables that are cut from it share its `notes`.
    """

    source: Source
    header: int  # its place in the grid, or -1 if there is none
    names: list[str]
    codes: Array
    rows: Array
    columns: Array
    turned: bool = False
    notes: list[str] = field(default_factory=list)

    @cached_property
    def kinds(self) -> Array:
        return self.source.grid.kinds[self.codes]

    @cached_property
    def phrases(self) -> list[str]:
        return [words.phrase(name) for name in self.names]

    def title(self, column: int) -> str:
        return checks.quote(self.names[column]) if self.names[column] else str(self.columns[column])

    def text(self, row: int, column: int) -> str:
        return self.source.grid.text(self.codes[row, column])

    def where(self, row: int, column: int) -> str:
        if self.turned:
            return f"row {self.columns[column]} ({self.title(column)}), column {self.rows[row]}"
        return f"row {self.rows[row]}, column {self.title(column)}"

    def fault(self, row: int, column: int, cause: str) -> InputError:
        shown = "the cell" if self.kinds[row, column] == EMPTY else checks.quote(self.text(row, column))
        return InputError(f"{self.source.name}, {self.where(row, column)}: {shown} {cause}")

    def find(self, option: str, names: Sequence[str]) -> list[int]:
        """The columns that an option names."""
        places = {words.key(name): place for place, name in reversed(list(enumerate(self.names))) if name}
        return [words.look_up(f"{option}: {self.source.name}", "column", name, places) for name in names]

    def named(self, phrases: Sequence[str]) -> list[int]:
        """The columns that have one of these names, in the order of the names."""
        found = [column for column, phrase in enumerate(self.phrases) if phrase in phrases]
        return sorted(found, key=lambda column: phrases.index(self.phrases[column]))

    def says(self, test: Callable[[str], bool], columns: Sequence[int]) -> Array:
        """Which rows have, in one of the columns, a text that passes the test."""
        codes, grid = self.codes[:, columns], self.source.grid
        passing = [code for code in np.unique(codes[self.kinds[:, columns] == TEXT]) if test(grid.text(code))]
        return np.asarray(np.isin(codes, passing).any(axis=1))

    def labels(self, column: int) -> tuple[list[str], Array]:
        """A column's distinct labels in order of appearance, and each row's place among them. Case is ignored."""
        codes, first, inverse = np.unique(self.codes[:, column], return_index=True, return_inverse=True)
        spellings: dict[str, tuple[int, str]] = {}
        places = np.empty(len(codes), dtype=int)
        for entry in np.argsort(first):
            text = self.source.grid.text(codes[entry])
            places[entry] = spellings.setdefault(words.key(text), (len(spellings), text))[0]
        return [text for _, text in spellings.values()], places[inverse]

    def numbers(self, columns: Sequence[int], options: TableOptions) -> Array:
        """The values in some columns, under one decimal mark. A cell that is no number is NaN."""
        mark = options.decimal or self._decimal_mark(columns, options)
        return self.source.grid.numbers[self.codes[:, columns], numerals.MARKS.index(mark)]

    def without(self, rows: Array, reason: str) -> Table:
        """This table less the rows that a mask picks, with a note of why."""
        if not rows.any():
            return self
        self.notes.append(f"skipped {listed('column' if self.turned else 'row', self.rows[rows])}: {reason}")
        return replace(self, codes=self.codes[~rows], rows=self.rows[~rows])

    def _decimal_mark(self, columns: Sequence[int], options: TableOptions) -> str:
        codes = self.codes[:, columns]
        used = np.flatnonzero(np.bincount(codes.ravel()))
        values = self.source.grid.numbers[used]
        doubtful = used[numerals.is_two_faced(values)]
        if (mark := numerals.evident_mark(values)) or not len(doubtful):
            return mark or "point"
        row, place = np.argwhere(np.isin(codes, doubtful))[0]
        point, comma = self.source.grid.numbers[codes[row, place]]
        mark = "point" if self.source.separator == "," else numerals.grouping_mark(values)
        if mark is None:
            choice = f"{options.cite('decimal', 'point')} or {options.cite('decimal', 'comma')}"
            raise self.fault(row, columns[place], f"may be {point:g} or {comma:g}: choose with {choice}")
        if mark == "comma" or point > comma:
            cell = f"{checks.quote(self.text(row, columns[place]))} at {self.where(row, columns[place])}"
            self.notes.append(f"took {cell} as {max(point, comma):g}; if it is not, give {options.cite('decimal')}")
        return mark


def listed(noun: str, entries: Sequence[object] | Array) -> str:
    return f"{noun}{'s' * (len(entries) > 1)} {shortened(list(map(str, entries)))}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * int(count != 1)}"
