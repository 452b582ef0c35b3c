"""Conditions as well-scaled columns: each function loses what the earlier equalities fix, and is brought to order one.

A condition that the others nearly fix says something only in its last digits. It is loosened, so that it holds however
its number was rounded.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from formulations.arrays import Array
from formulations.semi_infinite.functions import Condition, is_step

EPSILON = float(np.finfo(float).eps)
LOOSENING = 8.0  # roundings
_SHARP = 1e-11  # the share of a target that rounding may move, past which its condition is loosened
_MOST_BLUR = 1e4  # how far taking one function out of another may magnify the rounding of the second


class Columns(NamedTuple):
    """Column j is Σ to_stated[i, j]·function[i]. Its side is 1 for a lower end, −1 for an upper, 0 for an equality."""

    to_stated: Array
    owners: Array
    sides: Array
    targets: Array
    noise: Array
    is_loosened: Array


def scaled(stated: Sequence[Condition], values: Array) -> Columns:
    """`values` holds each function at some points near the centre, on which they are made orthogonal."""
    count = len(stated)
    sizes = np.maximum(np.abs(values).max(axis=1), [abs(each.low) if each.low == each.high else 0.0 for each in stated])
    values = values / math.sqrt(values.shape[1])
    mixing, pivots, units = np.eye(count), np.zeros((count, count)), np.zeros_like(values)
    fixed, blurs = np.zeros(count), np.zeros(count)
    columns: list[tuple[float, ...]] = []
    for index, each in enumerate(stated):
        size, left = 1.0, 1.0
        if not is_step(each.function):
            shares = units @ values[index]
            shares[np.abs(shares) * blurs > _MOST_BLUR * sizes[index]] = 0.0
            rest = values[index] - shares @ units
            mixing[index] -= shares @ pivots
            size, left = float(np.abs(mixing[index]) @ sizes), math.hypot(*rest.tolist())
        columns += [(index, *column) for column in _columns(each, float(mixing[index] @ fixed), size, left)]
        if each.low == each.high and not is_step(each.function) and left > 100 * EPSILON * size:
            units[index], pivots[index] = rest / left, mixing[index] / left
            fixed[index], blurs[index] = each.low, size / left
    owners, sides, targets, noise, scales = np.array(columns).T
    to_stated = (mixing[owners.astype(int)] / scales[:, None]).T
    return Columns(to_stated, owners.astype(int), sides, targets, noise, (noise > _SHARP) & (sides != 0))


def _columns(condition: Condition, shift: float, size: float, left: float) -> Iterator[tuple[float, ...]]:
    """The side, target, noise and scale of each column of a function of `size`, of which `left` is new."""
    for side, end in ((1.0, condition.low), (-1.0, condition.high)):
        if math.isfinite(end):
            noise = EPSILON * (size + abs(end))
            scale = max(left, abs(end + shift), 100 * noise) or 1.0
            if noise > _SHARP * scale:
                yield side, (end + shift - side * LOOSENING * noise) / scale, noise / scale, scale
            elif condition.low < condition.high or side > 0:
                yield side * (condition.low < condition.high), (end + shift) / scale, noise / scale, scale
