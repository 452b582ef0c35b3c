"""The search in several variables, by the level method of Lemaréchal, Nemirovskii and Nesterov.

Each step goes to the point nearest to the best one at which the cuts promise a share of the gap. The master program
runs in a box that grows until its multipliers prove a bound on the whole domain.
"""

from dataclasses import replace

import numpy as np

from formulations.arrays import Array
from formulations.cutting_plane.cuts import FARTHEST, Cut, Optimum, Oracle, scale_at, tidy
from formulations.cutting_plane.master import Master
from formulations.errors import FormulationError, NotCertified, Unbounded
from formulations.pieces import Domain

_CLOSED = 1e-14  # of the scale: the gap at which the search ends
_ACCEPTED = 1e-10  # of the scale: a gap at which it may end, once it stops narrowing
_FINEST = 1e-6  # the smallest units of the master program, as a share of the sizes
_LEVEL = 0.5
_DISTINCT = 1e-5  # of the size: how much smaller a point must be to count as another optimum
_MOST_ROUNDS = 600


class LevelSearch:
    """Maximises over `domain` from the feasible point `start`. `sizes` are the variables' orders of magnitude."""

    def __init__(self, oracle: Oracle, start: Array, domain: Domain, sizes: Array, solver: str | None) -> None:
        self._oracle, self._domain, self._sizes, self._solver = oracle, domain, sizes, solver
        self._best = oracle(start)
        self._cuts = [self._best]
        self._start, self._radius = start, 4.0
        self._unit = max(float(np.abs(self._best.gradient * sizes).max()), self._best.scale) or 1.0
        self._gap = self._unit

    def run(self) -> Optimum:
        optimum = self._close()
        for axis in np.flatnonzero(self._domain.low < self._domain.high):
            self._shrink(int(axis))
        weights = np.pad(optimum.weights, (0, len(self._cuts) - len(optimum.weights)))
        return Optimum(self._best, optimum.upper, self._cuts, weights)

    @property
    def _scale(self) -> float:
        """The size of the function's terms. Where they vanish, the master still resolves only a share of its slopes."""
        return max(scale_at(self._best, self._cuts), _FINEST * self._unit)

    @property
    def _noise(self) -> float:
        return max(_CLOSED * self._scale, self._best.value - self._best.lower)

    def _try(self, point: Array) -> Cut:
        cut = self._oracle(point)
        self._cuts.append(cut)
        if cut.value > self._best.value:
            self._best = cut
        return cut

    def _box(self) -> Domain:
        reach = self._radius * self._sizes
        low, high = self._start - reach, self._start + reach
        return replace(self._domain, low=np.maximum(self._domain.low, low), high=np.minimum(self._domain.high, high))

    def _grow(self) -> None:
        self._radius *= 8
        if self._radius > FARTHEST and not np.isfinite([self._domain.low, self._domain.high]).all():
            raise Unbounded("the function does not fall, however far the search goes")

    def _master(self, domain: Domain) -> Master:
        zoom = min(max((self._gap / self._unit) ** 0.5, _FINEST), self._radius)
        return Master(self._cuts, domain, self._best, zoom * self._sizes, zoom * self._unit)

    def _close(self) -> Optimum:
        """Narrow the gap to rounding, or as far as the oracle's own errors allow."""
        proved: Optimum | None = None
        idle = 0
        for _ in range(_MOST_ROUNDS):
            if (np.abs(self._best.point - self._start) > self._radius * self._sizes / 2).any():
                self._grow()
            box = self._box()
            master = self._master(box)
            try:
                peak, multipliers = master.peak(self._solver)
            except FormulationError as error:
                if proved is None:
                    raise NotCertified(f"the master program failed: {error}") from error
                break
            previous, self._gap = self._gap, max(master.rise(multipliers, box), 0.0)
            weights, rise = multipliers[: len(self._cuts)], master.rise(multipliers, self._domain)
            upper = self._best.value + rise + weights @ [cut.upper - cut.value for cut in self._cuts]
            if upper < (proved.upper if proved else np.inf):
                proved = Optimum(self._best, float(upper), self._cuts, weights)
            idle = idle + 1 if self._gap > 0.9 * previous else 0
            accepted = max(_ACCEPTED * self._scale, 4 * self._noise)
            if self._gap > self._noise and not (self._gap <= accepted and idle > 3):
                self._advance(peak)
            elif rise <= accepted:
                self._land(peak)
                break
            else:
                self._grow()
        if proved is None:
            raise NotCertified(f"no bound on the whole domain was found in {len(self._cuts)} cuts")
        return proved

    def _advance(self, peak: Array) -> None:
        """Try the master's peak, and then step to one level until it is nearly reached or proved too high."""
        level = self._best.value + _LEVEL * self._gap
        self._try(peak)
        for _ in range(4 * self._domain.size):
            rise = level - self._best.value
            point = self._master(self._box()).nearest(rise) if rise > _LEVEL * self._gap / 2 else None
            if point is None or (point == self._cuts[-1].point).all():
                return
            self._try(point)

    def _land(self, peak: Array) -> None:
        """Move to the master's peak if it is as good: where the function is polyhedral, it is the exact vertex."""
        point = self._tidied(peak)
        if (point != self._best.point).any():
            floor = self._best.value - _CLOSED * self._scale
            if (cut := self._try(point)).value >= floor:
                self._best = cut

    def _tidied(self, point: Array) -> Array:
        blurs = 1e-13 * self._sizes
        rounded = [tidy(x, blur) if abs(x) > blur else 0.0 for x, blur in zip(point, blurs, strict=True)]
        return np.clip(rounded, self._domain.low, self._domain.high)

    def _least(self, axis: int, fall: float) -> Array:
        """A tie can be as wide as the box, and the solver may give up on so wide a program when it is magnified."""
        try:
            return self._master(self._box()).least(axis, fall, self._solver)
        except FormulationError:
            return Master(self._cuts, self._box(), self._best, self._sizes, self._unit).least(axis, fall, self._solver)

    def _shrink(self, axis: int) -> None:
        """Among the optima, move to the smallest along `axis`, and hold that variable there from now on."""
        again = False
        for _ in range(_MOST_ROUNDS):
            best, fall = self._best, _CLOSED * self._scale
            if best.point[axis] == self._domain.low[axis]:
                break
            point = self._tidied(self._least(axis, fall / 10))
            if point[axis] > best.point[axis] - _DISTINCT * self._sizes[axis]:
                break
            # A point that comes back breaks its own cut by less than the solver can see.
            stalled = abs(point[axis] - self._cuts[-1].point[axis]) <= 1e-9 * self._sizes[axis] and again
            cut, again = self._try(point), True
            if cut.value >= best.value - max(10 * fall, self._noise, stalled * _ACCEPTED * best.scale):
                self._best = cut
                break
        high = self._domain.high.copy()
        high[axis] = self._best.point[axis]
        self._domain = replace(self._domain, high=high)
