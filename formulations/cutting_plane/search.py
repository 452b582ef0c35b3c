"""The choice of a search, by the number of variables that are free."""

from dataclasses import replace

import numpy as np

from formulations.arrays import Array
from formulations.cutting_plane.cuts import Cut, Optimum, Oracle
from formulations.cutting_plane.level import LevelSearch
from formulations.cutting_plane.line import LineSearch
from formulations.cutting_plane.master import Master
from formulations.errors import Infeasible, NotCertified
from formulations.pieces import Domain


def maximise(
    oracle: Oracle,
    domain: Domain,
    sizes: Array,
    solver: str | None = None,
    start: Array | None = None,
    *,
    to_branch: bool = False,
) -> Optimum:
    """The maximum over `domain`, whole numbers aside. Among ties the first variable is smallest, then the second.

    `sizes` are the variables' orders of magnitude, and `solver` names a Pyomo solver for the master program.
    `to_branch` lets a search in one whole variable end between two whole numbers, with bounds that are still apart.
    """

    def checked(point: Array) -> Cut:
        cut = oracle(point)
        if not (np.isfinite(cut.value) and np.isfinite(cut.gradient).all()):
            raise NotCertified(f"the function or its slope is not finite at {point.tolist()}")
        return cut

    if (domain.low > domain.high).any():
        raise Infeasible("a lower limit is above its upper limit")
    start = np.clip(sizes / domain.size if start is None else start, domain.low, domain.high)
    free = np.flatnonzero(domain.low < domain.high)
    if len(free) > 1:
        return LevelSearch(checked, _feasible(start, domain, sizes, solver), domain, sizes, solver).run()
    axis = int(free[0]) if len(free) else 0
    line = LineSearch(checked, start, axis, *interval(domain, start, axis), float(sizes[axis]))
    optimum = line.run(to_unit=to_branch and bool(domain.integer[axis]))
    return optimum if solver is None else _proved_by(solver, optimum, domain, sizes)


def interval(domain: Domain, start: Array, axis: int) -> tuple[float, float]:
    """The limits of one variable when the others are fixed."""
    others = np.where(np.arange(domain.size) == axis, 0.0, start)
    column, room = domain.rows[:, axis], domain.limits - domain.rows @ others
    low = (room[column < 0] / column[column < 0]).max(initial=domain.low[axis])
    high = (room[column > 0] / column[column > 0]).min(initial=domain.high[axis])
    broken = (column == 0) & (room < -1e-9 * (np.abs(domain.rows) @ np.abs(others)))
    if broken.any() or low > high + 1e-12 * abs(high):
        raise Infeasible("no point meets the rows of the domain")
    low = min(low, domain.high[axis])
    return float(low), float(max(low, high))


def _feasible(start: Array, domain: Domain, sizes: Array, solver: str | None) -> Array:
    """`start`, or a point of the domain if it breaks a row. A closer look finds a domain that is only just empty."""
    for zoom, rounding in ((1.0, 0.0), (1e-4, 1e-12)):
        if (domain.rows @ start - domain.limits <= rounding * (np.abs(domain.rows) @ sizes)).all():
            break
        flat = Cut(start, np.zeros(domain.size), 0.0, 0.0, 0.0, 0.0)
        start = Master([flat], domain, flat, zoom * sizes, 1.0).peak(solver)[0]
    return start


def _proved_by(solver: str, optimum: Optimum, domain: Domain, sizes: Array) -> Optimum:
    """The optimum with the multipliers that `solver` finds for the master program, if they prove as much."""
    best, cuts = optimum.best, optimum.cuts
    steepest = max(float(np.abs(cut.gradient * sizes).max()) for cut in cuts)
    master = Master(cuts, domain, best, sizes, max(optimum.scale, 1e-6 * steepest) or 1.0)
    multipliers = master.peak(solver)[1]
    weights = multipliers[: len(cuts)]
    upper = best.value + master.rise(multipliers, domain) + weights @ [cut.upper - cut.value for cut in cuts]
    return replace(optimum, upper=float(upper), weights=weights) if upper <= optimum.upper else optimum
