"""Where cells come from: delimited text, a workbook or a pandas object."""

import csv
import io
import os
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from nvmodels import checks
from nvmodels.errors import InputError
from nvmodels.files.text import WESTERN, decode, read_bytes
from nvmodels.histories import words
from nvmodels.histories.grid import DATE, EMPTY, NUMBER, Grid, as_cell
from nvmodels.histories.options import TableOptions
from nvmodels.limits import within_limit

SAMPLE = 200  # rows from which the form of a table is told
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Source:
    """A grid and how it was saved. A data frame's grid starts with its header, and with `index` columns of labels."""

    name: str
    grid: Grid
    form: str
    separator: str | None = None
    index: int | None = None


def open_source(source: Any, options: TableOptions, wanted: Callable[[Grid], bool], *, money: bool = False) -> Source:
    """The cells of a file or a pandas object. Of several sheets with numbers, the one that is `wanted` is taken."""
    if type(source).__module__.partition(".")[0] == "pandas" and hasattr(source, "reset_index"):
        return _from_pandas(source, money)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a table must be the path of a file or a pandas object, not {checks.quote(source)}")
    data, name = read_bytes(source, "bytes in a history file"), Path(source).name
    if data.startswith(_OLD_EXCEL):
        raise InputError(f"{name} is an old or password-protected Excel file: save it as plain xlsx or as CSV")
    if data.startswith(_ZIP):
        return _from_workbook(data, name, options, wanted, money)
    if options.sheet is not None:
        raise InputError(f"{name} is not a workbook, so it has no sheet {checks.quote(options.sheet)}")
    return _from_text(data, name, options, money)


def _from_text(data: bytes, name: str, options: TableOptions, money: bool) -> Source:
    text, encoding = decode(data, name, options.encoding)
    within_limit("rows", text.count("\n"))
    declared = re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() - 1 :]
    separator = options.separator or (declared[1] if declared and declared[1] in _SEPARATORS else _separator(text))
    if encoding == WESTERN and options.encoding is None:
        encoding += f", assumed: if names look wrong, use {options.cite('encoding')}"
    form = f"separated by {_SEPARATORS.get(separator, repr(separator))}; {encoding}"
    return Source(name, Grid(_records(text, separator, name, options), money=money), form, separator)


def _records(text: str, separator: str, name: str, options: TableOptions) -> Iterator[list[str]]:
    lines = (found[0] for found in re.finditer(r".*\n|.+", text))
    done = 0
    try:
        for record in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True):
            yield record
            done += 1
    except csv.Error as error:
        raise InputError(
            f"{name}, row {done + 1} cannot be split into cells ({error}): mend its quotation marks, "
            f"or give {options.cite('separator')}"
        ) from None


def _separator(text: str) -> str:
    """The separator under which the largest share of cells are numbers or dates."""
    lines = [found[0][:20_000] for found in islice(re.finditer(r"\S.*", text), SAMPLE // 4)]
    present = [mark for mark in _SEPARATORS if any(mark in line for line in lines)]
    if present == [","] and "," not in lines[0] and _readable_share(lines[1:], ";") == 1:
        return ";"  # one column, whose commas are inside its numbers
    return max(present, key=lambda mark: _readable_share(lines, mark)) if len(present) > 1 else (*present, ",")[0]


def _readable_share(lines: list[str], separator: str) -> float:
    grid = Grid((next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines), money=True)
    kinds = grid.kinds[grid.codes]
    return float(np.isin(kinds, (NUMBER, DATE)).sum() / max(1, (kinds != EMPTY).sum()))


def _from_workbook(
    data: bytes, name: str, options: TableOptions, wanted: Callable[[Grid], bool], money: bool
) -> Source:
    import openpyxl

    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
        within_limit("bytes in an unpacked workbook", unpacked)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which hold no cells
            sheets = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets
            sheet = _sheet({sheet.title: sheet for sheet in sheets}, name, options, wanted)
            grid = Grid(_sheet_rows(sheet), money=money)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails anywhere in the zip, XML and style readers
        advice = "save it again as xlsx or CSV, or unpack it if it is a zip archive"
        raise InputError(f"{name} is not a readable xlsx workbook ({error}): {advice}") from None
    return Source(name, grid, f"sheet {checks.quote(sheet.title)}" + f" of {len(sheets)}" * (len(sheets) > 1))


def _sheet(sheets: dict[str, Any], name: str, options: TableOptions, wanted: Callable[[Grid], bool]) -> Any:
    if options.sheet is not None:
        return words.look_up(name, "sheet", options.sheet, {words.key(title): sheets[title] for title in sheets})
    samples = {title: Grid(islice(_sheet_rows(sheet), SAMPLE), money=True) for title, sheet in sheets.items()}
    filled = [title for title, grid in samples.items() if (grid.kinds == NUMBER).any()] or list(sheets)[:1]
    likely = [title for title in filled if wanted(samples[title])] or filled
    if len(likely) > 1:
        raise InputError(f"{name} has tables on the sheets {checks.quote(likely)}: choose with {options.cite('sheet')}")
    return sheets[likely[0]]


def _sheet_rows(sheet: Any) -> Iterator[list[Any]]:
    sheet.reset_dimensions()  # some programs record a wrong size, which would cut the table short
    for row in sheet.iter_rows(values_only=True):
        cells = list(map(as_cell, row))
        while cells and cells[-1] == "":
            cells.pop()
        yield cells


def _from_pandas(source: Any, money: bool) -> Source:
    import pandas as pd

    if isinstance(source, pd.Series):
        source = source.to_frame("demand" if source.name is None else source.name)
    within_limit("rows", len(source))
    counted = source.index.name is None and source.index.dtype.kind in "iu"
    levels = [] if counted else [source.index.get_level_values(level) for level in range(source.index.nlevels)]
    names = [level.name for level in levels] + [n[-1] if isinstance(n, tuple) else n for n in source.columns]
    columns = [*levels, *(column for _, column in source.items())]

    def cells(values: Any) -> Iterator[Any]:
        return ("" if gap else as_cell(value) for value, gap in zip(values, pd.isna(values), strict=True))

    def rows() -> Iterator[Any]:
        yield list(cells(pd.Index(names, dtype=object)))
        yield from zip(*map(cells, columns), strict=True)

    return Source("the data frame", Grid(rows(), money=money), "", index=len(levels))
