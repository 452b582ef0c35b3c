"""Whether any law meets the conditions, and whether only a few do.

    maximise y·targets  such that y·g(d) ≤ 0 on the support, and y·g averages −1 on the first grid.

An optimum above zero proves that no law exists. Below zero, the atoms that attain it complete a grid on which one
does. At zero the conditions lie on the edge of what is possible: every law sits where y·g vanishes, and the dual of a
payoff may have no optimum until the support is cut down to those places.
"""

import numpy as np

from formulations.arrays import Array
from formulations.curves import Piecewise
from formulations.errors import NoLaw
from formulations.semi_infinite.certificate import Certificate, lows
from formulations.semi_infinite.conditions import Conditions
from formulations.semi_infinite.dual import Dual
from formulations.semi_infinite.exchange import Exchange
from formulations.semi_infinite.grid import first_grid
from formulations.semi_infinite.scaling import LOOSENING
from formulations.semi_infinite.segments import Segments

_ZERO = Segments.of(Piecewise(np.empty(0), np.zeros(1), np.zeros(1)))
_LARGEST = 1e6  # bounds the multipliers of conditions that repeat each other
_INSIDE = 1e-4  # a margin with which the multipliers stay moderate
_CLEAR = 1e-5  # a violation that cutting down the support cannot have caused
# Conditions that are on the edge to within their rounding are taken to be on it, if that rounding is this small in
# scaled units, or else in squared centres.
_ROUNDING = 1e-9
_FAINT = 1e-13
_AROUND = np.array([-30, -10, -3, -1, -0.3, 0, 0.3, 1, 3, 10, 30])


def examined(conditions: Conditions) -> Conditions:
    """The same laws, with a first grid that holds one of them and a support that they use. Raises `NoLaw` if none."""
    doubtful: Conditions | None = None  # the last that were cut down on evidence that rounding may have spoilt
    for _ in range(len(conditions.stated) + 2):
        exchange, basis = _margin(conditions), conditions.basis
        found, noise = exchange.run(), conditions.noise + conditions.resolution
        rounding = LOOSENING * float(np.abs(found.variables) @ noise)
        if found.lower > rounding + _CLEAR * conditions.is_reduced:
            if doubtful is None:
                raise NoLaw
            return _prepared(doubtful)
        is_faint = rounding < max(_ROUNDING, _FAINT * (basis.centre / basis.spread) ** 2)
        if found.upper < -rounding - 1e-13 or found.lower > rounding or found.gap > 1e-9 + rounding or not is_faint:
            break
        smaller = conditions.within(*_zeros(exchange.dual, found))
        if np.array_equal(smaller.starts, conditions.starts) and np.array_equal(smaller.ends, conditions.ends):
            break
        doubtful = conditions if rounding > 1e-11 else doubtful
        conditions = smaller.loosened(30 * noise + 10 * rounding + 1e-12)
    if found.upper < -_INSIDE and np.abs(found.variables).max() < _LARGEST / 2:
        return _seeded(exchange, found)
    return _prepared(conditions)


def _prepared(conditions: Conditions) -> Conditions:
    """Conditions that are near the edge, loosened by their rounding, and with axes that suit them."""
    slack = LOOSENING * (conditions.noise + conditions.resolution) * ~conditions.is_loosened
    loose = conditions.loosened(slack)
    exchange = _margin(loose.changed(is_loosened=loose.owners > 0))
    found = exchange.run()
    axes = _axes(exchange.dual, found) if -_INSIDE < found.upper < 0 else None
    return _seeded(exchange, found).changed(axes=axes)


def _seeded(exchange: Exchange, found: Certificate) -> Conditions:
    """The conditions, with the margin's grid and points around its atoms as seeds."""
    conditions, atoms = exchange.dual.stated, found.point.outcomes[:, None]
    around = atoms + np.sqrt(min(abs(found.upper), 1e-3)) * conditions.basis.length(atoms) * _AROUND
    return conditions.changed(seeds=np.concatenate([conditions.seeds, exchange.grid.outcomes, around.ravel()]))


def _axes(dual: Dual, found: Certificate) -> Array:
    """Directions of the multipliers whose functions are orthonormal under the law that was found."""
    point, margin = found.point, -found.upper
    matrix, _, sizes = dual.rows(point.cells, point.outcomes)
    grid = dual.rows(*first_grid(dual))[0]
    weighted = np.concatenate(
        [matrix * np.sqrt(point.probabilities * sizes)[:, None], grid * np.sqrt(margin / len(grid))]
    )
    turned = np.flatnonzero((np.abs(found.variables) > 1e-9) | (dual.conditions.low == -dual.conditions.high))
    _, strengths, directions = np.linalg.svd(weighted[:, turned], full_matrices=len(weighted) < len(turned))
    strengths = np.pad(strengths, (0, len(turned) - len(strengths)))
    axes = np.eye(len(found.variables))
    axes[np.ix_(turned, turned)] = directions.T / np.maximum(strengths, 0.1 * np.sqrt(margin))
    return axes


def _margin(conditions: Conditions) -> Exchange:
    dual = Dual(conditions, _ZERO)
    average = dual.rows(*first_grid(dual))[0].mean(axis=0)
    dual.side, dual.limits = np.array([average, -average]) / average[0], np.array([-1.0, 1.0])
    dual.low, dual.high = np.maximum(dual.low, -_LARGEST), np.minimum(dual.high, _LARGEST)
    return Exchange(dual, None)


def _zeros(dual: Dual, found: Certificate) -> tuple[Array, Array, Array]:
    """The stretch, start and end of each interval or single point on which the residual vanishes."""
    basis, variables = dual.basis, found.point.variables
    size = 1e-10 * (1 + np.abs(variables).max())
    cells, outcomes = dual.spread_over(dual.scan[0])
    matrix = dual.rows(cells, outcomes)[0]
    level = np.abs(matrix @ variables) <= size * np.minimum(1.0, 1e3 * np.abs(matrix[:, 0]))
    dips = lows(dual, variables)
    touching = np.abs(dips.residuals) <= size
    parts = []
    for cell in range(len(dual.starts)):
        edges = np.flatnonzero(np.diff(level[cells == cell], prepend=False, append=False)).reshape(-1, 2) - [0, 1]
        spans = [(a, b) for a, b in outcomes[cells == cell][edges].tolist() if b - a > 1e-2 * basis.spread]
        for spot in [*found.point.outcomes[found.point.cells == cell], *dips.outcomes[touching & (dips.cells == cell)]]:
            near = 1e-4 * basis.spread
            if spot < basis.centre + 1e6 * basis.spread and all(spot < a - near or spot > b + near for a, b in spans):
                spans.append((spot, spot))
        parts += [(cell, *span) for span in sorted(spans)]
    if not parts:
        raise NoLaw
    stretches, starts, ends = np.array(parts).T
    return stretches.astype(int), starts, ends
