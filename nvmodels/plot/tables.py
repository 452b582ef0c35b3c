"""The tables of studies, as they come from Python or from a saved file."""

import csv
import io
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from formulations.arrays import Array
from nvmodels import checks
from nvmodels.errors import InputError
from nvmodels.files.text import read_bytes, read_text

_GUARD = r"^'(?=\s*[-=+@])"  # the apostrophe that keeps such a name text in a spreadsheet


def study_table(table: Any) -> Any:
    """A DataFrame, or the one in a CSV, TSV or xlsx file."""
    import pandas as pd

    if isinstance(table, str | os.PathLike):
        table = (_workbook if Path(table).suffix.lower() == ".xlsx" else _text)(Path(table))
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"table must be the result of a study or the path of its file, not {checks.quote(table)}")
    if table.empty:
        raise InputError("the table has no rows, so there is nothing to draw")
    return table


def require_columns(table: Any, needed: Iterable[str], study: str) -> None:
    if missing := [name for name in needed if name not in table.columns]:
        raise InputError(f"the table is not the result of a {study}: it has no column '{missing[0]}'")


def numbers(table: Any, column: str) -> Array:
    """A column as floats. An empty cell is NaN, and leaves a gap in a curve."""
    try:
        return table[column].to_numpy(dtype=float, na_value=float("nan"))
    except (TypeError, ValueError):
        raise InputError(f"the column '{column}' must hold numbers, not {checks.quote(list(table[column]))}") from None


def _workbook(path: Path) -> Any:
    import pandas as pd

    content = io.BytesIO(read_bytes(path, "bytes in a history file"))
    try:
        return pd.read_excel(content, engine="openpyxl", keep_default_na=False, na_values="")
    except Exception as error:  # a damaged workbook fails in many ways
        raise InputError(f"{path.name} is not an xlsx workbook: {error}") from None


def _text(path: Path) -> Any:
    """A spreadsheet may have saved the file again, with tabs, or with semicolons and decimal commas."""
    import pandas as pd

    text = read_text(path, "bytes in a history file", None)
    separator = max(",;\t", key=text.partition("\n")[0].count)
    decimal = "," if separator == ";" and not re.search(r";-?\d+\.\d+;", text) else "."
    try:
        table = pd.read_csv(io.StringIO(text), sep=separator, decimal=decimal, keep_default_na=False, na_values="")
    except (ValueError, csv.Error) as error:
        raise InputError(f"{path.name} is not a CSV table: {str(error).strip()}") from None
    return table.replace(_GUARD, "", regex=True).rename(columns=lambda name: re.sub(_GUARD, "", name))
