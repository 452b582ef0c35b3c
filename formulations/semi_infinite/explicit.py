"""A solved dual as a linear program to read, on a grid that is fine around the atoms."""

from collections.abc import Sequence

import numpy as np

from formulations.linear import Block, LinearProgram
from formulations.semi_infinite.solution import Solution

_AROUND = np.array([-1e-1, -1e-2, -1e-3, 0.0, 1e-3, 1e-2, 1e-1])  # an atom gives the value, its neighbours the decision
_ROWS = 2_000  # about so many more rows serve other decisions, which constraints added later may force
_SIDES = {(True, False): " low", (False, True): " high", (False, False): ""}


@np.errstate(all="ignore")
def explicit(solution: Solution, decision: str, names: Sequence[str]) -> LinearProgram:
    """The decision and the objective are in the caller's units. `names` are those of the stated conditions.

    Each multiplier belongs to its condition's function less what the earlier equalities fix, scaled to order one:
    raw powers would give coefficients that no solver can hold.
    """
    dual, point, domain = solution.dual, solution.certificate.point, solution.dual.domain
    first, conditions = dual.decisions, dual.conditions
    even = np.linspace(-4, 4, min(161, _ROWS // len(dual.starts)))
    near = point.outcomes[:, None] + dual.basis.length(point.outcomes)[:, None] * _AROUND
    near = near.clip(dual.starts[point.cells, None], dual.ends[point.cells, None])
    pairs = [
        dual.spread_over(dual.basis.centre + dual.basis.spread * even),
        (point.cells.repeat(len(_AROUND)), near.ravel()),
        solution.grid,
    ]
    grid = np.unique(np.concatenate([np.column_stack(pair) for pair in pairs]), axis=0)
    cells, outcomes = grid[:, 0].astype(int), grid[:, 1]
    matrix, limits, sizes = dual.rows(cells, outcomes)
    matrix[:, :first] *= dual.unit / dual.units
    limits = dual.unit * limits + matrix[:, :first] @ dual.origin + dual.base / sizes
    sides = zip(
        conditions.owners.tolist(), (conditions.low == 0).tolist(), (conditions.high == 0).tolist(), strict=True
    )
    labels = [["total", *names][owner] + _SIDES[low, high] for owner, low, high in sides]
    pieces = dual.piece[cells]
    order = np.argsort(pieces, kind="stable")
    places = np.arange(len(order)) - pieces[order].searchsorted(pieces[order])
    rows = [Block("beneath_payoff", list(zip(pieces[order].tolist(), places.tolist(), strict=True)))]
    if len(domain.limits):
        rows.append(Block(f"{decision}_limit", range(len(domain.limits))))
    return LinearProgram(
        objective=np.where(np.abs(dual.objective) > 1e-15, dual.objective, 0.0),
        matrix=np.concatenate([matrix[order], np.pad(domain.rows, ((0, 0), (0, len(labels))))]),
        row_low=np.full(len(order) + len(domain.limits), -np.inf),
        row_high=np.concatenate([limits[order], domain.limits]),
        low=np.concatenate([domain.low, conditions.low]),
        high=np.concatenate([domain.high, conditions.high]),
        columns=[Block(decision, None if first == 1 else range(first)), Block("multiplier", labels)],
        rows=rows,
    )
