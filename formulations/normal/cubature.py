"""The expectation of any function of two normal outcomes, as one adaptive integral inside another."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from formulations.arrays import Array, Function
from formulations.curves import breaks_of
from formulations.frame import Frame
from formulations.integration import Density, Integral
from formulations.normal.regions import REACH, Edges, edges_of, in_scores

_TARGET = 1e-10  # of E|function|, for each panel of the outer integral
_NEGLIGIBLE = 1e-17
_MOST_ROUNDS = 22
_MOST_PANELS = 100_000  # in one round
_KNOTS = np.array([-REACH, -18, -9, -5, -2.5, 0, 2.5, 5, 9, 18, REACH])
_NORMAL = Density(
    lambda z: np.exp(-z * z / 2) / math.sqrt(2 * math.pi), special.ndtr, lambda z: special.ndtr(-z), 0.0, (0.0, 0.0)
)


class _Rules(NamedTuple):
    """A rule on each of several lines, node by node, with the integrand's values and each line's error."""

    lines: Array
    nodes: Array
    weights: Array
    values: Array
    errors: Array


def expect(function: Function, frame: Frame) -> Integral:
    """The expectation by a rule that is split along the function's known creases, and wherever it finds others."""
    edges = _creases(breaks_of(function), frame)

    def at(first: Array, second: Array) -> Array:
        return function(frame.outcomes(np.column_stack([first, second])[:, : frame.rank]))

    def across(first: Array) -> _Rules:
        if frame.rank < 2:
            return _Rules(np.arange(len(first)), 0 * first, 1 + 0 * first, at(first, first), 0 * first)
        allowed = allowance / 100 * np.exp(np.minimum(first * first / 4, 300))
        return _adapt(lambda lines, second: at(first[lines], second), _crossings(edges, first), allowed, edges is None)

    def totals(_: Array, first: Array) -> Array:
        rules = across(first)
        return np.bincount(rules.lines, rules.weights * rules.values, len(first))

    with np.errstate(all="ignore"):
        coarse = _NORMAL.panels(_KNOTS[:-1], _KNOTS[1:])
        sizes = np.abs(at(*(axis.ravel() for axis in np.meshgrid(coarse.nodes, coarse.nodes))))
        allowance = _TARGET * np.nansum(np.outer(coarse.weights, coarse.weights).ravel() * sizes)
        corners = np.empty(0) if edges is None else np.unique(edges.start[:, 0].round(12))
        outer = _adapt(totals, corners[None], np.array([allowance]), edges is None)
        inner = across(outer.nodes)
        weights = outer.weights[inner.lines] * inner.weights
        terms = np.where(weights > 0, weights * inner.values, 0.0)
        scores = np.column_stack([outer.nodes[inner.lines], inner.nodes])[:, : frame.rank]
        scale, rim = np.abs(terms).sum(), np.abs(terms[np.linalg.norm(scores, axis=1) > REACH - 4]).sum()
        error = outer.errors[0] + outer.weights @ inner.errors + rim
        kept = (weights > _NEGLIGIBLE) | ~(np.abs(terms) <= _NEGLIGIBLE * scale)
    return Integral(float(terms.sum()), float(error), float(scale), frame.outcomes(scores[kept]), weights[kept])


def _creases(planes: Array, frame: Frame) -> Edges | None:
    """In z, the edges between the regions on which each plane is the lowest. None for a function without planes."""
    if not planes.size:
        return None
    return edges_of(in_scores(planes, frame))


def _crossings(edges: Edges | None, first: Array) -> Array:
    """For each value of the first score, the second at which it meets each crease; 0 if it does not."""
    if edges is None:
        return np.empty((len(first), 0))
    rightward = edges.shared & (edges.start[:, 0] < edges.end[:, 0])
    start, run = edges.start[rightward], (edges.end - edges.start)[rightward]
    share = (first[:, None] - start[:, 0]) / run[:, 0]
    return np.where((share >= 0) & (share <= 1), start[:, 1] + share * run[:, 1], 0.0)


def _adapt(integrand: Callable[[Array, Array], Array], breaks: Array, allowed: Array, may_jump: bool) -> _Rules:
    """A rule for each row of breaks. A panel is cut in four until its error is within its line's allowance."""
    knots = np.sort(np.hstack([np.tile(_KNOTS, (len(breaks), 1)), breaks]), axis=1)
    lines, place = np.nonzero(np.diff(knots, axis=1) > 0)
    left, right = knots[lines, place], knots[lines, place + 1]
    done, errors = [], np.zeros(len(breaks))
    for remaining in reversed(range(_MOST_ROUNDS)):

        def on_panels(points: Array, lines: Array = lines) -> Array:
            return integrand(np.repeat(lines, len(points) // len(lines)), points)

        panels = _NORMAL.panels(left, right)
        values = on_panels(panels.nodes.ravel()).reshape(panels.nodes.shape)
        found = _NORMAL.errors(panels, values, on_panels if may_jump else None)
        rough = found > allowed[lines]
        rough &= remaining > 0 and 4 * rough.sum() <= _MOST_PANELS
        owners = np.broadcast_to(lines[:, None], values.shape)
        done.append([each[~rough].ravel() for each in (owners, panels.nodes, panels.weights, values)])
        errors += np.bincount(lines[~rough], found[~rough], len(errors))
        if not rough.any():
            break
        cuts = np.linspace(left[rough], right[rough], 5, axis=1)
        lines, left, right = np.repeat(lines[rough], 4), cuts[:, :-1].ravel(), cuts[:, 1:].ravel()
    lines, nodes, weights, values = (np.concatenate(parts) for parts in zip(*done, strict=True))
    return _Rules(lines, nodes, weights, values, errors)
