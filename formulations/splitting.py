"""Maximise Σ_j f_j(z[j]) such that Σ_j z[j] = total and z ≥ 0, for concave f_j that are known only through cuts.

Each f_j is replaced by the lowest of its cuts. That program is solved by taking the steepest stretches first, and gives
an upper bound. The functions themselves at its solution give a lower bound, and a new cut each.
"""

from collections.abc import Callable, Sequence

import numpy as np

from formulations.arrays import Array
from formulations.curves import lower_envelope
from formulations.cutting_plane import Cut

_MOST_ROUNDS = 100


def best_split(
    oracles: Sequence[Callable[[Array], Cut]], cuts: Sequence[Sequence[Cut]], start: Array, tolerance: float
) -> tuple[float, float]:
    """Bounds on the maximum, from some known `cuts` of each function and a `start` that has the right total."""
    known, split, lower = [list(each) for each in cuts], start, -np.inf
    for _ in range(_MOST_ROUNDS):
        for each, oracle, part in zip(known, oracles, split, strict=True):
            each.append(oracle(np.array([part])))
        lower = max(lower, sum(each[-1].lower for each in known))
        previous, (split, upper) = split, _steepest_first(known, float(start.sum()))
        slack = sum(each[-1].upper - each[-1].lower for each in known)
        if upper - lower <= tolerance + slack or (split == previous).all():
            break
    return lower, upper


def _steepest_first(cuts: Sequence[Sequence[Cut]], total: float) -> tuple[Array, float]:
    owners, slopes, lengths, value = [], [], [], 0.0
    for owner, each in enumerate(cuts):
        gradients = np.array([cut.gradient[0] for cut in each])
        heights = np.array([cut.upper - cut.gradient @ cut.point for cut in each])
        breaks, lines = lower_envelope(gradients, heights)
        owners += [owner] * len(lines)
        slopes += gradients[lines].tolist()
        lengths += np.diff(breaks.clip(0.0, total), prepend=0.0, append=total).tolist()
        value += heights.min()
    order = np.argsort(np.negative(slopes), kind="stable")
    taken = np.diff(np.minimum(np.array(lengths)[order].cumsum(), total), prepend=0.0)
    return np.bincount(np.array(owners)[order], taken, len(cuts)), float(value + taken @ np.array(slopes)[order])
