"""max over x of the lowest expectation of min over k of pieces, as one CVXPY program for each kind of set."""

from collections.abc import Callable
from typing import Any

import cvxpy as cp
import numpy as np

from formulations.arrays import Array
from formulations.cvxpy_form import ConvexProgram, declare
from formulations.expectation.transport import Ball
from formulations.pieces import Domain, Pieces


def kullback_leibler_dual(
    pieces: Pieces, domain: Domain, points: Array, reference: Array, radius: float
) -> ConvexProgram:
    """Maximise level + multiplier·(1 − radius) − Σ q·tilt with tilt ≥ multiplier·exp((level − payoff)/multiplier)."""
    decision, payoff, unit, constraints = _payoffs(pieces, domain, points)
    level, multiplier = cp.Variable(name="level"), cp.Variable(name="multiplier", nonneg=True)
    tilt = cp.Variable(len(points), name="tilt")
    constraints.append(cp.ExpCone(level - payoff, multiplier * np.ones(len(points)), tilt))
    return _maximise(unit * (level + multiplier * (1 - radius) - reference @ tilt), constraints, decision)


def chi_squared_dual(pieces: Pieces, domain: Domain, points: Array, reference: Array, radius: float) -> ConvexProgram:
    """Maximise the mean of `payoff` less √radius times its standard deviation, both under the reference."""
    decision, payoff, unit, constraints = _payoffs(pieces, domain, points)
    deviation = cp.norm(cp.multiply(np.sqrt(reference), payoff - cp.Variable(name="centre")))
    return _maximise(unit * (reference @ payoff - np.sqrt(radius) * deviation), constraints, decision)


def support_dual(pieces: Pieces, domain: Domain, points: Array, member: Callable[[Any], list[Any]]) -> ConvexProgram:
    """Maximise −σ(−payoff), where σ is the support function of the laws that meet the constraints `member`."""
    decision, payoff, unit, constraints = _payoffs(pieces, domain, points)
    law = cp.Variable(len(points), name="law")
    support = cp.suppfunc(law, [law >= 0, cp.sum(law) == 1, *member(law)])
    score = cp.Variable(name="score")
    return _maximise(unit * score, [*constraints, support(-payoff) <= -score], decision)


def quadratic_transport_dual(pieces: Pieces, domain: Domain, ball: Ball) -> ConvexProgram:
    """Maximise Σ w[i]·payoff[i] − λ·radius² such that, for each sample x and each piece, whose slope is a,

        payoff ≤ piece(x) − at_low·(x − low) − at_high·(high − x) − (a − at_low + at_high)²/(4λ).

    The variable `multiplier` is λ·radius, and `fall` is the last term over the radius.
    """
    decision, constraints = declare(domain)
    count, steepest = len(ball.samples), float(np.abs(pieces.slopes).max()) or 1.0
    payoff, multiplier = cp.Variable(count, name="payoff"), cp.Variable(name="multiplier", nonneg=True)
    for k, slope in enumerate(pieces.slopes):
        end = ball.low if slope > 0 else ball.high
        height = (slope * ball.samples + pieces.gradients[k] @ decision + pieces.offsets[k]) / steepest
        fall, pull = cp.Variable(count, name=f"fall_{k}"), np.full(count, abs(slope) / steepest)
        if slope and end < np.inf:
            stop = cp.Variable(count, name=f"at_{'low' if slope > 0 else 'high'}_{k}", nonneg=True)
            height, pull = height - cp.multiply(np.abs(end - ball.samples), stop), pull - stop
        constraints.append(cp.SOC(multiplier + fall, cp.vstack([pull, multiplier - fall])))
        constraints.append(payoff <= (height - ball.radius * fall) / ball.size)
    return _maximise(steepest * (ball.size * ball.weights @ payoff - ball.radius * multiplier), constraints, decision)


def _payoffs(pieces: Pieces, domain: Domain, points: Array) -> tuple[Any, Any, float, list[Any]]:
    """The decision, the payoff at each point in a unit that makes it about one, that unit, and the constraints."""
    decision, constraints = declare(domain)
    unit = float(np.abs(pieces.slopes).max() * np.abs(points).max()) or 1.0
    payoff = cp.Variable(len(points), name="payoff")
    for slope, gradient, offset in zip(pieces.slopes, pieces.gradients, pieces.offsets, strict=True):
        constraints.append(payoff <= (slope * points + gradient @ decision + offset) / unit)
    return decision, payoff, unit, constraints


def _maximise(objective: Any, constraints: list[Any], decision: Any) -> ConvexProgram:
    return ConvexProgram(cp.Problem(cp.Maximize(objective), constraints), decision)
