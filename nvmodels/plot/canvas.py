"""What all plots share: their axes and their words."""

from typing import Any

from matplotlib.axes import Axes

from nvmodels import checks
from nvmodels.errors import InputError

SIZE = (6.4, 4.0)  # inches, for a figure that is made here
WORST = "tab:red"  # the colour of worst cases and equilibria


def axes(ax: Any) -> Axes:
    """The user's axes, or those of a new figure."""
    if ax is None:
        from matplotlib import pyplot

        return pyplot.subplots(figsize=SIZE, layout="constrained")[1]
    if not isinstance(ax, Axes):
        raise InputError(f"ax must be one Matplotlib Axes, not {checks.quote(ax)}")
    return ax


def literal(words: Any) -> str:
    """A user's name, which Matplotlib must neither typeset as mathematics nor hide for its leading underscore."""
    text = str(words).replace("$", r"\$")
    return " " * text.startswith("_") + text


def finish(ax: Axes, x: str, y: str, title: str = "") -> Axes:
    ax.set_xlabel(x)
    ax.set_ylabel(y)
    ax.set_title(title or ax.get_title(), fontsize="medium")
    ax.grid(alpha=0.25)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(fontsize="small")
    return ax
