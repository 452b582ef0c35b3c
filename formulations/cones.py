"""A small dense cone program, solved by Clarabel and polished by Newton's method."""

from dataclasses import dataclass, replace
from functools import cache

import clarabel
import numpy as np
from scipy import linalg, sparse

from formulations.arrays import Array
from formulations.errors import Infeasible, NotCertified, Unbounded

_NEWTON_STEPS = 30
_ROUNDING = 2e-15  # a residual of the optimality conditions that no step would improve
_RANK = 1e-11  # singular values below this share of the largest count as zero
_TIE = 1e-6  # likewise, for the directions along which a solution may stay optimal
_TILTS = (1e-4, 1e-7)
_LOSS = 1e-9  # the most that the choice among ties may cost


@cache
def basis(order: int) -> Array:
    """Orthonormal symmetric matrices, in the order in which Clarabel lists the entries of a triangle."""
    rows, columns = np.tril_indices(order)
    matrices = np.zeros((len(rows), order, order))
    place = np.arange(len(rows))
    matrices[place, rows, columns] = matrices[place, columns, rows] = np.where(rows == columns, 1.0, np.sqrt(0.5))
    return matrices


def packed(matrices: Array) -> Array:
    """The coordinates in `basis` of the symmetric part of each matrix on the last two axes."""
    return np.einsum("...ij,tij->...t", matrices, basis(matrices.shape[-1]))


@dataclass(frozen=True, eq=False)
class ConeProgram:
    """Maximise objective·v such that the slack, limits − matrix·v, lies in a cone.

    The slack's first `linear` entries are nonnegative. The rest are packed positive semidefinite matrices of one
    `order`. The dual lies in the same cone.
    """

    objective: Array
    matrix: Array
    limits: Array
    linear: int
    order: int

    def slack(self, values: Array) -> Array:
        return self.limits - self.matrix @ values

    def blocks(self, member: Array) -> Array:
        """The matrices in a slack or a dual."""
        units = basis(self.order)
        return np.einsum("kt,tij->kij", member[self.linear :].reshape(-1, len(units)), units)


def solve(program: ConeProgram) -> tuple[Array, Array]:
    """Clarabel's primal and dual solutions, for the caller to certify."""
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-11
    curvature = sparse.csc_matrix((len(program.objective),) * 2)
    cones = [clarabel.NonnegativeConeT(program.linear)]
    cones += [clarabel.PSDTriangleConeT(program.order)] * len(program.blocks(program.limits))
    matrix = sparse.csc_matrix(program.matrix)
    found = clarabel.DefaultSolver(curvature, -program.objective, matrix, program.limits, cones, settings).solve()
    if found.status == clarabel.SolverStatus.PrimalInfeasible:
        raise Infeasible("the cone program is infeasible")
    if found.status == clarabel.SolverStatus.DualInfeasible:
        raise Unbounded("the cone program is unbounded")
    values, duals = np.array(found.x), np.array(found.z)
    if not np.isfinite([*values, *duals]).all():
        raise NotCertified(f"Clarabel stopped with status {found.status}")
    return values, duals


def polish(program: ConeProgram, values: Array, duals: Array) -> tuple[Array, Array]:
    """The best point of Newton's method on matrixᵀ·dual = objective and slack∘dual = 0.

    An interior point has the optimum to 1e-10 but the solution only to the square root of that. Each step is the
    shortest that solves the linearised conditions, since neither solution need be unique.
    """
    size = len(values)
    best, least, idle = (values, duals), np.inf, 0
    for _ in range(_NEWTON_STEPS):
        slack = program.slack(values)
        by_dual = _product(program, duals)
        residual = np.concatenate([program.matrix.T @ duals - program.objective, by_dual @ slack])
        error = max(np.abs(residual).max(), _outside(program, slack), _outside(program, duals))
        idle = 0 if error < least / 1.5 else idle + 1
        if error < least:
            best, least = (values, duals), error
        if least < _ROUNDING or idle > 2 or error > 1:
            break
        jacobian = np.zeros((len(residual), len(residual)))
        jacobian[:size, size:] = program.matrix.T
        jacobian[size:, :size] = -by_dual @ program.matrix
        jacobian[size:, size:] = _product(program, slack)
        step = linalg.lstsq(jacobian, residual, cond=_RANK, lapack_driver="gelsy", check_finite=False)[0]
        values, duals = values - step[:size], duals - step[size:]
    return best


def least_optimum(program: ConeProgram, values: Array, duals: Array, weights: Array) -> Array:
    """Among the optimal solutions, the one with the least weights·v; the given one if there is no least.

    Every optimal solution keeps slack∘dual = 0. If that leaves room to change weights·v, the objective is tilted
    against it, and the tilted solution is polished back to an optimum.
    """
    ties = linalg.null_space(_product(program, duals) @ program.matrix, _TIE)
    if np.abs(weights @ ties).max(initial=0.0) < _TIE**0.5:
        return values
    for tilt in _TILTS:
        tilted = replace(program, objective=program.objective - tilt * weights)
        try:
            least = polish(program, *polish(tilted, *solve(tilted)))[0]
        except Unbounded:
            continue
        if max(program.objective @ (values - least), _outside(program, program.slack(least))) < _LOSS:
            return least if weights @ (values - least) > _TIE else values
    return values


def _outside(program: ConeProgram, member: Array) -> float:
    """How far a slack or a dual lies outside the cone."""
    lowest = np.linalg.eigvalsh(program.blocks(member)).min(initial=0.0)
    return -member[: program.linear].min(initial=lowest)


def _product(program: ConeProgram, member: Array) -> Array:
    """The matrix of u ↦ member∘u: entry by entry on the linear part, and (MU + UM)/2 on each matrix."""
    units = basis(program.order)
    result = np.diag(member)
    for place, block in enumerate(packed(program.blocks(member)[:, None] @ units)):
        span = slice(program.linear + place * len(units), program.linear + (place + 1) * len(units))
        result[span, span] = block
    return result
