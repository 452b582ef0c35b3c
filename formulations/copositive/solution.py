"""Solving the cone program, and recomputing its certificate."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np

from formulations import cones
from formulations.arrays import Array
from formulations.copositive.atoms import atoms_of
from formulations.copositive.program import PAIRS, CopositiveProgram, walls
from formulations.copositive.standard import standardise
from formulations.errors import NotCertified
from formulations.frame import Frame
from formulations.pieces import Domain, Pieces
from formulations.planes import Planes

_MEMBERSHIP = 1e-8  # the most by which the law may miss a standardised moment
_SHARP = 1e-12  # a gap, as a share of the scale, that a further try would not improve
_NOISES = (1e-12, 1e-10, 1e-8)  # guesses at the error in the multipliers, from each of which a law is recovered


@dataclass(frozen=True, eq=False)
class Saddle:
    """A decision and a worst law, with lower ≤ the optimum ≤ upper.

    `quadratic` is the matrix, in (1, z), of the function beneath the objective that proves `lower`. `sensitivity` is
    the derivative of the optimum in the frame's mean (its first column) and in its loadings.
    """

    decision: Array
    outcomes: Array
    probabilities: Array
    value: float
    lower: float
    upper: float
    scale: float
    attained: bool
    quadratic: Array
    sensitivity: Array

    @property
    def gap(self) -> float:
        return float(np.ptp([self.lower, self.value, self.upper]))


def maximin(pieces: Pieces, domain: Domain, frame: Frame) -> Saddle:
    """The best decision; among ties, the one whose variables with a lower bound have the least sum.

    Unless its bounds meet to rounding, the program is centred there and solved again.
    """
    needed = _undominated(pieces, domain.low) if domain.is_point else pieces
    best = _sharpest(_saddles(needed, domain, frame, None))
    if best.gap > _SHARP * best.scale:
        best = _sharpest(chain([best], _saddles(needed, domain, frame, best.decision)))
    if np.isinf(best.upper):
        raise NotCertified("no law with the given moments could be recovered from the cone program")
    return best


def _undominated(pieces: Pieces, decision: Array) -> Pieces:
    """Without the pieces that lie above another at every nonnegative outcome."""
    lines, first = np.unique(Planes.at(pieces, decision).breaks, axis=0, return_index=True)
    kept = first[(lines[:, None] >= lines).all(axis=2).sum(axis=1) == 1]
    return Pieces(pieces.slopes[kept], pieces.gradients[kept], pieces.offsets[kept])


def _sharpest(saddles: Iterable[Saddle]) -> Saddle:
    """The first whose bounds meet to rounding, or else the one with the narrowest gap."""
    tried = []
    for saddle in saddles:
        if saddle.gap <= _SHARP * saddle.scale:
            return saddle
        tried.append(saddle)
    return min(tried, key=lambda saddle: saddle.gap)


def _saddles(pieces: Pieces, domain: Domain, frame: Frame, around: Array | None) -> Iterator[Saddle]:
    """One solution of the cone program, with each law that its multipliers suggest."""
    program = CopositiveProgram(standardise(pieces, domain, frame, around), walls(frame))
    standard, cone = program.standard, program.cone
    values, duals = cones.polish(cone, *cones.solve(cone))
    free = standard.stretch.shape[1]
    if (total := np.isfinite(domain.low) @ standard.stretch).any():
        values = cones.least_optimum(cone, values, duals, np.pad(total / total.max(), (0, len(values) - free)))
    decision = standard.decision(values[:free])
    moves, parts = standard.moves(decision), cone.blocks(duals)
    quadratic = _feasible_quadratic(program, moves, values)
    for noise in _NOISES:
        atoms = atoms_of(parts, program.walls, standard.gradients, noise)
        outcomes, probabilities = _law(atoms.scores, atoms.probabilities, frame)
        shares = np.zeros((len(standard.offsets), frame.rank + 1))
        np.add.at(shares, atoms.parts, atoms.vectors * atoms.vectors[:, :1])
        upper = standard.ceiling(shares[:, 0], shares[:, 1:], duals[: len(standard.limits)], moves)
        yield Saddle(
            decision,
            outcomes,
            probabilities,
            value=float(probabilities @ pieces(decision, outcomes)),
            lower=float(np.trace(quadratic)),
            upper=upper if _is_member(outcomes, probabilities, frame) else np.inf,
            scale=max(frame.magnitude(pieces, decision), standard.unit),
            attained=atoms.attained,
            quadratic=quadratic,
            sensitivity=_sensitivity(pieces, frame, program, values, parts),
        )


def _feasible_quadratic(program: CopositiveProgram, moves: Array, values: Array) -> Array:
    """Y in the caller's units, lowered until every constraint holds at the reported decision."""
    standard = program.standard
    _, quadratic, weights = program.parts(values)
    slacks = program.constants - quadratic - np.tensordot(np.maximum(weights, 0.0), program.products, 1)
    slacks[:, 0, 0] += standard.gradients @ moves
    lowered = standard.unit * (quadratic + np.linalg.eigvalsh(slacks).min(initial=0.0) * np.eye(len(quadratic)))
    lowered[0, 0] += standard.level
    return lowered


def _law(scores: Array, probabilities: Array, frame: Frame) -> tuple[Array, Array]:
    """The outcomes and their probabilities, with atoms that differ by rounding made one."""
    close = np.abs(scores[:, None] - scores).max(axis=2, initial=0.0) < 1e-9
    first, group = np.unique(close.argmax(axis=1), return_inverse=True)
    outcomes = frame.outcomes(scores[first])
    on_wall = outcomes < 1e-12 * np.minimum(frame.mean, frame.std)
    return np.where(on_wall, 0.0, outcomes), np.bincount(group, probabilities) / probabilities.sum()


def _is_member(outcomes: Array, probabilities: Array, frame: Frame) -> bool:
    """Whether a law has the frame's mean and covariance, to the precision in which its outcomes are held."""
    allowed = _MEMBERSHIP * frame.std + 1e-14 * frame.mean
    centred = outcomes - frame.mean
    excess = centred.T * probabilities @ centred - frame.loadings @ frame.loadings.T
    room = np.outer(frame.std + allowed, frame.std + allowed) - np.outer(frame.std, frame.std)
    return bool((np.abs(probabilities @ centred) <= allowed).all() and (np.abs(excess) <= room).all())


def _sensitivity(pieces: Pieces, frame: Frame, program: CopositiveProgram, values: Array, parts: Array) -> Array:
    """The Lagrangian's derivative in (mean, loadings), which enter through the pieces and through the walls."""
    couplings = np.zeros((len(parts), 3, 3))
    couplings[:, PAIRS[0], PAIRS[1]] = couplings[:, PAIRS[1], PAIRS[0]] = program.parts(values)[2]
    lengths = np.hypot(frame.mean, frame.std)
    by_wall = program.standard.unit * (couplings @ program.walls @ parts).sum(axis=0)[1:]
    return pieces.slopes.T @ parts[:, 0] - by_wall / np.where(lengths > 0, lengths, 1.0)[:, None]
