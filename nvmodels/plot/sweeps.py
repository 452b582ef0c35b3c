"""A sweep's results against one of its parameters."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from nvmodels import checks
from nvmodels.display import figure
from nvmodels.errors import InputError
from nvmodels.plot.canvas import WORST, axes, finish, literal
from nvmodels.plot.tables import numbers, require_columns, study_table

_NAMED = 10  # curves that a legend can tell apart
_DOTTED = 30  # past so many points, a curve does not mark each


def sweep(table: Any, x: str | None = None, y: str = "order", *, ax: Any = None) -> Axes:
    """The column `y` of a sweep, or of its file, against the parameter `x`.

    `x` is by default the parameter with the most values. Each player, and each value of the other parameters, has its
    own curve. A band covers the orders of all equilibria. A point that failed is a gap, with a cross on the axis.
    """
    table = study_table(table)
    require_columns(table, ["status"], "sweep")
    parameters = list(table.columns[: list(table.columns).index("status")])
    if not parameters:
        raise InputError("the table is not the result of a sweep: no parameter comes before the column 'status'")
    if (table["status"] != "solved").all():
        raise InputError("every point of the sweep failed, so there is nothing to draw: see its column 'error'")
    x = max(parameters, key=lambda name: table[name].astype(str).nunique()) if x is None else x
    x = checks.choice("x", x, parameters)
    several = [name for name in table.columns if re.fullmatch(rf"{re.escape(str(y))}_\d+", str(name))]
    columns = several or [checks.choice("y", y, table.columns)]
    table, ax = table.assign(**{x: _places(table[x])}), axes(ax)
    curves = list(_curves(table, x, [name for name in parameters if name != x], columns))
    for place, (label, rows, column) in enumerate(curves):
        _draw(ax, rows, x, column, label, place, len(curves))
    if (failed := table[x][table["status"] != "solved"].unique()).size:
        style = {"color": WORST, "transform": ax.get_xaxis_transform(), "clip_on": False, "label": "failed"}
        ax.plot(list(failed), np.zeros(failed.size), "x", **style)
    return finish(ax, literal(x), literal(y))


def _places(values: Any) -> Any:
    """Numbers stay, and anything else becomes a category."""
    return values if _is_numeric(values) else values.map(_shown)


def _is_numeric(values: Any) -> bool:
    return bool(values.dtype.kind in "iuf")


def _shown(value: Any) -> str:
    return figure(value, 5) if isinstance(value, float) else literal(value)


def _curves(table: Any, x: str, others: list[str], columns: list[str]) -> Iterator[tuple[str, Any, str]]:
    """Each curve's label, rows and column. A game that failed has one row, which belongs to every player's curve."""
    settings = [table[name].map(_shown) for name in others]
    for values, rows in table.groupby(settings, sort=False) if others else [((), table)]:
        setting = [f"{literal(name)} = {value}" for name, value in zip(others, values, strict=True)]
        rows = rows.sort_values(x, kind="stable") if _is_numeric(rows[x]) else rows
        for player in rows["player"].dropna().unique() if "player" in rows else [None]:
            own = rows if player is None else rows[(rows["player"] == player) | (rows["status"] != "solved")]
            for column in columns:
                words = [literal(player)] * (player is not None) + [column] * (len(columns) > 1) + setting
                yield ", ".join(words), own, column


def _draw(ax: Axes, rows: Any, x: str, column: str, label: str, place: int, count: int) -> None:
    """Many curves run through one scale of colour, and only some of them are named."""
    from matplotlib import colormaps

    named = place in np.linspace(0, count - 1, _NAMED if count <= _NAMED else 5).round()
    colour = colormaps["viridis"](0.9 * place / (count - 1)) if count > _NAMED else None
    style = "o:" if not _is_numeric(rows[x]) else ".-" if len(rows) <= _DOTTED else "-"
    (line,) = ax.plot(list(rows[x]), numbers(rows, column), style, color=colour, label=label if named else "")
    if column == "order" and {"order_low", "order_high"} <= set(rows.columns):
        low, high = numbers(rows, "order_low"), numbers(rows, "order_high")
        if (low < high).any():
            ax.fill_between(list(rows[x]), low, high, color=line.get_color(), alpha=0.2, linewidth=0)
            ax.set_title("the bands cover the orders of all equilibria")
