"""Text and JSON for results."""

import html
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

_SHOWN = 8  # entries of a long list that are printed


class Printable:
    """Shows `str(self)` in a notebook too."""

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


def figure(value: Any, digits: int = 7) -> str:
    """A number, or a list of them, for a person to read."""
    if np.ndim(value):
        return "(" + shortened([figure(entry, digits) for entry in value]) + ")"
    return f"{value + 0.0:.0f}" if 10**digits <= abs(value) < 1e15 else f"{value + 0.0:.{digits}g}"


def shortened(entries: Sequence[str]) -> str:
    rest = [f"and {len(entries) - _SHOWN:,} more"] if len(entries) > _SHOWN else []
    return ", ".join([*entries[:_SHOWN], *rest])


def table(rows: Sequence[Sequence[str]], *, numeric: bool = True) -> str:
    """Rows in aligned columns. If `numeric`, all columns but the first are aligned to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    align = [str.ljust] + [str.rjust if numeric else str.ljust] * len(widths)
    return "\n".join("  ".join(align[i](cell, widths[i]) for i, cell in enumerate(row)).rstrip() for row in rows)


def plain(value: Any) -> Any:
    """A value in the types of strict JSON. An infinite or undefined number becomes None."""
    if hasattr(value, "to_dict"):
        return plain(value.to_dict())
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [plain(entry) for entry in value]
    if isinstance(value, float):
        return value + 0.0 if math.isfinite(value) else None
    return value
