"""The cone program in CVXPY, to read and to extend."""

import cvxpy as cp
import numpy as np

from formulations.copositive.program import CopositiveProgram, walls
from formulations.copositive.standard import standardise
from formulations.cvxpy_form import ConvexProgram, declare
from formulations.frame import Frame
from formulations.pieces import Domain, Pieces


def readable(pieces: Pieces, domain: Domain, frame: Frame) -> ConvexProgram:
    """One semidefinite constraint for each piece. The decision and the objective are in the caller's units."""
    program = CopositiveProgram(standardise(pieces, domain, frame), walls(frame))
    standard, order = program.standard, frame.rank + 1
    decision, constraints = declare(domain)
    quadratic = cp.Variable((order, order), symmetric=True, name="quadratic")
    weights = cp.Variable((len(pieces.offsets), 3), nonneg=True, name="wall_weights")
    corner = np.diag(np.eye(order)[0])
    for k, constant in enumerate(program.constants):
        piece = constant + corner * (pieces.gradients[k] @ (decision - standard.origin) / standard.unit)
        outside = sum(weights[k, pair] * product for pair, product in enumerate(program.products))
        constraints.append(piece - quadratic - outside >> 0)
    objective = cp.Maximize(standard.level + standard.unit * cp.trace(quadratic))
    return ConvexProgram(cp.Problem(objective, constraints), decision)
