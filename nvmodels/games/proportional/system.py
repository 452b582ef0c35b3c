"""The players' conditions as a complementarity system, in words and, where it is linear, in numbers.

Under one law on finitely many demands, S(Q) = N + B·Q between two of them. With D = outlay/margin − B, a player's
condition there reads s = max(0, 1 − Q·D/N). So the share that it wants is piecewise linear in the total, and drops at
each demand. `filled[k]` is the part of the k-th stretch between demands that lies below Q. `passed[i, k]` is 0 if Q is
below player i's k-th demand, 1 if it is above, and anything between if it is equal.
"""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from formulations.arrays import Array, Function
from formulations.complementarity.linear import LinearComplementarity
from formulations.linear import Block
from nvmodels.games.program import System
from nvmodels.games.proportional.averse import AverseSeller
from nvmodels.games.proportional.seller import Seller
from nvmodels.games.result import SHOWN, more_players

_MOST_PAIRS = 100_000  # of a player and a demand level
_ALL, _NONE = 2.0, -1.0  # the share that a player wants if its slope is positive, or negative, at every share
_TIE = 1e-12

_CONDITIONS = """\
Find each player's share s ≥ 0 and the total Q. Its order is q = s·Q.

  market:       Σ s = 1, unless nobody orders
  each player:  slope ≤ 0 at q = min_order, slope ≥ 0 at q = max_order, and slope = 0 between, where

    slope = E[weight·(margin·((1 − s)·min(X/Q, 1) + s·θ) − outlay)]

  θ is 1 where demand X > Q, 0 where X < Q, and any number from 0 to 1 where X = Q. E is under a law in the player's
  set that is worst for its profit s·(margin·min(X, Q) − outlay·Q). The weight is 1 for expected profit, the marginal
  utility for a utility, and 1 within the lowest tail and 0 outside it for CVaR.
"""


def system(names: Sequence[str], sellers: Sequence[Seller], scales: Function) -> System:
    lines = _CONDITIONS.split("\n") + [
        f"  {name}: margin = {seller.margin:g}, outlay = {seller.outlay:g}, "
        f"{type(seller.player.demand).__name__}, {seller.player.criterion._label}"
        for name, seller in zip(names[:SHOWN], sellers, strict=False)
    ]
    lines += more_players(len(names))
    for seller in dict.fromkeys(sellers):
        if obstacle := _obstacle(seller):
            return System(lines, obstacle=f"player '{seller.player.name}' {obstacle}")
    if (pairs := len(sellers) * len(_starts(sellers))) > _MOST_PAIRS:
        obstacle = (
            f"its linear form would have {pairs:,} pairs of a player and a level, past the limit of {_MOST_PAIRS:,}"
        )
        return System(lines, obstacle=obstacle)
    count = len(sellers)
    return System(lines, partial(_linear, names, sellers), scales=scales, orders=lambda z: z[:count] * z[count])


def _obstacle(seller: Seller) -> str:
    if isinstance(seller, AverseSeller):
        return "has a utility"
    if seller.sales.law is None:
        return "has neither a discrete law nor a belief function or a contamination"
    if seller.least or math.isfinite(seller.most) or seller.outlay <= 0:
        return "has a limit on its order or nothing to lose on it"
    if np.isnan(_wanted(seller, np.zeros(1))[0]).any():
        return "is indifferent to its share at small totals"
    return ""


def _starts(sellers: Sequence[Seller]) -> Array:
    """Where each stretch of totals starts."""
    return np.unique(np.concatenate([[0.0], *(sales.levels for sales in {seller.sales for seller in sellers})]))


def _wanted(seller: Seller, starts: Array) -> tuple[Array, Array]:
    """The share that it wants on each stretch, as an intercept and a rate in the total."""
    law = seller.sales.law
    assert law is not None
    below = law.values.searchsorted(starts, "right")
    met = seller.margin * np.append(0.0, (law.values * law.probabilities).cumsum())[below]
    cost = seller.outlay - seller.margin * np.append(law.probabilities[::-1].cumsum()[::-1], 0.0)[below]
    fixed = np.where(np.abs(cost) <= _TIE * seller.money, np.nan, np.where(cost < 0, _ALL, _NONE))
    return np.where(met > 0, 1.0, fixed), np.divide(-cost, met, out=np.zeros(len(met)), where=met > 0)


def _linear(names: Sequence[str], sellers: Sequence[Seller]) -> LinearComplementarity:
    import scipy.sparse as sparse

    starts, count = _starts(sellers), len(sellers)
    largest = starts[-1] * max(2.0, *(seller.margin / seller.outlay for seller in sellers))  # nobody earns past this
    widths = np.diff(starts, append=largest or 1.0)
    intercepts, rates = np.array([_wanted(seller, starts) for seller in sellers]).transpose(1, 0, 2)
    jumps = np.diff(intercepts) + np.diff(rates) * starts[1:]
    owners, levels = jumps.nonzero()
    stretches, drops = len(starts), len(owners)
    matrix = sparse.block_array(
        [
            [
                sparse.eye_array(count),
                None,
                -sparse.csr_array(rates),
                -sparse.coo_array((jumps[owners, levels], (owners, np.arange(drops))), shape=(count, drops)),
            ],
            [-sparse.csr_array(np.ones((1, count))), None, None, None],
            [None, -sparse.csr_array(np.ones((stretches, 1))), sparse.eye_array(stretches), None],
            [None, -sparse.csr_array(np.ones((drops, 1))), None, None],
        ],
        format="csr",
    )
    passed = [f"{names[i]}_{starts[k + 1].item()!r}" for i, k in zip(owners, levels, strict=True)]
    low = np.zeros(count + 1 + stretches + drops)
    return LinearComplementarity(
        matrix=matrix,
        offsets=np.concatenate([-intercepts[:, 0], [1.0], starts, starts[levels + 1]]),
        low=low,
        high=np.concatenate([np.full(count + 1, np.inf), widths, np.ones(drops)]),
        least=low,
        most=np.concatenate([np.ones(count), [widths.sum()], widths, np.ones(drops)]),
        columns=[
            Block("share", names),
            Block("total"),
            Block("filled", [f"from_{start!r}" for start in starts.tolist()]),
            *([Block("passed", passed)] if passed else []),
        ],
    )
