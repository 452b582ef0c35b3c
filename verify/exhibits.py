"""A paper's tables and figures, to be recomputed for the report."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Table:
    """`rows()` gives each row as a dict from a column's heading to its text, number or list of numbers."""

    title: str
    rows: Callable[[], Sequence[Mapping[str, Any]]]
    note: str = ""


@dataclass(frozen=True)
class Figure:
    """`draw(*axes)` draws on as many Matplotlib axes as there are `panels`."""

    title: str
    draw: Callable[..., Any]
    note: str = ""
    panels: int = 1
