"""A known normal law of two demands."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from formulations import cutting_plane
from formulations.arrays import Array, Function
from formulations.cutting_plane import Cut, Optimum
from formulations.pieces import Domain, Pieces
from formulations.planes import Planes
from nvmodels.answers import Answer
from nvmodels.errors import InputError, UnboundedExpectation
from nvmodels.sets import oracle
from nvmodels.sets.discrete import Discrete
from nvmodels.sets.joint import JointMoments

_NOTICEABLE = 1e-6  # a probability of negative demand from which a result mentions it


@dataclass(frozen=True)
class BivariateNormal(JointMoments):
    """The set of one law: the normal one with these means, standard deviations and correlation.

    One number for `mean` or `std` stands for both demands. The law allows negative demand; it is used as it stands, and
    the result says so. The worst case lists the mean demand and the probability of each region in which profit is
    linear, or else the cubature rule that gave the value.

    >>> import nvmodels as nv
    >>> plant = nv.Assembly(prices=15, costs=1, common_cost=2)
    >>> nv.solve(plant, BivariateNormal(mean=10, std=2.5, correlation=0)).order.round(2).tolist()
    [12.94, 12.94, 23.29]
    """

    _single = True

    @classmethod
    def _from_scipy(cls, law: Any) -> BivariateNormal:
        if type(law).__name__ != "multivariate_normal_frozen" or law.dim != 2:
            raise InputError(
                f"demand is a {type(law).__name__} with {len(law.cov)} variable(s), but the only joint law from SciPy "
                "that can be used is a multivariate_normal with two. Give any other as nv.Discrete scenarios"
            )
        std = np.sqrt(np.diag(law.cov))
        correlation = np.clip(law.cov[1, 0] / std.prod(), -1.0, 1.0) if std.all() else 0.0
        return cls(law.mean, std.tolist(), float(correlation))

    @property
    def support(self) -> tuple[float, float]:
        """The range that holds both demands."""
        return (-math.inf, math.inf) if any(self.std) else (min(self.mean), max(self.mean))

    @property
    def _notes(self) -> tuple[str, ...]:
        nearest = min((mean / std for mean, std in zip(self.mean, self.std, strict=True) if std), default=math.inf)
        negative = math.erfc(nearest / math.sqrt(2)) / 2
        note = f"a demand is negative with probability {negative:.3g}; the profit formula is applied there too"
        return (note,) if negative >= _NOTICEABLE else ()

    def _maximin(self, pieces: Pieces, domain: Domain, solver: str | None = None) -> Answer:
        return oracle.saddle(self, self._search(pieces, domain, solver))

    def _program(self, pieces: Pieces, domain: Domain) -> Any:
        return cutting_plane.master_program(self._search(pieces, domain, None).cuts, domain, "order")

    def _search(self, pieces: Pieces, domain: Domain, solver: str | None) -> Optimum:
        return cutting_plane.maximise(partial(self._cut, pieces), domain, oracle.sizes_of(self, pieces), solver)

    def _cut(self, pieces: Pieces, decision: Array) -> Cut:
        """The expectation and its gradient, from the exact measure of the region on which each piece is the lowest."""
        from formulations.normal.regions import measure

        frame = self._frame
        integrals = measure(Planes.at(pieces, decision).breaks, frame)
        probabilities = integrals[:, 0]
        likely = integrals[probabilities > 0]
        means = frame.outcomes(likely[:, 1:] / likely[:, :1])
        sensitivity = pieces.slopes.T @ integrals
        value = float(probabilities @ pieces.table(decision, frame.mean) + (sensitivity[:, 1:] * frame.loadings).sum())
        law, scale = Discrete._of(means, likely[:, 0]), frame.magnitude(pieces, decision)
        answer = Answer(
            value, value, value, scale, law, shadow_prices=self._shadow_prices(sensitivity, scale), notes=self._notes
        )
        return oracle.cut_of(answer, decision, cutting_plane.expected_gradient(probabilities, pieces.gradients))

    def _lowest(self, payoff: Function) -> Answer:
        from formulations.normal.cubature import expect

        value, error, scale, nodes, weights = expect(payoff, self._frame)
        law = Discrete._of(nodes, weights)
        if not math.isfinite(value):
            with np.errstate(all="ignore"):
                law._as_answer(payoff)  # names a demand at which the payoff is not defined, if that is the cause
            raise (UnboundedExpectation if value < 0 else InputError)(
                f"the expectation under {self} is not finite, or beyond the range of a float"
            )
        return Answer(value, value - error, value + error, scale, law, certificate="quadrature", notes=self._notes)
