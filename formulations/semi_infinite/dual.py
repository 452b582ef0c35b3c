"""The semi-infinite dual, in units of order one.

    maximise  y·targets  over the decision x and the multipliers y
    such that y·g(d) ≤ payoff(x, d)  for every d in every cell.

A cell is one affine piece of the payoff on one stretch of the support. Its residual is payoff − y·g.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from formulations.arrays import Array, Function
from formulations.curves import breaks_of
from formulations.errors import UnboundedPayoff
from formulations.pieces import Domain
from formulations.semi_infinite import points
from formulations.semi_infinite.callables import CEILING, Tamed
from formulations.semi_infinite.conditions import Conditions, on_stretches
from formulations.semi_infinite.functions import Power
from formulations.semi_infinite.segments import Segments
from formulations.semi_infinite.vacuous import vacuous_columns, without

NO_DECISION = Domain.box(np.empty(0), np.empty(0))


class Dual:
    """The variables are v = (x, y). The caller's decision is origin + units·x, and its payoff base + unit·payoff.

    Attributes:
        starts, ends, stretch, piece: each cell's closed interval, and where it came from.
        payoff, gradients: each cell's payoff at x = 0 as a row of `basis`, and its gradient in x.
        stated, vacuous, conditions: the conditions as given, the columns that are left out, and what remains.
        objective, low, high, side, limits: maximise objective·v with low ≤ v ≤ high and side·v ≤ limits.
    """

    def __init__(self, conditions: Conditions, payoff: Segments | Function, domain: Domain = NO_DECISION) -> None:
        self.conditions, self.domain, self.decisions = conditions, domain, domain.size
        self.basis, self.table, self.seeds = conditions.basis, conditions.table, conditions.seeds
        self._functions = (
            conditions.basis.callables if isinstance(payoff, Segments) else (*self.basis.callables, payoff)
        )
        if isinstance(payoff, Segments):
            self._from_segments(payoff)
        else:
            self._from_callable(payoff)
        self.stated, self.vacuous = conditions, self._vacuous()
        if self.vacuous.any():
            self.conditions = conditions = without(conditions, self.vacuous)
            self.table = self.table * ~self.vacuous[:, None]
        self.objective = np.concatenate([np.zeros(domain.size), conditions.targets])
        self.low = np.concatenate([(domain.low - self.origin) / self.units, conditions.low])
        self.high = np.concatenate([(domain.high - self.origin) / self.units, conditions.high])
        self.side, self.limits = np.zeros((len(domain.limits), len(self.low))), domain.limits
        if len(domain.limits):
            sizes = np.abs(domain.rows * self.units).max(axis=1)
            sizes[sizes == 0] = 1.0
            self.side[:, : domain.size] = domain.rows * self.units / sizes[:, None]
            self.limits = (domain.limits - domain.rows @ self.origin) / sizes

    def rows(self, cells: Array, outcomes: Array) -> tuple[Array, Array, Array]:
        """matrix·v ≤ limits at some points, each row divided by its size; and those sizes."""
        matrix, limits, sizes = self.short_rows(cells, outcomes)
        return np.concatenate([self.gradients[cells] / -sizes[:, None], matrix], axis=1), limits, sizes

    def short_rows(self, cells: Array, outcomes: Array) -> tuple[Array, Array, Array]:
        """The same without the columns of the decision, which may be many."""
        values = self.basis.values(outcomes)
        matrix = on_stretches(self.table, self.stretch[cells], values)
        sizes = np.abs(matrix).max(axis=1)
        return matrix / sizes[:, None], (self.payoff[cells] * values).sum(axis=-1) / sizes, sizes

    def terms(self, cells: Array, values: Array) -> tuple[Array, Array]:
        """The part of the rows that varies with the outcome, from the basis's values or derivatives."""
        matrix = np.zeros((*values.shape[:-1], len(self.objective)))
        matrix[..., self.decisions :] = on_stretches(self.table, self.stretch[cells], values)
        return matrix, (self.payoff[cells] * values).sum(axis=-1)

    def residuals(self, variables: Array) -> Array:
        """Each cell's residual as a row of the basis."""
        rows = self.payoff - (variables[self.decisions :] @ self.table)[self.stretch]
        rows[:, 0] += self.gradients @ variables[: self.decisions]
        return rows

    def spread_over(self, outcomes: Array) -> tuple[Array, Array]:
        """Each outcome with each cell that holds it."""
        cells, which = ((self.starts[:, None] <= outcomes) & (outcomes <= self.ends[:, None])).nonzero()
        return cells, outcomes[which]

    def smooth_around(self, cells: Array, outcomes: Array) -> tuple[Array, Array]:
        """The part of each point's cell in which no callable is known to bend, but for at the point itself."""
        low, high = self.starts[cells], self.ends[cells]
        if not self._functions:
            return low, high
        breaks = np.sort(np.concatenate([[-np.inf, np.inf], *map(breaks_of, self._functions)]))
        near = 1e-9 * self.basis.length(outcomes)
        below, above = breaks.searchsorted(outcomes - near) - 1, breaks.searchsorted(outcomes + near, "right")
        return np.maximum(low, breaks[below]), np.minimum(high, breaks[above])

    @cached_property
    def scan(self) -> tuple[Array, Array]:
        """The points of a dense scan, and the basis at each."""
        breaks = np.concatenate([self.seeds, self.starts, self.ends])
        outcomes = points.dense(self.basis.centre, self.basis.spread, self.starts.min(), self.ends.max(), breaks)
        return outcomes, self.basis.values(outcomes)

    def _vacuous(self) -> Array:
        conditions = self.conditions
        if not any(conditions.is_open) or not ((conditions.low == 0).any() or conditions.basis.callables):
            return np.zeros(len(conditions.low), dtype=bool)
        ends = np.array([self.starts.min(), self.ends.max()])[list(conditions.is_open)]
        return vacuous_columns(conditions, ends, np.abs(self.basis.values(ends) @ self.payoff.T).max(axis=1))

    def _from_segments(self, segments: Segments) -> None:
        conditions, basis, domain, pieces = self.conditions, self.basis, self.domain, segments.pieces
        starts = np.maximum(segments.starts[:, None], conditions.starts)
        ends = np.minimum(segments.ends[:, None], conditions.ends)
        self.piece, self.stretch = (starts <= ends).nonzero()
        self.starts, self.ends = starts[self.piece, self.stretch], ends[self.piece, self.stretch]
        slopes, gradients = pieces.slopes[self.piece], pieces.gradients[self.piece]
        if (
            conditions.is_open[1]
            and conditions.support[1] > 1e6 * basis.centre
            and (slopes[self.ends == conditions.ends[-1]] < 0).any()
        ):
            _check_mean_is_bounded(conditions)
        levels = slopes * basis.centre + pieces.offsets[self.piece]
        self.origin = np.zeros(domain.size)
        if basis.centre > 1e3 * basis.spread and not domain.is_point and segments.is_minimum:
            self.origin = segments.best_at(basis.centre, domain)  # the digits that matter are those beyond it
        self.origin = np.minimum(np.maximum(self.origin, domain.low), domain.high)
        levels += gradients @ self.origin
        central = (self.starts <= basis.centre) & (basis.centre <= self.ends)
        self.base = float(levels[central].min() if central.any() else levels.min())
        self.unit = float(np.abs(slopes).max() * basis.spread or np.ptp(levels) or abs(self.base) or 1.0)
        steepest = np.abs(gradients).max(axis=0)
        self.units = self.unit / np.where(steepest > 0, steepest, self.unit / basis.spread)
        self.gradients = gradients * (self.units / self.unit)
        self.payoff = np.zeros((len(slopes), basis.size))
        self.payoff[:, 0], self.payoff[:, 1] = (levels - self.base) / self.unit, slopes * (basis.spread / self.unit)
        if segments.residues is not None:
            self.payoff[:, basis.of_pole] = segments.residues[self.piece] / (basis.spread * self.unit)
        self.unit *= bool(self.payoff.any() or gradients.any())  # a constant's expectation has no error

    def _from_callable(self, function: Function) -> None:
        conditions, basis = self.conditions, self.basis
        self.starts = conditions.starts
        self.ends = np.maximum(np.minimum(conditions.ends, basis.centre + 1e100 * basis.spread), self.starts)
        self.stretch = np.arange(len(self.starts))
        self.piece, self.gradients = 0 * self.stretch, np.empty((len(self.starts), 0))
        self.origin = self.units = np.empty(0)
        self.seeds = np.concatenate([self.seeds, breaks_of(function)])
        outcomes, values = self.scan
        inside = outcomes <= self.ends[self.starts.searchsorted(outcomes, "right") - 1]
        outcomes, values = outcomes[inside], values[inside]
        tamed, payoffs = Tamed.on(function, outcomes)
        self.base = float(payoffs[np.abs(outcomes - basis.centre).argmin()])
        caps = conditions.cap(outcomes)
        depths = (self.base - payoffs) / caps
        if payoffs.min() <= -CEILING:
            raise UnboundedPayoff
        for upwards, is_open in zip((False, True), conditions.is_open, strict=True):
            before, last = depths[conditions.trend(outcomes, upwards)]
            if is_open and last > max(1.001 * before, 0.999 * depths.max()):
                raise UnboundedPayoff
        near = np.abs(outcomes - basis.centre) <= 2 * basis.spread
        rise = float(np.median(np.abs(payoffs[near] - self.base))) if near.any() else 0.0
        self.unit = max(float(depths.max()), 1e-3 * rise, 1e-6 * abs(self.base)) or 1.0
        if basis.centre / 1e6 < (deepest := outcomes[depths.argmax()]) < 1e6 * basis.centre:
            self.seeds = np.append(self.seeds, deepest)
        self.basis = replace(basis, callables=(*basis.callables, tamed))
        self.table = np.concatenate([self.table, np.zeros((*self.table.shape[:2], 1))], axis=2)
        self.scan = outcomes, np.column_stack([values, payoffs])
        self.payoff = np.zeros((len(self.starts), self.basis.size))
        self.payoff[:, 0], self.payoff[:, -1] = -self.base / self.unit, 1 / self.unit
        self.unit *= bool(np.ptp(payoffs))


def _check_mean_is_bounded(conditions: Conditions) -> None:
    """A payoff that falls linearly has a finite worst case only if some bounded function grows at least as fast."""
    if any(
        each.high < np.inf and isinstance(each.function, Power) and each.function.exponent > 1
        for each in conditions.stated
    ):
        return
    basis = conditions.basis
    far = basis.centre + (conditions.ends[-1] - basis.centre) * np.array([0.01, 1.0])
    nearer, farther = conditions.cap(far) / (far - basis.centre)
    if farther < 0.999 * nearer:
        raise UnboundedPayoff
