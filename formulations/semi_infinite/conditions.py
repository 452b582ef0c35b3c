"""Conditions on a law, rewritten in a common basis, orthogonalised and scaled to order one."""

import math
from collections.abc import Sequence
from copy import copy
from functools import cached_property
from typing import Any

import numpy as np

from formulations.arrays import Array, Function
from formulations.curves import breaks_of
from formulations.errors import NoLaw
from formulations.semi_infinite import points
from formulations.semi_infinite.basis import Basis
from formulations.semi_infinite.callables import finite_range
from formulations.semi_infinite.functions import Condition, Power, Spline, is_step, power
from formulations.semi_infinite.guard import guard
from formulations.semi_infinite.scaling import EPSILON, scaled

_TOTAL = Condition(power(0), 1.0, 1.0)


class Conditions:
    """The laws on `support` that meet `stated`.

    `centre` and `spread` say roughly where their mass lies: they set the units and the first grid, not the answer.
    `pole` is the origin of any residues in the conditions and the payoffs.

    An equality is one column of the dual program, with a free multiplier. A range is one column for each finite end,
    with a multiplier of one sign. Column 0 is the total probability.

    Attributes:
        starts, ends: the closed stretches on which every function of a known form is smooth.
        is_open: whether the support goes on past the lowest and the highest point that floats can follow it to.
        table: each column's function on each stretch, with shape (stretches, columns, basis).
        targets, low, high: each column's expectation, and the bounds on its multiplier.
        owners: each column's place in `stated`.
        noise, is_loosened: how far rounding may have moved each target, and whether the target allows for that.
        to_stated: turns the columns' multipliers into those of the total probability and the stated conditions.
        outside: the points just outside the closed intervals whose probability is constrained.
        may_jump: whether any function may be discontinuous.
        is_reduced: whether the support was cut down to where laws can have mass.
        seeds: points that a first grid should hold.
        axes: directions of the multipliers for a solver to work in, if not the columns themselves.
    """

    def __init__(
        self,
        stated: Sequence[Condition],
        support: tuple[float, float],
        centre: float,
        spread: float,
        pole: float | None,
    ) -> None:
        self.stated, self.support, self.is_reduced = [_TOTAL, *stated], support, False
        self.axes: Array | None = None
        functions = [each.function for each in self.stated]
        splines = [each for each in functions if isinstance(each, Spline)]
        powers = sorted({each.exponent for each in functions if isinstance(each, Power)})
        callables = tuple(each for each in functions if not isinstance(each, Spline | Power))
        has_mean = any(_is_mean(each) for each in stated)
        degree = max(1, *(each.degree for each in splines))
        self.basis = Basis(centre, spread, degree, np.array(powers), has_mean, pole, callables)
        self.seeds = np.concatenate([np.empty(0), *map(breaks_of, callables)])
        low, high = self._reach()
        self.is_open = low > support[0], high < support[1]
        self.may_jump = bool(callables) or any(each.jumps for each in splines)
        cuts = sorted({start for each in splines for start in each.starts if low < start <= high})
        steps = [each.starts for each in splines if is_step(each)]
        jumps = {start for each in splines if each.jumps for start in each.starts}
        self.outside = {point for first, past in steps for point in (math.nextafter(first, -1), past)}
        self.starts = np.array([low, *cuts])
        self.ends = np.array([*(math.nextafter(cut, 0) if cut in jumps else cut for cut in cuts), high])
        if steps:
            self._drop_impossible_stretches()
        self._scale(np.array([self._rows(each) for each in functions]).swapaxes(0, 1))

    @property
    def resolution(self) -> float:
        """The spacing of floats near the centre, in spreads."""
        return EPSILON * (1 + self.basis.centre / self.basis.spread)

    def at(self, outcomes: Array) -> Array:
        """Each column's function at each outcome."""
        return _combine(self.table, self.starts, self.basis.values(outcomes), outcomes)

    def cap(self, outcomes: Array) -> Array:
        """The size at each outcome of the largest function whose expectation is bounded on that side."""
        values = self.at(outcomes)
        return np.where(np.where(values > 0, self.low < 0, self.high > 0), np.abs(values), 0.0).max(axis=1)

    @cached_property
    def guard(self) -> Array:
        """A change of the multipliers that lowers the dual curve fastest at the far ends, at a bounded cost."""
        return guard(self.at(np.array([self.starts[0], self.ends[-1]])), self.low, self.high)

    def trend(self, scan: Array, upwards: bool) -> list[int]:
        """Two places in a scan that show the trend towards an open end: one some way before it, and the end."""
        if upwards:
            return [max(int(scan.searchsorted((3 * self.basis.centre + scan[-1]) / 4)) - 1, 0), -1]
        return [min(int(scan.searchsorted(4 * scan[0] - 3 * self.support[0])), len(scan) - 1), 0]

    def changed(self, **attributes: Any) -> "Conditions":
        other = copy(self)
        vars(other).pop("guard", None)
        vars(other).update(attributes)
        return other

    def loosened(self, slack: Array) -> "Conditions":
        """These conditions, with each column's target loosened by its slack."""
        split = np.flatnonzero(np.isinf(self.low) & np.isinf(self.high))[1:]
        columns = np.concatenate([np.arange(len(self.targets)), split])
        sides = np.concatenate([[0.0], np.where(self.high > 0, 1.0, -1.0)[1:], -np.ones(len(split))])
        low, high = _signs(sides)
        return self.changed(
            **{name: getattr(self, name)[columns] for name in ("noise", "owners", "is_loosened")},
            table=self.table[:, columns],
            to_stated=self.to_stated[:, columns],
            targets=self.targets[columns] - sides * slack[columns],
            low=low,
            high=high,
        )

    def within(self, stretches: Array, starts: Array, ends: Array) -> "Conditions":
        """These conditions on the given parts of the given stretches only."""
        is_open = self.is_open[0] and starts[0] == self.starts[0], self.is_open[1] and ends[-1] == self.ends[-1]
        return self.changed(is_reduced=True, starts=starts, ends=ends, is_open=is_open, table=self.table[stretches])

    def _reach(self) -> tuple[float, float]:
        """The part of the support on which no function overflows."""
        basis, (low, high) = self.basis, self.support
        growth = max(2.0 if basis.callables else 1.0, basis.degree, *basis.powers)
        high = min(high, basis.centre + basis.spread * 10 ** (200 / growth))
        if basis.powers.size and basis.powers[0] < 0:
            low = max(low, basis.centre * 10 ** max(200 / basis.powers[0], -250))
        if not basis.callables:
            return low, high
        return finite_range(basis.callables, points.dense(basis.centre, basis.spread, low, high, self.seeds))

    def _drop_impossible_stretches(self) -> None:
        """Those inside an interval of probability 0, or outside one of probability 1."""
        possible = np.ones(len(self.starts), dtype=bool)
        for index, each in enumerate(self.stated):
            if is_step(each.function) and (each.high == 0 or each.low > 1 - 4 * EPSILON):
                possible &= (each.function(self.starts) > 0) == (each.high > 0)
                self.stated[index] = Condition(each.function, -math.inf, math.inf)
        if not possible.any():
            raise NoLaw
        self.is_open = self.is_open[0] and bool(possible[0]), self.is_open[1] and bool(possible[-1])
        self.starts, self.ends = self.starts[possible], self.ends[possible]

    def _rows(self, function: Function) -> Array:
        """A function as a row of the basis on each stretch."""
        if not isinstance(function, Spline) or not function.starts:
            return np.array([self._row(function, 0)] * len(self.starts))
        own = np.array([self._row(function, stretch) for stretch in range(len(function.polynomials))])
        return own[np.searchsorted(function.starts, self.starts, "right")]

    def _row(self, function: Function, stretch: int) -> list[float]:
        basis = self.basis
        row = [0.0] * basis.size
        if isinstance(function, Spline):
            for k, coefficient in enumerate(function.about(basis.centre, stretch)):
                row[k] = coefficient * basis.spread**k
            if function.residues:
                row[basis.of_pole] = function.residues[stretch] / basis.spread
        elif isinstance(function, Power):
            size = float(np.float64(basis.centre) ** function.exponent)
            row[0] = row[basis.degree + 1 + basis.powers.tolist().index(function.exponent)] = size
            row[1] = basis.tangent * size * function.exponent * basis.spread / basis.centre
        else:
            row[[id(each) for each in basis.callables].index(id(function)) - len(basis.callables)] = 1.0
        return row

    def _scale(self, table: Array) -> None:
        basis = self.basis
        low = max(self.starts[0], min(basis.centre, self.ends[-1]) - 2 * basis.spread)
        high = min(self.ends[-1], max(basis.centre, self.starts[0]) + 2 * basis.spread)
        samples = 2 * sum(not is_step(each.function) for each in self.stated) + 9
        sample = low + (high - low) / samples * np.arange(0.5, samples)
        values = _combine(table, self.starts, basis.values(sample), sample).T
        self.to_stated, self.owners, sides, self.targets, self.noise, self.is_loosened = scaled(self.stated, values)
        self.table = self.to_stated.T @ table
        self.low, self.high = _signs(sides)
        remote = np.abs(self.to_stated.T @ values).max(axis=1) < 0.05 * np.abs(self.targets)
        if (remote := remote & np.array([not is_step(self.stated[owner].function) for owner in self.owners])).any():
            self.seeds = np.append(self.seeds, self._tail(remote))

    def _tail(self, columns: Array) -> Array:
        """Points out to where mass can meet those columns' targets, which mass near the centre cannot."""
        basis = self.basis
        rungs = basis.centre + basis.spread * np.geomspace(1e2, 1e15, 27)
        rungs = rungs[rungs < self.ends[-1]]
        enough = (10 * (rungs - basis.centre) / basis.spread < np.abs(self.at(rungs)[:, columns]).T).all(axis=0)
        return rungs[: enough.argmax() + 1] if enough.any() else rungs[:0]


def _is_mean(condition: Condition) -> bool:
    function = condition.function
    return condition.low == condition.high and isinstance(function, Spline) and function.polynomials == ((0.0, 1.0),)


def _signs(sides: Array) -> tuple[Array, Array]:
    """The bounds on the multiplier of a lower end (1), an upper end (−1) or an equality (0)."""
    return np.where(sides > 0, 0.0, -np.inf), np.where(sides < 0, 0.0, np.inf)


def _combine(table: Array, starts: Array, values: Array, outcomes: Array) -> Array:
    return on_stretches(table, np.maximum(starts.searchsorted(outcomes, "right") - 1, 0), values)


def on_stretches(table: Array, stretches: Array, values: Array) -> Array:
    """Each column's function at points with the given basis values, each on its own stretch."""
    if len(table) == 1:
        return values @ table[0].T
    return np.einsum("pcb,...pb->...pc", table[stretches], values)
