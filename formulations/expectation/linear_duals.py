"""max over x of the lowest expectation of min over k of pieces, as one linear program for each kind of set.

Each has the variables payoff[i] ≤ every piece at point i, and maximises the dual of the set's inner program.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from formulations.arrays import Array
from formulations.expectation.core import Core
from formulations.expectation.transport import Ball
from formulations.linear import Block, LinearProgram
from formulations.pieces import Domain, Pieces


class _Builder:
    """A program that grows by named blocks. The decision and the payoffs at `points` come first."""

    def __init__(self, pieces: Pieces, domain: Domain, points: Array, objective: Array) -> None:
        self._domain, self._columns, self._rows = domain, dict[str, tuple[Block, Array, Array]](), list[Any]()
        size, count = len(points), len(pieces.offsets)
        self._columns["order"] = (
            Block("order", None if domain.size == 1 else range(domain.size)),
            np.zeros(domain.size),
            domain.low,
        )
        self.columns("payoff", objective)
        heights = np.outer(points, pieces.slopes) + pieces.offsets
        labels = [(point, piece) for point in range(size) for piece in range(count)]
        terms = {
            "order": -np.tile(pieces.gradients, (size, 1)),
            "payoff": self.pick("payoff", np.arange(size).repeat(count)),
        }
        self._rows.append((Block("piece", labels), terms, heights.ravel()))
        self.rows("limit", domain.limits, order=domain.rows)

    def columns(self, name: str, objective: Array | float, low: float = -np.inf) -> None:
        block = Block(name, range(np.size(objective)) if np.ndim(objective) else None)
        if block.size:
            self._columns[name] = block, np.atleast_1d(objective), np.full(block.size, low)

    def pick(self, name: str, places: Array) -> Any:
        """A row for each place, with a one in that column of the block."""
        return sparse.eye_array(self._columns[name][0].size, format="csr")[places]

    def rows(self, name: str, limits: Array, **terms: Any) -> None:
        """Σ over the blocks of terms·columns ≤ limits."""
        if len(limits):
            self._rows.append((Block(name, range(len(limits))), terms, limits))

    def beneath(self, name: str, lower: str, places: Array, upper: str, others: Array) -> None:
        """lower[places] ≤ upper[others]."""
        if len(places):
            terms = {lower: self.pick(lower, places)}
            terms[upper] = terms[upper] - self.pick(upper, others) if upper == lower else -self.pick(upper, others)
            self.rows(name, np.zeros(len(places)), **terms)

    def program(self) -> LinearProgram:
        blocks, objectives, lows = zip(*self._columns.values(), strict=True)
        matrix = sparse.block_array(
            [
                [sparse.csr_array(terms.get(each.name, (row.size, each.size))) for each in blocks]
                for row, terms, _ in self._rows
            ],
            format="csr",
        )
        limits, low = np.concatenate([limits for *_, limits in self._rows]), np.concatenate(lows)
        high = np.append(self._domain.high, np.full(len(low) - self._domain.size, np.inf))
        rows = [row for row, *_ in self._rows]
        return LinearProgram(
            np.concatenate(objectives),
            matrix,
            np.full(len(limits), -np.inf),
            limits,
            low,
            high,
            columns=blocks,
            rows=rows,
        )


def core_dual(pieces: Pieces, domain: Domain, points: Array, core: Core) -> LinearProgram:
    """Maximise Σ m(B)·focal_low[B] such that focal_low[B] ≤ payoff[i] for each i in B.

    running_low[k] stands for the focal set of the k + 1 lowest points.
    """
    built = _Builder(pieces, domain, points, core.single)
    if core.nested.any():
        states = np.arange(core.size)
        built.columns("running_low", core.nested)
        built.beneath("newest", "running_low", states, "payoff", states)
        built.beneath("earlier", "running_low", states[1:], "running_low", states[:-1])
    built.columns("focal_low", core.masses)
    built.beneath("member", "focal_low", core.owners, "payoff", core.members)
    return built.program()


def variation_dual(pieces: Pieces, domain: Domain, points: Array, reference: Array, radius: float) -> LinearProgram:
    """Maximise Σ q[i]·payoff[i] − radius·(ceiling − floor) such that floor ≤ payoff[i] ≤ ceiling."""
    built, states = _Builder(pieces, domain, points, reference), np.arange(len(points))
    built.columns("floor", radius)
    built.columns("ceiling", -radius)
    built.beneath("above_floor", "floor", 0 * states, "payoff", states)
    built.beneath("below_ceiling", "payoff", states, "ceiling", 0 * states)
    return built.program()


def transport_dual(pieces: Pieces, domain: Domain, ball: Ball) -> LinearProgram:
    """Maximise Σ w[i]·payoff[i] − radius·multiplier such that payoff[i] ≤ payoff[end] + multiplier·|end − x[i]|.

    The payoff is concave, so a sample stays or goes to an end. An infinite end is a lower limit on the multiplier.
    """
    ends = {"to_low": ball.low} | ({"to_high": ball.high} if ball.high < np.inf else {})
    count = len(ball.samples)
    points = np.append(ball.samples, list(ends.values()))
    built = _Builder(pieces, domain, points, np.append(ball.weights, np.zeros(len(ends))))
    built.columns("multiplier", -ball.radius, 0.0 if ball.high < np.inf else max(-pieces.slopes.min(), 0.0))
    for place, (name, end) in enumerate(ends.items(), count):
        gaps = built.pick("payoff", np.arange(count)) - built.pick("payoff", np.full(count, place))
        built.rows(name, np.zeros(count), payoff=gaps, multiplier=-np.abs(end - ball.samples)[:, None])
    return built.program()


def with_moments(program: LinearProgram, table: Array, low: Array, high: Array) -> LinearProgram:
    """One of these programs for the laws on its points that also meet low ≤ table·law ≤ high.

    Each finite limit gets a multiplier, and payoff[i] + table[:, i]·(at_least − at_most) lies beneath each piece.
    """
    sides = {"at_least": (1, low), "at_most": (-1, high)}
    stated = [(name, sign, limits, np.flatnonzero(np.isfinite(limits))) for name, (sign, limits) in sides.items()]
    gains = np.concatenate([sign * limits[used] for _, sign, limits, used in stated])
    terms = np.vstack([sign * table[used] for _, sign, _, used in stated]).T
    terms = terms.repeat(program.rows[0].size // len(terms), axis=0)
    return replace(
        program,
        objective=np.append(program.objective, gains),
        matrix=sparse.hstack([program.matrix, np.pad(terms, ((0, len(program.row_low) - len(terms)), (0, 0)))], "csr"),
        low=np.append(program.low, np.zeros(len(gains))),
        high=np.append(program.high, np.full(len(gains), np.inf)),
        columns=[*program.columns, *(Block(name, used.tolist()) for name, *_, used in stated if len(used))],
    )
