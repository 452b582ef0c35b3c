"""Table 2 and Figures 1 to 6, recomputed."""

from functools import partial
from itertools import product
from typing import Any

import numpy as np

from verify.exhibits import Figure, Table
from verify.jiang_competition.claims_numerical import ASYMMETRIC_SWEEPS, SYMMETRIC_SWEEPS
from verify.jiang_competition.experiments import (
    EXAMPLES,
    MEASURES,
    METHODS,
    alike,
    compared,
    table_2,
    truncated_normal,
    unlike,
)

_POINTS = 9
_PANELS = ("order", "expected profit", "absolute regret", "relative regret")
_AXES = {
    "p": "price p",
    "B": "highest demand B",
    "o": "overflow rate γ",
    "p2": "price of shop 2",
    "B2": "highest demand of shop 2",
    "o12": "overflow rate from shop 2 to shop 1",
}
_REGRETS = "Regrets compare expected profit with that in the Exp-Rev equilibrium."


def _rows() -> list[dict[str, Any]]:
    labels = product(range(1, len(EXAMPLES) + 1), METHODS)
    return [
        {"Example": str(example), "Method": method, **dict(zip(MEASURES, row.round(2) + 0.0, strict=True))}
        for (example, method), row in zip(labels, table_2(), strict=True)
    ]


def _draw(varied: str, *axes: Any) -> None:
    symmetric = varied in SYMMETRIC_SWEEPS
    points = np.linspace(*(SYMMETRIC_SWEEPS | ASYMMETRIC_SWEEPS)[varied], _POINTS)
    methods = list(METHODS)[: 4 if symmetric else 3]
    markets = [(alike if symmetric else unlike)(**{varied: point}) for point in points]
    results = np.array([compared(m, m.uniform() if symmetric else truncated_normal(m), methods) for m in markets])
    for panel, ax in enumerate(axes):
        for place, method in enumerate(methods):
            ax.plot(points, results[:, place, panel, 0], color=f"C{place}", label=method)
            if not symmetric:
                ax.plot(points, results[:, place, panel, 1], ":", color=f"C{place}")
        ax.set(xlabel=_AXES[varied], ylabel=_PANELS[panel])
    axes[0].legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False, fontsize="small")


def _figure(number: int, varied: str) -> Figure:
    if varied in SYMMETRIC_SWEEPS:
        note = "Two like shops with uniform demand." + " The range is that of Table 1." * (varied != "p")
    else:
        note = "Truncated normal demand, as the text states it. Solid lines are shop 1, and dotted lines shop 2."
    title = f"Figure {number}: sensitivity to the {_AXES[varied]}"
    return Figure(title, partial(_draw, varied), f"{note} {_REGRETS}", panels=len(_PANELS))


EXHIBITS = [
    Table("Table 2: four methods in six symmetric games", _rows, f"Demand is uniform. {_REGRETS}"),
    *(_figure(number, varied) for number, varied in enumerate(SYMMETRIC_SWEEPS | ASYMMETRIC_SWEEPS, 1)),
]
