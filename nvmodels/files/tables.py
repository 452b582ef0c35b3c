"""Writing rows as CSV, TSV or xlsx, so that a spreadsheet shows text as text."""

import csv
import math
import os
import re
from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path
from typing import Any, TextIO

from nvmodels.errors import InputError
from nvmodels.files.atomic import replacing
from nvmodels.files.text import check_path

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_SHEET_ROWS = 1_048_576


def check_output(path: Any, inputs: Iterable[Any] = ()) -> None:
    """Refuse, before any work is done, a path to which a table cannot or must not be written."""
    check_path(path)
    if Path(path).suffix.lower() not in (".csv", ".tsv", ".xlsx"):
        raise InputError(f"cannot write {path}: a table's name must end in .csv, .tsv or .xlsx")
    if os.path.isdir(path) or not os.access(Path(path).parent, os.W_OK | os.X_OK):
        raise InputError(f"cannot write {path}: it must be a file in a folder that exists and can be written to")
    for source in filter(None, inputs):
        if os.path.exists(path) and os.path.exists(source) and os.path.samefile(path, source):
            raise InputError(f"cannot write {path}: it is an input of this run")


def write_table(path: str | os.PathLike[str], header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Write the form that the name's ending gives. The file is replaced whole or not at all."""
    suffix = Path(path).suffix.lower()
    with replacing(path) as draft:
        if suffix == ".xlsx":
            _write_workbook(draft, [header, *rows])
        else:
            with open(draft, "w", encoding="utf-8", errors="backslashreplace", newline="") as file:
                write_text(file, header, rows, "\t" if suffix == ".tsv" else ",")


def write_text(file: TextIO, header: Sequence[str], rows: Iterable[Sequence[Any]], separator: str = ",") -> None:
    """Text that a spreadsheet would run as a formula gets an apostrophe before it."""
    writer = csv.writer(file, delimiter=separator, lineterminator="\n")
    for part in ([header], rows):
        writer.writerows(
            ["'" + cell if isinstance(cell, str) and _FORMULA.match(cell) else cell for cell in map(_cell, row)]
            for row in part
        )


def _cell(value: Any) -> Any:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return None
    if isinstance(value, date):
        return date(value.year, value.month, value.day)
    return value if isinstance(value, int | float) else str(value)


def _write_workbook(path: Path, rows: Sequence[Sequence[Any]]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    if len(rows) > _SHEET_ROWS:
        raise InputError(f"{len(rows):,} rows do not fit on a sheet, which has {_SHEET_ROWS:,}: write a .csv file")
    book = Workbook(write_only=True)
    sheet = book.create_sheet("nvmodels")

    def typed(value: Any) -> Any:
        if not (isinstance(value, str) or value in (math.inf, -math.inf)):
            return value
        cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", str(value)))
        cell.data_type = "s"
        return cell

    for row in rows:
        sheet.append([typed(_cell(value)) for value in row])
    book.save(path)
