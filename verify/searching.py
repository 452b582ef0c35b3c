"""From the worst sample to a larger error, and from a counterexample to a rounder one."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from verify.ranges import Range

_FIRST_STEP = 0.2  # of the unit cube
_TRIES_FOR_EACH = 10  # steps that may leave the hypothesis, for each that is solved


def climb(start: Any, height: float, measure: Callable[[Any], float | None], budget: int, seed: int) -> None:
    """Walk uphill in the unit cube by a (1+1) evolution strategy, which needs no gradient and no continuity.

    `measure` keeps its own record. It gives None for a point that it need not solve, and is asked to solve `budget`.
    """
    rng, step, solved = np.random.default_rng([seed, 1]), _FIRST_STEP, 0
    for _ in range(_TRIES_FOR_EACH * budget):
        trial = np.clip(start + step * rng.standard_normal(len(start)), 0.0, 1.0)
        reached = measure(trial)
        solved += reached is not None
        if reached is not None and reached > height:
            start, height, step = trial, reached, min(1.5 * step, 0.5)
        else:
            step = 0.9 * step if step > 1e-3 else _FIRST_STEP
        if solved == budget:
            return


def shrink(ranges: Sequence[Range], values: list[Any], fails: Callable[[list[Any]], bool], budget: int) -> list[Any]:
    """Make one value after another simpler while the claim still fails, in at most `budget` tries."""
    changed = True
    while changed:
        changed = False
        for place, each in enumerate(ranges):
            for simpler in each._simpler(values[place]):
                if not budget:
                    return values
                budget -= 1
                trial = [*values[:place], simpler, *values[place + 1 :]]
                if fails(trial):
                    values, changed = trial, True
                    break
    return values
